//! The `fancy-regex` crate, with its optimizer on and off.

use fancy_regex::{CompileError, Error, ParseError, Regex, RegexBuilder};
use rexam_engine::Dialect;

use super::{
    Info, Subject, as_text, each_haystack, gave_up, groups, most_matches, most_pieces, refusal,
    template_and_limit,
};
use crate::case::Case;
use crate::case::answer::{Matches, Reply};
use crate::case::operation::{Operation, OperationResult};

pub const VERSION: &str = "0.21.0";

/// Calls are compiled by writing them out, which can go on without bound.
pub const MOST_INSTRUCTIONS: usize = 20_000;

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

pub fn compile_error(error: &Error) -> Reply {
    let why = error.to_string();
    if is_a_limit(error) { Reply::Unsupported(why) } else { Reply::Rejected(why) }
}

pub fn option_refusal(case: &Case) -> Option<Reply> {
    let bytes: &[&str] = if case.options.utf8 { &[] } else { &["utf8", "unicode"] };
    refusal(case, &[&["case-insensitive", "match-limit"], bytes].concat())
}

/// The builders of a pattern and of a set have the same methods, and no trait in common.
macro_rules! configured {
    ($builder:expr, $case:ident, $optimize:expr) => {
        $builder
            .case_insensitive($case.options.case_insensitive)
            .unicode_mode($case.options.unicode)
            .bytes_mode(match ($case.options.utf8, $case.options.unicode) {
                (true, _) => fancy_regex::BytesMode::Unicode,
                (false, true) => fancy_regex::BytesMode::UnicodeBytes,
                (false, false) => fancy_regex::BytesMode::Ascii,
            })
            .optimize($optimize)
            .backtrack_limit($case.budget)
            .max_prog_size($crate::subjects::fancy::MOST_INSTRUCTIONS)
    };
}
pub(super) use configured;

/// The types of a match in text and in bytes have the same methods, and no trait in common.
macro_rules! search {
    ($regex:ident, $haystack:expr, $most:ident) => {{
        let haystack = $haystack;
        Matches::from_calls(|operation| -> Result<_, Error> {
            Ok(match operation {
                Operation::IsMatch => Some(OperationResult::IsMatch($regex.is_match(haystack)?)),
                Operation::Find => {
                    let all = $regex.find_iter(haystack).take($most);
                    let spans = all.map(|found| found.map(|m| (m.start(), m.end())));
                    Some(OperationResult::Find(spans.collect::<Result<_, _>>()?))
                }
                Operation::Captures => {
                    let all = $regex.captures_iter(haystack).take($most);
                    let groups = all.map(|found| found.map(|found| groups!(found)));
                    Some(OperationResult::Captures(groups.collect::<Result<_, _>>()?))
                }
                _ => None,
            })
        })
        .map_err(gave_up)?
    }};
}

/// Adds the replacement and the split, which the crate has only for text.
fn rewrite(regex: &Regex, case: &Case, text: &str, mut matches: Matches) -> Result<Matches, Error> {
    if let Some((template, limit)) = template_and_limit(case) {
        matches = matches.with_replaced(regex.try_replacen(text, limit, template)?.into_owned());
    }
    if case.splits() {
        let pieces = regex.split(text).take(most_pieces(text.as_bytes()));
        matches = matches.with_pieces(pieces.collect::<Result<Vec<_>, _>>()?);
    }
    Ok(matches)
}

impl Subject for Fancy {
    fn info(&self) -> Info {
        let name = if self.optimize { "fancy-regex" } else { "fancy-regex-unoptimized" };
        Info::peer(name, "fancy-regex", VERSION, Dialect::Fancy)
            .with_operations(&["replace", "split"])
    }

    fn run(&mut self, case: &Case) -> Reply {
        if let Some(refusal) = option_refusal(case) {
            return refusal;
        }
        let options = case.options;
        let built = configured!(RegexBuilder::new(&case.pattern), case, self.optimize).build();
        match built {
            Err(error) => compile_error(&error),
            Ok(regex) => each_haystack(case, |haystack| {
                let most = most_matches(case, haystack);
                Ok(if options.utf8 {
                    let text = as_text(haystack)?;
                    rewrite(&regex, case, text, search!(regex, text, most)).map_err(gave_up)?
                } else {
                    search!(regex, haystack, most)
                })
            }),
        }
    }
}
