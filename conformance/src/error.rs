//! Why the harness could not do what it was asked.

use std::path::Path;

use crate::text::visible;

/// A wrong call, or input that cannot be read. The message names the file, the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Error {
        Error(message.into())
    }

    pub(crate) fn in_file(path: &Path, cause: impl std::fmt::Display) -> Error {
        Error(visible(&format!("{}: {cause}", path.display())))
    }

    pub(crate) fn on_line(path: &Path, line: usize, cause: impl std::fmt::Display) -> Error {
        Error(visible(&format!("{}:{line}: {cause}", path.display())))
    }
}
