//! Finds the two kinds of ambiguity that make the number of paths grow with the text.
//!
//! If one place has two ways back to itself on one word, the paths double with each copy of that
//! word. If one word loops at a place, leads from it to a second place and loops there too, they
//! grow as a polynomial. Only paths that can fail cost anything, so those loops avoid safe places.

use std::hash::Hash;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashSet;

use super::paths::{Edge, Paths};

const MOST_STEPS: usize = 30_000_000;
/// Of each kind. More would only repeat the same loops.
const MOST_PUMPS: usize = 12;

/// `prefix` leads to a place at which copies of `word` make the paths grow.
pub struct Pump {
    pub prefix: Vec<u8>,
    pub word: Vec<u8>,
    /// What must follow the copies. Only a loop that reads backwards needs any.
    pub suffix: Vec<u8>,
    /// Whether the first loop is the search's own, over the starts.
    pub is_from_seeking: bool,
}

impl Pump {
    /// The pump for paths that read the text from right to left.
    pub fn mirrored(self) -> Pump {
        let reverse = |bytes: &[u8]| {
            String::from_utf8_lossy(bytes).chars().rev().collect::<String>().into_bytes()
        };
        Pump {
            prefix: reverse(&self.suffix),
            word: reverse(&self.word),
            suffix: reverse(&self.prefix),
            ..self
        }
    }
}

pub struct Ambiguity<'p> {
    paths: &'p Paths,
    /// For each place on a cycle, its strongly connected component: in the whole graph, and in the
    /// graph without the safe places.
    whole: Vec<Option<usize>>,
    failing: Vec<Option<usize>>,
    steps: usize,
}

/// A state that the breadth-first search has reached, and the step that led to it.
struct Visit<S> {
    state: S,
    /// An index in the queue.
    parent: usize,
    letter: usize,
}

/// Where two paths are after reading the same word.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PathPair {
    left: usize,
    right: usize,
    /// Whether they have taken different edges.
    has_parted: bool,
}

/// Where three paths are after reading the same word: one in each loop, and one that crosses over.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PathTriple {
    in_first: usize,
    crossing: usize,
    in_second: usize,
}

fn components(paths: &Paths, is_kept: impl Fn(usize) -> bool) -> Vec<Option<usize>> {
    let targets = |from: usize| {
        paths.places[from].edges.iter().flatten().map(move |edge| (from, edge.target))
    };
    let edges: FxHashSet<(usize, usize)> = (0..paths.places.len())
        .flat_map(targets)
        .filter(|&(from, to)| is_kept(from) && is_kept(to))
        .collect();
    let mut numbers = vec![None; paths.places.len()];
    let graph = DiGraph::<(), (), usize>::from_edges(&edges);
    for (number, members) in kosaraju_scc(&graph).iter().enumerate() {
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

impl<'p> Ambiguity<'p> {
    pub fn new(paths: &'p Paths) -> Self {
        let whole = components(paths, |_| true);
        let failing = components(paths, |place| !paths.places[place].is_safe);
        Ambiguity { paths, whole, failing, steps: 0 }
    }

    /// Whether the searches so far were cut short, so that finding nothing proves nothing.
    pub fn is_spent(&self) -> bool {
        self.steps > MOST_STEPS
    }

    fn edges(&self, place: usize, letter: usize) -> &'p [Edge] {
        &self.paths.places[place].edges[letter]
    }

    /// A shortest word that leads from `start` to `goal`.
    fn word<S: Copy + Eq + Hash>(
        &mut self,
        start: S,
        goal: S,
        successors: impl Fn(&Self, S, usize, &mut Vec<S>),
    ) -> Option<Vec<u8>> {
        let mut queue = vec![Visit { state: start, parent: 0, letter: 0 }];
        let mut seen = FxHashSet::default();
        let mut next = Vec::new();
        let mut index = 0;
        loop {
            if self.is_spent() {
                return None;
            }
            let current = queue.get(index)?.state;
            if current == goal {
                break;
            }
            for letter in 0..self.paths.letters.0.len() {
                successors(self, current, letter, &mut next);
                self.steps += 1 + next.len();
                for state in next.drain(..) {
                    if seen.insert(state) {
                        queue.push(Visit { state, parent: index, letter });
                    }
                }
            }
            index += 1;
        }
        let mut word = Vec::new();
        while index > 0 {
            word.push(queue[index].letter);
            index = queue[index].parent;
        }
        word.reverse();
        Some(self.paths.letters.spell(&word))
    }

    fn pump(&mut self, place: usize, word: Vec<u8>) -> Option<Pump> {
        let prefix = self.word(0, place, |own, from, letter, next| {
            next.extend(own.edges(from, letter).iter().map(|edge| edge.target));
        })?;
        Some(Pump {
            prefix,
            word,
            suffix: Vec::new(),
            is_from_seeking: self.paths.places[place].is_seeking,
        })
    }

    /// A word on which two different paths lead from `place` back to it.
    fn word_with_two_loops(&mut self, place: usize) -> Option<Vec<u8>> {
        let component = self.failing[place];
        let start = PathPair { left: place, right: place, has_parted: false };
        let goal = PathPair { has_parted: true, ..start };
        self.word(start, goal, |this, pair, letter, next| {
            let edges_inside = |from| {
                let edges = this.edges(from, letter).iter().enumerate();
                edges.filter(|(_, edge)| this.failing[edge.target] == component)
            };
            for (left_index, left) in edges_inside(pair.left) {
                for (right_index, right) in edges_inside(pair.right) {
                    let has_parted = pair.has_parted || left_index != right_index;
                    next.push(PathPair { left: left.target, right: right.target, has_parted });
                }
            }
        })
    }

    /// A word that loops at `first`, leads from it to `second`, and loops there too.
    fn word_between_loops(&mut self, first: usize, second: usize) -> Option<Vec<u8>> {
        let first_loop = self.whole[first];
        let second_loop = self.failing[second];
        let start = PathTriple { in_first: first, crossing: first, in_second: second };
        let goal = PathTriple { crossing: second, ..start };
        self.word(start, goal, |this, triple, letter, next| {
            let targets = |from| this.edges(from, letter).iter().map(|edge| edge.target);
            for in_second in targets(triple.in_second).filter(|&to| this.failing[to] == second_loop)
            {
                for in_first in targets(triple.in_first).filter(|&to| this.whole[to] == first_loop)
                {
                    for crossing in targets(triple.crossing) {
                        next.push(PathTriple { in_first, crossing, in_second });
                    }
                }
            }
        })
    }

    pub fn exponential(&mut self) -> Vec<Pump> {
        let mut pumps = Vec::new();
        let mut tried = FxHashSet::default();
        for place in 0..self.paths.places.len() {
            // What holds for one place of a component holds for all.
            let component = self.failing[place];
            if component.is_none() || pumps.len() == MOST_PUMPS || !tried.insert(component) {
                continue;
            }
            if let Some(word) = self.word_with_two_loops(place) {
                pumps.extend(self.pump(place, word));
            }
        }
        pumps
    }

    /// Those within the pattern come first.
    pub fn polynomial(&mut self) -> Vec<Pump> {
        let places = &self.paths.places;
        let mut firsts: Vec<usize> =
            (0..places.len()).filter(|&place| self.whole[place].is_some()).collect();
        firsts.sort_by_key(|&place| places[place].is_seeking);
        let seconds: Vec<usize> = (0..places.len())
            .filter(|&place| self.failing[place].is_some() && !places[place].is_seeking)
            .collect();
        let mut pumps = Vec::new();
        let mut found = FxHashSet::default();
        for &first in &firsts {
            for &second in &seconds {
                if self.is_spent() || pumps.len() == MOST_PUMPS {
                    return pumps;
                }
                let loops = (self.whole[first], self.failing[second]);
                if first == second || found.contains(&loops) {
                    continue;
                }
                if let Some(word) = self.word_between_loops(first, second) {
                    found.insert(loops);
                    pumps.extend(self.pump(first, word));
                }
            }
        }
        pumps
    }
}
