//! Runs all threads of the NFA in step, in order of preference, in one pass over the haystack.
//!
//! Of two threads in one state only the preferred one can win, so a step costs at most one visit
//! to each state. With backreferences, two threads are the same only if the groups that are
//! referred to are too; their number is then polynomial, and the step limit applies.

mod around;
mod threads;

use std::sync::Arc;

use self::around::Tables;
use self::threads::{Scratch, Thread};
use super::backref;
use crate::automata::nfa::{Graph, Nfa, State, StateId};
use crate::automata::program::Program;
use crate::automata::search::{Anchor, Matcher, Search, Slot, UNSET};
use crate::dialect::options::MatchKind;
use crate::error::{Error, Result};
use crate::hir::Features;

pub struct PikeVm {
    program: Arc<Program>,
    nfa: Arc<Nfa>,
    /// The slots that backreferences can read.
    read_slots: Vec<usize>,
    /// One for each level of lookaround that has been run.
    spare: Vec<Scratch>,
    tables: Tables,
    slots: Vec<Slot>,
}

impl PikeVm {
    pub fn new(program: &Arc<Program>) -> Result<PikeVm> {
        let takes = Features::LOOKAROUND | Features::BACKREF | Features::SEARCH_START;
        program.require_regular("pikevm", takes)?;
        let nfa = program.nfa_with_groups()?;
        Ok(PikeVm {
            program: program.clone(),
            read_slots: read_slots(&nfa, program.group_count()),
            nfa,
            spare: Vec::new(),
            tables: Tables::default(),
            slots: Vec::new(),
        })
    }
}

/// For each group that a backreference names: its start, its end, and where it was last opened.
fn read_slots(nfa: &Nfa, group_count: usize) -> Vec<usize> {
    let first_opened = 2 * group_count;
    let mut slots = Vec::new();
    for backref in &nfa.backrefs {
        for &group in &backref.groups {
            let group = group as usize;
            slots.extend([2 * group, 2 * group + 1, first_opened + group]);
        }
    }
    slots.sort_unstable();
    slots.dedup();
    slots
}

impl Matcher for PikeVm {
    fn search(&mut self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        if !search.resumes || self.program.hir.features().any(Features::SEARCH_START) {
            self.tables.forget();
        }
        let needs_all = slots.len() > 2 || self.program.hir.root.has(Features::BACKREF);
        self.slots.clear();
        self.slots.resize(if needs_all { self.nfa.slot_count } else { 2 }, UNSET);
        let mut run = SearchRun {
            program: &self.program,
            nfa: &self.nfa,
            read_slots: &self.read_slots,
            spare: &mut self.spare,
            tables: &mut self.tables,
            steps: 0,
            passed: 0,
        };
        let goal = match self.program.kind {
            _ if slots.is_empty() => Sought::Any,
            MatchKind::LeftmostLongest => Sought::Longest,
            _ => Sought::Preferred,
        };
        let found = run.pass(&self.nfa.graph, search, goal, &mut self.slots)?;
        debug_assert!(
            !found || search.allows(&self.slots),
            "the match is one that the search allows"
        );
        slots.copy_from_slice(&self.slots[..slots.len()]);
        Ok(found)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sought {
    Any,
    Preferred,
    Longest,
}

/// What one search and all of its lookarounds share.
struct SearchRun<'a> {
    program: &'a Program,
    nfa: &'a Nfa,
    read_slots: &'a [usize],
    spare: &'a mut Vec<Scratch>,
    tables: &'a mut Tables,
    steps: usize,
    /// How far the search itself has come, apart from its lookarounds.
    passed: usize,
}

impl SearchRun<'_> {
    /// Threads start with `slots`, and the winner's are left there.
    fn pass(
        &mut self,
        graph: &Graph,
        search: &Search,
        goal: Sought,
        slots: &mut [Slot],
    ) -> Result<bool> {
        debug_assert!(
            search.is_well_formed(self.program.encoding),
            "the range starts and ends between units"
        );
        let mut scratch = self.spare.pop().unwrap_or_default();
        scratch.begin(slots, graph.states.len());
        let mut at = search.start;
        let mut found = false;
        loop {
            let may_start = !found && (at == search.start || search.anchor == Anchor::None);
            if may_start {
                scratch.start_thread(at);
                self.follow(graph, graph.start, search, at, &mut scratch)?;
            } else if scratch.next.is_empty() {
                break;
            }
            scratch.advance(graph.states.len());
            let (unit, after) = self.program.encoding.after(search.haystack, at);
            for index in 0..scratch.current.len() {
                let (Thread { state, wakes_at }, thread_slots) = scratch.current.get(index);
                if found && goal == Sought::Longest && thread_slots[0] > slots[0] {
                    break;
                }
                if wakes_at > at {
                    debug_assert!(wakes_at >= after, "a thread wakes between units");
                    scratch.load(index);
                    if wakes_at == after {
                        self.follow(graph, state, search, after, &mut scratch)?;
                    } else {
                        scratch.park(Thread { state, wakes_at });
                    }
                } else if matches!(graph.states[state as usize], State::Match) {
                    if search.may_end_at(at) && !(found && slots[1] == at) {
                        slots.copy_from_slice(thread_slots);
                        slots[1] = at;
                        found = true;
                        if goal != Sought::Longest {
                            break;
                        }
                    }
                } else if let Some(next) =
                    graph.states[state as usize].consume(unit).filter(|_| at < search.end)
                {
                    scratch.load(index);
                    self.follow(graph, next, search, after, &mut scratch)?;
                }
            }
            if at >= search.end || found && goal == Sought::Any {
                break;
            }
            at = after;
            if std::ptr::eq(graph, &self.nfa.graph) {
                self.passed = at - search.start;
            }
        }
        self.spare.push(scratch);
        Ok(found)
    }

    /// Adds the threads that `from` leads to without consuming, in order of preference.
    fn follow(
        &mut self,
        graph: &Graph,
        from: StateId,
        search: &Search,
        at: usize,
        scratch: &mut Scratch,
    ) -> Result<()> {
        let mut next_state = Some(from);
        while let Some(id) = next_state.or_else(|| scratch.resume()) {
            next_state = None;
            if !scratch.is_first_visit(id, self.read_slots) {
                continue;
            }
            if !self.read_slots.is_empty() {
                self.spend(scratch.next.len())?;
            }
            next_state = match graph.states[id as usize] {
                State::Unit { .. } | State::Set { .. } | State::Match => {
                    scratch.park(Thread { state: id, wakes_at: 0 });
                    None
                }
                State::Split { first, second } => {
                    scratch.postpone(second);
                    Some(first)
                }
                State::Look { look, next } => {
                    self.nfa.looks[look as usize].holds(search.haystack, at).then_some(next)
                }
                State::SearchStart { next } => (at == search.origin).then_some(next),
                State::Save { slot, next } => {
                    scratch.write(slot, at);
                    Some(next)
                }
                State::Clear { slot, next } => {
                    scratch.write(slot, UNSET);
                    Some(next)
                }
                State::Close { group, opened, next } => {
                    scratch.write(2 * group, scratch.slots[opened as usize]);
                    scratch.write(2 * group + 1, at);
                    scratch.write(opened, UNSET);
                    Some(next)
                }
                State::Around { index, next } => {
                    let Some(writes) = self.around(index, search, at, &scratch.slots)? else {
                        continue;
                    };
                    for (slot, value) in writes {
                        scratch.write(slot, value);
                    }
                    Some(next)
                }
                State::Backref { index, next, if_empty } => {
                    let backref = &self.nfa.backrefs[index as usize];
                    let end = backref::match_end(
                        backref,
                        &scratch.slots,
                        search.haystack,
                        at,
                        search.end,
                    );
                    match end {
                        Some(end) if end > at => {
                            scratch.park(Thread { state: next, wakes_at: end });
                            None
                        }
                        Some(_) => Some(if_empty),
                        None => None,
                    }
                }
            };
        }
        Ok(())
    }

    /// Counts one step of a search with backreferences, and checks its limits.
    fn spend(&mut self, threads: usize) -> Result<()> {
        let limits = &self.program.limits;
        if threads.saturating_mul(self.nfa.slot_count) > limits.backtrack_depth {
            return Err(Error::limit("backtrack_depth", limits.backtrack_depth));
        }
        self.steps += 1;
        if self.steps > limits.steps_allowed(self.passed) {
            return Err(Error::limit("backtrack_steps", limits.backtrack_steps));
        }
        Ok(())
    }
}
