//! Defines the iterators over all matches: `Matches`, `CaptureMatches` and `Split`.

macro_rules! iterators {
    () => {
        /// The iterator of [`Regex::find_iter`]. It ends after an error.
        #[derive(Debug)]
        pub struct Matches<'r, 'h> {
            walk: Walk<'r, 'h>,
            haystack: &'h Text,
        }

        impl<'h> Iterator for Matches<'_, 'h> {
            type Item = Result<Match<'h>, Error>;

            #[inline]
            fn next(&mut self) -> Option<Self::Item> {
                let (haystack, found) = (self.haystack, self.walk.next_span().transpose()?);
                Some(found.map(|(start, end)| Match { haystack, start, end }))
            }
        }

        /// The iterator of [`Regex::captures_iter`]. It ends after an error.
        #[derive(Debug)]
        pub struct CaptureMatches<'r, 'h> {
            walk: Walk<'r, 'h>,
            regex: &'r Regex,
            haystack: &'h Text,
        }

        impl<'h> Iterator for CaptureMatches<'_, 'h> {
            type Item = Result<Captures<'h>, Error>;

            fn next(&mut self) -> Option<Self::Item> {
                let mut slots = self.regex.0.empty_slots();
                let found = self.walk.next(&mut slots);
                found
                    .map(|found| {
                        found.then(|| Captures {
                            regex: self.regex.clone(),
                            haystack: self.haystack,
                            slots,
                        })
                    })
                    .transpose()
            }
        }

        /// The iterator of [`Regex::split`] and [`Regex::splitn`]. It ends after an error.
        #[derive(Debug)]
        pub struct Split<'r, 'h> {
            matches: Matches<'r, 'h>,
            from: usize,
            left: usize,
        }

        impl<'h> Iterator for Split<'_, 'h> {
            type Item = Result<&'h Text, Error>;

            fn next(&mut self) -> Option<Self::Item> {
                let (haystack, left) =
                    (self.matches.haystack, std::mem::take(&mut self.left).checked_sub(1)?);
                let Some(found) = (left > 0).then(|| self.matches.next()).flatten() else {
                    return Some(Ok(&haystack[self.from..]));
                };
                Some(found.map(|found| {
                    self.left = left;
                    &haystack[std::mem::replace(&mut self.from, found.end)..found.start]
                }))
            }
        }
    };
}

pub(in crate::api) use iterators;
