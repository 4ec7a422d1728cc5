//! The transitions of a set's DFA, complete or filled on demand.
//!
//! A state is the index of its row, with flags in its top bits. A row has a cell for each class, then
//! the state's number, then the count of the members that matched, and then those members.

use rustc_hash::FxHashMap;

use super::subset::{self, Key, Subsets};
use super::threads::Opening;
use crate::automata::alphabet::ClassId;
use crate::automata::interner::Interner;
use crate::automata::union::Member;
use crate::error::{Error, Result};
use crate::unicode::text::Direction;

/// Nothing more can match.
pub const FINAL: u32 = 1 << 31;
/// A match ended just before the last unit.
pub const MATCHED: u32 = 1 << 30;
/// No match is under way. Only a table that serves a prefilter says so.
pub const IDLE: u32 = 1 << 29;
/// The bits of a state that are the index of its row.
pub const ROW: u32 = IDLE - 1;
pub const UNKNOWN: u32 = u32::MAX;

/// The values of `Opening::All`.
const COMMON_OPENINGS: usize = 4;
/// In bytes. It keeps the index of every row below the flags.
const LARGEST_TABLE: usize = 1 << 30;
/// What the lookup takes, beyond a state's own numbers.
const BYTES_PER_STATE: usize = 48;
/// What each allowed state of a complete table may take on average.
const BYTES_PER_ALLOWED_STATE: usize = 8_000;
/// A cache thrashes when, after this many evictions, a state has served fewer bytes than this.
const EVICTIONS_TOLERATED: usize = 2;
const BYTES_WORTH_A_STATE: usize = 8;

pub struct Table {
    pub subsets: Subsets,
    pub cells: Vec<u32>,
    /// Bytes scanned since the last eviction.
    pub scanned: usize,
    /// Whether it keeps evicting states that were hardly used.
    pub is_thrashing: bool,
    columns: usize,
    keys: Interner<u32>,
    /// The state of each key.
    states: Vec<u32>,
    /// The first states of the openings for all members, by context.
    common_starts: Vec<u32>,
    member_starts: FxHashMap<(Member, ClassId), u32>,
    marks_idle: bool,
    target: Vec<u32>,
    bytes: usize,
    capacity: usize,
    evictions: usize,
}

impl Table {
    pub fn lazy(subsets: Subsets, capacity: usize) -> Table {
        Table {
            columns: subsets.alphabet.class_count(),
            common_starts: vec![UNKNOWN; COMMON_OPENINGS * subsets.alphabet.class_count()],
            subsets,
            cells: Vec::new(),
            scanned: 0,
            is_thrashing: false,
            keys: Interner::default(),
            states: Vec::new(),
            member_starts: FxHashMap::default(),
            marks_idle: false,
            target: Vec::new(),
            bytes: 0,
            capacity: capacity.min(LARGEST_TABLE),
            evictions: 0,
        }
    }

    pub fn complete(subsets: Subsets, state_limit: usize) -> Result<Table> {
        let (nfa, alphabet) = (subsets.stepper.nfa.clone(), subsets.alphabet.clone());
        let mut table = Table::lazy(subsets, state_limit.saturating_mul(BYTES_PER_ALLOWED_STATE));
        let check = |table: &Table| match table.evictions > 0 || table.states.len() > state_limit {
            true => Err(Error::limit("dfa_states", state_limit)),
            false => Ok(()),
        };
        let openings: Vec<Opening> = match nfa.direction {
            Direction::Forward => [(false, false), (false, true), (true, false), (true, true)]
                .map(|(seeking, advancing)| Opening::All { seeking, advancing })
                .into(),
            Direction::Backward => nfa.members().iter().copied().map(Opening::Only).collect(),
        };
        let classes = 0..table.columns as ClassId;
        for context in classes.clone().filter(|&class| alphabet.context(class) == class) {
            for &opening in &openings {
                table.start(opening, context);
                check(&table)?;
            }
        }
        let mut explored = 0;
        while let Some(&state) = table.states.get(explored) {
            for class in classes.clone() {
                table.next(state, class);
                check(&table)?;
            }
            explored += 1;
        }
        Ok(table)
    }

    pub fn key(&self, state: u32) -> &Key {
        let number = self.cells[(state & ROW) as usize + self.columns];
        debug_assert!(self.states[number as usize] & ROW == state & ROW, "the state is live");
        self.keys.get(number)
    }

    #[inline(always)]
    pub fn matched(&self, state: u32) -> &[Member] {
        let count = (state & ROW) as usize + self.columns + 1;
        &self.cells[count + 1..][..self.cells[count] as usize]
    }

    /// The first state, after a unit of class `behind`.
    #[inline]
    pub fn start(&mut self, opening: Opening, behind: ClassId) -> u32 {
        let context = self.subsets.alphabet.context(behind);
        match *self.start_cell(opening, context) {
            UNKNOWN => self.work_out_start(opening, context),
            state => state,
        }
    }

    #[inline(always)]
    fn start_cell(&mut self, opening: Opening, context: ClassId) -> &mut u32 {
        match opening {
            Opening::All { seeking, advancing } => {
                let number = 2 * usize::from(seeking) + usize::from(advancing);
                &mut self.common_starts[COMMON_OPENINGS * usize::from(context) + number]
            }
            Opening::Only(member) => self.member_starts.entry((member, context)).or_insert(UNKNOWN),
        }
    }

    #[cold]
    fn work_out_start(&mut self, opening: Opening, context: ClassId) -> u32 {
        let state = self.intern(&self.subsets.start(opening, context));
        *self.start_cell(opening, context) = state;
        state
    }

    /// Only the state returned is sure to outlive the call.
    #[inline(always)]
    pub fn next(&mut self, state: u32, class: ClassId) -> u32 {
        match self.cells[(state & ROW) as usize + usize::from(class)] {
            UNKNOWN => self.work_out(state & ROW, class),
            next => next,
        }
    }

    #[cold]
    fn work_out(&mut self, row: u32, class: ClassId) -> u32 {
        let (mut target, evictions) = (std::mem::take(&mut self.target), self.evictions);
        let key = self.keys.get(self.cells[row as usize + self.columns]);
        self.subsets.step(key, class, &mut target);
        let next = self.intern(&target);
        self.target = target;
        if self.evictions == evictions {
            self.cells[row as usize + usize::from(class)] = next;
        }
        next
    }

    fn intern(&mut self, key: &Key) -> u32 {
        if let Some(number) = self.keys.find(key) {
            return self.states[number as usize];
        }
        let matched = subset::matched(key);
        let bytes = size_of::<u32>() * (self.columns + matched.len() + key.len()) + BYTES_PER_STATE;
        if self.bytes + bytes > self.capacity && !self.states.is_empty() {
            self.evict();
        }
        debug_assert!(self.cells.len() < ROW as usize, "a state leaves its flags free");
        let state = self.cells.len() as u32
            | if matched.is_empty() { 0 } else { MATCHED }
            | if self.marks_idle && subset::is_idle(key) { IDLE } else { 0 }
            | if subset::is_final(key) { FINAL } else { 0 };
        self.cells.resize(self.cells.len() + self.columns, UNKNOWN);
        self.cells.extend([self.keys.add(key), matched.len() as u32]);
        self.cells.extend(matched);
        self.states.push(state);
        self.bytes += bytes;
        state
    }

    fn evict(&mut self) {
        self.evictions += 1;
        self.is_thrashing = self.evictions > EVICTIONS_TOLERATED
            && self.scanned < BYTES_WORTH_A_STATE * self.states.len();
        self.clear();
    }

    /// Says whether a lazy table's states carry `IDLE`. No state outlives the call.
    pub fn mark_idle(&mut self, yes: bool) {
        self.marks_idle = yes;
        self.clear();
    }

    fn clear(&mut self) {
        self.keys.clear();
        self.states.clear();
        self.cells.clear();
        self.common_starts.fill(UNKNOWN);
        self.member_starts.clear();
        (self.scanned, self.bytes) = (0, 0);
    }

    /// Gives a table that has thrashed a new trial.
    pub fn forgive(&mut self) {
        (self.is_thrashing, self.evictions) = (false, 0);
    }
}
