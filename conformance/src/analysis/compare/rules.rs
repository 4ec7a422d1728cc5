//! Finds by experiment the rules that make two dialects answer one case differently.
//!
//! A rule is to blame if one side, given the other's value for it, gives the other's answer. The
//! model runs every experiment, since no real engine can change one rule.

use rexam_engine::internals::Rules;

use super::{DEEPEST, differ, may_answer, normal_form};
use crate::case::Case;
use crate::case::answer::Matches;
use crate::case::profile::{Profile, all_rules, changes_of, rules_with};
use crate::judge::Oracle;

/// A rule, or a profile's own set, in which the two sides differ.
#[derive(Clone)]
pub struct Contrast {
    pub name: String,
    /// `None` for a set that the side does not define.
    values: [Option<String>; 2],
    pub sentences: [String; 2],
}

/// Rules that account for a difference.
pub struct Blame {
    /// The side that was changed.
    side: usize,
    pub contrasts: Vec<Contrast>,
}

fn contrasts(dialects: [Rules; 2]) -> Vec<Contrast> {
    let mut all = Vec::new();
    let changes = dialects.map(|rules| Profile::new(rules, Vec::new()).described_changes());
    for set in changes.iter().flatten().filter(|change| change.is_set) {
        let own = changes.each_ref().map(|side| side.iter().find(|own| own.name == set.name));
        let usual = || format!("`{}` has its usual members", set.name);
        all.push(Contrast {
            name: set.name.clone(),
            values: own.map(|own| own.map(|own| own.value.clone())),
            sentences: own.map(|own| own.map_or_else(usual, |own| own.sentence.clone())),
        });
    }
    // Rules of meaning come first. A change of syntax is more apt to give an answer by accident.
    for rule in all_rules().iter().rev() {
        if let [Some(from), Some(to)] = dialects.map(|rules| rule.value_in(rules)) {
            all.push(Contrast {
                name: rule.name.clone(),
                values: [from, to].map(|value| Some(value.name.clone())),
                sentences: [from, to].map(|value| value.sentence.clone()),
            });
        }
    }
    all.retain(|contrast| contrast.values[0] != contrast.values[1]);
    all
}

/// The case of `side`, under the other side's values for these rules.
fn changed(cases: &[Case; 2], side: usize, contrasts: &[Contrast]) -> Option<Case> {
    let rules = cases[side].rules();
    let mut changes = changes_of(rules);
    for Contrast { name, values, .. } in contrasts {
        match &values[1 - side] {
            Some(value) => changes.insert(name.clone(), value.clone()),
            None => changes.remove(name),
        };
    }
    Some(cases[side].with_rules(rules_with(rules.base(), &changes).ok()?))
}

fn answer(case: &Case) -> Option<Matches> {
    Oracle::new(case).answer(0).cloned()
}

/// The model's two answers, if they differ.
fn differing_answers(cases: &[Case; 2]) -> Option<[Matches; 2]> {
    let (from, to) = (answer(&cases[0])?, answer(&cases[1])?);
    differ(&from, &to).then_some([from, to])
}

fn gives(case: Option<Case>, wanted: &Matches) -> bool {
    case.as_ref().and_then(answer).is_some_and(|given| !differ(&given, wanted))
}

fn have_one_tree(a: &Case, b: &Case) -> bool {
    let (Ok(a), Ok(b)) = (a.hir(), b.hir()) else { return false };
    a.nesting.max(b.nesting) <= DEEPEST && normal_form::are_equal([&a, &b])
}

/// The first rule that passes the test on its own, on either side.
fn single(all: &[Contrast], passes: impl Fn(usize, &[Contrast]) -> bool) -> Option<Blame> {
    let mut trials = (0..2).flat_map(|side| all.chunks(1).map(move |one| (side, one)));
    let (side, one) = trials.find(|&(side, one)| passes(side, one))?;
    Some(Blame { side, contrasts: one.to_vec() })
}

/// Rules that pass the test together, and of which none can be left out.
fn several(all: &[Contrast], passes: impl Fn(usize, &[Contrast]) -> bool) -> Option<Blame> {
    let side = (0..2).find(|&side| passes(side, all))?;
    let mut contrasts = all.to_vec();
    // Most rules have no part in it, so they are left out in halves, then in quarters, and so on.
    let mut length = contrasts.len();
    while length > 1 {
        length = length.div_ceil(2);
        let mut start = 0;
        while start < contrasts.len() {
            let end = contrasts.len().min(start + length);
            let rest = [&contrasts[..start], &contrasts[end..]].concat();
            if passes(side, &rest) {
                contrasts = rest;
            } else {
                start = end;
            }
        }
    }
    Some(Blame { side, contrasts })
}

impl Blame {
    /// Each case has the witness as its haystack, and `given` is what the two sides said of it.
    pub fn of(cases: &[Case; 2], given: &[Matches; 2]) -> Option<Blame> {
        let all = contrasts(cases.each_ref().map(Case::rules));
        let Some(answers) = differing_answers(cases) else {
            return Blame::of_open_answer(cases, given, &all);
        };
        let mends =
            |side: usize, some: &[Contrast]| gives(changed(cases, side, some), &answers[1 - side]);
        let levels = |side: usize, one: &[Contrast]| {
            changed(cases, side, one).is_some_and(|own| have_one_tree(&own, &cases[1 - side]))
        };
        // A rule may give the right answer by accident, so the stronger tests come first.
        single(&all, |side, one| side == 0 && mends(0, one) && mends(1, one))
            .or_else(|| single(&all, |side, one| mends(side, one) && levels(side, one)))
            .or_else(|| single(&all, mends))
            .or_else(|| several(&all, mends))
    }

    /// Where the model answers both alike, a peer has taken a liberty. This is the rule that grants it.
    fn of_open_answer(cases: &[Case; 2], given: &[Matches; 2], all: &[Contrast]) -> Option<Blame> {
        single(all, |side, one| {
            let keeps_answer = |case: &Case| answer(case) == answer(&cases[side]);
            let forbids = |case: Case| keeps_answer(&case) && !may_answer(&case, &given[side]);
            changed(cases, side, one).is_some_and(forbids)
        })
    }

    /// Whether these cases differ, and the same rules account for it.
    pub fn explains(&self, cases: &[Case; 2]) -> bool {
        differing_answers(cases).is_some_and(|answers| {
            gives(changed(cases, self.side, &self.contrasts), &answers[1 - self.side])
        })
    }
}
