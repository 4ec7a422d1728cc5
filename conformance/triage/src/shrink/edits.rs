//! Simpler patterns to try, as edits of the text that the tree's spans suggest.

use std::collections::{BTreeSet, HashSet};

use rexam_engine::internals::syntax::ast::{
    Ast, AstKind, Class, ClassKind, Condition, Group, Pattern, PatternSpan, Target,
};
use rexam_engine::internals::syntax::print;
use rexam_oracle::case::Case;

use super::leaps;
use super::text::weight;

/// Patterns up to this length also get blind edits.
const SHORT: usize = 80;
/// Characters of the haystack that a class or a dot may be replaced with.
const MOST_STAND_INS: usize = 4;
/// A blind cut of up to this many characters is tried at every place.
const NARROW_CUT: usize = 6;
/// The length of the longest opening bracket that goes with its partner, as in `(?<=`.
const LONGEST_OPENER: usize = 4;
/// The most parts of a repeated subpattern that are tried in its place.
const MOST_TWIN_PARTS: usize = 8;
/// The most children of one child that are tried in place of their grandparent.
const MOST_GRANDCHILDREN: usize = 4;
/// The most pairs of neighbouring branches that are swapped in one alternation.
const MOST_SWAPS: usize = 8;
/// What a thorough search tries in place of any node.
const SIMPLE_NODES: &[&str] =
    &[".", "^", "$", "\\b", "\\1", "(?1)", "\\g<1>", "a*", "a?", "()", "(*F)"];

/// Patterns simpler than the case's, the boldest edits first. A valid pattern stays valid.
pub fn simpler(case: &Case, thorough: bool) -> Vec<String> {
    let (text, tree) = (&case.pattern, case.tree().ok());
    let mut patterns = Vec::new();
    if let Some(tree) = &tree {
        let stand_ins = stand_ins(case);
        let mut editor = Editor { text, tree, stand_ins, thorough, patterns };
        editor.all();
        patterns = editor.patterns;
        patterns.push(print(tree, case.grammar()));
    }
    let is_valid = |pattern: &str| case.with_pattern(pattern.to_owned()).hir().is_ok();
    let was_valid = is_valid(text);
    if !was_valid || thorough && text.len() <= SHORT && case.has_plain_syntax() {
        patterns.extend(blind_cuts(text, !was_valid));
    }
    let present_weight = weight(text.as_bytes());
    let must_stay_valid = thorough && was_valid;
    let mut seen = HashSet::new();
    patterns.retain(|pattern| {
        weight(pattern.as_bytes()) < present_weight
            && seen.insert(pattern.clone())
            && (!must_stay_valid || is_valid(pattern))
    });
    patterns
}

/// The first few distinct characters of the haystack, and then `a`, each as a pattern.
fn stand_ins(case: &Case) -> Vec<String> {
    let mut stand_ins = Vec::new();
    for c in String::from_utf8_lossy(case.haystack()).chars().chain(['a']) {
        let stand_in = literal(case, c);
        if stand_ins.len() < MOST_STAND_INS && !stand_ins.contains(&stand_in) {
            stand_ins.push(stand_in);
        }
    }
    stand_ins
}

fn literal(case: &Case, c: char) -> String {
    match c {
        ' ' | '-' | '/' | '&' | '~' => c.into(),
        _ if c.is_control() && !"\n\r\t".contains(c) => case.grammar().code_point(c.into()),
        _ if c.is_ascii() => case.dialect.escape(&c.to_string()),
        _ => c.into(),
    }
}

/// The text without one stretch of characters, for many stretches, whatever the syntax.
fn blind_cuts(text: &str, with_wide_ones: bool) -> Vec<String> {
    let starts: Vec<usize> = text.char_indices().map(|(at, _)| at).chain([text.len()]).collect();
    let mut widths = Vec::new();
    let mut wide = starts.len() / 2;
    while with_wide_ones && wide > NARROW_CUT {
        widths.push(wide);
        wide /= 2;
    }
    widths.extend((1..=NARROW_CUT).rev());

    let mut cuts = Vec::new();
    for width in widths {
        let stride = if width > NARROW_CUT { width / 2 } else { 1 };
        let ends = starts.iter().skip(width);
        for (&from, &to) in starts.iter().zip(ends).step_by(stride) {
            cuts.push([&text[..from], &text[to..]].concat());
        }
    }
    if with_wide_ones && text.len() <= SHORT {
        cuts.extend(without_bracket_pairs(text));
        for (at, c) in text.char_indices() {
            cuts.push([&text[..at], "a", &text[at + c.len_utf8()..]].concat());
        }
    }
    cuts
}

/// The text without each opening bracket and a later closing one, since a pair can only go together.
fn without_bracket_pairs(text: &str) -> Vec<String> {
    let mut cuts = Vec::new();
    for (open, _) in text.match_indices(['(', '[', '{']) {
        let closes = text.match_indices([')', ']', '}']).map(|(at, _)| at);
        for close in closes.filter(|&close| close > open) {
            for opener_length in 1..=LONGEST_OPENER {
                if let Some(inside) = text.get(open + opener_length..close) {
                    cuts.push([&text[..open], inside, &text[close + 1..]].concat());
                }
            }
        }
    }
    cuts
}

/// Quantifiers to try in place of `{min,max}`.
fn simpler_quantifiers(min: u32, max: Option<u32>) -> Vec<String> {
    let smaller = |count: u32| [count / 2, count.saturating_sub(1)];
    let mut quantifiers = Vec::from(["*", "+", "?", "{2}"].map(str::to_owned));
    quantifiers.push(format!("{{{min}}}"));
    let upper = max.map_or(String::new(), |max| max.to_string());
    for smaller_min in smaller(min) {
        quantifiers.push(format!("{{{smaller_min}}}"));
        quantifiers.push(format!("{{{smaller_min},{upper}}}"));
    }
    if let Some(max) = max {
        for smaller_max in smaller(max) {
            quantifiers.push(format!("{{{min},{smaller_max}}}"));
        }
    }
    quantifiers
}

struct Editor<'a> {
    text: &'a str,
    tree: &'a Pattern,
    stand_ins: Vec<String>,
    thorough: bool,
    patterns: Vec<String>,
}

impl Editor<'_> {
    fn all(&mut self) {
        let root = &self.tree.root;
        self.splice(&[(0..root.span.start, "")]);
        for ast in self.tree.trailing.iter().chain([root]).flat_map(Ast::descendants) {
            self.structure(ast);
        }
        for ast in root.descendants() {
            if self.thorough {
                self.keep_only(&(0..self.text.len()), &ast.span);
            }
            self.details(ast);
        }
        if self.thorough {
            self.twins();
            self.patterns.extend(leaps::from(self.text, self.tree));
        }
    }

    /// Adds the text with these edits, which are in order. References follow the groups that remain.
    fn splice(&mut self, edits: &[(PatternSpan, &str)]) {
        let mut all: Vec<(PatternSpan, String)> =
            edits.iter().map(|(span, text)| (span.clone(), (*text).to_owned())).collect();
        all.extend(self.renumberings(edits));
        all.sort_by_key(|(span, _)| span.start);
        let mut pattern = String::new();
        let mut copied = 0;
        for (span, text) in all {
            pattern.push_str(self.text.get(copied..span.start).unwrap_or_default());
            pattern.push_str(&text);
            copied = span.end.max(copied);
        }
        pattern.push_str(self.text.get(copied..).unwrap_or_default());
        self.patterns.push(pattern);
    }

    /// The further edits that keep numbered references on their groups, where `edits` remove some.
    fn renumberings(&self, edits: &[(PatternSpan, &str)]) -> Vec<(PatternSpan, String)> {
        let has_no_groups = self.tree.names.len() == 1;
        if has_no_groups || edits.iter().any(|&(_, text)| text == "(") {
            return Vec::new();
        }
        let is_edited = |ast: &Ast| edits.iter().any(|(span, _)| span.contains(&ast.span.start));
        // In a branch reset, several groups have one number, which is lost only with the last of them.
        let (mut lost_groups, mut kept_groups) = (BTreeSet::new(), BTreeSet::new());
        for ast in self.tree.root.descendants() {
            if let AstKind::Group(Group::Capture(number), _) = ast.kind {
                let groups = if is_edited(ast) { &mut lost_groups } else { &mut kept_groups };
                groups.insert(number);
            }
        }
        lost_groups.retain(|number| !kept_groups.contains(number));
        if lost_groups.is_empty() {
            return Vec::new();
        }
        let mut renumberings = Vec::new();
        for ast in self.tree.root.descendants() {
            if !is_edited(ast)
                && let Some((number, digits)) = self.numbered_reference(ast)
            {
                let lost_before = lost_groups.iter().filter(|&&group| group < number).count();
                let new_number = number - lost_before as u32;
                renumberings.push((digits, new_number.to_string()));
            }
        }
        renumberings
    }

    /// The group that a reference names by its absolute number, and where the digits are.
    fn numbered_reference(&self, ast: &Ast) -> Option<(u32, PatternSpan)> {
        let Some(Target::Number(number)) = target(ast) else { return None };
        let offset = self.text[ast.span.clone()].find(|c: char| c.is_ascii_digit())?;
        let start = ast.span.start + offset;
        let spelled = number.to_string();
        let digits = start..start + spelled.len();
        let is_spelled_out = self.text.get(digits.clone())? == spelled;
        let is_relative = self.text[..start].ends_with(['-', '+']);
        (is_spelled_out && !is_relative).then_some((*number, digits))
    }

    fn replace_with_stand_ins(&mut self, span: &PatternSpan) {
        for stand_in in self.stand_ins.clone() {
            self.replace(span, &stand_in);
        }
    }

    fn replace(&mut self, span: &PatternSpan, text: &str) {
        self.splice(&[(span.clone(), text)]);
    }

    fn keep_only(&mut self, outer: &PatternSpan, inner: &PatternSpan) {
        self.splice(&[(outer.start..inner.start, ""), (inner.end..outer.end, "")]);
    }

    /// Removes halves of a list, then quarters, and so on down to single items.
    fn thin_out(&mut self, spans: &[PatternSpan]) {
        let mut width = spans.len() / 2;
        while width > 0 {
            for first in (0..spans.len()).step_by(width) {
                let span = match spans.get(first + width) {
                    Some(next) => spans[first].start..next.start,
                    None => spans[first - 1].end..spans[spans.len() - 1].end,
                };
                self.replace(&span, "");
            }
            width /= 2;
        }
    }

    /// Edits every copy of a part alike, since an optimizer may act only while they are equal.
    fn twins(&mut self) {
        let (text, mut seen) = (self.text, HashSet::new());
        for ast in self.tree.root.descendants().filter(|ast| ast.span.len() > 1) {
            let written = &text[ast.span.clone()];
            if seen.insert(written) && text.matches(written).count() > 1 {
                let inner = ast.descendants().skip(1).take(MOST_TWIN_PARTS);
                let parts = inner.map(|inner| &text[inner.span.clone()]);
                for part in ["", "a", "."].into_iter().chain(parts) {
                    self.patterns.push(text.replace(written, part));
                }
            }
        }
    }

    fn structure(&mut self, ast: &Ast) {
        let children = ast.children();
        if matches!(ast.kind, AstKind::Concat(_) | AstKind::Alternation(_)) {
            let spans: Vec<PatternSpan> = children.iter().map(|child| child.span.clone()).collect();
            return self.thin_out(&spans);
        }
        self.replace(&ast.span, "");
        for child in children {
            self.keep_only(&ast.span, &child.span);
            // A repeated group can go only with its quantifier, and a nested one with its parent.
            for grandchild in child.children().into_iter().take(MOST_GRANDCHILDREN) {
                self.keep_only(&ast.span, &grandchild.span);
            }
        }
    }

    fn details(&mut self, ast: &Ast) {
        let span = &ast.span;
        match &ast.kind {
            AstKind::Class(class) => self.class(class),
            AstKind::Repeat(repeat, body) => {
                let quantifier = body.span.end..span.end;
                let suffix = if repeat.lazy {
                    "?"
                } else if repeat.possessive {
                    "+"
                } else {
                    ""
                };
                let simpler = simpler_quantifiers(repeat.min, repeat.max);
                for other in &simpler {
                    self.replace(&quantifier, other);
                }
                if !suffix.is_empty() {
                    for other in &simpler {
                        self.replace(&quantifier, &format!("{other}{suffix}"));
                    }
                }
                let body_text = &self.text[body.span.clone()];
                for further_copies in [1, 2] {
                    self.replace(&quantifier, &body_text.repeat(further_copies));
                }
            }
            AstKind::Flags(_) => self.thin_out_flags(span),
            AstKind::Group(group, body) => {
                let opener = span.start..body.span.start;
                if matches!(group, Group::Plain(_)) {
                    self.thin_out_flags(&opener);
                }
                for other in ["(", "(?:", "(?=", "(?!", "(?>", "(?<="] {
                    self.replace(&opener, other);
                }
                if matches!(group, Group::ScriptRun { .. }) {
                    self.replace(&opener, "(*sr:");
                } else if ast.is_lookaround() {
                    self.replace(&opener, if ast.looks_behind() { "(?<*" } else { "(?*" });
                }
            }
            AstKind::SubstringScan(_, body) => {
                let opener = span.start..body.span.start;
                for other in ["(?:", "(?=", "(?*"] {
                    self.replace(&opener, other);
                }
                for number in 1..self.tree.names.len() {
                    self.replace(&opener, &format!("(*scs:({number})"));
                }
            }
            AstKind::Alternation(branches) if self.thorough => {
                for pair in branches.windows(2).take(MOST_SWAPS) {
                    self.splice(&[
                        (pair[0].span.clone(), &self.text[pair[1].span.clone()]),
                        (pair[1].span.clone(), &self.text[pair[0].span.clone()]),
                    ]);
                }
            }
            _ => {}
        }
        if let Some(Target::Name(name)) = target(ast) {
            let number = self
                .tree
                .names
                .iter()
                .position(|given| given.as_deref() == Some(name))
                .unwrap_or(1);
            match &ast.kind {
                AstKind::Conditional(conditional) => self
                    .replace(&(span.start..conditional.yes.span.start), &format!("(?({number})")),
                AstKind::SubstringScan(..) => {}
                AstKind::Call(_) => self.replace(span, &format!("\\g<{number}>")),
                _ => self.replace(span, &format!("\\{number}")),
            }
        }
        let is_leaf = ast.children().is_empty();
        if is_leaf && !matches!(ast.kind, AstKind::Literal(_)) || self.thorough {
            self.replace_with_stand_ins(span);
        }
        if self.thorough {
            for other in SIMPLE_NODES {
                self.replace(span, other);
            }
        }
    }

    /// Removes each letter of a list of flags, and all that it turns off.
    fn thin_out_flags(&mut self, opener: &PatternSpan) {
        let last = opener.end.saturating_sub(1);
        for at in opener.start..last {
            match self.text.as_bytes()[at] {
                b'-' => self.replace(&(at..last), ""),
                letter if letter.is_ascii_alphabetic() => self.replace(&(at..at + 1), ""),
                _ => {}
            }
        }
    }

    fn class(&mut self, class: &Class) {
        match &class.kind {
            ClassKind::Union(items) => {
                self.thin_out(&items.iter().map(|item| item.span.clone()).collect::<Vec<_>>())
            }
            ClassKind::Bracket { inner, negated: true } => {
                self.replace(&(class.span.start..inner.span.start), "[")
            }
            ClassKind::Posix { negated, .. } => {
                self.replace(&class.span, if *negated { "[:^word:]" } else { "[:word:]" })
            }
            ClassKind::Perl { .. } | ClassKind::Property { .. } => {
                for plain in ["\\D", "\\d", "\\pL", "\\PL"] {
                    self.replace(&class.span, plain);
                }
            }
            _ => {}
        }
        for child in class.children() {
            self.keep_only(&class.span, &child.span);
            if child.children().is_empty() {
                self.replace_with_stand_ins(&child.span);
            }
            self.class(child);
        }
    }
}

fn target(ast: &Ast) -> Option<&Target> {
    match &ast.kind {
        AstKind::Backref(target) | AstKind::Call(target) => Some(target),
        AstKind::SubstringScan(targets, _) => targets.first(),
        AstKind::Conditional(conditional) => match &conditional.condition {
            Condition::Captured(target) | Condition::Called(Some(target)) => Some(target),
            _ => None,
        },
        _ => None,
    }
}

/// Each literal character of the pattern, in a class or not, from the last to the first.
fn literals_backwards(tree: &Pattern) -> Vec<(PatternSpan, char)> {
    let mut literals: Vec<(PatternSpan, char)> = Vec::new();
    for ast in tree.root.descendants() {
        let mut classes: Vec<&Class> = Vec::new();
        match &ast.kind {
            AstKind::Literal(literal) => {
                literals.extend(char::from_u32(literal.value).map(|c| (ast.span.clone(), c)))
            }
            AstKind::Class(class) => classes.push(class),
            _ => {}
        }
        while let Some(class) = classes.pop() {
            if let ClassKind::Range(low, high) = class.kind
                && low == high
            {
                literals.extend(char::from_u32(low.value).map(|c| (class.span.clone(), c)));
            }
            classes.extend(class.children());
        }
    }
    literals.sort_by_key(|(span, _)| std::cmp::Reverse(span.start));
    literals.dedup_by_key(|(span, _)| span.start);
    literals
}

#[derive(Clone, Copy)]
struct Renaming {
    old: char,
    new: char,
    /// Whether `new` also becomes `old`.
    swaps: bool,
}

impl Renaming {
    fn apply(self, c: char) -> char {
        if c == self.old {
            self.new
        } else if self.swaps && c == self.new {
            self.old
        } else {
            c
        }
    }

    /// `literals` run backwards, so that no edit moves the spans that are still to come.
    fn apply_to_pattern(self, case: &Case, literals: &[(PatternSpan, char)]) -> String {
        let mut pattern = case.pattern.clone();
        for (span, c) in literals {
            let renamed = self.apply(*c);
            if renamed != *c {
                pattern.replace_range(span.clone(), &literal(case, renamed));
            }
        }
        pattern
    }
}

/// The case with one character replaced by a plainer one, or two swapped, wherever they are literals.
pub fn renamings(case: &Case) -> Vec<Case> {
    let members = case.members();
    let trees: Result<Vec<_>, _> = members.iter().map(Case::tree).collect();
    let (Ok(trees), Ok(haystack)) = (trees, str::from_utf8(case.haystack())) else {
        return Vec::new();
    };
    let literals: Vec<_> = trees.iter().map(literals_backwards).collect();
    let in_patterns = literals.iter().flatten().map(|&(_, c)| c);
    let used: BTreeSet<char> = in_patterns.chain(haystack.chars()).collect();
    let unused = ('a'..='z').find(|c| !used.contains(c));
    let as_written: String = members.iter().map(|member| &*member.pattern).collect();
    let present_weight = (weight(as_written.as_bytes()), weight(case.haystack()));
    let mut renamings = Vec::new();
    for &old in &used {
        for new in ['a', 'b', 'c', 'é'].into_iter().chain(unused) {
            for swaps in [false, true] {
                let renaming = Renaming { old, new, swaps };
                let rename =
                    |(member, literals): (_, &Vec<_>)| renaming.apply_to_pattern(member, literals);
                let patterns: Vec<String> = members.iter().zip(&literals).map(rename).collect();
                let haystack: String = haystack.chars().map(|c| renaming.apply(c)).collect();
                if (weight(patterns.concat().as_bytes()), weight(haystack.as_bytes()))
                    < present_weight
                {
                    let renamed = if case.is_set() {
                        case.with_set(patterns, case.set_search())
                    } else {
                        case.with_pattern(patterns.concat())
                    };
                    renamings.push(Case { haystacks: vec![haystack.into_bytes()], ..renamed });
                }
            }
        }
    }
    renamings
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;

    use super::*;

    #[test]
    fn the_groups_of_a_branch_reset_count_as_one_when_they_go() {
        let case = Case::new(Dialect::Pcre2, r"(?|(a)|(b)|(c))(d)\2", ["add"]);
        assert!(simpler(&case, false).contains(&r"(d)\1".to_owned()));
    }
}
