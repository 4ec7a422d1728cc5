//! An NFA in which each part of the pattern has a run of states, and goes on to the state after it.

use crate::hir::{Features, Kind, Look, Node, Repeat};
use crate::unicode::set::Set;

pub type StateId = u32;
pub type PartId = u32;

pub enum State {
    Unit(Set),
    /// It indexes [`Layout::looks`].
    Look(usize),
    /// Goes on to the next state, or to this one.
    Split(StateId),
    Jump(StateId),
}

pub struct Part {
    pub start: StateId,
    /// The state after its own.
    pub end: StateId,
    pub shape: Shape,
}

pub enum Shape {
    /// It has no group.
    Opaque,
    Group(u32, PartId),
    /// Without the items that follow the last group.
    Sequence(Vec<PartId>),
    Choice(Vec<PartId>),
    /// If there is no upper bound, the last copy is a loop.
    Rounds {
        required: usize,
        copies: Vec<PartId>,
    },
}

#[derive(Default)]
pub struct Layout {
    pub states: Vec<State>,
    /// For each state, the splits and jumps that name it.
    pub arrivals: Vec<Vec<StateId>>,
    pub looks: Vec<Look>,
    /// The last is the whole pattern.
    pub parts: Vec<Part>,
}

impl Layout {
    pub fn new(root: &Node) -> Layout {
        let mut layout = Layout::default();
        layout.part(root);
        layout.arrivals = vec![Vec::new(); layout.states.len() + 1];
        for (id, state) in (0..).zip(&layout.states) {
            if let &(State::Split(target) | State::Jump(target)) = state {
                layout.arrivals[target as usize].push(id);
            }
        }
        layout
    }

    fn here(&self) -> StateId {
        self.states.len() as StateId
    }

    fn add(&mut self, state: State) -> StateId {
        self.states.push(state);
        self.here() - 1
    }

    /// Has these splits and jumps name the next state to be added.
    fn land(&mut self, sources: impl IntoIterator<Item = StateId>) {
        let here = self.here();
        for source in sources {
            if let State::Split(target) | State::Jump(target) = &mut self.states[source as usize] {
                *target = here;
            }
        }
    }

    fn part(&mut self, node: &Node) -> PartId {
        let start = self.here();
        let shape = match &node.kind {
            Kind::Capture(group, body) => Shape::Group(*group, self.part(body)),
            Kind::Concat(items) => {
                let mut parts: Vec<PartId> = items.iter().map(|item| self.part(item)).collect();
                let last_with_group = items.iter().rposition(|item| item.has(Features::CAPTURE));
                parts.truncate(last_with_group.map_or(0, |index| index + 1));
                Shape::Sequence(parts)
            }
            Kind::Alternation(branches) => self.choice(branches),
            Kind::Repeat(repeat, body) => self.rounds(*repeat, body),
            Kind::Look(look) => {
                let known = self.looks.iter().position(|known| known == look);
                self.add(State::Look(known.unwrap_or(self.looks.len())));
                self.looks.extend(known.is_none().then(|| look.clone()));
                Shape::Opaque
            }
            _ => {
                self.states.extend(node.as_set().map(|(set, _)| State::Unit(set)));
                Shape::Opaque
            }
        };
        let shape = if node.has(Features::CAPTURE) { shape } else { Shape::Opaque };
        self.parts.push(Part { start, end: self.here(), shape });
        self.parts.len() as PartId - 1
    }

    fn choice(&mut self, branches: &[Node]) -> Shape {
        let (mut parts, mut exits) = (Vec::new(), Vec::new());
        for (index, branch) in branches.iter().enumerate() {
            let to_next = (index + 1 < branches.len()).then(|| self.add(State::Split(0)));
            parts.push(self.part(branch));
            exits.extend(to_next.map(|_| self.add(State::Jump(0))));
            self.land(to_next);
        }
        self.land(exits);
        Shape::Choice(parts)
    }

    fn rounds(&mut self, Repeat { min, max, .. }: Repeat, body: &Node) -> Shape {
        let (mut copies, mut exits, mut last_start) = (Vec::new(), Vec::new(), 0);
        for index in 0..max.unwrap_or(min.max(1)) {
            exits.extend((index >= min).then(|| self.add(State::Split(0))));
            last_start = self.here();
            copies.push(self.part(body));
        }
        if max.is_none() {
            self.add(State::Split(last_start));
        }
        self.land(exits);
        Shape::Rounds { required: min as usize, copies }
    }
}
