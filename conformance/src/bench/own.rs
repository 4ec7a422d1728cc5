//! The built-in workloads.

use std::path::Path;

use rexam_engine::Dialect;
use rexam_oracle::case::files;
use rexam_oracle::error::Result;
use serde::Deserialize;

use super::texts::{self, Genre};
use super::workload::{Patterns, Task, Workload};

#[derive(Deserialize)]
struct WorkloadFile {
    search: Vec<WorkloadEntry>,
    lookaround: Vec<WorkloadEntry>,
}

#[derive(Deserialize)]
struct WorkloadEntry {
    name: String,
    task: Task,
    text: Genre,
    regex: String,
}

pub fn workloads() -> Result<Vec<Workload>> {
    let WorkloadFile { search, lookaround } =
        files::parse_toml(Path::new("workloads.toml"), include_str!("../../data/workloads.toml"))?;
    let workload = |group: &str, entry: &WorkloadEntry| Workload {
        name: format!("{group}/{}", entry.name),
        task: entry.task,
        patterns: Patterns::One(entry.regex.clone()),
        unicode: true,
        case_insensitive: false,
        dialect: if group == "lookaround" { Dialect::Fancy } else { Dialect::Rust },
        is_portable: true,
        haystack: texts::generate(entry.text, 0),
        count: None,
    };
    let compile = |entry: &WorkloadEntry| {
        let mut compiling = Workload { task: Task::Compile, ..workload("compile", entry) };
        compiling.haystack.truncate(memchr::memchr(b'\n', &compiling.haystack).unwrap_or(0));
        compiling
    };
    let searches =
        search.iter().map(|entry| workload("search", entry)).chain(search.iter().map(compile));
    Ok(searches.chain(lookaround.iter().map(|entry| workload("lookaround", entry))).collect())
}
