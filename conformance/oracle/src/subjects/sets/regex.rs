//! The sets of the `regex` crate, which say only which patterns match.

use super::{declined, patterns};
use crate::case::Case;
use crate::case::answer::{Answer, Matches, Reply};
use crate::subjects::regex::syntax_error;
use crate::subjects::{as_text, each_haystack, refusal};

/// Which patterns match depends neither on the kind of match nor on how many are listed.
const TAKEN: [&str; 6] =
    ["case-insensitive", "unicode", "utf8", "line-terminator", "match-limit", "match-kind"];

/// The two types have the same methods, and no trait in common.
macro_rules! answer {
    ($builder:ty, $case:ident, $prepare:expr) => {{
        if let Some(refusal) = refusal($case, &TAKEN) {
            return refusal;
        }
        let built = <$builder>::new(patterns($case))
            .case_insensitive($case.options.case_insensitive)
            .unicode($case.options.unicode)
            .line_terminator($case.options.line_terminator)
            .build();
        match built {
            Err(regex::Error::Syntax(why)) => syntax_error(&why),
            Err(other) => Reply::Unsupported(other.to_string()),
            Ok(set) => each_haystack($case, |haystack| {
                let haystack = $prepare(haystack)?;
                let is_match = Some(set.is_match(haystack));
                Ok(Matches::new(is_match, None, None).with_set(set.matches(haystack)))
            }),
        }
    }};
}

pub fn text(case: &Case) -> Reply {
    if !case.options.utf8 {
        return declined("bytes");
    }
    answer!(regex::RegexSetBuilder, case, as_text)
}

pub fn bytes(case: &Case) -> Reply {
    // A pattern of text means the same on bytes, unless it can match inside a character.
    let means_the_same = |member: &Case| member.hir().is_ok_and(|hir| hir.root.min > 0);
    if case.options.utf8 && !case.members().iter().all(means_the_same) {
        return declined("text, where bytes would differ");
    }
    answer!(regex::bytes::RegexSetBuilder, case, Ok::<_, Answer>)
}
