//! The file that holds the real engines' answers.
//!
//! After the format's number, each engine has a line, and then a line for each batch of questions.
//! That lists the entries by their places among the last lines, which have each distinct entry once.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::fmt;
use std::sync::Arc;

use rexam_oracle::case::unicode_versions::UnicodeVersion;
use serde::{Deserialize, Serialize};

use super::packing::{pack, unpack};

const FORMAT: &str = "format 1";
const ENTRIES: &str = "entries";

/// The real engine of a dialect.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RealEngine {
    pub dialect: String,
    pub name: String,
    pub version: String,
    pub unicode: Option<UnicodeVersion>,
}

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RecordedAnswer {
    /// The engine's [response](super::response).
    pub theirs: String,
    pub exception: Option<Exception>,
}

/// Why ours is not the engine's response. It holds only while ours stays what it was.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Exception {
    pub ours: String,
    /// The engine's fault. Without one, the dialect allows both, or either side declines or gives up.
    pub fault: Option<String>,
}

#[derive(Clone, PartialEq)]
pub struct EngineRecord {
    pub engine: RealEngine,
    /// That of the questions.
    pub digest: String,
    pub batches: Vec<Vec<Arc<RecordedAnswer>>>,
}

pub struct Record(pub Vec<EngineRecord>);

impl Record {
    /// Empty if it cannot be read, so that a new one can be made.
    pub fn built_in() -> Record {
        let text = include_str!("../../data/real-engines/record.txt");
        Record::parse(text).unwrap_or(Record(Vec::new()))
    }

    pub fn of(&self, dialect: &str) -> Option<&EngineRecord> {
        self.0.iter().find(|answers| answers.engine.dialect == dialect)
    }

    fn parse(text: &str) -> Option<Record> {
        let lines: Vec<&str> = text.strip_prefix(FORMAT)?.lines().skip(1).collect();
        let (engines, entries) = lines.split_at(lines.iter().position(|&line| line == ENTRIES)?);
        let entries: Vec<Arc<RecordedAnswer>> =
            entries[1..].iter().map(|line| entry(line).into()).collect();
        let mut all: Vec<EngineRecord> = Vec::new();
        for line in engines {
            if let Some((digest, engine)) = line.split_once(' ') {
                let (engine, digest) = (serde_json::from_str(engine).ok()?, digest.to_owned());
                all.push(EngineRecord { engine, digest, batches: Vec::new() });
            } else {
                let batch = unpack(line)?.into_iter().map(|place| entries.get(place).cloned());
                all.last_mut()?.batches.push(batch.collect::<Option<_>>()?);
            }
        }
        Some(Record(all))
    }
}

fn entry(line: &str) -> RecordedAnswer {
    let mut words = line.splitn(3, ' ').map(str::to_owned);
    let theirs = words.next().unwrap_or_default();
    RecordedAnswer {
        theirs,
        exception: words.next().map(|ours| Exception { ours, fault: words.next() }),
    }
}

impl fmt::Display for Record {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut uses = BTreeMap::<&RecordedAnswer, usize>::new();
        for entry in self.0.iter().flat_map(|answers| &answers.batches).flatten() {
            *uses.entry(entry).or_default() += 1;
        }
        // The commonest get the shortest numbers.
        let mut entries: Vec<&RecordedAnswer> = uses.keys().copied().collect();
        entries.sort_by_key(|entry| Reverse(uses[entry]));
        let places: HashMap<&RecordedAnswer, usize> = entries.iter().copied().zip(0..).collect();
        writeln!(f, "{FORMAT}")?;
        for EngineRecord { engine, digest, batches } in &self.0 {
            writeln!(f, "{digest} {}", serde_json::json!(engine))?;
            for batch in batches {
                let places: Vec<usize> = batch.iter().map(|entry| places[&**entry]).collect();
                writeln!(f, "{}", pack(&places))?;
            }
        }
        writeln!(f, "{ENTRIES}")?;
        for RecordedAnswer { theirs, exception } in entries {
            f.write_str(theirs)?;
            if let Some(Exception { ours, fault }) = exception {
                [ours].into_iter().chain(fault).try_for_each(|word| write!(f, " {word}"))?;
            }
            writeln!(f)?;
        }
        Ok(())
    }
}
