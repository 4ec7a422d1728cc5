//! Defines `RegexSet`.

macro_rules! set {
    () => {
        /// Patterns that are searched for in one pass. It is cheap to clone, and threads can share it.
        ///
        /// A `start` means the same as for [`Regex`].
        #[derive(Clone)]
        pub struct RegexSet(Arc<CompiledSet>);

        impl RegexSet {
            /// Compiles the patterns.
            pub fn new<I: IntoIterator<Item = S>, S: AsRef<str>>(
                patterns: I,
            ) -> Result<RegexSet, Error> {
                RegexSetBuilder::new(patterns).build()
            }

            /// The set of no patterns, which never matches.
            pub fn empty() -> RegexSet {
                RegexSet::new([""; 0]).expect("there is no pattern to be at fault")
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
            pub fn is_match(&self, haystack: &Text) -> bool {
                self.is_match_at(haystack, 0)
            }

            /// Whether any pattern matches from `start` on.
            #[track_caller]
            pub fn is_match_at(&self, haystack: &Text, start: usize) -> bool {
                self.0.is_match(haystack.as_ref(), start)
            }

            /// Which patterns match.
            pub fn matches(&self, haystack: &Text) -> SetMatches {
                self.matches_at(haystack, 0)
            }

            /// Which patterns match from `start` on.
            #[track_caller]
            pub fn matches_at(&self, haystack: &Text, start: usize) -> SetMatches {
                SetMatches(self.0.flags(haystack.as_ref(), start))
            }
        }

        impl Default for RegexSet {
            fn default() -> RegexSet {
                RegexSet::empty()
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

pub(in crate::api::drop_in) use set;
