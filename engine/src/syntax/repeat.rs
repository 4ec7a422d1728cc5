//! Parses quantifiers.

use super::ast::{Assertion, Ast, AstKind, AstRepeat, Condition, Group, Special, Verb, WordEdge};
use super::cursor::Parser;
use crate::dialect::grammar::{Blanks, Quoting, Refusal, RepeatSuffix};
use crate::error::{Error, Result};

type MinAndMax = (u32, Option<u32>);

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
            if !self.grammar.stacks_quantifiers() && !self.is_at_empty_quote() {
                return Ok(atom);
            }
        }
    }

    /// Whether a quote that ends a token comes next, and lets one more quantifier follow.
    fn is_at_empty_quote(&self) -> bool {
        self.grammar.quoting == Quoting::OutsideClasses && self.rest().starts_with("\\Q\\E")
    }

    fn repeat(&mut self, atom: Ast, (min, max): MinAndMax, start: usize) -> Result<Ast> {
        let grammar = self.grammar;
        match atom.kind {
            AstKind::Flags(_) if grammar.repeated_flag_change == Refusal::Unsupported => {
                return self.unsupported(start, "a quantifier after a change of flags");
            }
            AstKind::Repeat(..) if !grammar.stacks_quantifiers() => {
                return self.unsupported(start, "a quantifier after an empty quote");
            }
            AstKind::Repeat(..) => self.reach_depth(self.deepest + 1)?,
            _ if !self.is_repeatable(&atom) => return self.nothing_to_repeat(start),
            _ => {}
        }
        if grammar.nested_counts_multiply && copies((min, max), &atom) > grammar.largest_count {
            let mend = format!("keep their product to {}", grammar.largest_count);
            return self.fail(start, "these nested counts are too large", &mend);
        }
        let (suffix, written) = (grammar.repeat_suffix, &self.text[start..self.at]);
        let is_count = written.starts_with('{');
        let mut end = self.at;
        if grammar.space_before_suffix && (suffix != RepeatSuffix::Quantifier || is_count) {
            self.skip_ignored()?;
        }
        let is_exact = is_count && !written.contains(',');
        let may_be_lazy = suffix != RepeatSuffix::QuantifierOrPossessive || !is_exact;
        let lazy = may_be_lazy && !self.quoted && self.eat("?");
        let may_possess = match suffix {
            RepeatSuffix::Quantifier | RepeatSuffix::Nothing => false,
            RepeatSuffix::AnyPossessive => true,
            RepeatSuffix::Possessive => !lazy,
            RepeatSuffix::QuantifierOrPossessive => !lazy && !is_count,
        };
        let possessive = may_possess && !self.quoted && self.eat("+");
        if lazy || possessive {
            end = self.at;
        }
        let span = atom.span.start..end;
        Ok(Ast {
            span,
            kind: AstKind::Repeat(AstRepeat { min, max, lazy, possessive }, Box::new(atom)),
        })
    }

    fn is_repeatable(&self, atom: &Ast) -> bool {
        let grammar = self.grammar;
        match &atom.kind {
            AstKind::Empty | AstKind::Flags(_) | AstKind::Special(Special::Keep) => false,
            AstKind::Assertion(Assertion::SearchStart) => false,
            AstKind::Assertion(Assertion::Word(WordEdge::Start | WordEdge::End)) => true,
            AstKind::Assertion(_) => grammar.repeats_anchors,
            AstKind::Verb(verb, _) => *verb == Verb::Accept,
            AstKind::Group(Group::Lookahead { .. }, _) => grammar.repeats_lookahead,
            AstKind::Group(Group::Lookbehind { .. }, _) => grammar.repeats_lookbehind,
            _ if grammar.repeats_empty_group => true,
            // Such a dialect sees through plain groups, and through what leaves no trace.
            AstKind::Group(Group::Plain(_), inner) => self.is_repeatable(inner),
            AstKind::Concat(items) => {
                match items.iter().filter(|i| !is_void(i)).collect::<Vec<_>>()[..] {
                    [] => false,
                    [only] => self.is_repeatable(only),
                    _ => true,
                }
            }
            AstKind::Conditional(c) if is_void(&c.yes) && c.no.as_ref().is_none_or(is_void) => {
                match &c.condition {
                    Condition::Matches(test) => self.is_repeatable(test),
                    _ => true,
                }
            }
            _ => true,
        }
    }

    /// Reads `{..}`. Returns `None`, at an unknown position, if the brace is a literal.
    pub fn count(&mut self) -> Result<Option<MinAndMax>> {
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
            return if grammar.malformed_count_is_literal {
                Ok(None)
            } else {
                self.fail(start, "this is not a count", "write {n}, {n,}, {n,m} or \\{")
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
        let digits = self.rest().bytes().take_while(u8::is_ascii_digit).count();
        // RE2 reads no number with a leading zero, nor one of ten digits.
        let is_too_long = digits > 9 && !self.grammar.ten_digits_make_count;
        if !self.grammar.zero_may_lead_count
            && (is_too_long || digits > 1 && self.peek() == Some('0'))
        {
            return Ok(None);
        }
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

/// The most copies of one node that a repeat of `body` stands for.
fn copies((min, max): MinAndMax, body: &Ast) -> u32 {
    fn within(ast: &Ast) -> u32 {
        match &ast.kind {
            AstKind::Repeat(repeat, body) => {
                repeat.max.unwrap_or(repeat.min).max(1).saturating_mul(within(body))
            }
            _ => ast.children().into_iter().map(within).max().unwrap_or(1),
        }
    }
    match max.unwrap_or(min) {
        // Such a repeat adds nothing to a body that has been checked.
        0 | 1 => 1,
        count => count.saturating_mul(within(body)),
    }
}

fn is_void(ast: &Ast) -> bool {
    match &ast.kind {
        AstKind::Empty | AstKind::Flags(_) => true,
        AstKind::Group(Group::Plain(_), inner) => is_void(inner),
        AstKind::Concat(items) => items.iter().all(is_void),
        _ => false,
    }
}
