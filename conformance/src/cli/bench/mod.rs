//! `rexam bench`

mod hunt;
mod tables;

use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgGroup, Args};
use rexam_analysis::stages::Stages;
use rexam_engine::internals::Options;
use rexam_engine::{Dialect, MatcherKind};
use rexam_oracle::text::brief;
use rexam_oracle::text::visible;

use super::IsClean;
use super::patterns::FlagsArgument;
use crate::bench::engines::BenchEngine;
use crate::bench::timing::{BRISK, THOROUGH, median};
use crate::bench::user_patterns::UserPatterns;
use crate::bench::user_set::UserSet;
use crate::bench::workload::{Patterns, Task, Workload};
use crate::bench::{Ratios, Timings, entrants, memory, own, rebar};
use crate::report::output::{BAD, Output, note, progress};

/// A file with more patterns than this gives each less time.
const FEW_PATTERNS: usize = 40;
const STAGE_ROUNDS: usize = 9;

/// Time our engine beside regex, fancy-regex and PCRE2's JIT
#[derive(Args)]
#[command(after_help = "Examples:
  rexam bench
  rexam bench --filter lookaround/
  rexam bench ../rebar --filter imported/
  rexam bench --file patterns.txt --text access.log
  rexam bench --set patterns.txt --text access.log
  rexam bench --hunt --seed 7")]
#[command(group = ArgGroup::new("own").args(["file", "set", "hunt"]).conflicts_with_all(["checkout", "filter"]))]
#[command(mut_arg("flags", |flags| flags.requires("own").conflicts_with("hunt")))]
pub struct Arguments {
    /// Take the search and compile workloads from a checkout of rebar
    #[arg(value_name = "REBAR_CHECKOUT")]
    checkout: Option<PathBuf>,
    /// Run only the workloads whose name matches this regex [default with a checkout: its curated set]
    #[arg(long, value_name = "REGEX")]
    filter: Option<rexam_engine::Regex>,
    /// Time only this peer: regex, fancy-regex or pcre2-jit; can be given again
    #[arg(long = "peer", value_name = "NAME")]
    peers: Vec<BenchEngine>,
    /// Time each pattern of this file: one on each line, or JSON lines with "pattern" and "haystacks"
    #[arg(long, value_name = "FILE")]
    file: Vec<PathBuf>,
    /// Time the patterns of this file as one set, beside regex's
    #[arg(long, value_name = "FILE")]
    set: Vec<PathBuf>,
    #[command(flatten)]
    flags: FlagsArgument,
    /// A file to search; can be given again
    #[arg(long, value_name = "FILE", requires = "own")]
    text: Vec<PathBuf>,
    /// What each pattern of --file does [default: count, or grep-captures without --text]
    #[arg(long, requires = "file")]
    task: Option<Task>,
    /// The dialect of --file [default: rust, and fancy for a pattern that regex rejects]
    #[arg(long, short, requires = "file")]
    dialect: Option<Dialect>,
    /// Compile the set with Unicode off
    #[arg(long, requires = "set")]
    no_unicode: bool,
    #[command(flatten)]
    hunt: hunt::Arguments,
}

impl Arguments {
    fn peers(&self) -> &[BenchEngine] {
        if self.peers.is_empty() { &BenchEngine::PEERS } else { &self.peers }
    }

    fn race(&self, workload: &Workload, time: Duration) -> Timings {
        Timings::new(workload, entrants(workload, self.peers()), time)
    }

    fn race_each(&self, workloads: impl ExactSizeIterator<Item = Workload>) -> Vec<Timings> {
        let time = if workloads.len() > FEW_PATTERNS { BRISK } else { THOROUGH };
        let bar = progress(workloads.len() as u64);
        let rows = bar.wrap_iter(workloads).map(|workload| self.race(&workload, time)).collect();
        bar.finish_and_clear();
        rows
    }
}

/// One line of a table: its name, and a value under each column's title.
struct Figures<T> {
    name: String,
    columns: Vec<(String, T)>,
}

#[derive(Default)]
struct BenchReport {
    set: Option<UserSet>,
    rows: Vec<Timings>,
    skipped: Vec<(String, String)>,
    matchers: Vec<Timings>,
    stages: Vec<Figures<f64>>,
    memory: Vec<Figures<Option<u64>>>,
}

impl BenchReport {
    fn section(&self, section: &str) -> impl Iterator<Item = &Timings> {
        self.rows.iter().filter(move |row| row.section == section)
    }

    fn against(&self, section: &str, peer: BenchEngine) -> Option<Ratios<'_>> {
        Ratios::of(self.section(section), |row| row.ratio(BenchEngine::OURS, peer))
    }

    fn dfa_over_pikevm(&self) -> Option<f64> {
        let [dfa, pikevm] = [MatcherKind::Dfa, MatcherKind::PikeVm].map(BenchEngine::Ours);
        Some(Ratios::of(&self.matchers, |row| row.ratio(dfa, pikevm))?.mean)
    }

    /// Names each workload on which our engine is wrong or has no result. It need not take the user's own.
    fn engines_agree(&self, are_users_own: bool) -> bool {
        let mut is_clean = true;
        for row in self.rows.iter().chain(&self.matchers) {
            let name = visible(&row.name);
            if row.is_alarming() {
                note(format_args!("{BAD}The engines disagree{BAD:#} on {name}"));
                is_clean = false;
            } else if let Some(why) = row.our_refusal() {
                note(format_args!(
                    "rexam's engine has no result for {name}: {}",
                    visible(&brief(why))
                ));
                is_clean &= are_users_own;
            }
        }
        is_clean
    }

    fn look_inside(&mut self, workload: &Workload) {
        if let (Task::Compile, Patterns::One(pattern)) = (workload.task, &workload.patterns) {
            self.stages.push(stage_seconds(pattern, workload));
        } else {
            self.matchers.push(Timings::of_matchers(workload));
            self.memory.push(peak_memory(workload));
        }
    }
}

/// The median time of each stage of compiling.
fn stage_seconds(pattern: &str, workload: &Workload) -> Figures<f64> {
    let options = Options::new(workload.dialect);
    let mut rounds = Vec::new();
    for _ in 0..STAGE_ROUNDS {
        if let Ok(stages) = Stages::of(pattern, &options, &workload.haystack) {
            rounds.push(stages.list);
        }
    }
    let mut columns = Vec::new();
    for (index, stage) in rounds.first().into_iter().flatten().enumerate() {
        let seconds = rounds.iter().map(|round| round[index].seconds).collect();
        columns.push((stage.name.to_owned(), median(seconds)));
    }
    Figures { name: workload.name.clone(), columns }
}

fn peak_memory(workload: &Workload) -> Figures<Option<u64>> {
    let engines = [BenchEngine::OURS].into_iter().chain(BenchEngine::PEERS);
    let columns = engines.map(|engine| (engine.to_string(), memory::peak(engine, workload)));
    Figures { name: workload.name.clone(), columns: columns.collect() }
}

fn time_workloads(arguments: &Arguments) -> anyhow::Result<BenchReport> {
    let Arguments { checkout, filter, .. } = arguments;
    let is_picked =
        |name: &str| filter.as_ref().is_none_or(|filter| filter.is_match(name) == Ok(true));
    let mut definitions = checkout.as_deref().map(rebar::read).transpose()?.unwrap_or_default();
    definitions.retain(|definition| is_picked(&definition.name));
    if filter.is_none()
        && definitions.iter().any(|definition| definition.name.starts_with("curated/"))
    {
        definitions.retain(|definition| definition.name.starts_with("curated/"));
    }
    let mut workloads = own::workloads()?;
    workloads.retain(|workload| is_picked(&workload.name));
    anyhow::ensure!(
        definitions.len() + workloads.len() > 0,
        "no workload's name matches the filter"
    );

    let mut report = BenchReport::default();
    let bar = progress((definitions.len() + workloads.len()) as u64);
    for definition in &definitions {
        bar.set_message(visible(&definition.name));
        match definition.load() {
            Ok(workload) => report.rows.push(arguments.race(&workload, THOROUGH)),
            Err(reason) => report.skipped.push((definition.name.clone(), reason)),
        }
        bar.inc(1);
    }
    for workload in &workloads {
        bar.set_message(workload.name.clone());
        if workload.is_beyond_regex() || checkout.is_none() {
            report.rows.push(arguments.race(workload, THOROUGH));
        }
        report.look_inside(workload);
        bar.inc(1);
    }
    bar.finish_and_clear();
    Ok(report)
}

pub fn run(arguments: &Arguments, out: &mut Output) -> anyhow::Result<IsClean> {
    if cfg!(debug_assertions) {
        note("warning: this build is not optimized, so its times mean nothing; use --release");
    }
    let Arguments { file, set, flags, text, no_unicode, task, dialect, .. } = arguments;
    if arguments.hunt.hunt {
        return hunt::run(&arguments.hunt, arguments.peers(), text, out);
    }
    let report = if !set.is_empty() {
        let set = UserSet::read(&flags.read(set)?, text, !no_unicode)?;
        let rows = arguments.race_each(set.workloads().into_iter());
        BenchReport { rows, set: Some(set), ..BenchReport::default() }
    } else if !file.is_empty() {
        let patterns = UserPatterns::read(&flags.read(file)?, text, *task, *dialect)?;
        BenchReport { rows: arguments.race_each(patterns.workloads()), ..BenchReport::default() }
    } else {
        time_workloads(arguments)?
    };
    tables::print(out, &report);
    out.json(|| tables::document(&report));
    anyhow::ensure!(
        report.rows.len() + report.stages.len() + report.matchers.len() > 0,
        "every workload was skipped"
    );
    let is_timed =
        |row: &Timings| row.timings.iter().any(|&(engine, _)| row.seconds(engine).is_some());
    anyhow::ensure!(
        file.is_empty() || report.rows.iter().any(is_timed),
        "no engine takes any of the patterns"
    );
    Ok(report.engines_agree(!file.is_empty() || !set.is_empty()))
}
