//! Puts users' text into Markdown so that it stays text.

use rexam_oracle::text::visible;

/// A run of at least `shortest` backticks that `text` does not have.
fn unused_backticks(text: &str, shortest: usize) -> String {
    let longest_run = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(shortest.max(longest_run + 1))
}

/// A block that its text cannot end.
pub fn fenced(language: &str, text: &str) -> String {
    let fence = unused_backticks(text, 3);
    format!("{fence}{language}\n{}\n{fence}\n", text.trim_end_matches('\n'))
}

/// Code within a line.
pub fn code(text: &str) -> String {
    let (text, edges) = (visible(text), ['`', ' ']);
    let ticks = unused_backticks(&text, 1);
    // Markdown takes one space from each end.
    let pad =
        if text.is_empty() || text.starts_with(edges) || text.ends_with(edges) { " " } else { "" };
    format!("{ticks}{pad}{text}{pad}{ticks}")
}

/// Words within a line.
pub fn plain(text: &str) -> String {
    let mut escaped = String::new();
    for c in visible(text).chars() {
        if r"\`*_[]<>&~|#$@:".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

/// Each item is one line of Markdown.
pub fn bullets(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().map(|item| format!("- {item}\n")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_text_becomes_markup() {
        assert_eq!(code(" a "), "`  a  `");
        assert_eq!(code("a``b"), "```a``b```");
        assert_eq!(code("`\n# a"), r"`` `\n# a ``");
        assert_eq!(fenced("text", "````\n"), "`````text\n````\n`````\n");
        assert_eq!(plain("<b>[a](b)*\n"), r"\<b\>\[a\](b)\*\\n");
    }
}
