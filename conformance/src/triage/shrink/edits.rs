//! Simpler patterns to try, as edits of the text that the tree's spans suggest.

use std::collections::{BTreeSet, HashSet};

use rexam_engine::internals::syntax::ast::{
    Ast, Class, ClassKind, Condition, Group, Kind, Pattern, Span, Target,
};
use rexam_engine::internals::syntax::print;

use super::weight;
use crate::case::Case;

/// Patterns up to this length also get blind edits.
const SHORT: usize = 80;
/// Characters of the haystack that a class or a dot may be replaced with.
const MOST_STAND_INS: usize = 4;

/// Patterns simpler than the case's, the boldest edits first. A valid pattern stays valid.
pub fn simpler(case: &Case, thorough: bool) -> Vec<String> {
    let (text, tree) = (&case.pattern, case.tree().ok());
    let mut patterns = Vec::new();
    if let Some(tree) = &tree {
        let mut stand_ins: Vec<String> = Vec::new();
        for c in String::from_utf8_lossy(case.haystack()).chars().chain(['a']).map(literal) {
            stand_ins
                .extend((stand_ins.len() < MOST_STAND_INS && !stand_ins.contains(&c)).then_some(c));
        }
        let mut editor = Editor { text, tree, stand_ins, thorough, patterns };
        editor.all();
        patterns = editor.patterns;
        patterns.push(print(tree, case.dialect));
    }
    let is_valid = |pattern: &str| case.with_pattern(pattern.to_owned()).hir().is_ok();
    let was_valid = is_valid(text);
    if !was_valid || thorough && text.len() <= SHORT {
        patterns.extend(blind_cuts(text, !was_valid));
    }
    let (own, mut seen) = (weight(text.as_bytes()), HashSet::new());
    patterns.retain(|pattern| {
        weight(pattern.as_bytes()) < own
            && seen.insert(pattern.clone())
            && (!thorough || !was_valid || is_valid(pattern))
    });
    patterns
}

fn literal(c: char) -> String {
    match c {
        ' ' | '-' | '/' | '&' | '~' => c.into(),
        _ if c.is_control() && !"\n\r\t".contains(c) => format!("\\x{{{:X}}}", u32::from(c)),
        _ if c.is_ascii() => rexam_engine::escape(&c.to_string()),
        _ => c.into(),
    }
}

fn blind_cuts(text: &str, with_wide_ones: bool) -> Vec<String> {
    let starts: Vec<usize> = text.char_indices().map(|c| c.0).chain([text.len()]).collect();
    let halvings = std::iter::successors(Some(starts.len() / 2), |width| Some(width / 2))
        .take_while(|&w| with_wide_ones && w > 6);
    let mut cuts = Vec::new();
    for width in halvings.chain((1..=6).rev()) {
        let stretches = starts.iter().zip(starts.iter().skip(width)).step_by(if width > 6 {
            width / 2
        } else {
            1
        });
        cuts.extend(stretches.map(|(&from, &to)| [&text[..from], &text[to..]].concat()));
    }
    if with_wide_ones && text.len() <= SHORT {
        // A pair of brackets can only go together.
        for (open, _) in text.match_indices(['(', '[', '{']) {
            let closes = text.match_indices([')', ']', '}']).filter(|close| close.0 > open);
            for (close, _) in closes {
                cuts.extend((1..=4).filter_map(|width| {
                    Some(
                        [&text[..open], text.get(open + width..close)?, &text[close + 1..]]
                            .concat(),
                    )
                }));
            }
        }
        cuts.extend(starts.windows(2).map(|c| [&text[..c[0]], "a", &text[c[1]..]].concat()));
    }
    cuts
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
        }
    }

    /// Adds the text with these edits, which are in order. References follow the groups that remain.
    fn splice(&mut self, edits: &[(Span, &str)]) {
        let is_edited = |at: usize| edits.iter().any(|edit| edit.0.contains(&at));
        let lost = |ast: &Ast| match ast.kind {
            Kind::Group(Group::Capture(number), _) if is_edited(ast.span.start) => Some(number),
            _ => None,
        };
        let is_plain_edit = self.tree.names.len() == 1 || edits.iter().any(|edit| edit.1 == "(");
        let lost: Vec<u32> = if is_plain_edit {
            Vec::new()
        } else {
            self.tree.root.descendants().filter_map(lost).collect()
        };
        let mut all: Vec<(Span, String)> =
            edits.iter().map(|(span, text)| (span.clone(), (*text).to_owned())).collect();
        for ast in self
            .tree
            .root
            .descendants()
            .take_while(|_| !lost.is_empty())
            .filter(|ast| !is_edited(ast.span.start))
        {
            if let Some((number, digits)) = self.numbered_reference(ast) {
                all.push((
                    digits,
                    (number - lost.iter().filter(|&&group| group < number).count() as u32)
                        .to_string(),
                ));
            }
        }
        all.sort_by_key(|edit| edit.0.start);
        let (mut pattern, mut copied) = (String::new(), 0);
        for (span, text) in all {
            pattern.extend([self.text.get(copied..span.start).unwrap_or_default(), &text]);
            copied = span.end.max(copied);
        }
        self.patterns.push(pattern + self.text.get(copied..).unwrap_or_default());
    }

    /// The group that a reference names by its absolute number, and where the digits are.
    fn numbered_reference(&self, ast: &Ast) -> Option<(u32, Span)> {
        let Some(Target::Number(number)) = target(ast) else { return None };
        let start =
            ast.span.start + self.text[ast.span.clone()].find(|c: char| c.is_ascii_digit())?;
        let digits = start..start + number.to_string().len();
        (self.text.get(digits.clone())? == number.to_string()
            && !self.text[..start].ends_with(['-', '+']))
        .then_some((*number, digits))
    }

    fn replace(&mut self, span: &Span, text: &str) {
        self.splice(&[(span.clone(), text)]);
    }

    fn keep_only(&mut self, outer: &Span, inner: &Span) {
        self.splice(&[(outer.start..inner.start, ""), (inner.end..outer.end, "")]);
    }

    /// Removes halves of a list, then quarters, and so on down to single items.
    fn thin_out(&mut self, spans: &[Span]) {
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
            let own = &text[ast.span.clone()];
            if seen.insert(own) && text.matches(own).count() > 1 {
                let parts =
                    ast.descendants().skip(1).map(|inner| &text[inner.span.clone()]).take(8);
                self.patterns.extend(
                    ["", "a", "."].into_iter().chain(parts).map(|part| text.replace(own, part)),
                );
            }
        }
    }

    fn structure(&mut self, ast: &Ast) {
        let children = ast.children();
        if matches!(ast.kind, Kind::Concat(_) | Kind::Alternation(_)) {
            return self
                .thin_out(&children.iter().map(|child| child.span.clone()).collect::<Vec<_>>());
        }
        self.replace(&ast.span, "");
        for child in children {
            self.keep_only(&ast.span, &child.span);
            // A repeated group can go only with its quantifier, and a nested one with its parent.
            for grandchild in child.children().into_iter().take(4) {
                self.keep_only(&ast.span, &grandchild.span);
            }
        }
    }

    fn details(&mut self, ast: &Ast) {
        let span = &ast.span;
        match &ast.kind {
            Kind::Class(class) => self.class(class),
            Kind::Repeat(repeat, body) => {
                let (quantifier, (min, max)) = (body.span.end..span.end, (repeat.min, repeat.max));
                let suffix = if repeat.lazy {
                    "?"
                } else if repeat.possessive {
                    "+"
                } else {
                    ""
                };
                let mut counts = vec![
                    "*".to_owned(),
                    "+".to_owned(),
                    "?".to_owned(),
                    "{2}".to_owned(),
                    format!("{{{min}}}"),
                ];
                let smaller = |count: u32| [count / 2, count.saturating_sub(1)];
                let upper = max.map_or(String::new(), |max| max.to_string());
                counts.extend(
                    smaller(min)
                        .iter()
                        .flat_map(|min| [format!("{{{min}}}"), format!("{{{min},{upper}}}")]),
                );
                counts.extend(
                    max.into_iter().flat_map(smaller).map(|max| format!("{{{min},{max}}}")),
                );
                counts.iter().for_each(|count| self.replace(&quantifier, count));
                counts
                    .iter()
                    .filter(|_| !suffix.is_empty())
                    .for_each(|count| self.replace(&quantifier, &format!("{count}{suffix}")));
                (1..3).for_each(|copies| {
                    self.replace(&quantifier, &self.text[body.span.clone()].repeat(copies))
                });
            }
            Kind::Group(_, body) => ["(", "(?:", "(?=", "(?!", "(?>"]
                .iter()
                .for_each(|opener| self.replace(&(span.start..body.span.start), opener)),
            Kind::Alternation(branches) if self.thorough => {
                for pair in branches.windows(2).take(8) {
                    self.splice(&[
                        (pair[0].span.clone(), &self.text[pair[1].span.clone()]),
                        (pair[1].span.clone(), &self.text[pair[0].span.clone()]),
                    ]);
                }
            }
            _ => {}
        }
        if let Some(Target::Name(name)) = target(ast) {
            let number =
                self.tree.names.iter().position(|own| own.as_deref() == Some(name)).unwrap_or(1);
            match &ast.kind {
                Kind::Conditional(conditional) => self
                    .replace(&(span.start..conditional.yes.span.start), &format!("(?({number})")),
                Kind::Call(_) => self.replace(span, &format!("\\g<{number}>")),
                _ => self.replace(span, &format!("\\{number}")),
            }
        }
        let is_leaf = ast.children().is_empty();
        if is_leaf && !matches!(ast.kind, Kind::Literal(_)) || self.thorough {
            let others: &[&str] = if self.thorough {
                &[".", "^", "$", "\\b", "\\1", "(?1)", "\\g<1>", "a*", "a?", "()", "(*F)"]
            } else {
                &[]
            };
            self.stand_ins
                .clone()
                .iter()
                .map(String::as_str)
                .chain(others.iter().copied())
                .for_each(|other| self.replace(span, other));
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
            ClassKind::Perl { .. } | ClassKind::Property { .. } => ["\\D", "\\d", "\\pL", "\\PL"]
                .iter()
                .for_each(|plain| self.replace(&class.span, plain)),
            _ => {}
        }
        for child in class.children() {
            self.keep_only(&class.span, &child.span);
            if child.children().is_empty() {
                self.stand_ins
                    .clone()
                    .iter()
                    .for_each(|stand_in| self.replace(&child.span, stand_in));
            }
            self.class(child);
        }
    }
}

fn target(ast: &Ast) -> Option<&Target> {
    match &ast.kind {
        Kind::Backref(target) | Kind::Call(target) => Some(target),
        Kind::Conditional(conditional) => match &conditional.condition {
            Condition::Captured(target) | Condition::Called(Some(target)) => Some(target),
            _ => None,
        },
        _ => None,
    }
}

/// The case with one character replaced by a plainer one, or two swapped, wherever they are literals.
pub fn renamings(case: &Case) -> Vec<(String, Vec<u8>)> {
    let (Ok(tree), Ok(haystack)) = (case.tree(), str::from_utf8(case.haystack())) else {
        return Vec::new();
    };
    let mut literals: Vec<(Span, char)> = Vec::new();
    for ast in tree.root.descendants() {
        let mut classes: Vec<&Class> = Vec::new();
        match &ast.kind {
            Kind::Literal(own) => {
                literals.extend(char::from_u32(own.value).map(|c| (ast.span.clone(), c)))
            }
            Kind::Class(class) => classes.push(class),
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
    literals.sort_by_key(|literal| std::cmp::Reverse(literal.0.start));
    literals.dedup_by_key(|literal| literal.0.start);
    let used: BTreeSet<char> =
        literals.iter().map(|literal| literal.1).chain(haystack.chars()).collect();
    let unused = ('a'..='z').find(|c| !used.contains(c));
    let own = (weight(case.pattern.as_bytes()), weight(case.haystack()));
    let mut renamings = Vec::new();
    for (&old, new) in used
        .iter()
        .flat_map(|old| ['a', 'b', 'c', 'é'].into_iter().chain(unused).map(move |new| (old, new)))
    {
        for swaps in [false, true] {
            let rename = |c: char| {
                if c == old {
                    new
                } else if swaps && c == new {
                    old
                } else {
                    c
                }
            };
            let mut pattern = case.pattern.clone();
            literals
                .iter()
                .filter(|(_, c)| rename(*c) != *c)
                .for_each(|(span, c)| pattern.replace_range(span.clone(), &literal(rename(*c))));
            let haystack: String = haystack.chars().map(rename).collect();
            if (weight(pattern.as_bytes()), weight(haystack.as_bytes())) < own {
                renamings.push((pattern, haystack.into_bytes()));
            }
        }
    }
    renamings
}
