//! Defines the iterators over all matches: `Matches`, `CaptureMatches` and `Split`.

macro_rules! iterators {
    () => {
        /// The iterator of [`Regex::find_iter`]. It ends after any error.
        #[derive(Debug)]
        pub struct Matches<'r, 'h> {
            walk: Walk<'r, 'h>,
            haystack: &'h Text,
        }

        impl<'h> Iterator for Matches<'_, 'h> {
            type Item = Fallible<Match<'h>>;

            #[inline]
            fn next(&mut self) -> Option<Self::Item> {
                let (haystack, found) = (self.haystack, self.walk.next_span().transpose()?);
                Some(outcome(found.map(|(start, end)| Match { haystack, start, end })))
            }
        }

        /// The iterator of [`Regex::captures_iter`]. It ends after any error.
        #[derive(Debug)]
        pub struct CaptureMatches<'r, 'h> {
            walk: Walk<'r, 'h>,
            regex: &'r Regex,
            haystack: &'h Text,
        }

        impl<'h> Iterator for CaptureMatches<'_, 'h> {
            type Item = Fallible<Captures<'h>>;

            fn next(&mut self) -> Option<Self::Item> {
                let mut slots = self.regex.0.empty_slots();
                let found = self.walk.next(&mut slots).map(|found| found.then_some(slots));
                let (regex, haystack) = (self.regex, self.haystack);
                let captures = |slots| Captures { regex: regex.clone(), haystack, slots };
                Some(outcome(found.transpose()?.map(captures)))
            }

            fn count(self) -> usize {
                Matches { walk: self.walk, haystack: self.haystack }.count()
            }
        }

        /// The iterator of [`Regex::split`]. It ends after any error.
        #[derive(Debug)]
        pub struct Split<'r, 'h> {
            matches: Matches<'r, 'h>,
            from: usize,
            left: usize,
        }

        impl<'h> Iterator for Split<'_, 'h> {
            type Item = Fallible<&'h Text>;

            fn next(&mut self) -> Option<Self::Item> {
                let (haystack, left) =
                    (self.matches.haystack, std::mem::take(&mut self.left).checked_sub(1)?);
                let separator = (left > 0).then(|| self.matches.walk.next_span().transpose());
                let Some(found) = separator.flatten() else {
                    return Some(outcome(Ok(&haystack[self.from..])));
                };
                Some(outcome(found.map(|(start, end)| {
                    self.left = left;
                    &haystack[std::mem::replace(&mut self.from, end)..start]
                })))
            }
        }

        impl FusedIterator for Matches<'_, '_> {}
        impl FusedIterator for CaptureMatches<'_, '_> {}
        impl FusedIterator for Split<'_, '_> {}

        // A panic of the caller's falls between two searches, where the searcher is whole.
        impl std::panic::UnwindSafe for Matches<'_, '_> {}
        impl std::panic::RefUnwindSafe for Matches<'_, '_> {}
        impl std::panic::UnwindSafe for CaptureMatches<'_, '_> {}
        impl std::panic::RefUnwindSafe for CaptureMatches<'_, '_> {}
    };
}

pub(in crate::api) use iterators;
