//! Makes workloads of a set of patterns from the user's own files.

use std::path::PathBuf;

use regex_syntax::ParserBuilder;
use rexam_engine::Dialect;
use rexam_oracle::case::files;
use rexam_oracle::case::listed::Listed;
use rexam_oracle::error::{Error, Result};

use super::user_patterns::{append_lines, with_flags};
use super::workload::{Patterns, Task, Workload};

pub struct UserSet {
    pub patterns: Vec<String>,
    /// How many more `regex` does not take, so that there is nothing to compare with.
    pub left_out: usize,
    unicode: bool,
    text: Vec<u8>,
}

impl UserSet {
    pub fn read(all: &[Listed], text_files: &[PathBuf], unicode: bool) -> Result<Self> {
        let mut set = UserSet { patterns: Vec::new(), left_out: 0, unicode, text: Vec::new() };
        for listed in all {
            let pattern = with_flags(listed, Dialect::Rust)?;
            for haystack in &listed.haystacks {
                append_lines(&mut set.text, haystack.as_bytes());
            }
            match ParserBuilder::new().utf8(false).unicode(unicode).build().parse(&pattern) {
                Ok(_) => set.patterns.push(pattern),
                Err(_) => set.left_out += 1,
            }
        }
        for path in text_files {
            append_lines(&mut set.text, &files::read(path)?);
        }
        if set.patterns.is_empty() {
            return Err(Error::usage("the files of --set have no pattern that regex takes"));
        } else if set.text.is_empty() {
            return Err(Error::usage("the set has no text to search; name a file with --text"));
        }
        Ok(set)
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
            dialect: Dialect::Rust,
            is_portable: false,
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
