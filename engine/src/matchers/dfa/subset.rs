//! The subset construction: from one DFA state and one class to the next state.
//!
//! A state lists the NFA's threads, in order of preference, as they are just after a unit. Their
//! assertions are decided on the next transition, when both neighbours are known. So a match shows
//! one transition late.
//!
//! A lookaround of more than one unit is not part of a state. A step that depends on one asks whether
//! it holds, and is taken again with the answer.
//!
//! Without lookaround, a step visits each NFA state at most twice: once without consuming, and once as a target.

use std::sync::Arc;

use super::births::{Birth, Births};
use crate::automata::alphabet::{Alphabet, ClassId};
use crate::automata::nfa::{Graph, Nfa, State, StateId, Visited};
use crate::automata::union::{Member, UnionNfa};
use crate::unicode::text::{Direction, Unit, plain};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MatchRule {
    /// A match ends every thread that is less preferred.
    Preferred,
    /// As `Preferred`, and states also tell which threads stem from the oldest live start.
    PreferredWithStarts,
    /// As `Preferred`, with a second column for each class. Only there does a match count.
    PreferredWhereMarked,
    /// Every match is reported.
    Every,
    /// As `Every`, but a search begins in every state of the NFA.
    EveryFromWithin,
    /// As `PreferredWithStarts` for a pattern that matches no empty text, but the next search follows
    /// a match at once. Only a match that is certain one unit after its end, and whose start is known,
    /// is flagged. Any other leads to a final state.
    Successive,
}

impl MatchRule {
    fn reports_all(self) -> bool {
        matches!(self, MatchRule::Every | MatchRule::EveryFromWithin)
    }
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
///
/// That of a set has the number of its young threads in place of the count, and ends with the
/// members that matched.
pub type Key = [u32];

/// Where a key has its flags and context, the count of its oldest start's threads, and its threads.
const FLAGS: usize = 0;
const ELDERS: usize = 1;
const YOUNG: usize = ELDERS;
const HEADER: usize = 2;
/// Tells a member from a thread.
const MEMBER: u32 = 1 << 31;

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

pub fn matched_members(key: &Key) -> impl Iterator<Item = Member> {
    key[HEADER + threads(key).len()..].iter().map(|entry| entry - MEMBER)
}

pub fn threads(key: &Key) -> &[StateId] {
    let members = key[HEADER..].iter().rev().take_while(|&&entry| entry >= MEMBER).count();
    &key[HEADER..key.len() - members]
}

fn is_empty(key: &Key) -> bool {
    key.len() == HEADER && key[YOUNG] == 0
}

/// Whether nothing more can match.
pub fn is_final(key: &Key) -> bool {
    is_empty(key) && key[FLAGS] & SEEKING == 0
}

/// Whether the search is looking for a start, and has none.
pub fn is_idle(key: &Key) -> bool {
    is_empty(key) && key[FLAGS] & (SEEKING | MATCHED) == SEEKING
}

/// A step depends on whether the lookaround of this index holds.
#[derive(Clone, Copy, Debug)]
pub struct LookaroundQuestion(pub u32);

/// The index of a lookaround, and whether it holds.
pub type LookaroundAnswer = (u32, bool);

pub struct Subsets {
    pub nfa: Arc<Nfa>,
    /// The lookaround and the body whose graph this runs on, if not on the main one.
    body: Option<(usize, usize)>,
    pub alphabet: Arc<Alphabet>,
    pub rule: MatchRule,
    closed: Visited,
    reached: Visited,
    pending: Vec<StateId>,
    closure: Closure,
    set: Option<Box<OfSet>>,
}

struct OfSet {
    union: Arc<UnionNfa>,
    births: Births,
    /// The state that is being stepped, as one pattern's would be.
    plain_key: Vec<u32>,
}

/// Where a state's threads get to without consuming. Classes that assertions take alike share it.
#[derive(Default)]
struct Closure {
    /// What it was worked out for: the state, the context ahead, and whether a match counts.
    key: Vec<u32>,
    ahead: (ClassId, bool),
    /// The NFA states that consume, in order of preference.
    front: Vec<StateId>,
    /// The `Match` states that count.
    matches: Vec<StateId>,
    /// How many of those stem from the oldest start, and how many from any earlier one than this.
    elders: usize,
    survivors: usize,
    flags: u32,
}

fn graph(nfa: &Nfa, body: Option<(usize, usize)>) -> &Graph {
    body.map_or(&nfa.graph, |(around, body)| &nfa.arounds[around].bodies[body].graph)
}

/// Whether a thread at `from` could consume `unit` or match, if every assertion held.
fn has_a_chance(graph: &Graph, from: StateId, unit: Unit, seen: &mut Visited) -> bool {
    seen.reset(graph.states.len());
    let mut pending = vec![from];
    while let Some(id) = pending.pop() {
        let state = &graph.states[id as usize];
        if matches!(state, State::Match) || state.consume(unit).is_some() {
            return true;
        }
        pending.extend(state.empty_edges().into_iter().flatten().filter(|&next| seen.insert(next)));
    }
    false
}

impl Subsets {
    pub fn new(nfa: Arc<Nfa>, alphabet: Arc<Alphabet>, rule: MatchRule) -> Subsets {
        Subsets {
            nfa,
            body: None,
            alphabet,
            rule,
            closed: Visited::default(),
            reached: Visited::default(),
            pending: Vec::new(),
            closure: Closure::default(),
            set: None,
        }
    }

    pub fn of_set(union: Arc<UnionNfa>, alphabet: Arc<Alphabet>, rule: MatchRule) -> Subsets {
        let subsets = Subsets::new(union.nfa.clone(), alphabet, rule);
        let set = OfSet { union, births: Births::default(), plain_key: Vec::new() };
        Subsets { set: Some(Box::new(set)), ..subsets }
    }

    /// The subsets that tell whether one body of a lookaround matches.
    pub fn of_body(&self, around: usize, body: usize) -> Subsets {
        let subsets = Subsets::new(self.nfa.clone(), self.alphabet.clone(), MatchRule::Every);
        Subsets { body: Some((around, body)), ..subsets }
    }

    pub fn columns(&self) -> usize {
        self.alphabet.class_count() << usize::from(self.rule == MatchRule::PreferredWhereMarked)
    }

    /// The first state, after a unit of class `behind`.
    pub fn start(&self, opening: Opening, behind: ClassId) -> Vec<u32> {
        let context = u32::from(self.alphabet.context(behind)) << CONTEXT_SHIFT;
        match opening {
            _ if self.rule == MatchRule::EveryFromWithin => {
                [context, 0].into_iter().chain(0..self.nfa.graph.states.len() as StateId).collect()
            }
            Opening::Anywhere => vec![context | SEEKING, 0],
            Opening::AnywhereAdvancing => vec![context | SEEKING | ADVANCING, 0],
            Opening::Here => vec![context, 0, graph(&self.nfa, self.body).start],
            Opening::HereAdvancing => {
                vec![context | ADVANCING, 0, graph(&self.nfa, self.body).start]
            }
        }
    }

    /// The first state of a search that has only this thread.
    pub fn start_at(&self, thread: StateId, behind: ClassId) -> Vec<u32> {
        vec![u32::from(self.alphabet.context(behind)) << CONTEXT_SHIFT, 0, thread]
    }

    /// `class` is that of the unit to be consumed.
    fn close(
        &mut self,
        key: &Key,
        (class, may_match): (ClassId, bool),
        answers: &[LookaroundAnswer],
    ) -> Result<(), LookaroundQuestion> {
        let Subsets { nfa, body, alphabet, rule, closed, reached, pending, closure, .. } = self;
        let graph = graph(nfa, *body);
        let behind = alphabet.member((key[FLAGS] >> CONTEXT_SHIFT) as ClassId);
        let ahead = alphabet.member(class);
        let (before, after) =
            if graph.direction == Direction::Forward { (behind, ahead) } else { (ahead, behind) };
        let old = threads(key);
        let old_elders = key[ELDERS] as usize;
        let newborn = (key[FLAGS] & SEEKING != 0).then_some(graph.start);
        debug_assert!(old_elders <= old.len(), "the oldest start's threads are among the threads");
        key.clone_into(&mut closure.key);
        closure.ahead = (alphabet.context(class), may_match);
        closure.flags = key[FLAGS] & SEEKING;
        closure.elders = 0;
        closure.survivors = 0;
        closure.front.clear();
        closure.matches.clear();
        pending.clear();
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
                    State::Around { index, next } => {
                        let around = &nfa.arounds[index as usize];
                        let direction = around.bodies[0].graph.direction;
                        // Of the unit behind, a state knows only enough for a lookbehind.
                        let neighbour = match direction {
                            _ if direction == graph.direction => Some(ahead),
                            Direction::Backward => Some(behind),
                            Direction::Forward => None,
                        };
                        let cannot_match = (around.first.as_ref().zip(neighbour))
                            .is_some_and(|(first, unit)| !first.contains(plain(unit)));
                        let holds = match answers.iter().find(|answer| answer.0 == index) {
                            Some(&(_, holds)) => holds,
                            None if cannot_match => around.negated,
                            None if !has_a_chance(graph, next, plain(ahead), reached) => false,
                            None => return Err(LookaroundQuestion(index)),
                        };
                        preferred = holds.then_some(next);
                    }
                    State::Match if may_match && rule.reports_all() => {
                        closure.matches.push(id);
                        closure.flags |= MATCHED;
                    }
                    State::Match if may_match => {
                        closure.matches.push(id);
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
            if closure.flags & MATCHED != 0 && !rule.reports_all() {
                break;
            }
        }
        Ok(())
    }

    pub fn step(
        &mut self,
        key: &Key,
        column: usize,
        answers: &[LookaroundAnswer],
        next: &mut Vec<u32>,
    ) -> Result<(), LookaroundQuestion> {
        if let Some(mut set) = self.set.take() {
            let stepped = self.step_set(&mut set, key, column, next);
            self.set = Some(set);
            return stepped;
        }
        self.step_within_search(key, column, answers, next)?;
        if self.rule != MatchRule::Successive {
            return Ok(());
        }
        let has_ended_a_match = is_final(next) && next[FLAGS] & EXACT != 0;
        if has_ended_a_match {
            let context = key[FLAGS] >> CONTEXT_SHIFT << CONTEXT_SHIFT;
            self.step_within_search(&[context | SEEKING, 0], column, answers, next)?;
            debug_assert!(next[FLAGS] & MATCHED == 0, "no match is empty");
            next[FLAGS] |= MATCHED;
        } else {
            next[FLAGS] &= !(MATCHED | EXACT);
        }
        Ok(())
    }

    /// Steps the old threads as those of one pattern, and adds what is known of the new ones.
    fn step_set(
        &mut self,
        set: &mut OfSet,
        key: &Key,
        column: usize,
        next: &mut Vec<u32>,
    ) -> Result<(), LookaroundQuestion> {
        let OfSet { union, births, plain_key } = set;
        let (is_seeking, start) = (key[FLAGS] & SEEKING != 0, self.nfa.graph.start);
        let place = key[FLAGS] & !(SEEKING | MATCHED);
        let mut birth = births.get(place, column).filter(|_| is_seeking);
        if is_seeking && birth.is_none() && births.has_room() {
            self.step_within_search(&[place, 0, start], column, &[], next)?;
            birth = Some(births.add(place, column, &self.closure.matches, threads(next)));
        }
        plain_key.clear();
        plain_key.extend([place, 0].iter().chain(threads(key)).chain(births.list(key[YOUNG])));
        plain_key.extend((is_seeking && birth.is_none()).then_some(start));
        self.step_within_search(plain_key, column, &[], next)?;

        let cuts = |has_matched: bool| has_matched && !self.rule.reports_all();
        let old_matches = &self.closure.matches;
        let birth: Birth = birth.filter(|_| !cuts(!old_matches.is_empty())).unwrap_or_default();
        let matches = old_matches.iter().chain(births.list(birth.matches));
        let mut members: Vec<u32> = matches.map(|&state| MEMBER + union.owner(state)).collect();
        members.sort_unstable();
        members.dedup();
        next[YOUNG] = birth.threads;
        next[FLAGS] = if members.is_empty() { 0 } else { MATCHED };
        next[FLAGS] |= if is_seeking && !cuts(!members.is_empty()) { SEEKING } else { 0 };
        if !is_final(next) {
            next[FLAGS] |= u32::from(self.alphabet.context(column as ClassId)) << CONTEXT_SHIFT;
        }
        next.extend(members);
        Ok(())
    }

    fn step_within_search(
        &mut self,
        key: &Key,
        column: usize,
        answers: &[LookaroundAnswer],
        next: &mut Vec<u32>,
    ) -> Result<(), LookaroundQuestion> {
        debug_assert!(
            column < self.columns(),
            "only a rule with marks has a second column for a class"
        );
        let is_marked = column >= self.alphabet.class_count();
        let class = (column - if is_marked { self.alphabet.class_count() } else { 0 }) as ClassId;
        let may_match = key[FLAGS] & ADVANCING == 0
            && (self.rule != MatchRule::PreferredWhereMarked || is_marked);
        let ahead = (self.alphabet.context(class), may_match);
        // A lookaround makes the closure depend on the very class, and on the answers.
        if self.closure.ahead != ahead || self.closure.key != key || !self.nfa.arounds.is_empty() {
            self.close(key, (class, may_match), answers)?;
        }
        let Subsets { nfa, body, alphabet, rule, reached, closure, .. } = self;
        let (graph, unit) = (graph(nfa, *body), plain(alphabet.member(class)));
        reached.reset(graph.states.len());
        next.clear();
        next.extend([0; HEADER]);
        let mut advance = |front: &[StateId]| {
            let targets = front.iter().filter_map(|&id| graph.states[id as usize].consume(unit));
            next.extend(targets.filter(|&target| reached.insert(target)));
            next.len() - HEADER
        };
        let mut flags = closure.flags;
        let mut elders = advance(&closure.front[..closure.elders]);
        let survivors = advance(&closure.front[closure.elders..closure.survivors]);
        advance(&closure.front[closure.survivors..]);
        if matches!(rule, MatchRule::PreferredWithStarts | MatchRule::Successive)
            && key[FLAGS] & SEEKING != 0
            && survivors == 0
            && flags & EXACT == 0
        {
            elders = next.len() - HEADER;
            flags |= if elders > 0 { BEGAN } else { 0 };
        } else if rule.reports_all() {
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
        Ok(())
    }
}
