//! Every path that a plain backtracking search may try, as a graph with one letter on each edge.
//!
//! A place of the graph is a state of the machine, with its context and with its rivals: the states
//! that must all fail before the search comes to it. Rivals make the graph exact where the machine
//! is, and may make it very large, so there are graphs with fewer of them.

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use rexam_engine::internals::EDGE;
use rexam_engine::internals::hir::Node;
use rustc_hash::FxHashMap;

use super::machine::{MachineStateId, PathOp};
use super::reader::{ContextId, Endings, PathReader, START, Spot, States};
use super::spelling::{LetterId, Word};

const MOST_WORK: usize = 12_000_000;
/// Less, since there is a graph to fall back on.
const MOST_WORK_WITH_RIVALS: usize = 4_000_000;
/// Even a step that leads nowhere takes memory.
const WORK_PER_STEP: usize = 3;
/// So many ways through one place rule out a linear verdict, so no more are followed, and the
/// place is given a far greater weight.
const HEAVIEST: u32 = super::MOST_PATHS as u32;
/// With rivals there may be this many places, and as many more as the machine has states.
const MOST_PLACES: usize = 3_000;

pub type PlaceId = usize;

/// Which rivals a graph keeps track of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rivals {
    None,
    /// All but those in the late copies of a count, which can be there in too many ways.
    Early,
    All,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub target: PlaceId,
    /// How many paths it stands for.
    pub ways: u32,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct PathKey {
    pub state: MachineStateId,
    pub context: ContextId,
    rivals: States,
}

pub struct PathNode {
    pub key: PathKey,
    /// By letter.
    pub edges: Vec<Vec<Edge>>,
    /// Whether a search that gets here succeeds whatever follows, and so never backtracks out.
    pub is_safe: bool,
    /// The most paths that lead from here to one state without consuming anything.
    pub weight: u32,
}

/// Place 0 is the start of the haystack.
pub struct Paths<'r> {
    pub places: Vec<PathNode>,
    pub reader: &'r PathReader<'r>,
}

/// What one letter does to one path.
#[derive(Default)]
struct PathStep {
    /// How many paths reach each state, by the rivals that they gain on the way.
    targets: BTreeMap<(MachineStateId, States), u32>,
    weight: u32,
}

/// A path that has not yet consumed the letter.
#[derive(Clone)]
struct Walker {
    state: MachineStateId,
    /// How many of the iterations that it is in began at this position.
    fresh_iterations: u32,
    rivals: States,
}

struct PathGraphBuilder<'r> {
    reader: &'r PathReader<'r>,
    kept: Rivals,
    keys: Vec<PathKey>,
    /// A key whose rivals cannot fail has no place.
    numbers: FxHashMap<PathKey, Option<PlaceId>>,
    steps: FxHashMap<(MachineStateId, ContextId), Rc<[PathStep]>>,
}

impl PathKey {
    /// The states that must fail for the search to come here and go back again.
    fn failing(&self, reader: &PathReader) -> States {
        let is_nested = reader.machine.states[self.state].is_nested;
        let current = (!is_nested).then_some(self.state);
        self.rivals.iter().copied().chain(current).collect()
    }
}

impl<'r> PathGraphBuilder<'r> {
    fn joined(&self, rivals: &[MachineStateId], more: &[MachineStateId]) -> States {
        self.reader.spend(rivals.len() + more.len());
        let mut all = [rivals, more].concat();
        if self.kept == Rivals::Early {
            all.retain(|&state| !self.reader.machine.states[state].is_late_copy);
        }
        all.sort_unstable();
        all.dedup();
        all
    }

    /// The walker at `next`, where it comes only if `rival` fails.
    fn after(
        &self,
        rival: MachineStateId,
        next: MachineStateId,
        walker: &Walker,
        spot: Spot,
    ) -> Option<Walker> {
        if self.kept == Rivals::None {
            return Some(Walker { state: next, ..walker.clone() });
        }
        let advance = self.reader.advance(&[rival], spot);
        let rivals = self.joined(&walker.rivals, &advance.states);
        (!advance.has_succeeded).then_some(Walker { state: next, rivals, ..*walker })
    }

    /// Follows every path from `from` up to the unit that it consumes.
    fn follow(&self, from: MachineStateId, spot: Spot) -> PathStep {
        self.reader.spend(WORK_PER_STEP);
        let mut step = PathStep::default();
        let mut visits: FxHashMap<MachineStateId, u32> = FxHashMap::default();
        let mut pending = vec![Walker { state: from, fresh_iterations: 0, rivals: Vec::new() }];
        while let Some(walker) = pending.pop() {
            self.reader.spend(1);
            let count = visits.entry(walker.state).or_default();
            *count += 1;
            step.weight = step.weight.max(*count);
            if step.weight > HEAVIEST || self.is_spent() {
                step.weight = HEAVIEST * HEAVIEST;
                break;
            }
            let fresh = walker.fresh_iterations;
            let at = |state, fresh_iterations| Walker { state, fresh_iterations, ..walker.clone() };
            match *self.reader.machine.op(walker.state) {
                PathOp::Unit(ref set, next) if set.contains(spot.after) => {
                    *step.targets.entry((next, walker.rivals)).or_default() += 1;
                }
                PathOp::Unit(..) | PathOp::Accept | PathOp::Arrive(_) | PathOp::Fail => {}
                PathOp::Fork(first, second) => {
                    pending.extend(self.after(first, second, &walker, spot));
                    pending.push(at(first, fresh));
                }
                PathOp::Look(_, next) | PathOp::Origin(next) | PathOp::Behind { next, .. } => {
                    if self.reader.holds(walker.state, spot) == Some(true) {
                        pending.push(at(next, fresh));
                    }
                }
                PathOp::Ahead { negated, body, next } => {
                    match self.reader.holds(walker.state, spot) {
                        Some(false) => {}
                        None if negated => pending.extend(self.after(body, next, &walker, spot)),
                        _ => pending.push(at(next, fresh)),
                    }
                    pending.push(at(body, 0));
                }
                PathOp::Doubt(next) | PathOp::EnterAtomic(next) | PathOp::LeaveAtomic(next) => {
                    pending.push(at(next, fresh));
                }
                PathOp::Iterate(next) => pending.push(at(next, fresh + 1)),
                PathOp::Check { next, .. } if fresh == 0 => pending.push(at(next, 0)),
                PathOp::Check { if_empty, .. } => pending.push(at(if_empty, fresh - 1)),
            }
        }
        step
    }

    /// The step for each letter, and last for the end of the haystack.
    fn steps(&mut self, state: MachineStateId, context: ContextId) -> Rc<[PathStep]> {
        if let Some(steps) = self.steps.get(&(state, context)) {
            return steps.clone();
        }
        let spelling = self.reader.spelling;
        let units = spelling.letters().map(|letter| spelling.unit(letter)).chain([EDGE]);
        let steps: Rc<[PathStep]> =
            units.map(|after| self.follow(state, Spot { context, after })).collect();
        self.steps.insert((state, context), steps.clone());
        steps
    }

    fn number(&mut self, key: PathKey) -> Option<PlaceId> {
        *self.numbers.entry(key).or_insert_with_key(|key| {
            self.reader.may_fail(&key.rivals, key.context).then(|| {
                self.keys.push(key.clone());
                self.keys.len() - 1
            })
        })
    }

    fn edges(&mut self, key: &PathKey, letter: LetterId, step: &PathStep) -> Vec<Edge> {
        if step.targets.is_empty() {
            return Vec::new();
        }
        let older = self.reader.advance(&key.rivals, self.reader.spot(key.context, letter));
        if older.has_succeeded {
            return Vec::new();
        }
        let context = self.reader.context_after(key.context, letter);
        let mut edges: Vec<Edge> = Vec::new();
        for (&(state, ref gained), &ways) in &step.targets {
            let rivals = self.joined(&older.states, gained);
            let Some(target) = self.number(PathKey { state, context, rivals }) else { continue };
            match edges.iter_mut().rfind(|edge| edge.target == target) {
                Some(edge) => edge.ways += ways,
                None => edges.push(Edge { target, ways }),
            }
        }
        self.reader.spend(edges.len() * edges.len() / 8);
        edges
    }

    fn place(&mut self, key: PathKey) -> PathNode {
        let steps = self.steps(key.state, key.context);
        let letters = self.reader.spelling.letters();
        let edges = letters.map(|letter| self.edges(&key, letter, &steps[letter])).collect();
        let weight = steps.iter().map(|step| step.weight).max().unwrap_or(1);
        let is_safe = !self.reader.may_fail(&key.failing(self.reader), key.context);
        PathNode { key, edges, is_safe, weight }
    }

    fn is_spent(&self) -> bool {
        let most_places = MOST_PLACES + self.reader.machine.states.len();
        let work = self.reader.work.get();
        match self.kept {
            Rivals::None => work > MOST_WORK,
            _ => work > MOST_WORK_WITH_RIVALS || self.keys.len() > most_places,
        }
    }
}

impl<'r> Paths<'r> {
    /// There is no graph if it would be too large.
    pub fn of(reader: &'r PathReader, kept: Rivals) -> Option<Paths<'r>> {
        reader.work.set(0);
        let (numbers, steps) = Default::default();
        let mut builder = PathGraphBuilder { reader, kept, keys: Vec::new(), numbers, steps };
        let seeking =
            |context| PathKey { state: reader.machine.seeking, context, rivals: Vec::new() };
        builder.number(seeking(START));
        let mut places = vec![builder.place(seeking(START))];
        for &(letter, context) in &reader.later_origins {
            let origin = builder.number(seeking(context));
            places[0].edges[letter].extend(origin.map(|target| Edge { target, ways: 1 }));
        }
        while let Some(key) = builder.keys.get(places.len()).filter(|_| !builder.is_spent()) {
            places.push(builder.place(key.clone()));
        }
        (!builder.is_spent()).then_some(Paths { places, reader })
    }

    /// The most exact graph that is not too large.
    pub fn with_rivals(reader: &'r PathReader) -> Option<Paths<'r>> {
        Paths::of(reader, Rivals::All).or_else(|| Paths::of(reader, Rivals::Early))
    }

    pub fn edges(&self, place: PlaceId, letter: LetterId) -> &[Edge] {
        &self.places[place].edges[letter]
    }

    pub fn is_seeking(&self, place: PlaceId) -> bool {
        self.places[place].key.state == self.reader.machine.seeking
    }

    /// The part of the pattern that the place is in.
    pub fn source(&self, place: PlaceId) -> *const Node {
        self.reader.machine.states[self.places[place].key.state].source
    }

    pub fn is_nested(&self, place: PlaceId) -> bool {
        self.reader.machine.states[self.places[place].key.state].is_nested
    }

    /// The texts after which a search goes back from `place`.
    pub fn endings(&self, place: PlaceId) -> Endings {
        let key = &self.places[place].key;
        let mut failing = key.failing(self.reader);
        // Within a lookahead or an atomic group, it is best if the path itself fails too.
        failing.push(key.state);
        let endings = self.reader.endings(&failing, key.context);
        if endings.fatal.is_some() || endings.last.is_some() {
            return endings;
        }
        self.reader.endings(&key.failing(self.reader), key.context)
    }

    /// For each place that `from` leads to, the place and the letter before it on a shortest way.
    pub fn routes(&self, from: PlaceId) -> Routes {
        let mut before = vec![None; self.places.len()];
        let mut queue = VecDeque::from([from]);
        while let Some(place) = queue.pop_front() {
            for (letter, edges) in self.places[place].edges.iter().enumerate() {
                for &Edge { target, .. } in edges {
                    if target != from && before[target].is_none() {
                        before[target] = Some((place, letter));
                        queue.push_back(target);
                    }
                }
            }
        }
        Routes { from, before }
    }
}

/// The shortest ways from one place to the others.
pub struct Routes {
    pub from: PlaceId,
    before: Vec<Option<(PlaceId, LetterId)>>,
}

impl Routes {
    pub fn reaches(&self, place: PlaceId) -> bool {
        place == self.from || self.before[place].is_some()
    }

    pub fn word_to(&self, mut place: PlaceId) -> Word {
        debug_assert!(self.reaches(place), "there is a way to spell");
        let mut word = Word::new();
        while let Some((earlier, letter)) = self.before[place] {
            word.push(letter);
            place = earlier;
        }
        word.reverse();
        word
    }
}
