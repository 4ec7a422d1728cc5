//! Derives haystacks from the pattern: matches, near misses, overlaps, and context on both sides.

use rexam_engine::internals::Set;
use rexam_engine::internals::hir::{Features, Hir, Kind, Look, Node, Test};

use super::dice::Dice;
use super::mix::Mix;
use crate::case::unicode_versions::is_stable;

/// A haystack while it is being made. A unit over `BYTE` is a raw byte.
type Text = Vec<u32>;

const BYTE: u32 = 0x20_0000;
const LONGEST_SAMPLE: usize = 60;
const DEEPEST_CALL: usize = 3;
const SAMPLES: usize = 6;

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
            calls: 0,
            steps: 0,
        }
    }

    /// With `raw_bytes`, some are not valid UTF-8. With `long_ones`, some reach vector code.
    pub fn haystacks(&mut self, count: usize, raw_bytes: bool, long_ones: bool) -> Vec<Vec<u8>> {
        let samples: Vec<Text> = (0..SAMPLES).map(|_| self.sample()).collect();
        let mut haystacks: Vec<Vec<u8>> = Vec::with_capacity(count);
        for index in 0..count {
            let mut text = match samples.get(index).filter(|_| index < 3) {
                Some(sample) => sample.clone(),
                None if long_ones && index + 1 == count => self.long(&samples),
                None => self.variation(&samples),
            };
            if raw_bytes && self.dice.chance(40) {
                text.insert(
                    self.dice.below(text.len() + 1),
                    BYTE + self.dice.pick(&[0x80, 0xFF, 0xC3, 0xA9, 0xE2, 0xF0, 0x85]),
                );
            }
            let mut bytes = Vec::with_capacity(text.len());
            for unit in text {
                match char::from_u32(unit) {
                    Some(c) => bytes.extend(c.encode_utf8(&mut [0; 4]).bytes()),
                    None if raw_bytes => bytes.push(unit as u8),
                    None => {}
                }
            }
            if !haystacks.contains(&bytes) {
                haystacks.push(bytes);
            }
        }
        haystacks
    }

    fn unit(&mut self) -> u32 {
        match self.dice.below(16) {
            0..12 => self.dice.pick(&self.alphabet),
            12 | 13 if !self.neighbours.is_empty() => self.dice.pick(&self.neighbours),
            _ => Mix::stranger(self.dice).into(),
        }
    }

    fn noise(&mut self, longest: usize) -> Text {
        (0..self.dice.between(0, longest)).map(|_| self.unit()).collect()
    }

    fn variation(&mut self, samples: &[Text]) -> Text {
        let (mut text, other) =
            (self.dice.pick(samples), &samples[self.dice.below(samples.len())][..]);
        let (cut, other_cut) = (self.dice.below(text.len() + 1), self.dice.below(other.len() + 1));
        match self.dice.below(16) {
            0..3 => return [self.noise(3), text, self.noise(3)].concat(),
            3 | 4 => {
                return [&text[..], &self.noise(1), other, &self.noise(1), &text[..cut]].concat();
            }
            // One match begins, ends or lies within another.
            5 | 6 => text = [&text[..cut], other].concat(),
            7 => text.extend(&other[other_cut..]),
            8 => drop(text.splice(cut..cut, other.iter().copied())),
            9 | 10 => {
                drop(text.splice(cut..text.len().min(cut + other.len()), other.iter().copied()))
            }
            // A near miss.
            11 if cut < text.len() => drop(text.remove(cut)),
            12 if cut < text.len() => text[cut] = self.unit(),
            11..14 => text.insert(cut, self.unit()),
            _ => return self.noise(12),
        }
        if self.dice.chance(30) { [self.noise(2), text, self.noise(2)].concat() } else { text }
    }

    fn long(&mut self, samples: &[Text]) -> Text {
        let (length, filler) = (self.dice.pick(&[20, 40, 40, 70, 70, 140, 300, 1100]), self.unit());
        let pieces: Vec<Text> = (0..4).map(|_| self.variation(samples)).collect();
        let mut text = Vec::with_capacity(length);
        while text.len() < length {
            text.extend(std::iter::repeat_n(
                filler,
                self.dice.below(length / 2) * self.dice.below(2),
            ));
            text.extend(&pieces[self.dice.below(pieces.len())]);
            text.push(self.unit());
        }
        text
    }

    /// Text that the pattern is likely to match. Assertions are helped, not enforced.
    fn sample(&mut self) -> Text {
        (self.at, self.steps) = (0, 0);
        let hir = self.hir;
        [&hir.root].into_iter().chain(&hir.trailing).for_each(|node| self.write(node));
        std::mem::take(&mut self.text)
    }

    /// Writes a unit, unless a lookahead has left one here that `fits`.
    fn put(&mut self, fits: impl Fn(u32) -> bool, draw: impl FnOnce(&mut Self) -> u32) {
        if self.text.get(self.at).is_none_or(|&unit| !fits(unit)) {
            let unit = draw(self);
            self.text.resize(self.text.len().max(self.at + 1), 0);
            self.text[self.at] = unit;
        }
        self.at += 1;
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
        if self.at >= LONGEST_SAMPLE || self.steps > 20 * LONGEST_SAMPLE {
            return;
        }
        match &node.kind {
            Kind::Char(c) => self.put(|_| false, |_| (*c).into()),
            Kind::Class(set) => self.put(|unit| set.contains(unit), |sampler| sampler.member(set)),
            Kind::Byte(set) => self.put(
                |_| false,
                |sampler| {
                    Some(sampler.member(set))
                        .filter(|&u| u > 0x7F)
                        .map_or(u32::from(b'a'), |u| BYTE + u % 256)
                },
            ),
            Kind::Look(look) => self.help(look),
            Kind::Concat(items) => items.iter().for_each(|item| self.write(item)),
            Kind::Alternation(branches) => {
                let index = self.dice.below(branches.len());
                self.write(&branches[index]);
            }
            Kind::Repeat(repeat, body) => {
                let count = repeat.min.saturating_add(self.dice.pick(&[1, 0, 0, 1, 1, 2, 2, 3, 6]));
                (0..count.min(repeat.max.unwrap_or(u32::MAX)).min(LONGEST_SAMPLE as u32))
                    .for_each(|_| self.write(body));
            }
            Kind::Capture(group, body) => {
                let start = self.at;
                self.write(body);
                self.groups[*group as usize] = self.text[start.min(self.at)..self.at].to_vec();
            }
            Kind::Atomic(body) => self.write(body),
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
            Kind::Backref(backref) => {
                for unit in self.groups[backref.groups[0] as usize].clone() {
                    let alike = backref.folding.close(Set::of([unit % BYTE]));
                    self.put(
                        |_| false,
                        |sampler| if alike.len() > 1 { sampler.member(&alike) } else { unit },
                    );
                }
            }
            Kind::Conditional(conditional) if self.dice.chance(50) => self.write(&conditional.no),
            Kind::Conditional(conditional) => {
                if let Test::Matches(test) = &conditional.test {
                    self.write(test);
                }
                self.write(&conditional.yes);
            }
            Kind::Call { group, .. } if self.calls < DEEPEST_CALL => {
                self.calls += 1;
                self.subroutines[*group as usize].into_iter().for_each(|body| self.write(body));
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
            self.put(|_| false, |_| u32::from(unit) + if unit.is_ascii() { 0 } else { BYTE });
            self.at -= usize::from(!is_behind);
        }
    }
}
