//! Translates a class that holds strings, like `[\q{ab|c}d]`. It tries the longest first.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::classes::Mode;
use super::node::Node;
use crate::error::Result;
use crate::syntax::ast::{Class, ClassKind, Literal, SetOp};
use crate::unicode::emoji::EmojiKind;
use crate::unicode::set::Set;
use crate::unicode::text::Unit;

type Strings = BTreeSet<Vec<Unit>>;

impl Mode {
    /// `singles` matches the members of `class` that are one character.
    pub fn with_strings(self, class: &Class, singles: Node) -> Result<Node> {
        let mut strings: Vec<Vec<Unit>> = self.strings(class).into_iter().collect();
        strings.sort_by_key(|string| Reverse(string.len()));
        let has_empty = strings.pop_if(|shortest| shortest.is_empty()).is_some();
        let mut branches = Vec::new();
        for string in strings {
            let literals: Vec<Literal> = string.into_iter().map(Literal::of).collect();
            branches.push(self.literals(&literals, &class.span)?);
        }
        branches.push(singles);
        branches.extend(has_empty.then(Node::empty));
        Ok(Node::alternation(branches))
    }

    /// The members that are not one character, each in one spelling among those that fold alike.
    fn strings(self, class: &Class) -> Strings {
        let least_alike = |unit: Unit| self.folding().close(Set::of([unit])).ranges()[0].0;
        match &class.kind {
            ClassKind::Strings(strings) => {
                let others = strings.iter().filter(|string| string.len() != 1);
                others.map(|string| string.iter().map(|c| least_alike(c.value)).collect()).collect()
            }
            ClassKind::Property { name, .. } => {
                let emoji = EmojiKind::named(name).into_iter().flat_map(EmojiKind::strings);
                emoji.map(|emoji| emoji.chars().map(|c| least_alike(c.into())).collect()).collect()
            }
            ClassKind::Operations(first, rest) => {
                let mut strings = self.strings(first);
                for (op, operand) in rest {
                    let operand = self.strings(operand);
                    strings
                        .retain(|string| operand.contains(string) == (*op == SetOp::Intersection));
                }
                strings
            }
            _ => class.children().into_iter().flat_map(|inner| self.strings(inner)).collect(),
        }
    }
}
