//! The calls that show a fault, as plain steps that suit any engine.

use rexam_oracle::case::Case;
use rexam_oracle::judge::Symptom;
use rexam_oracle::text::quoted;
use rexam_triage::Finding;

use crate::report::markdown_text::code;

const ITERATION: &str = "Start each search where the last match ended, or one character later if that match was empty, and drop an empty match that touches the one before it.";

/// What is not written in the pattern, a few words for each.
pub fn options(case: &Case) -> Vec<String> {
    if let Some(flags) = case.flags_for_all_options() {
        return vec![if flags.is_empty() {
            "no flags".to_owned()
        } else {
            format!("flags {flags}")
        }];
    }
    let unicode = case.options.unicode.then(|| "Unicode on".to_owned());
    unicode.into_iter().chain(case.options_in_words()).collect()
}

fn string(bytes: &[u8]) -> String {
    code(&quoted(bytes))
}

fn compiling(case: &Case) -> String {
    let patterns: Vec<String> =
        case.members().iter().map(|member| code(&member.printable_pattern())).collect();
    let what = if case.is_set() {
        format!("a set of the patterns [{}], which count from 0", patterns.join(", "))
    } else {
        format!("the pattern {}", patterns.concat())
    };
    format!("Compile {what}, with these options: {}.", code(&options(case).join(", ")))
}

fn searching(finding: &Finding) -> Vec<String> {
    let (case, text) = (&finding.case, string(finding.case.haystack()));
    let earlier =
        |searched: &Vec<u8>| format!("Search {} with it, and ignore the result.", string(searched));
    let mut steps: Vec<String> = case.warm_up.iter().map(earlier).collect();
    let is_only_rewriting = matches!(finding.symptom, Symptom::Replace | Symptom::Split);
    if case.is_set() {
        let kind = case.set_search().name();
        steps.push(format!("Ask which patterns match in {text}, and for the {kind} matches."));
    } else if finding.symptom == Symptom::IsMatch {
        steps.push(format!(
            "Ask whether it matches {text}, with the call that only says yes or no."
        ));
    } else if !is_only_rewriting {
        steps.push(format!("Find every match in {text}, with its groups. {ITERATION}"));
    }
    if let Some(template) = case.template() {
        let template = string(template.as_bytes());
        steps.push(format!("Replace every match in {text} by the template {template}."));
    }
    if case.splits() {
        steps.push(format!("Split {text} at the matches, and keep the empty pieces."));
    }
    steps
}

pub fn of(finding: &Finding) -> String {
    let mut steps = vec![compiling(&finding.case)];
    if !matches!(finding.symptom, Symptom::Accepts | Symptom::Rejects) {
        steps.extend(searching(finding));
    }
    let given = match finding.symptom {
        Symptom::Accepts => "accepts the pattern".to_owned(),
        _ => finding.given.show(0),
    };
    steps.push(format!(
        "The outcome is {}, where {} is expected.",
        code(&given),
        code(&finding.expected.show(0))
    ));
    (1..).zip(steps).map(|(number, step)| format!("{number}. {step}\n")).collect()
}
