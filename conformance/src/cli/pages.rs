//! The files that `fuzz`, `conform` and `certify` write for people.

use std::path::{Path, PathBuf};

use clap::Args;
use rexam_oracle::case::files;
use rexam_oracle::error::Result;

use crate::report::html::Page;
use crate::report::markdown;

#[derive(Args)]
pub struct PageArguments {
    /// Also write a page for people
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Also write a short summary in Markdown, as for "$GITHUB_STEP_SUMMARY"
    #[arg(long, value_name = "FILE")]
    summary: Option<PathBuf>,
}

/// All commands of a step of GitHub Actions share this file, so none may replace it.
fn is_step_summary(path: &Path) -> bool {
    std::env::var_os("GITHUB_STEP_SUMMARY").is_some_and(|shared| path == Path::new(&shared))
}

impl PageArguments {
    /// Whether a run must count its cases by feature, which takes time.
    pub fn needs_features(&self) -> bool {
        self.html.is_some()
    }

    pub fn check_writable(&self) -> Result<()> {
        self.html.iter().chain(&self.summary).try_for_each(|path| files::check_writable(path))
    }

    pub fn write(&self, page: impl FnOnce() -> Page) -> Result<()> {
        if self.html.is_none() && self.summary.is_none() {
            return Ok(());
        }
        let page = page();
        if let Some(path) = &self.html {
            page.write(path)?;
        }
        match &self.summary {
            Some(path) if is_step_summary(path) => markdown::add_to_step(path, &page),
            Some(path) => markdown::write(path, &page),
            None => Ok(()),
        }
    }
}
