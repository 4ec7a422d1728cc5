//! Writes users' text so that it stays text: on a terminal, in a shell, in an escaped file.

pub fn is_invisible(c: char) -> bool {
    c != ' ' && !c.is_ascii_graphic() && (c.is_whitespace() || c.escape_debug().len() > 1)
}

/// `text`, with control and invisible characters spelled out. Backslashes stay as they are.
pub fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\n' | '\r' | '\t' => shown.extend(c.escape_default()),
            _ if is_invisible(c) => shown.push_str(&format!("\\x{{{:X}}}", u32::from(c))),
            _ => shown.push(c),
        }
    }
    shown
}

/// The inverse of [`unescape`].
pub fn escape(bytes: &[u8]) -> String {
    let mut shown = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '\n' | '\r' | '\t' | '\\' => shown.extend(c.escape_default()),
                _ if c.is_ascii_control() => shown.push_str(&format!("\\x{:02X}", u32::from(c))),
                _ if is_invisible(c) => shown.extend(c.escape_unicode()),
                _ => shown.push(c),
            }
        }
        shown.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02X}")));
    }
    shown
}

/// A haystack in double quotes.
pub fn quoted(bytes: &[u8]) -> String {
    format!("\"{}\"", escape(bytes).replace('"', "\\\""))
}

/// Reads `\n`, `\r`, `\t`, `\0`, `\\`, `\xFF` (a byte) and `\u{1F600}`. Any other backslash stays.
pub fn unescape(text: &str) -> Vec<u8> {
    let (mut bytes, mut rest) = (Vec::with_capacity(text.len()), text);
    while let Some((before, after)) = rest.split_once('\\') {
        bytes.extend(before.bytes());
        let hex = |digits: &str| {
            u32::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
        };
        let byte = after.strip_prefix('x').and_then(|digits| hex(digits.get(..2)?));
        let braced = after.strip_prefix("u{").and_then(|digits| digits.split_once('}'));
        let c = braced.and_then(|(digits, rest)| Some((char::from_u32(hex(digits)?)?, rest)));
        let named = after
            .bytes()
            .next()
            .and_then(|letter| b"nrt0\\".iter().position(|&known| known == letter));
        rest = if let Some((c, rest)) = c {
            bytes.extend(c.encode_utf8(&mut [0; 4]).bytes());
            rest
        } else {
            let (byte, length) = byte
                .map(|byte| (byte as u8, 3))
                .or(named.map(|n| (b"\n\r\t\0\\"[n], 1)))
                .unwrap_or((b'\\', 0));
            bytes.push(byte);
            &after[length..]
        };
    }
    bytes.extend(rest.bytes());
    bytes
}

/// One word of a command, on one line, that means the same in every POSIX shell.
///
/// The shlex crate doubles every backslash, which makes a pattern hard to read, and passes control
/// characters to the terminal as they are.
pub fn shell_word(text: &str) -> String {
    if !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || "_-./=".contains(c)) {
        return text.to_owned();
    }
    // A substitution drops final newlines, but each shell starts with one at the end of `IFS`.
    let body = text.trim_end_matches('\n');
    let final_newlines = r#""${IFS#??}""#.repeat(text.len() - body.len());
    let (mut word, mut rest) = (String::new(), body);
    while !rest.is_empty() {
        let (plain, after) = rest.split_at(rest.find(is_invisible).unwrap_or(rest.len()));
        let mut hidden = after.find(|c| !is_invisible(c)).unwrap_or(after.len());
        if after[..hidden].ends_with('\n') {
            hidden += after[hidden..].chars().next().map_or(0, char::len_utf8);
        }
        if !plain.is_empty() {
            word += &format!("'{}'", plain.replace('\'', r"'\''"));
        }
        if hidden > 0 {
            let codes: String =
                after[..hidden].bytes().map(|byte| format!("\\{byte:03o}")).collect();
            word += &format!("\"$(printf '{codes}')\"");
        }
        rest = &after[hidden..];
    }
    if text.is_empty() { "''".to_owned() } else { word + &final_newlines }
}

/// The start of `text`, in one line of a sensible length.
pub fn brief(text: &str) -> String {
    const LONGEST: usize = 200;
    let line = text
        .split_whitespace()
        .flat_map(|word| word.chars().chain([' ']))
        .take(LONGEST + 2)
        .collect::<String>();
    match line.trim_end().char_indices().nth(LONGEST) {
        Some((cut, _)) => format!("{}…", &line[..cut]),
        None => line.trim_end().to_owned(),
    }
}

/// `text`, or only its start if all of it would flood a terminal.
pub fn clipped(text: &str) -> String {
    const LONGEST: usize = 1000;
    match text.char_indices().nth(LONGEST) {
        Some((cut, _)) => {
            let hidden = thousands(text[cut..].chars().count() as u64);
            format!("{}… and {hidden} more characters", &text[..cut])
        }
        None => text.to_owned(),
    }
}

/// The first `most` items, and then what `rest` says of the number of others, if there are any.
pub fn first_few(
    mut items: impl Iterator<Item = String>,
    most: usize,
    rest: impl FnOnce(usize) -> String,
) -> Vec<String> {
    let mut shown: Vec<String> = items.by_ref().take(most).collect();
    let hidden = items.count();
    shown.extend((hidden > 0).then(|| rest(hidden)));
    shown
}

/// `text` as the start of a sentence.
pub fn capitalized(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters).collect()
}

/// `1234567` as `1,234,567`.
pub fn thousands(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", thousands(number / 1000), number % 1000),
    }
}

/// `1 fault`, `2 faults`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", thousands(count), if count == 1 { "" } else { "s" })
}

/// `a`, `a and b`, `a, b and c`.
pub fn in_words(items: &[String]) -> String {
    match items {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

/// Three digits and a unit.
pub fn duration(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e3, "ms"), (1e6, "µs")];
    let (scale, unit) =
        units.into_iter().find(|unit| seconds * unit.0 >= 1.0).unwrap_or((1e9, "ns"));
    let value = seconds * scale;
    format!("{value:.*} {unit}", usize::from(value < 100.0) + usize::from(value < 10.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn unescaping_undoes_escaping() {
        for bytes in [&b"a\\n\n\0\xFF\\x41"[..], "é\u{200d}\u{301}\u{1b}[0m\\u{41}".as_bytes()] {
            assert_eq!(unescape(&escape(bytes)), bytes);
            assert!(!escape(bytes).chars().any(is_invisible));
        }
        assert_eq!(unescape(r"\d\x4\u{D800}\"), br"\d\x4\u{D800}\");
    }

    #[test]
    fn a_shell_reads_a_word_back_as_it_was() {
        for text in ["", "a b", "it's $(date) `x` \\", "a\n'\\\u{200d}1"] {
            let command = format!("printf %s {}", shell_word(text));
            let output = std::process::Command::new("sh").args(["-c", &command]).output().unwrap();
            assert_eq!(output.stdout, text.as_bytes());
        }
    }
}
