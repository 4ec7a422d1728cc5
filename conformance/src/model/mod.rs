//! The oracle: a small, slow matcher that is meant to be read as the specification.
//!
//! It runs on the Hir before any rewrite, and shares no code with the matchers. [`walk`] says what
//! each construct means; this file says what a search is. Where a dialect promises nothing, the
//! model makes a [`choice`], and can list every outcome that some choices give.

mod assertions;
mod choice;
mod state;
mod walk;

use std::cell::Cell;

use bumpalo::Bump;
use rexam_engine::Anchor;
use rexam_engine::internals::hir::{Features, Hir, Node, start::Shortcuts};
use rexam_engine::internals::{Encoding, Search, Set};

use self::choice::Choices;
use self::state::{Context, Cut, Flow, State};
use self::walk::Walk;
use crate::case::answer::{Groups, Matches, same_groups};
use crate::case::stepping::{Found, Stepper};
use crate::case::{Case, Kind, Options};

/// Why the model has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NoAnswer(pub &'static str);

const OUT_OF_FUEL: NoAnswer = NoAnswer("out of fuel");
/// Ends a run whose choices passed over every way that a lookbehind matches, which no engine does.
const NO_WAY_TAKEN: NoAnswer = NoAnswer("no way taken");
const FUEL_PER_BYTE: usize = 100;
/// Reading this many units takes about as long as trying one node.
const UNITS_PER_FUEL: usize = 16;

/// Without this, one step could read a whole long haystack, and the fuel would bound nothing.
fn burn_for_reading(fuel: &Cell<usize>, units: usize) {
    fuel.update(|fuel| fuel.saturating_sub(units / UNITS_PER_FUEL));
}

pub struct Model<'h> {
    hir: &'h Hir,
    subroutines: Vec<Option<&'h Node>>,
    options: Options,
    budget: usize,
    fuel: Cell<usize>,
    arena: Bump,
}

/// How an attempt at one start ended.
#[derive(Clone, PartialEq)]
enum Attempt {
    Matched(Groups, Option<String>),
    /// No match starts before this position.
    Failed(usize),
}

impl<'h> Model<'h> {
    pub fn new(hir: &'h Hir, case: &Case) -> Self {
        let subroutines = if hir.root.has(Features::CALL) { hir.subroutines() } else { Vec::new() };
        Model {
            hir,
            subroutines,
            options: case.options,
            budget: case.budget,
            fuel: Cell::new(0),
            arena: Bump::new(),
        }
    }

    fn stepper<'t>(&self, haystack: &'t [u8], fuel_factor: usize) -> Stepper<'t> {
        self.fuel.set((self.budget + FUEL_PER_BYTE * haystack.len()) * fuel_factor);
        Stepper::new(haystack, self.options, self.hir.text, self.hir.stepping_breaks_continuation)
    }

    /// The answer that our own matchers must give.
    pub fn answer(&mut self, haystack: &[u8]) -> Result<Matches, NoAnswer> {
        self.stepper(haystack, 1).collect(|search| self.search(search))
    }

    /// The nodes that the first search tries, up to the fuel that it has.
    pub fn steps(&mut self, haystack: &[u8]) -> usize {
        let (first, fuel) = (self.stepper(haystack, 1).search, self.fuel.get());
        let _outcome = first.map(|search| self.search(&search));
        fuel - self.fuel.get()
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
        let mut pending = vec![(self.stepper(haystack, 16), 0)];
        while let Some((stepper, count)) = pending.pop() {
            let is_over = stepper.search.is_none() || count == self.options.most_matches();
            if count == claimed.len() && (is_over || !is_complete) {
                return Ok(true);
            }
            let Some(search) = stepper.search.filter(|_| !is_over) else { continue };
            let mut spans_taken = Vec::new();
            for outcome in self.outcomes(&search)? {
                let (mut next, span) = (stepper, outcome.as_ref().and_then(|groups| groups[0]));
                let counts = next.step(span);
                let fits = outcome.zip(claimed.get(count)).is_some_and(|(own, other)| {
                    if with_groups {
                        same_groups(&own, other)
                    } else {
                        own.first() == other.first()
                    }
                });
                if (fits || !counts) && !spans_taken.contains(&span) {
                    spans_taken.push(span);
                    pending.push((next, count + usize::from(counts)));
                }
            }
        }
        Ok(false)
    }

    /// Whether the dialect lets a subject find any match.
    pub fn may_match(&mut self, haystack: &[u8]) -> Result<bool, NoAnswer> {
        let first = self.stepper(haystack, 16).search;
        first.map_or(Ok(false), |search| Ok(self.outcomes(&search)?.iter().any(Option::is_some)))
    }

    /// The positions at which a match may start.
    fn starts<'t>(&self, search: &Search<'t>) -> impl Iterator<Item = usize> + use<'t> {
        let (text, haystack) = (self.hir.text, search.haystack);
        let last = if search.anchor == Anchor::None { search.end } else { search.start };
        let is_boundary =
            move |at| text == Encoding::Bytes || assertions::is_boundary(haystack, at);
        let can_end = search.anchor != Anchor::Both || is_boundary(search.end);
        (search.start..=last).filter(move |&at| can_end && is_boundary(at))
    }

    fn search(&mut self, search: &Search) -> Result<Found, NoAnswer> {
        let (mut earliest, mut last_mark) = (0, None);
        for start in self.starts(search) {
            if start >= earliest {
                match self.attempt(search, start, &Choices::ours(), &mut last_mark)? {
                    Attempt::Matched(groups, mark) => return Ok((Some(groups), mark)),
                    Attempt::Failed(next) => earliest = next,
                }
            }
        }
        Ok((None, last_mark))
    }

    /// What the search can find, under all the choices that the dialect leaves open.
    fn outcomes(&mut self, search: &Search) -> Result<Vec<Option<Groups>>, NoAnswer> {
        // Each way that the search has gone so far is now at one of these positions.
        let (mut outcomes, mut earliest) = (Vec::new(), vec![0]);
        for start in self.starts(search) {
            if earliest.extract_if(.., |earliest| *earliest <= start).count() == 0 {
                continue;
            }
            let mut choices = Some(Choices::first());
            while let Some(current) = choices {
                match self.attempt(search, start, &current, &mut None) {
                    Ok(Attempt::Matched(groups, _)) => outcomes.push(Some(groups)),
                    Ok(Attempt::Failed(next)) => earliest.push(next),
                    Err(NO_WAY_TAKEN) => {}
                    Err(why) => return Err(why),
                }
                choices = current.following();
            }
        }
        outcomes.extend(earliest.first().map(|_| None));
        Ok(outcomes)
    }

    /// Whether PCRE2's checks before an attempt rule out a match at the start of `rest`.
    fn takes_shortcut(&self, rest: &[u8]) -> bool {
        let Some(Shortcuts { first, required, shortest }) = &self.hir.shortcuts else {
            return false;
        };
        let read = Cell::new(0);
        let is_start =
            |&at: &usize| self.hir.text == Encoding::Bytes || assertions::is_boundary(rest, at);
        let units = || {
            (0..rest.len())
                .filter(is_start)
                .map(|at| assertions::unit_after(rest, at, self.hir.text).map(|unit| unit.0))
        };
        let units = || units().inspect(|_| read.update(|read| read + 1));
        let is_in = |set: &Set, unit: Option<u32>| unit.is_some_and(|unit| set.contains(unit));
        let is_ruled_out = first
            .as_ref()
            .is_some_and(|first| !is_in(first, units().next().flatten()))
            || required.as_ref().is_some_and(|required| !units().any(|unit| is_in(required, unit)))
            || units().take(*shortest).count() < *shortest;
        burn_for_reading(&self.fuel, read.get());
        is_ruled_out
    }

    fn attempt(
        &mut self,
        search: &Search,
        start: usize,
        choices: &Choices,
        last_mark: &mut Option<String>,
    ) -> Result<Attempt, NoAnswer> {
        let hir = self.hir;
        if self.fuel.get() == 0 {
            return Err(OUT_OF_FUEL);
        } else if self.takes_shortcut(&search.haystack[start..]) && !choices.departs() {
            return Ok(Attempt::Failed(0));
        }
        self.arena.reset();
        let walk = Walk::new(hir, &self.subroutines, search, &self.arena, &self.fuel, choices);
        let best: Cell<Option<(usize, State)>> = Cell::new(None);
        // Under lex's rule, `whole_end` is where the trailing context ends.
        let offer = |whole_end: usize, state| {
            let state: State = state;
            if !search.may_end_at(state.at) {
                return Flow::Fail;
            } else if self.options.kind == Kind::LeftmostFirst {
                return Flow::Found(state);
            } else if best
                .get()
                .is_none_or(|(best_end, best)| (whole_end, state.at) > (best_end, best.at))
            {
                best.set(Some((whole_end, state)));
            }
            Flow::Fail
        };
        let finish = |state| offer(State::position(&state), state);
        // Where a match must reach the end, accepting short of it ends the attempt.
        let accept =
            |state| match search.anchor == Anchor::Both && State::position(&state) != search.end {
                true => Flow::Cut(Cut { alternative: None, call: 0, resume_at: 0 }),
                false => finish(state),
            };
        let context = Context::new(search.end, &accept);
        let flow = match &hir.trailing {
            None => walk.node(&hir.root, State::new(start), context, &finish),
            Some(trailing) => walk.node(&hir.root, State::new(start), context, &|token| {
                walk.node(trailing, token, context, &|whole| offer(whole.at, token))
            }),
        };
        *last_mark = walk.last_mark.get().map(str::to_owned).or(last_mark.take());
        Ok(match (flow, best.get()) {
            (Flow::Stop(why), _) => return Err(why),
            (Flow::Found(state), _) | (_, Some((_, state))) => {
                Attempt::Matched(state.all_groups(hir.names.len()), state.mark.map(str::to_owned))
            }
            (Flow::Cut(cut), _) if cut.resume_at > start => {
                let is_left_out =
                    hir.latitude.hopeless_attempts && !walk.has_consumed.get() && choices.departs();
                Attempt::Failed(if is_left_out { 0 } else { cut.resume_at })
            }
            _ => Attempt::Failed(0),
        })
    }
}
