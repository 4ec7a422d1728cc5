//! Turns the plans of a graph into attacks, and keeps the gravest that the model confirms.

use rexam_engine::internals::hir::Node;
use rustc_hash::FxHashSet;

use super::ambiguity::Ambiguity;
use super::paths::{Paths, PlaceId};
use super::spelling::{AttackAlphabet, Sample, Word};
use super::text::{Attack, Pump, PumpPlan};
use super::trial::AttackRunner;
use super::widen::open_counts;
use super::{Complexity, Growth};

const EXPONENTIAL_COPIES: usize = 32;
/// How many letters are tried after an ending, and before a lookbehind's text.
const SPARE_LETTERS: usize = 6;
/// No guess is said to have a higher degree.
const HIGHEST_GUESSED_DEGREE: u32 = 8;
/// How many beginnings of the sample a guess may have.
const LONGEST_GUESS: usize = 16;

/// What the graphs are of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Examined {
    Pattern,
    Lookbehind { is_backward: bool },
}

pub struct AttackSearch<'a, 'h> {
    pub trial: &'a mut AttackRunner<'h>,
    pub spelling: &'a AttackAlphabet,
    pub sample: &'a Sample,
    pub part: Examined,
    /// The most paths at one byte that count as linear.
    pub most_paths: u64,
    /// What lookbehinds may add to the degree of the loops around them.
    pub hidden_degrees: u32,
}

impl AttackSearch<'_, '_> {
    /// What may follow the pumps so that the search goes back from `end`, the best first.
    pub fn suffixes(&self, paths: &Paths, end: PlaceId) -> Vec<Word> {
        let endings = paths.endings(end);
        let bases: Vec<&Word> = endings.fatal.iter().chain(&endings.last).collect();
        let mut suffixes = Vec::new();
        if self.part == Examined::Pattern {
            for base in &bases {
                suffixes.extend(self.sample.baits(base));
            }
        }
        suffixes.extend(endings.fatal.clone());
        let base = bases.first().map_or(&[][..], |base| base.as_slice());
        for letter in self.spelling.letters().take(SPARE_LETTERS) {
            let ending = [base, &[letter]].concat();
            if endings.fatal.is_none() && self.part == Examined::Pattern {
                suffixes.extend(self.sample.baits(&ending));
            }
            suffixes.push(ending);
        }
        suffixes.extend(endings.last.clone());
        // A negative lookahead must succeed for the search to go on.
        if paths.is_nested(end) {
            suffixes.extend(self.spelling.letters().map(|letter| vec![letter]));
        }
        suffixes
    }

    /// The ways to spell out some pumps, the best first.
    pub fn attacks(&self, pumps: &[Pump], suffixes: &[Word]) -> Vec<Attack> {
        let spelled = |suffix: &Word| Attack::spelled(pumps, suffix, self.spelling);
        let mut attacks: Vec<Attack> = suffixes.iter().map(spelled).collect();
        if let Examined::Lookbehind { is_backward } = self.part {
            if is_backward {
                attacks = attacks.iter().map(Attack::mirrored).collect();
            }
            let with_leads = attacks.first().map(|plain| self.with_leads(plain));
            attacks.splice(..0, with_leads.unwrap_or_default());
        }
        let mut seen = FxHashSet::default();
        attacks.retain(|attack| seen.insert(attack.clone()));
        attacks
    }

    /// The graph of a lookbehind does not know what brings the search there, so this guesses.
    fn with_leads(&self, plain: &Attack) -> Vec<Attack> {
        let letters = self.spelling.letters().take(SPARE_LETTERS).map(|letter| vec![letter]);
        let mut attacks = Vec::new();
        for lead in [self.sample.word.clone()].into_iter().chain(letters) {
            let lead = self.spelling.spell(&lead);
            let (mut once, mut often) = (plain.clone(), plain.clone());
            once.suffix += &lead;
            often.pumps[0].word += &lead;
            attacks.extend([once, often]);
        }
        attacks
    }

    fn planned(&self, paths: &Paths, plan: &PumpPlan) -> Vec<Attack> {
        self.attacks(&plan.pumps, &self.suffixes(paths, plan.end))
    }

    pub fn exponential(&mut self, paths: &Paths, ambiguity: &Ambiguity) -> Option<Growth> {
        let reason =
            "a loop can match one text in two ways, and each copy of that text doubles the paths";
        self.trial.begin_round();
        for plan in &ambiguity.doubling {
            for attack in self.planned(paths, plan) {
                if self.trial.is_exponential(&attack) {
                    let attack = Attack { copies: EXPONENTIAL_COPIES, ..attack };
                    return Some(Growth::slow(Complexity::Exponential, reason, attack));
                }
            }
        }
        None
    }

    pub fn polynomial(&mut self, paths: &Paths, ambiguity: &Ambiguity) -> Option<Growth> {
        self.trial.begin_round();
        let mut gravest = None;
        let mut highest = 1;
        for plan in &ambiguity.overlapping {
            if plan.degree <= highest {
                continue;
            }
            for attack in self.planned(paths, plan) {
                let most_degree = plan.degree + self.hidden_degrees;
                let Some(shown) = self.trial.polynomial(&attack, most_degree) else { continue };
                if shown.degree > highest {
                    highest = shown.degree;
                    let class = Complexity::Polynomial { degree: highest };
                    let attack = Attack { copies: shown.copies, ..attack };
                    gravest = Some(Growth::slow(class, self.overlap_reason(plan, highest), attack));
                }
                break;
            }
        }
        gravest
    }

    fn overlap_reason(&self, plan: &PumpPlan, degree: u32) -> &'static str {
        match self.part {
            Examined::Lookbehind { .. } => "a lookbehind reads the same text again and again",
            Examined::Pattern if plan.is_from_seeking && degree == 2 => {
                "the search tries each start, and from each a loop reads on and fails"
            }
            Examined::Pattern => {
                "loops can match the same text, and each way to share it out is tried"
            }
        }
    }

    /// Pumps that need no graph: a beginning of the sample, or a letter after one.
    fn guesses(&self) -> Vec<Pump> {
        let sample = &self.sample.word;
        let lengths = (0..sample.len().min(LONGEST_GUESS)).chain([sample.len()]);
        let mut pumps = Vec::new();
        for beginning in lengths.map(|length| sample[..length].to_vec()) {
            for letter in self.spelling.letters().take(SPARE_LETTERS) {
                pumps.push(Pump { before: beginning.clone(), word: vec![letter] });
            }
            if !beginning.is_empty() {
                pumps.push(Pump { before: Word::new(), word: beginning });
            }
        }
        pumps
    }

    /// The last resort, where the graph of `root` is too large or misleads.
    pub fn guess(&mut self, root: &Node) -> Option<Growth> {
        let is_bounded = root.max.is_some();
        // A harmless count looks like a polynomial too, on the short texts that can be measured.
        let may_level_off = is_bounded || open_counts(root) != *root;
        self.trial.begin_round();
        for pump in self.guesses() {
            let plain = Attack::spelled(&[pump], &[], self.spelling);
            let attack = Attack { suffix: "\n!".to_owned(), ..plain };
            let (class, copies) = if self.trial.is_exponential(&attack) {
                (Complexity::Exponential, EXPONENTIAL_COPIES)
            } else if !may_level_off
                && let Some(shown) = self.trial.polynomial(&attack, HIGHEST_GUESSED_DEGREE)
            {
                (Complexity::Polynomial { degree: shown.degree }, shown.copies)
            } else {
                continue;
            };
            let reason = "a text that repeats part of a match is at least this slow";
            let growth = Growth::slow(class, reason, Attack { copies, ..attack });
            return Some(Growth { is_bounded, ..growth });
        }
        None
    }
}
