//! What a pattern means, with no dialect left in it.
//!
//! Flags are resolved, names are numbers, and each anchor, class and loop says which rule it
//! follows. The matchers and the harness's model both start from here.

mod anchors;
mod byte_set;
mod byte_span;
mod classes;
mod code_units;
mod crlf_start;
mod derived;
pub mod edges;
mod equivalents;
mod first_byte;
mod look;
mod lookbehind;
pub mod lower;
pub mod named_sets;
mod node;
pub mod origin;
mod properties;
mod recursion;
mod references;
pub mod regularize;
mod repeats;
pub mod rewrite;
pub mod start;
mod strings;
#[cfg(test)]
mod testing;
mod translate;

pub use byte_set::ByteSet;
pub use code_units::{HALF_A_CHARACTER, SPLITS_A_PAIR};
pub use crlf_start::CrlfStart;
pub use look::Look;
pub use node::{
    Backref, Branch, ConditionTest, Conditional, Features, Kind, Leg, LegStart, LoopRule, Node,
    Repeat, Scan,
};
pub use translate::translate;
pub(crate) use translate::translate_weighing;

pub use crate::dialect::semantics::{Preference, Unspecified};
use crate::syntax::ast::Openness;
use crate::syntax::deep;
use crate::unicode::code_units::has_surrogates;
use crate::unicode::text::Encoding;

#[derive(Debug, PartialEq, Eq)]
pub struct Hir {
    pub root: Node,
    /// What follows lex's `/`.
    pub trailing: Option<Node>,
    /// The name of each group by number. Group 0 is the whole match.
    pub names: Vec<Option<String>>,
    /// Matches start only between units of this encoding.
    pub text: Encoding,
    /// Attempts that are left out. Only backtracking verbs can tell.
    pub shortcuts: Option<start::Shortcuts>,
    /// Whether `\G` is off after the search has stepped over an empty match.
    pub stepping_breaks_continuation: bool,
    /// Whether `\r\n` is one newline, so that the step after an empty match passes both.
    pub crlf_is_one_newline: bool,
    pub crlf_start: CrlfStart,
    /// Whether its units are those of UTF-16, and it can tell a pair from a character.
    pub splits_pairs: bool,
    /// Whether the pattern's text is empty.
    pub is_blank: bool,
    /// Whether any part of it is caseless.
    pub has_caseless_part: bool,
    /// Whether each byte is the Latin-1 character of its value, as under `(*UCP)` without UTF.
    pub is_latin1: bool,
    pub preference: Preference,
    pub unspecified: Unspecified,
    pub openness: Openness,
    pub nesting: usize,
}

impl Hir {
    /// This pattern, with `pass` applied to its trees.
    pub fn map(&self, pass: impl Fn(&Node) -> Node + Sync) -> Hir {
        deep::run(self.nesting, || Hir {
            root: pass(&self.root),
            trailing: self.trailing.as_ref().map(&pass),
            names: self.names.clone(),
            shortcuts: self.shortcuts.clone(),
            ..*self
        })
    }

    pub fn features(&self) -> Features {
        self.trailing.iter().fold(self.root.features, |all, node| all | node.features)
    }

    /// Whether it has stand-ins for surrogates, and so must search a text that has them too.
    #[inline]
    pub fn has_halves(&self) -> bool {
        self.splits_pairs && self.text == Encoding::Utf8
    }

    /// Whether a search that takes the haystack as it stands would miss the halves of its pairs.
    #[inline]
    pub fn declines(&self, haystack: &[u8]) -> bool {
        self.splits_pairs && has_surrogates(haystack)
    }

    /// Whether it has groups, which follow POSIX's rule.
    pub fn has_posix_groups(&self) -> bool {
        self.preference == Preference::Posix && self.names.len() > 1
    }

    /// What a call to each group runs: the first group of that number.
    pub fn subroutines(&self) -> Vec<Option<&Node>> {
        let mut found = vec![None; self.names.len()];
        found[0] = Some(&self.root);
        for node in self.root.descendants() {
            if let Kind::Capture(group, _) = node.kind {
                found[group as usize].get_or_insert(node);
            }
        }
        found
    }
}

impl Drop for Hir {
    fn drop(&mut self) {
        let trees = (std::mem::replace(&mut self.root, Node::empty()), self.trailing.take());
        deep::run(self.nesting, || drop(trees));
    }
}
