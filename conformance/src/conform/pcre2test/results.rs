//! Reads what pcre2test prints after a subject line.

use super::Line;
use super::modifiers::Modifiers;
use crate::case::case_file::Texts;

pub enum Outcome {
    Matches(Texts),
    /// Something that is neither a match nor its absence.
    Other(String),
    Missing,
}

const OTHER_RESULTS: [(&str, &str); 5] = [
    ("Partial match", "partial matching"),
    ("Failed: error", "a search that ends in an error"),
    ("Error -", "a search that ends in an error"),
    ("** ", "a line that pcre2test refuses"),
    ("Matched, but", "too few slots for the groups"),
];

/// The number, the mark after it, and the text of a line such as ` 1: abc`.
fn numbered(line: &[u8]) -> Option<(usize, u8, String)> {
    let end = line.iter().position(|byte| b":+".contains(byte)).filter(|&end| end >= 2)?;
    let number: usize = str::from_utf8(&line[..end]).ok()?.trim_start().parse().ok()?;
    let text = if line.len() == end + 1 { &[] } else { line[end + 1..].strip_prefix(b" ")? };
    (format!("{number:2}").as_bytes() == &line[..end])
        .then(|| (number, line[end], String::from_utf8_lossy(text).into_owned()))
}

pub fn is_result(line: &[u8]) -> bool {
    numbered(line).is_some_and(|line| (line.0, line.1) == (0, b':'))
        || line.starts_with(b"No match")
        || line.starts_with(b"Failed: error")
}

pub fn compile_error(line: &[u8]) -> Option<u32> {
    str::from_utf8(line.strip_prefix(b"Failed: error ")?.split(|&byte| byte == b' ').next()?)
        .ok()?
        .parse()
        .ok()
}

/// The outcome at the start of `lines`, and how many lines it takes.
pub fn read(lines: &[Line], modifiers: &Modifiers) -> (Outcome, usize) {
    let (mut texts, mut marks, mut length) = (Texts::default(), Vec::new(), 0);
    for &(_, line) in lines {
        let text = String::from_utf8_lossy(line);
        let groups = texts.matches.last().map_or(0, Vec::len);
        let may_start = length == 0 || modifiers.global;
        match numbered(line) {
            Some((0, b':', whole)) if may_start => {
                texts.matches.push(vec![Some(whole)]);
                marks.push(None);
            }
            Some((0, b'+', rest)) if groups > 0 => texts.rests.push(rest),
            Some((_, b'+', _)) if groups > 0 => {}
            Some((number, b':', group)) if number == groups && groups > 0 => {
                texts.matches.last_mut().into_iter().for_each(|groups| {
                    groups.push(Some(group.clone()).filter(|group| group != "<unset>"))
                });
            }
            _ if groups > 0 && text.starts_with("MK: ") => {
                marks[texts.matches.len() - 1] = Some(text[4..].to_owned())
            }
            _ if length == 0 && text.starts_with("No match") => {
                marks.push(text.split_once(", mark = ").map(|parts| parts.1.to_owned()));
                length = 1;
                break;
            }
            _ => match OTHER_RESULTS.iter().find(|other| may_start && text.starts_with(other.0)) {
                Some(other) => return (Outcome::Other(other.1.to_owned()), length + 1),
                None => break,
            },
        }
        length += 1;
    }
    texts.marks = modifiers.marks.then_some(marks);
    (if length == 0 { Outcome::Missing } else { Outcome::Matches(texts) }, length)
}
