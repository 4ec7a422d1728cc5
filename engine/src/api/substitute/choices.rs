//! What a caller may choose about a replacement.

/// The choices of [`Regex::substitute_with`](crate::Regex::substitute_with). The last four are
/// those of `pcre2_substitute`.
///
/// ```
/// use rexam_engine::{Dialect, RegexBuilder, Substitution};
///
/// let regex = RegexBuilder::new(r"(\w+)(!)?").dialect(Dialect::Pcre2).build()?;
/// let mut how = Substitution::default();
/// how.extended = true;
/// assert_eq!(regex.substitute_with("go! now", r"\u$1${2:-.}", how)?, "Go! Now.");
/// # Ok::<(), rexam_engine::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Substitution {
    /// How many matches to replace, if not all.
    pub limit: Option<usize>,
    /// Leaves out the text around the matches.
    pub replacements_only: bool,
    /// Adds escapes, `\U` and its kin, `${1:-default}` and `${1:+set:unset}` to the `pcre2` dialect's
    /// templates. In any other dialect it is an error.
    pub extended: bool,
    /// In the `pcre2` dialect, a group that took no part in the match is empty, and no error.
    pub unset_is_empty: bool,
    /// In the `pcre2` dialect, a group that the pattern lacks counts as one that took no part.
    pub unknown_is_unset: bool,
}
