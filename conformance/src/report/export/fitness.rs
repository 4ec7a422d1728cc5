//! Puts the calls of an export to the engine that it would run, to see that it fails there.

use rexam_oracle::case::Case;
use rexam_oracle::case::answer::{Answer, Matches, Reply};
use rexam_oracle::judge::{Grade, Oracle, Panel, SubjectId, Symptom};
use rexam_oracle::subjects::Role;
use rexam_oracle::text::visible;
use rexam_triage::Finding;

fn built_in_named(panel: &Panel, case: &Case, name: &str) -> Option<SubjectId> {
    panel.speaking(case.rules()).into_iter().find(|&subject| {
        let info = panel.info(subject);
        info.name == name && info.role != Role::Outside
    })
}

/// What an export runs.
pub struct Experiment<'a> {
    /// The built-in subject that makes the same calls.
    pub subject: &'a str,
    pub case: &'a Case,
}

impl Experiment<'_> {
    /// Fails with the reason unless the export would fail. `is_noticed` says whether the export
    /// tells the matches that were given, which it takes second, from the expected ones.
    pub fn must_fail(
        &self,
        panel: &mut Panel,
        finding: &Finding,
        is_noticed: impl Fn(&Matches, &Matches) -> bool,
    ) -> Result<(), String> {
        let name = self.subject;
        if finding.command.is_some() {
            return Err(format!(
                "this form would run the built-in {name}, and the fault is in an outside subject; use --as report"
            ));
        }
        let subject = built_in_named(panel, self.case, name)
            .ok_or_else(|| format!("there is no subject {name} to try this form on"))?;
        let reply = panel.ask(subject, self.case);
        let must_be_rejected = matches!(finding.expected, Reply::Rejected(_));
        let fails = match (&reply, reply.answer(0)) {
            (Reply::Panicked(_) | Reply::Crashed(_), _) | (_, Some(Answer::Panicked(_))) => true,
            (Reply::Hung(_), _) => finding.symptom == Symptom::Hang,
            (Reply::Rejected(_), _) => !must_be_rejected,
            (Reply::Results(_), _) if must_be_rejected => true,
            (_, Some(Answer::Matches(given))) => {
                finding.expected.matches(0).is_some_and(|expected| is_noticed(expected, given))
            }
            _ => false,
        };
        if fails {
            return Ok(());
        }
        let why = match finding.symptom {
            Symptom::Mark => "its calls do not show the wrong mark".to_owned(),
            _ => format!("it runs {name}, whose answer is: {}", reply.show(0)),
        };
        Err(visible(&format!(
            "this form would not show the fault of {}, since {why}; use --as report",
            finding.subject
        )))
    }
}

/// Whether the finding's own subject goes wrong again when it is asked once more.
pub fn happens_again(panel: &mut Panel, finding: &Finding) -> bool {
    let case = &finding.case;
    let Some(subject) = finding.subject_in(panel) else { return false };
    let reply = panel.ask(subject, case);
    reply == finding.given
        || matches!(Oracle::new(case).grade(panel.info(subject), &reply, 0), Grade::Wrong(_))
}
