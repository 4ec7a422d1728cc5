//! Which new findings make a run fail.

use std::str::FromStr;

use rexam_oracle::judge::Verdict;

use crate::Finding;

/// The least grave new finding that fails a run. Those below it are still saved and shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FailOn {
    OwnFault,
    Disputed,
    PeerFault,
}

impl FailOn {
    pub fn is_failed_by(self, finding: &Finding) -> bool {
        let least_grave = match self {
            FailOn::OwnFault => Verdict::OwnFault,
            FailOn::Disputed => Verdict::Disputed,
            FailOn::PeerFault => Verdict::PeerFault,
        };
        !finding.is_known() && finding.verdict >= least_grave
    }
}

impl FromStr for FailOn {
    type Err = String;

    fn from_str(name: &str) -> Result<FailOn, String> {
        match name {
            "own-fault" => Ok(FailOn::OwnFault),
            "disputed" => Ok(FailOn::Disputed),
            "peer-fault" => Ok(FailOn::PeerFault),
            _ => Err(format!("--fail-on takes own-fault, disputed or peer-fault, not {name:?}")),
        }
    }
}
