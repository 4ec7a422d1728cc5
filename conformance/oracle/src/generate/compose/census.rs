//! Counts the pairs and triples that a dialect has, and how many of them a run has met.
//!
//! One is left out only if no valid pattern with it is found. One that cannot match, like `\zb`,
//! or cannot miss stays in, since what surrounds it can give the pattern either outcome.

use std::collections::BTreeSet;

use rexam_engine::internals::Rules;
use serde::Serialize;

use super::combination::{Arrangement, Combination};
use super::letters::LetterPair;
use super::plan::Planner;
use super::repertoire::Repertoire;
use super::{has_combination, tour};
use crate::case::Case;
use crate::generate::Generator;
use crate::generate::dice::{self, Dice};

const PAIRS: [Arrangement; 2] = [Arrangement::Inside, Arrangement::Before];
const TRIPLES: [Arrangement; 5] = [
    Arrangement::Nested,
    Arrangement::BothInside,
    Arrangement::InsideThenNext,
    Arrangement::NextThenInside,
    Arrangement::Row,
];
/// There are millions of triples, so the valid ones are estimated from this many of each shape.
const SAMPLE: u64 = 300;
/// A combination is invalid if its plainest pattern is, and this many others.
const OTHER_PATTERNS: usize = 6;

/// So many were met, of so many that are valid.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Share {
    pub met: u64,
    pub of: u64,
}

impl std::ops::AddAssign for Share {
    fn add_assign(&mut self, other: Share) {
        self.met += other.met;
        self.of += other.of;
    }
}

pub struct Census<'a> {
    generator: &'a Generator,
    dialect: Rules,
    repertoire: Repertoire,
    /// The codes of the combinations that were met.
    met: &'a BTreeSet<u32>,
    bytes: Vec<u8>,
}

impl<'a> Census<'a> {
    pub fn new(generator: &'a Generator, dialect: Rules, met: &'a BTreeSet<u32>) -> Self {
        let repertoire = Repertoire::new(dialect, &generator.without);
        Census { generator, dialect, repertoire, met, bytes: dice::stream(0, 0) }
    }

    /// Every pair is tried.
    pub fn pairs(&self) -> Share {
        self.share(&PAIRS, u64::MAX)
    }

    pub fn triples(&self) -> Share {
        self.share(&TRIPLES, SAMPLE)
    }

    fn share(&self, shapes: &[Arrangement], most_tried: u64) -> Share {
        let mut share = Share::default();
        for &shape in shapes {
            let count = self.repertoire.count(shape);
            let tried = count.min(most_tried);
            let nth = |index| self.repertoire.combination(shape, tour::shuffled(index, count, 0));
            let valid = (0..tried).filter(|&index| self.is_valid(nth(index))).count() as u64;
            let met = self.count_met(shape);
            share += Share { met, of: (count * valid / tried.max(1)).max(met) };
        }
        share
    }

    /// Those with a construct beyond the repertoire are not in the whole, so they do not count.
    fn count_met(&self, shape: Arrangement) -> u64 {
        let is_listed =
            |code: u8| self.repertoire.constructs.iter().any(|&construct| construct as u8 == code);
        let places = shape.needs_holes().len();
        let counts = |code: &&u32| {
            let [own_shape, constructs @ ..] = code.to_be_bytes();
            own_shape == shape as u8 && constructs.into_iter().take(places).all(is_listed)
        };
        self.met.iter().filter(counts).count() as u64
    }

    fn is_valid(&self, combination: Combination) -> bool {
        let is_written_by = |dice: &mut Dice| {
            let letters = LetterPair::draw(dice, combination, &self.generator.without);
            let pattern = Planner::new(dice, &self.repertoire).pattern(combination, letters);
            let case = Case::under(self.dialect, &pattern, [""]);
            case.hir().is_ok()
                && has_combination(&case, combination)
                && self.generator.keeps_to_features(&case)
        };
        let dice = &mut Dice::new(&self.bytes);
        self.met.contains(&combination.code())
            || is_written_by(&mut Dice::new(&[]))
            || (0..OTHER_PATTERNS).any(|_| is_written_by(dice))
    }
}
