//! Improves finished ops without moving any, so that no target changes.
//!
//! It threads jumps, adds [`guards`], and joins bytes into literals.

use super::guards;
use super::ops::{Code, Op, Pc};
use crate::unicode::text::Encoding;

pub fn improve(code: &mut Code, encoding: Encoding) {
    thread_jumps(&mut code.ops);
    // A verb has effects even on a path that goes on to fail.
    // A scan moves the end of the haystack, which a guard cannot see.
    if !code.ops.iter().any(|op| matches!(op, Op::Verb { .. } | Op::Mark { .. } | Op::Scan(_))) {
        guards::add(code, encoding);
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
