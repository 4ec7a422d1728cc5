//! Skips the text in which no match can start.
//!
//! Some part of every match, at its start or further in, fits one of a few short [`shapes`]. A
//! vector scan finds the first place where one does. The match that this hit belongs to, and any
//! later one, cannot start further back than the bytes that may come before that part. So the scan
//! gives a lower bound for the start, and any matcher can go on from there.
//!
//! Each candidate costs a stop of the scan and a start of the matcher. A prefilter therefore counts
//! the bytes that it skips, and says when it no longer pays.

mod choose;
mod context;
mod grams;
mod literals;
mod odds;
mod screen;
mod shapes;
mod sieve;
mod starts;
mod strays;
mod surroundings;
mod teddy;

use std::fmt;
use std::ops::ControlFlow::{Break, Continue};

pub use self::choose::SHORTEST_TRIED_SAMPLE;
use self::choose::{Choice, Purpose};
pub use self::literals::Literals;
use self::odds::Odds;
pub use self::odds::{SAMPLE_BYTES, pieces as sample_pieces};
pub use self::screen::{Screen, Screening};
pub use self::sieve::{Extent, Outlook, Sieve};
pub use self::starts::{Halt, Tried};
use self::strays::Strays;
use self::surroundings::Surroundings;
pub use self::teddy::Widest;
use self::teddy::{Teddy, Vectors};
use crate::automata::program::Program;
use crate::automata::search::Span;
use crate::automata::union::Union;
use crate::hir::{ByteSet, Features, Kind, Node};
use crate::syntax::deep;
use crate::unicode::text::Encoding;

/// After this many candidates, the scan must have skipped this many bytes for each to stay on.
const CANDIDATES_PER_REVIEW: usize = 128;
const BYTES_WORTH_A_CANDIDATE: usize = 20;

/// A hit is passed over if it lacks the bytes that must come before it, of which this many are checked.
const MOST_BYTES_CHECKED_BEFORE: usize = 16;

/// A start that may lie so many bytes before a hit is worth a closer look.
pub const FAR: usize = 1024;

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
    /// In the sample.
    bytes_per_hit: usize,
    /// Its expected time, over the time that a DFA takes for the same text.
    cost: f32,
    /// The bytes that may stand between a match's start and its hit, and how many at most.
    before: ByteSet,
    distance: usize,
    least_distance: usize,
    /// Bytes by which a hit comes before the match, in a lookbehind.
    lead: usize,
    may_lack_lead: bool,
    strays: Strays,
    surroundings: Surroundings,
    encoding: Encoding,
    /// Whether a hit may lie in a lookahead.
    sees_past_the_match: bool,
    /// Whether it may stop paying, which is judged by the two counts that follow.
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
    pub fn new(program: &Program, sample: &[u8], usage: Use, widest: Widest) -> Option<Prefilter> {
        let root = &program.hir.root;
        if usage == Use::Never || program.anchored_at_origin || root.has(Features::VERB) {
            return None;
        }
        deep::run(program.hir.nesting, || {
            Prefilter::of(root, program.encoding, sample, usage, Purpose::Skipping, widest)
        })
    }

    /// One scan for a part of any member.
    pub(crate) fn of_union(
        union: &Union,
        sample: &[u8],
        usage: Use,
        widest: Widest,
    ) -> Option<Prefilter> {
        if usage == Use::Never || union.anchored || union.len() > choose::MOST_BRANCHES {
            return None;
        }
        deep::run(union.trees().map(|hir| hir.nesting).max()?, || {
            let any = Node::alternation(union.trees().map(|hir| hir.root.clone()));
            Prefilter::of(&any, union.encoding, sample, usage, Purpose::Skipping, widest)
        })
    }

    fn of(
        root: &Node,
        encoding: Encoding,
        sample: &[u8],
        usage: Use,
        purpose: Purpose,
        widest: Widest,
    ) -> Option<Prefilter> {
        let (odds, vectors) = (Odds::new(sample), Vectors::up_to(widest));
        let choice = Choice::best(root, &odds, sample, purpose, vectors)?;
        debug_assert!(
            choice.lead == 0 || choice.distance == 0,
            "a hit comes before the start of a match or after it, not both"
        );
        let is_reviewed = usage == Use::WherePaying;
        let cost = choice.scan_cost + choice.rate * BYTES_WORTH_A_CANDIDATE as f32;
        if is_reviewed && cost > 1.0 {
            return None;
        }
        let strays = Strays::of(&choice.shapes, choice.may_lack_lead.into());
        let mut teddy = Teddy::new(choice.shapes, &odds, vectors);
        let hits = teddy.practise(sample);
        Some(Prefilter {
            bytes_per_hit: sample.len().checked_div(hits).unwrap_or(usize::MAX),
            cost,
            strays,
            surroundings: choice.surroundings,
            lead: choice.lead,
            may_lack_lead: choice.may_lack_lead,
            teddy,
            before: choice.before,
            distance: choice.distance,
            least_distance: choice.least_distance.min(MOST_BYTES_CHECKED_BEFORE),
            encoding,
            sees_past_the_match: root
                .descendants()
                .any(|node| matches!(node.kind, Kind::Ahead { negated: false, .. })),
            is_reviewed,
            candidates: 0,
            skipped: 0,
            is_paying: true,
        })
    }

    /// Whether it is likely to go on paying, by the sample.
    pub fn has_few_hits(&self) -> bool {
        self.bytes_per_hit >= 2 * BYTES_WORTH_A_CANDIDATE
    }

    /// Whether it has skipped enough so far to be worth asking again.
    #[inline]
    pub fn is_paying(&self) -> bool {
        self.is_paying
    }

    /// The first candidate for a match between `at` and `end`.
    #[inline]
    pub fn find(&mut self, haystack: &[u8], at: usize, end: usize) -> Option<Candidate> {
        self.find_with_help(haystack, (at, end), |_| None)
    }

    /// The same. If the bytes that may come before a hit go far back, `way_back` is given a position
    /// that every earlier match reaches, and may know how early such a match can start.
    #[inline(always)]
    pub fn find_with_help(
        &mut self,
        haystack: &[u8],
        (at, end): Span,
        way_back: impl FnOnce(usize) -> Option<usize>,
    ) -> Option<Candidate> {
        debug_assert!(
            at <= end && self.encoding.is_boundary(haystack, at),
            "a scan starts between units, within the range"
        );
        let text = if self.sees_past_the_match { haystack } else { &haystack[..end] };
        if self.may_lack_lead && at == 0 && self.may_start_haystack(text) {
            return Some(Candidate { start: 0, hit: 0 });
        }
        let from = at.saturating_sub(self.lead);
        let Prefilter { teddy, before, strays, least_distance, surroundings, lead, .. } = self;
        let hit = teddy.each_hit(text, from, |hit| {
            let floor = hit.checked_sub(*least_distance).filter(|&floor| floor >= from);
            let has_enough_before = *least_distance == 0
                || floor.is_some_and(|floor| before.span_back(text, floor, hit) == floor);
            let may_be_a_part = has_enough_before && surroundings.fit(text, hit + *lead)
                || strays.are_within(text, hit, *lead + 1);
            if may_be_a_part { Break(hit) } else { Continue(hit + 1) }
        });
        debug_assert!(
            hit.is_none_or(|hit| (from..text.len()).contains(&hit)),
            "a hit lies in the scanned text"
        );
        let start = match hit.map(|hit| self.earliest_part(text, from, hit)) {
            Some(part) => {
                let known = self.is_far_from_any_start(haystack, at, part).then(|| way_back(part));
                known.flatten().map_or_else(
                    || self.earliest_start(haystack, at, part),
                    |earliest| earliest.max(at),
                )
            }
            None => haystack.len(),
        };
        debug_assert!(start >= at, "a candidate is not before where the scan was asked to look");
        self.record_scan(hit.is_some(), start - at);
        let hit = hit?;
        (start <= end).then_some(Candidate { start, hit: hit + self.lead })
    }

    /// Whether a match that has no byte before it may start the text.
    #[inline]
    fn may_start_haystack(&self, text: &[u8]) -> bool {
        self.teddy.fits_but_for_first_byte(text) || self.is_stray_near(text, 0)
    }

    /// Whether a part that begins at `place`, or before, may have a stray at that place or later.
    #[inline(always)]
    fn is_stray_near(&self, text: &[u8], place: usize) -> bool {
        self.strays.are_within(text, place, self.lead + shapes::LONGEST)
    }

    /// Whether there may be a match from `at` on. This changes nothing, so threads can share it.
    #[inline(always)]
    fn may_match(&self, haystack: &[u8], at: usize) -> bool {
        self.teddy.peek(haystack, at.saturating_sub(self.lead)).is_some()
            || self.may_lack_lead && at == 0 && self.teddy.fits_but_for_first_byte(haystack)
    }

    /// Gives a prefilter that had stopped paying another try.
    pub fn forgive(&mut self) {
        (self.is_paying, self.candidates, self.skipped) = (true, 0, 0);
    }

    /// Where the chosen part can begin, given the first hit of a scan that began at `from`.
    #[inline(always)]
    fn earliest_part(&self, text: &[u8], from: usize, hit: usize) -> usize {
        let may_be_within_a_part = self.is_stray_near(text, hit);
        if may_be_within_a_part { hit.saturating_sub(shapes::LONGEST).max(from) } else { hit }
    }

    #[inline(always)]
    fn is_far_from_any_start(&self, haystack: &[u8], at: usize, part: usize) -> bool {
        // A match need not reach a part that lies in a lookahead.
        self.distance.min(part.saturating_sub(at)) > FAR
            && !self.sees_past_the_match
            && self.before.span_back(haystack, part - FAR, part) == part - FAR
    }

    /// Where a match can start, from `at` on, if its chosen part begins at `part` or later.
    #[inline(always)]
    fn earliest_start(&self, haystack: &[u8], at: usize, part: usize) -> usize {
        let start = if self.distance == 0 {
            (part + self.lead).clamp(at, haystack.len())
        } else {
            let furthest_back = at.max(part.saturating_sub(self.distance));
            self.before.span_back(haystack, furthest_back, part)
        };
        self.encoding.straddling(haystack, start).map_or(start, |(unit_start, _)| unit_start)
    }

    /// Counts one scan, and decides from time to time whether scanning still pays.
    #[inline(always)]
    fn record_scan(&mut self, has_hit: bool, skipped: usize) {
        self.candidates += usize::from(has_hit);
        self.skipped += skipped;
        if self.candidates == CANDIDATES_PER_REVIEW {
            self.is_paying = !self.is_reviewed
                || self.skipped >= CANDIDATES_PER_REVIEW * BYTES_WORTH_A_CANDIDATE;
            // Half the credit carries over, so that one dense stretch does not end it.
            self.skipped /= 2;
            self.candidates = 0;
        }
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
