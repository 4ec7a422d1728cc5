//! Tries each construct of a case by itself, in its plainest use.
//!
//! An engine that differs from the model there reads the construct otherwise. That is a difference,
//! which only its maintainer can call a fault, and it makes our reading of the case worthless.

use std::cell::RefCell;
use std::collections::BTreeSet;

use rexam_engine::internals::syntax::ast::{Assertion, Ast, AstKind, Class, ClassKind};
use rexam_oracle::case::asks::Asks;
use rexam_oracle::case::features::{self, Feature};
use rexam_oracle::case::{Case, MEDIUM_BUDGET};
use rexam_oracle::judge::{Panel, SubjectId, Symptom};

use super::class_items::separable_items;
use crate::experiment::Observation;
use crate::experiment::respellings::flags_before;
use crate::experiment::rewrite::{Site, rewrite};
use crate::experiment::unicode;
use crate::shrink::weight;

const PLAIN_TEXTS: [&str; 11] = ["", "a", "b", "A", "aa", "ab", "aB", "ba", "aab", "aba", "aaaaa"];
/// The most pieces of the case's own haystacks that a construct is tried on.
const MOST_PIECES: usize = 300;
const MOST_USES: usize = 200;

/// The constructs that cannot stand alone, each with its name and its plainest patterns.
const IN_COMPANY: [(Feature, &str, &[&str]); 8] = [
    (Feature::Alternation, "an alternation", &["a|b", "a|ab"]),
    (Feature::Backref, "a backreference", &[r"(a)\1", r"(a)|\1b"]),
    (Feature::Call, "a call", &["(a)(?1)", r"(a)\g<1>"]),
    (Feature::Define, "DEFINE", &["(?(DEFINE)a)b"]),
    (Feature::TestCondition, "a test as a condition", &["(?(?=a)a|b)"]),
    (Feature::Conditional, "a conditional", &["(a)?(?(1)a|b)"]),
    (Feature::SearchStart, r"\G", &[r"\Ga"]),
    (Feature::Keep, r"\K", &[r"a\Kb"]),
];

struct PlainUse {
    construct: String,
    pattern: String,
    /// Whether it reads the text, and so must be tried on the case's own characters.
    is_atom: bool,
}

/// A construct that the subject reads otherwise.
pub struct Difference {
    pub construct: String,
    /// Its plainest use, on the plainest haystack that shows it.
    pub case: Case,
    /// Every haystack that shows it.
    haystacks: Vec<Vec<u8>>,
}

impl Difference {
    /// Whether it may account for a wrong answer on this haystack.
    pub fn bears_on(&self, haystack: &[u8]) -> bool {
        self.haystacks.iter().any(|shown| {
            PLAIN_TEXTS.iter().any(|plain| plain.as_bytes() == shown)
                || haystack.windows(shown.len()).any(|piece| piece == shown)
        })
    }
}

/// The first difference in what the case uses. Atoms come before what holds them.
pub fn first_difference(panel: &mut Panel, subject: SubjectId, case: &Case) -> Option<Difference> {
    let plain = PLAIN_TEXTS.map(Vec::from).to_vec();
    let with_pieces = [plain.clone(), pieces(case)].concat();
    let base = Case { asks: Asks::default(), budget: MEDIUM_BUDGET, ..case.select(&[]) };
    let of_patterns = case.members().into_iter().flat_map(|member| uses(&member)).map(|used| {
        let haystacks = if used.is_atom { &with_pieces } else { &plain };
        (used.construct, base.with_pattern(used.pattern).with_haystacks(haystacks.clone()))
    });
    let mut tried = BTreeSet::new();
    let is_new =
        |(_, case): &(String, Case)| tried.insert(case.pattern.clone()) && case.hir().is_ok();
    let all = of_patterns.filter(is_new).take(MOST_USES).chain(of_asks(case, &base, &plain));
    all.into_iter().find_map(|(construct, case)| difference(panel, subject, construct, case))
}

fn difference(
    panel: &mut Panel,
    subject: SubjectId,
    construct: String,
    case: Case,
) -> Option<Difference> {
    let seen = Observation::new(panel, subject, case);
    let is_a_reading = |&(index, symptom): &(usize, Symptom)| {
        let (alone, given) = (seen.case.select(&[index]), seen.result.reply.only(index));
        (symptom.is_wrong_answer() || symptom == Symptom::GivesUp)
            && unicode::changed_character(panel, subject, &alone, symptom, Some(&given)) == Ok(None)
    };
    let wrong = seen.result.wrong().filter(is_a_reading);
    let haystacks: Vec<_> = wrong.map(|(index, _)| seen.case.haystacks[index].clone()).collect();
    let plainest = haystacks.iter().min_by_key(|haystack| weight(haystack))?.clone();
    Some(Difference { construct, case: seen.case.with_haystacks(vec![plainest]), haystacks })
}

/// Each character of the haystacks, each pair of neighbours, and the short haystacks whole.
fn pieces(case: &Case) -> Vec<Vec<u8>> {
    const SHORT: usize = 16;
    let mut pieces = BTreeSet::new();
    for haystack in &case.haystacks {
        let characters: Vec<char> = String::from_utf8_lossy(haystack).chars().collect();
        let windows = characters.windows(1).chain(characters.windows(2));
        pieces.extend(windows.map(|piece| (piece.len(), String::from_iter(piece).into_bytes())));
        pieces.extend((haystack.len() <= SHORT).then(|| (characters.len(), haystack.clone())));
    }
    pieces.into_iter().map(|(_, piece)| piece).take(MOST_PIECES).collect()
}

fn of_asks(case: &Case, base: &Case, plain: &[Vec<u8>]) -> Vec<(String, Case)> {
    let asking = |construct: &str, pattern: &str, asks: Asks| {
        let plain = base.with_pattern(pattern.to_owned()).with_haystacks(plain.to_vec());
        (construct.to_owned(), Case { asks, ..plain })
    };
    let mut all = Vec::new();
    for pattern in ["", "a", "(a)"] {
        let replace = Asks { replace: case.asks.replace.clone(), ..Asks::default() };
        all.extend(case.template().map(|_| asking("a template", pattern, replace)));
        let split = Asks { split: true, ..Asks::default() };
        all.extend(case.splits().then(|| asking("a split", pattern, split)));
    }
    all
}

fn uses(case: &Case) -> Vec<PlainUse> {
    let all = RefCell::new(Vec::new());
    rewrite(case, &|site| {
        let (flags, bare) = (flags_before(site), uses_at(site));
        let flagged = bare.iter().filter(|used| used.is_atom && !flags.is_empty());
        let flagged = flagged.map(|used| PlainUse {
            construct: format!("{} under a flag", used.construct),
            pattern: format!("{flags}{}", used.pattern),
            is_atom: true,
        });
        let flagged: Vec<PlainUse> = flagged.collect();
        all.borrow_mut().extend(bare.into_iter().chain(flagged));
        None
    });
    all.into_inner()
}

fn atom(construct: &str, pattern: &str) -> PlainUse {
    PlainUse { construct: construct.to_owned(), pattern: pattern.to_owned(), is_atom: true }
}

fn operator(construct: &str, patterns: impl IntoIterator<Item = impl ToString>) -> Vec<PlainUse> {
    let plain_use = |pattern: String| PlainUse { is_atom: false, ..atom(construct, &pattern) };
    patterns.into_iter().map(|pattern| plain_use(pattern.to_string())).collect()
}

fn uses_at(site: &Site) -> Vec<PlainUse> {
    let (text, present) = (site.whole, features::of_node(site.ast));
    if let Some((_, name, patterns)) = IN_COMPANY.iter().find(|(of, ..)| present.contains(of)) {
        return operator(name, patterns.iter());
    }
    match &site.ast.kind {
        // A repeat shows where the literal ends, which is not always after a whole character.
        AstKind::Literal(_) => {
            [text, &format!("{text}?a")].map(|pattern| atom(&literal_name(text), pattern)).into()
        }
        AstKind::Assertion(Assertion::Word(_)) => vec![atom("a word boundary", text)],
        AstKind::Dot | AstKind::Assertion(_) | AstKind::Special(_) => vec![atom(text, text)],
        AstKind::Class(class) => of_class(&site.case.pattern, class),
        AstKind::Flags(_) => {
            operator("a flag in mid-pattern", [format!("a{text}b|a"), format!("(a{text})b")])
        }
        AstKind::Verb(..) => operator("a verb", [format!("a{text}b|a")]),
        AstKind::Group(..) => {
            let opener = &text[..text.len() - site.body.len() - site.suffix.len()];
            let names = present.iter().map(|feature| feature.name());
            let kind = names.take(2).next_back().unwrap_or_default();
            let is_named = present == [Feature::Capture] && opener != "(";
            let name = format!("a group of the kind {}", if is_named { "named" } else { kind });
            operator(&name, [format!("{opener}a)"), format!("{opener}a)(b)")])
        }
        AstKind::Repeat(repeat, body) => {
            let quantifiers = [quantifier(site.case, body), site.suffix].concat();
            let name = match (repeat.lazy, repeat.possessive) {
                _ if quantifiers != site.suffix => "a repeat of a repeat",
                (_, true) => "a possessive repeat",
                (true, _) => "a lazy repeat",
                _ if site.suffix.contains('{') => "a count",
                _ => "a repeat",
            };
            let mut uses = operator(name, [format!("a{quantifiers}"), format!("a{quantifiers}a")]);
            if repeat.max != Some(1) && body.descendants().any(is_optional_group) {
                uses.extend(operator("an optional group in a repeat", ["(a(b)?)+"]));
            }
            uses
        }
        _ => Vec::new(),
    }
}

fn is_optional_group(ast: &Ast) -> bool {
    let AstKind::Repeat(repeat, body) = &ast.kind else { return false };
    repeat.min == 0 && features::of_node(body) == [Feature::Capture]
}

/// It is empty unless the node is a repeat.
fn quantifier<'c>(case: &'c Case, ast: &Ast) -> &'c str {
    let AstKind::Repeat(_, body) = &ast.kind else { return "" };
    case.pattern.get(body.span.end..ast.span.end).unwrap_or_default()
}

fn literal_name(text: &str) -> String {
    match text.strip_prefix('\\').and_then(|rest| rest.chars().next()) {
        Some(letter) if letter.is_ascii_alphabetic() => format!("the escape \\{letter}"),
        Some(_) => "an escaped character".to_owned(),
        None => "a literal".to_owned(),
    }
}

/// Each item alone, and then the whole, unless a law says how that follows from its items.
fn of_class(pattern: &str, class: &Class) -> Vec<PlainUse> {
    let text = |class: &Class| pattern.get(class.span.clone()).unwrap_or_default();
    let name = |class: &Class| match class.kind {
        ClassKind::Perl { .. } => text(class).to_lowercase(),
        ClassKind::Posix { .. } => "a POSIX class".to_owned(),
        ClassKind::Property { .. } => "a property".to_owned(),
        _ => "a class".to_owned(),
    };
    let (mut uses, mut inside) = (Vec::new(), class.children());
    while let Some(item) = inside.pop() {
        inside.extend(item.children());
        if item.children().is_empty() {
            uses.push(atom(&name(item), &format!("[{}]", text(item))));
        }
    }
    if separable_items(pattern, class).is_none() {
        uses.push(atom(&name(class), text(class)));
    }
    uses
}
