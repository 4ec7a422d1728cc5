//! Looks for a small change to the slow parts of a pattern, after which it is linear.
//!
//! The changes are only guesses. One is offered if the result is proved to find the same matches and
//! groups in every text, and is then found to be linear.

use std::ops::Range;

use rexam_engine::internals::syntax::ast::{Ast, AstKind, AstRepeat};
use rexam_oracle::case::Case;
use rexam_oracle::case::answer::Reply;
use rexam_oracle::generate::haystacks_for;
use rexam_oracle::judge::Oracle;

use super::slow_parts::{self, Benchmark, quantifier};
use super::{Complexity, Growth, growth};
use crate::equivalence::probes::PROBE_BUDGET;
use crate::equivalence::proof::{Proof, prove, prove_through_the_text};
use crate::equivalence::referee::differ;
use crate::equivalence::texts::Texts;
use crate::equivalence::{Effort, Sameness};

const MOST_CUTS: usize = 30;
/// A proof takes far longer than a guess.
const MOST_PROOFS: usize = 6;

/// Text to put in place of a part of the pattern.
#[derive(Clone)]
pub struct Splice {
    place: Range<usize>,
    text: String,
}

/// Splices that go together.
type Change = Vec<Splice>;

/// What can be said of a slow pattern beyond its verdict. The places are those in the case's pattern.
#[derive(Default)]
pub struct Advice {
    pub slow_parts: Vec<Range<usize>>,
    pub mend: Option<Change>,
}

fn splice(place: Range<usize>, text: impl Into<String>) -> Splice {
    Splice { place, text: text.into() }
}

/// `shift` is how many bytes stood before `pattern` when the change was made. `None` if two splices
/// overlap.
pub fn changed(pattern: &str, change: &[Splice], shift: usize) -> Option<String> {
    let mut in_order: Vec<&Splice> = change.iter().collect();
    in_order.sort_by_key(|splice| (splice.place.start, splice.place.end));
    let (mut result, mut copied) = (String::new(), 0);
    for Splice { place, text } in in_order {
        result += pattern.get(copied..place.start.checked_sub(shift)?)?;
        result += text;
        copied = place.end - shift;
    }
    Some(result + pattern.get(copied..)?)
}

fn possessive(part: &Ast) -> Splice {
    splice(part.span.end..part.span.end, "+")
}

/// Keeps the search from starting in the middle of a run.
fn guard(pattern: &str, part: &Ast) -> Option<Splice> {
    let body = part.children()[0];
    let text = pattern.get(body.span.clone()).filter(|_| body.children().is_empty())?;
    Some(splice(part.span.start..part.span.start, format!("(?<!{text})")))
}

/// A branch that another already covers can go.
fn without_a_branch(part: &Ast) -> Vec<Change> {
    let AstKind::Group(_, body) = &part.children()[0].kind else { return Vec::new() };
    let without_either = |pair: &[Ast]| {
        let [first, second] = [&pair[0].span, &pair[1].span];
        [first.end..second.end, first.start..second.start].map(|place| vec![splice(place, "")])
    };
    body.branches().windows(2).flat_map(without_either).collect()
}

/// Makes `\d+(?:\.\d*)?` of `\d+\.?\d*`.
fn behind_its_separator(root: &Ast, part: &Ast) -> Option<Change> {
    let neighbours = root.descendants().filter_map(|ast| match &ast.kind {
        AstKind::Concat(items) => items.windows(2).find(|pair| pair[1].span == part.span),
        _ => None,
    });
    let separator = &neighbours.last()?[0];
    matches!(separator.kind, AstKind::Repeat(AstRepeat { min: 0, max: Some(1), .. }, _)).then(
        || {
            vec![
                splice(separator.span.start..separator.span.start, "(?:"),
                splice(quantifier(separator), ""),
                splice(part.span.end..part.span.end, ")?"),
            ]
        },
    )
}

/// The simplest come first.
fn guesses(pattern: &str, root: &Ast, parts: &[&Ast]) -> Vec<Change> {
    let mut changes = Vec::new();
    for part in parts {
        let cuts = [splice(quantifier(part), ""), splice(quantifier(part), "?")];
        changes
            .extend(cuts.into_iter().chain([splice(part.span.clone(), "")]).map(|cut| vec![cut]));
        changes.extend(behind_its_separator(root, part));
        changes.extend(without_a_branch(part));
    }
    changes.truncate(MOST_CUTS);
    // This leaves the guard on its own.
    changes.push(Change::new());
    changes.extend(parts.iter().map(|part| vec![possessive(part)]));
    changes.extend((parts.len() > 1).then(|| parts.iter().map(|part| possessive(part)).collect()));
    let guard = parts.iter().find_map(|part| guard(pattern, part));
    let guarded = |change: &Change| Some([change.as_slice(), &[guard.clone()?]].concat());
    changes.iter().cloned().chain(changes.iter().filter_map(guarded)).collect()
}

fn is_a_mend(case: &Case, other: &Case) -> bool {
    let (Ok(before), Ok(after)) = (case.hir(), other.hir()) else { return false };
    let (scope, work) =
        (Sameness { texts: Texts::Any, has_groups: true }, Effort::MODERATE.before_probes);
    let proof = match prove([&before, &after], scope, work) {
        Proof::Separated(_) => prove_through_the_text([&before, &after], scope, work),
        proof => proof,
    };
    matches!(proof, Proof::Same(_))
        && before.names == after.names
        && growth(other, &after).class == Complexity::Linear
}

pub fn advise(case: &Case, verdict: &Growth) -> Advice {
    let benchmark = verdict.attack.as_ref().and_then(|attack| Benchmark::of(case, attack));
    let (Some(benchmark), Ok(tree)) = (benchmark, case.tree()) else { return Advice::default() };
    let parts = slow_parts::find(case, &tree.root, &benchmark);
    let samples = Samples::of(case);
    let promising = guesses(&case.pattern, &tree.root, &parts).into_iter().filter_map(|change| {
        let other = case.with_pattern(changed(&case.pattern, &change, 0)?);
        (samples.agree_with(&other) && benchmark.is_sped_up_by(&other)).then_some((change, other))
    });
    let mend = promising.take(MOST_PROOFS).find(|(_, other)| is_a_mend(case, other));
    let mut slow_parts: Vec<_> = parts.iter().map(|part| part.span.clone()).collect();
    // Choices that are written out are slow only all together.
    slow_parts.extend(parts.is_empty().then(|| tree.root.span.clone()));
    Advice { slow_parts, mend: mend.map(|(change, _)| change) }
}

/// A few texts with the pattern's answers, which rule most guesses out at once.
struct Samples {
    haystacks: Vec<Vec<u8>>,
    reply: Reply,
}

impl Samples {
    fn of(case: &Case) -> Samples {
        let haystacks = haystacks_for(&Case { budget: PROBE_BUDGET, ..case.clone() });
        Samples { reply: Samples::answers(case, &haystacks), haystacks }
    }

    fn answers(case: &Case, haystacks: &[Vec<u8>]) -> Reply {
        Oracle::new(&Case { budget: PROBE_BUDGET, ..case.with_haystacks(haystacks.to_vec()) })
            .reply()
    }

    fn agree_with(&self, other: &Case) -> bool {
        let reply = Samples::answers(other, &self.haystacks);
        (0..self.haystacks.len()).all(|index| {
            match (self.reply.matches(index), reply.matches(index)) {
                (Some(before), Some(after)) => !differ(before, after, true),
                _ => true,
            }
        })
    }
}
