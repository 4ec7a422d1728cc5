//! A disagreement that has been minimized and blamed.

pub mod builds;
pub(crate) mod cures;
pub mod evidence;
pub mod exhibit;
pub(crate) mod fail_on;
mod replay;
pub mod saving;
pub(crate) mod source;
mod text;

use std::collections::BTreeSet;
use std::path::PathBuf;

use rexam_oracle::case::Case;
use rexam_oracle::case::answer::Reply;
use rexam_oracle::case::case_file;
use rexam_oracle::case::case_file::Expected;
use rexam_oracle::case::toml_text::{list, string};
use rexam_oracle::judge::{Oracle, Symptom, Verdict};
use rexam_oracle::subjects::Info;
use rexam_oracle::text::visible;
use serde::{Deserialize, Serialize};

use self::builds::BetweenBuilds;
pub use self::replay::check_command;
use crate::ListedAt;
use crate::accept::KnownFault;
use crate::cause::Cause;

/// One subject's wrong answer, on the smallest input found that shows it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Finding {
    pub verdict: Verdict,
    pub subject: String,
    pub version: String,
    /// The engine that the subject is one configuration of.
    pub family: String,
    pub symptom: Symptom,
    pub case: Case,
    pub expected: Reply,
    pub given: Reply,
    pub evidence: Vec<String>,
    pub also_wrong: Vec<String>,
    /// The subject whose answer is the expected one, where the model cannot fault the given one.
    pub contradicts: Option<String>,
    #[serde(default)]
    pub between_builds: Option<BetweenBuilds>,
    /// The construct, if the subject differs on its plainest use.
    #[serde(default)]
    pub difference: Option<String>,
    pub(super) cause: Cause,
    /// False if it could not be shown again, or there was no time to shrink it.
    pub is_minimal: bool,
    /// The name of the entry, or of the accepted finding, that has its cause.
    pub known: Option<String>,
    /// Whether that is an entry with cures.
    pub(super) is_listed: bool,
    /// The name of an entry whose cures mend it, but whose case or controls have changed.
    pub(super) lapsed_entry: Option<String>,
    /// The seed, and the number of the generated case that led here.
    pub origin: Option<(u64, u64)>,
    /// The lowest number of a generated case that led to a finding of this cause.
    pub first_seen: Option<u64>,
    /// The user's own patterns that led to a finding of this cause.
    #[serde(default)]
    pub sources: BTreeSet<ListedAt>,
    /// What `--profile` was given for the subject.
    #[serde(default)]
    pub profile: Option<String>,
    /// The command that starts the subject, if it is an outside program.
    pub command: Option<String>,
    /// Whether the subject is an outside engine that was linked in, so that no command starts it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(super) is_linked_in: bool,
    pub file: Option<PathBuf>,
    /// Other findings that have the same cause.
    pub variants: Vec<Finding>,
}

impl Finding {
    /// A fault of `subject` that has no evidence, file or origin yet.
    pub fn new(
        verdict: Verdict,
        subject: &Info,
        symptom: Symptom,
        case: Case,
        given: Reply,
    ) -> Finding {
        Finding {
            verdict,
            subject: subject.name.clone(),
            version: subject.version.clone(),
            family: subject.family.clone(),
            symptom,
            expected: Oracle::new(&case).reply(),
            case,
            given,
            evidence: Vec::new(),
            also_wrong: Vec::new(),
            contradicts: None,
            between_builds: None,
            difference: None,
            cause: Cause::default(),
            is_minimal: true,
            is_listed: false,
            lapsed_entry: None,
            known: None,
            origin: None,
            first_seen: None,
            sources: BTreeSet::new(),
            command: None,
            is_linked_in: false,
            profile: None,
            file: None,
            variants: Vec::new(),
        }
    }

    pub fn with_variants(&self) -> impl Iterator<Item = &Finding> {
        [self].into_iter().chain(&self.variants)
    }

    pub fn is_known(&self) -> bool {
        self.known.is_some()
    }

    /// The list is no witness, so the verdict stays as it is.
    pub(super) fn explain_by(&mut self, entry: &KnownFault) {
        self.known = Some(entry.test.name.clone());
        self.is_listed = true;
        let stated = [&entry.facts.evidence, &entry.facts.cause, &entry.facts.upstream];
        self.evidence.extend(stated.into_iter().filter(|text| !text.is_empty()).cloned());
    }

    pub(super) fn liken_to(&mut self, entry: &KnownFault) {
        let name = &entry.test.name;
        self.lapsed_entry = Some(name.clone());
        self.evidence.push(format!(
            "the cures of {name} mend it, but that entry's case or a control has changed"
        ));
    }

    /// Equal only for findings that have one cause, though those may have different keys.
    pub fn key(&self) -> String {
        match (&self.known, &self.lapsed_entry) {
            (Some(name), _) => name.clone(),
            (None, Some(name)) => format!("{} like {name}", self.family),
            _ if self.is_minimal => format!("{} {}", self.family, self.cause.key()),
            _ => format!("{} {}, not minimized", self.family, self.cause.failure),
        }
    }

    pub(super) fn has_cause_of(&self, other: &Finding) -> bool {
        let is_comparable = |finding: &Finding| finding.is_minimal && !finding.is_known();
        let (a, b) = (&self.case, &other.case);
        // One may be marked as not minimized, and so have no cause to compare.
        let is_one_failure = (&self.family, self.symptom) == (&other.family, other.symptom)
            && *a == Case { budget: a.budget, ..b.clone() };
        self.key() == other.key()
            || is_one_failure && !self.is_known() && !other.is_known()
            || is_comparable(self)
                && is_comparable(other)
                && self.family == other.family
                && (self.cause.explains(&other.cause) || other.cause.explains(&self.cause))
    }

    pub fn headline(&self) -> String {
        visible(&format!("{} {} {}", self.subject, self.version, self.complaint()))
    }

    pub fn json(&self) -> serde_json::Value {
        let haystack = self.case.haystack();
        let mut json = serde_json::json!({
            "verdict": self.verdict,
            "subject": self.subject,
            "version": self.version,
            "dialect": self.case.dialect.name(),
            "pattern": self.case.pattern,
            "haystack": str::from_utf8(haystack).map_or_else(|_| rexam_oracle::text::escape(haystack), str::to_owned),
            "haystack_is_escaped": str::from_utf8(haystack).is_err(),
            "flags": self.case.flags(),
            "rules": rexam_oracle::case::profile::changes_of(self.case.rules()),
            "options": self.case.options.names(),
            "known": self.is_known(),
            "known_as": self.known,
            "file": self.file.as_ref().map(|file| file.to_string_lossy()),
            "symptom": self.symptom,
            "expected": self.expected.json(0),
            "given": self.given.json(0),
            "evidence": self.evidence,
            "difference": self.difference,
            "earlier_requests": self.case.earlier_requests.len(),
            "also_wrong": self.also_wrong,
            "features": rexam_oracle::case::features::names_in(&self.case),
            "first_seen": self.first_seen,
            "mistake": crate::cause::mistake::of(self.symptom, &self.expected, &self.given),
            "minimal": self.is_minimal,
            "cures": self.cause.cures(),
            "controls": self.cause.controls,
            "variants": self.variants.iter().map(Finding::json).collect::<Vec<_>>(),
        });
        if !self.sources.is_empty() {
            json["sources"] = serde_json::json!(self.sources);
        }
        if let Some(patterns) = self.case.patterns() {
            json["patterns"] = patterns.into();
            json["search"] = self.case.set_search().name().into();
        }
        if let Some(template) = self.case.template() {
            json["replace"] = template.into();
        }
        if !self.case.asks.calls.is_empty() {
            json["calls"] = serde_json::json!(self.case.asks.calls);
        }
        if self.case.splits() {
            json["split"] = true.into();
        }
        if let Some(between) = &self.between_builds {
            json["side"] = between.side.name().into();
            json["model"] = between.by_model.json(0);
        }
        json
    }

    /// A file that `conform` replays.
    pub fn to_toml(&self, name: &str) -> String {
        let strings = |items: &[String]| list(items, |item| string(item));
        let symptom = serde_json::json!(self.symptom);
        let mut details = vec![
            ("verdict", string(&self.verdict.to_string())),
            ("subject", string(&self.subject)),
            ("version", string(&self.version)),
            ("symptom", symptom.to_string()),
            ("given", string(&self.given.show(0))),
            ("evidence", strings(&self.evidence)),
            ("also-wrong", strings(&self.also_wrong)),
            ("rexam", string(env!("CARGO_PKG_VERSION"))),
        ];
        if let Some(name) = &self.known {
            details.push(("known-as", string(name)));
        }
        if let Some(command) = &self.command {
            details.push(("subject-cmd", string(command)));
        }
        if let Some(between) = &self.between_builds {
            details.extend(
                between.baseline_command.iter().map(|command| ("baseline-cmd", string(command))),
            );
            details.push(("side", string(between.side.name())));
            details.push(("other-side-gave", string(&self.expected.show(0))));
        }
        if let Some((seed, number)) = self.origin {
            // A seed may not fit TOML's signed integers.
            details.push(("seed", string(&seed.to_string())));
            details.push(("pattern-number", number.to_string()));
        }
        if !self.sources.is_empty() {
            let lines = self.sources.iter().map(|source| format!("  {},\n", source.to_toml()));
            details.push(("sources", format!("[\n{}]", lines.collect::<String>())));
        }
        if let Some(cause) = toml::Value::try_from(&self.cause).ok().filter(|_| !self.is_listed) {
            details.push(("cause", cause.to_string()));
        }
        let details: String =
            details.iter().map(|(key, value)| format!("{key} = {value}\n")).collect();
        // Our own engine is held to the file too, so another subject's answer has no place in it.
        let by_model = self.contradicts.as_ref().map(|_| Oracle::new(&self.case).reply());
        let expected = Expected::from_model(by_model.as_ref().unwrap_or(&self.expected));
        let test = case_file::write(name, &self.case, &expected);
        format!("format = {}\n\n{test}\n[test.finding]\n{details}", case_file::FORMAT)
    }
}
