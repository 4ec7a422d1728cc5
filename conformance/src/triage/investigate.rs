//! Turns a subject's wrong answer into a finding: shrinks it, blames it, and looks it up.

use std::collections::{BTreeSet, HashMap};
use std::time::{Duration, Instant};

use super::Finding;
use super::blame::blame;
use super::known::{Facts, KnownFaults};
use super::shrink::{Edits, Enough, ShrinkCache, shrink};
use crate::case::answer::{Answer, Reply};
use crate::case::features;
use crate::case::unicode_versions;
use crate::case::{Case, FULL_BUDGET, SMALL_BUDGET};
use crate::judge;
use crate::judge::{Comparison, Contradiction, Grade, Oracle, Panel, SubjectId, Symptom, Verdict};
use crate::subjects::Role;

const TIME_TO_SHRINK: Duration = Duration::from_secs(20);

pub struct Investigator {
    pub panel: Panel,
    pub known: KnownFaults,
    /// The command that starts the outside subject.
    pub command: Option<String>,
    /// Whether an outside subject's rejection of a valid pattern is a finding, or only counted.
    pub pursues_rejections: bool,
    /// Waiting out a hang is slow, so a pattern with all the features of one of these is taken for it.
    hangs: Vec<Finding>,
    cache: HashMap<Signature, ShrinkCache>,
}

pub enum Conclusion {
    Fault(Box<Finding>),
    /// The subject's Unicode data is of another version, in which this character differs.
    UnicodeVersion(char),
    /// It did not hang when it was given more time.
    Slow,
}

/// A comparison, and what came of each wrong answer in it.
pub struct Examination {
    pub comparison: Comparison,
    pub findings: Vec<Finding>,
    pub unicode_differences: Vec<(SubjectId, char)>,
}

impl Examination {
    pub fn verdict(&self) -> Verdict {
        let mut grades = self.comparison.results.iter().flat_map(|result| &result.grades);
        let is_settled = grades.clone().any(|grade| *grade == Grade::Right)
            && !grades.any(|s| *s == Grade::Unchecked);
        let otherwise = if is_settled { Verdict::Agree } else { Verdict::Inconclusive };
        self.findings.iter().map(Finding::verdict).max().unwrap_or(otherwise)
    }
}

/// What must stay true of a case while it shrinks, for it to show the same fault.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Signature {
    subject: SubjectId,
    symptom: Symptom,
    /// A panic's message, without the numbers and text that vary with the input.
    message: String,
    /// Another configuration of the engine, which is right.
    spared: Option<SubjectId>,
    /// Whether the pattern is valid. An invalid one may panic alike, for a cause of its own.
    is_valid: bool,
}

fn shrink_in_time(
    case: Case,
    edits: Edits,
    cache: &mut ShrinkCache,
    mut first_failing: impl FnMut(&Case) -> Option<usize>,
) -> Case {
    let deadline = Instant::now() + TIME_TO_SHRINK;
    shrink(case, edits, cache, &mut |case| {
        if Instant::now() < deadline { Ok(first_failing(case)) } else { Err(Enough) }
    })
}

pub fn panic_message(reply: &Reply) -> String {
    let in_answer = |answer: &Answer| {
        if let Answer::Panicked(text) = answer { Some(text.clone()) } else { None }
    };
    let text = match reply {
        Reply::Panicked(text) => text.clone(),
        Reply::Results(answers) => answers.iter().find_map(in_answer).unwrap_or_default(),
        _ => String::new(),
    };
    let fixed_part = text.split(['`', '"', '\'', '{', '[']).next().unwrap_or_default();
    fixed_part
        .split_whitespace()
        .filter(|word| !word.contains(|c: char| c.is_ascii_digit()))
        .take(5)
        .collect::<Vec<_>>()
        .join(" ")
}

impl Investigator {
    pub fn new(panel: Panel, known: KnownFaults) -> Investigator {
        Investigator {
            panel,
            known,
            command: None,
            pursues_rejections: false,
            hangs: Vec::new(),
            cache: HashMap::new(),
        }
    }

    pub fn examine(&mut self, case: &Case) -> Examination {
        let comparison = judge::compare(&mut self.panel, case);
        self.pursue(case, comparison)
    }

    /// Makes findings of the wrong answers in a comparison of `case`.
    pub fn pursue(&mut self, case: &Case, comparison: Comparison) -> Examination {
        let mut examination =
            Examination { comparison, findings: Vec::new(), unicode_differences: Vec::new() };
        let mut accounted_for: BTreeSet<String> = BTreeSet::new();
        for index in 0..examination.comparison.results.len() {
            let result = &mut examination.comparison.results[index];
            let (subject, info) = (result.subject, self.panel.info(result.subject));
            let Some((haystack, symptom)) = result.first_wrong() else { continue };
            if symptom == Symptom::Rejects && info.role == Role::Outside && !self.pursues_rejections
            {
                result.grades.fill(Grade::Declined);
                continue;
            } else if info.role != Role::Outside && accounted_for.contains(&info.name) {
                continue;
            }
            let suspects = if let Reply::Results(_) = result.reply {
                &case.haystacks[..=haystack]
            } else {
                &case.haystacks
            };
            match self.investigate(
                subject,
                &case.with_haystacks(suspects.to_vec()),
                &result.reply,
                symptom,
            ) {
                Conclusion::Fault(finding) => {
                    accounted_for.extend(finding.also_wrong.iter().cloned());
                    examination.findings.push(*finding);
                }
                Conclusion::UnicodeVersion(c) => examination.unicode_differences.push((subject, c)),
                Conclusion::Slow => result.grades.fill(Grade::GaveUp),
            }
        }
        if let Some(contradiction) =
            examination.comparison.contradiction.filter(|_| examination.findings.is_empty())
        {
            self.resolve(case, contradiction, &mut examination);
        }
        examination
    }

    /// Shrinks a case for as long as two subjects differ on it, which most often lets the model answer.
    fn resolve(
        &mut self,
        case: &Case,
        Contradiction { haystack, subjects }: Contradiction,
        examination: &mut Examination,
    ) {
        let panel = &mut self.panel;
        let mut differences = |case: &Case| {
            let (oracle, [first, second]) =
                (Oracle::new(case), subjects.map(|subject| panel.ask(subject, case)));
            let at = |index| {
                Some((
                    index,
                    oracle.contradiction(
                        panel.info(subjects[1]),
                        first.matches(index)?,
                        second.matches(index)?,
                    )?,
                ))
            };
            (0..case.haystacks.len()).find_map(at).map(|found| (found, [first, second]))
        };
        let small = shrink_in_time(
            case.with_haystacks(vec![case.haystacks[haystack].clone()]),
            Edits::Any,
            &mut ShrinkCache::new(),
            |case| Some(differences(case)?.0.0),
        );
        let small = Case { budget: FULL_BUDGET, ..small };
        if Oracle::new(&small).answer(0).is_some() {
            let mut settled = self.examine(&small);
            examination.findings.append(&mut settled.findings);
            examination.unicode_differences.append(&mut settled.unicode_differences);
        } else if let Some(((_, symptom), [expected, given])) = differences(&small) {
            let evidence = vec![format!(
                "the model has no answer, and the one expected is that of {}",
                self.panel.label(subjects[0])
            )];
            examination.findings.push(Finding {
                expected,
                evidence,
                ..self.finding(subjects[1], small, given, symptom)
            });
        }
    }

    /// `subject` gave `reply`, which shows `symptom`: on the case's last haystack, if it has answers.
    pub fn investigate(
        &mut self,
        subject: SubjectId,
        case: &Case,
        reply: &Reply,
        symptom: Symptom,
    ) -> Conclusion {
        let (message, is_valid) = (panic_message(reply), Oracle::new(case).hir.is_ok());
        let mut signature = Signature { subject, symptom, message, spared: None, is_valid };
        if symptom == Symptom::Hang {
            let (own, label) = (features::of_case(case), self.panel.label(subject));
            if let Some(earlier) = self
                .hangs
                .iter()
                .find(|earlier| earlier.subject == label && earlier.features().is_subset(&own))
            {
                return Conclusion::Fault(Box::new(earlier.clone()));
            }
        }
        let Some(start) = self.single_out(&signature, case, reply) else {
            return if symptom == Symptom::Hang {
                Conclusion::Slow
            } else {
                self.unrepeatable(subject, case, reply, symptom)
            };
        };
        let mut oracle = Oracle::new(&start);
        signature.spared =
            self.panel.siblings(subject, case.dialect).into_iter().find(|&sibling| {
                let reply = self.panel.ask(sibling, &start);
                oracle.grade(self.panel.info(sibling), &reply, 0) == Grade::Right
            });
        // An outside subject has no other configuration whose answer would pin the fault down.
        let edits = if self.panel.info(subject).role == Role::Outside {
            Edits::Conservative
        } else {
            Edits::Any
        };
        let mut cache = self.cache.remove(&signature).unwrap_or_default();
        let small =
            shrink_in_time(start, edits, &mut cache, |case| self.first_failing(&signature, case));
        self.cache.insert(signature, cache);
        let small = Case { budget: FULL_BUDGET, ..small };
        let given = self.panel.ask(subject, &small);
        let symptom = match Oracle::new(&small).grade(self.panel.info(subject), &given, 0) {
            Grade::Wrong(symptom) => symptom,
            _ if symptom == Symptom::Hang => return Conclusion::Slow,
            _ => return self.unrepeatable(subject, case, reply, symptom),
        };
        if let Some(c) = self.unicode_difference(subject, &small, symptom) {
            return Conclusion::UnicodeVersion(c);
        }
        let finding = self.finding(subject, small, given, symptom);
        self.hangs.extend((symptom == Symptom::Hang).then(|| finding.clone()));
        Conclusion::Fault(Box::new(finding))
    }

    /// One haystack that shows the fault, after a warm-up with the earlier ones if it takes that.
    fn single_out(&mut self, signature: &Signature, case: &Case, reply: &Reply) -> Option<Case> {
        let alone = |index: usize| case.with_haystacks(vec![case.haystacks[index].clone()]);
        let last = case.haystacks.len().checked_sub(1)?;
        // The small budget is much quicker, where it is enough to see the fault.
        [SMALL_BUDGET, FULL_BUDGET]
            .into_iter()
            .take(if signature.symptom == Symptom::Hang { 1 } else { 2 })
            .find_map(|budget| {
                let culprit = match reply {
                    Reply::Results(_) => Some(last),
                    _ => self.first_failing(signature, &Case { budget, ..case.clone() }),
                };
                let warmed_up = (1..=last).rev().map(|index| Case {
                    warm_up: case.haystacks[..index].to_vec(),
                    ..alone(index)
                });
                let mut candidates = culprit.map(alone).into_iter().chain(
                    warmed_up.take(if signature.symptom == Symptom::Hang { 1 } else { last }),
                );
                candidates.find_map(|candidate| {
                    Some(Case { budget, ..candidate })
                        .filter(|candidate| self.first_failing(signature, candidate).is_some())
                })
            })
    }

    /// A finding for what cannot be shrunk, since it does not happen again.
    fn unrepeatable(
        &mut self,
        subject: SubjectId,
        case: &Case,
        reply: &Reply,
        symptom: Symptom,
    ) -> Conclusion {
        let alone = Case {
            budget: FULL_BUDGET,
            ..case.with_haystacks(case.haystacks.last().cloned().into_iter().collect())
        };
        let given = reply.only(case.haystacks.len() - 1);
        let mut finding = self.finding(subject, alone, given, symptom);
        finding.evidence.insert(
            0,
            "asked again, it was not wrong, so this depends on what it did before".to_owned(),
        );
        finding.is_minimal = false;
        Conclusion::Fault(Box::new(finding))
    }

    fn finding(
        &mut self,
        subject: SubjectId,
        case: Case,
        given: Reply,
        symptom: Symptom,
    ) -> Finding {
        // A hang needs no witness, so none that hangs too is waited out.
        let budget = if symptom == Symptom::Hang { SMALL_BUDGET } else { case.budget };
        let blame =
            blame(&mut self.panel, subject, &Case { budget, ..case.clone() }, &given, symptom);
        let info = self.panel.info(subject);
        let mut finding = Finding {
            verdict: blame.verdict,
            subject: info.name.clone(),
            version: info.version.clone(),
            family: info.family.clone(),
            symptom,
            expected: Oracle::new(&case).reply(),
            case,
            given,
            evidence: blame.evidence,
            also_wrong: blame.also_wrong.iter().map(|&other| self.panel.label(other)).collect(),
            is_minimal: true,
            known: None,
            origin: None,
            first_seen: None,
            command: self.command.clone().filter(|_| info.role == Role::Outside),
            file: None,
            variants: Vec::new(),
        };
        if let Some(fault) = self.known.explaining(&finding) {
            // The entry's evidence settles what no witness could.
            (finding.known, finding.verdict) = (Some(fault.test.name.clone()), Verdict::PeerFault);
            let Facts { evidence, cause, upstream, .. } = &fault.facts;
            finding.evidence.extend(
                [evidence, cause, upstream].into_iter().filter(|text| !text.is_empty()).cloned(),
            );
        }
        finding
    }

    fn unicode_difference(
        &mut self,
        subject: SubjectId,
        case: &Case,
        symptom: Symptom,
    ) -> Option<char> {
        if self.panel.info(subject).role == Role::Ours
            || !matches!(symptom, Symptom::Span | Symptom::Groups)
        {
            return None;
        }
        let haystack = String::from_utf8_lossy(case.haystack());
        // Without UTF, PCRE2 takes each byte for the code point of that value.
        let bytes =
            case.haystack().iter().filter(|_| !case.options.utf8).map(|&byte| char::from(byte));
        let mut unstable =
            haystack.chars().chain(bytes).filter(|&c| !unicode_versions::is_stable(c)).peekable();
        unstable.peek()?;
        let (version, features) =
            (self.panel.unicode_version(subject, case.dialect), features::of_case(case));
        unstable.find(|&c| unicode_versions::differs(c, version, &features))
    }

    /// The first of the case's haystacks that shows the fault.
    fn first_failing(&mut self, signature: &Signature, case: &Case) -> Option<usize> {
        let mut oracle = Oracle::new(case);
        if signature.is_valid && oracle.hir.is_err() {
            return None;
        }
        let reply = match self.panel.info(signature.subject).role {
            Role::Outside => self.panel.ask_only(signature.subject, case, |index| {
                oracle.hir.is_err() || oracle.answer(index).is_some()
            }),
            _ => self.panel.ask(signature.subject, case),
        };
        let mut spared_reply = None;
        for index in 0..case.haystacks.len() {
            let grade = oracle.grade(self.panel.info(signature.subject), &reply, index);
            // A group that is wrong may be a wrong match of its own, once what is around it has gone.
            let is_uncovered =
                signature.symptom == Symptom::Groups && grade == Grade::Wrong(Symptom::Span);
            if grade != Grade::Wrong(signature.symptom) && !is_uncovered {
                continue;
            }
            if case.haystacks.len() > 1
                && matches!(reply, Reply::Panicked(_) | Reply::Crashed(_) | Reply::Hung(_))
            {
                // The reply does not say which haystack it failed on.
                let (front, back) = case.haystacks.split_at(case.haystacks.len() / 2);
                let mut within = |half: &[Vec<u8>]| {
                    self.first_failing(signature, &case.with_haystacks(half.to_vec()))
                };
                return within(front).or_else(|| Some(front.len() + within(back)?));
            }
            let is_still_spared = signature.spared.is_none_or(|spared| {
                let reply = spared_reply.get_or_insert_with(|| self.panel.ask(spared, case));
                !matches!(oracle.grade(self.panel.info(spared), reply, index), Grade::Wrong(_))
            });
            if is_still_spared && panic_message(&reply.only(index)) == signature.message {
                return Some(index);
            }
        }
        None
    }
}
