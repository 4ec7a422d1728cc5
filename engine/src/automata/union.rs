//! The regular members of a set as one NFA, in which each keeps its own start and its own match.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::alphabet::Alphabet;
use super::nfa::{self, Graph, GroupRecording, Nfa, State, StateId};
use super::program::Program;
use crate::dialect::options::Limits;
use crate::error::{Error, Result};
use crate::hir::{self, Features, Hir, lower};
use crate::syntax::deep;
use crate::unicode::text::{Direction, Encoding};

/// The index of a pattern in its set.
pub type Member = u32;

pub struct Union {
    /// In the order of the set.
    members: Vec<(Member, Arc<Hir>)>,
    pub encoding: Encoding,
    pub limits: Limits,
    /// Whether every match starts at the start of the haystack.
    pub anchored: bool,
    alphabet: OnceLock<Result<Arc<Alphabet>>>,
    forward: OnceLock<Result<Arc<UnionNfa>>>,
    backward: OnceLock<Result<Arc<UnionNfa>>>,
}

pub struct UnionNfa {
    /// It starts with a choice among the members, in order.
    pub nfa: Arc<Nfa>,
    starts: Vec<StateId>,
    members: Vec<Member>,
    /// The member that each `Match` ends.
    owners: FxHashMap<StateId, Member>,
}

/// Whether the pattern must be read byte by byte. One that consumes only ASCII is read either way.
pub fn needs_bytes(program: &Program) -> bool {
    let root = &program.hir.root;
    program.encoding == Encoding::Bytes
        && (root.min == 0 || root.has(Features::HIGH_BYTE | Features::WIDE))
}

/// The units that all of these patterns can be read in.
pub fn common_encoding<'p>(mut programs: impl Iterator<Item = &'p Program> + Clone) -> Encoding {
    let has_wide_units = programs.clone().any(|program| program.encoding == Encoding::Utf8);
    if has_wide_units && !programs.any(needs_bytes) { Encoding::Utf8 } else { Encoding::Bytes }
}

impl Union {
    /// Over bytes, a member that consumes wider units is lowered.
    pub fn new(
        mut members: Vec<(Member, Arc<Hir>)>,
        encoding: Encoding,
        limits: Limits,
    ) -> Result<Union> {
        debug_assert!(members.is_sorted_by(|a, b| a.0 < b.0), "members are in the set's order");
        let mut size = 0usize;
        for (_, hir) in &mut members {
            let is_too_wide = encoding == Encoding::Bytes && !lower::is_lowered(&hir.root);
            size = size.saturating_add(if is_too_wide {
                deep::run(hir.nesting, || lower::lowered_size(&hir.root))
            } else {
                hir.root.size as usize
            });
            if size > limits.compiled_size {
                return Err(Error::limit("compiled_size", limits.compiled_size));
            }
            if is_too_wide {
                *hir = Arc::new(hir.map(lower::to_regular_bytes));
            }
        }
        let is_anchored = |hir: &Hir| deep::run(hir.nesting, || hir::start::is_anchored(&hir.root));
        Ok(Union {
            anchored: members.iter().all(|(_, hir)| is_anchored(hir)),
            members,
            encoding,
            limits,
            alphabet: OnceLock::new(),
            forward: OnceLock::new(),
            backward: OnceLock::new(),
        })
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn members(&self) -> impl Iterator<Item = usize> + Clone {
        self.members.iter().map(|&(member, _)| member as usize)
    }

    pub fn trees(&self) -> impl Iterator<Item = &Hir> {
        self.members.iter().map(|(_, hir)| &**hir)
    }

    pub fn alphabet(&self) -> Result<Arc<Alphabet>> {
        let build = || {
            let roots = self.members.iter().map(|(_, hir)| &hir.root);
            let foreign = match self.encoding {
                Encoding::Bytes => Features::WIDE,
                Encoding::Utf8 => Features::HIGH_BYTE,
            };
            if roots.clone().any(|root| root.has(foreign)) {
                return Err(Error::unsupported("an assertion on another kind of unit, in a DFA"));
            }
            Alphabet::new(roots, self.encoding).map(Arc::new)
        };
        self.alphabet.get_or_init(build).clone()
    }

    pub fn nfa(&self, direction: Direction) -> Result<Arc<UnionNfa>> {
        let cell = if direction == Direction::Forward { &self.forward } else { &self.backward };
        cell.get_or_init(|| self.compile(direction).map(Arc::new)).clone()
    }

    fn compile(&self, direction: Direction) -> Result<UnionNfa> {
        let (mut states, mut looks) = (Vec::new(), Vec::new());
        let (mut starts, mut owners) = (Vec::new(), FxHashMap::default());
        let size_limit = self.limits.compiled_size;
        for (member, hir) in &self.members {
            let compile =
                || nfa::compile(&hir.root, direction, GroupRecording::Ignored, size_limit);
            let alone = deep::run(hir.nesting, compile);
            let alone = alone.map_err(|error| error.in_member(*member as usize))?;
            let (base, first_look) = (states.len() as StateId, looks.len() as u32);
            starts.push(base + alone.graph.start);
            looks.extend(alone.looks);
            for (id, mut state) in (base..).zip(alone.graph.states) {
                match &mut state {
                    State::Unit { next, .. } | State::Set { next, .. } => *next += base,
                    State::Split { first, second } => {
                        (*first, *second) = (*first + base, *second + base)
                    }
                    State::Look { look, next } => {
                        (*look, *next) = (*look + first_look, *next + base)
                    }
                    other => {
                        debug_assert!(matches!(other, State::Match), "a member is regular");
                        owners.insert(id, *member);
                    }
                }
                states.push(state);
            }
            // The same allowance for unfolded loops as one pattern has.
            if states.len() > size_limit.saturating_mul(4).min(StateId::MAX as usize / 4) {
                return Err(Error::limit("compiled_size", size_limit));
            }
        }
        let dead_end = states.len() as StateId;
        states.push(State::Split { first: dead_end, second: dead_end });
        let start = starts.iter().rfold(dead_end, |second, &first| {
            states.push(State::Split { first, second });
            states.len() as StateId - 1
        });
        let graph = Graph { states, start, direction };
        let nfa = Nfa { graph, looks, arounds: Vec::new(), backrefs: Vec::new(), slot_count: 0 };
        let members = self.members.iter().map(|&(member, _)| member).collect();
        Ok(UnionNfa { nfa: Arc::new(nfa), starts, members, owners })
    }
}

impl UnionNfa {
    pub fn members(&self) -> &[Member] {
        &self.members
    }

    pub fn start_of(&self, member: Member) -> StateId {
        debug_assert!(self.members.binary_search(&member).is_ok(), "the member is in the union");
        self.starts[self.members.partition_point(|&earlier| earlier < member)]
    }

    /// The member whose match `state` is.
    pub fn owner(&self, state: StateId) -> Member {
        self.owners[&state]
    }
}
