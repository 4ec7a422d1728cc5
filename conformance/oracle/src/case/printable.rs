//! Writes a pattern for people, in a form that means what it does.

use super::Case;
use crate::text::{is_invisible, quoted};

#[doc(hidden)]
impl Case {
    /// The pattern, or those of a set with two spaces between them, with nothing unseen in it.
    ///
    /// A character that cannot be seen becomes an escape of the dialect. Where that would change the
    /// meaning, as for white space that `(?x)` ignores, the pattern is shown as a quoted string.
    pub fn printable_pattern(&self) -> String {
        match self.patterns() {
            Some(patterns) if patterns.is_empty() => "(an empty set)".to_owned(),
            Some(_) => self.members().iter().map(printable).collect::<Vec<_>>().join("  "),
            None => printable(self),
        }
    }
}

fn printable(case: &Case) -> String {
    let (pattern, grammar) = (&case.pattern, case.grammar());
    if pattern.is_empty() {
        return "\"\" (the empty pattern)".to_owned();
    }
    let mut escaped = String::new();
    for (at, c) in pattern.char_indices() {
        let is_at_an_end = at == 0 || at + c.len_utf8() == pattern.len();
        match c {
            '\n' | '\r' | '\t' => escaped.extend(c.escape_default()),
            ' ' if is_at_an_end => escaped += r"\x20",
            _ if is_invisible(c) => escaped += &grammar.code_point(c.into()),
            _ => escaped.push(c),
        }
    }
    let means_the_same = || match (case.tree(), case.with_pattern(escaped.clone()).tree()) {
        (Ok(before), Ok(after)) => before == after,
        _ => false,
    };
    if !escaped.contains(is_invisible) && (escaped == *pattern || means_the_same()) {
        escaped
    } else {
        format!("{} (as a string)", quoted(pattern.as_bytes()))
    }
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect::{Pcre2, Python, Rust};

    use super::*;

    #[test]
    fn an_escape_stands_in_only_where_it_means_the_same() {
        for (dialect, pattern, shown) in [
            (Rust, r"a b\d", r"a b\d"),
            (Rust, "", r#""" (the empty pattern)"#),
            (Rust, "a\u{85} ", r"a\x{85}\x20"),
            (Python, "a\u{85}", r"a\u0085"),
            (Pcre2, "(?x)a\u{85}\\d", r#""(?x)a\u{85}\\d" (as a string)"#),
            (Pcre2, "\\Q\n", r#""\\Q\n" (as a string)"#),
            (Pcre2, "\\\t", r#""\\\t" (as a string)"#),
            (Rust, "(\n", r#""(\n" (as a string)"#),
        ] {
            assert_eq!(Case::new(dialect, pattern, [""]).printable_pattern(), shown);
        }
    }
}
