//! Picks a matcher by what the pattern has and what the search asks for.
//!
//! Nothing is built before a search needs it. The first few kilobytes go to the backtracker,
//! which is the cheapest to build; the rewrites, the DFA and the prefilter come with more work.
//!
//! Every matcher gives the same answer or declines, so the choice affects only speed. When the lazy
//! DFA or `onepass` declines, it is dropped for good and the backtracker runs that search again.

mod batch;
mod direct;
mod groups;
mod guessing;
mod hand_over;
mod offsets;
mod on_characters;
mod optional;
mod plan;
mod programs;
pub mod searcher;
pub mod set;
mod warming;

use std::ops::RangeInclusive;
use std::sync::Arc;

use self::direct::Route;
use self::guessing::Guessing;
pub use self::hand_over::HandOver;
use self::offsets::Offsets;
use self::on_characters::{Handling, OnCharacters};
use self::optional::Optional;
pub use self::plan::Plan;
pub use self::programs::Programs;
use self::warming::{Warming, Warmth};
use crate::automata::program::Program;
use crate::automata::search::{
    Anchor, Matcher, SPANS_PER_BATCH, Search, Slot, Span, UNSET, report_span,
};
use crate::error::{ErrorKind, Result};
use crate::hir::{ByteSet, Features};
use crate::matchers::backtrack::{Backtrack, Style};
use crate::matchers::dfa::table::Thrashing;
use crate::matchers::dfa::{Building, Dfa};
use crate::matchers::onepass::OnePass;
use crate::matchers::pikevm::PikeVm;
use crate::matchers::trailing::Trailing;
use crate::prefilter::{self, Literals, Prefilter, Screen, Widest};

/// The fast paths, each of which can be turned off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tuning {
    pub rewrites: bool,
    pub prefilter: prefilter::Use,
    pub vectors: Widest,
    pub cold_start: bool,
    /// Ruling a range out by its length, plain literals, groups at fixed offsets, and the DFA's
    /// skipping, backward search and batches.
    pub shortcuts: bool,
}

impl Default for Tuning {
    fn default() -> Tuning {
        Tuning {
            rewrites: true,
            prefilter: prefilter::Use::WherePaying,
            vectors: Widest::Avx512,
            cold_start: true,
            shortcuts: true,
        }
    }
}

pub struct Meta {
    programs: Arc<Programs>,
    tuning: Tuning,
    warming: Warming,
    plan: Plan,
    route: Route,
    /// What the direct route passes over first.
    idle_bytes: Option<ByteSet>,
    /// The program that the backtracker runs, and the one for automata.
    program: Arc<Program>,
    for_automata: Arc<Program>,
    /// Whether the two differ in a range that ends before the haystack does.
    has_lost_atomic_groups: bool,
    /// The lengths in bytes of the ranges that can hold a match.
    lengths: RangeInclusive<usize>,
    literals: Option<Literals>,
    prefilter: Option<Prefilter>,
    offsets: Option<Offsets>,
    guessing: Guessing,
    dfa: Optional<Dfa>,
    onepass: Optional<OnePass>,
    backtrack: Option<Box<Backtrack>>,
    pikevm: Optional<PikeVm>,
    trailing: Option<Box<Trailing>>,
    /// For a pattern with `\G`: it tries every start but the first.
    past_origin: Option<Box<Meta>>,
    /// It takes the searches that it can, if the pattern has such a form.
    on_characters: Option<Box<OnCharacters>>,
    /// Held against every answer, since few haystacks of a test reach a regex's own screen.
    #[cfg(debug_assertions)]
    screen: Screen,
}

impl Meta {
    pub fn new(programs: &Arc<Programs>, tuning: Tuning) -> Meta {
        let on_characters = (programs.on_characters.as_ref().filter(|_| tuning.rewrites))
            .map(|programs| Box::new(OnCharacters::new(programs, tuning)));
        Meta {
            programs: programs.clone(),
            tuning,
            warming: Warming::new(programs.plain.hir.root.size as usize, tuning.cold_start),
            plan: Plan::cold(&programs.plain),
            program: programs.plain.clone(),
            for_automata: programs.plain.clone(),
            has_lost_atomic_groups: false,
            lengths: 0..=usize::MAX,
            literals: None,
            prefilter: None,
            offsets: None,
            guessing: Guessing::default(),
            dfa: Optional::Unbuilt,
            onepass: Optional::Unbuilt,
            backtrack: None,
            pikevm: Optional::Unbuilt,
            trailing: None,
            past_origin: None,
            route: if on_characters.is_some() { Route::OnCharacters } else { Route::General },
            idle_bytes: None,
            on_characters,
            #[cfg(debug_assertions)]
            screen: Screen::open(),
        }
    }

    #[inline(never)]
    fn count_early_search(&mut self, search: &Search) {
        let Some(ended) = self.warming.count(search) else { return };
        if ended == Warmth::Cold {
            self.choose_matchers();
        }
        self.choose_scans();
        self.choose_route();
    }

    /// Turns on the fast paths that the tuning allows.
    #[cold]
    fn choose_matchers(&mut self) {
        if self.tuning.rewrites {
            self.program = self.programs.rewritten().clone();
            self.for_automata = self.programs.regularized().clone();
            self.has_lost_atomic_groups = self.program.hir.root.has(Features::ATOMIC);
            let of = |program| Meta::new(&Arc::new(Programs::of(program)), self.tuning);
            self.past_origin = self.programs.plain.past_origin().map(of).map(Box::new);
        }
        self.plan = Plan::warm(&self.for_automata);
        self.warming.note_written_size(self.program.hir.root.descendants().count());
        if self.tuning.shortcuts {
            self.lengths = plan::lengths(&self.program);
            let has_groups = self.program.group_count() > 1;
            self.offsets = has_groups.then(|| Offsets::new(&self.for_automata)).flatten();
        }
        // These were built for the cold program.
        self.backtrack = None;
        self.trailing = None;
        self.pikevm = Optional::Unbuilt;
    }

    /// The sample decides which bytes count as rare.
    #[cold]
    fn choose_scans(&mut self) {
        let sample = self.warming.sample();
        let Tuning { prefilter: usage, vectors, .. } = self.tuning;
        if self.tuning.shortcuts && usage != prefilter::Use::Never {
            self.literals = Literals::new(&self.programs.plain, sample, vectors);
        }
        if self.literals.is_none() {
            self.prefilter = Prefilter::new(self.scanned_program(), sample, usage, vectors);
        }
        if let Optional::Built(dfa) = &mut self.dfa {
            dfa.set_prefilter(self.prefilter.clone());
        }
        if let Some(backtrack) = &mut self.backtrack {
            backtrack.set_prefilter(self.prefilter.clone());
        }
        #[cfg(debug_assertions)]
        if usage == prefilter::Use::Always {
            self.screen = Screen::new(
                [&self.programs.plain, self.scanned_program()],
                None,
                sample,
                0,
                vectors,
            );
        }
    }

    /// The program that says most about the text of a match, in any range.
    fn scanned_program(&self) -> &Program {
        if self.has_lost_atomic_groups { &self.program } else { &self.for_automata }
    }

    /// Finds the first few matches of an unanchored search that resumes, each from the end of the last
    /// one on, and says how many. None of them is empty. It may stop before any of them, even the first.
    pub fn find_many(
        &mut self,
        search: &Search,
        gap: usize,
        spans: &mut [Span; SPANS_PER_BATCH],
    ) -> usize {
        if let Some(literals) = &mut self.literals {
            return literals.find_many(search, spans);
        }
        if !self.tuning.shortcuts || !self.automata_take(search) || self.program.anchored_at_origin
        {
            return 0;
        }
        self.with_dfa(|dfa| dfa.find_many(search, gap, spans)).unwrap_or(0)
    }

    /// The screen for this pattern, once there is a whole sample to make it from.
    pub fn screen(&self) -> Option<Screen> {
        if let Some(on_characters) = &self.on_characters {
            return on_characters.meta.screen();
        }
        let Tuning { prefilter, shortcuts, vectors, .. } = self.tuning;
        if prefilter == prefilter::Use::Never || !shortcuts {
            return Some(Screen::open());
        }
        let is_settled = self.warming.stage == Warmth::Settled;
        let programs = [&self.programs.plain, self.scanned_program()];
        is_settled.then(|| {
            Screen::new(
                programs,
                self.prefilter.as_ref(),
                self.warming.sample(),
                self.warming.usual_length(),
                vectors,
            )
        })
    }

    #[inline(never)]
    fn backtrack(&mut self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        let matcher = match &mut self.backtrack {
            Some(matcher) => matcher,
            None => {
                let mut matcher = match self.warming.stage {
                    Warmth::Cold => Backtrack::hasty(&self.program)?,
                    _ => Backtrack::new(&self.program, Style::Fast)?,
                };
                matcher.set_prefilter(self.prefilter.clone());
                self.backtrack.insert(Box::new(matcher))
            }
        };
        let outcome = matcher.search(search, slots);
        if self.warming.stage == Warmth::Cold {
            self.warming.charge(matcher.steps());
        }
        let error = match outcome {
            Ok(found) => return Ok(found),
            Err(error) => error,
        };
        // The PikeVM needs no stack, so it can finish what went too deep.
        if error.kind() != ErrorKind::Limit || !Plan::has_stackless_way(&self.program) {
            return Err(error);
        }
        let afresh = Search { resumes: false, ..*search };
        let build = || PikeVm::new(&self.program);
        self.pikevm.run(build, |pikevm| pikevm.search(&afresh, slots)).ok_or(error)
    }

    #[inline(never)]
    fn trailing(&mut self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        let matcher = match &mut self.trailing {
            Some(matcher) => matcher,
            None => self.trailing.insert(Box::new(Trailing::new(&self.program)?)),
        };
        matcher.search(search, slots)
    }

    #[inline]
    fn automata_take(&self, search: &Search) -> bool {
        self.plan == Plan::Dfa
            && (!self.has_lost_atomic_groups || search.end == search.haystack.len())
    }

    /// The outcome of `work` on the lazy DFA, unless that declines.
    #[inline(always)]
    fn with_dfa<T>(&mut self, work: impl FnOnce(&mut Dfa) -> Result<T>) -> Option<T> {
        let build = || build_dfa(&self.for_automata, &self.prefilter, self.tuning);
        self.dfa.run(build, work)
    }

    #[inline(never)]
    fn search_past_origin(&mut self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        if self.backtrack(&Search { anchor: Anchor::Start, ..*search }, slots)? {
            return Ok(true);
        }
        let (_, start) = self.program.encoding.after(search.haystack, search.start);
        match &mut self.past_origin {
            Some(meta) if search.start < search.end => {
                meta.search(&Search { start, must_advance: false, ..*search }, slots)
            }
            _ => Ok(false),
        }
    }

    #[inline(always)]
    fn search_as_planned(&mut self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        let wants_groups = slots.len() > 2;
        let span = if let Some(literals) = &mut self.literals
            && Literals::takes(search)
        {
            literals.find(search)
        } else if self.plan == Plan::Trailing {
            return self.trailing(search, slots);
        } else if self.past_origin.is_some()
            && search.anchor == Anchor::None
            && !origin_lies_ahead(search)
        {
            return self.search_past_origin(search, slots);
        } else if !self.automata_take(search) {
            return self.backtrack(search, slots);
        } else if wants_groups && self.offsets.is_none() {
            return self.search_with_groups(search, slots);
        } else {
            let earliest = slots.is_empty();
            let Some(span) = self.with_dfa(|dfa| dfa.find(search, earliest)) else {
                return self.backtrack(search, slots);
            };
            span
        };
        let Some((start, end)) = span else { return Ok(false) };
        report_span(slots, start, end);
        if wants_groups { self.groups(search, (start, end), slots) } else { Ok(true) }
    }
}

/// Whether `\G` holds after the start of the range.
#[inline]
fn origin_lies_ahead(search: &Search) -> bool {
    search.origin > search.start && search.origin != UNSET
}

#[cold]
fn build_dfa(program: &Arc<Program>, prefilter: &Option<Prefilter>, tuning: Tuning) -> Result<Dfa> {
    let building = Building::Lazy {
        cache_size: program.limits.cache_size,
        thrashing: Thrashing::GiveUp,
        tracks_starts: true,
    };
    let mut dfa = Dfa::with_lookaround(program, building)?;
    dfa.set_prefilter(prefilter.clone());
    Ok(if tuning.shortcuts { dfa } else { dfa.without_shortcuts() })
}

impl Matcher for Meta {
    fn search(&mut self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        let mut anchor = search.anchor;
        if let Some(on_characters) = &mut self.on_characters {
            match on_characters.search(search, slots) {
                Handling::Done(found) => return found,
                Handling::OnBytes(on_bytes) => anchor = on_bytes,
            }
        }
        if self.warming.stage != Warmth::Settled {
            self.count_early_search(search);
        }
        if !self.lengths.contains(&(search.end - search.start)) {
            return Ok(false);
        }
        if anchor == Anchor::None && self.program.anchored_at_origin && !origin_lies_ahead(search) {
            anchor = Anchor::Start;
        }
        let anchored;
        let search = if anchor == search.anchor {
            search
        } else {
            anchored = Search { anchor, ..*search };
            &anchored
        };
        let found = self.search_as_planned(search, slots)?;
        #[cfg(debug_assertions)]
        self.screen.confirm(search, found, crate::automata::search::span_of(slots, 0));
        Ok(found)
    }

    fn mark(&self) -> Option<&str> {
        self.backtrack.as_ref()?.mark()
    }
}
