//! Defines `Regex`, with the methods that search, split and replace alike in both interfaces.

macro_rules! regex {
    ($(#[$doc:meta])*) => {
        /// A compiled pattern. It is cheap to clone, and threads can share it.
        ///
        /// A method that takes a `start` searches from there on, and the text before is still context.
        $(#[$doc])*
        #[derive(Clone)]
        pub struct Regex(Arc<Compiled>);

        impl Regex {
            /// Compiles a pattern of the `rust` dialect.
            pub fn new(pattern: &str) -> Result<Regex, Error> {
                RegexBuilder::new(pattern).build()
            }

            /// The pattern.
            pub fn as_str(&self) -> &str {
                self.0.pattern()
            }

            /// The number of groups, with group 0.
            pub fn captures_len(&self) -> usize {
                self.0.names().len()
            }

            #[inline(always)]
            #[track_caller]
            fn search_at(&self, haystack: &Text, start: usize, slots: &mut [Slot]) -> Result<bool> {
                let Some(search) = search_from(haystack.as_ref(), start)? else { return Ok(false) };
                self.0.search(&search, slots)
            }

            /// Whether there is a match.
            #[inline]
            pub fn is_match(&self, haystack: &Text) -> Fallible<bool> {
                self.is_match_at(haystack, 0)
            }

            /// Whether there is a match from `start` on.
            #[inline(always)]
            #[track_caller]
            pub fn is_match_at(&self, haystack: &Text, start: usize) -> Fallible<bool> {
                outcome(self.search_at(haystack, start, &mut []))
            }

            /// The first match.
            #[inline]
            pub fn find<'h>(&self, haystack: &'h Text) -> Fallible<Option<Match<'h>>> {
                self.find_at(haystack, 0)
            }

            /// The first match from `start` on.
            #[inline(always)]
            #[track_caller]
            pub fn find_at<'h>(
                &self,
                haystack: &'h Text,
                start: usize,
            ) -> Fallible<Option<Match<'h>>> {
                let mut slots = [UNSET; 2];
                let found = self.search_at(haystack, start, &mut slots);
                outcome(found.map(|found| found.then(|| Match::of(haystack, &slots, 0)).flatten()))
            }

            /// Every match, from left to right, without overlaps.
            #[inline]
            pub fn find_iter<'r, 'h>(&'r self, haystack: &'h Text) -> Matches<'r, 'h> {
                Matches { walk: Walk::new(&self.0, Search::new(haystack.as_ref())), haystack }
            }

            /// The first match, with its groups.
            pub fn captures<'h>(&self, haystack: &'h Text) -> Fallible<Option<Captures<'h>>> {
                self.captures_at(haystack, 0)
            }

            /// The first match from `start` on, with its groups.
            #[track_caller]
            pub fn captures_at<'h>(
                &self,
                haystack: &'h Text,
                start: usize,
            ) -> Fallible<Option<Captures<'h>>> {
                let mut slots = self.0.empty_slots();
                let found = self.search_at(haystack, start, &mut slots);
                let captures = || Captures { regex: self.clone(), haystack, slots };
                outcome(found.map(|found| found.then(captures)))
            }

            /// Every match with its groups, from left to right, without overlaps.
            pub fn captures_iter<'r, 'h>(&'r self, haystack: &'h Text) -> CaptureMatches<'r, 'h> {
                CaptureMatches { walk: self.find_iter(haystack).walk, regex: self, haystack }
            }

            /// Room for the groups of one match, to search many times without allocating.
            pub fn capture_locations(&self) -> CaptureLocations {
                let unreported = self.0.slot_count / 2 - self.captures_len();
                CaptureLocations { slots: self.0.empty_slots(), unreported }
            }

            /// The first match. Its groups are left in `locations`.
            #[inline]
            pub fn captures_read<'h>(
                &self,
                locations: &mut CaptureLocations,
                haystack: &'h Text,
            ) -> Fallible<Option<Match<'h>>> {
                self.captures_read_at(locations, haystack, 0)
            }

            /// The first match from `start` on. Its groups are left in `locations`.
            #[inline(always)]
            #[track_caller]
            pub fn captures_read_at<'h>(
                &self,
                locations: &mut CaptureLocations,
                haystack: &'h Text,
                start: usize,
            ) -> Fallible<Option<Match<'h>>> {
                let slots = &mut locations.slots;
                let found = search_from(haystack.as_ref(), start).and_then(|search| match search {
                    Some(search) => self.0.search_into(&search, slots),
                    None => {
                        slots.fill(UNSET);
                        Ok(false)
                    }
                });
                outcome(found.map(|found| found.then(|| Match::of(haystack, slots, 0)).flatten()))
            }

            /// The pieces between the matches.
            pub fn split<'r, 'h>(&'r self, haystack: &'h Text) -> Split<'r, 'h> {
                Split { matches: self.find_iter(haystack), from: 0, left: usize::MAX }
            }

            /// Replaces the first match.
            pub fn replace<'h, R: Replacer>(
                &self,
                haystack: &'h Text,
                with: R,
            ) -> Fallible<Cow<'h, Text>> {
                self.replacen(haystack, 1, with)
            }

            /// Replaces every match.
            pub fn replace_all<'h, R: Replacer>(
                &self,
                haystack: &'h Text,
                with: R,
            ) -> Fallible<Cow<'h, Text>> {
                self.replacen(haystack, 0, with)
            }

            /// The haystack, with what `write` appends in the place of each of the first `limit`
            /// matches, or of all if that is 0. Only the first `slot_count` slots are filled.
            fn splice<'h>(
                &self,
                haystack: &'h Text,
                limit: usize,
                slot_count: usize,
                mut write: impl FnMut(&Captures<'h>, &mut Owned),
            ) -> Result<Cow<'h, Text>> {
                let mut walk = self.find_iter(haystack).walk;
                let slots = self.0.empty_slots();
                let mut captures = Captures { regex: self.clone(), haystack, slots };
                let (mut replaced, mut copied, mut count) = (Owned::new(), 0, 0);
                while (limit == 0 || count < limit) && walk.next(&mut captures.slots[..slot_count])? {
                    if count == 0 {
                        replaced.reserve(haystack.len());
                    }
                    append(&mut replaced, &haystack[copied..captures.slots[0]]);
                    write(&captures, &mut replaced);
                    (copied, count) = (captures.slots[1], count + 1);
                }
                if count == 0 {
                    return Ok(Cow::Borrowed(haystack));
                }
                append(&mut replaced, &haystack[copied..]);
                Ok(Cow::Owned(replaced))
            }
        }

        impl fmt::Display for Regex {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(self.as_str())
            }
        }

        impl fmt::Debug for Regex {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_tuple("Regex").field(&self.as_str()).finish()
            }
        }

        impl std::str::FromStr for Regex {
            type Err = Error;

            fn from_str(pattern: &str) -> Result<Regex, Error> {
                Regex::new(pattern)
            }
        }

        // A searcher that a panic interrupts is dropped, never reused.
        impl std::panic::UnwindSafe for Regex {}
        impl std::panic::RefUnwindSafe for Regex {}
    };
}

pub(in crate::api) use regex;
