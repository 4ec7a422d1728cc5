//! Finds suites: the built-in one, or files and folders.

use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};

use super::{att, pcre2test};
use crate::case::case_file;
use crate::case::case_file::Test;
use crate::case::files;
use crate::error::{Error, Result};
use crate::triage::known;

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
    for (file_name, text) in known::BUILT_IN {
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

/// The suites, and the files in folders that are none.
pub fn read(paths: &[PathBuf]) -> Result<(Vec<Suite>, Vec<PathBuf>)> {
    let (mut suites, mut others) = (Vec::new(), Vec::new());
    for given in paths {
        let is_folder = given.is_dir();
        for path in if is_folder { files::walk(given)? } else { vec![given.clone()] } {
            let shares_a_column = is_folder || paths.len() > MOST_COLUMNS;
            let name = column_name(&path, shares_a_column);
            let bytes = files::read(&path)?;
            match by_content(&path, &bytes) {
                Some(tests) => suites.push(Suite { name, tests: tests?, path }),
                None if is_folder => others.push(path),
                None => return Err(unrecognized(&path, &bytes)),
            }
        }
    }
    Ok((suites, others))
}

fn is_test_header(line: &[u8]) -> bool {
    const OPENING: &[u8] = b"[[test]";
    let unspaced = line.iter().filter(|byte| !byte.is_ascii_whitespace());
    unspaced.take(OPENING.len()).eq(OPENING)
}

fn is_case_file(bytes: &[u8]) -> bool {
    let lines = || bytes.split(|&byte| byte == b'\n');
    // Cargo's manifests have such headers too.
    let is_manifest = || lines().any(|line| line.trim_ascii_start().starts_with(b"[package]"));
    lines().any(is_test_header) && !is_manifest() && !pcre2test::recognizes(bytes)
}

fn by_content(path: &Path, bytes: &[u8]) -> Option<Result<Vec<Test>>> {
    if is_case_file(bytes) {
        Some(files::as_text(path, bytes).and_then(|text| case_file::parse(path, text)))
    } else if att::recognizes(bytes) {
        Some(att::parse(path, bytes))
    } else {
        pcre2test::recognizes(bytes).then(|| pcre2test::parse(path, bytes))
    }
}

/// Why a file that was named is not read: the first thing wrong with it, in the format it resembles.
fn unrecognized(path: &Path, bytes: &[u8]) -> Error {
    let attempt = match path.extension().and_then(|extension| extension.to_str()) {
        Some("toml") => files::as_text(path, bytes).and_then(|text| case_file::parse(path, text)),
        Some("dat") => att::parse(path, bytes),
        _ if bytes.trim_ascii_start().starts_with(b"/") => pcre2test::parse(path, bytes),
        _ => Ok(Vec::new()),
    };
    let formats = "rexam reads [[test]] tables in TOML, testregex data, and the output (not the input) of pcre2test";
    attempt.err().unwrap_or_else(|| Error::in_file(path, format!("found no case here; {formats}")))
}
