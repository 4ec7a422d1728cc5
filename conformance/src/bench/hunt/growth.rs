//! Gives an engine ever longer texts, to see whether its time keeps in step and it still answers.

use std::time::Instant;

use rexam_oracle::case::Case;
use rexam_oracle::case::answer::{Answer, Reply};
use rexam_oracle::subjects::{Subject, guard};

use super::trial::HuntCase;
use crate::bench::engines::BenchEngine;
use crate::bench::timing;

/// Each is four times the last. The longest passes the million at which some engines have a limit.
const LENGTHS: [usize; 7] = [320, 1_280, 5_120, 20_480, 81_920, 327_680, 1_310_720];
/// Four times the text takes 4 times as long in linear time, and 16 times in quadratic time.
const STEEPEST_LINEAR_STEP: f64 = 10.0;
/// In seconds. A shorter run is too noisy to judge, and after a longer one no longer text is tried.
const SHORTEST_JUDGED: f64 = 0.005;
const LONGEST_BORNE: f64 = 0.1;
/// A steep step is timed this many times more, and the least times count.
const RETRIES: usize = 2;

/// An engine whose growth is watched.
pub enum Contender<'s> {
    BuiltIn(BenchEngine),
    Outside(&'s mut dyn Subject),
}

#[derive(Clone, Debug, PartialEq)]
pub enum GrowthTrouble {
    /// The time grew by this factor in the last step, to these seconds.
    Grows { factor: f64, seconds: f64 },
    /// It answered on a shorter text, and now says this.
    Fails(String),
}

pub struct Course {
    /// The longest text that it searched without trouble.
    pub longest: usize,
    /// What went wrong, and at which length.
    pub trouble: Option<(GrowthTrouble, usize)>,
}

impl Contender<'_> {
    pub fn name(&self) -> String {
        match self {
            Contender::BuiltIn(engine) => engine.to_string(),
            Contender::Outside(subject) => subject.info().name,
        }
    }

    /// The seconds of one search by a newly compiled pattern.
    fn seconds(&mut self, trial: &HuntCase, length: usize) -> Result<f64, String> {
        match self {
            Contender::BuiltIn(engine) => {
                let workload = trial.workload(length);
                let mut job = timing::job(*engine, &workload)?;
                let started = Instant::now();
                guard::catch(&mut job).and_then(|outcome| outcome)?;
                Ok(started.elapsed().as_secs_f64())
            }
            Contender::Outside(subject) => {
                let case =
                    Case::under(subject.info().rules(), &trial.pattern, [trial.text(length)]);
                let case = case.with_leading_flags_outside();
                let started = Instant::now();
                let reply: Reply = subject.run(&case);
                match reply.answer(0) {
                    Some(Answer::Matches(_)) => Ok(started.elapsed().as_secs_f64()),
                    _ => Err(reply.show(0)),
                }
            }
        }
    }

    fn least_seconds(&mut self, trial: &HuntCase, length: usize, so_far: f64) -> f64 {
        (0..RETRIES).filter_map(|_| self.seconds(trial, length).ok()).fold(so_far, f64::min)
    }

    /// An engine that does not take the pattern at all has no trouble, and a longest text of 0.
    pub fn follow(&mut self, trial: &HuntCase) -> Course {
        let mut course = Course { longest: 0, trouble: None };
        let (mut last_seconds, mut last_factor) = (f64::INFINITY, 0.0);
        for length in LENGTHS {
            let mut seconds = match self.seconds(trial, length) {
                Ok(seconds) => seconds,
                Err(why) => {
                    course.trouble =
                        (course.longest > 0).then_some((GrowthTrouble::Fails(why), length));
                    break;
                }
            };
            let is_steep = |seconds: f64, last: f64| {
                seconds > SHORTEST_JUDGED && seconds > STEEPEST_LINEAR_STEP * last
            };
            if is_steep(seconds, last_seconds) && seconds < LONGEST_BORNE {
                seconds = self.least_seconds(trial, length, seconds);
            }
            let factor = seconds / last_seconds;
            // One steep step may be a cache that overflows, after which time is linear again.
            let stays_steep = last_factor > STEEPEST_LINEAR_STEP || seconds > LONGEST_BORNE;
            if is_steep(seconds, last_seconds) && stays_steep {
                course.trouble = Some((GrowthTrouble::Grows { factor, seconds }, length));
                break;
            }
            (course.longest, last_seconds, last_factor) = (length, seconds, factor);
            if seconds > LONGEST_BORNE {
                break;
            }
        }
        course
    }
}
