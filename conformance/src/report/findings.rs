//! The findings of a run, as text.

use rexam_oracle::judge::Verdict;
use rexam_oracle::text::{clipped, counted, in_words, quoted, thousands, visible};
use rexam_triage::Finding;

use super::output::{BAD, BOLD, GOOD, Output, header};

/// A finding, and the number of times that a configuration met it on some pattern.
pub type CountedFinding = (Finding, u64);

pub const SPAN_NOTATION: &str = "In an answer, 1..3 is the bytes from offset 1 up to, but without, \
    offset 3. A match's groups follow it after commas, a dash is a group that is not set, and a \
    semicolon starts the next match.";

const DIFFERENCES: &str = "The engine reads each of these constructs otherwise than rexam does, \
    perhaps on purpose. Wrong answers to the patterns that have one were left out, and only counted.";

/// How many findings are new, and whose they are. It has no full stop.
pub fn verdict(findings: &[CountedFinding]) -> String {
    let new: Vec<&Finding> =
        findings.iter().map(|met| &met.0).filter(|finding| !finding.is_known()).collect();
    if new.is_empty() {
        return format!("{GOOD}No new finding{GOOD:#}");
    }
    let mut shares: Vec<(String, usize)> = Vec::new();
    for finding in &new {
        let whose = match finding.verdict {
            Verdict::OwnFault => "in rexam's own engine".to_owned(),
            _ if finding.difference.is_some() => "in the table of differences".to_owned(),
            Verdict::Disputed => "disputed".to_owned(),
            _ => format!("in {}", visible(&finding.family)),
        };
        match shares.iter_mut().find(|(known, _)| *known == whose) {
            Some((_, count)) => *count += 1,
            None => shares.push((whose, 1)),
        }
    }
    let shares: Vec<String> =
        shares.iter().map(|(whose, count)| format!("{count} {whose}")).collect();
    format!("{BAD}{}{BAD:#} ({})", counted(new.len() as u64, "new finding"), in_words(&shares))
}

/// A line for each construct that an engine reads otherwise, but for those that were accepted.
fn print_differences(out: &mut Output, findings: &[CountedFinding]) {
    let row = |(finding, count): &CountedFinding| {
        let construct = finding.difference.as_deref().filter(|_| !finding.is_known())?;
        let Finding { case, expected, given, .. } = finding;
        let asks = case.asks_in_words().into_iter().map(|asked| format!(", {asked}"));
        let example = format!("{} on {}", case.printable_pattern(), quoted(case.haystack()));
        let texts = [
            construct.to_owned(),
            example + &String::from_iter(asks),
            expected.show(0),
            given.show(0),
        ];
        Some(texts.iter().map(|text| clipped(&visible(text))).chain([thousands(*count)]).collect())
    };
    let mut rows: Vec<Vec<String>> = findings.iter().filter_map(row).collect();
    if !rows.is_empty() {
        out.paragraph(format_args!("{BOLD}Differences.{BOLD:#} {DIFFERENCES}"));
        rows.insert(0, header(&["construct", "plainest use", "expected", "given", "left out"]));
        out.table(&rows, 4);
        for (finding, _) in findings.iter().filter(|(finding, _)| !finding.is_known()) {
            if let (Some(construct), Some(file)) = (&finding.difference, &finding.file) {
                out.line(visible(&format!("  The file for {construct} is {}", file.display())));
            }
        }
        out.line("");
    }
}

/// A further fault in such a construct would pass, so each run must say that.
fn print_accepted_differences(out: &mut Output, findings: &[CountedFinding]) {
    let with_its_count = |(finding, count): &CountedFinding| {
        let construct = finding.difference.as_deref().filter(|_| finding.is_known())?;
        Some(format!("{} ({})", visible(construct), counted(*count, "pattern")))
    };
    let constructs: Vec<String> = findings.iter().filter_map(with_its_count).collect();
    if !constructs.is_empty() {
        let constructs = in_words(&constructs);
        out.paragraph(format_args!(
            "{BOLD}Not checked{BOLD:#}, since a difference in each is accepted: {constructs}."
        ));
        out.line("");
    }
}

/// Each new finding, and each known fault that one of the user's own patterns meets.
pub fn print_new(out: &mut Output, findings: &[CountedFinding]) {
    let all = || findings.iter().map(|(finding, _)| finding);
    let is_shown_whole = |finding: &&Finding| !finding.is_known() && finding.difference.is_none();
    all().filter(is_shown_whole).for_each(|finding| out.line(finding));
    print_differences(out, findings);
    print_accepted_differences(out, findings);
    for finding in all().filter(|finding| finding.is_known() && !finding.sources.is_empty()) {
        let name = visible(finding.known.as_deref().unwrap_or_default());
        out.paragraph(format_args!("Your patterns that meet the known fault {name}:"));
        finding
            .source_lines()
            .iter()
            .for_each(|line| out.line(format_args!("  {}", visible(line))));
        out.line("");
    }
}

pub fn print_known(out: &mut Output, findings: &[CountedFinding]) {
    let row = |(finding, count): &CountedFinding| {
        let name = visible(finding.known.as_deref()?);
        let pattern = clipped(&finding.case.printable_pattern());
        let case = format!("{pattern} on {}", clipped(&quoted(finding.case.haystack())));
        Some(vec![name, case, finding.verdict.to_string(), counted(*count, "pattern")])
    };
    let rows: Vec<Vec<String>> = findings.iter().filter_map(row).collect();
    if !rows.is_empty() {
        out.line(format_args!("\n{BOLD}Known faults, and the patterns that met each{BOLD:#}"));
        out.table(&rows, 3);
    }
}
