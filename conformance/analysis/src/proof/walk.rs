//! Breadth-first search over the states of an automaton that is never built as a whole.

use std::hash::Hash;

use rustc_hash::FxHashSet;

#[derive(Debug, PartialEq, Eq)]
pub enum WalkEnd {
    /// A shortest way to a goal: the index of its start, and its letters.
    Found(usize, Vec<usize>),
    /// Every state that can be reached was seen, and none is a goal.
    Exhausted,
    TooLarge,
}

/// The place in the queue of the state before, and the letter that led on from it.
type Origin = (usize, usize);

pub trait Walkable {
    type State: Clone + Eq + Hash;

    fn letter_count(&self) -> usize;

    fn step(&mut self, state: &Self::State, letter: usize) -> Option<Self::State>;

    fn is_goal(&mut self, state: &Self::State) -> bool;

    fn walk(&mut self, starts: Vec<Self::State>, most_states: usize) -> WalkEnd {
        let mut seen: FxHashSet<Self::State> = starts.iter().cloned().collect();
        let mut queue: Vec<(Self::State, Option<Origin>)> =
            starts.into_iter().map(|start| (start, None)).collect();
        let mut index = 0;
        while let Some(state) = queue.get(index).map(|entry| entry.0.clone()) {
            if self.is_goal(&state) {
                let mut letters = Vec::new();
                while let Some((before, letter)) = queue[index].1 {
                    letters.push(letter);
                    index = before;
                }
                letters.reverse();
                return WalkEnd::Found(index, letters);
            }
            for letter in 0..self.letter_count() {
                if let Some(next) = self.step(&state, letter).filter(|next| !seen.contains(next)) {
                    seen.insert(next.clone());
                    queue.push((next, Some((index, letter))));
                }
            }
            if queue.len() > most_states {
                return WalkEnd::TooLarge;
            }
            index += 1;
        }
        WalkEnd::Exhausted
    }
}
