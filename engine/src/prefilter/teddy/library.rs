//! Scans with `memchr` and `aho-corasick`, where we have no vector code of our own.
//!
//! They find only literals, so the start of each shape is spelled out in every way that it allows.

use aho_corasick::packed;
use memchr::memmem;

use crate::hir::ByteSet;
use crate::prefilter::shapes::Shape;

/// The most that aho-corasick's vector search takes at its full speed.
const MOST_LITERALS: usize = 64;
/// It reads no more of each literal than this before it verifies.
const LONGEST_START: usize = 4;

#[derive(Clone)]
pub enum Library {
    /// One literal, which begins this many bytes into the one shape.
    One(Box<memmem::Finder<'static>>, usize),
    Several(packed::Searcher),
}

fn spellings(sets: &[ByteSet]) -> Vec<Vec<u8>> {
    sets.iter().fold(vec![Vec::new()], |starts, set| {
        let longer =
            |start: &Vec<u8>| set.iter().map(|byte| [start, &[byte][..]].concat()).collect();
        starts.iter().flat_map::<Vec<_>, _>(longer).collect()
    })
}

impl Library {
    pub fn new(shapes: &[Shape]) -> Option<Library> {
        if let [only] = shapes
            && let Some(library) = Library::of_longest_literal(&only.bytes[..only.required()])
        {
            return Some(library);
        }
        let start =
            |shape: &Shape, length: usize| shape.bytes[..shape.required().min(length)].to_vec();
        let count = |sets: Vec<ByteSet>| sets.iter().map(|set| set.count() as u64).product::<u64>();
        let are_few = |&length: &usize| {
            shapes.iter().map(|shape| count(start(shape, length))).sum::<u64>()
                <= MOST_LITERALS as u64
        };
        let length = (1..=LONGEST_START).rfind(are_few)?;
        let literals = shapes.iter().flat_map(|shape| spellings(&start(shape, length)));
        packed::Config::new().builder().extend(literals).build().map(Library::Several)
    }

    fn of_longest_literal(sets: &[ByteSet]) -> Option<Library> {
        let run_from =
            |start: usize| sets[start..].iter().take_while(|set| set.count() == 1).count();
        let start = (0..sets.len()).max_by_key(|&start| run_from(start))?;
        let literal: Vec<u8> =
            sets[start..][..run_from(start)].iter().flat_map(|set| set.iter()).collect();
        let is_enough = literal.len() >= sets.len().min(2);
        is_enough.then(|| Library::One(Box::new(memmem::Finder::new(&literal).into_owned()), start))
    }

    /// About the time of a scan, over the time that a DFA takes for the same text.
    pub fn cost(&self) -> f32 {
        match self {
            Library::One(..) => 0.015,
            Library::Several(_) => 0.07,
        }
    }

    /// The first place from `at` on where a shape may fit.
    pub fn find(&self, haystack: &[u8], at: usize) -> Option<usize> {
        let distance = match self {
            Library::One(finder, offset) => finder.find(haystack.get(at + offset..)?)?,
            Library::Several(searcher) => searcher.find(&haystack[at..])?.start(),
        };
        Some(at + distance)
    }
}
