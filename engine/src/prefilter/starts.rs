//! Hands a matcher each place where a match can start, if the scan is for the start of a match.
//!
//! The scan then goes on where it was, so a hit costs no more than the attempt at it. Attempts that
//! fail can read the same text again and again, so they are stopped before that takes too long.

use std::ops::ControlFlow::{self, Break, Continue};

use super::shapes::LONGEST;
use super::{BYTES_WORTH_A_CANDIDATE, Prefilter};
use crate::automata::search::Search;

/// Bytes that failed attempts may read, beyond half of those that are passed.
const WASTE_BORNE: usize = 256;

pub enum Tried {
    /// A match ends here, and the next one is wanted.
    Matched(usize),
    /// No match starts here. The matcher read this many bytes.
    Failed(usize),
}

/// Why the attempts ended.
pub enum Halt<T> {
    /// As the matcher asked.
    Stopped(T),
    /// No further match starts before this position. The rest is left to a search of another kind.
    Unsure(usize),
    NoMoreMatches,
}

impl Prefilter {
    #[inline]
    pub fn finds_starts(&self) -> bool {
        self.distance == 0
    }

    /// Tries the starts in the search's range, but not much more than `most_bytes` into it.
    #[inline(always)]
    pub fn each_start<T>(
        &mut self,
        search: &Search,
        most_bytes: usize,
        mut attempt: impl FnMut(usize) -> ControlFlow<T, Tried>,
    ) -> Halt<T> {
        debug_assert!(self.finds_starts(), "a hit is at the start of a match");
        let (haystack, lead) = (search.haystack, self.lead);
        let text = if self.sees_past_the_match { haystack } else { &haystack[..search.end] };
        let (mut at, mut wasted) = (search.start, 0);
        if self.may_lack_lead && search.start == 0 {
            match attempt(0) {
                Break(outcome) => return Halt::Stopped(outcome),
                Continue(Tried::Matched(end)) => at = end,
                Continue(Tried::Failed(read)) => wasted = read,
            }
        }
        // A shape that the window cuts off is missed, so hits count only up to some way before its end.
        let reach = search.start.saturating_add(most_bytes).min(search.end);
        let is_cut = reach + 2 * LONGEST < text.len() && reach < search.end;
        let (window, last_start) =
            if is_cut { (&text[..reach + 2 * LONGEST], reach) } else { (text, search.end) };
        let Prefilter { teddy, strays, surroundings, encoding, .. } = self;
        let halt = teddy.each_hit(
            window,
            at.saturating_sub(lead),
            #[inline(always)]
            |hit| {
                let start = hit + lead;
                let is_slow = wasted > (start - search.start) / 2 + WASTE_BORNE;
                if start > last_start || is_slow || strays.are_within(text, hit, lead + LONGEST) {
                    return Break(Err(start.saturating_sub(LONGEST)));
                }
                let outcome = match encoding.straddling(haystack, start) {
                    None if !surroundings.fit(text, start) => return Continue(hit + 1),
                    None => attempt(start).map_break(Ok)?,
                    Some(_) => Tried::Failed(0),
                };
                Continue(match outcome {
                    Tried::Matched(end) => {
                        at = end;
                        end.saturating_sub(lead).max(hit + 1)
                    }
                    Tried::Failed(read) => {
                        wasted += read + BYTES_WORTH_A_CANDIDATE / 2;
                        hit + 1
                    }
                })
            },
        );
        let sure_until = match halt {
            Some(Ok(outcome)) => return Halt::Stopped(outcome),
            None if !is_cut => return Halt::NoMoreMatches,
            Some(Err(place)) => place,
            None => last_start,
        };
        let place = sure_until.min(last_start).max(at);
        // The search that goes on from here is judged by what it skips, which leaves out all this.
        self.skipped += place - search.start;
        Halt::Unsure(encoding.straddling(haystack, place).map_or(place, |unit| unit.0))
    }
}
