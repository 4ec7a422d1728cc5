//! Writes a finding as a bug report in Markdown, for a maintainer who has never heard of rexam.

mod reasons;
mod rules;
mod steps;

use rexam_oracle::case::answer::Reply;
use rexam_oracle::judge::Panel;
use rexam_oracle::text::{quoted, visible};
use rexam_triage::Finding;

use super::{fitness, pcre2test::pcre2test, programs, rust_test::rust_test};
use crate::report::markdown_text::{bullets, code, fenced, plain};

/// A title has no room for a pattern of more characters.
const LONGEST_PATTERN_IN_TITLE: usize = 80;

const SPANS: &str = "A span such as `1..3` is the offset of a match's first byte in the UTF-8 text, and that of the byte after its last. The spans of its groups follow after commas, `-` is a group that is unset, and `;` separates one match from the next.";
const MAY_NOT_SHOW: &str =
    "The engine was right when it was asked again, so the fault may not show every time.\n\n";
const STRINGS: &str = "In a quoted string, a backslash starts an escape as it does in Rust.";

pub fn report(panel: &mut Panel, finding: &Finding) -> String {
    let version = env!("CARGO_PKG_VERSION");
    let sections = [
        format!("# {}\n", title(finding)),
        fenced("text", &facts(finding)),
        notation(finding),
        format!("## How to reproduce it\n\n{}", reproduction(panel, finding)),
        format!("## What cures it\n\n{}", cures(panel, finding)),
        reasons::section(finding),
        format!(
            "Found and minimized by rexam {version}, a differential fuzzer for regex engines.\n"
        ),
    ];
    sections.join("\n")
}

fn title(finding: &Finding) -> String {
    let case = &finding.case;
    let pattern = case.printable_pattern();
    let named = match case.patterns() {
        Some(all) if all.is_empty() => "an empty set".to_owned(),
        None if case.pattern.is_empty() => "the empty pattern".to_owned(),
        _ if pattern.chars().count() > LONGEST_PATTERN_IN_TITLE => {
            let start: String = pattern.chars().take(LONGEST_PATTERN_IN_TITLE / 2).collect();
            format!("a long pattern that starts with {}", code(&start))
        }
        _ => code(&pattern),
    };
    format!("{}: {named}", plain(&finding.headline()))
}

/// A line for each part of the finding.
fn facts(finding: &Finding) -> String {
    let case = &finding.case;
    let mut rows = vec![
        ("engine", format!("{} {}", finding.subject, finding.version)),
        ("also in", finding.also_wrong.join(", ")),
        (if case.is_set() { "patterns" } else { "pattern" }, case.printable_pattern()),
        ("options", steps::options(case).join(", ")),
        ("text", quoted(case.haystack())),
        ("asked for", case.asks_in_words().join(", ")),
    ];
    rows.extend(answers(finding).into_iter().map(|(label, reply)| (label, reply.show(0))));
    rows.retain(|(_, text)| !text.is_empty());
    rows.iter().map(|(label, text)| format!("{label:<9} {}\n", visible(text))).collect()
}

/// The finding's answers, under labels that need no knowledge of rexam.
fn answers(finding: &Finding) -> Vec<(&'static str, &Reply)> {
    let relabel = |label| match label {
        "given" => "actual",
        "subject" => "new build",
        "model" => "reference",
        _ => label,
    };
    finding.labelled_answers().into_iter().map(|(label, reply)| (relabel(label), reply)).collect()
}

fn notation(finding: &Finding) -> String {
    let has_spans = |reply: &Reply| reply.matches(0).is_some_and(|matches| matches.has_a_match());
    if answers(finding).into_iter().any(|(_, reply)| has_spans(reply)) {
        format!("{SPANS} {STRINGS}\n")
    } else {
        format!("{STRINGS}\n")
    }
}

/// The best way to show the fault without rexam: a program if one shows it, or else steps.
fn reproduction(panel: &mut Panel, finding: &Finding) -> String {
    if let Ok(input) = pcre2test(panel, finding) {
        let how = "Save this as `input.txt`, and run `pcre2test input.txt`. The comment above each subject line has the right answer.";
        return format!("{how}\n\n{}", fenced("text", &input));
    }
    if let Ok(test) = rust_test(panel, finding) {
        let how = "Save this as `tests/repro.rs` in a package that has the crate, and run `cargo test --test repro`. It fails for as long as the fault is there.";
        return format!("{how}\n\n{}", fenced("rust", &test));
    }
    let doubt = if fitness::happens_again(panel, finding) { "" } else { MAY_NOT_SHOW };
    let Some((language, program)) = programs::of(finding) else {
        return format!("{doubt}{}", steps::of(finding));
    };
    let outcome = match finding.between_builds {
        Some(_) => "It fails with one build and passes with the other.",
        None => "It fails for as long as the fault is there.",
    };
    format!("{doubt}{} {outcome}\n\n{}", language.how_to_run, fenced(language.name, &program))
}

fn cures(panel: &mut Panel, finding: &Finding) -> String {
    let cures = finding.confirmed_cures(panel);
    let listed = |patterns: &[String]| {
        bullets(patterns.iter().map(|pattern| code(&finding.printable(pattern))))
    };
    let mut paragraphs = Vec::new();
    if !cures.patterns.is_empty() {
        paragraphs.push(format!(
            "With any of these in place of {}, the expected answer is the same, and the engine gives it:\n\n{}",
            code(&finding.printable(&finding.case.pattern)),
            listed(&cures.patterns)
        ));
    }
    if !cures.configurations.is_empty() {
        let names: Vec<String> = cures.configurations.iter().map(|name| code(name)).collect();
        paragraphs.push(format!(
            "These other configurations of the engine give the expected answer: {}.\n",
            names.join(", ")
        ));
    }
    if paragraphs.is_empty() {
        paragraphs.push("No cure was found.\n".to_owned());
    }
    if !cures.controls.is_empty() {
        paragraphs.push(format!(
            "These similar patterns mean something else, and the engine gets them right on the same text:\n\n{}",
            listed(&cures.controls)
        ));
    }
    paragraphs.join("\n")
}
