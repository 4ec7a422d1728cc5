//! The argument that names a baseline, and the rules that both builds are taken to follow.

use std::time::Duration;

use clap::Args;
use rexam_oracle::case::profile::Profile;
use rexam_oracle::subjects::outside::Outside;

use crate::probe::probe;
use crate::report::output::note;
use crate::report::profile::in_words;

#[derive(Args)]
#[command(next_help_heading = "Subjects")]
pub struct BaselineArgument {
    /// Hold --subject-cmd against this other build of its engine, and not against the model
    #[arg(
        long = "baseline-cmd",
        value_name = "CMD",
        requires = "command",
        conflicts_with = "names"
    )]
    pub baseline_command: Option<String>,
}

/// The rules that both builds greet with, and the features that either is without.
pub fn shared_profile(subject: &str, baseline: &str, timeout: Duration) -> anyhow::Result<Profile> {
    let mut subject = Outside::start(subject, timeout, None)?;
    let mut baseline = Outside::start(baseline, timeout, None)?;
    let (profile, other) = match (subject.profile().cloned(), baseline.profile().cloned()) {
        (Some(profile), Some(other)) => (profile, other),
        // A probe of the subject would learn a change in it as a rule, or leave a lost feature out.
        (None, None) => return probed(&mut baseline),
        (None, Some(other)) => (in_line_with(&other, probed(&mut subject)?), other),
        (Some(profile), None) => (profile.clone(), in_line_with(&profile, probed(&mut baseline)?)),
    };
    anyhow::ensure!(
        profile.rules() == other.rules(),
        "the subject speaks {} and the baseline {}; to compare them all the same, name the rules \
         for both with --profile",
        profile.rules(),
        other.rules()
    );
    let mut shared = profile;
    shared.without.extend(other.without);
    Ok(shared)
}

/// The probe's misfits are dropped, since they are differences from the model.
fn probed(build: &mut Outside) -> anyhow::Result<Profile> {
    let probed = probe(build)?;
    in_words(&probed).into_iter().for_each(note);
    Ok(probed.profile)
}

/// A probed build takes the rules that the other greets with, if both rest on one dialect.
fn in_line_with(greeted: &Profile, probed: Profile) -> Profile {
    if greeted.rules().base() != probed.rules().base() {
        return probed;
    }
    let mut profile = greeted.clone();
    profile.without = probed.without;
    profile
}
