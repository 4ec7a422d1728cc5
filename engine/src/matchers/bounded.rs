//! Searches the NFA depth first, entering each state at each position at most once.
//!
//! A pair that failed once fails again, so one bit for each bounds the search by states times
//! positions. A range that needs more bits than the cache holds is declined.

use std::sync::Arc;

use crate::automata::nfa::{Nfa, State, StateId};
use crate::automata::program::Program;
use crate::automata::search::{Anchor, Matcher, Search, Slot, UNSET, groups_lie_within_match};
use crate::dialect::options::MatchKind;
use crate::error::{Error, Result};
use crate::hir::Features;

const WORD_BITS: usize = u64::BITS as usize;

pub struct Bounded {
    program: Arc<Program>,
    nfa: Arc<Nfa>,
    /// By position, then by state. It grows only as far as the search gets.
    visited: Vec<u64>,
    pending: Vec<PendingStep>,
    slots: Vec<Slot>,
}

enum PendingStep {
    Visit(StateId, usize),
    Restore(u32, Slot),
}

/// Sets the bit, and returns whether it was clear.
#[inline(always)]
fn first_visit(visited: &mut Vec<u64>, bit: usize) -> bool {
    let word = bit / WORD_BITS;
    let mask = 1 << (bit % WORD_BITS);
    if word >= visited.len() {
        visited.resize(word + 1, 0);
    }
    if visited[word] & mask != 0 {
        return false;
    }
    visited[word] |= mask;
    true
}

impl Bounded {
    pub fn new(program: &Arc<Program>) -> Result<Bounded> {
        program.require_regular("bounded", Features::SEARCH_START)?;
        let nfa = program.nfa_with_groups()?;
        let slots = vec![UNSET; nfa.slot_count];
        Ok(Bounded {
            program: program.clone(),
            nfa,
            visited: Vec::new(),
            pending: Vec::new(),
            slots,
        })
    }

    fn attempt(&mut self, search: &Search, start: usize, found: &mut [Slot]) -> bool {
        let Bounded { program, nfa, visited, pending, slots } = self;
        let longest = program.kind == MatchKind::LeftmostLongest && !found.is_empty();
        let mut best_end = None;
        pending.clear();
        pending.push(PendingStep::Visit(nfa.graph.start, start));
        while let Some(step) = pending.pop() {
            let (id, at) = match step {
                PendingStep::Visit(id, at) => (id, at),
                PendingStep::Restore(slot, value) => {
                    slots[slot as usize] = value;
                    continue;
                }
            };
            debug_assert!(
                (start..=search.end).contains(&at),
                "a path stays between its start and the end"
            );
            let bit = (at - search.start) * nfa.graph.states.len() + id as usize;
            if !first_visit(visited, bit) {
                continue;
            }
            match &nfa.graph.states[id as usize] {
                &State::Split { first, second } => {
                    pending.extend([PendingStep::Visit(second, at), PendingStep::Visit(first, at)]);
                }
                &State::Look { look, next }
                    if nfa.looks[look as usize].holds(search.haystack, at) =>
                {
                    pending.push(PendingStep::Visit(next, at));
                }
                &State::SearchStart { next } if at == search.origin => {
                    pending.push(PendingStep::Visit(next, at))
                }
                &State::Save { slot, next } => {
                    let old = std::mem::replace(&mut slots[slot as usize], at);
                    pending.extend([PendingStep::Restore(slot, old), PendingStep::Visit(next, at)]);
                }
                &State::Clear { slot, next } => {
                    let old = std::mem::replace(&mut slots[slot as usize], UNSET);
                    pending.extend([PendingStep::Restore(slot, old), PendingStep::Visit(next, at)]);
                }
                State::Match if search.may_end_at(at) && best_end < Some(at) => {
                    slots[0] = start;
                    slots[1] = at;
                    best_end = Some(at);
                    found.copy_from_slice(&slots[..found.len()]);
                    if !longest {
                        break;
                    }
                }
                state if at < search.end => {
                    let (unit, after) = program.encoding.after(search.haystack, at);
                    pending.extend(state.consume(unit).map(|next| PendingStep::Visit(next, after)));
                }
                _ => {}
            }
        }
        best_end.is_some()
    }
}

impl Matcher for Bounded {
    fn search(&mut self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        debug_assert!(
            search.is_well_formed(self.program.encoding),
            "the range starts and ends between units"
        );
        let bits = (search.end - search.start + 1).saturating_mul(self.nfa.graph.states.len());
        if bits / 8 > self.program.limits.cache_size {
            return Err(Error::limit("cache_size", self.program.limits.cache_size));
        }
        self.visited.clear();
        self.slots.fill(UNSET);
        let mut start = search.start;
        while !self.attempt(search, start, slots) {
            if start >= search.end || search.anchor != Anchor::None {
                debug_assert!(
                    self.slots.iter().all(|&slot| slot == UNSET),
                    "a failure restores every slot"
                );
                return Ok(false);
            }
            start = self.program.encoding.after(search.haystack, start).1;
        }
        debug_assert!(search.allows(slots), "the match is one that the search allows");
        debug_assert!(groups_lie_within_match(slots), "groups lie within the match");
        Ok(true)
    }
}
