//! The list of peers' faults that are already understood.
//!
//! An entry is held against a finding only after that has been minimized, when every construct left
//! in it is needed for the fault. It must then have the entry's shape and no other construct, the
//! same symptom, and be wrong in none but the entry's configurations. A different fault with similar
//! syntax fails one of those.

use std::path::Path;
use std::sync::OnceLock;

// Not our own engine: the list must still work when that is at fault.
use regex::bytes::Regex;
use serde::Deserialize;

use super::Finding;
use super::shape;
use super::shape::Selector;
use crate::case::case_file;
use crate::case::case_file::{Expected, Test};
use crate::case::features;
use crate::case::features::Feature;
use crate::error::{Error, Result};
use crate::judge::{Symptom, Verdict};
use crate::subjects::{pcre2_ffi, pcre2_older};

/// The name and the text of each built-in list: that of the pinned peers, and that of the PCRE2
/// which many systems have.
pub const BUILT_IN: [(&str, &str); 2] = [
    ("known-faults.toml", include_str!("../../data/known-faults.toml")),
    ("older-pcre2-faults.toml", include_str!("../../data/older-pcre2-faults.toml")),
];

/// A minimized case of any fault may have these, since they stand in for one another.
const INCIDENTAL: &[Feature] = &[
    Feature::Literal,
    Feature::NonAscii,
    Feature::Dot,
    Feature::Empty,
    Feature::Group,
    Feature::Capture,
    Feature::NamedGroup,
];

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Facts {
    pub subjects: Vec<String>,
    /// Those of the subjects that the fault never spares.
    #[serde(default)]
    always: Vec<String>,
    pub versions: Vec<String>,
    pub cause: String,
    pub evidence: String,
    /// What the peer's own tracker says.
    #[serde(default)]
    pub upstream: String,
    pub symptoms: Vec<Symptom>,
    /// Selectors that must all be found. With none, only the entry's own pattern is known.
    #[serde(default)]
    shape: Vec<String>,
    /// Features that may be there besides.
    #[serde(default)]
    also: Vec<String>,
    /// Text that the wrong answer must have, such as part of a panic's message.
    #[serde(default)]
    message: String,
    /// A regex, in the rust dialect, that the pattern's text must match.
    pattern_has: Option<String>,
    /// A regex that the haystack's bytes must match.
    haystack_has: Option<String>,
}

#[derive(Clone, Debug)]
pub struct Fault {
    pub test: Test,
    pub facts: Facts,
    selectors: Vec<Selector>,
    allowed: Vec<Feature>,
    pattern_has: Option<LazyRegex>,
    haystack_has: Option<LazyRegex>,
    /// A version that may have the fault too, though the entry was not tried on it.
    assumed_version: Option<String>,
}

/// A regex that is compiled when it is first needed. Most runs need none of the built-in list's.
#[derive(Clone, Debug)]
struct LazyRegex {
    text: String,
    compiled: OnceLock<Result<Regex, regex::Error>>,
}

impl LazyRegex {
    fn new(text: &str) -> LazyRegex {
        LazyRegex { text: text.to_owned(), compiled: OnceLock::new() }
    }

    fn compile(&self) -> Result<&Regex, String> {
        self.compiled.get_or_init(|| Regex::new(&self.text)).as_ref().map_err(|error| {
            let message = error.to_string();
            let cause = message.lines().last().unwrap_or_default().trim_start_matches("error: ");
            format!("{:?} is no regex: {cause}", self.text)
        })
    }

    fn is_match(&self, haystack: &[u8]) -> bool {
        self.compile().is_ok_and(|regex| regex.is_match(haystack))
    }
}

impl Fault {
    /// The fault that a test's `fault` table describes, if it has one. All of it is checked now.
    pub fn of(path: &Path, test: &Test) -> Result<Option<Fault>> {
        let Some(fault) = Fault::with_unchecked_regexes(path, test)? else { return Ok(None) };
        for regex in fault.pattern_has.iter().chain(&fault.haystack_has) {
            regex.compile().map_err(|cause| Error::on_line(path, test.line, cause))?;
        }
        Ok(Some(fault))
    }

    fn with_unchecked_regexes(path: &Path, test: &Test) -> Result<Option<Fault>> {
        let fault = test.fault.as_ref().map(|table| Fault::from_table(test, table)).transpose();
        fault.map_err(|cause| Error::on_line(path, test.line, cause))
    }

    fn from_table(test: &Test, table: &toml::Table) -> Result<Fault, String> {
        let facts: Facts = table
            .clone()
            .try_into()
            .map_err(|error: toml::de::Error| error.message().to_owned())?;
        let selectors: Vec<Selector> =
            facts.shape.iter().map(|text| Selector::parse(text)).collect::<Result<_, _>>()?;
        let mut allowed: Vec<Feature> =
            facts.also.iter().map(|name| shape::feature(name)).collect::<Result<_, _>>()?;
        allowed.extend(selectors.iter().flat_map(Selector::features));
        allowed.extend(INCIDENTAL);
        Ok(Fault {
            test: test.clone(),
            pattern_has: facts.pattern_has.as_deref().map(LazyRegex::new),
            haystack_has: facts.haystack_has.as_deref().map(LazyRegex::new),
            facts,
            selectors,
            allowed,
            assumed_version: None,
        })
    }

    #[cfg(feature = "cli")]
    pub fn names(&self, subject: &crate::subjects::Info) -> bool {
        self.facts.subjects.contains(&subject.name)
            && self.facts.versions.contains(&subject.version)
    }

    pub fn may_be_in(&self, subject: &str, version: &str) -> bool {
        self.facts.subjects.iter().any(|own| own == subject)
            && self.facts.versions.iter().chain(&self.assumed_version).any(|own| own == version)
    }

    fn explains(&self, finding: &Finding) -> bool {
        let facts = &self.facts;
        let wrong = || finding.also_wrong.iter().chain([&finding.subject]);
        let same_fault = finding.verdict != Verdict::OwnFault
            && finding.case.dialect == self.test.case.dialect
            && wrong().all(|subject| self.may_be_in(subject, &finding.version))
            && facts.always.iter().all(|needed| wrong().any(|subject| subject == needed))
            && (self.test.expected != Expected::Invalid || finding.case.hir().is_err())
            && facts.symptoms.contains(&finding.symptom)
            && finding.given.show(0).contains(&facts.message);
        // An option that the entry's own case needs is part of the fault.
        let has_option = |name: &&str| finding.case.options.names().contains(name);
        let has_options = || self.test.case.options.names().iter().all(has_option);
        let has_haystack = || {
            self.haystack_has.as_ref().is_none_or(|regex| regex.is_match(finding.case.haystack()))
        };
        same_fault
            && has_options()
            && has_haystack()
            && (finding.case.pattern == self.test.case.pattern || self.has_shape(finding))
    }

    fn has_shape(&self, finding: &Finding) -> bool {
        let pattern = finding.case.pattern.as_bytes();
        if self
            .pattern_has
            .as_ref()
            .map_or(self.selectors.is_empty(), |regex| !regex.is_match(pattern))
        {
            return false;
        }
        let Ok(tree) = finding.case.tree() else { return self.selectors.is_empty() };
        // A node is accounted for by any one of its features: `lazy` covers a lazy loop.
        let is_allowed = |own: Vec<Feature>| {
            own.is_empty() || own.iter().any(|feature| self.allowed.contains(feature))
        };
        self.selectors.iter().all(|selector| selector.is_in(&tree.root))
            && tree.root.descendants().map(features::of_node).all(is_allowed)
            && (tree.settings.is_empty() || self.allowed.contains(&Feature::Setting))
    }
}

#[derive(Clone, Debug, Default)]
pub struct KnownFaults(pub Vec<Fault>);

type ReadFault = fn(&Path, &Test) -> Result<Option<Fault>>;

fn faults_of(path: &Path, tests: &[Test], read: ReadFault) -> Result<Vec<Fault>> {
    let fault = |test: &Test| {
        let hint = if test.finding.is_some() { ", and this is a finding" } else { "" };
        let cause = format!("a known fault needs a [test.fault] table{hint}");
        let missing = || Error::on_line(path, test.line, cause);
        read(path, test)?.ok_or_else(missing)
    };
    tests.iter().map(fault).collect()
}

impl KnownFaults {
    /// The entries of the given files, and the built-in ones.
    pub fn load(more: &[impl AsRef<Path>]) -> Result<KnownFaults> {
        let mut faults = Vec::new();
        for path in more.iter().map(AsRef::as_ref) {
            faults.extend(faults_of(path, &case_file::read(path)?, Fault::of)?);
        }
        let linked = Some(pcre2_ffi::version()).filter(|own| own != pcre2_older::BUNDLED);
        for (name, text) in &BUILT_IN[..if linked.is_some() { 2 } else { 1 }] {
            let path = Path::new(name);
            let tests = case_file::parse(path, text)?;
            let own = faults_of(path, &tests, Fault::with_unchecked_regexes)?.into_iter();
            faults.extend(own.map(|fault| Fault { assumed_version: linked.clone(), ..fault }));
        }
        Ok(KnownFaults(faults))
    }

    pub fn explaining(&self, finding: &Finding) -> Option<&Fault> {
        self.0.iter().find(|fault| fault.explains(finding))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_regex_of_the_built_in_lists_compiles() {
        for (name, text) in BUILT_IN {
            let path = Path::new(name);
            let faults = faults_of(path, &case_file::parse(path, text).unwrap(), Fault::of);
            assert!(!faults.unwrap().is_empty());
        }
    }
}
