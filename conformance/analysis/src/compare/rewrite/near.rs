//! The rewrite that a person would write, with a proof of where alone it differs.

use rexam_engine::internals::Set;
use rexam_engine::internals::hir::{Kind, Look};
use rexam_oracle::case::Case;
use rexam_oracle::case::unicode_versions::is_stable;
use rexam_oracle::text::{quoted, thousands};

use crate::equivalence::proof::{Proof, prove};
use crate::equivalence::referee::Referee;
use crate::equivalence::restriction::{Restriction, astral};
use crate::equivalence::texts::Texts;
use crate::equivalence::{Effort, Sameness, probes};

/// More characters than these are counted, and not listed.
const MOST_LISTED: usize = 10;
const EXAMPLES: usize = 2;

pub struct NearRewrite {
    pub case: Case,
    /// It is proved to mean the same on every text that this admits.
    pub restriction: Restriction,
    /// A haystack on which it does not.
    pub witness: String,
}

fn spelled(set: &Set) -> impl Iterator<Item = char> {
    set.units().filter_map(char::from_u32)
}

fn characters_in_words(set: &Set) -> String {
    let name = |c: char| {
        if c.is_ascii_graphic() || c.is_alphanumeric() {
            quoted(c.to_string().as_bytes())
        } else {
            format!("U+{:04X}", u32::from(c))
        }
    };
    if set.len() <= MOST_LISTED {
        return spelled(set).map(name).collect::<Vec<_>>().join(" or ");
    }
    let beyond = set.difference(Texts::Ascii.characters());
    let is_rare =
        spelled(&beyond).all(|c| !is_stable(c) || !Texts::Letters.characters().contains(c.into()));
    let kind = match (beyond == *set, is_rare) {
        (false, _) => "characters",
        (true, false) => "characters beyond ASCII",
        (true, true) => "rare characters",
    };
    let examples: Vec<String> =
        spelled(set).filter(|&c| is_stable(c)).take(EXAMPLES).map(name).collect();
    format!("one of {} {kind}, such as {}", thousands(set.len() as u64), examples.join(" or "))
}

impl NearRewrite {
    /// `conceded` has, for each part that was kept as it was, the characters that it takes otherwise.
    pub(super) fn of(
        referee: &mut Referee,
        pair: &[Case; 2],
        scope: Sameness,
        conceded: &[Set],
        witness: String,
    ) -> Option<NearRewrite> {
        let hirs = [pair[0].hir().ok()?, pair[1].hir().ok()?];
        let mut parts: Vec<Restriction> =
            conceded.iter().cloned().map(Restriction::without).collect();
        if hirs.iter().any(|hir| hir.has_halves()) {
            parts.push(Restriction::without(astral()));
        }
        if hirs
            .iter()
            .flat_map(|hir| hir.root.descendants())
            .any(|node| node.kind == Kind::Look(Look::EndOrFinalLf))
        {
            parts.push(Restriction { avoids_final_newline: true, avoided: Set::empty() });
        }
        let suffices = |parts: &[Restriction]| {
            let restriction = Restriction::all_of(parts);
            let restricted = || hirs.each_ref().map(|hir| restriction.applied_to(hir));
            !restriction.admits(&witness)
                && matches!(
                    prove(restricted().each_ref(), scope, Effort::MODERATE.before_probes),
                    Proof::Same(_)
                )
        };
        if !suffices(&parts) {
            return None;
        }
        for index in (0..parts.len()).rev() {
            let others = [&parts[..index], &parts[index + 1..]].concat();
            if suffices(&others) {
                parts = others;
            }
        }
        let restriction = Restriction::all_of(&parts);
        let mut samples = probes::samples(pair, scope.texts);
        samples.retain(|sample| restriction.admits(sample));
        let is_borne_out = referee.first_difference(pair, &samples, |_| true).is_none();
        is_borne_out.then(|| NearRewrite { case: pair[1].clone(), restriction, witness })
    }

    /// Like "only before a final newline".
    pub fn where_it_differs(&self) -> String {
        let Restriction { avoided, avoids_final_newline } = &self.restriction;
        let has_all_astral = astral().difference(avoided).is_empty();
        let others = if has_all_astral { avoided.difference(&astral()) } else { avoided.clone() };
        let places = [
            avoids_final_newline.then(|| "before a final newline".to_owned()),
            has_all_astral.then(|| "on text with a character beyond U+FFFF".to_owned()),
            (!others.is_empty()).then(|| format!("on text with {}", characters_in_words(&others))),
        ];
        format!("only {}", places.into_iter().flatten().collect::<Vec<_>>().join(", and "))
    }
}
