//! Reads the output of PCRE2's test program, which echoes its input: a pattern between delimiters,
//! then subject lines, each followed by its result, up to a blank line.

mod escapes;
mod modifiers;
pub mod remarks;
mod results;
mod substitution;
pub mod trailing_spaces;

use std::path::Path;

use rexam_engine::Dialect;
use rexam_oracle::case::Case;
use rexam_oracle::case::case_file::{Expected, Test};
use rexam_oracle::error::{Error, Result};
use rexam_oracle::subjects::pcre2::LIMIT_ERRORS;

pub use self::escapes::printed;
use self::modifiers::Modifiers;
use self::results::{PrintedResult, is_result};
use self::substitution::SubstituteModifiers;

const DELIMITERS: &[u8] = b"/!\"'`-=_:;,%&@~";

/// Turkish casing beside the option `caseless_restrict`. Beside the flag `(?r)`, it is valid.
const CASINGS_CLASH: u32 = 206;
/// Those that come of how the library was built or called.
const OPTION_ERRORS: [u32; 9] = [116, 117, 132, 174, 175, 183, 185, 192, 203];

#[derive(Clone, Copy)]
struct Line<'a> {
    /// The first is 1.
    number: usize,
    text: &'a [u8],
}

/// A pattern as it is written, which may span lines.
struct WrittenPattern<'l, 'a> {
    pattern: Vec<u8>,
    modifier_list: String,
    after: &'l [Line<'a>],
}

/// What is wrong with the file, and on which line.
struct Malformed {
    line: usize,
    cause: &'static str,
}

pub fn recognizes(bytes: &[u8]) -> bool {
    let lines = || bytes.split(|&byte| byte == b'\n');
    let first = lines().find(|line| {
        !line.trim_ascii().is_empty()
            && !line.starts_with(b"#")
            && !line.starts_with(b"PCRE2 version")
    });
    let has_output = lines().any(|line| {
        is_result(line) || line.starts_with(b"Capture group count") || substitution::is_result(line)
    });
    first.is_some_and(|line| DELIMITERS.contains(&line[0])) && has_output
}

pub fn parse(path: &Path, bytes: &[u8]) -> Result<Vec<Test>> {
    let lines: Vec<Line> = (1..)
        .zip(bytes.split(|&byte| byte == b'\n'))
        .map(|(number, text)| Line { number, text })
        .collect();
    let mut rest = &lines[..];
    let mut tests = Vec::new();
    let mut defaults = Modifiers::default();
    while let Some(&Line { number, text: line }) = rest.first() {
        let fail = |Malformed { line, cause }| Error::on_line(path, line, cause.to_owned());
        let text = String::from_utf8_lossy(line);
        if let Some(list) = text.strip_prefix("#pattern").or(text.strip_prefix("#subject")) {
            defaults.apply(list);
        }
        if line.first().is_some_and(|first| DELIMITERS.contains(first)) {
            let WrittenPattern { pattern, modifier_list: list, after } = read_pattern(rest)
                .ok_or_else(|| {
                    fail(Malformed { line: number, cause: "this pattern is never closed" })
                })?;
            let mut modifiers = defaults.clone();
            modifiers.apply(&list);
            // A pattern that is saved for later has no subject lines.
            let length = if list.contains("push") { 0 } else { lines_before_blank(after) };
            tests.extend(block(number, &pattern, &modifiers, &after[..length]).map_err(fail)?);
            rest = &after[length..];
        } else if text.starts_with("#pop") {
            let length = lines_before_blank(rest);
            tests.push(unsupported(number, &text, "saved patterns"));
            rest = &rest[length..];
        } else if line.trim_ascii().is_empty()
            || !line[0].is_ascii_whitespace() && !is_result(line)
            || text.contains("here: ")
            || is_aftermath(&tests)
        {
            rest = &rest[1..];
        } else {
            let cause = "this belongs to no pattern; a blank line ends a pattern's subjects";
            return Err(fail(Malformed { line: number, cause }));
        }
    }
    Ok(tests)
}

fn lines_before_blank(lines: &[Line]) -> usize {
    lines.iter().take_while(|line| !line.text.trim_ascii().is_empty()).count()
}

/// What follows a test that is not understood may be more of its output.
fn is_aftermath(tests: &[Test]) -> bool {
    tests.last().is_some_and(|test| test.unsupported.is_some())
}

fn unsupported(line: usize, name: &str, reason: &str) -> Test {
    let test =
        Test::new(name.to_owned(), line, Case::new(Dialect::Pcre2, "", [""]), Expected::Unstated);
    Test { unsupported: Some(reason.to_owned()), ..test }
}

/// `None` if the pattern is never closed.
fn read_pattern<'l, 'a>(lines: &'l [Line<'a>]) -> Option<WrittenPattern<'l, 'a>> {
    let delimiter = lines[0].text[0];
    let mut pattern = Vec::new();
    for (index, &Line { text: line, .. }) in lines.iter().enumerate() {
        let mut at = usize::from(index == 0);
        while let Some(&byte) = line.get(at) {
            if byte == delimiter {
                let mut list = &line[at + 1..];
                // This is how a pattern that ends in a backslash is written.
                if let Some(rest) = list.strip_prefix(b"\\") {
                    pattern.push(b'\\');
                    list = rest;
                }
                let modifier_list = String::from_utf8_lossy(list).into_owned();
                return Some(WrittenPattern { pattern, modifier_list, after: &lines[index + 1..] });
            }
            let end = line.len().min(at + 1 + usize::from(byte == b'\\'));
            pattern.extend(&line[at..end]);
            at = end;
        }
        pattern.push(b'\n');
    }
    None
}

/// The tests of one pattern.
fn block(
    number: usize,
    written: &[u8],
    modifiers: &Modifiers,
    mut lines: &[Line],
) -> Result<Vec<Test>, Malformed> {
    let name = String::from_utf8_lossy(written).into_owned();
    let pattern = modifiers.pattern(written);
    let pattern_test = |expected| {
        let case = pattern.clone().and_then(|pattern| modifiers.case(&pattern, Vec::new()));
        match case {
            Ok(case) => Test::new(name.clone(), number, case, expected),
            Err(reason) => unsupported(number, &name, &reason),
        }
    };
    if let Some(code) = lines.first().and_then(|line| results::compile_error(line.text)) {
        let test = if code.try_into().is_ok_and(|code| LIMIT_ERRORS.contains(&code)) {
            unsupported(number, &name, "an error that comes of PCRE2's limits")
        } else if OPTION_ERRORS.contains(&code)
            || code == CASINGS_CLASH && modifiers.has("caseless_restrict")
        {
            unsupported(number, &name, "an error that comes of PCRE2's options")
        } else {
            pattern_test(Expected::Invalid)
        };
        return Ok(vec![test]);
    }
    let mut tests = Vec::new();
    if modifiers.dumps {
        tests.push(unsupported(number, &name, "dumps of compiled code"));
    }
    // Where pcre2test may print things that are not understood, a line without a result is one of those.
    let mut is_noisy = modifiers.dumps || pattern.is_err() || modifiers.obstacle().is_some();
    while let Some((&Line { number: line, text }, rest)) = lines.split_first() {
        lines = rest;
        let Some((subject, list)) = escapes::split_subject(text, modifiers.literal_subjects) else {
            continue;
        };
        let mut of_line = modifiers.clone();
        of_line.apply(&list);
        let substitution = SubstituteModifiers::take_from(&mut of_line);
        is_noisy |= of_line.obstacle().is_some();
        let test = pattern.clone().and_then(|pattern| {
            let haystack = if of_line.literal_subjects {
                subject.to_vec()
            } else {
                escapes::subject(subject, of_line.is_utf(&pattern))?
            };
            of_line.case(&pattern, haystack)
        });
        if let Some(substitution) = substitution {
            let Some((result, length)) = substitution::result(lines) else {
                return Err(Malformed { line, cause: "this subject line has no result" });
            };
            lines = &lines[length..];
            tests.push(match test.and_then(|case| substitution.test(case, &result, &of_line)) {
                Ok((case, expected)) => Test::new(name.clone(), line, case, expected),
                Err(reason) => unsupported(line, &name, &reason),
            });
            continue;
        }
        let (outcome, length) = results::read(lines, &of_line);
        lines = &lines[length..];
        match (outcome, test) {
            (PrintedResult::Missing, _) if is_noisy || !text.starts_with(b" ") => is_noisy = true,
            (PrintedResult::Missing, _) => {
                return Err(Malformed { line, cause: "this subject line has no result" });
            }
            (_, Err(reason)) | (PrintedResult::Other(reason), _) => {
                tests.push(unsupported(line, &name, &reason))
            }
            (PrintedResult::Matches(_), Ok(_)) if is_noisy && !looks_like_subject(text) => {
                tests.push(unsupported(line, &name, "output that is not understood"))
            }
            (PrintedResult::Matches(mut texts), Ok(case)) => {
                texts.is_utf = of_line.is_utf(&case.pattern);
                texts.names = case.tree().map(|tree| tree.names.clone()).unwrap_or_default();
                tests.push(Test::new(name.clone(), line, case, Expected::Texts(texts)));
            }
        }
    }
    if tests.is_empty() {
        tests.push(if is_noisy && pattern.is_ok() && modifiers.obstacle().is_none() {
            unsupported(number, &name, "output that is not understood")
        } else {
            pattern_test(Expected::Valid)
        });
    }
    Ok(tests)
}

/// Subject lines are indented by convention, and the lines that trace a match have carets.
fn looks_like_subject(line: &[u8]) -> bool {
    line.starts_with(b"  ") && !line.windows(2).any(|pair| pair == b" ^")
}
