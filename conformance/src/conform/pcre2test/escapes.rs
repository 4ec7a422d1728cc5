//! pcre2test's ways of writing text: in subject lines, in patterns, and in its results.

/// Repetition can make a short line stand for a huge text.
const LONGEST: usize = 16 << 20;

/// The control character NEL, in Latin-1.
const NEXT_LINE: u8 = 0x85;

/// Text as pcre2test prints it. That form is ambiguous, so texts are compared in it.
pub fn printed(text: &[u8], is_utf: bool) -> String {
    let unit = |unit: u32| match char::from_u32(unit) {
        Some(c @ ' '..='~') => c.to_string(),
        _ if is_utf => format!("\\x{{{unit:02x}}}"),
        _ => format!("\\x{unit:02x}"),
    };
    if is_utf {
        String::from_utf8_lossy(text).chars().map(|c| unit(c.into())).collect()
    } else {
        text.iter().map(|&byte| unit(byte.into())).collect()
    }
}

/// The subject and its modifiers, unless the line is a comment.
pub fn split_subject(line: &[u8], is_literal: bool) -> Option<(&[u8], String)> {
    let line = line.trim_ascii();
    let mut at = 0;
    while !is_literal
        && let Some(offset) =
            line.get(at..).and_then(|rest| rest.iter().position(|&byte| byte == b'\\'))
    {
        at += offset;
        match &line[at + 1..] {
            [b'='] | [b'=', b' ' | b'\t', ..] if at == 0 && line.len() > 2 => return None,
            [b'=', list @ ..] => {
                return Some((&line[..at], String::from_utf8_lossy(list).into_owned()));
            }
            _ => at += 2,
        }
    }
    Some((line, String::new()))
}

fn number(text: &[u8], radix: u32, most: usize) -> (Option<u32>, &[u8]) {
    let length =
        text.iter().take(most).take_while(|&&byte| char::from(byte).is_digit(radix)).count();
    (u32::from_str_radix(&String::from_utf8_lossy(&text[..length]), radix).ok(), &text[length..])
}

/// `\[part]{count}`, and the text after it.
struct Repetition<'a> {
    part: &'a [u8],
    count: usize,
    rest: &'a [u8],
}

/// `text` starts after the `\[`.
fn repetition(text: &[u8]) -> Option<Repetition<'_>> {
    let close = text.iter().position(|&byte| byte == b']')?;
    let (count, rest) = number(text[close + 1..].strip_prefix(b"{")?, 10, usize::MAX);
    Some(Repetition {
        part: &text[..close],
        count: count? as usize,
        rest: rest.strip_prefix(b"}")?,
    })
}

/// An escape in a subject line, and the text after it.
struct SubjectEscape<'a> {
    value: u32,
    /// Whether the value is a character, which UTF mode encodes, rather than a byte.
    is_char: bool,
    rest: &'a [u8],
}

/// A number that a brace closes, and the text after the brace.
fn braced_number(digits: &[u8], radix: u32) -> Option<(u32, &[u8])> {
    let (value, rest) = number(digits, radix, usize::MAX);
    Some((value?, rest.strip_prefix(b"}")?))
}

/// The byte that a backslash and `letter` stand for.
fn escaped_byte(letter: u8) -> Option<u8> {
    match letter {
        b'a' => Some(b'\x07'),
        b'b' => Some(b'\x08'),
        b'e' => Some(b'\x1B'),
        b'f' => Some(b'\x0C'),
        b'n' => Some(b'\n'),
        b'r' => Some(b'\r'),
        b't' => Some(b'\t'),
        b'v' => Some(b'\x0B'),
        _ if letter.is_ascii_alphanumeric() => None,
        _ => Some(letter),
    }
}

/// `text` starts after the backslash. `None` if the escape is malformed.
fn escape(text: &[u8]) -> Option<SubjectEscape<'_>> {
    let octal =
        |value: u32, rest| SubjectEscape { value, is_char: value > u32::from(u8::MAX), rest };
    match text {
        [b'x', b'{', digits @ ..] | [b'N', b'{', b'U', b'+', digits @ ..] => {
            let (value, rest) = braced_number(digits, 16)?;
            Some(SubjectEscape { value, is_char: true, rest })
        }
        [b'o', b'{', digits @ ..] => {
            let (value, rest) = braced_number(digits, 8)?;
            Some(octal(value, rest))
        }
        [b'x', digits @ ..] => {
            let (value, rest) = number(digits, 16, 2);
            Some(SubjectEscape { value: value.unwrap_or(0), is_char: false, rest })
        }
        [b'0'..=b'7', ..] => {
            let (value, rest) = number(text, 8, 3);
            Some(octal(value?, rest))
        }
        [letter, rest @ ..] => {
            Some(SubjectEscape { value: escaped_byte(*letter)?.into(), is_char: false, rest })
        }
        [] => None,
    }
}

/// The bytes that a subject line stands for. Fails with what is unsupported about it.
pub fn subject(mut text: &[u8], is_utf: bool) -> Result<Vec<u8>, String> {
    let refused = || "a subject that the 8-bit library does not take".to_owned();
    let mut bytes = Vec::new();
    loop {
        text = match text {
            [] | [b'\\'] => return Ok(bytes),
            [b'\\', b'[', inside @ ..] => {
                let Repetition { part, count, rest } = repetition(inside).ok_or_else(refused)?;
                if bytes.len() + part.len() * count > LONGEST {
                    return Err(refused());
                }
                bytes.extend(subject(part, is_utf)?.repeat(count));
                rest
            }
            [b'\\', escaped @ ..] => {
                let SubjectEscape { value, is_char, rest } = escape(escaped).ok_or_else(refused)?;
                if is_utf && is_char {
                    let c = char::from_u32(value).ok_or_else(refused)?;
                    bytes.extend(c.encode_utf8(&mut [0; 4]).bytes());
                } else {
                    bytes.push(u8::try_from(value).map_err(|_| refused())?);
                }
                rest
            }
            [byte, rest @ ..] => {
                bytes.push(*byte);
                rest
            }
        };
    }
}

/// The `hex` modifier: pairs of digits, and text in quotes.
pub fn from_hex(mut text: &[u8]) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    loop {
        text = match text.trim_ascii_start() {
            [] => return Some(bytes),
            [quote @ (b'"' | b'\''), rest @ ..] => {
                let end = rest.iter().position(|byte| byte == quote)?;
                bytes.extend(&rest[..end]);
                &rest[end + 1..]
            }
            digits => {
                let (value, rest) = number(digits, 16, 2);
                bytes.push(value? as u8);
                rest
            }
        };
    }
}

/// The `expand` modifier: `\[text]{count}`.
pub fn expanded(mut text: &[u8]) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    while let Some((&byte, rest)) = text.split_first() {
        let one_byte = Repetition { part: &text[..1], count: 1, rest };
        let Repetition { part, count, rest } =
            text.strip_prefix(b"\\[").and_then(repetition).unwrap_or(one_byte);
        let is_too_long = bytes.len() + part.len() * count > LONGEST;
        let is_nested = byte == b'\\' && part.contains(&b'[') && count > 1;
        if is_too_long || is_nested {
            return None;
        }
        bytes.extend(part.repeat(count));
        text = rest;
    }
    Some(bytes)
}

/// A pattern as text: each byte that is not part of valid UTF-8 becomes an escape for that byte.
pub fn as_text(pattern: &[u8], is_extended: bool) -> Option<String> {
    let mut text = String::new();
    for chunk in pattern.utf8_chunks() {
        text += chunk.valid();
        for &byte in chunk.invalid() {
            let is_quoted = text.rfind("\\Q") > text.rfind("\\E");
            let backslashes = text.len() - text.trim_end_matches('\\').len();
            if !is_quoted && backslashes % 2 == 1 {
                text.pop();
            }
            // As itself this is white space, and as an escape it is not.
            if is_extended && byte == NEXT_LINE {
                return None;
            }
            text +=
                &if is_quoted { format!("\\E\\x{byte:02x}\\Q") } else { format!("\\x{byte:02x}") };
        }
    }
    Some(text)
}
