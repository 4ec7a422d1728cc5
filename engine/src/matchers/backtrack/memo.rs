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

/// A write to a slot, and how many memoized choices the path had passed by then.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Write {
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
    writes: Vec<Write>,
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
        self.cells.len() / 6 + self.successes.len() * 2 + self.writes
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
        let (bits, bit) = (self.cell(memo, at / 32), 1 << (at % 32));
        std::mem::replace(bits, *bits | bit) & bit == 0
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
            choice => Recall::Succeeded(choice - FAILED - 1),
        }
    }

    /// Records that a sub-match ended at `end`, by way of the choices in `path`.
    pub fn succeed(
        &mut self,
        path: impl Iterator<Item = (u32, usize)>,
        end: usize,
        mut writes: Vec<Write>,
    ) {
        let first_choice = self.choices;
        for (memo, at) in path {
            debug_assert!(
                self.peek(memo, at) == FAILED,
                "a choice succeeds once, after it was recalled"
            );
            *self.cell(memo, at) = self.choices + FAILED + 1;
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
        let success =
            &self.successes[self.successes.partition_point(|s| s.first_choice <= choice) - 1];
        let (mut rest, mut values) = (&success.writes[..], Vec::new());
        while let Some(&Write { slot, .. }) = rest.first() {
            let (own, others) = rest.split_at(rest.partition_point(|write| write.slot == slot));
            let later =
                &own[own.partition_point(|write| write.time <= choice - success.first_choice)..];
            values.extend(
                if keeps_first { later.first() } else { later.last() }.map(|w| (slot, w.value)),
            );
            rest = others;
        }
        (success.end, values)
    }
}
