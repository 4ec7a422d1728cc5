//! Holds subjects against each other, where the model does not fix the answer.
//!
//! A dialect may leave an answer open, but one engine must still give the same one with and without
//! its optimizations. And on syntax that the model lacks, another subject is all there is.

use rexam_engine::internals::hir::Node;

use super::oracle::is_left_to_the_engine;
use super::{Contradiction, Grade, Oracle, Panel, SubjectId, SubjectResult, checks};
use crate::case::Case;
use crate::subjects::Role;

/// How the verbs start whose effect PCRE2's manual lets its optimizations change.
const VERBS: [&str; 6] = ["(*COMMIT", "(*PRUNE", "(*SKIP", "(*THEN", "(*MARK", "(*:"];

/// Marks as wrong each answer that the model cannot fault, and that differs from the answer of the
/// plainest configuration of the dialect's peer.
pub fn hold_against_plainest(
    panel: &mut Panel,
    case: &Case,
    oracle: &mut Oracle,
    results: &mut [SubjectResult],
) {
    let mut plainest: Option<SubjectResult> = None;
    for index in 0..results.len() {
        let Some(standard) = standard_for(panel, case, oracle, results[index].subject) else {
            continue;
        };
        let plainest = plainest.get_or_insert_with(|| {
            let given = results.iter().find(|result| result.subject == standard);
            let reply = match given {
                Some(result) => result.reply.clone(),
                None => super::ask(panel, standard, case, oracle),
            };
            SubjectResult::new(panel, oracle, standard, reply)
        });
        mark_differences(panel, plainest, &mut results[index]);
    }
}

/// The subject that this one must agree with on the case, if there is one.
fn standard_for(
    panel: &Panel,
    case: &Case,
    oracle: &Oracle,
    subject: SubjectId,
) -> Option<SubjectId> {
    let info = panel.info(subject);
    if info.role == Role::Ours || info.is_plainest() {
        return None;
    }
    let must_agree = match &oracle.hir {
        Ok(hir) => {
            let is_open = |node: &Node| is_left_to_the_engine(hir, &node.kind);
            info.role == Role::Peer && hir.root.descendants().any(is_open)
        }
        Err(_) => {
            oracle.lacks_the_syntax() && !VERBS.iter().any(|verb| case.pattern.contains(verb))
        }
    };
    let is_plainest = |&other: &SubjectId| panel.info(other).is_plainest();
    must_agree.then(|| panel.speaking(case.rules()).into_iter().find(is_plainest))?
}

fn mark_differences(panel: &Panel, standard: &SubjectResult, result: &mut SubjectResult) {
    let info = panel.info(result.subject);
    for haystack in 0..result.grades.len() {
        let is_faulted = |result: &SubjectResult| result.grades[haystack].symptom().is_some();
        let answers = standard.reply.matches(haystack).zip(result.reply.matches(haystack));
        let Some((expected, given)) = answers else { continue };
        if is_faulted(standard) || is_faulted(result) {
            continue;
        }
        if let Some(symptom) = checks::difference(info, expected, given) {
            result.grades[haystack] = Grade::Wrong(symptom);
            result.contradicted.insert(haystack, (standard.subject, standard.reply.only(haystack)));
        }
    }
}

/// Where the model has run out of fuel, the first subject's answer stands in for it.
pub fn contradictions(
    panel: &Panel,
    oracle: &mut Oracle,
    results: &[SubjectResult],
) -> Vec<Contradiction> {
    let mut found: Vec<Contradiction> = Vec::new();
    for haystack in 0..oracle.haystack_count() {
        let mut answers = results
            .iter()
            .filter_map(|result| Some((result.subject, result.reply.matches(haystack)?)));
        let Some((first, stand_in)) = answers.next() else { continue };
        if oracle.answer(haystack).is_some() {
            continue;
        }
        for (second, given) in answers {
            let info = panel.info(second);
            let is_noted =
                |noted: &Contradiction| panel.info(noted.subjects[1]).family == info.family;
            if !found.iter().any(is_noted) && oracle.contradiction(info, stand_in, given).is_some()
            {
                found.push(Contradiction { haystack, subjects: [first, second] });
            }
        }
    }
    found
}
