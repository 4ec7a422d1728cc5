//! Reads a user's own patterns: one on each line, or as JSON with sample haystacks.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Deserializer, Map, Value};

use super::files;
use super::listed::{Listed, Source};
use crate::error::{Error, Result};

const BYTE_ORDER_MARK: char = '\u{FEFF}';
/// Some Windows tools end a file with this.
const END_OF_FILE_MARK: char = '\u{1A}';
const JSON_EXTENSIONS: [&str; 3] = ["json", "jsonl", "ndjson"];
const MARK_INSIDE: &str =
    "this has a byte-order mark inside; break the line there, or escape U+FEFF";

/// The file's patterns. Blank lines are passed over, and a file without a pattern is an error.
fn read(path: &Path) -> Result<Vec<Listed>> {
    let listed = read_any(path)?;
    if listed.is_empty() { Err(Error::in_file(path, "this holds no pattern")) } else { Ok(listed) }
}

/// The patterns of several files. Some files may be empty, but not all.
pub fn read_all(paths: &[PathBuf]) -> Result<Vec<Listed>> {
    let mut all = Vec::new();
    for path in paths {
        all.extend(if paths.len() == 1 { read(path)? } else { read_any(path)? });
    }
    if all.is_empty() { Err(Error::usage("none of the files holds a pattern")) } else { Ok(all) }
}

fn read_any(path: &Path) -> Result<Vec<Listed>> {
    let text = without_marks(&files::read_text(path)?);
    let is_named_json = JSON_EXTENSIONS.iter().any(|json| files::has_extension(path, json));
    if is_named_json || is_json(&text) {
        json_entries(path, &text)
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

fn plain_patterns(path: &Path, text: &str) -> Result<Vec<Listed>> {
    let filled = (1..).zip(text.lines()).filter(|(_, line)| !line.trim_ascii().is_empty());
    let listed = filled.map(|(line, pattern)| {
        if pattern.contains(BYTE_ORDER_MARK) {
            return Err(Error::on_line(path, line, MARK_INSIDE));
        }
        Ok(Listed::on_line(pattern, path, line))
    });
    listed.collect()
}

/// Whether the text is meant as JSON, even if it is broken. `["a"]` and `{"id":1}` are patterns.
fn is_json(text: &str) -> bool {
    let starts_with_entry = |text: &str| {
        let first =
            Deserializer::from_str(text.trim_start().trim_start_matches('[')).into_iter().next();
        first.is_some_and(|value| value.is_ok_and(|value: Value| value.get("pattern").is_some()))
    };
    let opening = text.chars().filter(|&c| !c.is_whitespace() && c != '[').take(12);
    opening.eq(r#"{"pattern":""#.chars())
        || starts_with_entry(text)
        || text.lines().any(starts_with_entry)
        || text.trim().contains('\n') && serde_json::from_str::<Value>(text).is_ok()
}

/// A pattern as JSON has it.
#[derive(Default, Deserialize)]
#[serde(expecting = r#"an entry such as {"pattern": "a+"}"#)]
struct JsonEntry {
    pattern: String,
    flags: Option<String>,
    dialect: Option<String>,
    anchored: Option<bool>,
    haystacks: Option<Vec<String>>,
    haystack: Option<String>,
    id: Option<Value>,
    file: Option<Value>,
    line: Option<Value>,
    #[serde(flatten)]
    others: Map<String, Value>,
}

impl JsonEntry {
    fn into_listed(self, path: &Path, line: usize) -> Listed {
        let plain = Listed::on_line(&self.pattern, path, line);
        let mut other_keys: Vec<String> = self.others.into_iter().map(|(key, _)| key).collect();
        let file = self.file.as_ref().and_then(Value::as_str).map(str::to_owned);
        let number = |line: &Value| line.to_string().trim_matches('"').parse().ok();
        let line = self.line.as_ref().and_then(number).filter(|&line| line > 0);
        // A user may mean something else by these two keys.
        other_keys.extend((self.file.is_some() && file.is_none()).then(|| "file".to_owned()));
        other_keys.extend((self.line.is_some() && line.is_none()).then(|| "line".to_owned()));
        let source = match file {
            Some(_) => Source { id: self.id, file, line, is_named: true },
            None => Source { id: self.id, line: line.or(plain.source.line), ..plain.source },
        };
        Listed {
            flags: self.flags,
            dialect: self.dialect,
            is_anchored: self.anchored.unwrap_or(false),
            haystacks: self.haystacks.into_iter().flatten().chain(self.haystack).collect(),
            source,
            other_keys,
            ..plain
        }
    }
}

/// The values of JSON lines or of one array, each with its line.
fn json_entries(path: &Path, text: &str) -> Result<Vec<Listed>> {
    let is_separator = |c: char| c.is_whitespace() || c == ',' || c == BYTE_ORDER_MARK;
    let text = text.trim_end_matches(is_separator);
    let (values, mut at) = match (text.strip_suffix(']'), text.find(|c| !is_separator(c))) {
        (Some(unclosed), Some(first)) if text[first..].starts_with('[') => (unclosed, first + 1),
        _ => (text, 0),
    };
    let (mut listed, mut line, mut counted_to) = (Vec::new(), 1, 0);
    while let Some(gap) = values[at..].find(|c| !is_separator(c)) {
        at += gap;
        line += values[std::mem::replace(&mut counted_to, at)..at].matches('\n').count();
        let refusal = |cause| Error::on_line(path, line, in_words(&cause));
        let mut stream = Deserializer::from_str(&values[at..]).into_iter();
        let entry = match stream.next().transpose().map_err(refusal)?.unwrap_or_default() {
            Value::String(pattern) => JsonEntry { pattern, ..JsonEntry::default() },
            Value::Array(_) => return Err(Error::on_line(path, line, "more follows this array")),
            other => JsonEntry::deserialize(other).map_err(refusal)?,
        };
        listed.push(entry.into_listed(path, line));
        at += stream.byte_offset();
    }
    Ok(listed)
}

/// The cause without its place, which counts from the entry and not from the top of the file.
fn in_words(error: &serde_json::Error) -> String {
    let message = error.to_string();
    match message.rsplit_once(" at line ").map_or(&*message, |(cause, _place)| cause) {
        "invalid escape" => r"this JSON has an invalid escape; write each \ as \\".to_owned(),
        cause => format!("this file is read as JSON, and what starts here is not valid: {cause}"),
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
        let shown = |listed: Listed| {
            format!(
                "{}:{}{}",
                listed.source.line.unwrap(),
                listed.pattern,
                listed.haystacks.concat()
            )
        };
        match read(&path) {
            Ok(listed) => listed.into_iter().map(shown).collect::<Vec<_>>().join("|"),
            Err(error) => error.to_string().replace(path.to_str().unwrap(), ""),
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
        assert_eq!(outcome("list", "a\n{\"pattern\": .*}"), r#"1:a|2:{"pattern": .*}"#);
        assert_eq!(outcome("list", "ERROR \nWARN \n"), "1:ERROR |2:WARN ");
    }

    #[test]
    fn what_cannot_be_read_is_named_with_its_line() {
        let refusals: [(&[u8], &str, &str); 12] = [
            (b"a\0\n\0", ":1:", "UTF-16 without a byte-order mark"),
            (b"a\n\xE9+\n", ":2:", "not UTF-8"),
            (b"a\nb\0c\0", ":2:", "NUL"),
            ("a\nb\u{FEFF}c".as_bytes(), ":2:", "byte-order mark"),
            (br#"{"pattern": "\d"}"#, ":1:", "invalid escape"),
            (b"{\"pattern\": \"a\"\n{\"pattern\": \"b\"}", ":1:", "not valid"),
            (b"ttern\": \"a\"}\n{\"pattern\": \"b\"}", ":1:", "read as JSON"),
            (b"{\"pattern\": \"a\"}\n\n{\"regex\": \"b\"}", ":3:", "missing field `pattern`"),
            (br#"{"pattern": "a", "haystacks": "b"}"#, ":1:", "expected a sequence"),
            (b"[\n{\"pattern\": \"a\"},", ":1:", "not valid"),
            (b"[{\"pattern\": \"a\"}]\nb", ":1:", "follows this array"),
            (b"\n \n", ":", "no pattern"),
        ];
        for (contents, line, cause) in refusals {
            let message = outcome("list", contents);
            assert!(message.starts_with(line) && message.contains(cause), "{message}");
        }
    }
}
