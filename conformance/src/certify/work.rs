//! Checks some patterns of a family on all of its haystacks, and proves what can be proved of them.

use rexam_analysis::proof::dfas;
use rexam_analysis::proof::dfas::Claim;
use rexam_analysis::proof::product::{ProofOutcome, Separation};
use rexam_oracle::case::{Case, StoredRules};
use rexam_oracle::error::Result;
use rexam_oracle::judge::tally::Counts;
use rexam_oracle::judge::{Panel, Verdict};
use rexam_triage::Finding;
use rexam_triage::Investigator;
use rexam_triage::finding::exhibit::Exhibit;
use serde::{Deserialize, Serialize};

use super::asking::FamilyCase;
use super::digest::Transcript;
use super::family::Family;
use super::results::{Met, Results};

/// Steps for one haystack. Those of a family are short, so this is nearly always enough.
const BUDGET: usize = 100_000;

#[derive(Serialize, Deserialize)]
pub struct FamilyBatch {
    pub family: Family,
    pub dialect: StoredRules,
    pub items: Vec<FamilyCase>,
}

/// The proofs are about our DFA, so they are made when that is examined.
pub fn has_proofs(panel: &Panel) -> bool {
    panel.all_examined().into_iter().any(|subject| panel.label(subject) == "dfa")
}

fn lacks_a_feature(panel: &Panel, case: &Case) -> bool {
    panel
        .all_examined()
        .into_iter()
        .any(|subject| panel.info(subject).first_lack_in(case).is_some())
}

fn record_findings(results: &mut Results, findings: &[Finding]) {
    for finding in findings {
        results.meet(Met { exhibit: Exhibit::of(finding), cause: finding.key(), count: 1 });
    }
}

impl FamilyBatch {
    /// Leaves out the first `done` patterns.
    pub fn run(&self, investigator: &mut Investigator, done: usize) -> Result<Results> {
        investigator.shrinks_known = false;
        let mut case = Case { budget: BUDGET, ..self.family.case(self.dialect.0)? };
        let mut results = Results::default();
        for item in self.items.iter().skip(done) {
            self.family.asks.put(item, &mut case);
            let mut transcript = Transcript::default();
            let texts = item.patterns.iter().chain(&item.template).map(String::as_str);
            for text in [&self.family.name, self.dialect.0.base().name()].into_iter().chain(texts) {
                transcript.text(text.as_bytes());
            }
            // Rejecting a pattern is one answer, however many haystacks there are.
            let is_rejected = case.select(&[]).members().iter().any(|member| member.hir().is_err());
            let alone = is_rejected.then(|| case.with_haystacks(vec![Vec::new()]));
            self.check(
                investigator,
                alone.as_ref().unwrap_or(&case),
                &mut results,
                &mut transcript,
            );
            if has_proofs(&investigator.panel) && self.family.asks.is_nothing() {
                prove(investigator, &case, &mut results, &mut transcript);
            }
            results.patterns += 1;
            results.digest += transcript.finish();
        }
        Ok(results)
    }

    fn check(
        &self,
        investigator: &mut Investigator,
        case: &Case,
        results: &mut Results,
        transcript: &mut Transcript,
    ) {
        let counts = results.counts.0.entry(self.family.name.clone()).or_default();
        if lacks_a_feature(&investigator.panel, case) {
            for subject in investigator.panel.examined(case.rules()) {
                counts.entry(investigator.panel.label(subject)).or_default().declined +=
                    case.haystacks.len() as u64;
            }
            return;
        }
        let examination = investigator.examine(case);
        for haystack in &case.haystacks {
            transcript.text(haystack);
        }
        for result in &examination.comparison.results {
            let label = investigator.panel.label(result.subject);
            transcript.text(label.as_bytes());
            transcript.reply(&result.reply);
            *counts.entry(label).or_default() += Counts::of(&result.grades);
        }
        record_findings(results, &examination.findings);
        if examination.postponed > 0 && examination.findings.iter().all(Finding::is_known) {
            let cause = "a wrong or missing answer was not looked into".to_owned();
            let exhibit = Exhibit::new(Verdict::Disputed, "an engine", cause.clone(), case);
            results.meet(Met { exhibit, cause, count: 1 });
        }
    }
}

fn prove(
    investigator: &mut Investigator,
    case: &Case,
    results: &mut Results,
    transcript: &mut Transcript,
) {
    let whole = Case { options: case.options, ..Case::under(case.rules(), &case.pattern, [""]) };
    for (claim, outcome) in dfas::prove(&whole) {
        results.proofs_by_claim.entry(claim).or_default().count(&outcome);
        transcript.number(claim as usize);
        transcript.number((outcome == ProofOutcome::Equivalent).into());
        let ProofOutcome::Separated(Separation { haystack, is_anchored, start }) = outcome else {
            continue;
        };
        let mut witness = whole.with_haystacks(vec![haystack]);
        witness.options.anchored = is_anchored;
        witness.options.bounds = (start > 0).then_some((start, witness.haystack().len()));
        // The judge can most often say who is wrong. If it sees nothing, the proof still stands.
        let findings = investigator.examine(&witness).findings;
        record_findings(results, &findings);
        if findings.is_empty() || claim != Claim::RegexAutomata {
            results.meet(refutation(claim, &witness));
        }
    }
}

/// The disagreement to report when `witness` separates the two automata of a claim.
fn refutation(claim: Claim, witness: &Case) -> Met {
    let (verdict, other) = match claim {
        Claim::Minimization => (Verdict::OwnFault, "its minimized form"),
        Claim::Rewrites => (Verdict::OwnFault, "that of the rewritten pattern"),
        Claim::RegexAutomata => (Verdict::Disputed, "regex-automata's"),
    };
    let cause = format!("our DFA differs from {other}");
    let exhibit = Exhibit::new(verdict, "dfa", cause.clone(), witness);
    Met { exhibit, cause, count: 1 }
}
