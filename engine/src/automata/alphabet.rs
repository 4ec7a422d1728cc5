//! Divides the units into classes that the pattern cannot tell apart.
//!
//! Automata run over these classes rather than over UTF-8 bytes. `\w{20}` is then about 20 states,
//! and a Unicode word boundary needs only the class on each side.

use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::error::{Error, Result};
use crate::hir::{Features, Kind, Look, Node, edges};
use crate::unicode::set::Set;
use crate::unicode::text;
use crate::unicode::text::{Direction, EDGE, Encoding, FINAL_LF, INVALID, Unit, decode};

pub type ClassId = u16;

const PAGE: usize = 0x800;
const MOST_CLASSES: usize = 30_000;
/// Bounds the refinement, which is quadratic in the number of distinct large sets.
const MOST_WORK: usize = 50_000_000;

pub struct Alphabet {
    pub encoding: Encoding,
    /// The class of each unit below 256.
    pub low: [ClassId; 256],
    /// The first unit of each interval, and the interval's class.
    intervals: Vec<(Unit, ClassId)>,
    /// Direct tables for the first plane, each made when text first needs it.
    pages: [OnceLock<Box<[ClassId; PAGE]>>; 0x1_0000 / PAGE],
    /// One unit of each class.
    members: Vec<Unit>,
    /// For each class, the first class that every assertion takes for the same.
    contexts: Vec<ClassId>,
    has_contexts: bool,
    pub edge: ClassId,
    invalid: ClassId,
    final_lf: Option<ClassId>,
}

impl Alphabet {
    pub fn new<'n>(
        roots: impl IntoIterator<Item = &'n Node>,
        encoding: Encoding,
    ) -> Result<Alphabet> {
        let (mut sets, mut looks) = (FxHashSet::default(), FxHashSet::default());
        let (mut ascii, mut chars) = (0u128, FxHashSet::default());
        let mut lookbehind_ends = Vec::new();
        for node in roots.into_iter().flat_map(Node::descendants) {
            match &node.kind {
                Kind::Char(c) if c.is_ascii() => ascii |= 1 << *c as u8,
                Kind::Char(c) => drop(chars.insert(Unit::from(*c))),
                Kind::Class(set) | Kind::Byte(set) => drop(sets.insert(set.clone())),
                // A DFA remembers whether the last unit gives a lookbehind any chance.
                Kind::Behind { .. } if node.has(Features::LOOKAROUND) => {
                    lookbehind_ends.extend(edges::of_lookaround(node))
                }
                kind => looks.extend(kind.as_look()),
            }
        }
        let has_looks = !looks.is_empty() || !lookbehind_ends.is_empty();
        let look_sets: FxHashSet<Set> =
            looks.iter().flat_map(Look::sets).chain(lookbehind_ends).collect();
        sets.extend(look_sets.iter().cloned());
        let singles: Vec<Unit> =
            (0..128).filter(|unit| ascii >> unit & 1 != 0).chain(chars).collect();
        let intervals = partition(&sets, &singles, encoding)?;
        let mut members = Vec::new();
        for &(first, class) in &intervals {
            if usize::from(class) == members.len() {
                members.push(first);
            }
        }
        let mut add = |marker| {
            members.push(marker);
            (members.len() - 1) as ClassId
        };
        let (edge, invalid) = (add(EDGE), add(INVALID));
        let final_lf = looks.contains(&Look::EndOrFinalLf).then(|| add(FINAL_LF));
        let mut alphabet = Alphabet {
            encoding,
            low: [0; 256],
            intervals,
            pages: Default::default(),
            contexts: contexts(&members, &look_sets, has_looks),
            has_contexts: has_looks,
            members,
            edge,
            invalid,
            final_lf,
        };
        alphabet.low = alphabet.table(0);
        debug_assert!(
            alphabet.is_well_formed(),
            "intervals ascend from 0, and each class has a context"
        );
        debug_assert!(
            sets.iter().all(|set| alphabet.respects(set)),
            "a class lies inside a set or outside it"
        );
        Ok(alphabet)
    }

    fn is_well_formed(&self) -> bool {
        let has_context = |class: ClassId| {
            let context = self.context(class);
            context <= class && self.context(context) == context
        };
        self.intervals[0].0 == 0
            && self.intervals.is_sorted_by(|a, b| a.0 < b.0)
            && self.intervals.iter().all(|&(first, class)| self.member(class) <= first)
            && (0..self.class_count() as ClassId).all(has_context)
    }

    /// Whether `set` takes each unit below 256 as it takes the member that stands for its class.
    fn respects(&self, set: &Set) -> bool {
        (0..)
            .zip(self.low)
            .all(|(unit, class)| set.contains(unit) == set.contains(self.member(class)))
    }

    fn table<const N: usize>(&self, base: usize) -> [ClassId; N] {
        let mut table = [0; N];
        let first = self.intervals.partition_point(|interval| interval.0 as usize <= base) - 1;
        let mut intervals = self.intervals[first..].iter().peekable();
        while let Some(&(start, class)) =
            intervals.next_if(|interval| (interval.0 as usize) < base + N)
        {
            let end = intervals.peek().map_or(N, |next| (next.0 as usize - base).min(N));
            table[(start as usize).saturating_sub(base)..end].fill(class);
        }
        table
    }

    pub fn class_count(&self) -> usize {
        self.members.len()
    }

    /// A unit of the class, or the marker that it stands for.
    pub fn member(&self, class: ClassId) -> Unit {
        self.members[usize::from(class)]
    }

    pub fn context(&self, class: ClassId) -> ClassId {
        self.contexts[usize::from(class)]
    }

    /// The first unit of each interval, and the interval's class.
    pub fn intervals(&self) -> &[(Unit, ClassId)] {
        &self.intervals
    }

    /// The class of a line feed that ends the haystack, if the pattern can tell.
    pub fn final_lf(&self) -> Option<ClassId> {
        self.final_lf
    }

    #[inline(always)]
    pub fn class_of(&self, unit: Unit) -> ClassId {
        match self.pages.get(unit as usize / PAGE).and_then(OnceLock::get) {
            Some(page) => page[unit as usize % PAGE],
            None => self.class_without_page(unit),
        }
    }

    /// The class of the unit that starts with `byte` at `at`, and its end. It is for the inner loops,
    /// which stop short of a final line feed.
    #[inline(always)]
    pub fn class_at<const UTF8: bool>(
        &self,
        haystack: &[u8],
        at: usize,
        byte: u8,
    ) -> (ClassId, usize) {
        if UTF8 && byte >= 0x80 {
            let (unit, after) = decode(haystack, at);
            (self.class_of(unit), after)
        } else {
            (self.low[usize::from(byte)], at + 1)
        }
    }

    #[inline(never)]
    fn class_without_page(&self, unit: Unit) -> ClassId {
        let number = unit as usize / PAGE;
        match self.pages.get(number) {
            Some(page) => {
                page.get_or_init(|| Box::new(self.table(number * PAGE)))[unit as usize % PAGE]
            }
            None if unit == INVALID => self.invalid,
            None => {
                self.intervals[self.intervals.partition_point(|interval| interval.0 <= unit) - 1].1
            }
        }
    }

    /// A class that assertions take as they take the unit before `at`.
    #[inline(always)]
    pub fn context_before(&self, haystack: &[u8], at: usize) -> ClassId {
        if self.has_contexts { self.step(Direction::Backward, haystack, at).0 } else { 0 }
    }

    /// The class of the unit next to `at`, and the position beyond that unit.
    #[inline(always)]
    pub fn step(&self, direction: Direction, haystack: &[u8], at: usize) -> (ClassId, usize) {
        debug_assert!(at <= haystack.len(), "a position lies within the haystack");
        let forward = direction == Direction::Forward;
        let index = if forward { at } else { at.wrapping_sub(1) };
        let Some(&byte) = haystack.get(index) else { return (self.edge, at) };
        if byte >= 0x80 && self.encoding == Encoding::Utf8 {
            let (unit, beyond) = if forward {
                text::decode(haystack, at)
            } else {
                text::decode_before(haystack, at)
            };
            return (self.class_of(unit), beyond);
        }
        let class = match self.final_lf {
            Some(class) if byte == b'\n' && index + 1 == haystack.len() => class,
            _ => self.low[usize::from(byte)],
        };
        (class, if forward { at + 1 } else { index })
    }
}

/// Splits the units at every edge of a set, and gives one class to intervals in the same sets.
fn partition(
    sets: &FxHashSet<Set>,
    singles: &[Unit],
    encoding: Encoding,
) -> Result<Vec<(Unit, ClassId)>> {
    let end = if encoding == Encoding::Bytes { 0x100 } else { INVALID };
    let ranges = sets.iter().flat_map(Set::ranges).copied().chain(singles.iter().map(|&u| (u, u)));
    let mut cuts: Vec<Unit> = ranges.flat_map(|(low, high)| [low, high + 1]).chain([0]).collect();
    cuts.sort();
    cuts.dedup();
    cuts.retain(|&cut| cut < end);
    let too_fine =
        || Error::unsupported("a pattern that tells this many kinds of character apart, in a DFA");
    let mut labels = vec![0u32; cuts.len()];
    // For each label: the set that split it last, and the label of the part inside that set.
    let mut splits = vec![(usize::MAX, 0u32)];
    let mut work = 0;
    for (number, set) in sets.iter().enumerate() {
        let mut index = 0;
        for &(low, high) in set.ranges() {
            while cuts.get(index).is_some_and(|&cut| cut <= high) {
                if cuts[index] >= low {
                    let (old, fresh) = (labels[index] as usize, splits.len() as u32);
                    if splits[old].0 != number {
                        splits[old] = (number, fresh);
                        splits.push((usize::MAX, 0));
                    }
                    labels[index] = splits[old].1;
                }
                index += 1;
            }
        }
        work += index;
        if work > MOST_WORK {
            return Err(too_fine());
        }
    }
    for (unit, label) in singles.iter().zip(splits.len() as u32..) {
        if let Ok(index) = cuts.binary_search(unit) {
            labels[index] = label;
        }
    }
    let (mut classes, mut count) = (vec![ClassId::MAX; splits.len() + singles.len()], 0);
    let mut intervals = Vec::with_capacity(cuts.len());
    for (cut, label) in cuts.into_iter().zip(labels) {
        let class = &mut classes[label as usize];
        if *class == ClassId::MAX {
            (*class, count) = (count, count + 1);
        }
        if usize::from(count) > MOST_CLASSES {
            return Err(too_fine());
        }
        intervals.push((cut, *class));
    }
    Ok(intervals)
}

fn contexts(members: &[Unit], look_sets: &FxHashSet<Set>, has_looks: bool) -> Vec<ClassId> {
    if !has_looks {
        return vec![0; members.len()];
    }
    let mut first_alike = FxHashMap::default();
    let context = |(class, &unit): (ClassId, &Unit)| {
        let signature: Vec<bool> = look_sets.iter().map(|set| set.contains(unit)).collect();
        if unit >= INVALID { class } else { *first_alike.entry(signature).or_insert(class) }
    };
    (0..).zip(members).map(context).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn class(low: char, high: char) -> Node {
        Node::unit(Set::new([(low.into(), high.into())]), Encoding::Utf8)
    }

    fn alphabet(nodes: &[Node]) -> Alphabet {
        Alphabet::new(nodes, Encoding::Utf8).unwrap()
    }

    fn classes(alphabet: &Alphabet, text: &str) -> Vec<ClassId> {
        text.chars().map(|c| alphabet.class_of(c.into())).collect()
    }

    #[test]
    fn overlapping_sets_make_a_class_for_each_part() {
        let alphabet = alphabet(&[class('a', 'd'), class('c', 'f')]);
        assert_eq!(classes(&alphabet, "`abcdefg"), [0, 1, 1, 2, 2, 3, 3, 0]);
        // The edge and invalid text have a class each.
        assert_eq!(alphabet.class_count(), 6);
        assert_eq!(alphabet.member(2), Unit::from('c'));
    }

    #[test]
    fn a_literal_is_split_from_the_set_around_it() {
        let alphabet = alphabet(&[class('a', 'c'), class('b', 'b')]);
        assert_eq!(classes(&alphabet, "abcd"), [1, 2, 1, 0]);
    }

    #[test]
    fn classes_cross_pages_and_planes() {
        let alphabet = alphabet(&[class('\u{7FF}', '\u{800}'), class('\u{FFFF}', '\u{10000}')]);
        assert_eq!(classes(&alphabet, "\u{7FE}\u{7FF}\u{800}\u{801}"), [0, 1, 1, 0]);
        assert_eq!(classes(&alphabet, "\u{FFFE}\u{FFFF}\u{10000}\u{10001}"), [0, 2, 2, 0]);
    }

    #[test]
    fn a_step_passes_one_whole_unit() {
        let (alphabet, text) = (alphabet(&[class('é', 'é')]), "aé".as_bytes());
        assert_eq!(alphabet.step(Direction::Forward, text, 1), (1, 3));
        assert_eq!(alphabet.step(Direction::Backward, text, 3), (1, 1));
        assert_eq!(alphabet.step(Direction::Forward, text, 3), (alphabet.edge, 3));
        assert_eq!(alphabet.step(Direction::Backward, text, 0), (alphabet.edge, 0));
        assert_eq!(alphabet.step(Direction::Forward, b"\xFF", 0), (alphabet.invalid, 1));
    }

    #[test]
    fn a_final_line_feed_has_a_class_only_if_the_pattern_can_tell() {
        assert_eq!(alphabet(&[class('\n', '\n')]).final_lf(), None);
        let alphabet = alphabet(&[Node::new(Kind::Look(Look::EndOrFinalLf))]);
        let class_at = |at| alphabet.step(Direction::Forward, b"\n\n", at).0;
        assert_eq!(alphabet.member(class_at(1)), FINAL_LF);
        assert_eq!(class_at(0), alphabet.class_of('\n'.into()));
    }
}
