//! The valid patterns that our front end says it does not take.
//!
//! The model shares the front end, and so has no answer for them either. Each reason is therefore
//! held against the pattern's text, which must have what the reason names.

use rexam_engine::{Error, ErrorKind};

use crate::case::{Case, MatchPolicy};

const LOOKBEHINDS: &[&str] = &["(?<", "lb:", "lookbehind:"];

/// Words of each reason, and texts of which the pattern must have one.
const REASONS: &[(&str, &[&str])] = &[
    (r"\C,", &[r"\C"]),
    (r"\K", &[r"\K"]),
    ("callouts", &["?C"]),
    ("absent", &["?~"]),
    ("lookbehind", LOOKBEHINDS),
    ("a reference inside its group", &[r"\g", "?P>"]),
    ("a property", &[r"\p", r"\P"]),
    ("counts over", &["{"]),
    ("a count that runs backwards", &[","]),
    ("a group's number in another notation", &["(?("]),
    ("a quantifier after a change of flags", &["(?"]),
    ("a quantifier after an empty quote", &[r"\E"]),
    ("a byte in a text", &[r"\x"]),
    ("in a part that is skipped", &["(*", "(?("]),
    ("POSIX leaves undefined", &["\\", "[", "{", "*", "+", "?"]),
    ("a construct that POSIX lacks", &["("]),
    ("a comment that ends inside a character", &["#"]),
];

/// The most nodes for one byte of a pattern.
const NODES_PER_BYTE: usize = 8;
/// An escape, a POSIX class or a setting can stand for many nodes, or for ranges that count as such.
const NODES_PER_BYTE_OF_NAMES: usize = 1_000;

/// Whether the front end may refuse the case's pattern with this error.
pub fn covers(case: &Case, error: &Error) -> bool {
    let (message, limits) = (error.message(), case.engine_options().limits);
    let text: String = case.pattern.split_whitespace().collect();
    if error.kind() == ErrorKind::Limit {
        let levels = text.matches(['(', '[', '{', '*', '+', '?', '&', '-', '~']).count();
        return case.pattern.len() > limits.pattern_length
            || levels > limits.nesting
            || most_nodes(&text) > limits.compiled_size;
    }
    let has_any = |texts: &[&str]| texts.iter().any(|part| text.contains(part));
    REASONS.iter().any(|(words, texts)| message.contains(words) && has_any(texts))
        || message.contains("lex's rule") && case.options.kind == MatchPolicy::Lex
        || message.contains("Unicode turned off") && !case.options.unicode
        || message.contains("units of UTF-16") && case.options.normalization.is_some()
}

/// A bound on the pattern's size, as if each number in it were a count around all the rest.
fn most_nodes(text: &str) -> usize {
    let numbers = text.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.is_empty());
    let counts = numbers.map(|digits| digits.parse().unwrap_or(usize::MAX).max(1));
    // Under some rules, a loop has one more copy of its body.
    let loops = text.matches(['+', ',']).map(|_| 2);
    let has_names = ["\\", "[:", "(*"].iter().any(|start| text.contains(start));
    let per_byte = if has_names { NODES_PER_BYTE_OF_NAMES } else { NODES_PER_BYTE };
    counts.chain(loops).fold(text.len() * per_byte, usize::saturating_mul)
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;

    use super::*;

    #[test]
    fn a_reason_covers_only_a_pattern_that_has_its_construct() {
        let case = |pattern| Case::new(Dialect::Pcre2, pattern, [""]);
        for (refused, taken) in [("a(?C1)", "a(?i)"), ("(?:a{9999}){9999}", "a{9999}")] {
            let error = case(refused).hir().unwrap_err();
            assert_eq!(
                [refused, taken].map(|pattern| covers(&case(pattern), &error)),
                [true, false]
            );
        }
    }
}
