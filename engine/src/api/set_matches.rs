//! Which patterns of a set matched.

super::common::set_matches::set_matches!(
    /// Which patterns of a [`RegexSet`](crate::RegexSet) matched.
    ///
    /// ```
    /// let set = rexam_engine::RegexSet::new([r"\d+", "^b", r"\bcat\b"])?;
    /// let matches = set.matches("a cat has 9 lives")?;
    /// assert_eq!(matches.iter().collect::<Vec<_>>(), [0, 2]);
    /// assert!(matches.matched(2) && !matches.matched_all());
    /// # Ok::<(), rexam_engine::Error>(())
    /// ```
    SetMatchesIter<'static>,
    std::convert::identity
);
