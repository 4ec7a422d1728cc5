//! Searches by anchored attempts at a prefilter's hits, where each hit is at the start of a match.
//!
//! An attempt has only the threads of one start, so it has few states, and needs no backward scan.

use std::ops::ControlFlow::{Break, Continue};

use super::subset::Opening;
use super::table::Table;
use crate::automata::search::{SPANS_PER_BATCH, Search, Span};
use crate::error::Result;
use crate::prefilter::{Halt, Prefilter, Tried};

/// A scan is fast, so a batch may look this far.
const BYTES_PER_BATCH: usize = 32 << 10;

impl Table {
    /// Runs `work` if the prefilter finds starts.
    #[inline(always)]
    fn with_starts<T>(&mut self, work: impl FnOnce(&mut Table, &mut Prefilter) -> T) -> Option<T> {
        // No attempt comes to an idle state, so none misses the prefilter.
        let mut prefilter = self.prefilter.take_if(|prefilter| prefilter.finds_starts())?;
        let outcome = work(self, &mut prefilter);
        self.prefilter = Some(prefilter);
        Some(outcome)
    }

    /// Stops at the first match of an unanchored search. With `earliest`, its end may come too soon.
    #[inline(always)]
    pub fn try_starts(&mut self, search: &Search, earliest: bool) -> Halt<Result<Span>> {
        let halt = self.with_starts(
            #[inline(always)]
            |table, prefilter| {
                prefilter.each_start(
                    search,
                    usize::MAX,
                    #[inline(always)]
                    |start| match table.attempt(
                        search.haystack,
                        (start, search.end),
                        Opening::Here,
                        earliest,
                    ) {
                        Ok((Some(end), _)) => Break(Ok((start, end))),
                        Ok((None, reached)) => Continue(Tried::Failed(reached - start)),
                        Err(error) => Break(Err(error)),
                    },
                )
            },
        );
        halt.unwrap_or(Halt::Unsure(search.start))
    }

    /// Finds some of the first matches of a pattern that matches no empty text, and says how many.
    pub fn try_many_starts(
        &mut self,
        search: &Search,
        spans: &mut [Span; SPANS_PER_BATCH],
    ) -> Option<Result<usize>> {
        let mut count = 0;
        let halt = self.with_starts(|table, prefilter| {
            prefilter.each_start(search, BYTES_PER_BATCH, |start| {
                match table.attempt(search.haystack, (start, search.end), Opening::Here, false) {
                    Ok((Some(end), _)) => {
                        (spans[count], count) = ((start, end), count + 1);
                        if count == SPANS_PER_BATCH {
                            Break(Ok(()))
                        } else {
                            Continue(Tried::Matched(end))
                        }
                    }
                    Ok((None, reached)) => Continue(Tried::Failed(reached - start)),
                    Err(error) => Break(Err(error)),
                }
            })
        })?;
        Some(if let Halt::Stopped(Err(error)) = halt { Err(error) } else { Ok(count) })
    }
}
