//! Cuts a match into the spans of its parts, from the outside in.
//!
//! For one part and its span, a backward pass notes at each position the *live* states, from which
//! the part can still end where it must. Each of its items then runs forwards through live states
//! only. So that run stops at the item's longest end, and never reads further. Only the last
//! iteration of a repeat is cut up in turn. A match thus costs two passes for each level of nesting,
//! and four bytes for each of its own. The steps of both passes are remembered, as in a lazy DFA.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::layout::{Layout, PartId, Shape, State, StateId};
use crate::automata::interner::Interner;
use crate::automata::nfa::Visited;
use crate::automata::program::Program;
use crate::automata::search::{Slot, Span};
use crate::error::{Error, Result};
use crate::syntax::deep;
use crate::unicode::text::{Direction, EDGE, Unit};

/// The number of a sorted list of states.
type SetId = u32;

/// The list with no states, which is the first.
const DEAD: SetId = 0;
/// In place of the set that a pass comes from, as it begins.
const BEGIN: SetId = SetId::MAX;
/// About what a remembered step takes, and a state in a list.
const BYTES_PER_STEP: usize = 32;
const BYTES_PER_STATE: usize = 4;

/// All that decides the next set of a pass through a part.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Step {
    part: PartId,
    from: SetId,
    unit: Unit,
    /// Going backwards, a bit for each assertion that holds. Going forwards, the live set.
    context: u64,
}

pub struct Dissection {
    program: Arc<Program>,
    layout: Arc<Layout>,
    sets: Interner<StateId>,
    states_in_sets: usize,
    /// For each [`Direction`], the set that a step gives.
    steps: [FxHashMap<Step, SetId>; 2],
    visited: Visited,
    /// By position, from `live_from` on.
    live: Vec<SetId>,
    live_from: usize,
}

impl Dissection {
    pub fn new(program: &Arc<Program>) -> Dissection {
        let layout = deep::run(program.hir.nesting, || Layout::new(&program.hir.root));
        debug_assert!(layout.looks.len() <= u64::BITS as usize, "there are few kinds of assertion");
        Dissection {
            program: program.clone(),
            layout: Arc::new(layout),
            sets: Interner::default(),
            states_in_sets: 0,
            steps: Default::default(),
            visited: Visited::default(),
            live: Vec::new(),
            live_from: 0,
        }
    }

    /// `slots` has the span of a match, and its groups are unset.
    pub fn find_groups(&mut self, haystack: &[u8], slots: &mut [Slot]) -> Result<()> {
        let layout = self.layout.clone();
        let mut pending = vec![(layout.parts.len() as PartId - 1, (slots[0], slots[1]))];
        while let Some((part, span @ (start, end))) = pending.pop() {
            match &layout.parts[part as usize].shape {
                Shape::Opaque => {}
                &Shape::Group(group, body) => {
                    slots[2 * group as usize..][..2].copy_from_slice(&[start, end]);
                    pending.push((body, span));
                }
                Shape::Choice(branches) => {
                    self.note_live(part, haystack, span)?;
                    let first = branches.iter().find(|&&branch| self.may_start(branch, start));
                    pending.extend(first.map(|&branch| (branch, span)));
                }
                Shape::Sequence(items) => {
                    self.note_live(part, haystack, span)?;
                    let mut at = start;
                    for &item in items {
                        let item_end = self.longest(item, haystack, at)?;
                        pending.push((item, (at, item_end)));
                        at = item_end;
                    }
                }
                Shape::Rounds { required, copies } => {
                    self.note_live(part, haystack, span)?;
                    pending.extend(self.last_round(*required, copies, haystack, span)?);
                }
            }
        }
        Ok(())
    }

    fn last_round(
        &mut self,
        required: usize,
        copies: &[PartId],
        haystack: &[u8],
        (mut at, end): Span,
    ) -> Result<Option<(PartId, Span)>> {
        let (mut last, mut done) = (None, 0);
        while let Some(&copy) = copies.get(done).or(copies.last())
            && (at < end || done < required || done == 0 && self.may_start(copy, at))
        {
            let round_end = self.longest(copy, haystack, at)?;
            assert!(round_end > at || at == end || done < required, "an optional round consumes");
            (last, at, done) = (Some((copy, (at, round_end))), round_end, done + 1);
        }
        Ok(last)
    }

    fn may_start(&self, part: PartId, at: usize) -> bool {
        let live = self.sets.get(self.live[at - self.live_from]);
        live.binary_search(&self.layout.parts[part as usize].start).is_ok()
    }

    fn note_live(&mut self, part: PartId, haystack: &[u8], (start, end): Span) -> Result<()> {
        let steps: usize = self.steps.iter().map(FxHashMap::len).sum();
        let bytes = steps * BYTES_PER_STEP + self.states_in_sets * BYTES_PER_STATE;
        if self.sets.len() == 0 || bytes > self.program.limits.cache_size {
            self.steps.iter_mut().for_each(FxHashMap::clear);
            self.sets.clear();
            self.sets.add(&[]);
            self.states_in_sets = 0;
        }
        self.live.clear();
        self.live.resize(end - start + 1, DEAD);
        self.live_from = start;
        let (mut from, mut unit, mut at) = (BEGIN, EDGE, end);
        loop {
            let looks = self.layout.looks.iter().rev();
            let context =
                looks.fold(0, |bits, look| bits << 1 | u64::from(look.holds(haystack, at)));
            let before = from;
            from = self.take(Direction::Backward, Step { part, from, unit, context })?;
            self.live[at - start] = from;
            // A step that changed nothing also passes a run of its character, if no assertion can tell places apart.
            let is_run = |eight: &[u8; 8]| *eight == [unit as u8; 8];
            if from == before && unit < 0x80 && self.layout.looks.is_empty() {
                while haystack[start..at].last_chunk().is_some_and(is_run) {
                    self.live[at - start - 8..at - start].fill(from);
                    at -= 8;
                }
            }
            if at <= start {
                return Ok(());
            }
            (unit, at) = self.program.encoding.before(haystack, at);
        }
    }

    /// The furthest end of an item of the part whose live states have been noted.
    #[inline]
    fn longest(&mut self, item: PartId, haystack: &[u8], start: usize) -> Result<usize> {
        let (mut from, mut at) = (BEGIN, start);
        loop {
            // The live set says which states take the unit, so no step depends on that.
            let (before, live) = (from, self.live[at - self.live_from]);
            let context = live.into();
            from = self.take(Direction::Forward, Step { part: item, from, unit: EDGE, context })?;
            if from == DEAD {
                return Ok(at);
            }
            (_, at) = self.program.encoding.after(haystack, at);
            // A step that changed nothing will change nothing while the live set stays.
            while from == before && self.live[at - self.live_from] == live {
                (_, at) = self.program.encoding.after(haystack, at);
            }
        }
    }

    #[inline(always)]
    fn take(&mut self, direction: Direction, step: Step) -> Result<SetId> {
        match self.steps[direction as usize].get(&step) {
            Some(&known) => Ok(known),
            None => self.work_out(direction, step),
        }
    }

    #[cold]
    fn work_out(&mut self, direction: Direction, step: Step) -> Result<SetId> {
        self.visited.reset(self.layout.states.len() + 1);
        let mut states = match direction {
            Direction::Forward => self.forward(step),
            Direction::Backward => self.backward(step),
        };
        states.sort_unstable();
        let set = self.sets.find(&states).unwrap_or_else(|| {
            self.states_in_sets += states.len();
            self.sets.add(&states)
        });
        let most = self.program.limits.backtrack_depth;
        if self.states_in_sets > most {
            return Err(Error::limit("backtrack_depth", most));
        }
        self.steps[direction as usize].insert(step, set);
        Ok(set)
    }

    /// The states of the part that lead to those of the step's set, by its unit.
    fn backward(&mut self, step: Step) -> Vec<StateId> {
        let Layout { states, arrivals, parts, .. } = &*self.layout;
        let own = parts[step.part as usize].start..parts[step.part as usize].end;
        let before = |id: StateId| {
            id.checked_sub(1).filter(|id| own.contains(id)).map(|id| (id, &states[id as usize]))
        };
        let consuming = |&id: &StateId| match before(id)? {
            (id, State::Unit(set)) => set.contains(step.unit).then_some(id),
            _ => None,
        };
        let mut pending: Vec<StateId> = match step.from {
            BEGIN => vec![own.end],
            from => self.sets.get(from).iter().filter_map(consuming).collect(),
        };
        let mut reached = Vec::new();
        while let Some(id) = pending.pop() {
            if !self.visited.insert(id) {
                continue;
            }
            reached.push(id);
            pending.extend(arrivals[id as usize].iter().filter(|source| own.contains(source)));
            match before(id) {
                Some((id, State::Split(_))) => pending.push(id),
                Some((id, State::Look(look))) if step.context >> look & 1 == 1 => pending.push(id),
                _ => {}
            }
        }
        reached
    }

    /// The live states of the part that wait for a unit after the step. Each leads to a later end.
    fn forward(&mut self, step: Step) -> Vec<StateId> {
        let Layout { states, parts, .. } = &*self.layout;
        let (part, live) = (&parts[step.part as usize], self.sets.get(step.context as SetId));
        // A state that waits is live only if it takes the unit that comes next.
        let mut pending: Vec<StateId> = match step.from {
            BEGIN => vec![part.start],
            from => self.sets.get(from).iter().map(|id| id + 1).collect(),
        };
        let mut waiting = Vec::new();
        while let Some(id) = pending.pop() {
            if id == part.end || live.binary_search(&id).is_err() || !self.visited.insert(id) {
                continue;
            }
            match states[id as usize] {
                State::Unit(_) => waiting.push(id),
                // And an assertion is live only where it holds.
                State::Look(_) => pending.push(id + 1),
                State::Split(other) => pending.extend([id + 1, other]),
                State::Jump(target) => pending.push(target),
            }
        }
        waiting
    }
}
