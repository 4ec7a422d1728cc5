//! Reads Glenn Fowler's testregex data: one case a line, in fields that tabs part.
//!
//! A case is run in each of POSIX's syntaxes that its flags name. The RE2, Go and regex projects have
//! adapted some cases to the leftmost-first rule, and marked those. They are run in the rust dialect
//! instead, and so are all the extended cases of a file that has any.

pub mod numbered;
mod translate;

use std::path::Path;

use rexam_engine::Dialect;
use rexam_oracle::case::Case;
use rexam_oracle::case::answer::Groups;
use rexam_oracle::case::case_file::{Expected, Test};
use rexam_oracle::error::{Error, Result};

use self::translate::{expand, from_posix, literal};

const SYNTAXES: [(u8, Dialect); 2] = [(b'E', Dialect::Posix), (b'B', Dialect::PosixBasic)];
const MARKS_OF_ADAPTED: [&[u8]; 2] = [b"Rust", b"RE2/Go"];

/// The fields of one case.
struct Entry<'f> {
    line: usize,
    mode: &'f [u8],
    pattern: &'f [u8],
    haystack: &'f [u8],
    expected: Expected,
}

fn is_adapted(fields: &[&[u8]]) -> bool {
    is_case(fields) && fields.get(4).is_some_and(|comment| MARKS_OF_ADAPTED.contains(comment))
}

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

/// Notes, titles, the locale, the ends of blocks and comments.
fn is_remark(text: &[u8], fields: &[&[u8]]) -> bool {
    let Some(first) = fields.first().and_then(|field| flags(field).first()) else { return true };
    if b"#NTC}:".contains(first) || first.is_ascii_digit() {
        return true;
    }
    let looks_like_remark =
        text.starts_with(b":") || text.starts_with(b";") || text.trim_ascii().is_empty();
    looks_like_remark && fields.len() < 4
}

/// How many groups are compared. A number among the flags sets that.
fn groups_compared(mode: &[u8]) -> usize {
    let digits: String = mode.iter().copied().filter(u8::is_ascii_digit).map(char::from).collect();
    digits.parse().unwrap_or(usize::MAX).max(1)
}

pub fn parse(path: &Path, bytes: &[u8]) -> Result<Vec<Test>> {
    let mut tests = Vec::new();
    let mut last_pattern = None;
    let has_adapted = bytes.split(|&byte| byte == b'\n').any(|line| is_adapted(&fields(line)));
    for (line, text) in (1..).zip(bytes.split(|&byte| byte == b'\n')) {
        let fail = |cause: &str| Error::on_line(path, line, cause);
        let fields = fields(text);
        if is_remark(text, &fields) {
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
        let expected = expected(result, groups_compared(mode)).ok_or_else(|| {
            fail("the result must be spans like (0,1)(?,?), NOMATCH, OK or the name of an error")
        })?;
        let entry = Entry { line, mode, pattern, haystack, expected };
        let syntaxes =
            SYNTAXES.iter().filter(|(flag, _)| mode.contains(flag) && !is_adapted(&fields));
        let before = tests.len();
        tests.extend(syntaxes.map(|&(_, dialect)| entry.in_posix(dialect)));
        if tests.len() == before || has_adapted && mode.contains(&b'E') {
            tests.push(entry.in_rust());
        }
    }
    Ok(tests)
}

impl Entry<'_> {
    fn read(&self, field: &[u8]) -> Vec<u8> {
        match field {
            b"NULL" | b"NIL" => Vec::new(),
            _ if self.mode.contains(&b'$') => expand(field),
            _ => field.to_vec(),
        }
    }

    fn test(&self, mut case: Case, unsupported: Option<String>) -> Test {
        // The files are for the C locale.
        let is_ascii = self.read(self.pattern).is_ascii() && case.haystack().is_ascii();
        (case.options.utf8, case.options.unicode) = (is_ascii, is_ascii);
        case.options.case_insensitive = self.mode.contains(&b'i');
        case.options.match_limit = Some(1);
        let name = String::from_utf8_lossy(self.pattern).into_owned();
        let unsupported = unsupported_flag(self.mode).or(unsupported);
        Test { unsupported, ..Test::new(name, self.line, case, self.expected.clone()) }
    }

    fn in_posix(&self, dialect: Dialect) -> Test {
        let pattern = self.read(self.pattern);
        let text = String::from_utf8_lossy(&pattern);
        let mut case = Case::new(dialect, &text, [self.read(self.haystack)]);
        case.options.multi_line = self.mode.contains(&b'n');
        let lacking = [
            (text.as_bytes() != pattern, "a pattern that is not UTF-8"),
            (text.contains("RE_DUP_MAX"), "RE_DUP_MAX"),
        ];
        self.test(
            case,
            lacking.into_iter().find_map(|(is_so, what)| is_so.then(|| what.to_owned())),
        )
    }

    fn in_rust(&self) -> Test {
        let (mode, pattern, haystack) =
            (self.mode, self.read(self.pattern), self.read(self.haystack));
        let is_extended = mode.contains(&b'E');
        let by_lines = mode.contains(&b'n');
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
        let case = Case::new(Dialect::Rust, &format!("{prefix}{text}"), [&haystack[..]]);
        let other_syntax =
            (!is_extended && !mode.contains(&b'L')).then(|| "syntax other than POSIX's".to_owned());
        self.test(
            case,
            other_syntax.or_else(|| unsupported_syntax(&pattern, &text, is_extended, prefix)),
        )
    }
}

fn unsupported_flag(mode: &[u8]) -> Option<String> {
    let flag = mode.iter().find(|flag| !b"BEASKLPin$".contains(flag) && !flag.is_ascii_digit())?;
    Some(format!("the flag {}", flag.escape_ascii()))
}

/// `pattern` is as the file has it, and `translated` is what follows `prefix` in the case.
fn unsupported_syntax(
    pattern: &[u8],
    translated: &str,
    is_extended: bool,
    prefix: &str,
) -> Option<String> {
    let has = |part: &str| translated.contains(part);
    let has_backreference = pattern.windows(2).any(|pair| matches!(pair, [b'\\', b'1'..=b'9']));
    let reason = if is_extended && (has(r"\[.") || has(r"\[=")) && has("]]") {
        "collating elements"
    } else if prefix == "(?m)" && has("[^") {
        "a negated class that stops at newlines"
    } else if is_extended && has_backreference {
        "backreferences in POSIX syntax"
    } else if has("RE_DUP_MAX") {
        "RE_DUP_MAX"
    } else {
        return None;
    };
    Some(reason.to_owned())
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
