//! A disagreement that has been minimized and blamed.

use std::collections::BTreeSet;
use std::fmt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::case::answer::Reply;
use crate::case::case_file;
use crate::case::case_file::{Expected, list, string};
use crate::case::features;
use crate::case::features::Feature;
use crate::case::{Case, Options};
use crate::judge::{Oracle, Symptom, Verdict};
use crate::subjects::Info;
use crate::text::{escape, quoted, shell_word, visible};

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
    /// False if it could not be shown again, and so not be shrunk.
    pub(crate) is_minimal: bool,
    /// The name of its entry on the known list.
    pub(crate) known: Option<String>,
    /// The seed, and the number of the generated case that led here.
    pub(crate) origin: Option<(u64, u64)>,
    /// The lowest number of a generated case that led to a finding of this cause.
    pub(crate) first_seen: Option<u64>,
    /// The command that starts the subject, if it is an outside program.
    pub(crate) command: Option<String>,
    pub(crate) file: Option<PathBuf>,
    /// Other findings that probably have the same cause.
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
            is_minimal: true,
            known: None,
            origin: None,
            first_seen: None,
            command: None,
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

    pub(crate) fn features(&self) -> BTreeSet<Feature> {
        features::of_case(&self.case)
    }

    pub(crate) fn headline(&self) -> String {
        visible(&format!("{} {} {}", self.subject, self.version, self.symptom))
    }

    /// Whether the case has something that the command line of `rexam check` cannot carry.
    fn needs_file_to_replay(&self) -> bool {
        self.case.options != Options::default()
            || !self.case.warm_up.is_empty()
            || self.case.pattern.contains('\0')
    }

    /// A command that shows the disagreement again.
    pub(crate) fn replay(&self) -> String {
        let subject = self
            .command
            .as_ref()
            .map_or(String::new(), |command| format!(" --subject-cmd {}", shell_word(command)));
        match &self.file {
            Some(file) if self.needs_file_to_replay() => {
                let path = Path::new(".").join(file);
                format!("rexam conform{subject} {}", shell_word(&path.to_string_lossy()))
            }
            _ => check_command(&self.case, &subject),
        }
    }

    #[cfg(feature = "cli")]
    pub(crate) fn json(&self) -> serde_json::Value {
        let haystack = self.case.haystack();
        serde_json::json!({
            "verdict": self.verdict,
            "subject": self.subject,
            "version": self.version,
            "dialect": self.case.dialect.name(),
            "pattern": self.case.pattern,
            "haystack": str::from_utf8(haystack).map_or_else(|_| escape(haystack), str::to_owned),
            "haystack_is_escaped": str::from_utf8(haystack).is_err(),
            "options": self.case.options.names(),
            "known": self.is_known(),
            "known_as": self.known,
            "file": self.file.as_ref().map(|file| file.to_string_lossy()),
            "symptom": self.symptom,
            "expected": self.expected.json(0),
            "given": self.given.json(0),
            "evidence": self.evidence,
            "also_wrong": self.also_wrong,
            "features": self.features().into_iter().map(Feature::name).collect::<Vec<_>>(),
            "first_seen": self.first_seen,
            "mistake": super::cause::mistake(self),
            "variants": self.variants.iter().map(Finding::json).collect::<Vec<_>>(),
        })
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
        if let Some((seed, number)) = self.origin {
            // A seed may not fit TOML's signed integers.
            details.push(("seed", string(&seed.to_string())));
            details.push(("pattern-number", number.to_string()));
        }
        let details: String =
            details.iter().map(|(key, value)| format!("{key} = {value}\n")).collect();
        let test = case_file::write(name, &self.case, &Expected::from_model(&self.expected));
        format!("format = {}\n\n{test}\n[test.finding]\n{details}", case_file::FORMAT)
    }
}

/// `rexam check`, for the first haystack of a case without options.
pub fn check_command(case: &Case, more_flags: &str) -> String {
    let haystack = escape(case.haystack());
    let escapes = if haystack.contains('\\') { " --escapes" } else { "" };
    let dashes =
        if case.pattern.starts_with('-') || haystack.starts_with('-') { " --" } else { "" };
    let (pattern, haystack) = (shell_word(&case.pattern), shell_word(&haystack));
    format!(
        "rexam check --dialect {}{more_flags}{escapes}{dashes} {pattern} {haystack}",
        case.dialect
    )
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}: {}", self.verdict, self.headline())?;
        let mut row = |label: &str, text: &str| {
            if text.is_empty() { Ok(()) } else { writeln!(f, "  {label:<9} {}", visible(text)) }
        };
        row("pattern", &format!("{}  ({})", self.case.pattern, self.case.dialect))?;
        row("haystack", &quoted(self.case.haystack()))?;
        let warm_up: Vec<_> = self.case.warm_up.iter().map(|haystack| quoted(haystack)).collect();
        row("after", &warm_up.join(", "))?;
        row("options", &self.case.options.names().join(", "))?;
        row("expected", &self.expected.show(0))?;
        row("given", &self.given.show(0))?;
        row("also by", &self.also_wrong.join(", "))?;
        row("evidence", self.evidence.first().map_or("", String::as_str))?;
        let variants: Vec<&str> =
            self.variants.iter().map(|variant| &*variant.case.pattern).collect();
        row("variants", &variants.join("  "))?;
        row("known as", self.known.as_deref().unwrap_or_default())?;
        row("file", &self.file.as_deref().unwrap_or(Path::new("")).to_string_lossy())?;
        row("replay", &self.replay())
    }
}
