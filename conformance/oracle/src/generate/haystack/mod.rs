//! Derives haystacks from the pattern: matches, near misses, overlaps, and context on both sides.

mod aim;
mod sample;

use rexam_engine::internals::hir::{Features, Hir, Node};

pub use self::aim::Aim;
use super::dice::Dice;
use super::mix::Mix;

/// A haystack while it is being made. A unit over `BYTE` is a raw byte.
type TextUnits = Vec<u32>;

const BYTE: u32 = 0x20_0000;
const SAMPLES: usize = 6;
/// So many of the samples are haystacks just as they are.
const PLAIN_SAMPLES: usize = 3;
/// Bytes that start or continue a character in UTF-8, or never occur in it.
const STRAY_BYTES: [u32; 7] = [0x80, 0xFF, 0xC3, 0xA9, 0xE2, 0xF0, 0x85];

/// Where a unit of noise comes from.
#[derive(Clone, Copy)]
enum NoiseSource {
    Alphabet,
    Neighbours,
    Strangers,
}

const SOURCES: &[(usize, NoiseSource)] =
    &[(12, NoiseSource::Alphabet), (2, NoiseSource::Neighbours), (2, NoiseSource::Strangers)];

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

/// A code in UTF-8's scheme of `length` bytes, whether or not that is its own length.
fn in_bytes(code: u32, length: u32) -> TextUnits {
    let lead = (0xFF00 >> length) & 0xFF | code >> (6 * (length - 1));
    let rest = (0..length - 1).rev().map(|place| 0x80 | (code >> (6 * place)) & 0x3F);
    [lead].into_iter().chain(rest).map(|byte| BYTE + byte).collect()
}

pub struct Sampler<'a, 'd> {
    dice: &'a mut Dice<'d>,
    hir: &'a Hir,
    subroutines: Vec<Option<&'a Node>>,
    alphabet: Vec<u32>,
    /// Units just outside the pattern's classes.
    neighbours: Vec<u32>,
    text: TextUnits,
    /// Where the next unit goes. A lookahead leaves text beyond it.
    at: usize,
    groups: Vec<TextUnits>,
    group_starts: Vec<usize>,
    calls: usize,
    steps: usize,
    /// With an aim, a sample is as long as the pattern needs, and no assertion is spoiled on purpose.
    aim: Option<&'a Aim<'a>>,
    /// Whether the sample has the widest characters and the highest counts that the pattern allows.
    takes_the_most: bool,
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
            aim: None,
            takes_the_most: false,
        }
    }

    /// With `raw_bytes`, some are not valid UTF-8. With `long_ones`, some reach vector code.
    pub fn haystacks(&mut self, count: usize, raw_bytes: bool, long_ones: bool) -> Vec<Vec<u8>> {
        let mut samples: Vec<TextUnits> = (1..SAMPLES).map(|_| self.sample()).collect();
        self.takes_the_most = true;
        samples.insert(1, self.sample());
        self.takes_the_most = false;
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
                self.spoil_encoding(&mut text);
            }
            let bytes = encode(&text, raw_bytes);
            if !haystacks.contains(&bytes) {
                haystacks.push(bytes);
            }
        }
        haystacks
    }

    /// One sample that goes where `aim` says. Some get a unit on either side, for assertions to see.
    pub fn aimed(mut self, aim: &'a Aim<'a>) -> Vec<u8> {
        self.aim = Some(aim);
        let mut text = self.sample();
        if self.dice.chance(30) {
            text = [self.noise(1), text, self.noise(1)].concat();
        }
        encode(&text, false)
    }

    /// Near misses, overlaps and repeats of these texts, of which there is at least one.
    pub fn variations(&mut self, texts: &[Vec<u8>], count: usize) -> Vec<Vec<u8>> {
        let decode =
            |text: &Vec<u8>| String::from_utf8_lossy(text).chars().map(u32::from).collect();
        let samples: Vec<TextUnits> = texts.iter().map(decode).collect();
        (0..count).map(|_| encode(&self.variation(&samples), false)).collect()
    }

    /// Puts in a stray byte, or writes a character in one of the ways that UTF-8 forbids.
    fn spoil_encoding(&mut self, text: &mut TextUnits) {
        let at = self.dice.below(text.len() + 1);
        let Some(c) =
            text.get(at).and_then(|&unit| char::from_u32(unit)).filter(|_| self.dice.chance(50))
        else {
            return text.insert(at, BYTE + self.dice.pick(&STRAY_BYTES));
        };
        let (code, length) = (u32::from(c), c.len_utf8() as u32);
        let bytes = match self.dice.below(4) {
            0 if length > 1 => in_bytes(code, length)[..length as usize - 1].to_vec(),
            1 => {
                self.dice.pick(&[in_bytes(0xD800, 3), in_bytes(0xDFFF, 3), in_bytes(0x11_0000, 4)])
            }
            _ => in_bytes(code, self.dice.between(length as usize + 1, 4) as u32),
        };
        text.splice(at..=at, bytes);
    }

    fn unit(&mut self) -> u32 {
        match self.dice.roll(SOURCES) {
            NoiseSource::Alphabet => self.dice.pick(&self.alphabet),
            NoiseSource::Neighbours if !self.neighbours.is_empty() => {
                self.dice.pick(&self.neighbours)
            }
            NoiseSource::Neighbours | NoiseSource::Strangers => Mix::stranger(self.dice).into(),
        }
    }

    fn noise(&mut self, longest: usize) -> TextUnits {
        (0..self.dice.between(0, longest)).map(|_| self.unit()).collect()
    }

    fn variation(&mut self, samples: &[TextUnits]) -> TextUnits {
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

    fn long(&mut self, samples: &[TextUnits]) -> TextUnits {
        let length = self.dice.pick(&[20, 40, 40, 70, 70, 140, 300, 1100]);
        let filler = self.unit();
        let pieces: Vec<TextUnits> = (0..4).map(|_| self.variation(samples)).collect();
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
}
