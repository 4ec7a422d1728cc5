//! What a finding says of two builds.

use rexam_oracle::case::answer::Reply;
use rexam_oracle::judge::{Builds, SubjectId};
use serde::{Deserialize, Serialize};

/// One of the two builds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum BuildSide {
    Subject,
    Baseline,
}

impl BuildSide {
    pub fn of(build: SubjectId, builds: Builds) -> BuildSide {
        if build == builds.subject { BuildSide::Subject } else { BuildSide::Baseline }
    }

    pub fn name(self) -> &'static str {
        match self {
            BuildSide::Subject => "subject",
            BuildSide::Baseline => "baseline",
        }
    }

    pub fn other(self) -> BuildSide {
        match self {
            BuildSide::Subject => BuildSide::Baseline,
            BuildSide::Baseline => BuildSide::Subject,
        }
    }
}

/// What a finding has in addition, if it is a difference between two builds.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct BetweenBuilds {
    /// The build that the finding names. The other gave the expected answer.
    pub side: BuildSide,
    pub baseline_command: Option<String>,
    pub by_model: Reply,
}
