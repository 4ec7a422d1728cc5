//! What a run of `fuzz` or `certify` came to, as text.

use std::time::Duration;

use super::output::{BAD, BOLD, GOOD, Output, header};
use crate::fuzz::refusals::{Refusals, Tally};
use crate::fuzz::summary::Summary;
use crate::judge::tally::Counts;
use crate::judge::{Panel, Verdict};
use crate::text::{brief, clipped, counted, quoted, thousands, visible};
use crate::triage::Finding;

const MOST_CODE_POINTS_SHOWN: usize = 8;

pub fn code_points(summary: &Summary) -> Vec<String> {
    summary.unicode_differences.keys().map(|&c| format!("U+{:04X}", u32::from(c))).collect()
}

pub fn print_counts<'a>(out: &mut Output, subjects: impl Iterator<Item = (&'a str, Counts)>) {
    let mut rows =
        vec![header(&["subject", "agreed", "differed", "unchecked", "declined", "gave up"])];
    let mut only_allowed = Vec::new();
    for (name, Counts { agreed, allowed, differed, unchecked, declined, gave_up }) in subjects {
        let mut row = vec![name.to_owned()];
        row.extend([agreed, differed, unchecked, declined, gave_up].map(thousands));
        rows.push(row);
        only_allowed.extend((allowed > 0).then(|| format!("{name} {}", thousands(allowed))));
    }
    out.table(&rows, 1);
    if !only_allowed.is_empty() {
        out.line(
            "\nAmong the agreed, answers that are not the model's, but that the dialect allows:",
        );
        out.line(format_args!("  {}", only_allowed.join(", ")));
    }
}

pub fn print_summary(
    out: &mut Output,
    panel: &Panel,
    summary: &Summary,
    seed: u64,
    time: Duration,
) {
    let percent =
        |part: u64, whole: u64| format!("{:.1}%", 100.0 * part as f64 / whole.max(1) as f64);
    let (patterns, cases) = (counted(summary.patterns, "pattern"), counted(summary.cases, "case"));
    out.line(format_args!("\nTried {patterns} in {:.1} s with the seed {seed}: {cases}, each a pattern and a haystack.", time.as_secs_f64()));
    out.line(format_args!(
        "{} of the patterns compile, and {} of the cases have a non-empty match.",
        percent(summary.compiled, summary.patterns),
        percent(summary.nonempty_matches, summary.cases)
    ));
    let inconclusive = counted(summary.inconclusive, "case");
    let unsupported = counted(summary.unsupported, "pattern");
    match panel.builds() {
        Some(builds) => super::baseline::print_totals(out, panel, builds, summary),
        None => out.line(format_args!("The model had no answer for {inconclusive} and does not support {unsupported}; those are unchecked.\n")),
    }
    let shown = panel.builds().map_or_else(|| panel.all_examined(), |own| own.both().into());
    let labels: Vec<String> = shown.into_iter().map(|subject| panel.label(subject)).collect();
    print_counts(
        out,
        labels.iter().filter_map(|label| Some((label.as_str(), *summary.subjects.get(label)?))),
    );
    if summary.slow > 0 {
        let patterns = counted(summary.slow, "pattern");
        out.line(format_args!("\nSlow, but no hang, and counted as given up: {patterns}."));
    }
    if summary.postponed > 0 {
        let failures = counted(summary.postponed, "failure");
        out.line(format_args!("\nNot looked into for lack of time, so perhaps new: {failures}."));
    }
    print_refusals(out, &summary.refusals);
    if !summary.unicode_differences.is_empty() {
        let all = code_points(summary);
        let (shown, hidden) = all.split_at(all.len().min(MOST_CODE_POINTS_SHOWN));
        let more =
            if hidden.is_empty() { String::new() } else { format!(" and {} more", hidden.len()) };
        out.line(format_args!(
            "\nDiffering only by the version of Unicode, which is no fault: {}{more}",
            shown.join(", ")
        ));
    }
}

fn print_refusals(out: &mut Output, refusals: &Refusals) {
    let all = &refusals.all;
    if all.refused == 0 {
        return;
    }
    out.line(format_args!(
        "\nThe subject refused {} ({:.1}%). By construct, with the shortest example:",
        counted(all.refused, "valid pattern"),
        100.0 * all.share()
    ));
    let row = |(name, tally): (&str, &Tally)| {
        let mut row = vec![
            name.to_owned(),
            format!("{} of {}", thousands(tally.refused), thousands(tally.offered)),
        ];
        row.extend(
            tally
                .example
                .iter()
                .flat_map(|own| [visible(&brief(&own.pattern)), visible(&own.message)]),
        );
        row
    };
    let rows = refusals.by_construct().into_iter().chain([("any", all)]);
    out.table(&rows.map(row).collect::<Vec<_>>(), 4);
}

/// Returns whether none of the findings is new.
pub fn print_findings(out: &mut Output, findings: &[(Finding, u64)]) -> bool {
    print_findings_by(out, findings, "the model")
}

/// The same, for answers that were held against `standard`.
pub fn print_findings_by(out: &mut Output, findings: &[(Finding, u64)], standard: &str) -> bool {
    let (known, new): (Vec<_>, Vec<_>) =
        findings.iter().partition(|(finding, _)| finding.is_known());
    if !known.is_empty() {
        out.line(format_args!("\n{BOLD}Known faults and disputes, met again{BOLD:#}"));
        let row = |(finding, count): &&(Finding, u64)| {
            let case = format!(
                "{} on {}",
                visible(&clipped(&finding.case.pattern)),
                clipped(&quoted(finding.case.haystack()))
            );
            vec![
                visible(finding.known.as_deref().unwrap_or_default()),
                case,
                finding.verdict.to_string(),
                counted(*count, "time"),
            ]
        };
        out.table(&known.iter().map(row).collect::<Vec<_>>(), 3);
    }
    for (finding, _) in known.iter().filter(|(finding, _)| !finding.sources.is_empty()) {
        let name = visible(finding.known.as_deref().unwrap_or_default());
        out.line(format_args!("\n  Your patterns that meet {name}:"));
        finding
            .source_lines()
            .iter()
            .for_each(|own| out.line(format_args!("    {}", visible(own))));
    }
    out.line("");
    for (finding, _) in &new {
        out.line(finding);
    }
    if new.is_empty() {
        out.line(format_args!(
            "{GOOD}Nothing new{GOOD:#}: every other answer that was checked agrees with {standard}."
        ));
    } else {
        let count = |verdict| new.iter().filter(|(finding, _)| finding.verdict == verdict).count();
        let own = count(Verdict::OwnFault);
        let peers = count(Verdict::PeerFault);
        let disputed = count(Verdict::Disputed);
        let all = counted(new.len() as u64, "new finding");
        out.line(format_args!("{BAD}{all}{BAD:#}: {own} in our own engine, {peers} in other engines, {disputed} disputed."));
    }
    new.is_empty()
}
