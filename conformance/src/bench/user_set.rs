//! Makes workloads of a set of patterns from the user's own files.

use std::path::{Path, PathBuf};

use regex_syntax::ParserBuilder;
use serde::Deserialize;

use super::workload::{Patterns, Task, Workload};
use crate::case::files;
use crate::error::{Error, Result};

/// One line of a `.jsonl` file.
#[derive(Deserialize)]
struct Entry {
    pattern: String,
    #[serde(default)]
    haystacks: Vec<String>,
}

pub struct UserSet {
    pub patterns: Vec<String>,
    /// How many more `regex` does not take, so that there is nothing to compare with.
    pub left_out: usize,
    unicode: bool,
    text: Vec<u8>,
}

fn entries(path: &Path) -> Result<Vec<Entry>> {
    let is_json = path.extension().is_some_and(|own| own == "jsonl");
    let entry = |(number, line): (usize, &str)| match is_json {
        true => serde_json::from_str(line).map_err(|cause| Error::on_line(path, number, cause)),
        false => Ok(Entry { pattern: line.to_owned(), haystacks: Vec::new() }),
    };
    let text = files::read_text(path)?;
    (1..).zip(text.lines()).filter(|(_, line)| !line.trim_ascii().is_empty()).map(entry).collect()
}

impl UserSet {
    pub fn read(pattern_files: &[PathBuf], text_files: &[PathBuf], unicode: bool) -> Result<Self> {
        let mut set = UserSet { patterns: Vec::new(), left_out: 0, unicode, text: Vec::new() };
        for path in pattern_files {
            for Entry { pattern, haystacks } in entries(path)? {
                haystacks.iter().for_each(|haystack| set.add_text(haystack.as_bytes()));
                match ParserBuilder::new().utf8(false).unicode(unicode).build().parse(&pattern) {
                    Ok(_) => set.patterns.push(pattern),
                    Err(_) => set.left_out += 1,
                }
            }
        }
        for path in text_files {
            set.add_text(&files::read(path)?);
        }
        if set.patterns.is_empty() {
            return Err(Error::usage("the files of --set have no pattern that regex takes"));
        } else if set.text.is_empty() {
            return Err(Error::usage("the set has no text to search; name a file with --text"));
        }
        Ok(set)
    }

    fn add_text(&mut self, text: &[u8]) {
        self.text.extend(text);
        if text.last().is_some_and(|&last| last != b'\n') {
            self.text.push(b'\n');
        }
    }

    pub fn text_bytes(&self) -> usize {
        self.text.len()
    }

    pub fn workloads(&self) -> [Workload; 3] {
        let first_line =
            self.text.split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
        let workload = |name: &str, task, text: &[u8]| Workload {
            name: format!("set/{name}"),
            task,
            patterns: Patterns::Set(self.patterns.clone()),
            unicode: self.unicode,
            case_insensitive: false,
            is_fancy: false,
            haystack: text.to_vec(),
            count: None,
        };
        [
            workload("compile", Task::CompileAndWhich, first_line),
            workload("compile-and-search", Task::CompileAndWhich, &self.text),
            workload("search", Task::Which, &self.text),
        ]
    }
}
