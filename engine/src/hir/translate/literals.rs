//! Under normalization, translates a sequence so that the literals in it can combine.

use super::{Translator, too_large};
use crate::dialect::options::Flag;
use crate::error::Result;
use crate::hir::node::Node;
use crate::syntax::ast::{self, Ast, Literal};

impl Translator<'_> {
    pub(super) fn normalized_sequence(&mut self, ast: &Ast) -> Result<Node> {
        // The parser makes a sequence of its own of each letter with marks.
        let items: Vec<&Ast> = items_of(ast).iter().flat_map(items_of).collect();
        let limit = self.options.limits.compiled_size;
        let (mut nodes, mut size) = (Vec::new(), 0);
        for run in items.chunk_by(|a, b| literal(a).and(literal(b)).is_some()) {
            let span = run[0].span.start..run[run.len() - 1].span.end;
            let literals: Option<Vec<Literal>> = run.iter().map(|item| literal(item)).collect();
            self.has_caseless_part |= self.mode.flags.has(Flag::CaseInsensitive);
            let node = match literals {
                Some(literals) => self.mode.literals(&literals, &span)?,
                None => self.node(run[0])?,
            };
            size += node.size as usize;
            if size > limit {
                return Err(too_large(limit, &span));
            }
            nodes.push(node);
        }
        Ok(Node::concat(nodes))
    }
}

fn items_of(ast: &Ast) -> &[Ast] {
    match &ast.kind {
        ast::AstKind::Concat(items) => items,
        _ => std::slice::from_ref(ast),
    }
}

fn literal(ast: &Ast) -> Option<Literal> {
    match ast.kind {
        ast::AstKind::Literal(literal) => Some(literal),
        _ => None,
    }
}
