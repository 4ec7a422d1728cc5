//! Finds the cause of a minimized failure by experiment: tries each of the engine's switches, each
//! respelling of each construct, and the neighbours of the constructs that are needed.

use std::cell::Cell;
use std::collections::BTreeSet;

use rexam_engine::internals::syntax::print;
use rexam_oracle::case::answer::Reply;
use rexam_oracle::case::features::Feature;
use rexam_oracle::case::{Case, MEDIUM_BUDGET};
use rexam_oracle::generate;
use rexam_oracle::judge::{Panel, SubjectId, Symptom};

use crate::cause::ONE_PATTERN;
use crate::cause::mistake;
use crate::cause::{Cause, NeededConstruct, PANIC};
use crate::experiment::construct::{GREEDY, LAZY, POSSESSIVE, Specificity, UsedConstruct};
use crate::experiment::fences;
use crate::experiment::rewrite::{Site, rewrite};
use crate::experiment::speaks_to;
use crate::experiment::{Effect, Observation, neighbours, respellings, with_room};

/// Switches that a pattern can start with, in a dialect that has them.
pub const SETTINGS: [&str; 4] =
    ["(*NO_JIT)", "(*NO_START_OPT)", "(*NO_AUTO_POSSESS)", "(*NO_DOTSTAR_ANCHOR)"];
pub const PLAIN_SPELLING: &str = "the plainest spelling";
/// The search is at fault for this, and not whichever assertion then happens to hold.
const INSIDE_A_CHARACTER: &str = "an empty match inside a character";
const MOST_CONSTRUCTS: usize = 16;
/// For each construct.
const MOST_CONTROLS: usize = 3;
/// A minimized haystack of this many bytes shows that the length matters.
const LONG: usize = 32;
/// A small pattern that needs this many bytes, and has no cure, goes wrong by its place in the text.
const FAR_IN: usize = 12;
/// A pattern of up to this many characters gives an optimizer nothing to choose from.
const FEW_LITERALS: usize = 4;
const LONG_TEXT: &str = "a long text";
const LINE_BREAK: &str = "a line break";
const BEYOND_ASCII: &str = "text beyond ASCII";

pub struct Diagnosis {
    pub cause: Cause,
    /// A sentence for each of the engine's own switches that changes its answer.
    pub contradictions: Vec<String>,
}

struct Lab<'a> {
    panel: &'a mut Panel,
    failing: Observation,
    symptom: Symptom,
    mistake: String,
    diagnosis: Diagnosis,
}

/// `subject` gave `given` to `case`, which has one haystack.
pub fn diagnose(
    panel: &mut Panel,
    subject: SubjectId,
    case: &Case,
    given: &Reply,
    symptom: Symptom,
) -> Diagnosis {
    let quick = with_room(&Case { budget: MEDIUM_BUDGET, ..case.clone() }, symptom);
    let mut failing = Observation::new(panel, subject, quick);
    if failing.symptom(0).is_none() && symptom != Symptom::Hang {
        failing = Observation::new(panel, subject, case.clone());
    }
    let mistake = mistake::of(symptom, &failing.expected(0), given);
    let cause = Cause { failure: failure(case, given, symptom), ..Cause::default() };
    let diagnosis = Diagnosis { cause, contradictions: Vec::new() };
    let mut lab = Lab { panel, failing, symptom, mistake, diagnosis };
    if lab.failing.symptom(0).is_some() {
        lab.try_switches();
        // Of an invalid pattern, the rule that it breaks says all.
        if lab.diagnosis.cause.failure != INSIDE_A_CHARACTER && case.hir().is_ok() {
            lab.try_fences();
            lab.try_constructs();
        }
    }
    lab.diagnosis
}

pub fn failure(case: &Case, given: &Reply, symptom: Symptom) -> String {
    let broken_rule = case.hir().err().map(|error| format!(" on: {}", error.message()));
    let kind = match symptom {
        Symptom::Panic => format!("{PANIC} {}", given.panic_message()),
        Symptom::Span if starts_inside_a_character(case, given) => INSIDE_A_CHARACTER.to_owned(),
        // A wrong group or mark is a wrong match, once something reads it.
        Symptom::Span | Symptom::Groups | Symptom::Mark => "wrong matches".to_owned(),
        _ => symptom.to_string(),
    };
    kind + &broken_rule.unwrap_or_default()
}

fn starts_inside_a_character(case: &Case, given: &Reply) -> bool {
    let Some(text) = str::from_utf8(case.haystack()).ok().filter(|_| case.options.utf8) else {
        return false;
    };
    let is_inside = |&(start, end): &(usize, usize)| {
        start == end && start < text.len() && !text.is_char_boundary(start)
    };
    given.matches(0).is_some_and(|matches| matches.spans().iter().any(is_inside))
}

/// The kinds of character in a haystack that are not plain letters, and whether it is long.
pub fn kinds_of_text(haystack: &[u8]) -> BTreeSet<&'static str> {
    let kind = |&byte: &u8| match byte {
        b'a'..=b'z' => None,
        b'A'..=b'Z' => Some("a capital"),
        b'0'..=b'9' => Some("a digit"),
        b'\n' | b'\r' => Some(LINE_BREAK),
        b' ' => Some("a space"),
        0x80.. => Some(BEYOND_ASCII),
        _ if byte.is_ascii_control() => Some("a control character"),
        _ => Some("punctuation"),
    };
    let mut kinds: BTreeSet<_> = haystack.iter().filter_map(kind).collect();
    kinds.extend((haystack.len() >= LONG).then_some(LONG_TEXT));
    kinds
}

/// What shrinking could not take from the case, apart from the constructs. Most kinds of text
/// follow from the constructs, if there are any.
fn conditions(case: &Case, cause: &Cause) -> BTreeSet<String> {
    let mut needed = kinds_of_text(case.haystack());
    if !cause.parts.is_empty() {
        needed.retain(|kind| [BEYOND_ASCII, LINE_BREAK, LONG_TEXT].contains(kind));
    }
    if cause.parts.iter().any(|part| part.construct.kind == Feature::Newline.name()) {
        needed.remove(LINE_BREAK);
    }
    needed.extend(str::from_utf8(case.haystack()).is_err().then_some("invalid UTF-8"));
    needed.extend((!case.warm_up.is_empty()).then_some("an earlier search"));
    needed.extend(case.tree().is_ok_and(|tree| !tree.settings.is_empty()).then_some("a setting"));
    needed.extend(case.patterns().is_some_and(|all| all.len() > 1).then_some("several patterns"));
    let needed = needed.into_iter().chain(case.options.names()).map(str::to_owned);
    needed.chain(case.asks_in_words()).collect()
}

/// Of the constructs that no respelling has cleared, those that tell this cause from others.
fn telling(mut parts: Vec<NeededConstruct>) -> Vec<NeededConstruct> {
    let cured_specificity =
        parts.iter().filter(|part| part.is_cured()).map(|part| part.construct.specificity).min();
    // Flags do nothing by themselves, so what they act on is needed to tell causes apart.
    let acting = parts.iter().filter(|part| !part.construct.is_flags());
    let best_specificity = acting.map(|part| part.construct.specificity).min();
    parts.retain(|part| match (cured_specificity, part.construct.specificity) {
        (Some(Specificity::Scope), specificity) => specificity == Specificity::Scope,
        (_, Specificity::Scope | Specificity::Rare) => true,
        (None, specificity) => {
            specificity != Specificity::Interchangeable && Some(specificity) == best_specificity
        }
        (Some(cured_specificity), Specificity::Trigger) => {
            part.is_cured() || cured_specificity > Specificity::Trigger
        }
        (Some(Specificity::Rare), _) => false,
        (Some(cured_specificity), Specificity::Common) => {
            part.is_cured() || cured_specificity == Specificity::Interchangeable
        }
        (Some(cured_specificity), Specificity::Interchangeable) => {
            cured_specificity == Specificity::Interchangeable && part.is_cured()
        }
    });
    parts
}

impl Lab<'_> {
    fn effect_of(&mut self, pattern: String) -> Effect {
        let mut changed = self.failing.with_pattern(self.panel, pattern);
        self.failing.effect(0, &mut changed, 0)
    }

    /// The pattern with each node of this construct rewritten.
    fn rewritten(
        &self,
        construct: &UsedConstruct,
        write: impl Fn(&Site) -> Option<String>,
    ) -> Option<String> {
        // No subject would answer any more, and to rewrite a user's large pattern takes seconds.
        if self.panel.is_closed() {
            return None;
        }
        rewrite(&self.failing.case, &|site| {
            let at_site = UsedConstruct::of(site.case, site.tree, site.ast)?;
            (at_site == *construct).then(|| write(site))?
        })
    }

    fn note_switch(&mut self, name: &str, effect: Effect) {
        let cause = &mut self.diagnosis.cause;
        match effect {
            Effect::Mends => cause.mended_by.insert(name.to_owned()),
            Effect::Nothing => cause.wrong_with.insert(name.to_owned()),
            _ => false,
        };
    }

    fn try_switches(&mut self) {
        let (case, subject) = (self.failing.case.clone(), self.failing.subject());
        let siblings = self.panel.siblings(subject, case.rules());
        if !siblings.is_empty() {
            self.note_switch(&self.panel.label(subject), Effect::Nothing);
        }
        for sibling in siblings {
            let mut other = Observation::new(self.panel, sibling, case.clone());
            let effect = self.failing.effect(0, &mut other, 0);
            // One that has no groups is right about them only in that it says nothing.
            if effect != Effect::Mends || speaks_to(&other.result.reply, self.symptom) {
                self.note_switch(&self.panel.label(sibling), effect);
            }
        }
        let Ok(tree) = case.tree() else { return };
        for setting in SETTINGS {
            let switched = case.with_pattern(format!("{setting}{}", case.pattern));
            if switched.tree().is_ok() {
                let effect = self.effect_of(switched.pattern);
                self.note_switch(setting, effect);
                if effect == Effect::Mends {
                    let sentence = format!("with {setting} it gives the model's answer");
                    self.diagnosis.contradictions.push(sentence);
                }
            }
        }
        let plain = print(&tree, case.grammar());
        // Where this does not mend it, that tells nothing: the pattern may be plain already.
        if plain != case.pattern && self.effect_of(plain) == Effect::Mends {
            self.note_switch(PLAIN_SPELLING, Effect::Mends);
        }
    }

    fn try_fences(&mut self) {
        for fence in fences::ALL {
            let effect = fence.put_in(&self.failing.case).map(|pattern| self.effect_of(pattern));
            if let Some(effect @ (Effect::Mends | Effect::Nothing | Effect::WrongOtherwise)) =
                effect
            {
                self.diagnosis.cause.fences.insert(fence.name.to_owned(), effect == Effect::Mends);
            }
        }
    }

    fn try_constructs(&mut self) {
        let constructs =
            UsedConstruct::all_in(&self.failing.case).into_iter().take(MOST_CONSTRUCTS);
        let needed = constructs.filter_map(|construct| self.try_respellings(construct)).collect();
        let mut parts = telling(needed);
        for part in &mut parts {
            self.try_neighbours(part);
        }
        let cause = &mut self.diagnosis.cause;
        cause.parts = parts;
        let specificity = cause.culprit().map(|part| part.construct.specificity);
        if specificity != Some(Specificity::Scope) {
            cause.conditions = conditions(&self.failing.case, cause);
        }
        if specificity.is_none_or(|specificity| specificity > Specificity::Trigger) {
            cause.mistake.clone_from(&self.mistake);
        }
        // Any choice can leave a group unset, so a fault in reporting groups needs none in particular.
        if !cause.has_cure() && self.symptom == Symptom::Groups {
            cause.parts.retain(|part| part.construct.specificity != Specificity::Common);
        }
        let case = &self.failing.case;
        // Hiding the literals mends any fault in a search for literals, so it shows no two to be one.
        let is_ordinary =
            cause.parts.iter().all(|part| part.construct.specificity >= Specificity::Common);
        if specificity == Some(Specificity::Interchangeable)
            && is_ordinary
            && case.pattern.chars().count() > FEW_LITERALS
        {
            cause.conditions.insert(format!("{ONE_PATTERN}{}", case.pattern));
        }
        if !cause.has_cure() && case.haystack().len() >= FAR_IN.max(2 * case.pattern.len()) {
            (cause.mistake, cause.conditions) = (String::new(), [LONG_TEXT.to_owned()].into());
        }
    }

    /// `None` if the failure stays as it is without the construct.
    fn try_respellings(&mut self, construct: UsedConstruct) -> Option<NeededConstruct> {
        let mut cures = Vec::new();
        for respelling in respellings::ALL {
            let Some(pattern) = self.rewritten(&construct, respelling.write) else { continue };
            match self.effect_of(pattern) {
                // Written out, a possessive repeat is still an atomic group.
                Effect::Nothing if respelling.removes && !construct.has_trait(POSSESSIVE) => {
                    return None;
                }
                Effect::Mends => cures.push(respelling.name.to_owned()),
                _ => {}
            }
        }
        Some(NeededConstruct::new(construct, cures))
    }

    /// Widens the part by the neighbours that fail alike, and notes the others as controls.
    fn try_neighbours(&mut self, part: &mut NeededConstruct) {
        let construct = part.construct.clone();
        let count = Cell::new(0);
        self.rewritten(&construct, |site| {
            count.set(neighbours::of(site).len());
            None
        });
        let before = UsedConstruct::all_in(&self.failing.case);
        // Greedy repeats are so many that a wrong one of other counts may well have another fault.
        let minds_direction = construct.has_trait(GREEDY) && !construct.kind.contains(' ');
        part.needs_detail = !construct.detail.is_empty() && !construct.detail.contains(' ');
        if construct.has_trait(GREEDY) && construct.specificity == Specificity::Rare {
            // The fault lies in the counts. A lazy neighbour would need more context to show it.
            part.traits.extend([LAZY, POSSESSIVE].map(str::to_owned));
        }
        let mut controls = Vec::new();
        for index in 0..count.into_inner() {
            let pattern =
                self.rewritten(&construct, |site| neighbours::of(site).into_iter().nth(index));
            let Some(case) = pattern.map(|pattern| self.failing.case.with_pattern(pattern)) else {
                continue;
            };
            let after = UsedConstruct::all_in(&case);
            let mut brought_in = after.difference(&before).chain(&after);
            let Some(other) = brought_in.find(|other| other.kind == construct.kind) else {
                continue;
            };
            match self.fails_alike(&case, minds_direction) {
                Some(true) => {
                    part.traits.extend(other.traits.iter().cloned());
                    part.needs_detail &= other.detail == construct.detail;
                }
                Some(false) => controls.push((other.traits != construct.traits, case.pattern)),
                None => {}
            }
        }
        controls.sort_by_key(|(is_further, _)| *is_further);
        let nearest = controls.into_iter().take(MOST_CONTROLS).map(|(_, pattern)| pattern);
        self.diagnosis.cause.controls.extend(nearest);
    }

    /// Whether a neighbour fails as the case does, or is right. `None` if it is neither.
    fn fails_alike(&mut self, neighbour: &Case, minds_direction: bool) -> Option<bool> {
        neighbour.hir().ok()?;
        let as_given = neighbour.haystack();
        let mut haystacks = vec![as_given.to_vec(), as_given.repeat(2), as_given.repeat(3)];
        haystacks.extend(generate::haystacks_for(neighbour));
        let subject = self.failing.subject();
        let mut seen = Observation::new(self.panel, subject, neighbour.with_haystacks(haystacks));
        let wrong: Vec<(usize, Symptom)> = seen.result.wrong().collect();
        for &(haystack, symptom) in &wrong {
            let given = seen.result.reply.only(haystack);
            let is_same_failure =
                failure(neighbour, &given, symptom) == self.diagnosis.cause.failure;
            if is_same_failure
                && (!minds_direction
                    || mistake::of(symptom, &seen.expected(haystack), &given) == self.mistake)
            {
                return Some(true);
            }
        }
        (wrong.is_empty() && seen.result.grades[0].is_right()).then_some(false)
    }
}
