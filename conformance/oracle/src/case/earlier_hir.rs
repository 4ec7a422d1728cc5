//! What a pattern means under an earlier version of Unicode.
//!
//! The engine has only our data. So each class of the tree is worked out again from the earlier
//! data, and written out as ranges where it differs. Word boundaries, `\X` and caseless
//! backreferences have no class in the tree, and are changed in the Hir.

use rexam_engine::internals::hir::{self, Backref, Hir, Look, Node};
use rexam_engine::internals::syntax::ast::{
    Ast, AstKind, Class, ClassKind, Condition, FlagChange, Group, Literal, Pattern, Spanned,
    Special,
};
use rexam_engine::internals::syntax::deep;
use rexam_engine::internals::unicode::fold::Folding;
use rexam_engine::internals::{Encoding, Flag, Flags, Options, Set, Unit};

use super::Case;
use super::unicode_versions::{Earlier, affected};

const KELVIN_SIGN: Unit = 0x212A;
const CASE_SENSITIVE: FlagChange =
    FlagChange { on: Flags::of(&[]), off: Flags::of(&[Flag::CaseInsensitive]) };

/// A pattern under earlier data.
pub struct EarlierHir {
    pub hir: Hir,
    /// The units that some part of it takes otherwise than under our data.
    pub changed: Set,
}

/// The case's pattern under the `earlier` data. It holds only for haystacks made of `units`.
pub fn translate(case: &Case, earlier: &Earlier, units: &Set) -> Option<EarlierHir> {
    let (original, mut pattern) = (case.tree().ok()?, case.tree().ok()?);
    let mut rewriter = Backdater {
        earlier,
        units: affected(units),
        original: &original,
        options: case.engine_options(),
        flags: FlagChange::default(),
        grapheme: None,
        changed: Set::empty(),
    };
    deep::run(original.nesting, || {
        rewriter.tree(&mut pattern.root);
        pattern.trailing.iter_mut().for_each(|trailing| rewriter.tree(trailing));
        let mut hir = hir::translate(&pattern, &case.pattern, &rewriter.options).ok()?;
        hir.root = rewriter.node(&hir.root, units);
        hir.trailing = hir.trailing.take().map(|trailing| rewriter.node(&trailing, units));
        Some(EarlierHir { hir, changed: rewriter.changed.clone() })
    })
}

struct Backdater<'a> {
    earlier: &'a Earlier,
    /// The units of the haystack that a change of version can bear on.
    units: Set,
    original: &'a Pattern,
    options: Options,
    /// What the pattern has done to the flags, at the place that is being rewritten.
    flags: FlagChange,
    /// The Hir of `\X`, if the pattern has one.
    grapheme: Option<Node>,
    changed: Set,
}

fn unplaced<T>(kind: T) -> Spanned<T> {
    Spanned { span: 0..0, kind }
}

fn one_then_other(first: FlagChange, second: FlagChange) -> FlagChange {
    FlagChange { on: second.apply(first.on), off: first.off.without(second.on).with(second.off) }
}

/// A class of just these units, whatever the flags around it.
fn written_out(set: &Set, encoding: Encoding) -> AstKind {
    let literal = |value| Literal { value, byte: encoding == Encoding::Bytes };
    let range =
        |&(low, high): &(Unit, Unit)| unplaced(ClassKind::Range(literal(low), literal(high)));
    let class = unplaced(ClassKind::Union(set.ranges().iter().map(range).collect()));
    AstKind::Group(
        Group::Plain(CASE_SENSITIVE),
        Box::new(unplaced(AstKind::Class(Box::new(class)))),
    )
}

impl Backdater<'_> {
    fn tree(&mut self, ast: &mut Ast) {
        let outer_flags = self.flags;
        match &mut ast.kind {
            AstKind::Flags(change) => self.flags = one_then_other(outer_flags, *change),
            AstKind::SubstringScan(_, body) => {
                self.tree(body);
                self.flags = outer_flags;
            }
            AstKind::Group(group, body) => {
                if let Group::Plain(change) = group {
                    self.flags = one_then_other(outer_flags, *change);
                }
                self.tree(body);
                self.flags = outer_flags;
            }
            AstKind::Conditional(conditional) => {
                if let Condition::Matches(test) = &mut conditional.condition {
                    self.tree(test);
                }
                self.tree(&mut conditional.yes);
                conditional.no.iter_mut().for_each(|no| self.tree(no));
                self.flags = outer_flags;
            }
            AstKind::Repeat(_, body) => self.tree(body),
            AstKind::Concat(items) | AstKind::Alternation(items) => {
                items.iter_mut().for_each(|item| self.tree(item));
            }
            AstKind::Special(Special::Grapheme) => {
                self.grapheme = self.alone(&ast.kind, self.flags, &self.options);
            }
            AstKind::Literal(_) | AstKind::Class(_) => {
                if let Some(replacement) = self.replacement(&ast.kind) {
                    ast.kind = replacement;
                }
            }
            _ => {}
        }
    }

    /// What stands for a literal or a class that took other units in the earlier version.
    fn replacement(&mut self, item: &AstKind) -> Option<AstKind> {
        let (folding, encoding) = self.mode()?;
        let then = match item {
            AstKind::Class(class) => self.class(class, folding)?,
            AstKind::Literal(literal) if encoding == Encoding::Utf8 => {
                self.earlier.close(folding, Set::of([literal.value]))
            }
            _ => return None,
        };
        let now = self.our_set(item)?.0;
        let changed = now.symmetric_difference(&then).intersection(&self.units).within(encoding);
        self.changed = self.changed.union(&changed);
        (!changed.is_empty()).then(|| written_out(&now.symmetric_difference(&changed), encoding))
    }

    /// How the flags in force fold case and read units, as two literals show. There is no answer
    /// where only ASCII may be matched, which no version changed.
    fn mode(&self) -> Option<(Folding, Encoding)> {
        let literal = |c: char| AstKind::Literal(Literal { value: c.into(), byte: !c.is_ascii() });
        let (like_k, _) = self.our_set(&literal('k'))?;
        let (like_e_acute, encoding) = self.our_set(&literal('é'))?;
        let folding = if like_k.contains(KELVIN_SIGN) {
            Folding::Unicode
        } else if like_e_acute.contains('É'.into()) {
            Folding::Restricted
        } else if like_k.contains('K'.into()) {
            Folding::Ascii
        } else {
            Folding::Exact
        };
        Some((folding, encoding))
    }

    /// The earlier members of a class.
    fn class(&self, class: &Class, folding: Folding) -> Option<Set> {
        let mut positive = class.kind.clone();
        let (set, is_negated) = match &mut positive {
            ClassKind::Range(low, high) => {
                (self.earlier.close(folding, Set::new([(low.value, high.value)])), false)
            }
            ClassKind::Union(items) => {
                let mut all = Set::empty();
                for item in items {
                    all = all.union(&self.class(item, folding)?);
                }
                (all, false)
            }
            ClassKind::Operations(first, rest) => {
                let mut set = self.class(first, folding)?;
                for (op, operand) in rest {
                    let operand = self.class(operand, folding)?;
                    set = op.apply(&set, &operand);
                }
                (set, false)
            }
            ClassKind::Strings(strings) => {
                let singles = strings.iter().filter(|string| string.len() == 1);
                (self.earlier.close(folding, Set::of(singles.map(|string| string[0].value))), false)
            }
            ClassKind::Bracket { inner, negated } => (self.class(inner, folding)?, *negated),
            ClassKind::Extended(inner) => (self.class(inner, folding)?, false),
            ClassKind::Not(inner) => (self.class(inner, folding)?, true),
            ClassKind::Perl { negated, .. }
            | ClassKind::Posix { negated, .. }
            | ClassKind::Property { negated, .. } => {
                let is_negated = std::mem::take(negated);
                (self.named_class(positive, folding)?, is_negated)
            }
        };
        Some(if is_negated { set.complement(Encoding::Utf8) } else { set })
    }

    /// The earlier members of a named class. Our data shows what `(?i)` does to it in this dialect.
    fn named_class(&self, class: ClassKind, folding: Folding) -> Option<Set> {
        let item = AstKind::Class(Box::new(unplaced(class)));
        // A property is known by its members, so it must not be cut down to bytes.
        let for_text = Options { utf8: true, ..self.options };
        let members = |flags| Some(self.alone(&item, flags, &for_text)?.as_set()?.0);
        let caseless = members(self.flags)?;
        let exact = members(one_then_other(self.flags, CASE_SENSITIVE))?;
        let complement = |set: &Set| set.complement(Encoding::Utf8);
        let folded_then = |set: &Set| self.earlier.close(folding, self.earlier.named_class(set));
        Some(if caseless == exact {
            self.earlier.named_class(&exact)
        } else if caseless == folding.close(exact.clone()) {
            folded_then(&exact)
        } else if complement(&caseless) == folding.close(complement(&exact)) {
            // Its name negates it, as in `\p{^Lu}`, and that comes after folding.
            complement(&folded_then(&complement(&exact)))
        } else {
            self.earlier.named_class(&caseless)
        })
    }

    fn our_set(&self, item: &AstKind) -> Option<(Set, Encoding)> {
        self.alone(item, self.flags, &self.options)?.as_set()
    }

    /// The Hir of one item of the pattern, under our data.
    fn alone(&self, item: &AstKind, flags: FlagChange, options: &Options) -> Option<Node> {
        let flagged =
            unplaced(AstKind::Group(Group::Plain(flags), Box::new(unplaced(item.clone()))));
        let pattern = Pattern {
            settings: self.original.settings.clone(),
            root: unplaced(AstKind::Empty),
            // Settings and options put their own tests around the first part of a pattern only.
            trailing: Some(flagged),
            names: vec![None],
            nesting: self.original.nesting,
            openness: self.original.openness,
        };
        hir::translate(&pattern, "", options).ok()?.trailing.take()
    }

    fn node(&mut self, node: &Node, all_units: &Set) -> Node {
        match &node.kind {
            _ if self.grapheme.as_ref() == Some(node) => self.within_grapheme(node),
            hir::Kind::Look(Look::Word(edge, word, Encoding::Utf8)) => {
                let word = self.noting_changes(word, self.earlier.named_class(word));
                Node::new(hir::Kind::Look(Look::Word(*edge, word, Encoding::Utf8)))
            }
            hir::Kind::Backref(backref) if backref.encoding == Encoding::Utf8 => {
                let folding = self.backref_folding(backref.folding, all_units);
                Node::new(hir::Kind::Backref(Box::new(Backref { folding, ..(**backref).clone() })))
            }
            _ => node.map_children(|child| self.node(child, all_units)),
        }
    }

    fn within_grapheme(&mut self, node: &Node) -> Node {
        match &node.kind {
            hir::Kind::Class(set) => {
                let set = self.noting_changes(set, self.earlier.grapheme_class(set));
                Node::unit(set, Encoding::Utf8)
            }
            _ => node.map_children(|child| self.within_grapheme(child)),
        }
    }

    /// A backreference can only fold by our data, or within ASCII. The latter is what the earlier
    /// version did if it paired no other units of the haystack.
    fn backref_folding(&mut self, ours: Folding, all_units: &Set) -> Folding {
        let partners = |alike: Set| alike.intersection(all_units).len() - 1;
        let mut newly_paired = Vec::new();
        for unit in all_units.units().filter(|&unit| unit > 0x7F) {
            if partners(self.earlier.close(ours, Set::of([unit]))) > 0 {
                return ours;
            } else if partners(ours.close(Set::of([unit]))) > 0 {
                newly_paired.push(unit);
            }
        }
        if newly_paired.is_empty() {
            return ours;
        }
        self.changed = self.changed.union(&Set::of(newly_paired));
        Folding::Ascii
    }

    fn noting_changes(&mut self, now: &Set, then: Set) -> Set {
        let changed = now.symmetric_difference(&then).intersection(&self.units);
        self.changed = self.changed.union(&changed);
        then
    }
}
