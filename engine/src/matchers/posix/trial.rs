//! Tries the ways to cut a match into its parts, in the order of POSIX's rule, until one fits.
//!
//! Each goal has a fixed span, and its options go from the longest first part to the shortest. A goal
//! that reads no group is not tried again once it has failed, so a pattern without backreferences takes
//! polynomial time. With them it can be exponential, and `backtrack_steps` bounds it.

use rustc_hash::FxHashSet;

use crate::automata::program::Program;
use crate::automata::search::{Slot, UNSET};
use crate::error::{Error, Result};
use crate::hir::{Features, Kind, Node};
use crate::matchers::backref;
use crate::unicode::text::WIDEST_UNIT;

/// What is left of `node` must match from `start` to `end`.
#[derive(Clone, Copy)]
struct Goal<'p> {
    node: &'p Node,
    /// How many of its items or rounds have been matched. For a group, 1 is its closing.
    done: u32,
    start: usize,
    end: usize,
}

#[derive(Clone, Copy)]
enum Task<'p> {
    Reach(Goal<'p>),
    /// Drops the choices from this one on, since another way to a goal would change nothing.
    Commit(usize),
}

/// The index of the next task in a list, if there is one.
type Agenda = Option<usize>;

/// A goal whose further options are still to be tried.
struct Choice<'p> {
    goal: Goal<'p>,
    option: usize,
    then: Agenda,
    /// How long the list of tasks and the trail were.
    tasks: usize,
    trail: usize,
}

/// What one option of a goal comes to.
enum Outcome<'p> {
    /// These goals in turn.
    Needs([Option<Goal<'p>>; 2]),
    NoSuchOption,
}

const MET: Outcome = Outcome::Needs([None, None]);

struct Trial<'p, 's> {
    program: &'p Program,
    haystack: &'s [u8],
    slots: &'s mut [Slot],
    /// Each slot that was set, with its value before.
    trail: Vec<(usize, Slot)>,
    tasks: Vec<(Task<'p>, Agenda)>,
    choices: Vec<Choice<'p>>,
    failed: FxHashSet<(*const Node, u32, usize, usize)>,
}

/// `slots` has the span of a match, and its groups are unset.
pub fn find_groups(program: &Program, haystack: &[u8], slots: &mut [Slot]) -> Result<()> {
    let whole = Goal::of(&program.hir.root, slots[0], slots[1]);
    let (trail, tasks, choices, failed) = Default::default();
    Trial { program, haystack, slots, trail, tasks, choices, failed }.run(whole)
}

impl<'p> Goal<'p> {
    fn of(node: &'p Node, start: usize, end: usize) -> Goal<'p> {
        Goal { node, done: 0, start, end }
    }

    fn key(self) -> (*const Node, u32, usize, usize) {
        (self.node, self.done, self.start, self.end)
    }

    /// The option by which `first` ends at the `option`th place from the furthest, and not before
    /// `earliest`. `done` is what has then been matched.
    fn split(self, first: &'p Node, earliest: usize, option: usize, done: u32) -> Outcome<'p> {
        let widest = if first.has(Features::WIDE) { WIDEST_UNIT } else { 1 };
        let reach = first.max.map_or(usize::MAX, |units| (units as usize).saturating_mul(widest));
        let furthest = self.end.min(self.start.saturating_add(reach));
        let earliest = earliest.max(self.start + first.min as usize);
        match furthest.checked_sub(option).filter(|&cut| cut >= earliest) {
            Some(cut) => Outcome::Needs([
                Some(Goal::of(first, self.start, cut)),
                Some(Goal { done, start: cut, ..self }),
            ]),
            None => Outcome::NoSuchOption,
        }
    }
}

impl<'p> Trial<'p, '_> {
    fn run(mut self, whole: Goal<'p>) -> Result<()> {
        let limits = self.program.limits;
        let mut agenda = self.prepend(Task::Reach(whole), None);
        let mut steps_left = limits.steps_allowed(whole.end - whole.start);
        while let Some(index) = agenda {
            let (task, then) = self.tasks[index];
            let goal = match task {
                Task::Reach(goal) => goal,
                Task::Commit(choices) => {
                    self.choices.truncate(choices);
                    agenda = then;
                    continue;
                }
            };
            if !self.failed.contains(&goal.key()) {
                let (tasks, trail) = (self.tasks.len(), self.trail.len());
                self.choices.push(Choice { goal, option: 0, then, tasks, trail });
            }
            agenda = loop {
                steps_left = (steps_left.checked_sub(1))
                    .ok_or_else(|| Error::limit("backtrack_steps", limits.backtrack_steps))?;
                if let Some(agenda) = self.try_next_option() {
                    break agenda;
                }
            };
            if self.tasks.len() + self.failed.len() > limits.backtrack_depth {
                return Err(Error::limit("backtrack_depth", limits.backtrack_depth));
            }
        }
        Ok(())
    }

    fn prepend(&mut self, task: Task<'p>, then: Agenda) -> Agenda {
        self.tasks.push((task, then));
        Some(self.tasks.len() - 1)
    }

    /// What is left to do by the latest choice's next option. `None` drops a choice that has no more.
    fn try_next_option(&mut self) -> Option<Agenda> {
        let choice = self.choices.pop().expect("a match has a way to match");
        self.tasks.truncate(choice.tasks);
        for (slot, before) in self.trail.drain(choice.trail..).rev() {
            self.slots[slot] = before;
        }
        let Choice { goal, option, mut then, .. } = choice;
        // Nothing that follows can tell the ways to such a goal apart.
        let is_unread = !self.program.hir.root.has(Features::BACKREF)
            || !goal.node.has(Features::BACKREF | Features::CAPTURE);
        let Outcome::Needs(goals) = self.option(goal, option) else {
            self.failed.extend(is_unread.then(|| goal.key()));
            return None;
        };
        if is_unread {
            then = self.prepend(Task::Commit(self.choices.len()), then);
        }
        self.choices.push(Choice { option: option + 1, ..choice });
        let goals = goals.into_iter().flatten().rev();
        Some(goals.fold(then, |then, goal| self.prepend(Task::Reach(goal), then)))
    }

    fn set(&mut self, slot: usize, value: Slot) {
        self.trail.push((slot, std::mem::replace(&mut self.slots[slot], value)));
    }

    fn option(&mut self, goal: Goal<'p>, option: usize) -> Outcome<'p> {
        let Goal { node, done, start, end } = goal;
        let only = |part| Outcome::Needs([Some(Goal::of(part, start, end)), None]);
        let holds = match &node.kind {
            Kind::Alternation(branches) => {
                return branches.get(option).map_or(Outcome::NoSuchOption, only);
            }
            Kind::Concat(items) if done as usize + 1 < items.len() => {
                return goal.split(&items[done as usize], start, option, done + 1);
            }
            Kind::Repeat(repeat, body) => {
                let is_required = done < repeat.min;
                let may_go_on = repeat.max.is_none_or(|max| done < max);
                if is_required || start < end && may_go_on {
                    // Past the minimum, the rounds of a loop are all alike.
                    let done = (done + 1).min(repeat.max.unwrap_or(repeat.min.max(1)));
                    return goal.split(body, start + usize::from(!is_required), option, done);
                }
                // An empty round comes before none at all, but after the end of another.
                let empty_round = usize::from(done > 0);
                return match option {
                    _ if start < end => Outcome::NoSuchOption,
                    _ if option == empty_round && may_go_on => only(body),
                    0 => MET,
                    1 if done == 0 && may_go_on => MET,
                    _ => Outcome::NoSuchOption,
                };
            }
            _ if option > 0 => false,
            Kind::Concat(items) => return only(&items[done as usize]),
            Kind::Capture(_, body) if done == 0 => {
                return Outcome::Needs([
                    Some(Goal::of(body, start, end)),
                    Some(Goal { done: 1, ..goal }),
                ]);
            }
            &Kind::Capture(group, _) => {
                self.set(2 * group as usize, start);
                self.set(2 * group as usize + 1, end);
                true
            }
            &Kind::Forget(first, last) => {
                (2 * first..=2 * last + 1).for_each(|slot| self.set(slot as usize, UNSET));
                start == end
            }
            Kind::Look(look) => start == end && look.holds(self.haystack, start),
            Kind::Backref(backref) => {
                backref::match_end(backref, self.slots, self.haystack, start, end) == Some(end)
            }
            Kind::Char(c) => {
                self.program.encoding.after(self.haystack, start) == ((*c).into(), end)
            }
            Kind::Class(set) | Kind::Byte(set) => {
                let (unit, after) = self.program.encoding.after(self.haystack, start);
                after == end && set.contains(unit)
            }
            _ => start == end,
        };
        if holds { MET } else { Outcome::NoSuchOption }
    }
}
