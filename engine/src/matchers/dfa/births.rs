//! What the starts of a set's members lead to over one unit.
//!
//! Every member starts anew at each position, which would make each step and each state as large as
//! the set. So that is worked out once for each class, and a state names its young threads by a number.

use rustc_hash::FxHashMap;

use crate::automata::interner::Interner;
use crate::automata::nfa::StateId;

/// Bounds the entries of all births together. Later ones are worked out at each step.
const MOST_ENTRIES: usize = 1 << 20;
/// What the lookup of one birth takes, counted in entries.
const ENTRIES_PER_BIRTH: usize = 8;

/// The numbers of two lists, of which 0 is the empty one.
#[derive(Clone, Copy, Default)]
pub struct Birth {
    pub matches: u32,
    pub threads: u32,
}

#[derive(Default)]
pub struct Births {
    /// By the flags and context of the state, and the class.
    known: FxHashMap<(u32, usize), Birth>,
    lists: Interner<StateId>,
    entries: usize,
}

impl Births {
    pub fn get(&self, place: u32, class: usize) -> Option<Birth> {
        self.known.get(&(place, class)).copied()
    }

    pub fn has_room(&self) -> bool {
        self.entries <= MOST_ENTRIES
    }

    pub fn add(
        &mut self,
        place: u32,
        class: usize,
        matches: &[StateId],
        threads: &[StateId],
    ) -> Birth {
        let birth = Birth { matches: self.number(matches), threads: self.number(threads) };
        self.entries += ENTRIES_PER_BIRTH;
        self.known.insert((place, class), birth);
        birth
    }

    fn number(&mut self, list: &[StateId]) -> u32 {
        if list.is_empty() {
            return 0;
        }
        1 + self.lists.find(list).unwrap_or_else(|| {
            self.entries += list.len();
            self.lists.add(list)
        })
    }

    pub fn list(&self, number: u32) -> &[StateId] {
        number.checked_sub(1).map_or(&[], |index| self.lists.get(index))
    }
}
