//! Builds the rules that check for an empty iteration, like Perl's, into a graph.
//!
//! Each state that consumes nothing gets a copy for each number of enclosing loops whose current
//! iteration is still empty. In those copies the loop's end leads out of the loop, or nowhere.
//! No cycle is
//! left that consumes nothing.

use rustc_hash::FxHashMap;

use super::{Graph, State, StateId};
use crate::error::{Error, Result};

/// Stands in a graph, in place of a state, at each end of a loop's body.
#[derive(Clone, Copy)]
pub enum Marker {
    Enter { next: StateId },
    Leave { if_consumed: StateId, if_empty: StateId },
}

struct Unfolding<'g> {
    graph: &'g Graph,
    markers: &'g FxHashMap<StateId, Marker>,
    /// The state that each copy is of, and its number of empty loops.
    originals: Vec<(StateId, u32)>,
    copies: FxHashMap<(StateId, u32), StateId>,
}

impl Unfolding<'_> {
    fn copy(&mut self, mut id: StateId, mut empty_loops: u32) -> StateId {
        while let Some(&marker) = self.markers.get(&id) {
            (id, empty_loops) = match marker {
                Marker::Enter { next } => (next, empty_loops + 1),
                Marker::Leave { if_consumed, .. } if empty_loops == 0 => (if_consumed, 0),
                Marker::Leave { if_empty, .. } => (if_empty, empty_loops - 1),
            };
        }
        if self.graph.states[id as usize].empty_edges()[0].is_none() {
            empty_loops = 0;
        }
        *self.copies.entry((id, empty_loops)).or_insert_with(|| {
            self.originals.push((id, empty_loops));
            self.originals.len() as StateId - 1
        })
    }
}

pub fn unfold(
    graph: &Graph,
    markers: &FxHashMap<StateId, Marker>,
    size_limit: usize,
) -> Result<Graph> {
    let mut unfolding =
        Unfolding { graph, markers, originals: Vec::new(), copies: FxHashMap::default() };
    let start = unfolding.copy(graph.start, 0);
    let mut states = Vec::with_capacity(graph.states.len());
    while let Some(&(id, empty_loops)) = unfolding.originals.get(states.len()) {
        if states.len() > size_limit.saturating_mul(4) {
            return Err(Error::limit("compiled_size", size_limit));
        }
        let mut state = graph.states[id as usize].clone();
        match &mut state {
            State::Unit { next, .. } | State::Set { next, .. } => *next = unfolding.copy(*next, 0),
            State::Split { first, second } => {
                (*first, *second) =
                    (unfolding.copy(*first, empty_loops), unfolding.copy(*second, empty_loops));
            }
            State::Backref { next, if_empty, .. } => {
                (*next, *if_empty) =
                    (unfolding.copy(*next, 0), unfolding.copy(*if_empty, empty_loops));
            }
            State::Look { next, .. }
            | State::SearchStart { next }
            | State::Save { next, .. }
            | State::Clear { next, .. }
            | State::Close { next, .. }
            | State::Around { next, .. } => *next = unfolding.copy(*next, empty_loops),
            State::Match => {}
        }
        states.push(state);
    }
    Ok(Graph { states, start, direction: graph.direction })
}
