//! Improves finished ops without moving any, so that no target changes.
//!
//! It threads jumps, joins bytes into literals, and works out which next bytes each op can succeed
//! with. A fork then skips a hopeless way without a frame, and a run gives back only where the
//! rest has a chance, or never.

use super::ops::{Code, Greed, Guard, NONE, Op, Pc, Run, SubMatch};
use crate::hir::{ByteSet, Look};
use crate::set::Set;
use crate::syntax::ast::WordEdge;
use crate::text::Encoding;

pub fn improve(code: &mut Code, encoding: Encoding) {
    thread_jumps(&mut code.ops);
    // A verb has effects even on a path that goes on to fail.
    if !code.ops.iter().any(|op| matches!(op, Op::Verb { .. } | Op::Mark { .. })) {
        add_guards(code, encoding);
    }
    join_bytes(&mut code.ops);
}

fn thread_jumps(ops: &mut [Op]) {
    // Only forward jumps lead to jumps, so from the end each is followed only once.
    for pc in (0..ops.len()).rev() {
        let follow = |target: Pc| {
            if let Op::Jump(further) = ops[target as usize] { further } else { target }
        };
        ops[pc] = match ops[pc] {
            Op::Jump(target) => Op::Jump(follow(target)),
            Op::Fork { first, second, guards } => {
                Op::Fork { first: follow(first), second: follow(second), guards }
            }
            _ => continue,
        };
    }
}

fn join_bytes(ops: &mut [Op]) {
    let byte = |op: &Op| if let Op::Byte(byte) = op { Some(*byte) } else { None };
    for run in ops.chunk_by_mut(|a, b| byte(a).and(byte(b)).is_some()).filter(|run| run.len() > 1) {
        run[0] = Op::Literal(run.iter().filter_map(byte).collect());
    }
}

fn consuming(set: &Set, encoding: Encoding) -> Guard {
    Guard { bytes: ByteSet::leading(set, encoding), at_end: false }
}

fn add_guards(code: &mut Code, encoding: Encoding) {
    // An open guard is always sound. The second round refines what loops saw in the first.
    let mut guards = vec![Guard::OPEN; code.ops.len()];
    for _ in 0..2 {
        for pc in (0..code.ops.len()).rev() {
            guards[pc] = guard(&code.ops[pc], pc, &guards, encoding);
        }
    }
    code.start_guard = guards[0];
    for pc in 0..code.ops.len() {
        let (op, rest) = code.ops[pc..].split_at_mut(1);
        match &mut op[0] {
            Op::Fork { first, second, guards: index } => {
                let pair = [guards[*first as usize], guards[*second as usize]];
                if pair != [Guard::OPEN; 2] {
                    *index = code.guards.len() as u32;
                    code.guards.push(pair);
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
    match rest.iter().find(|op| !matches!(op, Op::Save(_) | Op::Close { .. })) {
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
        Op::SearchStart
        | Op::Save(_)
        | Op::Close { .. }
        | Op::Enter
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
