//! How long to wait for a subject in another process.

use std::time::Duration;

use crate::case::{Case, FULL_BUDGET};

const SHORTEST: Duration = Duration::from_millis(250);

/// Shrinking a hang waits for many, so a case with a small budget gets only several times as long
/// as the slowest reply so far. A hang that is found that way is confirmed with the full timeout.
pub struct Patience {
    pub full: Duration,
    slowest: Duration,
}

impl Patience {
    pub fn new(full: Duration) -> Patience {
        Patience { full, slowest: Duration::ZERO }
    }

    pub fn with(&self, case: &Case) -> Duration {
        match case.budget < FULL_BUDGET {
            true => (4 * self.slowest).max(SHORTEST).min(self.full),
            false => self.full,
        }
    }

    pub fn note_reply(&mut self, after: Duration) {
        self.slowest = self.slowest.max(after);
    }
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;

    use super::*;
    use crate::case::SMALL_BUDGET;

    #[test]
    fn a_small_budget_waits_by_the_slowest_reply() {
        let written = Case::new(Dialect::Rust, "a", ["a"]);
        let generated = Case { budget: SMALL_BUDGET, ..written.clone() };
        let mut patience = Patience::new(Duration::from_secs(3));
        let waits = [10, 200, 10, 900].map(|millis| {
            patience.note_reply(Duration::from_millis(millis));
            [&generated, &written].map(|case| patience.with(case).as_millis())
        });
        assert_eq!(waits, [[250, 3000], [800, 3000], [800, 3000], [3000, 3000]]);
    }
}
