//! The model's own reading of the haystack: its characters, and what holds between them.

use rexam_engine::internals::Encoding;
use rexam_engine::internals::hir::{Backref, Look};
use rexam_engine::internals::syntax::ast::WordEdge;

/// The byte or valid character that starts at `at`, and where it ends.
#[inline]
pub fn unit_after(haystack: &[u8], at: usize, encoding: Encoding) -> Option<(u32, usize)> {
    let byte = *haystack.get(at)?;
    if encoding == Encoding::Bytes || byte.is_ascii() {
        return Some((byte.into(), at + 1));
    }
    let c =
        haystack[at..haystack.len().min(at + 4)].utf8_chunks().next()?.valid().chars().next()?;
    Some((c.into(), at + c.len_utf8()))
}

/// The byte or valid character that ends at `at`, and where it starts.
pub fn unit_before(haystack: &[u8], at: usize, encoding: Encoding) -> Option<(u32, usize)> {
    let ending_here = |start| {
        unit_after(haystack, start, encoding)
            .filter(|unit| unit.1 == at)
            .map(|unit| (unit.0, start))
    };
    (at.saturating_sub(4)..at).rev().find_map(ending_here)
}

/// Whether `at` is not inside a valid character.
pub fn is_boundary(haystack: &[u8], at: usize) -> bool {
    haystack.get(at).is_none_or(u8::is_ascii)
        || (at.saturating_sub(3)..at).all(|start| {
            unit_after(haystack, start, Encoding::Utf8).is_none_or(|unit| unit.1 <= at)
        })
}

pub fn holds(look: &Look, haystack: &[u8], at: usize) -> bool {
    let (before, after) = haystack.split_at(at);
    let splits_crlf = before.ends_with(b"\r") && after.starts_with(b"\n");
    match look {
        Look::Start => before.is_empty(),
        Look::End => after.is_empty(),
        Look::EndOrFinalLf => after.is_empty() || after == b"\n",
        Look::LineStart(terminator) => before.last().is_none_or(|byte| byte == terminator),
        Look::InnerLineStart => before.is_empty() || before.ends_with(b"\n") && !after.is_empty(),
        Look::LineEnd(terminator) => after.first().is_none_or(|byte| byte == terminator),
        Look::CrlfStart => before.last().is_none_or(|byte| b"\r\n".contains(byte)) && !splits_crlf,
        Look::CrlfEnd => after.first().is_none_or(|byte| b"\r\n".contains(byte)) && !splits_crlf,
        Look::Word(edge, word, encoding) => {
            // Each side is a word character, something else, or `None` for invalid UTF-8.
            let side = |unit: Option<(u32, usize)>, text: &[u8]| {
                unit.map(|unit| word.contains(unit.0)).or(text.is_empty().then_some(false))
            };
            let (left, right) = (
                side(unit_before(haystack, at, *encoding), before),
                side(unit_after(haystack, at, *encoding), after),
            );
            let (starts, ends) = (
                left != Some(true) && right == Some(true),
                left == Some(true) && right != Some(true),
            );
            match edge {
                WordEdge::Either => starts || ends,
                WordEdge::Neither => left.is_some() && left == right,
                WordEdge::Start => starts,
                WordEdge::End => ends,
                WordEdge::StartHalf => left == Some(false),
                WordEdge::EndHalf => right == Some(false),
            }
        }
        Look::Unit { behind, negated, set, encoding } => {
            let unit = if *behind {
                unit_before(haystack, at, *encoding)
            } else {
                unit_after(haystack, at, *encoding)
            };
            unit.is_some_and(|unit| set.contains(unit.0)) != *negated
        }
    }
}

/// Where a second copy of `captured` ends, if one starts at `at`.
pub fn repeats(backref: &Backref, captured: &[u8], haystack: &[u8], at: usize) -> Option<usize> {
    let (mut read, mut end) = (0, at);
    while read < captured.len() {
        let (wanted, found) = (
            unit_after(captured, read, backref.encoding)?,
            unit_after(haystack, end, backref.encoding)?,
        );
        (read, end) = backref.folding.equal(wanted.0, found.0).then_some((wanted.1, found.1))?;
    }
    (!backref.same_length || end - at == captured.len()).then_some(end)
}
