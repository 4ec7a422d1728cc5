//! Times several engines on one workload: in turns, so that all meet the same noise, and by medians.

use std::hint::black_box;
use std::time::{Duration, Instant};

use rexam_oracle::subjects::guard;
use rexam_oracle::subjects::pcre2_ffi::jit::Haystack;

use super::engines::BenchEngine;
use super::workload::{TaskResult, Workload};

/// A short task is repeated within one sample, until the clock's own cost is nothing.
const SHORTEST_SAMPLE: f64 = 0.000_2;
/// Stands in for a time that is too short for the clock.
const SHORTEST_RUN: f64 = 1e-8;
const FEWEST_SAMPLES: usize = 5;
const MOST_SAMPLES: usize = 101;
/// A slow engine has fewer samples than the fewest, once it has had its time this often.
const LONGEST_OVERRUN: u32 = 6;

/// The time for each engine on one of a few workloads, and on one of hundreds.
pub const THOROUGH: Duration = Duration::from_millis(80);
pub const BRISK: Duration = Duration::from_millis(4);

#[derive(Clone, Debug, PartialEq)]
pub enum Timing {
    Seconds(f64),
    /// It refused the pattern, or did not finish.
    Failed(String),
    /// Its result is not that of the first engine, so its time would mean nothing.
    Differs(String),
}

pub type Job<'w> = Box<dyn FnMut() -> Result<TaskResult, String> + 'w>;

pub fn job(engine: BenchEngine, workload: &Workload) -> Result<Job<'_>, String> {
    let task = workload.task;
    let haystack = Haystack::new(&workload.haystack);
    if task.compiles() {
        return Ok(Box::new(move || engine.compile(workload, haystack)?.perform(task, haystack)));
    }
    let mut compiled = engine.compile(workload, haystack)?;
    Ok(Box::new(move || compiled.perform(task, black_box(haystack))))
}

struct Runner<'w> {
    job: Job<'w>,
    repeats: usize,
    samples: Vec<f64>,
    spent: Duration,
}

impl<'w> Runner<'w> {
    fn calibrated(job: Job<'w>) -> Self {
        let mut runner = Runner { job, repeats: 1, samples: Vec::new(), spent: Duration::ZERO };
        runner.sample();
        runner
    }

    /// Each sample sets the length of the next, since an engine's first runs may build its tables.
    fn sample(&mut self) -> f64 {
        let started = Instant::now();
        for _ in 0..self.repeats {
            drop(black_box((self.job)()));
        }
        let elapsed = started.elapsed();
        self.spent += elapsed;
        let one_run = elapsed.as_secs_f64() / self.repeats as f64;
        self.repeats = (SHORTEST_SAMPLE / one_run.max(SHORTEST_RUN)).ceil() as usize;
        one_run
    }

    fn wants_more(&self, time: Duration) -> bool {
        self.samples.is_empty()
            || self.spent < time && self.samples.len() < MOST_SAMPLES
            || self.spent < LONGEST_OVERRUN * time && self.samples.len() < FEWEST_SAMPLES
    }
}

pub fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

/// One timing for each engine. The first that finishes sets the result that the others must give.
pub fn race(workload: &Workload, engines: &[BenchEngine], time: Duration) -> Vec<Timing> {
    let mut agreed: Option<(BenchEngine, TaskResult)> = None;
    let mut enter = |engine: BenchEngine| {
        let first_run = || job(engine, workload).and_then(|mut job| Ok((job()?, job)));
        let (tally, job) =
            guard::catch(first_run).and_then(|outcome| outcome).map_err(Timing::Failed)?;
        if let Some(stated) = workload.count.filter(|&stated| stated != tally.count) {
            return Err(Timing::Differs(format!("it counts {}, not {stated}", tally.count)));
        }
        let (first, right) = *agreed.get_or_insert((engine, tally));
        if tally != right {
            return Err(Timing::Differs(format!("its matches are not those of {first}")));
        }
        Ok(Runner::calibrated(job))
    };
    let mut runners: Vec<Result<Runner, Timing>> =
        engines.iter().map(|&engine| enter(engine)).collect();
    while runners.iter().flatten().any(|runner| runner.wants_more(time)) {
        for runner in runners.iter_mut().flatten().filter(|runner| runner.wants_more(time)) {
            let seconds = runner.sample();
            runner.samples.push(seconds);
        }
    }
    let timing = |runner: Result<Runner, Timing>| match runner {
        Ok(runner) => Timing::Seconds(median(runner.samples)),
        Err(untimed) => untimed,
    };
    runners.into_iter().map(timing).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bench::workload::Task;

    #[test]
    fn an_engine_that_differs_is_not_timed() {
        let workload = Workload::of(String::new(), Task::Count, "a$", b"a\n".to_vec());
        let timings =
            race(&workload, &[BenchEngine::OURS, BenchEngine::Regex, BenchEngine::Jit], BRISK);
        assert!(matches!(
            timings[..],
            [Timing::Seconds(_), Timing::Seconds(_), Timing::Differs(_)]
        ));
        let timings = race(&Workload { count: Some(1), ..workload }, &[BenchEngine::OURS], BRISK);
        assert_eq!(timings, [Timing::Differs("it counts 0, not 1".to_owned())]);
    }
}
