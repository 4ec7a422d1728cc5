//! An automaton as states and labelled edges, in lines of text or in Graphviz's DOT.

use std::collections::BTreeMap;
use std::fmt::Write;

use rexam_engine::internals::matchers::dfa::automaton::Automaton;
use rexam_engine::internals::matchers::dfa::subset::Opening;
use rexam_engine::internals::nfa::{Nfa, State};
use rexam_engine::internals::{Alphabet, ClassId, Encoding, Set};
use rexam_oracle::text::visible;

use super::listing;
use super::trace::DEAD;

struct Vertex {
    number: u32,
    /// Says how it accepts, if it does.
    acceptance: Option<&'static str>,
    edges: Vec<(String, u32)>,
}

/// The states that can be reached, with the start first.
pub struct Diagram(Vec<Vertex>);

/// The characters, or bytes, that belong to any of the classes.
fn members(alphabet: &Alphabet, classes: &[ClassId]) -> Set {
    let highest = if alphabet.encoding == Encoding::Bytes { 0xFF } else { char::MAX.into() };
    let intervals = alphabet.intervals();
    let mut ranges = Vec::new();
    for (index, &(first, class)) in intervals.iter().enumerate() {
        if classes.contains(&class) {
            let last = intervals.get(index + 1).map_or(highest, |&(next_first, _)| next_first - 1);
            ranges.push((first, last));
        }
    }
    Set::new(ranges).within(alphabet.encoding)
}

/// A set that is not empty, written as itself or as its complement, whichever is smaller.
fn set_label(set: &Set, encoding: Encoding) -> String {
    let others = set.complement(encoding);
    if others.is_empty() {
        "any".to_owned()
    } else if others.len() < set.len() {
        format!("not {others:?}")
    } else {
        format!("{set:?}")
    }
}

fn label(alphabet: &Alphabet, classes: &[ClassId]) -> String {
    let mut parts = Vec::new();
    let set = members(alphabet, classes);
    if !set.is_empty() {
        parts.push(set_label(&set, alphabet.encoding));
    }
    if classes.contains(&alphabet.edge) {
        parts.push("the end".to_owned());
    }
    if alphabet.final_lf().is_some_and(|class| classes.contains(&class)) {
        parts.push("a final \\n".to_owned());
    }
    parts.join(" or ")
}

impl Diagram {
    fn explore(start: u32, mut vertex: impl FnMut(u32) -> Vertex) -> Diagram {
        let mut order = vec![start];
        let mut seen = rustc_hash::FxHashSet::from_iter([start]);
        let mut vertices = Vec::new();
        while let Some(&number) = order.get(vertices.len()) {
            let visited = vertex(number);
            order.extend(
                visited.edges.iter().map(|edge| edge.1).filter(|&target| seen.insert(target)),
            );
            vertices.push(visited);
        }
        Diagram(vertices)
    }

    pub fn of_nfa(nfa: &Nfa) -> Diagram {
        Diagram::explore(nfa.graph.start, |number| {
            let state = &nfa.graph.states[number as usize];
            let edges = match *state {
                State::Unit { unit, next } => vec![(format!("{:?}", Set::of([unit])), next)],
                State::Set { ref set, next } => vec![(format!("{set:?}"), next)],
                State::Split { first, second } => {
                    vec![("first".to_owned(), first), ("else".to_owned(), second)]
                }
                State::Look { look, next } => {
                    vec![(listing::look(&nfa.looks[look as usize]), next)]
                }
                State::SearchStart { next } => vec![("the start of the search".to_owned(), next)],
                State::Save { slot, next } => vec![(format!("save {slot}"), next)],
                State::Clear { slot, next } => vec![(format!("unset {slot}"), next)],
                State::Close { group, next, .. } => vec![(format!("close group {group}"), next)],
                State::Around { index, next } => vec![(format!("lookaround {index}"), next)],
                State::Backref { index, next, .. } => {
                    vec![(
                        format!("backreference to {:?}", nfa.backrefs[index as usize].groups),
                        next,
                    )]
                }
                State::Match => Vec::new(),
            };
            Vertex { number, acceptance: matches!(state, State::Match).then_some("match"), edges }
        })
    }

    /// As it searches from the start of a haystack. The dead state and invalid UTF-8 are left out.
    pub fn of_dfa(dfa: &Automaton) -> Diagram {
        Diagram::explore(dfa.start(Opening::Anywhere, dfa.alphabet.edge), |number| {
            let mut by_target: BTreeMap<u32, Vec<ClassId>> = BTreeMap::new();
            for (class, &target) in (0..).zip(dfa.row(number)) {
                let is_idle = class == dfa.alphabet.edge && !dfa.matched[target as usize];
                if target != DEAD && !is_idle {
                    by_target.entry(target).or_default().push(class);
                }
            }
            let edges =
                by_target.iter().map(|(&target, classes)| (label(&dfa.alphabet, classes), target));
            let acceptance =
                dfa.matched[number as usize].then_some("a match ended one character back");
            Vertex { number, acceptance, edges: edges.filter(|edge| !edge.0.is_empty()).collect() }
        })
    }

    pub fn lines(&self) -> Vec<String> {
        let line = |vertex: &Vertex| {
            let edges = vertex.edges.iter().map(|(label, target)| format!("{label} -> {target}"));
            let parts: Vec<String> =
                vertex.acceptance.map(str::to_owned).into_iter().chain(edges).collect();
            format!("{:>3}  {}", vertex.number, parts.join(", "))
        };
        self.0.iter().map(line).collect()
    }

    pub fn dot(&self, title: &str) -> String {
        // Graphviz reads backslashes and HTML entities even in a quoted label.
        let quote = |text: &str| {
            format!(
                "\"{}\"",
                visible(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
            )
        };
        let mut dot = format!(
            "digraph {{\n  label={};\n  rankdir=LR;\n  node [shape=circle];\n  start [shape=point];\n  start -> {};\n",
            quote(title),
            self.0[0].number
        );
        for Vertex { number, acceptance, edges } in &self.0 {
            // Writing to a string cannot fail.
            if acceptance.is_some() {
                let _ = writeln!(dot, "  {number} [shape=doublecircle];");
            }
            for (label, target) in edges {
                let _ = writeln!(dot, "  {number} -> {target} [label={}];", quote(label));
            }
        }
        dot + "}"
    }
}
