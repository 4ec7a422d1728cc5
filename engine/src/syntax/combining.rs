//! Under normalization, reads a letter with its marks as one, however the pattern spells it.
//!
//! Normalizing the pattern's text would not do. It would make operators of `（` and `＊`, merge `\d` with
//! a mark that follows it, and move the spans of errors. Escapes are not read here, so
//! `e\u{301}?` still makes only the mark optional.

use super::ast::{AstKind, Literal};
use super::cursor::Parser;
use crate::dialect::options::Normalization;

/// The most characters that compose into one.
const LONGEST_DECOMPOSITION: usize = 4;

impl Parser<'_> {
    /// `first` has been read. Reads what combines with it, so that a quantifier repeats it all.
    pub fn combining_sequence(
        &mut self,
        form: Normalization,
        first: char,
        start: usize,
    ) -> AstKind {
        let from = self.at - first.len_utf8();
        self.at = from + form.combining_sequence_length(&self.text[from..]);
        let composed = Normalization::Nfc.apply(&self.text[from..self.at]);
        let literal = |c: char| self.spanned(start, AstKind::Literal(Literal::of(c)));
        let mut literals: Vec<_> = composed.chars().map(literal).collect();
        match literals.len() {
            1 => literals.swap_remove(0).kind,
            _ => AstKind::Concat(literals),
        }
    }

    /// `first` has been read in a class. Reads what composes with it into one character. Other marks
    /// stay members of their own, since classes for many scripts list them next to letters.
    pub fn composed_member(&mut self, first: char) -> char {
        if self.normalization.is_none() {
            return first;
        }
        let (from, mut member) = (self.at - first.len_utf8(), first);
        let later = self.text[from..].char_indices().take(LONGEST_DECOMPOSITION).skip(1);
        for end in later.map(|(at, c)| from + at + c.len_utf8()) {
            if let Ok(composed) = Normalization::Nfc.apply(&self.text[from..end]).parse() {
                (member, self.at) = (composed, end);
            }
        }
        member
    }
}
