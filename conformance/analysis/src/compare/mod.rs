//! Whether a pattern means the same in two dialects, why not, and what to write in its place.

pub mod assumptions;
pub mod causes;
mod constructs;
mod experiment;
pub mod rewrite;
mod rules;

use std::cell::OnceCell;

use rexam_oracle::case::Case;
use rexam_oracle::case::listed::Listed;
use rexam_oracle::error::Result;

use self::assumptions::Assumption;
use self::causes::{Attribution, Discrepancy, RuleSearch};
use self::rewrite::near::NearRewrite;
use self::rewrite::{Rewrite, Rewriter};
use self::rules::Contrast;
use super::equivalence::proof::{DEEPEST, Proof, prove};
use super::equivalence::referee::Referee;
use super::equivalence::second_opinion::Hearing;
use super::equivalence::texts::Texts;
use super::equivalence::{Effort, Sameness, probes};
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
    /// The pattern with its flags, as each side reads it.
    pub cases: [Case; 2],
    pub outcome: PortOutcome,
    /// There is none where the pattern needs none, or where its own meaning is not known.
    pub rewrite: Option<Rewrite>,
    pub near_rewrite: Option<NearRewrite>,
    pub assumptions: Vec<Assumption>,
    /// For each side, the real engine that stands behind all this. `None` if only the model does.
    pub confirmed_by: [Option<String>; 2],
}

pub struct Comparer<'a> {
    sides: [Side<'a>; 2],
    texts: Texts,
    referee: Referee,
    contrasts: Vec<Contrast>,
    rewriter: Rewriter<'a>,
}

/// The pattern as each side reads it. The second has those of its flags that it can have.
pub fn cases(listed: &Listed, [from, to]: [Side; 2]) -> Result<[Case; 2]> {
    let source = listed.flagged(from.case(&listed.pattern, &listed.haystacks))?;
    let mut target = to.case(&source.pattern, &listed.haystacks).with_flags_of(&source);
    let has_flag_u = |case: &Case| case.flag_options().contains(&"unicode");
    if listed.flags.is_some() && has_flag_u(&source) && has_flag_u(&target) {
        target.options.unicode = source.options.unicode;
    }
    Ok([source, target])
}

impl<'a> Comparer<'a> {
    pub fn new(referee: Referee, sides: [Side<'a>; 2], texts: Texts) -> Self {
        let contrasts = rules::contrasts(sides.map(|side| side.profile.rules()));
        Comparer { sides, texts, referee, contrasts, rewriter: Rewriter::new(sides, texts) }
    }

    /// The haystacks of the cases are samples of the text that the pattern is meant for.
    pub fn compare(&mut self, cases: &[Case; 2]) -> Portability {
        let mut outcome = self.refusal(cases).unwrap_or_else(|| self.inquire(cases));
        let causes = match &outcome {
            PortOutcome::Differs { causes, .. } => Some(causes.as_slice()),
            PortOutcome::Rejected { side: 1, .. } => Some([].as_slice()),
            _ => None,
        };
        let (mut rewrite, mut near_rewrite) = causes
            .and_then(|causes| self.rewriter.rewrite(&mut self.referee, cases, causes))
            .map_or((None, None), |(exact, near)| (Some(exact), near));

        let mut witnesses: Vec<String> =
            causes.iter().copied().flatten().map(|cause| cause.witness.haystack.clone()).collect();
        witnesses.extend(near_rewrite.iter().map(|near| near.witness.clone()));
        let (texts, assorted) = (self.texts, OnceCell::new());
        let haystacks =
            || [&witnesses[..], assorted.get_or_init(|| probes::assorted(cases, texts))].concat();
        let mut hearings = [0, 1].map(|side| self.referee.hear(side, &cases[side], haystacks));
        if let Some(sentence) = hearings.iter().find_map(Hearing::contradiction) {
            (outcome, rewrite, near_rewrite) =
                (PortOutcome::Unknown(sentence.to_owned()), None, None);
        }
        let mut objection_to = |case: &Case| {
            let hearing = self.referee.hear(1, case, haystacks);
            let objection = hearing.contradiction().map(str::to_owned);
            if hearing == Hearing::ModelAlone {
                hearings[1] = hearing;
            }
            objection
        };
        if let Some(Rewrite::Found { case, .. }) = &rewrite
            && let Some(objection) = objection_to(case)
        {
            let reason = format!("one was found, but for it, {objection}");
            rewrite = Some(Rewrite::Prevented { construct: None, reason });
        }
        near_rewrite.take_if(|near| objection_to(&near.case).is_some());

        let has_counterpart = matches!(outcome, PortOutcome::Same(_) | PortOutcome::Differs { .. })
            || matches!(rewrite, Some(Rewrite::Found { .. }));
        let assumptions =
            if has_counterpart { assumptions::of(self.sides, cases, self.texts) } else { vec![] };
        let confirmed_by = hearings.map(|hearing| hearing.engine().map(str::to_owned));
        Portability {
            cases: cases.clone(),
            outcome,
            rewrite,
            near_rewrite,
            assumptions,
            confirmed_by,
        }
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
            contrasts: &[rules::contrasts_of_options(cases), self.contrasts.clone()].concat(),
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
