//! The hangs that have been reported. Shrinking one means waiting out many, so it is done once.

use super::Finding;
use crate::case::{Case, features};

#[derive(Default)]
pub struct Hangs(Vec<Finding>);

impl Hangs {
    pub fn remember(&mut self, finding: &Finding) {
        self.0.push(finding.clone());
    }

    /// An earlier hang of this subject, all of whose features the case has.
    pub fn resembling(&self, subject: &str, case: &Case) -> Option<&Finding> {
        let features = features::of_case(case);
        self.0.iter().find(|hang| hang.subject == subject && hang.features().is_subset(&features))
    }
}
