//! Thompson NFAs, whose choices are in order of preference.
//!
//! The rules that check for an empty iteration are built into the graph. regex's rule is what any search gives that
//! enters each state at most once at each position. So matchers need to know neither.

mod compile;
mod perl_loops;

pub use compile::{GroupRecording, compile};

use crate::hir::{Backref, Look, Scan};
use crate::unicode::set::Set;
use crate::unicode::text::{Direction, Unit};

pub type StateId = u32;

#[derive(Clone, Debug)]
pub enum State {
    Unit {
        unit: Unit,
        next: StateId,
    },
    Set {
        set: Set,
        next: StateId,
    },
    Split {
        first: StateId,
        second: StateId,
    },
    /// `look` indexes [`Nfa::looks`].
    Look {
        look: u32,
        next: StateId,
    },
    SearchStart {
        next: StateId,
    },
    Save {
        slot: u32,
        next: StateId,
    },
    Clear {
        slot: u32,
        next: StateId,
    },
    /// Ends a group whose start was saved in `opened`, so that a backreference inside the group
    /// still saw its earlier text.
    Close {
        group: u32,
        opened: u32,
        next: StateId,
    },
    /// `index` indexes [`Nfa::arounds`].
    Around {
        index: u32,
        next: StateId,
    },
    /// `index` indexes [`Nfa::backrefs`].
    Backref {
        index: u32,
        next: StateId,
        if_empty: StateId,
    },
    Match,
}

#[derive(Debug)]
pub struct Graph {
    pub states: Vec<State>,
    pub start: StateId,
    pub direction: Direction,
}

#[derive(Debug)]
pub struct Nfa {
    pub graph: Graph,
    pub looks: Vec<Look>,
    pub arounds: Vec<Around>,
    pub backrefs: Vec<Backref>,
    /// Two for each group, then one for each group that `Close` may end.
    pub slot_count: usize,
}

/// A lookaround: automata of its own, tried in order.
#[derive(Debug)]
pub struct Around {
    pub negated: bool,
    pub bodies: Vec<Body>,
    /// The units that its bodies can consume first, unless one can match without any.
    pub first: Option<Set>,
    /// The slots of the groups that it can set, in ascending order.
    pub slots: Vec<u32>,
}

#[derive(Debug)]
pub struct Body {
    pub graph: Graph,
    /// `None` for a lookahead.
    pub scan: Option<Scan>,
    /// Whether the position alone decides where, and how, the graph matches.
    pub is_pure: bool,
}

impl Graph {
    /// Whether every edge leads to a state, and no placeholder is left beside the one `Match`.
    fn is_well_formed(&self) -> bool {
        let exists = |id: StateId| (id as usize) < self.states.len();
        let has_targets = |state: &State| match *state {
            State::Unit { next, .. } | State::Set { next, .. } => exists(next),
            State::Backref { next, if_empty, .. } => exists(next) && exists(if_empty),
            _ => state.empty_edges().into_iter().flatten().all(exists),
        };
        let matches = self.states.iter().filter(|state| matches!(state, State::Match));
        exists(self.start) && self.states.iter().all(has_targets) && matches.count() == 1
    }
}

impl Nfa {
    /// The main graph, and those of the lookarounds.
    fn graphs(&self) -> impl Iterator<Item = &Graph> {
        let bodies = self.arounds.iter().flat_map(|around| &around.bodies);
        bodies.map(|body| &body.graph).chain([&self.graph])
    }

    /// Whether the slot, assertion, lookaround or backreference that `state` names exists.
    fn resolves(&self, state: &State) -> bool {
        let is_group_slot = |slot: u32| (2..self.slot_count).contains(&(slot as usize));
        match *state {
            State::Look { look, .. } => (look as usize) < self.looks.len(),
            State::Save { slot, .. } | State::Clear { slot, .. } => is_group_slot(slot),
            State::Close { group, opened, .. } => is_group_slot(2 * group) && is_group_slot(opened),
            State::Around { index, .. } => (index as usize) < self.arounds.len(),
            State::Backref { index, .. } => (index as usize) < self.backrefs.len(),
            _ => true,
        }
    }
}

impl State {
    /// Where this state goes if it consumes `unit`.
    #[inline(always)]
    pub fn consume(&self, unit: Unit) -> Option<StateId> {
        match self {
            State::Unit { unit: wanted, next } => (*wanted == unit).then_some(*next),
            State::Set { set, next } => set.contains(unit).then_some(*next),
            _ => None,
        }
    }

    /// The states that this one can reach without consuming, the preferred one first.
    pub fn empty_edges(&self) -> [Option<StateId>; 2] {
        match *self {
            State::Unit { .. } | State::Set { .. } | State::Match => [None, None],
            State::Split { first, second } => [Some(first), Some(second)],
            State::Look { next, .. }
            | State::SearchStart { next }
            | State::Save { next, .. }
            | State::Clear { next, .. }
            | State::Close { next, .. }
            | State::Around { next, .. }
            | State::Backref { if_empty: next, .. } => [Some(next), None],
        }
    }
}

/// A set of states that is emptied in constant time.
#[derive(Default)]
pub struct Visited {
    stamps: Vec<u32>,
    current: u32,
}

impl Visited {
    #[inline]
    pub fn reset(&mut self, states: usize) {
        if self.current == u32::MAX || self.stamps.len() < states {
            *self = Visited { stamps: vec![0; states], current: 0 };
        }
        self.current += 1;
    }

    /// Returns whether the state is new.
    #[inline(always)]
    pub fn insert(&mut self, state: StateId) -> bool {
        std::mem::replace(&mut self.stamps[state as usize], self.current) != self.current
    }
}
