//! Reads Glenn Fowler's testregex data: one case a line, in fields that tabs part.
//!
//! Extended syntax is run in the rust dialect, by the leftmost-first rule. So the data must be that
//! which the RE2, Go and regex projects adapted to it; POSIX's own rule for groups differs.

use std::path::Path;

use rexam_engine::Dialect;

use crate::case::Case;
use crate::case::answer::Groups;
use crate::case::case_file::{Expected, Test};
use crate::error::{Error, Result};

fn fields(line: &[u8]) -> Vec<&[u8]> {
    line.trim_ascii_end().split(|&byte| byte == b'\t').filter(|field| !field.is_empty()).collect()
}

/// The flags, without a leading `:label:` or a mark that ties the line to its neighbours.
fn flags(field: &[u8]) -> &[u8] {
    let field = field
        .strip_prefix(b":")
        .and_then(|rest| rest.splitn(2, |&byte| byte == b':').nth(1))
        .unwrap_or(field);
    &field[field.iter().take_while(|byte| b"{?&|;".contains(byte)).count()..]
}

fn is_case(fields: &[&[u8]]) -> bool {
    fields
        .first()
        .and_then(|field| flags(field).first())
        .is_some_and(|mode| b"BEASKLP".contains(mode))
}

pub fn recognizes(bytes: &[u8]) -> bool {
    let is_whole_case = |fields: Vec<&[u8]>| {
        is_case(&fields)
            && fields.get(3).is_some_and(|result| expected(result, usize::MAX).is_some())
    };
    bytes.split(|&byte| byte == b'\n').map(fields).any(is_whole_case)
}

pub fn parse(path: &Path, bytes: &[u8]) -> Result<Vec<Test>> {
    let (mut tests, mut last_pattern) = (Vec::new(), None);
    for (line, text) in (1..).zip(bytes.split(|&byte| byte == b'\n')) {
        let (fields, fail) = (fields(text), |cause: &str| Error::on_line(path, line, cause));
        // Notes, titles, the locale, the ends of blocks and comments.
        let is_remark = fields.first().is_none_or(|field| {
            flags(field)
                .first()
                .is_none_or(|first| b"#NTC}:".contains(first) || first.is_ascii_digit())
        });
        if is_remark
            || fields.len() < 4
                && (text.starts_with(b":")
                    || text.starts_with(b";")
                    || text.trim_ascii().is_empty())
        {
            continue;
        }
        let (true, &[mode, pattern, haystack, result, ..]) = (is_case(&fields), &fields[..]) else {
            return Err(fail(
                "a case needs four fields with tabs between them: flags (such as E), pattern, string and result",
            ));
        };
        let pattern = if pattern == b"SAME" {
            last_pattern.ok_or_else(|| fail("SAME follows no pattern"))?
        } else {
            pattern
        };
        last_pattern = Some(pattern);
        let mode = flags(mode);
        let digits: String = mode
            .iter()
            .filter(|byte| byte.is_ascii_digit())
            .map(|&byte| char::from(byte))
            .collect();
        let expected = expected(result, digits.parse().unwrap_or(usize::MAX).max(1));
        let expected = expected.ok_or_else(|| {
            fail("the result must be spans like (0,1)(?,?), NOMATCH, OK or the name of an error")
        })?;
        tests.push(test(line, mode, pattern, haystack, expected));
    }
    Ok(tests)
}

fn test(line: usize, mode: &[u8], pattern: &[u8], haystack: &[u8], expected: Expected) -> Test {
    let read = |field: &[u8]| match field {
        b"NULL" | b"NIL" => Vec::new(),
        _ if mode.contains(&b'$') => expand(field),
        _ => field.to_vec(),
    };
    let (name, pattern, haystack) =
        (String::from_utf8_lossy(pattern).into_owned(), read(pattern), read(haystack));
    let (is_extended, by_lines) = (mode.contains(&b'E'), mode.contains(&b'n'));
    let text = if is_extended {
        from_posix(&pattern)
    } else {
        pattern.iter().map(|&byte| literal(byte)).collect()
    };
    let prefix = match (by_lines, haystack.contains(&b'\n')) {
        (true, true) => "(?m)",
        (false, true) => "(?s)",
        _ => "",
    };
    let mut case = Case::new(Dialect::Rust, &format!("{prefix}{text}"), [&haystack[..]]);
    let is_ascii = pattern.is_ascii() && haystack.is_ascii();
    (case.options.utf8, case.options.unicode) = (is_ascii, is_ascii);
    (case.options.case_insensitive, case.options.match_limit) = (mode.contains(&b'i'), Some(1));
    let has = |part: &str| text.contains(part);
    let unsupported = match mode
        .iter()
        .find(|flag| !b"BEASKLPin$".contains(flag) && !flag.is_ascii_digit())
    {
        _ if !is_extended && mode.contains(&b'B') => Some("basic POSIX syntax".to_owned()),
        _ if !is_extended && !mode.contains(&b'L') => Some("syntax other than POSIX's".to_owned()),
        Some(&flag) => Some(format!("the flag {}", flag.escape_ascii())),
        None if is_extended && (has(r"\[.") || has(r"\[=")) && has("]]") => {
            Some("collating elements".to_owned())
        }
        None if prefix == "(?m)" && has("[^") => {
            Some("a negated class that stops at newlines".to_owned())
        }
        None if is_extended
            && pattern.windows(2).any(|pair| matches!(pair, [b'\\', b'1'..=b'9'])) =>
        {
            Some("backreferences in POSIX syntax".to_owned())
        }
        None => has("RE_DUP_MAX").then(|| "RE_DUP_MAX".to_owned()),
    };
    Test { unsupported, ..Test::new(name, line, case, expected) }
}

fn expected(result: &[u8], width: usize) -> Option<Expected> {
    let span = |text: &str| match text.strip_prefix('(')?.split_once(',')? {
        ("?", "?") | ("-1", "-1") | ("X", "X") => Some(None),
        (start, end) => Some(Some((start.parse().ok()?, end.parse().ok()?))),
    };
    match str::from_utf8(result).ok()?.trim() {
        "NOMATCH" => Some(Expected::Spans { matches: Vec::new(), width }),
        "OK" | "NULL" => Some(Expected::Valid),
        name if ["E", "BAD"].iter().any(|start| name.starts_with(start))
            && name.bytes().all(|byte| byte.is_ascii_uppercase()) =>
        {
            Some(Expected::Invalid)
        }
        spans => {
            let groups: Groups =
                spans.strip_suffix(')')?.split(')').map(span).collect::<Option<_>>()?;
            Some(Expected::Spans { matches: vec![groups], width })
        }
    }
}

/// Reads C's escapes.
fn expand(mut field: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    while let Some((&byte, rest)) = field.split_first() {
        let number = |digits: &[u8], radix, most| {
            let digits: Vec<u32> = digits
                .iter()
                .take(most)
                .map_while(|&digit| char::from(digit).to_digit(radix))
                .collect();
            (digits.iter().fold(0, |value, digit| value * radix + digit) as u8, digits.len())
        };
        let (byte, length) = match (byte, rest) {
            (b'\\', [b'x', digits @ ..]) => {
                Some(number(digits, 16, 2)).map(|(byte, length)| (byte, length + 1))
            }
            (b'\\', [b'0'..=b'7', ..]) => Some(number(rest, 8, 3)),
            (b'\\', [letter, ..]) => b"abefnrtv\\"
                .iter()
                .position(|known| known == letter)
                .map(|index| (b"\x07\x08\x1B\x0C\n\r\t\x0B\\"[index], 1)),
            _ => None,
        }
        .unwrap_or((byte, 0));
        bytes.push(byte);
        field = &rest[length..];
    }
    bytes
}

fn literal(byte: u8) -> String {
    if byte.is_ascii() {
        rexam_engine::escape(&char::from(byte).to_string())
    } else {
        format!("\\x{byte:02X}")
    }
}

/// In POSIX's brackets, a backslash and most other symbols stand for themselves.
fn from_posix(pattern: &[u8]) -> String {
    let (mut text, mut at) = (String::new(), 0);
    // Where the items of the bracket being read begin.
    let mut items: Option<usize> = None;
    while let Some(&byte) = pattern.get(at) {
        let rest = &pattern[at..];
        let length = match (items, rest) {
            (_, [0x80..=0xFF, ..]) | (Some(_), [b'\\' | b'&' | b'~', ..]) => 0,
            (None, [b'\\', ..0x80, ..]) => 2,
            (None, [b'[', after @ ..]) => {
                items = Some(at + 1 + usize::from(after.starts_with(b"^")));
                1
            }
            (Some(_), [b'[', b':', ..]) => {
                rest.windows(2).position(|pair| pair == b":]").map_or(0, |end| end + 2)
            }
            (Some(_), [b'[', ..]) => 0,
            (Some(first), [b']', ..]) if at == first => 0,
            (Some(_), [b']', ..]) => {
                items = None;
                1
            }
            (Some(first), [b'-', ..])
                if at == first || pattern[at - 1] == b'-' && at - 1 > first =>
            {
                0
            }
            _ => 1,
        };
        text += &if length == 0 {
            literal(byte)
        } else {
            String::from_utf8_lossy(&rest[..length]).into_owned()
        };
        at += length.max(1);
    }
    text
}
