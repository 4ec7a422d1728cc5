//! Writes a finding for the people who can mend it: as a Rust test, pcre2test input, or a report.

mod experiment;
mod literals;
mod options;
mod pcre2_crate;
mod pcre2test;
mod rewriting;
mod rust_set;
mod rust_test;
mod searches;

pub use self::pcre2test::pcre2test;
pub use self::rust_test::rust_test;
use crate::judge::Panel;
use crate::text::{quoted, visible};
use crate::triage::Finding;

/// Text in Markdown that cannot end its own block.
fn fenced(language: &str, text: &str) -> String {
    let fence = (3..)
        .map(|count| "`".repeat(count))
        .find(|fence| !text.contains(fence))
        .unwrap_or_default();
    format!("{fence}{language}\n{}\n{fence}\n", text.trim_end())
}

/// A line for each part of the finding.
fn facts(finding: &Finding) -> String {
    let case = &finding.case;
    let options: Vec<&str> = case.options.non_defaults().iter().map(|option| option.0).collect();
    let wrong_in: Vec<&str> =
        [&finding.subject].into_iter().chain(&finding.also_wrong).map(String::as_str).collect();
    let rows = [
        ("engine", format!("{} {}", wrong_in.join(", "), finding.version)),
        ("pattern", case.shown_pattern()),
        ("haystack", quoted(case.haystack())),
        ("asked for", case.asks_in_words().join(", ")),
        ("options", options.join(", ")),
    ];
    let answers = finding.labelled_answers().into_iter().map(|(label, own)| (label, own.show(0)));
    let stated = rows.into_iter().chain(answers).filter(|(_, text)| !text.is_empty());
    stated.map(|(label, text)| format!("{label:<9} {}\n", visible(&text))).collect()
}

fn evidence(finding: &Finding) -> String {
    if finding.evidence.is_empty() {
        return "Nothing but rexam's model of the dialect gives the expected answer, so the model may be wrong.\n".to_owned();
    }
    let reasons: String = finding.evidence.iter().map(|reason| visible(reason) + "\n").collect();
    let heading = match finding.between_builds {
        Some(_) => "Two builds of the engine differ",
        None => "Why the expected answer is the right one",
    };
    format!("{heading}:\n\n{}", fenced("text", &reasons))
}

/// A program in the engine's own terms if one shows the fault, and otherwise a rexam command.
fn reproduction(panel: &mut Panel, finding: &Finding) -> String {
    let program = if finding.between_builds.is_some() {
        fenced("sh", &finding.replay())
    } else if let Ok(input) = pcre2test(panel, finding) {
        fenced("text", &input)
    } else if let Ok(test) = rust_test(panel, finding) {
        fenced("rust", &test)
    } else if experiment::happens_again(panel, finding) {
        fenced("sh", &finding.replay())
    } else {
        return "There is no reproduction: asked again, the engine was not wrong.\n".to_owned();
    };
    format!("To reproduce:\n\n{program}")
}

/// The text of a bug report, in Markdown.
pub fn report(panel: &mut Panel, finding: &Finding) -> String {
    let facts = facts(finding);
    let evidence = evidence(finding);
    let program = reproduction(panel, finding);
    let legend =
        "Spans are bytes; groups follow commas, `-` is an unset group, and `;` parts matches.";
    let version = env!("CARGO_PKG_VERSION");
    format!(
        "# The engine {}\n\n{}\n{legend}\n\n{evidence}\n{program}\nFound and minimized by rexam {version}.\n",
        finding.complaint(),
        fenced("text", &facts)
    )
}
