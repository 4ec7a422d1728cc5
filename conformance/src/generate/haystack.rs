//! Derives haystacks from the pattern: matches, near misses, overlaps, and context on both sides.

use rexam_engine::internals::Set;
use rexam_engine::internals::hir::{Backref, Features, Hir, Kind, LegStart, Look, Node, Test};

use super::dice::Dice;
use super::mix::Mix;
use crate::case::unicode_versions::is_stable;

/// A haystack while it is being made. A unit over `BYTE` is a raw byte.
type Text = Vec<u32>;

const BYTE: u32 = 0x20_0000;
const LONGEST_SAMPLE: usize = 60;
const DEEPEST_CALL: usize = 3;
const MOST_STEPS: usize = 20 * LONGEST_SAMPLE;
const SAMPLES: usize = 6;
/// So many of the samples are haystacks just as they are.
const PLAIN_SAMPLES: usize = 3;
/// Bytes that start or continue a character in UTF-8, or never occur in it.
const STRAY_BYTES: [u32; 7] = [0x80, 0xFF, 0xC3, 0xA9, 0xE2, 0xF0, 0x85];

/// Where a unit of noise comes from.
#[derive(Clone, Copy)]
enum Source {
    Alphabet,
    Neighbours,
    Strangers,
}

const SOURCES: &[(usize, Source)] =
    &[(12, Source::Alphabet), (2, Source::Neighbours), (2, Source::Strangers)];

/// How a haystack is made of one sample, and perhaps another.
#[derive(Clone, Copy)]
enum Variation {
    InNoise,
    Several,
    // One match begins, ends or lies within another.
    OtherAfterStart,
    EndOfOtherAfter,
    OtherInserted,
    OtherOverwrites,
    // A near miss.
    UnitRemoved,
    UnitReplaced,
    UnitInserted,
    OnlyNoise,
}

const VARIATIONS: &[(usize, Variation)] = &[
    (3, Variation::InNoise),
    (2, Variation::Several),
    (2, Variation::OtherAfterStart),
    (1, Variation::EndOfOtherAfter),
    (1, Variation::OtherInserted),
    (2, Variation::OtherOverwrites),
    (1, Variation::UnitRemoved),
    (1, Variation::UnitReplaced),
    (1, Variation::UnitInserted),
    (2, Variation::OnlyNoise),
];

/// The bytes of a text. What is no character is left out, unless it may be a raw byte.
fn encode(text: &[u32], raw_bytes: bool) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    for &unit in text {
        match char::from_u32(unit) {
            Some(c) => bytes.extend(c.encode_utf8(&mut [0; 4]).bytes()),
            None if raw_bytes => bytes.push(unit as u8),
            None => {}
        }
    }
    bytes
}

pub struct Sampler<'a, 'd> {
    dice: &'a mut Dice<'d>,
    hir: &'a Hir,
    subroutines: Vec<Option<&'a Node>>,
    alphabet: Vec<u32>,
    /// Units just outside the pattern's classes.
    neighbours: Vec<u32>,
    text: Text,
    /// Where the next unit goes. A lookahead leaves text beyond it.
    at: usize,
    groups: Vec<Text>,
    group_starts: Vec<usize>,
    calls: usize,
    steps: usize,
}

impl<'a, 'd> Sampler<'a, 'd> {
    pub fn new(dice: &'a mut Dice<'d>, hir: &'a Hir, alphabet: &[char]) -> Self {
        Sampler {
            dice,
            hir,
            subroutines: if hir.root.has(Features::CALL) { hir.subroutines() } else { Vec::new() },
            alphabet: alphabet.iter().map(|&c| c.into()).collect(),
            neighbours: Vec::new(),
            text: Vec::new(),
            at: 0,
            groups: vec![Vec::new(); hir.names.len()],
            group_starts: vec![0; hir.names.len()],
            calls: 0,
            steps: 0,
        }
    }

    /// With `raw_bytes`, some are not valid UTF-8. With `long_ones`, some reach vector code.
    pub fn haystacks(&mut self, count: usize, raw_bytes: bool, long_ones: bool) -> Vec<Vec<u8>> {
        let samples: Vec<Text> = (0..SAMPLES).map(|_| self.sample()).collect();
        let mut haystacks: Vec<Vec<u8>> = Vec::with_capacity(count);
        for index in 0..count {
            let is_last = index + 1 == count;
            let mut text = if index < PLAIN_SAMPLES {
                samples[index].clone()
            } else if long_ones && is_last {
                self.long(&samples)
            } else {
                self.variation(&samples)
            };
            if raw_bytes && self.dice.chance(40) {
                let at = self.dice.below(text.len() + 1);
                text.insert(at, BYTE + self.dice.pick(&STRAY_BYTES));
            }
            let bytes = encode(&text, raw_bytes);
            if !haystacks.contains(&bytes) {
                haystacks.push(bytes);
            }
        }
        haystacks
    }

    fn unit(&mut self) -> u32 {
        match self.dice.roll(SOURCES) {
            Source::Alphabet => self.dice.pick(&self.alphabet),
            Source::Neighbours if !self.neighbours.is_empty() => self.dice.pick(&self.neighbours),
            Source::Neighbours | Source::Strangers => Mix::stranger(self.dice).into(),
        }
    }

    fn noise(&mut self, longest: usize) -> Text {
        (0..self.dice.between(0, longest)).map(|_| self.unit()).collect()
    }

    fn variation(&mut self, samples: &[Text]) -> Text {
        let mut text = self.dice.pick(samples);
        let other = &samples[self.dice.below(samples.len())][..];
        let cut = self.dice.below(text.len() + 1);
        let other_cut = self.dice.below(other.len() + 1);
        match self.dice.roll(VARIATIONS) {
            Variation::InNoise => return [self.noise(3), text, self.noise(3)].concat(),
            Variation::Several => {
                return [&text[..], &self.noise(1), other, &self.noise(1), &text[..cut]].concat();
            }
            Variation::OtherAfterStart => text = [&text[..cut], other].concat(),
            Variation::EndOfOtherAfter => text.extend(&other[other_cut..]),
            Variation::OtherInserted => text = [&text[..cut], other, &text[cut..]].concat(),
            Variation::OtherOverwrites => {
                let end = text.len().min(cut + other.len());
                text = [&text[..cut], other, &text[end..]].concat();
            }
            Variation::UnitRemoved if cut < text.len() => drop(text.remove(cut)),
            Variation::UnitReplaced if cut < text.len() => text[cut] = self.unit(),
            Variation::UnitRemoved | Variation::UnitReplaced | Variation::UnitInserted => {
                text.insert(cut, self.unit())
            }
            Variation::OnlyNoise => return self.noise(12),
        }
        if self.dice.chance(30) { [self.noise(2), text, self.noise(2)].concat() } else { text }
    }

    fn long(&mut self, samples: &[Text]) -> Text {
        let length = self.dice.pick(&[20, 40, 40, 70, 70, 140, 300, 1100]);
        let filler = self.unit();
        let pieces: Vec<Text> = (0..4).map(|_| self.variation(samples)).collect();
        let mut text = Vec::with_capacity(length);
        while text.len() < length {
            let gap = self.dice.below(length / 2);
            let has_gap = self.dice.pick(&[false, true]);
            if has_gap {
                text.extend(std::iter::repeat_n(filler, gap));
            }
            text.extend(&pieces[self.dice.below(pieces.len())]);
            text.push(self.unit());
        }
        text
    }

    /// Text that the pattern is likely to match. Assertions are helped, not enforced.
    fn sample(&mut self) -> Text {
        (self.at, self.steps) = (0, 0);
        let hir = self.hir;
        self.write(&hir.root);
        if let Some(trailing) = &hir.trailing {
            self.write(trailing);
        }
        std::mem::take(&mut self.text)
    }

    /// Writes a unit, over any that a lookahead has left here.
    fn put(&mut self, unit: u32) {
        self.text.resize(self.text.len().max(self.at + 1), 0);
        self.text[self.at] = unit;
        self.at += 1;
    }

    /// Writes a member of a class, unless a lookahead has left one here.
    fn write_class(&mut self, set: &Set) {
        let unit = match self.text.get(self.at) {
            Some(&unit) if set.contains(unit) => unit,
            _ => self.member(set),
        };
        self.put(unit);
    }

    fn write_byte(&mut self, set: &Set) {
        let member = self.member(set);
        let is_ascii = member <= 0x7F;
        self.put(if is_ascii { b'a'.into() } else { BYTE + member % 256 });
    }

    /// Writes the group's text again, perhaps in another case if the backreference allows it.
    fn write_backref(&mut self, backref: &Backref) {
        for unit in self.groups[backref.groups[0] as usize].clone() {
            let alike = backref.folding.close(Set::of([unit % BYTE]));
            let copy = if alike.len() > 1 { self.member(&alike) } else { unit };
            self.put(copy);
        }
    }

    fn member(&mut self, set: &Set) -> u32 {
        for _ in 0..2 {
            let letter = self.dice.pick(&self.alphabet);
            if set.contains(letter) && self.dice.chance(85) {
                return letter;
            }
        }
        let stranger = Mix::stranger(self.dice).into();
        if set.is_empty() || set.contains(stranger) && self.dice.chance(60) {
            return stranger;
        }
        self.edge(set)
    }

    /// The first or last unit of one of a set's ranges. The unit beyond it becomes a neighbour.
    fn edge(&mut self, set: &Set) -> u32 {
        // What changed between versions of Unicode would only show that, so it is drawn less often.
        let is_plain = |unit: u32| char::from_u32(unit).is_some_and(is_stable);
        let mut edge = 0;
        for _ in 0..4 {
            let (low, high) = self.dice.pick(set.ranges());
            let outside;
            (edge, outside) =
                if self.dice.chance(50) { (low, low.saturating_sub(1)) } else { (high, high + 1) };
            self.neighbours.extend(is_plain(outside).then_some(outside));
            if is_plain(edge) {
                break;
            }
        }
        edge
    }

    fn write(&mut self, node: &'a Node) {
        self.steps += 1;
        if self.at >= LONGEST_SAMPLE || self.steps > MOST_STEPS {
            return;
        }
        match &node.kind {
            Kind::Char(c) => self.put((*c).into()),
            Kind::Class(set) => self.write_class(set),
            Kind::Byte(set) => self.write_byte(set),
            Kind::Look(look) => self.help(look),
            Kind::Concat(items) => items.iter().for_each(|item| self.write(item)),
            Kind::Alternation(branches) => {
                let index = self.dice.below(branches.len());
                self.write(&branches[index]);
            }
            Kind::Repeat(repeat, body) => {
                let extra = self.dice.pick(&[1, 0, 0, 1, 1, 2, 2, 3, 6]);
                let most = repeat.max.unwrap_or(u32::MAX).min(LONGEST_SAMPLE as u32);
                let count = repeat.min.saturating_add(extra).min(most);
                for _ in 0..count {
                    self.write(body);
                }
            }
            Kind::Capture(group, body) => {
                let start = self.at;
                self.write(body);
                self.group_starts[*group as usize] = start;
                self.groups[*group as usize] = self.text[start.min(self.at)..self.at].to_vec();
            }
            Kind::Atomic(body) | Kind::ScriptRun(_, body) => self.write(body),
            Kind::Detour(legs) => {
                let (leg, origin) = (&legs[self.dice.below(legs.len())], self.at);
                self.at = match &leg.start {
                    LegStart::Here => origin,
                    LegStart::Back { min, .. } => origin.saturating_sub(*min as usize),
                    LegStart::Group(groups) => self.group_starts[groups[0] as usize].min(origin),
                };
                self.write(&leg.body);
                self.at = origin;
            }
            Kind::Ahead { negated, body } if !negated || self.dice.chance(25) => {
                let start = self.at;
                self.write(body);
                self.at = start;
            }
            Kind::Behind { negated, branches } if !negated || self.dice.chance(25) => {
                let body = &branches[self.dice.below(branches.len())].body;
                self.at = self.at.saturating_sub(body.min as usize);
                self.write(body);
            }
            Kind::Backref(backref) => self.write_backref(backref),
            Kind::Conditional(conditional) if self.dice.chance(50) => self.write(&conditional.no),
            Kind::Conditional(conditional) => {
                if let Test::Matches(test) = &conditional.test {
                    self.write(test);
                }
                self.write(&conditional.yes);
            }
            Kind::Call { group, .. } if self.calls < DEEPEST_CALL => {
                self.calls += 1;
                if let Some(body) = self.subroutines[*group as usize] {
                    self.write(body);
                }
                self.calls -= 1;
            }
            _ => {}
        }
    }

    /// Sometimes writes what makes an assertion hold, or nearly hold.
    fn help(&mut self, look: &Look) {
        let (unit, is_behind) = match look {
            Look::LineStart(terminator) => (*terminator, true),
            Look::LineEnd(terminator) => (*terminator, false),
            Look::InnerLineStart | Look::CrlfStart => (b'\n', true),
            Look::EndOrFinalLf | Look::End => (b'\n', false),
            Look::CrlfEnd => (b'\r', false),
            Look::Word(..) => (b' ', self.at == 0),
            _ => return,
        };
        if self.dice.chance(30) {
            self.put(if unit.is_ascii() { unit.into() } else { BYTE + u32::from(unit) });
            if !is_behind {
                self.at -= 1;
            }
        }
    }
}
