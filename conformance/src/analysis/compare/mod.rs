//! Whether a pattern means the same in two dialects.
//!
//! "Same" rests on a proof about the two meanings. "Differs" rests on the real peers alone.

mod cause;
mod normal_form;
mod probes;

use rexam_engine::internals::hir::Hir;
use rexam_engine::internals::{Alphabet, Encoding};
use rexam_engine::{Dialect, Error, ErrorKind};

use super::proof::letters::Letters;
use super::proof::meanings;
use crate::case::Case;
use crate::case::answer::{Matches, Reply, same_groups};
use crate::case::unicode_versions::is_stable;
use crate::judge::{Grade, Oracle, Panel, SubjectId};
use crate::text::{counted, visible};

/// Steps for one haystack. Probes are short.
const BUDGET: usize = 200_000;
/// Deeper patterns are beyond every peer.
const DEEPEST: usize = 250;

pub enum Outcome {
    /// How that was proved.
    Same(&'static str),
    Differs(Box<Difference>),
    Rejected {
        dialect: Dialect,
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
    /// From the real peers.
    pub answers: [Matches; 2],
    pub cause: String,
}

pub fn peer_of(dialect: Dialect) -> &'static str {
    match dialect {
        Dialect::Fancy => "fancy-regex",
        Dialect::Pcre2 => "pcre2",
        _ => "regex",
    }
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
pub fn compare(panel: &mut Panel, dialects: [Dialect; 2], pattern: &str) -> Outcome {
    let peer = |dialect| {
        panel.speaking(dialect).into_iter().find(|&own| panel.info(own).name == peer_of(dialect))
    };
    let [Some(from), Some(to)] = dialects.map(peer) else {
        return Outcome::Unknown("a dialect has no peer".to_owned());
    };
    let cases =
        dialects.map(|dialect| Case { budget: BUDGET, ..Case::new(dialect, pattern, [""]) });
    Comparison { panel, cases, peers: [from, to], tried: 0 }.run()
}

impl Comparison<'_> {
    fn run(&mut self) -> Outcome {
        let hirs = self.cases.each_ref().map(Case::hir);
        if let Some(outcome) = (0..2).find_map(|side| self.refusal(side, hirs[side].as_ref().err()))
        {
            return outcome;
        }
        let samples = probes::derived(&self.cases);
        let (proof, letters) = match &hirs {
            [Ok(from), Ok(to)] => prove([from, to]),
            [Err(error), _] | [_, Err(error)] => {
                (Err(meanings::Outcome::Open(error.message().to_owned())), None)
            }
        };
        let open = match proof {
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
        let letters = letters.unwrap_or(Letters(Vec::new()));
        let (all, length) = probes::exhaustive(&letters);
        if let Some(witness) = self.first_difference(all) {
            return self.report(witness, true);
        }
        let Some(mut witness) =
            self.first_difference(probes::varied(&probes::derived(&self.cases), &letters))
        else {
            let tried = counted(self.tried, "haystack");
            let all = counted(length as u64, "character");
            return Outcome::Unknown(format!(
                "{open}; the peers agree on {tried}, among them every kind of up to {all}"
            ));
        };
        while let Some(shorter) = self.first_difference(probes::shorter(&witness.0)) {
            witness = shorter;
        }
        let is_shortest = witness.0.chars().count() == length + 1;
        self.report(witness, is_shortest)
    }

    fn refusal(&mut self, side: usize, error: Option<&Error>) -> Option<Outcome> {
        let (case, dialect) = (&self.cases[side], self.cases[side].dialect);
        let error = error.filter(|error| error.kind() == ErrorKind::Syntax);
        let why = match self.panel.ask(self.peers[side], case) {
            Reply::Results(_) => return None,
            Reply::Rejected(why) | Reply::Unsupported(why) => why,
            other => {
                return Some(Outcome::Unknown(format!("{} {}", peer_of(dialect), other.show(0))));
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
        Some(Outcome::Rejected { dialect, construct, cause })
    }

    fn first_difference(&mut self, haystacks: Vec<Vec<u8>>) -> Option<(String, [Matches; 2])> {
        haystacks.chunks(256).find_map(|chunk| {
            let [from, to] = [0, 1].map(|side| {
                self.panel.ask(self.peers[side], &self.cases[side].with_haystacks(chunk.to_vec()))
            });
            chunk.iter().enumerate().find_map(|(index, haystack)| {
                let (from, to) = from.matches(index).zip(to.matches(index))?;
                self.tried += 1;
                let plain = |own: &Matches| Matches { marks: None, ..own.clone() };
                differ(from, to).then(|| {
                    (String::from_utf8_lossy(haystack).into_owned(), [plain(from), plain(to)])
                })
            })
        })
    }

    fn report(&mut self, (witness, answers): (String, [Matches; 2]), is_shortest: bool) -> Outcome {
        let cases =
            self.cases.each_ref().map(|case| case.with_haystacks(vec![witness.clone().into()]));
        let blame = |side: usize| {
            let (reply, info) =
                (self.panel.ask(self.peers[side], &cases[side]), self.panel.info(self.peers[side]));
            matches!(Oracle::new(&cases[side]).grade(info, &reply, 0), Grade::Wrong(_)).then(|| {
                match witness.chars().find(|&c| !is_stable(c)) {
                    Some(c) => {
                        format!("U+{:04X} differs between their versions of Unicode", u32::from(c))
                    }
                    None => format!(
                        "{} {} departs from its own dialect here; see rexam check",
                        info.name, info.version
                    ),
                }
            })
        };
        let cause = (0..2).find_map(blame).unwrap_or_else(|| cause::of(&cases));
        Outcome::Differs(Box::new(Difference { witness, is_shortest, answers, cause }))
    }
}

/// How the two are proved the same, or else what the walk came to. Also one letter of each kind.
fn prove(hirs: [&Hir; 2]) -> (Result<&'static str, meanings::Outcome>, Option<Letters>) {
    let open = |why: &str| Err(meanings::Outcome::Open(why.to_owned()));
    if hirs.iter().any(|hir| hir.nesting > DEEPEST) {
        return (open("it is nested too deep for a proof"), None);
    }
    let is_exact = !hirs.iter().any(|hir| normal_form::is_left_open(hir));
    if is_exact && normal_form::are_equal(hirs) {
        return (Ok("both dialects give it the same tree"), None);
    }
    let Ok(alphabet) = Alphabet::new(hirs.map(|hir| &hir.root), Encoding::Utf8) else {
        return (open("it tells too many characters apart for a proof"), None);
    };
    let letters = Letters::common(&[&alphabet], true);
    let proof = match meanings::compare(hirs, &alphabet, &letters) {
        meanings::Outcome::Same if is_exact => Ok("their automata are equivalent"),
        other => Err(other),
    };
    (proof, Some(letters))
}
