//! Reads the POSIX cases of regex-tdfa: a number, an extended pattern, a text and the groups.
//!
//! A negative number marks an answer that is wrong. The files are meant to be run without regard to
//! case, which is asked for where it can matter.

use std::path::Path;

use rexam_engine::Dialect;
use rexam_oracle::case::case_file::{Expected, Test};
use rexam_oracle::error::{Error, Result};

use super::{Entry, expected};

fn fields(line: &[u8]) -> Vec<&[u8]> {
    line.split(u8::is_ascii_whitespace).filter(|field| !field.is_empty()).collect()
}

/// The entry of a line, whose pattern may still be `SAME`.
fn entry(line: usize, text: &[u8]) -> Option<Entry<'_>> {
    let &[number, pattern, haystack, result] = &fields(text)[..] else { return None };
    let number: i64 = str::from_utf8(number).ok()?.parse().ok()?;
    let expected = match expected(result, usize::MAX)? {
        Expected::Spans { matches, .. } if number < 0 => Expected::Unlike(matches.concat()),
        spans @ Expected::Spans { .. } => spans,
        _ => return None,
    };
    Some(Entry { line, mode: b"E", pattern, haystack, expected })
}

pub fn recognizes(bytes: &[u8]) -> bool {
    bytes.split(|&byte| byte == b'\n').any(|text| entry(0, text).is_some())
}

pub fn parse(path: &Path, bytes: &[u8]) -> Result<Vec<Test>> {
    let (mut tests, mut last_pattern) = (Vec::new(), None);
    for (line, text) in (1..).zip(bytes.split(|&byte| byte == b'\n')) {
        if text.trim_ascii().first().is_none_or(|&first| first == b'#') {
            continue;
        }
        let fail = |cause: &str| Error::on_line(path, line, cause);
        let mut entry = entry(line, text).ok_or_else(|| {
            fail("a case needs a number, a pattern, a text, and spans like (0,1)(?,?) or NOMATCH")
        })?;
        if entry.pattern == b"SAME" {
            entry.pattern = last_pattern.ok_or_else(|| fail("SAME follows no pattern"))?;
        }
        last_pattern = Some(entry.pattern);
        let has_capitals = |field| entry.read(field).iter().any(u8::is_ascii_uppercase);
        if has_capitals(entry.pattern) || has_capitals(entry.haystack) {
            entry.mode = b"Ei";
        }
        tests.push(entry.in_posix(Dialect::Posix));
    }
    Ok(tests)
}
