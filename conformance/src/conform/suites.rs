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
    let topics = BUILT_IN
        .files()
        .map(|file| ("built-in", file.path(), file.contents_utf8().unwrap_or_default()));
    let all =
        topics.chain(known::BUILT_IN.map(|(name, text)| ("known faults", Path::new(name), text)));
    all.map(|(name, path, text)| {
        Ok(Suite {
            name: name.to_owned(),
            path: path.to_owned(),
            tests: case_file::parse(path, text)?,
        })
    })
    .collect()
}

/// The suites, and the files in folders that are none.
pub fn read(paths: &[PathBuf]) -> Result<(Vec<Suite>, Vec<PathBuf>)> {
    let (mut suites, mut others) = (Vec::new(), Vec::new());
    for given in paths {
        let is_folder = given.is_dir();
        for path in if is_folder { files::walk(given)? } else { vec![given.clone()] } {
            let shares_a_column = is_folder || paths.len() > MOST_COLUMNS;
            let whole = std::path::absolute(&path).unwrap_or_else(|_| path.clone());
            let name = whole.parent().filter(|_| shares_a_column).unwrap_or(&path);
            let name = name.file_name().unwrap_or(name.as_os_str()).to_string_lossy().into_owned();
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

fn by_content(path: &Path, bytes: &[u8]) -> Option<Result<Vec<Test>>> {
    let is_test_header =
        |line: &[u8]| line.iter().filter(|byte| !byte.is_ascii_whitespace()).take(7).eq(b"[[test]");
    let has_key = |key: &[u8]| {
        bytes.split(|&byte| byte == b'\n').any(|line| line.trim_ascii_start().starts_with(key))
    };
    // Cargo's manifests have such headers too.
    if bytes.split(|&byte| byte == b'\n').any(is_test_header)
        && !has_key(b"[package]")
        && !pcre2test::recognizes(bytes)
    {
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
