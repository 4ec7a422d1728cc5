//! What a run of `fuzz` with a baseline came to.

use rexam_oracle::judge::Builds;
use rexam_oracle::judge::Panel;
use rexam_oracle::judge::tally::Counts;
use rexam_oracle::text::{thousands, visible};
use rexam_triage::fuzz::summary::Summary;
use serde_json::json;

use super::output::Output;

/// The cases on which the builds are alike, those on which they differ, and all others.
fn totals(panel: &Panel, builds: Builds, summary: &Summary) -> [u64; 3] {
    let counts = summary.subjects.get(&panel.label(builds.subject)).copied().unwrap_or_default();
    let Counts { agreed, differed, unchecked, declined, gave_up, .. } = counts;
    [agreed, differed, unchecked + declined + gave_up]
}

pub fn print_totals(out: &mut Output, panel: &Panel, builds: Builds, summary: &Summary) {
    let [subject, baseline] = builds.both().map(|build| panel.label(build));
    let [subject, baseline] = [subject, baseline].map(|name| visible(&name));
    let [alike, different, unchecked] = totals(panel, builds, summary).map(thousands);
    out.paragraph(format_args!(
        "{subject} was held against {baseline}. They answer {alike} of the cases alike and \
        {different} differently, and {unchecked} could not be compared."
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
