//! How the time of one search can grow in a plain backtracking engine.
//!
//! "Linear" is proved by the absence of ambiguity. Anything slower is said only of a haystack on
//! which the model, itself a plain backtracker, is seen to be that slow.

use rexam_engine::internals::hir::{Hir, Kind, LoopRule, Node};

use super::ambiguity::{Ambiguity, Pump};
use super::paths::{Behind, Paths};
use crate::case::Case;
use crate::model::Model;

/// This many copies of a word that doubles the paths take over a million steps.
const DOUBLINGS: usize = 20;
/// Twice as many copies must take at least three times the steps.
const COPIES: usize = 150;
/// How many copies the attack that is shown has, for each class of growth.
const EXPONENTIAL_COPIES: usize = 32;
const POLYNOMIAL_COPIES: usize = 100_000;
/// Every pump is tried with one share of the suffixes before any is tried with the next.
const SUFFIX_SHARES: usize = 3;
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
        for share in suffixes.chunks(suffixes.len().div_ceil(SUFFIX_SHARES)) {
            for pump in pumps {
                for suffix in share {
                    let attack = Attack {
                        prefix: text(&pump.prefix),
                        word: text(&pump.word),
                        suffix: text(&pump.suffix) + suffix,
                        copies,
                    };
                    if is_slow(self, &attack) {
                        return Some((pump, attack));
                    }
                }
            }
        }
        None
    }

    fn is_exponential(&mut self, attack: &Attack) -> bool {
        self.steps(attack, DOUBLINGS) >= 1 << DOUBLINGS
    }

    fn is_polynomial(&mut self, attack: &Attack) -> bool {
        let steps = self.steps(attack, COPIES);
        if steps >= FUEL {
            return true;
        }
        let looks_quadratic = steps > COPIES * COPIES / 4;
        looks_quadratic && self.steps(attack, 2 * COPIES) >= FUEL.min(3 * steps)
    }
}

/// Endings that may make the match fail: each letter, nothing, and some pairs of letters.
fn suffixes(paths: &Paths) -> Vec<String> {
    let letters: Vec<String> = paths
        .letters
        .0
        .iter()
        .map(|own| String::from_utf8_lossy(own.bytes()).into_owned())
        .collect();
    let mut suffixes = letters.clone();
    suffixes.push(String::new());
    for first in &letters {
        suffixes.push(format!("{first}{first}"));
        suffixes.push(format!("{first}{}", letters[0]));
    }
    suffixes
}

/// regex's rule for empty loops prunes paths, which no plain backtracker does. The other rules are
/// those of backtrackers, and each tries paths of its own.
fn with_perl_loops(node: &Node) -> Node {
    let mut node = node.map_children(with_perl_loops);
    if let Kind::Repeat(repeat, _) = &mut node.kind
        && repeat.rule == LoopRule::Rust
    {
        repeat.rule = LoopRule::Perl;
    }
    node
}

/// The pumps of one kind within the lookbehinds, and whether the search for them was cut short.
fn pumps_behind<'p>(
    lookbehinds: &'p [Behind],
    find: fn(&mut Ambiguity<'p>) -> Vec<Pump>,
) -> (Vec<Pump>, bool) {
    let (mut pumps, mut is_spent) = (Vec::new(), false);
    for Behind { paths, is_backward } in lookbehinds {
        let mut ambiguity = Ambiguity::new(paths);
        let found = find(&mut ambiguity).into_iter();
        pumps.extend(found.map(|pump| if *is_backward { pump.mirrored() } else { pump }));
        is_spent |= ambiguity.is_spent();
    }
    (pumps, is_spent)
}

pub fn growth(case: &Case, hir: &Hir) -> Growth {
    let hir = &hir.map(with_perl_loops);
    let without_attack =
        |class, reason: &str| Growth { class, reason: reason.to_owned(), attack: None };
    let (paths, lookbehinds) = match (Paths::of(hir), Paths::of_lookbehinds(hir)) {
        (Ok(paths), Ok(lookbehinds)) => (paths, lookbehinds),
        (Err(reason), _) | (_, Err(reason)) => return without_attack("unknown", reason),
    };
    let mut trial = Trial {
        model: Model::new(hir, &Case { budget: FUEL, ..case.clone() }),
        suffixes: suffixes(&paths),
        spent: 0,
    };
    let mut ambiguity = Ambiguity::new(&paths);

    let (mut doubling, is_doubling_spent) = pumps_behind(&lookbehinds, Ambiguity::exponential);
    doubling.extend(ambiguity.exponential());
    if let Some((_, attack)) = trial.confirm(&doubling, EXPONENTIAL_COPIES, Trial::is_exponential) {
        let reason =
            "a loop can match one text in two ways, and each copy of that text doubles the paths";
        return Growth { attack: Some(attack), ..without_attack("exponential", reason) };
    } else if !doubling.is_empty() {
        return without_attack(
            "unknown",
            "a loop seems to match one text in two ways, but no slow haystack was found",
        );
    }
    let (mut growing, is_growing_spent) = pumps_behind(&lookbehinds, Ambiguity::polynomial);
    growing.extend(ambiguity.polynomial());
    match trial.confirm(&growing, POLYNOMIAL_COPIES, Trial::is_polynomial) {
        Some((pump, attack)) => {
            let reason = match pump.is_from_seeking {
                true => "the search tries each start, and from each a loop reads on and fails",
                false => "two loops can match the same text, and each way to share it out is tried",
            };
            Growth { attack: Some(attack), ..without_attack("polynomial", reason) }
        }
        None if ambiguity.is_spent() || is_doubling_spent || is_growing_spent => {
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
