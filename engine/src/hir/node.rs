//! The nodes of the Hir, and the facts about each that are worked out as it is built.

use bitflags::bitflags;

use super::look::Look;
use crate::syntax::ast::Verb;
use crate::unicode::fold::Folding;
use crate::unicode::set::Set;
use crate::unicode::text::{Encoding, Unit};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub kind: Kind,
    /// Bounds on the units that a match consumes. `(*ACCEPT)` can fall short of the minimum.
    pub min: u32,
    pub max: Option<u32>,
    /// Nodes, with counted repeats written out.
    pub size: u32,
    /// What this node or any below it has.
    pub features: Features,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Empty,
    Char(char),
    /// One code point.
    Class(Set),
    /// One byte.
    Byte(Set),
    Look(Look),
    /// `\G`
    SearchStart,
    Concat(Vec<Node>),
    /// In order of preference.
    Alternation(Vec<Node>),
    Repeat(Repeat, Box<Node>),
    Capture(u32, Box<Node>),
    /// Unsets the groups from the first to the last.
    Forget(u32, u32),
    Atomic(Box<Node>),
    Ahead {
        negated: bool,
        body: Box<Node>,
    },
    Behind {
        negated: bool,
        branches: Vec<Branch>,
    },
    /// A positive assertion that a later failure can go back into, unless `(*ACCEPT)` ended it.
    /// Its legs are alternatives.
    Detour(Vec<Leg>),
    /// Its text, read in this encoding, must be all of one script. `(*ACCEPT)` leaves it unchecked.
    ScriptRun(Encoding, Box<Node>),
    /// Outside calls, fails where the match so far is empty. With `at_start`, that is only where
    /// `\G` holds.
    NotEmpty {
        at_start: bool,
    },
    Backref(Box<Backref>),
    Conditional(Box<Conditional>),
    /// Without `keeps_groups`, what the call captures is forgotten when it returns.
    Call {
        group: u32,
        keeps_groups: bool,
    },
    /// `\K`
    Keep,
    Verb(Verb, Option<Box<str>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Repeat {
    pub min: u32,
    pub max: Option<u32>,
    pub greedy: bool,
    pub rule: LoopRule,
}

impl Repeat {
    /// Whether each optional iteration of `body` is checked for consuming nothing.
    pub fn checks_iterations(self, body: &Node) -> bool {
        body.min == 0 && !matches!(self.rule, LoopRule::Perl | LoopRule::Rust)
    }

    /// How often `body` is there once the repeat is written out.
    pub fn copies(self, body: &Node) -> u32 {
        let for_a_loop = self.min.saturating_add(self.checks_iterations(body).into());
        self.max.unwrap_or(for_a_loop).max(1)
    }
}

/// What keeps a loop without an upper bound from going round forever on empty text.
///
/// Under every rule `x{n,m}` is `n` copies and then nested optional copies. Under the first two,
/// `x{n,}` is `n - 1` copies and then `x+`, and `x*` is `(?:x+)?` if `x` can be empty, and else has
/// one choice point. Under the others it is `n` copies and then `x*`, and the optional copies of
/// `x{n,m}` are checked too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LoopRule {
    /// An iteration that consumes nothing is kept, and ends the loop.
    Perl,
    /// No path passes one choice point twice at one position.
    Rust,
    /// An optional iteration that consumes nothing fails.
    Ecmascript,
    /// An optional iteration that consumes nothing is kept, and ends the repeat.
    Python,
    /// So does a required one.
    Java,
}

/// One alternative of a lookbehind.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Branch {
    pub body: Node,
    pub scan: Scan,
}

/// One alternative of a detour.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Leg {
    pub start: LegStart,
    pub body: Node,
}

/// Where a leg is matched.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum LegStart {
    Here,
    /// From `max` units back, then from one fewer, down to `min`. It must end here.
    Back {
        min: u32,
        max: u32,
    },
    /// At the start of the first of these groups that has captured. For the leg, the haystack ends
    /// where that group does.
    Group(Vec<u32>),
}

/// How a lookbehind looks for text that ends at the current position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scan {
    /// Match forwards from `max` units back, then from one fewer, down to `min`.
    Furthest { min: u32, max: u32 },
    /// Match forwards from the nearest start, then from one unit further back, and so on.
    Nearest,
    /// Match from right to left. A group in a loop keeps its rightmost text.
    Backward,
    /// Match from right to left. A group in a loop keeps its last text, which is the leftmost.
    Mirrored,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Backref {
    /// The first of these that has captured is compared.
    pub groups: Vec<u32>,
    pub folding: Folding,
    pub encoding: Encoding,
    /// Whether the text must also take as many bytes as the group's.
    pub same_length: bool,
    /// Whether it matches the empty text if none of the groups has captured.
    pub matches_if_unset: bool,
    /// Whether it stands in a mirrored lookbehind, and so compares the text before the position.
    pub backward: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Conditional {
    pub test: ConditionTest,
    pub yes: Node,
    pub no: Node,
    /// Whether the test is a lookaround that may forget the mark that it set. Our matchers forget
    /// it just when `(*ACCEPT)` ends the lookaround, as PCRE2's interpreter does.
    pub may_drop_mark: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum ConditionTest {
    /// One of these groups has captured.
    Captured(Vec<u32>),
    /// The innermost call is to one of these groups, or to any if none is listed.
    Called(Vec<u32>),
    /// Matched atomically, keeping what it consumes. Verbs inside it can only make it fail.
    Matches(Node),
}

bitflags! {
    /// The kinds of construct that a node holds.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
    pub struct Features: u16 {
        const CAPTURE = 1;
        /// A lookaround of more than one unit.
        const LOOKAROUND = 1 << 1;
        const ATOMIC = 1 << 2;
        const BACKREF = 1 << 3;
        const CONDITIONAL = 1 << 4;
        const CALL = 1 << 5;
        const VERB = 1 << 6;
        const KEEP = 1 << 7;
        const SEARCH_START = 1 << 8;
        const LOOK = 1 << 9;
        /// Something that tests a code point beyond ASCII.
        const WIDE = 1 << 10;
        /// Something that tests a byte beyond ASCII.
        const HIGH_BYTE = 1 << 11;
        const DETOUR = 1 << 12;
        /// A detour into the text of a group.
        const SUBSTRING_SCAN = 1 << 13;
        const SCRIPT_RUN = 1 << 14;
        const NOT_EMPTY = 1 << 15;
    }
}

impl Features {
    pub const NONE: Features = Features::empty();
    /// What makes a match depend on more than the place in the pattern and in the haystack.
    pub const STATEFUL: Features = Self::BACKREF
        .union(Self::CONDITIONAL)
        .union(Self::CALL)
        .union(Self::VERB)
        .union(Self::DETOUR)
        .union(Self::SUBSTRING_SCAN)
        .union(Self::SCRIPT_RUN)
        .union(Self::NOT_EMPTY);
    /// What a DFA cannot do.
    pub const IRREGULAR: Features = Self::STATEFUL
        .union(Self::LOOKAROUND)
        .union(Self::ATOMIC)
        .union(Self::KEEP)
        .union(Self::SEARCH_START);

    pub fn any(self, of: Features) -> bool {
        self.intersects(of)
    }

    pub fn except(self, other: Features) -> Features {
        self.difference(other)
    }

    /// The name of one of these that makes a pattern irregular.
    pub fn irregular_construct(self) -> Option<&'static str> {
        let names = [
            (Features::VERB, "backtracking verbs"),
            (Features::SUBSTRING_SCAN, "substring scans"),
            (Features::DETOUR, "non-atomic lookaround"),
            (Features::SCRIPT_RUN, "script runs"),
            (Features::NOT_EMPTY, "a ban on empty matches"),
            (Features::CALL, "subroutine calls"),
            (Features::CONDITIONAL, "conditionals"),
            (Features::BACKREF, "backreferences"),
            (Features::ATOMIC, "atomic groups"),
            (Features::LOOKAROUND, "lookaround"),
            (Features::KEEP, "\\K"),
            (Features::SEARCH_START, "\\G"),
        ];
        names.into_iter().find(|(feature, _)| self.any(*feature)).map(|(_, name)| name)
    }

    fn when(self, condition: bool) -> Features {
        if condition { self } else { Features::NONE }
    }
}

impl Kind {
    pub fn for_each_child<'n>(&'n self, mut visit: impl FnMut(&'n Node)) {
        match self {
            Kind::Concat(nodes) | Kind::Alternation(nodes) => nodes.iter().for_each(visit),
            Kind::Repeat(_, body)
            | Kind::Capture(_, body)
            | Kind::Atomic(body)
            | Kind::ScriptRun(_, body)
            | Kind::Ahead { body, .. } => visit(body),
            Kind::Detour(legs) => legs.iter().for_each(|leg| visit(&leg.body)),
            Kind::Behind { branches, .. } => branches.iter().for_each(|branch| visit(&branch.body)),
            Kind::Conditional(conditional) => {
                if let ConditionTest::Matches(test) = &conditional.test {
                    visit(test);
                }
                visit(&conditional.yes);
                visit(&conditional.no);
            }
            _ => {}
        }
    }

    /// Whether this has the shape that the constructors give. It reads only one level down.
    fn is_well_formed(&self) -> bool {
        let is_item = |node: &Node| !matches!(node.kind, Kind::Empty | Kind::Concat(_));
        let runs_backwards =
            |branch: &Branch| matches!(branch.scan, Scan::Furthest { min, max } if min > max);
        match self {
            Kind::Concat(items) => items.len() > 1 && items.iter().all(is_item),
            Kind::Alternation(branches) => branches.len() > 1,
            Kind::Repeat(repeat, _) => repeat.max.is_none_or(|max| repeat.min <= max),
            Kind::Behind { branches, .. } => {
                !branches.is_empty() && !branches.iter().any(runs_backwards)
            }
            Kind::Detour(legs) => !legs.is_empty(),
            Kind::Backref(backref) => !backref.groups.is_empty(),
            _ => true,
        }
    }

    fn own_features(&self) -> Features {
        let beyond_ascii = |encoding| match encoding {
            Encoding::Utf8 => Features::WIDE,
            Encoding::Bytes => Features::HIGH_BYTE,
        };
        match self {
            Kind::Char(c) => Features::WIDE.when(!c.is_ascii()),
            Kind::Class(set) => Features::WIDE.when(!set.is_ascii()),
            Kind::Byte(set) => Features::HIGH_BYTE.when(!set.is_ascii()),
            Kind::Look(look) => {
                let is_ascii = match look {
                    Look::LineStart(byte) | Look::LineEnd(byte) => byte.is_ascii(),
                    Look::Word(_, set, _) | Look::Unit { set, .. } => set.is_ascii(),
                    _ => true,
                };
                Features::LOOK | beyond_ascii(look.encoding()).when(!is_ascii)
            }
            Kind::SearchStart => Features::SEARCH_START,
            Kind::Capture(..) | Kind::Forget(..) => Features::CAPTURE,
            Kind::Atomic(_) => Features::ATOMIC,
            Kind::Ahead { .. } | Kind::Behind { .. } if self.as_look().is_some() => Features::LOOK,
            Kind::Ahead { .. } | Kind::Behind { .. } => Features::LOOKAROUND,
            Kind::Detour(legs) => {
                let scans = legs.iter().any(|leg| matches!(leg.start, LegStart::Group(_)));
                Features::DETOUR | Features::SUBSTRING_SCAN.when(scans)
            }
            Kind::ScriptRun(..) => Features::SCRIPT_RUN,
            Kind::NotEmpty { at_start } => {
                Features::NOT_EMPTY | Features::SEARCH_START.when(*at_start)
            }
            Kind::Backref(_) => Features::BACKREF,
            Kind::Conditional(_) => Features::CONDITIONAL,
            Kind::Call { .. } => Features::CALL,
            Kind::Keep => Features::KEEP,
            Kind::Verb(..) => Features::VERB,
            _ => Features::NONE,
        }
    }

    fn length(&self) -> (u32, Option<u32>) {
        let either = |a: (u32, Option<u32>), b: (u32, Option<u32>)| {
            (a.0.min(b.0), a.1.zip(b.1).map(|(a, b)| a.max(b)))
        };
        let both = |a: (u32, Option<u32>), b: (u32, Option<u32>)| {
            (a.0.saturating_add(b.0), a.1.zip(b.1).and_then(|(a, b)| a.checked_add(b)))
        };
        let of = |node: &Node| (node.min, node.max);
        match self {
            Kind::Char(_) | Kind::Class(_) | Kind::Byte(_) => (1, Some(1)),
            Kind::Concat(nodes) => nodes.iter().map(of).fold((0, Some(0)), both),
            Kind::Alternation(nodes) => nodes.iter().map(of).fold((u32::MAX, Some(0)), either),
            Kind::Repeat(repeat, body) => {
                let max = match (repeat.max, body.max) {
                    (Some(0), _) | (_, Some(0)) => Some(0),
                    (times, each) => {
                        times.zip(each).and_then(|(times, each)| times.checked_mul(each))
                    }
                };
                (body.min.saturating_mul(repeat.min), max)
            }
            Kind::Capture(_, body) | Kind::Atomic(body) | Kind::ScriptRun(_, body) => of(body),
            Kind::Conditional(conditional) => {
                let yes = match &conditional.test {
                    ConditionTest::Matches(test) => both(of(test), of(&conditional.yes)),
                    _ => of(&conditional.yes),
                };
                either(yes, of(&conditional.no))
            }
            Kind::Backref(_) | Kind::Call { .. } => (0, None),
            _ => (0, Some(0)),
        }
    }

    /// The assertion that this node is, if one unit on each side decides it.
    pub fn as_look(&self) -> Option<Look> {
        let (behind, negated, body) = match self {
            Kind::Look(look) => return Some(look.clone()),
            Kind::Ahead { negated, body } => (false, *negated, &**body),
            Kind::Behind { negated, branches } if branches.len() == 1 => {
                (true, *negated, &branches[0].body)
            }
            _ => return None,
        };
        let (set, encoding) = body.as_set()?;
        Some(Look::Unit { behind, negated, set, encoding })
    }
}

impl Node {
    pub fn new(kind: Kind) -> Node {
        debug_assert!(
            kind.is_well_formed(),
            "lists are flat and not trivial, and bounds are in order"
        );
        let (mut features, mut size) = (kind.own_features(), 0u32);
        kind.for_each_child(|child| {
            features |= child.features;
            size = size.saturating_add(child.size);
        });
        if let Kind::Repeat(repeat, body) = &kind {
            size = size.saturating_mul(repeat.copies(body));
        }
        let (min, max) = kind.length();
        debug_assert!(max.is_none_or(|max| min <= max), "the least length is at most the greatest");
        Node { kind, min, max, size: size.saturating_add(1), features }
    }

    pub fn empty() -> Node {
        Node::new(Kind::Empty)
    }

    pub fn fail() -> Node {
        Node::new(Kind::Class(Set::empty()))
    }

    /// One unit of `set`. ASCII is the same in both encodings, and always counts as characters.
    pub fn unit(set: Set, encoding: Encoding) -> Node {
        debug_assert!(set.is_within(encoding), "a set holds only units of its encoding");
        Node::new(match set.ranges() {
            _ if encoding == Encoding::Bytes && !set.is_ascii() => Kind::Byte(set),
            &[(low, high)] if low == high => Kind::Char(char::from_u32(low).unwrap_or_default()),
            _ => Kind::Class(set),
        })
    }

    pub fn concat(nodes: impl IntoIterator<Item = Node>) -> Node {
        let nodes = nodes.into_iter();
        let mut flat = Vec::with_capacity(nodes.size_hint().0);
        for node in nodes {
            match node.kind {
                Kind::Empty => {}
                Kind::Concat(inner) => flat.extend(inner),
                _ => flat.push(node),
            }
        }
        match flat.len() {
            0 => Node::empty(),
            1 => flat.swap_remove(0),
            _ => Node::new(Kind::Concat(flat)),
        }
    }

    pub fn alternation(nodes: impl IntoIterator<Item = Node>) -> Node {
        let mut nodes: Vec<Node> = nodes.into_iter().collect();
        match nodes.len() {
            0 => Node::fail(),
            1 => nodes.swap_remove(0),
            _ => Node::new(Kind::Alternation(nodes)),
        }
    }

    /// A greedy repeat under Perl's rule.
    pub fn repeated(self, min: u32, max: Option<u32>) -> Node {
        Node::new(Kind::Repeat(
            Repeat { min, max, greedy: true, rule: LoopRule::Perl },
            Box::new(self),
        ))
    }

    pub fn ahead(self, negated: bool) -> Node {
        Node::new(Kind::Ahead { negated, body: Box::new(self) })
    }

    pub fn behind(self, negated: bool) -> Node {
        Node::new(Kind::Behind {
            negated,
            branches: vec![Branch { body: self, scan: Scan::Backward }],
        })
    }

    pub fn has(&self, features: Features) -> bool {
        self.features.any(features)
    }

    pub fn is_unit(&self) -> bool {
        matches!(self.kind, Kind::Char(_) | Kind::Class(_) | Kind::Byte(_))
    }

    /// The units that this node matches, if it is a single one.
    pub fn as_set(&self) -> Option<(Set, Encoding)> {
        match &self.kind {
            Kind::Char(c) => Some((Set::of([Unit::from(*c)]), Encoding::Utf8)),
            Kind::Class(set) => Some((set.clone(), Encoding::Utf8)),
            Kind::Byte(set) => Some((set.clone(), Encoding::Bytes)),
            _ => None,
        }
    }

    /// The items of a concatenation, or else the node itself.
    pub fn items(&self) -> &[Node] {
        match &self.kind {
            Kind::Concat(items) => items,
            Kind::Empty => &[],
            _ => std::slice::from_ref(self),
        }
    }

    /// This node and all below it, parents first, from left to right.
    pub fn descendants(&self) -> impl Iterator<Item = &Node> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            let first_child = pending.len();
            node.kind.for_each_child(|child| pending.push(child));
            pending[first_child..].reverse();
            Some(node)
        })
    }

    /// This node, with `change` applied to each of its children.
    pub fn map_children(&self, mut change: impl FnMut(&Node) -> Node) -> Node {
        let mut boxed = |body: &Node| Box::new(change(body));
        Node::new(match &self.kind {
            Kind::Concat(items) => return Node::concat(items.iter().map(change)),
            Kind::Alternation(branches) => Kind::Alternation(branches.iter().map(change).collect()),
            Kind::Repeat(repeat, body) => Kind::Repeat(*repeat, boxed(body)),
            Kind::Capture(group, body) => Kind::Capture(*group, boxed(body)),
            Kind::Atomic(body) => Kind::Atomic(boxed(body)),
            Kind::ScriptRun(encoding, body) => Kind::ScriptRun(*encoding, boxed(body)),
            Kind::Detour(legs) => {
                let changed = |leg: &Leg| Leg { start: leg.start.clone(), body: change(&leg.body) };
                Kind::Detour(legs.iter().map(changed).collect())
            }
            Kind::Ahead { negated, body } => Kind::Ahead { negated: *negated, body: boxed(body) },
            Kind::Behind { negated, branches } => {
                let branches =
                    branches.iter().map(|b| Branch { body: change(&b.body), scan: b.scan });
                Kind::Behind { negated: *negated, branches: branches.collect() }
            }
            Kind::Conditional(conditional) => {
                let test = match &conditional.test {
                    ConditionTest::Matches(test) => ConditionTest::Matches(change(test)),
                    test => test.clone(),
                };
                let (yes, no) = (change(&conditional.yes), change(&conditional.no));
                Kind::Conditional(Box::new(Conditional { test, yes, no, ..**conditional }))
            }
            _ => return self.clone(),
        })
    }
}
