//! Why a pattern did not compile, in the two kinds that `regex` has.

use std::fmt;

/// A pattern that cannot be compiled.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// It is not valid, or nested too deep. The text says where and why.
    Syntax(String),
    /// It is larger than the size limit, which is given in bytes.
    CompiledTooBig(usize),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Syntax(message) => f.write_str(message),
            Error::CompiledTooBig(limit) => {
                write!(f, "this pattern goes past the size limit of {limit} bytes")
            }
        }
    }
}

impl std::error::Error for Error {}
