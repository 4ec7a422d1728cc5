//! A DFA that carries groups, for anchored searches that never have two ways on.
//!
//! Its state is one NFA state, so there is one set of slots, and each transition lists the slots to
//! write. Transitions are worked out when text first needs them. A search that comes to one with two
//! ways on is declined.
//!
//! A unit whose transition is known costs one lookup and its writes. The table is bounded by the
//! cache size, and a search that would outgrow it is declined too.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::automata::alphabet::{Alphabet, ClassId};
use crate::automata::nfa::{Nfa, State, StateId, Visited};
use crate::automata::program::Program;
use crate::automata::search::{
    Anchor, Matcher, Search, Slot, UNSET, groups_lie_within_match, report_span,
};
use crate::dialect::options::MatchKind;
use crate::error::{Error, Result};
use crate::hir::Features;
use crate::unicode::text::{Direction, Encoding, plain};

const UNKNOWN: u32 = u32::MAX;
const STUCK: u32 = u32::MAX - 1;
const AMBIGUOUS: u32 = u32::MAX - 2;
/// Ends a list of slots.
const END: u32 = u32::MAX;
/// In a list, marks a slot that is unset and not saved.
const CLEAR: u32 = 1 << 31;
/// The index of the list with no slots.
const EMPTY_LIST: u32 = 0;
const NO_MATCH: u32 = u32::MAX;
/// In bytes. It keeps the indexes of rows and lists below the markers.
const LARGEST_TABLE: usize = 1 << 31;

#[derive(Clone, Copy)]
struct Transition {
    /// The start of the next state's row, or one of the markers above.
    next: u32,
    /// The slots that take the position before the unit is consumed.
    saves: u32,
    /// If a match ends before the unit, the slots that it sets besides.
    accept: u32,
    /// If it leads on, ends no match and only saves up to two slots: those, with 0 for none.
    /// The first slot is filled last, so it can take what is not to be saved.
    simple_saves: Option<[u8; 2]>,
}

pub struct OnePass {
    program: Arc<Program>,
    nfa: Arc<Nfa>,
    alphabet: Arc<Alphabet>,
    table: Vec<Transition>,
    /// Each state's place in the NFA, and the class of the unit before it.
    states: Vec<(StateId, ClassId)>,
    rows: FxHashMap<(StateId, ClassId), u32>,
    /// The start state's row for each class before it.
    starts: Vec<u32>,
    lists: Vec<u32>,
    visited: Visited,
    slots: Vec<Slot>,
}

impl OnePass {
    pub fn new(program: &Arc<Program>) -> Result<OnePass> {
        program.require_regular("onepass", Features::NONE)?;
        if program.kind != MatchKind::LeftmostFirst {
            return Err(Error::unsupported("leftmost-longest search in the onepass matcher"));
        }
        let (nfa, alphabet) = (program.nfa_with_groups()?, program.alphabet()?);
        Ok(OnePass {
            program: program.clone(),
            table: Vec::new(),
            states: Vec::new(),
            rows: FxHashMap::default(),
            starts: vec![UNKNOWN; alphabet.class_count()],
            lists: vec![END],
            visited: Visited::default(),
            slots: vec![UNSET; nfa.slot_count],
            nfa,
            alphabet,
        })
    }

    #[inline]
    pub fn takes(program: &Program, search: &Search) -> bool {
        (search.anchor == Anchor::Start || search.anchor == Anchor::None && program.anchored)
            && !search.must_advance
    }

    fn row(&mut self, state: StateId, before: ClassId) -> Result<u32> {
        let key = (state, self.alphabet.context(before));
        if let Some(&row) = self.rows.get(&key) {
            return Ok(row);
        }
        let row = self.table.len();
        let limit = self.program.limits.cache_size;
        let bytes = row * size_of::<Transition>() + self.lists.len() * size_of::<u32>();
        if bytes > limit.min(LARGEST_TABLE) {
            return Err(Error::limit("cache_size", limit));
        }
        let unknown =
            Transition { next: UNKNOWN, saves: EMPTY_LIST, accept: NO_MATCH, simple_saves: None };
        self.table.resize(row + self.alphabet.class_count(), unknown);
        debug_assert!(
            row == self.states.len() * self.alphabet.class_count(),
            "each state has one row"
        );
        self.states.push(key);
        self.rows.insert(key, row as u32);
        Ok(row as u32)
    }

    fn list(&mut self, slots: &[u32]) -> u32 {
        if slots.is_empty() {
            return EMPTY_LIST;
        }
        self.lists.extend(slots.iter().chain([&END]));
        (self.lists.len() - slots.len() - 1) as u32
    }

    #[cold]
    fn work_out(&mut self, row: usize, class: ClassId) -> Result<Transition> {
        debug_assert!(
            row.is_multiple_of(self.alphabet.class_count()),
            "a state is the start of a row"
        );
        let nfa = self.nfa.clone();
        let (from, context) = self.states[row / self.alphabet.class_count()];
        let (before, after) = (self.alphabet.member(context), self.alphabet.member(class));
        let unit = plain(after);
        let mut transition =
            Transition { next: STUCK, saves: EMPTY_LIST, accept: NO_MATCH, simple_saves: None };
        // Each pending state comes with the number of saves on the path to it.
        let mut pending = vec![(from, 0)];
        let mut saves = Vec::new();
        let mut taken = None;
        self.visited.reset(nfa.graph.states.len());
        while let Some((id, save_count)) = pending.pop() {
            saves.truncate(save_count);
            match &nfa.graph.states[id as usize] {
                _ if !self.visited.insert(id) => {}
                &State::Split { first, second } => {
                    pending.extend([(second, save_count), (first, save_count)])
                }
                &State::Look { look, next }
                    if nfa.looks[look as usize].holds_between(before, after) =>
                {
                    pending.push((next, save_count));
                }
                &State::Save { slot, next } => {
                    saves.push(slot);
                    pending.push((next, save_count + 1));
                }
                &State::Clear { slot, next } => {
                    saves.push(slot | CLEAR);
                    pending.push((next, save_count + 1));
                }
                // Whatever is less preferred than a match can never win.
                State::Match => {
                    transition.accept = self.list(&saves);
                    break;
                }
                state => match (state.consume(unit), taken) {
                    (Some(next), None) => {
                        transition.next = self.row(next, class)?;
                        transition.saves = self.list(&saves);
                        taken = Some(next);
                    }
                    (Some(next), Some(earlier)) if next != earlier => transition.next = AMBIGUOUS,
                    _ => {}
                },
            }
        }
        transition.simple_saves = self.simple_saves(transition);
        self.table[row + usize::from(class)] = transition;
        Ok(transition)
    }

    fn simple_saves(&self, transition: Transition) -> Option<[u8; 2]> {
        if transition.next >= AMBIGUOUS || transition.accept != NO_MATCH {
            return None;
        }
        let slot = |slot: u32| u8::try_from(slot).ok();
        match self.lists[transition.saves as usize..] {
            [END, ..] => Some([0, 0]),
            [only, END, ..] => Some([slot(only)?, 0]),
            [first, second, END, ..] => Some([slot(first)?, slot(second)?]),
            _ => None,
        }
    }

    /// Takes simple transitions on ASCII, with no branch on which they are. Returns where they lead.
    #[inline(always)]
    fn take_simple(&mut self, mut row: usize, haystack: &[u8], mut at: usize) -> (usize, usize) {
        let (table, low, slots) = (&self.table[..], &self.alphabet.low, &mut self.slots[..]);
        while let Some(&byte @ ..0x80) = haystack.get(at) {
            let transition = &table[row + usize::from(low[usize::from(byte)])];
            let Some([first, second]) = transition.simple_saves else { break };
            (slots[usize::from(first)], slots[usize::from(second)]) = (at, at);
            (row, at) = (transition.next as usize, at + 1);
        }
        (row, at)
    }

    #[inline(always)]
    fn write(lists: &[u32], list: u32, slots: &mut [Slot], at: usize) {
        for &slot in lists[list as usize..].iter().take_while(|&&slot| slot != END) {
            if let Some(value) = slots.get_mut((slot & !CLEAR) as usize) {
                *value = if slot & CLEAR == 0 { at } else { UNSET };
            }
        }
    }

    fn report(&self, (accept, end): (u32, usize), start: usize, found: &mut [Slot]) {
        found.copy_from_slice(&self.slots[..found.len()]);
        Self::write(&self.lists, accept, found, end);
        report_span(found, start, end);
        debug_assert!(groups_lie_within_match(found), "groups lie within the match");
    }

    /// Passes over units that leave the state and the slots as they are.
    #[inline(always)]
    fn skip_loop(&self, row: usize, accept: u32, haystack: &[u8], mut at: usize) -> usize {
        let direct = if self.alphabet.encoding == Encoding::Bytes { 0xFF } else { 0x7F };
        while let Some(&byte) = haystack.get(at).filter(|&&byte| byte <= direct) {
            let transition = self.table[row + usize::from(self.alphabet.low[usize::from(byte)])];
            if transition.next as usize != row
                || transition.saves != EMPTY_LIST
                || (transition.accept == NO_MATCH) != (accept == NO_MATCH)
            {
                break;
            }
            at += 1;
        }
        at
    }
}

impl Matcher for OnePass {
    fn search(&mut self, search: &Search, found: &mut [Slot]) -> Result<bool> {
        if !OnePass::takes(&self.program, search) {
            return Err(Error::unsupported(
                "a search not anchored at just its start, in the onepass matcher",
            ));
        }
        debug_assert!(
            search.is_well_formed(self.program.encoding),
            "the range starts and ends between units"
        );
        let (haystack, mut at) = (search.haystack, search.start);
        let before = self.alphabet.step(Direction::Backward, haystack, at).0;
        if self.starts[usize::from(before)] == UNKNOWN {
            self.starts[usize::from(before)] = self.row(self.nfa.graph.start, before)?;
        }
        let mut row = self.starts[usize::from(before)] as usize;
        self.slots.fill(UNSET);
        // A match is copied out only when a slot is about to change, or at the end.
        let mut unreported = None;
        let mut has_matched = false;
        loop {
            if unreported.is_none() {
                // The last byte may be a line feed with a class of its own.
                (row, at) = self.take_simple(row, &haystack[..search.end.saturating_sub(1)], at);
            }
            debug_assert!(at <= search.end, "the scan stays within the range");
            let (class, after) = self.alphabet.step(Direction::Forward, haystack, at);
            let mut transition = self.table[row + usize::from(class)];
            if transition.next == UNKNOWN {
                transition = self.work_out(row, class)?;
            }
            if transition.accept != NO_MATCH {
                unreported = Some((transition.accept, at));
                has_matched = true;
            }
            if at == search.end || transition.next == STUCK {
                break;
            } else if transition.next == AMBIGUOUS {
                return Err(Error::unsupported(
                    "a pattern with two ways on, in the onepass matcher",
                ));
            }
            if transition.saves != EMPTY_LIST {
                if let Some(accepted) = unreported.take() {
                    self.report(accepted, search.start, found);
                }
                Self::write(&self.lists, transition.saves, &mut self.slots, at);
            }
            let stays = transition.next as usize == row;
            (row, at) = (transition.next as usize, after);
            if stays && at + 1 < search.end {
                // The last unit passed is taken again above if it ends a match.
                let beyond =
                    self.skip_loop(row, transition.accept, &haystack[..search.end - 1], at);
                at = if transition.accept == NO_MATCH { beyond } else { at.max(beyond - 1) };
            }
        }
        if let Some(accepted) = unreported {
            self.report(accepted, search.start, found);
        }
        Ok(has_matched)
    }
}
