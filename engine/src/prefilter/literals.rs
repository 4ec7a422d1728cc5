//! Finds a pattern that is just a few literals, without any automaton.
//!
//! Teddy finds the leftmost place where a short literal fits. The first one, in the pattern's order,
//! that fits there is the leftmost-first match. Of one long literal, Teddy seeks the rarest part. If
//! that part is met too often without the rest, `memmem` takes over, whose time is linear.

use std::ops::ControlFlow::{self, Break, Continue};

use memchr::memmem::Finder;

use super::odds::Odds;
use super::shapes::BUCKETS;
use super::shapes::{self, LONGEST, Shape};
use super::teddy::{Teddy, Vectors, Widest};
use crate::automata::program::Program;
use crate::automata::search::{Anchor, SPANS_PER_BATCH, Search, Span};
use crate::dialect::options::MatchKind;
use crate::hir::{ByteSet, Kind, Node};
use crate::syntax::deep;

/// Bytes of a long literal that may be compared in vain for each byte passed, and besides.
const WASTE_PER_BYTE: usize = 1;
const WASTE_BORNE: usize = 4096;
/// What a comparison costs beyond its length, in bytes.
const COST_OF_COMPARING: usize = 128;
/// Bounds the parts of a long literal that are tried.
const MOST_PARTS: usize = 64;
/// A batch reads no further than this.
const BYTES_PER_BATCH: usize = 32 << 10;

pub enum Literals {
    Short(Short),
    Long(Long),
}

pub struct Short {
    teddy: Teddy,
    /// In order of preference.
    literals: Vec<Shape>,
    /// Their one length, if they have one.
    length: Option<usize>,
}

pub struct Long {
    finder: Box<Finder<'static>>,
    /// The scan for a part, and where in the literal that begins.
    part: Option<(Teddy, usize)>,
    /// The bytes that may still be compared in vain.
    credit: usize,
}

/// A set for each byte.
type Literal = Vec<ByteSet>;

/// Each way to go on from one of the `heads` with the node, in order of preference, if the node is a
/// few literals and none grows past `longest` bytes.
fn spell(mut heads: Vec<Literal>, node: &Node, longest: usize) -> Option<Vec<Literal>> {
    match &node.kind {
        Kind::Concat(items) => {
            items.iter().try_fold(heads, |heads, item| spell(heads, item, longest))
        }
        Kind::Capture(_, body) => spell(heads, body, longest),
        Kind::Repeat(repeat, body) if repeat.max == Some(repeat.min) && body.min > 0 => {
            (0..repeat.min).try_fold(heads, |heads, _| spell(heads, body, longest))
        }
        Kind::Alternation(branches) => {
            let mut all = Vec::new();
            for (head, branch) in
                heads.iter().flat_map(|head| branches.iter().map(move |branch| (head, branch)))
            {
                all.extend(spell(vec![head.clone()], branch, longest)?);
                (all.len() <= BUCKETS).then_some(())?;
            }
            Some(all)
        }
        _ => {
            let bytes = shapes::fixed_bytes(node)?;
            heads.iter_mut().for_each(|head| head.extend(&bytes));
            heads.iter().all(|head| head.len() <= longest).then_some(heads)
        }
    }
}

fn literals(node: &Node, longest: usize) -> Option<Vec<Literal>> {
    spell(vec![Vec::new()], node, longest).filter(|all| !all.is_empty() && node.min > 0)
}

/// The length of the preferred literal that starts the text. `length` is that of all, if they have one.
#[inline(always)]
fn length_at(literals: &[Shape], length: Option<usize>, text: &[u8]) -> usize {
    let preferred = || {
        literals
            .iter()
            .find(|literal| literal.fits_from(0, text))
            .map(|literal| literal.bytes.len())
    };
    debug_assert!(
        preferred().is_some_and(|found| length.is_none_or(|length| found == length)),
        "a literal fits where a match is reported"
    );
    length.or_else(preferred).unwrap_or(1)
}

impl Short {
    pub fn of(program: &Program, sample: &[u8], widest: Widest) -> Option<Short> {
        let Literals::Short(mut short) = Literals::new(program, sample, widest)? else {
            return None;
        };
        short.teddy.practise(sample);
        Some(short)
    }

    /// The first match from `at` on. This changes nothing, so threads can share it.
    #[inline(always)]
    pub fn peek(&self, text: &[u8], at: usize) -> Option<Span> {
        let start = self.teddy.peek(text, at)?;
        Some((start, start + length_at(&self.literals, self.length, &text[start..])))
    }

    fn new(root: &Node, odds: &Odds, vectors: Vectors) -> Option<Short> {
        let literals: Vec<Shape> = literals(root, LONGEST)?.into_iter().map(Shape::new).collect();
        let first = literals[0].bytes.len();
        let length = literals.iter().all(|literal| literal.bytes.len() == first).then_some(first);
        Some(Short { teddy: Teddy::new(literals.clone(), odds, vectors), literals, length })
    }

    /// Gives `visit` each match from `at` on, until it breaks off.
    #[inline(always)]
    fn each<T>(
        &mut self,
        text: &[u8],
        at: usize,
        mut visit: impl FnMut(Span) -> ControlFlow<T>,
    ) -> Option<T> {
        let Short { teddy, literals, length } = self;
        teddy.each_hit(text, at, |start| {
            let end = start + length_at(literals, *length, &text[start..]);
            visit((start, end))?;
            Continue(end)
        })
    }
}

impl Long {
    fn new(root: &Node, odds: &Odds, sample: &[u8], vectors: Vectors) -> Option<Long> {
        let [sets] = &literals(root, usize::MAX)?[..] else { return None };
        (sets.len() > LONGEST).then_some(())?;
        let only = |set: &ByteSet| set.iter().next().filter(|_| set.count() == 1);
        let bytes: Vec<u8> = sets.iter().map(only).collect::<Option<_>>()?;
        let part = |start: usize| Shape::new(sets[start..][..LONGEST].to_vec());
        let last = sets.len() - LONGEST;
        let starts = (0..last).step_by(last.div_ceil(MOST_PARTS)).chain([last]);
        let rated = starts.map(|start| (part(start).rate(odds), start));
        let (_, rarest) = rated.min_by(|a, b| a.0.total_cmp(&b.0))?;
        // A text of near misses may differ from the literal only at one of its ends.
        let tried = |start: usize| {
            let mut teddy = Teddy::new(vec![part(start)], odds, vectors);
            (teddy.practise(sample), teddy, start)
        };
        let parts = [rarest, last, 0].into_iter().filter(|_| vectors.are_ours());
        let best = parts.map(tried).min_by_key(|&(hits, ..)| hits);
        Some(Long {
            finder: Box::new(Finder::new(&bytes).into_owned()),
            part: best.map(|(_, teddy, start)| (teddy, start)),
            credit: WASTE_BORNE,
        })
    }

    #[inline(never)]
    fn find(&mut self, text: &[u8], mut at: usize) -> Option<Span> {
        let literal = self.finder.needle();
        while let Some((teddy, offset)) = &mut self.part {
            let start = teddy.find(text, at + *offset).map(|hit| hit - *offset);
            let passed = start.unwrap_or(text.len()) - at;
            self.credit = self.credit.saturating_add(WASTE_PER_BYTE * passed);
            let start = start?;
            if text[start..].starts_with(literal) {
                return Some((start, start + literal.len()));
            }
            at = start + 1;
            match self.credit.checked_sub(literal.len() + COST_OF_COMPARING) {
                Some(left) => self.credit = left,
                None => self.part = None,
            }
        }
        let start = at + self.finder.find(&text[at..])?;
        Some((start, start + literal.len()))
    }
}

impl Literals {
    /// They find only the span of a match, whatever groups the pattern has.
    pub fn new(program: &Program, sample: &[u8], widest: Widest) -> Option<Literals> {
        let root = &program.hir.root;
        if program.kind != MatchKind::LeftmostFirst || root.max.is_none() || !program.is_regular() {
            return None;
        }
        let (odds, vectors) = (Odds::new(sample), Vectors::up_to(widest));
        deep::run(program.hir.nesting, || {
            let long = || Long::new(root, &odds, sample, vectors).map(Literals::Long);
            Short::new(root, &odds, vectors).map(Literals::Short).or_else(long)
        })
    }

    pub fn takes(search: &Search) -> bool {
        search.anchor == Anchor::None
    }

    #[inline(always)]
    pub fn find(&mut self, search: &Search) -> Option<Span> {
        let text = &search.haystack[..search.end];
        match self {
            Literals::Short(short) => short.each(text, search.start, Break),
            Literals::Long(long) => long.find(text, search.start),
        }
    }

    /// Finds some of the first matches, and says how many.
    pub fn find_many(&mut self, search: &Search, spans: &mut [Span; SPANS_PER_BATCH]) -> usize {
        let Literals::Short(short) = self else { return 0 };
        let mut count = 0;
        // A literal that this end cuts off might be preferred to a shorter one at the same place.
        let end = search.end.min(search.start + BYTES_PER_BATCH);
        let last_start = if end == search.end { end } else { end - LONGEST };
        short.each(&search.haystack[..end], search.start, |span| {
            let Some(place) = spans.get_mut(count).filter(|_| span.0 <= last_start) else {
                return Break(());
            };
            (*place, count) = (span, count + 1);
            Continue(())
        });
        count
    }
}
