//! Settles the search of a short haystack, where that is simple, before any matcher is fetched.
//!
//! Line by line, most searches find nothing, and then the way to a matcher costs more than the search.
//! A screen never changes, so it needs no scratch space, and all threads share it.

use super::choose::Purpose;
use super::literals::Short;
use super::{Prefilter, Use, Widest};
use crate::automata::program::Program;
use crate::automata::search::{Anchor, Search, Span};
use crate::hir::{ByteSet, Features, edges, start};
use crate::syntax::deep;
use crate::unicode::text::Direction;

/// The most bytes of a haystack that every screen scans. A match in a longer one would be sought twice.
const LONGEST_HAYSTACK: usize = 512;
/// Making a screen takes far less time than searching so many bytes.
const LONG_HAYSTACK: usize = 256 << 10;
/// A matcher's scan may be dear, since its part must lie near the start of a match. A part that the
/// sample lacks is sought in a long haystack too, if that is cheaper by this factor.
const FAR_CHEAPER: f32 = 3.0;
/// A scan is left out unless at least this many usual haystacks come for each of its hits.
const HAYSTACKS_WORTH_A_HIT: f32 = 2.5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Screening {
    NoMatch,
    Match(Span),
    /// There is a match, somewhere.
    SomeMatch,
    Open,
}

enum ScreenTest {
    None,
    /// The pattern matches the empty text anywhere.
    AlwaysMatches,
    /// The pattern is these and no more.
    Literals(Short),
    Part(Prefilter),
}

pub struct Screen {
    /// The fewest bytes of a match.
    shortest: usize,
    scans_long_texts: bool,
    /// The bytes that a match can start with, if it can start only where the search does.
    first_bytes: Option<ByteSet>,
    test: ScreenTest,
}

impl Screen {
    /// `plain` is the pattern as it was written. The `sample` comes from haystacks of about `length` bytes.
    pub fn new(
        [plain, program]: [&Program; 2],
        matchers_own: Option<&Prefilter>,
        sample: &[u8],
        length: usize,
        widest: Widest,
    ) -> Screen {
        let root = &program.hir.root;
        if root.has(Features::VERB) || program.hir.splits_pairs || program.hir.trailing.is_some() {
            return Screen::open();
        }
        let first_bytes =
            || Some(ByteSet::leading(&edges::units(root, Direction::Forward)?, program.encoding));
        let part = || {
            let prefilter = Prefilter::of(
                root,
                program.encoding,
                sample,
                Use::WherePaying,
                Purpose::Screening,
                widest,
            )?;
            let is_rare = prefilter.bytes_per_hit as f32 >= HAYSTACKS_WORTH_A_HIT * length as f32;
            is_rare.then_some(ScreenTest::Part(prefilter))
        };
        let test = || match Short::of(plain, sample, widest) {
            Some(literals) => ScreenTest::Literals(literals),
            None if start::always_matches(root) => ScreenTest::AlwaysMatches,
            None => part().unwrap_or(ScreenTest::None),
        };
        deep::run(program.hir.nesting, || {
            let test = test();
            let scans_long_texts = match &test {
                ScreenTest::Part(part) if !program.anchored_at_origin => {
                    part.bytes_per_hit == usize::MAX
                        && matchers_own.is_none_or(|own| own.cost > FAR_CHEAPER * part.cost)
                }
                _ => false,
            };
            Screen {
                shortest: start::fewest_bytes(root),
                scans_long_texts,
                first_bytes: program.anchored_at_origin.then(first_bytes).flatten(),
                test,
            }
        })
    }

    /// A screen that settles nothing.
    pub fn open() -> Screen {
        Screen { shortest: 0, scans_long_texts: false, first_bytes: None, test: ScreenTest::None }
    }

    #[inline(always)]
    pub fn is_worth_making(search: &Search) -> bool {
        !(LONGEST_HAYSTACK + 1..LONG_HAYSTACK).contains(&search.haystack.len())
    }

    /// Holds the screen against what a matcher found, with its span if that was asked for.
    #[cfg(debug_assertions)]
    pub fn confirm(&self, search: &Search, found: bool, span: Option<Span>) {
        match self.judge(search) {
            Screening::NoMatch => assert!(!found, "a screen lets every match pass"),
            Screening::SomeMatch => assert!(found, "a screen claims no match in vain"),
            Screening::Match(claimed) => assert!(
                found && span.is_none_or(|span| span == claimed),
                "a screen finds the match that a matcher does"
            ),
            Screening::Open => {}
        }
    }

    /// The ends of the search's range may lie inside units.
    #[inline(always)]
    pub fn judge(&self, search: &Search) -> Screening {
        let Search { haystack, start, end, anchor, .. } = *search;
        if end.checked_sub(start).is_none_or(|length| length < self.shortest) {
            return Screening::NoMatch;
        }
        if let Some(first) = &self.first_bytes
            && search.origin == start
            && !matches!(haystack.get(start), Some(&byte) if first.contains(byte))
        {
            return Screening::NoMatch;
        }
        match &self.test {
            _ if haystack.len() > LONGEST_HAYSTACK
                && !(self.scans_long_texts && search.is_usual()) =>
            {
                Screening::Open
            }
            ScreenTest::Part(part) if !part.may_match(haystack, start) => Screening::NoMatch,
            ScreenTest::Literals(literals) if anchor == Anchor::None => {
                match literals.peek(&haystack[..end], start) {
                    Some(span) => Screening::Match(span),
                    None => Screening::NoMatch,
                }
            }
            ScreenTest::AlwaysMatches
                if start == 0 && anchor != Anchor::Both && !search.must_advance =>
            {
                Screening::SomeMatch
            }
            _ => Screening::Open,
        }
    }
}
