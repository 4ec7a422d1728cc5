//! Finds how far before a prefilter's hit a match can start, where the prefilter's own bound is far off.
//!
//! That bound goes back over every byte that may come before the hit, in any order. A backward DFA
//! that starts in all states at once reads just what can be the beginning of a match.

use std::sync::Arc;

use super::{FINAL, Table, Thrashing};
use crate::automata::program::Program;
use crate::error::Result;
use crate::matchers::dfa::subset::{MATCHED, MatchRule, Opening, Subsets};
use crate::prefilter::FAR;
use crate::unicode::text::Direction::{Backward, Forward};

/// Beyond this the DFA gives up, so that little is lost where the prefilter is right.
const MOST_BYTES_READ: usize = FAR / 4;
/// Its share of the cache.
const PARTS_OF_THE_CACHE: usize = 8;

pub struct WayBack {
    program: Arc<Program>,
    table: Option<Table>,
}

impl WayBack {
    pub fn new(program: &Arc<Program>) -> WayBack {
        WayBack { program: program.clone(), table: None }
    }

    /// A position before which no match starts that goes on to `part`, if there is one near it.
    #[cold]
    pub fn earliest_start(&mut self, haystack: &[u8], part: usize) -> Option<usize> {
        self.read_back(haystack, part).ok()?
    }

    fn read_back(&mut self, haystack: &[u8], part: usize) -> Result<Option<usize>> {
        let program = &self.program;
        let table = match &mut self.table {
            Some(table) => table,
            None => {
                let subsets = Subsets::new(
                    program.nfa(Backward)?,
                    program.alphabet()?,
                    MatchRule::EveryFromWithin,
                );
                let capacity = program.limits.cache_size / PARTS_OF_THE_CACHE;
                self.table.insert(Table::lazy(subsets, capacity, Thrashing::GoOn))
            }
        };
        table.lookarounds.reads = 0;
        let mut at = program.encoding.straddling(haystack, part).map_or(part, |unit| unit.0);
        let mut earliest = at;
        let mut state = table.start(Opening::Here, table.alphabet.step(Forward, haystack, at).0)?;
        while state < FINAL {
            if part - at > MOST_BYTES_READ {
                return Ok(None);
            }
            let (class, beyond) = table.alphabet.step(Backward, haystack, at);
            state = table.next(state, class.into(), haystack, at)?;
            earliest = if state & MATCHED != 0 { at } else { earliest };
            at = beyond;
        }
        Ok(Some(earliest))
    }
}
