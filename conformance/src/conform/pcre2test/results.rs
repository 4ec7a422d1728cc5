//! Reads what pcre2test prints after a subject line.

use rexam_oracle::case::case_file::PrintedMatches;

use super::Line;
use super::modifiers::Modifiers;
use super::remarks::{self, CUT_SHORT};

pub enum PrintedResult {
    Matches(PrintedMatches),
    /// Something that is neither a match nor its absence.
    Other(String),
    Missing,
}

const MARK_PREFIX: &str = "MK: ";

/// How a line starts, and what is unsupported about it.
const OTHER_RESULTS: [(&str, &str); 4] = [
    ("Partial match", "partial matching"),
    ("Failed: error", "a search that ends in an error"),
    ("Error -", "a search that ends in an error"),
    ("** ", "a line that pcre2test refuses"),
];

/// A line such as ` 1: abc`.
struct Numbered {
    group: usize,
    /// `:` before the text of the group, or `+` before the text that follows it.
    separator: u8,
    text: String,
}

fn numbered(line: &[u8]) -> Option<Numbered> {
    let end = line.iter().position(|byte| b":+".contains(byte))?;
    let digits = str::from_utf8(&line[..end]).ok()?;
    let group: usize = digits.trim_start().parse().ok()?;
    // pcre2test pads the number to two columns.
    if digits != format!("{group:2}") {
        return None;
    }
    let after = &line[end + 1..];
    let text = if after.is_empty() { after } else { after.strip_prefix(b" ")? };
    Some(Numbered { group, separator: line[end], text: String::from_utf8_lossy(text).into_owned() })
}

pub fn is_result(line: &[u8]) -> bool {
    matches!(numbered(line), Some(Numbered { group: 0, separator: b':', .. }))
        || line.starts_with(b"No match")
        || line.starts_with(b"Failed: error")
}

pub fn compile_error(line: &[u8]) -> Option<u32> {
    let message = line.strip_prefix(b"Failed: error ")?;
    let code = message.split(|&byte| byte == b' ').next()?;
    str::from_utf8(code).ok()?.parse().ok()
}

/// The outcome at the start of `lines`, and how many lines it takes.
pub fn read(lines: &[Line], modifiers: &Modifiers) -> (PrintedResult, usize) {
    let mut texts = PrintedMatches { requests: modifiers.requests(), ..PrintedMatches::default() };
    let mut marks = Vec::new();
    let (mut length, mut early_remarks) = (0, Vec::new());
    for &Line { text: line, .. } in lines {
        let text = String::from_utf8_lossy(line);
        let groups = texts.matches.last().map_or(0, Vec::len);
        let may_start = texts.matches.is_empty() || modifiers.global;
        match numbered(line) {
            Some(Numbered { group: 0, separator: b':', text: whole }) if may_start => {
                texts.matches.push(vec![Some(whole)]);
                marks.push(None);
                texts.remarks.push(std::mem::take(&mut early_remarks));
            }
            Some(Numbered { group: 0, separator: b'+', text: rest }) if groups > 0 => {
                texts.rests.push(rest)
            }
            Some(Numbered { separator: b'+', .. }) if groups > 0 => {}
            Some(Numbered { group, separator: b':', text }) if group == groups && groups > 0 => {
                if let Some(last_match) = texts.matches.last_mut() {
                    last_match.push((text != "<unset>").then_some(text));
                }
            }
            _ if groups > 0 && text.starts_with(MARK_PREFIX) => {
                marks[texts.matches.len() - 1] = Some(text[MARK_PREFIX.len()..].to_owned())
            }
            _ if may_start && text.starts_with(CUT_SHORT) => early_remarks.push(text.into_owned()),
            _ if groups > 0 && !texts.requests.is_empty() && remarks::is_answer(&text) => {
                texts.remarks[texts.matches.len() - 1].push(text.into_owned())
            }
            _ if length == 0 && text.starts_with("No match") => {
                marks.push(text.split_once(", mark = ").map(|(_, mark)| mark.to_owned()));
                length = 1;
                break;
            }
            _ => match OTHER_RESULTS.iter().find(|(start, _)| may_start && text.starts_with(start))
            {
                Some(&(_, reason)) => return (PrintedResult::Other(reason.to_owned()), length + 1),
                None => break,
            },
        }
        length += 1;
    }
    let is_cut_short = |remarks: &Vec<String>| remarks.iter().any(|line| line == CUT_SHORT);
    let cut_short = texts.remarks.iter().position(is_cut_short);
    texts.room = modifiers.room(cut_short.map(|index| texts.matches[index].len()));
    texts.marks = modifiers.marks.then_some(marks);
    let outcome = if length == 0 { PrintedResult::Missing } else { PrintedResult::Matches(texts) };
    (outcome, length)
}
