//! Guesses which findings have one cause, from their minimized cases.
//!
//! Two findings are the same if they go wrong in the same way and need the same constructs. One is
//! a variant of another if it needs only more of the commonest constructs, since a shrinker often
//! stops at such a detour. And where one construct goes wrong beside many different others, all
//! findings with that construct are variants of the smallest.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use super::Finding;
use crate::case::answer::{Reply, Span};
use crate::case::features::Feature;
use crate::judge::Symptom;

/// These say nothing about a cause, or only repeat what another feature says.
const IGNORED: &[Feature] = &[Feature::Literal, Feature::Group, Feature::Empty];
/// These stand in for one another.
const INTERCHANGEABLE: &[Feature] = &[
    Feature::NonAscii,
    Feature::Dot,
    Feature::Capture,
    Feature::Class,
    Feature::Optional,
    Feature::Loop,
    Feature::Counted,
    Feature::Flags,
    Feature::DotAll,
    Feature::StackedRepeat,
    Feature::Anchor,
];
/// What a variant may have more of.
const COMMON: &[Feature] = &[
    Feature::Alternation,
    Feature::Repeat,
    Feature::Lazy,
    Feature::StartAnchor,
    Feature::EndAnchor,
    Feature::NegatedClass,
];

const FLAGS: &[Feature] = &[
    Feature::CaseInsensitive,
    Feature::MultiLine,
    Feature::Extended,
    Feature::SwapGreed,
    Feature::Crlf,
];

/// Beside how many different others a construct must go wrong in one way, to be taken for the cause.
const COMPANIONS: usize = 5;

/// Each list of matches that the reply has.
fn lists(reply: &Reply) -> Vec<Vec<Span>> {
    let Some(matches) = reply.matches(0) else { return Vec::new() };
    let wholes = matches
        .captures
        .iter()
        .map(|all| all.iter().filter_map(|groups| *groups.first()?).collect());
    matches.find.clone().into_iter().chain(wholes).collect()
}

/// How the first wrong match differs, or else the symptom.
pub fn mistake(finding: &Finding) -> String {
    let expected = finding.expected.matches(0).map_or(&[][..], |matches| matches.spans());
    if matches!(finding.symptom, Symptom::Span | Symptom::Groups) {
        for given in lists(&finding.given) {
            if let Some(mistake) = first_mistake(expected, &given) {
                return mistake.to_owned();
            }
        }
    }
    format!("{:?}", finding.symptom).to_lowercase()
}

/// How `given` first differs from `expected`, if it does.
fn first_mistake(expected: &[Span], given: &[Span]) -> Option<&'static str> {
    let agreed = expected.iter().zip(given).take_while(|(a, b)| a == b).count();
    let mistake = match (expected.get(agreed), given.get(agreed)) {
        (None, None) => return None,
        (Some(_), None) => "missed-match",
        (None, Some(_)) => "extra-match",
        (Some((expected_start, expected_end)), Some((start, end))) => {
            match start.cmp(expected_start) {
                Ordering::Greater => "missed-match",
                Ordering::Less => "extra-match",
                Ordering::Equal if end < expected_end => "early-end",
                Ordering::Equal => "late-end",
            }
        }
    };
    Some(mistake)
}

/// What findings that are the same have in common.
pub fn key(finding: &Finding) -> String {
    if let Some(name) = &finding.known {
        return name.clone();
    }
    let (family, message) = (&finding.family, finding.given.panic_message());
    if !finding.is_minimal || !finding.case.warm_up.is_empty() || !message.is_empty() {
        let validity = if matches!(finding.expected, Reply::Rejected(_)) { " invalid" } else { "" };
        return format!("{family} {:?} {message}{validity}", finding.symptom);
    }
    let telling = finding.features().into_iter().filter(|own| !IGNORED.contains(own));
    let features: Vec<&str> = telling.map(Feature::name).collect();
    format!("{family} {} {features:?}", mistake(finding))
}

/// Some faults err either way: branches tried in the wrong order end a match early or late, and a
/// wrong property has both members too many and members too few.
fn undirected(mistake: String, needs: &BTreeSet<Feature>) -> String {
    let is_lone_property = needs.contains(&Feature::Property)
        && needs.iter().all(|own| [Feature::Property, Feature::NegatedClass].contains(own));
    match mistake.as_str() {
        "early-end" | "late-end" if needs.contains(&Feature::Alternation) => {
            "wrong-branch".to_owned()
        }
        "missed-match" | "extra-match" if is_lone_property => "wrong-member".to_owned(),
        _ => mistake,
    }
}

struct Profile {
    /// Who is wrong, and under which options.
    setting: String,
    mistake: String,
    needs: BTreeSet<Feature>,
}

impl Profile {
    /// `None` for a finding that is told apart by something better than its constructs.
    fn of(finding: &Finding) -> Option<Profile> {
        let is_plain = finding.is_minimal && !finding.is_known() && finding.case.warm_up.is_empty();
        let mut needs = finding.features();
        needs.retain(|own| !IGNORED.contains(own) && !INTERCHANGEABLE.contains(own));
        if needs.contains(&Feature::InlineFlags) {
            // What is wrong is then how far a flag reaches, whichever flag it is.
            needs.retain(|own| !FLAGS.contains(own));
        } else if needs.remove(&Feature::SwapGreed) {
            needs.insert(Feature::Lazy);
        }
        let options: Vec<_> = finding.case.options.names();
        let wrong: BTreeSet<_> = finding.also_wrong.iter().chain([&finding.subject]).collect();
        let setting = format!("{wrong:?} {} {options:?}", finding.verdict);
        (is_plain && finding.given.panic_message().is_empty()).then(|| Profile {
            setting,
            mistake: undirected(mistake(finding), &needs),
            needs,
        })
    }

    fn rare(&self) -> Vec<Feature> {
        self.needs.iter().copied().filter(|own| !COMMON.contains(own)).collect()
    }

    fn is_variant_of(&self, other: &Profile) -> bool {
        // A finding that needs nothing in particular says too little to explain another.
        let is_explained = !other.needs.is_empty()
            && self.needs.is_superset(&other.needs)
            && self.rare() == other.rare();
        (&self.setting, &self.mistake) == (&other.setting, &other.mistake) && is_explained
    }
}

/// The setting and the construct that goes wrong beside the most others, if those are many.
fn widespread<'a>(profiles: impl Iterator<Item = &'a Profile>) -> Option<(String, Feature)> {
    let mut companions: BTreeMap<_, BTreeSet<Vec<Feature>>> = BTreeMap::new();
    for profile in profiles {
        for feature in profile.rare() {
            companions
                .entry((&profile.setting, &profile.mistake, feature))
                .or_default()
                .insert(profile.rare());
        }
    }
    let ((setting, _, feature), others) =
        companions.into_iter().max_by_key(|(_, others)| others.len())?;
    (others.len() > COMPANIONS).then(|| (setting.clone(), feature))
}

/// For each finding, the index of the one that it is a variant of, or its own. The smallest come first.
pub fn leaders(findings: &[&Finding]) -> Vec<usize> {
    let mut leaders: Vec<usize> = (0..findings.len()).collect();
    let profile = |(index, finding): (usize, &&Finding)| Some((index, Profile::of(finding)?));
    let mut profiles: Vec<(usize, Profile)> =
        findings.iter().enumerate().filter_map(profile).collect();
    while let Some((setting, feature)) = widespread(profiles.iter().map(|(_, profile)| profile)) {
        let mut first = None;
        profiles.retain(|(index, profile)| {
            let has_it = profile.setting == setting && profile.needs.contains(&feature);
            if has_it {
                leaders[*index] = *first.get_or_insert(*index);
            }
            !has_it
        });
    }
    profiles.sort_by_key(|(_, profile)| profile.needs.len());
    for (place, (own, profile)) in profiles.iter().enumerate() {
        let simpler = &profiles[..place];
        let original = simpler.iter().find(|(_, other)| profile.is_variant_of(other));
        if let Some((original, _)) = original {
            leaders[*own] = leaders[*original];
        }
    }
    leaders
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;

    use super::*;
    use crate::case::Case;
    use crate::case::answer::{Answer, Matches};
    use crate::judge::Verdict;

    /// A finding that gave `span` where 1..3 is right.
    fn finding((pattern, span): (&str, Span)) -> Finding {
        let reply =
            |span| Reply::Results(vec![Answer::Matches(Matches::of(vec![vec![Some(span)]]))]);
        let case = Case::new(Dialect::Pcre2, pattern, [""]);
        let finding = serde_json::json!({
            "verdict": Verdict::PeerFault, "subject": "x", "version": "1", "family": "x",
            "symptom": Symptom::Span, "case": case, "expected": reply((1, 3)), "given": reply(span),
            "evidence": [], "also_wrong": [], "is_minimal": true, "variants": [],
        });
        serde_json::from_value(finding).unwrap()
    }

    fn grouped(cases: &[(&str, Span)]) -> Vec<usize> {
        let findings: Vec<Finding> = cases.iter().copied().map(finding).collect();
        leaders(&findings.iter().collect::<Vec<_>>())
    }

    #[test]
    fn only_more_of_the_common_makes_a_variant() {
        let (late, short) = ((2, 3), (1, 2));
        let cases = [("a*b", late), ("a*b|c", late), ("a*b|c", short), (r"a*\bb", late)];
        assert_eq!(grouped(&cases), [0, 0, 2, 3]);
    }

    #[test]
    fn a_wrong_branch_or_member_is_one_cause_in_either_direction() {
        let (short, long, missed, extra) = ((1, 2), (1, 4), (2, 3), (0, 3));
        assert_eq!(grouped(&[("a*a|a*b", long), ("a*b|a*", short)]), [0, 0]);
        assert_eq!(grouped(&[("a*a", long), ("a*b", short)]), [0, 1]);
        assert_eq!(grouped(&[(r"\pL", missed), (r"\PL", extra)]), [0, 0]);
    }

    #[test]
    fn a_construct_that_fails_beside_many_others_is_the_cause() {
        let patterns = [r"\K\b", r"\K\R", r"\K\X", r"\K\G", r"\K\d", r"\K(?>a)", r"\b"];
        let cases = patterns.map(|pattern| (pattern, (0, 3)));
        assert_eq!(grouped(&cases), [0, 0, 0, 0, 0, 0, 6]);
        assert_eq!(grouped(&cases[3..]), [0, 1, 2, 3]);
    }
}
