//! Says which findings are likely to repeat one another.
//!
//! This decides only how they are shown. It is a guess, so it never silences or drops a finding.

use std::collections::BTreeSet;

use rexam_oracle::case::features::{self, Feature};
use rexam_oracle::judge::Symptom;

use crate::Finding;
use crate::cause::diagnose::SETTINGS;
use crate::cause::{Cause, NeededConstruct, PANIC};
use crate::experiment::construct::Specificity;

/// Whether they are one kind of failure of one engine, in what seems to be one part of it.
pub fn are_alike(first: &Finding, second: &Finding) -> bool {
    let is_new = |finding: &Finding| {
        finding.is_minimal && !finding.is_known() && finding.lapsed_entry.is_none()
    };
    let is_one_place = || match (broken_rule(first), broken_rule(second)) {
        (None, None) => first.cause.is_compatible(&second.cause) && place(first) == place(second),
        // Whatever an engine does with an invalid pattern comes of its letting that through.
        (first, second) => first == second,
    };
    first.family == second.family && is_new(first) && is_new(second) && is_one_place()
}

fn broken_rule(finding: &Finding) -> Option<String> {
    finding.case.hir().err().map(|error| error.message().to_owned())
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
    // Two of the engine's own switches leave little room between them.
    if cause.mended_by.iter().filter(|switch| SETTINGS.contains(&switch.as_str())).count() > 1 {
        let has_verb = features::of_case(&finding.case).contains(&Feature::Verb);
        return format!("{:?} {has_verb}", cause.mended_by);
    }
    if !cause.is_of_an_optimizer() {
        return topic(cause, finding.case.haystack());
    }
    // With a trigger, whether the last fence mends it depends on where that stands.
    let triggers: BTreeSet<String> = cause.triggers().into_iter().map(family_of).collect();
    let fences = cause.edge_fences().take(if triggers.is_empty() { usize::MAX } else { 2 });
    format!("{:?} {triggers:?}", fences.collect::<Vec<_>>())
}

/// The kind of construct that says most about the failure.
fn topic(cause: &Cause, haystack: &[u8]) -> String {
    let rank = |part: &&NeededConstruct| {
        let specificity = part.construct.specificity;
        // An anchor or a reference that has no cure may be there only to make the fault show.
        let says_little =
            part.construct.is_flags() || specificity > Specificity::Rare && !part.is_cured();
        (says_little, specificity >= Specificity::Common, !part.is_cured(), specificity)
    };
    let Some(NeededConstruct { construct, .. }) = cause.parts.iter().min_by_key(rank) else {
        return String::new();
    };
    // Beyond ASCII, a table is more likely to be at fault than the code that reads it.
    if construct.is_class() && !haystack.is_ascii() {
        return "a table".to_owned();
    }
    family_of(&construct.kind)
}

/// One name for the kinds of construct that an engine is likely to handle in one place.
fn family_of(kind: &str) -> String {
    if kind.contains("anchor") {
        "anchor".to_owned()
    } else {
        kind.replace(" negative-lookaround", "")
    }
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;
    use rexam_oracle::case::Case;
    use rexam_oracle::case::answer::Reply;
    use rexam_oracle::judge::Verdict;
    use rexam_oracle::subjects::Info;

    use super::*;
    use crate::experiment::fences;

    /// `mends` has a `y` or an `n` for each fence.
    fn finding(pattern: &str, mends: &str) -> Finding {
        let (info, case) =
            (Info::new("mine", "1", Dialect::Rust), Case::new(Dialect::Rust, pattern, [""]));
        let mut finding = Finding::new(
            Verdict::PeerFault,
            &info,
            Symptom::Span,
            case,
            Reply::Results(Vec::new()),
        );
        let names = fences::ALL.iter().map(|fence| fence.name.to_owned());
        finding.cause = Cause {
            fences: names.zip(mends.chars().map(|c| c == 'y')).collect(),
            ..Cause::of_one_pattern("wrong matches", &finding.case)
        };
        finding
    }

    #[test]
    fn the_edges_decide_what_is_folded_and_every_fence_what_is_one_cause() {
        let first = finding("(ab)*b", "nynnyn");
        let others = [("(a.)*c", "nynnyn"), ("(ab)*.a", "nynyyn"), ("a|.*b", "nyynyn")];
        let relations = others.map(|(pattern, mends)| {
            let other = finding(pattern, mends);
            (first.has_cause_of(&other), are_alike(&first, &other))
        });
        assert_eq!(relations, [(true, true), (false, true), (false, false)]);
    }
}
