//! PCRE2: its interpreter with and without optimizations, its JIT, and the `pcre2` crate.

use pcre2_sys as sys;
use rexam_engine::internals::dialect::grammar::SETTINGS;
use rexam_engine::internals::{Encoding, Search};
use rexam_engine::{Anchor, Dialect};

use super::pcre2_ffi::substitute::TEMPLATE_ERRORS;
use super::pcre2_ffi::{self, HEAP_LIMIT_IN_KIB, Haystack, Pcre2Code};
use super::{Info, Subject, as_text, each_haystack, gave_up, most_matches, pcre2_older, refusal};
use crate::case::Case;
use crate::case::answer::{Answer, Matches, Replaced, Reply};
use crate::case::stepping::{MatchAndMark, Stepper};

/// Compile errors that mean "too much", not "invalid": nesting, size, memory, groups, a lookbehind
/// too intricate.
pub const LIMIT_ERRORS: [i32; 12] = [119, 120, 121, 133, 135, 149, 184, 186, 188, 197, 201, 207];

/// PCRE2's check of UTF-8 has faults of its own, and takes too long only at each match of a longer text.
const LONGEST_CHECKED: usize = 1 << 17;

const NO_OPTIMIZATIONS: u32 =
    sys::PCRE2_NO_START_OPTIMIZE | sys::PCRE2_NO_AUTO_POSSESS | sys::PCRE2_NO_DOTSTAR_ANCHOR;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pcre2 {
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

/// The length of the `(*NAME)` items that a pattern starts with. Flags must come after them.
pub fn settings_length(pattern: &str) -> usize {
    let mut length = 0;
    while let Some((setting, _)) =
        pattern[length..].strip_prefix("(*").and_then(|rest| rest.split_once(')'))
    {
        if !SETTINGS
            .iter()
            .any(|known| setting == *known || known.ends_with('=') && setting.starts_with(known))
        {
            break;
        }
        length += setting.len() + 3;
    }
    length
}

/// Steps through the matches that `find` gives, one search at a time.
pub(super) fn each_match(
    case: &Case,
    haystack: &[u8],
    code: &mut Pcre2Code,
    mut find: impl FnMut(&mut Pcre2Code, &Search) -> Result<MatchAndMark, Answer>,
) -> Result<Matches, Answer> {
    let is_utf = code.is_utf();
    if is_utf {
        as_text(haystack)?;
    }
    let (_, end) = case.options.range(haystack);
    if end < haystack.len() {
        return Err(Answer::Declined("a range that ends before the haystack does".to_owned()));
    }
    let encoding = if is_utf { Encoding::Utf8 } else { Encoding::Bytes };
    let stepper = Stepper::new(haystack, case.options, encoding, false);
    stepper.with_crlf_as_one_step(code.crlf_is_one_newline()).collect(|search| {
        // There PCRE2 reports an error, and no match can be.
        let splits_character = encoding.straddling(haystack, search.start).is_some();
        if splits_character && search.anchor != Anchor::None {
            Ok((None, None))
        } else {
            find(code, search)
        }
    })
}

/// `pcre2_substitute` replaces one match or all, and would heed an anchor that was compiled in.
fn replaced(
    code: &mut Pcre2Code,
    case: &Case,
    haystack: &[u8],
) -> Result<Option<Replaced>, Answer> {
    let asked = &case.options;
    let can_replace = matches!(asked.match_limit, None | Some(1)) && asked.anchor() == Anchor::None;
    let Some(template) = case.template().filter(|_| can_replace) else { return Ok(None) };
    let options = when(asked.match_limit.is_none(), sys::PCRE2_SUBSTITUTE_GLOBAL)
        | when(asked.extended_template, sys::PCRE2_SUBSTITUTE_EXTENDED)
        | when(asked.unset_is_empty, sys::PCRE2_SUBSTITUTE_UNSET_EMPTY)
        | when(asked.unknown_is_unset, sys::PCRE2_SUBSTITUTE_UNKNOWN_UNSET)
        | when(asked.replacements_only, sys::PCRE2_SUBSTITUTE_REPLACEMENT_ONLY);
    match code.substitute(haystack, template, options) {
        Ok(text) => Ok(Some(Replaced::Text(text))),
        Err(error) if TEMPLATE_ERRORS.contains(&error) => Ok(Some(Replaced::Refused)),
        Err(error) => Err(gave_up(pcre2_ffi::message(error))),
    }
}

/// The crate's answers through its own iterators.
fn iterated(
    regex: &pcre2::bytes::Regex,
    haystack: &[u8],
    most: usize,
) -> Result<Matches, pcre2::Error> {
    let span = |found: pcre2::bytes::Match| (found.start(), found.end());
    let groups = |all: pcre2::bytes::Captures| {
        (0..all.len()).map(|group| all.get(group).map(span)).collect()
    };
    let find = regex.find_iter(haystack).take(most).map(|found| found.map(span));
    let captures = regex.captures_iter(haystack).take(most).map(|found| found.map(groups));
    Ok(Matches::new(
        Some(regex.is_match(haystack)?),
        Some(find.collect::<Result<_, _>>()?),
        Some(captures.collect::<Result<_, _>>()?),
    ))
}

impl Pcre2 {
    pub(super) fn compile(self, case: &Case) -> Result<Pcre2Code, Reply> {
        if let Some(reason) = pcre2_older::other_version(case) {
            return Err(Reply::Unsupported(reason));
        }
        let options = &case.options;
        let flags = when(options.case_insensitive, sys::PCRE2_CASELESS)
            | when(options.alt_extended_classes, sys::PCRE2_ALT_EXTENDED_CLASS)
            | when(options.unicode, sys::PCRE2_UCP)
            | when(options.unicode || options.utf8, sys::PCRE2_UTF)
            // Given at compile time, these keep the JIT in use.
            | when(options.anchor() != Anchor::None, sys::PCRE2_ANCHORED)
            | when(options.whole, sys::PCRE2_ENDANCHORED)
            | when(self == Pcre2::Unoptimized, NO_OPTIMIZATIONS);
        let mut code =
            Pcre2Code::compile(&case.pattern, flags, case.budget as u32).map_err(compile_error)?;
        if self == Pcre2::Jit {
            code.compile_to_machine_code().map_err(compile_error)?;
        }
        Ok(code)
    }

    fn run_directly(self, case: &Case) -> Reply {
        let mut code = match self.compile(case) {
            Ok(code) => code,
            Err(refusal) => return refusal,
        };
        each_haystack(case, |haystack| {
            let long_text =
                (haystack.len() > LONGEST_CHECKED).then(|| str::from_utf8(haystack).ok()).flatten();
            let checked = long_text.map_or(Haystack::Bytes(haystack), Haystack::Text);
            let matches = each_match(case, haystack, &mut code, |code, search| {
                let options =
                    when(search.must_advance, sys::PCRE2_NOTEMPTY_ATSTART | sys::PCRE2_ANCHORED);
                // The JIT's stack does not grow, so a deep match gives up too.
                code.search(checked, search.start, options)
                    .map_err(|error| gave_up(pcre2_ffi::message(error)))
            })?;
            Ok(Matches { replaced: replaced(&mut code, case, haystack)?, ..matches })
        })
    }

    fn run_crate(case: &Case) -> Reply {
        let options = &case.options;
        if let Some(refusal) = refusal(case, &["case-insensitive", "match-limit"]) {
            return refusal;
        }
        // The crate cannot be asked about `\C` or the newline, so the library is.
        let mut code = match Pcre2::Crate.compile(case) {
            Ok(code) => code,
            Err(refusal) => return refusal,
        };
        // It has no setter for limits either. Of two settings for one limit, the later holds.
        let (settings, rest) = case.pattern.split_at(settings_length(&case.pattern));
        let limits = format!("(*LIMIT_MATCH={})(*LIMIT_HEAP={HEAP_LIMIT_IN_KIB})", case.budget);
        let pattern = format!("{settings}{limits}{rest}");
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
            // After an empty match its iterators step one byte, even into a character or a newline.
            if haystack.is_ascii() && !code.crlf_is_one_newline() {
                return iterated(&regex, haystack, most_matches(case, haystack)).map_err(gave_up);
            }
            let matches = each_match(case, haystack, &mut code, |_, search| {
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
        let info = Info::peer(name, "pcre2", &pcre2_ffi::version(), Dialect::Pcre2);
        if *self == Pcre2::Crate { info } else { info.with_operations(&["replace"]) }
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
            "extended-template",
            "unset-is-empty",
            "unknown-is-unset",
            "replacements-only",
            "alt-extended-classes",
        ];
        let reply = match (refusal(case, &taken), *self) {
            (Some(refusal), _) => refusal,
            (None, Pcre2::Crate) => Pcre2::run_crate(case),
            (None, mode) => mode.run_directly(case),
        };
        if *pcre2_older::IS_LINKED { pcre2_older::excuse(case, reply) } else { reply }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn replies(case: &Case) -> Vec<Reply> {
        subjects().iter_mut().map(|subject| subject.run(case)).collect()
    }

    #[test]
    fn one_code_unit_is_declined_only_in_utf_mode() {
        let mut case = Case::new(Dialect::Pcre2, r"\C", ["é"]);
        assert_eq!(replies(&case), vec![Reply::Unsupported(r"\C in UTF mode".to_owned()); 4]);
        (case.options.unicode, case.options.utf8) = (false, false);
        assert_eq!(Pcre2::Interpreter.run(&case).show(0), "0..1 ; 1..2");
        case.pattern.insert_str(0, "(*UTF)");
        assert!(matches!(Pcre2::Jit.run(&case), Reply::Unsupported(_)));
        let quoted = Case::new(Dialect::Pcre2, r"\Q\C", [r"\C"]);
        assert!(replies(&quoted).iter().all(|reply| reply.show(0) == "0..2"));
    }

    #[test]
    fn a_search_gives_up_at_the_heap_limit_whatever_the_pattern_sets() {
        // Each round of the loop holds a frame with room for every group.
        let pattern = format!("(*NO_JIT)(*LIMIT_HEAP=4000000)(?:a|b)*${}", "()".repeat(1000));
        let case = Case::new(Dialect::Pcre2, &pattern, ["a".repeat(10_000)]);
        for reply in replies(&case) {
            assert!(reply.show(0).contains("heap limit"), "{}", reply.show(0));
        }
    }
}
