//! Times our engine beside the peers. Only ratios within one run mean anything.

pub mod engines;
pub mod memory;
pub mod own;
pub mod rebar;
mod set_engines;
mod texts;
pub mod timing;
pub mod user_set;
pub mod workload;

use rexam_engine::MatcherKind;

use self::engines::Engine;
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
pub const SECTIONS: [&str; 5] = ["search", "compile", "lookaround", "set_search", "set_compile"];

/// One workload's timings, with that of our default engine first.
pub struct Row {
    pub name: String,
    pub section: &'static str,
    pub timings: Vec<(Engine, Timing)>,
}

impl Row {
    fn new(workload: &Workload, engines: Vec<Engine>) -> Row {
        let section = match workload.task {
            _ if workload.is_fancy => "lookaround",
            task if workload.is_set() && task.compiles() => "set_compile",
            _ if workload.is_set() => "set_search",
            Task::Compile => "compile",
            _ => "search",
        };
        let timings = timing::race(workload, &engines);
        Row {
            name: workload.name.clone(),
            section,
            timings: engines.into_iter().zip(timings).collect(),
        }
    }

    pub fn against_peers(workload: &Workload) -> Row {
        let peers = Engine::PEERS.into_iter().filter(|&peer| match peer {
            Engine::Regex => !workload.is_fancy,
            _ => !workload.is_set(),
        });
        Row::new(workload, [Engine::OURS].into_iter().chain(peers).collect())
    }

    pub fn of_matchers(workload: &Workload) -> Row {
        Row::new(workload, MATCHERS.map(Engine::Ours).into())
    }

    pub fn seconds(&self, engine: Engine) -> Option<f64> {
        match self.timings.iter().find(|timing| timing.0 == engine)?.1 {
            Timing::Seconds(seconds) => Some(seconds),
            _ => None,
        }
    }

    pub fn ratio(&self, own: Engine, other: Engine) -> Option<f64> {
        Some(self.seconds(own)? / self.seconds(other)?)
    }

    /// Whether our engine is wrong, or fails, where `regex` or the stated count says otherwise.
    pub fn is_alarming(&self) -> bool {
        let has_peer = Engine::PEERS.iter().any(|&peer| self.seconds(peer).is_some());
        self.timings.iter().any(|(engine, timing)| match (engine, timing) {
            (Engine::Ours(_) | Engine::Regex, Timing::Differs(_)) => true,
            (_, Timing::Differs(_)) => self.section == "lookaround",
            (&Engine::OURS, Timing::Failed(_)) => has_peer,
            _ => false,
        })
    }
}

/// The geometric mean of `own`'s time over `other`'s, in the rows where both were timed.
pub fn mean_ratio<'r>(
    rows: impl IntoIterator<Item = &'r Row>,
    own: Engine,
    other: Engine,
) -> Option<f64> {
    let logs: Vec<f64> =
        rows.into_iter().filter_map(|row| row.ratio(own, other)).map(f64::ln).collect();
    (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
}
