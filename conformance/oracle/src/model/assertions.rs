//! The model's own reading of the haystack: its characters, and what holds between them.

use rexam_engine::internals::Encoding;
use rexam_engine::internals::hir::{Backref, Look};
use rexam_engine::internals::syntax::ast::WordEdge;

/// The most bytes that a character has in UTF-8.
const LONGEST_CHAR: usize = 4;

/// A byte or a valid character, read forwards or backwards.
#[derive(Clone, Copy)]
pub struct Character {
    pub value: u32,
    /// The position on its other side.
    pub beyond: usize,
}

/// The unit that starts at `at`.
#[inline]
pub fn unit_after(haystack: &[u8], at: usize, encoding: Encoding) -> Option<Character> {
    let byte = *haystack.get(at)?;
    if encoding == Encoding::Bytes || byte.is_ascii() {
        return Some(Character { value: byte.into(), beyond: at + 1 });
    }
    let window = &haystack[at..haystack.len().min(at + LONGEST_CHAR)];
    let valid_start = window.utf8_chunks().next()?.valid();
    let c = valid_start.chars().next()?;
    Some(Character { value: c.into(), beyond: at + c.len_utf8() })
}

/// The unit that ends at `at`.
pub fn unit_before(haystack: &[u8], at: usize, encoding: Encoding) -> Option<Character> {
    let ending_here = |start| {
        let unit = unit_after(haystack, start, encoding)?;
        (unit.beyond == at).then_some(Character { beyond: start, ..unit })
    };
    (at.saturating_sub(LONGEST_CHAR)..at).rev().find_map(ending_here)
}

/// Whether `at` is not inside a unit.
pub fn is_boundary(haystack: &[u8], at: usize, encoding: Encoding) -> bool {
    if encoding == Encoding::Bytes || haystack.get(at).is_none_or(u8::is_ascii) {
        return true;
    }
    let straddles =
        |start| unit_after(haystack, start, Encoding::Utf8).is_some_and(|unit| unit.beyond > at);
    !(at.saturating_sub(LONGEST_CHAR - 1)..at).any(straddles)
}

pub fn holds(look: &Look, haystack: &[u8], at: usize) -> bool {
    let (before, after) = haystack.split_at(at);
    let splits_crlf = before.ends_with(b"\r") && after.starts_with(b"\n");
    match look {
        Look::Start => before.is_empty(),
        Look::End => after.is_empty(),
        Look::SomeText => !haystack.is_empty(),
        Look::EndOrFinalLf => after.is_empty() || after == b"\n",
        Look::LineStart(terminator) => before.last().is_none_or(|byte| byte == terminator),
        Look::InnerLineStart => before.is_empty() || before.ends_with(b"\n") && !after.is_empty(),
        Look::LineEnd(terminator) => after.first().is_none_or(|byte| byte == terminator),
        Look::CrlfStart => before.last().is_none_or(|byte| b"\r\n".contains(byte)) && !splits_crlf,
        Look::CrlfEnd => after.first().is_none_or(|byte| b"\r\n".contains(byte)) && !splits_crlf,
        Look::Word(edge, word, encoding) => {
            // Each side is a word character, something else, or `None` for invalid UTF-8.
            let side = |unit: Option<Character>, text: &[u8]| match unit {
                Some(unit) => Some(word.contains(unit.value)),
                None if text.is_empty() => Some(false),
                None => None,
            };
            let left = side(unit_before(haystack, at, *encoding), before);
            let right = side(unit_after(haystack, at, *encoding), after);
            let starts = left != Some(true) && right == Some(true);
            let ends = left == Some(true) && right != Some(true);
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
            unit.is_some_and(|unit| set.contains(unit.value)) != *negated
        }
    }
}

/// The far end of a second copy of `captured`, if one has its near end at `at`.
pub fn repeats(backref: &Backref, captured: &[u8], haystack: &[u8], at: usize) -> Option<usize> {
    let read_unit = if backref.backward { unit_before } else { unit_after };
    let (mut read, all_read) =
        if backref.backward { (captured.len(), 0) } else { (0, captured.len()) };
    let mut end = at;
    while read != all_read {
        let wanted = read_unit(captured, read, backref.encoding)?;
        let found = read_unit(haystack, end, backref.encoding)?;
        if !backref.folding.equal(wanted.value, found.value) {
            return None;
        }
        (read, end) = (wanted.beyond, found.beyond);
    }
    (!backref.same_length || end.abs_diff(at) == captured.len()).then_some(end)
}
