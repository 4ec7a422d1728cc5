//! The laws: each with its plainest instances, and the pairs of questions that it makes of a node.

use rexam_engine::internals::syntax::ast::{
    Assertion, Ast, AstKind, ClassKind, Condition, Group, WordEdge,
};
use rexam_oracle::case::features::{self, Feature};
use rexam_oracle::case::{CaseOptions, MatchPolicy};

use super::text::{LawText, Question, items, mark};
use crate::experiment::class_items::separable_items;

const MOST_COPIES: usize = 12;
const LONGEST_COPIES: usize = 2_000;

pub struct Law {
    /// It ends the words "the law that".
    pub statement: &'static str,
    /// Patterns and haystacks. It is used on an engine only if it holds on these.
    pub plainest: &'static [(&'static str, &'static str)],
    pub pairs: fn(&LawText, &Ast) -> Option<Vec<Pair>>,
}

/// Two questions whose answers must correspond.
pub struct Pair {
    pub first: Question,
    pub second: Question,
    pub relation: Relation,
}

pub enum Relation {
    Same,
    /// The same, if this third question has no match.
    SameUnless(Box<Question>),
    SameFirstMatch,
    SameFirstStart,
    /// Where the first has a match, the second has one that starts no later.
    StartsNoLater,
    BothOrNeitherMatch,
    OneMatches,
}

pub const LAWS: [Law; 17] = [
    Law {
        statement: "a group around a part changes nothing",
        plainest: &[("ab", "ab"), ("a*", "aab"), ("(a)b", "ab")],
        pairs: |text, ast| same(text, ast, [text.group(&movable(text, ast)?)]),
    },
    Law {
        statement: "a branch that never matches changes nothing",
        plainest: &[("ab", "ab"), ("a*", "aab"), ("(a)b", "ab")],
        pairs: |text, ast| {
            let (part, never) = (movable(text, ast)?, format!("[{}]", text.absent_range()?));
            let both = [format!("{never}|{part}"), format!("{part}|{never}")];
            same(text, ast, both.map(|branches| text.group(&branches)))
        },
    },
    Law {
        statement: "a repeat is the same as its copies",
        plainest: &[("a{2}", "aaa"), ("a*", "aab"), ("a{1,2}", "aaa"), ("(?:ab)+", "abab")],
        pairs: |text, ast| copies(text, ast, Body::Plain),
    },
    Law {
        statement: "a repeat of groups is the same as its copies",
        plainest: &[("(a)+", "aa"), ("((a)|b)+", "ab"), ("(a(b)?)+", "aba")],
        pairs: |text, ast| copies(text, ast, Body::WithGroups),
    },
    Law {
        statement: "an optional part is that part or nothing",
        plainest: &[("()?", ""), ("(a*)?", "b"), ("(|a)?", "a")],
        pairs: |text, ast| copies(text, ast, Body::MayBeEmpty),
    },
    Law {
        statement: "a possessive repeat is an atomic group",
        plainest: &[("a*+a", "aa"), ("a?+", "aa")],
        pairs: |text, ast| {
            let is_possessive = features::of_node(ast).contains(&Feature::Possessive);
            let part = movable(text, ast).filter(|_| is_possessive)?;
            same(text, ast, [format!("(?>{})", part.strip_suffix('+')?)])
        },
    },
    Law {
        statement: "a lookaround is not entered again",
        plainest: &[(r"(?=(a|ab))\1c", "abc"), ("(?<=a)b", "ab")],
        pairs: |text, ast| {
            let present = features::of_node(ast);
            let is_atomic = present.contains(&Feature::Lookaround)
                && !present.contains(&Feature::NonAtomicLookaround);
            same(text, ast, [format!("(?>{})", movable(text, ast).filter(|_| is_atomic)?)])
        },
    },
    Law {
        statement: "a branch that matches nowhere may be left out",
        plainest: &[("b|a", "a"), ("(a)b|a", "a")],
        pairs: without_a_branch,
    },
    Law {
        statement: "a conditional is a choice between two tests",
        plainest: &[("(?(?=a)a|b)", "ab"), ("(?(?!a)b)", "ab")],
        pairs: conditional_as_branches,
    },
    Law {
        statement: "a lookaround either holds or does not",
        plainest: &[("(?!a)", "ab"), ("(?=a)", "ab")],
        pairs: holds_or_not,
    },
    Law {
        statement: "a part that is repeated no times changes nothing",
        plainest: &[("ab", "ab"), ("(?<=a)b", "ab")],
        pairs: |text, ast| {
            let (part, range) = (text.group(&movable(text, ast)?), text.absent_range()?);
            same(text, ast, [text.group(&format!("{part}[{range}]{{0}}"))])
        },
    },
    Law {
        statement: "a group that nothing reads need not capture",
        plainest: &[("(a)b", "ab"), ("(a)*", "aab")],
        pairs: |text, ast| {
            let AstKind::Group(Group::Capture(_), body) = &ast.kind else { return None };
            // In a branch reset, a group can go without changing the number that a reference reads.
            let second = text.replacing(ast, &format!("(?:{})", text.node(body)));
            let second = second.filter(|_| !text.has_references())?;
            Some(vec![against(text, second, Relation::SameFirstStart)])
        },
    },
    Law {
        statement: "a class matches what one of its items does",
        plainest: &[("[ab]", "abc"), ("[a-cx]", "bxd"), ("[^ab]", "a"), ("[^ab]", "c")],
        pairs: class_as_items,
    },
    Law {
        statement: "a search is a try at each start in turn",
        plainest: &[("a", "baa"), ("(a)b*", "\nabb")],
        pairs: |text, ast| {
            let (flags, body) = (text.of(0..text.start), whole(text, ast)?);
            let escape = text.case.with_pattern(r"\A".into()).tree();
            let is_an_anchor =
                escape.is_ok_and(|tree| matches!(tree.root.kind, AstKind::Assertion(_)));
            let start = if is_an_anchor { r"\A" } else { "^" };
            let second = text.question(&format!(r"{flags}{start}[\s\S]*?{}({body})", mark(0)))?;
            // Some flags and rules keep a plain group from capturing.
            let has_a_further_group = second.case.tree().ok()?.names.len() > text.tree.names.len();
            has_a_further_group.then(|| vec![against(text, second, Relation::SameFirstMatch)])
        },
    },
    Law {
        statement: "the start of a pattern matches wherever all of it does",
        plainest: &[("ab", "bab"), ("a*b", "aab")],
        pairs: |text, ast| {
            whole(text, ast)?;
            let ends = items(ast).split_last()?.1.iter().map(|item| item.span.end);
            let starts = ends.filter_map(|end| text.question(&text.of(0..end)));
            Some(starts.map(|start| against(text, start, Relation::StartsNoLater)).collect())
        },
    },
    Law {
        statement: "a final lookahead holds where its body matches",
        plainest: &[("a(?=b)", "aab"), ("(?=a)", "b")],
        pairs: |text, ast| {
            let last = whole(text, ast).and(items(ast).last())?;
            let AstKind::Group(Group::Lookahead { negated: false }, body) = &last.kind else {
                return None;
            };
            let second = text.replacing(last, &text.group(&text.node(body)))?;
            Some(vec![against(text, second, Relation::SameFirstStart)])
        },
    },
    Law {
        statement: "the reversed pattern matches the reversed text",
        plainest: &[("ab", "cab"), ("ab*c", "abb"), ("(a|bc)d", "bcd")],
        pairs: |text, ast| {
            let mut second = text.flagged(&whole(text, ast).and(mirrored(text, ast))?)?;
            let reversed: String =
                str::from_utf8(text.case.haystack()).ok()?.chars().rev().collect();
            second.case.haystacks = vec![reversed.into()];
            Some(vec![against(text, second, Relation::BothOrNeitherMatch)])
        },
    },
];

fn against(text: &LawText, second: Question, relation: Relation) -> Pair {
    Pair { first: text.unchanged(), second, relation }
}

/// The pattern against each that has one of these in the node's place.
fn same(text: &LawText, ast: &Ast, others: impl IntoIterator<Item = String>) -> Option<Vec<Pair>> {
    let seconds = others.into_iter().filter_map(|other| text.replacing(ast, &other));
    Some(seconds.map(|second| against(text, second, Relation::Same)).collect())
}

/// The node's text, if it means the same inside a further group.
fn movable(text: &LawText, ast: &Ast) -> Option<String> {
    let is_a_test = text.case.pattern.get(..ast.span.start)?.ends_with("(?");
    (!is_a_test && !text.has_inner_flags(ast)).then(|| text.node(ast))
}

/// Whether a match may start anywhere, and need not end anywhere.
fn is_a_free_search(options: CaseOptions) -> bool {
    let is_held = options.anchored || options.whole || options.sticky || options.bounds.is_some();
    !is_held
        && !options.ends_only
        && options.match_limit.is_none()
        && options.kind != MatchPolicy::Lex
}

/// The pattern's text, if the node is its root and a part of it can be asked about alone.
fn whole(text: &LawText, ast: &Ast) -> Option<String> {
    // Without Unicode, an engine may read one character as several units.
    let has_whole_characters = text.case.options.unicode && !text.case.grammar().code_units
        || text.case.haystack().is_ascii();
    let stands_alone = std::ptr::eq(ast, &text.tree.root)
        && has_whole_characters
        && text.tree.settings.is_empty()
        && is_a_free_search(text.case.options)
        && !text.has_references();
    movable(text, ast).filter(|_| stands_alone)
}

#[derive(PartialEq)]
enum Body {
    Plain,
    WithGroups,
    MayBeEmpty,
}

fn copies(text: &LawText, ast: &Ast, wanted: Body) -> Option<Vec<Pair>> {
    let AstKind::Repeat(repeat, body) = &ast.kind else { return None };
    let is_capture = |ast: &Ast| matches!(ast.kind, AstKind::Group(Group::Capture(_), _));
    let kind = match features::lengths(body) {
        // Dialects differ on whether an empty iteration ends a repeat.
        (0, _) if repeat.max != Some(1) => return None,
        (0, _) => Body::MayBeEmpty,
        _ if body.descendants().any(is_capture) => Body::WithGroups,
        _ => Body::Plain,
    };
    let (copy, min) = (movable(text, body)?, repeat.min as usize);
    let most_rounds = text.case.haystack().len().max(min);
    let max = repeat.max.map_or(most_rounds, |max| most_rounds.max(1).min(max as usize));
    let is_too_long = max - min > MOST_COPIES || max.saturating_mul(copy.len()) > LONGEST_COPIES;
    // A later copy of a group would keep what it captured in an earlier round of the outer loop.
    let is_loop =
        |outer: &Ast| matches!(outer.kind, AstKind::Repeat(repeat, _) if repeat.max != Some(1));
    let has_stale_copies = kind == Body::WithGroups && text.around(ast).any(is_loop);
    if kind != wanted || repeat.possessive || is_too_long || has_stale_copies {
        return None;
    }
    let optional = (min..max).fold(String::new(), |rest, _| {
        text.group(&if repeat.lazy { format!("|{copy}{rest}") } else { format!("{copy}{rest}|") })
    });
    same(text, ast, [text.group(&(copy.repeat(min) + &optional))])
}

fn without_a_branch(text: &LawText, ast: &Ast) -> Option<Vec<Pair>> {
    let AstKind::Alternation(branches) = &ast.kind else { return None };
    whole(text, &text.tree.root)?;
    if text.around(ast).any(|outer| features::of_node(outer).contains(&Feature::Flags)) {
        return None;
    }
    let without = |left_out: usize| {
        let mut texts: Vec<String> = branches.iter().map(|branch| text.node(branch)).collect();
        let alone = Box::new(text.flagged(&texts.remove(left_out))?);
        Some(against(text, text.replacing(ast, &texts.join("|"))?, Relation::SameUnless(alone)))
    };
    Some((0..branches.len()).filter_map(without).collect())
}

/// A lookaround and its opposite, if it has no group that either could set.
fn test_and_opposite(text: &LawText, ast: &Ast) -> Option<[String; 2]> {
    let (openers, negated, body) = match &ast.kind {
        AstKind::Group(Group::Lookahead { negated }, body) => (["(?=", "(?!"], *negated, body),
        AstKind::Group(Group::Lookbehind { negated }, body) => (["(?<=", "(?<!"], *negated, body),
        _ => return None,
    };
    let written = text.node(body);
    let has_groups = written.len() != body.span.len();
    let of = |negated: bool| format!("{}{written})", openers[usize::from(negated)]);
    (!has_groups).then(|| [negated, !negated].map(of))
}

fn conditional_as_branches(text: &LawText, ast: &Ast) -> Option<Vec<Pair>> {
    let AstKind::Conditional(conditional) = &ast.kind else { return None };
    let Condition::Matches(test) = &conditional.condition else { return None };
    let [holds, fails] = movable(text, ast).and(test_and_opposite(text, test))?;
    let yes = text.group(&text.node(&conditional.yes));
    let no = text.group(&conditional.no.as_ref().map_or(String::new(), |no| text.node(no)));
    same(text, ast, [text.group(&format!("{holds}{yes}|{fails}{no}"))])
}

fn holds_or_not(text: &LawText, ast: &Ast) -> Option<Vec<Pair>> {
    let [test, opposite] = movable(text, ast).and(test_and_opposite(text, ast))?;
    let (nothing, never) = (String::new(), format!("[{}]", text.absent_range()?));
    let mut sides = vec![[format!("{test}|{opposite}"), nothing.clone()]];
    // What consumes nothing holds in the same places outside a lookaround.
    let body = ast.children()[0];
    if features::lengths(body) == (0, 0) {
        let is_negative = features::of_node(ast).contains(&Feature::NegativeLookaround);
        let (negative, body) =
            (if is_negative { test } else { opposite }, text.group(&text.node(body)));
        sides.extend([[format!("{negative}|{body}"), nothing], [negative + &body, never]]);
    }
    let pair = |sides: [String; 2]| {
        let [first, second] = sides.map(|side| text.replacing(ast, &text.group(&side)));
        Some(Pair { first: first?, second: second?, relation: Relation::Same })
    };
    Some(sides.into_iter().filter_map(pair).collect())
}

fn class_as_items(text: &LawText, ast: &Ast) -> Option<Vec<Pair>> {
    let AstKind::Class(class) = &ast.kind else { return None };
    let items = separable_items(&text.case.pattern, class)?;
    let each: Vec<String> = items.iter().map(|item| format!("[{item}]")).collect();
    let branches = text.group(&each.join("|"));
    if !matches!(class.kind, ClassKind::Bracket { negated: true, .. }) {
        return same(text, ast, [branches]);
    }
    // Dialects differ on whether case is folded before a class is negated, or after.
    let is_caseless = features::of_case(text.case).contains(&Feature::CaseInsensitive);
    let is_one_character = str::from_utf8(text.case.haystack()).ok()?.chars().count() == 1;
    whole(text, ast).filter(|_| is_one_character && !is_caseless)?;
    Some(vec![against(text, text.replacing(ast, &branches)?, Relation::OneMatches)])
}

/// The node as it reads from right to left, if that has a meaning.
fn mirrored(text: &LawText, ast: &Ast) -> Option<String> {
    let present = features::of_node(ast);
    // What is kept once matched depends on the direction, unless there is nothing to match.
    let is_committed = present.contains(&Feature::Atomic) || present.contains(&Feature::Possessive);
    if is_committed && !text.case.haystack().is_empty() || present.contains(&Feature::ClassString) {
        return None;
    }
    let each = |all: &[Ast]| all.iter().map(|ast| mirrored(text, ast)).collect::<Option<Vec<_>>>();
    Some(match &ast.kind {
        AstKind::Empty | AstKind::Literal(_) | AstKind::Dot | AstKind::Class(_) => text.node(ast),
        AstKind::Assertion(Assertion::Word(WordEdge::Either | WordEdge::Neither)) => text.node(ast),
        AstKind::Flags(_) => String::new(),
        AstKind::Concat(items) => each(items)?.into_iter().rev().collect(),
        AstKind::Alternation(branches) => each(branches)?.join("|"),
        AstKind::Repeat(_, body) => mirrored(text, body)? + &text.of(body.span.end..ast.span.end),
        AstKind::Group(group, body) => {
            let opener = match group {
                Group::Lookahead { negated } => if *negated { "(?<!" } else { "(?<=" }.to_owned(),
                Group::Lookbehind { negated } => if *negated { "(?!" } else { "(?=" }.to_owned(),
                Group::NonAtomicLookahead | Group::NonAtomicLookbehind | Group::Absent => {
                    return None;
                }
                _ => text.of(ast.span.start..body.span.start),
            };
            format!("{opener}{})", mirrored(text, body)?)
        }
        _ => return None,
    })
}
