//! `rexam fuzz`

mod document;
mod plan;
mod worker;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use clap::Args;
use rexam_oracle::case::operation::Operation;
use rexam_oracle::case::shape;
use rexam_oracle::error::Error;
use rexam_oracle::judge::Verdict;
use rexam_oracle::subjects::Role;
use rexam_oracle::text::counted;
use rexam_triage::FailOn;
use rexam_triage::Finding;
use rexam_triage::fuzz::campaign;
use rexam_triage::fuzz::listed::PatternList;
use rexam_triage::group::Store;

use self::document::document;
use self::plan::FuzzPlan;
pub use self::worker::work;
use super::baseline::BaselineArgument;
use super::patterns::{FlagsArgument, warn_of_other_dialects};
use super::{IsClean, NamedProfile, PageArguments, SubjectArguments, jobs, seconds, seed};
use crate::report::legend::POINTER;
use crate::report::output::{Output, note};
use crate::report::reach::print_reach;
use crate::report::summary::FuzzRun;
use crate::report::{baseline, fuzz_page, listed};
use crate::workers::pool;

pub const WORKER: &str = "fuzz-worker";

const DEFAULT_TIME: Duration = Duration::from_secs(30);
const NOTHING_COMPARED: &str =
    "nothing was compared: on no case did both builds answer the same operation";

/// Generate patterns or take yours, derive haystacks, and hold every engine against the model
#[derive(Args)]
#[command(mut_arg("flags", |flags| flags.requires("file")))]
#[command(after_help = "Examples:
  rexam fuzz
  rexam fuzz --dialect pcre2 --seconds 300
  rexam fuzz --file patterns.txt
  rexam fuzz --seed 7 --patterns 10000 --subject-cmd 'rexam adapter python'
  rexam fuzz --subject-cmd ./new-adapter --baseline-cmd ./old-adapter")]
pub struct Arguments {
    /// Fuzz the patterns of this file: one on each line, or JSON lines with "pattern" and "haystacks"; can be given again
    #[arg(long, value_name = "FILE")]
    file: Vec<PathBuf>,
    #[command(flatten)]
    flags: FlagsArgument,
    /// Stop after this long [default: 30, unless --patterns or --file is given]
    #[arg(long, value_name = "N", value_parser = seconds)]
    seconds: Option<Duration>,
    /// Stop after this many patterns [default with --file: each once, unless --seconds is given]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    patterns: Option<u64>,
    /// Without --seconds, the same seed and --patterns give the same findings [default: random]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Processes to run at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// A dialect (rust, fancy, pcre2, ecmascript, python, re2, posix, posix-basic) or a profile [default: all that the subjects speak, or with --file the one that takes the most patterns]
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
    /// Show disputes and differences, but give no exit status 1 for them
    #[arg(long)]
    proven_only: bool,
    /// Show each configuration of each engine, and every detail
    #[arg(long)]
    verbose: bool,
    #[command(flatten)]
    pages: PageArguments,
    #[command(flatten)]
    subjects: SubjectArguments,
    #[command(flatten)]
    baseline: BaselineArgument,
}

pub fn run(arguments: Arguments, out: &mut Output) -> anyhow::Result<IsClean> {
    let lineup = arguments
        .subjects
        .lineup_against(arguments.baseline.baseline_command, arguments.dialect.as_ref())?;
    let mut investigator = lineup.safe_investigator()?;
    let dialect = arguments.dialect.map(|named| named.profile);
    let mut generator = campaign::generator(&investigator.panel, dialect.as_ref())?;
    let list = match &arguments.file[..] {
        [] => None,
        paths => {
            let all = arguments.flags.read(paths)?;
            let list = PatternList::new(&all, &investigator.panel, &generator)?;
            warn_of_other_dialects(all.iter().map(|listed| (listed, list.rules)));
            Some(list)
        }
    };
    if let Some(list) = &list {
        generator.dialects = vec![list.rules];
    }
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
    arguments.pages.check_writable()?;
    let (time, patterns) = match (arguments.seconds, arguments.patterns, &list) {
        (None, None, Some(list)) => (None, list.count()),
        (None, None, None) => (Some(DEFAULT_TIME), u64::MAX),
        (time, patterns, _) => (time, patterns.unwrap_or(u64::MAX)),
    };
    let (seed, jobs) = (seed(arguments.seed), jobs(arguments.jobs));
    let (without, counts_features) = (arguments.without, arguments.pages.needs_features());
    let list = list.as_ref();
    let plan = FuzzPlan { seed, time, patterns, jobs, dialect, without, counts_features, list };
    let dialects: Vec<String> = generator.dialects.iter().map(ToString::to_string).collect();
    note(format_args!(
        "Fuzzing {} with {}, seed {seed}",
        if let [only] = &dialects[..] {
            only.clone()
        } else {
            counted(dialects.len() as u64, "dialect")
        },
        counted(jobs as u64, "job")
    ));
    let started = Instant::now();
    let mut store = Store::new(Some(arguments.out));
    for finding in misfits {
        store.add(finding);
    }
    let (summary, ledger) = plan.carry_out(&lineup, &mut store)?;
    let (findings, saving) = store.into_sorted();
    let time = started.elapsed();
    let reach = summary.reach.report(&generator);
    let is_chosen = lineup.command.is_some() || !lineup.names.is_empty();
    let chosen = panel.all_examined().into_iter().filter(|_| is_chosen);
    let is_interrupted = pool::INTERRUPTED.load(Ordering::Relaxed);
    let checks =
        summary.require_checks(&chosen.map(|subject| panel.label(subject)).collect::<Vec<_>>());
    let checks = match panel.builds() {
        Some(_) => checks.map_err(|_| Error::usage(NOTHING_COMPARED)),
        None => checks,
    };
    let (is_checked, is_verbose) = (checks.is_ok(), arguments.verbose);
    let run = FuzzRun {
        panel: &panel,
        summary: &summary,
        findings: &findings,
        seed,
        time,
        is_checked,
        is_interrupted,
        is_verbose,
    };
    run.print(out);
    ledger.iter().for_each(|ledger| listed::print(out, ledger, is_verbose));
    if is_verbose {
        run.print_details(out);
        if ledger.is_none() {
            print_reach(out, &reach);
        }
    } else {
        out.hint(POINTER);
    }
    let fails = |finding: &Finding| {
        let is_excused = arguments.proven_only && finding.verdict == Verdict::Disputed;
        !is_excused && arguments.fail_on.is_failed_by(finding)
    };
    let is_clean = !findings.iter().flat_map(|(finding, _)| finding.with_variants()).any(fails);
    if findings.iter().any(|(finding, _)| !finding.is_known()) {
        if is_clean {
            let flag = if arguments.proven_only { "--proven-only" } else { "that --fail-on" };
            out.paragraph(format_args!("No finding fails a run with {flag}."));
        }
        let is_outside = findings.iter().any(|(finding, _)| finding.command.is_some());
        let adapter = if is_outside { " --subject-cmd CMD" } else { "" };
        out.hint(&format!("For a bug report: rexam minimize FILE --as report{adapter}"));
        out.hint("To accept one: rexam keep FILE --known LIST, and then run with --known LIST");
        if findings.iter().any(|(finding, _)| finding.verdict == Verdict::OwnFault) {
            out.hint("To make an own-fault a regression test, in a clone: rexam keep FILE");
        }
    }
    arguments.pages.write(|| fuzz_page::of(&run, ledger.as_ref()))?;
    out.json(|| {
        let mut document = document(&summary, &reach, &findings, seed);
        document["interrupted"] = is_interrupted.into();
        if let Some(builds) = panel.builds() {
            document["baseline"] = baseline::json(&panel, builds, &summary);
        }
        if let Some(ledger) = &ledger {
            document["listed"] = listed::json(ledger);
        }
        document
    });
    saving?;
    if is_clean {
        let is_ours_wrong = panel.all_examined().into_iter().any(|subject| {
            let counts = summary.subjects.get(&panel.label(subject));
            panel.info(subject).role == Role::Ours
                && counts.is_some_and(|counts| counts.differed > 0)
        });
        summary.require_verdicts(arguments.fail_on != FailOn::OwnFault || is_ours_wrong)?;
    }
    checks?;
    Ok(is_clean)
}
