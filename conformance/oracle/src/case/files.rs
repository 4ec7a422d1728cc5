//! Reads files as people save them, and writes files so that none is ever seen half done.

use std::io::Write;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::error::{Error, Result};

pub fn read(path: &Path) -> Result<Vec<u8>> {
    std::fs::read(path).map_err(|cause| Error::io(path, cause))
}

/// The text of a file in UTF-8, or in UTF-16 with a byte-order mark, with `\n` for each CRLF.
pub fn decode(path: &Path, bytes: &[u8]) -> Result<String> {
    let (text, encoding, is_malformed) = encoding_rs::UTF_8.decode(bytes);
    let refusal = |at: usize, cause: &str| {
        Error::on_line(
            path,
            line_at(text.as_bytes(), at),
            format!("{cause}; save the file as UTF-8"),
        )
    };
    if let Some(at) = text.find('\0') {
        return Err(refusal(
            at,
            "this has a NUL, as UTF-32 and UTF-16 without a byte-order mark do",
        ));
    }
    if is_malformed {
        let at = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
        return Err(refusal(at, &format!("this is not {}", encoding.name())));
    }
    Ok(text.replace("\r\n", "\n"))
}

pub fn line_at(bytes: &[u8], offset: usize) -> usize {
    1 + bytes.iter().take(offset).filter(|&&byte| byte == b'\n').count()
}

pub fn read_text(path: &Path) -> Result<String> {
    decode(path, &read(path)?)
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

/// Something in a folder that is not read.
pub struct Skipped {
    pub path: PathBuf,
    pub reason: &'static str,
}

/// The files in `folder` and below it, in order. Everything else is added to `skipped`.
pub fn walk(folder: &Path, skipped: &mut Vec<Skipped>) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    let mut entries = WalkDir::new(folder).min_depth(1).sort_by_file_name().into_iter();
    while let Some(entry) = entries.next() {
        let entry = entry.map_err(|error| {
            let cause = error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
            Error::io(error.path().unwrap_or(folder), cause)
        })?;
        let (path, is_folder) = (entry.path().to_owned(), entry.file_type().is_dir());
        if entry.file_name().as_encoded_bytes().starts_with(b".") {
            if is_folder {
                entries.skip_current_dir();
            }
            skipped.push(Skipped { path, reason: "it is hidden" });
        } else if path.is_file() || !path.exists() {
            // A link that leads nowhere may have led to a file, and reading it says so.
            files.push(path);
        } else if !is_folder {
            skipped.push(Skipped { path, reason: "it is a link to a folder, or a special file" });
        }
    }
    Ok(files)
}

/// The TOML files in `folder` and below it, in order.
pub fn toml_files(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = walk(folder, &mut Vec::new())?;
    files.retain(|path| has_extension(path, "toml"));
    Ok(files)
}

pub fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}
