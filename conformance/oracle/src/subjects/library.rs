//! Our engine as its users call it: one `Regex` or `bytes::Regex`, reused for every search.

use rexam_engine::internals::hir::{Features, Kind, Node};
use rexam_engine::internals::{Encoding, Search};
use rexam_engine::{Anchor, Error, Input, MatcherKind, bytes};

use super::scope::Scope;
use super::{Info, Subject, as_text, each_haystack, groups};
use super::{calls, our_replies};
use crate::case::Case;
use crate::case::answer::{Answer, Groups, Matches, Reply};
use crate::case::stepping::Stepper;

/// Small enough for a long haystack to fill it, so that the lazy DFA has to clear it.
const SMALL_CACHE: usize = 8 << 10;

enum OurLibrary {
    Text,
    Bytes,
}

pub fn subjects() -> Vec<Box<dyn Subject>> {
    vec![Box::new(OurLibrary::Text), Box::new(OurLibrary::Bytes)]
}

pub fn answer(case: &Case) -> Reply {
    if case.options.utf8 { OurLibrary::Text.run(case) } else { OurLibrary::Bytes.run(case) }
}

/// Sets the case's options, in an order that varies with the pattern, so that no setter may undo
/// another. A flag that is off is set for only half the patterns, so that its default is tested too.
///
/// The builders of patterns and of sets have the same methods, and no trait in common.
macro_rules! configure {
    ($builder:ident, $case:ident, $limits:expr, $kind:expr) => {{
        const SETTERS: usize = 14;
        let (options, turn) = ($case.options, $case.pattern.len());
        let is_set = |flag: bool| flag || turn % 2 == 0;
        for setter in (turn..turn + SETTERS).map(|number| number % SETTERS) {
            match setter {
                0 if $case.rules().is_profile() => $builder.internal_rules($case.rules()),
                0 => $builder.dialect($case.dialect),
                1 if is_set(options.multi_line) => $builder.multi_line(options.multi_line),
                2 if is_set(options.dot_all) => $builder.dot_matches_new_line(options.dot_all),
                3 if is_set(options.unicode_sets) => $builder.unicode_sets(options.unicode_sets),
                4 if is_set(options.sticky) => $builder.sticky(options.sticky),
                5 if is_set(options.alt_extended_classes) => {
                    $builder.alt_extended_classes(options.alt_extended_classes)
                }
                6 if is_set(options.swap_greed) => $builder.swap_greed(options.swap_greed),
                7 if is_set(options.ignore_whitespace) => {
                    $builder.ignore_whitespace(options.ignore_whitespace)
                }
                8 if is_set(options.crlf) => $builder.crlf(options.crlf),
                9 if is_set(options.case_insensitive) => {
                    $builder.case_insensitive(options.case_insensitive)
                }
                10 if is_set(!options.unicode) => $builder.unicode(options.unicode),
                11 if is_set(options.line_terminator != b'\n') => {
                    $builder.line_terminator(options.line_terminator)
                }
                12 => $builder.match_kind($kind),
                13 => $builder.limits($limits),
                _ => &mut $builder,
            };
        }
    }};
}
pub(super) use configure;

/// The two types have the same methods, and no trait in common.
macro_rules! answer {
    ($builder:expr, $case:ident, $limits:expr, $prepare:expr) => {{
        let mut builder = $builder;
        builder.normalization($case.engine_options().normalization);
        configure!(builder, $case, $limits, $case.engine_options().kind);
        let built = builder.build();
        let scope = Scope::new(MatcherKind::Meta, $case, $limits);
        let regex = match built {
            Ok(regex) => regex,
            Err(error) => return scope.refusal(&error),
        };
        let Some(step) = step_of($case) else {
            return Reply::Unsupported(r"\G after an empty match, in a range".to_owned());
        };
        let mut locations = regex.capture_locations();
        let (anchor, most) = ($case.options.anchor(), $case.options.most_matches());
        let reply = each_haystack($case, |bytes| {
            let haystack = $prepare(bytes)?;
            let mut search = || -> Result<Matches, Error> {
                if !searches_whole_haystack($case) {
                    let input = |search: &Search| {
                        Input::new(haystack).range(search.start..search.end).anchor(anchor)
                    };
                    let stepper = Stepper::new(bytes, $case.options, step.unit, false)
                        .with_crlf_as_one_step(step.crlf_is_one);
                    let found = stepper.collect(|search| {
                        let found = regex.search(input(search))?;
                        Ok::<_, Error>((found.map(|m| vec![Some((m.start(), m.end()))]), None))
                    })?;
                    let captured = stepper.collect(|search| {
                        let found = regex.search_captures(input(search))?;
                        Ok::<_, Error>((found.map(|all| groups!(all)), None))
                    })?;
                    return Ok(Matches::new(None, found.find, captured.captures));
                }
                // The two iterators are alive at once, so each needs a searcher of its own.
                let mut finding = regex.find_iter(haystack).take(most);
                let mut capturing = regex.captures_iter(haystack).take(most);
                let (mut find, mut captures) = (Vec::new(), Vec::<Groups>::new());
                loop {
                    let found = finding.next().transpose()?;
                    let captured = capturing.next().transpose()?;
                    if found.is_none() && captured.is_none() {
                        break;
                    }
                    find.extend(found.map(|found| (found.start(), found.end())));
                    captures.extend(captured.map(|all| groups!(all)));
                }
                let first = regex.captures_read(&mut locations, haystack)?;
                let read = first.map(|_| (0..locations.len()).map(|n| locations.get(n)).collect());
                assert!(
                    most == 0 || read.as_ref() == captures.first(),
                    "captures_read differs from captures_iter"
                );
                Ok(Matches::new(Some(regex.is_match(haystack)?), Some(find), Some(captures)))
            };
            let rewrite = |mut matches: Matches| -> Result<Matches, Error> {
                if let Some(template) = $case.template() {
                    let how = $case.options.substitution();
                    let result = regex.substitute_with(haystack, template.as_ref(), how);
                    matches.replaced = Some(our_replies::replaced(result)?);
                }
                Ok(if $case.splits() {
                    matches.with_pieces(regex.pieces(haystack)?)
                } else {
                    matches
                })
            };
            search().and_then(rewrite).map_err(|error| scope.unfinished(error, bytes))
        });
        calls::check(&builder, $case, $limits, reply)
    }};
}

/// Whether the case is one for the iterators, which take no range and no anchor.
fn searches_whole_haystack(case: &Case) -> bool {
    case.options.anchor() == Anchor::None && case.options.bounds.is_none()
}

/// What to step over after an empty match, where the iterators do not do it.
struct EmptyMatchStep {
    unit: Encoding,
    crlf_is_one: bool,
}

/// There is none where `\G` must be off after the step, which only the iterators can arrange.
fn step_of(case: &Case) -> Option<EmptyMatchStep> {
    if searches_whole_haystack(case) {
        return Some(EmptyMatchStep { unit: Encoding::Utf8, crlf_is_one: false });
    }
    let hir = case.hir().ok()?;
    let has_search_start = hir.root.descendants().any(|node| node.kind == Kind::SearchStart);
    let needs_iterator = hir.stepping_breaks_continuation && has_search_start;
    (!needs_iterator)
        .then_some(EmptyMatchStep { unit: hir.text, crlf_is_one: hir.crlf_is_one_newline })
}

/// A pattern of text means the same on bytes, unless a match can start inside a character.
pub fn means_the_same_on_bytes(case: &Case) -> bool {
    let always_consumes = |root: &Node| root.min > 0 && !root.has(Features::VERB | Features::KEEP);
    case.options.unicode
        && case.hir().is_ok_and(|hir| always_consumes(&hir.root) && !hir.splits_pairs)
}

impl Subject for OurLibrary {
    fn info(&self) -> Info {
        our_replies::info(if let OurLibrary::Text = self { "library" } else { "library-bytes" })
            .with_operations(&["replace", "split"])
            .with_calls()
    }

    fn run(&mut self, case: &Case) -> Reply {
        let declined = |what: &str| Reply::Unsupported(what.to_owned());
        let mut limits = case.engine_options().limits;
        match (self, case.options.utf8) {
            _ if case.options.perl_iteration => declined("the option perl-iteration"),
            _ if case.options.normalization.is_some() && !searches_whole_haystack(case) => {
                declined("normalization, in a range")
            }
            (OurLibrary::Text, true) => {
                answer!(rexam_engine::RegexBuilder::new(&case.pattern), case, limits, as_text)
            }
            (OurLibrary::Text, false) => declined("bytes"),
            (OurLibrary::Bytes, true) if !means_the_same_on_bytes(case) => {
                declined("text, where bytes would differ")
            }
            (OurLibrary::Bytes, _) => {
                limits.cache_size = SMALL_CACHE;
                let mut builder = bytes::RegexBuilder::new(&case.pattern);
                builder.internal_warm_start();
                answer!(builder, case, limits, Ok::<_, Answer>)
            }
        }
    }
}
