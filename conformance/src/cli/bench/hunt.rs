//! `rexam bench --hunt`

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Args;
use rexam_oracle::case::files;
use rexam_oracle::error::Error;
use rexam_oracle::subjects::Subject;
use rexam_oracle::subjects::outside::Outside;
use rexam_oracle::text::{counted, duration, visible};
use serde_json::{Value, json};

use super::{BenchReport, tables};
use crate::bench::engines::BenchEngine;
use crate::bench::hunt::{Bag, Cliff, GrowthTrouble, Hunt, HuntCase, Stumble};
use crate::cli::{IsClean, seed};
use crate::report::output::{BOLD, Output, note, progress};

const TIMEOUT: Duration = Duration::from_secs(10);
/// How many of one engine's troubles the terminal shows.
const STUMBLES_SHOWN: usize = 2;

#[derive(Args)]
#[group(skip)]
#[command(next_help_heading = "Hunting for cliffs")]
pub struct Arguments {
    /// Time generated patterns on long texts, and shrink the worst cases
    #[arg(long)]
    pub hunt: bool,
    /// How many patterns; a tenth more have lookaround
    #[arg(long, value_name = "N", default_value = "500", requires = "hunt", value_parser = clap::value_parser!(u64).range(1..))]
    patterns: u64,
    /// The same seed gives the same patterns and texts [default: random]
    #[arg(long, value_name = "N", requires = "hunt")]
    seed: Option<u64>,
    /// Also watch how the time of a program that speaks the subject protocol grows
    #[arg(long = "subject-cmd", value_name = "CMD", requires = "hunt")]
    command: Option<String>,
    /// Save each case in this folder, as a file for --file
    #[arg(long, value_name = "DIR", requires = "hunt")]
    out: Option<PathBuf>,
}

fn read_text(path: &Path) -> rexam_oracle::error::Result<(String, String)> {
    let text = String::from_utf8(files::read(path)?)
        .map_err(|_| Error::in_file(path, "the hunt needs a text in UTF-8"))?;
    if text.is_empty() {
        return Err(Error::in_file(path, "this holds no text"));
    }
    Ok((path.file_name().unwrap_or_default().to_string_lossy().into_owned(), text))
}

pub fn run(
    arguments: &Arguments,
    peers: &[BenchEngine],
    texts: &[PathBuf],
    out: &mut Output,
) -> anyhow::Result<IsClean> {
    let seed = seed(arguments.seed);
    let start = |command| Outside::start(command, TIMEOUT, None);
    let mut outside = arguments.command.as_deref().map(start).transpose()?;
    if let Some(folder) = &arguments.out {
        files::check_writable(&folder.join("cliff-1.jsonl"))?;
    }
    let hunt = Hunt {
        seed,
        patterns: arguments.patterns,
        peers,
        outside: outside.as_mut().map(|subject| subject as &mut dyn Subject),
        texts: texts.iter().map(|path| read_text(path)).collect::<Result<_, _>>()?,
    };
    let trials = hunt.trial_count();
    note(format_args!("Hunting with {}, seed {seed}", counted(trials, "pattern")));
    let bar = progress(trials);
    let Bag { rows, cliffs, stumbles, refused_by_outside } = hunt.run(|| bar.inc(1));
    bar.finish_and_clear();

    let report = BenchReport { rows, ..BenchReport::default() };
    print_cliffs(out, &cliffs);
    print_stumbles(out, &stumbles);
    tables::print_summaries(out, &report);
    if outside.is_some() {
        let refused = counted(refused_by_outside, "pattern");
        out.line(format_args!("The outside engine did not take {refused}."));
    }
    if let Some(folder) = &arguments.out {
        for (number, cliff) in (1..).zip(&cliffs) {
            save(&folder.join(format!("cliff-{number}.jsonl")), &cliff.trial, cliff.length)?;
        }
        for (number, stumble) in (1..).zip(&stumbles) {
            save(&folder.join(format!("growth-{number}.jsonl")), &stumble.trial, stumble.length)?;
        }
    }
    out.json(|| {
        let mut document = tables::document(&report);
        document["seed"] = seed.into();
        document["cliffs"] = cliffs.iter().map(cliff_as_json).collect();
        document["growth"] = stumbles.iter().map(stumble_as_json).collect();
        document["refused_by_outside"] = json!(outside.is_some().then_some(refused_by_outside));
        document
    });
    anyhow::ensure!(refused_by_outside < trials, "nothing was checked: the engine took no pattern");
    Ok(report.engines_agree(false))
}

fn save(path: &Path, trial: &HuntCase, length: usize) -> anyhow::Result<()> {
    let entry = json!({ "pattern": trial.pattern, "haystacks": [trial.text(length)] });
    Ok(files::write(path, format!("{entry}\n"))?)
}

fn print_case(out: &mut Output, trial: &HuntCase, length: usize, what: &str) {
    let (bytes, text) = (counted(length as u64, "byte"), visible(&trial.text_name));
    out.line(format_args!("  {}", visible(&trial.pattern)));
    out.line(format_args!("    {} on {bytes} of {text}: {what}", trial.task));
}

fn print_cliffs(out: &mut Output, cliffs: &[Cliff]) {
    if !cliffs.is_empty() {
        out.line(format_args!("{BOLD}Where we are slowest, shrunk{BOLD:#}"));
        for Cliff { trial, length, peer, ratio } in cliffs {
            let what = format!("{} times as long as {peer}", tables::ratio(Some(*ratio)));
            print_case(out, trial, *length, &what);
        }
        out.line("");
    }
}

fn print_stumbles(out: &mut Output, stumbles: &[Stumble]) {
    let mut by_engine = BTreeMap::<&str, Vec<&Stumble>>::new();
    for stumble in stumbles {
        by_engine.entry(&stumble.engine).or_default().push(stumble);
    }
    for (engine, of_engine) in by_engine {
        let count = counted(of_engine.len() as u64, "pattern");
        out.line(format_args!("{BOLD}{engine} does not keep up with the text on {count}{BOLD:#}"));
        for Stumble { trial, length, trouble, .. } in of_engine.into_iter().take(STUMBLES_SHOWN) {
            let what = match trouble {
                GrowthTrouble::Grows { factor, seconds } => {
                    format!("{}, {factor:.0} times as long as on a quarter", duration(*seconds))
                }
                GrowthTrouble::Fails(why) => format!("it fails: {}", visible(why)),
            };
            print_case(out, trial, *length, &what);
        }
        out.line("");
    }
}

fn case_as_json(trial: &HuntCase, length: usize) -> Value {
    let HuntCase { pattern, task, text_name, .. } = trial;
    json!({ "pattern": pattern, "task": task, "text": text_name, "bytes": length })
}

fn cliff_as_json(cliff: &Cliff) -> Value {
    let mut object = case_as_json(&cliff.trial, cliff.length);
    object["peer"] = cliff.peer.to_string().into();
    object["ratio"] = cliff.ratio.into();
    object
}

fn stumble_as_json(stumble: &Stumble) -> Value {
    let mut object = case_as_json(&stumble.trial, stumble.length);
    object["engine"] = stumble.engine.as_str().into();
    match &stumble.trouble {
        GrowthTrouble::Grows { factor, .. } => object["factor"] = (*factor).into(),
        GrowthTrouble::Fails(why) => object["fails"] = why.as_str().into(),
    }
    object
}
