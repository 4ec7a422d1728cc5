//! Where a backtracking search ends up from each state of an NFA, at one position of the text.
//!
//! If that is known of the states that consume the next letter, it follows for all others, even with
//! lookaround and atomic groups. A choice takes its first way unless that fails, and an atomic group
//! is a count of how many groups the path has left for good.

use rexam_engine::internals::hir::{Features, Kind, Look, Node, origin};
use rexam_engine::internals::nfa::{self, Graph, GroupRecording, Nfa, State, Visited};
use rexam_engine::internals::{Direction, Set, Unit};

use super::labels::{END_SLOT, HERE, Label, UNSET, UNTOUCHED};
use super::problem::LARGEST_NFA;

pub type OpId = u32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fate {
    /// How many of the atomic groups around the state the path leaves. The pattern, or the body of a
    /// lookaround, counts as the outermost one, so 0 is a failure that can be backtracked from.
    pub exits: u16,
    /// What the path leaves in the slot that is looked at.
    pub label: Label,
    /// The mark of the position where the match ends.
    pub is_marked: bool,
}

pub const FAILS: Fate = Fate { exits: 0, label: UNSET, is_marked: false };

enum JointOp {
    /// Its fate is given, since it depends on the text beyond.
    Consume,
    Split(OpId, OpId),
    Look(Look, OpId),
    SearchStart(OpId),
    Write {
        slot: u32,
        label: Label,
        next: OpId,
    },
    EnterAtomic(OpId),
    LeaveAtomic(OpId),
    Around {
        bodies: Vec<OpId>,
        negated: bool,
        next: OpId,
    },
    Match {
        is_whole: bool,
    },
}

/// A state that consumes a unit of `set`.
pub struct Consumer {
    pub id: OpId,
    pub set: Set,
    pub next: OpId,
    /// It is backward in a lookbehind.
    pub direction: Direction,
}

/// The NFAs of several patterns and of their lookarounds, as one list.
#[derive(Default)]
pub struct JointProgram {
    ops: Vec<JointOp>,
    pub consumers: Vec<Consumer>,
    /// Whether any has `\G`.
    pub tests_origin: bool,
}

#[derive(Clone, Copy)]
pub struct Position {
    pub before: Unit,
    pub after: Unit,
    /// Whether `\G` holds here.
    pub is_origin: bool,
    pub slot: u32,
    /// A mark for the caller's own use, which each match that ends here carries.
    pub is_marked: bool,
}

/// What the pattern has that fates cannot follow.
pub fn obstacle(root: &Node) -> Option<&'static str> {
    let followed = Features::LOOKAROUND | Features::ATOMIC | Features::SEARCH_START;
    if let Some(construct) = root.features.except(followed).irregular_construct() {
        return Some(construct);
    } else if root.has(Features::SEARCH_START) && !origin::is_left_behind(root) {
        return Some("\\G in a lookbehind");
    }
    let reads_ahead =
        |node: &Node| matches!(node.kind, Kind::Ahead { .. }) && node.kind.as_look().is_none();
    let mut lookbehinds =
        root.descendants().filter(|node| matches!(node.kind, Kind::Behind { .. }));
    lookbehinds.find_map(|node| match () {
        () if node.has(Features::CAPTURE) => Some("groups in a lookbehind"),
        () if node.has(Features::ATOMIC) => Some("atomic groups in a lookbehind"),
        () => node.descendants().any(reads_ahead).then_some("a lookahead in a lookbehind"),
    })
}

/// An NFA has no atomic groups, so each becomes a capture of a group that is otherwise unused.
fn with_atomic_marked(node: &Node, marker: u32) -> Node {
    let node = node.map_children(|child| with_atomic_marked(child, marker));
    match node.kind {
        Kind::Atomic(body) => Node::new(Kind::Capture(marker, body)),
        _ => node,
    }
}

impl JointProgram {
    pub fn len(&self) -> usize {
        self.ops.len()
    }

    /// Adds a pattern that has no [`obstacle`], and returns its start. `None` if it is too large.
    pub fn add(&mut self, root: &Node, group_count: usize) -> Option<OpId> {
        self.tests_origin |= root.has(Features::SEARCH_START);
        let marker = group_count as u32;
        let root = with_atomic_marked(root, marker);
        let groups = GroupRecording::Recorded(group_count + 1);
        let nfa = nfa::compile(&root, Direction::Forward, groups, LARGEST_NFA).ok()?;
        // A lookaround comes after those within it.
        let mut body_starts = Vec::new();
        for around in &nfa.arounds {
            let add = |body: &nfa::Body| self.add_graph(&nfa, &body.graph, &body_starts, marker);
            let starts = around.bodies.iter().map(add).collect();
            body_starts.push(starts);
        }
        Some(self.add_graph(&nfa, &nfa.graph, &body_starts, marker))
    }

    fn add_graph(&mut self, nfa: &Nfa, graph: &Graph, bodies: &[Vec<OpId>], marker: u32) -> OpId {
        let base = self.ops.len() as OpId;
        for (id, state) in (base..).zip(&graph.states) {
            let mut consume = |set: Set, next: OpId| {
                let direction = graph.direction;
                self.consumers.push(Consumer { id, set, next: base + next, direction });
                JointOp::Consume
            };
            let op = match *state {
                State::Unit { unit, next } => consume(Set::of([unit]), next),
                State::Set { ref set, next } => consume(set.clone(), next),
                State::Split { first, second } => JointOp::Split(base + first, base + second),
                State::Look { look, next } => {
                    JointOp::Look(nfa.looks[look as usize].clone(), base + next)
                }
                State::SearchStart { next } => JointOp::SearchStart(base + next),
                State::Save { slot, next } if slot == 2 * marker => {
                    JointOp::EnterAtomic(base + next)
                }
                State::Save { slot, next } if slot > 2 * marker => {
                    JointOp::LeaveAtomic(base + next)
                }
                State::Save { slot, next } => {
                    JointOp::Write { slot, label: HERE, next: base + next }
                }
                State::Clear { slot, next } => {
                    JointOp::Write { slot, label: UNSET, next: base + next }
                }
                State::Around { index, next } => JointOp::Around {
                    bodies: bodies[index as usize].clone(),
                    negated: nfa.arounds[index as usize].negated,
                    next: base + next,
                },
                State::Match => JointOp::Match { is_whole: std::ptr::eq(graph, &nfa.graph) },
                State::Close { .. } | State::Backref { .. } => {
                    unreachable!("a backreference is an obstacle")
                }
            };
            self.ops.push(op);
        }
        base + graph.start
    }
}

/// Works out fates at one position after another.
pub struct Seer<'p> {
    program: &'p JointProgram,
    /// Those of the consumers are given. The others hold only while `visited` has their state.
    fates: Vec<Fate>,
    given: Vec<OpId>,
    visited: Visited,
    /// States followed so far.
    pub work: usize,
}

impl<'p> Seer<'p> {
    pub fn new(program: &'p JointProgram) -> Self {
        let fates = vec![FAILS; program.len()];
        Seer { program, fates, given: Vec::new(), visited: Visited::default(), work: 0 }
    }

    /// Moves to a position where all consumers but these fail.
    pub fn give<'f>(&mut self, consumers: impl Iterator<Item = &'f (OpId, Fate)>) {
        for id in self.given.drain(..) {
            self.fates[id as usize] = FAILS;
        }
        for &(id, fate) in consumers {
            self.fates[id as usize] = fate;
            self.given.push(id);
        }
        self.work += self.given.len();
    }

    pub fn fate(&mut self, id: OpId, at: &Position) -> Fate {
        // Under regex's rule for loops, a fate depends on the states that the path has come through.
        self.visited.reset(self.program.len());
        self.follow(id, at)
    }

    fn follow(&mut self, id: OpId, at: &Position) -> Fate {
        self.work += 1;
        let op = &self.program.ops[id as usize];
        if !matches!(op, JointOp::Consume) && self.visited.insert(id) {
            // A path that comes back here without consuming fails.
            self.fates[id as usize] = FAILS;
            self.fates[id as usize] = self.work_out(op, at);
        }
        self.fates[id as usize]
    }

    fn work_out(&mut self, op: &JointOp, at: &Position) -> Fate {
        let or_else = |later: Fate, label: Label| match later.label {
            UNTOUCHED => Fate { label, ..later },
            _ => later,
        };
        match *op {
            JointOp::Split(first, second) => match self.follow(first, at) {
                FAILS => self.follow(second, at),
                fate => fate,
            },
            JointOp::Look(ref look, next) if look.holds_between(at.before, at.after) => {
                self.follow(next, at)
            }
            JointOp::SearchStart(next) if at.is_origin => self.follow(next, at),
            JointOp::Look(..) | JointOp::SearchStart(_) | JointOp::Consume => FAILS,
            JointOp::Write { slot, label, next } if slot == at.slot => {
                or_else(self.follow(next, at), label)
            }
            JointOp::Write { next, .. } => self.follow(next, at),
            JointOp::EnterAtomic(next) => match self.follow(next, at) {
                Fate { exits: 0 | 1, .. } => FAILS,
                fate => Fate { exits: fate.exits - 1, ..fate },
            },
            JointOp::LeaveAtomic(next) => {
                let fate = self.follow(next, at);
                Fate { exits: fate.exits + 1, ..fate }
            }
            JointOp::Around { ref bodies, negated, next } => {
                let mut fates = bodies.iter().map(|&body| self.follow(body, at));
                match (fates.find(|&fate| fate != FAILS), negated) {
                    (Some(body), false) => or_else(self.follow(next, at), body.label),
                    (None, true) => self.follow(next, at),
                    _ => FAILS,
                }
            }
            JointOp::Match { is_whole } => {
                let label = if is_whole && at.slot == END_SLOT { HERE } else { UNTOUCHED };
                Fate { exits: 1, label, is_marked: is_whole && at.is_marked }
            }
        }
    }
}
