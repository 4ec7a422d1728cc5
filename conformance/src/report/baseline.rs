//! What a run of `fuzz` with a baseline came to.

use serde_json::json;

use super::output::Output;
use crate::fuzz::summary::Summary;
use crate::judge::Panel;
use crate::judge::baseline::Builds;
use crate::judge::tally::Counts;
use crate::text::counted;

/// The cases on which the builds are alike, those on which they differ, and all others.
fn totals(panel: &Panel, builds: Builds, summary: &Summary) -> [u64; 3] {
    let counts = summary.subjects.get(&panel.label(builds.subject)).copied().unwrap_or_default();
    let Counts { agreed, differed, unchecked, declined, gave_up, .. } = counts;
    [agreed, differed, unchecked + declined + gave_up]
}

pub fn print_totals(out: &mut Output, panel: &Panel, builds: Builds, summary: &Summary) {
    let [subject, baseline] = builds.both().map(|build| panel.label(build));
    out.line(format_args!("The subject {subject} was held against {baseline}, not the model."));
    let [alike, different, unchecked] =
        totals(panel, builds, summary).map(|count| counted(count, "case"));
    out.line(format_args!(
        "They answer alike on {alike}, and differ on {different}. Unchecked: {unchecked}.\n"
    ));
}

pub fn json(panel: &Panel, builds: Builds, summary: &Summary) -> serde_json::Value {
    let [alike, different, unchecked] = totals(panel, builds, summary);
    json!({
        "name": panel.label(builds.baseline),
        "version": panel.info(builds.baseline).version,
        "alike": alike,
        "different": different,
        "unchecked": unchecked,
    })
}
