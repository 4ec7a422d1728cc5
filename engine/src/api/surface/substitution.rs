//! Defines the methods of `Regex` that replace and split by the rules of its dialect.

macro_rules! substitution {
    () => {
        impl Regex {
            /// Replaces every match as the dialect's own engine does: with its syntax of templates,
            /// and its rule for empty matches. [`Regex::replace_all`] follows the `regex` crate in
            /// every dialect.
            ///
            /// A template that the dialect refuses is an error of the kind
            /// [`Template`](crate::ErrorKind::Template). As in PCRE2, `pcre2` refuses one only when
            /// there is a match to replace.
            ///
            /// ```
            /// use rexam_engine::{Dialect, RegexBuilder};
            ///
            /// let regex = RegexBuilder::new("(x*)").dialect(Dialect::Python).build()?;
            /// assert_eq!(regex.substitute("abxd", r"<\1>")?, "<>a<>b<x><>d<>");
            /// assert!(regex.substitute("abxd", r"\2").is_err());
            /// # Ok::<(), rexam_engine::Error>(())
            /// ```
            pub fn substitute(&self, haystack: &Text, template: &Text) -> Result<Owned, Error> {
                self.substitute_with(haystack, template, $crate::Substitution::default())
            }

            /// As [`Regex::substitute`], with the choices of a [`Substitution`](crate::Substitution).
            pub fn substitute_with(
                &self,
                haystack: &Text,
                template: &Text,
                how: $crate::Substitution,
            ) -> Result<Owned, Error> {
                use $crate::api::substitute::substitute;
                let options = &self.0.recipe.options;
                owned(self.0.with_searcher(|searcher| {
                    substitute(searcher, options, haystack.as_ref(), template.as_ref(), how)
                })?)
            }

            /// The texts between the matches, as the dialect's own engine splits, without its groups
            /// and with any empty pieces at the end. [`Regex::split`] follows the `regex` crate in
            /// every dialect.
            ///
            /// ```
            /// use rexam_engine::{Dialect, RegexBuilder};
            ///
            /// let regex = RegexBuilder::new("x*").dialect(Dialect::Ecmascript).build()?;
            /// assert_eq!(regex.pieces("abxd")?, ["a", "b", "d"]);
            /// # Ok::<(), rexam_engine::Error>(())
            /// ```
            pub fn pieces<'h>(&self, haystack: &'h Text) -> Result<Vec<&'h Text>, Error> {
                let places = self.0.with_searcher(|searcher| {
                    $crate::api::substitute::pieces(
                        searcher,
                        &self.0.recipe.options,
                        haystack.as_ref(),
                    )
                })?;
                let piece = |place| haystack.get(place).ok_or_else($crate::api::half_a_character);
                places.into_iter().map(piece).collect()
            }
        }
    };
}

pub(in crate::api) use substitution;
