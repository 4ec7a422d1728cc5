//! Holds two regular patterns against each other, reading the text from left to right.
//!
//! Both NFAs run in step from one start, for one slot at a time. Each thread holds a label in place
//! of that slot's position. Renumbering the labels after each letter leaves finitely many states.

use rexam_engine::internals::nfa::{self, GroupRecording, Nfa, State, StateId, Visited};
use rexam_engine::internals::{Direction, EDGE, FINAL_LF, Unit};
use rustc_hash::FxHashMap;

use super::labels::{self, END_SLOT, HERE, Label, UNSET};
use super::problem::{Equivalence, LARGEST_NFA, Problem, STEP_COST};
use crate::proof::letters::Sequel;
use crate::proof::walk::Walkable;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct SideThreads {
    threads: Vec<(StateId, Label)>,
    /// The slot in the best match so far.
    best: Option<Label>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Pair {
    slot: u32,
    sides: [SideThreads; 2],
    /// `None` while the next letter lies behind the search's start.
    before: Option<Unit>,
    sequel: Sequel,
}

struct ForwardProduct<'a> {
    nfas: [Nfa; 2],
    problem: &'a Problem,
    most_work: usize,
    closed: Visited,
    reached: Visited,
    /// Threads followed so far, which large NFAs make the greater cost.
    work: usize,
    /// For each NFA and unit met so far, whether each state takes it. A large set is slow to ask.
    takers: [FxHashMap<Unit, Vec<bool>>; 2],
}

impl ForwardProduct<'_> {
    fn advance(&mut self, which: usize, pair: &Pair, before: Unit, after: Unit) -> SideThreads {
        let (nfa, side) = (&self.nfas[which], &pair.sides[which]);
        let unit = if after == FINAL_LF { b'\n'.into() } else { after };
        let states = &nfa.graph.states;
        let takers = self.takers[which].entry(unit).or_insert_with(|| {
            self.work += states.len();
            states.iter().map(|state| state.consume(unit).is_some()).collect()
        });
        let mut pending = side.threads.clone();
        pending.reverse();
        let mut next = SideThreads { threads: Vec::new(), best: side.best };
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
                State::Unit { next: target, .. } | State::Set { next: target, .. }
                    if takers[id as usize] && self.reached.insert(target) =>
                {
                    next.threads.push((target, label));
                }
                _ => {}
            }
        }
        next
    }

    fn is_spent(&self) -> bool {
        self.work > self.most_work
    }
}

fn at_start(nfas: &[Nfa; 2]) -> [SideThreads; 2] {
    nfas.each_ref().map(|nfa| SideThreads { threads: vec![(nfa.graph.start, UNSET)], best: None })
}

impl Walkable for ForwardProduct<'_> {
    type State = Pair;

    fn letter_count(&self) -> usize {
        self.problem.letters.0.len()
    }

    fn step(&mut self, pair: &Pair, letter: usize) -> Option<Pair> {
        if pair.sequel == Sequel::Nothing || self.is_spent() {
            return None;
        }
        self.work += STEP_COST;
        let letters = &self.problem.letters;
        let read = letters.0[letter].unit();
        let mut sides = match pair.before {
            Some(before) => [0, 1].map(|which| self.advance(which, pair, before, read)),
            None => at_start(&self.nfas),
        };
        labels::renumber(sides.iter_mut().flat_map(|side| {
            side.threads.iter_mut().map(|thread| &mut thread.1).chain(&mut side.best)
        }));
        let before = Some(self.problem.contexts[letter]);
        Some(Pair { slot: pair.slot, sides, before, sequel: letters.sequel(letter) })
    }

    fn is_goal(&mut self, pair: &Pair) -> bool {
        let Some(before) = pair.before else { return false };
        if pair.sequel == Sequel::MoreText {
            return false;
        }
        self.advance(0, pair, before, EDGE).best != self.advance(1, pair, before, EDGE).best
    }
}

/// Both patterns are regular.
pub fn compare(problem: &Problem, most_work: usize) -> Equivalence {
    let groups = GroupRecording::Recorded(problem.group_count);
    let compile = |root| nfa::compile(root, Direction::Forward, groups, LARGEST_NFA);
    let [Ok(first), Ok(second)] = problem.roots.each_ref().map(compile) else {
        return Equivalence::TooLarge;
    };
    let nfas = [first, second];
    let mut starts = Vec::new();
    for before in [Some(EDGE), None] {
        for slot in problem.slots() {
            starts.push(Pair { slot, sides: at_start(&nfas), before, sequel: Sequel::Anything });
        }
    }
    let (closed, reached, takers) = Default::default();
    let mut product = ForwardProduct { nfas, problem, most_work, closed, reached, work: 0, takers };
    let walk = product.walk(starts, usize::MAX);
    Equivalence::of(walk, product.is_spent(), |_, word| problem.spell(&word))
}
