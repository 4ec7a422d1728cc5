//! Remembers the outcome of each choice point at each position.
//!
//! Outside sub-matches one bit is enough: a choice that is reached again has failed. Inside a
//! lookaround or an atomic group it may have succeeded instead, and the memo then says where that
//! sub-match ended and what it captured on the way. Storage is paged, so a search pays only for
//! the positions that it reaches.

use rustc_hash::FxHashMap;

use crate::automata::search::Slot;

const PAGE: usize = 256;
const UNSEEN: u32 = 0;
const FAILED: u32 = 1;
/// A cell of this or more holds the number of a choice that succeeded, counted from here.
const FIRST_SUCCESS: u32 = FAILED + 1;
/// Outside sub-matches, a cell holds one bit for each of this many positions.
const POSITIONS_PER_CELL: usize = u32::BITS as usize;

/// The size of cells and of successes, measured in the backtracker's frames.
const CELLS_PER_FRAME: usize = 6;
const FRAMES_PER_SUCCESS: usize = 2;

/// A write to a slot, and how many memoized choices the path had passed by then.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct SlotWrite {
    pub slot: u32,
    pub time: u32,
    pub value: Slot,
}

/// A sub-match that succeeded.
struct Success {
    /// Its choices are numbered from here on, in the order of the path.
    first_choice: u32,
    end: usize,
    /// Sorted by slot, and by time within one slot.
    writes: Vec<SlotWrite>,
}

#[derive(Default)]
pub struct Memo {
    pages: FxHashMap<(u32, usize), usize>,
    cells: Vec<u32>,
    successes: Vec<Success>,
    choices: u32,
    writes: usize,
}

pub enum Recall {
    New,
    Failed,
    /// To be passed to [`Memo::replay`].
    Succeeded(u32),
}

impl Memo {
    pub fn clear(&mut self) {
        if !self.cells.is_empty() {
            // A map that once grew large would make every later search pay for clearing it.
            *self = Memo { cells: std::mem::take(&mut self.cells), ..Memo::default() };
            self.cells.clear();
        }
    }

    /// The memory in use, in the unit of the depth limit: a frame.
    pub fn entries(&self) -> usize {
        self.cells.len() / CELLS_PER_FRAME + self.successes.len() * FRAMES_PER_SUCCESS + self.writes
    }

    fn peek(&self, memo: u32, index: usize) -> u32 {
        self.pages.get(&(memo, index / PAGE)).map_or(UNSEEN, |page| self.cells[page + index % PAGE])
    }

    fn cell(&mut self, memo: u32, index: usize) -> &mut u32 {
        let page = *self.pages.entry((memo, index / PAGE)).or_insert_with(|| {
            self.cells.resize(self.cells.len() + PAGE, UNSEEN);
            self.cells.len() - PAGE
        });
        &mut self.cells[page + index % PAGE]
    }

    /// For a choice outside sub-matches. Returns whether it is new.
    pub fn visit(&mut self, memo: u32, at: usize) -> bool {
        let bits = self.cell(memo, at / POSITIONS_PER_CELL);
        let bit = 1 << (at % POSITIONS_PER_CELL);
        let is_new = *bits & bit == 0;
        *bits |= bit;
        is_new
    }

    /// For a choice inside a sub-match. It counts as failed until [`Memo::succeed`] is told of it.
    pub fn recall(&mut self, memo: u32, at: usize) -> Recall {
        let cell = self.cell(memo, at);
        match *cell {
            UNSEEN => {
                *cell = FAILED;
                Recall::New
            }
            FAILED => Recall::Failed,
            choice => Recall::Succeeded(choice - FIRST_SUCCESS),
        }
    }

    /// Records that a sub-match ended at `end`, by way of the choices in `path`.
    pub fn succeed(
        &mut self,
        path: impl Iterator<Item = (u32, usize)>,
        end: usize,
        mut writes: Vec<SlotWrite>,
    ) {
        let first_choice = self.choices;
        for (memo, at) in path {
            debug_assert!(
                self.peek(memo, at) == FAILED,
                "a choice succeeds once, after it was recalled"
            );
            *self.cell(memo, at) = self.choices + FIRST_SUCCESS;
            self.choices += 1;
        }
        if self.choices > first_choice {
            writes.sort_by_key(|write| (write.slot, write.time));
            self.writes += writes.len();
            self.successes.push(Success { first_choice, end, writes });
        }
    }

    /// Where the sub-match ends from `choice`, and the first or last value that each slot gets.
    pub fn replay(&self, choice: u32, keeps_first: bool) -> (usize, Vec<(u32, Slot)>) {
        debug_assert!(choice < self.choices, "only a recorded choice is replayed");
        let begun = self.successes.partition_point(|success| success.first_choice <= choice);
        let success = &self.successes[begun - 1];
        let time = choice - success.first_choice;
        let mut rest = &success.writes[..];
        let mut values = Vec::new();
        while let Some(&SlotWrite { slot, .. }) = rest.first() {
            let (of_slot, others) = rest.split_at(rest.partition_point(|write| write.slot == slot));
            // What was written before the choice belongs to the path that led to it.
            let later = &of_slot[of_slot.partition_point(|write| write.time <= time)..];
            let kept = if keeps_first { later.first() } else { later.last() };
            if let Some(write) = kept {
                values.push((slot, write.value));
            }
            rest = others;
        }
        (success.end, values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Recalls each choice of `path` for the first time, and then records the path's success.
    fn succeed(memo: &mut Memo, path: &[(u32, usize)], end: usize, writes: &[SlotWrite]) {
        for &(point, at) in path {
            assert!(matches!(memo.recall(point, at), Recall::New));
        }
        memo.succeed(path.iter().copied(), end, writes.to_vec());
    }

    fn choice_at(memo: &mut Memo, point: u32, at: usize) -> u32 {
        match memo.recall(point, at) {
            Recall::Succeeded(choice) => choice,
            _ => panic!("choice point {point} has not succeeded at {at}"),
        }
    }

    #[test]
    fn each_choice_point_is_new_once_at_each_position() {
        let mut memo = Memo::default();
        let next_page = PAGE * POSITIONS_PER_CELL;
        for is_new in [true, false] {
            for point in [0, 1] {
                for at in [0, 1, 31, 32, next_page - 1, next_page] {
                    assert_eq!(memo.visit(point, at), is_new, "point {point} at {at}");
                }
            }
        }
    }

    #[test]
    fn only_the_pages_reached_take_memory() {
        let mut memo = Memo::default();
        memo.visit(0, 0);
        memo.visit(0, 1_000_000_000);
        assert_eq!(memo.cells.len(), 2 * PAGE);
        assert_eq!(memo.entries(), 85);
    }

    #[test]
    fn a_choice_off_the_successful_path_stays_failed() {
        let mut memo = Memo::default();
        assert!(matches!(memo.recall(0, 4), Recall::New));
        succeed(&mut memo, &[(0, 5)], 9, &[]);
        assert!(matches!(memo.recall(0, 4), Recall::Failed));
        assert_eq!(choice_at(&mut memo, 0, 5), 0);
    }

    #[test]
    fn each_choice_replays_the_end_of_its_own_sub_match() {
        let mut memo = Memo::default();
        succeed(&mut memo, &[(0, 0), (0, 1)], 2, &[]);
        succeed(&mut memo, &[], 4, &[]);
        succeed(&mut memo, &[(0, 5), (1, 5)], 8, &[]);
        for (point, at, end) in [(0, 0, 2), (0, 1, 2), (0, 5, 8), (1, 5, 8)] {
            let choice = choice_at(&mut memo, point, at);
            assert_eq!(memo.replay(choice, false), (end, vec![]));
        }
    }

    #[test]
    fn a_replay_gives_only_what_was_written_after_the_choice() {
        let mut memo = Memo::default();
        let writes = [
            SlotWrite { slot: 3, time: 1, value: 10 },
            SlotWrite { slot: 2, time: 1, value: 11 },
            SlotWrite { slot: 2, time: 2, value: 12 },
        ];
        succeed(&mut memo, &[(0, 0), (0, 1), (0, 2)], 20, &writes);
        assert_eq!(memo.replay(0, false), (20, vec![(2, 12), (3, 10)]));
        assert_eq!(memo.replay(0, true), (20, vec![(2, 11), (3, 10)]));
        assert_eq!(memo.replay(1, true), (20, vec![(2, 12)]));
        assert_eq!(memo.replay(2, false), (20, vec![]));
    }

    #[test]
    fn clearing_forgets_failures_and_successes() {
        let mut memo = Memo::default();
        memo.visit(0, 7);
        succeed(&mut memo, &[(1, 7)], 8, &[SlotWrite { slot: 2, time: 1, value: 7 }]);
        memo.clear();
        assert_eq!(memo.entries(), 0);
        assert!(memo.visit(0, 7));
        assert!(matches!(memo.recall(1, 7), Recall::New));
    }
}
