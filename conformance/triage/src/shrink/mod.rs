//! Makes a failing case smaller for as long as it fails.
//!
//! The haystack, the options and the pattern are shrunk in turn, to a fixed point. Every step takes
//! a case that is strictly simpler, and of two equally long ones the plainer, so that one cause
//! tends to end as one case.

mod asks;
pub(crate) mod contradiction;
mod edits;
mod leaps;
pub(crate) mod members;
pub(crate) mod minimize;
pub(crate) mod remedy;
pub(crate) mod signature;
mod text;

use std::collections::{HashMap, HashSet};
use std::time::Instant;

use rexam_oracle::case::Case;
use rexam_oracle::case::features;
use rexam_oracle::case::features::Feature;
use rexam_oracle::generate;

pub use self::text::{Enough, Units, shorten, weight};

/// Given a case with several haystacks, the first that shows the fault. `Err` stops the shrinking.
pub type FirstFailing<'a> = &'a mut dyn FnMut(&Case) -> Result<Option<usize>, Enough>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Edits {
    Any,
    /// None that brings in a rare construct, which may have a fault of its own.
    Conservative,
}

/// What a conservative edit may bring in.
const ORDINARY: &[Feature] = &[
    Feature::Literal,
    Feature::NonAscii,
    Feature::Empty,
    Feature::Group,
    Feature::Capture,
    Feature::Repeat,
    Feature::Optional,
    Feature::Loop,
    Feature::Counted,
    Feature::Flags,
];

/// Haystacks up to this length are varied along with the pattern.
const SHORT: usize = 24;

/// Where shrinking ended from each case that the quick steps were stuck at, under one test.
pub type ShrinkCache = HashMap<Case, Case>;

/// Shrinks `case`, which has one haystack. `first_failing` is given cases with several, and gives
/// the index of the first that shows the fault.
pub fn shrink_until(
    deadline: Instant,
    case: Case,
    edits: Edits,
    cache: &mut ShrinkCache,
    mut first_failing: impl FnMut(&Case) -> Option<usize>,
) -> Case {
    shrink(case, edits, cache, &mut |case| {
        if Instant::now() < deadline { Ok(first_failing(case)) } else { Err(Enough) }
    })
}

/// `case` has one haystack, and fails `test`. `cache` saves time, and changes no result.
pub fn shrink(case: Case, edits: Edits, cache: &mut ShrinkCache, test: FirstFailing) -> Case {
    let mut shrinker = Shrinker { case, edits, test, tried: HashSet::new() };
    // When time is up, the best case so far is the result.
    if let Ok(stops) = shrinker.run(cache) {
        cache.extend(stops.into_iter().map(|stop| (stop, shrinker.case.clone())));
    }
    shrinker.case
}

pub fn units_of(case: &Case) -> Units {
    let is_text =
        case.options.utf8 || case.options.unicode && str::from_utf8(case.haystack()).is_ok();
    if is_text { Units::Characters } else { Units::Bytes }
}

fn with_inline_flag(case: &Case) -> Case {
    let with_flag = |pattern: &String| format!("(?i){pattern}");
    match case.patterns() {
        Some(all) => case.with_set(all.iter().map(with_flag).collect(), case.set_search()),
        None => case.with_pattern(with_flag(&case.pattern)),
    }
}

struct Shrinker<'a> {
    case: Case,
    edits: Edits,
    test: FirstFailing<'a>,
    tried: HashSet<Case>,
}

impl Shrinker<'_> {
    /// Returns the cases that the quick steps were stuck at.
    fn run(&mut self, cache: &ShrinkCache) -> Result<Vec<Case>, Enough> {
        let mut stops = Vec::new();
        loop {
            let before = self.case.clone();
            self.shorten_warm_up()?;
            self.shorten_haystack()?;
            self.asks()?;
            self.options()?;
            self.patterns(false)?;
            if self.case != before {
                continue;
            }
            while self.rename()? || self.simplify_haystack()? {}
            if self.case != before {
                continue;
            } else if let Some(ending) = cache.get(&before) {
                self.case = ending.clone();
                return Ok(stops);
            }
            stops.push(before);
            self.patterns(true)?;
            if stops.last() == Some(&self.case) {
                return Ok(stops);
            }
        }
    }

    /// Takes the candidate if one of its haystacks fails.
    fn attempt(&mut self, mut candidate: Case) -> Result<bool, Enough> {
        if candidate.haystacks.is_empty() || !self.tried.insert(candidate.clone()) {
            return Ok(false);
        }
        let Some(index) = (self.test)(&candidate)? else { return Ok(false) };
        let was_alone = candidate.haystacks.len() == 1;
        candidate.haystacks = vec![candidate.haystacks.swap_remove(index)];
        // It may have failed only for what the haystacks before it left behind.
        if !was_alone && (self.test)(&candidate)?.is_none() {
            return Ok(false);
        }
        self.case = candidate;
        Ok(true)
    }

    fn shorten_warm_up(&mut self) -> Result<(), Enough> {
        for index in (0..self.case.warm_up.len()).rev() {
            let mut candidate = self.case.clone();
            candidate.warm_up.remove(index);
            self.attempt(candidate)?;
        }
        Ok(())
    }

    fn shorten_haystack(&mut self) -> Result<(), Enough> {
        shorten(self.case.haystack().to_vec(), units_of(&self.case), |shorter| {
            let is_taken = self.attempt(self.case.with_haystacks(shorter))?;
            Ok(is_taken.then(|| self.case.haystack().to_vec()))
        })
    }

    /// Replaces one character of the haystack with a plainer one.
    fn simplify_haystack(&mut self) -> Result<bool, Enough> {
        let plainer = text::plainer(self.case.haystack());
        self.attempt(self.case.with_haystacks(plainer))
    }

    fn options(&mut self) -> Result<(), Enough> {
        for (name, options) in self.case.options.non_defaults() {
            let is_text = !options.utf8 || str::from_utf8(self.case.haystack()).is_ok();
            if !is_text {
                continue;
            }
            let without = Case { options, ..self.case.clone() };
            // Where the flag is needed, it is plainer in the pattern, if the dialect can write it there.
            let inline = (name == "case-insensitive").then(|| with_inline_flag(&without));
            for candidate in [without].into_iter().chain(inline) {
                if self.attempt(candidate)? {
                    return self.options();
                }
            }
        }
        Ok(())
    }

    fn asks(&mut self) -> Result<(), Enough> {
        for candidate in asks::simpler(&self.case) {
            if self.attempt(candidate)? {
                return self.asks();
            }
        }
        Ok(())
    }

    /// Shrinks the pattern, or each of a set's in turn.
    fn patterns(&mut self, thorough: bool) -> Result<(), Enough> {
        let Some(patterns) = self.case.patterns() else { return self.pattern(thorough) };
        for place in 0..patterns.len() {
            self.case = self.case.each_focus().swap_remove(place);
            self.pattern(thorough)?;
        }
        // One set is then one case, wherever the focus has been.
        let shrunk = self.case.patterns().unwrap_or_default();
        self.case = self.case.with_set(shrunk, self.case.set_search());
        Ok(())
    }

    fn has_short_haystack(&self) -> bool {
        let (length, _) = weight(self.case.haystack());
        length <= SHORT
    }

    fn brings_in_a_rare_construct(&self, candidate: &Case) -> bool {
        let (old, new) = (features::of_case(&self.case), features::of_case(candidate));
        let was_lazy_already =
            |feature: &Feature| *feature == Feature::Lazy && old.contains(&Feature::SwapGreed);
        let is_rare = |feature: &Feature| !ORDINARY.contains(feature) && !was_lazy_already(feature);
        !old.is_empty() && new.difference(&old).any(is_rare)
    }

    /// With `thorough`, also tries blind edits of the text, and other haystacks with each edit.
    fn pattern(&mut self, thorough: bool) -> Result<(), Enough> {
        let mut candidates = edits::simpler(&self.case, thorough);
        let mut index = 0;
        while let Some(pattern) = candidates.get(index) {
            let mut candidate = self.case.with_pattern(pattern.clone());
            if self.edits == Edits::Conservative && self.brings_in_a_rare_construct(&candidate) {
                index += 1;
                continue;
            }
            if thorough && self.has_short_haystack() {
                let derived = generate::haystacks_for(&candidate);
                let parts = text::parts(self.case.haystack(), units_of(&self.case));
                candidate.haystacks.extend(parts.into_iter().chain(derived));
            }
            if !self.attempt(candidate)? {
                index += 1;
            } else if thorough {
                break;
            } else {
                // Going on from about the same place is quicker than starting over.
                candidates = edits::simpler(&self.case, thorough);
                index = index.saturating_sub(1);
            }
        }
        Ok(())
    }

    /// Replaces one character with a plainer one, in the pattern and the haystack at once.
    fn rename(&mut self) -> Result<bool, Enough> {
        for candidate in edits::renamings(&self.case) {
            if self.attempt(candidate)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;

    use super::*;

    #[test]
    fn a_flag_that_is_not_needed_goes_in_every_dialect() {
        for &dialect in Dialect::ALL {
            let mut case = Case::new(dialect, "a$", ["a"]);
            case.options.case_insensitive = true;
            let small = shrink(case, Edits::Any, &mut ShrinkCache::new(), &mut |case| {
                Ok((case.tree().is_ok() && case.pattern.contains('$')).then_some(0))
            });
            assert_eq!((small.pattern.as_str(), small.options.names()), ("$", vec![]), "{dialect}");
        }
    }
}
