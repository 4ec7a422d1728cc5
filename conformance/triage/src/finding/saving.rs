//! Saves and removes rexam's case files, and never one that the user has edited.
//!
//! The last line of each file is a comment with a checksum of its name and of all the text above.
//! A file that still fits its checksum holds nothing of the user's. Any other may, and that includes
//! the files of releases that wrote no checksum. It stays, and the new text goes beside it.

use std::path::{Path, PathBuf};

use rexam_oracle::case::case_file::{self, Test};
use rexam_oracle::case::files;
use rexam_oracle::error::Result;
use sha2::{Digest, Sha256};

pub const CHECKSUM_LABEL: &str =
    "# rexam does not overwrite this file once it is edited. Checksum: ";
const CHECKSUM_BYTES: usize = 8;

/// What a file must say of a finding to stand for it. The rest is notes on how it was found.
const ESSENTIAL_KEYS: [&str; 7] =
    ["subject", "version", "given", "subject-cmd", "baseline-cmd", "known-as", "sources"];

/// The first `bytes` of the text's hash, in hexadecimal.
pub fn digest(text: &str, bytes: usize) -> String {
    Sha256::digest(text)[..bytes].iter().map(|byte| format!("{byte:02x}")).collect()
}

/// The name counts too, since a copy under another name is the user's.
fn with_checksum(path: &Path, text: &str) -> String {
    let name = path.file_name().unwrap_or_default().display();
    let checksum = digest(&format!("{name}\n{text}"), CHECKSUM_BYTES);
    format!("{text}\n{CHECKSUM_LABEL}{checksum}\n")
}

fn is_unedited(path: &Path) -> bool {
    let fits_checksum = |stored: String| {
        let above = stored.rsplit_once(&format!("\n{CHECKSUM_LABEL}"));
        above.is_some_and(|(text, _)| with_checksum(path, text) == stored)
    };
    let is_plain_file = path.symlink_metadata().is_ok_and(|metadata| metadata.is_file());
    is_plain_file && std::fs::read_to_string(path).is_ok_and(fits_checksum)
}

/// Whether the file has the case and the answers of `text`, whatever else was added to it.
fn stands_for(path: &Path, text: &str) -> bool {
    // Reading a pipe would wait for ever.
    if !path.is_file() {
        return false;
    }
    let (Ok(stored), Ok(new)) = (case_file::read(path), case_file::parse(path, text)) else {
        return false;
    };
    let ([stored], [new]) = (&stored[..], &new[..]) else { return false };
    let detail = |test: &Test, key: &str| test.finding.as_ref()?.get(key).cloned();
    stored.case == new.case
        && stored.expected == new.expected
        && ESSENTIAL_KEYS.iter().all(|key| detail(stored, key) == detail(new, key))
}

/// `name.toml`, then `name-2.toml`, `name-3.toml` and so on.
pub fn numbered(path: &Path, number: u64) -> PathBuf {
    if number == 1 {
        return path.to_owned();
    }
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number}"));
    if let Some(extension) = path.extension() {
        name.push(".");
        name.push(extension);
    }
    path.with_file_name(name)
}

/// Saves `text` at `wanted`, or beside it if that file is the user's. Returns where the case is.
///
/// The names are always tried in one order, so a repeated run replaces its own copy.
pub fn save(wanted: &Path, text: &str) -> Result<PathBuf> {
    let mut number = 1;
    loop {
        let path = numbered(wanted, number);
        let is_free = path.symlink_metadata().is_err();
        if is_free || is_unedited(&path) {
            files::write(&path, with_checksum(&path, text))?;
            return Ok(path);
        }
        if stands_for(&path, text) {
            return Ok(path);
        }
        number += 1;
    }
}

pub fn remove_if_unedited(path: &Path) {
    if is_unedited(path) {
        // A copy that stays behind does no harm.
        let _ = std::fs::remove_file(path);
    }
}

#[cfg(test)]
mod tests {
    use std::fs::{read_to_string, write};

    use super::*;

    fn case(pattern: &str) -> String {
        format!("[[test]]\nregex = '{pattern}'\nhaystack = ''\n")
    }

    #[test]
    fn only_an_unedited_file_is_replaced_or_removed() {
        let edits: [fn(String) -> String; 5] = [
            |text| format!("# Mine.\n{text}"),
            |text| format!("{text}# Mine.\n"),
            |text| text.replace("'a'", "'mine'"),
            |_| "half a thought".to_owned(),
            // As an earlier release wrote it.
            |_| case("a"),
        ];
        for edit in edits {
            let folder = tempfile::tempdir().unwrap();
            let [first, second] = ["x.toml", "x-2.toml"].map(|name| folder.path().join(name));
            assert_eq!(save(&first, &case("z")).unwrap(), first);
            assert_eq!(save(&first, &case("a")).unwrap(), first);
            let edited = edit(read_to_string(&first).unwrap());
            write(&first, &edited).unwrap();
            for pattern in ["b", "c"] {
                assert_eq!(save(&first, &case(pattern)).unwrap(), second);
                assert_eq!(case_file::read(&second).unwrap()[0].case.pattern, pattern);
            }
            remove_if_unedited(&first);
            remove_if_unedited(&second);
            assert_eq!(read_to_string(&first).unwrap(), edited);
            assert!(!second.exists());
        }
    }

    #[test]
    fn a_copy_under_another_name_is_the_users() {
        let folder = tempfile::tempdir().unwrap();
        let [first, copy] = ["x.toml", "x-2.toml"].map(|name| folder.path().join(name));
        save(&first, &case("a")).unwrap();
        std::fs::copy(&first, &copy).unwrap();
        write(&first, case("mine")).unwrap();
        assert_eq!(save(&first, &case("b")).unwrap(), folder.path().join("x-3.toml"));
    }
}
