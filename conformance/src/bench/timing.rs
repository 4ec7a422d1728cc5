//! Times several engines on one workload: in turns, so that all meet the same noise, and by medians.

use std::hint::black_box;
use std::time::{Duration, Instant};

use super::engines::Engine;
use super::workload::{Tally, Workload};
use crate::subjects::guard;
use crate::subjects::pcre2_ffi::jit::Haystack;

/// A short task is repeated within one sample, until the clock's own cost is nothing.
const SHORTEST_SAMPLE: f64 = 0.000_5;
/// Stands in for a time that is too short for the clock.
const SHORTEST_RUN: f64 = 1e-8;
const FEWEST_SAMPLES: usize = 5;
const MOST_SAMPLES: usize = 101;
const TIME_PER_ENGINE: Duration = Duration::from_millis(80);
/// An engine that is slower than this has fewer samples than the fewest.
const LONGEST_TIME_PER_ENGINE: Duration = Duration::from_millis(500);

#[derive(Clone, Debug, PartialEq)]
pub enum Timing {
    Seconds(f64),
    /// It refused the pattern, or did not finish.
    Failed(String),
    /// Its result is not that of the first engine, so its time would mean nothing.
    Differs(String),
}

type Job<'w> = Box<dyn FnMut() -> Result<Tally, String> + 'w>;

fn job(engine: Engine, workload: &Workload) -> Result<Job<'_>, String> {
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
    /// Times one run, to learn how many make a sample that is long enough.
    fn calibrated(job: Job<'w>) -> Self {
        let mut runner = Runner { job, repeats: 1, samples: Vec::new(), spent: Duration::ZERO };
        let one_run = runner.sample().max(SHORTEST_RUN);
        runner.repeats = (SHORTEST_SAMPLE / one_run).ceil() as usize;
        runner
    }

    fn sample(&mut self) -> f64 {
        let started = Instant::now();
        for _ in 0..self.repeats {
            drop(black_box((self.job)()));
        }
        let elapsed = started.elapsed();
        self.spent += elapsed;
        elapsed.as_secs_f64() / self.repeats as f64
    }

    fn wants_more(&self) -> bool {
        self.samples.is_empty()
            || self.spent < TIME_PER_ENGINE && self.samples.len() < MOST_SAMPLES
            || self.spent < LONGEST_TIME_PER_ENGINE && self.samples.len() < FEWEST_SAMPLES
    }
}

pub fn median(mut samples: Vec<f64>) -> f64 {
    samples.sort_by(f64::total_cmp);
    samples[samples.len() / 2]
}

/// One timing for each engine. The first that finishes sets the result that the others must give.
pub fn race(workload: &Workload, engines: &[Engine]) -> Vec<Timing> {
    let mut agreed: Option<(Engine, Tally)> = None;
    let mut enter = |engine: Engine| {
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
    while runners.iter().flatten().any(Runner::wants_more) {
        for runner in runners.iter_mut().flatten().filter(|runner| runner.wants_more()) {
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
    use crate::bench::workload::{Patterns, Task};

    #[test]
    fn an_engine_that_differs_is_not_timed() {
        let workload = Workload {
            name: String::new(),
            task: Task::Count,
            patterns: Patterns::One("a$".to_owned()),
            unicode: true,
            case_insensitive: false,
            is_fancy: false,
            haystack: b"a\n".to_vec(),
            count: None,
        };
        let timings = race(&workload, &[Engine::OURS, Engine::Regex, Engine::Jit]);
        assert!(matches!(
            timings[..],
            [Timing::Seconds(_), Timing::Seconds(_), Timing::Differs(_)]
        ));
        let timings = race(&Workload { count: Some(1), ..workload }, &[Engine::OURS]);
        assert_eq!(timings, [Timing::Differs("it counts 0, not 1".to_owned())]);
    }
}
