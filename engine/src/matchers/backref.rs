//! Compares the haystack with what a group captured.

use crate::automata::search::{Slot, UNSET};
use crate::hir::Backref;
use crate::unicode::fold::Folding;

/// Where the backreference ends, if it matches at `at`. `haystack` is whole; `limit` bounds the end.
#[inline]
pub fn match_end(
    backref: &Backref,
    slots: &[Slot],
    haystack: &[u8],
    at: usize,
    limit: usize,
) -> Option<usize> {
    debug_assert!(at <= limit, "a backreference starts within its limit");
    let mut starts = backref.groups.iter().map(|&group| 2 * group as usize);
    let Some(group) = starts.find(|&slot| slots[slot + 1] != UNSET) else {
        return backref.matches_if_unset.then_some(at);
    };
    let captured = haystack.get(slots[group]..slots[group + 1])?;
    if backref.backward {
        return match_start(backref, captured, haystack, at);
    }
    let haystack = &haystack[..limit];
    if backref.folding == Folding::Exact {
        let here = haystack.get(at..at + captured.len())?;
        // Most attempts fail on the first byte, which is cheaper to test than to call `memcmp`.
        return (here.first() == captured.first() && here == captured)
            .then_some(at + captured.len());
    }
    let (mut read, mut end) = (0, at);
    while read < captured.len() {
        let (wanted, found);
        (wanted, read) = backref.encoding.after(captured, read);
        (found, end) = backref.encoding.after(haystack, end);
        if !backref.folding.equal(wanted, found) {
            return None;
        }
    }
    (!backref.same_length || end - at == captured.len()).then_some(end)
}

/// Where a second copy of `captured` starts, if one ends at `at`.
fn match_start(backref: &Backref, captured: &[u8], haystack: &[u8], at: usize) -> Option<usize> {
    let (mut unread, mut start) = (captured.len(), at);
    while unread > 0 {
        let (wanted, found);
        (wanted, unread) = backref.encoding.before(captured, unread);
        (found, start) = backref.encoding.before(haystack, start);
        if !backref.folding.equal(wanted, found) {
            return None;
        }
    }
    (!backref.same_length || at - start == captured.len()).then_some(start)
}
