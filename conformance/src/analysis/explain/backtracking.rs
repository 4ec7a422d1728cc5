//! How the time of one search can grow in a plain backtracking engine.
//!
//! "Linear" is proved by the absence of ambiguity. Anything slower is said only of a haystack on
//! which the model, itself a plain backtracker, is seen to be that slow.

use rexam_engine::internals::hir::{Hir, Kind, LoopRule, Node};

use super::ambiguity::{Ambiguity, Pump};
use super::paths::Paths;
use crate::case::Case;
use crate::model::Model;

/// This many copies of a word that doubles the paths take over a million steps.
const DOUBLINGS: usize = 20;
/// Twice as many copies must take at least three times the steps.
const COPIES: usize = 150;
const FUEL: usize = 2_000_000;
const MOST_STEPS: usize = 60_000_000;

pub struct Growth {
    /// `linear`, `polynomial`, `exponential` or `unknown`.
    pub class: &'static str,
    pub reason: String,
    pub attack: Option<Attack>,
}

/// The slow haystacks: `prefix`, any number of copies of `word`, and `suffix`.
pub struct Attack {
    pub prefix: String,
    pub word: String,
    pub suffix: String,
    /// Enough to take a plain backtracker seconds.
    pub copies: usize,
}

impl Attack {
    pub fn haystack(&self, copies: usize) -> String {
        format!("{}{}{}", self.prefix, self.word.repeat(copies), self.suffix)
    }
}

struct Trial<'h> {
    model: Model<'h>,
    suffixes: Vec<String>,
    spent: usize,
}

impl Trial<'_> {
    fn steps(&mut self, attack: &Attack, copies: usize) -> usize {
        let steps = if self.spent > MOST_STEPS {
            0
        } else {
            self.model.steps(attack.haystack(copies).as_bytes())
        };
        self.spent += steps;
        steps
    }

    /// The first pump that some suffix makes slow.
    fn confirm<'p>(
        &mut self,
        pumps: &'p [Pump],
        copies: usize,
        is_slow: fn(&mut Self, &Attack) -> bool,
    ) -> Option<(&'p Pump, Attack)> {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let suffixes = self.suffixes.clone();
        suffixes.chunks(suffixes.len().div_ceil(3)).find_map(|suffixes| {
            pumps
                .iter()
                .flat_map(|pump| suffixes.iter().map(move |suffix| (pump, suffix)))
                .find_map(|(pump, suffix)| {
                    let attack = Attack {
                        prefix: text(&pump.prefix),
                        word: text(&pump.word),
                        suffix: suffix.clone(),
                        copies,
                    };
                    is_slow(self, &attack).then_some((pump, attack))
                })
        })
    }
}

/// regex's rule for empty loops prunes paths, which no plain backtracker does.
fn with_perl_loops(node: &Node) -> Node {
    let mut node = node.map_children(with_perl_loops);
    if let Kind::Repeat(repeat, _) = &mut node.kind {
        repeat.rule = LoopRule::Perl;
    }
    node
}

pub fn growth(case: &Case, hir: &Hir) -> Growth {
    let hir = &hir.map(with_perl_loops);
    let without_attack =
        |class, reason: &str| Growth { class, reason: reason.to_owned(), attack: None };
    let paths = match Paths::of(hir) {
        Ok(paths) => paths,
        Err(reason) => return without_attack("unknown", reason),
    };
    let letters: Vec<String> = paths
        .letters
        .0
        .iter()
        .map(|own| String::from_utf8_lossy(own.bytes()).into_owned())
        .collect();
    let pairs = letters
        .iter()
        .flat_map(|first| [format!("{first}{first}"), format!("{first}{}", letters[0])]);
    let suffixes = letters.iter().cloned().chain([String::new()]).chain(pairs).collect();
    let mut trial = Trial {
        model: Model::new(hir, &Case { budget: FUEL, ..case.clone() }),
        suffixes,
        spent: 0,
    };
    let mut ambiguity = Ambiguity::new(&paths);

    let doubling = ambiguity.exponential();
    if let Some((_, attack)) = trial
        .confirm(&doubling, 32, |trial, attack| trial.steps(attack, DOUBLINGS) >= 1 << DOUBLINGS)
    {
        let reason =
            "a loop can match one text in two ways, and each copy of that text doubles the paths";
        return Growth { attack: Some(attack), ..without_attack("exponential", reason) };
    } else if !doubling.is_empty() {
        return without_attack(
            "unknown",
            "a loop seems to match one text in two ways, but no slow haystack was found",
        );
    }
    let growing = ambiguity.polynomial();
    let is_slow = |trial: &mut Trial, attack: &Attack| {
        let few = trial.steps(attack, COPIES);
        few >= FUEL
            || few > COPIES * COPIES / 4 && trial.steps(attack, 2 * COPIES) >= FUEL.min(3 * few)
    };
    match trial.confirm(&growing, 100_000, is_slow) {
        Some((pump, attack)) => {
            let reason = match pump.is_from_seeking {
                true => "the search tries each start, and from each a loop reads on and fails",
                false => "two loops can match the same text, and each way to share it out is tried",
            };
            Growth { attack: Some(attack), ..without_attack("polynomial", reason) }
        }
        None if ambiguity.is_spent() => {
            without_attack("unknown", "the pattern is too large to analyse")
        }
        None if growing.is_empty() => {
            without_attack("linear", "the paths that can fail do not grow in number with the text")
        }
        None => without_attack(
            "unknown",
            "it is at most polynomial: two loops seem to overlap, but no slow haystack was found",
        ),
    }
}
