//! What a comparison takes for granted, where that matters to a pattern.

use rexam_engine::internals::dialect::replacing::EmptyMatches;
use rexam_engine::internals::hir::Features;
use rexam_oracle::case::Case;
use rexam_oracle::judge::Oracle;

use crate::equivalence::proof::are_read_alike;
use crate::equivalence::referee::on_all;
use crate::equivalence::texts::Texts;
use crate::equivalence::{Sameness, probes};
use crate::side::{Side, UnicodeMode};

/// Something that an outcome rests on, and that may not hold where the pattern is used.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Assumption {
    /// Its name in JSON.
    pub name: &'static str,
    pub sentence: String,
    /// A haystack on which it matters.
    pub example: Option<String>,
}

/// Whether the engine starts without Unicode. A pattern can then turn it on by a setting.
pub fn starts_without_unicode(side: &Side) -> bool {
    side.profile.rules().grammar().settings
}

/// The pattern means something else in the mode that the engine starts in.
fn of_mode(side: &Side, index: usize, case: &Case, texts: Texts) -> Option<Assumption> {
    if !starts_without_unicode(side) || side.mode != UnicodeMode::Unicode {
        return None;
    }
    let usual = case.hir().ok()?;
    let is_unchanged = |mode: UnicodeMode| {
        let other = mode.applied_to(case).hir();
        other.is_ok_and(|other| {
            are_read_alike([&usual, &other], Sameness { texts, has_groups: true })
        })
    };
    let (name, flag) = (side.name, ["--from-mode", "--to-mode"][index]);
    let sentence = match (is_unchanged(UnicodeMode::Utf), is_unchanged(UnicodeMode::Bytes)) {
        (true, true) => return None,
        (true, false) => format!(
            "{name} has UTF on, which is not its default. For the default, give {flag} bytes."
        ),
        (false, _) => format!(
            "{name} has UTF and UCP on, which are not its defaults. For UTF alone, give {flag} utf, \
            and for neither, {flag} bytes."
        ),
    };
    Some(Assumption { name: "mode", sentence, example: None })
}

fn global_matching(rule: EmptyMatches) -> &'static str {
    match rule {
        EmptyMatches::NotAfterMatch => "drops an empty match that touches the match before it",
        EmptyMatches::Each => "keeps an empty match that touches the match before it",
        EmptyMatches::EachThenLonger => {
            "keeps an empty match that touches the match before it, and after an empty match looks \
            for a longer one in the same place"
        }
    }
}

/// A sample on which the two sides replace other matches, although they find the same.
fn replaced_otherwise(cases: &[Case; 2], texts: Texts) -> Option<String> {
    let samples = probes::samples(cases, texts);
    let mut oracles = cases.each_ref().map(|case| {
        let mut case = on_all(case, &samples);
        case.asks.replace = Some("#".to_owned());
        Oracle::new(&case)
    });
    let index = (0..samples.len()).find(|&index| {
        let [Some(from), Some(to)] = oracles.each_mut().map(|oracle| oracle.answer(index)) else {
            return false;
        };
        from.spans() == to.spans() && from.replaced != to.replaced
    })?;
    Some(samples[index].clone())
}

/// The pattern may match the empty text, and the engines' own loops go on from there differently.
fn of_empty_matches(sides: [Side; 2], cases: &[Case; 2], texts: Texts) -> Option<Assumption> {
    let [from, to] = cases.each_ref().map(|case| case.rules().semantics().empty_matches);
    let root = &cases[0].hir().ok()?.root;
    if from == to || root.min > 0 && !root.has(Features::KEEP | Features::VERB) {
        return None;
    }
    let sentence = format!(
        "Both sides go from one match to the next alike. Their own global matching differs where a \
        match is empty: {} {}; {} {}.",
        sides[0].name,
        global_matching(from),
        sides[1].name,
        global_matching(to)
    );
    Some(Assumption { name: "empty-matches", sentence, example: replaced_otherwise(cases, texts) })
}

pub fn of(sides: [Side; 2], cases: &[Case; 2], texts: Texts) -> Vec<Assumption> {
    let modes = [0, 1].map(|index| of_mode(&sides[index], index, &cases[index], texts));
    modes.into_iter().chain([of_empty_matches(sides, cases, texts)]).flatten().collect()
}
