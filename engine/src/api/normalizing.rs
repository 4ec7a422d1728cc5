//! Searches the normal form of a haystack, and gives the spans in the original.
//!
//! The matchers know nothing of this. A search normalizes its haystack once, and so does a whole
//! iteration. A span that cuts a changed segment grows to hold all of it.

use std::ops::Range;

use crate::automata::search::{Anchor, Search, Slot, UNSET};
use crate::error::Result;
use crate::unicode::normalized::Normalized;

/// An equivalent haystack in which no slot of the first `limit` matches lies inside a changed segment,
/// or `None` if this haystack is one. `next` finds the matches, in the normal text.
pub fn spell_out_cuts(
    text: &Normalized,
    limit: usize,
    slots: &mut [Slot],
    mut next: impl FnMut(&mut [Slot]) -> Result<bool>,
) -> Result<Option<Vec<u8>>> {
    let mut cuts = Vec::new();
    for _ in 0..limit {
        if text.is_unchanged() || !next(slots)? {
            break;
        }
        let is_cut = |&at: &Slot| at != UNSET && text.to_original(at).exact().is_none();
        cuts.extend(slots.iter().copied().filter(is_cut));
    }
    cuts.sort_unstable();
    Ok((!cuts.is_empty()).then(|| text.spell_out(&cuts)))
}

/// Turns the pieces between the matches in the normal text into those of the original.
pub fn restore_pieces(pieces: &mut [Range<usize>], text: &Normalized) {
    for next in 1..pieces.len() {
        let mut between = [pieces[next - 1].end, pieces[next].start];
        restore(&mut between, text, pieces[next - 1].start);
        [pieces[next - 1].end, pieces[next].start] = between;
    }
    if let Some(last) = pieces.last_mut() {
        last.end = text.to_original(last.end).after;
    }
}

/// The same search of the normal text, unless there is no way to match. A range that cuts a changed
/// segment shrinks, as one that cuts a character does.
pub fn in_normal_text<'t>(search: &Search, text: &'t Normalized) -> Option<Search<'t>> {
    let (start, end) = (text.to_normal(search.start), text.to_normal(search.end));
    let is_anchored_inside = start.exact().is_none() && search.anchor != Anchor::None
        || end.exact().is_none() && search.anchor == Anchor::Both;
    let origin = Some(search.origin).filter(|&origin| origin != UNSET);
    (start.after <= end.before && !is_anchored_inside).then(|| Search {
        haystack: text.text(),
        start: start.after,
        end: end.before,
        origin: origin.and_then(|origin| text.to_normal(origin).exact()).unwrap_or(UNSET),
        ..*search
    })
}

/// Turns offsets of the normal text into those of the original. What lies before `taken` belongs to
/// an earlier match, so that matches within one segment do not overlap.
pub fn restore(slots: &mut [Slot], text: &Normalized, taken: usize) {
    let Some(&match_start) = slots.first().filter(|_| !text.is_unchanged()) else { return };
    for span in slots.chunks_exact_mut(2).filter(|span| span[1] != UNSET) {
        // A lookbehind may capture earlier text.
        let least = if span[0] < match_start { 0 } else { taken };
        let start = text.to_original(span[0]).before.max(least);
        let end = if span[0] == span[1] { start } else { text.to_original(span[1]).after };
        debug_assert!(start <= end, "an earlier match takes no more than the segment that it cuts");
        span.copy_from_slice(&[start, end]);
    }
}
