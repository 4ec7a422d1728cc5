//! What mends a finding, in a form that someone can try: whole patterns, and configurations.
//!
//! A cause names its cures in a few words, and may have been taken over from an accepted finding.
//! So each pattern is written out again here, and put to the engine once more.

use rexam_engine::internals::syntax::print;
use rexam_oracle::case::Case;
use rexam_oracle::judge::{Panel, SubjectId};
use rexam_oracle::subjects::Role;

use crate::Finding;
use crate::cause::NeededConstruct;
use crate::cause::diagnose::{PLAIN_SPELLING, SETTINGS};
use crate::experiment::construct::UsedConstruct;
use crate::experiment::fences;
use crate::experiment::rewrite::rewrite;
use crate::experiment::{Effect, Observation, with_room};

#[derive(Default)]
pub struct Cures {
    /// Patterns that have the same right answer on the haystack, and for which the engine gives it.
    pub patterns: Vec<String>,
    /// The other configurations of the engine that are right.
    pub configurations: Vec<String>,
    /// Neighbouring patterns with another meaning, which the engine gets right on the haystack.
    pub controls: Vec<String>,
}

/// The pattern with one construct respelled, in the first way that mended the failure.
fn respelled(case: &Case, part: &NeededConstruct) -> Option<String> {
    let respelling = part.respellings().next()?;
    rewrite(case, &|site| {
        let construct = UsedConstruct::of(site.case, site.tree, site.ast)?;
        (construct == part.construct).then(|| (respelling.write)(site))?
    })
}

impl Finding {
    /// The subject that it is about, if the panel has that.
    pub fn subject_in(&self, panel: &Panel) -> Option<SubjectId> {
        let is_named = |&subject: &SubjectId| {
            let info = panel.info(subject);
            info.name == self.subject && (info.role == Role::Outside) == self.command.is_some()
        };
        self.build(panel).or_else(|| panel.speaking(self.case.rules()).into_iter().find(is_named))
    }

    pub fn confirmed_cures(&self, panel: &mut Panel) -> Cures {
        let Some(subject) = self.subject_in(panel) else { return Cures::default() };
        let (case, cause) = (&self.case, &self.cause);
        let mut cures = Cures { controls: cause.controls.clone(), ..Cures::default() };
        for switch in &cause.mended_by {
            if SETTINGS.contains(&switch.as_str()) {
                cures.patterns.push(format!("{switch}{}", case.pattern));
            } else if switch == PLAIN_SPELLING {
                cures.patterns.extend(case.tree().map(|tree| print(&tree, case.grammar())));
            } else {
                cures.configurations.push(switch.clone());
            }
        }
        cures.patterns.extend(cause.parts.iter().filter_map(|part| respelled(case, part)));
        let fences = fences::ALL.iter().filter(|_| cause.is_of_an_optimizer());
        cures.patterns.extend(fences.filter_map(|fence| fence.put_in(case)));

        let mut failing = Observation::new(panel, subject, with_room(case, self.symptom));
        cures.patterns.retain(|pattern| {
            let mut changed = failing.with_pattern(panel, pattern.clone());
            failing.effect(0, &mut changed, 0) == Effect::Mends
        });
        cures.controls.retain(|pattern| {
            failing.with_pattern(panel, pattern.clone()).result.grades[0].is_right()
        });
        cures
    }
}
