//! Finds a pattern for the target dialect that means what the user's does in the source.
//!
//! Drafts are tried from the nearest to the user's text on. One is offered only if it is proved to
//! mean the same or passes every test, and if the real engines agree on it.

mod classes;
pub mod near;
mod nodes;
mod sets;
mod target;
mod writer;

use std::cell::OnceCell;

use rexam_engine::internals::Set;
use rexam_engine::internals::syntax::ast::{Ast, Pattern};
use rexam_oracle::case::Case;
use rexam_oracle::text::{brief, quoted, visible};

use self::near::NearRewrite;
use self::nodes::Speller;
use self::sets::KnownClasses;
use self::target::TargetDialect;
use self::writer::{Draft, Fidelity, RewriteWriter};
use super::causes::Discrepancy;
use crate::describe;
use crate::equivalence::proof::DEEPEST;
use crate::equivalence::referee::{Referee, Witness};
use crate::equivalence::texts::Texts;
use crate::equivalence::{Effort, Sameness, Settled, probes, settle};
use crate::side::{NoAnswers, Side, UnicodeMode};

/// What turns Unicode on or off for a whole pattern, in the dialects that have such a thing.
const SWITCHES: [&str; 5] = ["", "(*UTF)", "(*UTF)(*UCP)", "(?a)", "(?u)"];
/// A rewrite that adds more bytes than this, and more than half, is hard to read.
const READABLE_GROWTH: usize = 16;

pub enum Rewrite {
    Found { case: Box<Case>, evidence: Evidence },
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
    /// Each switch that changes anything in the target, with the named classes that it then has.
    switches: Vec<(&'static str, OnceCell<KnownClasses>)>,
}

impl<'a> Rewriter<'a> {
    pub fn new(sides: [Side<'a>; 2], texts: Texts) -> Self {
        let blank = sides[1].case("", &[]);
        let effect = |switch| TargetDialect::new(&blank, switch, Texts::Any).meaning(r"\w.");
        let is_of_use = |&switch: &&'static str| {
            switch.is_empty() || effect(switch).is_some() && effect(switch) != effect("")
        };
        let switches =
            SWITCHES.into_iter().filter(is_of_use).map(|switch| (switch, OnceCell::new()));
        Rewriter {
            sides,
            scope: Sameness { texts, has_groups: true },
            switches: switches.collect(),
        }
    }

    /// The shortest of those that keep the user's text come first.
    fn drafts<'t>(
        &self,
        [source, unchanged]: &'t [Case; 2],
        tree: &'t Pattern,
    ) -> Vec<(Case, Draft<'t>)> {
        let mode = UnicodeMode::of(unchanged.options);
        let blank = self.sides[1].case("", &[]);
        let flagless = mode.applied_to(&blank);
        let draft = |style, (switch, vocabulary): &(&'static str, OnceCell<KnownClasses>)| {
            let texts = self.scope.texts;
            let vocabulary = vocabulary
                .get_or_init(|| KnownClasses::of(&TargetDialect::new(&blank, switch, texts)));
            let case = if style == Fidelity::WithoutFlags { &flagless } else { unchanged };
            let speller = Speller { target: TargetDialect::new(case, switch, texts), vocabulary };
            let draft = RewriteWriter::draft(source, tree, speller, style);
            let is_pinned = source.options.sticky && !case.options.sticky;
            let body =
                if is_pinned { format!(r"\G(?:{})", draft.text) } else { draft.text.clone() };
            (unchanged.with_pattern(format!("{switch}{body}")), draft)
        };
        let mut drafts = Vec::new();
        for switch in &self.switches {
            drafts
                .extend([Fidelity::AsWritten, Fidelity::Natural].map(|style| draft(style, switch)));
        }
        drafts.sort_by_key(|(case, _)| case.pattern.len());
        drafts.push(draft(Fidelity::Plain, &self.switches[0]));
        let (case, without_flags) = draft(Fidelity::WithoutFlags, &self.switches[0]);
        drafts.push((Case { options: flagless.options, ..case }, without_flags));
        drafts
    }

    /// With a near rewrite if there is no exact one that is easy to read. `None` if the model cannot
    /// read the pattern in the source.
    pub fn rewrite(
        &self,
        referee: &mut Referee,
        cases: &[Case; 2],
        causes: &[Discrepancy],
    ) -> Option<(Rewrite, Option<NearRewrite>)> {
        let source = &cases[0];
        let tree =
            source.tree().ok().filter(|tree| tree.nesting <= DEEPEST && source.hir().is_ok())?;
        let (mut tried, mut obstacle, mut outcome) = (Vec::new(), None, None);
        let mut near_misses = Vec::new();
        for (case, draft) in self.drafts(cases, &tree) {
            obstacle = draft.obstacle;
            if tried.contains(&case) {
                continue;
            }
            let pair = [source.clone(), case.clone()];
            if let Err(Flaw::DiffersOn(witness)) =
                outcome.insert(self.check(referee, &pair, causes, obstacle.is_some()))
            {
                near_misses.push((pair, draft.conceded, witness.clone()));
            }
            tried.push(case);
            if matches!(outcome, Some(Ok(_))) {
                break;
            }
        }
        let exact = match outcome? {
            Ok(evidence) => Rewrite::Found { case: Box::new(tried.pop()?), evidence },
            Err(flaw) => self.prevented(&source.pattern, obstacle, flaw, causes),
        };
        let length = source.pattern.len();
        let is_readable =
            |case: &Case| case.pattern.len() <= length + READABLE_GROWTH.max(length / 2);
        if matches!(&exact, Rewrite::Found { case, .. } if is_readable(case)) {
            return Some((exact, None));
        }
        let given_up = |conceded: &[Set]| conceded.iter().map(Set::len).sum::<usize>();
        near_misses.sort_by_key(|(pair, conceded, _)| (!is_readable(&pair[1]), given_up(conceded)));
        let near = near_misses.into_iter().find_map(|(pair, conceded, witness)| {
            NearRewrite::of(referee, &pair, self.scope, &conceded, witness)
        });
        Some((exact, near))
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
