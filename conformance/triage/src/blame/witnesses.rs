//! Asks witnesses about a minimized case, to learn whose fault the disagreement is.
//!
//! The peers are not ground truth, and neither is the model. A peer is blamed only when something
//! that does not rest on the model gives the model's answer.

use std::mem::{Discriminant, discriminant};

use rexam_engine::Dialect;
use rexam_engine::internals::Rules;
use rexam_engine::internals::syntax::ast::AstKind;
use rexam_oracle::case::answer::{Answer, Matches, Reply};
use rexam_oracle::case::operation::Operation;
use rexam_oracle::case::{Case, SMALL_BUDGET};
use rexam_oracle::judge::{Grade, Oracle, Panel, SubjectId, Symptom};
use rexam_oracle::subjects::{Role, has_peer};

use crate::experiment::speaks_to;

pub struct Blame {
    /// What sides with the model, a sentence each. With none, the model may be the one that is wrong.
    pub evidence: Vec<String>,
    /// The other configurations of the same engine that are wrong in the same way.
    pub also_wrong: Vec<SubjectId>,
}

/// `case` has one haystack, on which `subject` gave `reply`.
pub fn blame(
    panel: &mut Panel,
    subject: SubjectId,
    case: &Case,
    reply: &Reply,
    symptom: Symptom,
) -> Blame {
    // A hang needs no witness, so none that hangs too is waited out.
    let hurried = (symptom == Symptom::Hang).then(|| Case { budget: SMALL_BUDGET, ..case.clone() });
    let case = hurried.as_ref().unwrap_or(case);
    let mut oracle = Oracle::new(case);
    let siblings = panel.siblings(subject, case.rules());
    let mut evidence = Vec::new();
    let mut also_wrong = Vec::new();
    for witness in panel.speaking(case.rules()) {
        let is_sibling = siblings.contains(&witness);
        let is_other_peer = panel.info(witness).role == Role::Peer && witness != subject;
        if !is_sibling && !is_other_peer {
            continue;
        }
        let result = panel.ask(witness, case);
        let info = panel.info(witness);
        match oracle.grade(info, &result, 0) {
            Grade::Right | Grade::Allowed
                if info.role == Role::Peer && speaks_to(&result, symptom) =>
            {
                evidence.push(format!("{} {} gives the model's answer", info.name, info.version));
            }
            Grade::Wrong(_) if is_sibling && result.is_like(reply, 0) => also_wrong.push(witness),
            _ => {}
        }
    }
    if let Some(matches) = reply.matches(0)
        && !matches.is_consistent()
        && has_a_right_call(panel, subject, &mut oracle, matches)
    {
        evidence.push(
            "its own calls contradict each other, and one gives the model's answer".to_owned(),
        );
    }
    // Another dialect's engine says nothing on what is valid in this one.
    if evidence.is_empty() && !matches!(symptom, Symptom::Accepts | Symptom::Rejects) {
        for dialect in
            Dialect::ALL.iter().map(|&dialect| dialect.into()).filter(|&rules| has_peer(rules))
        {
            evidence.extend(foreign_witness(panel, case, dialect, &mut oracle, symptom));
        }
    }
    let is_self_evident = matches!(symptom, Symptom::Panic | Symptom::Crash | Symptom::Hang);
    if is_self_evident {
        evidence.insert(0, format!("it {symptom}"));
    }
    Blame { evidence, also_wrong }
}

fn has_a_right_call(
    panel: &Panel,
    subject: SubjectId,
    oracle: &mut Oracle,
    matches: &Matches,
) -> bool {
    Operation::CALLS.into_iter().any(|operation| {
        let alone = Reply::Results(vec![Answer::Matches(matches.only(operation))]);
        oracle.grade(panel.info(subject), &alone, 0).is_right()
    })
}

/// The kind of each node of the pattern's tree.
fn outline(case: &Case) -> Option<Vec<Discriminant<AstKind>>> {
    Some(case.tree().ok()?.root.descendants().map(|node| discriminant(&node.kind)).collect())
}

/// A peer of another dialect, if the case means the same there and that peer agrees.
fn foreign_witness(
    panel: &mut Panel,
    case: &Case,
    dialect: Rules,
    oracle: &mut Oracle,
    symptom: Symptom,
) -> Option<String> {
    let foreign = case.with_rules(dialect);
    let mut there = Oracle::new(&foreign);
    // That another dialect lacks some syntax says nothing about this one.
    if dialect == case.rules() || there.answer(0).is_none() || there.answer(0) != oracle.answer(0) {
        return None;
    }
    // Where the text is read as other constructs, the same answer is chance.
    if outline(case) != outline(&foreign) {
        return None;
    }
    for witness in panel.speaking(dialect) {
        if panel.info(witness).role != Role::Peer {
            continue;
        }
        let reply = panel.ask(witness, &foreign);
        if !speaks_to(&reply, symptom) {
            continue;
        }
        let info = panel.info(witness);
        let grade_there = there.grade(info, &reply, 0);
        let grade_here = oracle.grade(info, &reply, 0);
        if grade_there == Grade::Right && grade_here == Grade::Right {
            return Some(format!(
                "the case means the same to {} {}, which gives the model's answer",
                info.name, info.version
            ));
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_an_answer_with_spans_is_a_witness_to_spans() {
        let all = Matches::of(vec![vec![Some((0, 1))]]).with_set([0]);
        let speaks = |operation| {
            speaks_to(&Reply::Results(vec![Answer::Matches(all.only(operation))]), Symptom::Span)
        };
        let operations = [Operation::Find, Operation::Captures, Operation::IsMatch, Operation::Set];
        assert_eq!(operations.map(speaks), [true, true, false, false]);
    }

    #[test]
    fn a_pattern_that_is_read_otherwise_has_another_outline() {
        let is_read_alike = |pattern| {
            let outline_in = |dialect| outline(&Case::new(dialect, pattern, [""]));
            outline_in(Dialect::Rust) == outline_in(Dialect::Pcre2)
        };
        assert_eq!([r"(a|\w)+$", "a++", "[[:<:]]"].map(is_read_alike), [true, false, false]);
    }
}
