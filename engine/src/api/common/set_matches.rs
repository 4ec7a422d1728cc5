//! Defines `SetMatches` and its iterator.

/// `$owning` makes the iterator that consumes it, whose type is `$Owning`.
macro_rules! set_matches {
    ($(#[$doc:meta])* $Owning:ty, $owning:expr) => {
        use std::borrow::Cow;
        use std::iter::FusedIterator;
        use std::ops::Range;

        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq)]
        pub struct SetMatches(pub(in $crate::api) Vec<bool>);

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
                SetMatchesIter { left: 0..self.len(), flags: Cow::Borrowed(&self.0) }
            }
        }

        impl IntoIterator for SetMatches {
            type Item = usize;
            type IntoIter = $Owning;

            fn into_iter(self) -> Self::IntoIter {
                $owning(SetMatchesIter { left: 0..self.len(), flags: Cow::Owned(self.0) })
            }
        }

        impl<'m> IntoIterator for &'m SetMatches {
            type Item = usize;
            type IntoIter = SetMatchesIter<'m>;

            fn into_iter(self) -> Self::IntoIter {
                self.iter()
            }
        }

        /// The iterator of [`SetMatches::iter`].
        #[derive(Clone, Debug)]
        pub struct SetMatchesIter<'m> {
            flags: Cow<'m, [bool]>,
            left: Range<usize>,
        }

        impl Iterator for SetMatchesIter<'_> {
            type Item = usize;

            fn next(&mut self) -> Option<usize> {
                let flags = bytemuck::cast_slice(&self.flags[self.left.clone()]);
                self.left.nth(memchr::memchr(true.into(), flags).unwrap_or(flags.len()))
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                (0, Some(self.left.len()))
            }
        }

        impl DoubleEndedIterator for SetMatchesIter<'_> {
            fn next_back(&mut self) -> Option<usize> {
                let flags = &*self.flags;
                self.left.rfind(|&index| flags[index])
            }
        }

        impl FusedIterator for SetMatchesIter<'_> {}
    };
}

pub(in crate::api) use set_matches;
