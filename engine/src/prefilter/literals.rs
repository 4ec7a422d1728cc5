//! Finds a pattern that is just a few literals, without any automaton.
//!
//! Teddy finds the leftmost place where the start of a literal fits. The first literal, in the
//! pattern's order, that fits there in full is the leftmost-first match. So each place costs at most
//! one comparison with each literal, and both their number and their length are bounded.

use super::odds::Odds;
use super::shapes::{self, LONGEST, Shape};
use super::teddy::Teddy;
use crate::automata::program::Program;
use crate::automata::search::{Anchor, Search};
use crate::dialect::options::MatchKind;
use crate::hir::{ByteSet, Kind, Node};

/// Each place where one starts is checked against them all, so more would be slow.
const MOST_LITERALS: usize = 8;
const LONGEST_LITERAL: usize = 64;

pub struct Literals {
    teddy: Teddy,
    /// In order of preference, a set for each byte.
    literals: Vec<Vec<ByteSet>>,
    /// Their one length, if the scan checks all of it.
    length: Option<usize>,
}

fn literal(branch: &Node) -> Option<Vec<ByteSet>> {
    let items = branch.items();
    if !(1..=LONGEST_LITERAL).contains(&items.len()) {
        return None;
    }
    let mut bytes = Vec::new();
    for item in items {
        bytes.extend(shapes::fixed_bytes(item)?);
    }
    Some(bytes)
}

impl Literals {
    pub fn new(program: &Program, sample: &[u8]) -> Option<Literals> {
        if program.kind != MatchKind::LeftmostFirst || program.group_count() > 1 {
            return None;
        }
        let branches = match &program.hir.root.kind {
            Kind::Alternation(branches) if branches.len() <= MOST_LITERALS => &branches[..],
            _ => std::slice::from_ref(&program.hir.root),
        };
        let literals: Vec<Vec<ByteSet>> = branches.iter().map(literal).collect::<Option<_>>()?;
        let shapes = literals.iter().map(|own| Shape::new(own[..own.len().min(LONGEST)].to_vec()));
        let first = literals[0].len();
        let length =
            (first <= LONGEST && literals.iter().all(|own| own.len() == first)).then_some(first);
        Some(Literals { teddy: Teddy::new(shapes.collect(), &Odds::new(sample)), literals, length })
    }

    pub fn takes(search: &Search) -> bool {
        search.anchor == Anchor::None
    }

    #[inline]
    pub fn find(&self, search: &Search) -> Option<(usize, usize)> {
        let (text, mut at) = (&search.haystack[..search.end], search.start);
        loop {
            let start = self.teddy.find(text, at)?;
            let whole =
                || self.literals.iter().find(|own| shapes::fits(own, &text[start..])).map(Vec::len);
            match self.length.or_else(whole) {
                Some(length) => {
                    debug_assert!(
                        whole() == Some(length),
                        "a literal fits where a match is reported"
                    );
                    return Some((start, start + length));
                }
                None => at = start + 1,
            }
        }
    }
}
