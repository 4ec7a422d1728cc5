//! The first few bytes of an unanchored scan, with none of the books that a long scan keeps.
//!
//! Most scans of a short text end within them. Any other is handed to the usual scan as it stands.

use super::scan::{Found, Progress};
use super::subset::{MATCHED, Opening};
use super::table::lookaround::ASKS;
use super::table::{FINAL, SPECIAL, Table};
use crate::automata::search::{Search, UNSET};
use crate::error::Result;
use crate::unicode::text::{Direction, Encoding};

const MOST_BYTES: usize = 128;

impl Table {
    /// The search runs to the end of the haystack. Unless its `SPAN` is wanted, this stops at the
    /// first match.
    #[inline(always)]
    pub(super) fn glance<const SPAN: bool>(&mut self, search: &Search) -> Result<Option<Found>> {
        let haystack = search.haystack;
        let mut hit = None;
        let Some(from) = self.skip(search, search.start, &mut hit) else { return Ok(None) };
        let state = self.start(Opening::Anywhere, self.alphabet.context_before(haystack, from))?;
        let mut progress = Progress::new(state, from);
        progress.began = from;
        let limit = from + MOST_BYTES.min(self.loops.until_look);
        let plain = self.plain(haystack, haystack.len().min(limit)).len();
        let stop = if SPAN { SPECIAL } else { SPECIAL | MATCHED };
        let mut has_ended = true;
        while progress.state < FINAL {
            let (mut next, mut after) = match self.alphabet.encoding {
                Encoding::Bytes => {
                    self.take_known_transitions::<false, SPAN>(haystack, plain, &mut progress, stop)
                }
                Encoding::Utf8 => {
                    self.take_known_transitions::<true, SPAN>(haystack, plain, &mut progress, stop)
                }
            };
            self.note_exactness(&mut progress);
            if (SPECIAL..FINAL).contains(&next) || progress.at >= limit {
                has_ended = false;
                break;
            } else if next >= ASKS {
                let class;
                (class, after) = self.alphabet.step(Direction::Forward, haystack, progress.at);
                next = self.next(progress.state, class.into(), haystack, progress.at)?;
            }
            let entered = if next < FINAL { next & !SPECIAL } else { next };
            let is_last = progress.at == haystack.len() || !SPAN && next & MATCHED != 0;
            if next >= FINAL || is_last {
                if next & MATCHED != 0 {
                    progress.enter::<SPAN>(entered, after);
                    self.note_exactness(&mut progress);
                }
                break;
            }
            progress.enter::<SPAN>(entered, after);
        }
        let read = progress.at - from;
        self.scanned += read + 1;
        self.loops.until_look = self.loops.until_look.saturating_sub(read);
        self.count_rest(read);
        if !has_ended {
            return self.scan_on(search, progress, hit, !SPAN);
        }
        let start = progress.is_exact.then_some(progress.began);
        Ok((progress.end != UNSET).then_some(Found { start, end: progress.end }))
    }
}
