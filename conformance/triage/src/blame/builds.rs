//! Takes the differences between two builds of an engine to triage.
//!
//! Each difference is laid to one build: the one at fault, or the subject if nothing settles that.
//! It is then shrunk and diagnosed as that build's wrong answer, with the other's as the right one.

use rexam_oracle::case::answer::Reply;
use rexam_oracle::judge::Builds;
use rexam_oracle::judge::baseline;
use rexam_oracle::judge::{Grade, Oracle, Panel, SubjectId, Symptom, Verdict};

use crate::Finding;
use crate::blame::Failure;
use crate::cause::diagnose::diagnose;
use crate::finding::builds::{BetweenBuilds, BuildSide};

/// The finding for a failure in which one build contradicts the other. It may name either.
pub fn finding(
    panel: &mut Panel,
    builds: Builds,
    failure: Failure,
    baseline_command: Option<String>,
) -> Finding {
    let Failure { subject: mut named, case, mut given, mut symptom, contradicted } = failure;
    let mut expected =
        contradicted.map_or_else(|| panel.ask(builds.other_than(named), &case), |(_, reply)| reply);
    let mut oracle = Oracle::new(&case);
    let sides = [(named, &given), (builds.other_than(named), &expected)];
    let at_fault = baseline::at_fault(panel, &mut oracle, sides, 0);
    // Shrinking may have let the model settle a difference that it could not before.
    if at_fault.unwrap_or(builds.subject) != named {
        (named, given, expected) = (builds.other_than(named), expected, given);
        symptom = baseline::grade(&given, &expected, 0).symptom().unwrap_or(symptom);
    }
    let (side, info) = (BuildSide::of(named, builds), panel.info(named).clone());
    let (this, other) = (side.name(), side.other().name());
    let grades = [&given, &expected].map(|reply| oracle.grade(&info, reply, 0));
    let evidence = match (symptom, grades) {
        (Symptom::Panic | Symptom::Crash | Symptom::Hang, _) => {
            format!("only the {this} {symptom}")
        }
        _ if at_fault.is_some() => format!("the model sides with the {other}, against the {this}"),
        (_, [Grade::Wrong(_), Grade::Wrong(_)]) => "the model gives neither answer".to_owned(),
        (_, [a, b]) if a.is_right() && b.is_right() => "the dialect allows both answers".to_owned(),
        _ => "the model cannot say which build is right".to_owned(),
    };
    let verdict = if at_fault.is_some() { Verdict::PeerFault } else { Verdict::Disputed };
    Finding {
        expected,
        evidence: vec![evidence],
        contradicts: Some(panel.label(builds.other_than(named))),
        cause: diagnose(panel, named, &case, &given, symptom).cause,
        between_builds: Some(BetweenBuilds { side, baseline_command, by_model: oracle.reply() }),
        ..Finding::new(verdict, &info, symptom, case, given)
    }
}

impl Finding {
    /// The build that it names, if it is a difference between two.
    pub(crate) fn build(&self, panel: &Panel) -> Option<SubjectId> {
        let builds = panel.builds()?;
        Some(match self.between_builds.as_ref()?.side {
            BuildSide::Subject => builds.subject,
            BuildSide::Baseline => builds.baseline,
        })
    }

    /// What the subject does. Where neither of two builds is at fault, it does not say "wrong".
    pub fn complaint(&self) -> String {
        if self.between_builds.is_none() || self.verdict != Verdict::Disputed {
            return self.symptom.to_string();
        }
        let complaint = match self.symptom {
            Symptom::Accepts => "accepts a pattern that the baseline rejects",
            Symptom::Rejects => "rejects a pattern that the baseline accepts",
            Symptom::Span => "finds other matches than the baseline",
            Symptom::Groups => "reports other groups than the baseline",
            Symptom::IsMatch => "differs from the baseline on whether there is a match",
            _ => "differs from the baseline",
        };
        complaint.to_owned()
    }

    /// The answers that a reader is shown, each with its label.
    pub fn labelled_answers(&self) -> Vec<(&'static str, &Reply)> {
        let Some(BetweenBuilds { side, by_model, .. }) = &self.between_builds else {
            return vec![("expected", &self.expected), ("given", &self.given)];
        };
        let (subject, baseline) = match side {
            BuildSide::Subject => (&self.given, &self.expected),
            BuildSide::Baseline => (&self.expected, &self.given),
        };
        vec![("subject", subject), ("baseline", baseline), ("model", by_model)]
    }
}
