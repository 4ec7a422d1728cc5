//! Slow texts: as a graph plans them, and as they are spelled out for an engine.

use super::paths::PlaceId;
use super::spelling::{AttackAlphabet, LetterId, Word};

/// The longest word that is looked for in a text that repeats itself.
const LONGEST_PERIOD: usize = 64;

/// Some text, and then any number of copies of a word.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Pump<T = Word> {
    pub before: T,
    pub word: T,
}

/// Pumps that may make the paths grow. What must follow them is still open.
#[derive(Clone)]
pub struct PumpPlan {
    pub pumps: Vec<Pump>,
    /// Where the paths gather.
    pub end: PlaceId,
    /// The highest degree that overlapping loops can give it.
    pub degree: u32,
    /// Whether the first loop is the search's own, over the starts.
    pub is_from_seeking: bool,
}

impl PumpPlan {
    pub fn text(&self, copies: usize) -> Word {
        let parts = self.pumps.iter().map(|pump| [pump.before.clone(), pump.word.repeat(copies)]);
        parts.flatten().flatten().collect()
    }
}

/// A text as a pump, its copies and the rest. The pump takes its longest run of one word.
pub fn as_pump(text: &[LetterId]) -> (Pump, usize, Word) {
    let (mut start, mut period, mut copies) = (0, text.len(), 1);
    let mut longest = 0;
    for length in 1..=LONGEST_PERIOD.min(text.len() / 2) {
        let mut run_start = 0;
        for at in length..text.len() {
            if text[at] != text[at - length] {
                run_start = at + 1 - length;
            }
            let count = (at + 1 - run_start) / length;
            // A short run is not what makes the text slow.
            if count > 1 && count * length > longest.max(text.len() / 4) {
                (start, period, copies, longest) = (run_start, length, count, count * length);
            }
        }
    }
    let pump = Pump { before: text[..start].to_vec(), word: text[start..][..period].to_vec() };
    (pump, copies, text[start + period * copies..].to_vec())
}

/// The slow haystacks: each pump with the same number of copies, and then `suffix`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Attack {
    /// There is at least one.
    pub pumps: Vec<Pump<String>>,
    pub suffix: String,
    /// Enough to take a plain backtracker seconds, or as many as the counts allow.
    pub copies: usize,
}

impl Attack {
    pub(super) fn spelled(
        pumps: &[Pump],
        suffix: &[LetterId],
        spelling: &AttackAlphabet,
    ) -> Attack {
        let spelled = |pump: &Pump| Pump {
            before: spelling.spell(&pump.before),
            word: spelling.spell(&pump.word),
        };
        let mut pumps: Vec<_> = pumps.iter().map(spelled).collect();
        pumps.dedup_by(|later, kept| later.before.is_empty() && later.word == kept.word);
        Attack { pumps, suffix: spelling.spell(suffix), copies: 1 }
    }

    pub fn haystack(&self, copies: usize) -> String {
        let first = &self.pumps[0];
        format!("{}{}{}", first.before, first.word.repeat(copies), self.after_first_pump(copies))
    }

    pub fn after_first_pump(&self, copies: usize) -> String {
        let parts =
            self.pumps[1..].iter().map(|pump| pump.before.clone() + &pump.word.repeat(copies));
        parts.collect::<String>() + &self.suffix
    }

    /// The attack on a lookbehind that reads from right to left.
    pub(super) fn mirrored(&self) -> Attack {
        let reversed = |text: &str| text.chars().rev().collect::<String>();
        let mut before = reversed(&self.suffix);
        let mut pumps = Vec::new();
        for pump in self.pumps.iter().rev() {
            let before = std::mem::replace(&mut before, reversed(&pump.before));
            pumps.push(Pump { before, word: reversed(&pump.word) });
        }
        Attack { pumps, suffix: before, copies: self.copies }
    }

    /// The same haystack, with `"a"` five times in place of `"a"` and then `"aa"` twice.
    pub(super) fn simplified(mut self) -> Attack {
        if let [Pump { before, word }] = self.pumps.as_mut_slice() {
            let is_period = |&end: &usize| {
                word.is_char_boundary(end) && word[..end].repeat(word.len() / end) == *word
            };
            if let Some(period) = (1..word.len().min(LONGEST_PERIOD)).find(is_period) {
                self.copies *= word.len() / period;
                word.truncate(period);
            }
            while !word.is_empty() && before.ends_with(word.as_str()) {
                before.truncate(before.len() - word.len());
                // A round number is only an estimate.
                self.copies += usize::from(!self.copies.is_multiple_of(1000));
            }
        }
        self
    }
}
