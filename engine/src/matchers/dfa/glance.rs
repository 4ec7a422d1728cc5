//! An unanchored scan of a short text, with none of the books that a long scan keeps.
//!
//! It asks the prefilter once, and then takes each transition whatever its marks. A scan that does
//! not end within a few bytes is begun again by the usual one, which loses no more than those bytes.

use super::scan::{Found, Progress};
use super::subset::{MATCHED, Opening};
use super::table::lookaround::ASKS;
use super::table::{FINAL, SPECIAL, Table};
use crate::automata::search::{Search, UNSET};
use crate::error::Result;
use crate::unicode::text::{Direction, Encoding};

const MOST_BYTES: usize = 128;

pub enum Glance {
    Ended(Option<Found>),
    /// No match starts before this position.
    GoesOn(usize),
}

impl Table {
    /// The search runs to the end of the haystack. Unless its `SPAN` is wanted, this stops at the first match.
    #[inline(always)]
    pub(super) fn glance<const SPAN: bool>(&mut self, search: &Search) -> Result<Glance> {
        let haystack = search.haystack;
        let mut hit = None;
        let Some(from) = self.skip(search, search.start, &mut hit) else {
            return Ok(Glance::Ended(None));
        };
        let state = self.start(Opening::Anywhere, self.alphabet.context_before(haystack, from))?;
        let mut progress = Progress::new(state, from);
        let plain = self.plain(haystack, haystack.len().min(from + MOST_BYTES));
        let stop = if SPAN { SPECIAL } else { SPECIAL | MATCHED };
        while progress.state < FINAL {
            let (mut next, mut after) = match self.alphabet.encoding {
                Encoding::Bytes => self.take_known_transitions::<false, SPAN>(
                    haystack,
                    plain.len(),
                    &mut progress,
                    stop,
                ),
                Encoding::Utf8 => self.take_known_transitions::<true, SPAN>(
                    haystack,
                    plain.len(),
                    &mut progress,
                    stop,
                ),
            };
            if next >= ASKS {
                if progress.at >= from + MOST_BYTES {
                    return Ok(Glance::GoesOn(from));
                }
                self.note_exactness(&mut progress);
                let class;
                (class, after) = self.alphabet.step(Direction::Forward, haystack, progress.at);
                next = self.next(progress.state, class.into(), haystack, progress.at)?;
            }
            if next >= FINAL || progress.at == haystack.len() || !SPAN && next & MATCHED != 0 {
                if next & MATCHED != 0 {
                    progress
                        .enter::<SPAN>(if next < FINAL { next & !SPECIAL } else { next }, after);
                }
                break;
            } else if next < SPECIAL {
                progress.enter::<SPAN>(next, after);
            } else if !self.enter_marked::<SPAN>(
                self.plain(haystack, haystack.len()),
                &mut progress,
                (next, after),
            ) && hit < Some(after)
            {
                return Ok(Glance::GoesOn(after));
            }
        }
        self.note_exactness(&mut progress);
        self.scanned += progress.at - from + 1;
        self.count_rest(progress.at - from);
        let start = progress.is_exact.then_some(progress.began);
        Ok(Glance::Ended((progress.end != UNSET).then_some(Found { start, end: progress.end })))
    }
}
