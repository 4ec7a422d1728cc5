//! `rexam bench`

use std::path::PathBuf;

use clap::Args;
use rexam_engine::internals::Options;
use rexam_engine::{Dialect, MatcherKind};
use serde_json::{Map, Value, json};

use super::IsClean;
use crate::analysis::stages::Stages;
use crate::bench::engines::Engine;
use crate::bench::timing::{Timing, median};
use crate::bench::workload::{Task, Workload};
use crate::bench::{Row, SECTIONS, mean_ratio, memory, own, rebar};
use crate::report::output::{BAD, BOLD, Output, header, note, progress};
use crate::text::{duration, thousands, visible};

const STAGE_ROUNDS: usize = 9;

/// Time our engine beside regex, fancy-regex and PCRE2's JIT
#[derive(Args)]
#[command(after_help = "Examples:
  rexam bench
  rexam bench --filter lookaround/
  rexam bench ../rebar --filter imported/")]
pub struct Arguments {
    /// Take the search and compile workloads from a checkout of rebar
    #[arg(value_name = "REBAR_CHECKOUT")]
    checkout: Option<PathBuf>,
    /// Run only the workloads whose name matches this regex [default with a checkout: its curated set]
    #[arg(long, value_name = "REGEX")]
    filter: Option<rexam_engine::Regex>,
}

/// Values for one workload, by column.
type Figures<T> = Vec<(String, Vec<(String, T)>)>;

#[derive(Default)]
struct Report {
    rows: Vec<Row>,
    skipped: Vec<(String, String)>,
    matchers: Vec<Row>,
    stages: Figures<f64>,
    memory: Figures<Option<u64>>,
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
        let name = workload.name.clone();
        if workload.task == Task::Compile {
            let once = |_| {
                Stages::of(&workload.pattern, &Options::new(Dialect::Rust), &workload.haystack).ok()
            };
            let rounds: Vec<_> =
                (0..STAGE_ROUNDS).filter_map(once).map(|stages| stages.list).collect();
            let stage = |index: usize| {
                (
                    rounds[0][index].name.to_owned(),
                    median(rounds.iter().map(|own| own[index].seconds).collect()),
                )
            };
            self.stages.push((name, (0..rounds.first().map_or(0, Vec::len)).map(stage).collect()));
        } else {
            self.matchers.push(Row::of_matchers(workload));
            let engines = [Engine::OURS].into_iter().chain(Engine::PEERS);
            self.memory.push((
                name,
                engines
                    .map(|engine| (engine.to_string(), memory::peak(engine, workload)))
                    .collect(),
            ));
        }
    }
}

pub fn run(
    Arguments { checkout, filter }: &Arguments,
    out: &mut Output,
) -> anyhow::Result<IsClean> {
    if cfg!(debug_assertions) {
        note("warning: this build is not optimized, so its times mean nothing; use --release");
    }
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

    let (mut report, bar) =
        (Report::default(), progress((definitions.len() + workloads.len()) as u64));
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

fn document(report: &Report) -> Value {
    fn figures<T: serde::Serialize>(all: &Figures<T>) -> Map<String, Value> {
        let columns = |own: &[(String, T)]| {
            own.iter().map(|(key, value)| (key.clone(), json!(value))).collect()
        };
        all.iter().map(|(name, own)| (name.clone(), Value::Object(columns(own)))).collect()
    }
    let row = |row: &Row| {
        let timing = |(engine, timing): &(Engine, Timing)| {
            let value = match timing {
                Timing::Seconds(seconds) => json!({ "seconds": seconds }),
                Timing::Failed(why) => json!({ "failed": why }),
                Timing::Differs(how) => json!({ "differs": how }),
            };
            (engine.to_string(), value)
        };
        json!({ "name": row.name, "section": row.section, "engines": row.timings.iter().map(timing).collect::<Map<_, _>>() })
    };
    let mut document = json!({});
    for section in SECTIONS {
        let mean = |&peer: &Engine| Some((peer.to_string(), report.mean(section, peer)?.into()));
        document[section] = Value::Object(Engine::PEERS.iter().filter_map(mean).collect());
    }
    document["dfa_over_pikevm"] = json!(report.dfa_over_pikevm());
    document["benchmarks"] = report.rows.iter().map(row).collect();
    document["skipped"] = report
        .skipped
        .iter()
        .map(|(name, reason)| json!({ "name": name, "reason": reason }))
        .collect();
    document["matchers"] = report.matchers.iter().map(row).collect();
    document["stage_seconds"] = figures(&report.stages).into();
    document["peak_kib"] = figures(&report.memory).into();
    document
}

fn ratio(value: Option<f64>) -> String {
    value.map_or("-".to_owned(), |value| format!("{value:.*}", if value < 0.1 { 3 } else { 2 }))
}

fn print_figures<T>(out: &mut Output, title: &str, all: &Figures<T>, show: impl Fn(&T) -> String) {
    let Some((_, first)) = all.first() else { return };
    let mut rows =
        vec![header(&[""].into_iter().chain(first.iter().map(|own| &*own.0)).collect::<Vec<_>>())];
    rows.extend(all.iter().map(|(name, own)| {
        [visible(name)].into_iter().chain(own.iter().map(|own| show(&own.1))).collect()
    }));
    out.line(format_args!("{BOLD}{title}{BOLD:#}"));
    out.table(&rows, 1);
    out.line("");
}

fn print(out: &mut Output, report: &Report) {
    let time = |row: &Row, engine| row.seconds(engine).map_or("-".to_owned(), duration);
    let by_matcher = |row: &Row| {
        (
            row.name.clone(),
            row.timings.iter().map(|own| (own.0.to_string(), time(row, own.0))).collect(),
        )
    };
    print_figures(
        out,
        "Our matchers, each on its own (- declines)",
        &report.matchers.iter().map(by_matcher).collect(),
        String::clone,
    );
    print_figures(
        out,
        "The stages of compiling. A search builds only those that it needs",
        &report.stages,
        |&own| duration(own),
    );
    print_figures(
        out,
        "Peak memory in KiB, with the tables that a process builds once",
        &report.memory,
        |own| own.map_or("-".to_owned(), thousands),
    );
    for section in SECTIONS {
        let against_peers = |row: &Row| {
            let peers = Engine::PEERS
                .map(|peer| (format!("/ {peer}"), ratio(row.ratio(Engine::OURS, peer))));
            (
                row.name.clone(),
                [("our time".to_owned(), time(row, Engine::OURS))]
                    .into_iter()
                    .chain(peers)
                    .collect(),
            )
        };
        let rows = report.rows.iter().filter(|row| row.section == section);
        print_figures(out, section, &rows.map(against_peers).collect(), String::clone);
    }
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
    let means = |section: &str| {
        (
            section.to_owned(),
            Engine::PEERS.map(|peer| (peer.to_string(), report.mean(section, peer))).into(),
        )
    };
    out.line("");
    print_figures(
        out,
        "Our time over theirs, as geometric means",
        &SECTIONS.map(means).into(),
        |&own| ratio(own),
    );
    out.line(format_args!("dfa over pikevm: {}", ratio(report.dfa_over_pikevm())));
}
