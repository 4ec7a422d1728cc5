//! What a repeat means, under each rule for an iteration that consumes nothing.

use rexam_engine::internals::hir::{LoopRule, Node, Repeat};

use super::state::{Flow, Fork, Next, NodeContext, Passage, PathState, SharedList};
use super::walk::{TreeWalk, when};

impl<'a> TreeWalk<'a> {
    /// The repeat at `node`, under the rule that this attempt gives it if the dialect leaves that open.
    pub fn with_chosen_rule(&self, node: &Node, repeat: Repeat, body: &Node) -> Repeat {
        let is_open = self.hir.unspecified.end_of_empty_repeats && body.min == 0;
        if !(is_open && self.choices.departs_at(node, 1)) {
            return repeat;
        }
        let mut others = [LoopRule::Perl, LoopRule::Python, LoopRule::Java]
            .into_iter()
            .filter(|&rule| rule != repeat.rule);
        let rule = others.nth(self.choices.departs_at(node, 2).into());
        Repeat { rule: rule.unwrap_or(repeat.rule), ..repeat }
    }

    /// The rounds after the first `done`, under a rule that looks at what each consumed.
    pub fn checked(
        &self,
        repeat: Repeat,
        body: &'a Node,
        done: u32,
        state: PathState<'a>,
        cx: NodeContext<'a, '_>,
        next: Next<'a, '_>,
    ) -> Flow<'a> {
        let is_required = done < repeat.min;
        let go_on = |after: PathState<'a>| match (repeat.rule, after.at == state.at) {
            (LoopRule::Java, true) => next(after),
            (LoopRule::Python, true) if !is_required => next(after),
            (LoopRule::Ecmascript, true) if !is_required => Flow::Fail,
            _ => self.checked(repeat, body, done.saturating_add(1), after, cx, next),
        };
        let take = |state| self.node(body, state, cx, &go_on);
        match repeat.max {
            _ if is_required => take(state),
            Some(max) if done == max => next(state),
            _ => prefer(repeat, state, &take, next),
        }
    }

    /// regex's rule: no path passes one choice point twice at one position.
    pub fn choice_point(
        &self,
        node: &Node,
        fork: Fork,
        state: PathState<'a>,
        cx: NodeContext<'a, '_>,
        next: Next<'a, '_>,
    ) -> Flow<'a> {
        if !cx.in_rust_loop {
            return next(state);
        }
        let here = Passage { node, copy: cx.copy, fork, at: state.at };
        let mut passed_here = state.passed.iter().take_while(|earlier| earlier.at == state.at);
        let is_new = passed_here.all(|earlier| earlier != here);
        when(is_new, || next(PathState { passed: state.passed.with(here, self.arena), ..state }))
    }

    /// `x{n,m}` is n copies and then nested optional ones. `x{n,}` is n - 1 copies and then `x+`.
    pub fn copies(
        &self,
        repeat: Repeat,
        body: &'a Node,
        done: u32,
        state: PathState<'a>,
        cx: NodeContext<'a, '_>,
        next: Next<'a, '_>,
    ) -> Flow<'a> {
        let count = repeat.max.unwrap_or(repeat.min.max(1));
        let copy = cx.copy.wrapping_mul(count.into()).wrapping_add(done.into());
        let in_copy = NodeContext { copy, ..cx };
        let take = |state| match repeat.max {
            None if done + 1 == count => self.enter_loop(repeat, body, state, in_copy, next),
            _ => self.node(body, state, in_copy, &|state| {
                self.copies(repeat, body, done + 1, state, cx, next)
            }),
        };
        let choose = |state| prefer(repeat, state, &take, next);
        match done {
            _ if done == count => next(state),
            _ if done < repeat.min => take(state),
            // If `x` must consume, `x*` enters through the choice at its own end.
            _ if repeat.max.is_none() && body.min > 0 => {
                self.choice_point(body, Fork::LoopEnd, state, in_copy, &choose)
            }
            _ => self.choice_point(body, Fork::OptionalCopy, state, in_copy, &choose),
        }
    }

    fn enter_loop(
        &self,
        repeat: Repeat,
        body: &'a Node,
        state: PathState<'a>,
        cx: NodeContext<'a, '_>,
        next: Next<'a, '_>,
    ) -> Flow<'a> {
        if cx.in_rust_loop || body.min > 0 {
            return self.iterate(repeat, body, state, cx, next);
        }
        let departs = self.hir.unspecified.loop_rule && self.choices.departs_at(body, 0);
        let in_rust_loop = (repeat.rule == LoopRule::Rust) != departs;
        let state = PathState { passed: SharedList::EMPTY, ..state };
        self.iterate(repeat, body, state, NodeContext { in_rust_loop, ..cx }, next)
    }

    /// `x+`. Under Perl's rule, an iteration that consumes nothing ends it.
    fn iterate(
        &self,
        repeat: Repeat,
        body: &'a Node,
        state: PathState<'a>,
        cx: NodeContext<'a, '_>,
        next: Next<'a, '_>,
    ) -> Flow<'a> {
        let again = |after| self.iterate(repeat, body, after, cx, next);
        let again_or_exit = |after| prefer(repeat, after, &again, next);
        self.node(body, state, cx, &|after| {
            let ends_loop = after.at == state.at && !cx.in_rust_loop;
            if ends_loop {
                return next(after);
            }
            self.choice_point(body, Fork::LoopEnd, after, cx, &again_or_exit)
        })
    }
}

fn prefer<'a>(
    repeat: Repeat,
    state: PathState<'a>,
    again: Next<'a, '_>,
    exit: Next<'a, '_>,
) -> Flow<'a> {
    if repeat.greedy { again(state).or(|| exit(state)) } else { exit(state).or(|| again(state)) }
}
