//! PCRE2: its interpreter with and without optimizations, its JIT, and the `pcre2` crate.

use pcre2_sys as sys;
use rexam_engine::internals::{Encoding, Search};
use rexam_engine::{Anchor, Dialect};

use super::pcre2_ffi::{self, Code};
use super::{Info, Subject, as_text, each_haystack, gave_up, pcre2_older, refusal};
use crate::case::Case;
use crate::case::answer::{Answer, Matches, Reply};
use crate::case::stepping::Stepper;

/// Compile errors that mean "too much", not "invalid": nesting, size, a lookbehind too intricate.
const LIMIT_ERRORS: [i32; 6] = [119, 120, 135, 149, 186, 207];

const NO_OPTIMIZATIONS: u32 =
    sys::PCRE2_NO_START_OPTIMIZE | sys::PCRE2_NO_AUTO_POSSESS | sys::PCRE2_NO_DOTSTAR_ANCHOR;

#[derive(Clone, Copy, PartialEq)]
enum Pcre2 {
    Interpreter,
    Jit,
    Unoptimized,
    /// The JIT as the crate sets it up, which makes it expect invalid UTF-8.
    Crate,
}

pub fn subjects() -> Vec<Box<dyn Subject>> {
    [Pcre2::Interpreter, Pcre2::Jit, Pcre2::Unoptimized, Pcre2::Crate]
        .map(|mode| Box::new(mode) as _)
        .into()
}

fn compile_error(error: i32) -> Reply {
    let why = pcre2_ffi::message(error);
    if error < 0 || LIMIT_ERRORS.contains(&error) {
        Reply::Unsupported(why)
    } else {
        Reply::Rejected(why)
    }
}

fn when(condition: bool, option: u32) -> u32 {
    if condition { option } else { 0 }
}

/// Skips a start inside a character, where PCRE2 reports an error and no match can be.
fn stepper<'h>(case: &Case, haystack: &'h [u8], is_utf: bool) -> Result<Stepper<'h>, Answer> {
    if is_utf {
        as_text(haystack)?;
    }
    let (_, end) = case.options.range(haystack);
    if end < haystack.len() {
        return Err(Answer::Declined("a range that ends before the haystack does".to_owned()));
    }
    let encoding = if is_utf { Encoding::Utf8 } else { Encoding::Bytes };
    Ok(Stepper::new(haystack, case.options, encoding, false))
}

impl Pcre2 {
    fn compile(self, case: &Case) -> Result<Code, i32> {
        let options = &case.options;
        let flags = when(options.case_insensitive, sys::PCRE2_CASELESS)
            | when(options.unicode, sys::PCRE2_UCP)
            | when(options.unicode || options.utf8, sys::PCRE2_UTF)
            // Given at compile time, these keep the JIT in use.
            | when(options.anchor() != Anchor::None, sys::PCRE2_ANCHORED)
            | when(options.whole, sys::PCRE2_ENDANCHORED)
            | when(self == Pcre2::Unoptimized, NO_OPTIMIZATIONS);
        let mut code = Code::compile(&case.pattern, flags, case.budget as u32)?;
        if self == Pcre2::Jit {
            code.compile_to_machine_code()?;
        }
        Ok(code)
    }

    fn run_directly(self, case: &Case) -> Reply {
        let mut code = match self.compile(case) {
            Ok(code) => code,
            Err(error) => return compile_error(error),
        };
        let is_utf = code.is_utf();
        each_haystack(case, |haystack| {
            stepper(case, haystack, is_utf)?.collect(|search: &Search| {
                let splits_character =
                    is_utf && Encoding::Utf8.straddling(haystack, search.start).is_some();
                if splits_character && search.anchor != Anchor::None {
                    return Ok((None, None));
                }
                let options =
                    when(search.must_advance, sys::PCRE2_NOTEMPTY_ATSTART | sys::PCRE2_ANCHORED);
                // The JIT's stack does not grow, so a deep match gives up too.
                code.search(haystack, search.start, options)
                    .map_err(|error| gave_up(pcre2_ffi::message(error)))
            })
        })
    }

    fn run_crate(case: &Case) -> Reply {
        let options = &case.options;
        if let Some(refusal) = refusal(case, &["case-insensitive", "match-limit"]) {
            return refusal;
        }
        // The crate has no setter for limits.
        let pattern = format!("(*LIMIT_MATCH={}){}", case.budget, case.pattern);
        let regex = match pcre2::bytes::RegexBuilder::new()
            .ucp(true)
            .caseless(options.case_insensitive)
            .jit(true)
            .build(&pattern)
        {
            Ok(regex) => regex,
            Err(error) => return compile_error(error.code()),
        };
        let mut locations = regex.capture_locations();
        each_haystack(case, |haystack| {
            // The crate's own iterators step into the middle of a character.
            let matches = stepper(case, haystack, true)?.collect(|search| {
                let found = regex
                    .captures_read_at(&mut locations, haystack, search.start)
                    .map_err(gave_up)?;
                Ok((
                    found.map(|_| (0..locations.len()).map(|group| locations.get(group)).collect()),
                    None,
                ))
            })?;
            Ok(Matches {
                is_match: Some(regex.is_match(haystack).map_err(gave_up)?),
                marks: None,
                ..matches
            })
        })
    }
}

impl Subject for Pcre2 {
    fn info(&self) -> Info {
        let name = match self {
            Pcre2::Interpreter => "pcre2",
            Pcre2::Jit => "pcre2-jit",
            Pcre2::Unoptimized => "pcre2-unoptimized",
            Pcre2::Crate => "pcre2-crate",
        };
        Info::peer(name, "pcre2", &pcre2_ffi::version(), Dialect::Pcre2)
    }

    fn run(&mut self, case: &Case) -> Reply {
        let taken = [
            "case-insensitive",
            "unicode",
            "utf8",
            "anchored",
            "whole",
            "bounds",
            "match-limit",
            "perl-iteration",
        ];
        let reply = match (refusal(case, &taken), *self) {
            (Some(refusal), _) => refusal,
            (None, Pcre2::Crate) => Pcre2::run_crate(case),
            (None, mode) => mode.run_directly(case),
        };
        if *pcre2_older::IS_LINKED { pcre2_older::excuse(case, reply) } else { reply }
    }
}
