//! Which patterns of a set matched, with the two iterator types that `regex` names.

use std::iter::{Enumerate, FusedIterator};
use std::{slice, vec};

/// Which patterns of a set matched.
#[derive(Clone, Debug)]
pub struct SetMatches(pub(super) Vec<bool>);

#[allow(clippy::len_without_is_empty, reason = "it would be taken to mean that none matched")]
impl SetMatches {
    /// Whether any pattern matched.
    pub fn matched_any(&self) -> bool {
        self.0.contains(&true)
    }

    /// Whether every pattern matched.
    pub fn matched_all(&self) -> bool {
        !self.0.contains(&false)
    }

    /// Whether the set has a pattern of this index, and it matched.
    pub fn matched(&self, index: usize) -> bool {
        self.0.get(index) == Some(&true)
    }

    /// The number of patterns in the set, whether or not they matched.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The indexes of the patterns that matched, in order.
    pub fn iter(&self) -> SetMatchesIter<'_> {
        SetMatchesIter(self.0.iter().enumerate())
    }
}

impl IntoIterator for SetMatches {
    type Item = usize;
    type IntoIter = SetMatchesIntoIter;

    fn into_iter(self) -> SetMatchesIntoIter {
        SetMatchesIntoIter(self.0.into_iter().enumerate())
    }
}

impl<'m> IntoIterator for &'m SetMatches {
    type Item = usize;
    type IntoIter = SetMatchesIter<'m>;

    fn into_iter(self) -> SetMatchesIter<'m> {
        self.iter()
    }
}

/// The iterator of [`SetMatches::iter`].
#[derive(Clone, Debug)]
pub struct SetMatchesIter<'m>(Enumerate<slice::Iter<'m, bool>>);

/// The iterator that consumes a [`SetMatches`].
#[derive(Debug)]
pub struct SetMatchesIntoIter(Enumerate<vec::IntoIter<bool>>);

macro_rules! indexes_of_set_flags {
    ($type:ty) => {
        impl Iterator for $type {
            type Item = usize;

            fn next(&mut self) -> Option<usize> {
                self.0.find_map(|(index, matched)| matched.then_some(index))
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                (0, Some(self.0.len()))
            }
        }

        impl DoubleEndedIterator for $type {
            fn next_back(&mut self) -> Option<usize> {
                self.0.by_ref().rev().find_map(|(index, matched)| matched.then_some(index))
            }
        }

        impl FusedIterator for $type {}
    };
}

indexes_of_set_flags!(SetMatchesIter<'_>);
indexes_of_set_flags!(SetMatchesIntoIter);
