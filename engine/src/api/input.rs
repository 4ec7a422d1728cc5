//! A haystack, with the part of it to search.

use std::ops::{Bound, RangeBounds};

use crate::automata::search::{Anchor, Search};
use crate::error::{Error, Result};

/// A search of part of a haystack, or an anchored one. Assertions and lookarounds still see the
/// text around the range.
///
/// ```
/// use rexam_engine::{Anchor, Input, Regex};
///
/// let regex = Regex::new(r"\b\d+\b")?;
/// assert!(regex.search(Input::new("a12 34").range(1..3))?.is_none());
/// assert!(regex.search(Input::new("a12 34").range(4..).anchor(Anchor::Both))?.is_some());
/// # Ok::<(), rexam_engine::Error>(())
/// ```
#[derive(Debug)]
pub struct Input<'h, H: ?Sized> {
    pub(super) haystack: &'h H,
    start: usize,
    end: usize,
    anchor: Anchor,
}

impl<H: ?Sized> Clone for Input<'_, H> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<H: ?Sized> Copy for Input<'_, H> {}

impl<'h, H: AsRef<[u8]> + ?Sized> Input<'h, H> {
    /// A search of the whole haystack, for a match anywhere.
    #[inline(always)]
    pub fn new(haystack: &'h H) -> Self {
        Input { haystack, start: 0, end: haystack.as_ref().len(), anchor: Anchor::None }
    }

    /// Keeps the match within these bytes. A range outside the haystack makes the search an error.
    #[inline(always)]
    #[must_use]
    pub fn range(self, range: impl RangeBounds<usize>) -> Self {
        let start = match range.start_bound() {
            Bound::Included(&start) => start,
            Bound::Excluded(&start) => start.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let end = match range.end_bound() {
            Bound::Included(&end) => end.saturating_add(1),
            Bound::Excluded(&end) => end,
            Bound::Unbounded => self.haystack.as_ref().len(),
        };
        Input { start, end, ..self }
    }

    /// Makes the match touch the start of the range, or both of its ends.
    #[inline(always)]
    #[must_use]
    pub fn anchor(self, anchor: Anchor) -> Self {
        Input { anchor, ..self }
    }

    #[inline(always)]
    pub(super) fn search(self) -> Result<Search<'h>> {
        let Input { start, end, anchor, .. } = self;
        let haystack = self.haystack.as_ref();
        if start > end || end > haystack.len() {
            return Err(out_of_range(start, end, haystack.len()));
        }
        Ok(Search { start, end, anchor, origin: start, ..Search::new(haystack) })
    }
}

#[cold]
fn out_of_range(start: usize, end: usize, length: usize) -> Error {
    Error::unsupported(&format!("the range {start}..{end} in a haystack of {length} bytes"))
}
