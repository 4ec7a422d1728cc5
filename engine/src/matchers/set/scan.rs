//! Runs a set over the haystack in one direction, and reports each position where members match.
//!
//! A scan can be stopped at a report and resumed. It runs on a DFA or on the NFA. If the DFA gives
//! up, the NFA starts the scan over, and is silent up to where the DFA had come.

use std::ops::ControlFlow::{self, Continue};

use super::threads::SetThreads;
use crate::automata::alphabet::ClassId;
use crate::automata::search::Search;
use crate::automata::union::{Member, Union, UnionNfa};
use crate::error::Result;
use crate::matchers::dfa::scan::Resumption;
use crate::matchers::dfa::subset::{MatchRule, Opening, Subsets};
use crate::matchers::dfa::table::{FINAL, SPECIAL, Table, Thrashing};
use crate::prefilter::Prefilter;
use crate::unicode::text::{Direction, Encoding};

/// What each allowed state of a complete table may take on average.
const BYTES_PER_ALLOWED_STATE: usize = 8_000;

/// What a scan runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SetMachine {
    Nfa,
    /// A lazy DFA, which leaves a scan to the NFA when its cache thrashes.
    HandingOver,
    /// A lazy DFA that goes on however often it evicts.
    Evicting,
    Eager,
}

/// Whose matches a scan finds.
#[derive(Clone, Copy)]
pub enum Entrance {
    All(Opening),
    Only(Member),
}

enum ScanStage {
    Dfa(Resumption),
    /// It reports from `reported_to` on.
    Nfa {
        at: usize,
        is_seeking: bool,
        reported_to: usize,
    },
    Done,
}

pub struct Scanner {
    encoding: Encoding,
    direction: Direction,
    table: Option<Table>,
    /// The prefilter's last hit in this scan. It is not asked again until the scan has passed that.
    hit: Option<usize>,
    stepper: SetThreads,
    stage: ScanStage,
    entry: Entrance,
    from: usize,
    limit: usize,
}

#[inline]
fn first_state(
    table: &mut Table,
    union: &UnionNfa,
    entry: Entrance,
    behind: ClassId,
) -> Result<u32> {
    match entry {
        Entrance::All(opening) => table.start(opening, behind),
        Entrance::Only(member) => table.start_at(union.start_of(member), behind),
    }
}

impl Scanner {
    pub fn new(
        union: &Union,
        machine: SetMachine,
        direction: Direction,
        rule: MatchRule,
    ) -> Result<Self> {
        let (nfa, limits) = (union.nfa(direction)?, union.limits);
        let lazy = |capacity, thrashing| -> Result<Table> {
            let subsets = Subsets::of_set(nfa.clone(), union.alphabet()?, rule);
            Ok(Table::lazy(subsets, capacity, thrashing))
        };
        let complete = || -> Result<Table> {
            let capacity = limits.dfa_states.saturating_mul(BYTES_PER_ALLOWED_STATE);
            let mut table = lazy(capacity, Thrashing::GoOn)?;
            let entries: Vec<Entrance> = match direction {
                Direction::Forward => Opening::ALL.map(Entrance::All).into(),
                Direction::Backward => nfa.members().iter().copied().map(Entrance::Only).collect(),
            };
            for entry in entries {
                for behind in 0..table.alphabet.class_count() as ClassId {
                    first_state(&mut table, &nfa, entry, behind)?;
                }
            }
            table.fill(limits.dfa_states).map(|()| table)
        };
        let table = match machine {
            SetMachine::Nfa => None,
            SetMachine::HandingOver => Some(lazy(limits.cache_size, Thrashing::GiveUp)?),
            SetMachine::Evicting => Some(lazy(limits.cache_size, Thrashing::GoOn)?),
            SetMachine::Eager => Some(complete()?),
        };
        let (encoding, stepper) = (union.encoding, SetThreads::new(nfa, rule));
        let (stage, entry) = (ScanStage::Done, Entrance::All(Opening::Here));
        Ok(Scanner {
            encoding,
            direction,
            table,
            hit: None,
            stepper,
            stage,
            entry,
            from: 0,
            limit: 0,
        })
    }

    /// Lets a forward scan on a DFA skip ahead whenever no match is under way.
    pub fn set_prefilter(&mut self, prefilter: Prefilter) {
        if let Some(table) = self.table.as_mut().filter(|_| self.direction == Direction::Forward) {
            table.set_prefilter(Some(Box::new(prefilter)));
        }
    }

    /// Sets up a scan from `from` to `limit`, which both lie between units.
    #[inline]
    pub fn begin(&mut self, haystack: &[u8], entry: Entrance, from: usize, limit: usize) {
        (self.entry, self.from, self.limit, self.hit) = (entry, from, limit, None);
        let Some(table) = &mut self.table else { return self.begin_on_nfa(from) };
        let behind = table.alphabet.step(self.direction.opposite(), haystack, from).0;
        let may_skip =
            matches!(entry, Entrance::All(Opening::Anywhere)) && table.prefilter.is_some();
        let mark = if may_skip { SPECIAL } else { 0 };
        match first_state(table, &self.stepper.union, entry, behind) {
            Ok(state) => self.stage = ScanStage::Dfa(Resumption { state: state | mark, at: from }),
            Err(_thrashing) => self.begin_on_nfa(from),
        }
    }

    fn begin_on_nfa(&mut self, reported_to: usize) {
        let SetThreads { union, threads, .. } = &mut self.stepper;
        threads.clear();
        threads.push(match self.entry {
            Entrance::All(_) => union.nfa.graph.start,
            Entrance::Only(member) => union.start_of(member),
        });
        let is_seeking =
            matches!(self.entry, Entrance::All(Opening::Anywhere | Opening::AnywhereAdvancing));
        self.stage = ScanStage::Nfa { at: self.from, is_seeking, reported_to };
    }

    /// Goes on until `report` breaks, or the scan ends. Members are reported in order.
    #[inline]
    pub fn resume(
        &mut self,
        haystack: &[u8],
        mut report: impl FnMut(usize, &[Member]) -> ControlFlow<()>,
    ) {
        if self.run_dfa(haystack, &mut report).is_err()
            && let ScanStage::Dfa(Resumption { at, .. }) = self.stage
        {
            self.begin_on_nfa(at);
        }
        let _ = self.run_nfa(haystack, &mut report);
    }

    #[inline]
    fn run_dfa(
        &mut self,
        haystack: &[u8],
        report: &mut impl FnMut(usize, &[Member]) -> ControlFlow<()>,
    ) -> Result<()> {
        let (ScanStage::Dfa(place), Some(table)) = (&mut self.stage, &mut self.table) else {
            return Ok(());
        };
        while place.state < FINAL {
            if place.state >= SPECIAL {
                let search = Search { end: self.limit, ..Search::new(haystack) };
                place.state = match table.skip(&search, place.at, &mut self.hit) {
                    None => FINAL,
                    Some(at) if at == place.at => place.state - SPECIAL,
                    Some(at) => {
                        place.at = at;
                        table
                            .start(Opening::Anywhere, table.alphabet.context_before(haystack, at))?
                    }
                };
            }
            let report = |at, table: &Table, state| report(at, table.members(state));
            if table.resume(self.direction, haystack, self.limit, place, report)?.is_break() {
                break;
            }
        }
        Ok(())
    }

    fn run_nfa(
        &mut self,
        haystack: &[u8],
        report: &mut impl FnMut(usize, &[Member]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        while let ScanStage::Nfa { at, is_seeking, reported_to } = self.stage {
            let (unit, beyond) = self.encoding.step(self.direction, haystack, at);
            let must_advance = at == self.from
                && matches!(
                    self.entry,
                    Entrance::All(Opening::HereAdvancing | Opening::AnywhereAdvancing)
                );
            let stepper = &mut self.stepper;
            stepper.step(!must_advance, unit, |look| look.holds(haystack, at));
            let is_seeking = is_seeking && !stepper.has_cut();
            stepper.threads.extend(is_seeking.then_some(stepper.union.nfa.graph.start));
            let is_over = at == self.limit || stepper.threads.is_empty();
            self.stage = if is_over {
                ScanStage::Done
            } else {
                ScanStage::Nfa { at: beyond, is_seeking, reported_to }
            };
            let is_new = at.abs_diff(self.from) >= reported_to.abs_diff(self.from);
            if is_new && !stepper.matched.is_empty() {
                report(at, &stepper.matched)?;
            }
        }
        Continue(())
    }
}
