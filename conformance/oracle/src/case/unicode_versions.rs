//! What the earlier versions of Unicode said, as differences from our data.

use std::collections::BTreeMap;
use std::sync::{LazyLock, OnceLock};

use rexam_engine::internals::unicode::fold::Folding;
use rexam_engine::internals::unicode::{Property, loose};
use rexam_engine::internals::{Encoding, Set, Unit};

/// A major version of Unicode.
pub type UnicodeVersion = u8;

/// The oldest version that the data reaches back to. Older ones are taken for it.
pub const OLDEST: UnicodeVersion = 13;

/// The data counts this among the members of every property.
const PADDING: Unit = 0x10_FFFF;

/// A class, and the characters whose membership shows which version an engine has.
pub struct VersionProbe {
    pub class: &'static str,
    /// Members in every version, of each length in UTF-8.
    pub members: &'static str,
    /// Members in no version: symbols, and code points that are not assigned.
    pub others: &'static str,
    /// For each version after [`OLDEST`], a member that it was the first to have.
    pub firsts: &'static str,
}

const LETTERS: VersionProbe = VersionProbe {
    class: r"\w",
    members: "aéЖ中\u{10400}",
    others: "×☃\u{378}\u{50000}",
    firsts: "\u{870}\u{1E030}\u{1C89}\u{A7CE}\u{3D000}",
};

/// An engine may lack one of these classes, or keep it to ASCII, so they are tried in turn.
pub const PROBES: [VersionProbe; 3] = [
    LETTERS,
    VersionProbe { class: r"\p{L}", ..LETTERS },
    VersionProbe {
        class: r"\d",
        members: "0٣३\u{104A0}",
        firsts: "\u{16AC0}\u{11F50}\u{10D40}\u{11DE0}",
        ..LETTERS
    },
];

impl VersionProbe {
    pub fn characters(&self) -> impl Iterator<Item = char> {
        [self.members, self.others, self.firsts].into_iter().flat_map(str::chars)
    }

    /// The version whose class has just these of the characters, if there is one.
    pub fn version(&self, matched: &str) -> Option<UnicodeVersion> {
        let newer = matched.strip_prefix(self.members)?;
        if newer == self.firsts {
            // Nothing shows it to be behind our own version.
            return Some(rexam_engine::internals::unicode::VERSION.0);
        }
        self.firsts.starts_with(newer).then(|| OLDEST + newer.chars().count() as UnicodeVersion)
    }
}

/// The data of one earlier version.
pub struct Earlier {
    /// What it had not yet assigned.
    new: Set,
    properties: Vec<EarlierProperty>,
    /// All that matched a character caselessly, where that is not as in our data.
    folds: Vec<(Unit, Set)>,
    kinds: OnceLock<Vec<CharacterKind>>,
}

struct EarlierProperty {
    name: &'static str,
    /// Our members, with [`PADDING`]. It finds a property without building the set of each.
    size: usize,
    /// Where it differed from our members less the new ones.
    exceptions: Set,
}

/// The characters of one general category that are alphabetic, or those that are not.
struct CharacterKind {
    /// One that is of this kind in every version.
    example: Unit,
    joined: Set,
    left: Set,
}

static VERSIONS: LazyLock<BTreeMap<UnicodeVersion, Earlier>> = LazyLock::new(|| {
    let mut versions = BTreeMap::new();
    for line in include_str!("../../data/unicode-changes.txt").lines() {
        let is_read = line.starts_with('#') || read_line(line, &mut versions).is_some();
        debug_assert!(is_read, "unicode-changes.txt has a bad line: {line}");
    }
    versions
});

static UNSTABLE: LazyLock<Set> = LazyLock::new(|| {
    let mut ranges = Vec::new();
    for earlier in VERSIONS.values() {
        ranges.extend(earlier.new.ranges());
        ranges.extend(earlier.properties.iter().flat_map(|property| property.exceptions.ranges()));
        ranges.extend(earlier.folds.iter().flat_map(|(_, alike)| alike.ranges()));
    }
    Set::new(ranges)
});

fn read_line(line: &'static str, versions: &mut BTreeMap<UnicodeVersion, Earlier>) -> Option<()> {
    match line.split(' ').collect::<Vec<_>>()[..] {
        ["new", version, ranges] => {
            let (new, kinds) = (read_ranges(ranges)?, OnceLock::new());
            let earlier = Earlier { new, properties: Vec::new(), folds: Vec::new(), kinds };
            versions.insert(version.parse().ok()?, earlier);
        }
        ["property", name, size, ref columns @ ..] => {
            for column in columns {
                let (version, ranges) = column.split_once(':')?;
                let (size, exceptions) = (size.parse().ok()?, read_ranges(ranges)?);
                let earlier = versions.get_mut(&version.parse().ok()?)?;
                earlier.properties.push(EarlierProperty { name, size, exceptions });
            }
        }
        ["fold", version, unit, ranges] => {
            let fold = (Unit::from_str_radix(unit, 16).ok()?, read_ranges(ranges)?);
            versions.get_mut(&version.parse().ok()?)?.folds.push(fold);
        }
        _ => return None,
    }
    Some(())
}

fn read_ranges(text: &str) -> Option<Set> {
    let mut ranges = Vec::new();
    for range in text.split_terminator(',') {
        let (low, high) = range.split_once('-').unwrap_or((range, range));
        ranges.push((Unit::from_str_radix(low, 16).ok()?, Unit::from_str_radix(high, 16).ok()?));
    }
    Some(Set::new(ranges))
}

/// Whether `c` is the same in every version that the data covers.
pub fn is_stable(c: char) -> bool {
    !UNSTABLE.contains(c.into())
}

/// Those of `units` that changed in some version, or that match such a one caselessly.
pub fn affected(units: &Set) -> Set {
    static AFFECTED: LazyLock<Set> = LazyLock::new(|| Folding::Unicode.close(UNSTABLE.clone()));
    units.intersection(&AFFECTED)
}

/// The members in our data of `key=value`, or of a binary property.
fn our_members(name: &str) -> Set {
    let property = match name.split_once('=') {
        Some((key, value)) => Property::find(key, &loose(value)),
        None => Property::binary(&loose(name)),
    };
    property.map_or_else(Set::empty, Property::set)
}

impl Earlier {
    /// There is none for our own version.
    pub fn of(version: UnicodeVersion) -> Option<&'static Earlier> {
        VERSIONS.get(&version)
    }

    /// What a named class held, given what it holds in our data. Where the data does not say, as
    /// for a bidirectional class, it is taken to be unchanged.
    pub fn named_class(&self, ours: &Set) -> Set {
        let complement = |set: &Set| set.complement(Encoding::Utf8);
        self.property(ours)
            .or_else(|| self.property(&complement(ours)).map(|set| complement(&set)))
            .or_else(|| self.union_of_kinds(ours))
            .unwrap_or_else(|| ours.clone())
    }

    /// What one of the classes that `\X` is built from held.
    pub fn grapheme_class(&self, ours: &Set) -> Set {
        if ours.contains('a'.into()) {
            // The ordinary characters have no property of their own, but all the others have.
            let others = self.grapheme_class(&ours.complement(Encoding::Utf8));
            return others.complement(Encoding::Utf8);
        }
        self.property(ours).unwrap_or_else(|| {
            let (mut rest, mut parts) = (ours.clone(), Set::empty());
            for value in self.properties.iter().filter(|value| value.name.starts_with("gcb=")) {
                let members = our_members(value.name);
                if members.intersects(ours) {
                    rest = rest.difference(&members);
                    parts = parts.union(&self.members(value));
                }
            }
            rest.union(&parts)
        })
    }

    /// `set`, with all that matched one of its members caselessly.
    pub fn close(&self, folding: Folding, set: Set) -> Set {
        if matches!(folding, Folding::Exact | Folding::Ascii) {
            return folding.close(set);
        }
        let refolded = Set::of(self.folds.iter().map(|(unit, _)| *unit));
        let mut closed = folding.close(set.difference(&self.new).difference(&refolded));
        for (_, alike) in self.folds.iter().filter(|(unit, _)| set.contains(*unit)) {
            closed = closed.union(alike);
        }
        closed.union(&set)
    }

    fn members(&self, property: &EarlierProperty) -> Set {
        our_members(property.name).difference(&self.new).symmetric_difference(&property.exceptions)
    }

    /// The earlier members of the property that has just `ours`.
    fn property(&self, ours: &Set) -> Option<Set> {
        let size = ours.len() + usize::from(!ours.contains(PADDING));
        let is_it =
            |known: &&EarlierProperty| known.size == size && our_members(known.name) == *ours;
        // Two properties may have the same members today. Only what changed in both is certain.
        let changes = self.properties.iter().filter(is_it);
        let changes = changes.map(|property| self.members(property).symmetric_difference(ours));
        Some(ours.symmetric_difference(&changes.reduce(|a, b| a.intersection(&b))?))
    }

    /// The earlier members of a class like `\w` or `[[:punct:]]`, which takes or leaves each kind
    /// of character. There are none if the characters that changed kind show that it does not.
    fn union_of_kinds(&self, ours: &Set) -> Option<Set> {
        let (mut gained, mut lost) = (Set::empty(), Set::empty());
        for kind in self.kinds.get_or_init(|| self.character_kinds()) {
            if ours.contains(kind.example) {
                gained = gained.union(&kind.joined);
                lost = lost.union(&kind.left);
            } else if ours.intersects(&kind.joined) {
                return None;
            }
        }
        gained.difference(ours).is_empty().then(|| ours.difference(&gained).union(&lost))
    }

    fn character_kinds(&self) -> Vec<CharacterKind> {
        let unassigned = our_members("gc=Cn");
        let mut categories = vec![(unassigned.clone(), unassigned.union(&self.new))];
        for category in self.properties.iter().filter(|known| known.name.starts_with("gc=")) {
            categories.push((our_members(category.name), self.members(category)));
        }
        let alphabetic_now = our_members("Alphabetic");
        let alphabetic_then = self.property(&alphabetic_now).unwrap_or_else(Set::empty);
        let mut kinds = Vec::new();
        for (now, then) in categories {
            for part in [Set::intersection, Set::difference] {
                let (now, then) = (part(&now, &alphabetic_now), part(&then, &alphabetic_then));
                // The last, since classes make their exceptions among the early code points.
                if let Some(&(_, example)) = now.difference(&UNSTABLE).ranges().last() {
                    let (joined, left) = (now.difference(&then), then.difference(&now));
                    kinds.push(CharacterKind { example, joined, left });
                }
            }
        }
        kinds
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_data_was_made_from_our_version() {
        for property in &VERSIONS[&16].properties {
            let members = our_members(property.name).union(&Set::of([PADDING]));
            assert_eq!(members.len(), property.size, "{}", property.name);
        }
    }

    #[test]
    fn each_probe_tells_each_version() {
        for (probe, name) in PROBES.iter().zip(["Alphabetic", "gc=L", "gc=Nd"]) {
            for (&version, earlier) in VERSIONS.iter() {
                let class = earlier.named_class(&our_members(name));
                let matched: String =
                    probe.characters().filter(|&c| class.contains(c.into())).collect();
                // No digit is newer than Unicode 17.
                let expected = if (name, version) == ("gc=Nd", 17) { 18 } else { version };
                assert_eq!(probe.version(&matched), Some(expected), "{name}");
            }
        }
    }

    #[test]
    fn a_wrong_class_shows_no_version() {
        let everything: String = LETTERS.characters().collect();
        let with_a_gap = format!("{}\u{1C89}", LETTERS.members);
        for matched in ["", "a", "aé", "aéЖ中", &everything, &with_a_gap] {
            assert_eq!(LETTERS.version(matched), None, "{matched}");
        }
    }
}
