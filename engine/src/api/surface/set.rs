//! Defines `RegexSetBuilder`, and the searches of a set for spans.

macro_rules! set {
    () => {
        /// Compiles a set of patterns with a chosen dialect, flags, matcher or limits.
        #[derive(Clone, Debug)]
        pub struct RegexSetBuilder(SetRecipe);

        impl RegexSetBuilder {
            /// Starts from the `rust` dialect, with Unicode on and every other flag off.
            pub fn new(patterns: impl IntoIterator<Item = impl AsRef<str>>) -> RegexSetBuilder {
                let $crate::api::core::Recipe { options, matcher, tuning, .. } =
                    RegexBuilder::new("").0;
                let patterns =
                    patterns.into_iter().map(|pattern| pattern.as_ref().to_owned()).collect();
                RegexSetBuilder(SetRecipe { patterns, options, matcher, tuning })
            }

            /// Compiles the set. If one pattern is at fault, [`Error::pattern`] says which.
            pub fn build(&self) -> Result<RegexSet, Error> {
                Ok(RegexSet(Arc::new(CompiledSet::new(&self.0)?)))
            }
        }

        $crate::api::surface::builder::settings!(RegexSetBuilder);

        /// The ways to match are ordered by their start, then by the index of their pattern, and then
        /// by that pattern's own preference. Each search says which of them it picks. Where `\K` moves
        /// the start of a match on, the order goes by where the attempt began.
        ///
        /// Only the first way of a pattern with lookaround, a backreference or the like is known. A set
        /// that has one refuses earliest and overlapping searches, and `find` under `MatchKind::All`.
        impl RegexSet {
            /// Which patterns have a match that `input` allows.
            pub fn search_matches(&self, input: Input<'_, Text>) -> Result<SetMatches, Error> {
                let search = input.search()?;
                self.0.run(|searcher| searcher.flags(&search)).map(SetMatches)
            }

            /// The match that the set's [`MatchKind`](crate::MatchKind) picks: the first way, the longest
            /// of those that start first, or under `All` the one that ends last. `Lex` is not for sets.
            pub fn find<'h>(&self, haystack: &'h Text) -> Result<Option<SetMatch<'h>>, Error> {
                self.search(Input::new(haystack))
            }

            /// As [`find`](Self::find), among the matches that `input` allows.
            pub fn search<'h>(
                &self,
                input: Input<'h, Text>,
            ) -> Result<Option<SetMatch<'h>>, Error> {
                let search = input.search()?;
                let span = self.0.run(|searcher| searcher.search(&search))?;
                Ok(span.map(|span| SetMatch { haystack: input.haystack, span, search }))
            }

            /// The match that ends first, whatever the match kind. Of several, it is the first way.
            pub fn search_earliest<'h>(
                &self,
                input: Input<'h, Text>,
            ) -> Result<Option<SetMatch<'h>>, Error> {
                let search = input.search()?;
                let span = self.0.run(|searcher| searcher.search_earliest(&search))?;
                Ok(span.map(|span| SetMatch { haystack: input.haystack, span, search }))
            }

            /// Every match of [`find`](Self::find), from left to right, without overlaps.
            pub fn find_iter<'r, 'h>(&'r self, haystack: &'h Text) -> SetMatchIter<'r, 'h> {
                self.search_iter(Input::new(haystack))
            }

            /// Every match of [`search`](Self::search). Each search starts where the last match ended,
            /// so an anchored one ends at the first text that no pattern takes.
            pub fn search_iter<'r, 'h>(&'r self, input: Input<'h, Text>) -> SetMatchIter<'r, 'h> {
                self.walk(input, Visit::Leftmost)
            }

            /// Every match of [`search_earliest`](Self::search_earliest), without overlaps.
            pub fn search_earliest_iter<'r, 'h>(
                &'r self,
                input: Input<'h, Text>,
            ) -> SetMatchIter<'r, 'h> {
                self.walk(input, Visit::Earliest)
            }

            /// Matches that may overlap, in the order of their ends. At one end, the patterns come in
            /// the order of their first ways, each with its starts from right to left.
            ///
            /// Under `MatchKind::All` these are all matches. Under `LeftmostFirst`, a pattern is
            /// reported at an end only if every earlier way ends later. `LeftmostLongest` is refused.
            pub fn search_overlapping_iter<'r, 'h>(
                &'r self,
                input: Input<'h, Text>,
            ) -> SetMatchIter<'r, 'h> {
                self.walk(input, Visit::Overlapping)
            }

            fn walk<'h>(&self, input: Input<'h, Text>, visit: Visit) -> SetMatchIter<'_, 'h> {
                let walk = SetWalk::new(&self.0, input.search(), visit);
                SetMatchIter { walk, haystack: input.haystack }
            }

            /// The groups of a match that this set found, numbered and named as in its pattern.
            pub fn captures_of<'h>(&self, found: &SetMatch<'h>) -> Result<Captures<'h>, Error> {
                let (regex, slots) = self.0.groups(&found.search, found.span)?;
                Ok(Captures { regex: Regex(regex), haystack: found.haystack, slots })
            }
        }
    };
}

pub(in crate::api) use set;
