//! `rexam keep`

use std::path::{Path, PathBuf};

use anyhow::{Context, bail, ensure};
use clap::Args;
use rexam_oracle::case::case_file::Test;
use rexam_oracle::case::{case_file, files};
use rexam_oracle::text::visible;
use rexam_triage::finding::saving::CHECKSUM_LABEL;
use serde_json::json;

use super::input::only_test;
use crate::cli::IsClean;
use crate::report::output::{Output, note};

/// Move a finding into the corpus, as a regression case, or add it to a list of known faults
#[derive(Args)]
#[command(after_help = "Examples:
  rexam keep findings/rexam-0123456789.toml
  rexam keep findings/node-0123456789.toml --known known.toml")]
pub struct KeepArguments {
    /// The finding
    file: PathBuf,
    /// The folder of regression cases
    #[arg(long, value_name = "DIR", default_value = "corpus/regressions")]
    into: PathBuf,
    /// Add the finding to this list instead, which --known then takes
    #[arg(long, value_name = "LIST", conflicts_with = "into")]
    known: Option<PathBuf>,
}

pub fn keep(
    KeepArguments { file, into, known }: &KeepArguments,
    out: &mut Output,
) -> anyhow::Result<IsClean> {
    let (test, text) = (only_test(file, case_file::read(file)?)?, files::read_text(file)?);
    if let Some(list) = known {
        add_to_list(list, file, &test, &text)?;
        out.line(visible(&format!("Added to {}", list.display())));
        out.json(|| json!({ "file": list.to_string_lossy() }));
        return Ok(true);
    }
    let target = into.join(file.file_name().unwrap_or_default()).with_extension("toml");
    if target.exists() {
        bail!("{}: this exists already; rename the finding first", target.display());
    }
    files::write(&target, text)?;
    std::fs::remove_file(file)
        .with_context(|| format!("{}: this was copied, and cannot be removed", file.display()))?;
    if test.finding.is_some_and(|finding| {
        !finding.contains_key("known-as") && !finding.contains_key("subject-cmd")
    }) {
        note("The corpus fails until this fault is mended, or is on the known list.");
    }
    out.line(visible(&format!("Moved to {}", target.display())));
    out.json(|| json!({ "file": target.to_string_lossy() }));
    Ok(true)
}

/// Leaves the list as it is unless it still loads with the finding at its end.
fn add_to_list(list: &Path, file: &Path, test: &Test, text: &str) -> anyhow::Result<()> {
    let detail = |key: &str| test.finding.as_ref()?.get(key)?.as_str();
    let refusal = match (detail("verdict"), detail("known-as"), detail("subject-cmd")) {
        (None, ..) => Some("this is no finding"),
        (_, Some(_), _) => Some("this is known already"),
        (Some("own-fault"), ..) => {
            Some("a fault of rexam's own engine is mended, and never listed")
        }
        (Some("disputed"), _, None) => Some("nothing proves that the built-in engine is wrong"),
        _ => None,
    };
    if let Some(cause) = refusal {
        bail!("{}: {cause}", file.display());
    }
    let earlier = if list.exists() {
        files::read_text(list)?
    } else {
        format!("format = {}\n", case_file::FORMAT)
    };
    if case_file::parse(list, &earlier)?
        .iter()
        .any(|listed| listed.case == test.case && listed.finding == test.finding)
    {
        return Ok(());
    }
    let entry = text.lines().skip_while(|line| line.trim() != "[[test]]");
    let entry: Vec<&str> = entry.filter(|line| !line.starts_with(CHECKSUM_LABEL)).collect();
    let longer = format!("{}\n\n{}\n", earlier.trim_end(), entry.join("\n").trim_end());
    let last = case_file::parse(list, &longer)?.pop();
    ensure!(
        last.is_some_and(|last| last.case == test.case),
        "{}: this has no line [[test]]",
        file.display()
    );
    Ok(files::write(list, longer)?)
}
