//! The arguments that choose the subjects, and say which rules they follow.

use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use clap::Args;
use rexam_oracle::case::profile::Profile;
use rexam_oracle::subjects::outside::Outside;
use rexam_triage::accept::ListFile;

use super::baseline::shared_profile;
use super::seconds;
use crate::probe::probe;
use crate::report::output::note;
use crate::report::profile::in_words;
use crate::workers::Lineup;

/// A dialect or a profile, and what the user called it.
#[derive(Clone)]
pub struct NamedProfile {
    pub name: String,
    pub profile: Profile,
}

impl FromStr for NamedProfile {
    type Err = String;

    fn from_str(name: &str) -> Result<NamedProfile, String> {
        Ok(NamedProfile { name: name.to_owned(), profile: name.parse()? })
    }
}

#[derive(Args)]
#[command(next_help_heading = "Subjects")]
pub struct SubjectArguments {
    /// Examine only this built-in subject; can be given again
    #[arg(long = "subject", value_name = "NAME")]
    names: Vec<String>,
    /// Examine a program that speaks the subject protocol
    #[arg(long = "subject-cmd", value_name = "CMD")]
    pub command: Option<String>,
    /// The rules of that program's engine: a profile's file or name, or a dialect
    #[arg(long, value_name = "FILE", requires = "command")]
    profile: Option<NamedProfile>,
    /// How long that program may take over one pattern before it counts as hung
    #[arg(long, value_name = "SECONDS", default_value = "3", value_parser = seconds)]
    timeout: Duration,
    /// Accept the faults in a finding, a folder of findings or a list; can be given again
    #[arg(long = "known", value_name = "PATH")]
    known_lists: Vec<PathBuf>,
}

impl SubjectArguments {
    /// Probes a program that asks for it. A profile given as the `dialect` is that program's too.
    pub fn lineup(self, dialect: Option<&NamedProfile>) -> anyhow::Result<Lineup> {
        self.lineup_against(None, dialect)
    }

    /// The same, with the command of a baseline if there is one.
    pub fn lineup_against(
        self,
        baseline_command: Option<String>,
        dialect: Option<&NamedProfile>,
    ) -> anyhow::Result<Lineup> {
        let as_dialect =
            dialect.filter(|named| self.command.is_some() && !named.profile.is_a_dialect());
        let given = self.profile.or(as_dialect.cloned());
        let (profile_name, profile) = given.map(|named| (named.name, named.profile)).unzip();
        let mut lineup = Lineup {
            names: self.names,
            command: self.command,
            baseline_command,
            profile,
            profile_name,
            misfits: Vec::new(),
            timeout: self.timeout,
            known_lists: ListFile::read_all(&self.known_lists)?,
        };
        if let (Some(command), None) = (&lineup.command, &lineup.profile) {
            if let Some(baseline) = &lineup.baseline_command {
                lineup.profile = Some(shared_profile(command, baseline, lineup.timeout)?);
                return Ok(lineup);
            }
            let mut outside = Outside::start(command, lineup.timeout, None)?;
            lineup.profile = outside.profile().cloned();
            if lineup.profile.is_none() {
                let probed = probe(&mut outside)?;
                in_words(&probed).into_iter().for_each(note);
                (lineup.profile, lineup.misfits) = (Some(probed.profile), probed.misfits);
            }
        }
        Ok(lineup)
    }
}
