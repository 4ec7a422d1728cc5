//! Which code points differ between our Unicode data and an earlier version's.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use super::features::Feature;

/// A major version of Unicode.
pub type Version = u8;

/// For each version, a letter that it was the first to have.
pub const FIRST_LETTERS: [(Version, char); 5] =
    [(14, '\u{870}'), (15, '\u{1E030}'), (16, '\u{1C89}'), (17, '\u{A7CE}'), (18, '\u{3D000}')];

/// The oldest version that the data reaches back to. Older ones are taken for it.
pub const OLDEST: Version = 13;

/// The data says no more of a change than that it came after this version.
const LAST_COMPARED: Version = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Aspect {
    /// It was not assigned.
    New,
    /// Its general category, or whether it is in `\w` or `\s`.
    Category,
    Case,
    Grapheme,
    /// A script or a binary property.
    Other,
}

struct Change {
    first: u32,
    last: u32,
    aspect: Aspect,
    until: Version,
}

static CHANGES: LazyLock<Vec<Change>> = LazyLock::new(|| {
    let parse = |line: &str| {
        let [first, last, aspect, until] = line.split(' ').collect::<Vec<_>>()[..] else {
            return None;
        };
        let aspects = [
            ("new", Aspect::New),
            ("category", Aspect::Category),
            ("case", Aspect::Case),
            ("grapheme", Aspect::Grapheme),
        ];
        Some(Change {
            first: u32::from_str_radix(first, 16).ok()?,
            last: u32::from_str_radix(last, 16).ok()?,
            aspect: aspects
                .iter()
                .find(|known| known.0 == aspect)
                .map_or(Aspect::Other, |known| known.1),
            until: until.split('.').next()?.parse().ok()?,
        })
    };
    include_str!("../../data/unicode-changes.txt").lines().filter_map(parse).collect()
});

/// Whether something that these features read about `c` may differ in `version`.
pub fn differs(c: char, version: Version, features: &BTreeSet<Feature>) -> bool {
    let reads = |readers: &[Feature]| readers.iter().any(|reader| features.contains(reader));
    let is_read = |aspect| match aspect {
        Aspect::New => reads(&[
            Feature::Property,
            Feature::PerlClass,
            Feature::PosixClass,
            Feature::WordBoundary,
            Feature::CaseInsensitive,
            Feature::Grapheme,
        ]),
        Aspect::Category => reads(&[
            Feature::Property,
            Feature::PerlClass,
            Feature::PosixClass,
            Feature::WordBoundary,
        ]),
        Aspect::Case => reads(&[Feature::CaseInsensitive]),
        Aspect::Grapheme => reads(&[Feature::Property, Feature::Grapheme]),
        Aspect::Other => reads(&[Feature::Property]),
    };
    let is_older = |change: &Change| {
        version <= change.until
            || change.until == LAST_COMPARED
                && version < rexam_engine::internals::unicode::VERSION.0
    };
    changes_of(c).any(|change| is_older(change) && is_read(change.aspect))
}

/// Whether `c` is the same in every version that the data covers.
pub fn is_stable(c: char) -> bool {
    static UNSTABLE: LazyLock<rexam_engine::internals::Set> = LazyLock::new(|| {
        rexam_engine::internals::Set::new(CHANGES.iter().map(|change| (change.first, change.last)))
    });
    !UNSTABLE.contains(c.into())
}

fn changes_of(c: char) -> impl Iterator<Item = &'static Change> {
    let changes: &[Change] = if is_stable(c) { &[] } else { &CHANGES };
    changes.iter().filter(move |change| (change.first..=change.last).contains(&c.into()))
}
