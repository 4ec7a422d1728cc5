//! Translates groups, lookarounds and repeats.

use super::Translator;
use crate::dialect::options::{Flag, MatchKind};
use crate::dialect::semantics::{LookbehindOrder, Preference};
use crate::error::{Error, Result};
use crate::hir::derived::{self};
use crate::hir::node::{Branch, Features, Kind, Leg, LegStart, LoopRule, Node, Repeat, Scan};
use crate::hir::{lookbehind, repeats};
use crate::syntax::ast::{self, Ast, Group};
use crate::unicode::text::Encoding;

impl Translator<'_> {
    pub(super) fn group(&mut self, ast: &Ast, group: Group, body: &Ast) -> Result<Node> {
        if ast.is_lookaround() || group == Group::Absent {
            self.lookarounds += 1;
            self.sub_matches += 1;
            self.is_backward = matches!(group, Group::Lookbehind { .. })
                && self.mode.semantics.lookbehind_order == LookbehindOrder::Mirrored;
        }
        Ok(match group {
            Group::Capture(_) if self.options.kind == MatchKind::Lex => self.node(body)?,
            Group::Capture(number) => Node::new(Kind::Capture(number, Box::new(self.node(body)?))),
            Group::Plain(change) => {
                self.mode.flags = change.apply(self.mode.flags);
                self.node(body)?
            }
            Group::BranchReset => self.node(body)?,
            Group::Atomic => {
                self.sub_matches += 1;
                Node::new(Kind::Atomic(Box::new(self.node(body)?)))
            }
            Group::Lookahead { negated } => self.node(body)?.ahead(negated),
            Group::Lookbehind { negated } => {
                Node::new(Kind::Behind { negated, branches: self.branches(ast, body)? })
            }
            Group::NonAtomicLookahead => {
                Node::new(Kind::Detour(vec![Leg { start: LegStart::Here, body: self.node(body)? }]))
            }
            Group::NonAtomicLookbehind => {
                let leg = |Branch { body, scan }| match scan {
                    Scan::Furthest { min, max } => {
                        Ok(Leg { start: LegStart::Back { min, max }, body })
                    }
                    _ => Err(Error::unsupported("a non-atomic lookbehind without a bound")
                        .at(ast.span.clone())),
                };
                let legs = self.branches(ast, body)?.into_iter().map(leg);
                Node::new(Kind::Detour(legs.collect::<Result<_>>()?))
            }
            Group::ScriptRun { atomic } => {
                let body =
                    if atomic { self.group(ast, Group::Atomic, body) } else { self.node(body) };
                Node::new(Kind::ScriptRun(self.mode.text, Box::new(body?)))
            }
            Group::Absent
                if !self.mode.semantics.nested_absent_groups
                    && body.descendants().any(|inner| {
                        matches!(
                            inner.kind,
                            ast::AstKind::Group(Group::Absent, _) | ast::AstKind::Call(_)
                        )
                    }) =>
            {
                return Err(Error::unsupported("an absent group or a call in an absent group")
                    .at(ast.span.clone()));
            }
            Group::Absent => {
                self.has_irregular_loop = true;
                let any = self.any_but(&[], &ast.span)?;
                derived::absent(self.node(body)?, any)
            }
        })
    }

    pub(super) fn branches(&mut self, lookbehind: &Ast, body: &Ast) -> Result<Vec<Branch>> {
        let bodies = self.nodes(body.branches())?;
        let semantics = self.mode.semantics;
        let bounded =
            lookbehind::bounded_scans(lookbehind, body, &self.groups, semantics.lookbehind_length)?;
        let needs_forward = Features::STATEFUL.except(Features::BACKREF) | Features::ATOMIC;
        // The bounds count characters, and a scan over bytes would count those.
        let may_be_wide = Features::WIDE | Features::BACKREF | Features::CALL;
        let has_other_units = self.mode.text == Encoding::Bytes
            && !self.options.grammar().bytewise
            && bodies.iter().any(|body| body.has(may_be_wide));
        let scans = match (semantics.lookbehind_order, bounded) {
            (LookbehindOrder::Furthest, Some(_)) if has_other_units => {
                vec![Scan::Nearest; bodies.len()]
            }
            (LookbehindOrder::Furthest, Some(_)) if self.mode.normalization.is_some() => {
                bodies.iter().map(scan_by_own_length).collect()
            }
            (LookbehindOrder::Furthest, Some(scans)) => scans,
            (LookbehindOrder::Nearest, _) => {
                return Ok(vec![Branch { body: Node::alternation(bodies), scan: Scan::Nearest }]);
            }
            (LookbehindOrder::Mirrored, _) if bodies.iter().any(|body| body.has(needs_forward)) => {
                let what = "a construct that has no meaning from right to left, in a lookbehind";
                return Err(Error::unsupported(what).at(lookbehind.span.clone()));
            }
            (LookbehindOrder::Mirrored, _) => vec![Scan::Mirrored; bodies.len()],
            _ => bodies.iter().map(free_scan).collect(),
        };
        Ok(bodies.into_iter().zip(scans).map(|(body, scan)| Branch { body, scan }).collect())
    }

    pub(super) fn repeat(&mut self, written: ast::AstRepeat, body: &Ast) -> Result<Node> {
        let (ast::AstRepeat { min, max, lazy, possessive }, semantics) =
            (written, self.mode.semantics);
        let rule = match self.outer_rule {
            LoopRule::Rust if self.sub_matches > 0 || possessive => LoopRule::Perl,
            rule => rule,
        };
        self.sub_matches += usize::from(possessive);
        let mut node = self.node(body)?;
        self.sub_matches -= usize::from(possessive);
        let swapped = self.mode.flags.has(Flag::SwapGreed);
        let greedy = lazy == swapped || possessive && semantics.possessive_is_always_greedy;
        let mut repeat = Repeat { min, max, greedy, rule };
        if semantics.skips_empty_groups
            && !possessive
            && let Some(node) = repeats::without_empty_round(repeat, body, &node)
        {
            return Ok(node);
        }
        if let Some(counts) = repeats::fewest_rounds(repeat, &node) {
            (repeat.min, repeat.max) = counts;
        } else if body.is_lookaround() {
            repeat.max = max.or(Some(min.saturating_add(1)));
        }
        let resets = semantics.iterations_reset_groups || semantics.preference == Preference::Posix;
        if resets && repeat.max.is_none_or(|max| max > 1) {
            node = repeats::with_groups_reset(node, self.is_backward);
        }
        self.has_irregular_loop |=
            rule == LoopRule::Rust && repeat.max.is_none() && node.has(Features::IRREGULAR);
        let repeat = Node::new(Kind::Repeat(repeat, Box::new(node)));
        Ok(if possessive { Node::new(Kind::Atomic(Box::new(repeat))) } else { repeat })
    }
}

/// Normalization changes the lengths that were measured on the pattern as written.
fn scan_by_own_length(body: &Node) -> Scan {
    lengths(body).map_or(Scan::Nearest, |(min, max)| Scan::Furthest { min, max })
}

/// The least and the greatest length, without what follows `(*ACCEPT)` in a sequence.
fn lengths(node: &Node) -> Option<(u32, u32)> {
    match &node.kind {
        _ if !node.has(Features::VERB) => Some((node.min, node.max?)),
        Kind::Concat(items) => {
            let is_accept = |item: &Node| matches!(item.kind, Kind::Verb(ast::Verb::Accept, _));
            let mut reached = items.iter().take_while(|item| !is_accept(item)).map(lengths);
            reached.try_fold((0u32, 0u32), |(least, most), item| {
                item.map(|(min, max)| (least.saturating_add(min), most.saturating_add(max)))
            })
        }
        Kind::Alternation(branches) => {
            branches.iter().map(lengths).try_fold((u32::MAX, 0), |(least, most), branch| {
                branch.map(|(min, max)| (least.min(min), most.max(max)))
            })
        }
        Kind::Capture(_, body) | Kind::Atomic(body) => lengths(body),
        _ => Some((node.min, node.max?)),
    }
}

/// Reading from right to left is the fast way, but changes what order-bound constructs mean.
fn free_scan(body: &Node) -> Scan {
    if body.has(Features::STATEFUL | Features::ATOMIC) { Scan::Nearest } else { Scan::Backward }
}
