//! One run of a differential target: what is done with each input, and how the next is made.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use rexam_engine::Dialect;
use rexam_engine::internals::Rules;
use rexam_oracle::case::Case;
use rexam_oracle::generate::Generator;
use rexam_oracle::judge::{self, Comparison, Oracle};
use rexam_oracle::subjects;
use rexam_oracle::text::thousands;

use super::counters::{Counters, Coverage, Linked};
use super::examiner::Examiner;
use super::invocation::{FuzzerMode, Invocation};
use super::{input, triage};
use crate::Finding;
use crate::fuzz::respelling;

/// Inputs before the first line of what each engine answered. The gap then doubles.
const FIRST_REPORT: u64 = 1024;

/// A bit for each examined subject, which is set if an input meets that one.
type Selection = u64;
const EVERY_SUBJECT: Selection = Selection::MAX;

/// The subjects that the inputs meet, and whose coverage decides which inputs are kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Guide {
    /// Our matchers. The inputs that are kept meet all of them, and the peers.
    Ours,
    Peers,
    /// Someone else's Rust engine.
    Outside,
}

pub struct Session {
    guide: Guide,
    invocation: Invocation,
    generator: Generator,
    examiner: Examiner,
    counters: Linked,
    coverage: Coverage,
    inputs: u64,
    kept: u64,
}

/// The case in its own dialect, and then its text as each other peer's dialect reads it.
fn in_every_dialect(case: &Case) -> Vec<Case> {
    let others = Dialect::ALL
        .iter()
        .map(|&dialect| Rules::from(dialect))
        .filter(|&rules| rules != case.rules());
    let others = others.filter(|&rules| subjects::has_peer(rules));
    [case.rules()].into_iter().chain(others).map(|rules| case.with_rules(rules)).collect()
}

impl Session {
    pub fn new(
        guide: Guide,
        invocation: Invocation,
        generator: Generator,
        examiner: Examiner,
    ) -> Session {
        let counters = Linked::find();
        let coverage = Coverage::new(&counters);
        Session { guide, invocation, generator, examiner, counters, coverage, inputs: 0, kept: 0 }
    }

    /// Returns whether the corpus should keep the input. Does not return if it stops the target.
    pub fn run(&mut self, input: &[u8]) -> bool {
        let Some(case) = self.case_of(input) else { return false };
        match self.invocation.mode {
            FuzzerMode::Fuzz => self.fuzz(&case),
            FuzzerMode::Merge => {
                self.compare(&case, EVERY_SUBJECT);
                self.coverage.show(&mut self.counters);
                true
            }
            FuzzerMode::Replay | FuzzerMode::Minimize => {
                self.check_spelling(&case);
                self.readings(&case).iter().for_each(|reading| self.examine(reading));
                true
            }
        }
    }

    fn case_of(&self, input: &[u8]) -> Option<Case> {
        // libFuzzer starts an empty corpus with this, and warns if it reaches no code.
        if input == b"\n" {
            return Some(Case::under(self.generator.dialects[0], "a", ["a"]));
        }
        input::case_of(input).filter(|case| self.generator.allows(case))
    }

    fn fuzz(&mut self, case: &Case) -> bool {
        triage::stop_if_failed();
        let comparison = self.compare(case, self.first_subjects(case));
        let is_unanimous = comparison.is_unanimous();
        if self.guide == Guide::Peers && !is_unanimous {
            self.count(&comparison);
            triage::hand_over(std::slice::from_ref(case));
        } else {
            let examination = self.examiner.investigator.pursue(case, comparison);
            self.count(&examination.comparison);
            self.stop_on(examination.findings);
        }
        // Mutants of a case with a fault in it would mostly find that fault again.
        if !is_unanimous || !self.coverage.is_new() {
            return false;
        }
        if self.guide == Guide::Ours {
            self.check_spelling(case);
            triage::hand_over(&self.readings(case));
        }
        self.kept += 1;
        self.coverage.keep();
        self.coverage.show(&mut self.counters);
        true
    }

    /// What a kept input puts to the peers, each of which speaks one dialect.
    fn readings(&self, case: &Case) -> Vec<Case> {
        if self.guide == Guide::Ours { in_every_dialect(case) } else { vec![case.clone()] }
    }

    /// Our subjects share most of their code, so an input first meets only about half of them.
    fn first_subjects(&self, case: &Case) -> Selection {
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        if self.guide == Guide::Ours { hasher.hash_one(case) } else { EVERY_SUBJECT }
    }

    /// Holds the guiding subjects against the model, and reads the coverage that they alone gave.
    /// Those outside `first` are asked only if the others reach something new.
    fn compare(&mut self, case: &Case, first: Selection) -> Comparison {
        let mut oracle = Oracle::new(case);
        oracle.answer_all();
        // The model shares our engine's parser, which must go on guiding when that engine does.
        if self.guide != Guide::Ours {
            self.coverage.ignore_raised(&self.counters);
        }
        self.counters.clear();
        let panel = &mut self.examiner.investigator.panel;
        let (subjects, mut replies) = (panel.examined(case.rules()), Vec::new());
        for selection in [first, !first] {
            for (place, &subject) in (0..).zip(&subjects) {
                if selection.rotate_right(place) & 1 == 1 {
                    replies.push((subject, judge::ask(panel, subject, case, &mut oracle)));
                }
            }
            self.coverage.read(&self.counters);
            if !self.coverage.is_new() {
                break;
            }
        }
        // A finding names the first subject that is wrong.
        replies.sort_by_key(|&(subject, _)| subject);
        judge::grade_all(panel, case, oracle, replies)
    }

    fn examine(&mut self, case: &Case) {
        let findings = self.examiner.investigator.examine(case).findings;
        self.stop_on(findings);
    }

    /// The model and our matchers share one parser, so comparing them cannot show a fault in it.
    fn check_spelling(&mut self, case: &Case) {
        if self.guide == Guide::Ours {
            self.stop_on(respelling::check(case).into_iter().collect());
        }
    }

    fn stop_on(&mut self, findings: Vec<Finding>) {
        if let Some(finding) = self.examiner.save(findings) {
            self.examiner.explain_stop(&finding);
            // libFuzzer then saves the input that it is running.
            std::process::abort();
        }
    }

    fn count(&mut self, comparison: &Comparison) {
        self.examiner.count(comparison);
        self.inputs += 1;
        if self.inputs >= FIRST_REPORT && self.inputs.is_power_of_two() {
            eprintln!(
                "rexam: {} inputs, {} kept. Answers: {}",
                thousands(self.inputs),
                thousands(self.kept),
                self.examiner.show_counts()
            );
        }
    }

    /// The case to try after `input`.
    pub fn mutate(&mut self, input: &[u8], seed: u64) -> Case {
        let parent = self.case_of(input);
        if self.invocation.mode == FuzzerMode::Minimize
            && let Some(small) = self.minimized()
        {
            return small;
        }
        match parent {
            Some(parent) => self.generator.mutant(&parent, seed),
            None => self.generator.fresh(seed),
        }
    }

    /// Under `cargo fuzz tmin`, the best mutation is what our own shrinker makes of the input.
    fn minimized(&mut self) -> Option<Case> {
        let case = input::case_of(&std::fs::read(self.invocation.first_path.as_ref()?).ok()?)?;
        let readings = self.readings(&case);
        readings.iter().find_map(|reading| self.examiner.minimize(reading)).or(Some(case))
    }
}
