//! Defines `Regex`, with its methods that search, split and replace.

macro_rules! regex {
    () => {
        /// A compiled pattern. It is cheap to clone, and threads can share it.
        ///
        /// Every search returns a `Result`: one that runs out of budget is an error, never "no match".
        #[derive(Clone)]
        pub struct Regex(Arc<Core>);

        impl Regex {
            /// Compiles a pattern of the `rust` dialect. See [`RegexBuilder`] for the others.
            pub fn new(pattern: &str) -> Result<Regex, Error> {
                RegexBuilder::new(pattern).build()
            }

            /// The pattern.
            pub fn as_str(&self) -> &str {
                &self.0.recipe.pattern
            }

            /// The number of groups, with group 0.
            pub fn captures_len(&self) -> usize {
                self.0.names().len()
            }

            /// The name of each group, from group 0 on.
            pub fn capture_names(&self) -> impl ExactSizeIterator<Item = Option<&str>> {
                self.0.names().iter().map(Option::as_deref)
            }

            /// Whether there is a match.
            #[inline]
            pub fn is_match(&self, haystack: &Text) -> Result<bool, Error> {
                self.is_match_at(haystack, 0)
            }

            /// Whether there is a match from `start` on. The text before it is still context.
            #[inline(always)]
            pub fn is_match_at(&self, haystack: &Text, start: usize) -> Result<bool, Error> {
                self.0.search(&Input::new(haystack).range(start..).search()?, &mut [])
            }

            /// The first match.
            #[inline]
            pub fn find<'h>(&self, haystack: &'h Text) -> Result<Option<Match<'h>>, Error> {
                self.search(Input::new(haystack))
            }

            /// The first match from `start` on. The text before it is still context.
            #[inline]
            pub fn find_at<'h>(
                &self,
                haystack: &'h Text,
                start: usize,
            ) -> Result<Option<Match<'h>>, Error> {
                self.search(Input::new(haystack).range(start..))
            }

            /// The first match that `input` allows.
            #[inline(always)]
            pub fn search<'h>(&self, input: Input<'h, Text>) -> Result<Option<Match<'h>>, Error> {
                let mut slots = [UNSET; 2];
                Ok(self
                    .0
                    .search(&input.search()?, &mut slots)?
                    .then(|| Match::of(input.haystack, &slots, 0))
                    .flatten())
            }

            /// Every match, from left to right, without overlaps.
            #[inline]
            pub fn find_iter<'r, 'h>(&'r self, haystack: &'h Text) -> Matches<'r, 'h> {
                Matches { walk: Walk::new(&self.0, Search::new(haystack.as_ref())), haystack }
            }

            /// The first match, with its groups.
            pub fn captures<'h>(&self, haystack: &'h Text) -> Result<Option<Captures<'h>>, Error> {
                self.search_captures(Input::new(haystack))
            }

            /// The first match from `start` on, with its groups. The text before it is still context.
            pub fn captures_at<'h>(
                &self,
                haystack: &'h Text,
                start: usize,
            ) -> Result<Option<Captures<'h>>, Error> {
                self.search_captures(Input::new(haystack).range(start..))
            }

            /// The first match that `input` allows, with its groups.
            pub fn search_captures<'h>(
                &self,
                input: Input<'h, Text>,
            ) -> Result<Option<Captures<'h>>, Error> {
                let mut slots = self.0.empty_slots();
                let found = self.0.search(&input.search()?, &mut slots)?;
                Ok(found.then(|| Captures { regex: self.clone(), haystack: input.haystack, slots }))
            }

            /// Every match with its groups, from left to right, without overlaps.
            pub fn captures_iter<'r, 'h>(&'r self, haystack: &'h Text) -> CaptureMatches<'r, 'h> {
                CaptureMatches {
                    walk: Walk::new(&self.0, Search::new(haystack.as_ref())),
                    regex: self,
                    haystack,
                }
            }

            /// Room for the groups of one match, to search many times without allocating.
            pub fn capture_locations(&self) -> CaptureLocations {
                CaptureLocations(self.0.empty_slots())
            }

            /// The first match. Its groups are left in `locations`.
            #[inline]
            pub fn captures_read<'h>(
                &self,
                locations: &mut CaptureLocations,
                haystack: &'h Text,
            ) -> Result<Option<Match<'h>>, Error> {
                self.captures_read_at(locations, haystack, 0)
            }

            /// The first match from `start` on. Its groups are left in `locations`.
            #[inline(always)]
            pub fn captures_read_at<'h>(
                &self,
                locations: &mut CaptureLocations,
                haystack: &'h Text,
                start: usize,
            ) -> Result<Option<Match<'h>>, Error> {
                let search = Input::new(haystack).range(start..).search()?;
                let found = self.0.search_into(&search, &mut locations.0)?;
                Ok(found.then(|| Match::of(haystack, &locations.0, 0)).flatten())
            }

            /// The pieces between the matches.
            pub fn split<'r, 'h>(&'r self, haystack: &'h Text) -> Split<'r, 'h> {
                self.splitn(haystack, usize::MAX)
            }

            /// At most `limit` pieces, the last of which is all the rest.
            pub fn splitn<'r, 'h>(&'r self, haystack: &'h Text, limit: usize) -> Split<'r, 'h> {
                Split { matches: self.find_iter(haystack), from: 0, left: limit }
            }

            /// Replaces the first match.
            pub fn replace<'h>(
                &self,
                haystack: &'h Text,
                with: impl Replacer,
            ) -> Result<Cow<'h, Text>, Error> {
                self.replacen(haystack, 1, with)
            }

            /// Replaces every match.
            pub fn replace_all<'h>(
                &self,
                haystack: &'h Text,
                with: impl Replacer,
            ) -> Result<Cow<'h, Text>, Error> {
                self.replacen(haystack, 0, with)
            }

            /// Replaces the first `limit` matches, or all of them if `limit` is 0.
            pub fn replacen<'h>(
                &self,
                haystack: &'h Text,
                limit: usize,
                mut with: impl Replacer,
            ) -> Result<Cow<'h, Text>, Error> {
                let mut walk = Walk::new(&self.0, Search::new(haystack.as_ref()));
                let mut captures =
                    Captures { regex: self.clone(), haystack, slots: self.0.empty_slots() };
                let wanted = if with.needs_groups() { captures.slots.len() } else { 2 };
                // A match of half a ligature must leave the other half, which the haystack lacks.
                let most = if limit == 0 { usize::MAX } else { limit };
                if let Some(normalizing) = &self.0.normalizing
                    && let Some(spelled) =
                        normalizing.spell_out_cuts(haystack.as_ref(), most, wanted)?
                {
                    let replaced = self.replacen(as_text(&spelled), limit, with)?.into_owned();
                    return Ok(Cow::Owned(replaced));
                }
                let (mut replaced, mut copied, mut count) = (Owned::new(), 0, 0);
                while (limit == 0 || count < limit) && walk.next(&mut captures.slots[..wanted])? {
                    append(&mut replaced, &haystack[copied..captures.slots[0]]);
                    with.replace_append(&captures, &mut replaced);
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
