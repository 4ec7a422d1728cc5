//! Whether a pattern means the same in two dialects.
//!
//! "Same" rests on a proof about the two meanings. "Differs" rests on the real peers. Where a
//! dialect has no built-in peer, the model stands in for one.

mod cause;
mod normal_form;
mod probes;
mod rules;

use rexam_engine::internals::hir::Hir;
use rexam_engine::internals::{Alphabet, Encoding, Rules};
use rexam_engine::{Error, ErrorKind};

use self::cause::Cause;
use super::proof::letters::Letters;
use super::proof::meanings;
use crate::case::answer::{Matches, Reply, same_groups};
use crate::case::profile::Profile;
use crate::case::unicode_versions::is_stable;
use crate::case::{Case, features};
use crate::judge::{Grade, Oracle, Panel, SubjectId};
use crate::model::Model;
use crate::subjects::{self, Info, Role};
use crate::text::{counted, visible};

/// Steps for one haystack. Probes are short.
const BUDGET: usize = 200_000;
/// Deeper patterns are beyond every peer.
const DEEPEST: usize = 250;
/// How many haystacks a peer is asked about at once.
const BATCH: usize = 256;

/// A dialect or a profile, on one side of a comparison.
#[derive(Clone, Copy)]
pub struct Side<'a> {
    /// What the user called it.
    pub name: &'a str,
    pub profile: &'a Profile,
}

pub enum Outcome {
    /// How that was proved.
    Same(&'static str),
    Differs(Box<Difference>),
    Rejected {
        /// 0 for the first side, and 1 for the second.
        side: usize,
        construct: Option<String>,
        cause: String,
    },
    /// What was tried.
    Unknown(String),
}

pub struct Difference {
    pub witness: String,
    /// Whether no shorter haystack can tell the two meanings apart.
    pub is_shortest: bool,
    pub answers: [Matches; 2],
    pub cause: Cause,
}

/// A haystack on which the two sides differ, and their answers.
struct Witness {
    haystack: String,
    answers: [Matches; 2],
}

/// The engine that stands for a dialect: the first built-in peer that speaks it.
pub fn main_peer(dialect: Rules) -> Option<Info> {
    let mut infos = subjects::built_in().into_iter().map(|subject| subject.info());
    infos.find(|info| is_peer_for(info, dialect))
}

fn is_peer_for(info: &Info, dialect: Rules) -> bool {
    info.role == Role::Peer && info.speaks(dialect)
}

fn differ(a: &Matches, b: &Matches) -> bool {
    a.spans() != b.spans() || a.groups().iter().zip(b.groups()).any(|(a, b)| !same_groups(a, b))
}

/// Whether the case's dialect may let its engine give this answer on the first haystack.
fn may_answer(case: &Case, answer: &Matches) -> bool {
    let Ok(hir) = case.hir() else { return false };
    Model::new(&hir, case).allows(case.haystack(), answer.groups(), true, true) != Ok(false)
}

struct Comparison<'p> {
    sides: [Side<'p>; 2],
    panel: &'p mut Panel,
    cases: [Case; 2],
    /// `None` where the model stands in.
    peers: [Option<SubjectId>; 2],
    /// Haystacks that both sides answered.
    tried: u64,
}

/// `panel` has the built-in subjects.
pub fn compare(panel: &mut Panel, sides: [Side; 2], pattern: &str) -> Outcome {
    let peer = |dialect| {
        panel.speaking(dialect).into_iter().find(|&own| is_peer_for(panel.info(own), dialect))
    };
    let dialects = sides.map(|side| side.profile.rules());
    let peers = dialects.map(peer);
    let cases =
        dialects.map(|dialect| Case { budget: BUDGET, ..Case::under(dialect, pattern, [""]) });
    Comparison { sides, panel, cases, peers, tried: 0 }.run()
}

impl Comparison<'_> {
    fn run(&mut self) -> Outcome {
        let hirs = self.cases.each_ref().map(Case::hir);
        for (side, hir) in hirs.iter().enumerate() {
            if let Some(outcome) = self.refusal(side, hir.as_ref().err()) {
                return outcome;
            }
        }
        if let Some(why) = (0..2).find_map(|side| self.left_out(side)) {
            return Outcome::Unknown(why);
        }
        let samples = probes::derived(&self.cases);
        let Analysis { proof, letters } = match &hirs {
            [Ok(from), Ok(to)] => analyze([from, to]),
            [Err(error), _] | [_, Err(error)] => Analysis::open(error.message()),
        };
        let why_open = match proof {
            Ok(how) => match self.first_difference(samples) {
                Some(witness) => return self.report(witness, false),
                None => return Outcome::Same(how),
            },
            Err(meanings::Outcome::Separated(witness)) => {
                match self.first_difference(vec![witness]) {
                    Some(witness) => return self.report(witness, true),
                    None => "the meanings differ on a text where the answers need not".to_owned(),
                }
            }
            Err(meanings::Outcome::Open(why)) => why,
            Err(meanings::Outcome::Same) => "the dialect leaves the answer open".to_owned(),
        };
        self.search(&letters, &why_open)
    }

    /// Without a proof, tries every short haystack and then variations of the samples.
    fn search(&mut self, letters: &Letters, why_open: &str) -> Outcome {
        let (short_haystacks, length) = probes::exhaustive(letters);
        if let Some(witness) = self.first_difference(short_haystacks) {
            return self.report(witness, true);
        }
        let variations = probes::varied(&probes::derived(&self.cases), letters);
        let Some(mut witness) = self.first_difference(variations) else {
            let tried = counted(self.tried, "haystack");
            let all = counted(length as u64, "character");
            let who = if self.peers.contains(&None) { "the two" } else { "the peers" };
            return Outcome::Unknown(format!(
                "{why_open}; {who} agree on {tried}, among them every kind of up to {all}"
            ));
        };
        while let Some(shorter) = self.first_difference(probes::shorter(&witness.haystack)) {
            witness = shorter;
        }
        let is_shortest = witness.haystack.chars().count() == length + 1;
        self.report(witness, is_shortest)
    }

    fn ask(&mut self, side: usize, case: &Case) -> Reply {
        match self.peers[side] {
            Some(peer) => self.panel.ask(peer, case),
            None => Oracle::new(case).reply(),
        }
    }

    /// Why the model cannot stand in, if the pattern has something that the profile is without.
    fn left_out(&self, side: usize) -> Option<String> {
        let Side { name, profile } = self.sides[side];
        let mut without = profile.without.iter().filter(|_| self.peers[side].is_none());
        let used = features::names_in(&self.cases[side]);
        let feature = without.find(|feature| used.contains(&feature.as_str()))?;
        Some(format!("{name} is without {feature}, so the model cannot stand in for it"))
    }

    fn refusal(&mut self, side: usize, error: Option<&Error>) -> Option<Outcome> {
        let (case, name) = (self.cases[side].clone(), self.sides[side].name);
        let error = error.filter(|error| error.kind() == ErrorKind::Syntax);
        let is_lenient = case.rules().semantics().unspecified.invalid_patterns;
        let why = match (self.ask(side, &case), self.peers[side]) {
            (Reply::Results(_), _) => return None,
            (Reply::Rejected(why), None) if is_lenient => {
                return Some(Outcome::Unknown(format!(
                    "{name} takes some patterns that the model does not: {why}"
                )));
            }
            (Reply::Rejected(why), _) | (Reply::Unsupported(why), Some(_)) => why,
            (other, peer) => {
                let who = peer.map_or("the model", |peer| &self.panel.info(peer).name);
                return Some(Outcome::Unknown(format!("{who} {}", other.show(0))));
            }
        };
        if let Some((group, cause)) = cause::misplaced_flags(&case, name) {
            return Some(Outcome::Rejected { side, construct: Some(group), cause });
        }
        let span = error.and_then(Error::span);
        let (construct, name) = span
            .map(|span| cause::construct(&self.cases[1 - side], self.sides[1 - side].name, span))
            .unzip();
        let message = error.map_or(why, |error| error.message().to_owned());
        let cause = match (&construct, name.flatten()) {
            (Some(construct), Some(name)) => {
                format!("`{}` is {name}: {message}", visible(construct))
            }
            (Some(construct), None) => format!("`{}`: {message}", visible(construct)),
            _ => message,
        };
        Some(Outcome::Rejected { side, construct, cause })
    }

    /// Whether the model's answer is only one of several, among which is the other side's.
    fn may_agree(&self, haystack: &[u8], answers: [&Matches; 2]) -> bool {
        (0..2).filter(|&side| self.peers[side].is_none()).any(|side| {
            may_answer(&self.cases[side].with_haystacks(vec![haystack.to_vec()]), answers[1 - side])
        })
    }

    fn first_difference(&mut self, haystacks: Vec<Vec<u8>>) -> Option<Witness> {
        for batch in haystacks.chunks(BATCH) {
            let replies =
                [0, 1].map(|side| self.ask(side, &self.cases[side].with_haystacks(batch.to_vec())));
            for (index, haystack) in batch.iter().enumerate() {
                let [Some(from), Some(to)] = replies.each_ref().map(|reply| reply.matches(index))
                else {
                    continue;
                };
                self.tried += 1;
                if differ(from, to) && !self.may_agree(haystack, [from, to]) {
                    let haystack = String::from_utf8_lossy(haystack).into_owned();
                    let answers = [from, to].map(|own| Matches { marks: None, ..own.clone() });
                    return Some(Witness { haystack, answers });
                }
            }
        }
        None
    }

    /// The cause of the difference, if it is that this side's peer disagrees with the model.
    fn peer_fault(&mut self, side: usize, case: &Case, haystack: &str) -> Option<String> {
        let peer = self.peers[side]?;
        let reply = self.panel.ask(peer, case);
        let info = self.panel.info(peer);
        if !matches!(Oracle::new(case).grade(info, &reply, 0), Grade::Wrong(_)) {
            return None;
        }
        Some(match haystack.chars().find(|&c| !is_stable(c)) {
            Some(c) => format!("U+{:04X} differs between their versions of Unicode", u32::from(c)),
            None => format!(
                "{} {} departs from its own dialect here; see rexam check",
                info.name, info.version
            ),
        })
    }

    fn report(&mut self, witness: Witness, is_shortest: bool) -> Outcome {
        let Witness { haystack, answers } = witness;
        let cases =
            self.cases.each_ref().map(|case| case.with_haystacks(vec![haystack.clone().into()]));
        let peer_fault = (0..2).find_map(|side| self.peer_fault(side, &cases[side], &haystack));
        let cause = match peer_fault {
            Some(sentence) => Cause::without_rule(sentence),
            None => cause::of(&cases, &answers, self.sides.map(|side| side.name)),
        };
        Outcome::Differs(Box::new(Difference { witness: haystack, is_shortest, answers, cause }))
    }
}

/// What the two meanings show, before any peer is asked.
struct Analysis {
    /// How the two are proved the same, or else what the walk came to.
    proof: Result<&'static str, meanings::Outcome>,
    /// One letter of each kind. It is empty if no alphabet was built.
    letters: Letters,
}

impl Analysis {
    fn open(why: &str) -> Analysis {
        Analysis {
            proof: Err(meanings::Outcome::Open(why.to_owned())),
            letters: Letters(Vec::new()),
        }
    }
}

fn analyze(hirs: [&Hir; 2]) -> Analysis {
    if hirs.iter().any(|hir| hir.nesting > DEEPEST) {
        return Analysis::open("it is nested too deep for a proof");
    }
    let is_exact = !hirs.iter().any(|hir| normal_form::is_left_open(hir));
    let step_alike = normal_form::step_alike(hirs);
    if is_exact && step_alike && normal_form::are_equal(hirs) {
        let proof = Ok("both dialects give it the same tree");
        return Analysis { proof, letters: Letters(Vec::new()) };
    }
    let Ok(alphabet) = Alphabet::new(hirs.map(|hir| &hir.root), Encoding::Utf8) else {
        return Analysis::open("it tells too many characters apart for a proof");
    };
    let letters = Letters::common(&[&alphabet], true);
    let proof = match meanings::compare(hirs, &alphabet, &letters) {
        meanings::Outcome::Same if !step_alike => Err(meanings::Outcome::Open(
            "they go on from an empty match in different ways".to_owned(),
        )),
        meanings::Outcome::Same if is_exact => Ok("their automata are equivalent"),
        other => Err(other),
    };
    Analysis { proof, letters }
}
