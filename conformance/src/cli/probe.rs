//! `rexam probe`

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use rexam_oracle::case::files;
use rexam_oracle::case::profile::changes_of;
use rexam_oracle::subjects::outside::Outside;
use rexam_triage::Finding;
use rexam_triage::group::Store;
use serde_json::json;

use super::{IsClean, seconds};
use crate::probe::{Probed, probe};
use crate::report::output::Output;
use crate::report::profile::in_words;
use crate::workers::Lineup;

/// Learn which rules an engine follows, and write them down as a profile
#[derive(Args)]
#[command(after_help = "Examples:
  rexam probe --subject-cmd 'rexam adapter python'
  rexam probe --subject-cmd ./my-engine-adapter --out my-engine.toml
  rexam fuzz --subject-cmd ./my-engine-adapter --profile my-engine.toml

An answer that fits no value of its rule is a finding, and gives exit status 1.")]
pub struct Arguments {
    /// A program that speaks the subject protocol. The dialect that it greets with is ignored
    #[arg(long = "subject-cmd", value_name = "CMD")]
    command: String,
    /// Write the profile to this file
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// How long the program may take over one pattern before it counts as hung
    #[arg(long, value_name = "SECONDS", default_value = "3", value_parser = seconds)]
    timeout: Duration,
}

pub fn run(arguments: &Arguments, out: &mut Output) -> anyhow::Result<IsClean> {
    if let Some(path) = &arguments.out {
        files::check_writable(path)?;
    }
    let probed = probe(&mut Outside::start(&arguments.command, arguments.timeout, None)?)?;
    let Probed { info, profile, .. } = &probed;
    in_words(&probed).into_iter().for_each(|line| out.line(line));
    if let Some(path) = &arguments.out {
        files::write(
            path,
            profile.to_toml(&format!(
                "The rules of {} {}, as `rexam probe` found them.",
                info.name, info.version
            )),
        )?;
        out.line(format_args!("Wrote {}.", path.display()));
    }
    let findings = findings(arguments, &probed)?;
    if !findings.is_empty() {
        out.line("\nThese answers fit no rule, and were not learnt:\n");
    }
    findings.iter().for_each(|finding| out.line(finding));
    out.json(|| {
        json!({
            "name": info.name,
            "version": info.version,
            "dialect": profile.rules().base().name(),
            "rules": changes_of(profile.rules()),
            "without": profile.without,
            "unconfirmed": probed.unconfirmed,
            "departures": changes_of(profile.rules()).into_keys().filter(|rule| probed.standard_left_by(rule).is_some()).collect::<Vec<_>>(),
            "in_words": profile.described_changes().into_iter().map(|change| change.sentence).collect::<Vec<_>>(),
            "findings": findings.iter().map(Finding::json).collect::<Vec<_>>(),
        })
    });
    Ok(findings.iter().all(Finding::is_known))
}

fn findings(arguments: &Arguments, probed: &Probed) -> anyhow::Result<Vec<Finding>> {
    if probed.misfits.is_empty() {
        return Ok(Vec::new());
    }
    let lineup = Lineup {
        command: Some(arguments.command.clone()),
        profile: Some(probed.profile.clone()),
        profile_name: arguments.out.as_ref().map(|path| path.display().to_string()),
        timeout: arguments.timeout,
        ..Lineup::default()
    };
    let (mut investigator, mut store) = (lineup.safe_investigator()?, Store::new(None));
    for case in &probed.misfits {
        for finding in investigator.examine(case).findings {
            store.add(finding);
        }
    }
    Ok(store.into_sorted().0.into_iter().map(|(finding, _)| finding).collect())
}
