//! Finds by experiment the repeats that make a pattern slow: without their later rounds, the slow
//! haystack takes far fewer steps.

use std::ops::Range;

use rexam_engine::internals::syntax::ast::{Ast, AstKind};
use rexam_oracle::case::Case;
use rexam_oracle::model::Model;

use super::as_plainly_run;
use super::text::Attack;

/// The slow haystack is cut down to about this many steps, of which most come from its growth.
const TELLING_STEPS: usize = 100_000;
/// The rounds that a repeat keeps beyond its minimum, since the way to the slow part may need some.
const SPARE_ROUNDS: u32 = 2;
/// The pattern is read again for each experiment, so a long one gets fewer.
const MOST_BYTES_READ: usize = 2_000_000;

/// A short form of a slow haystack, on which other patterns can be timed.
pub struct Benchmark {
    haystack: String,
    steps: usize,
}

fn steps(case: &Case, haystack: &str) -> Option<usize> {
    let hir = as_plainly_run(&case.hir().ok()?);
    let limited = Case { budget: 4 * TELLING_STEPS, ..case.clone() };
    Some(Model::new(&hir, &limited).steps(haystack.as_bytes()))
}

impl Benchmark {
    pub fn of(case: &Case, attack: &Attack) -> Option<Benchmark> {
        let mut copies = 1;
        loop {
            let haystack = attack.haystack(copies);
            let steps = steps(case, &haystack)?;
            if steps >= TELLING_STEPS || copies >= attack.copies {
                return Some(Benchmark { haystack, steps });
            }
            copies = attack.copies.min(copies + copies.div_ceil(4));
        }
    }

    /// Whether this pattern takes less than half of the steps.
    pub fn is_sped_up_by(&self, other: &Case) -> bool {
        steps(other, &self.haystack).is_some_and(|steps| 2 * steps < self.steps)
    }
}

/// The place of a repeat's quantifier.
pub fn quantifier(repeat: &Ast) -> Range<usize> {
    repeat.children()[0].span.end..repeat.span.end
}

/// The case with this repeat cut short, unless it is short already.
fn capped(case: &Case, part: &Ast) -> Option<Case> {
    let AstKind::Repeat(repeat, _) = &part.kind else { return None };
    let most = repeat.min.saturating_add(SPARE_ROUNDS);
    let (least, most) = match repeat.max {
        // Each round of an exact count may multiply the paths.
        Some(max) if max == repeat.min && max > 2 * SPARE_ROUNDS => (SPARE_ROUNDS, SPARE_ROUNDS),
        Some(max) if max <= most => return None,
        _ => (repeat.min, most),
    };
    let lazy = if repeat.lazy { "?" } else { "" };
    let mut pattern = case.pattern.clone();
    pattern
        .replace_range(quantifier(part), &case.spelled(&format!("a{{{least},{most}}}{lazy}"))[1..]);
    Some(case.with_pattern(pattern))
}

/// From left to right, with a repeat before those within it.
pub fn find<'t>(case: &Case, root: &'t Ast, benchmark: &Benchmark) -> Vec<&'t Ast> {
    let is_fixed_run = |part: &Ast| match &part.kind {
        AstKind::Repeat(repeat, body) => {
            repeat.max == Some(repeat.min) && body.children().is_empty()
        }
        _ => false,
    };
    let suspects = root.descendants().filter(|part| !is_fixed_run(part));
    let experiments = suspects.filter_map(|part| Some((part, capped(case, part)?)));
    experiments
        .take(MOST_BYTES_READ / case.pattern.len().max(1))
        .filter_map(|(part, capped)| benchmark.is_sped_up_by(&capped).then_some(part))
        .collect()
}
