//! Defines `Regex` and its companions for one type of haystack.
//!
//! The module that invokes the macro names the types: `Text` (`str` or `[u8]`) and `Owned`.

macro_rules! switches {
    ($($(#[$doc:meta])* $name:ident => $flag:ident,)*) => {$(
        $(#[$doc])*
        pub fn $name(&mut self, yes: bool) -> &mut Self {
            self.0.options.flags.set($crate::dialect::options::Flag::$flag, yes);
            self
        }
    )*};
}

macro_rules! builder {
    (utf8: $utf8:literal) => {
        /// Compiles a pattern with a chosen dialect, flags, matcher or limits.
        #[derive(Clone, Debug)]
        pub struct RegexBuilder($crate::api::core::Recipe);

        impl RegexBuilder {
            /// Starts from the `rust` dialect, with Unicode on and every other flag off.
            pub fn new(pattern: &str) -> RegexBuilder {
                RegexBuilder($crate::api::core::Recipe {
                    pattern: pattern.to_owned(),
                    options: $crate::dialect::options::Options {
                        utf8: $utf8,
                        ..$crate::dialect::options::Options::new($crate::Dialect::Rust)
                    },
                    matcher: Default::default(),
                    tuning: Default::default(),
                })
            }

            /// Compiles the pattern.
            pub fn build(&self) -> Result<Regex, Error> {
                Ok(Regex(Arc::new(Core::new(self.0.clone())?)))
            }

            /// Sets whose syntax and rules the pattern follows.
            pub fn dialect(&mut self, dialect: $crate::Dialect) -> &mut Self {
                self.0.options.dialect = dialect;
                self
            }

            $crate::api::surface::switches! {
                /// Sets the `i` flag: letters match in either case.
                case_insensitive => CaseInsensitive,
                /// Sets the `m` flag: `^` and `$` match at each line.
                multi_line => MultiLine,
                /// Sets the `s` flag: `.` matches line terminators too.
                dot_matches_new_line => DotAll,
                /// Sets the `U` flag: `a*` is lazy and `a*?` greedy.
                swap_greed => SwapGreed,
                /// Sets the `x` flag: white space and `#` comments are ignored.
                ignore_whitespace => Extended,
                /// Sets the `u` flag: classes, case and word boundaries follow Unicode.
                unicode => Unicode,
                /// Sets the `R` flag: `\r`, `\n` and `\r\n` each end a line.
                crlf => Crlf,
            }

            /// Sets the byte that ends a line, for `.` and for `^` and `$` under the `m` flag.
            pub fn line_terminator(&mut self, byte: u8) -> &mut Self {
                self.0.options.line_terminator = byte;
                self
            }

            /// Sets which match wins among those that start leftmost.
            pub fn match_kind(&mut self, kind: $crate::MatchKind) -> &mut Self {
                self.0.options.kind = kind;
                self
            }

            /// Sets the algorithm that searches.
            pub fn matcher(&mut self, matcher: $crate::MatcherKind) -> &mut Self {
                self.0.matcher = matcher;
                self
            }

            /// Sets the bounds on work and memory.
            pub fn limits(&mut self, limits: $crate::Limits) -> &mut Self {
                self.0.options.limits = limits;
                self
            }

            /// Allows the pattern to be simplified before it is matched. No answer depends on it.
            pub fn rewrites(&mut self, yes: bool) -> &mut Self {
                self.0.tuning.rewrites = yes;
                self
            }

            /// Allows searches that skip text by its length or its kind. No answer depends on it.
            pub fn shortcuts(&mut self, yes: bool) -> &mut Self {
                self.0.tuning.shortcuts = yes;
                self
            }

            /// Allows a scan for literals to skip ahead. No answer depends on it.
            pub fn prefilter(&mut self, yes: bool) -> &mut Self {
                self.0.tuning.prefilter = if yes {
                    $crate::prefilter::Use::WherePaying
                } else {
                    $crate::prefilter::Use::Never
                };
                self
            }
        }
    };
}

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
            #[inline]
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
            #[inline]
            pub fn search<'h>(&self, input: Input<'h, Text>) -> Result<Option<Match<'h>>, Error> {
                let mut slots = [UNSET; 2];
                Ok(self
                    .0
                    .search(&input.search()?, &mut slots)?
                    .then(|| Match::of(input.haystack, &slots, 0))
                    .flatten())
            }

            /// Every match, from left to right, without overlaps.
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
            #[inline]
            pub fn captures_read_at<'h>(
                &self,
                locations: &mut CaptureLocations,
                haystack: &'h Text,
                start: usize,
            ) -> Result<Option<Match<'h>>, Error> {
                locations.0.resize(2 * self.captures_len(), UNSET);
                if !self
                    .0
                    .search(&Input::new(haystack).range(start..).search()?, &mut locations.0)?
                {
                    locations.0.fill(UNSET);
                }
                Ok(Match::of(haystack, &locations.0, 0))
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
                span(slots, group).map(|(start, end)| Match { haystack, start, end })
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

        #[inline]
        fn span(slots: &[Slot], group: usize) -> Option<(usize, usize)> {
            let &[start, end] = slots.get(group.checked_mul(2)?..)?.first_chunk()?;
            (end != UNSET).then_some((start, end))
        }

        /// The offsets of each group of one match.
        #[derive(Clone, Debug)]
        pub struct CaptureLocations(Vec<Slot>);

        #[allow(clippy::len_without_is_empty, reason = "there is always a group 0")]
        impl CaptureLocations {
            /// The start and end of a group, if it took part in the match.
            #[inline]
            pub fn get(&self, group: usize) -> Option<(usize, usize)> {
                span(&self.0, group)
            }

            /// The number of groups, with group 0.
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
                let mut slots = [UNSET; 2];
                let found = self.walk.next(&mut slots);
                found
                    .map(|found| {
                        found.then_some(Match {
                            haystack: self.haystack,
                            start: slots[0],
                            end: slots[1],
                        })
                    })
                    .transpose()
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

macro_rules! replacers {
    () => {
        /// What a match is replaced with: a template (see [`Captures::expand`]), a [`NoExpand`], or
        /// a function of the groups.
        pub trait Replacer {
            /// Appends the replacement for one match.
            fn replace_append(&mut self, captures: &Captures<'_>, out: &mut Owned);

            /// Whether it reads any group but group 0. The search is faster if not.
            fn needs_groups(&self) -> bool {
                true
            }
        }

        /// A replacement in which `$` means nothing.
        #[derive(Clone, Copy, Debug)]
        pub struct NoExpand<'t>(pub &'t Text);

        impl Replacer for NoExpand<'_> {
            fn replace_append(&mut self, _: &Captures<'_>, out: &mut Owned) {
                append(out, self.0);
            }

            fn needs_groups(&self) -> bool {
                false
            }
        }

        impl<F: FnMut(&Captures<'_>) -> T, T: AsRef<Text>> Replacer for F {
            fn replace_append(&mut self, captures: &Captures<'_>, out: &mut Owned) {
                append(out, self(captures).as_ref());
            }
        }

        $crate::api::surface::template_replacer!([] &Text);
        $crate::api::surface::template_replacer!([] Owned);
        $crate::api::surface::template_replacer!([] &Owned);
        $crate::api::surface::template_replacer!([] Cow<'_, Text>);
    };
}

macro_rules! template_replacer {
    ([$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> Replacer for $type {
            fn replace_append(&mut self, captures: &Captures<'_>, out: &mut Owned) {
                captures.expand(&self[..], out);
            }

            fn needs_groups(&self) -> bool {
                AsRef::<[u8]>::as_ref(&self[..]).contains(&b'$')
            }
        }
    };
}

macro_rules! define {
    (utf8: $utf8:literal) => {
        use std::borrow::Cow;
        use std::fmt;
        use std::ops::{Index, Range};
        use std::sync::Arc;

        use $crate::api::core::{Core, Walk};
        use $crate::api::{Input, template};
        use $crate::error::Error;
        use $crate::automata::search::{Search, Slot, UNSET};

        $crate::api::surface::builder!(utf8: $utf8);
        $crate::api::surface::regex!();
        $crate::api::surface::matches!();
        $crate::api::surface::iterators!();
        $crate::api::surface::replacers!();
    };
}

pub(super) use {
    builder, define, iterators, matches, regex, replacers, switches, template_replacer,
};
