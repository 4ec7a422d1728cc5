//! Defines `RegexBuilder`, which gathers the options that a pattern is compiled with.

macro_rules! builder {
    () => {
        /// Compiles a pattern with a chosen dialect, flags, matcher or limits.
        #[derive(Clone, Debug)]
        pub struct RegexBuilder($crate::api::core::Recipe);

        impl RegexBuilder {
            /// Starts from the `rust` dialect, with Unicode on and every other flag off.
            pub fn new(pattern: &str) -> RegexBuilder {
                RegexBuilder($crate::api::core::Recipe {
                    pattern: pattern.to_owned(),
                    options: $crate::dialect::options::Options {
                        utf8: IS_UTF8,
                        ..$crate::dialect::options::Options::new($crate::Dialect::default())
                    },
                    matcher: Default::default(),
                    tuning: Default::default(),
                })
            }

            /// Makes equivalent spellings of the pattern and of the haystack match alike. It needs
            /// Unicode on. Each call then reads its whole haystack, so prefer an iterator to a loop.
            pub fn normalization(
                &mut self,
                form: impl Into<Option<$crate::Normalization>>,
            ) -> &mut Self {
                self.0.options.normalization = form.into();
                self
            }

            /// Compiles the pattern.
            pub fn build(&self) -> Result<Regex, Error> {
                Ok(Regex(Arc::new(Compiled::new(self.0.clone())?)))
            }
        }

        $crate::api::surface::builder::settings!(RegexBuilder);
    };
}

/// The options that the builders of one pattern and of a set share.
macro_rules! settings {
    ($builder:ident) => {
        impl $builder {
            /// Sets whose syntax and rules the pattern follows.
            pub fn dialect(&mut self, dialect: $crate::Dialect) -> &mut Self {
                self.0.options.rules = dialect.into();
                self
            }

            $crate::api::common::flags::flags!();

            $crate::api::common::flags::switches! {
                /// Sets ECMAScript's `v` flag: classes nest and can hold strings. It implies `u`, and
                /// does nothing in another dialect.
                unicode_sets => UnicodeSets,
                /// Sets ECMAScript's `y` flag: each match starts where its search does.
                sticky => Sticky,
                /// Sets PCRE2's `ALT_EXTENDED_CLASS`: classes nest, and have `||`, `&&`, `--` and
                /// `~~`. It does nothing in another dialect.
                alt_extended_classes => AltExtendedClasses,
            }

            /// For the harness, whose profiles are no part of this crate's interface.
            #[doc(hidden)]
            pub fn internal_rules(&mut self, rules: $crate::internals::Rules) -> &mut Self {
                self.0.options.rules = rules;
                self
            }

            /// Takes the fast paths from the first search on, so that short haystacks test them.
            #[doc(hidden)]
            pub fn internal_warm_start(&mut self) -> &mut Self {
                self.0.tuning.cold_start = false;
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

pub(in crate::api) use {builder, settings};
