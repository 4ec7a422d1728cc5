//! Skips the text in which no match can start.
//!
//! Some part of every match, at its start or further in, fits one of a few short [`shapes`]. A
//! vector scan finds the first place where one does. The match that this hit belongs to, and any
//! later one, cannot start further back than the bytes that may come before that part. So the scan
//! gives a lower bound for the start, and any matcher can go on from there.

mod choose;
mod literals;
mod odds;
mod shapes;
mod teddy;

use std::fmt;

use self::choose::Choice;
pub use self::literals::Literals;
use self::odds::Odds;
use self::teddy::Teddy;
use crate::automata::program::Program;
use crate::hir::{ByteSet, Features, Kind};
use crate::syntax::deep;
use crate::unicode::text::Encoding;

/// After this many candidates, the scan must have skipped this many bytes for each to stay on.
const CANDIDATES_PER_REVIEW: usize = 128;
const BYTES_WORTH_A_CANDIDATE: usize = 12;

/// When a prefilter is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Use {
    Never,
    WherePaying,
    /// Even where it is slower, so that short haystacks test it too.
    Always,
}

#[derive(Clone)]
pub struct Prefilter {
    teddy: Teddy,
    /// The bytes that may stand between a match's start and its hit, and how many at most.
    before: ByteSet,
    distance: usize,
    /// Bytes by which a hit comes before the match, in a lookbehind.
    lead: usize,
    /// The first bytes of the stray shapes, if there are any.
    strays: Option<ByteSet>,
    encoding: Encoding,
    /// Whether a hit may lie in a lookahead.
    sees_past_the_match: bool,
    is_reviewed: bool,
    candidates: usize,
    skipped: usize,
    is_paying: bool,
}

#[derive(Clone, Copy)]
pub struct Candidate {
    /// No match starts before this.
    pub start: usize,
    /// Asking again before the search has passed this would give the same.
    pub hit: usize,
}

impl Prefilter {
    /// `sample` is text like the text to be searched, and decides which bytes count as rare.
    pub fn new(program: &Program, sample: &[u8], usage: Use) -> Option<Prefilter> {
        let root = &program.hir.root;
        if usage == Use::Never || program.anchored || root.has(Features::VERB) {
            return None;
        }
        let odds = Odds::new(sample);
        let choice = deep::run(program.hir.nesting, || Choice::best(root, &odds))?;
        debug_assert!(
            choice.lead == 0 || choice.distance == 0,
            "a hit comes before the start of a match or after it, not both"
        );
        let is_reviewed = usage == Use::WherePaying;
        if is_reviewed && choice.rate * BYTES_WORTH_A_CANDIDATE as f32 > 1.0 {
            return None;
        }
        let strays =
            choice.shapes.iter().filter(|shape| shape.is_stray).map(|shape| shape.bytes[0]);
        Some(Prefilter {
            strays: strays.reduce(ByteSet::union),
            lead: choice.lead,
            teddy: Teddy::new(choice.shapes, &odds),
            before: choice.before,
            distance: choice.distance,
            encoding: program.encoding,
            sees_past_the_match: root
                .descendants()
                .any(|node| matches!(node.kind, Kind::Ahead { negated: false, .. })),
            is_reviewed,
            candidates: 0,
            skipped: 0,
            is_paying: true,
        })
    }

    /// Whether it has skipped enough so far to be worth asking again.
    #[inline]
    pub fn is_paying(&self) -> bool {
        self.is_paying
    }

    /// The first candidate for a match between `at` and `end`.
    #[inline]
    pub fn find(&mut self, haystack: &[u8], at: usize, end: usize) -> Option<Candidate> {
        debug_assert!(
            at <= end && self.encoding.is_boundary(haystack, at),
            "a scan starts between units, within the range"
        );
        let (text, from) = (
            if self.sees_past_the_match { haystack } else { &haystack[..end] },
            at.saturating_sub(self.lead),
        );
        let hit = self.teddy.find(text, from);
        debug_assert!(
            hit.is_none_or(|hit| (from..text.len()).contains(&hit)),
            "a hit lies in the scanned text"
        );
        let start = hit.map_or(haystack.len(), |mut part| {
            // A stray here, or soon after, may belong to a part that began earlier.
            let near = &text[..text.len().min(part + shapes::LONGEST)];
            if self.strays.is_some_and(|strays| strays.complement().span(near, part) < near.len()) {
                part = part.saturating_sub(shapes::LONGEST).max(from);
            }
            let start = match self.distance {
                0 => (part + self.lead).clamp(at, haystack.len()),
                distance => {
                    self.before.span_back(haystack, at.max(part.saturating_sub(distance)), part)
                }
            };
            self.encoding.straddling(haystack, start).map_or(start, |unit| unit.0)
        });
        debug_assert!(start >= at, "a candidate is not before where the scan was asked to look");
        (self.candidates, self.skipped) =
            (self.candidates + usize::from(hit.is_some()), self.skipped + (start - at));
        if self.candidates == CANDIDATES_PER_REVIEW {
            self.is_paying = !self.is_reviewed
                || self.skipped >= CANDIDATES_PER_REVIEW * BYTES_WORTH_A_CANDIDATE;
            // Half the credit carries over, so that one dense stretch does not end it.
            (self.candidates, self.skipped) = (0, self.skipped / 2);
        }
        hit.filter(|_| start <= end).map(|hit| Candidate { start, hit: hit + self.lead })
    }
}

impl fmt::Display for Prefilter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.distance {
            0 if self.lead > 0 => {
                write!(f, "a match starts {} bytes into {}", self.lead, self.teddy)
            }
            0 => write!(f, "a match starts with {}", self.teddy),
            usize::MAX => write!(
                f,
                "a match holds {}, after any bytes of {:?}",
                self.teddy,
                self.before.to_set()
            ),
            most => write!(
                f,
                "a match holds {}, after up to {most} bytes of {:?}",
                self.teddy,
                self.before.to_set()
            ),
        }
    }
}
