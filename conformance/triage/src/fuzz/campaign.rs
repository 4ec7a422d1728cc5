//! Examines numbered cases of a seed. A case depends on nothing but its seed and number.

use std::ops::Range;

use rexam_engine::Dialect;
use rexam_engine::internals::Rules;
use rexam_oracle::case::operation::Operation;
use rexam_oracle::case::profile::Profile;
use rexam_oracle::case::{features, shape};
use rexam_oracle::error::{Error, Result};
use rexam_oracle::generate::{Generator, respell::respell};
use rexam_oracle::judge::Panel;
use rexam_oracle::subjects::Role;

use super::counting::{Stopwatch, count_cases, count_pattern};
use super::respelling::misread;
use super::summary::Summary;
use crate::Finding;
use crate::investigate::investigator::Investigator;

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
        .chain(profile.iter().flat_map(|profile| &profile.without));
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
        operations: Generator::default().operations.into_iter().filter(is_offered).collect(),
        offers: outside.map_or(Vec::new(), |info| info.offered_options.clone()),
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
    let stopwatch = Stopwatch::start(&investigator.panel);
    investigator.shrinks_known = false;
    investigator.avoids_hangs = true;
    let checks_the_model = investigator.panel.builds().is_none();
    let mut findings = Vec::new();
    for number in numbers.take_while(|_| !should_stop()) {
        let case = generator.case(seed, number);
        let mut examination = investigator.examine(&case);
        count_pattern(&mut summary, &investigator.panel, &case, &examination);
        count_cases(&mut summary, &investigator.panel, &case, &mut examination);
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
    stopwatch.stop(&investigator.panel, &mut summary);
    (summary, findings)
}
