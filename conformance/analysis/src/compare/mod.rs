//! Whether a pattern means the same in two dialects, why not, and what to write in its place.

pub mod assumptions;
pub mod causes;
mod constructs;
mod experiment;
pub mod rewrite;
mod rules;

use rexam_oracle::case::Case;
use rexam_oracle::judge::Panel;

use self::assumptions::Assumption;
use self::causes::{Attribution, Discrepancy, RuleSearch};
use self::rewrite::{Rewrite, Rewriter};
use self::rules::Contrast;
use super::equivalence::proof::{DEEPEST, Proof, prove};
use super::equivalence::referee::Referee;
use super::equivalence::texts::Texts;
use super::equivalence::{Effort, Sameness};
use super::side::{NoAnswers, Side};

pub enum PortOutcome {
    /// How that was proved.
    Same(&'static str),
    Differs {
        /// The gravest comes first.
        causes: Vec<Discrepancy>,
        /// Rules that may be further causes.
        unsettled: Vec<String>,
        /// Whether no haystack that is shorter than the first witness tells the two apart.
        is_shortest: bool,
    },
    Rejected {
        /// 0 for the first side, and 1 for the second.
        side: usize,
        construct: Option<String>,
        /// What is wrong, whatever the place.
        message: String,
        cause: String,
    },
    /// What was tried.
    Unknown(String),
}

/// All that is said of one pattern.
pub struct Portability {
    pub outcome: PortOutcome,
    /// There is none where the pattern needs none, or where its own meaning is not known.
    pub rewrite: Option<Rewrite>,
    pub assumptions: Vec<Assumption>,
}

pub struct Comparer<'a> {
    sides: [Side<'a>; 2],
    texts: Texts,
    referee: Referee,
    contrasts: Vec<Contrast>,
    rewriter: Rewriter<'a>,
}

impl<'a> Comparer<'a> {
    /// `panel` has the built-in subjects.
    pub fn new(panel: Panel, sides: [Side<'a>; 2], texts: Texts) -> Self {
        let cases = sides.map(|side| side.case("", &[]));
        Comparer {
            sides,
            texts,
            referee: Referee::new(panel, &cases),
            contrasts: rules::contrasts(&cases),
            rewriter: Rewriter::new(sides, texts),
        }
    }

    /// The samples are texts that the pattern is meant for.
    pub fn compare(&mut self, pattern: &str, samples: &[String]) -> Portability {
        let cases = self.sides.map(|side| side.case(pattern, samples));
        let outcome = self.refusal(&cases).unwrap_or_else(|| self.inquire(&cases));
        let causes = match &outcome {
            PortOutcome::Differs { causes, .. } => Some(causes.as_slice()),
            PortOutcome::Rejected { side: 1, .. } => Some([].as_slice()),
            _ => None,
        };
        let rewrite =
            causes.and_then(|causes| self.rewriter.rewrite(&mut self.referee, &cases, causes));
        let has_counterpart = matches!(outcome, PortOutcome::Same(_) | PortOutcome::Differs { .. })
            || matches!(rewrite, Some(Rewrite::Found { .. }));
        let assumptions =
            if has_counterpart { assumptions::of(self.sides, &cases, self.texts) } else { vec![] };
        Portability { outcome, rewrite, assumptions }
    }

    fn refusal(&mut self, cases: &[Case; 2]) -> Option<PortOutcome> {
        (0..2).find_map(|side| {
            Some(match self.sides[side].refusal(&mut self.referee, side, &cases[side])? {
                NoAnswers::Unknown(why) => PortOutcome::Unknown(why),
                NoAnswers::Rejected(message) => {
                    let (construct, cause) = constructs::refused(cases, self.sides, side, &message);
                    PortOutcome::Rejected { side, construct, message, cause }
                }
            })
        })
    }

    fn inquire(&mut self, cases: &[Case; 2]) -> PortOutcome {
        let is_too_deep = |case: &Case| case.tree().is_ok_and(|tree| tree.nesting > DEEPEST);
        if cases.iter().any(is_too_deep) {
            return PortOutcome::Unknown("it is nested too deep".to_owned());
        }
        let inquiry = RuleSearch {
            referee: &mut self.referee,
            cases,
            names: self.sides.map(|side| side.name),
            contrasts: &self.contrasts,
            texts: self.texts,
        };
        match inquiry.run() {
            Attribution::Same(how) => PortOutcome::Same(how),
            Attribution::Unknown(tried) => PortOutcome::Unknown(tried),
            Attribution::Differs { causes, unsettled } => {
                let is_shortest = self.is_shortest(cases, &causes[0].witness.haystack);
                PortOutcome::Differs { causes, unsettled, is_shortest }
            }
        }
    }

    fn is_shortest(&self, cases: &[Case; 2], witness: &str) -> bool {
        let [Ok(from), Ok(to)] = cases.each_ref().map(Case::hir) else { return false };
        let scope = Sameness { texts: self.texts, has_groups: true };
        match prove([&from, &to], scope, Effort::MODERATE.before_probes) {
            Proof::Separated(shortest) => shortest.chars().count() == witness.chars().count(),
            _ => witness.is_empty(),
        }
    }
}
