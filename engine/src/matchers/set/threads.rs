//! Moves the threads of a set's NFA over one unit. The NFA and the DFAs both step this way.

use std::sync::Arc;

use crate::automata::nfa::{State, StateId, Visited};
use crate::automata::union::{Member, UnionNfa};
use crate::hir::Look;
use crate::unicode::text::Unit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// A match ends every thread that is less preferred.
    Preferred,
    /// Every match is reported.
    Every,
}

/// How a scan begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Opening {
    /// Every member starts here and, if `seeking`, at each later position. If `advancing`, no match
    /// may end here.
    All { seeking: bool, advancing: bool },
    /// One member starts here.
    Only(Member),
}

pub struct Stepper {
    pub nfa: Arc<UnionNfa>,
    pub rule: Rule,
    /// The members that matched before the last step's unit, in order.
    pub matched: Vec<Member>,
    /// The threads after it, in order of preference.
    pub threads: Vec<StateId>,
    closed: Visited,
    reached: Visited,
    pending: Vec<StateId>,
}

impl Stepper {
    pub fn new(nfa: Arc<UnionNfa>, rule: Rule) -> Stepper {
        Stepper {
            nfa,
            rule,
            matched: Vec::new(),
            threads: Vec::new(),
            closed: Visited::default(),
            reached: Visited::default(),
            pending: Vec::new(),
        }
    }

    /// Whether the last step's match ended the less preferred threads, and so all later starts.
    pub fn has_cut(&self) -> bool {
        self.rule == Rule::Preferred && !self.matched.is_empty()
    }

    /// Follows the `old` threads, and then each member's start if `starts`, up to and over `unit`.
    pub fn step(
        &mut self,
        old: [&[StateId]; 2],
        starts: bool,
        may_match: bool,
        unit: Unit,
        holds: impl Fn(&Look) -> bool,
    ) {
        let Stepper { nfa, rule, matched, threads, closed, reached, pending } = self;
        matched.clear();
        threads.clear();
        closed.reset(nfa.states.len());
        reached.reset(nfa.states.len());
        let newborn = if starts { &nfa.starts[..] } else { &[] };
        for &thread in old.into_iter().chain([newborn]).flatten() {
            let mut preferred = Some(thread);
            while let Some(id) = preferred.take().or_else(|| pending.pop()) {
                match &nfa.states[id as usize] {
                    _ if !closed.insert(id) => {}
                    &State::Split { first, second } => {
                        preferred = Some(first);
                        pending.push(second);
                    }
                    &State::Look { look, next } => {
                        preferred = holds(&nfa.looks[look as usize]).then_some(next)
                    }
                    State::Match if may_match => {
                        matched.push(nfa.owner(id));
                        if *rule == Rule::Preferred {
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
