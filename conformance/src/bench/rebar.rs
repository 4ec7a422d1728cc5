//! Reads the benchmarks that a checkout of rebar defines.

use std::path::{Path, PathBuf};

use rexam_oracle::case::files;
use rexam_oracle::error::{Error, Result};
use serde::Deserialize;

use super::workload::{self, Task, Workload};

/// The engine whose stated counts hold.
const REFERENCE: &str = "rust/regex";
const LONGEST_HAYSTACK: usize = 1 << 30;

#[derive(Deserialize)]
struct RebarFile {
    #[serde(default)]
    bench: Vec<RebarEntry>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct RebarEntry {
    name: String,
    model: String,
    regex: RebarPatterns,
    haystack: RebarText,
    count: RebarCount,
    #[serde(default)]
    unicode: bool,
    #[serde(default)]
    case_insensitive: bool,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a pattern, a list of patterns, or a table")]
enum RebarPatterns {
    One(String),
    Many(Vec<String>),
    Table(Box<PatternTable>),
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
struct PatternTable {
    patterns: Option<RebarPatterns>,
    path: Option<PathBuf>,
    /// It says how to read the file of `path`, and means nothing without one.
    per_line: Option<String>,
    #[serde(default)]
    literal: bool,
    #[serde(default)]
    prepend: String,
    #[serde(default)]
    append: String,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a string or a table")]
enum RebarText {
    Inline(String),
    Table(TextTable),
}

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
struct TextTable {
    contents: String,
    path: Option<PathBuf>,
    utf8_lossy: bool,
    trim: bool,
    line_start: usize,
    line_end: Option<usize>,
    repeat: Option<usize>,
    prepend: String,
    append: String,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a number, or a list of engines and counts")]
enum RebarCount {
    All(u64),
    ByEngine(Vec<EngineCount>),
}

#[derive(Deserialize)]
struct EngineCount {
    engine: String,
    count: u64,
}

/// A benchmark whose data has not been read yet.
pub struct Definition {
    pub name: String,
    folder: PathBuf,
    entry: RebarEntry,
}

fn data(folder: &Path, kind: &str, path: &Path) -> Result<Vec<u8>, String> {
    std::fs::read(folder.join(kind).join(path)).map_err(|cause| match cause.kind() {
        std::io::ErrorKind::NotFound => format!("{kind}/{} is absent", path.display()),
        _ => format!("{kind}/{}: {cause}", path.display()),
    })
}

impl RebarPatterns {
    fn read(&self, folder: &Path) -> Result<Vec<String>, String> {
        let table = match self {
            RebarPatterns::One(pattern) => return Ok(vec![pattern.clone()]),
            RebarPatterns::Many(patterns) => return Ok(patterns.clone()),
            RebarPatterns::Table(table) => table,
        };
        let mut patterns = match (&table.patterns, &table.path) {
            (Some(patterns), _) => patterns.read(folder)?,
            (None, Some(path)) => {
                let text = String::from_utf8(data(folder, "regexes", path)?)
                    .map_err(|_| "its pattern is not UTF-8")?;
                match table.per_line {
                    Some(_) => text.lines().map(str::to_owned).collect(),
                    None => vec![text.trim().to_owned()],
                }
            }
            (None, None) => return Err("its regex has no patterns and no path".to_owned()),
        };
        for pattern in &mut patterns {
            let spelled =
                if table.literal { regex_syntax::escape(pattern) } else { pattern.clone() };
            *pattern = format!("{}{spelled}{}", table.prepend, table.append);
        }
        if table.patterns.is_none() && table.per_line.as_deref() == Some("alternate") {
            let grouped = patterns.iter().map(|pattern| format!("(?:{pattern})"));
            patterns = vec![grouped.collect::<Vec<_>>().join("|")];
        }
        Ok(patterns)
    }
}

impl RebarText {
    fn read(&self, folder: &Path) -> Result<Vec<u8>, String> {
        let table = match self {
            RebarText::Inline(text) => return Ok(text.clone().into_bytes()),
            RebarText::Table(table) => table,
        };
        let mut bytes = match &table.path {
            Some(path) => data(folder, "haystacks", path)?,
            None => table.contents.clone().into_bytes(),
        };
        if table.utf8_lossy {
            bytes = String::from_utf8_lossy(&bytes).into_owned().into_bytes();
        }
        let trimmed =
            || str::from_utf8(&bytes).map_or(bytes.trim_ascii(), |text| text.trim().as_bytes());
        let lines =
            if table.trim { trimmed() } else { &bytes }.split_inclusive(|&byte| byte == b'\n');
        let lines: Vec<&[u8]> =
            lines.take(table.line_end.unwrap_or(usize::MAX)).skip(table.line_start).collect();
        let (part, repeat) = (lines.concat(), table.repeat.unwrap_or(1));
        if part.len().saturating_mul(repeat) > LONGEST_HAYSTACK {
            return Err("its haystack is over 1 GiB".to_owned());
        }
        Ok([table.prepend.as_bytes(), &part.repeat(repeat), table.append.as_bytes()].concat())
    }
}

impl RebarCount {
    fn of_reference(&self) -> Option<u64> {
        let names_it = |entry: &&EngineCount| {
            let engines = rexam_engine::Regex::new(&format!("^(?:{})$", entry.engine));
            engines.and_then(|engines| engines.is_match(REFERENCE)) == Ok(true)
        };
        match self {
            RebarCount::All(count) => Some(*count),
            RebarCount::ByEngine(entries) => entries.iter().find(names_it).map(|entry| entry.count),
        }
    }
}

impl Definition {
    /// Fails with the reason to skip it.
    pub fn load(&self) -> Result<Workload, String> {
        let RebarEntry { model, regex, haystack, count, unicode, case_insensitive, .. } =
            &self.entry;
        let task =
            toml::Value::from(&**model).try_into().map_err(|_| format!("the model {model}"))?;
        let patterns = match <[String; 1]>::try_from(regex.read(&self.folder)?) {
            Ok([pattern]) => workload::Patterns::One(pattern),
            Err(_) if matches!(task, Task::CountCaptures | Task::GrepCaptures) => {
                return Err(format!("the model {model} on a set"));
            }
            Err(set) => workload::Patterns::Set(set),
        };
        Ok(Workload {
            name: self.name.clone(),
            task,
            patterns,
            unicode: *unicode,
            case_insensitive: *case_insensitive,
            dialect: rexam_engine::Dialect::Rust,
            is_portable: false,
            haystack: haystack.read(&self.folder)?,
            count: count.of_reference(),
        })
    }
}

pub fn read(checkout: &Path) -> Result<Vec<Definition>> {
    let folder = checkout.join("benchmarks");
    let root = folder.join("definitions");
    if !root.is_dir() {
        return Err(Error::in_file(
            checkout,
            "this is no checkout of rebar: it lacks benchmarks/definitions",
        ));
    }
    let mut definitions = Vec::new();
    for path in &files::toml_files(&root)? {
        let group = path.strip_prefix(&root).unwrap_or(path).with_extension("");
        let group = group.to_string_lossy().replace('\\', "/");
        let RebarFile { bench } = files::parse_toml(path, &files::read_text(path)?)?;
        definitions.extend(bench.into_iter().map(|entry| Definition {
            name: format!("{group}/{}", entry.name),
            folder: folder.clone(),
            entry,
        }));
    }
    Ok(definitions)
}
