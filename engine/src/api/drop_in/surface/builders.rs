//! Defines `RegexBuilder` and `RegexSetBuilder`, which have the same options.

macro_rules! builders {
    () => {
        /// Compiles a pattern with chosen flags or limits.
        #[derive(Clone, Debug)]
        pub struct RegexBuilder(DropInSettings);

        impl RegexBuilder {
            /// Starts with Unicode on and every other flag off.
            pub fn new(pattern: &str) -> RegexBuilder {
                RegexBuilder(DropInSettings::new([pattern], IS_UTF8))
            }

            /// Compiles the pattern.
            pub fn build(&self) -> Result<Regex, Error> {
                Ok(Regex(Arc::new(Compiled::new(&self.0)?)))
            }
        }

        /// Compiles a set of patterns with chosen flags or limits.
        #[derive(Clone, Debug)]
        pub struct RegexSetBuilder(DropInSettings);

        impl RegexSetBuilder {
            /// Starts with Unicode on and every other flag off.
            pub fn new<I: IntoIterator<Item = S>, S: AsRef<str>>(patterns: I) -> RegexSetBuilder {
                RegexSetBuilder(DropInSettings::new(patterns, IS_UTF8))
            }

            /// Compiles the set.
            pub fn build(&self) -> Result<RegexSet, Error> {
                Ok(RegexSet(Arc::new(CompiledSet::new(&self.0)?)))
            }
        }

        $crate::api::drop_in::surface::builders::options!(RegexBuilder);
        $crate::api::drop_in::surface::builders::options!(RegexSetBuilder);
    };
}

macro_rules! options {
    ($builder:ident) => {
        impl $builder {
            $crate::api::common::flags::flags!();

            /// Makes a backslash and up to three octal digits stand for that code point.
            pub fn octal(&mut self, yes: bool) -> &mut Self {
                self.0.octal = yes;
                self
            }

            /// Refuses what would take more memory than this as an automaton over bytes. The size is
            /// an estimate, since this engine seldom builds one. The default is 10 MiB.
            pub fn size_limit(&mut self, bytes: usize) -> &mut Self {
                self.0.size_limit = bytes;
                self
            }

            /// Sets the size of each lazy DFA's cache. No answer depends on it.
            pub fn dfa_size_limit(&mut self, bytes: usize) -> &mut Self {
                self.0.options.limits.cache_size = bytes;
                self
            }

            /// Refuses a deeper syntax tree. Each group, repeat, class, sequence and alternation is
            /// a level. The default is 250.
            pub fn nest_limit(&mut self, limit: u32) -> &mut Self {
                self.0.nest_limit = limit as usize;
                self
            }
        }
    };
}

pub(in crate::api::drop_in) use {builders, options};
