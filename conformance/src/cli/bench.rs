//! `rexam bench`

use std::path::PathBuf;

use clap::Args;
use rexam_engine::MatcherKind;
use rexam_engine::internals::Options;
use serde_json::{Map, Value, json};

use super::IsClean;
use crate::analysis::stages::Stages;
use crate::bench::engines::{Engine, dialect_of};
use crate::bench::timing::{Timing, median};
use crate::bench::user_set::UserSet;
use crate::bench::workload::{Patterns, Task, Workload};
use crate::bench::{Row, SECTIONS, mean_ratio, memory, own, rebar};
use crate::report::output::{BAD, BOLD, Output, header, note, progress};
use crate::text::{counted, duration, thousands, visible};

const STAGE_ROUNDS: usize = 9;

/// Time our engine beside regex, fancy-regex and PCRE2's JIT
#[derive(Args)]
#[command(after_help = "Examples:
  rexam bench
  rexam bench --filter lookaround/
  rexam bench ../rebar --filter imported/
  rexam bench --set patterns.txt --text access.log")]
pub struct Arguments {
    /// Take the search and compile workloads from a checkout of rebar
    #[arg(value_name = "REBAR_CHECKOUT")]
    checkout: Option<PathBuf>,
    /// Run only the workloads whose name matches this regex [default with a checkout: its curated set]
    #[arg(long, value_name = "REGEX")]
    filter: Option<rexam_engine::Regex>,
    /// Time only the patterns of these files, as one set beside regex's: one on each line, or in a .jsonl file one object with "pattern" and "haystacks"
    #[arg(long, value_name = "FILE", conflicts_with_all = ["checkout", "filter"])]
    set: Vec<PathBuf>,
    /// A file whose lines the set searches
    #[arg(long, value_name = "FILE", requires = "set")]
    text: Vec<PathBuf>,
    /// Compile the set with Unicode off
    #[arg(long, requires = "set")]
    no_unicode: bool,
}

/// One line of a table: its name, and a value under each column's title.
struct Figures<T> {
    name: String,
    columns: Vec<(String, T)>,
}

#[derive(Default)]
struct Report {
    set: Option<UserSet>,
    rows: Vec<Row>,
    skipped: Vec<(String, String)>,
    matchers: Vec<Row>,
    stages: Vec<Figures<f64>>,
    memory: Vec<Figures<Option<u64>>>,
}

impl Report {
    fn mean(&self, section: &str, peer: Engine) -> Option<f64> {
        mean_ratio(self.rows.iter().filter(|row| row.section == section), Engine::OURS, peer)
    }

    fn dfa_over_pikevm(&self) -> Option<f64> {
        mean_ratio(
            &self.matchers,
            Engine::Ours(MatcherKind::Dfa),
            Engine::Ours(MatcherKind::PikeVm),
        )
    }

    fn look_inside(&mut self, workload: &Workload) {
        if let (Task::Compile, Patterns::One(pattern)) = (workload.task, &workload.patterns) {
            self.stages.push(stage_seconds(pattern, workload));
        } else {
            self.matchers.push(Row::of_matchers(workload));
            self.memory.push(peak_memory(workload));
        }
    }
}

/// The median time of each stage of compiling.
fn stage_seconds(pattern: &str, workload: &Workload) -> Figures<f64> {
    let options = Options::new(dialect_of(workload));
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
    let engines = [Engine::OURS].into_iter().chain(Engine::PEERS);
    let columns = engines.map(|engine| (engine.to_string(), memory::peak(engine, workload)));
    Figures { name: workload.name.clone(), columns: columns.collect() }
}

fn time_set(set: UserSet) -> Report {
    let workloads = set.workloads();
    let mut report = Report { set: Some(set), ..Report::default() };
    let bar = progress(workloads.len() as u64);
    for workload in &workloads {
        bar.set_message(workload.name.clone());
        report.rows.push(Row::against_peers(workload));
        bar.inc(1);
    }
    bar.finish_and_clear();
    report
}

fn time_workloads(Arguments { checkout, filter, .. }: &Arguments) -> anyhow::Result<Report> {
    let is_picked =
        |name: &str| filter.as_ref().is_none_or(|filter| filter.is_match(name) == Ok(true));
    let mut definitions = checkout.as_deref().map(rebar::read).transpose()?.unwrap_or_default();
    definitions.retain(|own| is_picked(&own.name));
    if filter.is_none() && definitions.iter().any(|own| own.name.starts_with("curated/")) {
        definitions.retain(|own| own.name.starts_with("curated/"));
    }
    let mut workloads = own::workloads()?;
    workloads.retain(|own| is_picked(&own.name));
    anyhow::ensure!(
        definitions.len() + workloads.len() > 0,
        "no workload's name matches the filter"
    );

    let mut report = Report::default();
    let bar = progress((definitions.len() + workloads.len()) as u64);
    for definition in &definitions {
        bar.set_message(visible(&definition.name));
        match definition.load() {
            Ok(workload) => report.rows.push(Row::against_peers(&workload)),
            Err(reason) => report.skipped.push((definition.name.clone(), reason)),
        }
        bar.inc(1);
    }
    for workload in &workloads {
        bar.set_message(workload.name.clone());
        if workload.is_fancy || checkout.is_none() {
            report.rows.push(Row::against_peers(workload));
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
    let Arguments { set, text, no_unicode, .. } = arguments;
    let report = if set.is_empty() {
        time_workloads(arguments)?
    } else {
        time_set(UserSet::read(set, text, !no_unicode)?)
    };
    print(out, &report);
    out.json(|| document(&report));
    anyhow::ensure!(
        report.rows.len() + report.stages.len() + report.matchers.len() > 0,
        "every workload was skipped"
    );
    let alarming: Vec<&Row> =
        report.rows.iter().chain(&report.matchers).filter(|row| row.is_alarming()).collect();
    for row in &alarming {
        note(format_args!("{BAD}The engines disagree{BAD:#} on {}", visible(&row.name)));
    }
    Ok(alarming.is_empty())
}

fn figures_as_json<T: serde::Serialize>(table: &[Figures<T>]) -> Value {
    let mut object = Map::new();
    for Figures { name, columns } in table {
        let values = columns.iter().map(|(title, value)| (title.clone(), json!(value)));
        object.insert(name.clone(), Value::Object(values.collect()));
    }
    Value::Object(object)
}

fn row_as_json(row: &Row) -> Value {
    let mut engines = Map::new();
    for (engine, timing) in &row.timings {
        let value = match timing {
            Timing::Seconds(seconds) => json!({ "seconds": seconds }),
            Timing::Failed(why) => json!({ "failed": why }),
            Timing::Differs(how) => json!({ "differs": how }),
        };
        engines.insert(engine.to_string(), value);
    }
    json!({ "name": row.name, "section": row.section, "engines": engines })
}

fn document(report: &Report) -> Value {
    let mut document = json!({});
    for section in SECTIONS {
        let mean = |&peer: &Engine| Some((peer.to_string(), report.mean(section, peer)?.into()));
        document[section] = Value::Object(Engine::PEERS.iter().filter_map(mean).collect());
    }
    if let Some(set) = &report.set {
        document["set"] = json!({
            "patterns": set.patterns.len(),
            "left_out": set.left_out,
            "text_bytes": set.text_bytes(),
        });
    }
    document["dfa_over_pikevm"] = json!(report.dfa_over_pikevm());
    document["benchmarks"] = report.rows.iter().map(row_as_json).collect();
    document["skipped"] = report
        .skipped
        .iter()
        .map(|(name, reason)| json!({ "name": name, "reason": reason }))
        .collect();
    document["matchers"] = report.matchers.iter().map(row_as_json).collect();
    document["stage_seconds"] = figures_as_json(&report.stages);
    document["peak_kib"] = figures_as_json(&report.memory);
    document
}

fn ratio(value: Option<f64>) -> String {
    value.map_or("-".to_owned(), |value| format!("{value:.*}", if value < 0.1 { 3 } else { 2 }))
}

fn print_figures<T>(
    out: &mut Output,
    title: &str,
    table: &[Figures<T>],
    show: impl Fn(&T) -> String,
) {
    let Some(first) = table.first() else { return };
    let mut titles = vec![""];
    titles.extend(first.columns.iter().map(|(title, _)| title.as_str()));
    let mut rows = vec![header(&titles)];
    for Figures { name, columns } in table {
        let mut cells = vec![visible(name)];
        cells.extend(columns.iter().map(|(_, value)| show(value)));
        rows.push(cells);
    }
    out.line(format_args!("{BOLD}{title}{BOLD:#}"));
    out.table(&rows, 1);
    out.line("");
}

fn time(row: &Row, engine: Engine) -> String {
    row.seconds(engine).map_or("-".to_owned(), duration)
}

fn times_by_engine(row: &Row) -> Figures<String> {
    let columns = row.timings.iter().map(|&(engine, _)| (engine.to_string(), time(row, engine)));
    Figures { name: row.name.clone(), columns: columns.collect() }
}

fn ratios_to_peers(row: &Row) -> Figures<String> {
    let mut columns = vec![("our time".to_owned(), time(row, Engine::OURS))];
    for &(peer, _) in &row.timings[1..] {
        columns.push((format!("/ {peer}"), ratio(row.ratio(Engine::OURS, peer))));
    }
    Figures { name: row.name.clone(), columns }
}

fn mean_ratios(report: &Report, section: &str) -> Figures<Option<f64>> {
    let columns = Engine::PEERS.map(|peer| (peer.to_string(), report.mean(section, peer)));
    Figures { name: section.to_owned(), columns: columns.into() }
}

fn print_untimed(out: &mut Output, report: &Report) {
    for (name, reason) in &report.skipped {
        out.line(visible(&format!("skipped {name}: {reason}")));
    }
    for row in &report.rows {
        for (engine, timing) in &row.timings {
            if let Timing::Failed(why) | Timing::Differs(why) = timing {
                out.line(visible(&format!("not timed on {}: {engine}: {why}", row.name)));
            }
        }
    }
}

fn print(out: &mut Output, report: &Report) {
    if let Some(set) = &report.set {
        out.line(format_args!(
            "A set of {}, on {} of text. Left out, since regex rejects them: {}.\n",
            counted(set.patterns.len() as u64, "pattern"),
            counted(set.text_bytes() as u64, "byte"),
            thousands(set.left_out as u64),
        ));
    }
    let matchers: Vec<_> = report.matchers.iter().map(times_by_engine).collect();
    print_figures(out, "Our matchers, each on its own (- declines)", &matchers, String::clone);

    let title = "The stages of compiling. A search builds only those that it needs";
    print_figures(out, title, &report.stages, |&seconds| duration(seconds));

    let title = "Peak memory in KiB, with the tables that a process builds once";
    print_figures(out, title, &report.memory, |peak| peak.map_or("-".to_owned(), thousands));

    for section in SECTIONS {
        let rows = report.rows.iter().filter(|row| row.section == section);
        let ratios: Vec<_> = rows.map(ratios_to_peers).collect();
        print_figures(out, section, &ratios, String::clone);
    }
    print_untimed(out, report);
    if report.set.is_some() {
        return;
    }
    out.line("");

    let has_rows = |section: &&str| report.rows.iter().any(|row| row.section == *section);
    let sections = SECTIONS.into_iter().filter(has_rows);
    let means: Vec<_> = sections.map(|section| mean_ratios(report, section)).collect();
    print_figures(out, "Our time over theirs, as geometric means", &means, |&mean| ratio(mean));
    out.line(format_args!("dfa over pikevm: {}", ratio(report.dfa_over_pikevm())));
}
