//! `rexam keep`

use std::path::PathBuf;

use anyhow::{Context, bail};
use clap::Args;
use rexam_oracle::case::{case_file, files};
use rexam_oracle::text::visible;
use serde_json::json;

use super::input::only_test;
use crate::cli::IsClean;
use crate::report::output::{Output, note};

/// Move a finding into the corpus, as a regression case
#[derive(Args)]
#[command(after_help = "Example:\n  rexam keep findings/rexam-0123456789.toml")]
pub struct KeepArguments {
    /// The finding
    file: PathBuf,
    /// The folder of regression cases
    #[arg(long, value_name = "DIR", default_value = "corpus/regressions")]
    into: PathBuf,
}

pub fn keep(
    KeepArguments { file, into }: &KeepArguments,
    out: &mut Output,
) -> anyhow::Result<IsClean> {
    let (test, text) = (only_test(file, case_file::read(file)?)?, files::read_text(file)?);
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
