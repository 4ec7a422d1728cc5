//! How long to wait for a subject in another process.

use std::time::{Duration, Instant};

use super::process::{Process, Trouble};
use crate::case::answer::Reply;
use crate::case::{Case, FULL_BUDGET};

const SHORTEST: Duration = Duration::from_millis(250);
/// How many times as long as the slowest reply a short wait is.
const MARGIN: u32 = 4;

/// Shrinking a hang waits for many, so a case with a small budget gets only several times as long
/// as the slowest reply so far. A hang that is found that way is confirmed with the full timeout.
pub struct Patience {
    pub full: Duration,
    slowest: Duration,
    /// While this is set every wait is the full one, so that a busy machine changes no result.
    awaits_first_hang: bool,
}

impl Patience {
    /// Short waits from the start.
    pub fn new(full: Duration) -> Patience {
        Patience { full, slowest: Duration::ZERO, awaits_first_hang: false }
    }

    /// Short waits only once the subject has hung.
    pub fn until_first_hang(full: Duration) -> Patience {
        Patience { awaits_first_hang: true, ..Patience::new(full) }
    }

    /// Sends the request for `case`, and gives the line that answers it, or else how that failed.
    pub fn exchange(
        &mut self,
        process: &mut Process,
        case: &Case,
        request: &impl serde::Serialize,
    ) -> Result<Vec<u8>, Reply> {
        let (timeout, started) = (self.timeout(case), Instant::now());
        process.send(request);
        match process.receive(timeout) {
            Ok(line) => {
                self.note_reply(started.elapsed());
                Ok(line)
            }
            Err(trouble) => {
                self.awaits_first_hang &= !matches!(trouble, Trouble::Silent);
                Err(trouble.into_reply(timeout))
            }
        }
    }

    fn timeout(&self, case: &Case) -> Duration {
        if self.awaits_first_hang || case.budget >= FULL_BUDGET {
            return self.full;
        }
        (MARGIN * self.slowest).max(SHORTEST).min(self.full)
    }

    fn note_reply(&mut self, after: Duration) {
        if !self.awaits_first_hang {
            self.slowest = self.slowest.max(after);
        }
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
            [&generated, &written].map(|case| patience.timeout(case).as_millis())
        });
        assert_eq!(waits, [[250, 3000], [800, 3000], [800, 3000], [3000, 3000]]);
    }

    #[cfg(unix)]
    #[test]
    fn only_a_hang_ends_the_full_waits() {
        let generated = Case { budget: SMALL_BUDGET, ..Case::new(Dialect::Rust, "a", ["a"]) };
        let mut patience = Patience::until_first_hang(2 * SHORTEST);
        assert_eq!(patience.timeout(&generated), 2 * SHORTEST);
        let outcome = patience.exchange(&mut Process::shell("sleep 60").unwrap(), &generated, &0);
        assert!(matches!(outcome, Err(Reply::Hung(_))));
        assert_eq!(patience.timeout(&generated), SHORTEST);
    }
}
