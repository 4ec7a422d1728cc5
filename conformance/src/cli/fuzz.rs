//! `rexam fuzz`

use std::hash::{BuildHasher, RandomState};
use std::num::NonZeroUsize;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant, SystemTime};

use clap::Args;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::baseline::BaselineArgument;
use super::{IsClean, NamedProfile, SubjectArguments, jobs, seconds};
use crate::case::files;
use crate::case::operation::Operation;
use crate::case::profile::Profile;
use crate::case::shape;
use crate::error::Error;
use crate::fuzz::campaign;
use crate::fuzz::reach::ReachReport;
use crate::fuzz::summary::Summary;
use crate::report::output::{Output, note, progress};
use crate::report::reach::print_reach;
use crate::report::summary::{code_points, print_findings_by, print_summary};
use crate::report::{baseline, html};
use crate::subjects::reply_keys;
use crate::text::{counted, thousands};
use crate::triage::exhibit::Exhibit;
use crate::triage::store::Store;
use crate::triage::{FailOn, Finding};
use crate::workers::pool;

pub const WORKER: &str = "fuzz-worker";

const DEFAULT_TIME: Duration = Duration::from_secs(30);
/// A random seed is below this, so that it is short enough to type.
const SEED_LIMIT: u64 = 1_000_000_000;
const PROGRESS_STEPS: u64 = 1000;
const PATTERNS_PER_BATCH: u64 = 48;
/// A worker reports at least this often, so that little is lost if the run is cut off.
const LONGEST_BATCH: Duration = Duration::from_millis(500);
const NOTHING_COMPARED: &str =
    "nothing was compared: on no case did both builds answer the same operation";
const HELD_AGAINST_A_BASELINE: &str =
    "Two builds were held against each other, so an expected answer is the other build's.";

/// Generate patterns and haystacks, and hold every engine against the model
#[derive(Args)]
#[command(after_help = "Examples:
  rexam fuzz
  rexam fuzz --dialect pcre2 --seconds 300
  rexam fuzz --seed 7 --patterns 10000 --subject-cmd './my-adapter'
  rexam fuzz --subject-cmd ./new-adapter --baseline-cmd ./old-adapter")]
pub struct Arguments {
    /// Stop after this long [default: 30, unless --patterns is given]
    #[arg(long, value_name = "N", value_parser = seconds)]
    seconds: Option<Duration>,
    /// Stop after this many patterns
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    patterns: Option<u64>,
    /// Without --seconds, the same seed and --patterns give the same findings [default: random]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Processes to run at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// A dialect (rust, fancy, pcre2, ecmascript, python, re2) or a profile [default: all that the subjects speak]
    #[arg(long, short)]
    dialect: Option<NamedProfile>,
    /// Do not ask for this operation; can be given again
    #[arg(long, value_name = "OPERATION", value_parser = Operation::OPTIONAL.map(|(name, _)| name))]
    without: Vec<String>,
    /// The folder for findings
    #[arg(long, value_name = "DIR", default_value = "findings")]
    out: PathBuf,
    /// The least grave new finding that gives exit status 1: own-fault, disputed or peer-fault
    #[arg(long, value_name = "VERDICT", default_value = "peer-fault")]
    fail_on: FailOn,
    /// Also write a page for people
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    #[command(flatten)]
    subjects: SubjectArguments,
    #[command(flatten)]
    baseline: BaselineArgument,
}

#[derive(Serialize, Deserialize)]
struct Batch {
    seed: u64,
    numbers: Range<u64>,
    dialect: Option<Profile>,
    /// The names of the operations that are left out.
    without: Vec<String>,
    deadline: Option<SystemTime>,
    counts_features: bool,
}

#[derive(Serialize, Deserialize)]
struct Outcome {
    summary: Summary,
    findings: Vec<Finding>,
}

pub fn work() -> std::io::Result<()> {
    pool::work(|investigator, batch: &Batch, done| {
        let mut generator = campaign::generator(&investigator.panel, batch.dialect.as_ref())?;
        for (name, operation) in Operation::OPTIONAL {
            let is_left_out = batch.without.iter().any(|own| own == name);
            generator.operations.retain(|&own| own != operation || !is_left_out);
        }
        let mut pause = SystemTime::now() + LONGEST_BATCH;
        if let Some(deadline) = batch.deadline {
            pause = pause.min(deadline);
            let time_left = deadline.duration_since(SystemTime::now()).unwrap_or_default();
            investigator.end_at(Instant::now() + time_left);
        }
        let numbers = batch.numbers.start + done..batch.numbers.end;
        let (summary, findings) = campaign::run(
            investigator,
            &generator,
            batch.seed,
            numbers,
            Summary::new(batch.counts_features),
            || SystemTime::now() >= pause,
        );
        Ok((summary.patterns > 0).then_some((summary.patterns, Outcome { summary, findings })))
    })
}

pub fn run(arguments: Arguments, out: &mut Output) -> anyhow::Result<IsClean> {
    let lineup = arguments
        .subjects
        .lineup_against(arguments.baseline.baseline_command, arguments.dialect.as_ref())?;
    let mut investigator = lineup.safe_investigator()?;
    let dialect = arguments.dialect.map(|own| own.profile);
    let generator = campaign::generator(&investigator.panel, dialect.as_ref())?;
    let misfits: Vec<Finding> =
        lineup.misfits.iter().flat_map(|case| investigator.examine(case).findings).collect();
    let panel = investigator.panel;
    let without = panel.all_examined().into_iter().flat_map(|subject| &panel.info(subject).without);
    for name in without.filter(|name| shape::check_lack(name).is_err()) {
        note(format_args!(
            "warning: the subject is without {name:?}, which is not the name of a feature"
        ));
    }
    if arguments.out.exists() && !arguments.out.is_dir() {
        anyhow::bail!("{}: --out needs a folder, and this is a file", arguments.out.display());
    }
    if let Some(path) = &arguments.html {
        files::check_writable(path)?;
    }
    let seed = arguments.seed.unwrap_or_else(|| RandomState::new().hash_one(0) % SEED_LIMIT);
    let time = arguments.seconds.or(arguments.patterns.is_none().then_some(DEFAULT_TIME));
    let jobs = jobs(arguments.jobs);
    let dialects: Vec<String> = generator.dialects.iter().map(ToString::to_string).collect();
    note(format_args!(
        "Fuzzing {} with {}, seed {seed}",
        dialects.join(", "),
        counted(jobs as u64, "job")
    ));
    let started = Instant::now();
    let total = arguments.patterns.unwrap_or(u64::MAX);
    let deadline = time.map(|time| SystemTime::now() + time);
    let counts_features = arguments.html.is_some();
    let batches = (0..total).step_by(PATTERNS_PER_BATCH as usize).map_while(|first| {
        deadline.is_none_or(|deadline| SystemTime::now() < deadline).then_some(Batch {
            seed,
            numbers: first..total.min(first + PATTERNS_PER_BATCH),
            dialect: dialect.clone(),
            without: arguments.without.clone(),
            deadline,
            counts_features,
        })
    });
    let mut summary = Summary::default();
    let mut store = Store::new(Some(arguments.out));
    misfits.into_iter().try_for_each(|finding| store.add(finding).map(drop))?;
    let bar = progress(PROGRESS_STEPS);
    let outcome = pool::run(WORKER, &lineup, jobs, batches, |outcome: Option<Outcome>| {
        if let Some(outcome) = outcome {
            summary.add(outcome.summary);
            for finding in outcome.findings {
                store.add(finding)?;
            }
        }
        let by_time = time.map_or(0.0, |time| started.elapsed().div_duration_f64(time));
        let by_patterns = summary.patterns as f64 / total as f64;
        bar.set_position((PROGRESS_STEPS as f64 * by_time.max(by_patterns)) as u64);
        let patterns = thousands(summary.patterns);
        let cases = thousands(summary.cases);
        let new = counted(store.count_new() as u64, "new finding");
        bar.set_message(format!("{patterns} patterns, {cases} cases, {new}"));
        Ok(())
    });
    bar.finish_and_clear();
    outcome?;
    let findings = store.into_sorted()?;
    print_summary(out, &panel, &summary, seed, started.elapsed());
    let reach = summary.reach.report(&generator);
    print_reach(out, &reach);
    let is_chosen = lineup.command.is_some() || !lineup.names.is_empty();
    let chosen = panel.all_examined().into_iter().filter(|_| is_chosen);
    let checks = match pool::INTERRUPTED.load(Ordering::Relaxed) {
        true => Ok(()),
        false => summary.require_checks(&chosen.map(|own| panel.label(own)).collect::<Vec<_>>()),
    };
    let (checks, standard) = match panel.builds() {
        Some(_) => (checks.map_err(|_| Error::usage(NOTHING_COMPARED)), "the baseline"),
        None => (checks, "the model"),
    };
    let has_new =
        (checks.is_ok() || !findings.is_empty()) && !print_findings_by(out, &findings, standard);
    let is_clean = !findings.iter().any(|(finding, _)| arguments.fail_on.is_failed_by(finding));
    if has_new && is_clean {
        out.line("None is as grave as --fail-on asks, so the run passes.");
    }
    if let Some(path) = &arguments.html {
        let mut page = page(&summary, &findings, seed);
        page.facts.extend(panel.builds().map(|_| HELD_AGAINST_A_BASELINE.to_owned()));
        page.write(path)?;
    }
    out.json(|| {
        let mut document = document(&summary, &reach, &findings, seed);
        if let Some(builds) = panel.builds() {
            document["baseline"] = baseline::json(&panel, builds, &summary);
        }
        document
    });
    checks?;
    Ok(is_clean)
}

fn document(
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

fn page(summary: &Summary, findings: &[(Finding, u64)], seed: u64) -> html::Page {
    let (patterns, cases) = (counted(summary.patterns, "pattern"), counted(summary.cases, "case"));
    html::Page {
        command: "fuzz",
        noun: "new finding",
        facts: vec![
            format!("{patterns} from the seed {seed}, in {cases}: each a pattern and a haystack."),
            format!("The model had no answer for {}.", counted(summary.inconclusive, "case")),
        ],
        matrix: summary.by_feature.clone().unwrap_or_default(),
        exhibits: findings.iter().map(|(finding, count)| (Exhibit::of(finding), *count)).collect(),
    }
}
