//! What a search is asked, and the trait that every matcher answers through.

use crate::error::Result;
use crate::unicode::text::Encoding;

/// A position in the haystack, or [`UNSET`]. Group `n` has the slots `2n` and `2n + 1`.
pub type Slot = usize;

pub const UNSET: Slot = usize::MAX;

/// Where a match starts and ends.
pub type Span = (usize, usize);

/// The most matches that are found at once.
pub const SPANS_PER_BATCH: usize = 256;

/// Which ends of the searched range a match must touch.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Anchor {
    /// Neither.
    #[default]
    None,
    /// The start.
    Start,
    /// The start and the end.
    Both,
}

#[derive(Clone, Copy, Debug)]
pub struct Search<'h> {
    /// Assertions and lookarounds see all of it.
    pub haystack: &'h [u8],
    pub start: usize,
    pub end: usize,
    pub anchor: Anchor,
    /// Where `\G` holds, if anywhere.
    pub origin: Slot,
    /// Whether a match must end after `start`.
    pub must_advance: bool,
    /// Whether the matcher's last search had this haystack and origin, so that what it learned holds.
    pub resumes: bool,
}

impl<'h> Search<'h> {
    #[inline(always)]
    pub fn new(haystack: &'h [u8]) -> Self {
        let end = haystack.len();
        Search {
            haystack,
            start: 0,
            end,
            anchor: Anchor::None,
            origin: 0,
            must_advance: false,
            resumes: false,
        }
    }

    /// Whether it asks for no more than the first match from `start` to the end of the haystack.
    #[inline(always)]
    pub(crate) fn is_usual(&self) -> bool {
        self.end == self.haystack.len()
            && self.anchor == Anchor::None
            && !self.must_advance
            && self.origin == self.start
    }

    /// Whether the range runs forwards, and both of its ends lie between units of the haystack.
    #[inline(always)]
    pub(crate) fn is_well_formed(&self, encoding: Encoding) -> bool {
        self.start <= self.end
            && encoding.is_boundary(self.haystack, self.start)
            && encoding.is_boundary(self.haystack, self.end)
    }

    /// This search with both ends of its range between units, unless that leaves no way to match.
    #[inline]
    pub(crate) fn narrowed(&self, encoding: Encoding) -> Option<Self> {
        let cut_by_start = encoding.straddling(self.haystack, self.start);
        let cut_by_end = encoding.straddling(self.haystack, self.end);
        if cut_by_start.is_none() && cut_by_end.is_none() {
            return Some(*self);
        }
        let start = cut_by_start.map_or(self.start, |(_, unit_end)| unit_end);
        let end = cut_by_end.map_or(self.end, |(unit_start, _)| unit_start);
        let is_anchored_inside_a_unit =
            cut_by_start.is_some() && self.anchor != Anchor::None || self.anchor == Anchor::Both;
        // A start that has moved has advanced already.
        let must_advance = self.must_advance && cut_by_start.is_none();
        (start <= end && !is_anchored_inside_a_unit).then_some(Search {
            start,
            end,
            must_advance,
            ..*self
        })
    }

    /// Whether the match in `slots`, if they hold one, lies in the range and ends where it may.
    pub(crate) fn allows(&self, slots: &[Slot]) -> bool {
        let &[start, end, ..] = slots else { return true };
        [self.start, start, end, self.end].is_sorted() && self.may_end_at(end)
    }

    /// Whether a match may end at `at`.
    #[inline]
    pub fn may_end_at(&self, at: usize) -> bool {
        (self.anchor != Anchor::Both || at == self.end) && !(self.must_advance && at == self.start)
    }
}

/// One way of searching, with the scratch space that it needs.
///
/// A matcher that cannot take a pattern or a search says so. It never quietly calls another.
pub trait Matcher: Send + Sync {
    /// Finds the leftmost match, and fills `slots`: none, the two of the match, or those of every
    /// group. Both ends of the range lie between units.
    fn search(&mut self, search: &Search, slots: &mut [Slot]) -> Result<bool>;

    /// The name that the last search's verbs left, whether or not it matched.
    fn mark(&self) -> Option<&str> {
        None
    }

    /// Where the last match's attempt began, if this matcher notes it. `\K` moves the start on.
    fn attempt_start(&self) -> Option<usize> {
        None
    }
}

/// Whether each group is unset or lies within the match, as it must in a regular pattern.
pub(crate) fn groups_lie_within_match(slots: &[Slot]) -> bool {
    let &[start, end, ref groups @ ..] = slots else { return true };
    groups
        .chunks_exact(2)
        .all(|group| group == [UNSET; 2] || [start, group[0], group[1], end].is_sorted())
}

/// The start and end of a group, if the slots have it and it is set.
#[inline(always)]
pub(crate) fn span_of(slots: &[Slot], group: usize) -> Option<(usize, usize)> {
    let &[start, end] = slots.get(group.checked_mul(2)?..)?.first_chunk()?;
    (end != UNSET).then_some((start, end))
}

/// Fills the slots of a matcher that finds only the whole match.
#[inline(always)]
pub fn report_span(slots: &mut [Slot], start: usize, end: usize) {
    if let [first, second, ..] = slots {
        (*first, *second) = (start, end);
    }
}
