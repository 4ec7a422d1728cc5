//! Makes a workload of each pattern in the user's own files.

use std::path::PathBuf;

use rexam_engine::Dialect;
use rexam_oracle::case::files;
use rexam_oracle::case::listed::Listed;
use rexam_oracle::error::{Error, Result};
use rexam_oracle::text::brief;

use super::workload::{Task, Workload};

pub struct UserPatterns {
    /// Each with its name.
    patterns: Vec<(String, String)>,
    text: Vec<u8>,
    task: Task,
    dialect: Option<Dialect>,
}

/// Adds `more` as whole lines.
pub fn append_lines(text: &mut Vec<u8>, more: &[u8]) {
    text.extend(more);
    if more.last().is_some_and(|&last| last != b'\n') {
        text.push(b'\n');
    }
}

/// The pattern with its flags written in it. Every peer has a dialect that writes them there.
pub fn with_flags(listed: &Listed, dialect: Dialect) -> Result<String> {
    Ok(listed.case(dialect.into())?.pattern)
}

impl UserPatterns {
    /// Without a file of text, every pattern searches the sample haystacks of all.
    pub fn read(
        all: &[Listed],
        text_files: &[PathBuf],
        task: Option<Task>,
        dialect: Option<Dialect>,
    ) -> Result<UserPatterns> {
        let (mut patterns, mut text) = (Vec::new(), Vec::new());
        for listed in all {
            let (path, line) = listed.listed_at.clone().unwrap_or_default();
            let file = path.file_name().unwrap_or_default().to_string_lossy();
            for haystack in listed.haystacks.iter().filter(|_| text_files.is_empty()) {
                append_lines(&mut text, haystack.as_bytes());
            }
            let name = format!("{file}:{line} {}", brief(&listed.pattern));
            patterns.push((name, with_flags(listed, dialect.unwrap_or_default())?));
        }
        for path in text_files {
            append_lines(&mut text, &files::read(path)?);
        }
        if text.is_empty() {
            return Err(Error::usage(
                "the patterns have no text to search; name a file with --text",
            ));
        }
        let usual_task = if text_files.is_empty() { Task::GrepCaptures } else { Task::Count };
        let task = task.unwrap_or(usual_task);
        if task.compiles() {
            text.truncate(memchr::memchr(b'\n', &text).unwrap_or(text.len()));
        }
        Ok(UserPatterns { patterns, text, task, dialect })
    }

    /// Each is made when it is reached, since it holds a copy of the text.
    pub fn workloads(&self) -> impl ExactSizeIterator<Item = Workload> {
        self.patterns.iter().map(|(name, pattern)| {
            let workload = Workload::of(name.clone(), self.task, pattern, self.text.clone());
            Workload { dialect: self.dialect.unwrap_or(workload.dialect), ..workload }
        })
    }
}
