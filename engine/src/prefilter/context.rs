//! What the assertions at an edge of a match say about the byte just outside it.
//!
//! Only ASCII is ruled out, so that no character has to be decoded. The haystack may always end there.

use crate::hir::{ByteSet, Look, Node};
use crate::syntax::ast::WordEdge;
use crate::unicode::set::Set;
use crate::unicode::text::Encoding;

/// The bytes that can follow a match which ends in one of `last` and then in these assertions.
pub fn after(assertions: &[&Node], last: ByteSet) -> Option<ByteSet> {
    outside(assertions, last, false)
}

/// The bytes that can precede a match which starts with these assertions and then one of `first`.
pub fn before(assertions: &[&Node], first: ByteSet) -> Option<ByteSet> {
    outside(assertions, first, true)
}

fn outside(assertions: &[&Node], inside: ByteSet, is_before: bool) -> Option<ByteSet> {
    let ascii = |set: &Set| ByteSet::singles(set, Encoding::Utf8);
    let allowed = |node: &&Node| match (&node.kind.as_look()?, is_before) {
        (&Look::LineStart(byte), true) | (&Look::LineEnd(byte), false) => Some(ByteSet::of([byte])),
        (Look::InnerLineStart, true) | (Look::EndOrFinalLf, false) => Some(ByteSet::of(*b"\n")),
        (Look::CrlfStart, true) | (Look::CrlfEnd, false) => Some(ByteSet::of(*b"\r\n")),
        (Look::Word(WordEdge::Either | WordEdge::Start | WordEdge::End, word, _), _) => {
            let is_in_a_word = inside.without(ascii(word)) == ByteSet::default();
            is_in_a_word.then(|| ascii(word).complement())
        }
        (Look::Unit { behind, negated, set, .. }, _) if *behind == is_before => {
            Some(match negated {
                true => ascii(set).complement(),
                false if set.is_ascii() => ascii(set),
                false => ascii(set).union(ByteSet::ASCII.complement()),
            })
        }
        _ => None,
    };
    assertions.iter().filter_map(allowed).reduce(ByteSet::intersection)
}
