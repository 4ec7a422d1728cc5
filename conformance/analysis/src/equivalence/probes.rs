//! Haystacks to try where there is no proof. Each list has the shortest first.

use rexam_engine::internals::hir::{Look, Node};
use rexam_engine::internals::{Encoding, Set};
use rexam_oracle::case::Case;
use rexam_oracle::case::unicode_versions::is_stable;
use rexam_oracle::generate::{haystacks_for, listed};

use super::problem::letters_of;
use super::proof::DEEPEST;
use super::texts::Texts;
use crate::proof::letters::Letter;

/// The length of each list, for a pattern of up to `SMALL_PATTERN` nodes. A larger one gets fewer.
const MOST_PROBES: usize = 1_800;
const FEWEST_PROBES: usize = 150;
const SMALL_PATTERN: usize = 60;
/// Beyond this many nodes, even the fewest would take seconds.
const HUGE_PATTERN: usize = 2_000;
/// Steps for a haystack that is only a guess.
pub const PROBE_BUDGET: usize = 10_000;
/// The length, in letters, at which the exhaustive list ends however short it is.
const LONGEST_WORD: usize = 12;
/// In bytes. A witness is cut down in many tries, each of which costs its length.
const LONGEST_PROBE: usize = 600;
/// A cut of up to this many characters is tried at every place. Longer ones do not overlap.
const SHORT_CUT: usize = 2;

/// Two units of UTF-16, and four bytes of UTF-8.
const ASTRAL: char = '😀';

fn sorted(mut texts: Vec<String>) -> Vec<String> {
    texts.sort_by_cached_key(|text| (text.chars().count(), text.clone()));
    texts.dedup();
    texts
}

/// The cases' own haystacks, and short matches and near misses of their patterns.
pub fn samples(cases: &[Case; 2], texts: Texts) -> Vec<String> {
    let all = cases.iter().flat_map(|case| [case.haystacks.clone(), haystacks_for(case)].concat());
    within(texts, all)
}

/// Texts that go through each branch of the patterns, and to the limits of each count.
pub fn far_reaching(cases: &[Case; 2], texts: Texts) -> Vec<String> {
    let distinct = if cases[0].pattern == cases[1].pattern { &cases[..1] } else { cases };
    let derive = |case: &Case| listed::haystacks(&Case { budget: PROBE_BUDGET, ..case.clone() }, 0);
    let all = distinct.iter().flat_map(derive);
    within(texts, all.filter(|haystack| haystack.len() <= LONGEST_PROBE))
}

/// The haystacks with only the characters that these texts have in every version of Unicode.
fn within(texts: Texts, all: impl Iterator<Item = Vec<u8>>) -> Vec<String> {
    let is_kept = |c: &char| is_stable(*c) && texts.characters().contains((*c).into());
    let kept =
        |bytes: Vec<u8>| Some(String::from_utf8(bytes).ok()?.chars().filter(is_kept).collect());
    sorted(all.filter_map(kept).collect())
}

/// One character of each kind that two patterns tell apart.
pub struct SampleLetters {
    all: Vec<char>,
    /// Those that the two may take differently, which are the likeliest to show a difference.
    telling: Vec<char>,
    most_probes: usize,
}

/// The sets that a pattern tests, from left to right.
pub fn tested_sets(root: &Node) -> Vec<Set> {
    let sets = |node: &Node| match (node.as_set(), node.kind.as_look()) {
        (Some((set, _)), _) => vec![set],
        (_, Some(Look::Start | Look::End)) => vec![Set::empty()],
        (_, look) => look.as_ref().map_or_else(Vec::new, Look::sets),
    };
    root.descendants().flat_map(sets).collect()
}

impl SampleLetters {
    pub fn of(roots: [&Node; 2], texts: Texts) -> SampleLetters {
        let kinds = letters_of(roots, texts).map_or_else(Vec::new, |letters| letters.0);
        let units = kinds.iter().filter(|letter| **letter != Letter::FinalLf).map(Letter::unit);
        let mut all: Vec<char> = units.filter_map(char::from_u32).collect();
        // Where the units are bytes, it also matters that a character can have several.
        let wide = 'é';
        if texts.has(wide.encode_utf8(&mut [0; 4])) && !all.contains(&wide) {
            all.push(wide);
        }
        let [first, second] = roots.map(tested_sets);
        let mut unlike = Set::empty();
        for (a, b) in first.iter().zip(&second) {
            unlike = unlike.union(&a.symmetric_difference(b));
        }
        if first.len() != second.len() || unlike.is_empty() {
            unlike = Set::all(Encoding::Utf8);
        }
        let telling = all.iter().copied().filter(|&c| unlike.contains(c.into())).collect();
        let nodes = roots[0].descendants().count().max(SMALL_PATTERN);
        let most_probes = (MOST_PROBES * SMALL_PATTERN / nodes).max(if nodes > HUGE_PATTERN {
            FEWEST_PROBES / 4
        } else {
            FEWEST_PROBES
        });
        SampleLetters { all, telling, most_probes }
    }

    /// Every word up to some length, and that length.
    pub fn exhaustive(&self) -> (Vec<String>, usize) {
        let mut words = vec![String::new()];
        // Where in `words` those of `length` letters are.
        let mut longest = 0..1;
        let mut length = 0;
        while !self.all.is_empty()
            && length < LONGEST_WORD
            && longest.len() * self.all.len() <= self.most_probes
        {
            let mut longer = Vec::new();
            for word in &words[longest] {
                longer.extend(self.all.iter().map(|letter| format!("{word}{letter}")));
            }
            longest = words.len()..words.len() + longer.len();
            length += 1;
            words.extend(longer);
        }
        (words, length)
    }

    /// The sample twice, and with a telling letter at an end, at each place, and in place of each
    /// character.
    fn variations<'s>(&'s self, sample: &'s str) -> impl Iterator<Item = String> + 's {
        let at_ends = self
            .telling
            .iter()
            .flat_map(move |letter| [format!("{sample}{letter}"), format!("{letter}{sample}")]);
        let inside = self.telling.iter().flat_map(move |letter| {
            sample.char_indices().flat_map(move |(at, c)| {
                let (before, after) = (&sample[..at], &sample[at + c.len_utf8()..]);
                [format!("{before}{letter}{after}"), format!("{before}{letter}{c}{after}")]
            })
        });
        [sample.repeat(2)].into_iter().chain(at_ends).chain(inside)
    }

    /// The samples, and as many variations of each as there is room for.
    pub fn varied(&self, samples: &[String]) -> Vec<String> {
        self.varied_up_to(self.most_probes, samples)
    }

    /// The same with little room, for samples that are long.
    pub fn slightly_varied(&self, samples: &[String]) -> Vec<String> {
        self.varied_up_to(self.most_probes.min(2 * FEWEST_PROBES), samples)
    }

    fn varied_up_to(&self, most: usize, samples: &[String]) -> Vec<String> {
        let mut all = samples.to_vec();
        for (index, sample) in samples.iter().enumerate() {
            let share = most.saturating_sub(all.len()) / (samples.len() - index);
            all.extend(self.variations(sample).take(share));
        }
        sorted(all)
    }
}

/// The text without one stretch of this many characters, for each such stretch.
pub fn shorter(text: &str, length: usize) -> Vec<String> {
    let chars: Vec<char> = text.chars().collect();
    let without = |start: usize| {
        let rest = &chars[chars.len().min(start + length)..];
        chars[..start].iter().chain(rest).collect()
    };
    let stride = if length <= SHORT_CUT { 1 } else { length };
    sorted((0..chars.len()).step_by(stride).map(without).collect())
}

/// A few hundred short texts that match or nearly do, with each kind of character in them.
pub fn assorted(cases: &[Case; 2], texts: Texts) -> Vec<String> {
    let hirs = cases.each_ref().map(|case| case.hir().ok().filter(|hir| hir.nesting <= DEEPEST));
    let mut samples = samples(cases, texts);
    if let [Some(from), Some(to)] = &hirs {
        let mut letters = SampleLetters::of([&from.root, &to.root], texts);
        letters
            .telling
            .splice(..0, Some(ASTRAL).filter(|c| texts.characters().contains((*c).into())));
        samples = letters.slightly_varied(&samples);
    }
    samples
}
