//! Defines the iterators that only `regex` has names for.

macro_rules! iterators {
    () => {
        /// The iterator of [`Regex::splitn`].
        #[derive(Debug)]
        pub struct SplitN<'r, 'h>(Split<'r, 'h>);

        impl<'h> Iterator for SplitN<'_, 'h> {
            type Item = &'h Text;

            fn next(&mut self) -> Option<&'h Text> {
                self.0.next()
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                (0, Some(self.0.left))
            }
        }

        /// The iterator of [`Regex::capture_names`].
        #[derive(Clone, Debug)]
        pub struct CaptureNames<'r>(std::slice::Iter<'r, Option<String>>);

        impl<'r> Iterator for CaptureNames<'r> {
            type Item = Option<&'r str>;

            fn next(&mut self) -> Option<Self::Item> {
                self.0.next().map(Option::as_deref)
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.0.size_hint()
            }
        }

        /// The iterator of [`Captures::iter`].
        #[derive(Clone, Debug)]
        pub struct SubCaptureMatches<'c, 'h> {
            captures: &'c Captures<'h>,
            groups: Range<usize>,
        }

        impl<'h> Iterator for SubCaptureMatches<'_, 'h> {
            type Item = Option<Match<'h>>;

            fn next(&mut self) -> Option<Self::Item> {
                self.groups.next().map(|group| self.captures.get(group))
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.groups.size_hint()
            }
        }

        impl FusedIterator for SplitN<'_, '_> {}
        impl FusedIterator for CaptureNames<'_> {}
        impl FusedIterator for SubCaptureMatches<'_, '_> {}
        impl ExactSizeIterator for CaptureNames<'_> {}
        impl ExactSizeIterator for SubCaptureMatches<'_, '_> {}
    };
}

pub(in crate::api::drop_in) use iterators;
