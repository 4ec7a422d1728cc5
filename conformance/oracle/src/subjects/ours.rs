//! Our own matchers, each in several configurations.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use rexam_engine::MatcherKind::{Backtrack, Bounded, Dfa, Lazy, Meta, OnePass, PikeVm, Trailing};
use rexam_engine::internals::hir::Features;
use rexam_engine::internals::matchers::backtrack::Style;
use rexam_engine::internals::matchers::dfa::Building;
use rexam_engine::internals::matchers::dfa::table::Thrashing;
use rexam_engine::internals::{
    self, Cursor, PrefilterUse, Program, Programs, Searcher, Slot, Tuning, UNSET, Widest, pieces,
    substitute,
};
use rexam_engine::{Error, MatcherKind};

use self::Build::{Custom, Tuned};
use super::our_replies::{info, replaced};
use super::scope::Scope;
use super::{Info, Subject, each_haystack, library, most_matches};
use crate::case::answer::{Groups, Matches, Reply};
use crate::case::stepping::{Stepper, first_search};
use crate::case::surrogates;
use crate::case::{Case, FULL_BUDGET, MatchPolicy};

/// The subject whose results stand for our engine's.
pub const MAIN: &str = "meta";

/// Holds one state, so that nearly every transition evicts.
pub const SMALLEST_CACHE: usize = 0;
/// Holds a few states, so that the DFA makes some way before it hands over.
pub const SMALL_CACHE: usize = 600;
/// On a small budget, a large eager DFA would take most of the time.
const STATES_ON_A_SMALL_BUDGET: usize = 300;

pub const USUAL: Tuning = Tuning {
    rewrites: true,
    prefilter: PrefilterUse::WherePaying,
    vectors: Widest::Avx512,
    cold_start: true,
    shortcuts: true,
};
pub const WARM: Tuning = Tuning { prefilter: PrefilterUse::Always, cold_start: false, ..USUAL };
pub const BARE: Tuning =
    Tuning { rewrites: false, prefilter: PrefilterUse::Never, shortcuts: false, ..WARM };
// A processor uses only its widest vectors, so the narrower ones have subjects of their own.
pub const AVX2: Tuning = Tuning { vectors: Widest::Avx2, ..WARM };
pub const SCALAR: Tuning = Tuning { vectors: Widest::Scalar, ..WARM };

#[derive(Clone, Copy, PartialEq)]
enum Finds {
    Groups,
    /// It makes the same search whatever it is asked for, so one pass gives every answer.
    GroupsAlways,
    /// The same, but it reports each answer that the pass gives.
    GroupsInOnePass,
    Spans,
}

/// How a configuration's searcher is made.
#[derive(Clone, Copy)]
enum Build {
    Tuned(Tuning),
    /// In a way that only the harness has.
    Custom(fn(&Arc<Program>) -> Result<Searcher, Error>),
}

const PLAIN_BACKTRACKER: &str = "backtrack-plain";

const CONFIGURATIONS: &[(&str, MatcherKind, Finds, Build)] = &[
    (MAIN, Meta, Finds::Groups, Tuned(USUAL)),
    ("meta-warm", Meta, Finds::Groups, Tuned(WARM)),
    ("meta-avx2", Meta, Finds::Groups, Tuned(AVX2)),
    ("meta-scalar", Meta, Finds::Groups, Tuned(SCALAR)),
    ("meta-bare", Meta, Finds::Groups, Tuned(BARE)),
    ("pikevm", PikeVm, Finds::Groups, Tuned(BARE)),
    ("bounded", Bounded, Finds::Groups, Tuned(USUAL)),
    ("backtrack", Backtrack, Finds::GroupsInOnePass, Tuned(USUAL)),
    (
        PLAIN_BACKTRACKER,
        Backtrack,
        Finds::GroupsAlways,
        Custom(|p| Searcher::backtrack(p, Style::Plain)),
    ),
    (
        "backtrack-memo",
        Backtrack,
        Finds::GroupsAlways,
        Custom(|p| Searcher::backtrack(p, Style::Memoized)),
    ),
    ("onepass", OnePass, Finds::Groups, Tuned(USUAL)),
    ("dfa", Dfa, Finds::Spans, Tuned(USUAL)),
    (
        "dfa-unminimized",
        Dfa,
        Finds::Spans,
        Custom(|p| Searcher::dfa(p, Building::Eager { minimize: false })),
    ),
    ("lazy", Lazy, Finds::Spans, Tuned(USUAL)),
    ("lazy-evicting", Lazy, Finds::Spans, Custom(|p| Searcher::dfa(p, EVICTING))),
    ("lazy-handing-over", Lazy, Finds::Spans, Custom(|p| Searcher::handing_over(p, SMALL_CACHE))),
    ("trailing", Trailing, Finds::Spans, Tuned(USUAL)),
];

const EVICTING: Building =
    Building::Lazy { cache_size: SMALLEST_CACHE, thrashing: Thrashing::GoOn, tracks_starts: true };

/// The last pattern that any configuration compiled, which the others share.
type LastCompiled = Rc<RefCell<Option<SharedPrograms>>>;

struct SharedPrograms {
    pattern: String,
    options: internals::Options,
    programs: Result<Arc<Programs>, Error>,
}

struct OurMatcher {
    name: &'static str,
    matcher: MatcherKind,
    finds: Finds,
    build: Build,
    last: LastCompiled,
}

pub fn subjects() -> Vec<Box<dyn Subject>> {
    let last = LastCompiled::default();
    CONFIGURATIONS
        .iter()
        .map(|&(name, matcher, finds, build)| {
            Box::new(OurMatcher { name, matcher, finds, build, last: last.clone() }) as _
        })
        .collect()
}

/// What our engine answers, as it is set up by default.
pub fn answer(case: &Case) -> Reply {
    configuration(MAIN).run(case)
}

pub fn configuration(name: &str) -> Box<dyn Subject> {
    let subject = subjects().into_iter().find(|subject| subject.info().name == name);
    subject.expect("the name is one of `CONFIGURATIONS`")
}

pub fn groups(slots: &[Slot]) -> Groups {
    slots.as_chunks().0.iter().map(|&[start, end]| (end != UNSET).then_some((start, end))).collect()
}

pub fn options_within_budget(case: &Case) -> internals::Options {
    let mut options = case.engine_options();
    if case.budget < FULL_BUDGET {
        options.limits.dfa_states = STATES_ON_A_SMALL_BUDGET;
    }
    options
}

impl OurMatcher {
    fn programs(&self, case: &Case) -> Result<Arc<Programs>, Error> {
        let options = options_within_budget(case);
        let mut last = self.last.borrow_mut();
        if let Some(last) = last.as_ref()
            && last.pattern == case.pattern
            && last.options == options
        {
            return last.programs.clone();
        }
        let programs =
            case.hir().and_then(|hir| Programs::new(Arc::new(hir), &options)).map(Arc::new);
        let compiled = SharedPrograms { pattern: case.pattern.clone(), options, programs };
        last.insert(compiled).programs.clone()
    }

    fn search(
        &self,
        searcher: &mut Searcher,
        case: &Case,
        haystack: &[u8],
        slots: &mut [Slot],
    ) -> Result<Matches, Error> {
        let options = case.options;
        let (first, most) = (first_search(haystack, &options), most_matches(case, haystack));
        let is_plain = options.kind == MatchPolicy::LeftmostFirst
            && !options.perl_iteration
            && options.most_matches() > 0
            && !searcher.hir().root.has(Features::VERB);
        let is_one_call =
            self.finds == Finds::GroupsAlways && options.kind == MatchPolicy::LeftmostFirst;
        let is_one_pass = self.finds == Finds::GroupsInOnePass && is_plain;
        let is_one_call = is_one_call || is_one_pass;
        let is_match = if is_one_call { None } else { Some(searcher.search(&first, &mut [])?) };
        let mut matches = Matches::default();
        if options.perl_iteration || searcher.hir().root.has(Features::VERB) {
            let hir = searcher.hir();
            let stepper = Stepper::new(haystack, options, hir.text, false)
                .with_crlf_as_one_step(hir.crlf_is_one_newline);
            matches = stepper.collect(|search| {
                let found = searcher.search(search, slots)?;
                Ok::<_, Error>((found.then(|| groups(slots)), searcher.mark().map(str::to_owned)))
            })?;
        }
        let has_groups = slots.len() > 2;
        if !(options.perl_iteration || is_one_call && has_groups) {
            let mut cursor = Cursor::new(first);
            let mut find = Vec::new();
            while find.len() < most && cursor.next(searcher, &mut slots[..2])? {
                find.push((slots[0], slots[1]));
            }
            matches.find = Some(find);
        }
        // Without groups, asking for them is the very same search again.
        if matches.captures.is_none() && has_groups {
            let mut cursor = Cursor::new(first);
            let mut captures = Vec::new();
            while captures.len() < most && cursor.next(searcher, slots)? {
                captures.push(groups(slots));
            }
            matches.captures = Some(captures);
        }
        matches.is_match = is_match;
        if is_one_pass {
            let spans = || matches.groups().iter().filter_map(|groups| groups[0]).collect();
            matches.find = Some(matches.find.clone().unwrap_or_else(spans));
            matches.is_match = Some(matches.has_a_match());
        }
        matches.captures = matches.captures.filter(|_| self.finds != Finds::Spans);
        if let Some(template) = case.template() {
            let (template, how) = (template.as_bytes(), options.substitution());
            let result = substitute(searcher, &case.engine_options(), haystack, template, how);
            matches.replaced = Some(replaced(result)?);
        }
        if case.splits() {
            let places = pieces(searcher, &case.engine_options(), haystack)?;
            let has_halves = searcher.hir().has_halves();
            let piece = |place| {
                if has_halves {
                    surrogates::slice(haystack, place)
                } else {
                    haystack[place].to_vec()
                }
            };
            matches.pieces = Some(places.into_iter().map(piece).collect());
        }
        Ok(matches)
    }
}

impl Subject for OurMatcher {
    fn info(&self) -> Info {
        // A template may read any group.
        let has_groups = self.finds != Finds::Spans;
        info(self.name).with_operations(if has_groups { &["replace", "split"] } else { &["split"] })
    }

    fn run(&mut self, case: &Case) -> Reply {
        if case.options.normalization.is_some() {
            // Normalization is a layer of the library's, around the usual matcher.
            return match self.name {
                MAIN => library::answer(case),
                _ => Reply::Unsupported("the option normalization".to_owned()),
            };
        }
        let scope = Scope::new(self.matcher, case, options_within_budget(case).limits);
        let scope = if self.name == PLAIN_BACKTRACKER { scope.without_memos() } else { scope };
        let built = self.programs(case).and_then(|programs| match self.build {
            Tuned(tuning) => Searcher::of_kind(self.matcher, &programs, tuning),
            Custom(build) => build(&programs.plain),
        });
        let mut searcher = match built {
            Ok(searcher) => searcher,
            Err(error) => return scope.refusal(&error),
        };
        let group_count = if self.finds != Finds::Spans { searcher.hir().names.len() } else { 1 };
        let mut slots = vec![UNSET; 2 * group_count];
        each_haystack(case, |haystack| {
            let found = self.search(&mut searcher, case, haystack, &mut slots);
            found.map_err(|error| scope.unfinished(error, haystack))
        })
    }
}
