//! The DFA matchers: `lazy`, which builds states as text needs them, and `dfa`, which builds and
//! minimizes them all first.
//!
//! A forward scan finds where the match ends. Where it starts is either known from that scan or
//! found by a backward one. Neither matcher reports groups.

pub mod automaton;
mod births;
mod glance;
pub mod minimize;
pub mod scan;
mod starts;
pub mod subset;
mod successive;
pub mod table;

use std::sync::Arc;

use self::automaton::Automaton;
use self::scan::Found;
use self::subset::{MatchRule, Opening, Subsets};
use self::table::way_back::WayBack;
use self::table::{Table, Thrashing};
use crate::automata::program::Program;
use crate::automata::search::{Anchor, Matcher, SPANS_PER_BATCH, Search, Slot, Span, report_span};
use crate::dialect::options::MatchKind;
use crate::error::{Error, Result};
use crate::hir::{Features, start};
use crate::prefilter::{Halt, Prefilter};
use crate::syntax::deep;
use crate::unicode::text::Direction;

/// Where matches come closer than this, in bytes, reading all text is cheaper than skipping to each.
const DENSE_GAP: usize = 20;
/// The same where the way to each match is dearer.
const DENSE_GAP_WITHOUT_STARTS: usize = 40;

/// When the states are built.
#[derive(Clone, Copy, Debug)]
pub enum Building {
    Eager { minimize: bool },
    Lazy { cache_size: usize, thrashing: Thrashing, tracks_starts: bool },
}

pub struct Dfa {
    program: Arc<Program>,
    building: Building,
    /// Finds the end of the preferred match.
    preferred: Table,
    /// Finds every end of a match from a given start.
    ends: Option<Box<Table>>,
    /// Finds every start of a match from a given end.
    starts: Option<Box<Table>>,
    /// Finds match after match.
    successive: Option<Box<Table>>,
    reaches_the_end: bool,
    /// Finds the start from the end, for a pattern whose last lookahead reaches that.
    to_the_end: Option<Box<Dfa>>,
    has_lookaround: bool,
}

fn table(
    program: &Program,
    building: Building,
    direction: Direction,
    rule: MatchRule,
) -> Result<Table> {
    let subsets = Subsets::new(program.nfa(direction)?, program.alphabet()?, rule);
    Ok(match building {
        Building::Lazy { cache_size, thrashing, .. } => Table::lazy(subsets, cache_size, thrashing),
        Building::Eager { minimize } => {
            let automaton = Automaton::explore(subsets, program.limits.dfa_states)?;
            Table::complete(&if minimize { minimize::hopcroft(&automaton) } else { automaton })
        }
    })
}

impl Dfa {
    pub fn new(program: &Arc<Program>, building: Building) -> Result<Dfa> {
        let is_eager = matches!(building, Building::Eager { .. });
        program.require_regular(if is_eager { "dfa" } else { "lazy" }, Features::NONE)?;
        Dfa::build(program, building)
    }

    /// As `new`, but a lazy one takes lookaround too. It may then decline a search that is slow.
    pub fn with_lookaround(program: &Arc<Program>, building: Building) -> Result<Dfa> {
        program.require_regular("lazy", Features::LOOKAROUND)?;
        let to_the_end =
            program.to_the_end().and_then(|whole| Dfa::build(&Arc::new(whole), building).ok());
        Ok(Dfa { to_the_end: to_the_end.map(Box::new), ..Dfa::build(program, building)? })
    }

    fn build(program: &Arc<Program>, building: Building) -> Result<Dfa> {
        let is_eager = matches!(building, Building::Eager { .. });
        let tracks_starts = matches!(building, Building::Lazy { tracks_starts: true, .. });
        let rule =
            if tracks_starts { MatchRule::PreferredWithStarts } else { MatchRule::Preferred };
        let preferred = table(program, building, Direction::Forward, rule)?;
        let reaches_the_end =
            deep::run(program.hir.nesting, || start::reaches_the_end(&program.hir.root));
        let mut dfa = Dfa {
            program: program.clone(),
            building,
            preferred,
            ends: None,
            starts: None,
            successive: None,
            reaches_the_end,
            to_the_end: None,
            has_lookaround: program.hir.root.has(Features::LOOKAROUND),
        };
        if is_eager {
            dfa.every(Direction::Backward)?;
        }
        Ok(dfa)
    }

    pub fn set_prefilter(&mut self, prefilter: Option<Prefilter>) {
        let needs_way_back = prefilter.as_ref().is_some_and(|prefilter| !prefilter.finds_starts());
        self.preferred.way_back = needs_way_back.then(|| Box::new(WayBack::new(&self.program)));
        self.preferred.resting = None;
        self.preferred.set_prefilter(prefilter.map(Box::new));
    }

    /// Finds some of the first matches of an unanchored search, perhaps none, and says how many.
    /// The last ones were about `gap` bytes apart.
    pub fn find_many(
        &mut self,
        search: &Search,
        gap: usize,
        spans: &mut [Span; SPANS_PER_BATCH],
    ) -> Result<usize> {
        let Dfa { program, building, successive, preferred, .. } = self;
        let is_lazy = matches!(building, Building::Lazy { .. });
        if program.hir.root.min == 0 || program.kind != MatchKind::LeftmostFirst || !is_lazy {
            return Ok(0);
        }
        if gap > DENSE_GAP
            && let Some(count) = preferred.try_many_starts(search, spans)
        {
            return count;
        } else if gap > DENSE_GAP_WITHOUT_STARTS {
            return Ok(0);
        }
        let table = match successive {
            Some(table) => table,
            None => successive.insert(Box::new(table(
                program,
                *building,
                Direction::Forward,
                MatchRule::Successive,
            )?)),
        };
        table.scan_successive(search, spans)
    }

    /// What lookarounds have read of another haystack is not held against this one.
    fn forget_reads(&mut self) {
        let others = [&mut self.ends, &mut self.starts, &mut self.successive];
        let others = others.into_iter().flatten().map(|table| &mut **table);
        others.chain([&mut self.preferred]).for_each(|table| table.lookarounds.reads = 0);
    }

    /// Turns off skipping in loops, and searching from the end.
    pub fn without_shortcuts(mut self) -> Dfa {
        self.preferred.loops.turn_off();
        (self.reaches_the_end, self.to_the_end) = (false, None);
        self
    }

    /// The leftmost match of a pattern whose matches all reach the end.
    fn find_from_end(&mut self, search: &Search, earliest: bool) -> Result<Option<Span>> {
        // `$` may also hold before a final line feed, which gives a second possible end.
        let has_two_ends =
            self.preferred.alphabet.final_lf().is_some() && search.haystack.last() == Some(&b'\n');
        let first_end = search.haystack.len() - usize::from(has_two_ends);
        let mut best: Option<Span> = None;
        for end in first_end.max(search.start)..search.end + 1 {
            let start = self.every(Direction::Backward)?.scan_backward(search, end)?;
            if let Some(start) = start
                && best.is_none_or(|best| (start, end) < best)
            {
                best = Some((start, end));
            }
        }
        match best {
            // Of two possible ends, only a forward scan knows the preferred one.
            Some((start, _)) if has_two_ends && !earliest => {
                self.find(&Search { start, anchor: Anchor::Start, ..*search }, false)
            }
            best => Ok(best),
        }
    }

    /// The table that finds every end (forwards) or every start (backwards), built on first use.
    fn every(&mut self, direction: Direction) -> Result<&mut Table> {
        let cell = if direction == Direction::Forward { &mut self.ends } else { &mut self.starts };
        Ok(match cell {
            Some(table) => table,
            None => cell.insert(Box::new(table(
                &self.program,
                self.building,
                direction,
                MatchRule::Every,
            )?)),
        })
    }

    /// The span of the leftmost match. With `earliest`, just some span if there is a match.
    #[inline]
    pub fn find(&mut self, search: &Search, earliest: bool) -> Result<Option<Span>> {
        if self.has_lookaround && !search.resumes {
            self.forget_reads();
        }
        if search.anchor == Anchor::Both {
            let last = self.every(Direction::Forward)?.scan_forward(search, false)?;
            let spans_the_range = last.is_some_and(|last| last.end == search.end);
            return Ok(spans_the_range.then_some((search.start, search.end)));
        }
        if self.reaches_the_end && search.anchor == Anchor::None && !search.must_advance {
            return self.find_from_end(search, earliest);
        }
        // In an iteration, each search from the end would read the same text again.
        if let Some(to_the_end) =
            self.to_the_end.as_mut().filter(|_| search.is_usual() && !search.resumes)
        {
            let Some((start, _)) = to_the_end.find(search, true)? else { return Ok(None) };
            return self
                .find_by_scans(&Search { start, anchor: Anchor::Start, ..*search }, earliest);
        }
        let is_plain = !search.must_advance && self.program.kind == MatchKind::LeftmostFirst;
        if search.anchor != Anchor::None || !is_plain {
            return self.find_by_scans(search, earliest);
        }
        match self.preferred.try_starts(search, earliest) {
            Halt::Stopped(span) => span.map(Some),
            Halt::NoMoreMatches => Ok(None),
            Halt::Unsure(start) => self.find_by_scans(&Search { start, ..*search }, earliest),
        }
    }

    /// As `find`, for a search that runs to the end of the haystack and may end within a few bytes.
    /// It is an `earliest` one unless the `SPAN` is wanted.
    #[inline(always)]
    pub fn find_briefly<const SPAN: bool>(&mut self, search: &Search) -> Result<Option<Span>> {
        let earliest = !SPAN;
        let is_forward =
            !self.reaches_the_end && self.to_the_end.is_none() || search.anchor == Anchor::Start;
        if !is_forward || self.program.kind != MatchKind::LeftmostFirst {
            return self.find_slowly(search, earliest);
        } else if self.has_lookaround && !search.resumes {
            self.forget_reads();
        }
        if search.anchor == Anchor::Start {
            let (end, _) = self.preferred.attempt(
                search.haystack,
                (search.start, search.end),
                Opening::Here,
                earliest,
            )?;
            return Ok(end.map(|end| (search.start, end)));
        }
        let from = match self.preferred.try_starts(search, earliest) {
            Halt::Stopped(span) => return span.map(Some),
            Halt::NoMoreMatches => return Ok(None),
            Halt::Unsure(start) => start,
        };
        let search = Search { start: from, ..*search };
        match self.preferred.glance::<SPAN>(&search)? {
            None => Ok(None),
            Some(Found { end, .. }) if earliest => Ok(Some((from, end))),
            Some(Found { start: Some(start), end }) => Ok(Some((start, end))),
            Some(Found { end, .. }) => Ok(Some((self.start_of(&search, end)?, end))),
        }
    }

    #[inline(never)]
    fn find_slowly(&mut self, search: &Search, earliest: bool) -> Result<Option<Span>> {
        self.find(search, earliest)
    }

    /// The start of the match that a forward scan found to end at `end`.
    #[inline(never)]
    fn start_of(&mut self, search: &Search, end: usize) -> Result<usize> {
        let start = self.every(Direction::Backward)?.scan_backward(search, end)?;
        debug_assert!(start.is_some(), "a match that was found forwards is found backwards");
        Ok(start.unwrap_or(end))
    }

    #[inline(never)]
    fn find_by_scans(&mut self, search: &Search, earliest: bool) -> Result<Option<Span>> {
        let Some(last) = self.preferred.scan_forward(search, earliest)? else { return Ok(None) };
        let start = match last.start {
            _ if earliest => return Ok(Some((search.start, last.end))),
            Some(start) => start,
            None => self.start_of(search, last.end)?,
        };
        if self.program.kind != MatchKind::LeftmostLongest {
            return Ok(Some((start, last.end)));
        }
        let from_start = Search { start, anchor: Anchor::Start, must_advance: false, ..*search };
        let longest = self.every(Direction::Forward)?.scan_forward(&from_start, false)?;
        debug_assert!(
            longest.is_some_and(|longest| longest.end >= last.end),
            "the longest match is no shorter than the preferred one"
        );
        Ok(longest.map(|longest| (start, longest.end)))
    }
}

pub fn refuse_groups(slots: &[Slot]) -> Result<()> {
    if slots.len() > 2 { Err(Error::unsupported("groups in a DFA")) } else { Ok(()) }
}

impl Matcher for Dfa {
    fn search(&mut self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        refuse_groups(slots)?;
        let Some((start, end)) = self.find(search, slots.is_empty())? else { return Ok(false) };
        report_span(slots, start, end);
        Ok(true)
    }
}
