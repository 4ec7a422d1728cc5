//! Measures a pattern as `regex` does: its depth, its size and its groups.

use crate::hir::{Features, Kind, Node};
use crate::syntax::ast::{self, Ast, Class, ClassKind};
use crate::unicode::set::UnitRange;

/// What a state of an automaton over bytes counts towards the size limit. It is chosen so that a
/// limit which was tuned for `regex` lets about the same patterns through, and rather more than fewer.
const BYTES_PER_STATE: usize = 17;

/// The code points whose UTF-8 has one, two, three and four bytes.
const BY_LENGTH: [UnitRange; 4] =
    [(0, 0x7F), (0x80, 0x7FF), (0x800, 0xFFFF), (0x1_0000, 0x10_FFFF)];

/// The depth of the tree, in which sequences and alternations are levels too.
pub fn depth(ast: &Ast) -> usize {
    match &ast.kind {
        ast::AstKind::Class(class) => class_depth(class),
        _ => ast.children().into_iter().map(|child| 1 + depth(child)).max().unwrap_or(0),
    }
}

fn class_depth(class: &Class) -> usize {
    match &class.kind {
        ClassKind::Bracket { inner, .. } => 1 + class_depth(inner),
        ClassKind::Union(items) => {
            usize::from(items.len() > 1) + items.iter().map(class_depth).max().unwrap_or(0)
        }
        ClassKind::Operations(first, rest) => {
            let operands = rest.iter().map(|(_, operand)| class_depth(operand));
            operands.fold(class_depth(first), |left, right| 1 + left.max(right))
        }
        _ => 0,
    }
}

/// An estimate of the bytes that the pattern would take as an automaton over bytes.
pub fn size(node: &Node) -> usize {
    let own_states = match &node.kind {
        Kind::Char(c) => c.len_utf8(),
        Kind::Class(set) if !set.is_ascii() => set.ranges().iter().map(states_of_range).sum(),
        Kind::Capture(..) => 2,
        Kind::Empty | Kind::Concat(_) => 0,
        Kind::Repeat(repeat, body) => {
            let copies = size(body).saturating_mul(repeat.copies(body) as usize);
            return copies.saturating_add(BYTES_PER_STATE);
        }
        _ => 1,
    };
    let mut bytes = own_states * BYTES_PER_STATE;
    node.kind.for_each_child(|child| bytes = bytes.saturating_add(size(child)));
    bytes
}

/// One chain of states for each length that the range's characters have.
fn states_of_range(&(low, high): &UnitRange) -> usize {
    let lengths = BY_LENGTH.iter().zip(1..);
    lengths.filter(|(span, _)| low <= span.1 && span.0 <= high).map(|(_, length)| length).sum()
}

/// Whether it is a plain string or a choice among such, for which `regex` may build no automaton.
pub fn is_list_of_strings(root: &Node) -> bool {
    let is_string =
        |node: &Node| node.items().iter().all(|item| matches!(item.kind, Kind::Char(_)));
    match &root.kind {
        Kind::Alternation(branches) => branches.iter().all(is_string),
        _ => is_string(root),
    }
}

/// How many groups take part in a match, if every way through `node` passes as many.
pub fn fixed_groups(node: &Node) -> Option<usize> {
    match &node.kind {
        _ if !node.has(Features::CAPTURE) => Some(0),
        Kind::Capture(_, body) => Some(1 + fixed_groups(body)?),
        Kind::Concat(items) => items.iter().map(fixed_groups).sum(),
        Kind::Alternation(branches) => {
            let first = fixed_groups(&branches[0])?;
            branches[1..].iter().all(|branch| fixed_groups(branch) == Some(first)).then_some(first)
        }
        Kind::Repeat(repeat, _) if repeat.max == Some(0) => Some(0),
        Kind::Repeat(repeat, body) => {
            fixed_groups(body).filter(|&count| count == 0 || repeat.min > 0)
        }
        _ => None,
    }
}

/// The groups that `regex` reports, by their names. It forgets a group under `{0}`, and keeps only its
/// number, and that only if a later group needs it.
pub fn reported_groups(root: &Node, names: &[Option<String>]) -> Vec<Option<String>> {
    let (mut reported, mut pending) = (vec![None], vec![root]);
    while let Some(node) = pending.pop() {
        match node.kind {
            _ if !node.has(Features::CAPTURE) => continue,
            Kind::Repeat(repeat, _) if repeat.max == Some(0) => continue,
            Kind::Capture(group, _) => {
                let group = group as usize;
                reported.resize(reported.len().max(group + 1), None);
                reported[group].clone_from(&names[group]);
            }
            _ => {}
        }
        node.kind.for_each_child(|child| pending.push(child));
    }
    reported
}
