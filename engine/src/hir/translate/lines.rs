//! Translates the dot, the anchors and the escapes that depend on what ends a line.

use super::Translator;
use crate::dialect::grammar::Refusal;
use crate::dialect::options::Flag;
use crate::dialect::semantics::{LineBreaks, LineStartAtEnd, SoftEnd};
use crate::error::{Error, Result};
use crate::hir::derived::{self, Newline};
use crate::hir::look::Look;
use crate::hir::node::{Kind, Node};
use crate::syntax::ast::{Assertion, PatternSpan, Special, WordEdge};
use crate::unicode::set::Set;
use crate::unicode::text::Encoding;

impl Translator<'_> {
    /// The dialect's own line breaks, unless a setting, a flag or an option names others.
    pub(super) fn default_newline(&self, breaks: LineBreaks) -> Option<Newline> {
        let (semantics, encoding) = (self.mode.semantics, self.mode.encoding());
        (self.newline.is_lf() && !self.mode.flags.has(Flag::Crlf)).then(|| Newline {
            singles: Set::of(breaks.characters().chars()).within(encoding),
            crlf: semantics.crlf_is_one_line_end && breaks != LineBreaks::LineFeed,
            encoding,
        })
    }

    pub(super) fn any_but(&self, excluded: &[u8], span: &PatternSpan) -> Result<Node> {
        let encoding = self.mode.encoding();
        if encoding == Encoding::Utf8 && !excluded.is_ascii() {
            let message = "a Unicode dot cannot leave out a line terminator that is not ASCII";
            return Err(Error::syntax(span.clone(), message, "turn Unicode off"));
        }
        self.mode.unit(Set::of(excluded.iter().copied()).complement(encoding), span)
    }

    pub(super) fn dot(&self, span: &PatternSpan) -> Result<Node> {
        // POSIX's dot matches no NUL.
        let never: &[u8] = if self.options.grammar().notation.is_posix() { b"\0" } else { b"" };
        if self.mode.keeps_to_lines() {
            return self.any_but(&[never, b"\n"].concat(), span);
        }
        let breaks = self.mode.semantics.dot_stops_at;
        if breaks != LineBreaks::LineFeed
            && !self.mode.flags.has(Flag::DotAll)
            && let Some(newline) = self.default_newline(breaks)
        {
            return self.mode.unit(newline.singles.complement(newline.encoding), span);
        }
        match self.mode.flags {
            flags if flags.has(Flag::DotAll) => self.any_but(never, span),
            _ if self.mode.semantics.newline_convention => Ok(self.newline.dot()),
            flags if flags.has(Flag::Crlf) => self.any_but(b"\r\n", span),
            _ => self.any_but(&[self.options.line_terminator], span),
        }
    }

    pub(super) fn assertion(&self, assertion: Assertion) -> Node {
        let (mode, terminator) = (self.mode, self.options.line_terminator);
        let (semantics, crlf) = (mode.semantics, mode.flags.has(Flag::Crlf));
        let multi_line = semantics.always_multi_line || mode.flags.has(Flag::MultiLine);
        let (by_convention, lf) = (semantics.newline_convention, self.newline.is_lf());
        let before_one_newline = match assertion {
            Assertion::Dollar => semantics.dollar_before_final_newline,
            Assertion::SoftEnd => semantics.soft_end == SoftEnd::BeforeOneNewline,
            _ => false,
        };
        let at_end = semantics.line_start_at_end;
        let has_own_lines =
            semantics.line_ends != LineBreaks::LineFeed || at_end == LineStartAtEnd::Never;
        if has_own_lines && let Some(newline) = self.default_newline(semantics.line_ends) {
            match assertion {
                Assertion::Caret if multi_line => return newline.start_of_line(at_end),
                Assertion::Dollar if multi_line => return newline.end_of_line(),
                _ if before_one_newline => return newline.end_of_last_line(),
                _ => {}
            }
        }
        Node::new(Kind::Look(match assertion {
            Assertion::SearchStart => return Node::new(Kind::SearchStart),
            Assertion::Word(edge) => {
                let word = mode.boundary_words();
                let encoding = if word.is_ascii() { Encoding::Bytes } else { mode.encoding() };
                let look = Look::Word(edge, word, encoding);
                if edge == WordEdge::Neither && !semantics.non_boundary_in_empty_text {
                    return Node::concat([look, Look::SomeText].map(derived::look));
                }
                look
            }
            Assertion::Caret if multi_line => match (by_convention, lf, crlf) {
                (true, true, _) | (false, true, false) if at_end != LineStartAtEnd::Always => {
                    Look::InnerLineStart
                }
                (true, true, _) => Look::LineStart(b'\n'),
                (true, false, _) => return self.newline.line_start(),
                (false, _, true) => Look::CrlfStart,
                (false, _, false) => Look::LineStart(terminator),
            },
            Assertion::Dollar if multi_line => match (by_convention, lf, crlf) {
                (true, true, _) => Look::LineEnd(b'\n'),
                (true, false, _) => return self.newline.line_end(),
                (false, _, true) => Look::CrlfEnd,
                (false, _, false) => Look::LineEnd(terminator),
            },
            _ if before_one_newline && lf => Look::EndOrFinalLf,
            _ if before_one_newline => return self.newline.soft_end(Some(1)),
            Assertion::SoftEnd => {
                let singles = Set::of(if crlf { "\r\n" } else { "\n" }.chars());
                return Newline { singles, crlf: false, encoding: Encoding::Utf8 }.soft_end(None);
            }
            Assertion::Caret | Assertion::TextStart => Look::Start,
            Assertion::Dollar | Assertion::TextEnd => Look::End,
        }))
    }

    pub(super) fn special(&self, special: Special, span: &PatternSpan) -> Result<Node> {
        let (semantics, encoding) = (self.mode.semantics, self.mode.encoding());
        match special {
            Special::NotNewline if semantics.newline_convention => Ok(self.newline.dot()),
            Special::NotNewline => self.any_but(b"\n", span),
            Special::Any => self.any_but(&[], span),
            Special::Grapheme => {
                Ok(derived::grapheme(encoding, semantics.graphemes_see_earlier_text))
            }
            Special::Newline => {
                let mut newline =
                    Newline::named(self.any_newline, encoding).unwrap_or(self.newline.clone());
                if !semantics.next_line_byte_is_newline && encoding == Encoding::Bytes {
                    newline.singles = newline.singles.difference(&Set::of([0x85u8]));
                }
                Ok(if semantics.atomic_newline { newline.whole() } else { newline.any() })
            }
            Special::Keep if self.lookarounds == 0 => Ok(Node::new(Kind::Keep)),
            Special::Keep if semantics.keep_in_lookaround == Refusal::Invalid => {
                Err(Error::syntax(span.clone(), "\\K cannot stand in a lookaround", "move it out"))
            }
            Special::Keep => Err(Error::unsupported("\\K in a lookaround").at(span.clone())),
        }
    }
}
