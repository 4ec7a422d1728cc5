//! Examines numbered cases of a seed. A case depends on nothing but its seed and number.

use std::ops::Range;
use std::time::Instant;

use rexam_engine::internals::Rules;
use rexam_engine::{Dialect, ErrorKind};

use super::respelling::misread;
use super::summary::Summary;
use crate::case::Case;
use crate::case::operation::Operation;
use crate::case::profile::Profile;
use crate::case::{features, shape};
use crate::error::{Error, Result};
use crate::generate::{Generator, respell::respell};
use crate::judge::tally::Counts;
use crate::judge::{NOT_ASKED, Panel};
use crate::subjects::{self, Role, Subject};
use crate::triage::Finding;
use crate::triage::investigate::{Examination, Investigator};
use crate::triage::known::KnownFaults;
use crate::triage::store::Store;

/// One pattern in this many is also tried in another spelling.
const RESPELL_EVERY: u64 = 11;

/// The generator that suits the examined subjects, by `profile` or in all that they speak.
pub fn generator(panel: &Panel, profile: Option<&Profile>) -> Result<Generator> {
    let infos: Vec<_> =
        panel.all_examined().into_iter().map(|subject| panel.info(subject)).collect();
    let outside = infos.iter().find(|info| info.role == Role::Outside);
    let is_spoken = |&rules: &Rules| infos.iter().any(|info| info.speaks(rules));
    let dialects: Vec<Rules> = match (outside, profile.map(Profile::rules)) {
        (Some(info), Some(wanted))
            if wanted != info.rules() && wanted != info.rules().base().into() =>
        {
            return Err(Error::usage(format!(
                "{} speaks {}, not the {wanted} dialect",
                info.name,
                info.rules()
            )));
        }
        (Some(info), _) => vec![info.rules()],
        (None, Some(wanted)) if !is_spoken(&wanted) => {
            return Err(Error::usage(format!("no chosen subject speaks the {wanted} dialect")));
        }
        (None, Some(wanted)) => vec![wanted],
        (None, None) => {
            Dialect::ALL.iter().map(|&dialect| dialect.into()).filter(is_spoken).collect()
        }
    };
    let names = outside
        .iter()
        .flat_map(|info| &info.without)
        .chain(profile.iter().flat_map(|own| &own.without));
    let is_built_in = outside.is_none();
    let is_offered = |&operation: &Operation| match outside {
        Some(info) => info.offers(operation),
        None => infos.iter().any(|info| info.offers(operation)),
    };
    Ok(Generator {
        dialects,
        without_nestings: shape::nestings(names.clone()),
        without: names.filter_map(|name| features::named(name)).collect(),
        with_options: is_built_in,
        with_flags: outside.is_none_or(|info| info.takes_flags),
        long_haystacks: is_built_in,
        operations: Operation::optional().into_iter().filter(is_offered).collect(),
        longest_only: infos.iter().all(|info| info.longest_only),
    })
}

/// Counts into `summary`, which is empty. Stops early, after a whole case, once `should_stop`.
pub fn run(
    investigator: &mut Investigator,
    generator: &Generator,
    seed: u64,
    numbers: Range<u64>,
    mut summary: Summary,
    should_stop: impl Fn() -> bool,
) -> (Summary, Vec<Finding>) {
    let (started, peer_time) = (Instant::now(), investigator.panel.peer_time);
    investigator.shrinks_known = false;
    investigator.avoids_hangs = true;
    let checks_the_model = investigator.panel.builds().is_none();
    let mut findings = Vec::new();
    for number in numbers.take_while(|_| !should_stop()) {
        let case = generator.case(seed, number);
        let mut examination = investigator.examine(&case);
        count(&mut summary, &investigator.panel, &case, &mut examination);
        let first_new = findings.len();
        findings.append(&mut examination.findings);
        let should_respell = number.is_multiple_of(RESPELL_EVERY)
            && generator.allows_stray_syntax()
            && checks_the_model;
        if should_respell && let Some(other) = respell(&case, number) {
            let mut other_examination = investigator.examine(&other);
            findings.extend(misread(
                &case,
                &mut examination.comparison.oracle,
                &other,
                &mut other_examination.comparison.oracle,
            ));
            findings.append(&mut other_examination.findings);
            summary.respelled += 1;
        }
        for finding in &mut findings[first_new..] {
            finding.origin = Some((seed, number));
        }
    }
    summary.peer_seconds = (investigator.panel.peer_time - peer_time).as_secs_f64();
    summary.total_seconds = started.elapsed().as_secs_f64();
    (summary, findings)
}

fn count(summary: &mut Summary, panel: &Panel, case: &Case, examination: &mut Examination) {
    let oracle = &mut examination.comparison.oracle;
    summary.patterns += 1;
    summary.cases += case.haystacks.len() as u64;
    match oracle.hir.as_ref().map_err(rexam_engine::Error::kind) {
        Ok(_) => summary.compiled += 1,
        Err(ErrorKind::Syntax) => {}
        Err(_) => summary.unsupported += 1,
    }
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
        let checked = match panel.builds() {
            Some(_) => result.compared_count(),
            None if is_valid => counts.agreed + counts.differed,
            None => 0,
        };
        let is_baseline = panel.builds().is_some_and(|own| own.baseline == result.subject);
        *summary.checked.entry(label.clone()).or_default() += checked;
        *summary.subjects.entry(label).or_default() += counts;
        if panel.info(result.subject).role == Role::Outside && is_valid && !is_baseline {
            let refusal = result.reply.refusal();
            if !refusal.is_some_and(|why| why.starts_with(NOT_ASKED)) {
                summary.refusals.count(case, refusal);
            }
        }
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

/// Fuzzes a Rust engine in this process, for that engine's own tests. See the crate's example.
pub struct Campaign {
    subject: Box<dyn Subject>,
    seed: u64,
    patterns: u64,
}

/// What a [`Campaign`] found.
#[derive(Debug)]
#[non_exhaustive]
pub struct Report {
    /// One for each cause.
    pub findings: Vec<Finding>,
    /// Pairs of pattern and haystack on which the subject agreed with the model.
    pub agreed: u64,
    /// Pairs that it declined, rejected or gave up on, or that the model could not answer.
    pub unchecked: u64,
}

impl Campaign {
    /// A campaign of 1,000 patterns with the seed 0.
    pub fn new(subject: impl Subject + 'static) -> Campaign {
        Campaign { subject: Box::new(subject), seed: 0, patterns: 1_000 }
    }

    /// Sets the seed. The same seed gives the same cases.
    #[must_use]
    pub fn seed(self, seed: u64) -> Campaign {
        Campaign { seed, ..self }
    }

    /// Sets the number of patterns, each of which gets about twenty haystacks.
    #[must_use]
    pub fn patterns(self, patterns: u64) -> Campaign {
        Campaign { patterns, ..self }
    }

    /// Runs it. A panic in the subject is a finding; an abort or a hang is not survived.
    ///
    /// It fails if the subject answered nothing that could be checked.
    pub fn run(self) -> Result<Report> {
        let panel = Panel::new(subjects::built_in(), &[], Some(self.subject))?;
        let generator = generator(&panel, None)?;
        let mut investigator = Investigator::new(panel, KnownFaults::load(&[] as &[&str])?);
        let (summary, findings) = run(
            &mut investigator,
            &generator,
            self.seed,
            0..self.patterns,
            Summary::default(),
            || false,
        );
        summary.require_checks(&[])?;
        let mut store = Store::new(None);
        for finding in findings {
            store.add(finding)?;
        }
        let counts = summary.subjects.into_values().next().unwrap_or_default();
        Ok(Report {
            findings: store.into_sorted()?.into_iter().map(|(finding, _hits)| finding).collect(),
            agreed: counts.agreed,
            unchecked: counts.unchecked + counts.declined + counts.gave_up,
        })
    }
}
