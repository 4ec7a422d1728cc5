//! The files that `fuzz`, `conform` and `certify` write for people.

use std::path::PathBuf;

use clap::Args;

use crate::case::files;
use crate::error::Result;
use crate::report::html::Page;

#[derive(Args)]
pub struct PageArguments {
    /// Also write a page for people
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

impl PageArguments {
    /// Whether a run must count its cases by feature, which takes time.
    pub fn needs_features(&self) -> bool {
        self.html.is_some()
    }

    pub fn check_writable(&self) -> Result<()> {
        self.html.iter().try_for_each(|path| files::check_writable(path))
    }

    pub fn write(&self, page: impl FnOnce() -> Page) -> Result<()> {
        self.html.as_ref().map_or(Ok(()), |path| page().write(path))
    }
}
