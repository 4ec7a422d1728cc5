//! What a run of `fuzz --file` says about the user's patterns, apart from its findings.

use rexam_oracle::case::Case;
use rexam_oracle::text::{brief, counted, first_few, thousands, visible};
use rexam_triage::ListedAt;
use rexam_triage::fuzz::listed::{Gap, Ledger};
use serde_json::{Value, json};

use super::output::{BOLD, Output};

const MOST_SHOWN: usize = 20;

/// Each gap, with its key in JSON and its words.
const GAPS: [(Gap, &str, &str); 6] = [
    (Gap::NotReached, "not_reached", "Not reached"),
    (Gap::Invalid, "invalid", "Not valid in this dialect"),
    (Gap::Unchecked, "unchecked", "No answer was checked"),
    (Gap::PartlyChecked, "partly_checked", "One of the engines had no answer checked"),
    (Gap::NeverMatched, "never_matched", "No haystack matched, so only misses were checked"),
    (Gap::Postponed, "postponed", "A wrong answer was not looked into"),
];

/// Lines under a title.
struct Section {
    title: String,
    /// The file and line of the first pattern.
    first_place: String,
    lines: Vec<String>,
}

fn headline(ledger: &Ledger) -> String {
    let (all, matched) = (ledger.list.count(), ledger.matched());
    format!(
        "Read {} as {}. Some haystack matched for {} ({:.1}%).",
        counted(all, "pattern"),
        ledger.list.rules,
        thousands(matched),
        100.0 * matched as f64 / all as f64
    )
}

fn sections(ledger: &Ledger) -> Vec<Section> {
    let printable =
        |pattern: &str| Case::under(ledger.list.rules, pattern, [""]).printable_pattern();
    let line = |(source, reason): &(&ListedAt, String)| {
        if reason.is_empty() {
            source.in_a_line(printable)
        } else {
            format!("{}  ({})", source.in_a_line(printable), brief(reason))
        }
    };
    let mut sections = Vec::new();
    for (gap, _, words) in GAPS {
        let patterns = ledger.with(gap);
        let rest = |hidden| format!("and {hidden} more, which --json lists");
        let lines = first_few(patterns.iter().map(line), MOST_SHOWN, rest);
        if let Some((first, _)) = patterns.first() {
            let title = format!("{words}: {}", counted(patterns.len() as u64, "pattern"));
            let first_place = format!("{}:{}", first.file, first.line);
            sections.push(Section { title, first_place, lines });
        }
    }
    sections
}

/// Without `is_verbose`, each gap gets one line, with the place of its first pattern.
pub fn print(out: &mut Output, ledger: &Ledger, is_verbose: bool) {
    out.paragraph(headline(ledger));
    for Section { title, first_place, lines } in sections(ledger) {
        if is_verbose {
            out.line(format_args!("{BOLD}{title}{BOLD:#}"));
            lines.iter().for_each(|line| out.line(format_args!("  {}", visible(line))));
        } else {
            let which = if lines.len() > 1 { "first at" } else { "at" };
            out.paragraph(format_args!("{title}, {which} {}.", visible(&first_place)));
        }
    }
}

/// The same as paragraphs of a page.
pub fn facts(ledger: &Ledger) -> Vec<String> {
    let mut facts = vec![headline(ledger)];
    for Section { title, lines, .. } in sections(ledger) {
        facts.push(title);
        facts.extend(lines);
    }
    facts
}

pub fn json(ledger: &Ledger) -> Value {
    let mut document = json!({
        "dialect": ledger.list.rules.base().name(),
        "patterns": ledger.list.count(),
        "matched": ledger.matched(),
    });
    let entry = |(source, reason): (&ListedAt, String)| {
        let mut entry = json!(source);
        entry["reason"] = json!((!reason.is_empty()).then_some(reason));
        entry
    };
    for (gap, key, _) in GAPS {
        document[key] = ledger.with(gap).into_iter().map(entry).collect();
    }
    document
}
