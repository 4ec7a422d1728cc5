//! Parses everything that starts with a parenthesis.

use super::ast::{Ast, Condition, Conditional, FlagChange, Group, Kind, Target, Verb};
use super::cursor::Parser;
use crate::dialect::grammar::{Opener, RESET_FLAGS};
use crate::dialect::options::{Flag, Flags};
use crate::error::{Error, Result};

impl<'p> Parser<'p> {
    /// The parenthesis at `start` has been read.
    pub fn group(&mut self, start: usize) -> Result<Kind> {
        self.skip_within_token()?;
        if !self.rest().starts_with(['?', '*']) {
            let group = match self.flags.has(Flag::NoAutoCapture) {
                true => Group::Plain(FlagChange::default()),
                false => self.open_capture(None, start)?,
            };
            return self.group_body(start, group);
        }
        let openers = self.grammar.openers;
        let Some(&(_, opener)) = openers.iter().find(|(spelling, _)| self.eat(spelling)) else {
            return if self.bump() == Some('*') {
                self.verb(start)
            } else {
                self.flags_or_call(start)
            };
        };
        match opener {
            Opener::Group(group) => self.group_body(start, group),
            Opener::Named(closer) => {
                let name = self.name(closer)?;
                let group = self.open_capture(Some(name), start)?;
                self.group_body(start, group)
            }
            Opener::NamedRef => {
                let target = self.target(start, ')', false)?;
                Ok(Kind::Backref(self.readable(start, target)?))
            }
            Opener::NamedCall => Ok(Kind::Call(self.target(start, ')', false)?)),
            Opener::RecursePattern => Ok(Kind::Call(Target::Number(0))),
            Opener::Conditional => self.enclosed(start, |parser| parser.conditional(start)),
            Opener::ExtendedClass => Ok(Kind::Class(Box::new(self.extended_class(start)?))),
            Opener::Unsupported(what) => Err(Error::unsupported(what).at(self.since(start))),
            Opener::Foreign(what) => self.foreign(start, what),
        }
    }

    /// Runs `read` up to the closing parenthesis, where flags set inside end.
    fn enclosed<T>(
        &mut self,
        start: usize,
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let outer_flags = self.flags;
        let value = self.nested(read)?;
        self.flags = outer_flags;
        match self.eat(")") {
            true => Ok(value),
            false => Err(Error::syntax(
                start..start + 1,
                "this group is never closed",
                "add ), or write \\(",
            )),
        }
    }

    fn group_body(&mut self, start: usize, group: Group) -> Result<Kind> {
        let body = self.enclosed(start, |parser| {
            if let Group::Plain(change) = group {
                parser.flags = change.apply(parser.flags);
            }
            parser.alternation(group == Group::BranchReset)
        })?;
        Ok(Kind::Group(group, Box::new(body)))
    }

    fn open_capture(&mut self, name: Option<&'p str>, start: usize) -> Result<Group> {
        self.last_group += 1;
        let number = self.last_group;
        if self.names.len() == number as usize {
            self.names.push(None);
        }
        let Some(name) = name else { return Ok(Group::Capture(number)) };
        match &self.names[number as usize] {
            Some(earlier) if earlier == name => return Ok(Group::Capture(number)),
            Some(_) => {
                return self.fail(start, "this group has another name already", "use one name");
            }
            None => {}
        }
        let may_repeat = self.grammar.duplicate_names || self.flags.has(Flag::DuplicateNames);
        if self.groups_by_name.insert(name, number).is_some() && !may_repeat {
            return self.fail(start, "another group has this name", "rename one of them");
        }
        self.names[number as usize] = Some(name.to_owned());
        Ok(Group::Capture(number))
    }

    fn verb(&mut self, start: usize) -> Result<Kind> {
        let word = self.take_while(|c| c.is_ascii_alphabetic());
        let name =
            (self.grammar.named_verbs && self.eat(":")).then(|| self.take_while(|c| c != ')'));
        let name = name.filter(|name| !name.is_empty());
        let closed = self.eat(")");
        match self.grammar.verbs.iter().find(|known| known.0 == word) {
            None => self.foreign(start, "such verb"),
            Some(_) if !closed => self.fail(start, "this verb is never closed", "add )"),
            Some((_, Verb::Mark)) if name.is_none() => {
                self.fail(start, "a mark needs a name", "write (*MARK:name)")
            }
            Some(_) if name.is_some_and(|name| name.len() > 255) => {
                self.fail(start, "this name is too long", "use at most 255 bytes")
            }
            Some(&(_, verb)) => Ok(Kind::Verb(verb, name.map(Into::into))),
        }
    }

    fn flags_or_call(&mut self, start: usize) -> Result<Kind> {
        if self.grammar.numbered_calls
            && let Some(number) = self.group_number(start)?
        {
            return match self.eat(")") {
                true => Ok(Kind::Call(Target::Number(number))),
                false => self.fail(start, "this call is never closed", "add )"),
            };
        }
        let change = self.flag_change(start)?;
        if self.bump() == Some(':') {
            return self.group_body(start, Group::Plain(change));
        }
        self.flags = change.apply(self.flags);
        Ok(Kind::Flags(change))
    }

    /// Reads flags, and stops before the `:` or `)` that ends them.
    fn flag_change(&mut self, start: usize) -> Result<FlagChange> {
        let (grammar, known, outer) = (self.grammar, self.grammar.flags, self.flags);
        let reset = grammar.caret_resets_flags && self.eat("^");
        let (mut change, mut negated) = (FlagChange::default(), false);
        loop {
            if grammar.x_applies_within_flags {
                self.flags = change.apply(outer);
                self.skip_ignored()?;
                self.flags = outer;
            }
            let here = self.at;
            if self.rest().starts_with([':', ')']) {
                break;
            } else if !negated && !reset && self.eat("-") {
                negated = true;
            } else if let Some(&(_, flags)) = known.iter().find(|(spelling, _)| self.eat(spelling))
            {
                if !grammar.repeated_flags && flags.without(change.on.with(change.off)).is_empty() {
                    return self.fail(here, "this flag is given twice", "remove it");
                }
                if !grammar.unicode_flag_can_change
                    && flags.has(Flag::Unicode)
                    && outer.has(Flag::Unicode) == negated
                {
                    return self.foreign(here, "way to turn Unicode on or off within a pattern");
                }
                let side = if negated { &mut change.off } else { &mut change.on };
                *side = side.with(flags);
            } else if self.bump().is_none() {
                return self.fail(start, "this group is never closed", "add )");
            } else {
                return self.foreign(here, "such flag or kind of group");
            }
        }
        let unnamed = change == FlagChange::default() && (negated || self.rest().starts_with(')'));
        let dangling = negated && change.off.is_empty();
        if unnamed && !grammar.empty_flags || dangling && !grammar.dangling_flag_minus {
            return self.fail(start, "a flag is missing here", "name one, like i");
        }
        if reset {
            change.off = RESET_FLAGS.without(change.on);
        }
        Ok(if grammar.single_x_ends_xx { settle_double_x(change) } else { settle(change) })
    }

    fn conditional(&mut self, start: usize) -> Result<Kind> {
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
        let is_bare_test = self.at == after_condition && matches!(condition, Condition::Matches(_));
        if is_bare_test && grammar.test_needs_branch {
            return self.fail(
                start,
                "this conditional has no branch",
                "add one after the condition",
            );
        }
        Ok(Kind::Conditional(Box::new(Conditional { condition, yes, no })))
    }

    fn condition(&mut self, start: usize) -> Result<Condition> {
        if self.eat("DEFINE)") {
            return Ok(Condition::Define);
        }
        let grammar = self.grammar;
        let any_pattern = grammar.any_pattern_as_condition;
        match self.peek() {
            Some('<' | '\'') => {
                let target = self.delimited(start, "<'", grammar.delimited_number_as_condition)?;
                match self.eat(")") {
                    true => Ok(Condition::Captured(self.readable(start, target)?)),
                    false => self.fail(start, "this condition is never closed", "add )"),
                }
            }
            Some('+' | '-' | '0'..='9') => {
                let target = self.target(start, ')', true)?;
                Ok(Condition::Captured(self.readable(start, target)?))
            }
            Some('*') if any_pattern => self.parenthesized_test().map(Condition::Matches),
            Some('?' | '*') if !any_pattern => self.assertion_condition(start),
            _ if any_pattern => {
                // Flags that the test sets hold in the branches too.
                let test = self.alternation(false)?;
                match self.eat(")") {
                    true => Ok(Condition::Matches(test)),
                    false => self.fail(start, "this condition is never closed", "add )"),
                }
            }
            _ if grammar.recursion_conditions && self.eat("R&") => {
                Ok(Condition::Called(Some(self.target(start, ')', false)?)))
            }
            _ if grammar.version_conditions && (self.eat("VERSION>=") || self.eat("VERSION=")) => {
                Err(Error::unsupported("conditions on PCRE2's version").at(self.since(start)))
            }
            _ => Ok(self.bare_condition()?),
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
                    kind: Kind::Group(Group::Lookahead { .. } | Group::Lookbehind { .. }, _),
                    ..
                },
            ) => Ok(Condition::Matches(test)),
            _ => self.fail(start, "this is not a condition", "test a group or a lookaround"),
        }
    }
}

/// A flag that is turned on and off is off.
fn settle(change: FlagChange) -> FlagChange {
    FlagChange { on: change.on.without(change.off), off: change.off }
}

/// Naming `x` alone, on either side, turns `xx` off.
fn settle_double_x(mut change: FlagChange) -> FlagChange {
    let single = change.on.has(Flag::Extended) && !change.on.has(Flag::ExtendedClasses);
    if single || change.off.has(Flag::Extended) {
        change.off = change.off.with(Flags::of(&[Flag::ExtendedClasses]));
    }
    settle(change)
}
