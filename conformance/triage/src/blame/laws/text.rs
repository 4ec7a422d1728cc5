//! A pattern as a law takes it apart, and puts it together again.
//!
//! Copying or dropping a part renumbers the groups. So each group gets a mark in the text, by which
//! its copies are known once the new pattern has been parsed.

use std::ops::Range;
use std::ptr;

use rexam_engine::internals::syntax::ast::{Ast, AstKind, Group, Pattern};
use rexam_oracle::case::Case;
use rexam_oracle::case::answer::{Groups, Matches};
use rexam_oracle::case::features::{self, Feature};
use rexam_oracle::model::has_multi_character_fold;

use crate::experiment::class_items::runs_on;

/// Code points for private use. The first marks the group that stands for the whole match.
const MARKS: Range<u32> = 0x10_F000..0x10_F100;
const LONGEST: usize = 2_000;

/// What these mean depends on where they stand, or on which attempts an engine cares to make.
const LAWLESS: [Feature; 9] = {
    use Feature::{Accept, Commit, Extended, Keep, Mark, Prune, SearchStart, Skip, Then};
    [Accept, Commit, Extended, Keep, Mark, Prune, SearchStart, Skip, Then]
};
const REFERENCES: [Feature; 3] = [Feature::Backref, Feature::Call, Feature::SubstringScan];
/// An engine may read one of these as the start of syntax that our rules lack.
const MAY_BE_SYNTAX: &str = "{}[]()*+?<'";
/// Wide enough not to be taken for a few literals, and written alike in every dialect.
const RANGES: [(u8, u8); 4] = [(b't', b'z'), (b'0', b'9'), (b'l', b'r'), (b'!', b',')];

pub struct LawText<'a> {
    pub case: &'a Case,
    pub tree: &'a Pattern,
    /// What opens a plain group. It captures, in an engine that has no other kind.
    pub opener: &'static str,
    /// Where the settings and the flags for the whole pattern end.
    pub start: usize,
}

/// A case, and for each of its groups the one that it stands for in the original.
#[derive(Clone)]
pub struct Question {
    pub case: Case,
    originals: Vec<Option<usize>>,
}

pub fn mark(group: u32) -> char {
    char::from_u32(MARKS.start + group).expect("the marks are characters")
}

fn is_flags(ast: &Ast) -> bool {
    matches!(ast.kind, AstKind::Flags(_))
}

/// The items of a sequence, or else the node itself.
pub fn items(ast: &Ast) -> &[Ast] {
    if let AstKind::Concat(items) = &ast.kind { items } else { std::slice::from_ref(ast) }
}

/// Whether every dialect would cut the sequence where we do: nothing is ignored between its items,
/// and none could run on into the next.
fn is_plainly_cut(pattern: &str, sequence: &Ast) -> bool {
    let text = |ast: &Ast| pattern.get(ast.span.clone()).unwrap_or_default();
    let is_doubtful =
        |ast: &Ast| matches!(ast.kind, AstKind::Literal(_)) && MAY_BE_SYNTAX.contains(text(ast));
    let stand_apart = |pair: &[Ast]| {
        pair[0].span.end == pair[1].span.start && !runs_on(text(&pair[0]), text(&pair[1]))
    };
    !is_doubtful(sequence) && items(sequence).windows(2).all(stand_apart)
}

impl<'a> LawText<'a> {
    /// `None` for a case on which the laws need not hold.
    pub fn new(case: &'a Case, tree: &'a Pattern, opener: &'static str) -> Option<Self> {
        let (pattern, used) = (&case.pattern, features::of_case(case));
        let texts = [pattern.as_bytes(), case.haystack()];
        // One character that folds to several matches them only where nothing parts them.
        let may_fold_to_several = used.contains(&Feature::CaseInsensitive)
            && texts.iter().any(|text| !text.is_ascii() && has_multi_character_fold(text));
        let is_lawless = LAWLESS.iter().any(|feature| used.contains(feature))
            || may_fold_to_several
            || case.options.ignore_whitespace
            // The laws write repeats of their own, and read the greed of others from their spelling.
            || case.options.swap_greed
            || used.contains(&Feature::SwapGreed)
            || pattern.len() > LONGEST
            || tree.names.len() > MARKS.len()
            || [r"\Q", r"\E"].iter().any(|quote| pattern.contains(quote))
            || pattern.chars().any(|c| MARKS.contains(&c.into()))
            || !tree.root.descendants().all(|ast| is_plainly_cut(pattern, ast));
        let leading = items(&tree.root.branches()[0]).iter().take_while(|ast| is_flags(ast));
        let start = leading.last().map_or(tree.root.span.start, |flags| flags.span.end);
        (!is_lawless).then_some(LawText { case, tree, opener, start })
    }

    /// This part of the pattern, with the marks of its groups.
    pub fn of(&self, part: Range<usize>) -> String {
        let mut text = self.case.pattern.get(part.clone()).unwrap_or_default().to_owned();
        let nodes: Vec<&Ast> = self.tree.root.descendants().collect();
        for ast in nodes.into_iter().rev().filter(|ast| part.contains(&ast.span.start)) {
            if let AstKind::Group(Group::Capture(number), _) = ast.kind {
                text.insert(ast.span.start - part.start, mark(number));
            }
        }
        text
    }

    /// The node, without the flags for the whole pattern.
    pub fn node(&self, ast: &Ast) -> String {
        self.of(self.span(ast))
    }

    fn span(&self, ast: &Ast) -> Range<usize> {
        ast.span.start.max(self.start)..ast.span.end.max(self.start)
    }

    pub fn group(&self, body: &str) -> String {
        format!("{}{body})", self.opener)
    }

    /// Whether flags change inside the node, so that a new group could alter their reach.
    pub fn has_inner_flags(&self, ast: &Ast) -> bool {
        ast.descendants().any(|inner| is_flags(inner) && inner.span.start >= self.start)
    }

    /// The nodes that this one lies inside.
    pub fn around(&self, ast: &Ast) -> impl Iterator<Item = &Ast> {
        let holds_it =
            move |outer: &&Ast| outer.descendants().skip(1).any(|inner| ptr::eq(inner, ast));
        self.tree.root.descendants().filter(holds_it)
    }

    pub fn has_references(&self) -> bool {
        let is_reference = |ast: &Ast| {
            let present = features::of_node(ast);
            present == [Feature::Conditional]
                || present.contains(&Feature::CallCondition)
                || REFERENCES.iter().any(|feature| present.contains(feature))
        };
        self.tree.root.descendants().any(is_reference)
    }

    /// A range, for a class, of which the haystack has nothing in either case.
    pub fn absent_range(&self) -> Option<String> {
        let haystack = self.case.haystack().to_ascii_lowercase();
        let is_absent =
            |&(low, high): &(u8, u8)| !haystack.iter().any(|c| (low..=high).contains(c));
        let (low, high) = RANGES.into_iter().find(is_absent)?;
        Some(format!("{}-{}", low as char, high as char))
    }

    /// The pattern with `text` in the node's place.
    pub fn replacing(&self, ast: &Ast, text: &str) -> Option<Question> {
        let span = self.span(ast);
        let after = self.of(span.end..self.case.pattern.len());
        self.question(&[&self.of(0..span.start), text, &after].concat())
    }

    /// `text` under the settings and the flags for the whole pattern.
    pub fn flagged(&self, text: &str) -> Option<Question> {
        self.question(&(self.of(0..self.start) + text))
    }

    pub fn unchanged(&self) -> Question {
        Question {
            case: self.case.clone(),
            originals: (0..self.tree.names.len()).map(Some).collect(),
        }
    }

    /// `None` if the text is no pattern, or would have a reference to another group than before.
    pub fn question(&self, marked: &str) -> Option<Question> {
        let (mut pattern, mut marks) = (String::new(), Vec::new());
        for c in marked.chars() {
            match u32::from(c) {
                code if MARKS.contains(&code) => marks.push((pattern.len(), code - MARKS.start)),
                _ => pattern.push(c),
            }
        }
        let case = self.case.with_pattern(pattern);
        let tree = case.tree().ok()?;
        let mut originals = vec![None; tree.names.len()];
        originals[0] = Some(0);
        for ast in tree.root.descendants() {
            if let AstKind::Group(Group::Capture(number), _) = ast.kind {
                let found = marks.iter().find(|(at, _)| *at == ast.span.start);
                originals[number as usize] = found.map(|&(_, original)| original as usize);
            }
        }
        let is_renumbered = originals != self.unchanged().originals;
        (!(is_renumbered && self.has_references())).then_some(Question { case, originals })
    }
}

impl Question {
    /// The answer in the original's numbers. Of a group's copies, the last that is set counts.
    pub fn as_original(&self, matches: &Matches, group_count: usize) -> Matches {
        let mut matches = Matches { marks: None, ..matches.clone() };
        if self.originals.iter().copied().eq((0..group_count).map(Some)) {
            return matches;
        }
        let renumber = |groups: &mut Groups| {
            let mut renumbered = vec![None; group_count];
            for (span, original) in groups.iter().zip(&self.originals) {
                if let (Some(span), Some(original)) = (span, original) {
                    renumbered[*original] = Some(*span);
                }
            }
            *groups = renumbered;
        };
        matches.captures.iter_mut().flatten().for_each(renumber);
        // A template reads the groups by number, and a split may keep them.
        Matches { replaced: None, pieces: None, ..matches }
    }
}
