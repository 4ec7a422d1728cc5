//! `rexam fuzz`

use std::hash::{BuildHasher, RandomState};
use std::num::NonZeroUsize;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant, SystemTime};

use clap::Args;
use rexam_engine::Dialect;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::output::{BAD, BOLD, GOOD, Output, counted, header, note, progress};
use super::{IsClean, SubjectArguments, seconds};
use crate::case::by_name;
use crate::features;
use crate::findings::Finding;
use crate::findings::store::Store;
use crate::fuzz::campaign;
use crate::fuzz::summary::Summary;
use crate::isolate::pool;
use crate::judge::tally::Counts;
use crate::judge::{Panel, Verdict};
use crate::text::{quoted, thousands, visible};

pub const WORKER: &str = "fuzz-worker";

const DEFAULT_TIME: Duration = Duration::from_secs(30);
const PATTERNS_PER_BATCH: u64 = 48;
/// A worker reports at least this often, so that little is lost if the run is cut off.
const LONGEST_BATCH: Duration = Duration::from_millis(500);

/// Generate patterns and haystacks, and hold every engine against the model
#[derive(Args)]
#[command(after_help = "Examples:
  rexam fuzz
  rexam fuzz --dialect pcre2 --seconds 300
  rexam fuzz --seed 7 --patterns 10000 --subject-cmd './my-adapter'")]
pub struct Arguments {
    /// Stop after this long [default: 30, unless --patterns is given]
    #[arg(long, value_name = "N", value_parser = seconds)]
    seconds: Option<Duration>,
    /// Stop after this many patterns
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    patterns: Option<u64>,
    /// The same seed and --patterns give the same findings [default: random]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Processes to run at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// rust, fancy or pcre2 [default: all that the subjects speak]
    #[arg(long, short)]
    dialect: Option<Dialect>,
    /// The folder for findings
    #[arg(long, value_name = "DIR", default_value = "findings")]
    out: PathBuf,
    #[command(flatten)]
    subjects: SubjectArguments,
}

#[derive(Serialize, Deserialize)]
struct Batch {
    seed: u64,
    numbers: Range<u64>,
    dialect: Option<Named>,
    deadline: SystemTime,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Named(#[serde(with = "by_name")] Dialect);

#[derive(Serialize, Deserialize)]
struct Outcome {
    summary: Summary,
    findings: Vec<Finding>,
}

pub fn work() -> std::io::Result<()> {
    pool::work(|investigator, batch: &Batch, done| {
        let generator =
            campaign::generator(&investigator.panel, batch.dialect.map(|named| named.0))?;
        let pause = batch.deadline.min(SystemTime::now() + LONGEST_BATCH);
        let numbers = batch.numbers.start + done..batch.numbers.end;
        let (summary, findings) =
            campaign::run(investigator, &generator, batch.seed, numbers, || {
                SystemTime::now() >= pause
            });
        Ok((summary.patterns > 0).then_some((summary.patterns, Outcome { summary, findings })))
    })
}

pub fn jobs(asked: Option<NonZeroUsize>) -> usize {
    asked.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get).min(1024)
}

pub fn run(arguments: Arguments, out: &mut Output) -> anyhow::Result<IsClean> {
    let lineup = arguments.subjects.lineup();
    let panel = lineup.safe_investigator()?.panel;
    let generator = campaign::generator(&panel, arguments.dialect)?;
    let without = panel.all_examined().into_iter().flat_map(|subject| &panel.info(subject).without);
    for name in without.filter(|name| features::named(name).is_none()) {
        note(format_args!(
            "warning: the subject is without {name:?}, which is not the name of a feature"
        ));
    }
    if arguments.out.exists() && !arguments.out.is_dir() {
        anyhow::bail!("{}: --out needs a folder, and this is a file", arguments.out.display());
    }
    let seed = arguments.seed.unwrap_or_else(|| RandomState::new().hash_one(0) % 1_000_000_000);
    let (time, jobs) = (
        arguments.seconds.or(arguments.patterns.is_none().then_some(DEFAULT_TIME)),
        jobs(arguments.jobs),
    );
    let dialects: Vec<&str> = generator.dialects.iter().map(|dialect| dialect.name()).collect();
    note(format_args!(
        "Fuzzing {} with {}, seed {seed}",
        dialects.join(", "),
        counted(jobs as u64, "job")
    ));
    let (started, total, dialect) =
        (Instant::now(), arguments.patterns.unwrap_or(u64::MAX), arguments.dialect.map(Named));
    let deadline = SystemTime::now() + time.unwrap_or(Duration::from_secs(u32::MAX.into()));
    let batches = (0..total).step_by(PATTERNS_PER_BATCH as usize).map_while(|first| {
        (SystemTime::now() < deadline).then_some(Batch {
            seed,
            numbers: first..total.min(first + PATTERNS_PER_BATCH),
            dialect,
            deadline,
        })
    });
    let (mut summary, mut store, bar) =
        (Summary::default(), Store::new(Some(arguments.out)), progress(1000));
    let outcome = pool::run(WORKER, &lineup, jobs, batches, |outcome: Option<Outcome>| {
        if let Some(outcome) = outcome {
            summary.add(outcome.summary);
            outcome.findings.into_iter().try_for_each(|finding| store.add(finding).map(drop))?;
        }
        let by_time = time.map_or(0.0, |time| started.elapsed().div_duration_f64(time));
        bar.set_position((1000.0 * by_time.max(summary.patterns as f64 / total as f64)) as u64);
        let (patterns, cases, new) =
            (thousands(summary.patterns), thousands(summary.cases), store.count_new() as u64);
        bar.set_message(format!(
            "{patterns} patterns, {cases} cases, {}",
            counted(new, "new finding")
        ));
        Ok(())
    });
    bar.finish_and_clear();
    outcome?;
    let findings = store.into_sorted()?;
    print_summary(out, &panel, &summary, seed, started.elapsed());
    let is_clean = print_findings(out, &findings);
    out.json(|| document(&summary, &findings, seed));
    let answered: u64 = summary.subjects.values().map(Counts::answered).sum();
    anyhow::ensure!(
        answered > 0 || !is_clean || pool::INTERRUPTED.load(Ordering::Relaxed),
        "no case was answered, so nothing was checked"
    );
    Ok(is_clean)
}

fn document(summary: &Summary, findings: &[(Finding, u64)], seed: u64) -> serde_json::Value {
    let finding = |(finding, count): &(Finding, u64)| {
        let mut json = finding.json();
        json["count"] = (*count).into();
        json
    };
    let refused = summary.refused_constructs().into_iter().map(|(name, refused, offered)| {
        (name.to_owned(), json!({ "refused": refused, "of": offered }))
    });
    json!({
        "seed": seed,
        "patterns": summary.patterns,
        "compiled": summary.compiled,
        "unsupported": summary.unsupported,
        "cases": summary.cases,
        "nonempty_matches": summary.nonempty_matches,
        "inconclusive": summary.inconclusive,
        "seconds": { "peers": summary.peer_seconds, "total": summary.total_seconds },
        "subjects": summary.subjects,
        "rejections": { "patterns": summary.refused_patterns, "by_construct": refused.collect::<serde_json::Map<_, _>>() },
        "unicode_differences": code_points(summary),
        "findings": findings.iter().map(finding).collect::<Vec<_>>(),
    })
}

fn code_points(summary: &Summary) -> Vec<String> {
    summary.unicode_differences.keys().map(|&c| format!("U+{:04X}", u32::from(c))).collect()
}

pub fn print_counts<'a>(out: &mut Output, subjects: impl Iterator<Item = (&'a str, Counts)>) {
    let mut rows =
        vec![header(&["subject", "agreed", "differed", "unchecked", "declined", "gave up"])];
    for (name, Counts { agreed, differed, unchecked, declined, gave_up }) in subjects {
        rows.push(
            [name.to_owned()]
                .into_iter()
                .chain([agreed, differed, unchecked, declined, gave_up].map(thousands))
                .collect(),
        );
    }
    out.table(&rows, 1);
}

fn print_summary(out: &mut Output, panel: &Panel, summary: &Summary, seed: u64, time: Duration) {
    let percent =
        |part: u64, whole: u64| format!("{:.1}%", 100.0 * part as f64 / whole.max(1) as f64);
    let (patterns, cases) = (counted(summary.patterns, "pattern"), counted(summary.cases, "case"));
    out.line(format_args!("\nTried {patterns} in {:.1} s with the seed {seed}: {cases}, each a pattern and a haystack.", time.as_secs_f64()));
    out.line(format_args!(
        "{} of the patterns compile, and {} of the cases have a non-empty match.",
        percent(summary.compiled, summary.patterns),
        percent(summary.nonempty_matches, summary.cases)
    ));
    let (inconclusive, unsupported) =
        (counted(summary.inconclusive, "case"), counted(summary.unsupported, "pattern"));
    out.line(format_args!("The model had no answer for {inconclusive} and does not support {unsupported}; those are unchecked.\n"));
    let labels: Vec<String> =
        panel.all_examined().into_iter().map(|subject| panel.label(subject)).collect();
    print_counts(
        out,
        labels.iter().filter_map(|label| Some((label.as_str(), *summary.subjects.get(label)?))),
    );
    if summary.refused_patterns > 0 {
        out.line(format_args!(
            "\nThe subject refused {}. By construct:",
            counted(summary.refused_patterns, "valid pattern")
        ));
        let row = |(name, refused, offered): (&str, u64, u64)| {
            vec![name.to_owned(), format!("{} of {}", thousands(refused), thousands(offered))]
        };
        out.table(&summary.refused_constructs().into_iter().map(row).collect::<Vec<_>>(), 1);
    }
    if !summary.unicode_differences.is_empty() {
        let all = code_points(summary);
        let more =
            if all.len() > 8 { format!(" and {} more", all.len() - 8) } else { String::new() };
        out.line(format_args!(
            "\nDiffering only by the version of Unicode, which is no fault: {}{more}",
            all[..all.len().min(8)].join(", ")
        ));
    }
}

pub fn print_findings(out: &mut Output, findings: &[(Finding, u64)]) -> IsClean {
    let (known, new): (Vec<_>, Vec<_>) = findings.iter().partition(|kept| kept.0.is_known());
    if !known.is_empty() {
        out.line(format_args!("\n{BOLD}Known faults of the peers, met again{BOLD:#}"));
        let row = |(finding, count): &&(Finding, u64)| {
            let case = format!(
                "{} on {}",
                visible(&finding.case.pattern),
                quoted(finding.case.haystack())
            );
            vec![
                visible(finding.known.as_deref().unwrap_or_default()),
                case,
                counted(*count, "time"),
            ]
        };
        out.table(&known.iter().map(row).collect::<Vec<_>>(), 2);
    }
    out.line("");
    new.iter().for_each(|kept| out.line(&kept.0));
    if new.is_empty() {
        out.line(format_args!(
            "{GOOD}Nothing new{GOOD:#}: every other answer that was checked agrees with the model."
        ));
    } else {
        let count = |verdict| new.iter().filter(|kept| kept.0.verdict == verdict).count();
        let (own, peers, disputed) =
            (count(Verdict::OwnFault), count(Verdict::PeerFault), count(Verdict::Disputed));
        let all = counted(new.len() as u64, "new finding");
        out.line(format_args!("{BAD}{all}{BAD:#}: {own} in our own engine, {peers} in other engines, {disputed} disputed."));
    }
    new.is_empty()
}
