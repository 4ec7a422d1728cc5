//! The trees and the ops, a line for each part.

use rexam_engine::internals::hir::{Kind, LegStart, Look, LoopRule, Node, Scan};
use rexam_engine::internals::matchers::backtrack::ops::{Code, Op};
use rexam_engine::internals::syntax::ast::{self, Ast};
use rexam_oracle::text::{quoted, visible};

use crate::describe;

/// The pattern cut at the edges of its nodes: each piece, and what it belongs to.
pub fn tokens(pattern: &str, root: &Ast) -> Vec<[String; 2]> {
    let mut owners: Vec<Option<&Ast>> = vec![None; pattern.len()];
    for ast in root.descendants() {
        owners.get_mut(ast.span.clone()).unwrap_or_default().fill(Some(ast));
    }
    let (mut tokens, mut start) = (Vec::new(), 0);
    for piece in owners.chunk_by(|a, b| a.map(std::ptr::from_ref) == b.map(std::ptr::from_ref)) {
        let meaning = match piece[0] {
            None => "a setting".to_owned(),
            Some(Ast { kind: ast::AstKind::Concat(_) | ast::AstKind::Empty, .. }) => {
                "ignored".to_owned()
            }
            Some(ast @ Ast { kind: ast::AstKind::Group(..), span }) => {
                format!(
                    "{} {}",
                    if start == span.start { "opens" } else { "closes" },
                    describe::node(ast)
                )
            }
            Some(ast) => describe::node(ast),
        };
        tokens
            .push([visible(pattern.get(start..start + piece.len()).unwrap_or_default()), meaning]);
        start += piece.len();
    }
    tokens
}

fn outline<'n, N>(
    root: &'n N,
    children: impl Fn(&'n N) -> Vec<&'n N>,
    label: impl Fn(&N) -> String,
) -> Vec<String> {
    let (mut pending, mut lines) = (vec![(root, 0)], Vec::new());
    while let Some((node, depth)) = pending.pop() {
        lines.push("  ".repeat(depth) + &label(node));
        pending.extend(children(node).into_iter().rev().map(|child| (child, depth + 1)));
    }
    lines
}

pub fn tree(root: &Ast) -> Vec<String> {
    outline(root, Ast::children, |ast| format!("{}, at {:?}", describe::node(ast), ast.span))
}

pub fn look(look: &Look) -> String {
    match look {
        Look::Start => "the start",
        Look::End => "the end",
        Look::SomeText => "anywhere in a text that is not empty",
        Look::EndOrFinalLf => "the end, or before a final newline",
        Look::LineStart(_) | Look::InnerLineStart | Look::CrlfStart => "the start of a line",
        Look::LineEnd(_) | Look::CrlfEnd => "the end of a line",
        Look::Word(edge, ..) => describe::word_edge(*edge),
        Look::Unit { behind, negated, set, .. } => {
            return format!(
                "{}{} {set:?}",
                if *negated { "not " } else { "" },
                if *behind { "after" } else { "before" }
            );
        }
    }
    .to_owned()
}

pub fn hir(root: &Node) -> Vec<String> {
    let children = |node| {
        let mut children = Vec::new();
        Kind::for_each_child(&<&Node>::clone(&node).kind, |child| children.push(child));
        children
    };
    let polarity = |negated: &bool| if *negated { "negative " } else { "" };
    outline(root, children, |node| match &node.kind {
        Kind::Empty => "nothing".to_owned(),
        Kind::Char(c) => quoted(c.to_string().as_bytes()),
        Kind::Class(set) => format!("{set:?}"),
        Kind::Byte(set) => format!("a byte of {set:?}"),
        Kind::Look(assertion) => look(assertion),
        Kind::SearchStart => "the start of the search".to_owned(),
        Kind::Forget(first, last) if first == last => format!("unset group {first}"),
        Kind::Forget(first, last) => format!("unset groups {first} to {last}"),
        Kind::Concat(_) => "sequence".to_owned(),
        Kind::Alternation(_) => "alternation".to_owned(),
        Kind::Repeat(repeat, body) => {
            let rule = match repeat.rule {
                _ if body.min > 0 => "",
                LoopRule::Ecmascript => ", where an optional round that is empty fails",
                LoopRule::Python => ", which an optional round that is empty ends",
                LoopRule::Java => ", which any empty round ends",
                _ if repeat.max.is_some() => "",
                LoopRule::Perl => ", under Perl's rule for empty rounds",
                LoopRule::Rust => ", under regex's rule for empty rounds",
            };
            format!(
                "{}, {}{rule}",
                describe::bounds(repeat.min, repeat.max),
                if repeat.greedy { "greedy" } else { "lazy" }
            )
        }
        Kind::Capture(group, _) => format!("group {group}"),
        Kind::Atomic(_) => "atomic".to_owned(),
        Kind::Ahead { negated, .. } => format!("{}lookahead", polarity(negated)),
        Kind::Behind { negated, branches } if branches[0].scan == Scan::Mirrored => {
            format!("{}lookbehind, read from right to left", polarity(negated))
        }
        Kind::Behind { negated, .. } => format!("{}lookbehind", polarity(negated)),
        Kind::Backref(backref) if backref.matches_if_unset => {
            format!("backreference to {:?}, or nothing if that is unset", backref.groups)
        }
        Kind::Backref(backref) => format!("backreference to {:?}", backref.groups),
        Kind::Detour(legs) => match &legs[0].start {
            LegStart::Here => "non-atomic lookahead".to_owned(),
            LegStart::Back { .. } => "non-atomic lookbehind".to_owned(),
            LegStart::Group(groups) => format!("scan of {groups:?}"),
        },
        Kind::ScriptRun(..) => "script run".to_owned(),
        Kind::NotEmpty { at_start: false } => "no empty match".to_owned(),
        Kind::NotEmpty { at_start: true } => "no empty match at the start of the search".to_owned(),
        Kind::Conditional(_) => "conditional".to_owned(),
        Kind::Call { group, .. } => format!("call of group {group}"),
        Kind::Keep => "a new start for the match".to_owned(),
        Kind::Verb(verb, _) => format!("{verb:?}").to_uppercase(),
    })
}

pub fn op(op: &Op) -> String {
    match op {
        Op::Byte(byte) => format!("Literal {}", quoted(&[*byte])),
        Op::Literal(bytes) => format!("Literal {}", quoted(bytes)),
        Op::Narrow(set) | Op::Wide(set) => format!("Class {set:?}"),
        Op::Run(run) => format!(
            "Run of {} {:?}, {:?}",
            describe::bounds(run.min as u32, run.max.try_into().ok()),
            run.set,
            run.greed
        ),
        Op::Look(assertion) => format!("Assert {}", look(assertion)),
        Op::Fork { first, second, .. } => format!("Fork to {first}, else {second}"),
        Op::Backref(reference) => format!("Backref to {:?}", reference.0.groups),
        Op::Begin { kind, end, otherwise, .. } if *otherwise != u32::MAX => {
            format!("Begin {kind:?}, to {end}, else {otherwise}")
        }
        Op::Begin { kind, end, .. } => format!("Begin {kind:?}, to {end}"),
        other => format!("{other:?}").replace(&u32::MAX.to_string(), "none"),
    }
}

pub fn ops(code: &Code) -> Vec<String> {
    let (mut lines, mut pc) = (Vec::new(), 0);
    while let Some(instruction) = code.ops.get(pc) {
        lines.push(format!("{pc:>3}  {}", op(instruction)));
        pc += if let Op::Literal(bytes) = instruction { bytes.len() } else { 1 };
    }
    lines
}
