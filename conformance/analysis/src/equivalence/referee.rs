//! Asks the real engines whether two cases have different answers. Where a dialect has no built-in
//! engine, the model stands in.

use rexam_oracle::case::Case;
use rexam_oracle::case::answer::{Matches, Reply, same_groups};
use rexam_oracle::case::unicode_versions::is_stable;
use rexam_oracle::judge::{Grade, Oracle, Panel, SubjectId};
use rexam_oracle::model::Model;
use rexam_oracle::subjects::Role;

use super::second_opinion::{Hearing, SecondOpinion};

/// How many haystacks an engine is asked about at once.
const BATCH: usize = 256;
/// PCRE2 copies every group at each step, and this many take about as long as the rest of one.
const GROUPS_PER_STEP: usize = 16;

/// A haystack on which the two sides differ, and their answers.
#[derive(Clone)]
pub struct Witness {
    pub haystack: String,
    pub answers: Box<[Matches; 2]>,
}

pub struct Referee {
    panel: Panel,
    /// `None` where the model stands in.
    peers: [Option<SubjectId>; 2],
    pub second_opinions: [Option<SecondOpinion>; 2],
}

pub fn differ(a: &Matches, b: &Matches, with_groups: bool) -> bool {
    let mut groups = a.groups().iter().zip(b.groups());
    a.spans() != b.spans() || with_groups && groups.any(|(a, b)| !same_groups(a, b))
}

/// Whether the case's dialect may let its engine give this answer on the first haystack.
pub fn may_answer(case: &Case, answer: &Matches) -> bool {
    let Ok(hir) = case.hir() else { return false };
    Model::new(&hir, case).allows(case.haystack(), answer.groups(), true, true) != Ok(false)
}

pub fn on(case: &Case, haystack: &str) -> Case {
    case.with_haystacks(vec![haystack.into()])
}

pub fn on_all(case: &Case, haystacks: &[String]) -> Case {
    case.with_haystacks(haystacks.iter().map(|text| text.clone().into()).collect())
}

impl Referee {
    /// `panel` has the built-in subjects. Each side gets the first peer that takes its dialect and
    /// its options.
    pub fn new(mut panel: Panel, sides: &[Case; 2]) -> Referee {
        let peers = sides.each_ref().map(|side| {
            let simplest = on(side, "").with_pattern("a".to_owned());
            panel.speaking(side.rules()).into_iter().find(|&subject| {
                panel.info(subject).role == Role::Peer
                    && panel.ask(subject, &simplest).matches(0).is_some()
            })
        });
        Referee { panel, peers, second_opinions: [None, None] }
    }

    /// Whether a real engine stands behind the answers of `side` on these haystacks.
    pub fn hear(
        &mut self,
        side: usize,
        case: &Case,
        haystacks: impl FnOnce() -> Vec<String>,
    ) -> Hearing {
        match (self.peer_name(side).map(str::to_owned), &mut self.second_opinions[side]) {
            (Some(peer), _) => Hearing::Confirmed(peer),
            (None, Some(engine)) => engine.hear(case, &haystacks()),
            (None, None) => Hearing::ModelAlone,
        }
    }

    /// `None` where the model stands in.
    pub fn peer_name(&self, side: usize) -> Option<&str> {
        self.peers[side].map(|peer| self.panel.info(peer).name.as_str())
    }

    pub fn ask(&mut self, side: usize, case: &Case) -> Reply {
        match self.peers[side] {
            Some(peer) => self.panel.ask(peer, &case.with_flags_inside()),
            None => Oracle::new(case).reply(),
        }
    }

    /// Whether the model's answer is only one of several, among which is the other side's.
    fn may_agree(&self, cases: &[Case; 2], haystack: &str, answers: [&Matches; 2]) -> bool {
        let mut stand_ins = (0..2).filter(|&side| self.peers[side].is_none());
        stand_ins.any(|side| may_answer(&on(&cases[side], haystack), answers[1 - side]))
    }

    /// The first haystack on which the two differ in a way that is `wanted`.
    pub fn first_difference(
        &mut self,
        cases: &[Case; 2],
        haystacks: &[String],
        wanted: impl Fn(&Witness) -> bool,
    ) -> Option<Witness> {
        let budgets = cases.each_ref().map(|case| {
            let groups = case.tree().map_or(1, |tree| tree.names.len());
            // To match at all takes a step or two for each group.
            (case.budget / groups.div_ceil(GROUPS_PER_STEP)).max(2 * groups)
        });
        for batch in haystacks.chunks(BATCH) {
            let replies = [0, 1].map(|side| {
                self.ask(side, &Case { budget: budgets[side], ..on_all(&cases[side], batch) })
            });
            for (index, haystack) in batch.iter().enumerate() {
                let [Some(from), Some(to)] = replies.each_ref().map(|reply| reply.matches(index))
                else {
                    continue;
                };
                if differ(from, to, true) {
                    let answers =
                        [from, to].map(|answer| Matches { marks: None, ..answer.clone() });
                    let witness =
                        Witness { haystack: haystack.clone(), answers: Box::new(answers) };
                    if wanted(&witness) && !self.may_agree(cases, haystack, [from, to]) {
                        return Some(witness);
                    }
                }
            }
        }
        None
    }

    /// Why the two differ on the haystack, if it is that a peer disagrees with the model.
    pub fn peer_fault(&mut self, cases: &[Case; 2], haystack: &str) -> Option<String> {
        (0..2).find_map(|side| {
            let (peer, case) = (self.peers[side]?, on(&cases[side], haystack).with_flags_inside());
            let reply = self.panel.ask(peer, &case);
            let info = self.panel.info(peer);
            if !matches!(Oracle::new(&case).grade(info, &reply, 0), Grade::Wrong(_)) {
                return None;
            }
            Some(match haystack.chars().find(|&c| !is_stable(c)) {
                Some(c) => {
                    format!("U+{:04X} differs between their versions of Unicode", u32::from(c))
                }
                None => format!(
                    "{} {} departs from its own dialect here; see rexam check",
                    info.name, info.version
                ),
            })
        })
    }
}
