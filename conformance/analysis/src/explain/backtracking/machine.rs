//! An NFA that keeps every choice of a plain backtracker, in the order in which it makes them.
//!
//! The engine's own NFA will not do: it merges choices, and has no lookaround or atomic groups.

use rexam_engine::internals::hir::{Branch, Features, Kind, Look, LoopRule, Node, Repeat};
use rexam_engine::internals::{Encoding, Set};

const LARGEST: u32 = 40_000;
/// The copies of a count after so many are its late ones.
const EARLY_COPIES: u32 = 4;

pub type StateId = usize;

pub enum Op {
    Unit(Set, StateId),
    /// The first is preferred.
    Fork(StateId, StateId),
    Look(Look, StateId),
    /// `\G`
    Origin(StateId),
    /// A test that the machine cannot decide.
    Doubt(StateId),
    /// Holds if the watcher that begins at `body` arrives here.
    Behind {
        negated: bool,
        body: StateId,
        next: StateId,
    },
    /// The end of the watcher that begins at this state.
    Arrive(StateId),
    Ahead {
        negated: bool,
        body: StateId,
        next: StateId,
    },
    EnterAtomic(StateId),
    LeaveAtomic(StateId),
    /// The start of an iteration that may consume nothing.
    Iterate(StateId),
    /// The end of that iteration.
    Check {
        next: StateId,
        if_empty: StateId,
    },
    /// The end of the pattern, or of a lookahead.
    Accept,
    Fail,
}

pub struct State {
    pub op: Op,
    /// The node that it comes from. All the copies of a count have the same.
    pub source: *const Node,
    /// Whether it is in a lookahead or an atomic group, whose end is not yet a match.
    pub is_nested: bool,
    pub is_late_copy: bool,
}

/// Whether lookbehinds are decided, which takes a watcher that reads along with the search.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lookbehinds {
    Watched,
    InDoubt,
}

pub struct Machine {
    pub states: Vec<State>,
    /// The search's own loop over the starts.
    pub seeking: StateId,
    pub watchers: Vec<StateId>,
}

struct Compiler {
    machine: Machine,
    lookbehinds: Lookbehinds,
    source: *const Node,
    is_nested: bool,
    is_late_copy: bool,
}

impl Machine {
    /// `root` has been widened. There is no machine if it is too large.
    pub fn of(root: &Node, lookbehinds: Lookbehinds) -> Option<Machine> {
        if root.size > LARGEST {
            return None;
        }
        let mut compiler = Compiler {
            machine: Machine { states: Vec::new(), seeking: 0, watchers: Vec::new() },
            lookbehinds,
            source: std::ptr::null(),
            is_nested: false,
            is_late_copy: false,
        };
        let accept = compiler.add(Op::Accept);
        let start = compiler.node(root, accept);
        let seeking = compiler.add(Op::Fail);
        let advance = compiler.add(Op::Unit(Set::all(Encoding::Utf8), seeking));
        compiler.machine.states[seeking].op = Op::Fork(start, advance);
        Some(Machine { seeking, ..compiler.machine })
    }

    pub fn op(&self, state: StateId) -> &Op {
        &self.states[state].op
    }
}

impl Compiler {
    fn add(&mut self, op: Op) -> StateId {
        let Compiler { source, is_nested, is_late_copy, .. } = *self;
        self.machine.states.push(State { op, source, is_nested, is_late_copy });
        self.machine.states.len() - 1
    }

    /// The first state of `node`, which goes on to `next`.
    fn node(&mut self, node: &Node, next: StateId) -> StateId {
        let outer = std::mem::replace(&mut self.source, node);
        let start = self.meaning(node, next);
        self.source = outer;
        start
    }

    fn meaning(&mut self, node: &Node, next: StateId) -> StateId {
        if let Some((set, _)) = node.as_set() {
            return self.add(Op::Unit(set, next));
        } else if let Some(look) = node.kind.as_look() {
            return self.add(Op::Look(look, next));
        }
        let is_last = matches!(self.machine.op(next), Op::Accept);
        match &node.kind {
            Kind::Empty => next,
            Kind::SearchStart => self.add(Op::Origin(next)),
            Kind::Concat(items) => items.iter().rfold(next, |next, item| self.node(item, next)),
            Kind::Alternation(branches) => self.alternation(branches.iter(), next),
            Kind::Repeat(repeat, body) => self.repeat(*repeat, body, next),
            // Nothing follows that could fail, or that could tell where the body ended.
            Kind::Atomic(body) | Kind::Ahead { negated: false, body } if is_last => {
                self.node(body, next)
            }
            Kind::Atomic(body) => {
                let body = self.nested(body, Op::LeaveAtomic(next));
                self.add(Op::EnterAtomic(body))
            }
            Kind::Ahead { negated, body } => {
                let body = self.nested(body, Op::Accept);
                self.add(Op::Ahead { negated: *negated, body, next })
            }
            Kind::Behind { negated, branches } => self.behind(*negated, branches, next),
            _ => self.add(Op::Doubt(next)),
        }
    }

    fn nested(&mut self, body: &Node, end: Op) -> StateId {
        let outer = std::mem::replace(&mut self.is_nested, true);
        let end = self.add(end);
        let start = self.node(body, end);
        self.is_nested = outer;
        start
    }

    fn alternation<'n>(
        &mut self,
        branches: impl DoubleEndedIterator<Item = &'n Node>,
        next: StateId,
    ) -> StateId {
        let mut rest = None;
        for branch in branches.rev() {
            let entry = self.node(branch, next);
            rest = Some(rest.map_or(entry, |rest| self.add(Op::Fork(entry, rest))));
        }
        rest.unwrap_or_else(|| self.add(Op::Fail))
    }

    fn behind(&mut self, negated: bool, branches: &[Branch], next: StateId) -> StateId {
        let bodies = branches.iter().map(|branch| &branch.body);
        let is_regular = !bodies.clone().any(|body| body.has(Features::IRREGULAR));
        if !is_regular || self.lookbehinds == Lookbehinds::InDoubt {
            return self.add(Op::Doubt(next));
        }
        let arrive = self.add(Op::Fail);
        let body = self.alternation(bodies, arrive);
        self.machine.states[arrive].op = Op::Arrive(body);
        self.machine.watchers.push(body);
        self.add(Op::Behind { negated, body, next })
    }

    fn choice(repeat: Repeat, again: StateId, exit: StateId) -> Op {
        if repeat.greedy { Op::Fork(again, exit) } else { Op::Fork(exit, again) }
    }

    /// An iteration that goes on to `next` only if it consumed something.
    fn checked(&mut self, repeat: Repeat, body: &Node, next: StateId, exit: StateId) -> StateId {
        if body.min > 0 {
            return self.node(body, next);
        }
        let if_empty = if repeat.rule == LoopRule::Ecmascript { self.add(Op::Fail) } else { exit };
        let check = self.add(Op::Check { next, if_empty });
        let start = self.node(body, check);
        self.add(Op::Iterate(start))
    }

    /// The copies are those that [`LoopRule`] describes, built from the last to the first.
    fn repeat(&mut self, repeat: Repeat, body: &Node, exit: StateId) -> StateId {
        let outer = self.is_late_copy;
        let checks_copies = repeat.checks_iterations(body);
        let mut next = exit;
        let mut copies = repeat.max.unwrap_or(repeat.min);
        if repeat.max.is_none() {
            let choice = self.add(Op::Fail);
            let again = self.checked(repeat, body, choice, exit);
            self.machine.states[choice].op = Self::choice(repeat, again, exit);
            next = choice;
            if copies > 0 && !checks_copies {
                (next, copies) = (again, copies - 1);
            }
        }
        for copy in (0..copies).rev() {
            self.is_late_copy = outer || copy >= EARLY_COPIES;
            let is_optional = copy >= repeat.min;
            next = match is_optional && checks_copies {
                true => self.checked(repeat, body, next, exit),
                false => self.node(body, next),
            };
            if is_optional {
                next = self.add(Self::choice(repeat, next, exit));
            }
        }
        self.is_late_copy = outer;
        next
    }
}
