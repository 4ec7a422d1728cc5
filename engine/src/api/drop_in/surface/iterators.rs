//! Defines the iterators over matches, over pieces and over groups.

macro_rules! iterators {
    () => {
        /// The iterator of [`Regex::find_iter`].
        #[derive(Debug)]
        pub struct Matches<'r, 'h> {
            walk: Walk<'r, 'h>,
            haystack: &'h Text,
        }

        impl<'h> Iterator for Matches<'_, 'h> {
            type Item = Match<'h>;

            #[inline]
            fn next(&mut self) -> Option<Match<'h>> {
                let (start, end) = finished(self.walk.next_span())?;
                Some(Match { haystack: self.haystack, start, end })
            }
        }

        /// The iterator of [`Regex::captures_iter`].
        #[derive(Debug)]
        pub struct CaptureMatches<'r, 'h> {
            walk: Walk<'r, 'h>,
            regex: &'r Regex,
            haystack: &'h Text,
        }

        impl<'h> Iterator for CaptureMatches<'_, 'h> {
            type Item = Captures<'h>;

            fn next(&mut self) -> Option<Captures<'h>> {
                let mut slots = self.regex.0.core.empty_slots();
                let found = finished(self.walk.next(&mut slots));
                found.then(|| Captures {
                    regex: self.regex.clone(),
                    haystack: self.haystack,
                    slots,
                })
            }

            fn count(self) -> usize {
                Matches { walk: self.walk, haystack: self.haystack }.count()
            }
        }

        /// The iterator of [`Regex::split`].
        #[derive(Debug)]
        pub struct Split<'r, 'h> {
            matches: Matches<'r, 'h>,
            /// Where the next piece starts, if there is one.
            from: Option<usize>,
        }

        impl<'h> Split<'_, 'h> {
            fn rest(&mut self) -> Option<&'h Text> {
                Some(&self.matches.haystack[self.from.take()?..])
            }
        }

        impl<'h> Iterator for Split<'_, 'h> {
            type Item = &'h Text;

            fn next(&mut self) -> Option<&'h Text> {
                let from = self.from?;
                let Some(found) = self.matches.next() else { return self.rest() };
                self.from = Some(found.end);
                Some(&found.haystack[from..found.start])
            }
        }

        /// The iterator of [`Regex::splitn`].
        #[derive(Debug)]
        pub struct SplitN<'r, 'h> {
            split: Split<'r, 'h>,
            left: usize,
        }

        impl<'h> Iterator for SplitN<'_, 'h> {
            type Item = &'h Text;

            fn next(&mut self) -> Option<&'h Text> {
                self.left = self.left.checked_sub(1)?;
                if self.left == 0 { self.split.rest() } else { self.split.next() }
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                (0, Some(self.left))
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

        impl FusedIterator for Matches<'_, '_> {}
        impl FusedIterator for CaptureMatches<'_, '_> {}
        impl FusedIterator for Split<'_, '_> {}
        impl FusedIterator for SplitN<'_, '_> {}
        impl FusedIterator for CaptureNames<'_> {}
        impl FusedIterator for SubCaptureMatches<'_, '_> {}
        impl ExactSizeIterator for CaptureNames<'_> {}
        impl ExactSizeIterator for SubCaptureMatches<'_, '_> {}

        // A panic of the caller's falls between two searches, where the searcher is whole.
        impl std::panic::UnwindSafe for Matches<'_, '_> {}
        impl std::panic::RefUnwindSafe for Matches<'_, '_> {}
        impl std::panic::UnwindSafe for CaptureMatches<'_, '_> {}
        impl std::panic::RefUnwindSafe for CaptureMatches<'_, '_> {}
    };
}

pub(in crate::api::drop_in) use iterators;
