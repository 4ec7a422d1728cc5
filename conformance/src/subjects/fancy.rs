//! The `fancy-regex` crate, with its optimizer on and off.

use fancy_regex::{BytesMode, CompileError, Error, ParseError, RegexBuilder};
use rexam_engine::Dialect;

use super::{Info, Subject, as_text, each_haystack, gave_up, groups, most_matches, refusal};
use crate::case::Case;
use crate::case::answer::{Matches, Reply};
use crate::case::operation::{Operation, Output};

pub const VERSION: &str = "0.21.0";

/// Calls are compiled by writing them out, which can go on without bound.
const MOST_INSTRUCTIONS: usize = 20_000;

struct Fancy {
    optimize: bool,
}

pub fn subjects() -> Vec<Box<dyn Subject>> {
    vec![Box::new(Fancy { optimize: true }), Box::new(Fancy { optimize: false })]
}

/// Its checks of recursion are documented to refuse some patterns that would be fine.
fn is_a_limit(error: &Error) -> bool {
    match error {
        Error::ParseError(_, cause) => matches!(cause, ParseError::RecursionExceeded),
        Error::CompileError(cause) => match &**cause {
            CompileError::InnerError(inner) => inner.syntax_error().is_none(),
            CompileError::DfaBuildError(_, why) => !why.contains("pars"),
            CompileError::FeatureNotYetSupported(_)
            | CompileError::PatternTooComplex
            | CompileError::LeftRecursiveSubroutineCall(_)
            | CompileError::NeverEndingRecursion => true,
            _ => false,
        },
        _ => false,
    }
}

/// The types of a match in text and in bytes have the same methods, and no trait in common.
macro_rules! search {
    ($regex:ident, $haystack:expr, $most:ident) => {{
        let haystack = $haystack;
        Matches::from_calls(|operation| -> Result<_, Error> {
            Ok(match operation {
                Operation::IsMatch => Some(Output::IsMatch($regex.is_match(haystack)?)),
                Operation::Find => {
                    let all = $regex.find_iter(haystack).take($most);
                    let spans = all.map(|found| found.map(|m| (m.start(), m.end())));
                    Some(Output::Find(spans.collect::<Result<_, _>>()?))
                }
                Operation::Captures => {
                    let all = $regex.captures_iter(haystack).take($most);
                    let groups = all.map(|found| found.map(|found| groups!(found)));
                    Some(Output::Captures(groups.collect::<Result<_, _>>()?))
                }
                _ => None,
            })
        })
        .map_err(gave_up)?
    }};
}

impl Subject for Fancy {
    fn info(&self) -> Info {
        let name = if self.optimize { "fancy-regex" } else { "fancy-regex-unoptimized" };
        Info::peer(name, "fancy-regex", VERSION, Dialect::Fancy)
    }

    fn run(&mut self, case: &Case) -> Reply {
        let options = case.options;
        let bytes: &[&str] = if options.utf8 { &[] } else { &["utf8", "unicode"] };
        if let Some(refusal) =
            refusal(case, &[&["case-insensitive", "match-limit"], bytes].concat())
        {
            return refusal;
        }
        let mode = match (options.utf8, options.unicode) {
            (true, _) => BytesMode::Unicode,
            (false, true) => BytesMode::UnicodeBytes,
            (false, false) => BytesMode::Ascii,
        };
        let built = RegexBuilder::new(&case.pattern)
            .case_insensitive(options.case_insensitive)
            .unicode_mode(options.unicode)
            .bytes_mode(mode)
            .optimize(self.optimize)
            .backtrack_limit(case.budget)
            .max_prog_size(MOST_INSTRUCTIONS)
            .build();
        match built {
            Err(error) if is_a_limit(&error) => Reply::Unsupported(error.to_string()),
            Err(error) => Reply::Rejected(error.to_string()),
            Ok(regex) => each_haystack(case, |haystack| {
                let most = most_matches(case, haystack);
                Ok(if options.utf8 {
                    search!(regex, as_text(haystack)?, most)
                } else {
                    search!(regex, haystack, most)
                })
            }),
        }
    }
}
