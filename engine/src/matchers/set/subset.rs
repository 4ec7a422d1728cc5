//! The subset construction for a set: from one DFA state and one class to the next state.
//!
//! As for one pattern, a match shows one transition late. A state also lists the members that matched.
//!
//! Every member starts anew at each position, which would make each step and each state as large as
//! the set. So what the starts lead to is worked out once for each class, and a state names that
//! list of young threads by a number.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::threads::{Opening, Rule, Stepper};
use crate::automata::alphabet::{Alphabet, ClassId};
use crate::automata::interner::Interner;
use crate::automata::nfa::StateId;
use crate::automata::union::Member;
use crate::hir::Look;
use crate::unicode::text::{Direction, plain};

/// A state: a header, the members that matched, and the threads that are older than one unit.
pub type Key = [u32];

/// Where a key has its flags and context, its young threads' number, and its count of members.
const FLAGS: usize = 0;
const YOUNG: usize = 1;
const MATCHES: usize = 2;
const HEADER: usize = 3;

/// Every member starts at this position.
const STARTING: u32 = 1;
/// So it does at each later one.
const SEEKING: u32 = 1 << 1;
const ADVANCING: u32 = 1 << 2;
const CONTEXT_SHIFT: u32 = 8;

/// The number of the empty list.
const NONE: u32 = 0;
/// Bounds the entries of all births together. Later ones are worked out at each step.
const MOST_BIRTH_ENTRIES: usize = 1 << 20;
/// What the lookup of one birth takes, counted in entries.
const ENTRIES_PER_BIRTH: usize = 8;

pub fn matched(key: &Key) -> &[Member] {
    &key[HEADER..][..key[MATCHES] as usize]
}

fn elders(key: &Key) -> &[StateId] {
    &key[HEADER + key[MATCHES] as usize..]
}

pub fn is_seeking(key: &Key) -> bool {
    key[FLAGS] & SEEKING != 0
}

/// Whether no match is under way, so that a scan may skip to where the next one can start.
pub fn is_idle(key: &Key) -> bool {
    key[FLAGS] & (SEEKING | ADVANCING) == SEEKING && key[YOUNG] == NONE && elders(key).is_empty()
}

/// Whether nothing more can match.
pub fn is_final(key: &Key) -> bool {
    key[FLAGS] & STARTING == 0 && key[YOUNG] == NONE && elders(key).is_empty()
}

/// What the members' starts lead to over one unit, as numbers of lists.
#[derive(Clone, Copy)]
struct Birth {
    matched: u32,
    threads: u32,
}

pub struct Subsets {
    pub alphabet: Arc<Alphabet>,
    pub stepper: Stepper,
    /// By the flags and context of the state, and the class.
    births: FxHashMap<(u32, ClassId), Birth>,
    lists: Interner<u32>,
    birth_entries: usize,
}

impl Subsets {
    pub fn new(stepper: Stepper, alphabet: Arc<Alphabet>) -> Subsets {
        let mut lists = Interner::default();
        lists.add(&[]);
        Subsets { alphabet, stepper, births: FxHashMap::default(), lists, birth_entries: 0 }
    }

    /// The first state, after a unit of this context.
    pub fn start(&self, opening: Opening, context: ClassId) -> Vec<u32> {
        let context = u32::from(context) << CONTEXT_SHIFT;
        match opening {
            Opening::All { seeking, advancing } => {
                let flags = (SEEKING * u32::from(seeking)) | (ADVANCING * u32::from(advancing));
                vec![context | STARTING | flags, NONE, 0]
            }
            Opening::Only(member) => vec![context, NONE, 0, self.stepper.nfa.start_of(member)],
        }
    }

    /// All threads of a state, in order of preference.
    pub fn threads(&self, key: &Key) -> Vec<StateId> {
        [elders(key), self.lists.get(key[YOUNG])].concat()
    }

    /// Steps the threads of `key`, or else only the starts.
    fn advance(&mut self, key: &Key, class: ClassId, old: bool, starts: bool) {
        let behind = self.alphabet.member((key[FLAGS] >> CONTEXT_SHIFT) as ClassId);
        let ahead = self.alphabet.member(class);
        let (before, after) = match self.stepper.nfa.direction {
            Direction::Forward => (behind, ahead),
            Direction::Backward => (ahead, behind),
        };
        let threads = if old { [elders(key), self.lists.get(key[YOUNG])] } else { [&[][..]; 2] };
        let unit = plain(ahead);
        let holds = |look: &Look| look.holds_between(before, after);
        self.stepper.step(threads, starts, key[FLAGS] & ADVANCING == 0, unit, holds);
    }

    /// `None` if there is no room for another.
    fn birth(&mut self, key: &Key, class: ClassId) -> Option<Birth> {
        let known = self.births.get(&(key[FLAGS], class)).copied();
        if known.is_some() || self.birth_entries > MOST_BIRTH_ENTRIES {
            return known;
        }
        self.advance(key, class, false, true);
        let [matched, threads] = [&self.stepper.matched, &self.stepper.threads].map(|list| {
            self.lists.find(list).unwrap_or_else(|| {
                self.birth_entries += list.len();
                self.lists.add(list)
            })
        });
        self.birth_entries += ENTRIES_PER_BIRTH;
        self.births.insert((key[FLAGS], class), Birth { matched, threads });
        Some(Birth { matched, threads })
    }

    pub fn step(&mut self, key: &Key, class: ClassId, next: &mut Vec<u32>) {
        let is_starting = key[FLAGS] & STARTING != 0;
        let birth = if is_starting { self.birth(key, class) } else { None };
        self.advance(key, class, true, is_starting && birth.is_none());
        let stepper = &mut self.stepper;
        let birth = birth.filter(|_| !stepper.has_cut());
        if let Some(birth) = birth.filter(|birth| birth.matched != NONE) {
            stepper.matched.extend(self.lists.get(birth.matched));
            stepper.matched.sort_unstable();
            stepper.matched.dedup();
        }
        if stepper.rule == Rule::Every {
            stepper.threads.sort_unstable();
        }
        let flags = if is_seeking(key) && !stepper.has_cut() { STARTING | SEEKING } else { 0 };
        next.clear();
        next.extend([flags, birth.map_or(NONE, |birth| birth.threads)]);
        next.push(stepper.matched.len() as u32);
        next.extend(&stepper.matched);
        next.extend(&stepper.threads);
        if !is_final(next) {
            next[FLAGS] |= u32::from(self.alphabet.context(class)) << CONTEXT_SHIFT;
        }
    }
}
