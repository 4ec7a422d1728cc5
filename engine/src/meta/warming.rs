//! Decides when `meta` has seen enough text to build more, and keeps a sample of that text.
//!
//! Each stage costs more than the last to set up, and comes when the text so far would have paid for
//! it. A warm matcher has a DFA, and scans that are chosen by the odds of single bytes. A settled one
//! has tried its scans on the sample.

use crate::automata::search::Search;
use crate::prefilter::{SAMPLE_BYTES, SHORTEST_TRIED_SAMPLE, sample_pieces};

/// The backtracker's time grows with both the text and the pattern. It is borne for this many bytes
/// times nodes, but for no fewer bytes and no more than these.
const COLD_WORK: usize = 200_000;
const COLD_BYTES: (usize, usize) = (400, 8 << 10);
/// Trying scans takes about as long as searching this many bytes for each node, within these bounds.
const WARM_BYTES_PER_NODE: usize = 500;
const WARM_BYTES: (usize, usize) = (32 << 10, 1 << 20);
/// Getting warm takes about as long as so many steps of the backtracker, and so many more for each node.
const COLD_STEPS: usize = 500;
const COLD_STEPS_PER_NODE: usize = 150;
/// Each search counts for a few bytes more.
const BYTES_PER_SEARCH: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Warmth {
    Cold,
    Warm,
    Settled,
}

pub struct Warming {
    pub stage: Warmth,
    sample: Vec<u8>,
    /// The haystacks that the sample comes from, and all their bytes.
    sampled_haystacks: usize,
    sampled_bytes: usize,
    searched: usize,
    cold_steps_left: usize,
    /// The bytes after which it is warm, and settled.
    thresholds: (usize, usize),
}

fn bytes_to_settle(nodes: usize) -> usize {
    nodes.saturating_mul(WARM_BYTES_PER_NODE).clamp(WARM_BYTES.0, WARM_BYTES.1)
}

impl Warming {
    /// For a pattern of `size` nodes, with its counts written out. One that does not start cold is settled by its first search.
    pub fn new(size: usize, starts_cold: bool) -> Warming {
        let warm = (COLD_WORK / size).clamp(COLD_BYTES.0, COLD_BYTES.1);
        let thresholds = if starts_cold { (warm, bytes_to_settle(size)) } else { (0, 0) };
        Warming {
            stage: Warmth::Cold,
            sample: Vec::new(),
            sampled_haystacks: 0,
            sampled_bytes: 0,
            searched: 0,
            cold_steps_left: size.saturating_mul(COLD_STEPS_PER_NODE).saturating_add(COLD_STEPS),
            thresholds,
        }
    }

    /// Scans are chosen from the pattern as it is written, which may have far fewer nodes.
    pub fn note_written_size(&mut self, nodes: usize) {
        self.thresholds.1 = self.thresholds.1.min(bytes_to_settle(nodes));
    }

    /// Until it is settled, this is too short for scans to be tried on it.
    pub fn sample(&self) -> &[u8] {
        match self.stage {
            Warmth::Settled => &self.sample,
            _ => &self.sample[..self.sample.len().min(SHORTEST_TRIED_SAMPLE - 1)],
        }
    }

    /// The bytes of a haystack, on average.
    pub fn usual_length(&self) -> usize {
        self.sampled_bytes / self.sampled_haystacks.max(1)
    }

    /// Counts the steps of a cold search. After too many, the next search is a warm one.
    pub fn charge(&mut self, steps: usize) {
        self.cold_steps_left = self.cold_steps_left.saturating_sub(steps);
        if self.cold_steps_left == 0 {
            self.thresholds.0 = 0;
        }
    }

    /// Counts the search, and returns the stage that this ends, if it ends one.
    #[inline]
    pub fn count(&mut self, search: &Search) -> Option<Warmth> {
        // A resumed search goes on in text that was counted before.
        let new_bytes = if search.resumes { 0 } else { search.end - search.start };
        self.searched += new_bytes + BYTES_PER_SEARCH;
        let stage = match self.thresholds {
            (_, settled) if self.searched >= settled => Warmth::Settled,
            (warm, _) if self.searched >= warm => Warmth::Warm,
            _ => return None,
        };
        let is_new_haystack = !search.resumes && search.start == 0;
        if self.sample.len() < SAMPLE_BYTES && is_new_haystack || self.stage == Warmth::Cold {
            sample_pieces(search.haystack).for_each(|piece| self.sample.extend(piece));
            // What follows a match matters to some scans, and it is not the next haystack.
            self.sample.push(b'\n');
            self.sampled_haystacks += 1;
            self.sampled_bytes += search.haystack.len();
        }
        (stage > self.stage).then(|| std::mem::replace(&mut self.stage, stage))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn much_backtracking_on_little_text_ends_the_cold_stage() {
        let (mut warming, search) = (Warming::new(10, true), Search::new(b"aaaa"));
        warming.charge(100);
        assert!(warming.count(&search).is_none());
        warming.charge(5_000);
        assert!(warming.count(&search) == Some(Warmth::Cold));
    }
}
