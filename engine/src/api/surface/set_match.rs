//! Defines what a set's searches for a span return: `SetMatch` and `SetMatchIter`.

macro_rules! set_match {
    () => {
        /// The text that one pattern of a set matched. [`RegexSet::captures_of`] gives its groups.
        #[derive(Clone, Copy)]
        pub struct SetMatch<'h> {
            haystack: &'h Text,
            span: $crate::matchers::set::SetSpan,
            /// An irregular pattern finds its groups by making this search again.
            search: Search<'h>,
        }

        impl<'h> SetMatch<'h> {
            /// The index of the pattern in its set.
            #[inline]
            pub fn pattern(&self) -> usize {
                self.span.member
            }

            /// The offset of its first byte.
            #[inline]
            pub fn start(&self) -> usize {
                self.span.start
            }

            /// The offset just past its last byte.
            #[inline]
            pub fn end(&self) -> usize {
                self.span.end
            }

            /// Its offsets.
            #[inline]
            pub fn range(&self) -> Range<usize> {
                self.span.start..self.span.end
            }

            fn text(&self) -> &'h Text {
                &self.haystack[self.range()]
            }
        }

        impl PartialEq for SetMatch<'_> {
            fn eq(&self, other: &Self) -> bool {
                self.span == other.span && self.haystack == other.haystack
            }
        }

        impl Eq for SetMatch<'_> {}

        impl fmt::Debug for SetMatch<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let text = String::from_utf8_lossy(self.text().as_ref());
                write!(f, "SetMatch({}, {:?}, {text:?})", self.pattern(), self.range())
            }
        }

        /// The iterator over the matches of a [`RegexSet`]. It ends after an error.
        #[derive(Debug)]
        pub struct SetMatchIter<'r, 'h> {
            walk: SetWalk<'r, 'h>,
            haystack: &'h Text,
        }

        impl<'h> Iterator for SetMatchIter<'_, 'h> {
            type Item = Result<SetMatch<'h>, Error>;

            #[inline]
            fn next(&mut self) -> Option<Self::Item> {
                let found = self.walk.next().transpose()?;
                let (haystack, search) = (self.haystack, self.walk.search);
                Some(found.map(|span| SetMatch { haystack, span, search }))
            }
        }
    };
}

pub(in crate::api) use set_match;
