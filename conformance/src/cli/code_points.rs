//! `rexam conform --code-points`

use rexam_engine::internals::{Set, unicode};
use rexam_oracle::subjects::{self, Role, ours::MAIN};
use rexam_oracle::text::thousands;
use rexam_triage::group::Store;
use serde_json::json;

use super::IsClean;
use crate::conform::code_points::{ClassScore, topics};
use crate::report::findings;
use crate::report::output::{Output, header, progress};
use crate::workers::Lineup;

/// The other configurations of each engine read the same tables.
const USUAL_SUBJECTS: [&str; 5] = [MAIN, "regex", "fancy-regex", "pcre2", "pcre2-jit"];

pub fn run(mut lineup: Lineup, filter: Option<&str>, out: &mut Output) -> anyhow::Result<IsClean> {
    if lineup.names.is_empty() && lineup.command.is_none() {
        lineup.names = USUAL_SUBJECTS.map(str::to_owned).into();
    }
    let mut investigator = lineup.investigator(subjects::built_in())?;
    let mut topics = topics();
    topics.retain(|topic| filter.is_none_or(|text| topic.name.contains(text)));
    anyhow::ensure!(
        !topics.is_empty(),
        "found no topic whose name contains {:?}",
        filter.unwrap_or_default()
    );
    let mut pairs = Vec::new();
    for subject in investigator.panel.all_examined() {
        pairs.extend(
            investigator.panel.info(subject).dialects.iter().map(|named| (named.0, subject)),
        );
    }
    pairs.sort();
    let class_count: usize = topics.iter().map(|topic| topic.classes.len()).sum();
    let bar = progress((pairs.len() * class_count) as u64);
    let mut rows = vec![header(&[
        "subject",
        "Unicode",
        "topic",
        "same",
        "by version",
        "different",
        "unsupported",
    ])];
    let mut store = Store::new(None);
    let mut entries = Vec::new();
    let mut ours = ClassScore::default();
    let mut unexplained = 0;
    for (dialect, subject) in pairs {
        let name = investigator.panel.label(subject);
        let version = investigator.panel.unicode_version(subject, dialect);
        for topic in &topics {
            let ClassScore {
                same,
                by_version,
                different,
                unsupported,
                version_code_points,
                findings,
            } = topic.check(&mut investigator, subject, dialect, || bar.inc(1));
            unexplained += u64::from(different > 0 && findings.is_empty());
            for finding in findings {
                store.add(finding);
            }
            if investigator.panel.info(subject).role == Role::Ours {
                ours.same += same;
                ours.different += different;
                ours.unsupported += unsupported;
            }
            let shown_version = version.map_or("none".to_owned(), |version| version.to_string());
            let mut row = vec![format!("{name} ({dialect})"), shown_version, topic.name.to_owned()];
            row.extend([same, by_version, different, unsupported].map(thousands));
            rows.push(row);
            let ranges: Vec<String> = Set::of(version_code_points)
                .ranges()
                .iter()
                .map(|(low, high)| format!("{low:04X}..{high:04X}"))
                .collect();
            entries.push(json!({
                "subject": name, "dialect": dialect.base().name(), "unicode": version, "topic": topic.name, "same": same, "by_version": by_version,
                "different": different, "unsupported": unsupported, "version_code_points": ranges,
            }));
        }
    }
    bar.finish_and_clear();
    out.line(format_args!("Classes held against our data, of Unicode {}. --json lists the code points that differ by version.\n", unicode::VERSION.0));
    out.table(&rows, 3);
    let findings = store.into_sorted().0;
    findings::print_known(out, &findings);
    out.line("");
    findings::print_new(out, &findings);
    let rest =
        if unexplained > 0 { ", but some classes differ, and only in a long text" } else { "" };
    out.paragraph(format_args!("{}{rest}.", findings::verdict(&findings)));
    let is_clean = findings.iter().all(|(finding, _)| finding.is_known());
    out.json(|| {
        let findings: Vec<_> = findings.iter().map(|kept| kept.0.json()).collect();
        json!({ "passed": ours.same, "failed": ours.different, "unsupported": ours.unsupported, "topics": entries, "findings": findings })
    });
    Ok(is_clean && unexplained == 0)
}
