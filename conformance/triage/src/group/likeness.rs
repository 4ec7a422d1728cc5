//! Says which findings are likely to repeat one another.
//!
//! This decides only how they are shown. It is a guess, so it never silences or drops a finding.

use rexam_oracle::judge::Symptom;

use crate::Finding;
use crate::cause::{Cause, NeededConstruct, PANIC};
use crate::experiment::construct::Specificity;

/// Whether they are one kind of failure of one engine, in what seems to be one part of it.
pub fn are_alike(first: &Finding, second: &Finding) -> bool {
    let is_new = |finding: &Finding| {
        finding.is_minimal && !finding.is_known() && finding.lapsed_entry.is_none()
    };
    first.family == second.family
        && is_new(first)
        && is_new(second)
        && first.cause.is_compatible(&second.cause)
        && place(first) == place(second)
}

/// A name for the part of the engine that seems to be at fault.
fn place(finding: &Finding) -> String {
    let cause = &finding.cause;
    // A panic's message names its place, and a replacement or a split is a place of its own.
    if cause.failure.starts_with(PANIC)
        || matches!(finding.symptom, Symptom::Replace | Symptom::Split)
    {
        return String::new();
    }
    if !cause.is_of_an_optimizer() {
        return topic(cause, finding.case.haystack());
    }
    // With a trigger, whether the last fence mends it depends on where that stands.
    let triggers = cause.triggers();
    let fences = cause.edge_fences().take(if triggers.is_empty() { usize::MAX } else { 2 });
    format!("{:?} {triggers:?}", fences.collect::<Vec<_>>())
}

/// The kind of construct that says most about the failure.
fn topic(cause: &Cause, haystack: &[u8]) -> String {
    let rank = |part: &&NeededConstruct| {
        let specificity = part.construct.specificity;
        (
            specificity >= Specificity::Common,
            part.construct.is_flags(),
            !part.is_cured(),
            specificity,
        )
    };
    let Some(NeededConstruct { construct, .. }) = cause.parts.iter().min_by_key(rank) else {
        return String::new();
    };
    match &*construct.kind {
        // Beyond ASCII, a table is more likely to be at fault than the code that reads it.
        _ if construct.is_class() => format!("a class, on ASCII: {}", haystack.is_ascii()),
        kind if kind.contains("anchor") => "an anchor".to_owned(),
        kind => kind.replace(" negative-lookaround", ""),
    }
}
