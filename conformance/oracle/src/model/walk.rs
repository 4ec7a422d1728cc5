//! What each construct means, but for the repeats of [`super::loops`].
//!
//! `node` tries each way that a node can match, in order of preference, and hands each to `next`,
//! the rest of the pattern. It goes on to another way only if `next` gives `Flow::Fail`.

use std::cell::Cell;

use bumpalo::Bump;
use rexam_engine::internals::hir::{
    Branch, ConditionTest, Conditional, Features, Hir, Kind, Leg, LegStart, Node, Scan,
};
use rexam_engine::internals::syntax::ast::Verb;
use rexam_engine::internals::{Encoding, Search};

use super::assertions::{holds, is_boundary, repeats, unit_after, unit_before};
use super::choice::Choices;
use super::fuel::Fuel;
use super::scripts::is_script_run;
use super::state::{
    ActiveCall, Capture, Cut, Flow, Fork, Mark, NO_CALL, Next, NodeContext, PathState, SharedList,
};
use super::{NO_WAY_TAKEN, NoAnswer, OUT_OF_FUEL};

const DEEPEST: usize = 300_000;
/// From this depth on, a node takes fresh memory for its stack, and that takes time too.
const SHALLOW: usize = 4_096;
const FUEL_PER_DEEP_NODE: usize = 24;
const LEVELS_PER_STACK_CHECK: usize = 16;
/// With less stack left than this, the walk goes on in a new segment.
pub const STACK_RESERVE: usize = 512 << 10;
pub const STACK_SEGMENT: usize = 8 << 20;

/// Which text a group keeps, of those that it captured in one lookaround.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Keep {
    First,
    Last,
}

pub struct TreeWalk<'a> {
    pub hir: &'a Hir,
    subroutines: &'a [Option<&'a Node>],
    search: &'a Search<'a>,
    pub arena: &'a Bump,
    fuel: &'a Fuel,
    pub choices: &'a Choices,
    depth: Cell<usize>,
    /// The last mark passed on any path.
    pub last_mark: Cell<Option<&'a str>>,
    /// Whether any path consumed something outside a lookaround.
    pub has_consumed: Cell<bool>,
}

impl<'a> Flow<'a> {
    pub fn or(self, other_way: impl FnOnce() -> Flow<'a>) -> Flow<'a> {
        if let Flow::Fail = self { other_way() } else { self }
    }

    /// Makes a plain failure of a verb's cut, if `is_aimed_here`.
    fn catch(self, is_aimed_here: impl FnOnce(Cut) -> bool) -> Flow<'a> {
        if matches!(self, Flow::Cut(cut) if is_aimed_here(cut)) { Flow::Fail } else { self }
    }
}

fn first_of<'a, T>(ways: impl IntoIterator<Item = T>, attempt: impl Fn(T) -> Flow<'a>) -> Flow<'a> {
    ways.into_iter().map(attempt).find(|flow| !matches!(flow, Flow::Fail)).unwrap_or(Flow::Fail)
}

pub fn when<'a>(condition: bool, go_on: impl FnOnce() -> Flow<'a>) -> Flow<'a> {
    if condition { go_on() } else { Flow::Fail }
}

impl<'a> TreeWalk<'a> {
    pub fn new(
        hir: &'a Hir,
        subroutines: &'a [Option<&'a Node>],
        search: &'a Search<'a>,
        arena: &'a Bump,
        fuel: &'a Fuel,
        choices: &'a Choices,
    ) -> Self {
        let (depth, last_mark, has_consumed) = Default::default();
        TreeWalk { hir, subroutines, search, arena, fuel, choices, depth, last_mark, has_consumed }
    }

    /// A number that nothing else in this attempt has. Every node burns fuel, so that serves.
    fn identity(&self) -> usize {
        let identity = self.fuel.left() + 1;
        self.fuel.burn(1);
        identity
    }

    pub fn node(
        &self,
        node: &'a Node,
        state: PathState<'a>,
        cx: NodeContext<'a, '_>,
        next: Next<'a, '_>,
    ) -> Flow<'a> {
        let is_out_of_fuel = self.fuel.is_spent();
        self.fuel.burn(if self.depth.get() < SHALLOW { 1 } else { FUEL_PER_DEEP_NODE });
        if is_out_of_fuel || self.depth.get() > DEEPEST {
            return Flow::Stop(OUT_OF_FUEL);
        }
        self.depth.update(|depth| depth + 1);
        let meaning = || self.meaning(node, state, cx, next);
        let is_due = self.depth.get() % LEVELS_PER_STACK_CHECK == 1;
        let flow = if is_due {
            stacker::maybe_grow(STACK_RESERVE, STACK_SEGMENT, meaning)
        } else {
            meaning()
        };
        self.depth.update(|depth| depth - 1);
        flow
    }

    fn meaning(
        &self,
        node: &'a Node,
        state: PathState<'a>,
        cx: NodeContext<'a, '_>,
        next: Next<'a, '_>,
    ) -> Flow<'a> {
        let haystack = self.search.haystack;
        let consume_to = |end: Option<usize>| match end.filter(|&end| end <= cx.limit) {
            None => Flow::Fail,
            Some(at) => {
                self.has_consumed.update(|has| has || !cx.in_lookaround && at != state.at);
                next(PathState { at, ..state })
            }
        };
        let unit = |encoding, wanted: &dyn Fn(u32) -> bool| {
            let read = if cx.backward { unit_before } else { unit_after };
            let unit = read(haystack, state.at, encoding).filter(|unit| wanted(unit.value));
            consume_to(unit.map(|unit| unit.beyond))
        };
        match &node.kind {
            Kind::Empty => next(state),
            Kind::Char(c) => unit(Encoding::Utf8, &|unit| unit == u32::from(*c)),
            Kind::Class(set) => unit(Encoding::Utf8, &|unit| set.contains(unit)),
            Kind::Byte(set) => unit(Encoding::Bytes, &|unit| set.contains(unit)),
            Kind::Look(look) => {
                when(holds(look, &haystack[..cx.text_end], state.at), || next(state))
            }
            Kind::SearchStart => when(state.at == self.search.origin, || next(state)),
            Kind::Keep => next(PathState { start: state.at, ..state }),
            Kind::Concat(items) => self.sequence(items, state, cx, next),
            Kind::Alternation(branches) => {
                self.choice_point(node, Fork::Branches, state, cx, &|state| {
                    first_of(branches, |branch| {
                        self.alternative(cx, |cx| self.node(branch, state, cx, next))
                    })
                })
            }
            Kind::Repeat(repeat, body) => match self.with_chosen_rule(node, *repeat, body) {
                repeat if repeat.checks_iterations(body) => {
                    self.checked(repeat, body, 0, state, cx, next)
                }
                repeat => self.copies(repeat, body, 0, state, cx, next),
            },
            &Kind::Forget(first, last) => {
                let unset = |list: SharedList<'a, Capture>, group| {
                    list.with(Capture { group, span: None }, self.arena)
                };
                self.fuel.burn_for_reading((last - first) as usize);
                next(PathState { captures: (first..=last).fold(state.captures, unset), ..state })
            }
            Kind::Capture(group, body) => self.capture(*group, body, state, cx, next),
            Kind::Atomic(body) => self.atomic(body, state, cx, next, &|flow| flow),
            Kind::Ahead { negated, body } => self.around(*negated, false, state, cx, next, |cx| {
                self.node(body, state, cx, &Flow::Found)
            }),
            Kind::Behind { negated, branches } => {
                let varies = branches.len() > 1
                    || branches.iter().any(|branch| branch.body.max != Some(branch.body.min));
                let keeps_groups = !negated && node.has(Features::CAPTURE);
                let is_open = self.hir.unspecified.lookbehind_groups && varies && keeps_groups;
                let any_way = is_open && self.choices.departs();
                self.around(*negated, any_way, state, cx, next, |cx| {
                    first_of(branches, |branch| {
                        self.alternative(cx, |cx| self.behind(branch, any_way, state, cx))
                    })
                })
            }
            Kind::Detour(legs) => self.detour(legs, state, cx, next),
            Kind::ScriptRun(encoding, body) => self.node(body, state, cx, &|inner| {
                let text = &haystack[state.at.min(inner.at)..state.at.max(inner.at)];
                self.fuel.burn_for_reading(text.len());
                let read = |at| unit_after(text, at, *encoding);
                let units = std::iter::successors(read(0), |unit| read(unit.beyond));
                let values: Vec<u32> = units.map(|unit| unit.value).collect();
                when(is_script_run(&values), || next(inner))
            }),
            &Kind::NotEmpty { at_start } => {
                let is_banned_here = !at_start || state.at == self.search.origin;
                let is_empty_match = cx.call() == NO_CALL && state.start == state.at;
                when(!(is_empty_match && is_banned_here), || next(state))
            }
            Kind::Backref(backref) => {
                let captured = backref.groups.iter().find_map(|&group| state.group(group));
                let Some((start, end)) = captured else {
                    return when(backref.matches_if_unset, || next(state));
                };
                self.fuel.burn_for_reading(end - start);
                consume_to(repeats(backref, &haystack[start..end], haystack, state.at))
            }
            Kind::Conditional(conditional) => self.conditional(conditional, state, cx, next),
            Kind::Call { group, keeps_groups } => self.call(*group, *keeps_groups, state, cx, next),
            Kind::Verb(verb, name) => self.verb(*verb, name.as_deref(), state, cx, next),
        }
    }

    fn capture(
        &self,
        group: u32,
        body: &'a Node,
        state: PathState<'a>,
        cx: NodeContext<'a, '_>,
        next: Next<'a, '_>,
    ) -> Flow<'a> {
        let close = |inner: PathState<'a>| {
            let span = Some((state.at.min(inner.at), state.at.max(inner.at)));
            let captures = inner.captures.with(Capture { group, span }, self.arena);
            PathState { captures, ..inner }
        };
        let accept = |inner| (cx.accept)(close(inner));
        let inside = NodeContext { accept: &accept, ..cx };
        self.node(body, state, inside, &|inner| next(close(inner)))
    }

    fn conditional(
        &self,
        conditional: &'a Conditional,
        state: PathState<'a>,
        cx: NodeContext<'a, '_>,
        next: Next<'a, '_>,
    ) -> Flow<'a> {
        let yes = |state| self.node(&conditional.yes, state, cx, next);
        let no = || self.node(&conditional.no, state, cx, next);
        let holds = match &conditional.test {
            ConditionTest::Captured(groups) => {
                groups.iter().any(|&group| state.group(group).is_some())
            }
            ConditionTest::Called(groups) => {
                let innermost = cx.calls.iter().next();
                innermost.is_some_and(|call| groups.is_empty() || groups.contains(&call.group))
            }
            ConditionTest::Matches(test) => {
                let otherwise = |flow: Flow<'a>| flow.catch(|_| true).or(no);
                let cx = NodeContext { may_drop_mark: conditional.may_drop_mark, ..cx };
                return self.atomic(test, state, cx, &yes, &otherwise);
            }
        };
        if holds { yes(state) } else { no() }
    }

    pub fn sequence(
        &self,
        items: &'a [Node],
        state: PathState<'a>,
        cx: NodeContext<'a, '_>,
        next: Next<'a, '_>,
    ) -> Flow<'a> {
        match if cx.backward { items.split_last() } else { items.split_first() } {
            Some((first, rest)) => {
                self.node(first, state, cx, &|state| self.sequence(rest, state, cx, next))
            }
            None => next(state),
        }
    }

    /// Runs one alternative, which `(*THEN)` makes fail.
    fn alternative<'k>(
        &self,
        cx: NodeContext<'a, 'k>,
        attempt: impl FnOnce(NodeContext<'a, 'k>) -> Flow<'a>,
    ) -> Flow<'a> {
        let alternative = self.identity();
        attempt(NodeContext { alternative, ..cx }).catch(|cut| cut.alternative == Some(alternative))
    }

    /// Goes on from the first way that `body` matches, and from no other.
    fn atomic(
        &self,
        body: &'a Node,
        state: PathState<'a>,
        cx: NodeContext<'a, '_>,
        next: Next<'a, '_>,
        otherwise: &dyn Fn(Flow<'a>) -> Flow<'a>,
    ) -> Flow<'a> {
        let atomic = self.identity();
        let accept = |inner| match (cx.accept)(inner) {
            Flow::Found(found) => Flow::Accepted(found, atomic),
            flow => flow,
        };
        let inside = NodeContext { in_rust_loop: false, accept: &accept, ..cx };
        match self.node(body, state, inside, &Flow::Found) {
            Flow::Found(inner) => {
                next(PathState { marks: state.marks, passed: state.passed, ..inner })
            }
            Flow::Accepted(found, left) if left == atomic => Flow::Found(found),
            flow => otherwise(flow),
        }
    }

    /// A lookaround sees past the end of the range, and keeps only its groups and its mark.
    fn around(
        &self,
        negated: bool,
        may_pass_over: bool,
        state: PathState<'a>,
        cx: NodeContext<'a, '_>,
        next: Next<'a, '_>,
        body: impl FnOnce(NodeContext<'a, '_>) -> Flow<'a>,
    ) -> Flow<'a> {
        let has_accepted = Cell::new(false);
        let accept = |inner| {
            has_accepted.set(true);
            Flow::Found(inner)
        };
        let mark_after = |inner: PathState<'a>| {
            let is_open = cx.may_drop_mark && inner.mark != state.mark;
            let is_dropped = is_open && has_accepted.get() != self.choices.departs();
            if is_dropped { state.mark } else { inner.mark }
        };
        let inside = NodeContext {
            in_lookaround: true,
            calls: cx.calls,
            ..NodeContext::new(cx.text_end, cx.text_end, &accept)
        };
        match self.alternative(inside, body).catch(|_| negated) {
            Flow::Found(_) if negated => Flow::Fail,
            Flow::Found(inner) => next(PathState {
                captures: self.winners(inner, state, Keep::Last),
                mark: mark_after(inner),
                ..state
            }),
            Flow::Fail if negated => next(state),
            Flow::Fail if may_pass_over => Flow::Stop(NO_WAY_TAKEN),
            flow => flow,
        }
    }

    /// What follows a detour is part of each way through it, so a failure there tries the next way.
    /// After `(*ACCEPT)` there is no other.
    fn detour(
        &self,
        legs: &'a [Leg],
        state: PathState<'a>,
        cx: NodeContext<'a, '_>,
        next: Next<'a, '_>,
    ) -> Flow<'a> {
        let detour = self.identity();
        let accept = |inner| Flow::Accepted(inner, detour);
        let rejoin = |inner| next(PathState { at: state.at, ..inner });
        let arrive = |inner: PathState<'a>| when(inner.at == state.at, || rejoin(inner));
        let flow = first_of(legs, |leg| {
            let (starts, text_end, then): (_, _, Next) = match leg.start {
                LegStart::Here => (vec![state.at], cx.text_end, &rejoin),
                LegStart::Back { min, max } => {
                    (self.starts_back(state.at, min, max), cx.text_end, &arrive)
                }
                LegStart::Group(ref groups) => {
                    let captured = groups.iter().find_map(|&group| state.group(group));
                    let Some((start, end)) = captured else { return Flow::Fail };
                    (vec![start], end, &rejoin)
                }
            };
            let fresh = NodeContext::new(text_end, text_end, &accept);
            self.alternative(NodeContext { in_lookaround: true, calls: cx.calls, ..fresh }, |cx| {
                first_of(starts, |at| self.node(&leg.body, PathState { at, ..state }, cx, then))
            })
        });
        match flow {
            Flow::Accepted(inner, left) if left == detour => {
                rejoin(PathState { marks: state.marks, ..inner })
            }
            flow => flow,
        }
    }

    /// The positions that lie from `max` down to `min` units before `at`.
    fn starts_back(&self, at: usize, min: u32, max: u32) -> Vec<usize> {
        let is_start = |at: &usize| is_boundary(self.search.haystack, *at, self.hir.text);
        let nearest_first = (0..=at).rev().filter(is_start);
        let mut starts: Vec<usize> =
            nearest_first.take(max as usize + 1).skip(min as usize).collect();
        starts.reverse();
        starts
    }

    /// The captures of `outer`, and for each group that `inner` set since, its first or last text.
    fn winners(
        &self,
        inner: PathState<'a>,
        outer: PathState<'a>,
        keep: Keep,
    ) -> SharedList<'a, Capture> {
        let mut new: Vec<_> = inner.captures.since(outer.captures).collect();
        if keep == Keep::First {
            new.reverse();
        }
        new.sort_by_key(|capture| capture.group);
        new.dedup_by_key(|capture| capture.group);
        new.into_iter().fold(outer.captures, |list, capture| list.with(capture, self.arena))
    }

    /// With `any_way`, each way that the body matches may be taken or passed over.
    fn behind(
        &self,
        Branch { body, scan }: &'a Branch,
        any_way: bool,
        state: PathState<'a>,
        cx: NodeContext<'a, '_>,
    ) -> Flow<'a> {
        let is_start = |at: &usize| is_boundary(self.search.haystack, *at, self.hir.text);
        let nearest_first = (0..=state.at).rev().filter(is_start);
        let arrive = |inner: PathState<'a>| {
            let is_taken = inner.at == state.at && !(any_way && self.choices.departs());
            when(is_taken, || Flow::Found(inner))
        };
        let from = |at| self.node(body, PathState { at, ..state }, cx, &arrive);
        match *scan {
            Scan::Furthest { min, max } => first_of(self.starts_back(state.at, min, max), from),
            Scan::Mirrored => {
                self.node(body, state, NodeContext { backward: true, ..cx }, &Flow::Found)
            }
            Scan::Backward if !any_way => {
                self.node(body, state, NodeContext { backward: true, ..cx }, &|inner| {
                    Flow::Found(PathState {
                        captures: self.winners(inner, state, Keep::First),
                        ..inner
                    })
                })
            }
            _ => first_of(nearest_first, from),
        }
    }

    /// A call can be backtracked into, unless it ended at `(*ACCEPT)`. A verb inside it can do no
    /// more than make it fail.
    fn call(
        &self,
        group: u32,
        keeps_groups: bool,
        state: PathState<'a>,
        cx: NodeContext<'a, '_>,
        next: Next<'a, '_>,
    ) -> Flow<'a> {
        let mut calls_from_here = cx.calls.iter().take_while(|call| call.at == state.at);
        if calls_from_here.any(|call| call.group == group) {
            return Flow::Stop(NoAnswer("a group calls itself again without consuming anything"));
        }
        let promised_depth = self.hir.unspecified.call_depth;
        if promised_depth.is_some_and(|depth| cx.calls.iter().count() >= depth as usize) {
            return Flow::Stop(NoAnswer("calls nest deeper than the dialect promises"));
        }
        let Some(body) = self.subroutines[group as usize] else { return Flow::Fail };
        let call = self.identity();
        let finish = |inner: PathState<'a>| {
            let captures = if keeps_groups { inner.captures } else { state.captures };
            next(PathState { captures, ..inner })
        };
        let accept = |inner| {
            finish(PathState { marks: state.marks, ..inner }).or(|| Flow::Cut(Cut::out_of(call)))
        };
        let calls = cx.calls.with(ActiveCall { identity: call, group, at: state.at }, self.arena);
        let inside = NodeContext {
            calls,
            in_lookaround: cx.in_lookaround,
            ..NodeContext::new(cx.limit, cx.text_end, &accept)
        };
        self.node(body, state, inside, &finish).catch(|cut| cut.call == call)
    }

    /// A verb acts when a failure comes back to it.
    fn verb(
        &self,
        verb: Verb,
        name: Option<&'a str>,
        mut state: PathState<'a>,
        cx: NodeContext<'a, '_>,
        next: Next<'a, '_>,
    ) -> Flow<'a> {
        if let Some(name) = name.filter(|_| verb != Verb::Skip) {
            self.last_mark.set(Some(name));
            state.mark = Some(name);
            if matches!(verb, Verb::Mark | Verb::Accept | Verb::Fail) {
                state.marks = state.marks.with(Mark { name, at: state.at }, self.arena);
            }
        }
        let prune = Cut::out_of(cx.call());
        let skip_to = |resume_at| Flow::Cut(Cut { resume_at, ..prune });
        match (verb, name) {
            (Verb::Accept, _) => (cx.accept)(state),
            (Verb::Fail, _) => Flow::Fail,
            (Verb::Mark, _) => next(state),
            (Verb::Commit, _) => next(state).or(|| skip_to(usize::MAX)),
            (Verb::Prune, _) => next(state).or(|| Flow::Cut(prune)),
            (Verb::Then, _) => {
                next(state).or(|| Flow::Cut(Cut { alternative: Some(cx.alternative), ..prune }))
            }
            (Verb::Skip, None) => next(state).or(|| skip_to(state.at)),
            (Verb::Skip, Some(name)) => next(state).or(|| {
                let mark = state.marks.iter().find(|mark| mark.name == name);
                mark.map_or(Flow::Fail, |mark| skip_to(mark.at))
            }),
        }
    }
}
