//! Why the harness could not do what it was asked.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::text::visible;

/// A wrong call, or input that cannot be read. The message names the file, the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    file: Option<PathBuf>,
    line: Option<usize>,
    cause: String,
}

/// What sort of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The call asks for something that cannot be, such as a subject that does not exist.
    Usage,
    /// A file or a folder cannot be read or written.
    Io,
    /// What a file holds is not valid.
    Malformed,
    /// Another process could not be started or used.
    Process,
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// What sort of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The file or folder that it is about, if any.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// The line of that file, counted from 1, if it is known.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

#[doc(hidden)]
impl Error {
    fn new(kind: ErrorKind, cause: impl fmt::Display) -> Error {
        Error { kind, file: None, line: None, cause: cause.to_string() }
    }

    pub fn usage(cause: impl fmt::Display) -> Error {
        Error::new(ErrorKind::Usage, cause)
    }

    pub fn process(cause: impl fmt::Display) -> Error {
        Error::new(ErrorKind::Process, cause)
    }

    pub fn io(path: &Path, cause: impl fmt::Display) -> Error {
        Error { file: Some(path.to_owned()), ..Error::new(ErrorKind::Io, cause) }
    }

    /// The file as a whole is malformed.
    pub fn in_file(path: &Path, cause: impl fmt::Display) -> Error {
        Error { file: Some(path.to_owned()), ..Error::new(ErrorKind::Malformed, cause) }
    }

    /// The file is malformed on this line.
    pub fn on_line(path: &Path, line: usize, cause: impl fmt::Display) -> Error {
        Error { line: Some(line), ..Error::in_file(path, cause) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(file) = &self.file else { return f.write_str(&self.cause) };
        let line = self.line.map_or(String::new(), |line| format!(":{line}"));
        // Both the name and the cause may hold the user's text.
        f.write_str(&visible(&format!("{}{line}: {}", file.display(), self.cause)))
    }
}

impl std::error::Error for Error {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_gives_its_place_as_values_and_as_text() {
        let error = Error::on_line(Path::new("a\n.toml"), 3, "no haystack");
        assert_eq!((error.kind(), error.line()), (ErrorKind::Malformed, Some(3)));
        assert_eq!(error.to_string(), r"a\n.toml:3: no haystack");
    }
}
