//! Rules out a short haystack before any matcher is fetched.
//!
//! Line by line, most searches find nothing, and then the way to a matcher costs more than the search.
//! A screen never changes, so it needs no scratch space, and all threads share it.

use super::{Prefilter, Use};
use crate::automata::program::Program;
use crate::automata::search::Search;
use crate::hir::{ByteSet, Features, edges};
use crate::syntax::deep;
use crate::unicode::text::Direction;

/// The most bytes of a haystack that a screen scans. A match in a longer one would be sought twice.
const LONGEST_HAYSTACK: usize = 512;
/// A scan that fits more often than this, in bytes for each hit, rules out few haystacks.
const BYTES_WORTH_A_HIT: usize = 32;

pub struct Screen {
    /// The fewest bytes of a match.
    shortest: usize,
    /// The bytes that a match can start with, if it can start only where the search does.
    first_bytes: Option<ByteSet>,
    prefilter: Option<Prefilter>,
}

impl Screen {
    pub fn new(program: &Program, sample: &[u8]) -> Screen {
        let root = &program.hir.root;
        if root.has(Features::VERB) || program.hir.splits_pairs {
            return Screen::open();
        }
        deep::run(program.hir.nesting, || {
            let first_units =
                program.anchored_at_origin.then(|| edges::units(root, Direction::Forward));
            let first_bytes =
                first_units.flatten().map(|set| ByteSet::leading(&set, program.encoding));
            let mut prefilter = Prefilter::of(root, program.encoding, sample, Use::WherePaying);
            prefilter.take_if(|own| own.bytes_per_hit < BYTES_WORTH_A_HIT);
            Screen { shortest: root.min as usize, first_bytes, prefilter }
        })
    }

    /// A screen that rules out nothing.
    pub fn open() -> Screen {
        Screen { shortest: 0, first_bytes: None, prefilter: None }
    }

    #[inline]
    pub fn scans(search: &Search) -> bool {
        search.haystack.len() <= LONGEST_HAYSTACK
    }

    /// Whether the search surely finds nothing. The ends of its range may lie inside units.
    #[inline]
    pub fn rules_out(&self, search: &Search) -> bool {
        let Search { haystack, start, end, origin, .. } = *search;
        let starts_otherwise = |first: &ByteSet| {
            origin == start && haystack.get(start).is_none_or(|&byte| !first.contains(byte))
        };
        end - start < self.shortest
            || self.first_bytes.as_ref().is_some_and(starts_otherwise)
            || Screen::scans(search)
                && self.prefilter.as_ref().is_some_and(|own| !own.may_match(haystack, start, end))
    }
}
