//! `rexam record`, which `scripts/record` runs.

use std::path::PathBuf;

use clap::Args;
use rexam_engine::Dialect;
use rexam_oracle::case::files;
use rexam_oracle::subjects;

use super::IsClean;
use crate::front_end::record::{EngineRecord, Record};
use crate::front_end::{self, recording};
use crate::report;
use crate::report::output::{BAD, Output};

/// Record the answers of each dialect's real engine
#[derive(Args)]
pub struct Arguments {
    /// The folder of the record, and of the lists of the engines' faults
    folder: PathBuf,
    /// Write nothing, and hold the built-in record against the engines that are not built in
    #[arg(long)]
    check: bool,
    /// Show every failure
    #[arg(long)]
    verbose: bool,
}

pub fn run(arguments: &Arguments, out: &mut Output) -> anyhow::Result<IsClean> {
    let mut dialects = Dialect::ALL.to_vec();
    dialects.retain(|&dialect| !(arguments.check && subjects::has_peer(dialect.into())));
    let recorded = if arguments.check { Record::built_in() } else { Record(Vec::new()) };
    let ask = |dialect: &Dialect| {
        recording::ask(*dialect, &arguments.folder, recorded.of(dialect.name()))
    };
    let answers = front_end::in_parallel(&dialects, ask).into_iter();
    let fresh = Record(answers.collect::<Result<_, _>>()?);
    if !arguments.check {
        files::write(&arguments.folder.join("record.txt"), fresh.to_string())?;
    }
    let checked = front_end::check_against(&fresh, &dialects);
    report::front_end::print(out, &checked, arguments.verbose);
    out.json(|| report::front_end::document(&checked));
    let is_misrecorded = |live: &&EngineRecord| {
        let earlier = recorded.of(&live.engine.dialect);
        earlier.is_some_and(|earlier| earlier.engine == live.engine && earlier != *live)
    };
    let misrecorded: Vec<&EngineRecord> = fresh.0.iter().filter(is_misrecorded).collect();
    for EngineRecord { engine, .. } in &misrecorded {
        let (name, version) = (&engine.name, &engine.version);
        out.line(format_args!(
            "{BAD}{name} {version} does not answer as recorded{BAD:#}: run scripts/record"
        ));
    }
    Ok(checked.failures.is_empty() && misrecorded.is_empty())
}
