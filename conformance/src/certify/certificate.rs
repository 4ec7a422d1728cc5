//! The certificate: what was checked, on which versions, and what came of it.
//!
//! It holds nothing that varies from run to run, so two runs of the same work give the same file.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use rexam_oracle::case::by_name;
use rexam_oracle::case::files;
use rexam_oracle::error::{Error, Result};
use rexam_oracle::text::brief;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::family::Family;
use super::results::Results;

const FORMAT: u32 = 1;

/// Every `count`th pattern, from the `index`th on. The first is 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub index: usize,
    pub count: usize,
}

impl Shard {
    pub const WHOLE: Shard = Shard { index: 1, count: 1 };
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Shard, Self::Err> {
        const MALFORMED: &str = "a shard is I/N, with I from 1 to N";
        let (index, count) = text.split_once('/').ok_or(MALFORMED)?;
        let index: usize = index.parse().map_err(|_| MALFORMED)?;
        let count: usize = count.parse().map_err(|_| MALFORMED)?;
        if !(1..=count).contains(&index) {
            return Err(MALFORMED);
        }
        Ok(Shard { index, count })
    }
}

/// The work, which all shards of one run share.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CertifiedWork {
    pub rexam: String,
    pub unicode: String,
    /// `quick` or `full` if the families are the built-in ones of that level, and else `custom`.
    pub level: String,
    pub versions: BTreeMap<String, SubjectVersion>,
    pub bounds: Vec<FamilyBounds>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SubjectVersion {
    pub version: String,
    /// The major version of Unicode that it shows, or 0 if it shows none.
    pub unicode: u8,
    pub outside: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FamilyBounds {
    pub family: Family,
    pub patterns: usize,
    pub haystacks: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Certificate {
    #[serde(with = "by_name")]
    pub shard: Shard,
    #[serde(flatten)]
    pub scope: CertifiedWork,
    #[serde(flatten)]
    pub results: Results,
}

impl CertifiedWork {
    /// Takes all that changes with a release of rexam from `other`: its version, data and built-in engines.
    pub fn take_release_of(&mut self, other: &CertifiedWork) {
        (self.rexam, self.unicode) = (other.rexam.clone(), other.unicode.clone());
        self.versions.retain(|_, version| version.outside);
        let built_in = other.versions.iter().filter(|(_, version)| !version.outside);
        self.versions.extend(built_in.map(|(name, version)| (name.clone(), version.clone())));
    }
}

impl Certificate {
    /// The file's contents, with the totals that follow from the rest.
    pub fn document(&self) -> Value {
        let mut subjects = serde_json::Map::new();
        for (name, counts) in self.results.by_subject() {
            let mut entry = json!(counts);
            entry["answered"] = counts.answered().into();
            subjects.insert(name, entry);
        }
        let mut document = json!({
            "format": FORMAT,
            "checks": self.results.checks(),
            "proofs": self.results.proofs(),
            "subjects": subjects,
        });
        if let (Some(all), Value::Object(rest)) = (document.as_object_mut(), json!(self)) {
            all.extend(rest);
        }
        document
    }

    /// The certificate, and the document as it is written.
    pub fn read(path: &Path) -> Result<(Certificate, Value)> {
        let text = files::read_text(path)?;
        let unreadable = |cause| Error::in_file(path, format!("this is no certificate: {cause}"));
        let document: Value = serde_json::from_slice(text.as_bytes()).map_err(unreadable)?;
        let format =
            document["format"].as_u64().map(|format| format.try_into().unwrap_or(u32::MAX));
        files::check_format(path, format, FORMAT)?;
        Ok((serde_json::from_slice(text.as_bytes()).map_err(unreadable)?, document))
    }

    /// What all shards of one run have in common.
    fn run(&self) -> Value {
        json!({ "shards": self.shard.count, "scope": self.scope })
    }

    /// The certificate of the unsplit run.
    pub fn merge(paths: &[PathBuf]) -> Result<Certificate> {
        let mut shards: BTreeMap<usize, (&PathBuf, Certificate)> = BTreeMap::new();
        for path in paths {
            let (stored, written) = Certificate::read(path)?;
            let refuse = |cause: String| Err(Error::in_file(path, cause));
            if let Some(difference) = differences(&written, &stored.document()).first() {
                return refuse(format!("this does not add up: {difference}"));
            }
            if let Some((first, other)) = shards.values().next()
                && let Some(difference) = differences(&stored.run(), &other.run()).first()
            {
                return refuse(format!(
                    "this is of another run than {}: {difference}",
                    first.display()
                ));
            }
            let shard = stored.shard;
            if let Some((earlier, _)) = shards.insert(shard.index, (path, stored)) {
                return refuse(format!("shard {shard} is repeated from {}", earlier.display()));
            }
        }
        let missing = (1..).find(|index| !shards.contains_key(index)).unwrap_or(1);
        let mut shards = shards.into_values().map(|(_path, certificate)| certificate);
        let mut whole = shards.next().ok_or_else(|| Error::usage("there is no shard to merge"))?;
        if missing <= whole.shard.count {
            return Err(Error::usage(format!("shard {missing}/{} is missing", whole.shard.count)));
        }
        for shard in shards {
            whole.results.add(shard.results);
        }
        Ok(Certificate { shard: Shard::WHOLE, ..whole })
    }
}

/// Each place where `stated` is not `found`.
pub fn differences(stated: &Value, found: &Value) -> Vec<String> {
    fn collect(place: &str, stated: Option<&Value>, found: Option<&Value>, all: &mut Vec<String>) {
        match (stated, found) {
            _ if stated == found => {}
            (Some(Value::Object(a)), Some(Value::Object(b))) => {
                for key in a.keys().chain(b.keys().filter(|key| !a.contains_key(*key))) {
                    collect(&format!("{place}.{key}"), a.get(key), b.get(key), all);
                }
            }
            (Some(Value::Array(a)), Some(Value::Array(b))) => {
                for index in 0..a.len().max(b.len()) {
                    collect(&format!("{place}[{index}]"), a.get(index), b.get(index), all);
                }
            }
            _ => {
                let show = |value: Option<&Value>| {
                    value.map_or("absent".to_owned(), |v| brief(&v.to_string()))
                };
                all.push(format!(
                    "{} is {}, not {}",
                    place.trim_start_matches('.'),
                    show(stated),
                    show(found)
                ));
            }
        }
    }
    let mut all = Vec::new();
    collect("", Some(stated), Some(found), &mut all);
    all
}
