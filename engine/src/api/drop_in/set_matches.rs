//! Which patterns of a set matched, with the two iterator types that `regex` names.

crate::api::common::set_matches::set_matches!(
    /// Which patterns of a set matched.
    SetMatchesIntoIter,
    SetMatchesIntoIter
);

/// The iterator that consumes a [`SetMatches`].
#[derive(Debug)]
pub struct SetMatchesIntoIter(SetMatchesIter<'static>);

impl Iterator for SetMatchesIntoIter {
    type Item = usize;

    fn next(&mut self) -> Option<usize> {
        self.0.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl DoubleEndedIterator for SetMatchesIntoIter {
    fn next_back(&mut self) -> Option<usize> {
        self.0.next_back()
    }
}

impl FusedIterator for SetMatchesIntoIter {}
