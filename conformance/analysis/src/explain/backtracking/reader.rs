//! Runs sets of states over a text, as an NFA simulation does, to tell who is sure to succeed.
//!
//! A backtracker takes a path only after all that it prefers have failed. Those are the path's
//! rivals, and a slow text must make them fail. A rival that meets a test in doubt is forgotten,
//! which allows more paths and never fewer.

use std::cell::Cell;

use rexam_engine::internals::{EDGE, Unit};
use rustc_hash::{FxHashMap, FxHashSet};

use super::machine::{MachineStateId, PathMachine, PathOp};
use super::spelling::{AttackAlphabet, LetterId, Word};

const MOST_CONTEXTS: usize = 400;
/// How many sets of states are tried in the search for an ending.
const MOST_SETS: usize = 300;

/// Sorted, and without repeats.
pub type States = Vec<MachineStateId>;
pub type ContextId = usize;

/// The context at the start of the haystack.
pub const START: ContextId = 0;

/// All that an assertion can know of the text that has been read.
#[derive(Clone, PartialEq, Eq, Hash)]
struct TextContext {
    before: Unit,
    /// Whether the search began here.
    is_origin: bool,
    /// Where the watchers of the lookbehinds are.
    watching: States,
}

/// A place in the text: its context, and the unit that comes next.
#[derive(Clone, Copy)]
pub struct Spot {
    pub context: ContextId,
    pub after: Unit,
}

/// What one unit does to a set of states.
#[derive(Default)]
pub struct Advance {
    pub states: States,
    /// Whether one of them surely succeeds before the unit.
    pub has_succeeded: bool,
    /// Whether one of them was forgotten.
    is_doubtful: bool,
    /// The watchers that arrive before the unit.
    arrived: Vec<MachineStateId>,
}

pub struct PathReader<'s> {
    pub machine: PathMachine,
    pub spelling: &'s AttackAlphabet,
    contexts: Vec<TextContext>,
    /// By context, and then by letter.
    successors: Vec<Vec<ContextId>>,
    /// The contexts of a search that begins after the start of the haystack.
    pub later_origins: Vec<(LetterId, ContextId)>,
    pub work: Cell<usize>,
}

impl<'s> PathReader<'s> {
    /// There is no reader if the lookbehinds must remember too much.
    pub fn new(machine: PathMachine, spelling: &'s AttackAlphabet) -> Option<Self> {
        let has_origin = machine.states.iter().any(|state| matches!(state.op, PathOp::Origin(_)));
        let start = TextContext { before: EDGE, is_origin: true, watching: Vec::new() };
        let mut reader = PathReader {
            machine,
            spelling,
            contexts: vec![start],
            successors: Vec::new(),
            later_origins: Vec::new(),
            work: Cell::new(0),
        };
        let mut numbers = FxHashMap::default();
        while reader.successors.len() < reader.contexts.len() {
            let context = reader.successors.len();
            let mut row = Vec::new();
            for letter in spelling.letters() {
                let watching = reader.watch(reader.spot(context, letter)).states;
                let next =
                    TextContext { before: spelling.context(letter), is_origin: false, watching };
                if has_origin && context == START {
                    let origin = TextContext { is_origin: true, ..next.clone() };
                    let origin = reader.number(origin, &mut numbers);
                    reader.later_origins.push((letter, origin));
                }
                row.push(reader.number(next, &mut numbers));
            }
            reader.successors.push(row);
            if reader.contexts.len() > MOST_CONTEXTS && !reader.machine.watchers.is_empty() {
                return None;
            }
        }
        Some(reader)
    }

    fn number(
        &mut self,
        context: TextContext,
        numbers: &mut FxHashMap<TextContext, ContextId>,
    ) -> ContextId {
        *numbers.entry(context).or_insert_with_key(|context| {
            self.contexts.push(context.clone());
            self.contexts.len() - 1
        })
    }

    pub fn spot(&self, context: ContextId, letter: LetterId) -> Spot {
        Spot { context, after: self.spelling.unit(letter) }
    }

    pub fn context_after(&self, context: ContextId, letter: LetterId) -> ContextId {
        self.successors[context][letter]
    }

    pub fn spend(&self, work: usize) {
        self.work.update(|spent| spent + work);
    }

    /// A watcher begins anew at every position.
    fn watch(&self, spot: Spot) -> Advance {
        let watching = &self.contexts[spot.context].watching;
        self.advance(&[watching.as_slice(), &self.machine.watchers].concat(), spot)
    }

    /// Whether the test at `state` holds, if the next unit is enough to tell.
    pub fn holds(&self, state: MachineStateId, spot: Spot) -> Option<bool> {
        let context = &self.contexts[spot.context];
        match *self.machine.op(state) {
            PathOp::Look(ref look, _) => Some(look.holds_between(context.before, spot.after)),
            PathOp::Origin(_) => Some(context.is_origin),
            PathOp::Behind { negated, body, .. } => {
                Some(self.watch(spot).arrived.contains(&body) != negated)
            }
            PathOp::Ahead { negated, body, .. } => {
                let body_states = self.advance(&[body], spot);
                let is_end =
                    |&state: &MachineStateId| matches!(self.machine.op(state), PathOp::Accept);
                if body_states.has_succeeded || body_states.states.iter().any(is_end) {
                    return Some(!negated);
                }
                (body_states.states.is_empty() && !body_states.is_doubtful).then_some(negated)
            }
            _ => None,
        }
    }

    pub fn advance(&self, states: &[MachineStateId], spot: Spot) -> Advance {
        let mut advance = Advance::default();
        let mut pending = states.to_vec();
        let mut forks = FxHashSet::default();
        while let Some(state) = pending.pop() {
            self.spend(1);
            match *self.machine.op(state) {
                PathOp::Unit(ref set, next) if set.contains(spot.after) => {
                    advance.states.push(next)
                }
                PathOp::Fork(first, second) if forks.insert(state) => {
                    pending.extend([first, second])
                }
                PathOp::Unit(..) | PathOp::Fork(..) | PathOp::Fail => {}
                PathOp::Iterate(next) | PathOp::Check { next, .. } => pending.push(next),
                PathOp::Look(_, next)
                | PathOp::Origin(next)
                | PathOp::Doubt(next)
                | PathOp::EnterAtomic(next)
                | PathOp::Behind { next, .. }
                | PathOp::Ahead { next, .. } => match self.holds(state, spot) {
                    Some(true) => pending.push(next),
                    Some(false) => {}
                    None => advance.is_doubtful = true,
                },
                // A rival enters no atomic group, so it is in the one of the path that it blocks.
                PathOp::Accept | PathOp::LeaveAtomic(_) => advance.has_succeeded = true,
                PathOp::Arrive(body) => advance.arrived.push(body),
            }
        }
        advance.states.sort_unstable();
        advance.states.dedup();
        advance
    }

    fn fails_at_end(&self, states: &[MachineStateId], context: ContextId) -> bool {
        !self.advance(states, Spot { context, after: EDGE }).has_succeeded
    }

    /// Whether some rest of the text makes all of `states` fail. In doubt, one does.
    pub fn may_fail(&self, states: &[MachineStateId], context: ContextId) -> bool {
        self.fails_at_end(states, context) || self.endings(states, context).may_exist()
    }

    pub fn endings(&self, states: &[MachineStateId], context: ContextId) -> Endings {
        let mut endings = Endings::default();
        let mut queue = vec![(states.to_vec(), context, Word::new())];
        let mut seen = FxHashSet::default();
        for index in 0..MOST_SETS {
            let Some((states, context, word)) = queue.get(index).cloned() else { return endings };
            if endings.last.is_none() && self.fails_at_end(&states, context) {
                endings.last = Some(word.clone());
            }
            for letter in self.spelling.letters() {
                let next = self.advance(&states, self.spot(context, letter));
                let context = self.context_after(context, letter);
                if next.has_succeeded || !seen.insert((next.states.clone(), context)) {
                    continue;
                }
                let word = [word.as_slice(), &[letter]].concat();
                if next.states.is_empty() {
                    return Endings { fatal: Some(word), ..endings };
                }
                queue.push((next.states, context, word));
            }
        }
        Endings { is_cut_short: true, ..endings }
    }
}

/// The shortest texts that make some states fail.
#[derive(Default)]
pub struct Endings {
    /// They fail within it, whatever follows.
    pub fatal: Option<Word>,
    /// They fail if the haystack ends after it.
    pub last: Option<Word>,
    is_cut_short: bool,
}

impl Endings {
    fn may_exist(&self) -> bool {
        self.fatal.is_some() || self.last.is_some() || self.is_cut_short
    }
}
