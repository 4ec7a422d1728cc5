//! Finds many matches in one pass, for a pattern that matches every few bytes, as a tokenizer's does.
//!
//! Stopping after each match costs a mispredicted branch and a new start, which is more than the DFA
//! takes for a word. Under [`Rule::Successive`](super::subset::Rule) the next search is part of the
//! table, so one loop notes match after match, with no branch that depends on where they end.

use std::hint::select_unpredictable;

use super::subset::{BEGAN, MATCHED, Opening};
use super::table::{FINAL, SPECIAL, Table};
use crate::automata::search::{SPANS_PER_BATCH, Search, Span};
use crate::error::Result;
use crate::unicode::text::{Direction, Encoding};

/// A batch reads no further than this.
const BYTES_PER_BATCH: usize = 4096;

#[derive(Clone, Copy)]
struct BatchProgress {
    state: u32,
    at: usize,
    began: usize,
    /// The matches so far.
    count: usize,
}

impl BatchProgress {
    #[inline(always)]
    fn enter(&mut self, next: u32, after: usize, spans: &mut [Span; SPANS_PER_BATCH]) {
        // The span is written in any case, and kept only if a match ends here.
        spans[self.count % SPANS_PER_BATCH] = (self.began, self.at);
        self.count += usize::from(next & MATCHED != 0);
        self.began = select_unpredictable(next & BEGAN != 0, self.at, self.began);
        (self.state, self.at) = (next, after);
    }
}

impl Table {
    #[inline(always)]
    fn note_known_transitions<const UTF8: bool>(
        &self,
        haystack: &[u8],
        limit: usize,
        mut progress: BatchProgress,
        spans: &mut [Span; SPANS_PER_BATCH],
    ) -> BatchProgress {
        let (cells, alphabet) = (&self.cells[..], &*self.alphabet);
        while let Some(&byte) = haystack[..limit].get(progress.at) {
            let (class, after) = alphabet.class_at::<UTF8>(haystack, progress.at, byte);
            let next = cells[progress.state as usize + usize::from(class)];
            if next & SPECIAL != 0 || progress.count == SPANS_PER_BATCH {
                break;
            }
            progress.enter(next, after, spans);
        }
        progress
    }

    /// Finds some of the first matches of an unanchored search, and says how many.
    pub fn scan_successive(
        &mut self,
        search: &Search,
        spans: &mut [Span; SPANS_PER_BATCH],
    ) -> Result<usize> {
        let (haystack, at) = (search.haystack, search.start);
        // The last byte may be a line feed with a class of its own.
        let limit = search.end.min(haystack.len().saturating_sub(1)).min(at + BYTES_PER_BATCH);
        let behind = self.alphabet.context_before(haystack, at);
        let state = self.start(Opening::Anywhere, behind)?;
        let mut progress = BatchProgress { state, at, began: at, count: 0 };
        loop {
            let from = progress.at;
            progress = match self.alphabet.encoding {
                Encoding::Bytes => {
                    self.note_known_transitions::<false>(haystack, limit, progress, spans)
                }
                Encoding::Utf8 => {
                    self.note_known_transitions::<true>(haystack, limit, progress, spans)
                }
            };
            self.scanned += progress.at - from + 1;
            if progress.at >= limit || progress.count == SPANS_PER_BATCH {
                return Ok(progress.count);
            }
            let (class, after) = self.alphabet.step(Direction::Forward, haystack, progress.at);
            let next = self.next(progress.state, class.into(), haystack, progress.at)?;
            if next >= FINAL {
                return Ok(progress.count);
            }
            progress.enter(next, after, spans);
        }
    }
}
