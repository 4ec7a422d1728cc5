//! Hunts for growth that counts or written-out choices cap, but too late to do any good.

use std::cmp::Reverse;

use super::ambiguity::Ambiguity;
use super::crowds::{self, Order, Peak, STALLING};
use super::hunt::AttackSearch;
use super::paths::Paths;
use super::spelling::{LetterId, Word};
use super::text::{Attack, Pump, PumpPlan, as_pump};
use super::{Complexity, Growth};

/// Nested counts that stay at this degree are a polynomial, although nested loops would not be.
const DEGREE_OF_NESTED_COUNTS: u32 = 4;
/// Growth that outruns its loops by this many degrees comes from choices, and not from loops.
const EXCESS_DEGREES: u32 = 3;
/// For counting the crowds of all the plans.
const MOST_WORK: usize = 4_000_000;
/// A plan is followed to this many copies even if its crowd has stopped growing.
const LEAST_COPIES: usize = 64;

/// A text, and the largest crowd that the graph has on it.
struct Crowded {
    pumps: Vec<Pump>,
    copies: usize,
    /// What follows the pumps.
    rest: Word,
    length: usize,
    peak: Peak,
}

impl Crowded {
    /// Whether a polynomial of this degree can have such a crowd on so long a text.
    fn is_explained_by(&self, degree: u32) -> bool {
        self.peak.size <= (self.length as u64).saturating_pow(degree - 1)
    }
}

pub enum CappedGrowth {
    Slow(Growth),
    /// The graph has too many paths on some text, but the model has not.
    Unconfirmed,
    /// No text has too many, but some part of the pattern was never reached.
    Unexplored,
    /// The largest crowd that was found, which is not too large.
    Small(u64),
}

/// Where no loop is ambiguous, a longer text only repeats what a shorter one does.
fn longest_text(paths: &Paths) -> usize {
    2 * paths.reader.machine.states.len() + LEAST_COPIES
}

/// The plan, with the copies that give it its largest crowd.
fn by_plan(paths: &Paths, plan: &PumpPlan, work: &mut usize) -> Crowded {
    let (pumps, rest) = (plan.pumps.clone(), Word::new());
    let mut best = Crowded { pumps, copies: 1, rest, length: 0, peak: Peak::default() };
    let mut copies = 1;
    while best.peak.size < STALLING && *work < MOST_WORK {
        let text = plan.text(copies);
        let peak = crowds::peak(paths, &text, work);
        if peak.size > best.peak.size {
            (best.copies, best.length, best.peak) = (copies, text.len(), peak);
        }
        copies += copies.div_ceil(3);
        if copies > (2 * best.copies).max(LEAST_COPIES).min(longest_text(paths)) {
            break;
        }
    }
    best
}

fn by_search(paths: &Paths, text: &[LetterId]) -> Crowded {
    let peak = crowds::peak(paths, text, &mut 0);
    let (pump, copies, rest) = as_pump(text);
    Crowded { pumps: vec![pump], copies, rest, length: text.len(), peak }
}

/// `most_degree` is the highest that loops and counts can explain.
fn classified(degree: u32, most_degree: u32, multiplies: bool, attack: Attack) -> Growth {
    let (class, reason) =
        if most_degree == 1 || multiplies && degree >= most_degree + EXCESS_DEGREES {
            (Complexity::Exponential, "one choice after another can match the same text")
        } else {
            let degree = degree.clamp(2, most_degree);
            (Complexity::Polynomial { degree }, "counted repeats read the same text many times")
        };
    Growth { is_bounded: true, ..Growth::slow(class, reason, attack) }
}

/// The attack, if the model is as slow as the graph says.
fn confirm(hunt: &mut AttackSearch, paths: &Paths, crowded: &Crowded) -> Option<Attack> {
    let mut suffixes = hunt.suffixes(paths, crowded.peak.place);
    for suffix in &mut suffixes {
        suffix.splice(..0, crowded.rest.iter().copied());
    }
    hunt.trial.most_crowded(hunt.attacks(&crowded.pumps, &suffixes), crowded.copies)
}

/// `loops` is the ambiguity of `paths`, and `counts` is what it would be if counts were loops.
/// A crowd that a polynomial of `known_degree` explains is passed over.
pub fn find(
    hunt: &mut AttackSearch,
    paths: &Paths,
    [loops, counts]: [&Ambiguity; 2],
    known_degree: u32,
) -> CappedGrowth {
    let mut work = 0;
    let plans = counts.doubling.iter().chain(&counts.overlapping);
    let mut all: Vec<Crowded> = plans.map(|plan| by_plan(paths, plan, &mut work)).collect();
    let searches = [Order::ShortestFirst, Order::AlongThePattern]
        .map(|order| crowds::largest(paths, longest_text(paths), order));
    all.extend(searches.iter().map(|search| by_search(paths, &search.text)));
    let largest = all.iter().map(|crowded| crowded.peak.size).max().unwrap_or(0);
    if largest <= hunt.most_paths {
        let is_thorough = searches.iter().any(|search| search.is_thorough);
        return if is_thorough { CappedGrowth::Small(largest) } else { CappedGrowth::Unexplored };
    }
    all.retain(|crowded| {
        crowded.peak.size > hunt.most_paths && !crowded.is_explained_by(known_degree)
    });
    all.sort_by_key(|growth| (Reverse(growth.peak.size.min(STALLING).ilog2()), growth.length));

    let nested = if counts.doubling.is_empty() { 1 } else { DEGREE_OF_NESTED_COUNTS };
    let most_degree = loops.degree().max(counts.degree()).max(nested);
    hunt.trial.begin_round();
    let confirmed = all.iter().find_map(|crowded| Some((crowded, confirm(hunt, paths, crowded)?)));
    let Some((crowded, attack)) = confirmed else { return CappedGrowth::Unconfirmed };
    // Steps can also leap where a text first gets past a literal, so the crowd must bear them out.
    let multiplies = !counts.doubling.is_empty() || !crowded.is_explained_by(most_degree);
    let degree = hunt.trial.bounded_degree(&attack);
    CappedGrowth::Slow(classified(degree, most_degree, multiplies, attack))
}
