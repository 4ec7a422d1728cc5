//! Shares a run's time between trying new cases and looking into those that failed.

use std::time::{Duration, Instant};

use rexam_oracle::subjects::closing::{self, TIME_TO_FINISH};

const LONGEST_SHRINK: Duration = Duration::from_secs(20);
const SHORTEST_SHRINK: Duration = Duration::from_secs(2);
/// Shrinking one failure may take this part of a timed run, and so may the experiments on it.
const SHRINKS_PER_RUN: u32 = 6;
/// All failures together have this part of the time so far, before corners are cut.
const SHARES: u32 = 3;
/// A further hang is shrunk only within this part, since each step of that is waited out.
const SHARES_FOR_HANGS: u32 = 10;
/// After the end of a timed run, how long a failure may still be shrunk.
const TIME_TO_FINISH_SHRINKING: Duration = Duration::from_secs(1);

pub struct Schedule {
    started: Instant,
    end: Option<Instant>,
    in_triage: Duration,
    /// What one failure may take, in a run that is not timed.
    pub untimed_allowance: Duration,
}

impl Schedule {
    pub fn new() -> Schedule {
        Schedule {
            started: Instant::now(),
            end: None,
            in_triage: Duration::ZERO,
            untimed_allowance: LONGEST_SHRINK,
        }
    }

    /// Makes the run a timed one. Returns the time from which no subject should be asked.
    pub fn end_at(&mut self, end: Instant) -> Instant {
        *self.end.get_or_insert(end) + TIME_TO_FINISH
    }

    /// Only a timed run may let the clock decide what it finds.
    pub fn is_timed(&self) -> bool {
        self.end.is_some() || self.is_past_the_end()
    }

    pub fn is_past_the_end(&self) -> bool {
        self.end.is_some_and(|end| Instant::now() >= end) || closing::began(Duration::ZERO)
    }

    pub fn note_triage(&mut self, time: Duration) {
        self.in_triage += time;
    }

    pub fn is_over_share(&self) -> bool {
        self.in_triage * SHARES > self.started.elapsed()
    }

    pub fn is_over_share_for_hangs(&self) -> bool {
        self.in_triage * SHARES_FOR_HANGS > self.started.elapsed()
    }

    /// When a piece of work on one failure that starts now has had its part of the run.
    pub fn end_of_allowance(&self) -> Instant {
        let part = |end: Instant| end.duration_since(self.started) / SHRINKS_PER_RUN;
        let timed_allowance = |end| part(end).clamp(SHORTEST_SHRINK, LONGEST_SHRINK);
        Instant::now() + self.end.map_or(self.untimed_allowance, timed_allowance)
    }

    /// When a shrinking that starts now must stop.
    pub fn shrink_deadline(&self) -> Instant {
        let deadline = self.end_of_allowance();
        self.end.map_or(deadline, |end| deadline.min(end + TIME_TO_FINISH_SHRINKING))
    }
}
