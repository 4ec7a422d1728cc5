//! Sees that a form can state a finding, and that it fails on the engine that it would run.

use rexam_oracle::case::Case;
use rexam_oracle::case::answer::{Answer, Matches, Reply};
use rexam_oracle::judge::{Grade, Oracle, Panel, SubjectId, Symptom};
use rexam_oracle::subjects::Role;
use rexam_oracle::text::visible;
use rexam_triage::Finding;

/// Fails with the reason unless the export would fail. It makes the calls of the built-in subject
/// `name`, on `case`. `is_noticed` says whether it tells the expected matches from the given ones.
pub fn must_fail(
    panel: &mut Panel,
    finding: &Finding,
    (name, case): (&str, &Case),
    is_noticed: impl Fn(&Matches, &Matches) -> bool,
) -> Result<(), String> {
    if finding.command.is_some() {
        return Err(format!(
            "this form would run the built-in {name}, and the fault is in an outside subject; use --as report"
        ));
    }
    let is_it =
        |&id: &SubjectId| panel.info(id).name == name && panel.info(id).role != Role::Outside;
    let subject = panel
        .speaking(case.rules())
        .into_iter()
        .find(is_it)
        .ok_or_else(|| format!("there is no subject {name} to try this form on"))?;
    let reply = panel.ask(subject, case);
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

/// Whether the finding's own subject goes wrong again when it is asked once more.
pub fn happens_again(panel: &mut Panel, finding: &Finding) -> bool {
    let case = &finding.case;
    let Some(subject) = finding.subject_in(panel) else { return false };
    let reply = panel.ask(subject, case);
    reply == finding.given
        || matches!(Oracle::new(case).grade(panel.info(subject), &reply, 0), Grade::Wrong(_))
}

/// The options that are not at their defaults, each as `spellings` writes it. `BYTE` there stands
/// for the line terminator. Fails with the first option that has no spelling.
pub fn spell_options(case: &Case, spellings: &[(&str, &str)]) -> Result<String, String> {
    let spell = |name| match spellings.iter().find(|(option, _)| *option == name) {
        Some((_, spelling)) => {
            Ok(spelling.replace("BYTE", &case.options.line_terminator.to_string()))
        }
        None => Err(format!("the option {name} cannot be written in this form")),
    };
    case.options.names().into_iter().map(spell).collect()
}
