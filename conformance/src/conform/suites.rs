//! Finds suites: the built-in one, or files and folders.

use std::path::{Path, PathBuf};

use include_dir::{Dir, include_dir};

use crate::case_file::{self, Test};
use crate::error::{Error, Result};
use crate::files;
use crate::findings::known;

static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/suite");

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
    let all = topics.chain([("known faults", Path::new(known::BUILT_IN_NAME), known::BUILT_IN)]);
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
            let name = if is_folder { path.parent().unwrap_or(given) } else { &path };
            let name = name.file_name().unwrap_or(name.as_os_str()).to_string_lossy().into_owned();
            match by_content(&path, &files::read(&path)?) {
                Some(tests) => suites.push(Suite { name, tests: tests?, path }),
                None if is_folder => others.push(path),
                None => {
                    return Err(Error::in_file(
                        &path,
                        "this holds no cases in a format that rexam reads",
                    ));
                }
            }
        }
    }
    Ok((suites, others))
}

fn by_content(path: &Path, bytes: &[u8]) -> Option<Result<Vec<Test>>> {
    Some(files::as_text(path, bytes).and_then(|text| case_file::parse(path, text)))
}
