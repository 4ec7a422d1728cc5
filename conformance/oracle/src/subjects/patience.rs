//! How long to wait for a subject in another process.

use std::time::{Duration, Instant};

use super::closing;
use super::process::{Process, Trouble};
use crate::case::answer::Reply;
use crate::case::{Case, FULL_BUDGET, SMALL_BUDGET};

/// A generated case gets at least this part of the timeout, and this many usual replies' time.
const PARTS_OF_TIMEOUT: u32 = 3;
const USUAL_REPLIES_IN_LONG_WAIT: u32 = 1_000;
const USUAL_REPLIES_IN_SHORT_WAIT: u32 = 20;
const SHORTEST: Duration = Duration::from_millis(30);
/// How often a wait looks whether the run is over.
const POLL: Duration = Duration::from_millis(50);
/// A short wait is at least this many times as long as the slowest of the recent replies.
const MARGIN: u32 = 3;
/// About how many replies count as recent.
const MEMORY: u32 = 64;
/// A reply counts towards the usual time with at most this many times that, or [`SHORTEST`].
const OUTLIER: u32 = 8;

/// The wait follows the case's budget, and how fast the subject usually is.
///
/// A case that a person wrote gets the whole timeout, and any other a long wait. Once the subject
/// has hung, a small budget gets a short wait, since shrinking a hang waits for many. No hang is
/// reported on a short wait alone.
pub struct Patience {
    pub full: Duration,
    usual: Duration,
    slowest: Duration,
    has_hung: bool,
}

impl Patience {
    pub fn new(full: Duration) -> Patience {
        Patience { full, usual: Duration::ZERO, slowest: Duration::ZERO, has_hung: false }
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
        let line = loop {
            let left = timeout.saturating_sub(started.elapsed());
            match process.receive(left.min(POLL)) {
                Err(Trouble::Silent) if left > POLL && !closing::began(closing::TIME_TO_FINISH) => {
                }
                outcome => break outcome,
            }
        };
        match line {
            Ok(line) => {
                self.note_reply(started.elapsed());
                Ok(line)
            }
            Err(trouble) => {
                if matches!(trouble, Trouble::Silent) {
                    self.note_silence();
                }
                Err(trouble.into_reply(timeout))
            }
        }
    }

    fn timeout(&self, case: &Case) -> Duration {
        let by_slowest = MARGIN * self.slowest;
        let wait = match case.budget {
            FULL_BUDGET.. => self.full,
            ..=SMALL_BUDGET if self.has_hung => {
                SHORTEST.max(USUAL_REPLIES_IN_SHORT_WAIT * self.usual)
            }
            _ => (self.full / PARTS_OF_TIMEOUT).max(USUAL_REPLIES_IN_LONG_WAIT * self.usual),
        };
        wait.max(by_slowest).min(self.full)
    }

    fn note_reply(&mut self, after: Duration) {
        let counted = after.min(SHORTEST.max(OUTLIER * self.usual));
        self.usual = (self.usual * (MEMORY - 1) + counted) / MEMORY;
        self.slowest = (self.slowest * (MEMORY - 1) / MEMORY).max(after);
    }

    /// The cases near a hang are slow too. Their replies must not make each later hang a long wait.
    fn note_silence(&mut self) {
        self.has_hung = true;
        self.slowest /= 2;
    }
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;

    use super::*;
    use crate::case::MEDIUM_BUDGET;

    fn waits(patience: &Patience) -> [u128; 3] {
        let case = |budget| Case { budget, ..Case::new(Dialect::Rust, "a", ["a"]) };
        [SMALL_BUDGET, MEDIUM_BUDGET, FULL_BUDGET]
            .map(|budget| patience.timeout(&case(budget)).as_millis())
    }

    #[test]
    fn the_wait_follows_the_usual_speed() {
        let mut patience = Patience::new(Duration::from_secs(3));
        patience.note_reply(Duration::from_millis(1));
        assert_eq!(waits(&patience), [1000, 1000, 3000]);
        patience.has_hung = true;
        assert_eq!(waits(&patience), [30, 1000, 3000]);
        patience.note_reply(Duration::from_millis(500));
        assert_eq!(waits(&patience), [1500, 1500, 3000]);
        (0..1_000).for_each(|_| patience.note_reply(Duration::from_micros(100)));
        assert_eq!(waits(&patience), [30, 1000, 3000]);
    }

    #[test]
    fn one_slow_reply_does_not_make_every_later_hang_a_long_wait() {
        let mut patience = Patience::new(Duration::from_secs(3));
        patience.note_reply(Duration::from_secs(2));
        (0..8).for_each(|_| patience.note_silence());
        assert_eq!(waits(&patience), [30, 1000, 3000]);
    }

    #[cfg(unix)]
    #[test]
    fn a_hang_starts_the_short_waits() {
        let generated = Case { budget: SMALL_BUDGET, ..Case::new(Dialect::Rust, "a", ["a"]) };
        let mut patience = Patience::new(Duration::from_millis(300));
        let outcome = patience.exchange(&mut Process::shell("sleep 60").unwrap(), &generated, &0);
        assert!(matches!(outcome, Err(Reply::Hung(_))));
        assert_eq!(waits(&patience), [30, 100, 300]);
    }
}
