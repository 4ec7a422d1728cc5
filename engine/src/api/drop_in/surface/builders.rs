//! Defines `RegexBuilder` and `RegexSetBuilder`, which have the same options.

macro_rules! builders {
    (utf8: $utf8:literal) => {
        /// Compiles a pattern with chosen flags or limits.
        #[derive(Clone, Debug)]
        pub struct RegexBuilder(Settings);

        impl RegexBuilder {
            /// Starts with Unicode on and every other flag off.
            pub fn new(pattern: &str) -> RegexBuilder {
                RegexBuilder(Settings::new([pattern], $utf8))
            }

            /// Compiles the pattern.
            pub fn build(&self) -> Result<Regex, Error> {
                Ok(Regex(Arc::new(Compiled::new(&self.0)?)))
            }
        }

        /// Compiles a set of patterns with chosen flags or limits.
        #[derive(Clone, Debug)]
        pub struct RegexSetBuilder(Settings);

        impl RegexSetBuilder {
            /// Starts with Unicode on and every other flag off.
            pub fn new<I: IntoIterator<Item = S>, S: AsRef<str>>(patterns: I) -> RegexSetBuilder {
                RegexSetBuilder(Settings::new(patterns, $utf8))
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
            $crate::api::surface::builder::switches! {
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
