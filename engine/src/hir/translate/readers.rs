//! Translates what reads a group: backreferences, substring scans and conditionals.

use super::Translator;
use crate::dialect::grammar::VERSION;
use crate::dialect::semantics::{InOwnGroup, SharedName};
use crate::error::Result;
use crate::hir::node::{Backref, ConditionTest, Conditional, Features, Kind, Leg, LegStart, Node};
use crate::syntax::ast::{self, Ast, Condition, PatternSpan, Target};

impl Translator<'_> {
    /// Whether the reference at `span` is inside its groups, and the dialect takes those for unset.
    pub(super) fn counts_as_unset(&mut self, groups: &[u32], span: &PatternSpan) -> bool {
        let is_unset = self.mode.semantics.backrefs_in_own_group == InOwnGroup::Fails
            && groups.iter().all(|&group| self.groups.encloses(group, span));
        self.reads_open_group |= is_unset;
        is_unset
    }

    pub(super) fn backref(&mut self, target: &Target, span: &PatternSpan) -> Result<Node> {
        let (mode, groups) = (self.mode, self.groups.compared(target, span)?);
        if self.counts_as_unset(&groups, span) {
            return Ok(Node::fail());
        }
        let to = |groups| {
            Node::new(Kind::Backref(Box::new(Backref {
                groups,
                folding: mode.backref_folding(),
                encoding: mode.encoding(),
                same_length: mode.semantics.backrefs_keep_byte_length,
                matches_if_unset: mode.semantics.unset_backrefs_match,
                backward: self.is_backward,
            })))
        };
        if mode.semantics.shared_name == SharedName::LastThatMatches && groups.len() > 1 {
            let each = groups.into_iter().rev().map(|group| to(vec![group]));
            return Ok(Node::new(Kind::Atomic(Box::new(Node::alternation(each)))));
        }
        Ok(to(groups))
    }

    pub(super) fn scan(
        &mut self,
        targets: &[Target],
        body: &Ast,
        span: &PatternSpan,
    ) -> Result<Node> {
        let mut groups = Vec::new();
        for target in targets {
            groups.extend(self.groups.tested(target, span)?);
        }
        self.lookarounds += 1;
        self.sub_matches += 1;
        self.is_backward = false;
        let leg = Leg { start: LegStart::Group(groups), body: self.node(body)? };
        Ok(Node::new(Kind::Detour(vec![leg])))
    }

    pub(super) fn conditional(
        &mut self,
        written: &ast::AstConditional,
        span: &PatternSpan,
    ) -> Result<Node> {
        let semantics = self.mode.semantics;
        let mut test = match &written.condition {
            Condition::Define => return Ok(self.node(&written.yes)?.repeated(0, Some(0))),
            Condition::Captured(target) => match self.groups.tested(target, span)? {
                groups if self.counts_as_unset(&groups, span) => {
                    ConditionTest::Matches(Node::fail())
                }
                groups => ConditionTest::Captured(groups),
            },
            &Condition::Version { number, or_later } => {
                let holds = VERSION == number || or_later && VERSION > number;
                ConditionTest::Matches(if holds { Node::empty() } else { Node::fail() })
            }
            Condition::Called(None) => ConditionTest::Called(Vec::new()),
            Condition::Called(Some(target)) => {
                ConditionTest::Called(self.groups.named(target, span)?)
            }
            Condition::Matches(test) => ConditionTest::Matches(self.node(test)?),
        };
        let mut yes = self.node(&written.yes)?;
        let mut no = match &written.no {
            Some(no) => self.node(no)?,
            None if semantics.bare_conditional_asserts
                && written.yes.kind == ast::AstKind::Empty =>
            {
                Node::fail()
            }
            None => Node::empty(),
        };
        let mut may_drop_mark = false;
        // A negative condition keeps what it captured by becoming a positive one.
        if let ConditionTest::Matches(Node { kind, .. }) = &mut test
            && let Kind::Ahead { negated: negated @ true, .. }
            | Kind::Behind { negated: negated @ true, .. } = kind
            && semantics.negative_condition_keeps_groups
        {
            *negated = false;
            may_drop_mark = semantics.unspecified.mark_of_negative_condition;
            std::mem::swap(&mut yes, &mut no);
        }
        may_drop_mark &= matches!(&test, ConditionTest::Matches(test) if test.has(Features::VERB | Features::CALL));
        Ok(Node::new(Kind::Conditional(Box::new(Conditional { test, yes, no, may_drop_mark }))))
    }
}
