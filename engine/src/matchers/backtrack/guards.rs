//! Works out which next bytes each op can succeed with.
//!
//! A fork then skips a hopeless way without a frame, a run gives back only where the rest has a
//! chance, and a loop or the search itself passes over idle stretches with a vector scan.
//!
//! A guard may admit a byte that goes on to fail, but never refuses one that could succeed. The
//! guards cost two backward passes over the ops, once, when the pattern is compiled.

use super::ops::{Code, Greed, Guard, Guards, NONE, Op, Pc, Run, SubMatch};
use crate::automata::program::Program;
use crate::hir::{ByteSet, Features, Kind, Look, Node};
use crate::syntax::ast::WordEdge;
use crate::unicode::set::Set;
use crate::unicode::text::Encoding;

/// Bounds the ops that are followed to find a loop's idle bytes.
const LONGEST_ROUND: usize = 24;

fn consuming(set: &Set, encoding: Encoding) -> Guard {
    Guard { bytes: ByteSet::leading(set, encoding), at_end: false }
}

/// The guard of each op.
fn guard_each(ops: &[Op], encoding: Encoding) -> Vec<Guard> {
    // An open guard is always sound. The second round refines what loops saw in the first.
    let mut guards = vec![Guard::OPEN; ops.len()];
    let leads_back = |(pc, op): (Pc, &Op)| match *op {
        Op::Fork { first, second, .. } => first.min(second) <= pc,
        Op::Jump(target) | Op::Leave { exit: target } => target <= pc,
        _ => false,
    };
    let rounds = if (0..).zip(ops).any(leads_back) { 2 } else { 1 };
    for _ in 0..rounds {
        for pc in (0..ops.len()).rev() {
            guards[pc] = guard(&ops[pc], pc, &guards, encoding);
        }
    }
    guards
}

pub fn add(code: &mut Code, encoding: Encoding) {
    let guards = guard_each(&code.ops, encoding);
    code.start_guard = guards[0];
    code.start_skip = start_skip(&code.ops, encoding);
    for pc in 0..code.ops.len() {
        let of_op = match code.ops[pc] {
            Op::Fork { first, second, .. } => {
                // Only a loop's fork has a way back.
                let (round, exit) = (first.min(second), first.max(second));
                let idle = if round < pc as Pc {
                    let mut fuel = LONGEST_ROUND;
                    let bytes = idling(&code.ops, &guards, round, pc as Pc, encoding, &mut fuel);
                    bytes.without(guards[exit as usize].bytes)
                } else {
                    ByteSet::default()
                };
                let idling = (idle.count() > 0).then_some(idle);
                Some(Guards { ways: [guards[first as usize], guards[second as usize]], idling })
            }
            Op::Begin { kind: SubMatch::Ahead { .. }, .. } => {
                Some(Guards { ways: [guards[pc + 1], Guard::OPEN], idling: None })
            }
            _ => None,
        };
        let (op, rest) = code.ops[pc..].split_at_mut(1);
        match &mut op[0] {
            Op::Fork { guards: index, .. } | Op::Begin { guards: index, .. } => {
                if let Some(of_op) = of_op.filter(|of_op| of_op.ways != [Guard::OPEN; 2]) {
                    *index = code.guards.len() as u32;
                    code.guards.push(of_op);
                }
            }
            Op::Run(run) => {
                run.follow = guards[pc + 1];
                let is_apart = !consuming(&run.set, encoding).bytes.intersects(run.follow.bytes);
                if run.min == run.max || is_apart || needs_boundary_after(run, rest) {
                    run.greed = Greed::Possessive;
                }
            }
            _ => {}
        }
    }
}

/// Whether the ops after a run ask for a word boundary, which the run has none of inside.
fn needs_boundary_after(run: &Run, rest: &[Op]) -> bool {
    match rest.iter().find(|op| !matches!(op, Op::Save(_) | Op::Overwrite(_) | Op::Close { .. })) {
        Some(Op::Look(look)) if run.min > 0 => match &**look {
            Look::Word(WordEdge::Either | WordEdge::End, word, _) => {
                run.set == *word || run.set.difference(word).is_empty()
            }
            _ => false,
        },
        _ => false,
    }
}

fn guard(op: &Op, pc: usize, guards: &[Guard], encoding: Encoding) -> Guard {
    let at = |target: Pc| guards[target as usize];
    let next = || guards[pc + 1];
    match op {
        Op::Byte(byte) => Guard { bytes: ByteSet::of([*byte]), at_end: false },
        Op::Narrow(set) | Op::Wide(set) => consuming(set, encoding),
        Op::Run(run) if run.min > 0 => consuming(&run.set, encoding),
        Op::Run(run) => consuming(&run.set, encoding).union(next()),
        Op::Look(look) => match &**look {
            Look::End => Guard { bytes: ByteSet::default(), at_end: true },
            Look::EndOrFinalLf => Guard { bytes: ByteSet::of([b'\n']), at_end: true },
            Look::LineEnd(terminator) => Guard { bytes: ByteSet::of([*terminator]), at_end: true },
            Look::Unit { behind: false, negated: false, set, encoding } => {
                consuming(set, *encoding)
            }
            _ => next(),
        },
        Op::Backref(reference) => reference.1,
        Op::SearchStart
        | Op::Depart { .. }
        | Op::EndScriptRun(_)
        | Op::NotEmpty { .. }
        | Op::Save(_)
        | Op::Overwrite(_)
        | Op::Close { .. }
        | Op::Clear(_)
        | Op::Enter
        | Op::Advance
        | Op::Visit(_)
        | Op::Memo { .. } => next(),
        Op::Fork { first, second, .. } => at(*first).union(at(*second)),
        Op::Jump(target) => at(*target),
        Op::Leave { exit: other }
        | Op::IfCaptured { otherwise: other, .. }
        | Op::IfCalled { otherwise: other, .. } => next().union(at(*other)),
        Op::Begin { kind: SubMatch::Atomic, .. } => next(),
        Op::Begin { kind: SubMatch::Ahead { negated: false }, .. } if next() != Guard::OPEN => {
            next()
        }
        Op::Begin { kind: SubMatch::Condition, otherwise, .. } if *otherwise != NONE => {
            next().union(at(*otherwise))
        }
        Op::Begin { end, .. } => at(end + 1),
        _ => Guard::OPEN,
    }
}

/// The bytes with which the ops from `pc` on have one way to go: consume that byte, and come to
/// the fork at `head`.
fn idling(
    ops: &[Op],
    guards: &[Guard],
    pc: Pc,
    head: Pc,
    encoding: Encoding,
    fuel: &mut usize,
) -> ByteSet {
    let Some(left) = fuel.checked_sub(1) else { return ByteSet::default() };
    *fuel = left;
    let mut only = |way: Pc, other: Pc| {
        idling(ops, guards, way, head, encoding, fuel).without(guards[other as usize].bytes)
    };
    let ends_round =
        || pc + 1 == head || matches!(ops[pc as usize + 1], Op::Jump(target) if target == head);
    match &ops[pc as usize] {
        &Op::Fork { first, second, .. } if pc != head => {
            only(first, second).union(only(second, first))
        }
        &Op::Begin { kind: SubMatch::Ahead { negated: true }, otherwise, .. } => {
            only(otherwise, pc + 1)
        }
        Op::Look(look) => match &**look {
            Look::Unit { behind: false, negated: true, set, encoding: unit_encoding } => {
                idling(ops, guards, pc + 1, head, encoding, fuel)
                    .without(ByteSet::leading(set, *unit_encoding))
            }
            _ => ByteSet::default(),
        },
        Op::Narrow(set) | Op::Wide(set) if ends_round() => ByteSet::singles(set, encoding),
        _ => ByteSet::default(),
    }
}

/// See [`Code::start_skip`].
fn start_skip(ops: &[Op], encoding: Encoding) -> Option<ByteSet> {
    let ascii = |set: &Set| ByteSet::singles(set, Encoding::Utf8);
    let depends_on_path = |op: &Op| {
        matches!(
            op,
            Op::Backref(_)
                | Op::Call { .. }
                | Op::IfCaptured { .. }
                | Op::NotEmpty { .. }
                | Op::Begin { kind: SubMatch::Condition, .. }
        )
    };
    match ops.iter().find(|op| !matches!(op, Op::Save(_) | Op::Overwrite(_)))? {
        Op::Look(look) => match &**look {
            Look::Word(WordEdge::Either | WordEdge::Start | WordEdge::End, word, _) => {
                Some(ascii(word))
            }
            Look::LineStart(byte @ ..0x80) => Some(ByteSet::of([*byte]).complement()),
            Look::InnerLineStart => Some(ByteSet::of([b'\n']).complement()),
            Look::Unit { behind: true, negated: true, set, .. } => Some(ascii(set)),
            Look::Unit { behind: true, negated: false, set, .. } => {
                Some(ByteSet::ASCII.without(ascii(set)))
            }
            _ => None,
        },
        // From a later start in the same stretch, the run offers only ends that have failed already.
        Op::Run(run) if run.max == usize::MAX && !ops.iter().any(depends_on_path) => {
            Some(ByteSet::singles(&run.set, encoding))
        }
        _ => None,
    }
}

/// For each group, the bytes that its text can start with.
pub fn group_openings(program: &Program) -> Vec<Guard> {
    fn opening(node: &Node, encoding: Encoding) -> Guard {
        match &node.kind {
            _ if node.min == 0 || node.has(Features::VERB) => Guard::OPEN,
            Kind::Concat(items) => opening(&items[0], encoding),
            Kind::Alternation(branches) => branches
                .iter()
                .map(|branch| opening(branch, encoding))
                .reduce(Guard::union)
                .unwrap_or(Guard::OPEN),
            Kind::Repeat(_, body) | Kind::Capture(_, body) | Kind::Atomic(body) => {
                opening(body, encoding)
            }
            _ => node.as_set().map_or(Guard::OPEN, |(set, _)| consuming(&set, encoding)),
        }
    }
    let mut openings =
        vec![Guard { bytes: ByteSet::default(), at_end: false }; program.group_count()];
    openings[0] = Guard::OPEN;
    for node in program.hir.root.descendants() {
        if let Kind::Capture(group, body) = &node.kind {
            openings[*group as usize] =
                openings[*group as usize].union(opening(body, program.encoding));
        }
    }
    openings
}
