//! Says why the expected answer is the right one, and how sure that is.

use rexam_oracle::case::answer::Reply;
use rexam_oracle::judge::{Symptom, Verdict};
use rexam_oracle::text::{capitalized, clipped, quoted};
use rexam_triage::Finding;
use rexam_triage::finding::evidence;

use super::rules;
use crate::report::markdown_text::{bullets, code, fenced, plain};

const MOST_RULES: usize = 4;
const MOST_MATCHES: usize = 6;

pub fn section(finding: &Finding) -> String {
    let rules = if finding.case.rules().is_profile() {
        "the syntax and the rules that rexam has on record for this engine".to_owned()
    } else {
        format!("the {} dialect", code(finding.case.dialect.name()))
    };
    let reference = format!("the reference, a slow and plain matcher that follows {rules}");
    let (heading, source) = match (&finding.between_builds, &finding.contradicts) {
        (Some(_), _) => (
            "Which build is right",
            format!(
                "The new build was compared with another, the baseline, and both with {reference}."
            ),
        ),
        (None, Some(other)) => (
            "Why that answer is expected",
            format!(
                "The expected answer is that of {}. It could not be settled by {reference}.",
                plain(other)
            ),
        ),
        (None, None) => (
            "Why the expected answer is right",
            format!("The expected answer comes from {reference}."),
        ),
    };
    let mut paragraphs = vec![format!("## {heading}\n"), format!("{source}\n")];
    paragraphs.extend(argument(finding));
    paragraphs.push(witnesses(finding));
    paragraphs.join("\n")
}

fn argument(finding: &Finding) -> Option<String> {
    if matches!(finding.symptom, Symptom::Panic | Symptom::Crash | Symptom::Hang) {
        return Some(format!(
            "No rule of the dialect is needed: the engine {}, where it should answer or report an error.\n",
            finding.symptom
        ));
    }
    let deciding = rules::deciding(&finding.case, &finding.expected, &finding.given)?;
    let mut text = in_words(finding);
    for further in finding.expected.matches(0).iter().flat_map(|matches| matches.further_answers())
    {
        text += &format!(" From that follows {}.", code(&further));
    }
    if deciding.is_empty() {
        text += " Each rule in which regex dialects are known to differ was changed in turn, and none decides this case.\n";
        return Some(text);
    }
    text += " These rules of the dialect decide the case, since the answer changes when any one of them does:\n\n";
    // Almost any change can lose a match, so that another rule gives none says nothing.
    let finds_nothing = finding.given.matches(0).is_some_and(|given| !given.has_a_match());
    text += &bullets(deciding.iter().take(MOST_RULES).map(|rule| {
        rule_in_words(&rule.sentence, rule.engine_follows.as_deref().filter(|_| !finds_nothing))
    }));
    Some(text)
}

fn rule_in_words(sentence: &str, engine_follows: Option<&str>) -> String {
    let stated = format!("{}.", capitalized(sentence));
    match engine_follows {
        Some(other) => {
            format!("{stated} The actual answer would be right under another rule: {other}.")
        }
        None => stated,
    }
}

/// The expected answer with the text of each match, which a reader can check by eye.
fn in_words(finding: &Finding) -> String {
    if let Reply::Rejected(why) = &finding.expected {
        return format!("It rejects the pattern with the message {}.", code(why));
    }
    let spans = finding.expected.matches(0).map_or(&[][..], |matches| matches.spans());
    let one = |&(start, end): &(usize, usize)| match finding.case.haystack().get(start..end) {
        Some([]) => format!("the empty string at offset {start}"),
        Some(text) => format!("{} at offset {start}", code(&clipped(&quoted(text)))),
        None => format!("from offset {start} back to {end}"),
    };
    let mut matches: Vec<String> = spans.iter().take(MOST_MATCHES).map(one).collect();
    if spans.len() > MOST_MATCHES {
        matches.push(format!("{} more", spans.len() - MOST_MATCHES));
    }
    match spans {
        [] => "It finds that the pattern is valid and matches nowhere in the text.".to_owned(),
        _ => format!("It finds that the pattern is valid and matches {}.", matches.join(", then ")),
    }
}

/// Stored evidence speaks of the model and the subject, which the reader knows by other names.
fn reworded(finding: &Finding, sentence: &str) -> String {
    let reword = |words: &str| {
        let words = words.replace("the model's answer", "the expected answer");
        words.replace("the model", "the reference").replace("the subject", "the new build")
    };
    match evidence::split_at_pattern(sentence) {
        Some((words, pattern)) => reword(words) + &finding.printable(pattern),
        None => reword(&finding.printable_evidence(sentence)),
    }
}

fn witnesses(finding: &Finding) -> String {
    if finding.evidence.is_empty() {
        return "No other engine confirms the expected answer, so the reference may be the one that is wrong.\n".to_owned();
    }
    let line = |sentence: &String| format!("- {}\n", reworded(finding, sentence));
    let lines: String = finding.evidence.iter().map(line).collect();
    let doubt = match finding.verdict {
        Verdict::Disputed => "No experiment proves which answer is right. ",
        _ => "",
    };
    format!("{doubt}This is the evidence about the engine:\n\n{}", fenced("text", &lines))
}
