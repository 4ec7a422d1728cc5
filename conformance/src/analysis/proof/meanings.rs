//! Proves that two regular patterns give the same spans and groups, on any text and from any start.
//!
//! Both NFAs run in step, for one slot at a time. Each thread holds a label in place of that slot's
//! position, and two labels are equal exactly when the positions are. Renumbering the labels
//! after each letter leaves finitely many states.

use rexam_engine::internals::hir::{Features, Hir};
use rexam_engine::internals::nfa::{self, Groups, Nfa, State, StateId, Visited};
use rexam_engine::internals::{Alphabet, Direction, EDGE, Encoding, FINAL_LF, Unit};

use super::letters::{Letters, Sequel};
use super::walk::{Graph, Walk};

/// Bounds the walk: states times letters.
const MOST_STEPS: usize = 1_500_000;
/// Bounds the threads that are followed.
const MOST_WORK: usize = 50 * MOST_STEPS;
/// A smaller alphabet counts as this large, so that the states still fit in memory.
const FEWEST_LETTERS: usize = 8;
const LARGEST_NFA: usize = 20_000;

/// The slots of the whole match.
const START_SLOT: u32 = 0;
const END_SLOT: u32 = 1;

type Label = u32;
const UNSET: Label = 0;
/// The current position, until the labels are renumbered.
const HERE: Label = Label::MAX;

pub enum Outcome {
    Same,
    /// No shorter text tells them apart. The search on it may have to start after its first letter.
    Separated(Vec<u8>),
    /// Why there is no proof.
    Open(String),
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Side {
    threads: Vec<(StateId, Label)>,
    /// The slot in the best match so far.
    best: Option<Label>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Pair {
    slot: u32,
    sides: [Side; 2],
    /// `None` while the next letter lies behind the search's start.
    before: Option<Unit>,
    sequel: Sequel,
}

struct Product<'a> {
    nfas: [Nfa; 2],
    alphabet: &'a Alphabet,
    letters: &'a Letters,
    closed: Visited,
    reached: Visited,
    /// Threads followed so far, which large NFAs make the greater cost.
    work: usize,
}

impl Product<'_> {
    fn advance(&mut self, which: usize, pair: &Pair, before: Unit, after: Unit) -> Side {
        let (nfa, side) = (&self.nfas[which], &pair.sides[which]);
        let unit = if after == FINAL_LF { b'\n'.into() } else { after };
        let mut pending = side.threads.clone();
        // Until there is a match, a thread of the lowest priority starts at each position.
        if side.best.is_none() {
            let label = if pair.slot == START_SLOT { HERE } else { UNSET };
            pending.push((nfa.graph.start, label));
        }
        pending.reverse();
        let mut next = Side { threads: Vec::new(), best: side.best };
        self.closed.reset(nfa.graph.states.len());
        self.reached.reset(nfa.graph.states.len());
        while let Some((id, label)) = pending.pop() {
            self.work += 1;
            match nfa.graph.states[id as usize] {
                _ if !self.closed.insert(id) => {}
                State::Split { first, second } => pending.extend([(second, label), (first, label)]),
                State::Look { look, next }
                    if nfa.looks[look as usize].holds_between(before, after) =>
                {
                    pending.push((next, label));
                }
                State::Save { slot, next } => {
                    pending.push((next, if slot == pair.slot { HERE } else { label }))
                }
                State::Clear { slot, next } => {
                    pending.push((next, if slot == pair.slot { UNSET } else { label }))
                }
                State::Match => {
                    next.best = Some(if pair.slot == END_SLOT { HERE } else { label });
                    break;
                }
                ref state => {
                    if let Some(target) = state.consume(unit)
                        && self.reached.insert(target)
                    {
                        next.threads.push((target, label));
                    }
                }
            }
        }
        next
    }

    fn is_spent(&self) -> bool {
        self.work > MOST_WORK
    }
}

fn renumber(sides: &mut [Side; 2]) {
    let mut seen = vec![UNSET];
    for side in sides {
        for label in side.threads.iter_mut().map(|thread| &mut thread.1).chain(&mut side.best) {
            let number = seen.iter().position(|known| known == label).unwrap_or_else(|| {
                seen.push(*label);
                seen.len() - 1
            });
            *label = number as Label;
        }
    }
}

impl Graph for Product<'_> {
    type State = Pair;

    fn letter_count(&self) -> usize {
        self.letters.0.len()
    }

    fn step(&mut self, pair: &Pair, letter: usize) -> Option<Pair> {
        if pair.sequel == Sequel::Nothing || self.is_spent() {
            return None;
        }
        let read = &self.letters.0[letter];
        let alphabet = self.alphabet;
        let mut sides = match pair.before {
            Some(before) => [0, 1].map(|which| self.advance(which, pair, before, read.unit())),
            None => Default::default(),
        };
        renumber(&mut sides);
        let class = read.classes(alphabet)[0];
        let before = Some(alphabet.member(alphabet.context(class)));
        Some(Pair { slot: pair.slot, sides, before, sequel: self.letters.sequel(letter) })
    }

    fn is_goal(&mut self, pair: &Pair) -> bool {
        let Some(before) = pair.before else { return false };
        if pair.sequel == Sequel::MoreText {
            return false;
        }
        self.advance(0, pair, before, EDGE).best != self.advance(1, pair, before, EDGE).best
    }
}

/// `None` if the NFA would be too large.
fn compile(hir: &Hir) -> Option<Nfa> {
    if hir.root.size as usize > LARGEST_NFA {
        return None;
    }
    let groups = Groups::Recorded(hir.names.len());
    nfa::compile(&hir.root, Direction::Forward, groups, LARGEST_NFA).ok()
}

/// `alphabet` and `letters` are those of both patterns together.
pub fn compare(hirs: [&Hir; 2], alphabet: &Alphabet, letters: &Letters) -> Outcome {
    let features = hirs[0].features() | hirs[1].features();
    if let Some(construct) =
        features.irregular_construct().or(features.any(Features::HIGH_BYTE).then_some("raw bytes"))
    {
        return Outcome::Open(format!("no automaton can prove this of {construct}"));
    }
    let too_large = || Outcome::Open("the automata are too large for a proof".to_owned());
    let [Some(first), Some(second)] = hirs.map(compile) else {
        return too_large();
    };
    debug_assert_eq!(alphabet.encoding, Encoding::Utf8);
    let slots = first.slot_count.max(second.slot_count) as u32;
    let (closed, reached) = Default::default();
    let mut product =
        Product { nfas: [first, second], alphabet, letters, closed, reached, work: 0 };
    let mut starts = Vec::new();
    for before in [Some(EDGE), None] {
        for slot in 0..slots {
            starts.push(Pair { slot, sides: Default::default(), before, sequel: Sequel::Anything });
        }
    }
    let most_states = MOST_STEPS / letters.0.len().max(FEWEST_LETTERS);
    match product.walk(starts, most_states) {
        _ if product.is_spent() => too_large(),
        Walk::Found(_, word) => Outcome::Separated(letters.spell(&word)),
        Walk::Exhausted => Outcome::Same,
        Walk::TooLarge => too_large(),
    }
}
