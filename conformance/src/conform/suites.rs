//! Finds suites: the built-in one, or files and folders.

use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};
use rexam_oracle::case::case_file;
use rexam_oracle::case::case_file::Test;
use rexam_oracle::case::files::{self, Skipped};
use rexam_oracle::error::{Error, Result};
use rexam_triage::accept;

use super::{att, folder, pcre2test, sizes, spellings};

static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/suite");

/// With more paths than this, files that are named one by one share their folder's column too.
const MOST_COLUMNS: usize = 4;

/// The tests of one file.
pub struct Suite {
    /// Its column in the table, which files of one folder share.
    pub name: String,
    pub path: PathBuf,
    pub tests: Vec<Test>,
}

pub fn built_in() -> Result<Vec<Suite>> {
    let parse = |name: &str, path: &Path, text: &str| -> Result<Suite> {
        let tests = case_file::parse(path, text)?;
        Ok(Suite { name: name.to_owned(), path: path.to_owned(), tests })
    };
    let mut suites = Vec::new();
    for file in BUILT_IN.files() {
        let text = file.contents_utf8().unwrap_or_default();
        suites.push(parse("built-in", file.path(), text)?);
    }
    for (name, tests) in [(sizes::NAME, sizes::tests()), (spellings::NAME, spellings::tests())] {
        suites.push(Suite { name: name.to_owned(), path: name.into(), tests });
    }
    for (file_name, text) in accept::BUILT_IN {
        suites.push(parse("known faults", Path::new(file_name), text)?);
    }
    Ok(suites)
}

/// The name of the file, or that of its folder if the folder's files share a column.
fn column_name(path: &Path, shares_a_column: bool) -> String {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let named = match absolute.parent() {
        Some(folder) if shares_a_column => folder,
        _ => path,
    };
    named.file_name().unwrap_or(named.as_os_str()).to_string_lossy().into_owned()
}

/// The suites, and whatever else the folders hold. A file that only looks like a suite is an error.
pub fn read(paths: &[PathBuf]) -> Result<(Vec<Suite>, Vec<Skipped>)> {
    let (mut suites, mut skipped) = (Vec::new(), Vec::new());
    for given in paths {
        let (is_folder, suites_before) = (given.is_dir(), suites.len());
        let found = if is_folder { files::walk(given, &mut skipped)? } else { vec![given.clone()] };
        for path in found {
            let shares_a_column = is_folder || paths.len() > MOST_COLUMNS;
            let name = column_name(&path, shares_a_column);
            let bytes = read_bytes(&path)?;
            let may_be_no_suite = is_folder && folder::may_quote_cases(&path);
            match parse(&path, &bytes) {
                Some(Ok(_)) if bytes.contains(&b'\r') && !bytes.contains(&b'\n') => {
                    return Err(Error::in_file(
                        &path,
                        "its lines end in CR; save it with LF or CRLF",
                    ));
                }
                Some(Ok(tests)) if !tests.is_empty() => suites.push(Suite { name, tests, path }),
                Some(outcome) if !may_be_no_suite => {
                    return Err(outcome.err().unwrap_or_else(|| no_case_in(&path)));
                }
                _ if is_folder => {
                    let reason = "it holds no cases in a format that rexam reads";
                    skipped.push(Skipped { path, reason });
                }
                _ => return Err(unrecognized(&path, &bytes)),
            }
        }
        if suites.len() == suites_before {
            return Err(no_case_in(given));
        }
    }
    Ok((suites, skipped))
}

/// The file with `\n` ending its lines. Some formats hold raw bytes, so only UTF-16 is decoded.
fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let bytes = files::read(path)?;
    if bytes.starts_with(b"\xFF\xFE") || bytes.starts_with(b"\xFE\xFF") {
        return files::decode(path, &bytes).map(String::into_bytes);
    }
    let lines = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(&bytes).split(|&byte| byte == b'\n');
    Ok(lines.map(|line| line.strip_suffix(b"\r").unwrap_or(line)).collect::<Vec<_>>().join(&b'\n'))
}

fn parse_toml(path: &Path, bytes: &[u8]) -> Result<Vec<Test>> {
    case_file::parse(path, &files::decode(path, bytes)?)
}

/// Reads the file in the format that its content shows, or else in the one that its name does.
fn parse(path: &Path, bytes: &[u8]) -> Option<Result<Vec<Test>>> {
    let is_pcre2test = pcre2test::recognizes(bytes);
    if folder::resembles_case_file(path, bytes) && !is_pcre2test {
        Some(parse_toml(path, bytes))
    } else if att::recognizes(bytes) {
        Some(att::parse(path, bytes))
    } else if !is_pcre2test && att::numbered::recognizes(bytes) {
        Some(att::numbered::parse(path, bytes))
    } else if is_pcre2test || folder::resembles_pcre2test(path) {
        Some(pcre2test::parse(path, bytes))
    } else {
        folder::resembles_testregex(path, bytes).then(|| att::parse(path, bytes))
    }
}

fn no_case_in(path: &Path) -> Error {
    let formats = "rexam reads [[test]] tables in TOML, testregex data, regex-tdfa's cases, and the output (not the input) of pcre2test";
    Error::in_file(path, format!("found no case here; {formats}"))
}

/// Why a file that was named is not read: the first thing wrong with it, in the format it resembles.
fn unrecognized(path: &Path, bytes: &[u8]) -> Error {
    let attempt = match path.extension().and_then(|extension| extension.to_str()) {
        Some("toml") => parse_toml(path, bytes),
        Some("dat") => att::parse(path, bytes),
        _ if bytes.trim_ascii_start().starts_with(b"/") => pcre2test::parse(path, bytes),
        _ => Ok(Vec::new()),
    };
    attempt.err().unwrap_or_else(|| no_case_in(path))
}
