//! Finds by experiment the rules that make two dialects answer one case differently.
//!
//! A rule is to blame if one side, given the other's value for it, gives the other's answer. The
//! model runs every experiment, since no real engine can change one rule.

use rexam_engine::internals::Rules;
use rexam_oracle::case::answer::Matches;
use rexam_oracle::case::profile::{Profile, all_rules, changes_of, rules_with};
use rexam_oracle::case::{Case, CaseOptions};
use rexam_oracle::judge::Oracle;

use crate::equivalence::referee::{self, may_answer};
use crate::equivalence::texts::Texts;
use crate::equivalence::{Sameness, proof};
use crate::side::UnicodeMode;

/// A rule, a profile's own set, the mode or the flags, in which the two sides differ.
#[derive(Clone)]
pub struct Contrast {
    pub name: String,
    values: Values,
    pub sentences: [String; 2],
}

#[derive(Clone)]
enum Values {
    /// The mode lies in the options of each case.
    Modes,
    /// So do the flags that stand outside the pattern.
    Flags,
    /// As a profile writes them, with `None` for a set that the side does not define.
    OfProfiles([Option<String>; 2]),
}

impl Contrast {
    pub fn is_the_mode(&self) -> bool {
        matches!(self.values, Values::Modes)
    }
}

/// The options without the mode.
fn flags_of(case: &Case) -> CaseOptions {
    UnicodeMode::Unicode.applied_to(case).options
}

/// Those that each pattern has for itself, since they depend on its flags.
pub fn contrasts_of_options(cases: &[Case; 2]) -> Vec<Contrast> {
    let mode = |case: &Case| match UnicodeMode::of(case.options) {
        UnicodeMode::Utf if case.grammar().code_units => {
            "there is no flag u, so case is folded as in ES5, and a character beyond U+FFFF is two units"
        }
        mode => mode.sentence(),
    };
    let flags = |case: &Case| match flags_of(case).names().join(", ") {
        names if names.is_empty() => "no flag is set".to_owned(),
        names => format!("the flags are {names}"),
    };
    let [from, to] = cases;
    let mut all = Vec::new();
    if UnicodeMode::of(from.options) != UnicodeMode::of(to.options) {
        let sentences = [from, to].map(|case| mode(case).to_owned());
        all.push(Contrast { name: "mode".to_owned(), values: Values::Modes, sentences });
    }
    if flags_of(from) != flags_of(to) {
        all.push(Contrast {
            name: "flags".to_owned(),
            values: Values::Flags,
            sentences: [from, to].map(flags),
        });
    }
    all
}

pub fn contrasts(dialects: [Rules; 2]) -> Vec<Contrast> {
    let mut all = Vec::new();
    let changes = dialects.map(|rules| Profile::new(rules, Vec::new()).described_changes());
    for set in changes.iter().flatten().filter(|change| change.is_set) {
        let of_sides =
            changes.each_ref().map(|side| side.iter().find(|change| change.name == set.name));
        let usual = || format!("`{}` has its usual members", set.name);
        all.push(Contrast {
            name: set.name.clone(),
            values: Values::OfProfiles(
                of_sides.map(|change| change.map(|change| change.value.clone())),
            ),
            sentences: of_sides
                .map(|change| change.map_or_else(usual, |change| change.sentence.clone())),
        });
    }
    // Rules of meaning come first. A change of syntax is more apt to give an answer by accident.
    for rule in all_rules().iter().rev() {
        if let [Some(from), Some(to)] = dialects.map(|rules| rule.value_in(rules)) {
            all.push(Contrast {
                name: rule.name.clone(),
                values: Values::OfProfiles([from, to].map(|value| Some(value.name.clone()))),
                sentences: [from, to].map(|value| value.sentence.clone()),
            });
        }
    }
    all.retain(
        |contrast| !matches!(&contrast.values, Values::OfProfiles([from, to]) if from == to),
    );
    all
}

/// The case of `side`, under the other side's values for these rules.
pub fn changed(cases: &[Case; 2], side: usize, contrasts: &[Contrast]) -> Option<Case> {
    let rules = cases[side].rules();
    let mut changes = changes_of(rules);
    let mut case = cases[side].clone();
    for Contrast { name, values, .. } in contrasts {
        let other = &cases[1 - side];
        match values {
            // No mode of another dialect is like that of ECMAScript without its flag `u`.
            Values::Modes
                if other.grammar().code_units && !case.flag_options().contains(&"unicode") =>
            {
                return None;
            }
            Values::Modes => case = UnicodeMode::of(other.options).applied_to(&case),
            Values::Flags => {
                let CaseOptions { unicode, utf8, .. } = case.options;
                case.options = CaseOptions { unicode, utf8, ..other.options };
            }
            Values::OfProfiles(values) => match &values[1 - side] {
                Some(value) => drop(changes.insert(name.clone(), value.clone())),
                None => drop(changes.remove(name)),
            },
        }
    }
    Some(case.with_rules(rules_with(rules.base(), &changes).ok()?))
}

fn differ(a: &Matches, b: &Matches) -> bool {
    referee::differ(a, b, true)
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

/// Whether nothing tells the two apart. `None` if the model cannot read one.
pub fn are_read_alike(cases: &[Case; 2]) -> Option<bool> {
    let (a, b) = (cases[0].hir().ok()?, cases[1].hir().ok()?);
    Some(proof::are_read_alike([&a, &b], Sameness { texts: Texts::Any, has_groups: true }))
}

/// Whether `side` reads the pattern as before, under the other's values for these rules.
pub fn is_unmoved(cases: &[Case; 2], side: usize, some: &[Contrast]) -> Option<bool> {
    are_read_alike(&[cases[side].clone(), changed(cases, side, some)?])
}

fn in_play_on<'c>(side: usize, cases: &[Case; 2], some: &'c [Contrast]) -> Vec<&'c Contrast> {
    // Most rules have no part in it, so they are ruled out in halves.
    match (some, is_unmoved(cases, side, some)) {
        ([], _) | (_, Some(true)) | ([_], None) => Vec::new(),
        ([one], Some(false)) => vec![one],
        _ => some
            .chunks(some.len().div_ceil(2))
            .flat_map(|half| in_play_on(side, cases, half))
            .collect(),
    }
}

/// The rules that each change, on their own, what the pattern means on the first side.
pub fn in_play<'c>(cases: &[Case; 2], all: &'c [Contrast]) -> Vec<&'c Contrast> {
    let mut found = in_play_on(0, cases, all);
    // There, a rule such as that of `\w` has no effect while the flag `u` is off.
    if cases[0].grammar().code_units {
        let mut hidden = in_play_on(1, cases, all);
        hidden.retain(|contrast| found.iter().all(|known| known.name != contrast.name));
        found.extend(hidden);
    }
    found
}

/// The first rule that passes the test on its own, on either side.
fn single(all: &[Contrast], passes: impl Fn(usize, &[Contrast]) -> bool) -> Option<Vec<Contrast>> {
    let mut trials = (0..2).flat_map(|side| all.chunks(1).map(move |one| (side, one)));
    trials.find(|&(side, one)| passes(side, one)).map(|(_, one)| one.to_vec())
}

/// Rules that pass the test together, and of which none can be left out.
fn several(all: &[Contrast], passes: impl Fn(usize, &[Contrast]) -> bool) -> Option<Vec<Contrast>> {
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
    Some(contrasts)
}

/// Where the model answers both alike, a peer has taken a liberty. This is the rule that grants it.
fn granting(cases: &[Case; 2], given: &[Matches; 2], all: &[Contrast]) -> Option<Vec<Contrast>> {
    single(all, |side, one| {
        let keeps_answer = |case: &Case| answer(case) == answer(&cases[side]);
        let forbids = |case: Case| keeps_answer(&case) && !may_answer(&case, &given[side]);
        changed(cases, side, one).is_some_and(forbids)
    })
}

/// The rules that account for one difference. Each case has the witness as its haystack, and `given`
/// is what the two sides said of it.
pub fn blame(cases: &[Case; 2], given: &[Matches; 2], all: &[Contrast]) -> Option<Vec<Contrast>> {
    let Some(answers) = differing_answers(cases) else { return granting(cases, given, all) };
    let mends =
        |side: usize, some: &[Contrast]| gives(changed(cases, side, some), &answers[1 - side]);
    let levels = |side: usize, one: &[Contrast]| {
        let with_rule = changed(cases, side, one);
        with_rule.and_then(|with_rule| are_read_alike(&[with_rule, cases[1 - side].clone()]))
            == Some(true)
    };
    // A rule may give the right answer by accident, so the stronger tests come first.
    single(all, |side, one| side == 0 && mends(0, one) && mends(1, one))
        .or_else(|| single(all, |side, one| mends(side, one) && levels(side, one)))
        .or_else(|| single(all, mends))
        .or_else(|| several(all, mends))
}
