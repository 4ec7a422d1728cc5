//! Prints the timings, and makes the JSON document of them.

use rexam_oracle::text::{counted, duration, thousands, visible};
use serde_json::{Map, Value, json};

use super::{BenchReport, Figures};
use crate::bench::engines::BenchEngine;
use crate::bench::timing::Timing;
use crate::bench::{Ratios, SECTIONS, Timings};
use crate::report::output::{BOLD, Output, header};

fn figures_as_json<T: serde::Serialize>(table: &[Figures<T>]) -> Value {
    let mut object = Map::new();
    for Figures { name, columns } in table {
        let values = columns.iter().map(|(title, value)| (title.clone(), json!(value)));
        object.insert(name.clone(), Value::Object(values.collect()));
    }
    Value::Object(object)
}

fn row_as_json(row: &Timings) -> Value {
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

pub fn document(report: &BenchReport) -> Value {
    let mut document = json!({});
    for section in SECTIONS {
        let mean = |&peer: &BenchEngine| {
            Some((peer.to_string(), report.against(section, peer)?.mean.into()))
        };
        document[section] = Value::Object(BenchEngine::PEERS.iter().filter_map(mean).collect());
    }
    if let Some(set) = &report.set {
        document["set"] = json!({
            "patterns": set.patterns.len(),
            "left_out": set.left_out,
            "text_bytes": set.text_bytes(),
        });
    }
    let as_json = |(section, peer, Ratios { mean, worst, worst_row, count }): SectionRatios| {
        json!({
            "section": section,
            "peer": peer,
            "benchmarks": count,
            "mean": mean,
            "worst": worst,
            "worst_benchmark": worst_row.name,
        })
    };
    document["ratios"] = summaries(report).into_iter().map(as_json).collect();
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

pub fn ratio(value: Option<f64>) -> String {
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

fn time(row: &Timings, engine: BenchEngine) -> String {
    row.seconds(engine).map_or("-".to_owned(), duration)
}

fn times_by_engine(row: &Timings) -> Figures<String> {
    let columns = row.timings.iter().map(|&(engine, _)| (engine.to_string(), time(row, engine)));
    Figures { name: row.name.clone(), columns: columns.collect() }
}

fn ratios_to_peers(row: &Timings) -> Figures<String> {
    let mut columns = vec![("our time".to_owned(), time(row, BenchEngine::OURS))];
    for peer in BenchEngine::PEERS {
        columns.push((format!("/ {peer}"), ratio(row.ratio(BenchEngine::OURS, peer))));
    }
    Figures { name: row.name.clone(), columns }
}

/// A section, a peer, and our times over its times there.
type SectionRatios<'r> = (&'static str, String, Ratios<'r>);

fn summaries(report: &BenchReport) -> Vec<SectionRatios<'_>> {
    let mut all = Vec::new();
    for section in SECTIONS {
        let of_peer =
            |&peer: &BenchEngine| Some((peer.to_string(), report.against(section, peer)?));
        let mut by_peer: Vec<_> = BenchEngine::PEERS.iter().filter_map(of_peer).collect();
        if by_peer.len() > 1 {
            let fastest = Ratios::of(report.section(section), Timings::ratio_to_fastest);
            by_peer.extend(fastest.map(|ratios| ("the fastest".to_owned(), ratios)));
        }
        all.extend(by_peer.into_iter().map(|(peer, ratios)| (section, peer, ratios)));
    }
    all
}

pub fn print_summaries(out: &mut Output, report: &BenchReport) {
    let mut rows = vec![header(&["", "peer", "benchmarks", "geometric mean", "worst"])];
    for (section, peer, Ratios { mean, worst, count, .. }) in summaries(report) {
        let count = thousands(count as u64);
        rows.push(vec![section.to_owned(), peer, count, ratio(Some(mean)), ratio(Some(worst))]);
    }
    out.line(format_args!("{BOLD}Our time over theirs{BOLD:#}"));
    out.table(&rows, 2);
}

fn print_untimed(out: &mut Output, report: &BenchReport) {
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

pub fn print(out: &mut Output, report: &BenchReport) {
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
        let ratios: Vec<_> = report.section(section).map(ratios_to_peers).collect();
        print_figures(out, section, &ratios, String::clone);
    }
    print_untimed(out, report);
    if report.set.is_some() {
        return;
    }
    out.line("");

    print_summaries(out, report);
    if let Some(mean) = report.dfa_over_pikevm() {
        out.line(format_args!("dfa over pikevm: {}", ratio(Some(mean))));
    }
}
