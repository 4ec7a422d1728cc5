//! Saves and prints what became of an input of the `parse` target.

use std::path::{Path, PathBuf};

use rexam_oracle::case::files;
use rexam_oracle::judge::Verdict;
use rexam_oracle::text::{clipped, quoted, shell_word, visible};
use rexam_triage::finding::saving;
use rexam_triage::fuzz::guided::parser_fault::{ParserFault, ParserSymptom};
use serde_json::json;

use crate::cli::IsClean;
use crate::report::output::Output;

const DIGEST_BYTES: usize = 5;

/// The file is the bare text, so that the target takes it too. That leaves no room for a checksum,
/// so no file is ever replaced.
fn save(folder: &Path, text: &str) -> anyhow::Result<PathBuf> {
    let wanted = folder.join(format!("crash-parse-{}", saving::digest(text, DIGEST_BYTES)));
    let mut number = 1;
    loop {
        let path = saving::numbered(&wanted, number);
        if path.symlink_metadata().is_err() {
            files::write(&path, text)?;
            return Ok(path);
        }
        if path.is_file() && std::fs::read(&path).is_ok_and(|stored| stored == text.as_bytes()) {
            return Ok(path);
        }
        number += 1;
    }
}

pub fn report(
    fault: Option<ParserFault>,
    folder: &Path,
    out: &mut Output,
) -> anyhow::Result<IsClean> {
    let Some(ParserFault { case, symptom, message }) = fault else {
        out.line("There is nothing to minimize: as an input of the parse target, this passes.");
        out.line("In every dialect it is read without a panic, and prints back to the same tree.");
        out.json(
            || json!({ "verdict": Verdict::Agree, "subject": null, "known": false, "file": null }),
        );
        return Ok(true);
    };
    let file = save(folder, &case.pattern)?;
    let (name, complaint) = match symptom {
        ParserSymptom::Panic => ("panic", "panics"),
        ParserSymptom::RoundTrip => {
            ("round-trip", "prints a pattern that it reads as another tree")
        }
    };
    out.line(format_args!("{}: rexam's parser {complaint}", Verdict::OwnFault));
    let replay = shell_word(&Path::new(".").join(&file).to_string_lossy());
    let rows = [
        // To see whether an escape would mean the same, the faulty parser would have to read it.
        (
            "pattern",
            format!("{} (as a string)  ({})", quoted(case.pattern.as_bytes()), case.dialect),
        ),
        ("options", case.options.names().join(", ")),
        ("message", clipped(&message)),
        ("file", file.to_string_lossy().into_owned()),
        ("replay", format!("rexam minimize {replay}")),
    ];
    for (label, text) in rows.iter().filter(|(_, text)| !text.is_empty()) {
        out.line(format_args!("  {label:<9} {}", visible(text)));
    }
    out.json(|| {
        json!({
            "verdict": Verdict::OwnFault,
            "subject": "parser",
            "symptom": name,
            "dialect": case.dialect.name(),
            "pattern": case.pattern,
            "options": case.options.names(),
            "message": message,
            "known": false,
            "file": file.to_string_lossy(),
        })
    });
    Ok(false)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_is_saved_once_and_beside_an_edited_file() {
        let folder = tempfile::tempdir().unwrap();
        let first = save(folder.path(), "a\r").unwrap();
        assert_eq!(save(folder.path(), "a\r").unwrap(), first);
        std::fs::write(&first, "mine").unwrap();
        let second = save(folder.path(), "a\r").unwrap();
        assert_eq!(
            [first, second].map(|path| std::fs::read_to_string(path).unwrap()),
            ["mine", "a\r"]
        );
    }
}
