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
    /// Whether the first loop is the search's own, over the starts.
    pub is_from_seeking: bool,
}

pub struct Ambiguity<'p> {
    paths: &'p Paths,
    /// For each place on a cycle, its strongly connected component: in the whole graph, and in the
    /// graph without the safe places.
    whole: Vec<Option<usize>>,
    failing: Vec<Option<usize>>,
    steps: usize,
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
    for (number, members) in
        kosaraju_scc(&DiGraph::<(), (), usize>::from_edges(&edges)).iter().enumerate()
    {
        if members.len() > 1 || edges.contains(&(members[0].index(), members[0].index())) {
            members.iter().for_each(|member| numbers[member.index()] = Some(number));
        }
    }
    numbers
}

impl<'p> Ambiguity<'p> {
    pub fn new(paths: &'p Paths) -> Self {
        let (whole, failing) =
            (components(paths, |_| true), components(paths, |place| !paths.places[place].is_safe));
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
        let (mut queue, mut seen, mut next) =
            (vec![(start, 0, 0)], FxHashSet::default(), Vec::new());
        let mut index = 0;
        while queue.get(index).filter(|_| !self.is_spent())?.0 != goal {
            for letter in 0..self.paths.letters.0.len() {
                successors(self, queue[index].0, letter, &mut next);
                self.steps += 1 + next.len();
                queue.extend(
                    next.drain(..)
                        .filter(|&state| seen.insert(state))
                        .map(|state| (state, index, letter)),
                );
            }
            index += 1;
        }
        let back = std::iter::successors(Some(index), |&own| Some(queue[own].1))
            .take_while(|&own| own > 0);
        let mut word: Vec<usize> = back.map(|own| queue[own].2).collect();
        word.reverse();
        Some(self.paths.letters.spell(&word))
    }

    fn pump(&mut self, place: usize, word: Vec<u8>) -> Option<Pump> {
        let prefix = self.word(0, place, |own, from, letter, next| {
            next.extend(own.edges(from, letter).iter().map(|edge| edge.target));
        })?;
        Some(Pump { prefix, word, is_from_seeking: self.paths.places[place].is_seeking })
    }

    pub fn exponential(&mut self) -> Vec<Pump> {
        let (mut pumps, mut tried) = (Vec::new(), FxHashSet::default());
        for place in 0..self.paths.places.len() {
            // What holds for one place of a component holds for all.
            let component = self.failing[place];
            if component.is_none() || pumps.len() == MOST_PUMPS || !tried.insert(component) {
                continue;
            }
            let word = self.word(
                (place, place, false),
                (place, place, true),
                |own, (a, b, has_parted), letter, next| {
                    let inside = |from| {
                        own.edges(from, letter)
                            .iter()
                            .enumerate()
                            .filter(|(_, edge)| own.failing[edge.target] == component)
                    };
                    for (first, x) in inside(a) {
                        next.extend(inside(b).map(|(second, y)| {
                            (x.target, y.target, has_parted || first != second)
                        }));
                    }
                },
            );
            pumps.extend(word.and_then(|word| self.pump(place, word)));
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
        let (mut pumps, mut found) = (Vec::new(), FxHashSet::default());
        for (&p, &q) in firsts.iter().flat_map(|p| seconds.iter().map(move |q| (p, q))) {
            let loops = (self.whole[p], self.failing[q]);
            if self.is_spent() || pumps.len() == MOST_PUMPS {
                break;
            } else if p == q || found.contains(&loops) {
                continue;
            }
            let word = self.word((p, p, q), (p, q, q), |own, (a, b, c), letter, next| {
                let targets = |from| own.edges(from, letter).iter().map(|edge| edge.target);
                for z in targets(c).filter(|&z| own.failing[z] == loops.1) {
                    for x in targets(a).filter(|&x| own.whole[x] == loops.0) {
                        next.extend(targets(b).map(|y| (x, y, z)));
                    }
                }
            });
            found.extend(word.as_ref().map(|_| loops));
            pumps.extend(word.and_then(|word| self.pump(p, word)));
        }
        pumps
    }
}
