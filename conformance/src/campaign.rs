//! Fuzzing a Rust engine from its own tests.

use std::fmt;

use rexam_oracle::case::Case;
use rexam_oracle::error::Result;
use rexam_oracle::judge::{Panel, Verdict};
use rexam_oracle::subjects::{self, Subject};
use rexam_triage::Investigator;
use rexam_triage::accept::KnownFaults;
use rexam_triage::fuzz::campaign::{generator, run};
use rexam_triage::fuzz::summary::Summary;
use rexam_triage::group::Store;
use serde::{Deserialize, Serialize};

/// Fuzzes a Rust engine in this process, for that engine's own tests. See the crate's example.
pub struct Campaign {
    subject: Box<dyn Subject>,
    seed: u64,
    patterns: u64,
}

/// What a [`Campaign`] found.
#[derive(Debug)]
#[non_exhaustive]
pub struct Report {
    /// One for each cause.
    pub findings: Vec<Finding>,
    /// Pairs of pattern and haystack on which the subject agreed with the model.
    pub agreed: u64,
    /// Pairs that it declined, rejected or gave up on, or that the model could not answer.
    pub unchecked: u64,
}

impl Campaign {
    /// A campaign of 1,000 patterns with the seed 0.
    pub fn new(subject: impl Subject + 'static) -> Campaign {
        Campaign { subject: Box::new(subject), seed: 0, patterns: 1_000 }
    }

    /// Sets the seed. The same seed gives the same cases.
    #[must_use]
    pub fn seed(self, seed: u64) -> Campaign {
        Campaign { seed, ..self }
    }

    /// Sets the number of patterns, each of which gets about twenty haystacks.
    #[must_use]
    pub fn patterns(self, patterns: u64) -> Campaign {
        Campaign { patterns, ..self }
    }

    /// Runs it. A panic in the subject is a finding; an abort or a hang is not survived.
    ///
    /// It fails if the subject answered nothing that could be checked, or if a wrong answer was left
    /// unexplained and there is no finding.
    pub fn run(self) -> Result<Report> {
        let panel = Panel::new(subjects::built_in(), &[], Some(self.subject))?;
        let generator = generator(&panel, None)?;
        let mut investigator = Investigator::new(panel, KnownFaults::load(&[] as &[&str])?);
        let (summary, findings) = run(
            &mut investigator,
            &generator,
            self.seed,
            0..self.patterns,
            Summary::default(),
            || false,
        );
        summary.require_checks(&[])?;
        if findings.iter().all(|finding| finding.is_known()) {
            summary.require_verdicts(true)?;
        }
        let mut store = Store::new(None);
        for finding in findings {
            store.add(finding);
        }
        let counts = summary.subjects.into_values().next().unwrap_or_default();
        Ok(Report {
            findings: store
                .into_sorted()
                .0
                .into_iter()
                .map(|(found, _hits)| Finding(found))
                .collect(),
            agreed: counts.agreed,
            unchecked: counts.unchecked + counts.declined + counts.gave_up,
        })
    }
}

/// One subject's wrong answer, on the smallest input found that shows it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Finding(rexam_triage::Finding);

impl Finding {
    /// Who is at fault.
    pub fn verdict(&self) -> Verdict {
        self.0.verdict
    }

    /// The name of the subject that differs from the model.
    pub fn subject(&self) -> &str {
        &self.0.subject
    }

    /// The minimized case, which has one haystack.
    pub fn case(&self) -> &Case {
        &self.0.case
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
