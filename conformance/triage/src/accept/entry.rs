//! One entry of a list of known faults, and the failures that it is worth trying on.

use std::path::Path;

use rexam_engine::internals::syntax::ast::Pattern;
use rexam_oracle::case::Case;
use rexam_oracle::case::answer::Reply;
use rexam_oracle::case::case_file::{Expected, Test};
use rexam_oracle::case::features::{self, Feature};
use rexam_oracle::case::shape::{self, Selector};
use rexam_oracle::error::{Error, Result};
use rexam_oracle::judge::Symptom;
use serde::Deserialize;

use super::cure::{Cure, LazyRegex, WrittenCure};
use crate::Finding;

/// A minimized case of any fault may have these, since they stand in for one another.
const INCIDENTAL: [Feature; 7] = [
    Feature::Literal,
    Feature::NonAscii,
    Feature::Dot,
    Feature::Empty,
    Feature::Group,
    Feature::Capture,
    Feature::NamedGroup,
];

/// The `fault` table, as it is written.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Facts {
    /// Those that are wrong on the entry's own case.
    pub subjects: Vec<String>,
    /// Those that have the fault too, and show it only on other cases.
    #[serde(default)]
    pub also_in: Vec<String>,
    pub versions: Vec<String>,
    pub cause: String,
    pub evidence: String,
    /// What the peer's own tracker says.
    #[serde(default)]
    pub upstream: String,
    pub symptoms: Vec<Symptom>,
    #[serde(default)]
    cures: Vec<WrittenCure>,
    /// Patterns, each with a haystack, that the subjects get right.
    #[serde(default)]
    pub controls: Vec<(String, String)>,
    /// Selectors that must all be found.
    #[serde(default)]
    shape: Vec<String>,
    /// Text that the wrong answer must have, such as part of a panic's message.
    #[serde(default)]
    message: String,
    /// A regex, in the rust dialect, that the pattern's text must match.
    pattern_has: Option<String>,
    /// A regex that the haystack's bytes must match.
    haystack_has: Option<String>,
    /// Whether a failure must have the options that the entry's own case has.
    needs_options: Option<bool>,
    /// Whether a pattern that is wrongly accepted must break the rule that the entry's own breaks.
    needs_same_error: Option<bool>,
    /// For an entry without cures: the subjects that the fault never spares.
    #[serde(default)]
    always: Vec<String>,
    /// For an entry without cures: the features that a minimized case may have besides its shape.
    #[serde(default)]
    also: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct KnownFault {
    pub test: Test,
    pub facts: Facts,
    pub cures: Vec<Cure>,
    pub(super) is_built_in: bool,
    selectors: Vec<Selector>,
    allowed: Vec<Feature>,
    pattern_has: Option<LazyRegex>,
    haystack_has: Option<LazyRegex>,
    /// A version that may have the fault too, though the entry was not tried on it.
    assumed_version: Option<String>,
}

impl KnownFault {
    /// The fault that a test's `fault` table describes, if it has one. All of it is checked now.
    pub fn of(path: &Path, test: &Test) -> Result<Option<KnownFault>> {
        let Some(fault) = KnownFault::with_unchecked_regexes(path, test)? else { return Ok(None) };
        let in_cures = fault.cures.iter().flat_map(Cure::regexes);
        for regex in fault.pattern_has.iter().chain(&fault.haystack_has).chain(in_cures) {
            regex.compile().map_err(|cause| Error::on_line(path, test.line, cause))?;
        }
        Ok(Some(fault))
    }

    /// A test compiles the regexes of these, so a run need not.
    pub(super) fn built_in(
        path: &Path,
        test: &Test,
        assumed_version: Option<String>,
    ) -> Result<Option<KnownFault>> {
        let fault = KnownFault::with_unchecked_regexes(path, test)?;
        Ok(fault.map(|fault| KnownFault { assumed_version, is_built_in: true, ..fault }))
    }

    fn with_unchecked_regexes(path: &Path, test: &Test) -> Result<Option<KnownFault>> {
        let fault =
            test.fault.as_ref().map(|table| KnownFault::from_table(test, table)).transpose();
        fault.map_err(|cause| Error::on_line(path, test.line, cause))
    }

    fn from_table(test: &Test, table: &toml::Table) -> Result<KnownFault, String> {
        let facts: Facts = table
            .clone()
            .try_into()
            .map_err(|error: toml::de::Error| error.message().to_owned())?;
        let selectors: Vec<Selector> =
            facts.shape.iter().map(|text| Selector::parse(text)).collect::<Result<_, _>>()?;
        let mut allowed: Vec<Feature> =
            facts.also.iter().map(|name| shape::feature(name)).collect::<Result<_, _>>()?;
        allowed.extend(selectors.iter().flat_map(Selector::features).chain(INCIDENTAL));
        Ok(KnownFault {
            allowed,
            test: test.clone(),
            cures: facts.cures.iter().map(Cure::new).collect::<Result<_, _>>()?,
            is_built_in: false,
            pattern_has: facts.pattern_has.as_deref().map(LazyRegex::new),
            haystack_has: facts.haystack_has.as_deref().map(LazyRegex::new),
            facts,
            selectors,
            assumed_version: None,
        })
    }

    /// Whether the entry says that the subject is wrong on its case.
    pub fn names(&self, subject: &rexam_oracle::subjects::Info) -> bool {
        self.facts.subjects.contains(&subject.name)
            && self.facts.versions.contains(&subject.version)
    }

    pub(super) fn may_be_in(&self, name: &str, version: &str) -> bool {
        let Facts { subjects, also_in, versions, .. } = &self.facts;
        subjects.iter().chain(also_in).any(|listed| listed == name)
            && versions.iter().chain(&self.assumed_version).any(|listed| listed == version)
    }

    pub fn controls(&self) -> impl Iterator<Item = Case> {
        self.facts.controls.iter().map(|(pattern, haystack)| {
            let case = self.test.case.with_pattern(pattern.clone());
            case.with_haystacks(vec![haystack.clone().into_bytes()])
        })
    }

    /// Whether the pattern has what the fault needs. That alone shows nothing.
    pub(super) fn fits_pattern(&self, case: &Case, tree: Option<&Pattern>) -> bool {
        let stated = &self.test.case;
        let has_option = |name: &&str| case.options.names().contains(name);
        let has_options = || stated.options.names().iter().all(has_option);
        let has_shape = |selector: &Selector| tree.is_some_and(|tree| selector.is_in(&tree.root));
        let flags = if case.options.case_insensitive { "(?i)" } else { "" };
        let text = || format!("{}{flags}", case.pattern);
        let broken_rule = |case: &Case| case.hir().err().map(|error| error.message().to_owned());
        let needs_same_error =
            self.test.expected == Expected::Invalid && self.facts.needs_same_error != Some(false);
        case.dialect == stated.dialect
            && stated.asks.operations().iter().all(|one| case.asks.operations().contains(one))
            && self.selectors.iter().all(has_shape)
            && (self.facts.needs_options == Some(false) || has_options())
            && self.pattern_has.as_ref().is_none_or(|regex| regex.is_match(text().as_bytes()))
            && (!needs_same_error || broken_rule(case) == broken_rule(stated))
    }

    /// Whether a minimized case has the shape that the entry states, and no construct beyond it.
    pub(super) fn describes(&self, finding: &Finding) -> bool {
        let tree = finding.case.tree().ok();
        let is_wrong =
            |name: &String| *name == finding.subject || finding.also_wrong.contains(name);
        // A node is accounted for by any one of its features: `lazy` covers a lazy loop.
        let is_allowed = |present: Vec<Feature>| {
            present.is_empty() || present.iter().any(|feature| self.allowed.contains(feature))
        };
        let has_no_more = |tree: &Pattern| {
            tree.root.descendants().map(features::of_node).all(is_allowed)
                && (tree.settings.is_empty() || self.allowed.contains(&Feature::Setting))
        };
        (self.pattern_has.is_some() || !self.selectors.is_empty())
            && self.facts.always.iter().all(is_wrong)
            && self.fits_pattern(&finding.case, tree.as_ref())
            && self.fits_answer(finding.case.haystack(), finding.symptom, &finding.given)
            && tree.as_ref().is_none_or(has_no_more)
    }

    /// `given` is the reply to `haystack` alone.
    pub(super) fn fits_answer(&self, haystack: &[u8], symptom: Symptom, given: &Reply) -> bool {
        // Replacing makes searches of its own, which may be the only ones that go wrong. And a search
        // that takes a wrong way to the right span may show that only in the marks that it passes.
        let may_come_of_a_search =
            matches!(symptom, Symptom::Replace | Symptom::Split | Symptom::Mark)
                && self
                    .facts
                    .symptoms
                    .iter()
                    .any(|symptom| [Symptom::Span, Symptom::Groups].contains(symptom));
        (self.facts.symptoms.contains(&symptom) || may_come_of_a_search)
            && self.haystack_has.as_ref().is_none_or(|regex| regex.is_match(haystack))
            && (self.facts.message.is_empty() || given.show(0).contains(&self.facts.message))
    }
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;
    use rexam_oracle::case::case_file;
    use rexam_oracle::judge::Verdict;
    use rexam_oracle::subjects::Info;

    use super::*;

    #[test]
    fn also_widens_what_an_entry_describes_and_always_narrows_it() {
        let describes = |keys: &str| {
            let text = format!(
                "[[test]]\nregex = 'a*'\nhaystack = ''\nmatches = [[0, 0]]\n[test.fault]\n\
                 subjects = ['mine']\nversions = ['1']\ncause = ''\nevidence = ''\n\
                 symptoms = ['span']\nshape = ['repeat']\n{keys}"
            );
            let path = Path::new("known.toml");
            let entry = KnownFault::of(path, &case_file::parse(path, &text).unwrap()[0]).unwrap();
            let (info, case) =
                (Info::new("mine", "1", Dialect::Rust), Case::new(Dialect::Rust, "a*|b", ["b"]));
            let given = Reply::Results(Vec::new());
            entry.unwrap().describes(&Finding::new(
                Verdict::PeerFault,
                &info,
                Symptom::Span,
                case,
                given,
            ))
        };
        let keys = ["", "also = ['alternation']", "also = ['alternation']\nalways = ['mine-jit']"];
        assert_eq!(keys.map(describes), [false, true, false]);
    }
}
