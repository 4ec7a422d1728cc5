//! Moves the threads of a set's NFA over one unit.

use std::sync::Arc;

use crate::automata::nfa::{State, StateId, Visited};
use crate::automata::union::{Member, UnionNfa};
use crate::hir::Look;
use crate::matchers::dfa::subset::MatchRule;
use crate::unicode::text::Unit;

pub struct SetThreads {
    pub union: Arc<UnionNfa>,
    rule: MatchRule,
    /// The members that matched before the last step's unit, in order.
    pub matched: Vec<Member>,
    /// The threads after it, in order of preference.
    pub threads: Vec<StateId>,
    old_threads: Vec<StateId>,
    closed: Visited,
    reached: Visited,
    pending: Vec<StateId>,
}

impl SetThreads {
    pub fn new(union: Arc<UnionNfa>, rule: MatchRule) -> SetThreads {
        SetThreads {
            union,
            rule,
            matched: Vec::new(),
            threads: Vec::new(),
            old_threads: Vec::new(),
            closed: Visited::default(),
            reached: Visited::default(),
            pending: Vec::new(),
        }
    }

    /// Whether the last step's match ended the less preferred threads, and so all later starts.
    pub fn has_cut(&self) -> bool {
        self.rule == MatchRule::Preferred && !self.matched.is_empty()
    }

    /// Follows the threads up to and over `unit`.
    pub fn step(&mut self, may_match: bool, unit: Unit, holds: impl Fn(&Look) -> bool) {
        let SetThreads { union, rule, matched, threads, old_threads, closed, reached, pending } =
            self;
        let states = &union.nfa.graph.states;
        std::mem::swap(threads, old_threads);
        matched.clear();
        threads.clear();
        closed.reset(states.len());
        reached.reset(states.len());
        for &thread in &*old_threads {
            let mut preferred = Some(thread);
            while let Some(id) = preferred.take().or_else(|| pending.pop()) {
                match &states[id as usize] {
                    _ if !closed.insert(id) => {}
                    &State::Split { first, second } => {
                        preferred = Some(first);
                        pending.push(second);
                    }
                    &State::Look { look, next } => {
                        preferred = holds(&union.nfa.looks[look as usize]).then_some(next)
                    }
                    State::Match if may_match => {
                        matched.push(union.owner(id));
                        if *rule == MatchRule::Preferred {
                            return pending.clear();
                        }
                    }
                    state => threads.extend(state.consume(unit).filter(|&to| reached.insert(to))),
                }
            }
        }
        matched.sort_unstable();
    }
}
