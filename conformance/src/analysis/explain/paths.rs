//! Every path that a plain backtracking search may try, as a graph with one letter on each edge.
//!
//! What an NFA cannot do is replaced by something that allows more paths. So the graph may show an
//! ambiguity that the pattern lacks, and never hides one.

use rexam_engine::internals::hir::{Features, Hir, Kind, Look, Node, Repeat, Scan, Test};
use rexam_engine::internals::nfa::{self, Groups, Nfa, State, StateId};
use rexam_engine::internals::{Alphabet, Direction, EDGE, Encoding, Set, Unit};
use rustc_hash::FxHashMap;

use crate::analysis::proof::letters::{Letter, Letters};

const LARGEST: usize = 20_000;
const MOST_WORK: usize = 20_000_000;
/// Two paths to a state show an ambiguity, so more need not be followed.
const MOST_VISITS: u32 = 2;
/// Stands for the search's own loop over the starts.
const SEEKING: StateId = StateId::MAX;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Edge {
    pub target: usize,
    /// Whether it passes a test that the graph cannot decide.
    is_doubtful: bool,
}

impl Edge {
    fn surely_succeeds(&self, places: &[Place]) -> bool {
        !self.is_doubtful && places[self.target].is_safe
    }
}

pub struct Place {
    /// By letter. Two paths to one target are two edges.
    pub edges: Vec<Vec<Edge>>,
    /// Whether a search that gets here succeeds whatever follows, and so never backtracks out.
    pub is_safe: bool,
    pub is_seeking: bool,
}

/// Place 0 is the start of the haystack.
pub struct Paths {
    pub places: Vec<Place>,
    pub letters: Letters,
}

/// `\G` is the one state of an NFA that may hold or fail anywhere.
fn doubt() -> Node {
    Node::new(Kind::SearchStart)
}

fn anything(most: Option<u32>) -> Node {
    Node::unit(Set::all(Encoding::Utf8), Encoding::Utf8).repeated(0, most)
}

fn widen(node: &Node, hir: &Hir) -> Node {
    let inner = |node: &Node| widen(node, hir);
    let detour = |body: Node| Node::alternation([Node::concat([body, Node::fail()]), doubt()]);
    match &node.kind {
        _ if node.kind.as_look().is_some() => node.clone(),
        Kind::Ahead { body, .. } => detour(inner(body)),
        Kind::Behind { branches, .. } => detour(Node::alternation(
            branches.iter().flat_map(|own| [inner(&own.body), anything(own.body.max.and(Some(0)))]),
        )),
        Kind::Atomic(body) => match &body.kind {
            Kind::Repeat(Repeat { max: None, greedy: true, .. }, unit) if unit.is_unit() => {
                Node::concat([inner(body), (**unit).clone().ahead(true)])
            }
            _ => Node::concat([doubt(), inner(body), doubt()]),
        },
        Kind::Backref(backref) => {
            let is_referred_to = |node: &Node| matches!(node.kind, Kind::Capture(group, _) if backref.groups.contains(&group));
            let groups = hir.root.descendants().filter(|node| is_referred_to(node));
            let longest =
                groups.map(|group| group.max).try_fold(0, |most, length| Some(length?.max(most)));
            Node::concat([doubt(), anything(longest), doubt()])
        }
        Kind::Conditional(own) => {
            let test =
                if let Test::Matches(test) = &own.test { inner(test) } else { Node::empty() };
            Node::concat([
                doubt(),
                Node::alternation([Node::concat([test, inner(&own.yes)]), inner(&own.no)]),
            ])
        }
        Kind::Keep => Node::empty(),
        Kind::Verb(..) | Kind::NotEmpty { .. } => doubt(),
        _ => node.map_children(inner),
    }
}

/// A leading `\G`, which is also what the flag `y` is, holds at one start. Any unit may lie behind it.
fn with_one_start(root: &Node) -> Node {
    let [Node { kind: Kind::SearchStart, .. }, rest @ ..] = root.items() else {
        return root.clone();
    };
    let start = [Node::new(Kind::Look(Look::Start)), anything(Some(1))];
    Node::concat(start.into_iter().chain(rest.iter().cloned()))
}

/// A part of a lookbehind, in the order in which it is read, and with every assertion in doubt.
fn out_of_context(node: &Node, is_backward: bool) -> Node {
    match &node.kind {
        _ if node.kind.as_look().is_some() => doubt(),
        Kind::Concat(items) if is_backward => {
            Node::concat(items.iter().rev().map(|item| out_of_context(item, true)))
        }
        Kind::Ahead { .. } => node.map_children(|body| out_of_context(body, false)),
        _ => node.map_children(|child| out_of_context(child, is_backward)),
    }
}

/// The paths within one alternative of a lookbehind.
pub struct Behind {
    pub paths: Paths,
    pub is_backward: bool,
}

/// What one letter does to a search.
struct Step {
    /// Each state that is reached, up to twice, and whether the way to it is doubtful.
    targets: Vec<(StateId, bool)>,
    /// Whether the search surely matches before the letter.
    has_matched: bool,
}

/// Follows every path from `from` that consumes `after`.
fn follow(nfa: &Nfa, from: StateId, before: Unit, after: Unit, work: &mut usize) -> Step {
    let mut targets = Vec::new();
    let mut has_matched = false;
    let mut pending = vec![(from, false)];
    let mut visits = FxHashMap::default();
    while let Some((id, is_doubtful)) = pending.pop() {
        let count = visits.entry((id, is_doubtful)).or_insert(0u32);
        *count += 1;
        *work += 1;
        match nfa.graph.states[id as usize] {
            _ if *count > MOST_VISITS => {}
            State::Look { look, .. } if !nfa.looks[look as usize].holds_between(before, after) => {}
            State::SearchStart { next } => pending.push((next, true)),
            State::Match => has_matched |= !is_doubtful,
            ref state => {
                pending.extend(
                    state.empty_edges().into_iter().flatten().map(|next| (next, is_doubtful)),
                );
                targets.extend(state.consume(after).map(|next| (next, is_doubtful)));
            }
        }
    }
    Step { targets, has_matched }
}

/// A place stays safe while each letter lets it match, or leads to a safe place for sure.
///
/// `matches_before` says, by place and then by letter, whether a search matches before the letter.
fn settle_safety(places: &mut [Place], matches_before: &[Vec<bool>]) {
    let mut has_changed = true;
    while has_changed {
        has_changed = false;
        for index in (0..places.len()).rev() {
            let mut by_letter = places[index].edges.iter().zip(&matches_before[index]);
            let may_fail = |(edges, has_matched): (&Vec<Edge>, &bool)| {
                !has_matched && !edges.iter().any(|edge| edge.surely_succeeds(places))
            };
            if places[index].is_safe && by_letter.any(may_fail) {
                places[index].is_safe = false;
                has_changed = true;
            }
        }
    }
}

/// The search goes on to a later start only if this one may fail.
fn drop_unreached_starts(places: &mut [Place]) {
    let is_seeking: Vec<bool> = places.iter().map(|place| place.is_seeking).collect();
    let is_later_start = |edge: &Edge| is_seeking[edge.target];
    for index in (0..places.len()).filter(|&index| is_seeking[index]) {
        for letter in 0..places[index].edges.len() {
            let wins = |edge: &Edge| !is_later_start(edge) && edge.surely_succeeds(places);
            if places[index].edges[letter].iter().any(wins) {
                places[index].edges[letter].retain(|edge| !is_later_start(edge));
            }
        }
    }
}

impl Paths {
    /// No loop may follow regex's rule. Fails with the reason.
    pub fn of(hir: &Hir) -> Result<Paths, &'static str> {
        Paths::of_part(&with_one_start(&hir.root), hir)
    }

    /// A lookbehind without a bound reads text that the search has passed. The search's own graph
    /// may never get there, as after `$`, so each has a graph of its own.
    pub fn of_lookbehinds(hir: &Hir) -> Result<Vec<Behind>, &'static str> {
        let mut all = Vec::new();
        for node in hir.root.descendants() {
            let Kind::Behind { branches, .. } = &node.kind else { continue };
            for branch in branches.iter().filter(|branch| branch.body.max.is_none()) {
                let is_backward = matches!(branch.scan, Scan::Backward | Scan::Mirrored);
                let body = out_of_context(&branch.body, is_backward);
                let once = Node::concat([Node::new(Kind::Look(Look::Start)), body]);
                all.push(Behind { paths: Paths::of_part(&once, hir)?, is_backward });
            }
        }
        Ok(all)
    }

    fn of_part(part: &Node, hir: &Hir) -> Result<Paths, &'static str> {
        const TOO_LARGE: &str = "the pattern is too large to analyse";
        if hir.root.has(Features::CALL | Features::HIGH_BYTE) {
            return Err("patterns with calls or raw bytes are not analysed");
        } else if hir.root.has(Features::DETOUR | Features::SCRIPT_RUN) {
            return Err("non-atomic lookaround, scans and script runs are not analysed");
        }
        let widened = hir.map(|_| widen(part, hir));
        let root = &widened.root;
        if root.size as usize > LARGEST {
            return Err(TOO_LARGE);
        }
        let nfa = nfa::compile(root, Direction::Forward, Groups::Ignored, LARGEST)
            .map_err(|_| TOO_LARGE)?;
        let alphabet = Alphabet::new([root], Encoding::Utf8).map_err(|_| TOO_LARGE)?;
        let mut letters = Letters::common(&[&alphabet], true);
        letters.0.retain(|letter| *letter != Letter::FinalLf);

        // A place is a state of the NFA, with the kind of unit that was read before it.
        let mut keys = vec![(SEEKING, EDGE)];
        let mut numbers = FxHashMap::default();
        let mut places = Vec::new();
        let mut matches_before = Vec::new();
        let mut work = 0;
        while let Some(&(state, before)) = keys.get(places.len()) {
            let is_seeking = state == SEEKING;
            let mut edges = Vec::new();
            let mut matches = Vec::new();
            let from = if is_seeking { nfa.graph.start } else { state };
            for letter in &letters.0 {
                let Step { mut targets, has_matched } =
                    follow(&nfa, from, before, letter.unit(), &mut work);
                if is_seeking && !has_matched {
                    targets.push((SEEKING, false));
                }
                let context = alphabet.member(alphabet.context(letter.classes(&alphabet)[0]));
                let edge = |(target, is_doubtful)| {
                    let number = *numbers.entry((target, context)).or_insert_with(|| {
                        keys.push((target, context));
                        keys.len() - 1
                    });
                    Edge { target: number, is_doubtful }
                };
                edges.push(targets.into_iter().map(edge).collect());
                matches.push(has_matched);
            }
            let at_end = follow(&nfa, from, before, EDGE, &mut work);
            places.push(Place { edges, is_safe: at_end.has_matched, is_seeking });
            matches_before.push(matches);
            if work > MOST_WORK {
                return Err(TOO_LARGE);
            }
        }
        settle_safety(&mut places, &matches_before);
        drop_unreached_starts(&mut places);
        Ok(Paths { places, letters })
    }
}
