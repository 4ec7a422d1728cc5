//! Defines `RegexSet`.

macro_rules! set {
    () => {
        /// Patterns that are searched for together. It is cheap to clone, and threads can share it.
        ///
        /// A `start` means the same as for [`Regex`].
        #[derive(Clone)]
        pub struct RegexSet(Arc<CompiledSet>);

        impl RegexSet {
            /// Compiles patterns of the `rust` dialect.
            pub fn new<I: IntoIterator<Item = S>, S: AsRef<str>>(
                patterns: I,
            ) -> Result<RegexSet, Error> {
                RegexSetBuilder::new(patterns).build()
            }

            /// The patterns, in order.
            pub fn patterns(&self) -> &[String] {
                &self.0.patterns
            }

            /// The number of patterns.
            pub fn len(&self) -> usize {
                self.patterns().len()
            }

            /// Whether there are no patterns.
            pub fn is_empty(&self) -> bool {
                self.patterns().is_empty()
            }

            /// Whether any pattern matches.
            pub fn is_match(&self, haystack: &Text) -> Fallible<bool> {
                self.is_match_at(haystack, 0)
            }

            /// Whether any pattern matches from `start` on.
            #[track_caller]
            pub fn is_match_at(&self, haystack: &Text, start: usize) -> Fallible<bool> {
                outcome(search_from(haystack.as_ref(), start).and_then(|search| match search {
                    Some(search) => self.0.run(|searcher| searcher.is_match(&search)),
                    None => Ok(false),
                }))
            }

            /// Which patterns match anywhere, whatever the match kind.
            pub fn matches(&self, haystack: &Text) -> Fallible<SetMatches> {
                self.matches_at(haystack, 0)
            }

            /// Which patterns match from `start` on.
            #[track_caller]
            pub fn matches_at(&self, haystack: &Text, start: usize) -> Fallible<SetMatches> {
                let flags = search_from(haystack.as_ref(), start).and_then(|search| match search {
                    Some(search) => self.0.run(|searcher| searcher.flags(&search)),
                    None => Ok(vec![false; self.len()]),
                });
                outcome(flags.map(SetMatches))
            }
        }

        impl fmt::Debug for RegexSet {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "RegexSet({:?})", self.patterns())
            }
        }

        // A searcher that a panic interrupts is dropped, never reused.
        impl std::panic::UnwindSafe for RegexSet {}
        impl std::panic::RefUnwindSafe for RegexSet {}
    };
}

pub(in crate::api) use set;
