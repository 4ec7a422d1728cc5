//! Translates the tree as written into the Hir.

mod groups;
mod lines;
mod literals;
mod readers;

use crate::dialect::grammar::{InlineFlags, SetOperations};
use crate::dialect::options::{Flag, MatchKind, Options};
use crate::dialect::semantics::{Loops, Preference};
use crate::error::{Error, ErrorKind, Result};
use crate::hir::classes::Mode;
use crate::hir::derived::Newline;
use crate::hir::node::{Features, Kind, LoopRule, Node};
use crate::hir::references::GroupIndex;
use crate::hir::{CrlfStart, Hir, code_units, recursion, start};
use crate::syntax::ast::{self, Ast, Openness, Pattern, PatternSpan, Verb};
use crate::syntax::deep;
use crate::unicode::set::Set;
use crate::unicode::text::Encoding;

/// Ranges in classes that count as one node towards the compiled size.
const RANGES_PER_NODE: usize = 8;

pub fn translate(pattern: &Pattern, text: &str, options: &Options) -> Result<Hir> {
    translate_weighing(pattern, text, options).map(|(hir, _)| hir)
}

/// Also says how many nodes its classes count as, which a set adds up over its patterns.
pub(crate) fn translate_weighing(
    pattern: &Pattern,
    text: &str,
    options: &Options,
) -> Result<(Hir, usize)> {
    deep::run(pattern.nesting, || Translator::new(pattern, options)?.pattern(text))
        .map_err(|error| match error.span() {
            Some(span)
                if error.kind() == ErrorKind::Syntax
                    && pattern.openness == Openness::Everywhere =>
            {
                Error::unsupported("a fault in what POSIX leaves undefined").at(span)
            }
            _ => error,
        })
        .map_err(|error| error.within(text))
}

struct Translator<'p> {
    pattern: &'p Pattern,
    options: &'p Options,
    groups: GroupIndex<'p>,
    mode: Mode,
    newline: Newline,
    /// What `\R` matches.
    any_newline: &'static str,
    /// What `(*NOTEMPTY)` and its kin test wherever a match can end.
    end_test: Option<Node>,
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
        let mut flags = options.flags;
        flags.set(Flag::MultiLine, flags.has(Flag::MultiLine) || semantics.multi_line_by_default);
        flags.set(Flag::DotAll, flags.has(Flag::DotAll) || semantics.dot_all_by_default);
        if options.grammar().inline_flags == InlineFlags::Global {
            for ast in pattern.root.descendants() {
                if let ast::AstKind::Flags(change) = ast.kind {
                    flags = change.apply(flags);
                }
            }
        }
        let has_sets = options.grammar().set_operations == SetOperations::Strict;
        flags.set(Flag::UnicodeSets, has_sets);
        flags.set(Flag::Unicode, has_sets || flags.has(Flag::Unicode));
        // In every locale, the digits are those of ASCII.
        flags.set(Flag::AsciiPosixDigit, options.grammar().notation.is_posix());
        let utf =
            semantics.fixed_encoding && (flags.has(Flag::Unicode) || has("UTF") || has("UTF8"));
        let text = if options.utf8 || utf { Encoding::Utf8 } else { Encoding::Bytes };
        flags.set(Flag::Unicode, flags.has(Flag::Unicode) || has("UCP"));
        flags.set(
            Flag::CaselessRestrict,
            flags.has(Flag::CaselessRestrict) || has("CASELESS_RESTRICT"),
        );
        if has("TURKISH_CASING") {
            if text == Encoding::Bytes || flags.has(Flag::CaselessRestrict) {
                let message = "Turkish casing needs UTF, and no (*CASELESS_RESTRICT)";
                let mend = "add (*UTF), or remove a setting";
                return Err(Error::syntax(0..pattern.root.span.start, message, mend));
            }
            flags.set(Flag::TurkishCasing, true);
        }
        let crlf_setting =
            (semantics.newline_convention && flags.has(Flag::Crlf)).then_some("ANYCRLF");
        let settings = || pattern.settings.iter().rev().map(String::as_str).chain(crlf_setting);
        let newline = settings().find_map(|setting| Newline::named(setting, text));
        Ok(Translator {
            pattern,
            options,
            groups: GroupIndex::new(pattern, semantics),
            mode: Mode {
                semantics,
                flags,
                text,
                normalization: options.normalization,
                has_halves: false,
            },
            newline: newline.unwrap_or_else(|| Newline {
                singles: Set::of([options.line_terminator]),
                crlf: false,
                encoding: text,
            }),
            any_newline: match settings().find(|setting| setting.starts_with("BSR_")) {
                Some("BSR_ANYCRLF") => "ANYCRLF",
                _ => "ANY",
            },
            end_test: (has("NOTEMPTY") || has("NOTEMPTY_ATSTART"))
                .then(|| Node::new(Kind::NotEmpty { at_start: !has("NOTEMPTY") })),
            ranges_built: 0,
            lookarounds: 0,
            calls_in_lookaround: false,
            sub_matches: 0,
            outer_rule: match semantics.loops {
                // POSIX's order decides among the empty iterations, and this rule allows all that count.
                _ if semantics.preference == Preference::Posix => LoopRule::Perl,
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

    fn pattern(mut self, text: &str) -> Result<(Hir, usize)> {
        let (pattern, mut initial) = (self.pattern, self.mode);
        let mut root = self.node(&pattern.root)?;
        let splits_pairs =
            self.options.grammar().code_units && code_units::splits_pairs(pattern, &root);
        if splits_pairs && initial.text == Encoding::Utf8 {
            initial.has_halves = true;
            (self.mode, self.ranges_built) = (initial, 0);
            root = self.node(&pattern.root)?;
        }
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
        let shortcuts = skips.then(|| start::Shortcuts::of(&root, initial.text));
        if let Some(test) = self.end_test.clone() {
            root = Node::concat([root, test]);
        }
        let hir = Hir {
            splits_pairs,
            is_blank: text.is_empty(),
            shortcuts,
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
            is_latin1: initial.encoding() == Encoding::Bytes && initial.flags.has(Flag::Unicode),
            preference: initial.semantics.preference,
            unspecified,
            openness: pattern.openness,
            nesting: pattern.nesting,
        };
        if self.options.kind == MatchKind::Lex
            && let Some(construct) = hir.features().irregular_construct()
        {
            return Err(Error::unsupported(&format!("{construct} under lex's rule")));
        }
        if hir.has_posix_groups() && !hir.root.descendants().all(has_a_posix_meaning) {
            return Err(Error::unsupported(
                "a construct that POSIX lacks, under its rule for groups,",
            ));
        }
        let checks_recursion =
            initial.semantics.endless_recursion_is_error && hir.root.has(Features::CALL);
        match checks_recursion.then(|| recursion::fault(&hir)).flatten() {
            Some(fault) => {
                Err(Error::syntax(0..text.len(), fault, "consume text first, and add a way out"))
            }
            None => Ok((hir, self.ranges_built / RANGES_PER_NODE)),
        }
    }

    fn node(&mut self, ast: &Ast) -> Result<Node> {
        let (mode, span) = (self.mode, &ast.span);
        self.has_caseless_part |= mode.flags.has(Flag::CaseInsensitive);
        let node = match &ast.kind {
            ast::AstKind::Empty => Node::empty(),
            ast::AstKind::Literal(_) | ast::AstKind::Concat(_) if mode.normalization.is_some() => {
                self.normalized_sequence(ast)?
            }
            ast::AstKind::Literal(literal) => mode.literal(*literal, span)?,
            ast::AstKind::Dot => self.dot(span)?,
            ast::AstKind::Assertion(assertion) => self.assertion(*assertion),
            ast::AstKind::Special(special) => self.special(*special, span)?,
            ast::AstKind::Class(class) => {
                let (built, limit) = (&mut self.ranges_built, self.options.limits.compiled_size);
                let mut count = |ranges| {
                    *built += ranges;
                    if *built / RANGES_PER_NODE > limit {
                        Err(too_large(limit, span))
                    } else {
                        Ok(())
                    }
                };
                let mut members = mode.outer_class(class, &mut count)?;
                let is_negated =
                    matches!(class.kind, ast::ClassKind::Bracket { negated: true, .. });
                if is_negated && mode.keeps_to_lines() {
                    members = members.difference(&Set::of(['\n']));
                }
                let singles = mode.class_node(class, members, span)?;
                if mode.flags.has(Flag::UnicodeSets) {
                    mode.with_strings(class, singles)?
                } else {
                    singles
                }
            }
            ast::AstKind::Flags(_)
                if self.options.grammar().inline_flags == InlineFlags::Global =>
            {
                Node::empty()
            }
            ast::AstKind::Flags(change) => {
                self.mode.flags = change.apply(mode.flags);
                Node::empty()
            }
            ast::AstKind::Group(group, body) => {
                self.scoped(|inner| inner.group(ast, *group, body))?
            }
            ast::AstKind::Repeat(repeat, body) => self.repeat(*repeat, body)?,
            ast::AstKind::Concat(items) => Node::concat(self.nodes(items)?),
            ast::AstKind::Alternation(branches) => Node::alternation(self.nodes(branches)?),
            ast::AstKind::Backref(target) => self.backref(target, span)?,
            ast::AstKind::Call(target) => {
                self.calls_in_lookaround |= self.lookarounds > 0;
                let keeps_groups = mode.semantics.calls_keep_groups;
                Node::new(Kind::Call { group: self.groups.called(target, span)?, keeps_groups })
            }
            ast::AstKind::Conditional(conditional) => {
                self.scoped(|inner| inner.conditional(conditional, span))?
            }
            ast::AstKind::SubstringScan(targets, body) => {
                self.scoped(|inner| inner.scan(targets, body, span))?
            }
            ast::AstKind::Verb(Verb::Accept, name)
                if self.end_test.is_some() && self.lookarounds == 0 =>
            {
                // The mark is left even where the test fails.
                let mark = name.is_some().then(|| Node::new(Kind::Verb(Verb::Mark, name.clone())));
                let accept = Node::new(Kind::Verb(Verb::Accept, None));
                Node::concat([mark, self.end_test.clone(), Some(accept)].into_iter().flatten())
            }
            ast::AstKind::Verb(Verb::Fail, None) => Node::fail(),
            ast::AstKind::Verb(verb, name) => Node::new(Kind::Verb(*verb, name.clone())),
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
}

fn has_a_posix_meaning(node: &Node) -> bool {
    use Kind::{Alternation, Backref, Capture, Concat, Empty, Forget, Look, Repeat};
    node.is_unit()
        || matches!(
            node.kind,
            Empty
                | Look(_)
                | Concat(_)
                | Alternation(_)
                | Repeat(..)
                | Capture(..)
                | Forget(..)
                | Backref(_)
        )
}

fn too_large(limit: usize, span: &PatternSpan) -> Error {
    Error::limit("compiled_size", limit).at(span.clone())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialect::options::Dialect::{self, Fancy, Pcre2, Rust};
    use crate::hir::testing::{node, try_node};
    use crate::hir::{Look, Repeat};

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
