//! Turns each node of the Hir, on its own, into ops.

use super::guards::group_openings;
use super::ops::{Code, Greed, Guard, NONE, Op, Pc, Registers, Run, SubMatch};
use crate::automata::program::Program;
use crate::error::{Error, Result};
use crate::hir::{
    Backref, Branch, ByteSet, ConditionTest, Conditional, Features, Kind, Leg, LegStart, Look,
    LoopRule, Node, Repeat, Scan,
};
use crate::syntax::ast::Verb;
use crate::unicode::fold::Folding;
use crate::unicode::text::Encoding;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Nothing but the nodes' own ops.
    Plain,
    /// Repeats of one unit are single ops.
    Fast,
    /// Choices are memoized wherever that is sound.
    Memoized,
}

/// Subroutines copy their groups, so they may bring the code to this many times the size limit.
const SUBROUTINE_GROWTH: usize = 8;

pub fn compile(program: &Program, style: Style) -> Result<Code> {
    let hir = &*program.hir;
    let groups = program.group_count() as u32;
    let mut compiler = Compiler {
        code: Code {
            ops: Vec::with_capacity(hir.root.size as usize + 1),
            guards: Vec::new(),
            start_guard: Guard::OPEN,
            start_skip: None,
            subroutines: Vec::new(),
            names: Vec::new(),
            registers: Registers { groups, count: 3 * groups + 3 },
            has_memos: false,
            is_linear: true,
        },
        style,
        encoding: program.encoding,
        is_stateful: hir.root.has(Features::STATEFUL),
        has_verbs: hir.root.has(Features::VERB),
        has_scans: hir.root.has(Features::SUBSTRING_SCAN),
        memos: 0,
        exits: Vec::new(),
        accepts: Vec::new(),
        called: Vec::new(),
        openings: if hir.root.has(Features::BACKREF) {
            group_openings(program)
        } else {
            Vec::new()
        },
        has_read: false,
    };
    let can_memoize = !hir.root.has(Features::VERB | Features::CALL);
    let place = Place { can_memoize, ..Place::default() };
    let is_certain = can_memoize && style != Style::Plain;
    compiler.unit_of_work(&hir.root, Place { is_certain, ..place }, Op::Match);
    if hir.root.has(Features::CALL) {
        let bodies = hir.subroutines();
        compiler.code.subroutines = vec![NONE; bodies.len()];
        while let Some(group) = compiler.called.pop() {
            let is_compiled = compiler.code.subroutines[group as usize] != NONE;
            if !is_compiled && let Some(body) = bodies[group as usize] {
                compiler.code.subroutines[group as usize] = compiler.here();
                compiler.unit_of_work(body, place, Op::Return);
            }
            if compiler.code.ops.len() / SUBROUTINE_GROWTH > program.limits.compiled_size {
                return Err(Error::limit("compiled_size", program.limits.compiled_size));
            }
        }
    }
    Ok(compiler.code)
}

/// What the nodes around a node mean for its ops.
#[derive(Clone, Copy, Default)]
struct Place {
    backward: bool,
    in_sub_match: bool,
    in_lookaround: bool,
    /// Whether the outcome from here depends on nothing but the position.
    can_memoize: bool,
    /// Enclosing iterations that are checked for being empty, within this sub-match.
    checked_loops: u32,
    in_rust_loop: bool,
    alternation: Option<u32>,
    /// Whether every path to a match passes here, and just once.
    is_certain: bool,
}

struct Compiler {
    code: Code,
    style: Style,
    encoding: Encoding,
    is_stateful: bool,
    has_verbs: bool,
    has_scans: bool,
    memos: u32,
    /// What `(*ACCEPT)` must do for each enclosing group, the outermost first.
    exits: Vec<Op>,
    /// The jumps of `(*ACCEPT)`s to the end of the enclosing lookaround, subroutine or pattern.
    accepts: Vec<Pc>,
    called: Vec<u32>,
    /// For each group, the bytes that its text can start with. Kept only if groups are read.
    openings: Vec<Guard>,
    /// Whether an op that reads groups has been emitted.
    has_read: bool,
}

const READS_GROUPS: Features = Features::STATEFUL;

impl Compiler {
    fn here(&self) -> Pc {
        self.code.ops.len() as Pc
    }

    fn emit(&mut self, op: Op) -> Pc {
        self.has_read |= matches!(op, Op::Backref(_) | Op::IfCaptured { .. } | Op::Scan(_));
        self.code.ops.push(op);
        self.here() - 1
    }

    /// Points the open end of the op at `pc` to the next op.
    fn land(&mut self, pc: Pc) {
        let here = self.here();
        match &mut self.code.ops[pc as usize] {
            Op::Fork { first: target @ NONE, .. }
            | Op::Fork { second: target, .. }
            | Op::Jump(target)
            | Op::Leave { exit: target }
            | Op::Begin { otherwise: target, .. }
            | Op::IfCaptured { otherwise: target, .. }
            | Op::IfCalled { otherwise: target, .. } => {
                debug_assert!(*target == NONE, "an open end is landed once");
                *target = here;
            }
            _ => {}
        }
    }

    fn land_all(&mut self, open_ends: Vec<Pc>) {
        for pc in open_ends {
            self.land(pc);
        }
    }

    /// Runs `body` as something that `(*ACCEPT)` ends.
    fn accepting(&mut self, body: impl FnOnce(&mut Self)) {
        let outer_exits = std::mem::take(&mut self.exits);
        let outer_accepts = std::mem::take(&mut self.accepts);
        body(self);
        debug_assert!(self.exits.is_empty(), "every group that was entered has been left");
        self.exits = outer_exits;
        let accepts = std::mem::replace(&mut self.accepts, outer_accepts);
        self.land_all(accepts);
    }

    fn unit_of_work(&mut self, node: &Node, place: Place, last: Op) {
        self.accepting(|compiler| compiler.node(node, place));
        self.emit(last);
    }

    fn node(&mut self, node: &Node, place: Place) {
        let op = match &node.kind {
            Kind::Empty => return,
            Kind::Char(_) | Kind::Class(_) | Kind::Byte(_) if place.backward => match node.as_set()
            {
                Some((set, _)) => Op::Back(set),
                None => return,
            },
            Kind::Char(c) => {
                return self.code.ops.extend(c.encode_utf8(&mut [0; 4]).bytes().map(Op::Byte));
            }
            Kind::Class(set) if !set.is_ascii() => Op::Wide(set.clone()),
            Kind::Class(set) | Kind::Byte(set) => Op::Narrow(set.clone()),
            Kind::Look(look) => self.look(look.clone()),
            Kind::SearchStart => Op::SearchStart,
            Kind::Concat(items) => return self.concat(items, place),
            Kind::Alternation(branches) => {
                let place = place.before(node);
                return self.alternation(branches, place, |compiler, branch, place| {
                    compiler.node(branch, place)
                });
            }
            Kind::Repeat(repeat, body) if repeat.checks_iterations(body) => {
                return self.checked_repeat(*repeat, body, place.before(body));
            }
            Kind::Repeat(repeat, body) => return self.repeat(*repeat, body, place.before(body)),
            &Kind::Forget(first, last) => {
                return self.code.ops.extend((2 * first..=2 * last + 1).map(Op::Clear));
            }
            Kind::Capture(group, body) => return self.capture(*group, body, place),
            Kind::Atomic(body) => return self.atomic(body, place),
            Kind::Ahead { .. } | Kind::Behind { .. } => {
                match node.kind.as_look().filter(|_| self.style != Style::Plain) {
                    Some(look) => self.look(look),
                    None => return self.around(node, place, None),
                }
            }
            Kind::Detour(legs) => return self.detour(legs),
            Kind::ScriptRun(encoding, body) => {
                self.emit(Op::Depart { is_detour: false });
                // Each end is checked against the start, which is no part of a memo.
                self.code.is_linear = false;
                self.exits.push(Op::EndScriptRun(None));
                self.node(body, place.before(node));
                self.exits.pop();
                Op::EndScriptRun(Some(*encoding))
            }
            &Kind::NotEmpty { at_start } => Op::NotEmpty { at_start },
            Kind::Backref(backref) => {
                Op::Backref(Box::new(((**backref).clone(), self.guard_of(backref))))
            }
            Kind::Conditional(conditional) => {
                return self.conditional(conditional, place.before(node));
            }
            &Kind::Call { group, keeps_groups } => {
                self.called.push(group);
                Op::Call { group, keeps_groups }
            }
            Kind::Keep => Op::Save(0),
            Kind::Verb(verb, name) => return self.verb(*verb, name.as_deref(), place),
        };
        self.emit(op);
    }

    fn look(&self, look: Look) -> Op {
        if self.has_scans { Op::ScanLook(Box::new(look)) } else { Op::Look(Box::new(look)) }
    }

    fn concat(&mut self, items: &[Node], place: Place) {
        if place.backward {
            return items.iter().rev().for_each(|item| self.node(item, place));
        }
        let last_reader = items.iter().rposition(|item| item.has(READS_GROUPS)).unwrap_or(0);
        for (index, item) in items.iter().enumerate() {
            let can_memoize = place.can_memoize && index >= last_reader;
            self.node(item, Place { can_memoize, ..place });
        }
    }

    /// Emits a fork to `taken` or on to an op that is not yet known, and returns it.
    fn fork(&mut self, taken: Option<Pc>, prefers_taken: bool, place: Place) -> Pc {
        if self.style == Style::Memoized && place.can_memoize {
            self.emit(Op::Memo { first: self.memos, in_sub_match: place.in_sub_match });
            self.memos += place.checked_loops + 1;
            self.code.has_memos = true;
        } else {
            self.code.is_linear = false;
            if place.in_rust_loop {
                self.emit(Op::Visit(self.code.registers.count));
                self.code.registers.count += 1;
            }
        }
        let taken = taken.unwrap_or(self.here() + 1);
        let (first, second) = if prefers_taken { (taken, NONE) } else { (NONE, taken) };
        self.emit(Op::Fork { first, second, guards: NONE })
    }

    fn alternation<T>(
        &mut self,
        branches: &[T],
        place: Place,
        compile: impl Fn(&mut Self, &T, Place),
    ) {
        let alternation = self.here();
        let mut jumps = Vec::new();
        for (index, branch) in branches.iter().enumerate() {
            let fork = (index + 1 < branches.len()).then(|| self.fork(None, true, place));
            if self.has_verbs {
                self.emit(Op::Branch { alternation });
            }
            compile(self, branch, Place { alternation: Some(alternation), ..place });
            if let Some(fork) = fork {
                jumps.push(self.emit(Op::Jump(NONE)));
                self.land(fork);
            }
        }
        self.land_all(jumps);
    }

    fn guard_of(&self, backref: &Backref) -> Guard {
        let openings = backref.groups.iter().map(|&group| self.openings[group as usize]);
        openings
            .reduce(Guard::union)
            .filter(|_| {
                backref.folding == Folding::Exact && !backref.matches_if_unset && !backref.backward
            })
            .unwrap_or(Guard::OPEN)
    }

    fn run(&self, repeat: Repeat, body: &Node, place: Place) -> Option<Run> {
        // A run hides its choice points, which regex's rule may need to see.
        let is_possible = self.style == Style::Fast
            && !place.backward
            && !(place.in_rust_loop && repeat.min == 0);
        let (set, _) = body.as_set().filter(|_| is_possible)?;
        Some(Run {
            wide: self.encoding == Encoding::Utf8 && !set.is_ascii(),
            singles: ByteSet::singles(&set, self.encoding),
            set,
            min: repeat.min as usize,
            max: repeat.max.map_or(usize::MAX, |max| max as usize),
            greed: if repeat.greedy { Greed::Greedy } else { Greed::Lazy },
            follow: Guard::OPEN,
        })
    }

    fn repeat(&mut self, repeat: Repeat, body: &Node, place: Place) {
        if let Some(run) = self.run(repeat, body, place) {
            self.code.is_linear = false;
            self.emit(Op::Run(Box::new(run)));
            return;
        }
        let copies = if repeat.max.is_none() { repeat.min.saturating_sub(1) } else { repeat.min };
        for _ in 0..copies {
            self.node(body, place);
        }
        let mut exits = Vec::new();
        if let Some(max) = repeat.max {
            for _ in repeat.min..max {
                exits.push(self.fork(None, repeat.greedy, place));
                self.node(body, place);
            }
        } else if repeat.min == 0 && body.min > 0 && place.in_rust_loop {
            // regex's rule can tell that this loop has one choice point, and not two.
            let head = self.here();
            exits.push(self.fork(None, repeat.greedy, place));
            self.node(body, place);
            self.emit(Op::Jump(head));
        } else {
            if repeat.min == 0 {
                exits.push(self.fork(None, repeat.greedy, place));
            }
            let head = self.here();
            let in_rust_loop = place.in_rust_loop || body.min == 0 && repeat.rule == LoopRule::Rust;
            let place = Place { in_rust_loop, ..place };
            if body.min == 0 && repeat.rule == LoopRule::Perl {
                exits.extend(self.checked(repeat, body, place));
            } else {
                self.node(body, place);
            }
            exits.push(self.fork(Some(head), repeat.greedy, place));
        }
        self.land_all(exits);
    }

    /// Emits one iteration, and returns the open end by which an empty one leaves the repeat.
    fn checked(&mut self, repeat: Repeat, body: &Node, place: Place) -> Option<Pc> {
        self.emit(Op::Enter);
        self.node(body, Place { checked_loops: place.checked_loops + 1, ..place });
        if repeat.rule == LoopRule::Ecmascript {
            self.emit(Op::Advance);
            return None;
        }
        Some(self.emit(Op::Leave { exit: NONE }))
    }

    /// A repeat under a rule that checks each optional iteration.
    fn checked_repeat(&mut self, repeat: Repeat, body: &Node, place: Place) {
        let mut exits = Vec::new();
        for _ in 0..repeat.min {
            match repeat.rule {
                LoopRule::Java => exits.extend(self.checked(repeat, body, place)),
                _ => self.node(body, place),
            }
        }
        let head = self.here();
        for _ in 0..repeat.max.map_or(1, |max| max - repeat.min) {
            exits.push(self.fork(None, repeat.greedy, place));
            exits.extend(self.checked(repeat, body, place));
        }
        if repeat.max.is_none() {
            self.emit(Op::Jump(head));
        }
        self.land_all(exits);
    }

    fn capture(&mut self, group: u32, body: &Node, place: Place) {
        let opened = self.code.registers.opened(group);
        let start_slot = 2 * group;
        let end_slot = start_slot + 1;
        // The group's earlier text must stay whole for as long as something inside it may look.
        let is_watched =
            body.has(Features::STATEFUL) || self.is_stateful && self.style == Style::Plain;
        let (open, close) = if is_watched && (!place.backward || body.has(Features::BACKREF)) {
            (Op::Save(opened), Op::Close { group, opened })
        } else if place.is_certain && !self.has_read {
            (Op::Overwrite(start_slot), Op::Overwrite(end_slot))
        } else if place.backward {
            (Op::Save(end_slot), Op::Save(start_slot))
        } else {
            (Op::Save(start_slot), Op::Save(end_slot))
        };
        self.emit(open);
        self.exits.push(close);
        self.node(body, place);
        self.code.ops.extend(self.exits.pop());
    }

    /// Emits a sub-match, and returns its `Begin`.
    fn sub_match(
        &mut self,
        kind: SubMatch,
        place: Place,
        body: impl FnOnce(&mut Self, Place),
    ) -> Pc {
        let begin = self.emit(Op::End);
        let alternation = place.alternation.filter(|_| kind == SubMatch::Atomic);
        // A memo that skips ahead repeats what was written to slots, but knows no pending starts.
        let can_memoize = !self.is_stateful;
        let in_lookaround = place.in_lookaround || kind != SubMatch::Atomic;
        let inner = Place {
            in_sub_match: true,
            in_lookaround,
            can_memoize,
            alternation,
            ..Place::default()
        };
        body(self, inner);
        let end = self.emit(Op::End);
        self.code.ops[begin as usize] = Op::Begin { kind, end, otherwise: NONE, guards: NONE };
        begin
    }

    fn atomic(&mut self, body: &Node, place: Place) {
        if let Kind::Repeat(repeat @ Repeat { greedy: true, .. }, unit) = &body.kind
            && let Some(run) = self.run(*repeat, unit, place)
        {
            self.code.is_linear = false;
            self.emit(Op::Run(Box::new(Run { greed: Greed::Possessive, ..run })));
            return;
        }
        self.exits.push(Op::Escape);
        self.sub_match(SubMatch::Atomic, place, |compiler, place| compiler.node(body, place));
        self.exits.pop();
    }

    /// `on_accept` is the last thing that an `(*ACCEPT)` in the lookaround does.
    fn around(&mut self, node: &Node, place: Place, on_accept: Option<Op>) {
        let (kind, negated) = match node.kind {
            Kind::Behind { negated, ref branches } => {
                let rightmost = branches
                    .iter()
                    .any(|b| b.scan == Scan::Backward && b.body.has(Features::CAPTURE));
                (SubMatch::Behind { negated, rightmost }, negated)
            }
            Kind::Ahead { negated, .. } => (SubMatch::Ahead { negated }, negated),
            _ => return,
        };
        let begin = self.sub_match(kind, place, |compiler, place| {
            compiler.accepting(|compiler| {
                compiler.exits.extend(on_accept);
                match &node.kind {
                    Kind::Behind { branches, .. } => {
                        compiler.alternation(branches, place, Self::branch)
                    }
                    kind => kind.for_each_child(|body| compiler.node(body, place)),
                }
                compiler.exits.clear();
            });
        });
        if negated {
            self.land(begin);
        }
    }

    fn branch(&mut self, Branch { body, scan }: &Branch, place: Place) {
        let order_matters = body.has(Features::STATEFUL | Features::ATOMIC | Features::CAPTURE);
        // Without memos, a body can be exponential from its end that fails at once from its start.
        let may_lack_memos = self.is_stateful || self.style == Style::Plain;
        let reads_forwards = order_matters || may_lack_memos;
        let step_back = match *scan {
            Scan::Furthest { min, max } if reads_forwards || min == max => {
                Op::StepBack { min, max }
            }
            Scan::Nearest => Op::StepBackFreely,
            _ => return self.node(body, Place { backward: true, ..place }),
        };
        // Where the body must arrive is no part of a memo, unless the length fixes it.
        let is_fixed = matches!(step_back, Op::StepBack { min, max } if min == max);
        self.code.is_linear &= is_fixed;
        self.emit(step_back);
        // A sub-match of its own keeps this branch's groups from being taken for backward ones.
        let forward = Place { can_memoize: place.can_memoize && is_fixed, ..place };
        if *scan == Scan::Nearest && body.has(Features::CAPTURE) {
            self.sub_match(SubMatch::Atomic, place, |compiler, inner| {
                compiler.node(body, Place { can_memoize: false, ..inner });
                compiler.emit(Op::Arrive);
            });
        } else {
            self.node(body, forward);
            self.emit(Op::Arrive);
        }
    }

    fn detour(&mut self, legs: &[Leg]) {
        self.code.is_linear = false;
        self.emit(Op::Depart { is_detour: true });
        self.accepting(|compiler| {
            compiler.exits.push(Op::Rejoin { commits: true });
            compiler.alternation(
                legs,
                Place { in_lookaround: true, ..Place::default() },
                Self::leg,
            );
            compiler.exits.clear();
            compiler.emit(Op::Rejoin { commits: false });
        });
    }

    fn leg(&mut self, Leg { start, body }: &Leg, place: Place) {
        match *start {
            LegStart::Here => {}
            LegStart::Back { min, max } => _ = self.emit(Op::StepBack { min, max }),
            LegStart::Group(ref groups) => _ = self.emit(Op::Scan(groups[..].into())),
        }
        self.node(body, place);
        if matches!(start, LegStart::Back { .. }) {
            self.emit(Op::ArriveBack);
        }
    }

    fn conditional(&mut self, conditional: &Conditional, place: Place) {
        let Conditional { test, yes, no, may_drop_mark } = conditional;
        let test = match test {
            ConditionTest::Captured(groups) => {
                self.emit(Op::IfCaptured { groups: groups[..].into(), otherwise: NONE })
            }
            ConditionTest::Called(groups) => {
                self.emit(Op::IfCalled { groups: groups[..].into(), otherwise: NONE })
            }
            ConditionTest::Matches(test) => {
                self.sub_match(SubMatch::Condition, place, |compiler, place| {
                    if *may_drop_mark {
                        compiler.around(test, place, Some(Op::Unmark))
                    } else {
                        compiler.node(test, place)
                    }
                })
            }
        };
        self.node(yes, place);
        let jump = self.emit(Op::Jump(NONE));
        self.land(test);
        self.node(no, place);
        self.land(jump);
    }

    /// The index of a verb's name, which is added to the names if it is new.
    fn intern(&mut self, name: &str) -> u32 {
        let names = &mut self.code.names;
        if let Some(index) = names.iter().position(|known| **known == *name) {
            return index as u32;
        }
        names.push(name.into());
        (names.len() - 1) as u32
    }

    fn verb(&mut self, verb: Verb, name: Option<&str>, place: Place) {
        let name = name.map(|name| self.intern(name));
        if let Some(name) = name
            && verb != Verb::Skip
        {
            let findable = matches!(verb, Verb::Mark | Verb::Accept | Verb::Fail);
            self.emit(Op::Mark { name, findable });
        }
        match verb {
            Verb::Mark => {}
            Verb::Fail => self.node(&Node::fail(), place),
            Verb::Accept => {
                self.code.ops.extend(self.exits.iter().rev().cloned());
                if !place.in_lookaround {
                    self.emit(Op::Verb { verb, argument: NONE });
                }
                let jump = self.emit(Op::Jump(NONE));
                self.accepts.push(jump);
            }
            Verb::Then => {
                self.code.ops.push(Op::Verb { verb, argument: place.alternation.unwrap_or(NONE) })
            }
            _ => self.code.ops.push(Op::Verb { verb, argument: name.unwrap_or(NONE) }),
        }
    }
}

impl Place {
    /// This place, for choices that `node` may be matched after.
    fn before(self, node: &Node) -> Place {
        Place {
            can_memoize: self.can_memoize && !node.has(READS_GROUPS),
            is_certain: false,
            ..self
        }
    }
}
