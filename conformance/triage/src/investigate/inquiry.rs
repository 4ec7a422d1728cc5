//! Finds what is behind one subject's wrong answers to one case.
//!
//! What the known list explains is set aside first. One of the rest is shrunk to a finding, whose
//! cure is then tried on them all. Any that it does not mend has another cause, even the one that
//! was shrunk, and is shrunk in a way that cannot end at the first.

use std::sync::Arc;
use std::time::{Duration, Instant};

use rexam_oracle::case::answer::Matches;
use rexam_oracle::case::answer::Reply;
use rexam_oracle::case::{Case, FULL_BUDGET, MEDIUM_BUDGET};
use rexam_oracle::judge::{SubjectId, SubjectResult, Symptom, Verdict};
use rexam_oracle::subjects::{Role, has_peer};

use crate::Finding;
use crate::accept::Standing;
use crate::blame::Failure;
use crate::blame::fresh;
use crate::cause::Cause;
use crate::cause::diagnose;
use crate::experiment::Observation;
use crate::experiment::plain_use::first_difference;
use crate::experiment::unicode;
use crate::investigate::investigator::Investigator;
use crate::shrink::minimize::ShrinkGoal;
use crate::shrink::remedy::{self, Remedy};
use crate::shrink::signature::{Signature, is_of_whole_case};
use crate::shrink::weight;

/// The most failures of one case that are shrunk, once one of them is new.
const MOST_ROUNDS: usize = 4;
const MOST_STALLS_REPLAYED: usize = 3;
/// An engine that answers as soon as this was not slow on the case when it gave no reply.
const AT_ONCE: Duration = Duration::from_millis(100);
const MOST_REMEMBERED: usize = 500;
const MAY_BE_SLOW: &str = "until it is minimized, this may be a pattern that is slow by nature";

/// What came of a wrong answer.
pub enum Conclusion {
    Fault(Box<Finding>),
    /// The subject's Unicode data is of another version, in which this character differs.
    UnicodeVersion(char),
    /// It only backtracks as the pattern asks, or answered when it was given more time.
    Slow,
    /// There was no time to look into it.
    Postponed,
}

/// A wrong answer that is still to be explained.
#[derive(Clone)]
struct Suspect {
    /// The answer is to its last haystack, unless the reply is a failure of the whole case.
    case: Case,
    /// To that haystack alone.
    reply: Reply,
    /// In a run with a baseline, the other build and its reply to that haystack.
    other_build: Option<(SubjectId, Reply)>,
    symptom: Symptom,
    standing: Standing,
}

impl Suspect {
    fn new(
        case: &Case,
        result: &SubjectResult,
        (haystack, symptom): (usize, Symptom),
        standing: Standing,
    ) -> Suspect {
        let reply = &result.reply;
        let count = if is_of_whole_case(reply) { case.haystacks.len() } else { haystack + 1 };
        let case = case.with_haystacks(case.haystacks[..count].to_vec());
        let other_build = result.other_build_on(count - 1);
        Suspect { case, reply: reply.only(haystack), other_build, symptom, standing }
    }

    /// The case without the haystacks that are not in question.
    fn alone(&self) -> Case {
        let last = self.case.haystacks.len() - 1;
        if is_of_whole_case(&self.reply) { self.case.clone() } else { self.case.select(&[last]) }
    }
}

pub struct Inquiry<'a> {
    investigator: &'a mut Investigator,
    subject: SubjectId,
    conclusions: Vec<Conclusion>,
    /// Those of the findings so far that shrinking must stay clear of. It cannot do without ordinary
    /// constructs, so a cause whose culprit is one is left out.
    causes: Vec<Cause>,
    /// What the subject's process had been sent when it was wrong.
    history: Vec<Arc<str>>,
}

impl<'a> Inquiry<'a> {
    pub fn new(investigator: &'a mut Investigator, subject: SubjectId) -> Self {
        let history = investigator.panel.history(subject);
        Inquiry { investigator, subject, conclusions: Vec::new(), causes: Vec::new(), history }
    }

    pub fn run(
        mut self,
        case: &Case,
        result: &SubjectResult,
        wrong: Vec<(usize, Symptom)>,
    ) -> Vec<Conclusion> {
        let mut suspects = self.suspects(case, result, wrong);
        self.leave_out_differences(case, &mut suspects);
        let last_start = self.investigator.schedule.end_of_allowance();
        let is_new = |conclusion: &Conclusion| matches!(conclusion, Conclusion::Fault(finding) if !finding.is_known());
        for round in 0..MOST_ROUNDS + suspects.len() {
            // As long as all are known faults, the next could be the only new one.
            if round >= MOST_ROUNDS && self.conclusions.iter().any(is_new) {
                break;
            }
            let Some(suspect) = suspects.first().cloned() else { return self.conclusions };
            // The clock decides what hangs in any run.
            let goes_by_the_clock =
                self.investigator.schedule.is_timed() || suspect.symptom == Symptom::Hang;
            if goes_by_the_clock && Instant::now() > last_start {
                self.conclusions.push(Conclusion::Postponed);
                return self.conclusions;
            }
            let conclusion = self.recall(&suspect).unwrap_or_else(|| self.look_into(&suspect));
            match &conclusion {
                Conclusion::Fault(finding) if finding.is_minimal && !finding.is_listed => {
                    self.causes
                        .extend(finding.cause.has_rare_culprit().then(|| finding.cause.clone()));
                    let left = |(place, other)| self.left_after(finding, other, place == 0);
                    suspects = suspects.into_iter().enumerate().filter_map(left).collect();
                }
                // The entry's cures have been tried on the others, and did not mend them.
                Conclusion::Fault(finding)
                    if finding.is_listed && suspect.standing == Standing::New =>
                {
                    suspects.remove(0);
                }
                _ => suspects.retain(|other| other.standing != suspect.standing),
            }
            self.conclude(conclusion);
        }
        if !suspects.is_empty() && !self.conclusions.iter().any(is_new) {
            self.conclusions.push(Conclusion::Postponed);
        }
        self.conclusions
    }

    /// Keeps a conclusion, unless it is a finding that this inquiry has already.
    fn conclude(&mut self, conclusion: Conclusion) {
        let is_repeat = self.conclusions.iter().any(|earlier| match (earlier, &conclusion) {
            (Conclusion::Fault(earlier), Conclusion::Fault(later)) => earlier.has_cause_of(later),
            (Conclusion::UnicodeVersion(earlier), Conclusion::UnicodeVersion(later)) => {
                earlier == later
            }
            _ => false,
        });
        if !is_repeat {
            self.conclusions.push(conclusion);
        }
    }

    /// Concludes on what the list explains, and gives the rest, the least explained first.
    fn suspects(
        &mut self,
        case: &Case,
        result: &SubjectResult,
        mut wrong: Vec<(usize, Symptom)>,
    ) -> Vec<Suspect> {
        let reply = &result.reply;
        let is_one_answer = matches!(wrong.first(), Some((_, Symptom::Accepts | Symptom::Rejects)));
        if is_one_answer || is_of_whole_case(reply) {
            wrong.truncate(1);
        }
        let Investigator { panel, known, .. } = self.investigator;
        let standings = if is_of_whole_case(reply) {
            vec![Standing::Doubtful]
        } else {
            known.standings(panel, self.subject, case, &wrong)
        };
        let mut suspects = Vec::new();
        for (wrong, standing) in wrong.into_iter().zip(standings) {
            match self.settled(standing) {
                Some(conclusion) => self.conclude(conclusion),
                None => suspects.push(Suspect::new(case, result, wrong, standing)),
            }
        }
        suspects.sort_by_key(|suspect| std::cmp::Reverse(suspect.standing));
        suspects
    }

    /// Drops the wrong answers that a construct's plainest use may account for, so that they do not
    /// drown the rest. Where one case is all that was asked about, it is shrunk first.
    fn leave_out_differences(&mut self, case: &Case, suspects: &mut Vec<Suspect>) {
        let (panel, subject) = (&mut self.investigator.panel, self.subject);
        let is_misread = |suspect: &Suspect| {
            let is_answer =
                suspect.symptom.is_wrong_answer() || suspect.symptom == Symptom::GivesUp;
            is_answer && suspect.reply.matches(0).is_none_or(Matches::is_consistent)
        };
        let misread = suspects.iter().filter(|suspect| is_misread(suspect));
        let mut case =
            case.with_haystacks(misread.map(|suspect| suspect.alone().haystack().into()).collect());
        // A template has no plainest use until it has been shrunk.
        (case.asks.replace, case.asks.split) = (None, false);
        let has_no_twin = panel.info(subject).role == Role::Outside
            && !has_peer(case.rules())
            && panel.builds().is_none();
        if !has_no_twin || self.investigator.shrinks_known || case.haystacks.is_empty() {
            return;
        }
        let Some(difference) = first_difference(panel, subject, &case) else { return };
        let size = |case: &Case| (weight(case.pattern.as_bytes()), weight(case.haystack()));
        let key = (subject, difference.construct.clone());
        let earlier = self.investigator.memory.differences.get(&key);
        let earlier =
            earlier.filter(|earlier| size(&earlier.case) <= size(&difference.case)).cloned();
        let Some(finding) = earlier.or_else(|| {
            let seen = self.observe(Case { budget: FULL_BUDGET, ..difference.case.clone() });
            let finding = self.new_finding(seen)?;
            Some(self.classified(finding, None))
        }) else {
            return;
        };
        self.investigator.memory.differences.insert(key, finding.clone());
        self.conclude(Conclusion::Fault(Box::new(finding)));
        let before = suspects.len();
        suspects.retain(|suspect| {
            !is_misread(suspect) || !difference.bears_on(suspect.alone().haystack())
        });
        if suspects.len() < before {
            self.leave_out_differences(&case, suspects);
        }
    }

    /// The conclusion on a failure of this standing, if it needs no shrinking.
    fn settled(&mut self, standing: Standing) -> Option<Conclusion> {
        match standing {
            Standing::UnicodeVersion(c) => Some(Conclusion::UnicodeVersion(c)),
            Standing::Known(entry) if !self.investigator.shrinks_known => {
                let case = self.investigator.known.entries[entry].test.case.clone();
                let case = Case { budget: FULL_BUDGET, ..case };
                let finding = self.remembered(&case).or_else(|| {
                    let seen = self.observe(case);
                    self.new_finding(seen)
                })?;
                Some(Conclusion::Fault(Box::new(self.classified(finding, Some(entry)))))
            }
            _ => None,
        }
    }

    /// What is left to explain of a suspect, once the finding's cure is in place.
    fn left_after(
        &mut self,
        finding: &Finding,
        suspect: Suspect,
        led_to_it: bool,
    ) -> Option<Suspect> {
        if suspect.standing < Standing::Doubtful && !led_to_it {
            return Some(suspect);
        }
        let (case, cause) = (suspect.alone(), &finding.cause);
        let Investigator { panel, known, .. } = self.investigator;
        match remedy::try_on(panel, known, self.subject, &case, suspect.symptom, cause) {
            Remedy::StillWrong(seen) => {
                let wrong = seen.result.wrong().next()?;
                Some(Suspect::new(&seen.case, &seen.result, wrong, Standing::New))
            }
            Remedy::Absent if cause.has_cure() => Some(suspect),
            _ if cause.has_cure() || led_to_it => None,
            // With no cure to try, only another kind of failure or of text points to another cause.
            _ => {
                let its_text = diagnose::kinds_of_text(finding.case.haystack());
                let has_its_text = its_text.is_subset(&diagnose::kinds_of_text(case.haystack()));
                let failure = diagnose::failure(&case, &suspect.reply, suspect.symptom);
                (failure != cause.failure || !has_its_text).then_some(suspect)
            }
        }
    }

    /// Where time is short, an earlier finding whose cure mends the failure saves shrinking it.
    fn recall(&mut self, suspect: &Suspect) -> Option<Conclusion> {
        let Investigator { panel, known, schedule, memory, .. } = self.investigator;
        let (case, symptom) = (suspect.alone(), suspect.symptom);
        if !(symptom == Symptom::Hang || schedule.is_timed() && schedule.is_over_share()) {
            return None;
        }
        let failure = diagnose::failure(&case, &suspect.reply, symptom);
        let mut earlier = memory.causes.iter().filter(|(subject, finding)| {
            *subject == self.subject && finding.cause.failure == failure
        });
        let has_earlier = earlier.clone().next().is_some();
        let same = earlier.find(|(_, Finding { cause, .. })| {
            let mut try_cure = || remedy::try_on(panel, known, self.subject, &case, symptom, cause);
            cause.has_narrow_cure() && cause.is_within(&case) && matches!(try_cure(), Remedy::Mends)
        });
        let is_dear = symptom == Symptom::Hang && has_earlier && schedule.is_over_share_for_hangs();
        match same {
            Some((_, finding)) => Some(Conclusion::Fault(Box::new(finding.clone()))),
            None => is_dear.then_some(Conclusion::Postponed),
        }
    }

    fn look_into(&mut self, suspect: &Suspect) -> Conclusion {
        let Suspect { case, reply, symptom, .. } = suspect;
        // Each step of shrinking would have to send those requests again.
        if !case.earlier_requests.is_empty() {
            let seen = self.observe(suspect.alone());
            let finding = self.new_finding(seen).map(|finding| self.classified(finding, None));
            return finding
                .map_or(Conclusion::Slow, |finding| Conclusion::Fault(Box::new(finding)));
        }
        let (signature, mut symptom) =
            (Signature::new(self.subject, case, reply, *symptom), *symptom);
        let panel = &mut self.investigator.panel;
        let Some(start) = signature.single_out(panel, case, is_of_whole_case(reply)) else {
            return self.unshrunk(suspect);
        };
        // Each step of shrinking a hang is waited out, so one long wait may save many short ones.
        if symptom == Symptom::Hang {
            let seen = self.observe(Case { budget: MEDIUM_BUDGET, ..start.clone() });
            if let Some(conclusion) = self.unless_it_hangs(suspect, &seen) {
                return conclusion;
            }
        }
        let standing = self.standing(&start, symptom);
        if let Some(conclusion) = self.settled(standing) {
            return conclusion;
        }
        let Investigator { panel, known, schedule, memory, .. } = self.investigator;
        let (goal, deadline) = (
            ShrinkGoal { signature, standing, excluded: &self.causes },
            schedule.shrink_deadline(),
        );
        let mut small = memory.minimizer.run(panel, known, start, goal, deadline);
        if standing == Standing::New
            && let Some(smaller) =
                memory.minimizer.without_known(panel, known, self.subject, &small, deadline)
        {
            (small, symptom) = smaller;
        }
        let is_minimal = Instant::now() < deadline;

        let entry = match self.standing(&small, symptom) {
            Standing::UnicodeVersion(c) => return Conclusion::UnicodeVersion(c),
            Standing::Known(entry) | Standing::Likely(entry) => Some(entry),
            Standing::Doubtful => match self.by_unicode_version(&small, symptom, None) {
                Some(conclusion) => return conclusion,
                None => None,
            },
            Standing::New => None,
        };
        // An entry may fit it, and only a smaller case lets the experiments say.
        let is_untold = standing == Standing::Doubtful
            && symptom.is_wrong_answer()
            && self.investigator.schedule.is_timed()
            && self.investigator.known.has_any_of(self.investigator.panel.info(self.subject));
        if !is_minimal && entry.is_none() && (is_untold || self.may_be_duplicate(symptom)) {
            return Conclusion::Postponed;
        }
        // With the lesser budget a hang is waited for by the subject's usual speed, and a large case
        // cannot keep the model busy for long.
        let is_hurried =
            self.investigator.schedule.is_timed() && (symptom == Symptom::Hang || !is_minimal);
        let budget = match symptom {
            // It may have given up only for the budget that it had.
            Symptom::Refuses => small.budget,
            _ if is_hurried => MEDIUM_BUDGET,
            _ => FULL_BUDGET,
        };
        let small = Case { budget, ..small };
        let mut finding = self.remembered(&small);
        if finding.is_none() {
            let seen = self.observe(small);
            if symptom == Symptom::Hang
                && let Some(conclusion) = self.unless_it_hangs(suspect, &seen)
            {
                return conclusion;
            }
            finding = self.new_finding(seen);
        }
        let Some(finding) = finding else { return self.unshrunk(suspect) };
        let mut finding = self.classified(finding, entry);
        finding.is_minimal &= is_minimal || finding.is_known();
        if !finding.is_minimal
            && finding.symptom == Symptom::Hang
            && finding.verdict == Verdict::PeerFault
        {
            finding.verdict = Verdict::Disputed;
            finding.evidence = vec![MAY_BE_SLOW.to_owned()];
        }
        Conclusion::Fault(Box::new(finding))
    }

    fn observe(&mut self, case: Case) -> Observation {
        Observation::new(&mut self.investigator.panel, self.subject, case)
    }

    /// The conclusion on a suspected hang, if a long wait has brought a reply. A wrong reply is then
    /// the failure to shrink: an engine that misses a match is slow in trying every other way.
    fn unless_it_hangs(&mut self, suspect: &Suspect, seen: &Observation) -> Option<Conclusion> {
        match seen.symptom(0) {
            Some(Symptom::Hang) => None,
            Some(symptom) => {
                let wrong = Suspect::new(&seen.case, &seen.result, (0, symptom), Standing::New);
                Some(self.look_into(&wrong))
            }
            None => Some(self.unshrunk(suspect)),
        }
    }

    fn standing(&mut self, case: &Case, symptom: Symptom) -> Standing {
        let Investigator { panel, known, .. } = self.investigator;
        known.standings(panel, self.subject, case, &[(0, symptom)])[0]
    }

    /// The model may have lacked the fuel for the subject's version of Unicode, so it now gets all
    /// there is. If that is too little, nothing shows that the subject is wrong.
    fn by_unicode_version(
        &mut self,
        case: &Case,
        symptom: Symptom,
        given: Option<&Reply>,
    ) -> Option<Conclusion> {
        let case = Case { budget: FULL_BUDGET, ..case.clone() };
        unicode::changed_character(
            &mut self.investigator.panel,
            self.subject,
            &case,
            symptom,
            given,
        )
        .map_or(Some(Conclusion::Postponed), |changed| changed.map(Conclusion::UnicodeVersion))
    }

    /// Whether a failure that a timed run could not shrink may be harmless, reported or accepted.
    fn may_be_duplicate(&self, symptom: Symptom) -> bool {
        let Investigator { panel, known, schedule, memory, .. } = &*self.investigator;
        let info = panel.info(self.subject);
        let is_like = |(subject, finding): &(SubjectId, Finding)| {
            *subject == self.subject && finding.symptom == symptom && finding.is_minimal
        };
        let may_be_listed = schedule.is_past_the_end() && known.has_any_of(info);
        let may_be_accepted = may_be_listed || known.has_accepted_of(info);
        // Only its smallest case tells a hang from a pattern that is slow by nature.
        let may_be_slow = symptom == Symptom::Hang && schedule.is_past_the_end();
        schedule.is_timed() && (may_be_slow || may_be_accepted || memory.causes.iter().any(is_like))
    }

    /// Notes what a finding is known as, which is `entry` if there is one, or else that it is new.
    fn classified(&mut self, mut finding: Finding, entry: Option<usize>) -> Finding {
        let Investigator { panel, known, memory, hangs, .. } = self.investigator;
        if let Some(entry) = entry {
            finding.explain_by(&known.entries[entry]);
            return finding;
        }
        let named = finding.build(panel).unwrap_or(self.subject);
        known.accept(panel, named, &mut finding);
        if let Some(entry) = known.lapsed_entry(panel, self.subject, &finding.case, finding.symptom)
        {
            finding.liken_to(entry);
        }
        if finding.symptom == Symptom::Hang {
            hangs.remember(self.subject, &finding.cause);
        }
        let is_its_cause = |(subject, other): &(SubjectId, Finding)| {
            *subject == self.subject && other.has_cause_of(&finding)
        };
        if memory.causes.len() < MOST_REMEMBERED && !memory.causes.iter().any(is_its_cause) {
            memory.causes.push((self.subject, finding.clone()));
        }
        finding
    }

    fn remembered(&self, small: &Case) -> Option<Finding> {
        self.investigator.memory.findings.get(&(self.subject, small.clone())).cloned()
    }

    /// `None` if the subject was not wrong.
    fn new_finding(&mut self, seen: Observation) -> Option<Finding> {
        let key = (self.subject, seen.case.clone());
        let finding = self.investigator.finding(Failure::of(seen)?);
        let findings = &mut self.investigator.memory.findings;
        if findings.len() >= MOST_REMEMBERED {
            findings.clear();
        }
        findings.insert(key, finding.clone());
        Some(finding)
    }

    /// The finding, if the failure recurs once all that came before it has been sent again.
    fn after_earlier_requests(&mut self, suspect: &Suspect) -> Option<Finding> {
        let (subject, symptom) = (self.subject, suspect.symptom);
        let case = suspect.case.select(&[suspect.case.haystacks.len() - 1]);
        self.history.get(1)?;
        if symptom == Symptom::Hang {
            // Most of these time-outs come of a busy machine, and a replay takes long.
            let replayed = &mut self.investigator.memory.stalls_replayed;
            *replayed = Some(*replayed + 1).filter(|&count| count <= MOST_STALLS_REPLAYED)?;
            let started = Instant::now();
            let reply = self.investigator.panel.ask(subject, &suspect.case);
            if matches!(reply, Reply::Hung(_)) || started.elapsed() > AT_ONCE {
                return None;
            }
        }
        let case = Case { budget: FULL_BUDGET, ..case };
        let given = suspect.reply.clone();
        let mut failure = Failure { subject, case, given, symptom, contradicted: None };
        if !fresh::differs_when_fresh(
            &mut self.investigator.panel,
            subject,
            &failure.case,
            &failure.given,
        ) {
            return None;
        }
        failure.case = self.investigator.with_history(&failure, &self.history)?;
        Some(Finding { is_minimal: false, ..self.investigator.unlike_a_fresh_process(failure) })
    }

    /// The conclusion on a failure that did not happen again, or that there was no time to ask for.
    fn unshrunk(&mut self, suspect: &Suspect) -> Conclusion {
        let symptom = suspect.symptom;
        let is_out_of_time = self.investigator.panel.is_closed();
        if let Some(finding) = self.after_earlier_requests(suspect) {
            return Conclusion::Fault(Box::new(self.classified(finding, None)));
        } else if matches!(symptom, Symptom::Hang | Symptom::GivesUp) && !is_out_of_time {
            return Conclusion::Slow;
        } else if is_out_of_time && self.may_be_duplicate(symptom) {
            return Conclusion::Postponed;
        }
        let case = Case {
            budget: FULL_BUDGET,
            ..suspect.case.select(&[suspect.case.haystacks.len() - 1])
        };
        // The subject cannot be asked again, but what it said may be right for its version.
        if let Some(conclusion) = self.by_unicode_version(&case, symptom, Some(&suspect.reply)) {
            return conclusion;
        }
        let (given, contradicted) = (suspect.reply.clone(), suspect.other_build.clone());
        let failure = Failure { subject: self.subject, case, given, symptom, contradicted };
        let mut finding = Finding { is_minimal: false, ..self.investigator.finding(failure) };
        let why = if is_out_of_time {
            "the run ended before this could be shrunk"
        } else {
            "asked again, it was not wrong, so this depends on what it did before"
        };
        finding.evidence.insert(0, why.to_owned());
        Conclusion::Fault(Box::new(finding))
    }
}
