//! Counts an examined case into a run's summary.

use std::time::{Duration, Instant};

use rexam_engine::ErrorKind;
use rexam_oracle::case::{Case, features};
use rexam_oracle::judge::tally::Counts;
use rexam_oracle::judge::{NOT_ASKED, Panel, SubjectResult};
use rexam_oracle::subjects::Role;

use super::summary::Summary;
use crate::investigate::Examination;

/// Measures a batch's time, and the peers' share of it.
pub struct Stopwatch {
    started: Instant,
    peer_time: Duration,
}

impl Stopwatch {
    pub fn start(panel: &Panel) -> Stopwatch {
        Stopwatch { started: Instant::now(), peer_time: panel.peer_time }
    }

    pub fn stop(self, panel: &Panel, summary: &mut Summary) {
        summary.peer_seconds = (panel.peer_time - self.peer_time).as_secs_f64();
        summary.total_seconds = self.started.elapsed().as_secs_f64();
    }
}

/// Counts what holds of the pattern, whatever its haystacks.
pub fn count_pattern(summary: &mut Summary, panel: &Panel, case: &Case, examination: &Examination) {
    let hir = &examination.comparison.oracle.hir;
    summary.patterns += 1;
    match hir.as_ref().map_err(rexam_engine::Error::kind) {
        Ok(_) => summary.compiled += 1,
        Err(ErrorKind::Syntax) => {}
        Err(_) => summary.unsupported += 1,
    }
    for result in &examination.comparison.results {
        let is_baseline = panel.builds().is_some_and(|builds| builds.baseline == result.subject);
        if panel.info(result.subject).role == Role::Outside && hir.is_ok() && !is_baseline {
            let refusal = result.reply.refusal();
            if !refusal.is_some_and(|why| why.starts_with(NOT_ASKED)) {
                summary.refusals.count(case, refusal);
            }
        }
    }
}

/// How many of the subject's answers were found right or wrong. To reject a pattern is no answer.
pub fn checked_count(panel: &Panel, result: &SubjectResult, is_valid: bool) -> u64 {
    let counts = Counts::of(&result.grades);
    match panel.builds() {
        Some(_) => result.compared_count(),
        None if is_valid => counts.agreed + counts.differed,
        None => 0,
    }
}

/// Counts each pair of the pattern and a haystack.
pub fn count_cases(
    summary: &mut Summary,
    panel: &Panel,
    case: &Case,
    examination: &mut Examination,
) {
    let oracle = &mut examination.comparison.oracle;
    summary.cases += case.haystacks.len() as u64;
    if !case.is_set() {
        summary.reach.count(case, oracle);
    }
    let is_valid = oracle.hir.is_ok();
    for haystack in (0..case.haystacks.len()).filter(|_| is_valid) {
        match oracle.answer(haystack) {
            Some(matches) => {
                let has_nonempty = matches.spans().iter().any(|(start, end)| start < end);
                summary.nonempty_matches += u64::from(has_nonempty);
            }
            None => summary.inconclusive += 1,
        }
    }
    for result in &examination.comparison.results {
        let (label, counts) = (panel.label(result.subject), Counts::of(&result.grades));
        *summary.checked.entry(label.clone()).or_default() +=
            checked_count(panel, result, is_valid);
        *summary.subjects.entry(label).or_default() += counts;
    }
    if let Some(matrix) = &mut summary.by_feature {
        let features = features::names_in(case);
        for result in &examination.comparison.results {
            matrix.count(&features, &panel.label(result.subject), Counts::of(&result.grades));
        }
    }
    summary.postponed += examination.postponed;
    summary.slow += examination.slow;
    for &(_, c) in &examination.unicode_differences {
        *summary.unicode_differences.entry(c).or_default() += 1;
    }
}
