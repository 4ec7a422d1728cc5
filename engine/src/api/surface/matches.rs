//! Defines what a search returns: `Match`, `Captures` and `CaptureLocations`.

macro_rules! matches {
    () => {
        /// The text that a pattern or one of its groups matched.
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub struct Match<'h> {
            haystack: &'h Text,
            start: usize,
            end: usize,
        }

        impl<'h> Match<'h> {
            #[inline]
            fn of(haystack: &'h Text, slots: &[Slot], group: usize) -> Option<Self> {
                span_of(slots, group).map(|(start, end)| Match { haystack, start, end })
            }

            /// The offset of its first byte.
            #[inline]
            pub fn start(&self) -> usize {
                self.start
            }

            /// The offset just past its last byte.
            #[inline]
            pub fn end(&self) -> usize {
                self.end
            }

            /// Its offsets.
            #[inline]
            pub fn range(&self) -> Range<usize> {
                self.start..self.end
            }

            /// Its length in bytes.
            #[inline]
            pub fn len(&self) -> usize {
                self.end - self.start
            }

            /// Whether it has no bytes.
            #[inline]
            pub fn is_empty(&self) -> bool {
                self.start == self.end
            }

            fn text(&self) -> &'h Text {
                &self.haystack[self.range()]
            }
        }

        impl fmt::Debug for Match<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(
                    f,
                    "Match({:?}, {:?})",
                    self.range(),
                    String::from_utf8_lossy(self.text().as_ref())
                )
            }
        }

        /// The offsets of each group of one match.
        #[derive(Clone, Debug)]
        pub struct CaptureLocations(Vec<Slot>);

        #[allow(clippy::len_without_is_empty, reason = "there is always a group 0")]
        impl CaptureLocations {
            /// The start and end of a group, if it took part in the match.
            #[inline]
            pub fn get(&self, group: usize) -> Option<(usize, usize)> {
                span_of(&self.0, group)
            }

            /// The number of groups, with group 0.
            #[inline]
            pub fn len(&self) -> usize {
                self.0.len() / 2
            }
        }

        /// The groups of one match. Indexing panics for a group that took no part in it.
        #[derive(Clone)]
        pub struct Captures<'h> {
            regex: Regex,
            haystack: &'h Text,
            slots: Vec<Slot>,
        }

        #[allow(clippy::len_without_is_empty, reason = "there is always a group 0")]
        impl<'h> Captures<'h> {
            /// A group by number, if it took part in the match.
            #[inline]
            pub fn get(&self, group: usize) -> Option<Match<'h>> {
                Match::of(self.haystack, &self.slots, group)
            }

            /// The whole match, which is group 0.
            pub fn get_match(&self) -> Match<'h> {
                Match { haystack: self.haystack, start: self.slots[0], end: self.slots[1] }
            }

            /// The first group of this name that took part in the match.
            pub fn name(&self, name: &str) -> Option<Match<'h>> {
                self.get(self.regex.0.group_named(name, &self.slots)?)
            }

            /// The number of groups, with group 0.
            pub fn len(&self) -> usize {
                self.slots.len() / 2
            }

            /// Each group, from group 0 on.
            pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<Match<'h>>> {
                (0..self.len()).map(|group| self.get(group))
            }

            /// Appends `template`, with `$1`, `$name` and `${name}` filled in. `$$` is a dollar sign.
            pub fn expand(&self, template: &Text, out: &mut Owned) {
                for piece in template::pieces(template.as_ref()) {
                    match piece {
                        template::Piece::Text(range) => append(out, &template[range]),
                        template::Piece::Group(name) => {
                            let group = name
                                .parse()
                                .map_or_else(|_| self.name(name), |number| self.get(number));
                            append(out, group.map_or(Default::default(), |group| group.text()));
                        }
                    }
                }
            }
        }

        impl fmt::Debug for Captures<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_list().entries(self.iter()).finish()
            }
        }

        impl Index<usize> for Captures<'_> {
            type Output = Text;

            fn index(&self, group: usize) -> &Text {
                self.get(group)
                    .unwrap_or_else(|| panic!("group {group} took no part in the match"))
                    .text()
            }
        }

        impl Index<&str> for Captures<'_> {
            type Output = Text;

            fn index(&self, name: &str) -> &Text {
                self.name(name)
                    .unwrap_or_else(|| panic!("group {name:?} took no part in the match"))
                    .text()
            }
        }
    };
}

pub(in crate::api) use matches;
