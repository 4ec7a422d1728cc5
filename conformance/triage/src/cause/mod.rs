//! What experiments have shown about the cause of a failure, and whether two causes are one.
//!
//! Two failures have one cause if the same switches mend both, and the same constructs are left in
//! both once those have been cleared that can be respelled with no effect. Where one construct is
//! wrong by itself, a failure that its cure mends has that cause too, whatever else it needs to
//! show. A fault of an optimizer is known by the fences that mend it, and those that do not. How the
//! patterns look does not count.

pub(crate) mod diagnose;
pub(crate) mod mistake;

use std::collections::{BTreeMap, BTreeSet};

use rexam_oracle::case::Case;
use rexam_oracle::case::features::Feature;
use serde::{Deserialize, Serialize};

use crate::experiment::construct::{Specificity, UsedConstruct};
use crate::experiment::fences;
use crate::experiment::respellings::{self, Respelling};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub struct Cause {
    /// What kind of failure it is, such as a panic with its message.
    pub failure: String,
    /// Its direction, such as `missed-match`. It is empty where a cure says more than that.
    pub mistake: String,
    /// The options, the settings and the kinds of text that it needs.
    pub conditions: BTreeSet<String>,
    /// The configurations and the switches of the engine that mend it, and those that do not.
    pub mended_by: BTreeSet<String>,
    pub wrong_with: BTreeSet<String>,
    /// For each fence that the pattern has a place for, whether it mends the failure.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub fences: BTreeMap<String, bool>,
    /// The constructs that it needs.
    pub parts: Vec<NeededConstruct>,
    /// Neighbouring patterns that the engine gets right.
    pub controls: Vec<String>,
}

/// A construct that a failure needs.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub struct NeededConstruct {
    pub construct: UsedConstruct,
    /// The names of the respellings of it that mend the failure.
    pub cures: Vec<String>,
    /// Its own traits, and those of the neighbours that fail alike.
    pub traits: BTreeSet<String>,
    /// Whether every neighbour with other counts or another name is right.
    pub needs_detail: bool,
}

impl NeededConstruct {
    pub fn new(construct: UsedConstruct, cures: Vec<String>) -> NeededConstruct {
        let traits = construct.traits.iter().cloned().collect();
        NeededConstruct { construct, cures, traits, needs_detail: false }
    }

    pub fn is_cured(&self) -> bool {
        !self.cures.is_empty()
    }

    pub fn respellings(&self) -> impl Iterator<Item = &'static Respelling> {
        self.cures.iter().filter_map(|name| respellings::named(name))
    }

    /// Whether the construct is within the bounds that the controls have set.
    pub fn covers(&self, other: &UsedConstruct) -> bool {
        let has_words = |all: &str, some: &str| {
            some.split(' ').all(|wanted| all.split(' ').any(|word| word == wanted))
        };
        has_words(&other.kind, &self.construct.kind)
            && other.traits.iter().all(|wanted| self.traits.contains(wanted))
            && (!self.needs_detail || has_words(&other.detail, &self.construct.detail))
    }

    fn is_same(&self, other: &NeededConstruct) -> bool {
        self.covers(&other.construct) && other.covers(&self.construct)
    }

    fn name(&self) -> String {
        let UsedConstruct { kind, traits, detail, .. } = &self.construct;
        match &traits[..] {
            [count, manner] if detail.is_empty() => format!("{manner} {count}"),
            [_, manner] => format!("{manner} {detail}"),
            [spelling] => spelling.clone(),
            _ => format!("{kind} {detail}").trim_end().to_owned(),
        }
    }
}

impl Cause {
    pub fn of_difference(construct: &str) -> Cause {
        Cause { failure: format!("reads {construct} otherwise"), ..Cause::default() }
    }

    /// For a failure on which no experiment can be made, and which so explains no other pattern's.
    pub fn of_one_pattern(failure: &str, case: &Case) -> Cause {
        let conditions = [format!("{ONE_PATTERN}{}", case.pattern)].into();
        Cause { failure: failure.to_owned(), conditions, ..Cause::default() }
    }

    /// Whether `other` has this cause. That need not hold the other way round.
    pub fn explains(&self, other: &Cause) -> bool {
        if !self.is_compatible(other) {
            return false;
        }
        if self.failure.starts_with(PANIC) {
            // The message names the place, and any way that leads there will do.
            return self.shares_a_cure(other) || !self.has_cure() || !other.has_cure();
        }
        if self.is_of_an_optimizer() && self.has_fences_of(other) {
            return true;
        }
        if self.has_narrow_cure() {
            let is_cured_there = |cured: &NeededConstruct| {
                other.parts.iter().any(|part| {
                    cured.covers(&part.construct) && cured.is_cured() <= part.is_cured()
                })
            };
            if self.conditions == other.conditions && self.parts.iter().all(is_cured_there) {
                return true;
            }
        }
        let has_parts_of = |a: &Cause, b: &Cause| {
            a.parts.iter().all(|needed| b.parts.iter().any(|part| needed.is_same(part)))
        };
        // A wrong group becomes a mistake in either direction, once something reads it. For an
        // alternation, the direction is all that tells a wrong order from a lost branch.
        let has_no_direction = |cause: &Cause| {
            cause.mistake == "groups"
                && cause
                    .culprit()
                    .is_none_or(|part| part.construct.kind != Feature::Alternation.name())
        };
        let is_undirected =
            !self.parts.is_empty() && (has_no_direction(self) || has_no_direction(other));
        (self.mistake == other.mistake || is_undirected)
            && self.conditions == other.conditions
            && has_parts_of(self, other)
            && has_parts_of(other, self)
    }

    /// What each fence at an edge of the pattern does.
    pub fn edge_fences(&self) -> impl Iterator<Item = Option<bool>> {
        fences::ALL[..fences::AT_THE_EDGES].iter().map(|fence| self.fences.get(fence.name).copied())
    }

    /// Whether a fence mends it that touches none of its constructs.
    pub fn is_of_an_optimizer(&self) -> bool {
        self.edge_fences().any(|mends| mends == Some(true))
    }

    /// The kinds of construct that an optimizer's fault needs, beyond what is only its spelling.
    pub fn triggers(&self) -> BTreeSet<&str> {
        let needed = self.parts.iter().map(|part| &part.construct);
        let triggers = needed.filter(|construct| {
            matches!(construct.specificity, Specificity::Rare | Specificity::Trigger)
        });
        let is_spelling = |construct: &&UsedConstruct| {
            let kind = &construct.kind;
            kind.ends_with("repeat")
                || kind.contains("escape")
                || construct.is_flags()
                || construct.is_class()
        };
        triggers
            .filter(|construct| !is_spelling(construct))
            .map(|construct| &*construct.kind)
            .collect()
    }

    /// Whether the same fences mend both, and the others fail to, with the same triggers.
    fn has_fences_of(&self, other: &Cause) -> bool {
        let needs = |cause: &Cause| {
            let conditions = cause.conditions.iter().filter(|text| !text.starts_with(ONE_PATTERN));
            conditions.cloned().collect::<Vec<_>>()
        };
        self.fences == other.fences
            && self.triggers() == other.triggers()
            && needs(self) == needs(other)
    }

    /// Whether they are the same kind of failure, and no switch mends only one of them.
    pub fn is_compatible(&self, other: &Cause) -> bool {
        self.failure == other.failure
            && self.mended_by.is_disjoint(&other.wrong_with)
            && self.wrong_with.is_disjoint(&other.mended_by)
    }

    /// Whether the pattern has every construct that this cause needs.
    pub fn is_within(&self, case: &Case) -> bool {
        let constructs = UsedConstruct::all_in(case);
        self.parts.iter().all(|part| constructs.iter().any(|construct| part.covers(construct)))
    }

    pub fn has_cure(&self) -> bool {
        self.parts.iter().any(NeededConstruct::is_cured)
    }

    /// Whether taking a rare construct away mends it. A mere disguise mends many an optimizer's faults.
    pub fn has_narrow_cure(&self) -> bool {
        self.culprit().is_some_and(|part| {
            part.construct.specificity <= Specificity::Rare
                && part.respellings().any(|respelling| respelling.removes)
        })
    }

    pub fn has_rare_culprit(&self) -> bool {
        self.culprit().is_some_and(|part| part.construct.specificity < Specificity::Common)
    }

    pub fn shares_a_cure(&self, other: &Cause) -> bool {
        let mut cured = self.parts.iter().filter(|part| part.is_cured());
        cured.any(|cured_part| {
            other.parts.iter().any(|part| part.is_cured() && cured_part.is_same(part))
        })
    }

    /// The part that says most about the fault, among those that have a cure.
    pub fn culprit(&self) -> Option<&NeededConstruct> {
        self.parts
            .iter()
            .filter(|part| part.is_cured())
            .min_by_key(|part| part.construct.specificity)
    }

    /// Equal only for causes that are the same, though those may have different keys.
    pub fn key(&self) -> String {
        let part = |part: &NeededConstruct| {
            let UsedConstruct { kind, traits, detail, .. } = &part.construct;
            let detail = if part.needs_detail { detail.as_str() } else { "" };
            format!("{kind} {traits:?} {detail}")
        };
        let parts: Vec<String> = self.parts.iter().map(part).collect();
        let Cause { failure, mistake, conditions, mended_by, .. } = self;
        format!("{failure} {mistake} {conditions:?} {mended_by:?} {parts:?}")
    }

    /// Each thing that mends the failure, in a few words.
    pub fn cures(&self) -> Vec<String> {
        let specific = self
            .parts
            .iter()
            .filter(|part| part.construct.specificity != Specificity::Interchangeable);
        let plain = self
            .parts
            .iter()
            .filter(|part| part.construct.specificity == Specificity::Interchangeable);
        let respelled =
            |part: &NeededConstruct| Some(format!("{} {}", part.name(), part.cures.first()?));
        let respellings = specific.chain(plain).filter_map(respelled);
        let fences = fences::ALL.iter().map(|fence| fence.name.to_owned());
        let fences =
            fences.filter(|name| self.is_of_an_optimizer() && self.fences.get(name) == Some(&true));
        respellings.chain(self.mended_by.iter().cloned()).chain(fences).collect()
    }
}

/// How the `failure` of a panic starts.
pub const PANIC: &str = "panic";
pub const BREACH: &str = "breaks a law";
/// How a condition starts that keeps a cause from being that of any other pattern.
pub const ONE_PATTERN: &str = "the pattern ";
