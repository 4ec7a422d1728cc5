//! Picks a matcher by what the pattern has and what the search asks for.
//!
//! Nothing is built before a search needs it. The first few short haystacks go to the backtracker,
//! which is the cheapest to build; the rewrites, the DFA and the prefilter come with more text.
//!
//! Every matcher gives the same answer or declines, so the choice affects only speed. When the lazy
//! DFA or `onepass` declines, it is dropped for good and the backtracker runs that search again.

mod hand_over;
mod plan;
pub mod searcher;
pub mod set;

use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

pub use self::hand_over::HandOver;
pub use self::plan::Plan;
use crate::automata::program::Program;
use crate::automata::search::{Anchor, Matcher, Search, Slot, report_span};
use crate::dialect::options::Options;
use crate::error::{ErrorKind, Result};
use crate::hir::Hir;
use crate::matchers::backtrack::{Backtrack, Style};
use crate::matchers::dfa::table::Thrashing;
use crate::matchers::dfa::{Building, Dfa};
use crate::matchers::onepass::OnePass;
use crate::matchers::pikevm::PikeVm;
use crate::matchers::trailing::Trailing;
use crate::prefilter::{self, Literals, Prefilter};

/// Bytes searched before the faster matchers are worth building. Each search counts for a few.
const COLD_BYTES: usize = 400;
const BYTES_PER_SEARCH: usize = 16;
/// Stands for the next review once the faster matchers have been chosen.
const NEVER: usize = usize::MAX;

/// A pattern as written and as rewritten, which all of its matchers share.
pub struct Programs {
    pub plain: Arc<Program>,
    rewritten: OnceLock<Arc<Program>>,
}

impl Programs {
    pub fn new(hir: Arc<Hir>, options: &Options) -> Result<Programs> {
        Ok(Programs { plain: Arc::new(Program::new(hir, options)?), rewritten: OnceLock::new() })
    }

    pub fn rewritten(&self) -> &Arc<Program> {
        self.rewritten.get_or_init(|| Arc::new(self.plain.rewritten()))
    }
}

/// The fast paths, each of which can be turned off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tuning {
    pub rewrites: bool,
    pub prefilter: prefilter::Use,
    pub cold_start: bool,
    /// Ruling a range out by its length, plain literals, and the DFA's skipping and backward search.
    pub shortcuts: bool,
}

impl Default for Tuning {
    fn default() -> Tuning {
        Tuning {
            rewrites: true,
            prefilter: prefilter::Use::WherePaying,
            cold_start: true,
            shortcuts: true,
        }
    }
}

/// A matcher that is built on first use, and dropped for good if it declines.
enum Optional<M> {
    Unbuilt,
    Built(Box<M>),
    Declined,
}

impl<M> Optional<M> {
    /// The outcome of `search`, or `None` if the matcher declines now or has declined before.
    #[inline]
    fn run<T>(
        &mut self,
        build: impl FnOnce() -> Result<M>,
        search: impl FnOnce(&mut M) -> Result<T>,
    ) -> Option<T> {
        if let Optional::Unbuilt = self {
            *self = match build() {
                Ok(matcher) => Optional::Built(Box::new(matcher)),
                Err(_) => Optional::Declined,
            };
        }
        let Optional::Built(matcher) = self else { return None };
        match search(matcher) {
            Ok(outcome) => Some(outcome),
            Err(_) => {
                *self = Optional::Declined;
                None
            }
        }
    }
}

pub struct Meta {
    programs: Arc<Programs>,
    tuning: Tuning,
    /// The program in use, and what to run on it.
    program: Arc<Program>,
    plan: Plan,
    /// Bytes searched so far, and the count at which the matchers are chosen anew.
    searched: usize,
    next_review: usize,
    /// The lengths in bytes of the ranges that can hold a match.
    lengths: RangeInclusive<usize>,
    literals: Option<Literals>,
    prefilter: Option<Prefilter>,
    dfa: Optional<Dfa>,
    onepass: Optional<OnePass>,
    backtrack: Option<Box<Backtrack>>,
    pikevm: Optional<PikeVm>,
    trailing: Option<Box<Trailing>>,
}

impl Meta {
    pub fn new(programs: &Arc<Programs>, tuning: Tuning) -> Meta {
        Meta {
            programs: programs.clone(),
            tuning,
            program: programs.plain.clone(),
            plan: Plan::cold(&programs.plain),
            searched: 0,
            next_review: if tuning.cold_start { COLD_BYTES } else { 0 },
            lengths: 0..=usize::MAX,
            literals: None,
            prefilter: None,
            dfa: Optional::Unbuilt,
            onepass: Optional::Unbuilt,
            backtrack: None,
            pikevm: Optional::Unbuilt,
            trailing: None,
        }
    }

    /// Counts the search's bytes, and warms up once there have been enough.
    #[inline(always)]
    fn count_cold_search(&mut self, search: &Search) {
        // A resumed search goes on in text that was counted before.
        let new_bytes = if search.resumes { 0 } else { search.end - search.start };
        self.searched += new_bytes + BYTES_PER_SEARCH;
        if self.searched >= self.next_review {
            self.warm_up(search.haystack);
        }
    }

    /// Turns on the fast paths that the tuning allows. `sample` decides which bytes count as rare.
    #[cold]
    fn warm_up(&mut self, sample: &[u8]) {
        if self.tuning.rewrites {
            self.program = self.programs.rewritten().clone();
        }
        self.plan = Plan::warm(&self.program);
        if self.tuning.shortcuts {
            self.lengths = plan::lengths(&self.program);
            if self.tuning.prefilter != prefilter::Use::Never {
                self.literals = Literals::new(&self.programs.plain, sample);
            }
        }
        if self.literals.is_none() {
            self.prefilter = Prefilter::new(&self.program, sample, self.tuning.prefilter);
        }
        // These were built for the cold program, without a prefilter.
        self.backtrack = None;
        self.trailing = None;
        self.pikevm = Optional::Unbuilt;
        self.next_review = NEVER;
    }

    #[inline]
    fn backtrack(&mut self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        let matcher = match &mut self.backtrack {
            Some(matcher) => matcher,
            None => {
                let matcher = Backtrack::new(&self.program, Style::Fast)?
                    .with_prefilter(self.prefilter.clone());
                self.backtrack.insert(Box::new(matcher))
            }
        };
        let error = match matcher.search(search, slots) {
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

    #[inline(always)]
    fn trailing(&mut self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        let matcher = match &mut self.trailing {
            Some(matcher) => matcher,
            None => self.trailing.insert(Box::new(Trailing::new(&self.program)?)),
        };
        matcher.search(search, slots)
    }

    /// Finds the groups of a match that starts at the start of the range, if there is one.
    #[inline]
    fn groups(&mut self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        if OnePass::takes(&self.program, search)
            && let Some(found) = self
                .onepass
                .run(|| OnePass::new(&self.program), |onepass| onepass.search(search, slots))
        {
            return Ok(found);
        }
        self.backtrack(search, slots)
    }

    /// Finds the span with the lazy DFA, and then any groups within just that span.
    #[inline]
    fn regular(&mut self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        debug_assert!(self.program.is_regular(), "only a regular pattern is planned for the DFA");
        let wants_groups = slots.len() > 2;
        if wants_groups && search.anchor != Anchor::None {
            return self.groups(search, slots);
        }
        let (program, prefilter) = (&self.program, &self.prefilter);
        let building = Building::Lazy {
            cache_size: program.limits.cache_size,
            thrashing: Thrashing::GiveUp,
            tracks_starts: true,
        };
        let build = || {
            let dfa = Dfa::new(program, building)?.with_prefilter(prefilter.clone());
            Ok(if self.tuning.shortcuts { dfa } else { dfa.without_shortcuts() })
        };
        let Some(answer) = self.dfa.run(build, |dfa| dfa.find(search, slots.is_empty())) else {
            return self.backtrack(search, slots);
        };
        let Some((start, end)) = answer else { return Ok(false) };
        if !wants_groups {
            report_span(slots, start, end);
            return Ok(true);
        }
        let must_advance = search.must_advance && start == search.start;
        let span = Search { start, end, anchor: Anchor::Start, must_advance, ..*search };
        let found = self.groups(&span, slots)?;
        debug_assert!(
            found && slots[..2] == [start, end],
            "the groups are those of the DFA's match"
        );
        Ok(found)
    }
}

impl Matcher for Meta {
    #[inline]
    fn search(&mut self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        if self.next_review != NEVER {
            self.count_cold_search(search);
        }
        if !self.lengths.contains(&(search.end - search.start)) {
            return Ok(false);
        }
        if let Some(literals) = &self.literals
            && Literals::takes(search)
        {
            let Some((start, end)) = literals.find(search) else { return Ok(false) };
            report_span(slots, start, end);
            return Ok(true);
        }
        let anchored;
        let search = match search.anchor {
            Anchor::None if self.program.anchored => {
                anchored = Search { anchor: Anchor::Start, ..*search };
                &anchored
            }
            _ => search,
        };
        match self.plan {
            Plan::Dfa => self.regular(search, slots),
            Plan::Backtrack => self.backtrack(search, slots),
            Plan::Trailing => self.trailing(search, slots),
        }
    }

    fn mark(&self) -> Option<&str> {
        self.backtrack.as_ref()?.mark()
    }
}
