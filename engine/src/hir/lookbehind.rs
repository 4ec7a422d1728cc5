//! Works out how far back a lookbehind reaches, where the dialect demands a bound.

use std::collections::HashMap;

use super::node::Scan;
use super::references::GroupIndex;
use crate::dialect::semantics::LookbehindLength;
use crate::error::{Error, Result};
use crate::syntax::ast::{Ast, AstKind, Condition, Group, PatternSpan, Special, Verb};

const LONGEST_FIXED: u32 = 65_535;
const LONGEST_VARYING: u32 = 255;
/// Bounds the recursion through references, which the nesting limit does not.
const DEEPEST: usize = 100;

/// The fewest and the most units.
type Length = (u32, u32);

/// The scan for each alternative of `lookbehind`'s body, or none if the rule asks for no bound.
pub fn bounded_scans(
    lookbehind: &Ast,
    body: &Ast,
    groups: &GroupIndex,
    rule: LookbehindLength,
) -> Result<Option<Vec<Scan>>> {
    if rule == LookbehindLength::Any {
        return Ok(None);
    }
    let needs_bounds = rule == LookbehindLength::Bounded;
    let mut measure =
        Measure { groups, span: &lookbehind.span, known: HashMap::new(), depth: 0, needs_bounds };
    let lengths = body.branches().iter().map(|b| measure.length(b)).collect::<Result<Vec<_>>>()?;
    let is_fixed = |&(min, max): &Length| {
        min == max && (rule != LookbehindLength::Fixed || min == lengths[0].0)
    };
    if needs_bounds {
        check_longest(lookbehind, &lengths)?;
    } else if !lengths.iter().all(is_fixed) {
        let message = "this lookbehind matches texts of different lengths";
        return Err(Error::syntax(lookbehind.span.clone(), message, "write one for each length"));
    } else if rule == LookbehindLength::Fixed {
        check_reads_earlier_groups(lookbehind, groups)?;
    }
    Ok(Some(lengths.into_iter().map(|(min, max)| Scan::Furthest { min, max }).collect()))
}

fn check_reads_earlier_groups(lookbehind: &Ast, groups: &GroupIndex) -> Result<()> {
    for ast in lookbehind.descendants() {
        let target = match &ast.kind {
            AstKind::Backref(target) => target,
            AstKind::Conditional(conditional) => match &conditional.condition {
                Condition::Captured(target) => target,
                _ => continue,
            },
            _ => continue,
        };
        let definition = groups.definition(groups.tested(target, &ast.span)?[0]);
        if definition.is_some_and(|group| group.span.end > lookbehind.span.start) {
            let message = "a lookbehind reads only groups that end before it";
            return Err(Error::syntax(ast.span.clone(), message, "move the group"));
        }
    }
    Ok(())
}

fn check_longest(lookbehind: &Ast, lengths: &[Length]) -> Result<()> {
    let longest =
        if lengths.iter().all(|(min, max)| min == max) { LONGEST_FIXED } else { LONGEST_VARYING };
    if lengths.iter().any(|length| length.1 > longest) {
        let mend = format!("keep it to {longest} characters");
        return Err(Error::syntax(lookbehind.span.clone(), "this lookbehind is too long", mend));
    }
    Ok(())
}

struct Measure<'a, 'p> {
    groups: &'a GroupIndex<'p>,
    span: &'a PatternSpan,
    /// `None` while the group is being measured.
    known: HashMap<u32, Option<Length>>,
    depth: usize,
    /// Whether a part without a bound is an error, even where it is repeated zero times.
    needs_bounds: bool,
}

fn either(a: Length, b: Length) -> Length {
    (a.0.min(b.0), a.1.max(b.1))
}

impl Measure<'_, '_> {
    fn unbounded(&self, culprit: &Ast) -> Result<Length> {
        if !self.needs_bounds {
            return Ok((0, u32::MAX));
        }
        let message = "this leaves a lookbehind without a bound on its length";
        Err(Error::syntax(culprit.span.clone(), message, "give it one, like {0,9}"))
    }

    fn length(&mut self, ast: &Ast) -> Result<Length> {
        self.deeper(|inner| inner.measure(ast))
    }

    fn deeper<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        if self.depth > DEEPEST && !self.known.is_empty() {
            return Err(
                Error::unsupported("references this deep in a lookbehind").at(self.span.clone())
            );
        }
        let outcome = work(self);
        self.depth -= 1;
        outcome
    }

    /// A lookaround adds no length, but a lookbehind in it may refer to a group that is still
    /// being measured, and then neither has a bound.
    fn check_lookbehinds(&mut self, ast: &Ast) -> Result<()> {
        match &ast.kind {
            // Until a reference has been followed, the translator's own visit checks as much.
            _ if self.known.is_empty() => Ok(()),
            AstKind::Group(_, body) if ast.looks_behind() => self.length(body).map(drop),
            _ => self.deeper(|inner| {
                ast.children().into_iter().try_for_each(|child| inner.check_lookbehinds(child))
            }),
        }
    }

    fn measure(&mut self, ast: &Ast) -> Result<Length> {
        Ok(match &ast.kind {
            AstKind::Literal(_)
            | AstKind::Dot
            | AstKind::Class(_)
            | AstKind::Special(Special::NotNewline | Special::Any) => (1, 1),
            AstKind::Special(Special::Newline) => (1, 2),
            AstKind::Special(Special::Grapheme) | AstKind::Group(Group::Absent, _) => {
                return self.unbounded(ast);
            }
            _ if ast.is_lookaround() => {
                self.check_lookbehinds(ast)?;
                (0, 0)
            }
            AstKind::Group(_, body) => self.length(body)?,
            AstKind::Repeat(_, body) if body.is_lookaround() && !body.looks_behind() => {
                self.length(body)?
            }
            AstKind::Repeat(repeat, body) => {
                let (min, max) = self.length(body)?;
                let times = match repeat.max {
                    Some(times) => times,
                    None => self.unbounded(ast)?.1,
                };
                (min.saturating_mul(repeat.min), max.saturating_mul(times))
            }
            AstKind::Concat(items) => {
                let mut sum = (0u32, 0u32);
                // Nothing after these verbs is ever matched.
                for item in items
                    .iter()
                    .take_while(|i| !matches!(i.kind, AstKind::Verb(Verb::Accept | Verb::Fail, _)))
                {
                    let (min, max) = self.length(item)?;
                    sum = (sum.0.saturating_add(min), sum.1.saturating_add(max));
                }
                sum
            }
            AstKind::Alternation(branches) => branches
                .iter()
                .try_fold((u32::MAX, 0), |all, b| Ok(either(all, self.length(b)?)))?,
            AstKind::Conditional(conditional) if conditional.condition == Condition::Define => {
                (0, 0)
            }
            AstKind::Conditional(conditional) => {
                let test = match &conditional.condition {
                    Condition::Matches(test) => self.length(test)?,
                    _ => (0, 0),
                };
                let yes = self.length(&conditional.yes)?;
                let no = conditional.no.as_ref().map_or(Ok((0, 0)), |no| self.length(no))?;
                either((test.0.saturating_add(yes.0), test.1.saturating_add(yes.1)), no)
            }
            AstKind::Backref(target) => match self.groups.compared(target, &ast.span)?[..] {
                [group] if !self.groups.has_branch_reset() => self.referenced(group, ast)?,
                _ => return self.unbounded(ast),
            },
            AstKind::Call(target) => {
                self.referenced(self.groups.called(target, &ast.span)?, ast)?
            }
            _ => (0, 0),
        })
    }

    fn referenced(&mut self, group: u32, reference: &Ast) -> Result<Length> {
        let outside = |definition: &&Ast| !definition.span.contains(&reference.span.start);
        let Some(definition) = self.groups.definition(group).filter(outside) else {
            return self.unbounded(reference);
        };
        match self.known.get(&group) {
            Some(Some(length)) => Ok(*length),
            Some(None) => self.unbounded(reference),
            None => {
                self.known.insert(group, None);
                let length = self.length(definition)?;
                self.known.insert(group, Some(length));
                Ok(length)
            }
        }
    }
}
