//! Writes values as TOML, each on one line.

use crate::text;

/// A TOML string on one line, in which nothing is invisible.
///
/// The TOML crates escape only ASCII's control characters. They would write a combining mark, a
/// zero-width joiner or a change of direction as it is, and those are what many findings are about.
pub fn string(text: &str) -> String {
    if text.contains(['\\', '"']) && !text.contains('\'') && text::visible(text) == text {
        return format!("'{text}'");
    }
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' | '\n' | '\r' | '\t' => quoted.extend(c.escape_default()),
            _ if !text::is_invisible(c) => quoted.push(c),
            '\0'..='\u{FFFF}' => quoted += &format!("\\u{:04X}", u32::from(c)),
            _ => quoted += &format!("\\U{:08X}", u32::from(c)),
        }
    }
    quoted + "\""
}

pub fn list<T>(items: impl IntoIterator<Item = T>, show: impl Fn(T) -> String) -> String {
    format!("[{}]", items.into_iter().map(show).collect::<Vec<_>>().join(", "))
}
