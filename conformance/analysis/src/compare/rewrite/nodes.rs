//! Writes a meaning in the target dialect, for a construct whose own text will not do.

use rexam_engine::internals::Encoding;
use rexam_engine::internals::hir::{Features, Kind, Look, Node, Repeat};
use rexam_engine::internals::syntax::ast;

use super::sets::{self, KnownClasses};
use super::target::{TargetDialect, without_place};
use crate::equivalence::assertions;

/// Every short way that some dialect has to write an assertion.
const ASSERTIONS: &str = r"\A \z \Z ^ $ \b \B \< \> \b{start-half} \b{end-half} (?m:^) (?m:$)
    (?mR:^) (?mR:$) (?-u:\b) (?-u:\B) (?a:\b) (?a:\B)";

pub struct Speller<'a> {
    pub target: TargetDialect<'a>,
    pub vocabulary: &'a KnownClasses,
}

impl Speller<'_> {
    pub fn quantifier(&self, repeat: ast::AstRepeat) -> String {
        self.target
            .print(ast::AstKind::Repeat(repeat, Box::new(without_place(ast::AstKind::Empty))), &[])
    }

    /// The node as something that a quantifier can follow.
    pub fn atom(&self, node: &Node) -> Option<String> {
        let text = self.node(node)?;
        let is_atom = node.is_unit() || matches!(node.kind, Kind::Alternation(_) | Kind::Atomic(_));
        Some(if is_atom { text } else { format!("(?:{text})") })
    }

    /// `None` if the dialect has no way to say it.
    pub fn node(&self, node: &Node) -> Option<String> {
        let mark = |negated: &bool| if *negated { '!' } else { '=' };
        let text = match &node.kind {
            Kind::Empty => String::new(),
            Kind::Char(_) | Kind::Class(_) | Kind::Byte(_) => return self.unit(node),
            Kind::Look(look) => return self.assertion(node, look),
            Kind::Concat(items) => {
                items.iter().map(|item| self.node(item)).collect::<Option<_>>()?
            }
            Kind::Alternation(branches) => format!("(?:{})", self.branches(branches.iter())?),
            &Kind::Repeat(Repeat { min, max, greedy, .. }, ref body) => {
                let written = ast::AstRepeat { min, max, lazy: !greedy, possessive: false };
                self.atom(body)? + &self.quantifier(written)
            }
            Kind::Atomic(body) => format!("(?>{})", self.node(body)?),
            Kind::Ahead { negated, body } => format!("(?{}{})", mark(negated), self.node(body)?),
            Kind::Behind { negated, branches } => {
                let bodies = self.branches(branches.iter().map(|branch| &branch.body))?;
                format!("(?<{}{bodies})", mark(negated))
            }
            _ => return None,
        };
        let may_be_lacking = node.has(Features::LOOK | Features::LOOKAROUND | Features::ATOMIC);
        (!may_be_lacking || self.target.meaning(&text).is_some()).then_some(text)
    }

    fn branches<'n>(&self, branches: impl Iterator<Item = &'n Node>) -> Option<String> {
        let each: Option<Vec<String>> = branches.map(|branch| self.node(branch)).collect();
        Some(each?.join("|"))
    }

    fn unit(&self, node: &Node) -> Option<String> {
        let plain = match node.as_set()? {
            (set, Encoding::Bytes) if !set.is_ascii() && !self.target.texts.is_ascii() => {
                sets::of_bytes(&set)
            }
            (set, _) => self.vocabulary.spellings(&self.target, &set),
        };
        let case_sensitive: Vec<String> =
            plain.iter().map(|spelling| format!("(?-i:{spelling})")).collect();
        self.target.first_meaning(node, plain.into_iter().chain(case_sensitive))
    }

    fn assertion(&self, node: &Node, look: &Look) -> Option<String> {
        let short = ASSERTIONS.split_whitespace().map(str::to_owned);
        let is_lookaround = matches!(look, Look::Unit { .. });
        let as_lookaround = || self.node(&assertions::as_lookaround(look)?);
        if is_lookaround {
            return as_lookaround();
        }
        self.target.first_meaning(node, short).or_else(as_lookaround)
    }
}
