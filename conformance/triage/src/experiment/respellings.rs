//! Other ways to write one node, which mean the same on a case's haystacks.
//!
//! None is trusted to: the model's answer is compared before and after. So one that suits only some
//! dialects or flags can be listed too.

use std::collections::BTreeSet;

use rexam_engine::internals::syntax::ast::{
    Assertion, Ast, AstKind, Group, Pattern, Special, Target, WordEdge,
};
use rexam_oracle::case::features::{self, Feature};
use rexam_oracle::case::{Case, CaseOptions};
use rexam_oracle::judge::Oracle;

use super::rewrite::Site;

pub struct Respelling {
    /// What lists and findings call it.
    pub name: &'static str,
    /// Whether the construct is gone, so that a fault which stays is not in it.
    pub removes: bool,
    pub write: fn(&Site) -> Option<String>,
}

const MOST_COPIES: u32 = 40;
const LONGEST_WRITTEN_OUT: usize = 2_000;
const MOST_MEMBERS: usize = 100;

const fn removal(name: &'static str, write: fn(&Site) -> Option<String>) -> Respelling {
    Respelling { name, removes: true, write }
}

const fn disguise(name: &'static str, write: fn(&Site) -> Option<String>) -> Respelling {
    Respelling { removes: false, ..removal(name, write) }
}

pub const ALL: &[Respelling] = &[
    removal("put in a class", literal_in_class),
    removal("written out", |site| written_out(site, false)),
    removal("unrolled", |site| written_out(site, true)),
    removal("written in place", call_in_place),
    removal("listed in a class", listed_in_class),
    removal("listed as branches", listed_as_branches),
    removal("written as lookarounds", boundary_as_lookarounds),
    removal("written as word edges", boundary_as_edges),
    removal("written for the whole text", |site| anchor(site, [r"(?<![\s\S])", r"(?![\s\S])"])),
    removal("written for lines", |site| anchor(site, [r"(?<![^\n])", r"(?![^\n])"])),
    removal("written for a last newline", |site| anchor(site, ["", r"(?=\n?(?![\s\S]))"])),
    removal("written for last newlines", |site| anchor(site, ["", r"(?=\n*(?![\s\S]))"])),
    disguise("written as its twin", twin_anchor),
    removal("listed as newlines", newlines),
    removal("left out", flags_left_out),
    disguise("written as an atomic group", possessive_as_atomic),
    disguise("given a bound", with_bound),
    disguise("split by branches", split_lookbehind),
    disguise("made atomic", atomic_lookaround),
    disguise("put in a group", |site| wrapped(site, "")),
    disguise("padded", |site| Some(format!("(?:{}[{}]{{0}})", wrapped(site, "")?, absent(site)))),
    disguise("fenced off", |site| wrapped(site, &format!("[{}]|", absent(site)))),
];

pub fn named(name: &str) -> Option<&'static Respelling> {
    ALL.iter().find(|respelling| respelling.name == name)
}

/// A range that hardly any haystack has, and that is too wide to be taken for a few literals.
pub fn absent(site: &Site) -> String {
    let wide = format!("[{}-{}]", hex(site, 0xF0001), hex(site, 0xF0FFF));
    let is_wide = site.case.options.unicode && site.case.with_pattern(wide.clone()).tree().is_ok();
    if is_wide { wide[1..wide.len() - 1].to_owned() } else { r"\x0F-\x1A".to_owned() }
}

fn hex(site: &Site, value: u32) -> String {
    site.case.grammar().code_point(value)
}

/// The opening of a group in which case counts, or of a plain one if the pattern cannot say so.
fn exact_case(site: &Site) -> &'static str {
    if site.case.grammar().flags.is_empty() { "(?:" } else { "(?-i:" }
}

fn literal_in_class(site: &Site) -> Option<String> {
    let AstKind::Literal(literal) = site.ast.kind else { return None };
    Some(format!("[{}{}]", hex(site, literal.value), absent(site)))
}

/// No loop can consume text more often than this.
fn longest_haystack(case: &Case) -> u32 {
    let length = |haystack: &Vec<u8>| String::from_utf8_lossy(haystack).chars().count();
    case.haystacks.iter().map(length).max().unwrap_or(0).min(MOST_COPIES as usize) as u32
}

/// A repeat as copies and alternations. For a loop that can match nothing, engines differ on that.
fn written_out(site: &Site, is_empty_loop: bool) -> Option<String> {
    let AstKind::Repeat(repeat, body) = &site.ast.kind else { return None };
    let max = repeat.max.unwrap_or(repeat.min.saturating_add(longest_haystack(site.case).max(1)));
    let has_groups =
        body.descendants().any(|ast| matches!(ast.kind, AstKind::Group(Group::Capture(_), _)));
    if features::of_node(site.ast).contains(&Feature::EmptyLoop) != is_empty_loop
        || has_groups && max != 1
        || (max as usize).saturating_mul(site.body.len()) > LONGEST_WRITTEN_OUT
    {
        return None;
    }
    let copy = site.body;
    let mut optional = String::new();
    for _ in repeat.min..max.min(repeat.min + MOST_COPIES) {
        let more = format!("{copy}{optional}");
        optional = if repeat.lazy { format!("(?:|{more})") } else { format!("(?:{more}|)") };
    }
    let opener = if repeat.possessive { "(?>" } else { "(?:" };
    Some(format!("{opener}{}{optional})", copy.repeat(repeat.min as usize)))
}

/// A call as a copy of its group that captures nothing, as deep as the haystacks can make it recur.
fn call_in_place(site: &Site) -> Option<String> {
    let AstKind::Call(_) = site.ast.kind else { return None };
    copy_of(site, site.ast, longest_haystack(site.case) + 1)
}

fn copy_of(site: &Site, ast: &Ast, depth: u32) -> Option<String> {
    let text = &site.case.pattern;
    let copy = match &ast.kind {
        AstKind::Call(_) if depth == 0 => format!("[{}]", absent(site)),
        AstKind::Call(target) => {
            format!("(?:{})", copy_of(site, called(site.tree, target)?, depth - 1)?)
        }
        AstKind::Group(Group::Capture(_), body) => format!("(?:{})", copy_of(site, body, depth)?),
        _ => {
            let (mut copy, mut copied) = (String::new(), ast.span.start);
            for child in ast.children() {
                copy += text.get(copied..child.span.start)?;
                copy += &copy_of(site, child, depth)?;
                copied = child.span.end;
            }
            copy + text.get(copied..ast.span.end)?
        }
    };
    (copy.len() <= LONGEST_WRITTEN_OUT).then_some(copy)
}

fn called<'t>(tree: &'t Pattern, target: &Target) -> Option<&'t Ast> {
    let number = match target {
        Target::Number(0) => return Some(&tree.root),
        Target::Number(number) => *number,
        Target::Name(name) => {
            tree.names.iter().position(|given| given.as_deref() == Some(name))? as u32
        }
    };
    let is_it = |ast: &&Ast| matches!(ast.kind, AstKind::Group(Group::Capture(group), _) if group == number);
    tree.root.descendants().find(is_it)
}

fn with_bound(site: &Site) -> Option<String> {
    let AstKind::Repeat(repeat, _) = &site.ast.kind else { return None };
    let max = repeat.max.unwrap_or(repeat.min.saturating_add(longest_haystack(site.case) + 1));
    let (lazy, possessive) =
        (["", "?"][repeat.lazy as usize], ["", "+"][repeat.possessive as usize]);
    Some(format!("{}{{{},{max}}}{lazy}{possessive}", site.body, repeat.min))
}

fn possessive_as_atomic(site: &Site) -> Option<String> {
    let AstKind::Repeat(repeat, _) = &site.ast.kind else { return None };
    let greedy = site.whole.strip_suffix('+').filter(|_| repeat.possessive)?;
    Some(format!("(?>{greedy})"))
}

/// The settings and the flags that come before a node or enclose it, as a pattern.
pub fn flags_before(site: &Site) -> String {
    let (text, at) = (&site.case.pattern, site.ast.span.start);
    let as_flags = |ast: &Ast| match &ast.kind {
        AstKind::Flags(_) if ast.span.start < at => text.get(ast.span.clone()).map(str::to_owned),
        AstKind::Group(Group::Plain(_), body) if ast.span.contains(&at) => {
            let (opener, _) = text.get(ast.span.start..body.span.start)?.split_once(':')?;
            (opener != "(?").then(|| format!("{opener})"))
        }
        _ => None,
    };
    let settings = site.tree.settings.iter().map(|setting| format!("(*{setting})"));
    settings.chain(site.tree.root.descendants().filter_map(as_flags)).collect()
}

/// The characters of the haystacks that a class or a dot matches, by the model, each as a pattern.
fn members(site: &Site) -> Option<Vec<String>> {
    let is_set = matches!(
        site.ast.kind,
        AstKind::Class(_) | AstKind::Dot | AstKind::Special(Special::Any | Special::NotNewline)
    );
    let mut characters = BTreeSet::new();
    for haystack in site.case.haystacks.iter().filter(|_| is_set) {
        characters.extend(String::from_utf8_lossy(haystack).chars());
    }
    if !is_set || characters.len() > MOST_MEMBERS {
        return None;
    }
    let pattern = flags_before(site) + site.whole;
    let options = CaseOptions { anchored: false, whole: false, bounds: None, ..site.case.options };
    let haystacks = characters.iter().map(char::to_string);
    let mut oracle =
        Oracle::new(&Case { options, ..Case::under(site.case.rules(), &pattern, haystacks) });
    let mut members = Vec::new();
    for (index, &c) in characters.iter().enumerate() {
        if !oracle.answer(index)?.spans().is_empty() {
            members.push(hex(site, c.into()));
        }
    }
    Some(members)
}

fn listed_in_class(site: &Site) -> Option<String> {
    Some(format!("{}[{}{}])", exact_case(site), members(site)?.concat(), absent(site)))
}

fn listed_as_branches(site: &Site) -> Option<String> {
    let members = members(site).filter(|members| !members.is_empty())?;
    Some(format!("{}{})", exact_case(site), members.join("|")))
}

fn boundary_as_lookarounds(site: &Site) -> Option<String> {
    let AstKind::Assertion(Assertion::Word(edge)) = site.ast.kind else { return None };
    let (start, end) = (r"(?<!\w)(?=\w)", r"(?<=\w)(?!\w)");
    Some(match edge {
        WordEdge::Either => format!("(?:{start}|{end})"),
        WordEdge::Neither => format!("(?!{start}|{end})"),
        WordEdge::Start => format!("(?:{start})"),
        WordEdge::End => format!("(?:{end})"),
        WordEdge::StartHalf => r"(?<!\w)".to_owned(),
        WordEdge::EndHalf => r"(?!\w)".to_owned(),
    })
}

fn boundary_as_edges(site: &Site) -> Option<String> {
    let is_boundary = site.ast.kind == AstKind::Assertion(Assertion::Word(WordEdge::Either));
    is_boundary.then(|| r"(?:\b{start}|\b{end})".to_owned())
}

fn anchor(site: &Site, [start, end]: [&str; 2]) -> Option<String> {
    let written = match site.ast.kind {
        AstKind::Assertion(Assertion::Caret | Assertion::TextStart) => start,
        AstKind::Assertion(Assertion::Dollar | Assertion::TextEnd | Assertion::SoftEnd) => end,
        _ => "",
    };
    (!written.is_empty()).then(|| written.to_owned())
}

fn twin_anchor(site: &Site) -> Option<String> {
    let twin = match site.ast.kind {
        AstKind::Assertion(Assertion::Caret) => r"\A",
        AstKind::Assertion(Assertion::TextStart) => "^",
        AstKind::Assertion(Assertion::Dollar) => r"\z",
        AstKind::Assertion(Assertion::TextEnd | Assertion::SoftEnd) => "$",
        _ => return None,
    };
    Some(twin.to_owned())
}

fn newlines(site: &Site) -> Option<String> {
    let is_newline = site.ast.kind == AstKind::Special(Special::Newline);
    is_newline.then(|| r"(?>\r\n|[\n-\r\x{85}\x{2028}\x{2029}])".to_owned())
}

fn flags_left_out(site: &Site) -> Option<String> {
    match site.ast.kind {
        // The other order of preference would hide any fault in that order, wherever it lies.
        _ if features::of_node(site.ast).contains(&Feature::SwapGreed) => None,
        AstKind::Flags(_) => Some(String::new()),
        AstKind::Group(Group::Plain(_), _) => Some(format!("(?:{})", site.body)),
        _ => None,
    }
}

fn split_lookbehind(site: &Site) -> Option<String> {
    let AstKind::Group(group, body) = &site.ast.kind else { return None };
    let AstKind::Alternation(branches) = &body.kind else { return None };
    let (outer, opener, separator) = match group {
        Group::Lookbehind { negated: true } => ("(?>", "(?<!", ""),
        Group::Lookbehind { negated: false } => ("(?>", "(?<=", "|"),
        Group::NonAtomicLookbehind => ("(?:", "(?<*", "|"),
        _ => return None,
    };
    let alone =
        |branch: &Ast| Some(format!("{opener}{})", site.case.pattern.get(branch.span.clone())?));
    let parts: Vec<String> = branches.iter().map(alone).collect::<Option<_>>()?;
    Some(format!("{outer}{})", parts.join(separator)))
}

fn atomic_lookaround(site: &Site) -> Option<String> {
    let present = features::of_node(site.ast);
    let is_atomic =
        present.contains(&Feature::Lookaround) && !present.contains(&Feature::NonAtomicLookaround);
    is_atomic.then(|| format!("(?>{})", site.whole))
}

/// The node in a group, after `first`. A branch that never matches keeps an optimizer from it.
fn wrapped(site: &Site, first: &str) -> Option<String> {
    let can_be_wrapped = !matches!(site.ast.kind, AstKind::Flags(_) | AstKind::Literal(_));
    can_be_wrapped.then(|| format!("(?:{first}{})", site.whole))
}
