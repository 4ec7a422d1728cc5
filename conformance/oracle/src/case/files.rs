//! Reads files as people save them, and writes files so that none is ever seen half done.

use std::io::Write;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::error::{Error, Result};

/// The file's bytes without a byte-order mark, as UTF-8 if it was UTF-16, with `\n` ending lines.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    decode(path, std::fs::read(path).map_err(|cause| Error::io(path, cause))?)
}

pub fn decode(path: &Path, bytes: Vec<u8>) -> Result<Vec<u8>> {
    let is_zero_every_other = |skip| {
        bytes.len() >= 4 && bytes.iter().skip(skip).step_by(2).take(8).all(|&byte| byte == 0)
    };
    let bytes = match &bytes[..] {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            return Err(Error::in_file(path, "this is UTF-32; save it as UTF-8"));
        }
        [0xEF, 0xBB, 0xBF, rest @ ..] => rest.to_vec(),
        [0xFF, 0xFE, rest @ ..] => from_utf16(path, rest, u16::from_le_bytes)?,
        [0xFE, 0xFF, rest @ ..] => from_utf16(path, rest, u16::from_be_bytes)?,
        all if is_zero_every_other(1) => from_utf16(path, all, u16::from_le_bytes)?,
        all if is_zero_every_other(0) => from_utf16(path, all, u16::from_be_bytes)?,
        _ => bytes,
    };
    Ok(with_line_feeds(bytes))
}

fn from_utf16(path: &Path, bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Vec<u8>> {
    let (pairs, odd) = bytes.as_chunks();
    let text = String::from_utf16(&pairs.iter().map(|&pair| unit(pair)).collect::<Vec<_>>())
        .ok()
        .filter(|_| odd.is_empty());
    text.map(String::into_bytes).ok_or_else(|| {
        Error::in_file(path, "this starts as UTF-16 but is not valid; save it as UTF-8")
    })
}

/// A lone `\r` is data, unless the file has no `\n` at all.
fn with_line_feeds(mut bytes: Vec<u8>) -> Vec<u8> {
    if !bytes.contains(&b'\n') {
        bytes.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
    }
    let lines =
        bytes.split(|&byte| byte == b'\n').map(|line| line.strip_suffix(b"\r").unwrap_or(line));
    lines.collect::<Vec<_>>().join(&b'\n')
}

pub fn line_at(bytes: &[u8], offset: usize) -> usize {
    1 + bytes.iter().take(offset).filter(|&&byte| byte == b'\n').count()
}

pub fn as_text<'b>(path: &Path, bytes: &'b [u8]) -> Result<&'b str> {
    str::from_utf8(bytes).map_err(|error| {
        Error::on_line(
            path,
            line_at(bytes, error.valid_up_to()),
            "this is not UTF-8; save the file as UTF-8",
        )
    })
}

pub fn read_text(path: &Path) -> Result<String> {
    as_text(path, &read(path)?).map(str::to_owned)
}

pub fn parse_toml<T: serde::de::DeserializeOwned>(path: &Path, text: &str) -> Result<T> {
    toml::from_str(text).map_err(|error| {
        Error::on_line(
            path,
            line_at(text.as_bytes(), error.span().map_or(0, |span| span.start)),
            error.message().trim_end(),
        )
    })
}

/// Refuses a file that a later release wrote.
pub fn check_format(path: &Path, found: Option<u32>, latest: u32) -> Result<()> {
    match found.filter(|found| !(1..=latest).contains(found)) {
        Some(found) => Err(Error::in_file(
            path,
            format!("this has format {found}, and this rexam reads up to {latest}"),
        )),
        None => Ok(()),
    }
}

/// Reads only the `format` key, since a later format may have keys that are unknown here.
pub fn check_toml_format(path: &Path, text: &str, latest: u32) -> Result<()> {
    #[derive(serde::Deserialize)]
    struct Header {
        format: Option<u32>,
    }
    check_format(path, parse_toml::<Header>(path, text)?.format, latest)
}

fn is_device(path: &Path) -> bool {
    path.metadata().is_ok_and(|existing| !existing.is_file() && !existing.is_dir())
}

/// A hidden file beside `path`, in a folder that is made if need be.
fn draft(path: &Path) -> std::io::Result<tempfile::NamedTempFile> {
    if path.is_dir() {
        return Err(std::io::ErrorKind::IsADirectory.into());
    }
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    std::fs::create_dir_all(folder)?;
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    builder.prefix(".draft").tempfile_in(folder)
}

fn unwritable(path: &Path, cause: std::io::Error) -> Error {
    Error::io(path, format!("cannot write this: {cause}"))
}

/// Fails before a long run, and not after it.
pub fn check_writable(path: &Path) -> Result<()> {
    if is_device(path) {
        Ok(())
    } else {
        draft(path).map(drop).map_err(|cause| unwritable(path, cause))
    }
}

/// Writes beside `path` and then renames.
pub fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    let attempt = || {
        // Renaming would replace a device or a pipe, such as /dev/stdout.
        if is_device(path) {
            return std::fs::write(path, &contents);
        }
        let mut draft = draft(path)?;
        draft.write_all(contents.as_ref())?;
        draft.as_file().sync_data()?;
        draft.persist(path).map(drop).map_err(|error| error.error)
    };
    attempt().map_err(|cause| unwritable(path, cause))
}

/// The files in `folder` and below it, in order, without hidden ones and links to folders.
pub fn walk(folder: &Path) -> Result<Vec<PathBuf>> {
    let is_shown = |entry: &DirEntry| !entry.file_name().as_encoded_bytes().starts_with(b".");
    let entries = WalkDir::new(folder).min_depth(1).sort_by_file_name();
    let mut files = Vec::new();
    for entry in entries.into_iter().filter_entry(is_shown) {
        let entry = entry.map_err(|error| {
            let cause = error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
            Error::io(error.path().unwrap_or(folder), cause)
        })?;
        if entry.path().is_file() {
            files.push(entry.into_path());
        }
    }
    Ok(files)
}
