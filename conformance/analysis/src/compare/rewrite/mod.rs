//! Finds a pattern for the target dialect that means what the user's does in the source.
//!
//! Drafts are tried from the nearest to the user's text on. One is offered only if it is proved to
//! mean the same or passes every test, and if the real engines agree on it.

mod classes;
mod nodes;
mod sets;
mod target;
mod writer;

use std::cell::OnceCell;

use rexam_engine::internals::syntax::ast::Ast;
use rexam_oracle::case::Case;
use rexam_oracle::text::{brief, quoted, visible};

use self::nodes::Speller;
use self::sets::KnownClasses;
use self::target::TargetDialect;
use self::writer::{Draft, Fidelity, RewriteWriter};
use super::causes::Discrepancy;
use crate::describe;
use crate::equivalence::proof::{DEEPEST, are_read_alike};
use crate::equivalence::referee::{Referee, Witness};
use crate::equivalence::texts::Texts;
use crate::equivalence::{Effort, Sameness, Settled, probes, settle};
use crate::side::{NoAnswers, Side};

/// What turns Unicode on or off for a whole pattern, in the dialects that have such a thing.
const SWITCHES: [&str; 4] = ["(*UTF)", "(*UTF)(*UCP)", "(?a)", "(?u)"];

pub enum Rewrite {
    Found { pattern: String, evidence: Evidence },
    Prevented { construct: Option<String>, reason: String },
}

/// Why a rewrite is held to mean the same.
pub enum Evidence {
    /// How it was proved.
    Proved(&'static str),
    /// Why there is no proof, and what was tried.
    Tested(String),
}

/// Why a draft will not do.
enum Flaw {
    Refused(String),
    DiffersOn(String),
    /// An engine is wrong on some haystack, as this sentence says.
    Fault(String),
    /// It leaves out what the target lacks, and no proof says that this is harmless.
    Unproved,
}

pub struct Rewriter<'a> {
    sides: [Side<'a>; 2],
    scope: Sameness,
    vocabulary: OnceCell<KnownClasses>,
}

impl<'a> Rewriter<'a> {
    pub fn new(sides: [Side<'a>; 2], texts: Texts) -> Self {
        Rewriter { sides, scope: Sameness { texts, has_groups: true }, vocabulary: OnceCell::new() }
    }

    /// `None` if the model cannot read the pattern in the source.
    pub fn rewrite(
        &self,
        referee: &mut Referee,
        cases: &[Case; 2],
        causes: &[Discrepancy],
    ) -> Option<Rewrite> {
        let [source, unchanged] = cases;
        let tree = source.tree().ok().filter(|tree| tree.nesting <= DEEPEST)?;
        let hir = source.hir().ok()?;
        let blank = self.sides[1].case("", &[]);
        let target = TargetDialect::new(&blank, self.scope.texts);
        let vocabulary = self.vocabulary.get_or_init(|| KnownClasses::of(&target));

        let switched = SWITCHES.map(|switch| format!("{switch}{}", source.pattern));
        let switched = switched.into_iter().find(|text| {
            let rewritten = blank.with_pattern(text.clone()).hir();
            rewritten.is_ok_and(|rewritten| are_read_alike([&hir, &rewritten], self.scope))
        });
        let written = [Fidelity::AsWritten, Fidelity::Plain, Fidelity::WithoutFlags]
            .into_iter()
            .map(|style| {
                RewriteWriter::draft(
                    source,
                    &tree,
                    Speller { target: target.clone(), vocabulary },
                    style,
                )
            });
        let drafts = switched.map(|text| Draft { text, obstacle: None }).into_iter().chain(written);

        let (mut tried, mut obstacle, mut last_flaw) = (Vec::new(), None, None);
        for draft in drafts {
            obstacle = draft.obstacle;
            if tried.contains(&draft.text) {
                continue;
            }
            let pair = [source.clone(), unchanged.with_pattern(draft.text.clone())];
            match self.check(referee, &pair, causes, obstacle.is_some()) {
                Ok(evidence) => return Some(Rewrite::Found { pattern: draft.text, evidence }),
                Err(flaw) => last_flaw = Some(flaw),
            }
            tried.push(draft.text);
        }
        Some(self.prevented(&source.pattern, obstacle, last_flaw?, causes))
    }

    fn check(
        &self,
        referee: &mut Referee,
        pair: &[Case; 2],
        causes: &[Discrepancy],
        needs_proof: bool,
    ) -> Result<Evidence, Flaw> {
        if let Some(NoAnswers::Rejected(why) | NoAnswers::Unknown(why)) =
            self.sides[1].refusal(referee, 1, &pair[1])
        {
            return Err(Flaw::Refused(why));
        }
        let mut confirm =
            |haystacks: &[String]| referee.first_difference(pair, haystacks, |_| true);
        let witnesses = causes.iter().map(|cause| cause.witness.haystack.clone());
        let samples: Vec<String> =
            witnesses.chain(probes::samples(pair, self.scope.texts)).collect();
        let settled = match confirm(&samples) {
            Some(witness) => Settled::Differs { witness, is_shortest: false },
            None => settle(pair, self.scope, Effort::MODERATE, &mut confirm),
        };
        match settled {
            Settled::Same(how) => Ok(Evidence::Proved(how)),
            Settled::Differs { witness: Witness { haystack, .. }, .. } => {
                Err(match referee.peer_fault(pair, &haystack) {
                    Some(fault) => {
                        Flaw::Fault(format!("on {}, {fault}", quoted(haystack.as_bytes())))
                    }
                    None => Flaw::DiffersOn(haystack),
                })
            }
            Settled::Unknown(_) if needs_proof => Err(Flaw::Unproved),
            Settled::Unknown(tried) => Ok(Evidence::Tested(tried)),
        }
    }

    fn prevented(
        &self,
        pattern: &str,
        obstacle: Option<&Ast>,
        flaw: Flaw,
        causes: &[Discrepancy],
    ) -> Rewrite {
        let [from, to] = self.sides.map(|side| side.name);
        if let Some(part) = obstacle {
            let text = pattern.get(part.span.clone()).unwrap_or_default();
            let (shown, name) = (brief(&visible(text)), describe::node(part));
            let reason = format!("{to} has no way to say what `{shown}`, {name}, means in {from}");
            return Rewrite::Prevented { construct: Some(text.to_owned()), reason };
        }
        let (construct, reason) = match flaw {
            Flaw::Refused(why) => (None, format!("{to} refuses the nearest pattern: {why}")),
            Flaw::Fault(sentence) => (None, sentence),
            Flaw::Unproved => (None, "the nearest pattern has no proof".to_owned()),
            Flaw::DiffersOn(text) => {
                match causes.iter().find(|cause| cause.witness.haystack == text) {
                    Some(cause) => (
                        cause.constructs.first().cloned(),
                        format!("none was found that undoes this: {}", cause.sentence()),
                    ),
                    None => (
                        None,
                        format!("the nearest pattern differs on {}", quoted(text.as_bytes())),
                    ),
                }
            }
        };
        Rewrite::Prevented { construct, reason }
    }
}
