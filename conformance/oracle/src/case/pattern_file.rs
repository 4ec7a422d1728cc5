//! Reads a user's own patterns: one on each line, or as JSON with sample haystacks.
//!
//! A pattern can be any text, so a file that could be read in two ways is refused with its line,
//! and only plain signs make a file JSON.

use std::path::{Path, PathBuf};

use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};

use super::files;
use crate::error::{Error, Result};

const BYTE_ORDER_MARK: char = '\u{FEFF}';
/// Some Windows tools end a file with this.
const END_OF_FILE_MARK: char = '\u{1A}';
const JSON_EXTENSIONS: [&str; 3] = ["json", "jsonl", "ndjson"];
const NO_ENTRY: &str = r#"this file is read as JSON, and this is not like {"pattern": "a+"}"#;
const PADDED: &str = r"every line ends in a space or tab; remove those, or write \x20 or \t";
/// Characters that come from how a file was saved more often than from its patterns.
const STRAY_CHARACTERS: [(char, &str); 2] = [
    ('\0', r"this has a NUL, as UTF-16 does; save the file as UTF-8, or write \x00 to match one"),
    (BYTE_ORDER_MARK, "this has a byte-order mark inside; break the line there, or escape U+FEFF"),
];

/// One pattern of a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Listed {
    pub pattern: String,
    /// Samples of the text that it is meant for.
    #[serde(default)]
    pub haystacks: Vec<String>,
    #[serde(skip)]
    pub line: usize,
}

/// The file's patterns. Blank lines are passed over, and a file without a pattern is an error.
pub fn read(path: &Path) -> Result<Vec<Listed>> {
    let listed = read_any(path)?;
    if listed.is_empty() { Err(Error::in_file(path, "this holds no pattern")) } else { Ok(listed) }
}

/// The patterns of several files, each with its file. Some files may be empty, but not all.
pub fn read_all(paths: &[PathBuf]) -> Result<Vec<(&Path, Listed)>> {
    let mut all = Vec::new();
    for path in paths {
        let listed = if paths.len() == 1 { read(path)? } else { read_any(path)? };
        all.extend(listed.into_iter().map(|listed| (path.as_path(), listed)));
    }
    if all.is_empty() { Err(Error::usage("none of the files holds a pattern")) } else { Ok(all) }
}

fn read_any(path: &Path) -> Result<Vec<Listed>> {
    let text = without_marks(&files::read_text(path)?);
    let extension = path.extension().unwrap_or_default();
    let is_named_json = JSON_EXTENSIONS.iter().any(|own| extension.eq_ignore_ascii_case(own));
    if is_named_json || is_json(&text) {
        JsonReader { path, rest: &text, line: 1 }.entries()
    } else {
        plain_patterns(path, &text)
    }
}

/// The text with `\n` ending every line, and without the marks that joined files leave.
fn without_marks(text: &str) -> String {
    let lines = text.lines().flat_map(|line| line.split('\r'));
    let marks = [BYTE_ORDER_MARK, END_OF_FILE_MARK];
    let lines: Vec<&str> = lines.map(|line| line.trim_start_matches(marks)).collect();
    lines.join("\n").trim_end_matches(END_OF_FILE_MARK).to_owned()
}

fn filled_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines()).filter(|(_, line)| !line.trim_ascii().is_empty())
}

fn plain_patterns(path: &Path, text: &str) -> Result<Vec<Listed>> {
    let mut listed = Vec::new();
    for (line, pattern) in filled_lines(text) {
        if let Some((_, cause)) = STRAY_CHARACTERS.iter().find(|(c, _)| pattern.contains(*c)) {
            return Err(Error::on_line(path, line, cause));
        }
        listed.push(Listed { pattern: pattern.to_owned(), haystacks: Vec::new(), line });
    }
    if listed.len() > 1 && listed.iter().all(|own| own.pattern.ends_with([' ', '\t'])) {
        return Err(Error::on_line(path, listed[0].line, PADDED));
    }
    Ok(listed)
}

/// Whether the text is meant as JSON, even if it is broken. `["a"]` and `{"id":1}` are patterns.
fn is_json(text: &str) -> bool {
    let lines: Vec<&str> = filled_lines(text).map(|(_, line)| line).collect();
    let Some(first) = lines.first() else { return false };
    let is_value = |text: &str| serde_json::from_str::<IgnoredAny>(text).is_ok();
    let is_value_over_lines = is_value(text) && !is_value(first);
    let entry_count = lines.iter().filter(|line| opens_an_entry(line)).count();
    opens_an_entry(text) || is_value_over_lines || 2 * entry_count >= lines.len()
}

/// Whether the text starts with an object that has a pattern, perhaps as the first of an array.
fn opens_an_entry(text: &str) -> bool {
    let text = text.trim_start();
    let object = text.strip_prefix('[').unwrap_or(text).trim_start();
    let Some(keys) = object.strip_prefix('{') else { return false };
    let first_value = serde_json::Deserializer::from_str(object).into_iter().next();
    let has_pattern = |value: serde_json::Value| value.get("pattern").is_some();
    keys.trim_start().starts_with(r#""pattern""#)
        || first_value.is_some_and(|value| value.is_ok_and(has_pattern))
}

/// A pattern as JSON has it. Other keys are the user's own.
#[derive(Deserialize)]
struct Entry {
    pattern: String,
    haystacks: Option<Vec<String>>,
    haystack: Option<String>,
}

/// Takes one value at a time from JSON lines or an array, so that each keeps its line.
struct JsonReader<'a> {
    path: &'a Path,
    rest: &'a str,
    line: usize,
}

impl JsonReader<'_> {
    fn entries(mut self) -> Result<Vec<Listed>> {
        let mut listed = Vec::new();
        let is_array = self.take('[');
        while !(is_array && self.take(']')) {
            self.skip_separators();
            match self.rest {
                "" if is_array => return Err(self.error("the array of patterns is not closed")),
                "" => break,
                _ => listed.push(self.entry()?),
            }
        }
        self.skip_separators();
        if self.rest.is_empty() { Ok(listed) } else { Err(self.error("this follows the array")) }
    }

    fn entry(&mut self) -> Result<Listed> {
        let line = self.line;
        if self.rest.starts_with('"') {
            return Ok(Listed { pattern: self.value()?, haystacks: Vec::new(), line });
        } else if !self.rest.starts_with('{') {
            return Err(self.error(NO_ENTRY));
        }
        let Entry { pattern, haystacks, haystack } = self.value()?;
        let haystacks = haystacks.into_iter().flatten().chain(haystack).collect();
        Ok(Listed { pattern, haystacks, line })
    }

    fn value<T: DeserializeOwned>(&mut self) -> Result<T> {
        let mut values = serde_json::Deserializer::from_str(self.rest).into_iter();
        let value = values.next().ok_or_else(|| self.error(NO_ENTRY))?;
        let value = value.map_err(|cause| self.error(&in_words(&cause)))?;
        self.advance(values.byte_offset());
        Ok(value)
    }

    fn take(&mut self, bracket: char) -> bool {
        self.skip_separators();
        let is_there = self.rest.starts_with(bracket);
        self.advance(usize::from(is_there));
        is_there
    }

    fn skip_separators(&mut self) {
        let is_separator = |c: char| c.is_whitespace() || c == ',' || c == BYTE_ORDER_MARK;
        self.advance(self.rest.len() - self.rest.trim_start_matches(is_separator).len());
    }

    fn advance(&mut self, bytes: usize) {
        let (passed, rest) = self.rest.split_at(bytes);
        self.line += passed.matches('\n').count();
        self.rest = rest;
    }

    fn error(&self, cause: &str) -> Error {
        Error::on_line(self.path, self.line, cause)
    }
}

/// The cause without its place, which counts from the entry and not from the top of the file.
fn in_words(error: &serde_json::Error) -> String {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _place)| cause);
    match cause {
        "invalid escape" => r"this JSON has an invalid escape; write each \ as \\".to_owned(),
        _ if error.is_data() => format!("this JSON is no entry of a pattern file: {cause}"),
        _ => format!("the JSON that starts here is not valid: {cause}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const PLAIN: &str = "é+\n\\d \n";
    const JSON: &str = "{\"pattern\": \"é+\"}\n{\"id\": 7, \"pattern\": \"\\\\d \"}\n";

    /// Each pattern with its line, or the error without the folder.
    fn outcome(name: &str, contents: impl AsRef<[u8]>) -> String {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        std::fs::write(&path, contents).unwrap();
        let shown = |own: Listed| format!("{}:{}{}", own.line, own.pattern, own.haystacks.concat());
        match read(&path) {
            Ok(listed) => listed.into_iter().map(shown).collect::<Vec<_>>().join("|"),
            Err(error) => error.to_string().rsplit_once(name).unwrap().1.to_owned(),
        }
    }

    fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(bytes).collect()
    }

    #[test]
    fn the_way_that_a_file_is_saved_changes_nothing() {
        for text in [PLAIN, JSON] {
            let marked = format!("\u{FEFF}{text}");
            let joined = marked.replace('\n', "\n\u{FEFF}");
            let forms = [
                utf16(&joined, u16::to_le_bytes),
                utf16(&marked, u16::to_be_bytes),
                utf16(text, u16::to_le_bytes),
                utf16(text, u16::to_be_bytes),
                marked.into(),
                joined.into(),
                text.replace('\n', "\r\n").into(),
                text.replace('\n', "\r\r\n").into(),
                text.replace('\n', "\r").into(),
                text.replacen('\n', "\r", 1).into(),
                text.trim_end_matches('\n').into(),
                format!("{text}\n \t\n\u{1A}").into(),
            ];
            for form in forms {
                assert_eq!(outcome("list", &form), r"1:é+|2:\d ", "{form:?}");
            }
        }
    }

    #[test]
    fn json_may_be_an_array_or_spread_over_lines() {
        for (name, text, listed) in [
            ("list", r#"[{"pattern": "a"}, {"pattern": "b", "haystack": "x"}]"#, "1:a|1:bx"),
            ("list", "[\n \"a\",\n\n {\"pattern\": \"b\"}\n]", "2:a|4:b"),
            (
                "list",
                "{\n\"haystacks\": null,\n\"pattern\": \"a\"}\n{\"pattern\": \"b\"}",
                "1:a|4:b",
            ),
            ("list", "{\"pattern\": \"a\"}\u{FEFF}{\"pattern\": \"b\"}", "1:a|1:b"),
            ("list.JSON", r#"["a", "b"]"#, "1:a|1:b"),
        ] {
            assert_eq!(outcome(name, text), listed);
        }
    }

    #[test]
    fn a_pattern_that_looks_like_json_stays_a_pattern() {
        for pattern in [r#"["a"]"#, "[1]", "[", "{}", r#"{"id": \d+}"#, r#"{"id":1}"#, r#""a""#] {
            assert_eq!(outcome("list", pattern), format!("1:{pattern}"));
            assert_eq!(outcome("list", format!("{pattern}\nb")), format!("1:{pattern}|2:b"));
        }
    }

    #[test]
    fn what_cannot_be_read_is_named_with_its_line() {
        let refusals: [(&[u8], &str, &str); 12] = [
            (b"a \nb\t\n", ":1:", "ends in a space"),
            (b"a\n\xE9+\n", ":2:", "not UTF-8"),
            (b"a\nb\0c\0", ":2:", "NUL"),
            ("a\nb\u{FEFF}c".as_bytes(), ":2:", "byte-order mark"),
            (br#"{"pattern": "\d"}"#, ":1:", "invalid escape"),
            (b"{\"pattern\": \"a\"\n{\"pattern\": \"b\"}", ":1:", "not valid"),
            (b"ttern\": \"a\"}\n{\"pattern\": \"b\"}", ":1:", "read as JSON"),
            (b"{\"pattern\": \"a\"}\n\n{\"regex\": \"b\"}", ":3:", "missing field `pattern`"),
            (br#"{"pattern": "a", "haystacks": "b"}"#, ":1:", "expected a sequence"),
            (b"[\n{\"pattern\": \"a\"},", ":2:", "not closed"),
            (b"[{\"pattern\": \"a\"}]\nb", ":2:", "follows the array"),
            (b"\n \n", ":", "no pattern"),
        ];
        for (contents, line, cause) in refusals {
            let message = outcome("list", contents);
            assert!(message.starts_with(line) && message.contains(cause), "{message}");
        }
    }
}
