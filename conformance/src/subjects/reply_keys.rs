//! The keys that the outside subject's replies have had.
//!
//! The protocol lets a reply leave out any operation, and ignores what it does not know. A misspelt
//! key would so go unnoticed, and its operation unchecked.

use std::collections::BTreeSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::protocol::{OPERATIONS, OTHER_KEYS};
use crate::text::{brief, visible};

const MOST_KEYS: usize = 12;
/// How alike an unknown key and a known one must be for the one to be offered for the other.
const LEAST_SIMILARITY: f64 = 0.8;

/// A process has one outside subject at most, though it may start it many times.
static KEYS: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());

fn keys() -> MutexGuard<'static, BTreeSet<String>> {
    KEYS.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn note(key: &str) {
    let mut keys = keys();
    if !keys.contains(key) && (keys.len() < MOST_KEYS || OPERATIONS.contains(&key)) {
        keys.insert(key.to_owned());
    }
}

pub fn seen() -> Vec<String> {
    keys().iter().cloned().collect()
}

/// The operations that the subject has never answered. There are none if it has used no key at all.
pub fn never_compared() -> Vec<&'static str> {
    let keys = keys();
    OPERATIONS.into_iter().filter(|&own| !keys.is_empty() && !keys.contains(own)).collect()
}

/// One line for each unknown key, and one for what was never compared.
pub fn warnings() -> Vec<String> {
    let warning = |key: String| {
        let similarity = |known: &&str| strsim::jaro_winkler(known, &key);
        let known = OPERATIONS.into_iter().chain(OTHER_KEYS);
        let nearest = known.max_by(|a, b| similarity(a).total_cmp(&similarity(b)));
        let hint = nearest.filter(|known| similarity(known) >= LEAST_SIMILARITY);
        let hint = hint.map_or(String::new(), |known| format!(" Did you mean \"{known}\"?"));
        let key = visible(&brief(&key));
        format!("warning: the subject's replies have the unknown key \"{key}\".{hint}")
    };
    let unknown = seen().into_iter().filter(|key| !OPERATIONS.contains(&key.as_str()));
    let mut lines: Vec<String> = unknown.map(warning).collect();
    let missing = never_compared().join(", ");
    if !missing.is_empty() {
        lines.push(format!("note: never compared, since no reply had it: {missing}"));
    }
    lines
}
