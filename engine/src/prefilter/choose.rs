//! Picks the part of the pattern to scan for: its start, an inner part or its end.

use super::odds::Odds;
use super::shapes::{self, Shape};
use crate::hir::{ByteSet, Kind, Node};
use crate::unicode::text::Encoding;

/// Bounds the work on long patterns: places tried in a row, and levels looked into.
const MOST_PLACES: usize = 24;
const DEEPEST: usize = 3;
const MOST_BRANCHES: usize = 128;

/// Bytes that a hit costs the matcher, apart from those before it.
const COST_OF_A_HIT: f32 = 16.0;
/// Below this share of the haystack, a cheaper choice gains nothing.
const NEGLIGIBLE: f32 = 0.002;

#[derive(Default)]
pub struct Choice {
    pub shapes: Vec<Shape>,
    pub before: ByteSet,
    pub distance: usize,
    /// Bytes of a lookbehind, with which the shapes start.
    pub lead: usize,
    /// Hits expected for each byte.
    pub rate: f32,
}

impl Choice {
    pub fn best(root: &Node, odds: &Odds) -> Option<Choice> {
        let choices = [best(root, odds, 0), behind(root, odds)].into_iter().flatten();
        choices.min_by(|a, b| a.cost(odds).total_cmp(&b.cost(odds)))
    }

    /// The share of the haystack that the matcher can be expected to read.
    fn cost(&self, odds: &Odds) -> f32 {
        let reach = 1.0 / (1.0 - odds.of(self.before)).max(0.005) - 1.0;
        self.rate * (COST_OF_A_HIT + 2.0 * reach.min(self.distance as f32))
    }

    fn after(mut self, before: ByteSet, distance: usize) -> Choice {
        (self.before, self.distance) =
            (self.before.union(before), self.distance.saturating_add(distance));
        self
    }
}

fn flatten<'n>(node: &'n Node, row: &mut Vec<&'n Node>) {
    match &node.kind {
        Kind::Concat(items) => items.iter().for_each(|item| flatten(item, row)),
        Kind::Capture(_, body) | Kind::Atomic(body) => flatten(body, row),
        _ => row.push(node),
    }
}

fn best(node: &Node, odds: &Odds, depth: usize) -> Option<Choice> {
    let mut row = Vec::new();
    flatten(node, &mut row);
    let (mut before, mut distance, mut places) = (ByteSet::default(), 0usize, 0);
    let mut best: Option<(Choice, f32)> = None;
    for (index, item) in row.iter().enumerate() {
        let continues_literal =
            index % shapes::LONGEST != 0 && item.is_unit() && row[index - 1].is_unit();
        if !continues_literal {
            let inside = (depth < DEEPEST).then(|| inside(item, odds, depth + 1)).flatten();
            for choice in [starting_with(&row[index..], odds), inside].into_iter().flatten() {
                let choice = choice.after(before, distance);
                let cost = choice.cost(odds);
                if best.as_ref().is_none_or(|best| cost < best.1 * 0.7) {
                    best = Some((choice, cost));
                }
            }
            places += 1;
        }
        if places == MOST_PLACES || best.as_ref().is_some_and(|best| best.1 < NEGLIGIBLE) {
            break;
        }
        let (bytes, widest) = consumed(item);
        before = before.union(bytes);
        distance =
            distance.saturating_add(item.max.map_or(usize::MAX, |max| max as usize * widest));
    }
    best.map(|best| best.0)
}

/// The choice for a pattern that starts with a lookbehind of a fixed number of bytes.
fn behind(root: &Node, odds: &Odds) -> Option<Choice> {
    let mut row = Vec::new();
    flatten(root, &mut row);
    let Kind::Behind { negated: false, branches } = &row.first()?.kind else { return None };
    let [branch] = &branches[..] else { return None };
    let mut body = Vec::new();
    flatten(&branch.body, &mut body);
    let lead =
        body.iter().map(|item| Some(shapes::fixed_bytes(item)?.len())).sum::<Option<usize>>()?;
    Some(Choice { lead, ..starting_with(&[&body, &row[1..]].concat(), odds)? })
}

fn starting_with(row: &[&Node], odds: &Odds) -> Option<Choice> {
    let shapes = shapes::of(row);
    let rate = shapes.iter().map(|shape| shape.rate(odds)).sum();
    shapes.iter().all(|shape| !shape.bytes.is_empty()).then(|| Choice {
        shapes,
        rate,
        ..Choice::default()
    })
}

/// A choice within one item, of which every match has a part.
fn inside(item: &Node, odds: &Odds, depth: usize) -> Option<Choice> {
    match &item.kind {
        Kind::Repeat(repeat, body) if repeat.min > 0 && !body.is_unit() => best(body, odds, depth),
        Kind::Ahead { negated: false, body } => best(body, odds, depth),
        Kind::Alternation(branches) if branches.len() <= MOST_BRANCHES => {
            branches.iter().try_fold(Choice::default(), |mut all, branch| {
                let own = best(branch, odds, depth)?;
                shapes::add(&mut all.shapes, own.shapes);
                (all.before, all.distance) =
                    (all.before.union(own.before), all.distance.max(own.distance));
                all.rate = all.shapes.iter().map(|shape| shape.rate(odds)).sum();
                Some(all)
            })
        }
        _ => None,
    }
}

/// Every byte that the node can consume, and the most bytes in one of its units.
fn consumed(node: &Node) -> (ByteSet, usize) {
    match &node.kind {
        _ if node.max == Some(0) => (ByteSet::default(), 0),
        Kind::Char(c) => (ByteSet::of(c.encode_utf8(&mut [0; 4]).bytes()), c.len_utf8()),
        Kind::Class(set) if !set.is_ascii() => {
            (ByteSet::leading(set, Encoding::Utf8).union(ByteSet::CONTINUATIONS), 4)
        }
        Kind::Class(set) | Kind::Byte(set) => (ByteSet::leading(set, Encoding::Bytes), 1),
        Kind::Backref(_) | Kind::Call { .. } => (ByteSet::ALL, 4),
        kind => {
            let mut all = (ByteSet::default(), 0);
            kind.for_each_child(|child| {
                let (bytes, widest) = consumed(child);
                all = (all.0.union(bytes), all.1.max(widest));
            });
            all
        }
    }
}
