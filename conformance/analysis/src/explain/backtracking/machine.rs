//! An NFA that keeps every choice of a plain backtracker, in the order in which it makes them.
//!
//! The engine's own NFA will not do: it merges choices, and has no lookaround or atomic groups.

use rexam_engine::internals::hir::{Branch, Features, Kind, Look, LoopRule, Node, Repeat};
use rexam_engine::internals::{Encoding, Set};

const LARGEST: u32 = 40_000;
/// The copies of a count after so many are its late ones.
const EARLY_COPIES: u32 = 4;

pub type MachineStateId = usize;

pub enum PathOp {
    Unit(Set, MachineStateId),
    /// The first is preferred.
    Fork(MachineStateId, MachineStateId),
    Look(Look, MachineStateId),
    /// `\G`
    Origin(MachineStateId),
    /// A test that the machine cannot decide.
    Doubt(MachineStateId),
    /// Holds if the watcher that begins at `body` arrives here.
    Behind {
        negated: bool,
        body: MachineStateId,
        next: MachineStateId,
    },
    /// The end of the watcher that begins at this state.
    Arrive(MachineStateId),
    Ahead {
        negated: bool,
        body: MachineStateId,
        next: MachineStateId,
    },
    EnterAtomic(MachineStateId),
    LeaveAtomic(MachineStateId),
    /// The start of an iteration that may consume nothing.
    Iterate(MachineStateId),
    /// The end of that iteration.
    Check {
        next: MachineStateId,
        if_empty: MachineStateId,
    },
    /// The end of the pattern, or of a lookahead.
    Accept,
    Fail,
}

pub struct MachineState {
    pub op: PathOp,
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

pub struct PathMachine {
    pub states: Vec<MachineState>,
    /// The search's own loop over the starts.
    pub seeking: MachineStateId,
    pub watchers: Vec<MachineStateId>,
}

struct PathMachineCompiler {
    machine: PathMachine,
    lookbehinds: Lookbehinds,
    source: *const Node,
    is_nested: bool,
    is_late_copy: bool,
}

impl PathMachine {
    /// `root` has been widened. There is no machine if it is too large.
    pub fn of(root: &Node, lookbehinds: Lookbehinds) -> Option<PathMachine> {
        if root.size > LARGEST {
            return None;
        }
        let mut compiler = PathMachineCompiler {
            machine: PathMachine { states: Vec::new(), seeking: 0, watchers: Vec::new() },
            lookbehinds,
            source: std::ptr::null(),
            is_nested: false,
            is_late_copy: false,
        };
        let accept = compiler.add(PathOp::Accept);
        let start = compiler.node(root, accept);
        let seeking = compiler.add(PathOp::Fail);
        let advance = compiler.add(PathOp::Unit(Set::all(Encoding::Utf8), seeking));
        compiler.machine.states[seeking].op = PathOp::Fork(start, advance);
        Some(PathMachine { seeking, ..compiler.machine })
    }

    pub fn op(&self, state: MachineStateId) -> &PathOp {
        &self.states[state].op
    }
}

impl PathMachineCompiler {
    fn add(&mut self, op: PathOp) -> MachineStateId {
        let PathMachineCompiler { source, is_nested, is_late_copy, .. } = *self;
        self.machine.states.push(MachineState { op, source, is_nested, is_late_copy });
        self.machine.states.len() - 1
    }

    /// The first state of `node`, which goes on to `next`.
    fn node(&mut self, node: &Node, next: MachineStateId) -> MachineStateId {
        let outer = std::mem::replace(&mut self.source, node);
        let start = self.meaning(node, next);
        self.source = outer;
        start
    }

    fn meaning(&mut self, node: &Node, next: MachineStateId) -> MachineStateId {
        if let Some((set, _)) = node.as_set() {
            return self.add(PathOp::Unit(set, next));
        } else if let Some(look) = node.kind.as_look() {
            return self.add(PathOp::Look(look, next));
        }
        let is_last = matches!(self.machine.op(next), PathOp::Accept);
        match &node.kind {
            Kind::Empty => next,
            Kind::SearchStart => self.add(PathOp::Origin(next)),
            Kind::Concat(items) => items.iter().rfold(next, |next, item| self.node(item, next)),
            Kind::Alternation(branches) => self.alternation(branches.iter(), next),
            Kind::Repeat(repeat, body) => self.repeat(*repeat, body, next),
            // Nothing follows that could fail, or that could tell where the body ended.
            Kind::Atomic(body) | Kind::Ahead { negated: false, body } if is_last => {
                self.node(body, next)
            }
            Kind::Atomic(body) => {
                let body = self.nested(body, PathOp::LeaveAtomic(next));
                self.add(PathOp::EnterAtomic(body))
            }
            Kind::Ahead { negated, body } => {
                let body = self.nested(body, PathOp::Accept);
                self.add(PathOp::Ahead { negated: *negated, body, next })
            }
            Kind::Behind { negated, branches } => self.behind(*negated, branches, next),
            _ => self.add(PathOp::Doubt(next)),
        }
    }

    fn nested(&mut self, body: &Node, end: PathOp) -> MachineStateId {
        let outer = std::mem::replace(&mut self.is_nested, true);
        let end = self.add(end);
        let start = self.node(body, end);
        self.is_nested = outer;
        start
    }

    fn alternation<'n>(
        &mut self,
        branches: impl DoubleEndedIterator<Item = &'n Node>,
        next: MachineStateId,
    ) -> MachineStateId {
        let mut rest = None;
        for branch in branches.rev() {
            let entry = self.node(branch, next);
            rest = Some(rest.map_or(entry, |rest| self.add(PathOp::Fork(entry, rest))));
        }
        rest.unwrap_or_else(|| self.add(PathOp::Fail))
    }

    fn behind(
        &mut self,
        negated: bool,
        branches: &[Branch],
        next: MachineStateId,
    ) -> MachineStateId {
        let bodies = branches.iter().map(|branch| &branch.body);
        let is_regular = !bodies.clone().any(|body| body.has(Features::IRREGULAR));
        if !is_regular || self.lookbehinds == Lookbehinds::InDoubt {
            return self.add(PathOp::Doubt(next));
        }
        let arrive = self.add(PathOp::Fail);
        let body = self.alternation(bodies, arrive);
        self.machine.states[arrive].op = PathOp::Arrive(body);
        self.machine.watchers.push(body);
        self.add(PathOp::Behind { negated, body, next })
    }

    fn choice(repeat: Repeat, again: MachineStateId, exit: MachineStateId) -> PathOp {
        if repeat.greedy { PathOp::Fork(again, exit) } else { PathOp::Fork(exit, again) }
    }

    /// An iteration that goes on to `next` only if it consumed something.
    fn checked(
        &mut self,
        repeat: Repeat,
        body: &Node,
        next: MachineStateId,
        exit: MachineStateId,
    ) -> MachineStateId {
        if body.min > 0 {
            return self.node(body, next);
        }
        let if_empty =
            if repeat.rule == LoopRule::Ecmascript { self.add(PathOp::Fail) } else { exit };
        let check = self.add(PathOp::Check { next, if_empty });
        let start = self.node(body, check);
        self.add(PathOp::Iterate(start))
    }

    /// The copies are those that [`LoopRule`] describes, built from the last to the first.
    fn repeat(&mut self, repeat: Repeat, body: &Node, exit: MachineStateId) -> MachineStateId {
        let outer = self.is_late_copy;
        let checks_copies = repeat.checks_iterations(body);
        let mut next = exit;
        let mut copies = repeat.max.unwrap_or(repeat.min);
        if repeat.max.is_none() {
            let choice = self.add(PathOp::Fail);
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
            next = if is_optional && checks_copies {
                self.checked(repeat, body, next, exit)
            } else {
                self.node(body, next)
            };
            if is_optional {
                next = self.add(Self::choice(repeat, next, exit));
            }
        }
        self.is_late_copy = outer;
        next
    }
}
