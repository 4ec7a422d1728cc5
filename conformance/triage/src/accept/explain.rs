//! Tests whether a listed fault is the cause of a failure.
//!
//! It is if the subject still fails the entry's case and passes its controls, and each of the
//! entry's cures mends this very failure. A case may need several faults, so a cure also counts if
//! other entries explain what is still wrong after it. Applying all cures at once would not do: a
//! switch such as "no JIT" then hides every fault that it mends, listed or not.

use std::collections::BTreeMap;

use rexam_oracle::case::{Case, MatchPolicy};
use rexam_oracle::judge::{Panel, SubjectId, Symptom};
use rexam_oracle::subjects::Role;

use super::{KnownFault, KnownFaults};
use crate::experiment::unicode;
use crate::experiment::{Effect, Observation, with_room};

/// The most listed faults that one failure may need.
const MOST_FAULTS_AT_ONCE: usize = 3;

/// How a failure stands with the list, from the best explained to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Standing {
    /// The subject's Unicode data is of another version, in which this character differs.
    UnicodeVersion(char),
    /// The entry of this index explains it.
    Known(usize),
    /// That entry's cures make the subject right, but change the right answer too. This settles only
    /// a minimized case, in which nothing else is left that they could hide.
    Likely(usize),
    /// An experiment gave no result.
    Doubtful,
    New,
}

/// By haystack. One that is missing is new.
type Standings = BTreeMap<usize, Standing>;

fn by_unicode(
    panel: &mut Panel,
    subject: SubjectId,
    case: &Case,
    wrong: (usize, Symptom),
) -> Option<Standing> {
    let (haystack, symptom) = wrong;
    let alone = case.select(&[haystack]);
    let changed = unicode::changed_character(panel, subject, &alone, symptom, None);
    changed.map_or(Some(Standing::Doubtful), |changed| changed.map(Standing::UnicodeVersion))
}

impl KnownFaults {
    /// The standing of each haystack in `wrong`. In a set, an entry may fit any one pattern.
    pub fn standings(
        &mut self,
        panel: &mut Panel,
        subject: SubjectId,
        case: &Case,
        wrong: &[(usize, Symptom)],
    ) -> Vec<Standing> {
        let mut best = vec![Standing::New; wrong.len()];
        for focused in case.each_focus() {
            let standings = self.standings_by_focus(panel, subject, &focused, wrong);
            best.iter_mut().zip(standings).for_each(|(best, standing)| *best = standing.min(*best));
        }
        best
    }

    fn standings_by_focus(
        &mut self,
        panel: &mut Panel,
        subject: SubjectId,
        case: &Case,
        wrong: &[(usize, Symptom)],
    ) -> Vec<Standing> {
        let by_version = |&wrong: &(usize, Symptom)| by_unicode(panel, subject, case, wrong);
        let mut standings: Vec<Standing> = wrong
            .iter()
            .map(by_version)
            .map(|standing| standing.unwrap_or(Standing::New))
            .collect();
        let Some(&(_, symptom)) = wrong.first() else { return standings };
        if self.candidates(panel, subject, case).is_empty() {
            return standings;
        }
        let haystacks: Vec<usize> = wrong.iter().map(|&(haystack, _)| haystack).collect();
        let mut seen =
            Observation::new(panel, subject, with_room(&case.select(&haystacks), symptom));
        for more_faults in 0..MOST_FAULTS_AT_ONCE {
            let is_open = |&place: &usize| standings[place] >= Standing::Doubtful;
            let open: Vec<usize> = (0..wrong.len()).filter(is_open).collect();
            for (place, standing) in self.explain(panel, &mut seen, &open, &[], more_faults) {
                standings[place] = standing;
            }
        }
        standings
    }

    /// The entry whose cures mend a minimized failure, but which no longer holds for the subject: its
    /// case has been mended, or one of its controls has broken.
    pub fn lapsed_entry(
        &mut self,
        panel: &mut Panel,
        subject: SubjectId,
        case: &Case,
        symptom: Symptom,
    ) -> Option<&KnownFault> {
        let lapsed: Vec<_> =
            self.confirmed.iter().filter_map(|(&key, &holds)| (!holds).then_some(key)).collect();
        lapsed.first()?;
        self.confirmed.extend(lapsed.iter().map(|&key| (key, true)));
        let standings = self.standings(panel, subject, case, &[(0, symptom)]);
        self.confirmed.extend(lapsed.iter().map(|&key| (key, false)));
        match standings[0] {
            Standing::Known(index) | Standing::Likely(index) => Some(&self.entries[index]),
            _ => None,
        }
    }

    /// The failing case with the cure of an entry that fits it, if that changes how it is wrong.
    pub fn partly_cured(
        &self,
        panel: &mut Panel,
        subject: SubjectId,
        case: &Case,
    ) -> Option<Observation> {
        let candidates = self.candidates(panel, subject, case);
        let mut seen =
            (!candidates.is_empty()).then(|| Observation::new(panel, subject, case.clone()))?;
        let (symptom, given) = (seen.symptom(0)?, seen.result.reply.clone());
        let fits =
            |&index: &usize| self.entries[index].fits_answer(case.haystack(), symptom, &given);
        candidates.into_iter().filter(fits).find_map(|index| {
            let mut cured = self.cured(panel, &seen, &[0], (index, 0))?;
            let is_changed = seen.effect(0, &mut cured, 0) == Effect::WrongOtherwise;
            (is_changed && cured.subject() == subject).then_some(cured)
        })
    }

    /// The entries that are listed for the subject, and fit the pattern.
    fn candidates(&self, panel: &Panel, subject: SubjectId, case: &Case) -> Vec<usize> {
        let info = panel.info(subject);
        let is_listed = |&index: &usize| {
            info.role != Role::Ours && self.entries[index].may_be_in(&info.name, &info.version)
        };
        let mut listed: Vec<usize> = (0..self.entries.len()).filter(is_listed).collect();
        let tree = if listed.is_empty() { None } else { case.tree().ok() };
        listed.retain(|&index| self.entries[index].fits_pattern(case, tree.as_ref()));
        listed
    }

    fn is_confirmed(&mut self, panel: &mut Panel, index: usize, subject: SubjectId) -> bool {
        let entry = &self.entries[index];
        *self.confirmed.entry((index, subject)).or_insert_with(|| {
            let must_fail = entry.facts.subjects.contains(&panel.info(subject).name);
            let longest_only = panel.info(subject).longest_only;
            let mut grade = |mut case: Case| {
                if longest_only {
                    case.options.kind = MatchPolicy::LeftmostLongest;
                }
                Observation::new(panel, subject, case).result.grades[0]
            };
            !(must_fail && grade(entry.test.case.clone()).is_right())
                && entry.controls().all(|control| grade(control).symptom().is_none())
        })
    }

    /// Tries each entry that is not in `used`, alone or with up to `more_faults` others.
    fn explain(
        &mut self,
        panel: &mut Panel,
        seen: &mut Observation,
        haystacks: &[usize],
        used: &[usize],
        more_faults: usize,
    ) -> Standings {
        let mut standings = Standings::new();
        if haystacks.is_empty() {
            return standings;
        }
        // An outside subject with a peer's name and version has that peer's faults only where the peer
        // itself gives the same wrong answer.
        let namesake = panel.namesake(seen.subject(), seen.case.rules());
        let mut namesake = namesake.map(|peer| Observation::new(panel, peer, seen.case.clone()));
        for index in self.candidates(panel, seen.subject(), &seen.case) {
            let entry = &self.entries[index];
            let stand_in = namesake.as_mut().filter(|_| entry.is_built_in);
            let fits = |&haystack: &usize| {
                let (reply, text) = (&seen.result.reply, &seen.case.haystacks[haystack]);
                let fits_answer = |symptom| entry.fits_answer(text, symptom, &reply.only(haystack));
                !matches!(standings.get(&haystack), Some(Standing::Known(_)))
                    && seen.symptom(haystack).is_some_and(fits_answer)
                    && stand_in.as_ref().is_none_or(|peer| {
                        peer.symptom(haystack).is_some()
                            && peer.result.reply.is_like(reply, haystack)
                    })
            };
            let fitting: Vec<usize> = haystacks.iter().copied().filter(fits).collect();
            let tried = stand_in.unwrap_or(&mut *seen);
            if used.contains(&index)
                || fitting.is_empty()
                || !self.is_confirmed(panel, index, tried.subject())
            {
                continue;
            }
            let used = [used, &[index]].concat();
            for (haystack, standing) in self.try_cures(panel, tried, fitting, &used, more_faults) {
                let best = standings.entry(haystack).or_insert(standing);
                *best = standing.min(*best);
            }
        }
        standings
    }

    /// Tries every cure of the last entry in `used`. A haystack's standing is the worst that they give.
    fn try_cures(
        &mut self,
        panel: &mut Panel,
        seen: &mut Observation,
        haystacks: Vec<usize>,
        used: &[usize],
        more_faults: usize,
    ) -> Standings {
        let index = used[used.len() - 1];
        let mut standings: Standings =
            haystacks.into_iter().map(|haystack| (haystack, Standing::Known(index))).collect();
        for cure in 0..self.entries[index].cures.len() {
            let haystacks: Vec<usize> = standings.keys().copied().collect();
            let Some(mut cured) = self.cured(panel, seen, &haystacks, (index, cure)) else {
                return Standings::new();
            };
            let effect = |(place, &haystack)| seen.effect(haystack, &mut cured, place);
            let effects: Vec<Effect> = haystacks.iter().enumerate().map(effect).collect();
            let rest = self.explain_rest(panel, &mut cured, used, more_faults);
            for (place, haystack) in haystacks.into_iter().enumerate() {
                let standing = match (effects[place], rest.get(&place)) {
                    (Effect::Mends, _) => Standing::Known(index),
                    (Effect::Avoids, _) => Standing::Likely(index),
                    (Effect::Unclear, _) | (_, Some(Standing::Doubtful)) => Standing::Doubtful,
                    (_, Some(_)) => Standing::Likely(index),
                    (_, None) => Standing::New,
                };
                standings.entry(haystack).and_modify(|worst| *worst = standing.max(*worst));
            }
            standings.retain(|_, standing| *standing != Standing::New);
        }
        standings
    }

    /// What the subject makes of these haystacks with one cure of one entry in place.
    fn cured(
        &self,
        panel: &mut Panel,
        seen: &Observation,
        haystacks: &[usize],
        (entry, cure): (usize, usize),
    ) -> Option<Observation> {
        let cure = &self.entries[entry].cures[cure];
        let case = cure.apply(&seen.case.select(haystacks)).filter(|_| !haystacks.is_empty())?;
        let subject = match cure.subject() {
            Some(name) => {
                let mut siblings = panel.siblings(seen.subject(), case.rules()).into_iter();
                siblings.find(|&sibling| panel.info(sibling).name == name)?
            }
            None => seen.subject(),
        };
        let mut cured = Observation::new(panel, subject, case);
        cure.ignored().into_iter().for_each(|part| cured.ignore(part));
        Some(cured)
    }

    /// Explains what is still wrong after a cure.
    fn explain_rest(
        &mut self,
        panel: &mut Panel,
        cured: &mut Observation,
        used: &[usize],
        more_faults: usize,
    ) -> Standings {
        let (mut standings, mut open) = (Standings::new(), Vec::new());
        for wrong in cured.result.wrong() {
            match by_unicode(panel, cured.subject(), &cured.case, wrong) {
                Some(standing) => drop(standings.insert(wrong.0, standing)),
                None => open.push(wrong.0),
            }
        }
        if let Some(more_faults) = more_faults.checked_sub(1) {
            standings.extend(self.explain(panel, cured, &open, used, more_faults));
        }
        standings
    }
}
