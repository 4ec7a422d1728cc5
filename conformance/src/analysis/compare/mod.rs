//! Whether a pattern means the same in two dialects.
//!
//! "Same" rests on a proof about the two meanings. "Differs" rests on the real peers alone.

mod cause;
mod normal_form;
mod probes;

use rexam_engine::internals::hir::Hir;
use rexam_engine::internals::{Alphabet, Encoding, Rules};
use rexam_engine::{Error, ErrorKind};

use super::proof::letters::Letters;
use super::proof::meanings;
use crate::case::Case;
use crate::case::answer::{Matches, Reply, same_groups};
use crate::case::unicode_versions::is_stable;
use crate::judge::{Grade, Oracle, Panel, SubjectId};
use crate::subjects::{self, Info, Role};
use crate::text::{counted, visible};

/// Steps for one haystack. Probes are short.
const BUDGET: usize = 200_000;
/// Deeper patterns are beyond every peer.
const DEEPEST: usize = 250;
/// How many haystacks a peer is asked about at once.
const BATCH: usize = 256;

pub enum Outcome {
    /// How that was proved.
    Same(&'static str),
    Differs(Box<Difference>),
    Rejected {
        dialect: Rules,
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
    /// The names of the real peers that gave the answers.
    pub peers: [String; 2],
    pub answers: [Matches; 2],
    pub cause: String,
}

/// A haystack on which the two peers differ, and their answers.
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

struct Comparison<'p> {
    panel: &'p mut Panel,
    cases: [Case; 2],
    peers: [SubjectId; 2],
    /// Haystacks that both peers answered.
    tried: u64,
}

/// `panel` has the built-in subjects.
pub fn compare(panel: &mut Panel, dialects: [Rules; 2], pattern: &str) -> Outcome {
    let peer = |dialect| {
        panel.speaking(dialect).into_iter().find(|&own| is_peer_for(panel.info(own), dialect))
    };
    let [Some(from), Some(to)] = dialects.map(peer) else {
        return Outcome::Unknown("a dialect has no peer".to_owned());
    };
    let cases =
        dialects.map(|dialect| Case { budget: BUDGET, ..Case::under(dialect, pattern, [""]) });
    Comparison { panel, cases, peers: [from, to], tried: 0 }.run()
}

impl Comparison<'_> {
    fn run(&mut self) -> Outcome {
        let hirs = self.cases.each_ref().map(Case::hir);
        for (side, hir) in hirs.iter().enumerate() {
            if let Some(outcome) = self.refusal(side, hir.as_ref().err()) {
                return outcome;
            }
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
                    None => "the meanings differ on a text where the peers do not".to_owned(),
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
            return Outcome::Unknown(format!(
                "{why_open}; the peers agree on {tried}, among them every kind of up to {all}"
            ));
        };
        while let Some(shorter) = self.first_difference(probes::shorter(&witness.haystack)) {
            witness = shorter;
        }
        let is_shortest = witness.haystack.chars().count() == length + 1;
        self.report(witness, is_shortest)
    }

    fn peer_name(&self, side: usize) -> String {
        self.panel.info(self.peers[side]).name.clone()
    }

    fn refusal(&mut self, side: usize, error: Option<&Error>) -> Option<Outcome> {
        let case = &self.cases[side];
        let error = error.filter(|error| error.kind() == ErrorKind::Syntax);
        let why = match self.panel.ask(self.peers[side], case) {
            Reply::Results(_) => return None,
            Reply::Rejected(why) | Reply::Unsupported(why) => why,
            other => {
                return Some(Outcome::Unknown(format!(
                    "{} {}",
                    self.peer_name(side),
                    other.show(0)
                )));
            }
        };
        let span = error.and_then(Error::span);
        let (construct, name) =
            span.map(|span| cause::construct(&self.cases[1 - side], span)).unzip();
        let message = error.map_or(why, |error| error.message().to_owned());
        let cause = match (&construct, name.flatten()) {
            (Some(construct), Some(name)) => {
                format!("`{}` is {name}: {message}", visible(construct))
            }
            (Some(construct), None) => format!("`{}`: {message}", visible(construct)),
            _ => message,
        };
        Some(Outcome::Rejected { dialect: case.rules(), construct, cause })
    }

    fn first_difference(&mut self, haystacks: Vec<Vec<u8>>) -> Option<Witness> {
        for batch in haystacks.chunks(BATCH) {
            let replies = [0, 1].map(|side| {
                self.panel.ask(self.peers[side], &self.cases[side].with_haystacks(batch.to_vec()))
            });
            for (index, haystack) in batch.iter().enumerate() {
                let [Some(from), Some(to)] = replies.each_ref().map(|reply| reply.matches(index))
                else {
                    continue;
                };
                self.tried += 1;
                if differ(from, to) {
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
        let reply = self.panel.ask(self.peers[side], case);
        let info = self.panel.info(self.peers[side]);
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
        let cause = peer_fault.unwrap_or_else(|| cause::of(&cases));
        let peers = [0, 1].map(|side| self.peer_name(side));
        Outcome::Differs(Box::new(Difference {
            witness: haystack,
            is_shortest,
            peers,
            answers,
            cause,
        }))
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
    if is_exact && normal_form::are_equal(hirs) {
        let proof = Ok("both dialects give it the same tree");
        return Analysis { proof, letters: Letters(Vec::new()) };
    }
    let Ok(alphabet) = Alphabet::new(hirs.map(|hir| &hir.root), Encoding::Utf8) else {
        return Analysis::open("it tells too many characters apart for a proof");
    };
    let letters = Letters::common(&[&alphabet], true);
    let proof = match meanings::compare(hirs, &alphabet, &letters) {
        meanings::Outcome::Same if is_exact => Ok("their automata are equivalent"),
        other => Err(other),
    };
    Analysis { proof, letters }
}
