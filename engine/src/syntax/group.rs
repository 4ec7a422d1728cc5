//! Parses everything that starts with a parenthesis.

use super::ast::{AstKind, FlagChange, Group, Target, Verb};
use super::cursor::Parser;
use crate::dialect::grammar::{InlineFlags, Opener, RESET_FLAGS};
use crate::dialect::options::{Flag, Flags};
use crate::error::{Error, Result};

impl Parser<'_> {
    /// The parenthesis at `start` has been read.
    pub fn group(&mut self, start: usize) -> Result<AstKind> {
        self.skip_within_token()?;
        if !self.rest().starts_with(['?', '*']) {
            let is_named_pattern = self.grammar.names_stop_plain_groups && self.census.has_names;
            let group = if self.flags.has(Flag::NoAutoCapture) || is_named_pattern {
                Group::Plain(FlagChange::default())
            } else {
                self.open_capture(None, start)?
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
                Ok(AstKind::Backref(self.readable(start, target)?))
            }
            Opener::NamedCall => Ok(AstKind::Call(match self.target(start, ')', false)? {
                // Where a name may have a plus, `+1` is the first group, and not the next.
                Target::Name(name) => name.parse().map_or(Target::Name(name), Target::Number),
                number => number,
            })),
            Opener::RecursePattern => Ok(AstKind::Call(Target::Number(0))),
            Opener::Conditional => self.enclosed(start, |parser| parser.conditional(start)),
            Opener::ExtendedClass => Ok(AstKind::Class(Box::new(self.extended_class(start)?))),
            Opener::SubstringScan => {
                let targets = self.scanned_groups(start)?;
                let body = self.enclosed(start, |parser| parser.alternation(false))?;
                Ok(AstKind::SubstringScan(targets, Box::new(body)))
            }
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
        if self.eat(")") {
            Ok(value)
        } else {
            Err(Error::syntax(
                start..start + 1,
                "this group is never closed",
                "add ), or write \\(",
            ))
        }
    }

    fn group_body(&mut self, start: usize, group: Group) -> Result<AstKind> {
        let body = self.enclosed(start, |parser| {
            if let Group::Plain(change) = group {
                parser.flags = change.apply(parser.flags);
            }
            parser.alternation(group == Group::BranchReset)
        })?;
        Ok(AstKind::Group(group, Box::new(body)))
    }

    /// Reads a list like `(1,-1,<n>,'n')`.
    fn scanned_groups(&mut self, start: usize) -> Result<Box<[Target]>> {
        let mut targets = Vec::new();
        while self.eat(if targets.is_empty() { "(" } else { "," }) {
            targets.push(match self.group_number(start)? {
                Some(number) => Target::Number(number),
                None => self.delimited(start, "<'", false)?,
            });
        }
        if !targets.is_empty() && self.eat(")") {
            Ok(targets.into())
        } else {
            self.fail(start, "a scan needs a list of groups", "write (*scs:(1,<n>)..)")
        }
    }

    pub fn open_capture(&mut self, name: Option<String>, start: usize) -> Result<Group> {
        self.last_group += 1;
        let number = self.last_group;
        if self.names.len() == number as usize {
            self.names.push(None);
        }
        let Some(name) = name else { return Ok(Group::Capture(number)) };
        match &self.names[number as usize] {
            Some(earlier) if *earlier == name => return Ok(Group::Capture(number)),
            Some(_) => {
                return self.fail(start, "this group has another name already", "use one name");
            }
            None => {}
        }
        let may_repeat = self.grammar.duplicate_names || self.flags.has(Flag::DuplicateNames);
        let is_in_other_branch = |other: &u32| {
            self.grammar.branches_share_names
                && self.earlier_branches.iter().any(|groups| groups.contains(other))
        };
        // If the latest of that name excludes both this group and the others, they exclude each other.
        let clashes =
            self.groups_by_name.get(&name).is_some_and(|other| !is_in_other_branch(other));
        if clashes && !may_repeat {
            return self.fail(start, "another group has this name", "rename one of them");
        }
        self.groups_by_name.insert(name.clone(), number);
        self.names[number as usize] = Some(name);
        Ok(Group::Capture(number))
    }

    fn verb(&mut self, start: usize) -> Result<AstKind> {
        let word = self.take_while(|c| c.is_ascii_alphabetic());
        let name =
            (self.grammar.named_verbs && self.eat(":")).then(|| self.take_while(|c| c != ')'));
        let name = name.filter(|name| !name.is_empty());
        let closed = self.eat(")");
        match self.grammar.verbs.iter().find(|known| known.0 == word) {
            None if closed && self.grammar.unimplemented_verbs.contains(&word) => {
                let placeholder = AstKind::Verb(Verb::Fail, None);
                Ok(self.refuse_later(self.foreign(start, "such verb"), placeholder))
            }
            None => self.foreign(start, "such verb"),
            Some(_) if !closed => self.fail(start, "this verb is never closed", "add )"),
            Some((_, Verb::Mark)) if name.is_none() => {
                self.fail(start, "a mark needs a name", "write (*MARK:name)")
            }
            Some(_) if name.is_some_and(|name| name.len() > 255) => {
                self.fail(start, "this name is too long", "use at most 255 bytes")
            }
            Some(&(_, verb)) => Ok(AstKind::Verb(verb, name.map(Into::into))),
        }
    }

    fn flags_or_call(&mut self, start: usize) -> Result<AstKind> {
        if self.grammar.numbered_calls
            && let Some(number) = self.group_number(start)?
        {
            return if self.eat(")") {
                Ok(AstKind::Call(Target::Number(number)))
            } else {
                self.fail(start, "this call is never closed", "add )")
            };
        }
        let change = self.flag_change(start)?;
        if self.bump() == Some(':') {
            return self.group_body(start, Group::Plain(change));
        }
        self.inline_flags(start, change)
    }

    /// A change of flags without a body has been read.
    fn inline_flags(&mut self, start: usize, change: FlagChange) -> Result<AstKind> {
        let outer = self.flags;
        self.flags = change.apply(outer);
        match self.grammar.inline_flags {
            InlineFlags::Anywhere => {}
            InlineFlags::Nowhere if self.grammar.flags.is_empty() => {
                return self.foreign(start, "flags in the pattern");
            }
            InlineFlags::Nowhere => {
                return self.fail(start, "these flags need a body", "write it like (?i:a)");
            }
            InlineFlags::Global if !change.off.is_empty() => {
                let message = "flags without a body can only be turned on";
                return self.fail(start, message, "write it like (?-i:a)");
            }
            InlineFlags::Global => {
                self.flags = outer;
                self.leading_flags = self.leading_flags.with(change.on);
                self.check_ascii_flag(start, FlagChange { on: self.leading_flags, ..change })?;
            }
            InlineFlags::AtStart => {
                if self.is_past_the_start || self.depth > 0 || !change.off.is_empty() {
                    let message = "flags without a body can only be turned on, at the start";
                    return self.fail(start, message, "write it like (?i:..)");
                }
                self.leading_flags = self.leading_flags.with(change.on);
                self.check_ascii_flag(start, FlagChange { on: self.leading_flags, ..change })?;
            }
            InlineFlags::GroupingTheRest => {
                let rest = self.nested(|parser| parser.alternation(false))?;
                self.flags = outer;
                return Ok(AstKind::Group(Group::Plain(change), Box::new(rest)));
            }
        }
        Ok(AstKind::Flags(change))
    }

    /// Python's `a` and `u` end each other, and cannot be turned off.
    fn check_ascii_flag(&self, start: usize, FlagChange { on, off }: FlagChange) -> Result<()> {
        if off.has(Flag::Ascii) || on.has(Flag::Ascii) && on.has(Flag::Unicode) {
            self.fail(start, "a pattern follows ASCII or Unicode", "turn on just a or u")
        } else {
            Ok(())
        }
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
            } else if known.is_empty() && grammar.outside_flags {
                return self.fail(
                    here,
                    "this is no kind of group",
                    "flags stand outside the pattern in this dialect",
                );
            } else {
                return self.foreign(here, "such flag or kind of group");
            }
        }
        let unnamed = change == FlagChange::default() && (negated || self.rest().starts_with(')'));
        let dangling = negated && change.off.is_empty();
        if unnamed && !grammar.empty_flags || dangling && !grammar.dangling_flag_minus {
            return self.fail(start, "a flag is missing here", "name one, like i");
        }
        if !grammar.opposed_flags && change.on.without(change.off) != change.on {
            return self.fail(start, "a flag is turned on and off", "remove one of them");
        }
        self.check_ascii_flag(start, change)?;
        if reset {
            change.off = RESET_FLAGS.without(change.on);
        }
        Ok(if grammar.single_x_ends_xx { settle_double_x(change) } else { settle(change) })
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
