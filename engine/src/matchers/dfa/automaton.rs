//! A whole DFA as plain numbers, to be minimized, compared or drawn.

use std::sync::Arc;

use super::subset::{self, MatchRule, Opening, Subsets};
use crate::automata::alphabet::{Alphabet, ClassId};
use crate::automata::interner::Interner;
use crate::automata::program::Program;
use crate::error::{Error, Result};
use crate::unicode::text::Direction;

/// Transitions and threads that each allowed state may take on average.
const CELLS_PER_STATE: usize = 2_000;

/// The state from which nothing matches, and the key that gives it its number.
const DEAD: u32 = 0;
const DEAD_KEY: [u32; 2] = [0, 0];

#[derive(Clone)]
pub struct Automaton {
    pub alphabet: Arc<Alphabet>,
    /// By state, then by class. State 0 is dead.
    pub next: Vec<u32>,
    /// Whether a match ended just before the unit that led to the state.
    pub matched: Vec<bool>,
    /// By opening, then by the class of the unit behind the start.
    pub starts: Vec<u32>,
}

impl Automaton {
    /// Forwards it finds where the preferred match ends, and backwards every start of a match.
    pub fn of(program: &Program, direction: Direction) -> Result<Automaton> {
        let rule =
            if direction == Direction::Forward { MatchRule::Preferred } else { MatchRule::Every };
        let subsets = Subsets::new(program.nfa(direction)?, program.alphabet()?, rule);
        Automaton::explore(subsets, program.limits.dfa_states)
    }

    pub fn explore(mut subsets: Subsets, state_limit: usize) -> Result<Automaton> {
        let columns = subsets.columns();
        let mut keys = Interner::default();
        let mut cells = 0;
        let mut number = |key: &[u32], keys: &mut Interner<u32>| {
            if let Some(number) = keys.find(key) {
                return Ok(number);
            }
            cells += columns + key.len();
            if keys.len() >= state_limit || cells / CELLS_PER_STATE > state_limit {
                return Err(Error::limit("dfa_states", state_limit));
            }
            Ok(keys.add(key))
        };
        number(&DEAD_KEY, &mut keys)?;
        let mut starts = Vec::with_capacity(Opening::ALL.len() * columns);
        for opening in Opening::ALL {
            let first = starts.len();
            // Only the preferred match is ever sought from anywhere.
            let is_unused = subsets.rule == MatchRule::Every
                && !matches!(opening, Opening::Here | Opening::HereAdvancing);
            for class in 0..columns as ClassId {
                starts.push(match subsets.alphabet.context(class) {
                    _ if is_unused => DEAD,
                    alike if alike < class => starts[first + usize::from(alike)],
                    _ => number(&subsets.start(opening, class), &mut keys)?,
                });
            }
        }
        let mut next = Vec::new();
        let mut target = Vec::new();
        while next.len() < keys.len() * columns {
            let state = (next.len() / columns) as u32;
            for column in 0..columns {
                let stepped = subsets.step(keys.get(state), column, &[], &mut target);
                stepped
                    .map_err(|_| Error::unsupported("lookaround in a DFA that is built ahead"))?;
                next.push(number(&target, &mut keys)?);
            }
        }
        let matched = (0..keys.len() as u32)
            .map(|state| subset::flags(keys.get(state)) & subset::MATCHED != 0)
            .collect();
        let automaton = Automaton { alphabet: subsets.alphabet, next, matched, starts };
        debug_assert!(automaton.is_well_formed(), "each state has a full row of states");
        Ok(automaton)
    }

    pub(super) fn is_well_formed(&self) -> bool {
        let count = self.state_count();
        self.next.len() == count * self.alphabet.class_count()
            && self.next.iter().chain(&self.starts).all(|&state| (state as usize) < count)
    }

    pub fn state_count(&self) -> usize {
        self.matched.len()
    }

    pub fn row(&self, state: u32) -> &[u32] {
        let columns = self.alphabet.class_count();
        &self.next[state as usize * columns..][..columns]
    }

    pub fn start(&self, opening: Opening, behind: ClassId) -> u32 {
        self.starts[opening as usize * self.alphabet.class_count() + usize::from(behind)]
    }
}
