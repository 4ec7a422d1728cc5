//! Replaces what an automaton cannot do by something that allows more paths.
//!
//! The result may show an ambiguity that the pattern lacks, and never hides one. The exception is
//! recursion, which is followed only so far.

use rexam_engine::internals::hir::regularize::with_groups_written_out;
use rexam_engine::internals::hir::{
    Backref, ConditionTest, Features, Hir, Kind, Look, Node, Repeat, Scan,
};
use rexam_engine::internals::{Encoding, Set};
use rustc_hash::FxHashSet;

/// How many calls may be open at once.
const DEEPEST_CALL: usize = 3;
/// How many nodes the copies for calls and references may add.
const MOST_COPIED: usize = 20_000;
/// A smaller count is no more like a loop than its copies written out are.
const LEAST_OPENED: u32 = 5;
/// So many required copies of one unit are kept, since a text needs them to get past.
const MOST_REQUIRED: u32 = 256;

/// A test that may hold or fail anywhere. It borrows the kind of one such test.
pub fn doubt() -> Node {
    Node::new(Kind::NotEmpty { at_start: false })
}

fn anything(most: Option<u32>) -> Node {
    Node::unit(Set::all(Encoding::Utf8), Encoding::Utf8).repeated(0, most)
}

pub struct Widened {
    pub root: Node,
    /// Whether a call was left out, so that some paths are missing.
    pub is_partial: bool,
}

struct Widener<'h> {
    hir: &'h Hir,
    subroutines: Vec<Option<&'h Node>>,
    open_calls: usize,
    copied: usize,
    is_partial: bool,
}

pub fn widen(hir: &Hir) -> Widened {
    // Doubt multiplies in a loop, and a reference to a group with few texts need not be in doubt.
    let repeats_a_reference =
        |node: &Node| matches!(node.kind, Kind::Repeat(..)) && node.has(Features::BACKREF);
    let is_worth_it = hir.root.descendants().any(repeats_a_reference)
        && !hir.root.has(Features::STATEFUL.except(Features::BACKREF));
    let exact = is_worth_it.then(|| hir.map(|root| with_groups_written_out(root.clone())));
    let hir = exact.as_ref().unwrap_or(hir);
    let mut widener = Widener {
        hir,
        subroutines: hir.subroutines(),
        open_calls: 0,
        copied: 0,
        is_partial: false,
    };
    let root = widener.node(&hir.root);
    Widened { root, is_partial: widener.is_partial }
}

impl Widener<'_> {
    fn node(&mut self, node: &Node) -> Node {
        match &node.kind {
            Kind::Capture(_, body) => self.node(body),
            Kind::Atomic(body) => match &body.kind {
                Kind::Repeat(Repeat { max: None, greedy: true, .. }, unit) if unit.is_unit() => {
                    Node::concat([(**body).clone(), (**unit).clone().ahead(true)])
                }
                _ => node.map_children(|child| self.node(child)),
            },
            Kind::Backref(backref) => Node::concat([doubt(), self.repeated_text(backref)]),
            Kind::Conditional(conditional) => {
                let test = match &conditional.test {
                    ConditionTest::Matches(test) => self.node(test),
                    _ => Node::empty(),
                };
                let yes = Node::concat([test, self.node(&conditional.yes)]);
                Node::concat([doubt(), Node::alternation([yes, self.node(&conditional.no)])])
            }
            Kind::Call { group, .. } => self.call(*group),
            Kind::Keep | Kind::Forget(..) => Node::empty(),
            Kind::Verb(..) => doubt(),
            _ => node.map_children(|child| self.node(child)),
        }
    }

    fn may_copy(&mut self, node: &Node) -> bool {
        self.copied += node.descendants().take(MOST_COPIED).count();
        self.copied < MOST_COPIED
    }

    fn call(&mut self, group: u32) -> Node {
        let Some(body) = self.subroutines[group as usize] else { return Node::fail() };
        if self.open_calls == DEEPEST_CALL || !self.may_copy(body) {
            self.is_partial = true;
            return Node::concat([doubt(), Node::fail()]);
        }
        self.open_calls += 1;
        let copy = self.node(body);
        self.open_calls -= 1;
        copy
    }

    /// A reference reads a text that one of its groups can match.
    fn repeated_text(&mut self, backref: &Backref) -> Node {
        let mut texts = Vec::new();
        for node in self.hir.root.descendants() {
            match &node.kind {
                Kind::Capture(group, body) if backref.groups.contains(group) => {
                    let is_copied = self.may_copy(body);
                    texts.push(if is_copied { text_of(body, backref) } else { anything(body.max) });
                }
                _ => {}
            }
        }
        let text = Node::alternation(texts);
        if backref.matches_if_unset && text.min > 0 { text.repeated(0, Some(1)) } else { text }
    }
}

/// What `node` consumes, without its tests and in any case that the reference accepts.
fn text_of(node: &Node, backref: &Backref) -> Node {
    if let Some((set, encoding)) = node.as_set() {
        return Node::unit(backref.folding.close(set).within(encoding), encoding);
    }
    match &node.kind {
        _ if node.max == Some(0) => Node::empty(),
        Kind::Capture(_, body) | Kind::Atomic(body) => text_of(body, backref),
        // `(*ACCEPT)` may end a group early.
        _ if node.has(Features::VERB) => anything(node.max),
        Kind::Concat(_) | Kind::Alternation(_) | Kind::Repeat(..) => {
            node.map_children(|child| text_of(child, backref))
        }
        _ => anything(node.max),
    }
}

/// Makes a loop of each large count. That shows how the paths grow until the count is reached.
pub fn open_counts(node: &Node) -> Node {
    if matches!(node.kind, Kind::Behind { .. }) {
        return node.clone();
    }
    let node = node.map_children(open_counts);
    let Kind::Repeat(repeat, body) = &node.kind else { return node };
    // A loop would skip the empty iterations, which a count may take in many ways.
    if body.min == 0 || repeat.copies(body) < LEAST_OPENED {
        return node;
    }
    let keeps_required = body.is_unit() && repeat.min <= MOST_REQUIRED;
    if keeps_required && repeat.max == Some(repeat.min) {
        return node;
    }
    let min = if keeps_required { repeat.min } else { repeat.min.min(1) };
    Node::new(Kind::Repeat(Repeat { min, max: None, ..*repeat }, body.clone()))
}

/// The work within one alternative of a lookbehind, as a pattern that is tried everywhere and fails.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Lookbehind {
    pub root: Node,
    /// Whether `root` is the mirror image, for text that is read from right to left.
    pub is_backward: bool,
}

/// Those that have a choice to make. The others cost no more than their length.
pub fn lookbehinds(root: &Node) -> Vec<Lookbehind> {
    let is_choice = |node: &Node| matches!(node.kind, Kind::Alternation(_) | Kind::Repeat(..));
    let mut all = Vec::new();
    for node in root.descendants() {
        let Kind::Behind { branches, .. } = &node.kind else { continue };
        for branch in branches.iter().filter(|branch| branch.body.descendants().any(is_choice)) {
            let is_backward = matches!(branch.scan, Scan::Backward | Scan::Mirrored);
            let starts = match branch.scan {
                Scan::Nearest => anything(None),
                Scan::Furthest { min, max } => anything(Some(max - min)),
                Scan::Backward | Scan::Mirrored => Node::empty(),
            };
            let body = out_of_context(&branch.body, is_backward);
            all.push(Lookbehind { root: Node::concat([starts, body, Node::fail()]), is_backward });
        }
    }
    let mut seen = FxHashSet::default();
    all.retain(|node| seen.insert(node.clone()));
    all
}

/// A part of a lookbehind, in the order in which it is read, and with every assertion in doubt.
fn out_of_context(node: &Node, is_backward: bool) -> Node {
    match &node.kind {
        Kind::Look(Look::Start) if is_backward => Node::new(Kind::Look(Look::End)),
        _ if node.kind.as_look().is_some() => doubt(),
        Kind::SearchStart | Kind::Behind { .. } => doubt(),
        Kind::Concat(items) if is_backward => {
            Node::concat(items.iter().rev().map(|item| out_of_context(item, true)))
        }
        Kind::Ahead { .. } => node.map_children(|body| out_of_context(body, false)),
        _ => node.map_children(|child| out_of_context(child, is_backward)),
    }
}
