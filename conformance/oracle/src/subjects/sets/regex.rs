//! The sets of the `regex` crate, which say only which patterns match.

use super::{declined, patterns};
use crate::case::Case;
use crate::case::answer::{Answer, Matches, Reply};
use crate::subjects::regex::{build, means_the_same_on_bytes};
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
        match build!(<$builder>::new(patterns($case)), $case) {
            Err(refusal) => refusal,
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
    if case.options.utf8 && !case.members().iter().all(means_the_same_on_bytes) {
        return declined("text, where bytes would differ");
    }
    answer!(regex::bytes::RegexSetBuilder, case, Ok::<_, Answer>)
}
