//! Decides when `meta` has seen enough text to choose its matchers, and keeps a sample of that text.
//!
//! The first choice comes after a few hundred bytes. If haystacks are short, it is made from a small
//! sample, so the scans are chosen once more when the sample is whole.

use crate::automata::search::Search;
use crate::prefilter::{SAMPLE_BYTES, sample_pieces};

/// Bytes searched before the faster matchers are worth building. Each search counts for a few.
const COLD_BYTES: usize = 400;
const BYTES_PER_SEARCH: usize = 16;
/// Haystacks may be so short that the sample never fills.
const MOST_BYTES_AWAITED: usize = 8 * SAMPLE_BYTES;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Cold,
    Warm,
    Settled,
}

pub struct Warming {
    pub stage: Stage,
    pub sample: Vec<u8>,
    searched: usize,
    /// The haystacks that the sample comes from, and all their bytes.
    sampled: (usize, usize),
}

impl Warming {
    pub fn new(starts_cold: bool) -> Warming {
        let searched = if starts_cold { 0 } else { COLD_BYTES };
        Warming { stage: Stage::Cold, sample: Vec::new(), searched, sampled: (0, 0) }
    }

    /// The bytes of a haystack, on average.
    pub fn usual_length(&self) -> usize {
        self.sampled.1 / self.sampled.0.max(1)
    }

    /// Counts the search, and returns the stage that this ends, if it ends one.
    #[inline]
    pub fn count(&mut self, search: &Search) -> Option<Stage> {
        // A resumed search goes on in text that was counted before.
        let new_bytes = if search.resumes { 0 } else { search.end - search.start };
        self.searched += new_bytes + BYTES_PER_SEARCH;
        if self.searched < COLD_BYTES {
            return None;
        }
        if !search.resumes && search.start == 0 || self.stage == Stage::Cold {
            sample_pieces(search.haystack).for_each(|piece| self.sample.extend(piece));
            self.sampled = (self.sampled.0 + 1, self.sampled.1 + search.haystack.len());
        }
        let is_whole = self.sample.len() >= SAMPLE_BYTES || self.searched >= MOST_BYTES_AWAITED;
        let stage = if is_whole { Stage::Settled } else { Stage::Warm };
        (stage > self.stage).then(|| std::mem::replace(&mut self.stage, stage))
    }
}
