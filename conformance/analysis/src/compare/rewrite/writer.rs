//! Goes through a pattern as it was written, and replaces each part that the target reads otherwise.
//!
//! Parts are judged one at a time, so the whole is only a draft until it has been checked.

use std::ops::Range;

use rexam_engine::internals::hir::{self, Hir, Node, translate};
use rexam_engine::internals::syntax::ast::{Ast, AstKind, AstRepeat, FlagChange, Group, Pattern};
use rexam_engine::internals::{Flag, Flags, Set};
use rexam_oracle::case::Case;

use super::nodes::Speller;
use super::target::without_place;
use super::{READABLE_GROWTH, classes};
use crate::equivalence::probes::tested_sets;
use crate::equivalence::{assertions, halves};

/// How much of the user's text a draft tries to keep. Each keeps less than the one before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fidelity {
    /// Also each part that would be hard to read, or has no spelling, though it means a little else.
    Natural,
    /// All that it can, with comments and spacing.
    AsWritten,
    /// The flags, with each character and group in its plainest spelling.
    Plain,
    /// No flags: each part says what they meant.
    WithoutFlags,
}

pub struct Draft<'t> {
    pub text: String,
    /// The first part that the target has no way to say. It was kept, or made as near as can be.
    pub obstacle: Option<&'t Ast>,
    /// For each part that was kept all the same, the characters that the target takes otherwise.
    pub conceded: Vec<Set>,
}

pub struct RewriteWriter<'a, 't> {
    source: &'t Case,
    tree: &'t Pattern,
    speller: Speller<'a>,
    style: Fidelity,
    /// The changes of flags that are in force in the source.
    changes: Vec<FlagChange>,
    obstacle: Option<&'t Ast>,
    conceded: Vec<Set>,
}

/// Where there is a flag `xx`, naming `x` also turns that off.
fn are_alike(a: FlagChange, b: FlagChange) -> bool {
    let implied = Flags::of(&[Flag::ExtendedClasses]);
    a.on == b.on && a.off.with(implied) == b.off.with(implied)
}

impl<'a, 't> RewriteWriter<'a, 't> {
    pub fn draft(
        source: &'t Case,
        tree: &'t Pattern,
        speller: Speller<'a>,
        style: Fidelity,
    ) -> Draft<'t> {
        let mut writer = RewriteWriter {
            source,
            tree,
            speller,
            style,
            changes: Vec::new(),
            obstacle: None,
            conceded: Vec::new(),
        };
        let root = &tree.root;
        let start = if tree.settings.is_empty() { 0 } else { root.span.start };
        let before = writer.between(start..root.span.start, "");
        let after = writer.between(root.span.end..source.pattern.len(), "");
        let text = [before, &writer.part(root), after].concat();
        Draft { text, obstacle: writer.obstacle, conceded: writer.conceded }
    }

    fn written(&self, span: Range<usize>) -> &'t str {
        self.source.pattern.get(span).unwrap_or_default()
    }

    /// What stands between two parts, or else just what must.
    fn between(&self, span: Range<usize>, needed: &'t str) -> &'t str {
        if self.style <= Fidelity::AsWritten { self.written(span) } else { needed }
    }

    /// What a part means in the source, unless that depends on groups outside it, or on half of a
    /// character.
    fn meaning(&self, part: &Ast) -> Option<Node> {
        halves::as_characters(&self.translated(part)?)
    }

    fn translated(&self, part: &Ast) -> Option<Hir> {
        let reads_groups = |node: &Ast| {
            use AstKind::{Backref, Call, Conditional, SubstringScan};
            matches!(node.kind, Backref(_) | Call(_) | Conditional(_) | SubstringScan(..))
        };
        if part.descendants().any(reads_groups) {
            return None;
        }
        let flags = self.changes.iter().map(|&change| without_place(AstKind::Flags(change)));
        let pattern = Pattern {
            settings: self.tree.settings.clone(),
            root: without_place(AstKind::Concat(flags.chain([part.clone()]).collect())),
            trailing: None,
            names: self.tree.names.clone(),
            nesting: self.tree.nesting,
            openness: self.tree.openness,
        };
        let mut options = self.source.engine_options();
        options.flags.set(Flag::Sticky, false);
        translate(&pattern, &self.source.pattern, &options).ok()
    }

    fn hindered(&mut self, part: &'t Ast, nearest: &str) -> String {
        self.obstacle.get_or_insert(part);
        nearest.to_owned()
    }

    fn part(&mut self, ast: &'t Ast) -> String {
        match &ast.kind {
            AstKind::Empty => self.between(ast.span.clone(), "").to_owned(),
            AstKind::Flags(change) => self.flags(ast, *change),
            AstKind::Group(group, body) => self.group(ast, *group, body),
            AstKind::Repeat(repeat, body) => self.repeat(ast, *repeat, body),
            AstKind::Concat(items) => self.list(ast, items, ""),
            AstKind::Alternation(branches) => self.list(ast, branches, "|"),
            AstKind::Backref(_) | AstKind::Call(_) => self.reference(ast),
            AstKind::Conditional(_) | AstKind::SubstringScan(..) => self.around_children(ast),
            _ => self.leaf(ast, [None, None], Speller::node),
        }
    }

    fn list(&mut self, ast: &Ast, items: &'t [Ast], separator: &'t str) -> String {
        let (mut text, mut at) = (String::new(), ast.span.start);
        let mut rest = items.iter().enumerate();
        while let Some((index, item)) = rest.next() {
            let before = items[..index].last();
            text += self.between(at..item.span.start, if index > 0 { separator } else { "" });
            at = item.span.end;
            if let Some(next) = items.get(index + 1).filter(|_| separator.is_empty())
                && let Some(character) = self.pair_of_halves(item, next)
            {
                (text, at, _) = (text + &character, next.span.end, rest.next());
                continue;
            }
            text += &match item.kind {
                AstKind::Assertion(_) if separator.is_empty() => {
                    self.leaf(item, [before, items.get(index + 1)], Speller::node)
                }
                _ => self.part(item),
            };
        }
        text + self.between(at..ast.span.end, "")
    }

    /// The whole characters that a high half and then a low one match.
    fn pair_of_halves(&self, high: &Ast, low: &Ast) -> Option<String> {
        let is_unit = |ast: &Ast| matches!(ast.kind, AstKind::Literal(_) | AstKind::Class(_));
        let [high, low] = [high, low].map(|ast| {
            (self.source.grammar().code_units && is_unit(ast)).then(|| self.translated(ast))?
        });
        self.speller.atom(&halves::paired(&high?, &low?)?)
    }

    /// The part as it stands, or a class with only its short items mended, if the target has that
    /// construct too.
    fn conceding(&mut self, ast: &Ast, wanted: &Node) -> Option<String> {
        let (written, target) = (self.written(ast.span.clone()), &self.speller.target);
        let meaning = |class| self.meaning(&without_place(AstKind::Class(Box::new(class))));
        let itemized = match &ast.kind {
            AstKind::Class(class) => classes::by_items(
                &self.speller,
                Some(&self.source.pattern),
                class,
                &meaning,
                READABLE_GROWTH,
            ),
            _ => None,
        };
        let is_the_construct = || target.syntax_of(written).as_ref() == Some(&ast.kind);
        let text = itemized.or_else(|| is_the_construct().then(|| written.to_owned()))?;
        let [wanted, given] = [wanted, &target.meaning(&text)?].map(tested_sets);
        for (wanted, given) in wanted.iter().zip(&given) {
            let unlike = wanted.symmetric_difference(given).intersection(target.texts.characters());
            // Where `$` differs, that is not a matter of the characters that a text has.
            let is_of_one_kind = !wanted.is_empty() && !given.is_empty();
            if is_of_one_kind && !unlike.is_empty() && !self.conceded.contains(&unlike) {
                self.conceded.push(unlike);
            }
        }
        Some(text)
    }

    /// `neighbours` are the parts before and after it.
    fn leaf(
        &mut self,
        ast: &'t Ast,
        neighbours: [Option<&Ast>; 2],
        spell: fn(&Speller<'a>, &Node) -> Option<String>,
    ) -> String {
        let written = self.written(ast.span.clone());
        let Some(wanted) = self.meaning(ast) else { return self.hindered(ast, written) };
        let target = &self.speller.target;
        let plainest = target.print(ast.kind.clone(), &[]);
        let is_trusted =
            self.style <= Fidelity::AsWritten || !matches!(ast.kind, AstKind::Literal(_));
        let own_texts = is_trusted.then(|| written.to_owned()).into_iter().chain([plainest]);
        let respelled = target.first_meaning(&wanted, own_texts).or_else(|| match &ast.kind {
            AstKind::Class(class) => {
                let meaning = |class| self.meaning(&without_place(AstKind::Class(Box::new(class))));
                classes::respell(&self.speller, &self.source.pattern, class, &wanted, &meaning)
            }
            _ => {
                let spelled = spell(&self.speller, &wanted)?;
                let shorter = self.one_sided(&wanted, neighbours);
                Some(shorter.filter(|spelling| spelling.len() < spelled.len()).unwrap_or(spelled))
            }
        });
        let is_readable = |text: &String| text.len() <= written.len() + READABLE_GROWTH;
        if self.style == Fidelity::Natural
            && !respelled.as_ref().is_some_and(is_readable)
            && let Some(kept) = self.conceding(ast, &wanted)
        {
            return self.hindered(ast, &kept);
        }
        respelled.unwrap_or_else(|| self.hindered(ast, written))
    }

    fn one_sided(&self, wanted: &Node, neighbours: [Option<&Ast>; 2]) -> Option<String> {
        let [before, after] = neighbours.map(|neighbour| self.meaning(neighbour?));
        let look = assertions::one_sided(&wanted.kind.as_look()?, before.as_ref(), after.as_ref())?;
        self.speller.node(&Node::new(hir::Kind::Look(look)))
    }

    fn reference(&mut self, ast: &'t Ast) -> String {
        let (target, written) = (&self.speller.target, self.written(ast.span.clone()));
        let group = |number| {
            AstKind::Group(Group::Capture(number), Box::new(without_place(AstKind::Empty)))
        };
        let groups = (1..self.tree.names.len() as u32).map(group);
        let groups: String = groups.map(|group| target.print(group, &self.tree.names)).collect();
        let fits = |text: &String| match target.syntax_of(&format!("{groups}{text}")) {
            Some(AstKind::Concat(items)) => items.last() == Some(ast),
            other => other.as_ref() == Some(&ast.kind),
        };
        let candidates = [written.to_owned(), target.print(ast.kind.clone(), &[])];
        let captures_otherwise = matches!(ast.kind, AstKind::Call(_))
            && self.source.rules().semantics().calls_keep_groups != target.calls_keep_groups();
        match candidates.into_iter().find(fits) {
            Some(text) if !captures_otherwise => text,
            nearest => self.hindered(ast, nearest.as_deref().unwrap_or(written)),
        }
    }

    /// The part's own text, around what becomes of its children.
    fn around_children(&mut self, ast: &'t Ast) -> String {
        let (mut text, mut at) = (String::new(), ast.span.start);
        self.scoped(|writer| {
            for child in ast.children() {
                text += writer.written(at..child.span.start);
                text += &writer.part(child);
                at = child.span.end;
            }
        });
        text + self.written(at..ast.span.end)
    }

    /// Flags that are set within end with it.
    fn scoped<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let depths = (self.changes.len(), self.speller.target.openings.len());
        let result = write(self);
        self.changes.truncate(depths.0);
        self.speller.target.openings.truncate(depths.1);
        result
    }

    /// Puts the change in force, and returns the opening of a group that makes it in the target.
    fn change_flags(&mut self, change: FlagChange) -> Option<String> {
        self.changes.push(change);
        let opening = self.opening(Group::Plain(change), "").filter(|_| self.keeps_flags())?;
        self.speller.target.openings.push(opening.clone());
        Some(opening)
    }

    fn keeps_flags(&self) -> bool {
        self.style != Fidelity::WithoutFlags
    }

    fn flags(&mut self, ast: &Ast, change: FlagChange) -> String {
        let Some(opening) = self.change_flags(change) else { return String::new() };
        let written = self.written(ast.span.clone());
        match self.speller.target.syntax_of(written) {
            Some(AstKind::Flags(written_change)) if are_alike(written_change, change) => {
                written.to_owned()
            }
            _ => opening.replace(':', ")"),
        }
    }

    /// An opening that starts this kind of group in the target.
    fn opening(&self, group: Group, written: &str) -> Option<String> {
        let target = &self.speller.target;
        let empty = AstKind::Group(group, Box::new(without_place(AstKind::Empty)));
        let plainest = target.print(empty, &self.tree.names).strip_suffix(')')?.to_owned();
        let fits = |opening: &String| match (target.syntax_of(&format!("{opening}a)")), group) {
            (Some(AstKind::Group(Group::Capture(_), _)), Group::Capture(_)) => true,
            (Some(AstKind::Group(Group::Plain(written_change), _)), Group::Plain(change)) => {
                are_alike(written_change, change)
            }
            (Some(AstKind::Group(written_group, _)), _) => written_group == group,
            _ => false,
        };
        [written.to_owned(), plainest].into_iter().find(fits)
    }

    fn group(&mut self, ast: &'t Ast, group: Group, body: &'t Ast) -> String {
        self.scoped(|writer| {
            let written = writer.between(ast.span.start..body.span.start, "");
            let closing = writer.between(body.span.end..ast.span.end, ")");
            let opening = match group {
                Group::Plain(change) if change != FlagChange::default() => {
                    let is_kept = writer.change_flags(change).is_some();
                    writer.opening(group, written).filter(|_| is_kept).or(Some("(?:".to_owned()))
                }
                _ => writer.opening(group, written),
            };
            match (opening, group) {
                (Some(opening), Group::Lookbehind { negated }) => {
                    writer.lookbehind(ast, &opening, negated, body)
                }
                (Some(opening), _) => [&opening, &writer.part(body), closing].concat(),
                (None, Group::Absent) => writer.leaf(ast, [None, None], Speller::atom),
                (None, _) => [&writer.hindered(ast, "(?:"), &writer.part(body), closing].concat(),
            }
        })
    }

    /// Where alternatives must have one length, each gets a lookbehind of its own.
    fn lookbehind(&mut self, ast: &'t Ast, opening: &str, negated: bool, body: &'t Ast) -> String {
        let whole = format!("{opening}{})", self.part(body));
        let reads_groups = self.meaning(ast).is_none();
        if reads_groups || self.speller.target.meaning(&whole).is_some() {
            return whole;
        }
        let each = body.branches().iter().map(|branch| format!("{opening}{})", self.part(branch)));
        let split =
            format!("(?:{})", each.collect::<Vec<_>>().join(if negated { "" } else { "|" }));
        match self.speller.target.meaning(&split) {
            Some(_) => split,
            None => self.hindered(ast, &whole),
        }
    }

    /// The body of a repeat, as something that any dialect lets a quantifier follow.
    fn repeated(&mut self, body: &'t Ast) -> String {
        match body.kind {
            AstKind::Literal(_) | AstKind::Dot | AstKind::Class(_) | AstKind::Special(_) => {
                self.leaf(body, [None, None], Speller::atom)
            }
            AstKind::Repeat(..) | AstKind::Assertion(_) => format!("(?:{})", self.part(body)),
            _ if body.is_lookaround() => format!("(?:{})", self.part(body)),
            _ => self.part(body),
        }
    }

    fn repeat(&mut self, ast: &'t Ast, mut repeat: AstRepeat, body: &'t Ast) -> String {
        let atom = self.repeated(body);
        let flags = self.changes.iter().fold(Flags::default(), |all, change| change.apply(all));
        let is_swap_kept = self.speller.target.openings.iter().any(|opening| opening.contains('U'));
        if flags.has(Flag::SwapGreed) && !is_swap_kept && !repeat.possessive {
            repeat.lazy = !repeat.lazy;
        }
        let written = self.between(body.span.end..ast.span.end, "").to_owned();
        let target = &self.speller.target;
        let fits = |quantifier: &String| match target
            .syntax_of(&format!("a{}", quantifier.trim_start()))
        {
            Some(AstKind::Repeat(written_repeat, body)) => {
                written_repeat == repeat && body.children().is_empty()
            }
            _ => false,
        };
        if let Some(quantifier) = [written, self.speller.quantifier(repeat)].into_iter().find(fits)
        {
            return atom + &quantifier;
        }
        let plain =
            atom.clone() + &self.speller.quantifier(AstRepeat { possessive: false, ..repeat });
        let is_whole_run =
            repeat.max.is_none() && self.meaning(body).is_some_and(|repeated| repeated.is_unit());
        match () {
            () if !repeat.possessive => self.hindered(ast, &plain),
            () if target.syntax_of("(?>a)").is_some() => format!("(?>{plain})"),
            () if is_whole_run && target.syntax_of("(?!a)").is_some() => {
                format!("{plain}(?!{atom})")
            }
            () => self.hindered(ast, &plain),
        }
    }
}
