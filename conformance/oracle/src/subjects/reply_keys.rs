//! The keys that the outside subject's replies have had.
//!
//! The protocol lets a reply leave out any operation, and ignores what it does not know. A misspelt
//! key would so go unnoticed, and its operation unchecked.

use std::collections::BTreeSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::protocol::{OPERATIONS, OPTIONAL_KEYS, OTHER_KEYS};
use crate::case::operation::Operation;
use crate::text::{brief, visible};

/// Starts a key that stands for a request, and not for a reply.
const ASKED: &str = "asked for ";
const MOST_KEYS: usize = 20;
/// How alike an unknown key and a known one must be for the one to be offered for the other.
const LEAST_SIMILARITY: f64 = 0.8;

/// A process has one outside subject at most, though it may start it many times.
static KEYS: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());

fn keys() -> MutexGuard<'static, BTreeSet<String>> {
    KEYS.lock().unwrap_or_else(PoisonError::into_inner)
}

fn is_expected(key: &str) -> bool {
    OPERATIONS.contains(&key) || OPTIONAL_KEYS.contains(&key) || key.starts_with(ASKED)
}

/// Notes that replies are now due to have the keys of these operations.
pub fn note_asked(operations: &[Operation]) {
    for operation in operations {
        let key = match operation {
            Operation::Replace => "replaced",
            Operation::Split => "pieces",
            _ => "set",
        };
        note(&format!("{ASKED}{key}"));
    }
}

pub fn note(key: &str) {
    let mut keys = keys();
    if !keys.contains(key) && (keys.len() < MOST_KEYS || is_expected(key)) {
        keys.insert(key.to_owned());
    }
}

pub fn seen() -> Vec<String> {
    keys().iter().cloned().collect()
}

/// The operations that the subject has never answered. There are none if it has used no key at all.
pub fn never_compared() -> Vec<&'static str> {
    let keys = keys();
    let has_replied = keys.iter().any(|key| !key.starts_with(ASKED));
    let asked = OPTIONAL_KEYS.into_iter().filter(|key| keys.contains(&format!("{ASKED}{key}")));
    // An engine that gives only ends has none of the three.
    let usual = OPERATIONS.into_iter().filter(|_| !keys.contains("ends"));
    usual.chain(asked).filter(|&key| has_replied && !keys.contains(key)).collect()
}

/// One line for each unknown key, and one for what was never compared.
pub fn warnings() -> Vec<String> {
    let warning = |key: String| {
        let similarity = |known: &&str| strsim::jaro_winkler(known, &key);
        let known = OPERATIONS.into_iter().chain(OPTIONAL_KEYS).chain(OTHER_KEYS);
        let nearest = known.max_by(|a, b| similarity(a).total_cmp(&similarity(b)));
        let hint = nearest.filter(|known| similarity(known) >= LEAST_SIMILARITY);
        let hint = hint.map_or(String::new(), |known| format!(" Did you mean \"{known}\"?"));
        let key = visible(&brief(&key));
        format!("warning: the subject's replies have the unknown key \"{key}\".{hint}")
    };
    let unknown = seen().into_iter().filter(|key| !is_expected(key));
    let mut lines: Vec<String> = unknown.map(warning).collect();
    let missing = never_compared().join(", ");
    if !missing.is_empty() {
        lines.push(format!("note: never compared, since no reply had it: {missing}"));
    }
    lines
}
