//! Merges the states that no text can tell apart, by Hopcroft's algorithm.
//!
//! A block is split by which of its states lead into another block. Only the smaller half has to
//! split others again, which gives `classes * states * log(states)` steps.

use super::automaton::Automaton;

/// Ends a list of cells, and stands for a block that has no number yet.
const NONE: u32 = u32::MAX;

/// The states, ordered so that each block is one stretch, with its marked states first.
struct Partition {
    states: Vec<u32>,
    place: Vec<usize>,
    block_of: Vec<u32>,
    blocks: Vec<Block>,
    touched: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Block {
    start: usize,
    marked_end: usize,
    end: usize,
}

impl Partition {
    /// All `count` states in one block.
    fn new(count: usize) -> Partition {
        Partition {
            states: (0..count as u32).collect(),
            place: (0..count).collect(),
            block_of: vec![0; count],
            blocks: vec![Block { start: 0, marked_end: 0, end: count }],
            touched: Vec::new(),
        }
    }

    /// Whether each state is in just one block, with none marked, and the indexes agree.
    fn is_well_formed(&self) -> bool {
        let is_indexed = |(number, block): (u32, &Block)| {
            let holds = |place: usize| {
                let state = self.states[place] as usize;
                self.place[state] == place && self.block_of[state] == number
            };
            block.marked_end == block.start && (block.start..block.end).all(holds)
        };
        let covered: usize = self.blocks.iter().map(|block| block.end - block.start).sum();
        covered == self.states.len() && (0..).zip(&self.blocks).all(is_indexed)
    }

    /// Whether the states of a block agree on matching, and on the block that each class leads to.
    fn is_stable(&self, automaton: &Automaton) -> bool {
        let targets =
            |state: u32| automaton.row(state).iter().map(|&next| self.block_of[next as usize]);
        (0..).zip(&self.block_of).all(|(state, &block)| {
            let first = self.states[self.blocks[block as usize].start];
            automaton.matched[state as usize] == automaton.matched[first as usize]
                && targets(state).eq(targets(first))
        })
    }

    fn mark(&mut self, state: u32) {
        let number = self.block_of[state as usize];
        let block = &mut self.blocks[number as usize];
        if block.marked_end == block.start {
            self.touched.push(number);
        }
        let (from, to) = (self.place[state as usize], block.marked_end);
        debug_assert!((to..block.end).contains(&from), "a state is marked once, within its block");
        block.marked_end += 1;
        self.states.swap(from, to);
        self.place[self.states[from] as usize] = from;
        self.place[state as usize] = to;
    }

    /// Parts the marked states from the others. The smaller part becomes a new block.
    fn split(&mut self) {
        while let Some(number) = self.touched.pop() {
            let Block { start, marked_end, end } = self.blocks[number as usize];
            let (marked, unmarked) = (start..marked_end, marked_end..end);
            let (small, large) =
                if marked.len() < unmarked.len() { (marked, unmarked) } else { (unmarked, marked) };
            self.blocks[number as usize] =
                Block { start: large.start, marked_end: large.start, end: large.end };
            if !small.is_empty() {
                for &state in &self.states[small.clone()] {
                    self.block_of[state as usize] = self.blocks.len() as u32;
                }
                self.blocks.push(Block {
                    start: small.start,
                    marked_end: small.start,
                    end: small.end,
                });
            }
        }
    }
}

/// The transitions backwards: for each target and class, a linked list of the table's cells.
struct Predecessors {
    columns: usize,
    /// By target, then by class.
    first_cell: Vec<u32>,
    next_cell: Vec<u32>,
}

impl Predecessors {
    fn of(automaton: &Automaton) -> Predecessors {
        let columns = automaton.alphabet.class_count();
        let cells = automaton.state_count() * columns;
        let mut first_cell = vec![NONE; cells];
        let mut next_cell = vec![0; cells];
        for (cell, &target) in automaton.next.iter().enumerate() {
            let list = target as usize * columns + cell % columns;
            next_cell[cell] = first_cell[list];
            first_cell[list] = cell as u32;
        }
        Predecessors { columns, first_cell, next_cell }
    }

    /// Visits each state that the class `column` takes to `target`.
    #[inline(always)]
    fn for_each(&self, target: u32, column: usize, mut visit: impl FnMut(u32)) {
        let mut cell = self.first_cell[target as usize * self.columns + column];
        while cell != NONE {
            visit(cell / self.columns as u32);
            cell = self.next_cell[cell as usize];
        }
    }
}

/// The smallest automaton that matches at the same places from each start.
pub fn hopcroft(automaton: &Automaton) -> Automaton {
    let count = automaton.state_count();
    let columns = automaton.alphabet.class_count();
    let predecessors = Predecessors::of(automaton);
    let mut partition = Partition::new(count);
    for state in 0..count as u32 {
        if automaton.matched[state as usize] {
            partition.mark(state);
        }
    }
    partition.split();
    // Every new block is a smaller half, so the blocks in order are the work list.
    let mut splitter = 1;
    while let Some(&Block { start, end, .. }) = partition.blocks.get(splitter) {
        let targets = partition.states[start..end].to_vec();
        for column in 0..columns {
            for &target in &targets {
                predecessors.for_each(target, column, |source| partition.mark(source));
            }
            partition.split();
        }
        splitter += 1;
    }
    debug_assert!(partition.is_well_formed(), "the blocks partition the states");
    debug_assert!(partition.is_stable(automaton), "no class tells two states of a block apart");
    let minimal = quotient(automaton, &partition.block_of);
    debug_assert!(minimal.is_well_formed(), "each block has a full row of blocks");
    minimal
}

/// One state for each block, numbered in the order of their first members.
fn quotient(automaton: &Automaton, block_of: &[u32]) -> Automaton {
    let mut numbers = vec![NONE; block_of.len()];
    let mut members = Vec::new();
    for (state, &block) in (0..).zip(block_of) {
        if numbers[block as usize] == NONE {
            numbers[block as usize] = members.len() as u32;
            members.push(state);
        }
    }
    let renumber = |&state: &u32| numbers[block_of[state as usize] as usize];
    Automaton {
        alphabet: automaton.alphabet.clone(),
        next: members.iter().flat_map(|&state| automaton.row(state)).map(renumber).collect(),
        matched: members.iter().map(|&state| automaton.matched[state as usize]).collect(),
        starts: automaton.starts.iter().map(renumber).collect(),
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;
    use std::sync::Arc;

    use proptest::prelude::*;

    use super::*;
    use crate::automata::alphabet::Alphabet;
    use crate::hir::{Kind, Node};
    use crate::unicode::text::Encoding;

    /// Refines every block by every class, until a round changes nothing.
    fn moore(automaton: &Automaton) -> Automaton {
        let mut block_of: Vec<u32> =
            automaton.matched.iter().map(|&matched| matched.into()).collect();
        loop {
            let mut blocks = HashMap::new();
            let refine = |state: u32| {
                let signature: Vec<u32> = automaton
                    .row(state)
                    .iter()
                    .chain([&state])
                    .map(|&s| block_of[s as usize])
                    .collect();
                let fresh = blocks.len() as u32;
                *blocks.entry(signature).or_insert(fresh)
            };
            let refined: Vec<u32> = (0..automaton.state_count() as u32).map(refine).collect();
            if refined == block_of {
                return quotient(automaton, &block_of);
            }
            block_of = refined;
        }
    }

    /// An automaton in which the first class leads each state to its `next`, and the others to 0.
    fn automaton(next: &[u32], matching: &[u32], starts: &[u32]) -> Automaton {
        let alphabet = Alphabet::new([&Node::new(Kind::Char('a'))], Encoding::Bytes).unwrap();
        let columns = alphabet.class_count();
        let mut cells = vec![0; next.len() * columns];
        for (state, &target) in next.iter().enumerate() {
            cells[state * columns] = target;
        }
        Automaton {
            alphabet: Arc::new(alphabet),
            next: cells,
            matched: (0..next.len() as u32).map(|state| matching.contains(&state)).collect(),
            starts: starts.to_vec(),
        }
    }

    #[track_caller]
    fn assert_minimizes_to(given: &Automaton, expected: &Automaton) {
        let minimal = hopcroft(given);
        assert_eq!(minimal.next, expected.next);
        assert_eq!(minimal.matched, expected.matched);
        assert_eq!(minimal.starts, expected.starts);
    }

    #[test]
    fn two_copies_of_a_path_become_one() {
        let copies = automaton(&[0, 2, 0, 4, 0], &[2, 4], &[1, 3]);
        assert_minimizes_to(&copies, &automaton(&[0, 2, 0], &[2], &[1, 1]));
    }

    #[test]
    fn a_cycle_shrinks_to_its_period() {
        let cycle = automaton(&[0, 2, 3, 4, 5, 6, 1], &[3, 6], &[1, 5]);
        assert_minimizes_to(&cycle, &automaton(&[0, 2, 3, 1], &[3], &[1, 2]));
    }

    #[test]
    fn states_that_never_match_join_the_dead_state() {
        let with_trap = automaton(&[0, 2, 1, 1], &[3], &[1, 3]);
        assert_minimizes_to(&with_trap, &automaton(&[0, 0], &[1], &[0, 1]));
    }

    #[test]
    fn states_that_only_a_long_text_tells_apart_stay_apart() {
        let chain = automaton(&[0, 2, 3, 4, 5, 0], &[5], &[1]);
        assert_minimizes_to(&chain, &chain);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::with_cases(2_000)
        })]

        #[test]
        fn hopcroft_gives_what_moore_gives(
            rows in prop::collection::vec((prop::bool::weighted(0.3), 0..60u32, 0..60u32), 1..30),
        ) {
            let alphabet = Arc::new(Alphabet::new([&Node::new(Kind::Char('a'))], Encoding::Bytes).unwrap());
            let count = rows.len() as u32;
            let automaton = Automaton {
                next: rows.iter().flat_map(|row| [row.1 % count, row.2 % count / 4, 0, 0]).collect(),
                matched: rows.iter().map(|row| row.0).collect(),
                starts: (0..count).collect(),
                alphabet,
            };
            let (fast, plain) = (hopcroft(&automaton), moore(&automaton));
            prop_assert_eq!((fast.next, fast.matched, fast.starts), (plain.next, plain.matched, plain.starts));
        }
    }
}
