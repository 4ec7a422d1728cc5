//! Evaluates lookarounds for the PikeVM, in time linear in the haystack.
//!
//! What a body does from some state and position depends only on what it does one unit further
//! on. So one sweep against the body's direction gives its outcome, with the groups of its most
//! preferred path, at every position. Bodies that read groups are run from each position instead.

use super::{SearchRun, Sought};
use crate::automata::nfa::{Around, Body, Graph, State, StateId};
use crate::automata::search::{Anchor, Search, Slot, UNSET};
use crate::error::Result;
use crate::hir::Scan;
use crate::unicode::text::Direction;

type Writes = Vec<(u32, Slot)>;

/// In a sweep, a slot that a later iteration has unset, so that no earlier one may fill it.
const CLEARED: Slot = UNSET - 1;

/// For each row, whether it matches, and the values of the lookaround's slots if it does.
#[derive(Clone)]
struct Outcomes {
    matches: Vec<bool>,
    values: Vec<Slot>,
    width: usize,
}

impl Outcomes {
    fn new(rows: usize, width: usize) -> Outcomes {
        Outcomes { matches: vec![false; rows], values: vec![UNSET; rows * width], width }
    }

    fn get(&self, row: usize) -> Option<&[Slot]> {
        self.matches[row].then(|| &self.values[row * self.width..][..self.width])
    }

    fn set(&mut self, row: usize, outcome: Option<&[Slot]>) {
        self.matches[row] = outcome.is_some();
        if let Some(values @ [_, ..]) = outcome {
            self.values[row * self.width..][..self.width].copy_from_slice(values);
        }
    }

    fn copy(&mut self, row: usize, from: usize) {
        self.matches[row] = self.matches[from];
        if self.width > 0 && self.matches[row] {
            self.values.copy_within(from * self.width..(from + 1) * self.width, row * self.width);
        }
    }
}

/// The outcomes by position of each body that has been swept, by lookaround and body.
#[derive(Default)]
pub struct Tables(rustc_hash::FxHashMap<(u32, usize), Outcomes>);

impl Tables {
    pub fn forget(&mut self) {
        self.0.clear();
    }
}

impl SearchRun<'_> {
    /// If the lookaround holds at `at`, the slots that it sets.
    pub(super) fn around(
        &mut self,
        index: u32,
        search: &Search,
        at: usize,
        slots: &[Slot],
    ) -> Result<Option<Writes>> {
        let around = &self.nfa.arounds[index as usize];
        for (number, body) in around.bodies.iter().enumerate() {
            let writes = if body.is_pure {
                if !self.tables.0.contains_key(&(index, number)) {
                    let outcomes = self.sweep(around, body, search)?;
                    self.tables.0.insert((index, number), outcomes);
                }
                let values = self.tables.0[&(index, number)].get(at);
                values.map(|values| writes(around, values.iter().copied()))
            } else {
                let found = self.run_body(body, search, at, slots)?;
                found.map(|all| writes(around, around.slots.iter().map(|&slot| all[slot as usize])))
            };
            if writes.is_some() {
                return Ok(writes.filter(|_| !around.negated));
            }
        }
        Ok(around.negated.then(Vec::new))
    }

    /// Runs a body that reads groups from each start that it may have, and gives the first match's slots.
    fn run_body(
        &mut self,
        body: &Body,
        outer: &Search,
        at: usize,
        slots: &[Slot],
    ) -> Result<Option<Vec<Slot>>> {
        let (haystack, encoding) = (outer.haystack, self.program.encoding);
        let earlier = std::iter::successors(Some(at), |&at| {
            (at > 0).then(|| encoding.before(haystack, at).1)
        });
        let starts: Box<dyn Iterator<Item = usize>> = match body.scan {
            None => Box::new([at].into_iter()),
            Some(Scan::Furthest { min, max }) => {
                let starts: Vec<usize> =
                    earlier.take(max as usize + 1).skip(min as usize).collect();
                Box::new(starts.into_iter().rev())
            }
            Some(_) => Box::new(earlier),
        };
        let (end, anchor) =
            if body.scan.is_some() { (at, Anchor::Both) } else { (haystack.len(), Anchor::Start) };
        let mut inner_slots = slots.to_vec();
        inner_slots.resize(self.nfa.slot_count, UNSET);
        for start in starts {
            let search = Search { start, end, anchor, must_advance: false, ..*outer };
            if self.pass(&body.graph, &search, Sought::Preferred, &mut inner_slots)? {
                return Ok(Some(inner_slots));
            }
        }
        Ok(None)
    }

    /// The outcome of a body that reads no groups, at every position of the haystack.
    fn sweep(&mut self, around: &Around, body: &Body, search: &Search) -> Result<Outcomes> {
        let graph = &body.graph;
        let haystack = search.haystack;
        let encoding = self.program.encoding;
        let width = around.slots.len();
        let (mut at, against) = match graph.direction {
            Direction::Forward => (haystack.len(), Direction::Backward),
            Direction::Backward => (0, Direction::Forward),
        };
        let order = targets_first(graph);
        debug_assert!(is_targets_first(graph, &order), "edges that consume nothing form no cycle");
        debug_assert!(
            !graph
                .states
                .iter()
                .any(|state| matches!(state, State::Close { .. } | State::Backref { .. })),
            "a body that is swept reads no groups"
        );
        let mut by_position = Outcomes::new(haystack.len() + 1, width);
        let mut here = Outcomes::new(graph.states.len(), width);
        let mut further = here.clone();
        let unset = vec![UNSET; width];
        loop {
            let unit = encoding.step(graph.direction, haystack, at).0;
            for &id in &order {
                let (row, state) = (id as usize, &graph.states[id as usize]);
                let (next, writes) = match *state {
                    State::Split { first, second } => {
                        let taken = if here.matches[first as usize] { first } else { second };
                        (Some(taken), None)
                    }
                    State::Look { look, next } => {
                        (self.nfa.looks[look as usize].holds(haystack, at).then_some(next), None)
                    }
                    State::SearchStart { next } => ((at == search.origin).then_some(next), None),
                    State::Save { next, .. } | State::Clear { next, .. } => (Some(next), None),
                    State::Around { index, next } => {
                        let writes = self.around(index, search, at, &[])?;
                        (writes.as_ref().and(Some(next)), writes)
                    }
                    State::Match => {
                        here.set(row, Some(&unset));
                        continue;
                    }
                    _ => {
                        let next = state.consume(unit);
                        here.set(row, next.and_then(|next| further.get(next as usize)));
                        continue;
                    }
                };
                match next {
                    Some(next) => here.copy(row, next as usize),
                    None => here.set(row, None),
                }
                let saved = match *state {
                    State::Save { slot, .. } => Some((slot, at)),
                    State::Clear { slot, .. } => Some((slot, CLEARED)),
                    _ => None,
                };
                for &(slot, value) in saved.iter().chain(writes.as_deref().unwrap_or_default()) {
                    let Ok(column) = around.slots.binary_search(&slot) else { continue };
                    // The path's last write wins, unless the scan keeps the rightmost text.
                    let kept = &mut here.values[row * width + column];
                    if *kept == UNSET || body.scan == Some(Scan::Backward) {
                        *kept = value;
                    }
                }
            }
            by_position.set(at, here.get(graph.start as usize));
            std::mem::swap(&mut here, &mut further);
            match encoding.step(against, haystack, at).1 {
                next if next == at => return Ok(by_position),
                next => at = next,
            }
        }
    }
}

fn writes(around: &Around, values: impl Iterator<Item = Slot>) -> Writes {
    around.slots.iter().copied().zip(values).filter(|&(_, value)| value < CLEARED).collect()
}

fn is_targets_first(graph: &Graph, order: &[StateId]) -> bool {
    let mut is_done = vec![false; graph.states.len()];
    order.iter().all(|&id| {
        let mut targets = graph.states[id as usize].empty_edges().into_iter().flatten();
        is_done[id as usize] = targets.all(|target| is_done[target as usize]);
        is_done[id as usize]
    })
}

/// The states, each after those that it reaches without consuming. Such edges form no cycle here.
fn targets_first(graph: &Graph) -> Vec<StateId> {
    let mut order = Vec::with_capacity(graph.states.len());
    let mut seen = vec![false; graph.states.len()];
    let mut pending: Vec<(StateId, bool)> =
        (0..graph.states.len() as StateId).map(|id| (id, false)).collect();
    while let Some((id, is_ready)) = pending.pop() {
        if is_ready {
            order.push(id);
        } else if !std::mem::replace(&mut seen[id as usize], true) {
            pending.push((id, true));
            let targets = graph.states[id as usize].empty_edges().into_iter().flatten();
            pending.extend(targets.map(|target| (target, false)));
        }
    }
    order
}
