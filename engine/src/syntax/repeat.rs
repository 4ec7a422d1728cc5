//! Parses quantifiers.

use super::ast::{Assertion, Ast, Condition, Group, Kind, Repeat, Special, Verb, WordEdge};
use super::cursor::Parser;
use crate::dialect::grammar::{Blanks, Refusal, RepeatSuffix};
use crate::error::{Error, Result};

type Bounds = (u32, Option<u32>);

impl Parser<'_> {
    /// Wraps `atom` in the quantifiers that follow it.
    #[inline]
    pub fn repeats(&mut self, mut atom: Ast) -> Result<Ast> {
        loop {
            self.skip_ignored()?;
            let start = self.at;
            let bounds = match self.text.as_bytes().get(start) {
                _ if self.quoted => None,
                Some(b'*') => self.bump().and(Some((0, None))),
                Some(b'+') => self.bump().and(Some((1, None))),
                Some(b'?') => self.bump().and(Some((0, Some(1)))),
                Some(b'{') => self.count()?,
                _ => None,
            };
            let Some(bounds) = bounds else {
                self.at = start;
                return Ok(atom);
            };
            atom = self.repeat(atom, bounds, start)?;
            if self.grammar.repeat_suffix != RepeatSuffix::Quantifier {
                return Ok(atom);
            }
        }
    }

    fn repeat(&mut self, atom: Ast, (min, max): Bounds, start: usize) -> Result<Ast> {
        if !self.is_repeatable(&atom) {
            return self.nothing_to_repeat(start);
        }
        if matches!(atom.kind, Kind::Repeat(..)) {
            self.reach_depth(self.deepest + 1)?;
        }
        let suffix = self.grammar.repeat_suffix;
        let mut end = self.at;
        if suffix != RepeatSuffix::Quantifier || self.text[start..].starts_with('{') {
            self.skip_ignored()?;
        }
        let lazy = !self.quoted && self.eat("?");
        let may_possess = match suffix {
            RepeatSuffix::Quantifier => false,
            RepeatSuffix::AnyPossessive => true,
            RepeatSuffix::Possessive => !lazy,
        };
        let possessive = may_possess && !self.quoted && self.eat("+");
        if lazy || possessive {
            end = self.at;
        }
        let span = atom.span.start..end;
        Ok(Ast { span, kind: Kind::Repeat(Repeat { min, max, lazy, possessive }, Box::new(atom)) })
    }

    fn is_repeatable(&self, atom: &Ast) -> bool {
        let grammar = self.grammar;
        match &atom.kind {
            Kind::Empty | Kind::Flags(_) | Kind::Special(Special::Keep) => false,
            Kind::Assertion(Assertion::SearchStart) => false,
            Kind::Assertion(Assertion::Word(WordEdge::Start | WordEdge::End)) => true,
            Kind::Assertion(_) => grammar.repeats_anchors,
            Kind::Verb(verb, _) => *verb == Verb::Accept,
            Kind::Group(Group::Lookahead { .. } | Group::Lookbehind { .. }, _) => {
                grammar.repeats_lookaround
            }
            _ if grammar.repeats_empty_group => true,
            // Such a dialect sees through plain groups, and through what leaves no trace.
            Kind::Group(Group::Plain(_), inner) => self.is_repeatable(inner),
            Kind::Concat(items) => {
                match items.iter().filter(|i| !is_void(i)).collect::<Vec<_>>()[..] {
                    [] => false,
                    [only] => self.is_repeatable(only),
                    _ => true,
                }
            }
            Kind::Conditional(c) if is_void(&c.yes) && c.no.as_ref().is_none_or(is_void) => {
                match &c.condition {
                    Condition::Matches(test) => self.is_repeatable(test),
                    _ => true,
                }
            }
            _ => true,
        }
    }

    /// Reads `{..}`. Returns `None`, at an unknown position, if the brace is a literal.
    pub fn count(&mut self) -> Result<Option<Bounds>> {
        let (start, grammar) = (self.at, self.grammar);
        self.bump();
        let min = self.bound()?;
        let ranged = self.eat(",");
        self.skip_within_token()?;
        let open_ended = self.peek() == Some('}');
        let max = if ranged { self.bound()? } else { min };
        let has_its_bounds = match (min, max) {
            (Some(_), Some(_)) => true,
            (Some(_), None) => open_ended || grammar.blank_for_maximum,
            (None, Some(_)) => grammar.count_without_minimum,
            (None, None) => ranged && grammar.count_without_bounds,
        };
        if !(self.eat("}") && has_its_bounds) {
            return match grammar.malformed_count_is_literal {
                true => Ok(None),
                false => self.fail(start, "this is not a count", "write {n}, {n,}, {n,m} or \\{"),
            };
        }
        let (min, largest) = (min.unwrap_or(0), self.grammar.largest_count);
        if min.max(max.unwrap_or(0)) > largest.into() {
            return match grammar.oversized_count {
                Refusal::Unsupported => {
                    Err(Error::unsupported("counts over 2^32").at(self.since(start)))
                }
                Refusal::Invalid => {
                    self.fail(start, "this count is too large", &format!("use at most {largest}"))
                }
            };
        }
        match max {
            Some(max) if max < min && grammar.backward_count == Refusal::Unsupported => {
                Err(Error::unsupported("a count that runs backwards").at(self.since(start)))
            }
            Some(max) if max < min => {
                self.fail(start, "this count runs backwards", &format!("write {{{max},{min}}}"))
            }
            _ => Ok(Some((min as u32, max.map(|max| max as u32)))),
        }
    }

    fn bound(&mut self) -> Result<Option<u64>> {
        self.skip_in_count()?;
        let mut value = self.digits(10, usize::MAX);
        while self.grammar.space_between_count_digits && value.is_some() {
            self.skip_ignored()?;
            let Some(digit) = self.digits(10, 1) else { break };
            value = value.map(|value| value.saturating_mul(10).saturating_add(digit));
        }
        self.skip_in_count()?;
        Ok(value)
    }

    fn skip_in_count(&mut self) -> Result<()> {
        if self.grammar.blanks_in_counts {
            match self.grammar.count_blanks {
                Blanks::SpaceAndTab => self.skip_blanks(),
                Blanks::AllWhiteSpace => drop(self.take_while(char::is_whitespace)),
            }
        }
        self.skip_within_token()
    }
}

fn is_void(ast: &Ast) -> bool {
    match &ast.kind {
        Kind::Empty | Kind::Flags(_) => true,
        Kind::Group(Group::Plain(_), inner) => is_void(inner),
        Kind::Concat(items) => items.iter().all(is_void),
        _ => false,
    }
}
