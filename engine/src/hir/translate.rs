//! Translates the tree as written into the Hir.

use super::classes::Mode;
use super::derived::{self, Newline};
use super::look::Look;
use super::node::{
    Backref, Branch, Conditional, Features, Kind, LoopRule, Node, Repeat, Scan, Test,
};
use super::references::Groups;
use super::{CrlfStart, Hir, code_units, lookbehind, recursion, repeats, start};
use crate::dialect::grammar::{Refusal, SetOperations};
use crate::dialect::options::{Flag, MatchKind, Options};
use crate::dialect::semantics::{
    InOwnGroup, LineBreaks, LineStartAtEnd, LookbehindOrder, Loops, SharedName, SoftEnd,
};
use crate::error::{Error, Result};
use crate::syntax::ast::{
    self, Assertion, Ast, Condition, Group, Pattern, Span, Special, Target, Verb, WordEdge,
};
use crate::syntax::deep;
use crate::unicode::set::Set;
use crate::unicode::text::Encoding;

/// Ranges in classes that count as one node towards the compiled size.
const RANGES_PER_NODE: usize = 8;

pub fn translate(pattern: &Pattern, text: &str, options: &Options) -> Result<Hir> {
    deep::run(pattern.nesting.0, || Translator::new(pattern, options)?.pattern(text))
        .map_err(|error| error.within(text))
}

struct Translator<'p> {
    pattern: &'p Pattern,
    options: &'p Options,
    groups: Groups<'p>,
    mode: Mode,
    newline: Newline,
    /// What `\R` matches.
    any_newline: &'static str,
    ranges_built: usize,
    lookarounds: usize,
    calls_in_lookaround: bool,
    /// The enclosing lookarounds and atomic groups.
    sub_matches: usize,
    /// The rule for loops outside those.
    outer_rule: LoopRule,
    has_irregular_loop: bool,
    has_caseless_part: bool,
    reads_open_group: bool,
    /// Whether this is in a mirrored lookbehind, and in no lookahead within that.
    is_backward: bool,
}

impl<'p> Translator<'p> {
    fn new(pattern: &'p Pattern, options: &'p Options) -> Result<Self> {
        let semantics = options.rules.semantics();
        let has = |setting: &str| pattern.settings.iter().any(|given| given == setting);
        if let Some(setting) =
            ["TURKISH_CASING", "NOTEMPTY", "NOTEMPTY_ATSTART"].into_iter().find(|s| has(s))
        {
            return Err(Error::unsupported(&format!("(*{setting})")));
        }
        let mut flags = options.flags;
        let has_sets = options.grammar().set_operations == SetOperations::Strict;
        flags.set(Flag::UnicodeSets, has_sets);
        flags.set(Flag::Unicode, has_sets || flags.has(Flag::Unicode));
        let utf =
            semantics.fixed_encoding && (flags.has(Flag::Unicode) || has("UTF") || has("UTF8"));
        let text = if options.utf8 || utf { Encoding::Utf8 } else { Encoding::Bytes };
        flags.set(Flag::Unicode, flags.has(Flag::Unicode) || has("UCP"));
        flags.set(
            Flag::CaselessRestrict,
            flags.has(Flag::CaselessRestrict) || has("CASELESS_RESTRICT"),
        );
        let crlf_setting =
            (semantics.newline_convention && flags.has(Flag::Crlf)).then_some("ANYCRLF");
        let settings = || pattern.settings.iter().rev().map(String::as_str).chain(crlf_setting);
        let newline = settings().find_map(|setting| Newline::named(setting, text));
        Ok(Translator {
            pattern,
            options,
            groups: Groups::new(pattern, semantics),
            mode: Mode { semantics, flags, text },
            newline: newline.unwrap_or_else(|| Newline {
                singles: Set::of([options.line_terminator]),
                crlf: false,
                encoding: text,
            }),
            any_newline: match settings().find(|setting| setting.starts_with("BSR_")) {
                Some("BSR_ANYCRLF") => "ANYCRLF",
                _ => "ANY",
            },
            ranges_built: 0,
            lookarounds: 0,
            calls_in_lookaround: false,
            sub_matches: 0,
            outer_rule: match semantics.loops {
                Loops::EmptyIterationEnds => LoopRule::Perl,
                Loops::NoRevisitWhereRegular => LoopRule::Rust,
                Loops::OptionalEmptyFails => LoopRule::Ecmascript,
                Loops::OptionalEmptyEnds => LoopRule::Python,
                Loops::AnyEmptyEnds => LoopRule::Java,
            },
            has_irregular_loop: false,
            has_caseless_part: false,
            reads_open_group: false,
            is_backward: false,
        })
    }

    fn pattern(mut self, text: &str) -> Result<Hir> {
        let (pattern, initial) = (self.pattern, self.mode);
        let mut root = self.node(&pattern.root)?;
        if self.outer_rule == LoopRule::Rust
            && (self.has_irregular_loop || root.has(Features::STATEFUL))
        {
            (self.outer_rule, self.mode, self.ranges_built) = (LoopRule::Perl, initial, 0);
            root = self.node(&pattern.root)?;
        }
        if self.calls_in_lookaround && root.has(Features::KEEP) {
            return Err(Error::unsupported("\\K together with a call in a lookaround"));
        }
        if self.reads_open_group && root.has(Features::CALL) {
            // A call can reach the reference while its group is closed.
            return Err(Error::unsupported("a reference inside its group, together with a call"));
        }
        if initial.flags.has(Flag::Sticky) {
            root = Node::concat([Node::new(Kind::SearchStart), root]);
        }
        let mut unspecified = initial.semantics.unspecified;
        let may_scan = !pattern.settings.iter().any(|setting| setting == "NO_START_OPT");
        let crlf_start = CrlfStart::of(pattern, &root, &self.newline, may_scan);
        unspecified.hopeless_attempts &= may_scan;
        unspecified.start_inside_crlf &= crlf_start.is_by_scan();
        let skips = unspecified.hopeless_attempts && root.has(Features::VERB);
        let hir = Hir {
            splits_pairs: self.options.grammar().code_units
                && code_units::splits_pairs(pattern, &root),
            shortcuts: skips.then(|| start::Shortcuts::of(&root, initial.text)),
            root: crlf_start.enforce(root),
            trailing: pattern.trailing.as_ref().map(|trailing| self.node(trailing)).transpose()?,
            names: if self.options.kind == MatchKind::Lex {
                vec![None]
            } else {
                pattern.names.clone()
            },
            text: initial.text,
            stepping_breaks_continuation: initial.semantics.stepping_breaks_continuation,
            crlf_is_one_newline: self.newline.crlf,
            crlf_start,
            has_caseless_part: self.has_caseless_part,
            unspecified,
            nesting: pattern.nesting.0,
        };
        if self.options.kind == MatchKind::Lex
            && let Some(construct) = hir.features().irregular_construct()
        {
            return Err(Error::unsupported(&format!("{construct} under lex's rule")));
        }
        let checks_recursion =
            initial.semantics.endless_recursion_is_error && hir.root.has(Features::CALL);
        match checks_recursion.then(|| recursion::fault(&hir)).flatten() {
            Some(fault) => {
                Err(Error::syntax(0..text.len(), fault, "consume text first, and add a way out"))
            }
            None => Ok(hir),
        }
    }

    fn node(&mut self, ast: &Ast) -> Result<Node> {
        let (mode, span) = (self.mode, &ast.span);
        self.has_caseless_part |= mode.flags.has(Flag::CaseInsensitive);
        let node = match &ast.kind {
            ast::Kind::Empty => Node::empty(),
            ast::Kind::Literal(literal) => mode.literal(*literal, span)?,
            ast::Kind::Dot => self.dot(span)?,
            ast::Kind::Assertion(assertion) => self.assertion(*assertion),
            ast::Kind::Special(special) => self.special(*special, span)?,
            ast::Kind::Class(class) => {
                let (built, limit) = (&mut self.ranges_built, self.options.limits.compiled_size);
                let mut count = |ranges| {
                    *built += ranges;
                    if *built / RANGES_PER_NODE > limit {
                        Err(too_large(limit, span))
                    } else {
                        Ok(())
                    }
                };
                let singles = mode.unit(mode.outer_class(class, &mut count)?, span)?;
                if mode.flags.has(Flag::UnicodeSets) {
                    mode.with_strings(class, singles)?
                } else {
                    singles
                }
            }
            ast::Kind::Flags(change) => {
                self.mode.flags = change.apply(mode.flags);
                Node::empty()
            }
            ast::Kind::Group(group, body) => self.scoped(|inner| inner.group(ast, *group, body))?,
            ast::Kind::Repeat(repeat, body) => self.repeat(*repeat, body)?,
            ast::Kind::Concat(items) => Node::concat(self.nodes(items)?),
            ast::Kind::Alternation(branches) => Node::alternation(self.nodes(branches)?),
            ast::Kind::Backref(target) => self.backref(target, span)?,
            ast::Kind::Call(target) => {
                self.calls_in_lookaround |= self.lookarounds > 0;
                let keeps_groups = mode.semantics.calls_keep_groups;
                Node::new(Kind::Call { group: self.groups.called(target, span)?, keeps_groups })
            }
            ast::Kind::Conditional(conditional) => {
                self.scoped(|inner| inner.conditional(conditional, span))?
            }
            ast::Kind::Verb(Verb::Fail, None) => Node::fail(),
            ast::Kind::Verb(verb, name) => Node::new(Kind::Verb(*verb, name.clone())),
        };
        let limit = self.options.limits.compiled_size.min(u32::MAX as usize / 8);
        if node.size as usize > limit { Err(too_large(limit, span)) } else { Ok(node) }
    }

    fn nodes(&mut self, asts: &[Ast]) -> Result<Vec<Node>> {
        let (mut nodes, mut size) = (Vec::with_capacity(asts.len()), 0);
        for ast in asts {
            let node = self.node(ast)?;
            size += node.size as usize;
            if size > self.options.limits.compiled_size {
                return Err(too_large(self.options.limits.compiled_size, &ast.span));
            }
            nodes.push(node);
        }
        Ok(nodes)
    }

    fn scoped(&mut self, translate: impl FnOnce(&mut Self) -> Result<Node>) -> Result<Node> {
        let outer = (self.mode, self.lookarounds, self.sub_matches, self.is_backward);
        let node = translate(self);
        (self.mode, self.lookarounds, self.sub_matches, self.is_backward) = outer;
        node
    }

    /// Whether the reference at `span` is inside its groups, and the dialect takes those for unset.
    fn counts_as_unset(&mut self, groups: &[u32], span: &Span) -> bool {
        let is_unset = self.mode.semantics.backrefs_in_own_group == InOwnGroup::Fails
            && groups.iter().all(|&group| self.groups.encloses(group, span));
        self.reads_open_group |= is_unset;
        is_unset
    }

    fn backref(&mut self, target: &Target, span: &Span) -> Result<Node> {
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

    /// The dialect's own line breaks, unless a setting, a flag or an option names others.
    fn default_newline(&self, breaks: LineBreaks) -> Option<Newline> {
        let (semantics, encoding) = (self.mode.semantics, self.mode.encoding());
        (self.newline.is_lf() && !self.mode.flags.has(Flag::Crlf)).then(|| Newline {
            singles: Set::of(breaks.characters().chars()).within(encoding),
            crlf: semantics.crlf_is_one_line_end && breaks != LineBreaks::LineFeed,
            encoding,
        })
    }

    fn any_but(&self, excluded: &[u8], span: &Span) -> Result<Node> {
        let encoding = self.mode.encoding();
        if encoding == Encoding::Utf8 && !excluded.is_ascii() {
            let message = "a Unicode dot cannot leave out a line terminator that is not ASCII";
            return Err(Error::syntax(span.clone(), message, "turn Unicode off"));
        }
        self.mode.unit(Set::of(excluded.iter().copied()).complement(encoding), span)
    }

    fn dot(&self, span: &Span) -> Result<Node> {
        let breaks = self.mode.semantics.dot_stops_at;
        if breaks != LineBreaks::LineFeed
            && !self.mode.flags.has(Flag::DotAll)
            && let Some(newline) = self.default_newline(breaks)
        {
            return self.mode.unit(newline.singles.complement(newline.encoding), span);
        }
        match self.mode.flags {
            flags if flags.has(Flag::DotAll) => self.any_but(&[], span),
            _ if self.mode.semantics.newline_convention => Ok(self.newline.dot()),
            flags if flags.has(Flag::Crlf) => self.any_but(b"\r\n", span),
            _ => self.any_but(&[self.options.line_terminator], span),
        }
    }

    fn assertion(&self, assertion: Assertion) -> Node {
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

    fn special(&self, special: Special, span: &Span) -> Result<Node> {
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

    fn group(&mut self, ast: &Ast, group: Group, body: &Ast) -> Result<Node> {
        if matches!(group, Group::Lookahead { .. } | Group::Lookbehind { .. } | Group::Absent) {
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
            Group::Absent
                if !self.mode.semantics.nested_absent_groups
                    && body.descendants().any(|inner| {
                        matches!(
                            inner.kind,
                            ast::Kind::Group(Group::Absent, _) | ast::Kind::Call(_)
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

    fn branches(&mut self, lookbehind: &Ast, body: &Ast) -> Result<Vec<Branch>> {
        let bodies = self.nodes(body.branches())?;
        let semantics = self.mode.semantics;
        let bounded =
            lookbehind::bounded_scans(lookbehind, body, &self.groups, semantics.lookbehind_length)?;
        let needs_forward = Features::STATEFUL.except(Features::BACKREF) | Features::ATOMIC;
        let scans = match (semantics.lookbehind_order, bounded) {
            (LookbehindOrder::Furthest, Some(scans)) => scans,
            (LookbehindOrder::Nearest, _) => {
                return Ok(vec![Branch { body: Node::alternation(bodies), scan: Scan::Nearest }]);
            }
            (LookbehindOrder::Mirrored, _) if bodies.iter().any(|own| own.has(needs_forward)) => {
                let what = "a construct that has no meaning from right to left, in a lookbehind";
                return Err(Error::unsupported(what).at(lookbehind.span.clone()));
            }
            (LookbehindOrder::Mirrored, _) => vec![Scan::Mirrored; bodies.len()],
            _ => bodies.iter().map(free_scan).collect(),
        };
        Ok(bodies.into_iter().zip(scans).map(|(body, scan)| Branch { body, scan }).collect())
    }

    fn repeat(&mut self, written: ast::Repeat, body: &Ast) -> Result<Node> {
        let (ast::Repeat { min, max, lazy, possessive }, semantics) =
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
            && matches!(body.kind, ast::Kind::Group(Group::Capture(_), _))
            && !possessive
            && let Some(node) = repeats::without_empty_round(repeat, &node)
        {
            return Ok(node);
        }
        if let Some(counts) = repeats::fewest_rounds(repeat, &node) {
            (repeat.min, repeat.max) = counts;
        } else if matches!(
            body.kind,
            ast::Kind::Group(Group::Lookahead { .. } | Group::Lookbehind { .. }, _)
        ) {
            repeat.max = max.or(Some(min.saturating_add(1)));
        }
        if semantics.iterations_reset_groups && repeat.max.is_none_or(|max| max > 1) {
            node = repeats::with_groups_reset(node, self.is_backward);
        }
        self.has_irregular_loop |=
            rule == LoopRule::Rust && repeat.max.is_none() && node.has(Features::IRREGULAR);
        let repeat = Node::new(Kind::Repeat(repeat, Box::new(node)));
        Ok(if possessive { Node::new(Kind::Atomic(Box::new(repeat))) } else { repeat })
    }

    fn conditional(&mut self, written: &ast::Conditional, span: &Span) -> Result<Node> {
        let semantics = self.mode.semantics;
        let mut test = match &written.condition {
            Condition::Define => return Ok(self.node(&written.yes)?.repeated(0, Some(0))),
            Condition::Captured(target) => match self.groups.tested(target, span)? {
                groups if self.counts_as_unset(&groups, span) => Test::Matches(Node::fail()),
                groups => Test::Captured(groups),
            },
            Condition::Called(None) => Test::Called(Vec::new()),
            Condition::Called(Some(target)) => Test::Called(self.groups.named(target, span)?),
            Condition::Matches(test) => Test::Matches(self.node(test)?),
        };
        let mut yes = self.node(&written.yes)?;
        let mut no = match &written.no {
            Some(no) => self.node(no)?,
            None if semantics.bare_conditional_asserts && written.yes.kind == ast::Kind::Empty => {
                Node::fail()
            }
            None => Node::empty(),
        };
        let mut may_drop_mark = false;
        // A negative condition keeps what it captured by becoming a positive one.
        if let Test::Matches(Node { kind, .. }) = &mut test
            && let Kind::Ahead { negated: negated @ true, .. }
            | Kind::Behind { negated: negated @ true, .. } = kind
            && semantics.negative_condition_keeps_groups
        {
            *negated = false;
            may_drop_mark = semantics.unspecified.mark_of_negative_condition;
            std::mem::swap(&mut yes, &mut no);
        }
        may_drop_mark &=
            matches!(&test, Test::Matches(test) if test.has(Features::VERB | Features::CALL));
        Ok(Node::new(Kind::Conditional(Box::new(Conditional { test, yes, no, may_drop_mark }))))
    }
}

/// Reading from right to left is the fast way, but changes what order-bound constructs mean.
fn free_scan(body: &Node) -> Scan {
    if body.has(Features::STATEFUL | Features::ATOMIC) { Scan::Nearest } else { Scan::Backward }
}

fn too_large(limit: usize, span: &Span) -> Error {
    Error::limit("compiled_size", limit).at(span.clone())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialect::options::Dialect::{self, Fancy, Pcre2, Rust};
    use crate::error::ErrorKind;
    use crate::hir::testing::{node, try_node};

    fn first_repeat(dialect: Dialect, pattern: &str) -> Repeat {
        let repeat = |node: &Node| match node.kind {
            Kind::Repeat(repeat, _) => Some(repeat),
            _ => None,
        };
        node(dialect, pattern).descendants().find_map(repeat).unwrap()
    }

    #[test]
    fn anchors_follow_the_flags_and_the_rules() {
        let cases = [
            (Rust, "$", Look::End),
            (Pcre2, "$", Look::EndOrFinalLf),
            (Pcre2, r"\Z", Look::EndOrFinalLf),
            (Pcre2, r"\z", Look::End),
            (Rust, "(?m)^", Look::LineStart(b'\n')),
            (Pcre2, "(?m)^", Look::InnerLineStart),
            (Rust, "(?mR)^", Look::CrlfStart),
            (Rust, "(?mR)$", Look::CrlfEnd),
        ];
        for (dialect, pattern, look) in cases {
            assert_eq!(node(dialect, pattern).kind, Kind::Look(look), "{pattern} in {dialect}");
        }
    }

    #[test]
    fn flags_end_with_their_group() {
        assert_eq!(node(Rust, "(?:a(?i)b|c)d"), node(Rust, "(?:a[bB]|[cC])d"));
    }

    #[test]
    fn an_irregular_loop_or_a_backreference_changes_the_rule_of_every_loop() {
        assert_eq!(first_repeat(Fancy, "a*(?=bc)").rule, LoopRule::Rust);
        assert_eq!(first_repeat(Fancy, "a*(?:b(?=cd))*").rule, LoopRule::Perl);
        assert_eq!(first_repeat(Fancy, r"(a*)\1").rule, LoopRule::Perl);
        assert_eq!(first_repeat(Pcre2, "a*").rule, LoopRule::Perl);
    }

    #[test]
    fn swapped_greed_reaches_a_possessive_repeat_only_where_the_rule_allows() {
        assert!(!first_repeat(Pcre2, "(?U)a+").greedy);
        assert!(first_repeat(Pcre2, "(?U)a++").greedy);
        assert!(!first_repeat(Fancy, "(?U)a++").greedy);
    }

    #[test]
    fn a_repeat_of_nothing_runs_at_most_once() {
        assert_eq!(node(Rust, "^{3,}"), node(Rust, "^{1}"));
        assert_eq!(node(Rust, "^*"), node(Rust, "^?"));
    }

    #[test]
    fn a_call_says_whether_it_keeps_its_groups() {
        let call = |dialect| node(dialect, r"(.)\g<1>").items()[1].kind.clone();
        assert_eq!(call(Fancy), Kind::Call { group: 1, keeps_groups: true });
        assert_eq!(call(Pcre2), Kind::Call { group: 1, keeps_groups: false });
    }

    #[test]
    fn conditionals_are_spelled_out() {
        assert_eq!(node(Fancy, "(a)(?(1))"), node(Fancy, "(a)(?(1)|(*FAIL))"));
        assert_eq!(node(Pcre2, "(a)(?(1))"), node(Pcre2, "(a)(?(1)|)"));
        assert_eq!(node(Pcre2, "(?(?!(a))b|c)"), node(Pcre2, "(?(?=(a))c|b)"));
    }

    #[test]
    fn a_refusal_says_whose_it_is() {
        let refusal = |dialect, pattern| try_node(dialect, pattern).unwrap_err().kind();
        assert_eq!(refusal(Pcre2, r"(?=a\K)"), ErrorKind::Syntax);
        assert_eq!(refusal(Fancy, r"(?=a\K)"), ErrorKind::Unsupported);
        assert_eq!(refusal(Fancy, r"(a\g<1>)"), ErrorKind::Syntax);
        assert_eq!(refusal(Rust, "(?:a{9999}){9999}"), ErrorKind::Limit);
    }
}
