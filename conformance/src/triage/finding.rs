//! A disagreement that has been minimized and blamed.

use std::collections::BTreeSet;
use std::fmt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Source;
use super::baseline::BetweenBuilds;
use super::cause::Cause;
use super::known::Fault;
use crate::case::Case;
use crate::case::answer::Reply;
use crate::case::asks::SetSearch;
use crate::case::case_file;
use crate::case::case_file::{Expected, list, string};
use crate::judge::{Oracle, Symptom, Verdict};
use crate::subjects::Info;
use crate::text::{clipped, escape, quoted, shell_word, visible};

const MOST_CURES_SHOWN: usize = 4;
const MOST_SOURCES_SHOWN: usize = 10;
/// A command with more of a haystack than this would flood a terminal.
const LONGEST_TYPED_HAYSTACK: usize = 4096;

/// One subject's wrong answer, on the smallest input found that shows it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Finding {
    pub(crate) verdict: Verdict,
    pub(crate) subject: String,
    pub(crate) version: String,
    /// The engine that the subject is one configuration of.
    pub(crate) family: String,
    pub(crate) symptom: Symptom,
    pub(crate) case: Case,
    pub(crate) expected: Reply,
    pub(crate) given: Reply,
    pub(crate) evidence: Vec<String>,
    pub(crate) also_wrong: Vec<String>,
    /// The subject whose answer is the expected one, where the model cannot fault the given one.
    pub(crate) contradicts: Option<String>,
    #[serde(default)]
    pub(crate) between_builds: Option<BetweenBuilds>,
    pub(super) cause: Cause,
    /// False if it could not be shown again, or there was no time to shrink it.
    pub(crate) is_minimal: bool,
    /// The name of the entry, or of the accepted finding, that has its cause.
    pub(crate) known: Option<String>,
    /// Whether that is an entry with cures.
    pub(super) is_listed: bool,
    /// The name of an entry whose cures mend it, but whose case or controls have changed.
    pub(super) lapsed_entry: Option<String>,
    /// The seed, and the number of the generated case that led here.
    pub(crate) origin: Option<(u64, u64)>,
    /// The lowest number of a generated case that led to a finding of this cause.
    pub(crate) first_seen: Option<u64>,
    /// The user's own patterns that led to a finding of this cause.
    #[serde(default)]
    pub(crate) sources: BTreeSet<Source>,
    /// What `--profile` was given for the subject.
    #[serde(default)]
    pub(crate) profile: Option<String>,
    /// The command that starts the subject, if it is an outside program.
    pub(crate) command: Option<String>,
    pub(crate) file: Option<PathBuf>,
    /// Other findings that have the same cause.
    pub(crate) variants: Vec<Finding>,
}

impl Finding {
    /// A fault of `subject` that has no evidence, file or origin yet.
    pub(crate) fn new(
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
            cause: Cause::default(),
            is_minimal: true,
            is_listed: false,
            lapsed_entry: None,
            known: None,
            origin: None,
            first_seen: None,
            sources: BTreeSet::new(),
            command: None,
            profile: None,
            file: None,
            variants: Vec::new(),
        }
    }

    /// Who is at fault.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The name of the subject that differs from the model.
    pub fn subject(&self) -> &str {
        &self.subject
    }

    /// The minimized case, which has one haystack.
    pub fn case(&self) -> &Case {
        &self.case
    }

    pub(crate) fn is_known(&self) -> bool {
        self.known.is_some()
    }

    /// The list is no witness, so the verdict stays as it is.
    pub(super) fn explain_by(&mut self, entry: &Fault) {
        self.known = Some(entry.test.name.clone());
        self.is_listed = true;
        let stated = [&entry.facts.evidence, &entry.facts.cause, &entry.facts.upstream];
        self.evidence.extend(stated.into_iter().filter(|text| !text.is_empty()).cloned());
    }

    pub(super) fn liken_to(&mut self, entry: &Fault) {
        let name = &entry.test.name;
        self.lapsed_entry = Some(name.clone());
        self.evidence.push(format!(
            "the cures of {name} mend it, but that entry's case or a control has changed"
        ));
    }

    /// Equal only for findings that have one cause, though those may have different keys.
    pub(crate) fn key(&self) -> String {
        match (&self.known, &self.lapsed_entry) {
            (Some(name), _) => name.clone(),
            (None, Some(name)) => format!("{} like {name}", self.family),
            _ if self.is_minimal => format!("{} {}", self.family, self.cause.key()),
            _ => format!("{} {}, not minimized", self.family, self.cause.failure),
        }
    }

    pub(super) fn has_cause_of(&self, other: &Finding) -> bool {
        let is_comparable = |own: &Finding| own.is_minimal && !own.is_known();
        self.key() == other.key()
            || is_comparable(self)
                && is_comparable(other)
                && self.family == other.family
                && (self.cause.explains(&other.cause) || other.cause.explains(&self.cause))
    }

    pub(crate) fn headline(&self) -> String {
        visible(&format!("{} {} {}", self.subject, self.version, self.complaint()))
    }

    /// The first few of the user's patterns that led here, and how many more there are.
    pub(crate) fn source_lines(&self) -> Vec<String> {
        let shown = self.sources.iter().take(MOST_SOURCES_SHOWN);
        let mut lines: Vec<String> = shown.map(|source| clipped(&source.to_string())).collect();
        let hidden = self.sources.len() - lines.len();
        lines.extend((hidden > 0).then(|| format!("and {hidden} more, which its file lists")));
        lines
    }

    fn has_long_haystack(&self) -> bool {
        self.case.haystack().len() > LONGEST_TYPED_HAYSTACK
    }

    /// Whether the case has something that the command line of `rexam check` cannot carry.
    fn needs_file_to_replay(&self) -> bool {
        self.case.first_option_beyond_flags().is_some()
            || self.case.rules().is_profile() && self.command.is_none()
            || !self.case.warm_up.is_empty()
            || self.has_long_haystack()
            || self.case.shown_pattern().contains('\0')
            || self.case.template().is_some_and(|template| template.contains('\0'))
            || self.case.set_search() != SetSearch::Leftmost
            || self.case.patterns().is_some_and(|patterns| patterns.is_empty())
    }

    /// A command that shows the disagreement again.
    pub(crate) fn replay(&self) -> String {
        let mut subject = String::new();
        let baseline = self.between_builds.as_ref().and_then(|own| own.baseline_command.clone());
        for (flag, value) in [
            ("--subject-cmd", &self.command),
            ("--baseline-cmd", &baseline),
            ("--profile", &self.profile),
        ] {
            subject.extend(value.iter().map(|value| format!(" {flag} {}", shell_word(value))));
        }
        match &self.file {
            Some(file) if self.needs_file_to_replay() => {
                let path = Path::new(".").join(file);
                let command = if baseline.is_some() { "minimize" } else { "conform" };
                format!("rexam {command}{subject} {}", shell_word(&path.to_string_lossy()))
            }
            _ => check_command(&self.case, &subject),
        }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn json(&self) -> serde_json::Value {
        let haystack = self.case.haystack();
        let mut json = serde_json::json!({
            "verdict": self.verdict,
            "subject": self.subject,
            "version": self.version,
            "dialect": self.case.dialect.name(),
            "pattern": self.case.pattern,
            "haystack": str::from_utf8(haystack).map_or_else(|_| escape(haystack), str::to_owned),
            "haystack_is_escaped": str::from_utf8(haystack).is_err(),
            "flags": self.case.flags(),
            "rules": crate::case::profile::changes_of(self.case.rules()),
            "options": self.case.options.names(),
            "known": self.is_known(),
            "known_as": self.known,
            "file": self.file.as_ref().map(|file| file.to_string_lossy()),
            "symptom": self.symptom,
            "expected": self.expected.json(0),
            "given": self.given.json(0),
            "evidence": self.evidence,
            "also_wrong": self.also_wrong,
            "features": crate::case::features::names_in(&self.case),
            "first_seen": self.first_seen,
            "mistake": super::mistake::of(self.symptom, &self.expected, &self.given),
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
    pub(crate) fn to_toml(&self, name: &str) -> String {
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
            details
                .extend(between.baseline_command.iter().map(|own| ("baseline-cmd", string(own))));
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

/// `rexam check`, for the first haystack of a case without options.
pub fn check_command(case: &Case, more_flags: &str) -> String {
    let haystack = escape(case.haystack());
    let escapes = if haystack.contains('\\') { " --escapes" } else { "" };
    let patterns = case.patterns().unwrap_or_else(|| vec![case.pattern.clone()]);
    let pattern = patterns.first().map_or("", String::as_str);
    let dashes = if pattern.starts_with('-') || haystack.starts_with('-') { " --" } else { "" };
    let (pattern, haystack) = (shell_word(pattern), shell_word(&haystack));
    let mut asks = String::new();
    asks.extend(case.template().map(|template| format!(" --replace {}", shell_word(template))));
    asks.extend(case.splits().then_some(" --split"));
    asks.extend((case.is_set() && patterns.len() == 1).then_some(" --set"));
    asks.extend(patterns.iter().skip(1).map(|other| format!(" --also {}", shell_word(other))));
    let own_flags = case.flags().filter(|_| case.options != Default::default());
    let flags = own_flags.map_or(String::new(), |flags| format!(" --flags {}", shell_word(&flags)));
    format!(
        "rexam check --dialect {}{flags}{asks}{more_flags}{escapes}{dashes} {pattern} {haystack}",
        case.dialect
    )
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}: {}", self.verdict, self.headline())?;
        let mut row = |label: &str, text: &str| {
            if text.is_empty() { Ok(()) } else { writeln!(f, "  {label:<9} {}", visible(text)) }
        };
        let label = if self.case.is_set() { "patterns" } else { "pattern" };
        row(label, &format!("{}  ({})", self.case.shown_pattern(), self.case.rules()))?;
        row("haystack", &clipped(&quoted(self.case.haystack())))?;
        for source in self.source_lines() {
            row("from", &source)?;
        }
        row("asked for", &self.case.asks_in_words().join(", "))?;
        let warm_up: Vec<_> = self.case.warm_up.iter().map(|haystack| quoted(haystack)).collect();
        row("after", &warm_up.join(", "))?;
        match self.case.flags().filter(|_| self.case.first_option_beyond_flags().is_none()) {
            Some(flags) => row("flags", if flags.is_empty() { "none" } else { &flags })?,
            None => row("options", &self.case.options.names().join(", "))?,
        }
        for (label, reply) in self.labelled_answers() {
            row(label, &clipped(&reply.show(0)))?;
        }
        row("note", if self.is_minimal { "" } else { "this case is not minimized" })?;
        row("also by", &self.also_wrong.join(", "))?;
        row("evidence", self.evidence.first().map_or("", String::as_str))?;
        let cures = self.cause.cures();
        row("cured by", &cures[..cures.len().min(MOST_CURES_SHOWN)].join("; "))?;
        row("right on", &self.cause.controls.join("  "))?;
        let variants: Vec<String> =
            self.variants.iter().map(|variant| variant.case.shown_pattern()).collect();
        row("variants", &variants.join("  "))?;
        row("known as", self.known.as_deref().unwrap_or_default())?;
        row("file", &self.file.as_deref().unwrap_or(Path::new("")).to_string_lossy())?;
        match self.file.is_none() && self.has_long_haystack() {
            true => row("replay", "the haystack is too long for a command; --json gives it"),
            false => row("replay", &self.replay()),
        }
    }
}
