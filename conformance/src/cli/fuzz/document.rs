//! What a run of `fuzz` came to, as JSON.

use rexam_oracle::subjects::reply_keys;
use rexam_triage::Finding;
use rexam_triage::fuzz::reach::ReachReport;
use rexam_triage::fuzz::summary::Summary;
use serde_json::json;

use crate::report::summary::code_points;

pub fn document(
    summary: &Summary,
    reach: &ReachReport,
    findings: &[(Finding, u64)],
    seed: u64,
) -> serde_json::Value {
    let finding = |(finding, count): &(Finding, u64)| {
        let mut json = finding.json();
        json["count"] = (*count).into();
        json
    };
    let refused = summary
        .refusals
        .by_construct()
        .into_iter()
        .map(|(name, tally)| (name.to_owned(), json!(tally)));
    json!({
        "seed": seed,
        "patterns": summary.patterns,
        "compiled": summary.compiled,
        "unsupported": summary.unsupported,
        "cases": summary.cases,
        "nonempty_matches": summary.nonempty_matches,
        "inconclusive": summary.inconclusive,
        "reach": reach,
        "postponed": summary.postponed,
        "unfinished": summary.unfinished,
        "slow": summary.slow,
        "never_compared": reply_keys::never_compared(),
        "seconds": { "peers": summary.peer_seconds, "total": summary.total_seconds },
        "subjects": summary.subjects,
        "rejections": {
            "patterns": summary.refusals.all.refused,
            "share": summary.refusals.all.share(),
            "example": summary.refusals.all.example,
            "by_construct": refused.collect::<serde_json::Map<_, _>>(),
        },
        "unicode_differences": code_points(summary),
        "findings": findings.iter().map(finding).collect::<Vec<_>>(),
    })
}
