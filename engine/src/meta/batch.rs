//! Holds the matches that an iteration has found ahead, and decides when to find more.
//!
//! A batch pays where matches are not far apart. It is tried after some that came close enough, and
//! after twice as many each time that it gave too few.

use crate::automata::search::{SPANS_PER_BATCH, Span};

/// Beside the way to matches that are further apart on average, a call for each costs little.
const WIDEST_GAP: usize = 2048;
const FEWEST_WORTH_A_BATCH: usize = 4;
/// The matches that are found one by one before the first batch, and at most before any other.
pub const USUAL_WAIT: usize = 16;
const LONGEST_WAIT: usize = 1024;

#[derive(Clone, Debug, Default)]
pub struct Batch {
    spans: Option<Box<[Span; SPANS_PER_BATCH]>>,
    next: usize,
    count: usize,
    /// The matches found one by one since the position `since`.
    singles: usize,
    since: usize,
    /// How many more than the first wait to find so.
    delay: usize,
    is_paying: bool,
    /// The bytes for each of the last matches.
    gap: usize,
}

impl Batch {
    #[inline]
    pub fn starting_at(since: usize) -> Batch {
        Batch { since, ..Batch::default() }
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.next == self.count
    }

    #[inline(always)]
    pub fn clear(&mut self) {
        self.next = self.count;
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<Span> {
        let spans = self.spans.as_ref().filter(|_| self.next < self.count)?;
        self.next += 1;
        Some(spans[(self.next - 1) % SPANS_PER_BATCH])
    }

    /// Whether to try a batch from `at` on. If not, it counts one match that is found alone.
    #[inline]
    pub fn is_due(&mut self, at: usize, first_wait: usize) -> bool {
        if !self.is_paying && self.singles > first_wait + self.delay {
            self.gap = (at - self.since) / self.singles;
            self.is_paying = self.gap <= WIDEST_GAP;
            (self.singles, self.since) = (0, at);
        }
        // After a batch that broke off comes a match that a batch cannot find.
        let is_due = self.is_paying && self.singles == 0;
        self.singles = if self.is_paying { 0 } else { self.singles + 1 };
        is_due
    }

    /// `find` is told how far apart the last matches were.
    pub fn fill(
        &mut self,
        at: usize,
        find: impl FnOnce(usize, &mut [Span; SPANS_PER_BATCH]) -> usize,
    ) {
        let spans = self.spans.get_or_insert_with(|| Box::new([(0, 0); SPANS_PER_BATCH]));
        (self.next, self.count) = (0, find(self.gap, spans));
        let end = spans[..self.count].last().map_or(at, |span| span.1);
        self.gap = (end - at) / self.count.max(1);
        self.is_paying = self.count >= FEWEST_WORTH_A_BATCH && self.gap <= WIDEST_GAP;
        self.delay = if self.is_paying { 0 } else { LONGEST_WAIT.min(2 * self.delay + 1) };
        (self.singles, self.since) = (usize::from(self.count < SPANS_PER_BATCH), end);
    }
}
