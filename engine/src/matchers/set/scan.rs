//! Runs a set over the haystack in one direction, and reports each position where members match.
//!
//! A scan can be stopped at a report and resumed. It runs on a DFA or on the NFA, and can pass from
//! the first to the second on the way, since a DFA's state is a list of the NFA's threads.

use std::ops::ControlFlow;

use super::subset::{self, Subsets};
use super::table::{FINAL, IDLE, MATCHED, ROW, Table};
use super::threads::{Opening, Rule, Stepper};
use crate::automata::nfa::StateId;
use crate::automata::union::{Member, Union};
use crate::error::Result;
use crate::hir::Look;
use crate::prefilter::Prefilter;
use crate::unicode::text::{self, Direction, Encoding};

/// What a scan runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Machine {
    Nfa,
    /// A lazy DFA, which leaves the rest of a scan to the NFA when its cache thrashes.
    HandingOver,
    /// A lazy DFA that goes on however often it evicts.
    Evicting,
    Eager,
}

/// Where a scan stands.
#[derive(Clone, Copy)]
enum Place {
    Dfa(u32),
    /// At the scanner's threads. `starting` says whether every member starts here.
    Nfa {
        starting: bool,
        seeking: bool,
        advancing: bool,
    },
    Done,
}

pub struct Scanner {
    machine: Machine,
    encoding: Encoding,
    direction: Direction,
    table: Option<Table>,
    prefilter: Option<Prefilter>,
    /// The prefilter's last hit in this scan. It is not asked again until the scan has passed that.
    hit: Option<usize>,
    stepper: Stepper,
    threads: Vec<StateId>,
    place: Place,
    at: usize,
    limit: usize,
}

impl Scanner {
    pub fn new(union: &Union, machine: Machine, direction: Direction, rule: Rule) -> Result<Self> {
        let nfa = union.nfa(direction)?;
        let subsets = || {
            union.alphabet().map(|alphabet| Subsets::new(Stepper::new(nfa.clone(), rule), alphabet))
        };
        let table = match machine {
            Machine::Nfa => None,
            Machine::Eager => Some(Table::complete(subsets()?, union.limits.dfa_states)?),
            _ => Some(Table::lazy(subsets()?, union.limits.cache_size)),
        };
        Ok(Scanner {
            machine,
            encoding: union.encoding,
            direction,
            table,
            prefilter: None,
            hit: None,
            stepper: Stepper::new(nfa, rule),
            threads: Vec::new(),
            place: Place::Done,
            at: 0,
            limit: 0,
        })
    }

    /// Lets a forward scan on a lazy DFA skip ahead whenever no match is under way.
    pub fn set_prefilter(&mut self, prefilter: Option<Prefilter>) {
        debug_assert!(self.direction == Direction::Forward && self.machine != Machine::Eager);
        if let Some(table) = &mut self.table {
            table.mark_idle(prefilter.is_some());
            (self.prefilter, self.place) = (prefilter, Place::Done);
        }
    }

    /// Begins anew where the next match can start, or ends the scan if none can.
    fn skip(&mut self, haystack: &[u8]) {
        let Some(prefilter) = &mut self.prefilter else { return };
        let candidate = prefilter.find(haystack, self.at, self.limit);
        if !prefilter.is_paying() {
            self.set_prefilter(None);
        }
        self.place = Place::Done;
        if let Some(candidate) = candidate {
            let opening = Opening::All { seeking: true, advancing: false };
            self.begin(haystack, opening, candidate.start, self.limit);
            debug_assert!(
                candidate.hit >= candidate.start,
                "the scan moves on before it asks again"
            );
            self.hit = Some(candidate.hit);
        }
    }

    /// Sets up a scan from `at` to `limit`, which both lie between units.
    #[inline]
    pub fn begin(&mut self, haystack: &[u8], opening: Opening, at: usize, limit: usize) {
        (self.at, self.limit, self.hit) = (at, limit, None);
        self.threads.clear();
        self.place = match (&mut self.table, opening) {
            (Some(table), _) => {
                let against = match self.direction {
                    Direction::Forward => Direction::Backward,
                    Direction::Backward => Direction::Forward,
                };
                let behind = table.subsets.alphabet.step(against, haystack, at).0;
                Place::Dfa(table.start(opening, behind))
            }
            (None, Opening::All { seeking, advancing }) => {
                Place::Nfa { starting: true, seeking, advancing }
            }
            (None, Opening::Only(member)) => {
                self.threads.push(self.stepper.nfa.start_of(member));
                Place::Nfa { starting: false, seeking: false, advancing: false }
            }
        };
    }

    /// Goes on until `report` breaks, or the scan ends. Members are reported in order.
    #[inline]
    pub fn resume(
        &mut self,
        haystack: &[u8],
        mut report: impl FnMut(usize, &[Member]) -> ControlFlow<()>,
    ) {
        if self.run_dfa(haystack, &mut report).is_continue() {
            let _ = self.run_nfa(haystack, &mut report);
        }
    }

    #[inline]
    fn run_dfa(
        &mut self,
        haystack: &[u8],
        report: &mut impl FnMut(usize, &[Member]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        // A line feed that ends the haystack may have a class of its own.
        let plain = &haystack[..self.limit.min(haystack.len().saturating_sub(1))];
        while let (Place::Dfa(mut state), Some(table)) = (self.place, &mut self.table) {
            if state & IDLE != 0 && self.hit < Some(self.at) {
                self.skip(haystack);
                continue;
            }
            if self.direction == Direction::Forward {
                let (from, at) = (self.at, &mut self.at);
                let flow = match self.encoding {
                    Encoding::Bytes => take_known::<false>(table, plain, &mut state, at, report),
                    Encoding::Utf8 => take_known::<true>(table, plain, &mut state, at, report),
                };
                table.scanned += self.at - from;
                self.place = Place::Dfa(state);
                flow?;
            }
            let at = self.at;
            let (class, beyond) = table.subsets.alphabet.step(self.direction, haystack, at);
            state = table.next(state, class);
            table.scanned += 1;
            self.at = beyond;
            self.place = if at == self.limit || state & FINAL != 0 {
                Place::Done
            } else if table.is_thrashing && self.machine == Machine::HandingOver {
                table.forgive();
                self.threads = table.subsets.threads(table.key(state));
                let seeking = subset::is_seeking(table.key(state));
                Place::Nfa { starting: seeking, seeking, advancing: false }
            } else {
                Place::Dfa(state)
            };
            if state & MATCHED != 0 {
                report(at, table.matched(state))?;
            }
        }
        ControlFlow::Continue(())
    }

    fn run_nfa(
        &mut self,
        haystack: &[u8],
        report: &mut impl FnMut(usize, &[Member]) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        while let Place::Nfa { starting, seeking, advancing } = self.place {
            let at = self.at;
            let (unit, beyond) = self.encoding.step(self.direction, haystack, at);
            let holds = |look: &Look| look.holds(haystack, at);
            self.stepper.step([&self.threads, &[]], starting, !advancing, unit, holds);
            std::mem::swap(&mut self.threads, &mut self.stepper.threads);
            let seeking = seeking && !self.stepper.has_cut();
            self.at = beyond;
            self.place = match at == self.limit || !seeking && self.threads.is_empty() {
                true => Place::Done,
                false => Place::Nfa { starting: seeking, seeking, advancing: false },
            };
            if !self.stepper.matched.is_empty() {
                report(at, &self.stepper.matched)?;
            }
        }
        ControlFlow::Continue(())
    }
}

/// Takes known transitions forwards, short of one that ends the scan or lets it skip.
#[inline(always)]
fn take_known<const UTF8: bool>(
    table: &Table,
    plain: &[u8],
    state: &mut u32,
    position: &mut usize,
    report: &mut impl FnMut(usize, &[Member]) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let (cells, alphabet) = (&table.cells[..], &*table.subsets.alphabet);
    let (mut row, mut at, mut flow) = (*state & ROW, *position, ControlFlow::Continue(()));
    while let Some(&byte) = plain.get(at) {
        let (class, after) = if UTF8 && byte >= 0x80 {
            match text::decode(plain, at) {
                // The cut that made `plain` may be what spoils this character.
                (text::INVALID, _) => break,
                (unit, after) => (alphabet.class_of(unit), after),
            }
        } else {
            (alphabet.low[usize::from(byte)], at + 1)
        };
        let next = cells[row as usize + usize::from(class)];
        if next <= ROW {
            (row, at) = (next, after);
            continue;
        } else if next & (FINAL | IDLE) != 0 {
            break;
        }
        flow = report(at, table.matched(next));
        (row, at) = (next & ROW, after);
        if flow.is_break() {
            break;
        }
    }
    (*state, *position) = (row, at);
    flow
}
