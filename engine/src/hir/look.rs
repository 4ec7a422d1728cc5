//! Assertions that depend only on the unit on each side of a position.

use crate::syntax::ast::WordEdge;
use crate::unicode::set::Set;
use crate::unicode::text::{EDGE, Encoding, FINAL_LF, INVALID, Unit, plain};

const LF: Unit = b'\n' as Unit;
const CR: Unit = b'\r' as Unit;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Look {
    Start,
    End,
    /// Anywhere, unless the haystack is empty.
    SomeText,
    /// The end, or before a line feed that ends the haystack.
    EndOrFinalLf,
    /// The start, or after this terminator.
    LineStart(u8),
    /// The start, or after a line feed that does not end the haystack.
    InnerLineStart,
    LineEnd(u8),
    /// As `LineStart` for `\r` and `\n`, but never between the two of `\r\n`.
    CrlfStart,
    CrlfEnd,
    /// With `Encoding::Utf8`, a side that must be no word character must still be valid UTF-8,
    /// unless the other side is one. So none of these holds inside a code point.
    Word(WordEdge, Set, Encoding),
    /// A lookaround whose body is one unit.
    Unit {
        behind: bool,
        negated: bool,
        set: Set,
        encoding: Encoding,
    },
}

impl Look {
    /// How the units next to the position are to be read.
    pub fn encoding(&self) -> Encoding {
        match self {
            Look::Word(_, _, encoding) | Look::Unit { encoding, .. } => *encoding,
            _ => Encoding::Bytes,
        }
    }

    #[inline(always)]
    pub fn holds(&self, haystack: &[u8], at: usize) -> bool {
        match (self, haystack.get(at.wrapping_sub(1)..at + 1)) {
            (Look::Word(WordEdge::Either, word, _), Some(&[before, after]))
                if before | after < 0x80 =>
            {
                word.contains(before.into()) != word.contains(after.into())
            }
            (Look::Start, _) => at == 0,
            (Look::End, _) => at == haystack.len(),
            _ => self.holds_by_units(haystack, at),
        }
    }

    fn holds_by_units(&self, haystack: &[u8], at: usize) -> bool {
        let encoding = self.encoding();
        let after = match encoding.after(haystack, at) {
            (LF, end) if end == haystack.len() => FINAL_LF,
            (unit, _) => unit,
        };
        self.holds_between(encoding.before(haystack, at).0, after)
    }

    #[inline]
    pub fn holds_between(&self, before: Unit, after: Unit) -> bool {
        let is_final_lf = after == FINAL_LF;
        let (before, after) = (plain(before), plain(after));
        match self {
            Look::Start => before == EDGE,
            Look::End => after == EDGE,
            Look::SomeText => before != EDGE || after != EDGE,
            Look::EndOrFinalLf => after == EDGE || is_final_lf,
            Look::LineStart(terminator) => before == EDGE || before == Unit::from(*terminator),
            Look::InnerLineStart => before == EDGE || before == LF && after != EDGE,
            Look::LineEnd(terminator) => after == EDGE || after == Unit::from(*terminator),
            Look::CrlfStart => before == EDGE || before == LF || before == CR && after != LF,
            Look::CrlfEnd => after == EDGE || after == CR || after == LF && before != CR,
            Look::Word(edge, word, encoding) => {
                let (left, right) = (word.contains(before), word.contains(after));
                let valid = |unit| unit != INVALID || *encoding == Encoding::Bytes;
                match edge {
                    WordEdge::Either => left != right,
                    WordEdge::Neither => left == right && valid(before) && valid(after),
                    WordEdge::Start => !left && right,
                    WordEdge::End => left && !right,
                    WordEdge::StartHalf => !left && valid(before),
                    WordEdge::EndHalf => !right && valid(after),
                }
            }
            Look::Unit { behind, negated, set, .. } => {
                set.contains(if *behind { before } else { after }) != *negated
            }
        }
    }

    /// The sets whose members this assertion tells from other units.
    pub fn sets(&self) -> Vec<Set> {
        match self {
            Look::Start | Look::End | Look::SomeText => Vec::new(),
            Look::EndOrFinalLf | Look::InnerLineStart => vec![Set::of([LF])],
            Look::LineStart(terminator) | Look::LineEnd(terminator) => vec![Set::of([*terminator])],
            Look::CrlfStart | Look::CrlfEnd => vec![Set::of([LF]), Set::of([CR])],
            Look::Word(_, set, _) | Look::Unit { set, .. } => vec![set.clone()],
        }
    }
}
