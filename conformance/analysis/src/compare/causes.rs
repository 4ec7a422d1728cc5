//! Finds every cause of a difference between two dialects, each with a witness of its own.
//!
//! Each rule that changes the pattern's meaning is changed on its own, and the two meanings give a
//! witness. It counts if the real engines differ on it, and changing that rule alone removes the
//! difference. The most usual kind of text is tried first.

use rexam_oracle::case::Case;
use rexam_oracle::case::answer::Matches;
use rexam_oracle::text::visible;

use super::constructs;
use super::experiment::{Experiment, sift};
use super::rules::{self, Contrast};
use crate::equivalence::referee::{Referee, Witness, on};
use crate::equivalence::texts::Texts;
use crate::equivalence::{Confirm, Effort, Sameness, Settled, probes, settle, shrunk};

/// Of the haystacks that a rule affects, so many are tried as its witness at a time.
const MOST_CANDIDATES: usize = 50;

pub struct Discrepancy {
    /// The names of the rules, as a profile has them. There are none for a peer's fault.
    pub rules: Vec<String>,
    /// The parts of the pattern that the rules change.
    pub constructs: Vec<String>,
    /// What the two sides do, whatever the pattern.
    pub contrast: String,
    pub witness: Witness,
    /// Whether it is proved that no more usual kind of text than the witness's shows it.
    pub is_confined: bool,
}

/// What a difference changes, the gravest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Consequence {
    WhetherItMatches,
    Spans,
    Groups,
}

impl Discrepancy {
    pub fn sentence(&self) -> String {
        let quoted = |text: &String| format!("`{}`", visible(text));
        let parts = self.constructs.iter().map(quoted).collect::<Vec<_>>().join(", ");
        if self.contrast.contains(&parts) {
            self.contrast.clone()
        } else {
            format!("{parts}: {}", self.contrast)
        }
    }

    pub fn texts(&self) -> Texts {
        Texts::of(&self.witness.haystack)
    }

    pub fn effect(&self) -> Consequence {
        let [from, to] = self.witness.answers.each_ref().map(Matches::spans);
        match () {
            () if from.is_empty() != to.is_empty() => Consequence::WhetherItMatches,
            () if from != to => Consequence::Spans,
            () => Consequence::Groups,
        }
    }

    /// It is lower for a graver cause. A text on one line is more usual than one with a line break.
    pub fn gravity(&self) -> (Texts, Consequence, bool) {
        (self.texts(), self.effect(), self.witness.haystack.contains(char::is_control))
    }
}

pub enum Attribution {
    Same(&'static str),
    Differs {
        /// The gravest comes first.
        causes: Vec<Discrepancy>,
        /// The rules that change the pattern, and have neither a witness nor a proof that they are
        /// harmless.
        unsettled: Vec<String>,
    },
    Unknown(String),
}

pub struct RuleSearch<'a> {
    pub referee: &'a mut Referee,
    pub cases: &'a [Case; 2],
    pub names: [&'a str; 2],
    pub contrasts: &'a [Contrast],
    pub texts: Texts,
}

/// Settles the question on each kind of text in turn. Also says whether a witness is confined.
fn settle_by_kind(widest: Texts, mut on_kind: impl FnMut(Texts) -> Settled) -> (Settled, bool) {
    for texts in widest.and_narrower().filter(|&texts| texts != widest) {
        match on_kind(texts) {
            settled @ Settled::Differs { .. } => return (settled, true),
            Settled::Same(_) => {}
            // The kinds in between would fare no better, at the same cost.
            Settled::Unknown(_) => return (on_kind(widest), false),
        }
    }
    (on_kind(widest), true)
}

fn settle_on(texts: Texts, cases: &[Case; 2], confirm: Confirm) -> Settled {
    settle(cases, Sameness { texts, has_groups: true }, Effort::MODERATE, confirm)
}

impl RuleSearch<'_> {
    pub fn run(mut self) -> Attribution {
        let (mut causes, mut blamed) = (Vec::<Discrepancy>::new(), Vec::new());
        let mut unsettled = Vec::new();
        for contrast in rules::in_play(self.cases, self.contrasts) {
            match self.of_rule(contrast) {
                Some((Settled::Differs { witness, .. }, is_confined)) => {
                    causes.push(self.cause(std::slice::from_ref(contrast), witness, is_confined));
                    blamed.push(contrast.clone());
                }
                Some((Settled::Unknown(_), _)) => unsettled.push(contrast.name.clone()),
                Some((Settled::Same(_), _)) | None => {}
            }
        }
        let (rest, is_confined) = self.beyond(&blamed);
        let further = match &rest {
            Settled::Differs { witness, .. } => Some(self.of_witness(witness.clone(), is_confined)),
            _ => self.of_fault(),
        };
        causes
            .extend(further.filter(|cause| !causes.iter().any(|known| known.rules == cause.rules)));
        match rest {
            Settled::Same(how) if causes.is_empty() => return Attribution::Same(how),
            Settled::Unknown(tried) if causes.is_empty() => return Attribution::Unknown(tried),
            _ => {}
        }
        unsettled.retain(|name| !causes.iter().any(|cause| cause.rules.contains(name)));
        causes.sort_by_key(Discrepancy::gravity);
        Attribution::Differs { causes, unsettled }
    }

    fn cause(&self, blamed: &[Contrast], witness: Witness, is_confined: bool) -> Discrepancy {
        let [from, to] = self.names;
        let in_words = |Contrast { sentences: [first, second], .. }: &Contrast| {
            format!("in {from}, {first}; in {to}, {second}")
        };
        let parts_on = |side: usize| {
            let changed = rules::changed(self.cases, side, blamed)?;
            Some(constructs::changed(&[self.cases[side].clone(), changed]))
                .filter(|parts| !parts.is_empty())
        };
        let parts = parts_on(0).or_else(|| parts_on(1));
        Discrepancy {
            rules: blamed.iter().map(|contrast| contrast.name.clone()).collect(),
            constructs: parts.unwrap_or_default(),
            contrast: blamed.iter().map(in_words).collect::<Vec<_>>().join(". Also, "),
            witness,
            is_confined,
        }
    }

    /// Looks for a witness that shows this rule and no other. `None` if it has no part.
    fn of_rule(&mut self, contrast: &Contrast) -> Option<(Settled, bool)> {
        let one = std::slice::from_ref(contrast);
        if rules::is_unmoved(self.cases, 1, one) == Some(true) {
            return None;
        }
        let experiment = Experiment::new(self.cases, one)?;
        // A rule that the first side's mode hides must also mend that side, once the mode is changed.
        let is_hidden = rules::is_unmoved(self.cases, 0, one) == Some(true);
        let mode = self.contrasts.iter().find(|other| is_hidden && other.is_the_mode());
        let unhidden =
            mode.and_then(|mode| Experiment::new(self.cases, &[mode.clone(), contrast.clone()]));
        // Best is a witness that the rule removes from either side.
        let trials: [(usize, &[usize]); 3] = [(0, &[0, 1]), (1, &[1]), (0, &[0])];
        Some(settle_by_kind(self.texts, |texts| {
            let mut settled = Settled::Unknown(String::new());
            for (side, mended) in trials {
                let is_moved = |pair: &[Case; 2]| rules::are_read_alike(pair) != Some(true);
                let Some(pair) = experiment.pair(side).filter(is_moved) else { continue };
                let mut has_effect = false;
                let mut confirm = |haystacks: &[String]| {
                    let affected = sift(&pair, haystacks);
                    has_effect |= !affected.is_empty();
                    let candidates = affected.into_iter().take(MOST_CANDIDATES);
                    let mut isolated = candidates.filter(|text| {
                        experiment.isolates(mended, text)
                            && unhidden.as_ref().is_none_or(|both| both.mends(0, text))
                    });
                    isolated.find_map(|text| {
                        let one = std::slice::from_ref(text);
                        self.referee.first_difference(self.cases, one, |_| true)
                    })
                };
                settled = settle_on(texts, &pair, &mut confirm);
                if !matches!(settled, Settled::Unknown(_)) || !has_effect {
                    break;
                }
            }
            settled
        }))
    }

    /// Looks for a difference that these rules do not account for.
    fn beyond(&mut self, blamed: &[Contrast]) -> (Settled, bool) {
        let levelled = [0, 1].map(|side| {
            let mut pair = self.cases.clone();
            pair[side] = rules::changed(self.cases, side, blamed).unwrap_or(pair[side].clone());
            pair
        });
        let is_level = |pair: &[Case; 2]| rules::are_read_alike(pair) == Some(true);
        if !blamed.is_empty() && levelled.iter().any(is_level) {
            return (Settled::Same("those rules give both the same tree"), true);
        }
        let experiment = Experiment::new(self.cases, blamed).filter(|_| !blamed.is_empty());
        let is_new = |Witness { haystack, .. }: &Witness| {
            experiment
                .as_ref()
                .is_none_or(|tried| !tried.mends(0, haystack) && !tried.mends(1, haystack))
        };
        let mut confirm =
            |haystacks: &[String]| self.referee.first_difference(self.cases, haystacks, is_new);
        let effort = if blamed.is_empty() { Effort::MODERATE } else { Effort::SLIGHT };
        match settle(
            &levelled[0],
            Sameness { texts: self.texts, has_groups: true },
            effort,
            &mut confirm,
        ) {
            widest @ Settled::Differs { .. } => {
                let mut widest = Some(widest);
                settle_by_kind(self.texts, |texts| match widest.take_if(|_| texts == self.texts) {
                    Some(settled) => settled,
                    None => settle_on(texts, &levelled[0], &mut confirm),
                })
            }
            settled => (settled, true),
        }
    }

    /// The rules are those of the dialects, and an engine may still depart from its own.
    fn of_fault(&mut self) -> Option<Discrepancy> {
        let unchanged = Experiment::new(self.cases, &[])?;
        let is_unpredicted = |witness: &Witness| unchanged.mends(0, &witness.haystack);
        let mut confirm = |haystacks: &[String]| {
            self.referee.first_difference(self.cases, haystacks, is_unpredicted)
        };
        let witness = confirm(&probes::samples(self.cases, self.texts))?;
        let witness = shrunk(witness, &mut confirm);
        Some(self.of_witness(witness, false))
    }

    fn of_witness(&mut self, witness: Witness, is_confined: bool) -> Discrepancy {
        let cases = self.cases.each_ref().map(|case| on(case, &witness.haystack));
        let contrast = match self.referee.peer_fault(&cases, &witness.haystack) {
            Some(fault) => fault,
            None => match rules::blame(&cases, &witness.answers, self.contrasts) {
                Some(blamed) => return self.cause(&blamed, witness, is_confined),
                None => "no rule accounts for it".to_owned(),
            },
        };
        Discrepancy { rules: Vec::new(), constructs: Vec::new(), contrast, witness, is_confined }
    }
}
