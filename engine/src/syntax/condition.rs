//! Parses conditionals.

use super::ast::{Ast, AstConditional, AstKind, Condition, Group, Target};
use super::cursor::Parser;
use crate::dialect::grammar::Conditions;
use crate::error::Result;

const LARGEST_MAJOR_VERSION: u64 = 1000;

/// Whether a name is like `n+1`, which is the group `n` at another depth of recursion.
fn has_recursion_level(name: &str) -> bool {
    let is_number = |level: &str| level.parse::<u32>().is_ok();
    name.rsplit_once(['+', '-']).is_some_and(|(group, level)| !group.is_empty() && is_number(level))
}

/// Whether it is `(?(1))`, which as a condition stands for the group's number.
fn only_tests_a_group(ast: &Ast) -> bool {
    match &ast.kind {
        AstKind::Group(Group::Plain(_), body) => only_tests_a_group(body),
        AstKind::Conditional(inner) if inner.yes.kind == AstKind::Empty && inner.no.is_none() => {
            match &inner.condition {
                Condition::Matches(test) => only_tests_a_group(test),
                other => matches!(other, Condition::Captured(_)),
            }
        }
        _ => false,
    }
}

impl Parser<'_> {
    pub fn conditional(&mut self, start: usize) -> Result<AstKind> {
        let grammar = self.grammar;
        let condition = self.condition(start)?;
        let after_condition = self.at;
        let is_define = condition == Condition::Define;
        let yes = if is_define && grammar.alternatives_in_define {
            self.alternation(false)?
        } else {
            self.concat()?
        };
        let no = match self.eat("|") {
            true if grammar.extra_conditional_branches => Some(self.alternation(false)?),
            true => Some(self.concat()?),
            false => None,
        };
        if self.rest().starts_with('|') || is_define && no.is_some() {
            return self.fail(
                start,
                "this conditional has too many branches",
                "group them with (?:..)",
            );
        }
        let is_bare_test = self.at == after_condition
            && matches!(&condition, Condition::Matches(test) if !only_tests_a_group(test));
        if is_bare_test && grammar.test_needs_branch {
            return self.fail(
                start,
                "this conditional has no branch",
                "add one after the condition",
            );
        }
        Ok(AstKind::Conditional(Box::new(AstConditional { condition, yes, no })))
    }

    fn condition(&mut self, start: usize) -> Result<Condition> {
        let grammar = self.grammar;
        if grammar.define_conditions && self.eat("DEFINE)") {
            return Ok(Condition::Define);
        } else if grammar.conditions == Conditions::Groups {
            return self.bare_group(start).map(Condition::Captured);
        }
        let any_pattern = grammar.conditions == Conditions::Patterns;
        match self.peek() {
            Some('<' | '\'') => {
                let target = self.delimited(start, "<'", grammar.delimited_number_as_condition)?;
                if self.eat(")") {
                    self.captured(start, target)
                } else {
                    self.fail(start, "this condition is never closed", "add )")
                }
            }
            Some('+' | '-' | '0'..='9') => {
                let target = self.target(start, ')', true)?;
                self.captured(start, target)
            }
            Some('*') if any_pattern => self.parenthesized_test().map(Condition::Matches),
            Some('?' | '*') if !any_pattern => self.assertion_condition(start),
            _ if any_pattern => {
                // Flags that the test sets hold in the branches too.
                let test = self.alternation(false)?;
                if self.eat(")") {
                    Ok(Condition::Matches(test))
                } else {
                    self.fail(start, "this condition is never closed", "add )")
                }
            }
            _ if grammar.recursion_conditions && self.eat("R&") => {
                Ok(Condition::Called(Some(self.target(start, ')', false)?)))
            }
            _ if grammar.version_conditions && self.eat("VERSION>=") => self.version(start, true),
            _ if grammar.version_conditions && self.eat("VERSION=") => self.version(start, false),
            _ => Ok(self.bare_condition()?),
        }
    }

    fn captured(&mut self, start: usize, target: Target) -> Result<Condition> {
        let has_level = matches!(&target, Target::Name(name) if has_recursion_level(name));
        let outcome = self.readable(start, target).map(Condition::Captured);
        if has_level {
            Ok(self.refuse_later(outcome, Condition::Captured(Target::Number(0))))
        } else {
            outcome
        }
    }

    /// Reads a version and the closing parenthesis. The digits after the point are hundredths.
    fn version(&mut self, start: usize, or_later: bool) -> Result<Condition> {
        let major = self.digits(10, usize::MAX).filter(|&major| major <= LARGEST_MAJOR_VERSION);
        let minor = if self.eat(".") {
            self.digits(10, 1).map(|tens| 10 * tens + self.digits(10, 1).unwrap_or(0))
        } else {
            Some(0)
        };
        match major.zip(minor).filter(|_| self.eat(")")) {
            Some((major, minor)) => {
                Ok(Condition::Version { number: (major as u32, minor as u32), or_later })
            }
            None => self.fail(start, "this is not a version", "write it like 10.46"),
        }
    }

    /// Reads a number, or the name of an earlier group, and the closing parenthesis.
    fn bare_group(&mut self, start: usize) -> Result<Target> {
        let written = self.rest().split_once(')').map_or("", |(written, _)| written);
        let is_of_a_number = |c: char| c.is_numeric() || c.is_whitespace() || "+_".contains(c);
        if !written.is_empty() && written.bytes().all(|byte| byte.is_ascii_digit()) {
            self.target(start, ')', true)
        } else if written.contains(char::is_numeric) && written.chars().all(is_of_a_number) {
            // Python 3.11 takes whatever `int` does, and later versions only digits.
            self.unsupported(start, "a group's number in another notation")
        } else {
            let name = self.name(')')?;
            if self.groups_by_name.contains_key(&name) {
                Ok(Target::Name(name.into()))
            } else {
                self.fail(start, "no earlier group has this name", "use its number")
            }
        }
    }

    /// `R` and `R1` ask about recursion, unless a group has that name.
    fn bare_condition(&mut self) -> Result<Condition> {
        let name = self.name(')')?;
        let is_a_name =
            [format!("<{name}>"), format!("'{name}'")].iter().any(|n| self.text.contains(n));
        Ok(
            match name
                .strip_prefix('R')
                .filter(|_| self.grammar.recursion_conditions && !is_a_name)
                .map(|number| (number, number.parse()))
            {
                Some(("", _) | (_, Ok(0))) => Condition::Called(None),
                Some((_, Ok(number))) => Condition::Called(Some(Target::Number(number))),
                _ => Condition::Captured(Target::Name(name.into())),
            },
        )
    }

    /// Reads a group whose opening parenthesis was read as part of `(?(`.
    fn parenthesized_test(&mut self) -> Result<Ast> {
        let start = self.at - 1;
        let kind = self.group(start)?;
        Ok(self.spanned(start, kind))
    }

    fn assertion_condition(&mut self, start: usize) -> Result<Condition> {
        self.at -= 1;
        self.skip_ignored()?;
        let test = if self.eat("(") { Some(self.parenthesized_test()?) } else { None };
        match test {
            Some(
                test @ Ast {
                    kind: AstKind::Group(Group::Lookahead { .. } | Group::Lookbehind { .. }, _),
                    ..
                },
            ) => Ok(Condition::Matches(test)),
            _ => self.fail(start, "this is not a condition", "test a group or a lookaround"),
        }
    }
}
