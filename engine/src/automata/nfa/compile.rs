//! Builds an NFA from the Hir, from the end towards the start, so that few edges need patching.

use rustc_hash::FxHashMap;

use super::perl_loops;
use super::perl_loops::Marker;
use super::{Around, Body, Graph, Nfa, State, StateId};
use crate::error::{Error, Result};
use crate::hir::{Features, Kind, Look, LoopRule, Node, Repeat, Scan, edges};
use crate::unicode::set::Set;
use crate::unicode::text::Direction;

/// Lookarounds are evaluated by recursion, on the caller's stack.
const DEEPEST_LOOKAROUND: usize = 32;

/// Whether the automaton records groups.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GroupRecording {
    /// How many there are, with group 0.
    Recorded(usize),
    Ignored,
}

pub fn compile(
    root: &Node,
    direction: Direction,
    groups: GroupRecording,
    size_limit: usize,
) -> Result<Nfa> {
    let taken = Features::LOOKAROUND | Features::BACKREF | Features::SEARCH_START;
    if let Some(construct) = root.features.except(taken).irregular_construct() {
        return Err(Error::unsupported(&format!("{construct} in an NFA")));
    }
    let group_count = if let GroupRecording::Recorded(count) = groups { count } else { 1 };
    let mut compiler = NfaCompiler {
        groups,
        size_limit,
        looks: FxHashMap::default(),
        arounds: Vec::new(),
        around_of_node: FxHashMap::default(),
        backrefs: Vec::new(),
        depth: 0,
    };
    let graph = compiler.graph(root, direction)?;
    let mut looks: Vec<(Look, u32)> = compiler.looks.into_iter().collect();
    looks.sort_by_key(|look| look.1);
    let nfa = Nfa {
        graph,
        looks: looks.into_iter().map(|look| look.0).collect(),
        arounds: compiler.arounds,
        slot_count: group_count * if root.has(Features::BACKREF) { 3 } else { 2 },
        backrefs: compiler.backrefs,
    };
    debug_assert!(
        nfa.graphs().all(Graph::is_well_formed),
        "edges lead to states, and one state matches"
    );
    debug_assert!(
        nfa.graphs().flat_map(|graph| &graph.states).all(|state| nfa.resolves(state)),
        "every index in a state is in range"
    );
    Ok(nfa)
}

/// What all the graphs of one NFA share.
struct NfaCompiler {
    groups: GroupRecording,
    size_limit: usize,
    looks: FxHashMap<Look, u32>,
    arounds: Vec<Around>,
    /// The copies of a counted repeat share their lookarounds.
    around_of_node: FxHashMap<*const Node, u32>,
    backrefs: Vec<crate::hir::Backref>,
    depth: usize,
}

struct GraphBuilder<'c> {
    shared: &'c mut NfaCompiler,
    states: Vec<State>,
    markers: FxHashMap<StateId, Marker>,
    direction: Direction,
    reads_groups: bool,
}

impl NfaCompiler {
    fn graph(&mut self, root: &Node, direction: Direction) -> Result<Graph> {
        let size_limit = self.size_limit;
        let mut builder = GraphBuilder {
            shared: self,
            states: Vec::with_capacity(root.size as usize + 1),
            markers: FxHashMap::default(),
            direction,
            reads_groups: root.has(Features::BACKREF),
        };
        let accept = builder.add(State::Match);
        let start = builder.node(root, accept)?;
        let graph = Graph { states: builder.states, start, direction };
        if builder.markers.is_empty() {
            Ok(graph)
        } else {
            perl_loops::unfold(&graph, &builder.markers, size_limit)
        }
    }

    fn around(&mut self, node: &Node) -> Result<u32> {
        if let Some(&index) = self.around_of_node.get(&std::ptr::from_ref(node)) {
            return Ok(index);
        }
        self.depth += 1;
        if self.depth > DEEPEST_LOOKAROUND {
            return Err(Error::unsupported("lookaround nested this deep in an NFA"));
        }
        let (negated, bodies) = match &node.kind {
            Kind::Behind { negated, branches } => (
                *negated,
                branches.iter().map(|b| self.body(&b.body, Some(b.scan))).collect::<Result<_>>()?,
            ),
            Kind::Ahead { negated, body } => (*negated, vec![self.body(body, None)?]),
            _ => (false, Vec::new()),
        };
        self.depth -= 1;
        let groups = node.descendants().filter_map(|inner| match inner.kind {
            Kind::Capture(group, _) if !negated && self.groups != GroupRecording::Ignored => {
                Some(group)
            }
            _ => None,
        });
        let mut slots: Vec<u32> = groups.flat_map(|group| [2 * group, 2 * group + 1]).collect();
        slots.sort_unstable();
        slots.dedup();
        self.arounds.push(Around { negated, bodies, first: edges::of_lookaround(node), slots });
        let index = self.arounds.len() as u32 - 1;
        self.around_of_node.insert(node, index);
        Ok(index)
    }

    fn body(&mut self, node: &Node, scan: Option<Scan>) -> Result<Body> {
        // Where only the outcome counts, every scan agrees with the backward one.
        let shows_groups = node.has(Features::BACKREF)
            || node.has(Features::CAPTURE) && self.groups != GroupRecording::Ignored;
        let scan = scan.map(|scan| if shows_groups { scan } else { Scan::Backward });
        let backward = matches!(scan, Some(Scan::Backward | Scan::Mirrored));
        if backward && node.has(Features::BACKREF) {
            return Err(Error::unsupported("backreferences from right to left in an NFA"));
        }
        let graph =
            self.graph(node, if backward { Direction::Backward } else { Direction::Forward })?;
        Ok(Body {
            graph,
            scan,
            is_pure: !node.has(Features::BACKREF) && (backward || scan.is_none()),
        })
    }
}

impl GraphBuilder<'_> {
    fn add(&mut self, state: State) -> StateId {
        self.states.push(state);
        self.states.len() as StateId - 1
    }

    fn marker(&mut self, marker: Marker) -> StateId {
        let id = self.add(State::Match);
        self.markers.insert(id, marker);
        id
    }

    /// Returns the state that matches `node` and goes on to `next`.
    fn node(&mut self, node: &Node, next: StateId) -> Result<StateId> {
        let state = match &node.kind {
            Kind::Char(c) => State::Unit { unit: (*c).into(), next },
            Kind::Class(set) | Kind::Byte(set) => State::Set { set: set.clone(), next },
            Kind::SearchStart => State::SearchStart { next },
            Kind::Concat(items) => {
                let forward = self.direction == Direction::Forward;
                let prepend = |next, item| self.node(item, next);
                return if forward {
                    items.iter().rev().try_fold(next, prepend)
                } else {
                    items.iter().try_fold(next, prepend)
                };
            }
            Kind::Alternation(branches) => {
                let mut rest = None;
                for branch in branches.iter().rev() {
                    let first = self.node(branch, next)?;
                    rest =
                        Some(rest.map_or(first, |second| self.add(State::Split { first, second })));
                }
                return Ok(rest.unwrap_or(next));
            }
            &Kind::Forget(first, last) if self.shared.groups != GroupRecording::Ignored => {
                let slots = 2 * first..=2 * last + 1;
                return Ok(slots.fold(next, |next, slot| self.add(State::Clear { slot, next })));
            }
            Kind::Repeat(repeat, body) if repeat.checks_iterations(body) => {
                return self.checked_repeat(*repeat, body, next);
            }
            Kind::Repeat(repeat, body) => return self.repeat(*repeat, body, next),
            Kind::Capture(group, body) => return self.capture(*group, body, next),
            Kind::Backref(backref) => {
                self.shared.backrefs.push((**backref).clone());
                State::Backref {
                    index: self.shared.backrefs.len() as u32 - 1,
                    next,
                    if_empty: next,
                }
            }
            Kind::Look(_) | Kind::Ahead { .. } | Kind::Behind { .. } => match node.kind.as_look() {
                Some(look) => {
                    let fresh = self.shared.looks.len() as u32;
                    State::Look { look: *self.shared.looks.entry(look).or_insert(fresh), next }
                }
                None => State::Around { index: self.shared.around(node)?, next },
            },
            _ => return Ok(next),
        };
        Ok(self.add(state))
    }

    fn capture(&mut self, group: u32, body: &Node, next: StateId) -> Result<StateId> {
        let GroupRecording::Recorded(count) = self.shared.groups else {
            return self.node(body, next);
        };
        let backward = u32::from(self.direction == Direction::Backward);
        let opened = 2 * count as u32 + group;
        let (first_slot, close) = if self.reads_groups {
            (opened, State::Close { group, opened, next })
        } else {
            (2 * group + backward, State::Save { slot: 2 * group + 1 - backward, next })
        };
        let close = self.add(close);
        let next = self.node(body, close)?;
        Ok(self.add(State::Save { slot: first_slot, next }))
    }

    /// One iteration, which goes on in one of two ways.
    fn checked(&mut self, body: &Node, if_consumed: StateId, if_empty: StateId) -> Result<StateId> {
        let leave = self.marker(Marker::Leave { if_consumed, if_empty });
        let next = self.node(body, leave)?;
        Ok(self.marker(Marker::Enter { next }))
    }

    /// A repeat under a rule that checks each optional iteration.
    fn checked_repeat(&mut self, repeat: Repeat, body: &Node, exit: StateId) -> Result<StateId> {
        let checks_required = repeat.rule == LoopRule::Java;
        if checks_required && repeat.min > 1 && self.direction == Direction::Backward {
            // It matches other texts when the empty iteration is at its other end.
            return Err(Error::unsupported("a count that an empty iteration ends, read backwards"));
        }
        let if_empty = match repeat.rule {
            LoopRule::Ecmascript => self.add(State::Set { set: Set::empty(), next: exit }),
            _ => exit,
        };
        let mut start = exit;
        if let Some(max) = repeat.max {
            for _ in repeat.min..max {
                let copy = self.checked(body, start, if_empty)?;
                start = self.add(choice(repeat, copy, exit));
            }
        } else {
            start = self.add(State::Match);
            let copy = self.checked(body, start, if_empty)?;
            self.states[start as usize] = choice(repeat, copy, exit);
        }
        for _ in 0..repeat.min {
            start = if checks_required {
                self.checked(body, start, exit)?
            } else {
                self.node(body, start)?
            };
        }
        Ok(start)
    }

    fn repeat(&mut self, repeat: Repeat, body: &Node, exit: StateId) -> Result<StateId> {
        let choice = |again| choice(repeat, again, exit);
        let (mut start, mut copies) = (exit, repeat.min);
        if let Some(max) = repeat.max {
            for _ in repeat.min..max {
                let copy = self.node(body, start)?;
                start = self.add(choice(copy));
            }
        } else {
            let end = self.add(State::Match);
            start = if body.min == 0 && repeat.rule == LoopRule::Perl {
                self.checked(body, end, exit)?
            } else {
                self.node(body, end)?
            };
            self.states[end as usize] = choice(start);
            match copies {
                0 if body.min > 0 => start = end,
                0 => start = self.add(choice(start)),
                _ => copies -= 1,
            }
        }
        (0..copies).try_fold(start, |next, _| self.node(body, next))
    }
}

fn choice(repeat: Repeat, again: StateId, exit: StateId) -> State {
    if repeat.greedy {
        State::Split { first: again, second: exit }
    } else {
        State::Split { first: exit, second: again }
    }
}
