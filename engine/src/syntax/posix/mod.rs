//! Parses POSIX's extended and basic regular expressions.
//!
//! The standard leaves much undefined. Where GNU gives such a pattern a meaning, it gets that one and
//! is marked as open, so that no other engine is held to it. The rest is not supported.

mod bracket;
mod print;

pub use self::print::print;
use super::ast::{Assertion, Ast, AstKind, AstRepeat, ClassKind, Openness, Pattern, Target};
use super::cursor::Parser;
use crate::dialect::grammar::{Escape, Notation};
use crate::dialect::options::Flag;
use crate::error::{Error, Result};

/// The greatest count that every engine must take, and the greatest that GNU's does.
const PORTABLE_COUNT: u64 = 255;
const LARGEST_COUNT: u64 = 32_767;

/// What the standard lets a backslash stand before, to match it.
fn special_characters(notation: Notation) -> &'static str {
    if notation == Notation::Basic { r"^$.*[]\" } else { r"^$.*[]\+?(){}|" }
}

fn needs_backslash(c: char, notation: Notation) -> bool {
    !"]}".contains(c) && special_characters(notation).contains(c)
}

pub fn escape(text: &str, notation: Notation) -> String {
    text.chars()
        .flat_map(|c| needs_backslash(c, notation).then_some('\\').into_iter().chain([c]))
        .collect()
}

/// How the notation writes one of `(){}|+?` as an operator.
fn operator(notation: Notation, symbol: char) -> String {
    if notation == Notation::Basic { format!("\\{symbol}") } else { symbol.into() }
}

impl Parser<'_> {
    pub fn posix_pattern(mut self) -> Result<Pattern> {
        if self.lex {
            return Err(Error::unsupported("lex's rule in POSIX's syntax"));
        }
        if self.flags.has(Flag::CaseInsensitive) {
            self.leave_open(Openness::BeyondAscii);
        }
        let root = self.posix_alternation()?;
        debug_assert!(self.rest().is_empty(), "only a group ends before the pattern does");
        Ok(self.finish(Vec::new(), root, None))
    }

    fn is_basic(&self) -> bool {
        self.grammar.notation == Notation::Basic
    }

    fn leave_open(&mut self, openness: Openness) {
        self.openness = self.openness.max(openness);
    }

    fn note_extension(&mut self) {
        if !self.grammar.gnu_extensions {
            self.leave_open(Openness::Everywhere);
        }
    }

    fn undefined<T>(&self, start: usize, construct: &str) -> Result<T> {
        self.unsupported(start, &format!("{construct}, which POSIX leaves undefined,"))
    }

    fn is_at_operator(&self, symbol: char) -> bool {
        let rest = if self.is_basic() { self.rest().strip_prefix('\\') } else { Some(self.rest()) };
        rest.is_some_and(|rest| rest.starts_with(symbol))
    }

    fn eat_operator(&mut self, symbol: char) -> bool {
        let is_there = self.is_at_operator(symbol);
        if is_there {
            self.at += 1 + usize::from(self.is_basic());
            if self.is_basic() && "|+?".contains(symbol) {
                self.note_extension();
            }
        }
        is_there
    }

    fn is_at_end_of_branch(&self) -> bool {
        self.rest().is_empty()
            || self.is_at_operator('|')
            || self.depth > 0 && self.is_at_operator(')')
    }

    fn posix_alternation(&mut self) -> Result<Ast> {
        let start = self.at;
        let mut branches = vec![self.posix_branch()?];
        while self.eat_operator('|') {
            branches.push(self.posix_branch()?);
        }
        Ok(match branches.len() {
            1 => branches.swap_remove(0),
            _ => self.spanned(start, AstKind::Alternation(branches)),
        })
    }

    fn posix_branch(&mut self) -> Result<Ast> {
        let (start, mut items) = (self.at, Vec::new());
        while !self.is_at_end_of_branch() {
            let outer_deepest = std::mem::replace(&mut self.deepest, self.depth);
            let atom = self.posix_atom(&mut items)?;
            items.push(self.posix_repeats(atom)?);
            self.deepest = self.deepest.max(outer_deepest);
        }
        Ok(match items.len() {
            0 => {
                self.note_extension();
                self.spanned(start, AstKind::Empty)
            }
            1 => items.swap_remove(0),
            _ => self.spanned(start, AstKind::Concat(items)),
        })
    }

    /// `items` are those of the branch so far. A character that is several bytes adds all but its last.
    fn posix_atom(&mut self, items: &mut Vec<Ast>) -> Result<Ast> {
        let (start, is_basic) = (self.at, self.is_basic());
        if self.eat_operator('(') {
            return self.posix_group(start);
        } else if is_basic && self.eat_operator(')') {
            return self.fail(start, "this closes no group", "write ) to match it");
        }
        let is_first = match &items[..] {
            [only] => only.kind == AstKind::Assertion(Assertion::Caret),
            all => all.is_empty(),
        };
        let is_literal_star = is_basic && is_first && self.peek() == Some('*');
        if !is_literal_star && self.posix_quantifier()?.is_some() {
            return self.undefined(start, "a quantifier that follows nothing to repeat");
        }
        let kind = match self.bump().unwrap_or_default() {
            '.' => AstKind::Dot,
            '[' => AstKind::Class(Box::new(self.posix_bracket(start)?)),
            '^' if !is_basic || items.is_empty() => self.posix_anchor(Assertion::Caret, start == 0),
            '$' if !is_basic || self.is_at_end_of_branch() => {
                self.posix_anchor(Assertion::Dollar, self.rest().is_empty())
            }
            '\\' => self.posix_escape(start, items)?,
            c => self.posix_literal(c, start, items),
        };
        Ok(self.spanned(start, kind))
    }

    /// In the basic syntax, one at the edge of a group may be a literal too.
    fn posix_anchor(&mut self, anchor: Assertion, is_at_edge_of_pattern: bool) -> AstKind {
        if self.is_basic() && !is_at_edge_of_pattern {
            self.note_extension();
        }
        AstKind::Assertion(anchor)
    }

    fn posix_literal(&mut self, c: char, start: usize, items: &mut Vec<Ast>) -> AstKind {
        if let Some(form) = self.normalization {
            return self.combining_sequence(form, c, start);
        }
        AstKind::Literal(
            self.literal(c, |byte| items.push(self.spanned(start, AstKind::Literal(byte)))),
        )
    }

    fn posix_group(&mut self, start: usize) -> Result<Ast> {
        let (opener, group) = (self.since(start), self.open_capture(None, start)?);
        let body = self.nested(Self::posix_alternation)?;
        if !self.eat_operator(')') {
            let mend = format!("add {}", operator(self.grammar.notation, ')'));
            return Err(Error::syntax(opener, "this group is never closed", &mend));
        }
        Ok(self.spanned(start, AstKind::Group(group, Box::new(body))))
    }

    fn posix_escape(&mut self, start: usize, items: &mut Vec<Ast>) -> Result<AstKind> {
        let Some(c) = self.bump() else {
            return self.fail(start, "the pattern ends in a backslash", "write \\\\ to match one");
        };
        let is_backref = matches!(c, '1'..='9');
        if !(special_characters(self.grammar.notation).contains(c) || is_backref && self.is_basic())
        {
            self.note_extension();
        }
        Ok(match (c, self.grammar.escape(c)) {
            _ if is_backref => AstKind::Backref(Target::Number(u32::from(c) - u32::from('0'))),
            ('w' | 'W' | 's' | 'S', Some(Escape::Perl(class, negated))) => {
                self.leave_open(Openness::BeyondAscii);
                AstKind::Class(Box::new(self.spanned(start, ClassKind::Perl { class, negated })))
            }
            (_, Some(Escape::Assertion(assertion))) => {
                self.leave_open(Openness::BeyondAscii);
                AstKind::Assertion(assertion)
            }
            _ if c.is_ascii_alphanumeric() => {
                return self.undefined(start, "a backslash before a plain letter or digit");
            }
            _ => self.posix_literal(c, start, items),
        })
    }

    /// Wraps `atom` in the quantifiers that follow it. An assertion takes none.
    fn posix_repeats(&mut self, mut atom: Ast) -> Result<Ast> {
        while !matches!(atom.kind, AstKind::Assertion(_))
            && let Some((min, max)) = self.posix_quantifier()?
        {
            if matches!(atom.kind, AstKind::Repeat(..)) {
                self.reach_depth(self.deepest + 1)?;
                // GNU too refuses some of these in the basic syntax.
                if self.is_basic() {
                    self.leave_open(Openness::Everywhere)
                } else {
                    self.note_extension()
                }
            }
            let repeat = AstRepeat { min, max, lazy: false, possessive: false };
            atom = self.spanned(atom.span.start, AstKind::Repeat(repeat, Box::new(atom)));
        }
        Ok(atom)
    }

    fn posix_quantifier(&mut self) -> Result<Option<(u32, Option<u32>)>> {
        let start = self.at;
        Ok(match () {
            _ if self.eat("*") => Some((0, None)),
            _ if self.eat_operator('+') => Some((1, None)),
            _ if self.eat_operator('?') => Some((0, Some(1))),
            _ if self.eat_operator('{') => Some(self.posix_count(start)?),
            _ => None,
        })
    }

    /// The brace at `start` has been read.
    fn posix_count(&mut self, start: usize) -> Result<(u32, Option<u32>)> {
        let min = self.digits(10, usize::MAX);
        let is_range = self.eat(",");
        let max = if is_range { self.digits(10, usize::MAX) } else { min };
        if !self.eat_operator('}') || min.is_none() && !is_range {
            return self.undefined(start, "a brace that starts no count");
        }
        let largest = min.max(max).unwrap_or(0);
        if largest > LARGEST_COUNT {
            return self.fail(
                start,
                "this count is too large",
                &format!("use at most {LARGEST_COUNT}"),
            );
        } else if min.is_none() || largest > PORTABLE_COUNT {
            self.note_extension();
        }
        let min = min.unwrap_or(0);
        if max.is_some_and(|max| max < min) {
            return self.fail(start, "this count runs backwards", "put the lesser number first");
        }
        Ok((min as u32, max.map(|max| max as u32)))
    }
}

#[cfg(test)]
mod tests {
    use crate::dialect::options::Dialect::{self, Posix, PosixBasic};
    use crate::dialect::options::Options;
    use crate::syntax::ast::Openness;
    use crate::syntax::{parse, print};

    #[test]
    fn the_two_notations_say_the_same_in_other_ways() {
        for (extended, basic) in [
            (r"(ab){2,}\(\+", r"\(ab\)\{2,\}(+"),
            (r"^\*a\^\$b$", r"^*a^$b$"),
            (r"(\*)", r"\(*\)"),
            (r"[]\[:digit:]a-c-]", r"[]\[:digit:][.a.]-c-]"),
        ] {
            let tree = parse(basic, &Options::new(PosixBasic)).unwrap();
            assert_eq!(print(&tree, Options::new(Posix).grammar()), extended);
        }
    }

    #[test]
    fn what_the_standard_does_not_define_is_open() {
        let openness =
            |dialect: Dialect, pattern| parse(pattern, &Options::new(dialect)).unwrap().openness;
        assert_eq!(openness(Posix, r"(a|b)+\.[a-c]{2})"), Openness::None);
        assert_eq!(openness(PosixBasic, r"^\(a*\)\1$"), Openness::None);
        assert_eq!(openness(Posix, "[[:alpha:]]"), Openness::BeyondAscii);
        for pattern in ["a|", "()", "a**", r"(a)\1", r"\w", r"\-", "a{,2}", "a{256}", "[a-é]"] {
            assert_eq!(openness(Posix, pattern), Openness::Everywhere, "{pattern}");
        }
        for pattern in [r"a\|b", r"a\+", r"\(^a\)"] {
            assert_eq!(openness(PosixBasic, pattern), Openness::Everywhere, "{pattern}");
        }
    }
}
