//! Hunts for cliffs: ordinary patterns and texts on which an engine is far slower than it should be.
//!
//! Each trial first follows every engine to longer and longer texts, which finds time that grows
//! faster than the text, and failures that only length brings. The engines that got far enough are
//! then timed side by side, and all on a short text too. The worst long cases are shrunk, each
//! timed anew at every step.

mod growth;
mod pattern;
mod trial;

use std::mem::discriminant;

use rexam_oracle::subjects::Subject;

use self::growth::Contender;
pub use self::growth::GrowthTrouble;
use self::trial::Corpus;
pub use self::trial::HuntCase;
use super::engines::BenchEngine;
use super::timing::BRISK;
use super::{Timings, entrants};

/// The bytes of text on which engines are compared, and the fewest to which a case is shrunk.
const TIMED_LENGTH: usize = 327_680;
const SHORTEST_LENGTH: usize = 1_280;
/// After this many patterns that `regex` takes comes one with lookaround.
const PATTERNS_PER_LOOKAROUND: u64 = 10;
/// How many of the worst ratios are shrunk, and how many troubles of each engine.
const CLIFFS_SHRUNK: usize = 5;
const TROUBLES_SHRUNK: usize = 2;
/// A smaller case is kept if it has this share of the first one's ratio.
const SHARE_KEPT: f64 = 0.8;

/// A small case on which we are slower than a peer.
pub struct Cliff {
    pub trial: HuntCase,
    pub length: usize,
    pub peer: BenchEngine,
    pub ratio: f64,
}

/// A case on which an engine's time or its answers do not keep up with the text.
pub struct Stumble {
    pub engine: String,
    pub trial: HuntCase,
    pub length: usize,
    pub trouble: GrowthTrouble,
}

#[derive(Default)]
pub struct Bag {
    pub rows: Vec<Timings>,
    pub cliffs: Vec<Cliff>,
    pub stumbles: Vec<Stumble>,
    /// The trials whose pattern the outside engine did not take.
    pub refused_by_outside: u64,
}

pub struct Hunt<'h> {
    pub seed: u64,
    /// How many patterns that `regex` takes.
    pub patterns: u64,
    pub peers: &'h [BenchEngine],
    pub outside: Option<&'h mut dyn Subject>,
    /// The user's texts with their names. If there are none, texts are generated.
    pub texts: Vec<(String, String)>,
}

impl Hunt<'_> {
    pub fn trial_count(&self) -> u64 {
        self.patterns.saturating_add(self.patterns / PATTERNS_PER_LOOKAROUND)
    }

    pub fn run(mut self, mut on_trial: impl FnMut()) -> Bag {
        let library = Corpus::new(self.seed, std::mem::take(&mut self.texts));
        let draw = |number: u64| {
            let with_lookaround = (number + 1).is_multiple_of(PATTERNS_PER_LOOKAROUND + 1);
            HuntCase::draw(&library, self.seed, number, with_lookaround)
        };
        let (mut bag, mut lengths, mut short_rows) = (Bag::default(), Vec::new(), Vec::new());
        for number in 0..self.trial_count() {
            let trial = draw(number);
            // Where we are too slow for the usual length, a shorter text shows by how much.
            let ours = bag.follow(Contender::BuiltIn(BenchEngine::OURS), &trial);
            let length = ours.clamp(SHORTEST_LENGTH, TIMED_LENGTH);
            let workload = trial.workload(length);
            let mut engines = entrants(&workload, self.peers);
            engines.retain(|&engine| {
                engine == BenchEngine::OURS
                    || bag.follow(Contender::BuiltIn(engine), &trial) >= length
            });
            lengths.push(length);
            if let Some(subject) = &mut self.outside {
                let longest = bag.follow(Contender::Outside(*subject), &trial);
                bag.refused_by_outside += u64::from(longest == 0);
            }
            bag.rows.push(Timings::new(&workload, engines, BRISK));
            let short = trial.workload(trial.short_length);
            if !short.is_beyond_regex() {
                let timings = Timings::new(&short, entrants(&short, self.peers), BRISK);
                let name = format!("{}, {} bytes", timings.name, short.haystack.len());
                short_rows.push(Timings { name, section: "short_text", ..timings });
            }
            on_trial();
        }
        let mut ratios: Vec<(f64, BenchEngine, u64)> = Vec::new();
        for (number, row) in (0..).zip(&bag.rows) {
            let first_timed = self.peers.iter().find(|&&peer| row.seconds(peer).is_some());
            let ratio = |&peer| Some((row.ratio(BenchEngine::OURS, peer)?, peer, number));
            ratios.extend(first_timed.and_then(ratio).filter(|&(ratio, ..)| ratio > 1.0));
        }
        ratios.sort_by(|a, b| b.0.total_cmp(&a.0));
        let shrunk = |(ratio, peer, number)| {
            Cliff { trial: draw(number), length: lengths[number as usize], peer, ratio }.shrunk()
        };
        bag.cliffs = ratios.into_iter().take(CLIFFS_SHRUNK).map(shrunk).collect();
        bag.rows.append(&mut short_rows);
        bag
    }
}

impl Bag {
    /// Notes the engine's trouble, if it has any, and returns the longest text that it got through.
    fn follow(&mut self, mut contender: Contender, trial: &HuntCase) -> usize {
        let course = contender.follow(trial);
        if let Some((trouble, length)) = course.trouble {
            let mut stumble =
                Stumble { engine: contender.name(), trial: trial.clone(), length, trouble };
            let earlier =
                self.stumbles.iter().filter(|earlier| earlier.engine == stumble.engine).count();
            if earlier < TROUBLES_SHRUNK {
                trial.shrink(|smaller| stumble.move_to(smaller, &mut contender).is_some());
            }
            self.stumbles.push(stumble);
        }
        course.longest
    }
}

impl Stumble {
    /// Takes the trial in place of its own, if the engine has the same trouble with it.
    fn move_to(&mut self, trial: HuntCase, contender: &mut Contender) -> Option<()> {
        let is_alike = |(trouble, _): &(GrowthTrouble, _)| {
            discriminant(trouble) == discriminant(&self.trouble)
        };
        (self.trouble, self.length) = contender.follow(&trial).trouble.filter(is_alike)?;
        self.trial = trial;
        Some(())
    }
}

impl Cliff {
    fn shrunk(mut self) -> Cliff {
        let (least, peer) = ((self.ratio * SHARE_KEPT).max(1.0), self.peer);
        let attempt = |trial: HuntCase, length: usize| {
            // A smaller pattern may be a far slower one.
            let is_in_step = |engine| Contender::BuiltIn(engine).follow(&trial).longest >= length;
            let engines = [BenchEngine::OURS, peer]
                .into_iter()
                .filter(|&engine| is_in_step(engine))
                .collect();
            let ratio = Timings::new(&trial.workload(length), engines, BRISK)
                .ratio(BenchEngine::OURS, peer)?;
            (ratio >= least).then_some(Cliff { trial, length, peer, ratio })
        };
        self.trial
            .clone()
            .shrink(|trial| attempt(trial, self.length).map(|smaller| self = smaller).is_some());
        while self.length > SHORTEST_LENGTH
            && let Some(shorter) = attempt(self.trial.clone(), self.length / 4)
        {
            self = shorter;
        }
        self
    }
}
