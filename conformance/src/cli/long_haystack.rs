//! Cuts a long haystack down before `minimize` examines it.
//!
//! An examination holds every subject's matches at once. Here there is one reply at a time.

use std::ops::Range;
use std::time::{Duration, Instant};

use rexam_oracle::case::Case;
use rexam_oracle::case::answer::{Matches, same_groups};
use rexam_oracle::judge::{Grade, Oracle, Panel, SubjectId, Symptom, Verdict};
use rexam_oracle::subjects::Role;
use rexam_oracle::text::{counted, thousands, visible};
use rexam_triage::shrink::{self, Enough};

use crate::report::output::note;

/// A haystack of more bytes than this is long.
pub const LONG: usize = 1 << 16;
/// From this length on, the ordinary shrinking is cheap.
const SHORT: usize = 256;
/// The first look at the whole haystack stops after so many matches.
const FIRST_MATCHES: usize = 50_000;
/// A reply with more matches than this may not fit in a line of the protocol.
const MOST_MATCHES: usize = 600_000;
const PIECE: usize = 1 << 15;
/// Pieces share so many bytes, so that a short fault lies whole in one of them.
const OVERLAP: usize = 1 << 10;
const TIME_TO_CUT: Duration = Duration::from_secs(60);
const TIME_BETWEEN_NOTES: Duration = Duration::from_secs(1);

/// A case on which a subject is wrong.
pub struct Lead {
    pub subject: SubjectId,
    pub case: Case,
    symptom: Symptom,
}

pub enum CutResult {
    Wrong(Vec<Lead>),
    /// No subject is wrong, as far as could be seen.
    Clean(Verdict),
    /// The model has no answer, so the subjects can only be held against each other, on this case.
    WithoutModel(Box<Case>),
}

/// Looks for wrong answers to `case`, which has one haystack, and cuts that down for each.
pub fn cut_down(panel: &mut Panel, case: &Case) -> CutResult {
    note(format_args!("Cutting down a haystack of {}", bytes(case.haystack().len())));
    let mut subjects = panel.examined(case.rules());
    subjects.sort_by_key(|&subject| panel.info(subject).role == Role::Ours);
    Cutter { panel, subjects, last_note: Instant::now() }.run(case)
}

fn bytes(count: usize) -> String {
    counted(count as u64, "byte")
}

/// The first place from `at` on that splits no character.
fn boundary(haystack: &[u8], at: usize) -> usize {
    let at = at.min(haystack.len());
    at + haystack[at..].iter().take(3).take_while(|&&byte| byte & 0xC0 == 0x80).count()
}

fn on_boundaries(haystack: &[u8], range: Range<usize>) -> Range<usize> {
    let start = if range.start == 0 { 0 } else { boundary(haystack, range.start) };
    start..boundary(haystack, range.end)
}

fn piece(case: &Case, range: Range<usize>) -> Case {
    let haystack = case.haystack();
    case.with_haystacks(vec![haystack[on_boundaries(haystack, range)].to_vec()])
}

pub fn limited(case: &Case, most_matches: usize) -> Case {
    let mut case = case.clone();
    case.options.match_limit = Some(case.options.most_matches().min(most_matches));
    case
}

fn match_count(oracle: &mut Oracle) -> Option<usize> {
    oracle.answer(0).map(|matches| matches.spans().len())
}

/// Where the first match starts that the two answers do not share.
fn first_difference(expected: &Matches, given: &Matches) -> Option<usize> {
    let (spans, groups) = (expected.spans(), expected.groups());
    let differs = |index: usize| {
        let in_span = given.find.as_ref().is_some_and(|found| found.get(index) != spans.get(index));
        let pair = given.groups().get(index).zip(groups.get(index));
        in_span || pair.is_some_and(|(groups, right)| !same_groups(groups, right))
    };
    let index = (0..=spans.len()).find(|&index| differs(index))?;
    [spans, given.spans()].iter().filter_map(|all| Some(all.get(index)?.0)).min()
}

struct Cutter<'a> {
    panel: &'a mut Panel,
    /// Our own come last, since they are the most and the least often wrong.
    subjects: Vec<SubjectId>,
    last_note: Instant,
}

impl Cutter<'_> {
    fn run(&mut self, case: &Case) -> CutResult {
        let first_matches = limited(case, FIRST_MATCHES);
        let mut oracle = Oracle::new(&first_matches);
        let count = match_count(&mut oracle);
        let is_without_model = count.is_none() && oracle.hir.is_ok();
        let is_seen_whole = !is_without_model && count != Some(FIRST_MATCHES);
        let (mut leads, mut grades) = (Vec::new(), Vec::new());
        for subject in self.subjects.clone() {
            // An outside subject cannot be told to stop early.
            let is_outside = self.panel.info(subject).role == Role::Outside;
            if is_outside && !is_seen_whole || self.shares_a_lead(subject, &leads) {
                continue;
            }
            let asked = if is_seen_whole { case } else { &first_matches };
            self.show(subject, "searching the whole haystack");
            match self.look(subject, asked, &mut oracle) {
                // It may be only slow on so much text, so a wrong answer on less is sought first.
                Ok(lead) if lead.symptom == Symptom::Hang => {
                    grades.push(Grade::Wrong(lead.symptom))
                }
                Ok(lead) => leads.push(self.shorten(lead)),
                Err(grade) => grades.push(grade),
            }
        }
        drop(oracle);
        let is_settled = is_seen_whole && !grades.contains(&Grade::Wrong(Symptom::Hang));
        if leads.is_empty() && !is_settled {
            let lead = self.wrong_piece(case).or_else(|| self.wrong_prefix(case));
            leads.extend(lead.map(|lead| self.shorten(lead)));
        }
        for lead in &mut leads {
            if lead.case.haystack().len() <= LONG {
                lead.case.options = case.options;
            }
        }
        if !leads.is_empty() {
            CutResult::Wrong(leads)
        } else if is_without_model {
            CutResult::WithoutModel(Box::new(first_matches))
        } else if is_settled
            && grades.iter().any(|grade| grade.is_right())
            && !grades.contains(&Grade::Unchecked)
        {
            CutResult::Clean(Verdict::Agree)
        } else {
            CutResult::Clean(Verdict::Inconclusive)
        }
    }

    /// The subject's fault on the case or on a short part of it, and otherwise its grade.
    fn look(
        &mut self,
        subject: SubjectId,
        case: &Case,
        oracle: &mut Oracle,
    ) -> Result<Lead, Grade> {
        // Where the model runs dry, an outside engine may rightly take ages.
        let is_outside = self.panel.info(subject).role == Role::Outside;
        if is_outside && oracle.hir.is_ok() && oracle.answer(0).is_none() {
            return Err(Grade::Unchecked);
        }
        let reply = self.panel.ask(subject, case);
        // Grading may go through all that the dialect allows, which takes long on a long text. Most
        // faults show again in the few bytes around the first difference.
        if case.haystack().len() > 2 * SHORT
            && let Some((expected, given)) = oracle.answer(0).zip(reply.matches(0))
            && let Some(at) = first_difference(expected, given)
        {
            let near = piece(case, at.saturating_sub(SHORT / 2)..at.saturating_add(SHORT / 2));
            if let Ok(lead) = self.look(subject, &near, &mut Oracle::new(&near)) {
                return Ok(lead);
            }
        }
        match oracle.grade(self.panel.info(subject), &reply, 0) {
            Grade::Wrong(symptom) => Ok(Lead { subject, case: case.clone(), symptom }),
            grade => Err(grade),
        }
    }

    /// The subject's fault on `case`, if it has the lead's symptom.
    fn fault_like(&mut self, lead: &Lead, subject: SubjectId, case: &Case) -> Option<Lead> {
        let found = self.look(subject, case, &mut Oracle::new(case)).ok();
        found.filter(|found| found.symptom == lead.symptom)
    }

    /// Whether the subject is wrong on what another configuration of its engine was cut down to.
    fn shares_a_lead(&mut self, subject: SubjectId, leads: &[Lead]) -> bool {
        leads.iter().any(|lead| {
            let siblings = self.panel.siblings(lead.subject, lead.case.rules());
            siblings.contains(&subject) && self.fault_like(lead, subject, &lead.case).is_some()
        })
    }

    /// Finds a fault that lies beyond the first matches, or beyond the model's fuel.
    fn wrong_piece(&mut self, whole: &Case) -> Option<Lead> {
        let length = whole.haystack().len();
        for subject in self.subjects.clone() {
            for start in (0..length).step_by(PIECE - OVERLAP) {
                self.show(subject, &format!("searching in pieces, {}% done", start * 100 / length));
                let case = piece(whole, start..start + PIECE);
                if let Ok(lead) = self.look(subject, &case, &mut Oracle::new(&case)) {
                    return Some(lead);
                }
            }
        }
        None
    }

    /// Finds a fault that needs more text than a piece has.
    fn wrong_prefix(&mut self, whole: &Case) -> Option<Lead> {
        let mut length = PIECE;
        while length < whole.haystack().len() {
            length = whole.haystack().len().min(2 * length);
            let case = piece(whole, 0..length);
            let mut oracle = Oracle::new(&limited(&case, MOST_MATCHES));
            if match_count(&mut oracle) == Some(MOST_MATCHES) {
                note(format_args!(
                    "warning: there are over {} matches, so the haystack was compared only in parts",
                    thousands(MOST_MATCHES as u64)
                ));
                return None;
            }
            for subject in self.subjects.clone() {
                self.show(subject, &format!("searching the first {}", bytes(length)));
                if let Ok(lead) = self.look(subject, &case, &mut oracle) {
                    return Some(lead);
                }
            }
        }
        None
    }

    /// Cuts the haystack for as long as the subject stays wrong in the same way.
    fn shorten(&mut self, mut lead: Lead) -> Lead {
        let deadline = Instant::now() + TIME_TO_CUT;
        let (haystack, units) = (lead.case.haystack().to_vec(), shrink::units_of(&lead.case));
        let _may_have_stopped = shrink::shorten(haystack, units, |shorter| {
            let length = lead.case.haystack().len();
            if length <= SHORT || Instant::now() >= deadline {
                return Err(Enough);
            }
            self.show(lead.subject, &format!("still wrong on {}", bytes(length)));
            let try_haystack = |haystack| {
                self.fault_like(&lead, lead.subject, &lead.case.with_haystacks(vec![haystack]))
            };
            let Some(smaller) = shorter.into_iter().find_map(try_haystack) else { return Ok(None) };
            lead = smaller;
            Ok(Some(lead.case.haystack().to_vec()))
        });
        let (name, length) = (self.panel.label(lead.subject), lead.case.haystack().len());
        note(visible(&format!("  {name}: wrong on {}, which are now minimized", bytes(length))));
        lead
    }

    fn show(&mut self, subject: SubjectId, doing: &str) {
        if self.last_note.elapsed() >= TIME_BETWEEN_NOTES {
            note(visible(&format!("  {}: {doing}", self.panel.label(subject))));
            self.last_note = Instant::now();
        }
    }
}
