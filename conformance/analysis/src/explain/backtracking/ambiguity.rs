//! Finds the two kinds of ambiguity that make the number of paths grow without end.
//!
//! If one place has two ways back to itself on one word, the paths double with each copy of that
//! word. If one word loops at a place, leads from it to a second place and loops there too, that is
//! an overlap, and each overlap in a chain adds one to the degree of a polynomial. Only paths that
//! can fail cost anything, so those loops avoid safe places.

use std::collections::BTreeMap;
use std::hash::Hash;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashSet;

use super::paths::{Edge, Paths, PlaceId, Routes};
use super::spelling::{LetterId, Word};
use super::text::{Pump, PumpPlan};

const MOST_STEPS: usize = 12_000_000;
const STEPS_OF_A_GLANCE: usize = 1_000_000;
/// Of each kind. More would only repeat the same loops.
const MOST_PLANS: usize = 12;

/// The texts that may be slow, the most promising first.
#[derive(Default)]
pub struct Ambiguity {
    pub doubling: Vec<PumpPlan>,
    pub overlapping: Vec<PumpPlan>,
    /// Whether the search was cut short, so that finding nothing proves nothing.
    pub is_partial: bool,
}

/// A strongly connected component with a cycle, by number.
type Component = usize;

struct Finder<'p> {
    paths: &'p Paths<'p>,
    /// The loop of each place: in the whole graph, and in the graph without the safe places.
    whole: Vec<Option<Component>>,
    failing: Vec<Option<Component>>,
    steps: usize,
    most_steps: usize,
}

struct Overlap {
    first: PlaceId,
    word: Word,
    from_second: Routes,
    /// The longest chain that ends with it: its length, and the overlap before this one.
    length: u32,
    earlier: Option<usize>,
}

/// A state that the breadth-first search has reached, and the step that led to it.
struct Reached<S> {
    state: S,
    /// An index in the queue.
    parent: usize,
    letter: LetterId,
}

/// Where two paths are after reading the same word.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PathPair {
    left: PlaceId,
    right: PlaceId,
    /// Whether they have taken different ways.
    has_parted: bool,
}

/// Where three paths are after reading the same word: one in each loop, and one that crosses over.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PathTriple {
    in_first: PlaceId,
    crossing: PlaceId,
    in_second: PlaceId,
}

fn loops(paths: &Paths, is_kept: impl Fn(PlaceId) -> bool) -> Vec<Option<Component>> {
    let targets = |from: PlaceId| {
        paths.places[from].edges.iter().flatten().map(move |edge| (from, edge.target))
    };
    let edges: FxHashSet<(PlaceId, PlaceId)> = (0..paths.places.len())
        .flat_map(targets)
        .filter(|&(from, to)| is_kept(from) && is_kept(to))
        .collect();
    let mut numbers = vec![None; paths.places.len()];
    let graph = DiGraph::<(), (), usize>::from_edges(&edges);
    // Reversed, a loop comes before those that it leads to.
    for (number, members) in kosaraju_scc(&graph).iter().rev().enumerate() {
        let first = members[0].index();
        let has_cycle = members.len() > 1 || edges.contains(&(first, first));
        if has_cycle {
            for member in members {
                numbers[member.index()] = Some(number);
            }
        }
    }
    numbers
}

fn members(loops: &[Option<Component>]) -> Vec<Vec<PlaceId>> {
    let mut members: BTreeMap<Component, Vec<PlaceId>> = BTreeMap::new();
    for (place, loop_index) in loops.iter().enumerate() {
        if let Some(loop_index) = loop_index {
            members.entry(*loop_index).or_default().push(place);
        }
    }
    members.into_values().collect()
}

impl Ambiguity {
    pub fn of(paths: &Paths) -> Ambiguity {
        Ambiguity::within(paths, MOST_STEPS)
    }

    /// For a graph that only suggests texts, and proves nothing.
    pub fn at_a_glance(paths: &Paths) -> Ambiguity {
        Ambiguity::within(paths, STEPS_OF_A_GLANCE)
    }

    fn within(paths: &Paths, most_steps: usize) -> Ambiguity {
        let whole = loops(paths, |_| true);
        let failing = loops(paths, |place| !paths.places[place].is_safe);
        let mut finder = Finder { paths, whole, failing, steps: 0, most_steps };
        let doubling = finder.doubling();
        let overlaps = finder.overlaps();
        Ambiguity { doubling, overlapping: plans(paths, &overlaps), is_partial: finder.is_spent() }
    }

    pub fn is_absent(&self) -> bool {
        self.doubling.is_empty() && self.overlapping.is_empty() && !self.is_partial
    }

    /// The degree that the longest chain of overlaps allows.
    pub fn degree(&self) -> u32 {
        self.overlapping.iter().map(|plan| plan.degree).max().unwrap_or(1)
    }
}

impl<'p> Finder<'p> {
    fn is_spent(&self) -> bool {
        self.steps > self.most_steps
    }

    /// A shortest word that leads from `start` to `goal`.
    fn word<S: Copy + Eq + Hash>(
        &mut self,
        start: S,
        goal: S,
        successors: impl Fn(&Self, S, LetterId, &mut Vec<S>),
    ) -> Option<Word> {
        let mut queue = vec![Reached { state: start, parent: 0, letter: 0 }];
        let mut seen = FxHashSet::default();
        let mut next = Vec::new();
        let mut index = 0;
        while queue.get(index)?.state != goal {
            for letter in self.paths.reader.spelling.letters() {
                successors(self, queue[index].state, letter, &mut next);
                self.steps += 1 + next.len();
                if self.is_spent() {
                    return None;
                }
                for state in next.drain(..).filter(|&state| seen.insert(state)) {
                    queue.push(Reached { state, parent: index, letter });
                }
            }
            index += 1;
        }
        let mut word = Word::new();
        while index > 0 {
            word.push(queue[index].letter);
            index = queue[index].parent;
        }
        word.reverse();
        Some(word)
    }

    /// The edges from `place` that stay in its loop.
    fn inside(
        &self,
        loops: &[Option<Component>],
        place: PlaceId,
        letter: LetterId,
    ) -> impl Iterator<Item = &'p Edge> {
        let edges = self.paths.edges(place, letter).iter();
        edges.filter(move |edge| loops[edge.target] == loops[place])
    }

    /// A word on which two different paths lead from `place` back to it.
    fn word_with_two_loops(&mut self, place: PlaceId) -> Option<Word> {
        let start = PathPair { left: place, right: place, has_parted: false };
        let goal = PathPair { has_parted: true, ..start };
        self.word(start, goal, |this, pair, letter, next| {
            for left in this.inside(&this.failing, pair.left, letter) {
                for right in this.inside(&this.failing, pair.right, letter) {
                    let has_parted =
                        pair.has_parted || left.target != right.target || left.ways > 1;
                    next.push(PathPair { left: left.target, right: right.target, has_parted });
                }
            }
        })
    }

    /// A word that loops at `first`, leads from it to `second`, and loops there too.
    fn word_between_loops(&mut self, first: PlaceId, second: PlaceId) -> Option<Word> {
        let start = PathTriple { in_first: first, crossing: first, in_second: second };
        let goal = PathTriple { crossing: second, ..start };
        self.word(start, goal, |this, triple, letter, next| {
            for in_second in this.inside(&this.failing, triple.in_second, letter) {
                for in_first in this.inside(&this.whole, triple.in_first, letter) {
                    for crossing in this.paths.edges(triple.crossing, letter) {
                        next.push(PathTriple {
                            in_first: in_first.target,
                            crossing: crossing.target,
                            in_second: in_second.target,
                        });
                    }
                }
            }
        })
    }

    fn doubling(&mut self) -> Vec<PumpPlan> {
        let from_start = self.paths.routes(0);
        let mut plans = Vec::new();
        for places in members(&self.failing) {
            // What holds for one place of a loop holds for all.
            let place = places[0];
            if let Some(word) = self.word_with_two_loops(place) {
                let pump = Pump { before: from_start.word_to(place), word };
                plans.push(PumpPlan {
                    pumps: vec![pump],
                    end: place,
                    degree: 1,
                    is_from_seeking: false,
                });
            }
            if plans.len() == MOST_PLANS {
                break;
            }
        }
        plans
    }

    fn overlap(&mut self, firsts: &[PlaceId], seconds: &[PlaceId]) -> Option<Overlap> {
        let places = &self.paths.places;
        for &second in seconds {
            self.steps += firsts.len();
            if self.is_spent() {
                return None;
            }
            // Both have just read the same word.
            let is_alongside =
                |&&first: &&PlaceId| places[first].key.context == places[second].key.context;
            for &first in firsts.iter().filter(is_alongside).filter(|&&first| first != second) {
                if let Some(word) = self.word_between_loops(first, second) {
                    self.steps += places.len();
                    let from_second = self.paths.routes(second);
                    return Some(Overlap { first, word, from_second, length: 1, earlier: None });
                }
            }
        }
        None
    }

    /// One for each pair of loops that has any. An overlap comes after those that lead to it.
    fn overlaps(&mut self) -> Vec<Overlap> {
        let mut failing_loops = members(&self.failing);
        failing_loops.retain(|places| !self.paths.is_seeking(places[0]));
        let mut overlaps: Vec<Overlap> = Vec::new();
        for firsts in members(&self.whole) {
            self.steps += self.paths.places.len();
            if self.is_spent() {
                break;
            }
            let from_first = self.paths.routes(firsts[0]);
            let leading_here =
                (0..overlaps.len()).filter(|&index| overlaps[index].from_second.reaches(firsts[0]));
            let earlier = leading_here.rev().max_by_key(|&index| overlaps[index].length);
            let length = 1 + earlier.map_or(0, |index| overlaps[index].length);
            for seconds in failing_loops.iter().filter(|places| from_first.reaches(places[0])) {
                // Two ways through one loop would be a doubling.
                let is_within = self.failing[firsts[0]] == self.failing[seconds[0]]
                    && firsts.len() == seconds.len();
                if !is_within && let Some(overlap) = self.overlap(&firsts, seconds) {
                    overlaps.push(Overlap { length, earlier, ..overlap });
                }
            }
        }
        overlaps
    }
}

/// The plan that pumps each overlap of `chain` in turn.
fn plan(paths: &Paths, from_start: &Routes, chain: &[&Overlap], degree: u32) -> PumpPlan {
    let mut pumps: Vec<Pump> = Vec::new();
    let mut routes = from_start;
    for overlap in chain {
        pumps.push(Pump { before: routes.word_to(overlap.first), word: overlap.word.clone() });
        routes = &overlap.from_second;
    }
    PumpPlan { pumps, end: routes.from, degree, is_from_seeking: paths.is_seeking(chain[0].first) }
}

/// One word often serves a whole chain, and reads better, so single words come first.
fn plans(paths: &Paths, overlaps: &[Overlap]) -> Vec<PumpPlan> {
    let from_start = paths.routes(0);
    let degree = 1 + overlaps.iter().map(|overlap| overlap.length).max().unwrap_or(0);
    let mut by_length: Vec<&Overlap> = overlaps.iter().collect();
    by_length.sort_by_key(|overlap| std::cmp::Reverse(overlap.length));
    // An early loop may overlap a late one on a word that passes through all those between.
    let mut plans = Vec::new();
    let earliest = overlaps.iter().take(MOST_PLANS);
    for overlap in earliest.chain(by_length.iter().copied().take(MOST_PLANS)) {
        plans.push(plan(paths, &from_start, &[overlap], degree));
    }
    for &last in by_length.iter().filter(|overlap| overlap.length > 1).take(MOST_PLANS) {
        let earlier = |overlap: &&Overlap| overlap.earlier.map(|index| &overlaps[index]);
        let mut chain: Vec<&Overlap> = std::iter::successors(Some(last), earlier).collect();
        chain.reverse();
        plans.push(plan(paths, &from_start, &chain, last.length + 1));
    }
    let mut seen = FxHashSet::default();
    plans.retain(|plan| seen.insert((plan.pumps.clone(), plan.end)));
    plans
}
