//! The subset construction: from one DFA state and one class to the next state.
//!
//! A state lists the NFA's threads, in order of preference, as they are just after a unit. Their
//! assertions are decided on the next transition, when both neighbours are known. So a match shows
//! one transition late.
//!
//! A step visits each NFA state at most twice: once without consuming, and once as a target.

use std::sync::Arc;

use crate::automata::alphabet::{Alphabet, ClassId};
use crate::automata::nfa::{Nfa, State, StateId, Visited};
use crate::unicode::text::{Direction, FINAL_LF};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// A match ends every thread that is less preferred.
    Preferred,
    /// As `Preferred`, and states also tell which threads stem from the oldest live start.
    PreferredWithStarts,
    /// As `Preferred`, with a second column for each class. Only there does a match count.
    PreferredWhereMarked,
    /// Every match is reported.
    Every,
}

/// How a search begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Opening {
    Anywhere,
    Here,
    /// As the above, but no match may end here.
    AnywhereAdvancing,
    HereAdvancing,
}

impl Opening {
    pub const ALL: [Opening; 4] =
        [Opening::Anywhere, Opening::Here, Opening::AnywhereAdvancing, Opening::HereAdvancing];
}

/// A state: its flags and context, how many of its threads are of the oldest start, its threads.
pub type Key = [u32];

/// Where a key has its flags and context, the count of its oldest start's threads, and its threads.
const FLAGS: usize = 0;
const ELDERS: usize = 1;
const HEADER: usize = 2;

/// A match ended just before the last unit.
pub const MATCHED: u32 = 1;
/// The oldest live start is just before the last unit.
pub const BEGAN: u32 = 1 << 1;
/// The match stems from the oldest live start.
pub const EXACT: u32 = 1 << 2;
/// A new thread starts at each position.
const SEEKING: u32 = 1 << 3;
const ADVANCING: u32 = 1 << 4;
const CONTEXT_SHIFT: u32 = 8;

pub fn flags(key: &Key) -> u32 {
    key[FLAGS]
}

pub fn threads(key: &Key) -> &[StateId] {
    &key[HEADER..]
}

/// Whether nothing more can match.
pub fn is_final(key: &Key) -> bool {
    key.len() == HEADER && key[FLAGS] & SEEKING == 0
}

/// Whether the search is looking for a start, and has none.
pub fn is_idle(key: &Key) -> bool {
    key.len() == HEADER && key[FLAGS] & (SEEKING | MATCHED) == SEEKING
}

pub struct Subsets {
    pub nfa: Arc<Nfa>,
    pub alphabet: Arc<Alphabet>,
    pub rule: Rule,
    closed: Visited,
    reached: Visited,
    pending: Vec<StateId>,
    closure: Closure,
}

/// Where a state's threads get to without consuming. Classes that assertions take alike share it.
#[derive(Default)]
struct Closure {
    /// What it was worked out for: the state, the context ahead, and whether a match counts.
    key: Vec<u32>,
    ahead: (ClassId, bool),
    /// The NFA states that consume, in order of preference.
    front: Vec<StateId>,
    /// How many of those stem from the oldest start, and how many from any earlier one than this.
    elders: usize,
    survivors: usize,
    flags: u32,
}

impl Subsets {
    pub fn new(nfa: Arc<Nfa>, alphabet: Arc<Alphabet>, rule: Rule) -> Subsets {
        Subsets {
            nfa,
            alphabet,
            rule,
            closed: Visited::default(),
            reached: Visited::default(),
            pending: Vec::new(),
            closure: Closure::default(),
        }
    }

    pub fn columns(&self) -> usize {
        self.alphabet.class_count() << usize::from(self.rule == Rule::PreferredWhereMarked)
    }

    /// The first state, after a unit of class `behind`.
    pub fn start(&self, opening: Opening, behind: ClassId) -> Vec<u32> {
        let context = u32::from(self.alphabet.context(behind)) << CONTEXT_SHIFT;
        match opening {
            Opening::Anywhere => vec![context | SEEKING, 0],
            Opening::AnywhereAdvancing => vec![context | SEEKING | ADVANCING, 0],
            Opening::Here => vec![context, 0, self.nfa.graph.start],
            Opening::HereAdvancing => vec![context | ADVANCING, 0, self.nfa.graph.start],
        }
    }

    fn close(&mut self, key: &Key, (context, may_match): (ClassId, bool)) {
        let Subsets { nfa, alphabet, rule, closed, pending, closure, .. } = self;
        let graph = &nfa.graph;
        let behind = alphabet.member((key[FLAGS] >> CONTEXT_SHIFT) as ClassId);
        let ahead = alphabet.member(context);
        let (before, after) =
            if graph.direction == Direction::Forward { (behind, ahead) } else { (ahead, behind) };
        let old = threads(key);
        let old_elders = key[ELDERS] as usize;
        let newborn = (key[FLAGS] & SEEKING != 0).then_some(graph.start);
        debug_assert!(old_elders <= old.len(), "the oldest start's threads are among the threads");
        key.clone_into(&mut closure.key);
        closure.ahead = (context, may_match);
        closure.flags = key[FLAGS] & SEEKING;
        closure.elders = 0;
        closure.survivors = 0;
        closure.front.clear();
        closed.reset(graph.states.len());
        for (rank, thread) in old.iter().copied().chain(newborn).enumerate() {
            let mut preferred = Some(thread);
            while let Some(id) = preferred.take().or_else(|| pending.pop()) {
                match graph.states[id as usize] {
                    _ if !closed.insert(id) => {}
                    State::Split { first, second } => {
                        preferred = Some(first);
                        pending.push(second);
                    }
                    State::Look { look, next } => {
                        preferred =
                            nfa.looks[look as usize].holds_between(before, after).then_some(next)
                    }
                    State::Match if may_match && *rule == Rule::Every => closure.flags |= MATCHED,
                    State::Match if may_match => {
                        closure.flags = MATCHED | if rank < old_elders { EXACT } else { 0 };
                        pending.clear();
                    }
                    _ => closure.front.push(id),
                }
            }
            if rank < old.len() {
                closure.survivors = closure.front.len();
                closure.elders = if rank < old_elders { closure.survivors } else { closure.elders };
            }
            if closure.flags & MATCHED != 0 && *rule != Rule::Every {
                break;
            }
        }
    }

    pub fn step(&mut self, key: &Key, column: usize, next: &mut Vec<u32>) {
        debug_assert!(
            column < self.columns(),
            "only a rule with marks has a second column for a class"
        );
        let is_marked = column >= self.alphabet.class_count();
        let class = (column - if is_marked { self.alphabet.class_count() } else { 0 }) as ClassId;
        let may_match =
            key[FLAGS] & ADVANCING == 0 && (self.rule != Rule::PreferredWhereMarked || is_marked);
        let ahead = (self.alphabet.context(class), may_match);
        if self.closure.ahead != ahead || self.closure.key != key {
            self.close(key, ahead);
        }
        let Subsets { nfa, alphabet, rule, reached, closure, .. } = self;
        let unit = match alphabet.member(class) {
            FINAL_LF => b'\n'.into(),
            unit => unit,
        };
        reached.reset(nfa.graph.states.len());
        next.clear();
        next.extend([0; HEADER]);
        let mut advance = |front: &[StateId]| {
            let targets =
                front.iter().filter_map(|&id| nfa.graph.states[id as usize].consume(unit));
            next.extend(targets.filter(|&target| reached.insert(target)));
            next.len() - HEADER
        };
        let mut flags = closure.flags;
        let mut elders = advance(&closure.front[..closure.elders]);
        let survivors = advance(&closure.front[closure.elders..closure.survivors]);
        advance(&closure.front[closure.survivors..]);
        if *rule == Rule::PreferredWithStarts
            && key[FLAGS] & SEEKING != 0
            && survivors == 0
            && flags & EXACT == 0
        {
            elders = next.len() - HEADER;
            flags |= if elders > 0 { BEGAN } else { 0 };
        } else if *rule == Rule::Every {
            next[HEADER..].sort_unstable();
        }
        debug_assert!(
            flags & EXACT == 0 || flags & (MATCHED | BEGAN) == MATCHED,
            "an exact match is a match, and keeps its start"
        );
        next[FLAGS] = flags;
        next[ELDERS] = elders as u32;
        if !is_final(next) {
            next[FLAGS] |= u32::from(alphabet.context(class)) << CONTEXT_SHIFT;
        }
    }
}
