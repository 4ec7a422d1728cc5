//! What a run of `fuzz` came to, as text.

use std::time::Duration;

use rexam_oracle::judge::Panel;
use rexam_oracle::text::{clipped, counted, quoted, thousands, visible};
use rexam_triage::fuzz::refusals::{self, Refusals};
use rexam_triage::fuzz::summary::Summary;

use super::engines;
use super::findings::{self, CountedFinding};
use super::output::{BAD, Output};
use super::tally::CountTable;

pub const LEFT_OUT: &str = "The patterns that were still to come are left out.";
const MOST_CODE_POINTS_SHOWN: usize = 8;

pub fn code_points(summary: &Summary) -> Vec<String> {
    summary.unicode_differences.keys().map(|&c| format!("U+{:04X}", u32::from(c))).collect()
}

pub struct FuzzRun<'a> {
    pub panel: &'a Panel,
    pub summary: &'a Summary,
    pub findings: &'a [CountedFinding],
    pub seed: u64,
    pub time: Duration,
    /// Whether any answer was checked of each engine that the call chose.
    pub is_checked: bool,
    /// Whether a signal ended the run before its time or its patterns were used up.
    pub is_interrupted: bool,
    pub is_verbose: bool,
}

impl FuzzRun<'_> {
    /// The verdict, the findings, and a line for each engine.
    pub fn print(&self, out: &mut Output) {
        let FuzzRun { summary, findings, seed, .. } = self;
        let verdict = if self.is_checked || !findings.is_empty() {
            findings::verdict(findings)
        } else {
            "Nothing was checked".to_owned()
        };
        let (patterns, cases) =
            (counted(summary.patterns, "pattern"), counted(summary.cases, "case"));
        if self.is_interrupted {
            out.paragraph(format_args!("{BAD}Interrupted{BAD:#}. {LEFT_OUT}"));
        }
        out.paragraph(format_args!(
            "{verdict} in {cases}, each a pattern and a text. The run tried {patterns} with the seed {seed}, in {:.1} s.",
            self.time.as_secs_f64()
        ));
        if let Some(builds) = self.panel.builds() {
            super::baseline::print_totals(out, self.panel, builds, summary);
        }
        out.line("");
        findings::print_new(out, findings);
        self.print_tally(out);
        self.print_gaps(out);
    }

    fn print_tally(&self, out: &mut Output) {
        let FuzzRun { panel, summary, .. } = self;
        let labels = engines::shown_labels(panel);
        let counts =
            labels.iter().filter_map(|label| Some((label.as_str(), *summary.subjects.get(label)?)));
        let versions = summary.unicode_differences.len() as u64;
        let other_causes = [
            (versions > 0).then(|| {
                format!(
                    "{} that changed between versions of Unicode",
                    counted(versions, "character")
                )
            }),
            (summary.postponed > 0).then(|| {
                format!(
                    "{} that there was no time to look into",
                    counted(summary.postponed, "failure")
                )
            }),
        ];
        let tally = CountTable {
            counts: counts.collect(),
            outside: engines::outside_labels(panel),
            causes: self.findings.iter().map(|(finding, _)| finding.is_known()).collect(),
            other_causes: other_causes.into_iter().flatten().collect(),
        };
        tally.print(out, self.is_verbose);
    }

    /// What the table counts as declined or given up for a reason of its own.
    fn print_gaps(&self, out: &mut Output) {
        if self.summary.slow > 0 {
            let patterns = counted(self.summary.slow, "pattern");
            out.paragraph(format_args!(
                "Slow without hanging, and counted as given up: {patterns}."
            ));
        }
        let all = &self.summary.refusals.all;
        if all.refused > 0 {
            let (patterns, percent) = (counted(all.refused, "valid pattern"), 100.0 * all.share());
            out.paragraph(format_args!(
                "Refused, and counted as declined: {patterns} ({percent:.1}%)."
            ));
        }
    }

    /// What only `--verbose` shows.
    pub fn print_details(&self, out: &mut Output) {
        let summary = self.summary;
        let percent = |part: u64, whole: u64| 100.0 * part as f64 / whole.max(1) as f64;
        out.line("");
        out.paragraph(format_args!(
            "{:.1}% of the patterns compile, and {:.1}% of the cases have a non-empty match. The \
            model had no answer for {}, and does not support {}.",
            percent(summary.compiled, summary.patterns),
            percent(summary.nonempty_matches, summary.cases),
            counted(summary.inconclusive, "case"),
            counted(summary.unsupported, "pattern")
        ));
        let all = code_points(summary);
        let (shown, hidden) = all.split_at(all.len().min(MOST_CODE_POINTS_SHOWN));
        if !shown.is_empty() {
            let more = if hidden.is_empty() {
                String::new()
            } else {
                format!(" and {} more", hidden.len())
            };
            let shown = shown.join(", ");
            out.paragraph(format_args!("Changed between versions of Unicode: {shown}{more}."));
        }
        print_refusals(out, &summary.refusals);
        findings::print_known(out, self.findings);
    }
}

fn print_refusals(out: &mut Output, refusals: &Refusals) {
    if refusals.all.refused == 0 {
        return;
    }
    out.line("\nThe refused patterns by construct, with the shortest example as a string:");
    let row = |(name, tally): (&str, &refusals::RefusalRate)| {
        let share = format!("{} of {}", thousands(tally.refused), thousands(tally.offered));
        let example = tally.example.iter();
        let example = example.flat_map(|refusal| {
            [clipped(&quoted(refusal.pattern.as_bytes())), visible(&refusal.message)]
        });
        [name.to_owned(), share].into_iter().chain(example).collect()
    };
    let rows = refusals.by_construct().into_iter().chain([("any", &refusals.all)]);
    out.table(&rows.map(row).collect::<Vec<_>>(), 4);
}
