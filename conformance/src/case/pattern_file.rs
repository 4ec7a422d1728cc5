//! Reads a user's own patterns: one on each line, or one JSON object on each line.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::files;
use crate::error::{Error, Result};

/// One pattern of a file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Listed {
    pub pattern: String,
    /// Samples of the text that it is meant for.
    #[serde(default)]
    pub haystacks: Vec<String>,
    #[serde(skip)]
    pub line: usize,
}

/// The file's patterns. Blank lines are passed over, and a file without a pattern is an error.
pub fn read(path: &Path) -> Result<Vec<Listed>> {
    let text = files::read_text(path)?;
    let lines = (1..).zip(text.lines()).filter(|(_, line)| !line.trim_ascii().is_empty());
    let lines: Vec<(usize, &str)> = lines.collect();
    let Some(&(_, first)) = lines.first() else {
        return Err(Error::in_file(path, "this holds no pattern"));
    };
    let is_json = path.extension().is_some_and(|own| own == "jsonl" || own == "ndjson")
        || serde_json::from_str::<Listed>(first).is_ok() && first.trim_start().starts_with('{');
    let listed = |&(line, text): &(usize, &str)| match is_json {
        true => match serde_json::from_str(text) {
            Ok(listed) => Ok(Listed { line, ..listed }),
            Err(cause) => Err(Error::on_line(path, line, cause)),
        },
        false => Ok(Listed { pattern: text.to_owned(), haystacks: Vec::new(), line }),
    };
    lines.iter().map(listed).collect()
}
