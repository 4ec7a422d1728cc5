//! Defines the methods and conversions that only `regex` has, or has in another form.

macro_rules! regex {
    () => {
        impl Regex {
            /// The name of each group, from group 0 on.
            pub fn capture_names(&self) -> CaptureNames<'_> {
                CaptureNames(self.0.names().iter())
            }

            /// The number of groups that take part in a match, with group 0, if every way through the
            /// pattern passes as many.
            pub fn static_captures_len(&self) -> Option<usize> {
                self.0.fixed_groups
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

            /// At most `limit` pieces, the last of which is all the rest.
            pub fn splitn<'r, 'h>(&'r self, haystack: &'h Text, limit: usize) -> SplitN<'r, 'h> {
                SplitN(Split { left: limit, ..self.split(haystack) })
            }

            /// Replaces the first `limit` matches, or all of them if `limit` is 0.
            pub fn replacen<'h, R: Replacer>(
                &self,
                haystack: &'h Text,
                limit: usize,
                mut with: R,
            ) -> Cow<'h, Text> {
                if let Some(fixed) = with.no_expansion() {
                    return outcome(self.splice(haystack, limit, 2, |_, out| append(out, &fixed)));
                }
                let write = |all: &Captures, out: &mut Owned| with.replace_append(all, out);
                outcome(self.splice(haystack, limit, self.0.slot_count, write))
            }
        }

        impl<'h> Captures<'h> {
            /// Each group, from group 0 on.
            pub fn iter<'c>(&'c self) -> SubCaptureMatches<'c, 'h> {
                SubCaptureMatches { captures: self, groups: 0..self.len() }
            }

            /// The text of the match, and those of the `N` other groups that took part in it. It
            /// panics unless [`Regex::static_captures_len`] is `N + 1`.
            #[track_caller]
            pub fn extract<const N: usize>(&self) -> (&'h Text, [&'h Text; N]) {
                let Some(fixed) = self.regex.static_captures_len() else {
                    panic!("the matches of this pattern differ in their number of groups")
                };
                assert!(fixed - 1 == N, "{N} groups are asked for, and a match has {}", fixed - 1);
                let mut texts = self.iter().skip(1).flatten().map(|group| group.text());
                let next = |_| texts.next().expect("every match sets at least that many groups");
                (self.get_match().text(), std::array::from_fn(next))
            }
        }

        impl<'h> From<Match<'h>> for &'h Text {
            fn from(found: Match<'h>) -> &'h Text {
                found.text()
            }
        }

        impl From<Match<'_>> for Range<usize> {
            fn from(found: Match<'_>) -> Range<usize> {
                found.range()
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

        impl RegexSet {
            /// The set of no patterns, which never matches.
            pub fn empty() -> RegexSet {
                RegexSet::new([""; 0]).expect("there is no pattern to be at fault")
            }
        }

        impl Default for RegexSet {
            fn default() -> RegexSet {
                RegexSet::empty()
            }
        }
    };
}

pub(in crate::api::drop_in) use regex;
