//! Changes some rules on either side, and asks the model what becomes of a difference.

use rexam_engine::internals::hir::Hir;
use rexam_oracle::case::Case;
use rexam_oracle::model::Model;
use rexam_oracle::subjects::ours;

use super::rules::{self, Contrast};
use crate::equivalence::probes::PROBE_BUDGET;
use crate::equivalence::referee::{differ, on_all};

/// The haystacks on which our engine answers the two differently. It is much faster than the model,
/// which then has only these to look at.
pub fn sift<'h>(pair: &[Case; 2], haystacks: &'h [String]) -> Vec<&'h String> {
    let replies = pair
        .each_ref()
        .map(|case| ours::answer(&Case { budget: PROBE_BUDGET, ..on_all(case, haystacks) }));
    let differs = |index: usize| match replies.each_ref().map(|reply| reply.matches(index)) {
        [Some(before), Some(after)] => differ(before, after, true),
        // A lone haystack is no guess, and is worth the model's time.
        _ => haystacks.len() == 1,
    };
    (0..haystacks.len()).filter(|&index| differs(index)).map(|index| &haystacks[index]).collect()
}

/// A pattern that the model answers on many haystacks.
struct Reading {
    case: Case,
    hir: Hir,
}

impl Reading {
    fn of(case: Case) -> Option<Reading> {
        Some(Reading { hir: case.hir().ok()?, case })
    }

    /// `None` if the model has no answer for one of them.
    fn agrees_with(&self, other: &Reading, haystack: &str) -> Option<bool> {
        let answer =
            |reading: &Reading| Model::new(&reading.hir, &reading.case).answer(haystack.as_bytes());
        Some(!differ(&answer(self).ok()?, &answer(other).ok()?, true))
    }
}

/// The two sides, and each under the other's values for some rules.
pub struct Experiment {
    plain: [Reading; 2],
    changed: [Option<Reading>; 2],
}

impl Experiment {
    pub fn new(cases: &[Case; 2], some: &[Contrast]) -> Option<Experiment> {
        let plain = [Reading::of(cases[0].clone())?, Reading::of(cases[1].clone())?];
        let changed = [0, 1].map(|side| Reading::of(rules::changed(cases, side, some)?));
        Some(Experiment { plain, changed })
    }

    /// The case of `side` before and after the change, if it is still valid.
    pub fn pair(&self, side: usize) -> Option<[Case; 2]> {
        Some([self.plain[side].case.clone(), self.changed[side].as_ref()?.case.clone()])
    }

    /// Whether `side`, once it is changed, gives the other's answer.
    pub fn mends(&self, side: usize, haystack: &str) -> bool {
        let changed = self.changed[side].as_ref();
        changed.and_then(|changed| changed.agrees_with(&self.plain[1 - side], haystack))
            == Some(true)
    }

    /// Whether the sides differ, and changing any of `mended` removes that.
    pub fn isolates(&self, mended: &[usize], haystack: &str) -> bool {
        self.plain[0].agrees_with(&self.plain[1], haystack) == Some(false)
            && mended.iter().all(|&side| self.mends(side, haystack))
    }
}
