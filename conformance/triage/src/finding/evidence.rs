//! The sentences of a finding's evidence that end in a pattern.
//!
//! Files store them with the pattern as it is. A reader must be shown it in a printable form.

use rexam_oracle::text::visible;

/// Older certificates have this.
pub const RIGHT_ON_EQUAL_PATTERN: &str = "it gives the model's answer for the equal pattern ";
pub const COMPARE: &str = "; compare its answer for ";
pub const ANOTHER_SPELLING: &str = "it is another spelling of ";

/// The words to show and the pattern, if the sentence is one of those.
pub fn split_at_pattern(sentence: &str) -> Option<(&str, &str)> {
    if let Some(at) = sentence.find(COMPARE).filter(|_| sentence.starts_with("it breaks")) {
        return Some(sentence.split_at(at + COMPARE.len()));
    }
    // A loop is written out only as far as the haystack needs, which the stored words do not say.
    let forms = [
        (
            RIGHT_ON_EQUAL_PATTERN,
            "it gives the model's answer for a pattern that means the same on this text: ",
        ),
        (ANOTHER_SPELLING, ANOTHER_SPELLING),
    ];
    forms.into_iter().find_map(|(stored, shown)| Some((shown, sentence.strip_prefix(stored)?)))
}

/// The sentence for a reader, with its pattern as `printable_pattern` writes it.
pub fn printable(sentence: &str, printable_pattern: impl Fn(&str) -> String) -> String {
    match split_at_pattern(sentence) {
        Some((words, pattern)) => format!("{words}{}", printable_pattern(pattern)),
        None => visible(sentence),
    }
}
