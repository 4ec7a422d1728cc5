//! The transitions in the form that scans read, complete or filled on demand.
//!
//! A state is the index of its row, so a step is one addition and one load. The row is placed so
//! that the index's two low bits are the state's `MATCHED` and `BEGAN` flags. Whatever must stop
//! the scanning loop has the top bit set.
//!
//! A lazy table works out a transition the first time that it is taken, and evicts every state when
//! its cache is full. So memory is bounded, and a unit costs at most one step of the subsets.

pub(super) mod lookaround;
mod loops;
pub(super) mod way_back;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::lookaround::{ASKS, Link, Lookarounds};
use self::loops::{NO_LOOP, SelfLoops};
use self::way_back::WayBack;
use super::automaton::Automaton;
use super::subset::{self, BEGAN, EXACT, Key, LookaroundQuestion, MATCHED, Opening, Subsets};
use crate::automata::alphabet::{Alphabet, ClassId};
use crate::automata::interner::Interner;
use crate::automata::nfa::{Nfa, StateId};
use crate::automata::union::Member;
use crate::error::{Error, Result};
use crate::prefilter::Prefilter;

pub const SPECIAL: u32 = 1 << 31;
pub const UNKNOWN: u32 = u32::MAX;
/// With the flags in its low bits: nothing more can match, so there is no row.
pub const FINAL: u32 = SPECIAL | 1 << 30;

/// A row starts at a multiple of this, plus its two flags.
const ROW_ALIGNMENT: usize = 4;
/// The cell after a row's transitions has its state's number above this many bits of flags.
const FLAG_BITS: u32 = 3;

/// In bytes. It keeps the index of every row below the two top bits.
const LARGEST_CACHE: usize = 1 << 30;

/// What the lookup takes, beyond a state's own numbers.
const BYTES_PER_STATE: usize = 48;
/// A cache thrashes when, after this many evictions, a state has served fewer bytes than this.
const EVICTIONS_TOLERATED: usize = 2;
const BYTES_WORTH_A_STATE: usize = 8;

/// What a lazy table does when it keeps evicting states that were hardly used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Thrashing {
    GiveUp,
    GoOn,
}

pub struct Table {
    pub alphabet: Arc<Alphabet>,
    /// Each row has a cell for each column, one for its state's number and `EXACT` flag, and one for
    /// the number of its loop. In a set, the count of the members that matched follows, and then those.
    pub cells: Vec<u32>,
    pub columns: usize,
    starts: Vec<u32>,
    cache: Option<Box<Cache>>,
    /// Bytes scanned since the last eviction.
    pub scanned: usize,
    /// While there is one, transitions to a state without threads are `SPECIAL`.
    pub prefilter: Option<Box<Prefilter>>,
    pub way_back: Option<Box<WayBack>>,
    /// One that has stopped paying.
    pub resting: Option<Rest>,
    pub loops: SelfLoops,
    pub lookarounds: Lookarounds,
}

/// Text changes, so a prefilter gets another try after some bytes.
pub struct Rest {
    pub prefilter: Option<Box<Prefilter>>,
    pub bytes: usize,
    pub bytes_left: usize,
}

struct Cache {
    subsets: Subsets,
    keys: Interner<u32>,
    /// The state of each key.
    states: Vec<u32>,
    /// The first states of searches that have one thread, by that and the context.
    thread_starts: FxHashMap<(StateId, ClassId), u32>,
    target: Vec<u32>,
    bytes: usize,
    capacity: usize,
    thrashing: Thrashing,
    evictions: usize,
}

/// Appends a row of unknown transitions, and returns its state.
fn add_row(cells: &mut Vec<u32>, columns: usize, number: usize, flags: u32) -> u32 {
    let state = cells.len().next_multiple_of(ROW_ALIGNMENT) + (flags & (MATCHED | BEGAN)) as usize;
    debug_assert!(state < (FINAL - SPECIAL) as usize, "a state leaves the two top bits free");
    cells.resize(state + columns, UNKNOWN);
    cells.push((number as u32) << FLAG_BITS | flags & EXACT);
    cells.push(NO_LOOP);
    state as u32
}

impl Table {
    pub fn complete(automaton: &Automaton) -> Table {
        debug_assert!(
            !automaton.matched[0] && automaton.row(0).iter().all(|&next| next == 0),
            "state 0 is dead"
        );
        let columns = automaton.alphabet.class_count();
        let mut cells = Vec::new();
        let mut place = |number: usize| {
            let flags = if automaton.matched[number] { MATCHED } else { 0 };
            let is_final = automaton.row(number as u32).iter().all(|&next| next == 0);
            if is_final { FINAL | flags } else { add_row(&mut cells, columns, number, flags) }
        };
        let states: Vec<u32> = (0..automaton.state_count()).map(&mut place).collect();
        for (number, &state) in (0..).zip(&states).filter(|(_, state)| **state & SPECIAL == 0) {
            for (cell, &next) in cells[state as usize..].iter_mut().zip(automaton.row(number)) {
                *cell = states[next as usize];
            }
        }
        let starts = automaton.starts.iter().map(|&start| states[start as usize]).collect();
        Table {
            alphabet: automaton.alphabet.clone(),
            cells,
            columns,
            starts,
            cache: None,
            scanned: 0,
            prefilter: None,
            way_back: None,
            resting: None,
            loops: SelfLoops::default(),
            lookarounds: Lookarounds::default(),
        }
    }

    pub fn lazy(subsets: Subsets, capacity: usize, thrashing: Thrashing) -> Table {
        let (alphabet, columns) = (subsets.alphabet.clone(), subsets.columns());
        let cache = Cache {
            subsets,
            keys: Interner::default(),
            states: Vec::new(),
            thread_starts: FxHashMap::default(),
            target: Vec::new(),
            bytes: 0,
            capacity: capacity.min(LARGEST_CACHE),
            thrashing,
            evictions: 0,
        };
        let starts = vec![UNKNOWN; Opening::ALL.len() * alphabet.class_count()];
        Table {
            alphabet,
            cells: Vec::new(),
            columns,
            starts,
            cache: Some(Box::new(cache)),
            scanned: 0,
            prefilter: None,
            way_back: None,
            resting: None,
            loops: SelfLoops::default(),
            lookarounds: Lookarounds::default(),
        }
    }

    /// The table for one body of a lookaround. All of them together get as much room as this one.
    pub fn of_body(&self, around: usize, body: usize) -> Option<Table> {
        let Cache { subsets, capacity, thrashing, .. } = &**self.cache.as_ref()?;
        let bodies: usize = subsets.nfa.arounds.iter().map(|around| around.bodies.len()).sum();
        Some(Table::lazy(subsets.of_body(around, body), capacity / bodies, *thrashing))
    }

    pub fn nfa(&self) -> Option<&Nfa> {
        Some(&self.cache.as_ref()?.subsets.nfa)
    }

    /// Whether `state` has a row, which in a lazy table was made since the last eviction.
    fn is_live(&self, state: u32) -> bool {
        let Some(&last_cell) = self.cells.get(state as usize + self.columns) else { return false };
        self.cache
            .as_ref()
            .is_none_or(|cache| cache.states.get(last_cell as usize >> FLAG_BITS) == Some(&state))
    }

    pub fn set_prefilter(&mut self, prefilter: Option<Box<Prefilter>>) {
        let Some(cache) = &self.cache else { return };
        self.prefilter = prefilter;
        let is_idle = |number: &u32| subset::is_idle(cache.keys.get(*number));
        let idle_numbers = (0..cache.states.len() as u32).filter(is_idle);
        let mut idle: Vec<u32> = idle_numbers.map(|number| cache.states[number as usize]).collect();
        idle.retain(|_| self.prefilter.is_some());
        let mark = |cell: &mut u32| {
            if *cell < FINAL {
                *cell &= !SPECIAL;
                *cell |= if idle.binary_search(cell).is_ok() { SPECIAL } else { 0 };
            }
        };
        for &state in &cache.states {
            self.cells[state as usize..][..self.columns].iter_mut().for_each(mark);
        }
        self.lookarounds.cells().for_each(mark);
        self.loops.note_unmarked();
    }

    /// Whether the match that `state` reports stems from the last start that was flagged.
    #[inline]
    pub fn is_exact(&self, state: u32) -> bool {
        debug_assert!(
            state >= FINAL || self.is_live(state),
            "a match is read before its state is evicted"
        );
        let flags = if state >= FINAL { state } else { self.cells[state as usize + self.columns] };
        flags & EXACT != 0
    }

    #[cold]
    fn work_out_start(&mut self, opening: Opening, behind: ClassId) -> Result<u32> {
        let Some(cache) = &self.cache else { return Ok(FINAL) };
        let key = cache.subsets.start(opening, behind);
        self.intern(&key)
    }

    #[inline(always)]
    pub fn start(&mut self, opening: Opening, behind: ClassId) -> Result<u32> {
        let index = opening as usize * self.alphabet.class_count() + usize::from(behind);
        if self.starts[index] == UNKNOWN {
            self.starts[index] = self.work_out_start(opening, behind)?;
        }
        debug_assert!(
            self.starts[index] != UNKNOWN
                && (self.starts[index] >= FINAL || self.is_live(self.starts[index])),
            "no start outlives an eviction"
        );
        Ok(self.starts[index])
    }

    /// The first state of a lazy table's search that has only this thread.
    #[inline]
    pub fn start_at(&mut self, thread: StateId, behind: ClassId) -> Result<u32> {
        let Some(cache) = &self.cache else { return Ok(FINAL) };
        let place = (thread, self.alphabet.context(behind));
        if let Some(&state) = cache.thread_starts.get(&place) {
            return Ok(state);
        }
        let state = self.intern(&cache.subsets.start_at(thread, behind))?;
        self.cache.as_mut().map(|cache| cache.thread_starts.insert(place, state));
        Ok(state)
    }

    /// The members of a set that matched, in order, for a state that has `MATCHED`.
    #[inline(always)]
    pub fn members(&self, state: u32) -> &[Member] {
        let count = state as usize + self.columns + 2;
        &self.cells[count + 1..][..self.cells[count] as usize]
    }

    /// Works out every transition that the states so far lead to. They must all fit.
    pub fn fill(&mut self, state_limit: usize) -> Result<()> {
        for number in 0.. {
            let Some(cache) = &self.cache else { break };
            if cache.evictions > 0 || cache.states.len() > state_limit {
                return Err(Error::limit("dfa_states", state_limit));
            }
            let Some(&state) = cache.states.get(number / self.columns) else { break };
            self.work_out(state, number % self.columns, None)?;
        }
        Ok(())
    }

    /// The transition at the position `at`. Only the state returned is sure to outlive the call.
    #[inline(always)]
    pub fn next(&mut self, state: u32, column: usize, haystack: &[u8], at: usize) -> Result<u32> {
        debug_assert!(self.is_live(state), "a step starts from a state that has not been evicted");
        debug_assert!(column < self.columns, "a column lies within the row");
        match self.cells[state as usize + column] {
            open @ ASKS.. => self.settle(open, (state, column), haystack, at),
            next => Ok(next),
        }
    }

    /// Answers the questions, and works out what is unknown, until the cell is a state.
    #[inline(never)]
    fn settle(
        &mut self,
        mut cell: u32,
        (state, column): (u32, usize),
        haystack: &[u8],
        at: usize,
    ) -> Result<u32> {
        let mut link = None;
        loop {
            match cell {
                UNKNOWN => cell = self.work_out(state, column, link)?,
                ASKS.. => {
                    let (answered, next) = self.answer(cell, haystack, at)?;
                    (link, cell) = (Some(answered), next);
                }
                next => return Ok(next),
            }
        }
    }

    /// Fills the cell of the transition, or the one that `link` leads to.
    #[cold]
    fn work_out(&mut self, state: u32, column: usize, link: Option<Link>) -> Result<u32> {
        debug_assert!(self.cache.is_some(), "a complete table has no unknown transition");
        let Some(cache) = &mut self.cache else { return Ok(FINAL) };
        let mut target = std::mem::take(&mut cache.target);
        let evictions = cache.evictions;
        let key = cache.keys.get(self.cells[state as usize + self.columns] >> FLAG_BITS);
        let next =
            match cache.subsets.step(key, column, &self.lookarounds.answers(link), &mut target) {
                Err(LookaroundQuestion(around)) => self.lookarounds.add_question(around, link)?,
                Ok(()) => {
                    let stops = self.prefilter.is_some() && subset::is_idle(&target);
                    self.intern(&target)? | if stops { SPECIAL } else { 0 }
                }
            };
        if let Some(cache) = &mut self.cache {
            cache.target = target;
            if cache.evictions == evictions {
                match link {
                    Some(link) => *self.lookarounds.cell(link) = next,
                    None => self.cells[state as usize + column] = next,
                }
                if next == state && link.is_none() {
                    self.widen_loop(state);
                }
            }
        }
        Ok(next)
    }

    fn intern(&mut self, key: &Key) -> Result<u32> {
        let flags = subset::flags(key);
        let cache = match &mut self.cache {
            Some(cache) if !subset::is_final(key) => cache,
            _ => return Ok(FINAL | flags & (MATCHED | EXACT)),
        };
        if let Some(number) = cache.keys.find(key) {
            return Ok(cache.states[number as usize]);
        }
        let members = subset::matched_members(key).count();
        let bytes = size_of::<u32>() * (self.columns + members + key.len()) + BYTES_PER_STATE;
        if cache.bytes + bytes > cache.capacity && !cache.states.is_empty() {
            let wasted = self.scanned < BYTES_WORTH_A_STATE * cache.keys.len();
            // Everything goes. Keeping the states used last costs more than it saves.
            cache.keys.clear();
            cache.states.clear();
            cache.thread_starts.clear();
            self.cells.clear();
            self.loops.forget();
            self.lookarounds.forget_questions();
            self.starts.fill(UNKNOWN);
            self.scanned = 0;
            cache.bytes = 0;
            cache.evictions += 1;
            if wasted
                && cache.evictions > EVICTIONS_TOLERATED
                && cache.thrashing == Thrashing::GiveUp
            {
                return Err(Error::limit("cache_size", cache.capacity));
            }
        }
        let state = add_row(&mut self.cells, self.columns, cache.keys.len(), flags);
        if members > 0 {
            self.cells.extend([members as u32].into_iter().chain(subset::matched_members(key)));
        }
        cache.keys.add(key);
        cache.states.push(state);
        debug_assert!(cache.keys.len() == cache.states.len(), "each key has one state");
        cache.bytes += bytes;
        Ok(state)
    }
}
