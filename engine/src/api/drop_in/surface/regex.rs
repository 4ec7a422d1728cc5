//! Defines `Regex`, with its methods that search, split and replace.

macro_rules! regex {
    () => {
        /// A compiled pattern. It is cheap to clone, and threads can share it.
        ///
        /// A method that takes a `start` searches from there on, and the text before is still context.
        /// It panics if `start` is more than one byte past the end of the haystack.
        #[derive(Clone)]
        pub struct Regex(Arc<Compiled>);

        impl Regex {
            /// Compiles a pattern.
            pub fn new(pattern: &str) -> Result<Regex, Error> {
                RegexBuilder::new(pattern).build()
            }

            /// The pattern.
            pub fn as_str(&self) -> &str {
                &self.0.pattern
            }

            /// The name of each group, from group 0 on.
            pub fn capture_names(&self) -> CaptureNames<'_> {
                CaptureNames(self.0.names.iter())
            }

            /// The number of groups, with group 0.
            pub fn captures_len(&self) -> usize {
                self.0.names.len()
            }

            /// The number of groups that take part in a match, with group 0, if every way through the
            /// pattern passes as many.
            pub fn static_captures_len(&self) -> Option<usize> {
                self.0.fixed_groups
            }

            /// Whether there is a match.
            #[inline]
            pub fn is_match(&self, haystack: &Text) -> bool {
                self.is_match_at(haystack, 0)
            }

            /// Whether there is a match from `start` on.
            #[inline]
            #[track_caller]
            pub fn is_match_at(&self, haystack: &Text, start: usize) -> bool {
                self.0.search(haystack.as_ref(), start, &mut [])
            }

            /// An offset at which some match ends. It is no later than the end of the first match.
            pub fn shortest_match(&self, haystack: &Text) -> Option<usize> {
                self.shortest_match_at(haystack, 0)
            }

            /// As [`shortest_match`](Self::shortest_match), from `start` on.
            #[track_caller]
            pub fn shortest_match_at(&self, haystack: &Text, start: usize) -> Option<usize> {
                self.0.earliest_end(haystack.as_ref(), start)
            }

            /// The first match.
            #[inline]
            pub fn find<'h>(&self, haystack: &'h Text) -> Option<Match<'h>> {
                self.find_at(haystack, 0)
            }

            /// The first match from `start` on.
            #[inline]
            #[track_caller]
            pub fn find_at<'h>(&self, haystack: &'h Text, start: usize) -> Option<Match<'h>> {
                let mut slots = [UNSET; 2];
                let found = self.0.search(haystack.as_ref(), start, &mut slots);
                found.then_some(Match { haystack, start: slots[0], end: slots[1] })
            }

            /// Every match, from left to right, without overlaps.
            pub fn find_iter<'r, 'h>(&'r self, haystack: &'h Text) -> Matches<'r, 'h> {
                Matches { walk: self.walk(haystack), haystack }
            }

            /// The first match, with its groups.
            pub fn captures<'h>(&self, haystack: &'h Text) -> Option<Captures<'h>> {
                self.captures_at(haystack, 0)
            }

            /// The first match from `start` on, with its groups.
            #[track_caller]
            pub fn captures_at<'h>(
                &self,
                haystack: &'h Text,
                start: usize,
            ) -> Option<Captures<'h>> {
                let mut slots = self.0.core.empty_slots();
                let found = self.0.search(haystack.as_ref(), start, &mut slots);
                found.then(|| Captures { regex: self.clone(), haystack, slots })
            }

            /// Every match with its groups, from left to right, without overlaps.
            pub fn captures_iter<'r, 'h>(&'r self, haystack: &'h Text) -> CaptureMatches<'r, 'h> {
                CaptureMatches { walk: self.walk(haystack), regex: self, haystack }
            }

            /// Room for the groups of one match, to search many times without allocating.
            pub fn capture_locations(&self) -> CaptureLocations {
                CaptureLocations { slots: self.0.core.empty_slots(), groups: self.captures_len() }
            }

            /// The first match. Its groups are left in `locations`.
            #[inline]
            pub fn captures_read<'h>(
                &self,
                locations: &mut CaptureLocations,
                haystack: &'h Text,
            ) -> Option<Match<'h>> {
                self.captures_read_at(locations, haystack, 0)
            }

            /// The first match from `start` on. Its groups are left in `locations`.
            #[inline]
            #[track_caller]
            pub fn captures_read_at<'h>(
                &self,
                locations: &mut CaptureLocations,
                haystack: &'h Text,
                start: usize,
            ) -> Option<Match<'h>> {
                self.0.search_into(haystack.as_ref(), start, &mut locations.slots);
                Match::of(haystack, &locations.slots, 0)
            }

            /// The pieces between the matches.
            pub fn split<'r, 'h>(&'r self, haystack: &'h Text) -> Split<'r, 'h> {
                Split { matches: self.find_iter(haystack), from: Some(0) }
            }

            /// At most `limit` pieces, the last of which is all the rest.
            pub fn splitn<'r, 'h>(&'r self, haystack: &'h Text, limit: usize) -> SplitN<'r, 'h> {
                SplitN { split: self.split(haystack), left: limit }
            }

            /// Replaces the first match.
            pub fn replace<'h, R: Replacer>(&self, haystack: &'h Text, with: R) -> Cow<'h, Text> {
                self.replacen(haystack, 1, with)
            }

            /// Replaces every match.
            pub fn replace_all<'h, R: Replacer>(
                &self,
                haystack: &'h Text,
                with: R,
            ) -> Cow<'h, Text> {
                self.replacen(haystack, 0, with)
            }

            /// Replaces the first `limit` matches, or all of them if `limit` is 0.
            pub fn replacen<'h, R: Replacer>(
                &self,
                haystack: &'h Text,
                limit: usize,
                mut with: R,
            ) -> Cow<'h, Text> {
                let most = if limit == 0 { usize::MAX } else { limit };
                if let Some(fixed) = with.no_expansion() {
                    let matches = self.find_iter(haystack).take(most);
                    return splice(haystack, matches, |&own| own, |_, out| append(out, &fixed));
                }
                let matches = self.captures_iter(haystack).take(most);
                splice(haystack, matches, Captures::get_match, |own, out| {
                    with.replace_append(own, out)
                })
            }

            fn walk<'h>(&self, haystack: &'h Text) -> Walk<'_, 'h> {
                Walk::new(&self.0.core, Search::new(haystack.as_ref()))
            }
        }

        /// The haystack, with what `write` appends in the place of each match.
        fn splice<'h, M>(
            haystack: &'h Text,
            matches: impl Iterator<Item = M>,
            place: impl Fn(&M) -> Match<'h>,
            mut write: impl FnMut(&M, &mut Owned),
        ) -> Cow<'h, Text> {
            let (mut replaced, mut copied) = (None, 0);
            for found in matches {
                let out = replaced.get_or_insert_with(|| Owned::with_capacity(haystack.len()));
                let Match { start, end, .. } = place(&found);
                append(out, &haystack[copied..start]);
                write(&found, out);
                copied = end;
            }
            let Some(mut replaced) = replaced else { return Cow::Borrowed(haystack) };
            append(&mut replaced, &haystack[copied..]);
            Cow::Owned(replaced)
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

        impl TryFrom<&str> for Regex {
            type Error = Error;

            fn try_from(pattern: &str) -> Result<Regex, Error> {
                Regex::new(pattern)
            }
        }

        impl TryFrom<String> for Regex {
            type Error = Error;

            fn try_from(pattern: String) -> Result<Regex, Error> {
                Regex::new(&pattern)
            }
        }

        // A searcher that a panic interrupts is dropped, never reused.
        impl std::panic::UnwindSafe for Regex {}
        impl std::panic::RefUnwindSafe for Regex {}
    };
}

pub(in crate::api::drop_in) use regex;
