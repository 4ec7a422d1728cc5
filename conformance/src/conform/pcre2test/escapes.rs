//! pcre2test's ways of writing text: in subject lines, in patterns, and in its results.

/// Repetition can make a short line stand for a huge text.
const LONGEST: usize = 16 << 20;

/// Text as pcre2test prints it. That form is ambiguous, so texts are compared in it.
pub fn printed(text: &[u8], is_utf: bool) -> String {
    let unit = |unit: u32| match char::from_u32(unit) {
        Some(c @ ' '..='~') => c.to_string(),
        _ if is_utf => format!("\\x{{{unit:02x}}}"),
        _ => format!("\\x{unit:02x}"),
    };
    match is_utf {
        true => String::from_utf8_lossy(text).chars().map(|c| unit(c.into())).collect(),
        false => text.iter().map(|&byte| unit(byte.into())).collect(),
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

/// What `]{count}` repeats, the count, and the rest.
fn repetition(text: &[u8]) -> Option<(&[u8], usize, &[u8])> {
    let close = text.iter().position(|&byte| byte == b']')?;
    let (count, rest) = number(text[close + 1..].strip_prefix(b"{")?, 10, usize::MAX);
    Some((&text[..close], count? as usize, rest.strip_prefix(b"}")?))
}

/// The bytes that a subject line stands for. Fails with what is unsupported about it.
pub fn subject(mut text: &[u8], is_utf: bool) -> Result<Vec<u8>, String> {
    let (mut bytes, refused) =
        (Vec::new(), || "a subject that the 8-bit library does not take".to_owned());
    while let Some((&byte, rest)) = text.split_first() {
        let braced = |digits, radix| {
            let (value, rest) = number(digits, radix, usize::MAX);
            (value.filter(|_| rest.starts_with(b"}")), rest.get(1..).unwrap_or_default())
        };
        // Whether the value is a character, which UTF mode encodes, rather than a byte.
        let ((value, after), is_char) = match (byte, rest) {
            (b'\\', []) => break,
            (b'\\', [b'[', rest @ ..]) => {
                let (part, count, after) = repetition(rest)
                    .filter(|found| bytes.len() + found.0.len() * found.1 <= LONGEST)
                    .ok_or_else(refused)?;
                bytes.extend(subject(part, is_utf)?.repeat(count));
                text = after;
                continue;
            }
            (b'\\', [b'x', b'{', digits @ ..] | [b'N', b'{', b'U', b'+', digits @ ..]) => {
                (braced(digits, 16), true)
            }
            (b'\\', [b'o', b'{', digits @ ..]) => Some(braced(digits, 8))
                .map(|found| (found, found.0 > Some(0xFF)))
                .unwrap_or_default(),
            (b'\\', [b'x', digits @ ..]) => Some(number(digits, 16, 2))
                .map(|(value, rest)| ((value.or(Some(0)), rest), false))
                .unwrap_or_default(),
            (b'\\', [b'0'..=b'7', ..]) => Some(number(rest, 8, 3))
                .map(|found| (found, found.0 > Some(0xFF)))
                .unwrap_or_default(),
            (b'\\', [letter, after @ ..]) => {
                let named = b"abefnrtv"
                    .iter()
                    .position(|known| known == letter)
                    .map(|index| b"\x07\x08\x1B\x0C\n\r\t\x0B"[index]);
                (
                    (
                        named
                            .or((!letter.is_ascii_alphanumeric()).then_some(*letter))
                            .map(u32::from),
                        after,
                    ),
                    false,
                )
            }
            _ => ((Some(byte.into()), rest), false),
        };
        match value.filter(|_| is_utf && is_char) {
            Some(value) => bytes.extend(
                char::from_u32(value).ok_or_else(refused)?.encode_utf8(&mut [0; 4]).bytes(),
            ),
            None => {
                bytes.push(value.and_then(|value| u8::try_from(value).ok()).ok_or_else(refused)?)
            }
        }
        text = after;
    }
    Ok(bytes)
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
        let (part, count, after) = text.strip_prefix(b"\\[").and_then(repetition).unwrap_or((
            std::slice::from_ref(&text[0]),
            1,
            rest,
        ));
        if bytes.len() + part.len() * count > LONGEST
            || byte == b'\\' && part.contains(&b'[') && count > 1
        {
            return None;
        }
        bytes.extend(part.repeat(count));
        text = after;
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
            if !is_quoted && (text.len() - text.trim_end_matches('\\').len()) % 2 == 1 {
                text.pop();
            }
            // As itself this is white space, and as an escape it is not.
            if is_extended && byte == 0x85 {
                return None;
            }
            text +=
                &if is_quoted { format!("\\E\\x{byte:02x}\\Q") } else { format!("\\x{byte:02x}") };
        }
    }
    Some(text)
}
