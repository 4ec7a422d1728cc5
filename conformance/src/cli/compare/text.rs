//! The report of `rexam compare` for a terminal.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rexam_analysis::compare::assumptions::starts_without_unicode;
use rexam_analysis::compare::causes::Discrepancy;
use rexam_analysis::compare::rewrite::{Evidence, Rewrite};
use rexam_analysis::compare::{PortOutcome, Portability};
use rexam_analysis::equivalence::texts::Texts;
use rexam_analysis::side::UnicodeMode;
use rexam_oracle::case::Case;
use rexam_oracle::subjects::releases;
use rexam_oracle::text::{counted, quoted, visible};

use super::{CompareReport, ComparedPattern, name};
use crate::cli::patterns;
use crate::report::output::{BAD, BOLD, GOOD, Output};

const LABEL_WIDTH: usize = 11;
/// The rows that hold a pattern or a text, in which a line break would be a change.
const UNBROKEN: [&str; 3] = ["rewrite", "nearest", "haystack"];
/// The line numbers that are listed for an assumption.
const MOST_LINES: usize = 8;

/// A label, and what stands beside it.
pub type LabelledRow = (String, String);

pub fn row(label: &str, text: impl ToString) -> LabelledRow {
    (label.to_owned(), text.to_string())
}

pub fn print_rows(out: &mut Output, rows: &[LabelledRow]) {
    let width = rows.iter().map(|(label, _)| label.chars().count()).fold(LABEL_WIDTH, usize::max);
    for (label, text) in rows {
        let lead = format!("  {:<width$}  ", visible(label));
        if UNBROKEN.contains(&label.trim()) {
            out.line(format_args!("{lead}{}", visible(text)))
        } else {
            out.hanging(&lead, visible(text))
        }
    }
}

/// What it takes for a text to show the cause, unless that is just plain ASCII.
fn needs(texts: Texts) -> Option<&'static str> {
    match texts {
        Texts::Plain => None,
        Texts::Ascii => Some("control characters"),
        Texts::Letters => Some("letters or digits beyond ASCII"),
        Texts::Any => Some("rare characters"),
    }
}

fn cause_rows(report: &CompareReport, cause: &Discrepancy) -> Vec<LabelledRow> {
    let mut haystack = quoted(cause.witness.haystack.as_bytes());
    if let Some(needed) = needs(cause.texts()) {
        let doubt = if cause.is_confined { "" } else { ", as far as was tried" };
        haystack += &format!("  (only {needed} show this{doubt})");
    }
    let mut rows = vec![row("cause", cause.sentence()), row("  haystack", haystack)];
    for (side, answer) in cause.witness.answers.iter().enumerate() {
        let model = || format!("{} (model)", report.sides[side].name);
        rows.push(row(&format!("  {}", report.peers[side].clone().unwrap_or_else(model)), answer));
    }
    rows
}

fn pattern_rows(label: &str, case: &Case) -> Vec<LabelledRow> {
    let flags = case.flags().filter(|flags| !flags.is_empty());
    let mut rows = vec![row(label, case.with_flags_inside().printable_pattern())];
    rows.extend(flags.map(|flags| row("  with flags", flags)));
    rows.extend(releases::needed_by(case).iter().map(|sentence| row("  warning", sentence)));
    rows
}

fn rewrite_rows(rewrite: &Rewrite) -> Vec<LabelledRow> {
    match rewrite {
        Rewrite::Found { case, evidence } => {
            let mut rows = pattern_rows("rewrite", case);
            rows.push(match evidence {
                Evidence::Proved(how) => row("  proved", how),
                Evidence::Tested(tried) => row("  only tested", tried),
            });
            rows
        }
        Rewrite::Prevented { reason, .. } => vec![row("no rewrite", reason)],
    }
}

/// Who stands behind a result for `dialect`, where the model stood in.
pub fn standing_row(dialect: &str, confirmed_by: Option<&str>) -> LabelledRow {
    match confirmed_by {
        Some(engine) => row("confirmed", format!("on {engine}")),
        None => row("rests on", format!("the model of {dialect} alone")),
    }
}

pub fn rows(report: &CompareReport, comparison: &Portability) -> Vec<LabelledRow> {
    let outcome = &comparison.outcome;
    let mut rows = match outcome {
        PortOutcome::Same(how) => vec![row("proof", how)],
        PortOutcome::Differs { causes, unsettled, .. } => {
            let doubt = |rule| {
                row("unsettled", format!("the rule {rule} may matter too; no witness was found"))
            };
            let causes = causes.iter().flat_map(|cause| cause_rows(report, cause));
            causes.chain(unsettled.iter().map(doubt)).collect()
        }
        PortOutcome::Rejected { side, cause, .. } => {
            vec![row("by", report.sides[*side].name), row("cause", cause)]
        }
        PortOutcome::Unknown(tried) => vec![row("tried", tried)],
    };
    rows.extend(comparison.rewrite.iter().flat_map(rewrite_rows));
    if let Some(near) = &comparison.near_rewrite {
        rows.extend(pattern_rows("nearest", &near.case));
        rows.push(row("  differs", near.where_it_differs()));
        rows.push(row("  haystack", quoted(near.witness.as_bytes())));
    }
    let is_a_result = !matches!(outcome, PortOutcome::Unknown(_));
    let stand_ins = (0..2).filter(|&side| is_a_result && report.peers[side].is_none());
    rows.extend(stand_ins.map(|side| {
        standing_row(report.sides[side].name, comparison.confirmed_by[side].as_deref())
    }));
    rows.dedup();
    rows
}

fn print_entry(
    out: &mut Output,
    report: &CompareReport,
    ComparedPattern { listed, comparison, .. }: &ComparedPattern,
) {
    let outcome = &comparison.outcome;
    let style = if matches!(outcome, PortOutcome::Same(_)) { GOOD } else { BAD };
    let pattern = comparison.cases[0].with_pattern(listed.pattern.clone()).printable_pattern();
    out.line(format_args!(
        "{style}{:<8}{style:#}  {pattern}{}",
        name(outcome),
        patterns::label(listed)
    ));
    print_rows(out, &rows(report, comparison));
    out.line("");
}

/// The patterns that one cause affects, on one kind of text. Rejections come first.
fn print_count_by_cause(out: &mut Output, report: &CompareReport) {
    let mut counts: BTreeMap<(Option<Texts>, String), u64> = BTreeMap::new();
    for entry in &report.entries {
        let keys = match &entry.comparison.outcome {
            PortOutcome::Differs { causes, .. } => {
                causes.iter().map(|cause| (Some(cause.texts()), cause.contrast.clone())).collect()
            }
            PortOutcome::Rejected { side, message, .. } => {
                vec![(None, format!("{} rejects it: {message}", report.sides[*side].name))]
            }
            PortOutcome::Same(_) | PortOutcome::Unknown(_) => Vec::new(),
        };
        for key in keys {
            *counts.entry(key).or_default() += 1;
        }
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|((texts, _), count)| (*texts, Reverse(*count)));
    if !counts.is_empty() {
        out.line(format_args!("\n{BOLD}Patterns by cause, the gravest first{BOLD:#}"));
    }
    for ((texts, sentence), count) in counts {
        let only =
            texts.and_then(needs).map_or(String::new(), |needed| format!("only with {needed}: "));
        out.hanging(&format!("{count:>6}  "), format_args!("{only}{}", visible(&sentence)));
    }
}

fn print_totals(
    out: &mut Output,
    CompareReport { sides: [from, to], entries, .. }: &CompareReport,
) {
    let count = |is_counted: &dyn Fn(&ComparedPattern) -> bool| {
        entries.iter().filter(|entry| is_counted(entry)).count()
    };
    let outcomes = ["same", "differs", "rejected", "unknown"].map(|wanted| {
        format!("{} {wanted}", count(&|entry| name(&entry.comparison.outcome) == wanted))
    });
    out.line(format_args!(
        "{} from {} to {}: {}.",
        counted(entries.len() as u64, "pattern"),
        visible(from.name),
        visible(to.name),
        outcomes.join(", ")
    ));
    let (mut proved, mut tested, mut prevented) = (0, 0, 0);
    for rewrite in entries.iter().flat_map(|entry| &entry.comparison.rewrite) {
        match rewrite {
            Rewrite::Found { evidence: Evidence::Proved(_), .. } => proved += 1,
            Rewrite::Found { evidence: Evidence::Tested(_), .. } => tested += 1,
            Rewrite::Prevented { .. } => prevented += 1,
        }
    }
    if proved + tested + prevented > 0 {
        out.line(format_args!(
            "Rewrites: {proved} proved, {tested} only tested, {prevented} not found."
        ));
    }
}

/// Each assumption that matters to some pattern, with the lines of those patterns.
fn assumptions_of_patterns(entries: &[ComparedPattern]) -> Vec<String> {
    let mut all: BTreeMap<&str, (Vec<String>, Option<&String>)> = BTreeMap::new();
    for entry in entries {
        for assumption in &entry.comparison.assumptions {
            let (lines, example) = all.entry(&assumption.sentence).or_default();
            let line = entry.listed.listed_at.as_ref().map(|(_, line)| line);
            lines.extend(line.map(usize::to_string));
            *example = assumption.example.as_ref().filter(|_| line.is_none());
        }
    }
    let with_places = |(sentence, (lines, example)): (&str, (Vec<String>, Option<&String>))| {
        let more = lines.len().saturating_sub(MOST_LINES);
        let shown = lines[..lines.len() - more].join(", ");
        match (example, lines.len(), more) {
            (Some(text), ..) => format!("{sentence} That shows on {}.", quoted(text.as_bytes())),
            (None, 0, _) => sentence.to_owned(),
            (None, 1, _) => format!("{sentence} This matters on line {shown}."),
            (None, _, 0) => format!("{sentence} This matters on lines {shown}."),
            (None, ..) => format!("{sentence} This matters on lines {shown} and {more} more."),
        }
    };
    all.into_iter().map(with_places).collect()
}

fn print_assumptions(out: &mut Output, report: &CompareReport) {
    let mut all = Vec::new();
    let mode = |index: usize| {
        let side = &report.sides[index];
        let has_flags = side.profile.rules().grammar().outside_flags;
        let are_given =
            index == 0 && report.entries.iter().any(|entry| entry.listed.flags.is_some());
        let words = match side.mode {
            _ if has_flags && are_given => "with the flags that were given",
            UnicodeMode::Unicode if has_flags => "with the flag u, as in /pattern/u",
            UnicodeMode::Unicode if starts_without_unicode(side) => "with UTF and UCP",
            UnicodeMode::Unicode => "with Unicode on",
            UnicodeMode::Utf => "on text, with Unicode off",
            UnicodeMode::Bytes => "on bytes, with Unicode off",
        };
        format!("{} runs {words}", side.name)
    };
    let text = if report.texts.is_ascii() {
        "All text is ASCII."
    } else {
        "The text is any UTF-8, unless you give --ascii."
    };
    all.push(format!("{}, and {}. {text}", mode(0), mode(1)));
    all.extend(assumptions_of_patterns(&report.entries));
    if report
        .entries
        .iter()
        .any(|entry| entry.comparison.cases[1].options != report.sides[1].case("", &[]).options)
    {
        all.push(format!(
            "{} is given the same flags. A rewrite has all of its own.",
            report.sides[1].name
        ));
    }
    for side in (0..2).filter(|&side| report.peers[side].is_none()) {
        let confirmed: Vec<&String> =
            report.entries.iter().flat_map(|entry| &entry.comparison.confirmed_by[side]).collect();
        let (dialect, alone) = (report.sides[side].name, report.entries.len() - confirmed.len());
        let standing = match confirmed.first() {
            None => "No real one confirmed that here, so the results rest on the model alone."
                .to_owned(),
            Some(engine) if alone == 0 => format!("Each result was confirmed on {engine}."),
            Some(engine) => format!(
                "The results were confirmed on {engine}, but for {alone} that rest on the model alone."
            ),
        };
        all.push(format!("No built-in engine speaks {dialect}, so rexam's model of the dialect stood in. {standing}"));
    }
    all.dedup();
    out.line(format_args!("{BOLD}Assumptions{BOLD:#}"));
    for sentence in all {
        out.hanging("  - ", visible(&sentence));
    }
}

pub fn print(out: &mut Output, report: &CompareReport) {
    if let [entry] = &report.entries[..]
        && entry.listed.listed_at.is_none()
    {
        print_entry(out, report, entry);
        return print_assumptions(out, report);
    }
    print_totals(out, report);
    print_count_by_cause(out, report);
    out.line("");
    print_assumptions(out, report);
    out.line("");
    for entry in &report.entries {
        if !matches!(entry.comparison.outcome, PortOutcome::Same(_)) && !entry.is_known {
            print_entry(out, report, entry);
        }
    }
}
