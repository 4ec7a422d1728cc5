//! Times our engine beside the peers. Only ratios within one run mean anything.

pub mod engines;
pub mod hunt;
pub mod memory;
pub mod own;
pub mod rebar;
mod set_engines;
mod texts;
pub mod timed;
pub mod timing;
pub mod user_patterns;
pub mod user_set;
pub mod workload;

use std::time::Duration;

use rexam_engine::{Dialect, MatcherKind};

use self::engines::BenchEngine;
use self::timing::Timing;
use self::workload::{Task, Workload};

const MATCHERS: [MatcherKind; 8] = [
    MatcherKind::Meta,
    MatcherKind::PikeVm,
    MatcherKind::Bounded,
    MatcherKind::Backtrack,
    MatcherKind::OnePass,
    MatcherKind::Dfa,
    MatcherKind::Lazy,
    MatcherKind::Trailing,
];

/// Each is one key of the JSON document.
pub const SECTIONS: [&str; 6] =
    ["search", "compile", "lookaround", "set_search", "set_compile", "short_text"];

/// One workload's timings, with that of our default engine first.
pub struct Timings {
    pub name: String,
    pub section: &'static str,
    pub timings: Vec<(BenchEngine, Timing)>,
    dialect: Dialect,
    is_portable: bool,
}

/// Our engine, and those of the `peers` that can be asked to do the workload.
pub fn entrants(workload: &Workload, peers: &[BenchEngine]) -> Vec<BenchEngine> {
    let takes_part = |&peer: &BenchEngine| match peer {
        BenchEngine::Regex => !workload.is_beyond_regex(),
        _ => !workload.is_set(),
    };
    [BenchEngine::OURS].into_iter().chain(peers.iter().copied().filter(takes_part)).collect()
}

impl Timings {
    pub fn new(workload: &Workload, engines: Vec<BenchEngine>, time: Duration) -> Timings {
        let section = match workload.task {
            task if workload.is_set() && task.compiles() => "set_compile",
            _ if workload.is_set() => "set_search",
            Task::Compile => "compile",
            _ if workload.is_beyond_regex() => "lookaround",
            _ => "search",
        };
        let timings = timing::race(workload, &engines, time);
        Timings {
            name: workload.name.clone(),
            section,
            timings: engines.into_iter().zip(timings).collect(),
            dialect: workload.dialect,
            is_portable: workload.is_portable,
        }
    }

    pub fn of_matchers(workload: &Workload) -> Timings {
        Timings::new(workload, MATCHERS.map(BenchEngine::Ours).into(), timing::THOROUGH)
    }

    pub fn seconds(&self, engine: BenchEngine) -> Option<f64> {
        match self.timings.iter().find(|timing| timing.0 == engine)?.1 {
            Timing::Seconds(seconds) => Some(seconds),
            _ => None,
        }
    }

    pub fn ratio(&self, engine: BenchEngine, other: BenchEngine) -> Option<f64> {
        Some(self.seconds(engine)? / self.seconds(other)?)
    }

    /// Our time over that of the fastest peer.
    pub fn ratio_to_fastest(&self) -> Option<f64> {
        BenchEngine::PEERS
            .iter()
            .filter_map(|&peer| self.ratio(BenchEngine::OURS, peer))
            .reduce(f64::max)
    }

    /// Whether our engine is wrong, where its dialect's peer or the stated count says
    /// otherwise.
    pub fn is_alarming(&self) -> bool {
        self.timings.iter().any(|(engine, timing)| match (engine, timing) {
            (BenchEngine::Ours(_) | BenchEngine::Regex, Timing::Differs(_)) => true,
            (BenchEngine::Fancy, Timing::Differs(_)) if self.dialect == Dialect::Fancy => true,
            (BenchEngine::Jit, Timing::Differs(_)) if self.dialect == Dialect::Pcre2 => true,
            (_, Timing::Differs(_)) => self.is_portable && self.section == "lookaround",
            _ => false,
        })
    }

    /// Why our engine has no result, if a peer has one.
    pub fn our_refusal(&self) -> Option<&str> {
        let has_peer = BenchEngine::PEERS.iter().any(|&peer| self.seconds(peer).is_some());
        self.timings.iter().find_map(|timed| match timed {
            (BenchEngine::OURS, Timing::Failed(why)) if has_peer => Some(&**why),
            _ => None,
        })
    }
}

/// The ratios of some rows, taken together.
pub struct Ratios<'r> {
    /// The geometric mean.
    pub mean: f64,
    pub worst: f64,
    pub worst_row: &'r Timings,
    /// The rows that have a ratio.
    pub count: usize,
}

impl<'r> Ratios<'r> {
    pub fn of(
        rows: impl IntoIterator<Item = &'r Timings>,
        ratio: impl Fn(&Timings) -> Option<f64>,
    ) -> Option<Self> {
        let all: Vec<(f64, &Timings)> =
            rows.into_iter().filter_map(|row| Some((ratio(row)?, row))).collect();
        let &(worst, worst_row) = all.iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
        let mean_log = all.iter().map(|(ratio, _)| ratio.ln()).sum::<f64>() / all.len() as f64;
        Some(Ratios { mean: mean_log.exp(), worst, worst_row, count: all.len() })
    }
}
