//! Holds two patterns against each other, reading the text from right to left.
//!
//! Read that way, what lies ahead of a position is known: it is the [fate](super::fates) of each
//! state that consumes the next letter. So lookahead and atomic groups need no guess. What lies
//! behind is a state of a small automaton, the past. The walk guesses it at the text's end, and the
//! guess is right if it leads back to the start of the text.
//!
//! A position is marked if going through all matches from there gives two results. That is so if the
//! attempts there differ, or if they agree and lead on to a marked position.

use rexam_engine::internals::syntax::deep;
use rexam_engine::internals::{Direction, EDGE, FINAL_LF, Unit};
use rustc_hash::FxHashMap;

use super::fates::{Consumer, FAILS, Fate, JointProgram, OpId, Position, Seer};
use super::labels::{self, END_SLOT, UNSET, UNTOUCHED};
use super::problem::{Equivalence, Problem, STEP_COST};
use crate::proof::letters::Sequel;
use crate::proof::walk::Walkable;

/// The past of the start of the text.
const NO_TEXT: usize = 0;
/// Fates are worked out by recursion. So many states take less stack than a level of nesting gets.
const STATES_PER_LEVEL: usize = 50;

/// The consumers that do not fail on a letter.
type Survivors = Vec<(OpId, Fate)>;

/// All that the patterns can tell of the text before a position.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Past {
    before: Unit,
    /// Those in lookbehinds.
    survivors: Survivors,
}

/// One way to come to a past.
#[derive(Clone, Copy)]
struct Arrival {
    from: usize,
    letter: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct BackwardState {
    past: usize,
    after: Unit,
    stage: BackwardStage,
}

/// Which searches must agree.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SearchKinds {
    FromAnyPlace,
    /// Those that go through all matches of a text. The patterns have no `\G`.
    ThroughTheText,
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum BackwardStage {
    Reading(Ahead),
    /// An attempt here or further right gives two results, and the rest of the text is of no account.
    Separated,
}

/// All that is known of the text from a position on.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Ahead {
    slot: u32,
    survivors: Survivors,
    is_marked: bool,
}

struct BackwardProduct<'a> {
    problem: &'a Problem,
    program: &'a JointProgram,
    seer: Seer<'a>,
    starts: [OpId; 2],
    /// By letter, the consumers that take it.
    takers: Vec<Vec<&'a Consumer>>,
    pasts: Vec<Past>,
    /// By past.
    arrivals: Vec<Vec<Arrival>>,
    most_arrivals: usize,
    searches: SearchKinds,
    most_work: usize,
}

impl BackwardProduct<'_> {
    fn is_spent(&self) -> bool {
        self.seer.work > self.most_work
    }

    /// The consumers that read the letter in this direction, come to `at`, and do not fail.
    fn survivors(&mut self, letter: usize, direction: Direction, at: &Position) -> Survivors {
        self.seer.work += STEP_COST;
        let mut survivors = Vec::new();
        for consumer in
            self.takers[letter].iter().filter(|consumer| consumer.direction == direction)
        {
            let fate = self.seer.fate(consumer.next, at);
            if fate != FAILS {
                survivors.push((consumer.id, fate));
            }
        }
        labels::renumber(survivors.iter_mut().map(|(_, fate)| &mut fate.label));
        survivors
    }

    fn find_pasts(&mut self) {
        let mut numbers = FxHashMap::default();
        let mut from = NO_TEXT;
        while from < self.pasts.len() && !self.is_spent() {
            self.seer.give(self.pasts[from].survivors.iter());
            for (letter, &context) in self.problem.contexts.iter().enumerate() {
                let before = self.pasts[from].before;
                let at = Position {
                    before,
                    after: context,
                    is_origin: false,
                    slot: END_SLOT,
                    is_marked: false,
                };
                let survivors = self.survivors(letter, Direction::Backward, &at);
                let past = Past { before: context, survivors };
                let number = *numbers.entry(past.clone()).or_insert_with(|| {
                    self.pasts.push(past);
                    self.arrivals.push(Vec::new());
                    self.pasts.len() - 1
                });
                self.arrivals[number].push(Arrival { from, letter });
            }
            from += 1;
        }
        self.most_arrivals = self.arrivals.iter().map(Vec::len).max().unwrap_or(0);
    }

    /// Makes the seer ready for this position.
    fn move_to(&mut self, past: usize, after: Unit, ahead: &Ahead) -> Position {
        let (past, &Ahead { slot, is_marked, .. }) = (&self.pasts[past], ahead);
        self.seer.give(past.survivors.iter().chain(&ahead.survivors));
        Position { before: past.before, after, is_origin: false, slot, is_marked }
    }

    fn attempts(&mut self, at: &Position) -> [Fate; 2] {
        self.starts.map(|start| match self.seer.fate(start, at) {
            fate @ Fate { label: UNTOUCHED, .. } => Fate { label: UNSET, ..fate },
            fate => fate,
        })
    }

    /// `ahead` still has the mark of the next position, which is where a search goes on after a
    /// failure or an empty match.
    fn state(&mut self, past: usize, after: Unit, mut ahead: Ahead) -> BackwardState {
        let at = self.move_to(past, after, &ahead);
        let differ = |[a, b]: [Fate; 2]| (a.exits, a.label) != (b.exits, b.label);
        let attempts = self.attempts(&at);
        let differs = differ(attempts)
            || self.program.tests_origin
                && differ(self.attempts(&Position { is_origin: true, ..at }));
        if differs && self.searches == SearchKinds::FromAnyPlace {
            return BackwardState { past, after, stage: BackwardStage::Separated };
        }
        let leads_to_a_mark =
            if attempts[0] == FAILS { at.is_marked } else { attempts[0].is_marked };
        ahead.is_marked = differs || leads_to_a_mark;
        BackwardState { past, after, stage: BackwardStage::Reading(ahead) }
    }

    /// The text that these steps read, from a position with this past.
    fn spell(&self, mut past: usize, steps: &[usize]) -> String {
        let mut word = Vec::new();
        for &step in steps {
            let Arrival { from, letter } = self.arrivals[past][step];
            word.push(letter);
            past = from;
        }
        word.reverse();
        self.problem.spell(&word)
    }
}

impl Walkable for BackwardProduct<'_> {
    type State = BackwardState;

    fn letter_count(&self) -> usize {
        self.most_arrivals
    }

    fn step(&mut self, state: &BackwardState, arrival: usize) -> Option<BackwardState> {
        self.seer.work += 1;
        let &Arrival { from, letter } = self.arrivals[state.past].get(arrival)?;
        let misplaced = if state.after == EDGE { Sequel::MoreText } else { Sequel::Nothing };
        if self.problem.letters.sequel(letter) == misplaced || self.is_spent() {
            return None;
        }
        let after = self.problem.contexts[letter];
        let BackwardStage::Reading(ahead) = &state.stage else {
            return Some(BackwardState { past: from, after, stage: BackwardStage::Separated });
        };
        let at = self.move_to(state.past, state.after, ahead);
        let survivors = self.survivors(letter, Direction::Forward, &at);
        Some(self.state(from, after, Ahead { survivors, ..*ahead }))
    }

    fn is_goal(&mut self, state: &BackwardState) -> bool {
        state.past == NO_TEXT
            && matches!(
                state.stage,
                BackwardStage::Separated | BackwardStage::Reading(Ahead { is_marked: true, .. })
            )
    }
}

fn walk(
    problem: &Problem,
    program: &JointProgram,
    starts: [OpId; 2],
    searches: SearchKinds,
    most_work: usize,
) -> Equivalence {
    let takers = problem.letters.0.iter().map(|letter| {
        let unit = if letter.unit() == FINAL_LF { b'\n'.into() } else { letter.unit() };
        program.consumers.iter().filter(|consumer| consumer.set.contains(unit)).collect()
    });
    let mut product = BackwardProduct {
        problem,
        program,
        seer: Seer::new(program),
        starts,
        takers: takers.collect(),
        pasts: vec![Past { before: EDGE, survivors: Vec::new() }],
        arrivals: vec![Vec::new()],
        most_arrivals: 0,
        searches,
        most_work,
    };
    product.find_pasts();
    let mut ends = Vec::new();
    for past in 0..product.pasts.len() {
        for slot in problem.slots() {
            if product.is_spent() {
                return Equivalence::TooLarge;
            }
            ends.push(product.state(
                past,
                EDGE,
                Ahead { slot, survivors: Vec::new(), is_marked: false },
            ));
        }
    }
    let walk = product.walk(ends.clone(), usize::MAX);
    Equivalence::of(walk, product.is_spent(), |end, steps| product.spell(ends[end].past, &steps))
}

/// Neither pattern has an [obstacle](super::fates::obstacle).
pub fn compare(problem: &Problem, searches: SearchKinds, most_work: usize) -> Equivalence {
    let mut program = JointProgram::default();
    let starts = problem.roots.each_ref().map(|root| program.add(root, problem.group_count));
    let [Some(first), Some(second)] = starts else { return Equivalence::TooLarge };
    deep::run(program.len() / STATES_PER_LEVEL, || {
        walk(problem, &program, [first, second], searches, most_work)
    })
}
