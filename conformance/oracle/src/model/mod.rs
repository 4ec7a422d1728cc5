//! The oracle: a small, slow matcher that is meant to be read as the specification.
//!
//! It runs on the Hir before any rewrite, and shares no code with the matchers. [`walk`] says what
//! each construct means; this file says what a search is. Where a dialect promises nothing, the
//! model makes a [`choice`], and can list every outcome that some choices give.

mod assertions;
mod choice;
mod code_units;
mod fuel;
mod loops;
mod normalizing;
mod posix;
mod replace;
mod scripts;
mod sets;
mod silence;
mod state;
mod template;
mod walk;

use std::cell::Cell;
use std::cell::RefCell;
use std::collections::BTreeSet;

use bumpalo::Bump;
use rexam_engine::Anchor;
use rexam_engine::internals::dialect::semantics::Semantics;
use rexam_engine::internals::hir::{
    ByteSet, CrlfStart, Features, Hir, Kind as NodeKind, Node, SPLITS_A_PAIR, start::Shortcuts,
};
use rexam_engine::internals::{Search, Set};

use self::assertions::Character;
use self::choice::Choices;
use self::code_units::UnitText;
use self::fuel::Fuel;
pub use self::normalizing::Segments;
pub use self::sets::SetModel;
pub use self::silence::has_multi_character_fold;
use self::state::{Cut, Flow, NO_CALL, NodeContext, PathState};
pub use self::template::is_valid_template;
use self::walk::TreeWalk;
use crate::case::answer::{Groups, Matches, same_groups};
use crate::case::stepping::{MatchAndMark, Stepper};
use crate::case::{Case, CaseOptions, MatchPolicy};

/// Why the model has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NoAnswer(pub &'static str);

pub const OUT_OF_FUEL: NoAnswer = NoAnswer("out of fuel");
/// Ends a run whose choices passed over every way that a lookbehind matches, which no engine does.
const NO_WAY_TAKEN: NoAnswer = NoAnswer("no way taken");
const FUEL_PER_BYTE: usize = 100;
/// Going through all the open choices gets this many times the fuel of one answer.
const FUEL_FACTOR_FOR_CHOICES: usize = 16;

pub struct Model<'h> {
    hir: &'h Hir,
    subroutines: Vec<Option<&'h Node>>,
    options: CaseOptions,
    semantics: &'static Semantics,
    template: Option<String>,
    splits: bool,
    budget: usize,
    fuel: Fuel,
    arena: Bump,
    /// Where the matches have ended, if the case asks only for that.
    ends: RefCell<BTreeSet<usize>>,
}

/// How an attempt at one start ended.
#[derive(Clone, PartialEq)]
enum AttemptEnd {
    Matched(Groups, Option<String>),
    /// No match starts before this position.
    Failed(usize),
}

impl AttemptEnd {
    /// A failure that rules out no later start.
    const FAILED_HERE: AttemptEnd = AttemptEnd::Failed(0);
}

impl<'h> Model<'h> {
    pub fn new(hir: &'h Hir, case: &Case) -> Self {
        let subroutines = if hir.root.has(Features::CALL) { hir.subroutines() } else { Vec::new() };
        Model {
            hir,
            subroutines,
            options: case.options_in_effect(),
            semantics: case.rules().semantics(),
            template: case.asks.replace.clone(),
            splits: case.splits(),
            budget: case.budget,
            fuel: Fuel::default(),
            arena: Bump::new(),
            ends: RefCell::default(),
        }
    }

    fn refuel(&self, haystack: &[u8], factor: usize) {
        let skipped = self.options.bounds.map_or(0, |(start, _)| start);
        let searched = haystack.len().saturating_sub(skipped);
        self.fuel.fill((self.budget + FUEL_PER_BYTE * searched) * factor);
    }

    fn stepper<'t>(&self, haystack: &'t [u8], fuel_factor: usize) -> Stepper<'t> {
        self.refuel(haystack, fuel_factor);
        Stepper::new(haystack, self.options, self.hir.text, self.hir.stepping_breaks_continuation)
            .with_crlf_as_one_step(self.hir.crlf_is_one_newline)
            .with_halves(self.hir.has_halves())
    }

    /// The answer that our own matchers must give.
    pub fn answer(&mut self, haystack: &[u8]) -> Result<Matches, NoAnswer> {
        if let Some(form) = self.options.normalization {
            return self.answer_in(form, haystack);
        }
        let units = self.units(haystack);
        let searched = units.as_ref().map_or(haystack, |units| &units.text);
        if units.is_none() && self.hir.declines(haystack) {
            return Err(NoAnswer(SPLITS_A_PAIR));
        } else if let Some(why) = silence::reason(self.hir, searched, self.options) {
            return Err(NoAnswer(why));
        }
        self.ends.take();
        let stepper = self.stepper(haystack, 1);
        let mut matches = stepper.collect(|search| self.search_in(units.as_ref(), search))?;
        if self.options.ends_only {
            let mut ends = Some(self.ends.take().into_iter().map(|end| Some((end, end))).collect());
            units.iter().for_each(|units| units.restore(&mut ends));
            matches = Matches::of(ends.into_iter().flatten().map(|end| vec![end]).collect());
        }
        if let Some(template) = self.template.clone() {
            matches.replaced = Some(match &units {
                Some(units) => self.replaced_in(units, &template)?,
                None => self.replaced(haystack, &template)?,
            });
        }
        if self.splits {
            matches = match &units {
                Some(units) => {
                    matches.with_pieces(self.pieces_in(units)?.iter().map(Vec::as_slice))
                }
                None => matches
                    .with_pieces(self.pieces(haystack)?.into_iter().map(|place| &haystack[place])),
            };
        }
        Ok(matches)
    }

    /// The nodes that the first search tries, up to the fuel that it has.
    pub fn steps(&mut self, haystack: &[u8]) -> usize {
        let first = self.stepper(haystack, 1).search;
        let fuel_before = self.fuel.left();
        if let Some(search) = first {
            let _outcome = self.search(&search);
        }
        fuel_before - self.fuel.left()
    }

    /// The nodes that the whole answer takes, if there is one.
    pub fn work(&mut self, haystack: &[u8]) -> Option<usize> {
        let burnt_before = self.fuel.burnt();
        self.answer(haystack).ok()?;
        Some(self.fuel.burnt() - burnt_before)
    }

    /// Whether the dialect lets a subject list `claimed`. Without `with_groups`, only spans count.
    /// With `is_complete`, no match may follow them.
    pub fn allows(
        &mut self,
        haystack: &[u8],
        claimed: &[Groups],
        with_groups: bool,
        is_complete: bool,
    ) -> Result<bool, NoAnswer> {
        let fits = |index: usize, groups: &Groups, _: &Option<String>| {
            if with_groups {
                same_groups(groups, &claimed[index])
            } else {
                groups.first() == claimed[index].first()
            }
        };
        self.allows_list(haystack, claimed.len(), is_complete, fits)
    }

    /// Whether the dialect lets a subject list all of `claimed`, each with the mark at its index.
    pub fn allows_marks(
        &mut self,
        haystack: &[u8],
        claimed: &[Groups],
        marks: &[Option<String>],
    ) -> Result<bool, NoAnswer> {
        let fits = |index: usize, groups: &Groups, mark: &Option<String>| {
            same_groups(groups, &claimed[index]) && marks.get(index) == Some(mark)
        };
        self.allows_list(haystack, claimed.len(), true, fits)
    }

    /// Whether some choices give `length` matches, each of which `fits` its index with its mark.
    fn allows_list(
        &mut self,
        haystack: &[u8],
        length: usize,
        is_complete: bool,
        fits: impl Fn(usize, &Groups, &Option<String>) -> bool,
    ) -> Result<bool, NoAnswer> {
        let own_rule = self.stepper(haystack, FUEL_FACTOR_FOR_CHOICES);
        // Each is a way to have listed the first `count` of the claimed matches.
        let mut pending = vec![(own_rule, 0)];
        if self.hir.crlf_is_one_newline {
            // The subject protocol steps one code point, whatever the newline is.
            pending.push((own_rule.with_crlf_as_one_step(false), 0));
        }
        while let Some((stepper, count)) = pending.pop() {
            let is_over = stepper.search.is_none() || count == self.options.most_matches();
            if count == length && (is_over || !is_complete) {
                return Ok(true);
            }
            let Some(search) = stepper.search.filter(|_| !is_over) else { continue };
            let mut spans_taken = Vec::new();
            for (outcome, mark) in self.outcomes(&search)? {
                let span = outcome.as_ref().and_then(|groups| groups[0]);
                let mut next = stepper;
                let counts = next.step(span);
                let is_claimed =
                    count < length && outcome.is_some_and(|groups| fits(count, &groups, &mark));
                if (is_claimed || !counts) && !spans_taken.contains(&span) {
                    spans_taken.push(span);
                    pending.push((next, count + usize::from(counts)));
                }
            }
        }
        Ok(false)
    }

    /// Whether the dialect lets a subject find any match.
    pub fn may_match(&mut self, haystack: &[u8]) -> Result<bool, NoAnswer> {
        let first = self.stepper(haystack, FUEL_FACTOR_FOR_CHOICES).search;
        let Some(search) = first else { return Ok(false) };
        let outcomes = self.outcomes(&search)?;
        Ok(outcomes.iter().any(|(groups, _)| groups.is_some()))
    }

    /// The positions at which a match may start.
    fn starts<'t>(&self, search: &Search<'t>) -> impl Iterator<Item = usize> + use<'t> {
        let (text, haystack) = (self.hir.text, search.haystack);
        let last = if search.anchor == Anchor::None { search.end } else { search.start };
        let is_boundary = move |at| assertions::is_boundary(haystack, at, text);
        let can_end = search.anchor != Anchor::Both || is_boundary(search.end);
        (search.start..=last).filter(move |&at| can_end && is_boundary(at))
    }

    fn search(&mut self, search: &Search) -> Result<MatchAndMark, NoAnswer> {
        self.search_with_start(search).map(|(found, _start)| found)
    }

    /// As `search`, for a haystack that has these units, if any.
    fn search_in(
        &mut self,
        units: Option<&UnitText>,
        search: &Search,
    ) -> Result<MatchAndMark, NoAnswer> {
        let Some(units) = units else { return self.search(search) };
        let Some(search) = units.search(search) else { return Ok((None, None)) };
        let (mut groups, mark) = self.search(&search)?;
        units.restore(&mut groups);
        Ok((groups, mark))
    }

    /// What the search finds, and where its last attempt began.
    fn search_with_start(&mut self, search: &Search) -> Result<(MatchAndMark, usize), NoAnswer> {
        let (mut earliest, mut last_mark) = (0, None);
        for start in self.starts(search) {
            if start >= earliest {
                match self.attempt(search, start, &Choices::ours(), &mut last_mark)? {
                    AttemptEnd::Matched(groups, mark) => return Ok(((Some(groups), mark), start)),
                    AttemptEnd::Failed(next) => earliest = next,
                }
            }
        }
        Ok(((None, last_mark), search.end))
    }

    /// What the search can find, under all the choices that the dialect leaves open.
    fn outcomes(&mut self, search: &Search) -> Result<Vec<MatchAndMark>, NoAnswer> {
        if self.options.ends_only {
            return Err(NoAnswer("the ends of matches that the dialect leaves open"));
        }
        let Some(units) = self.units(search.haystack) else { return self.plain_outcomes(search) };
        let Some(search) = units.search(search) else { return Ok(vec![(None, None)]) };
        let mut outcomes = self.plain_outcomes(&search)?;
        outcomes.iter_mut().for_each(|(groups, _)| units.restore(groups));
        Ok(outcomes)
    }

    fn plain_outcomes(&mut self, search: &Search) -> Result<Vec<MatchAndMark>, NoAnswer> {
        // Each way that the search has gone so far is now at one of these positions.
        let (mut outcomes, mut earliest) = (Vec::new(), vec![0]);
        for start in self.starts(search) {
            let ways_arriving = earliest.extract_if(.., |earliest| *earliest <= start).count();
            if ways_arriving == 0 {
                continue;
            }
            let mut choices = Some(Choices::first());
            while let Some(current) = choices {
                match self.attempt(search, start, &current, &mut None) {
                    Ok(AttemptEnd::Matched(groups, mark)) => outcomes.push((Some(groups), mark)),
                    Ok(AttemptEnd::Failed(next)) => earliest.push(next),
                    Err(NO_WAY_TAKEN) => {}
                    Err(why) => return Err(why),
                }
                choices = current.following();
            }
        }
        let may_find_nothing = !earliest.is_empty();
        if may_find_nothing {
            outcomes.push((None, None));
        }
        Ok(outcomes)
    }

    /// Whether PCRE2's checks before an attempt rule out a match at the start of `rest`.
    fn takes_shortcut(&self, rest: &[u8]) -> bool {
        let Some(Shortcuts { first, required, shortest }) = &self.hir.shortcuts else {
            return false;
        };
        let encoding = self.hir.text;
        let units_read = Cell::new(0);
        let read_unit = |at| {
            units_read.update(|count| count + 1);
            assertions::unit_after(rest, at, encoding)
        };
        let is_start = |&at: &usize| assertions::is_boundary(rest, at, encoding);
        let units = || (0..rest.len()).filter(is_start).map(read_unit);
        let is_in =
            |set: &Set, unit: Option<Character>| unit.is_some_and(|unit| set.contains(unit.value));

        // Reading burns fuel, so each check is made only if those before it pass.
        let starts_otherwise =
            |first: &ByteSet| rest.first().is_none_or(|&byte| !first.contains(byte));
        let lacks = |required: &Set| !units().any(|unit| is_in(required, unit));
        let is_too_short = || units().take(*shortest).count() < *shortest;
        let is_ruled_out = first.as_ref().is_some_and(starts_otherwise)
            || required.as_ref().is_some_and(lacks)
            || is_too_short();
        self.fuel.burn_for_reading(units_read.get());
        is_ruled_out
    }

    /// The items of the pattern, if an attempt is made at `start`. Between `\r` and `\n`, an engine
    /// without PCRE2's scans makes the attempts that we leave out, and the other way round.
    fn items_to_try(&self, search: &Search, start: usize, choices: &Choices) -> Option<&'h [Node]> {
        let items = self.hir.root.items();
        let has_moved_into_crlf =
            start > search.start && search.haystack[start - 1..].starts_with(b"\r\n");
        let is_open = self.hir.unspecified.start_inside_crlf && has_moved_into_crlf;
        if !(is_open && choices.departs()) {
            return Some(items);
        }
        // The first item is then the test that fails here.
        (self.hir.crlf_start == CrlfStart::SkippedByScan).then(|| &items[1..])
    }

    fn attempt(
        &mut self,
        search: &Search,
        start: usize,
        choices: &Choices,
        last_mark: &mut Option<String>,
    ) -> Result<AttemptEnd, NoAnswer> {
        let hir = self.hir;
        if self.fuel.is_spent() {
            return Err(OUT_OF_FUEL);
        }
        if hir.has_posix_groups() && !self.options.ends_only {
            let longest =
                posix::best_to_each_end(hir, search, start, &self.fuel)?.into_iter().next();
            return Ok(
                longest.map_or(AttemptEnd::FAILED_HERE, |groups| AttemptEnd::Matched(groups, None))
            );
        }
        if self.takes_shortcut(&search.haystack[start..]) && !choices.departs() {
            return Ok(AttemptEnd::FAILED_HERE);
        }
        let Some(items) = self.items_to_try(search, start, choices) else {
            return Ok(AttemptEnd::FAILED_HERE);
        };
        self.arena.reset();
        let walk = TreeWalk::new(hir, &self.subroutines, search, &self.arena, &self.fuel, choices);
        let best: Cell<Option<(usize, PathState)>> = Cell::new(None);
        // Under lex's rule, `whole_end` is where the trailing context ends.
        let offer = |whole_end: usize, state| {
            let state: PathState = state;
            if !search.may_end_at(state.at) {
                return Flow::Fail;
            } else if self.options.ends_only {
                // Every way from every start is tried, since none ends the search.
                self.ends.borrow_mut().insert(state.at);
                return Flow::Fail;
            }
            if matches!(self.options.kind, MatchPolicy::LeftmostFirst | MatchPolicy::All) {
                return Flow::Found(state);
            }
            let is_longest = best
                .get()
                .is_none_or(|(best_end, best)| (whole_end, state.at) > (best_end, best.at));
            if is_longest {
                best.set(Some((whole_end, state)));
            }
            Flow::Fail
        };
        let finish = |state| offer(PathState::position(&state), state);
        // Where a match must reach the end, accepting short of it ends the attempt.
        let accept = |state| {
            let is_short =
                search.anchor == Anchor::Both && PathState::position(&state) != search.end;
            if is_short { Flow::Cut(Cut::out_of(NO_CALL)) } else { finish(state) }
        };
        let context = NodeContext::new(search.end, search.haystack.len(), &accept);
        let flow = match &hir.trailing {
            None => walk.sequence(items, PathState::new(start), context, &finish),
            Some(trailing) => walk.sequence(items, PathState::new(start), context, &|token| {
                walk.node(trailing, token, context, &|whole| offer(whole.at, token))
            }),
        };
        if let Some(mark) = walk.last_mark.get() {
            *last_mark = Some(mark.to_owned());
        }
        Ok(match (flow, best.get()) {
            (Flow::Stop(why), _) => return Err(why),
            (Flow::Found(state), _) | (_, Some((_, state))) => AttemptEnd::Matched(
                state.all_groups(hir.names.len()),
                state.mark.map(str::to_owned),
            ),
            (Flow::Cut(cut), _) if cut.resume_at > start => {
                let is_left_out = hir.unspecified.hopeless_attempts
                    && (!walk.has_consumed.get() || has_verb_in_lookaround(&hir.root))
                    && choices.departs();
                if is_left_out {
                    AttemptEnd::FAILED_HERE
                } else {
                    AttemptEnd::Failed(cut.resume_at)
                }
            }
            _ => AttemptEnd::FAILED_HERE,
        })
    }
}

/// An engine that scans ahead for the text of a match passes over lookarounds, and their verbs.
fn has_verb_in_lookaround(root: &Node) -> bool {
    let is_lookaround = |node: &Node| {
        matches!(node.kind, NodeKind::Ahead { .. } | NodeKind::Behind { .. } | NodeKind::Detour(_))
    };
    root.descendants().any(|node| is_lookaround(node) && node.has(Features::VERB))
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;

    use super::*;

    #[test]
    fn a_deep_path_burns_fuel_for_its_stack() {
        let case = Case::new(Dialect::Python, ".*", [""]);
        let hir = case.hir().unwrap();
        let per_byte = |length| Model::new(&hir, &case).work(&vec![b'a'; length]).unwrap() / length;
        assert!(per_byte(50_000) > 10 * per_byte(1_000));
    }

    #[test]
    fn a_subject_may_step_over_crlf_or_into_it_but_not_both() {
        let case = Case::new(Dialect::Pcre2, "(*CRLF)", ["\r\n\r\n"]);
        let hir = case.hir().unwrap();
        let allows = |places: &[usize]| {
            let claimed: Vec<Groups> = places.iter().map(|&at| vec![Some((at, at))]).collect();
            Model::new(&hir, &case).allows(case.haystack(), &claimed, false, true).unwrap()
        };
        assert!(allows(&[0, 2, 4]));
        assert!(allows(&[0, 1, 2, 3, 4]));
        assert!(!allows(&[0, 1, 2, 4]));
    }
}
