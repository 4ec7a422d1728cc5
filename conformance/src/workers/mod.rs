//! Sets up the subjects of a command, and spreads its work over processes that may die.

pub mod pool;

use std::time::Duration;

use rexam_oracle::case::Case;
use rexam_oracle::case::profile::Profile;
use rexam_oracle::error::Result;
use rexam_oracle::judge::Panel;
use rexam_oracle::subjects::outside::Outside;
use rexam_oracle::subjects::{Subject, hosted};
use rexam_triage::Investigator;
use rexam_triage::accept::{KnownFaults, ListFile};
use serde::{Deserialize, Serialize};

/// Which subjects a command examines, and what is known against them.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Lineup {
    pub names: Vec<String>,
    pub command: Option<String>,
    /// Another build of that engine, which it is held against in place of the model.
    pub baseline_command: Option<String>,
    /// The rules of the engine behind the command, in place of those that it greets with.
    pub profile: Option<Profile>,
    /// What the user called that profile. One that was probed has no name.
    pub profile_name: Option<String>,
    /// The probe's cases on which that engine fits no rule.
    pub misfits: Vec<Case>,
    /// How long a subject may take over one case.
    pub timeout: Duration,
    pub known_lists: Vec<ListFile>,
}

impl Lineup {
    /// With `built_in` as the built-in subjects.
    pub fn investigator(&self, built_in: Vec<Box<dyn Subject>>) -> Result<Investigator> {
        let known = KnownFaults::of(&self.known_lists)?;
        let start = |command: &String| -> Result<Box<dyn Subject>> {
            Ok(Box::new(Outside::start(command, self.timeout, self.profile.clone())?))
        };
        let outside = self.command.as_ref().map(start).transpose()?;
        let mut investigator = match (outside, &self.baseline_command) {
            (Some(subject), Some(baseline)) => Investigator::new(
                Panel::of_builds(subject, start(baseline)?),
                known.without_built_in(),
            ),
            (outside, _) => Investigator::new(Panel::new(built_in, &self.names, outside)?, known),
        };
        investigator.pursues_rejections = self.baseline_command.is_some();
        investigator.baseline_command.clone_from(&self.baseline_command);
        investigator.command.clone_from(&self.command);
        investigator.profile.clone_from(&self.profile_name);
        Ok(investigator)
    }

    /// With every built-in subject in a second process.
    pub fn safe_investigator(&self) -> Result<Investigator> {
        self.investigator(hosted::subjects(self.timeout))
    }
}
