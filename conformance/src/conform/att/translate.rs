//! Turns the fields of a testregex line into bytes, and its POSIX patterns into the rust dialect.

/// Reads C's escapes. A backslash that starts none stands for itself.
pub fn expand(mut field: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    while let Some((&byte, rest)) = field.split_first() {
        let escaped = if byte == b'\\' { escape(rest) } else { None };
        let (byte, after) = escaped.unwrap_or((byte, rest));
        bytes.push(byte);
        field = after;
    }
    bytes
}

/// The byte that the text after a backslash stands for, and the text that is left.
fn escape(text: &[u8]) -> Option<(u8, &[u8])> {
    let (letter, rest) = text.split_first()?;
    let byte = match letter {
        b'x' => return Some(number(rest, 16, 2)),
        b'0'..=b'7' => return Some(number(text, 8, 3)),
        b'a' => 0x07,
        b'b' => 0x08,
        b'e' => 0x1B,
        b'f' => 0x0C,
        b'n' => b'\n',
        b'r' => b'\r',
        b't' => b'\t',
        b'v' => 0x0B,
        b'\\' => b'\\',
        _ => return None,
    };
    Some((byte, rest))
}

/// The low byte of the number that `text` starts with, and the text after its digits.
fn number(text: &[u8], radix: u32, most_digits: usize) -> (u8, &[u8]) {
    let digits = text.iter().take(most_digits).map_while(|&byte| char::from(byte).to_digit(radix));
    let mut value = 0;
    let mut length = 0;
    for digit in digits {
        value = value * radix + digit;
        length += 1;
    }
    (value as u8, &text[length..])
}

pub fn literal(byte: u8) -> String {
    if byte.is_ascii() {
        rexam_engine::escape(&char::from(byte).to_string())
    } else {
        format!("\\x{byte:02X}")
    }
}

/// What to do with the next bytes of a POSIX pattern.
enum TranslationStep {
    /// Copy this many, which mean the same in both syntaxes.
    Copy(usize),
    /// Write one as a literal.
    Quote,
}

/// In POSIX's brackets, a backslash and most other symbols stand for themselves.
pub fn from_posix(pattern: &[u8]) -> String {
    let mut text = String::new();
    let mut at = 0;
    // Where the items of the bracket being read begin.
    let mut items: Option<usize> = None;
    while let Some(&byte) = pattern.get(at) {
        let rest = &pattern[at..];
        let step = match (items, rest) {
            (_, [0x80..=0xFF, ..]) | (Some(_), [b'\\' | b'&' | b'~', ..]) => TranslationStep::Quote,
            (None, [b'\\', ..0x80, ..]) => TranslationStep::Copy(2),
            (None, [b'[', after @ ..]) => {
                items = Some(at + 1 + usize::from(after.starts_with(b"^")));
                TranslationStep::Copy(1)
            }
            (Some(_), [b'[', b':', ..]) => match rest.windows(2).position(|pair| pair == b":]") {
                Some(end) => TranslationStep::Copy(end + 2),
                None => TranslationStep::Quote,
            },
            (Some(_), [b'[', ..]) => TranslationStep::Quote,
            (Some(first), [b']', ..]) if at == first => TranslationStep::Quote,
            (Some(_), [b']', ..]) => {
                items = None;
                TranslationStep::Copy(1)
            }
            (Some(first), [b'-', ..])
                if at == first || pattern[at - 1] == b'-' && at - 1 > first =>
            {
                TranslationStep::Quote
            }
            _ => TranslationStep::Copy(1),
        };
        match step {
            TranslationStep::Copy(length) => {
                text += &String::from_utf8_lossy(&rest[..length]);
                at += length;
            }
            TranslationStep::Quote => {
                text += &literal(byte);
                at += 1;
            }
        }
    }
    text
}
