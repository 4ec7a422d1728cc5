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

            #[inline]
            fn text(&self) -> &'h Text {
                &self.haystack[self.range()]
            }
        }

        impl fmt::Debug for Match<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct("Match")
                    .field("start", &self.start)
                    .field("end", &self.end)
                    .field(TEXT_FIELD, &quoted(self.text()))
                    .finish()
            }
        }

        /// The offsets of each group of one match.
        #[derive(Clone, Debug)]
        pub struct CaptureLocations {
            slots: Vec<Slot>,
            /// Groups at the end that the drop-in does not report.
            unreported: usize,
        }

        #[allow(clippy::len_without_is_empty, reason = "there is always a group 0")]
        impl CaptureLocations {
            /// The start and end of a group, if it took part in the match.
            #[inline]
            pub fn get(&self, group: usize) -> Option<(usize, usize)> {
                span_of(&self.slots, group)
            }

            /// The number of groups, with group 0.
            #[inline]
            pub fn len(&self) -> usize {
                (self.slots.len() / 2).saturating_sub(self.unreported)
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
            #[inline]
            pub fn get_match(&self) -> Match<'h> {
                Match { haystack: self.haystack, start: self.slots[0], end: self.slots[1] }
            }

            /// The first group of this name that took part in the match.
            pub fn name(&self, name: &str) -> Option<Match<'h>> {
                self.get(self.regex.0.group_named(name, &self.slots)?)
            }

            /// The number of groups, with group 0.
            pub fn len(&self) -> usize {
                self.regex.captures_len()
            }

            /// Appends `template`, with `$1`, `$name` and `${name}` filled in. `$$` is a dollar sign.
            pub fn expand(&self, template: &Text, out: &mut Owned) {
                for piece in template::pieces(template.as_ref()) {
                    let group = match piece {
                        template::Piece::Text(range) => {
                            append(out, &template[range]);
                            continue;
                        }
                        template::Piece::Group(name) => name,
                    };
                    let found =
                        group.parse().map_or_else(|_| self.name(group), |number| self.get(number));
                    append(out, found.map_or(Default::default(), |found| found.text()));
                }
            }
        }

        impl fmt::Debug for Captures<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("Captures(")?;
                let mut map = f.debug_map();
                for (group, name) in self.regex.capture_names().enumerate() {
                    match name {
                        Some(name) => map.key(&format_args!("{group}/{name:?}")),
                        None => map.key(&group),
                    };
                    match self.get(group) {
                        Some(found) => map.value(&format_args!(
                            "{:?}/{:?}",
                            found.range(),
                            quoted(found.text())
                        )),
                        None => map.value(&None::<()>),
                    };
                }
                map.finish()?;
                f.write_str(")")
            }
        }

        impl Index<usize> for Captures<'_> {
            type Output = Text;

            fn index(&self, group: usize) -> &Text {
                match self.get(group) {
                    Some(found) => found.text(),
                    None => panic!("group {group} took no part in the match"),
                }
            }
        }

        impl Index<&str> for Captures<'_> {
            type Output = Text;

            fn index(&self, name: &str) -> &Text {
                match self.name(name) {
                    Some(found) => found.text(),
                    None => panic!("group {name:?} took no part in the match"),
                }
            }
        }
    };
}

pub(in crate::api) use matches;
