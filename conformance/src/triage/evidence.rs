//! The sentences of a finding's evidence that end in a pattern.
//!
//! Files store them with the pattern as it is. A reader must be shown it in a printable form.

pub const RIGHT_ON_EQUAL_PATTERN: &str = "it gives the model's answer for the equal pattern ";
pub const ANOTHER_SPELLING: &str = "it is another spelling of ";

/// The words and the pattern, if the sentence is one of those.
pub fn split_at_pattern(sentence: &str) -> Option<(&'static str, &str)> {
    let split = |words: &'static str| Some((words, sentence.strip_prefix(words)?));
    [RIGHT_ON_EQUAL_PATTERN, ANOTHER_SPELLING].into_iter().find_map(split)
}
