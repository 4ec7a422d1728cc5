//! Asks an engine which characters a class has, and allows for its version of Unicode.

use std::sync::LazyLock;

use rexam_engine::internals::{Encoding, Set};
use rexam_oracle::case::answer::Reply;
use rexam_oracle::case::unicode_versions::{Earlier, UnicodeVersion, affected};
use rexam_oracle::case::{Case, earlier_hir};
use rexam_oracle::generate::vocabulary::properties::PROPERTY_VALUES;
use serde::Deserialize;

use super::words;

/// PCRE2 checks the rest of the haystack at every search, so long ones would be slow.
const CHARS_PER_HAYSTACK: usize = 2048;

/// Their bidirectional class is NSM in Unicode 16 and L in our data, and nothing else of them changed.
const NEW_BIDI_CLASS: [char; 3] = ['\u{1B3A}', '\u{1B3C}', '\u{1B42}'];

/// The characters that a class is tried on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Universe {
    All,
    Cased,
    /// Those that no version of Unicode since the oldest has added or changed.
    Stable,
    /// The first member of each value of each property.
    Sample,
}

impl Universe {
    pub fn characters(self) -> Set {
        static ALL: LazyLock<Set> = LazyLock::new(|| Set::all(Encoding::Utf8));
        static CASED: LazyLock<Set> = LazyLock::new(|| Set::of(words::cased()));
        static SAMPLE: LazyLock<Set> =
            LazyLock::new(|| Set::of(PROPERTY_VALUES.iter().filter_map(|value| value.first)));
        match self {
            Universe::All => ALL.clone(),
            Universe::Stable => ALL.difference(&affected(&ALL).union(&Set::of(NEW_BIDI_CLASS))),
            Universe::Cased => CASED.clone(),
            Universe::Sample => SAMPLE.clone(),
        }
    }
}

/// The planes that are empty or for private use, but for their edges.
pub fn empty_planes() -> Set {
    let planes = (4..=13).chain(15..=16).map(|plane| plane << 16);
    Set::new(planes.map(|start| (start + 0x100, start + 0xFEFF)).chain([(0xE_1100, 0xE_FEFF)]))
}

/// Haystacks that have these characters, in order. Each ends with the first of the next.
pub fn haystacks(characters: &Set) -> Vec<Vec<u8>> {
    let chars: Vec<char> = characters.units().filter_map(char::from_u32).collect();
    let from = |start| String::from_iter(chars[start..].iter().take(CHARS_PER_HAYSTACK + 1));
    (0..chars.len()).step_by(CHARS_PER_HAYSTACK).map(|start| from(start).into_bytes()).collect()
}

/// A range for each match in such haystacks. It also spans the characters that they skip.
pub fn matched(reply: &Reply, haystacks: &[Vec<u8>]) -> Option<Set> {
    let mut ranges = Vec::new();
    for (index, haystack) in haystacks.iter().enumerate() {
        for &(start, end) in reply.matches(index)?.find.as_ref()? {
            let mut chars = str::from_utf8(haystack.get(start..end)?).ok()?.chars();
            ranges.push((chars.clone().next()?.into(), chars.next_back()?.into()));
        }
    }
    Some(Set::new(ranges))
}

/// The code points of `difference` at which the class differs in that version of Unicode.
pub fn changed_since(version: Option<UnicodeVersion>, class: &Case, difference: &Set) -> Set {
    let earlier = version.filter(|_| !difference.is_empty()).and_then(Earlier::of);
    let translated = earlier.and_then(|earlier| earlier_hir::translate(class, earlier, difference));
    translated.map_or_else(Set::empty, |translated| translated.changed)
}
