//! Picks the part of the pattern to scan for: its start, an inner part or its end.
//!
//! Any part that every match must hold is correct, so the choice affects only speed. Each part is
//! priced by its scan, by how often it is expected to fit and by how much text the matcher then reads.
//! The odds of single bytes cannot tell that a word is on every line, so a part that looks best is
//! also tried on the sample. The parts are taken from left to right, and only so many and so deep.

use std::cell::Cell;

use super::MOST_BYTES_CHECKED_BEFORE;
use super::context;
use super::grams::Grams;
use super::odds::Odds;
use super::shapes::{self, Shape, ShapeOptions, total_rate};
use super::surroundings::Surroundings;
use super::teddy::{Teddy, Vectors};
use crate::hir::{ByteSet, Kind, Node};
use crate::unicode::text::{Encoding, WIDEST_UNIT};

/// Bounds the work on long patterns: places tried in a row, and levels looked into.
const MOST_PLACES: usize = 24;
const DEEPEST: usize = 3;
pub const MOST_BRANCHES: usize = 128;
/// Making some shapes costs about the square of their number. Past the first bound only the cheaper
/// kind is made, and past the second no further place is tried.
const WORK_FOR_STRAYS: usize = 10_000;
const MOST_WORK: usize = 30_000;
/// Within a long literal, a part may start at every so many characters.
const LITERAL_STRIDE: usize = 6;

/// Bytes that a hit costs the matcher, apart from those before it.
const COST_OF_A_HIT: f32 = 16.0;
const COST_OF_PASSING_A_SCREEN: f32 = 48.0;
/// A hit of one member of a set weighs more, since the hits of all members add up.
const COST_OF_WAKING: f32 = 500.0;
const COST_OF_A_SHARED_SHAPE: f32 = 0.000_5;
/// In shapes that a hash table takes.
const COST_OF_A_SHORT_SHAPE: f32 = 12.0;
/// A part that the sample lacks is expected at most once in this many samples.
const SAMPLES_PER_UNSEEN_HIT: f32 = 4.0;
/// No scan costs much less than this.
const NEGLIGIBLE: f32 = 0.006;
/// A shorter sample says too little about whole shapes.
pub const SHORTEST_TRIED_SAMPLE: usize = 1024;
/// In a longer alternation, the parts of each branch are priced only by their odds.
const MOST_BRANCHES_TRIED: usize = 4;
/// Where a hit is not at the start, the matcher's way from there is dearer by this factor.
const COST_OF_AN_UNKNOWN_START: f32 = 1.5;
/// A later part is chosen only if it costs less than this share of the best earlier one.
const CLEARLY_CHEAPER: f32 = 0.7;
/// The least chance for a byte to end the way back from a hit, which keeps its estimate finite.
const LEAST_CHANCE_TO_STOP: f32 = 0.000_5;
/// The bytes before a hit are read backwards to find the start, and then forwards by the matcher.
const READS_BEFORE_A_HIT: f32 = 2.0;
/// Even a part that the sample lacks may come, after a run as long as the haystack.
const LEAST_RATE: f32 = 0.000_05;

/// A part of the pattern that every match holds.
#[derive(Default)]
pub struct Choice {
    pub shapes: Vec<Shape>,
    /// They do not hold around a stray.
    pub surroundings: Surroundings,
    /// The bytes that may stand between the start of a match and the part.
    pub before: ByteSet,
    /// How many of them at most, or `usize::MAX` if there is no bound.
    pub distance: usize,
    /// How many of them at least.
    pub least_distance: usize,
    /// Bytes of a lookbehind, with which the shapes start.
    pub lead: usize,
    /// Whether the lead is one byte of context, for which the start of the haystack does too.
    pub may_lack_lead: bool,
    /// Hits expected for each byte.
    pub rate: f32,
    /// The time of its scan, over the time that a DFA takes for the same text.
    pub scan_cost: f32,
    /// The bytes that the matcher can be expected to read from a hit on.
    reach: f32,
    /// How many bytes of `before` come in a row in the sample, which may be far more than by the odds.
    run_before: usize,
}

/// What is known of the text.
#[derive(Clone, Copy)]
struct TextFacts<'t> {
    odds: &'t Odds,
    /// Empty if parts are not to be tried on it.
    sample: &'t [u8],
    purpose: Purpose,
    vectors: Vectors,
    /// What making shapes has cost so far.
    work: &'t Cell<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// To skip ahead to where a match can start.
    Skipping,
    /// To rule out a whole haystack, for which it does not matter where in a match the part lies.
    Screening,
    /// The same among many patterns, whose parts share one scan.
    Waking,
}

/// The cheapest choice so far.
struct Best {
    choice: Option<Choice>,
    cost: f32,
}

impl Best {
    const NONE: Best = Best { choice: None, cost: f32::INFINITY };

    /// Each step makes the price higher and surer, and is taken only while the choice can still win.
    fn offer(&mut self, mut choice: Choice, text: TextFacts) {
        let TextFacts { odds, sample, .. } = text;
        // Until the trial finds it, a part is taken to be missing from the sample, whatever its odds.
        choice.rate /= 1.0 + choice.rate * SAMPLES_PER_UNSEEN_HIT * sample.len() as f32;
        let can_win = |choice: &Choice| choice.cost(text) < self.cost * CLEARLY_CHEAPER;
        if can_win(&choice) && !sample.is_empty() {
            choice.scan_cost = Teddy::expected_cost(&choice.shapes, odds);
            if can_win(&choice) {
                let mut teddy = Teddy::new(choice.shapes.clone(), odds, text.vectors);
                let hits = teddy.practise(sample);
                choice.rate = choice.rate.max(hits as f32 / sample.len() as f32);
                choice.scan_cost = teddy.cost_over(sample.len());
                if choice.distance > shapes::LONGEST && text.purpose == Purpose::Skipping {
                    let stops = sample.iter().filter(|&&byte| !choice.before.contains(byte));
                    choice.run_before = (sample.len() / (1 + stops.count())).min(choice.distance);
                }
            }
        }
        if can_win(&choice) {
            *self = Best { cost: choice.cost(text), choice: Some(choice) };
        }
    }

    fn is_unbeatable(&self, text: TextFacts) -> bool {
        self.cost < if text.sample.is_empty() { NEGLIGIBLE / 3.0 } else { NEGLIGIBLE }
    }
}

impl Choice {
    pub fn best(
        root: &Node,
        odds: &Odds,
        sample: &[u8],
        purpose: Purpose,
        vectors: Vectors,
    ) -> Option<Choice> {
        let sample = if sample.len() < SHORTEST_TRIED_SAMPLE { &[] } else { sample };
        let text = TextFacts { odds, sample, purpose, vectors, work: &Cell::new(0) };
        let mut best = best_within(root, text, 0);
        if purpose == Purpose::Waking {
            return best.choice;
        }
        for with_lead in [behind, in_context] {
            if let Some(choice) =
                (!best.is_unbeatable(text)).then(|| with_lead(root, odds)).flatten()
            {
                best.offer(choice, text);
            }
        }
        best.choice
    }

    /// The time of a search, over the time that a DFA takes for all of the haystack.
    fn cost(&self, TextFacts { odds, purpose, .. }: TextFacts) -> f32 {
        match purpose {
            Purpose::Screening => return self.scan_cost + self.rate * COST_OF_PASSING_A_SCREEN,
            Purpose::Waking => {
                let room = |shape| {
                    if Grams::takes_in_strides(shape) { 1.0 } else { COST_OF_A_SHORT_SHAPE }
                };
                let room: f32 = self.shapes.iter().map(room).sum();
                return room * COST_OF_A_SHARED_SHAPE + self.rate * COST_OF_WAKING;
            }
            Purpose::Skipping => {}
        }
        let bytes_before =
            expected_run(self.before, self.distance, odds).max(self.run_before as f32);
        let hit = COST_OF_A_HIT * if self.distance == 0 { 1.0 } else { COST_OF_AN_UNKNOWN_START };
        // The prefilter itself turns down a hit that lacks the bytes before it.
        let checked = self.least_distance.min(MOST_BYTES_CHECKED_BEFORE) as i32;
        let share_kept = odds.of(self.before).powi(checked).sqrt();
        self.scan_cost
            + self.rate
                * (share_kept * (hit + self.reach) + (1.0 - share_kept) * COST_OF_A_HIT / 2.0)
            + self.rate.max(LEAST_RATE) * READS_BEFORE_A_HIT * bytes_before
    }

    /// The same part, with up to `distance` more bytes of `before` in front of it.
    fn after(mut self, before: ByteSet, distance: usize) -> Choice {
        self.before = self.before.union(before);
        self.distance = self.distance.saturating_add(distance);
        self
    }
}

/// How many of these bytes can be expected in a row, if no more than `most` count.
fn expected_run(bytes: ByteSet, most: usize, odds: &Odds) -> f32 {
    let chance_to_stop = (1.0 - odds.of(bytes)).max(LEAST_CHANCE_TO_STOP);
    (1.0 / chance_to_stop - 1.0).min(most as f32)
}

/// The length of the first run that a matcher comes to, if it gets as far as a shape does.
fn reach(row: &[&Node], odds: &Odds) -> f32 {
    let mut units = 0;
    let mut within_a_shape = row.iter().take_while(|item| {
        let starts_within = units <= shapes::LONGEST;
        units += item.min as usize;
        starts_within
    });
    let is_run =
        |item: &&&Node| matches!(item.kind, Kind::Repeat(..)) && item.max != Some(item.min);
    within_a_shape.find(is_run).map_or(0.0, |run| {
        expected_run(consumed(run).0, run.max.map_or(usize::MAX, |max| max as usize), odds)
    })
}

/// Appends the items that `node` matches one after the other, looking through groups.
fn flatten<'n>(node: &'n Node, row: &mut Vec<&'n Node>) {
    match &node.kind {
        Kind::Concat(items) => items.iter().for_each(|item| flatten(item, row)),
        Kind::Capture(_, body) | Kind::Atomic(body) => flatten(body, row),
        _ => row.push(node),
    }
}

/// Whether the node is one character, in any of its cases.
fn is_a_letter(node: &Node) -> bool {
    match &node.kind {
        Kind::Class(set) | Kind::Byte(set) => shapes::is_a_letter(set),
        kind => matches!(kind, Kind::Char(_)),
    }
}

/// The cheapest part that starts at one of the node's items, or lies inside one.
fn best_within(node: &Node, text: TextFacts, depth: usize) -> Best {
    let mut row = Vec::new();
    flatten(node, &mut row);
    // What the items passed so far can consume.
    let mut before = ByteSet::default();
    let (mut distance, mut least_distance) = (0usize, 0usize);
    let mut places_tried = 0;
    let mut best = Best::NONE;
    for (index, item) in row.iter().enumerate() {
        let continues_literal =
            index % LITERAL_STRIDE != 0 && item.is_unit() && is_a_letter(row[index - 1]);
        if !continues_literal {
            let inner = if depth < DEEPEST { inside(item, text, depth + 1) } else { None };
            let style =
                ShapeOptions { odds: text.odds, has_strays: text.work.get() < WORK_FOR_STRAYS };
            let from_here = starting_in_style(&row[index..], style);
            let from_its_end = ending_a_run(&row[index..], style);
            // Strays make a scan dearer, so the shorter shapes that do without them may be better.
            let has_strays = |choice: &Choice| choice.shapes.iter().any(|shape| shape.is_stray);
            let plain = ShapeOptions { odds: text.odds, has_strays: false };
            let is_worth_trying =
                !text.sample.is_empty() && from_here.as_ref().is_some_and(has_strays);
            let shorter =
                is_worth_trying.then(|| starting_in_style(&row[index..], plain)).flatten();
            let surrounded =
                |choice| Choice { surroundings: Surroundings::of(&row, index), ..choice };
            let (from_here, shorter) = (from_here.map(surrounded), shorter.map(surrounded));
            for choice in [from_here, shorter, from_its_end, inner].into_iter().flatten() {
                text.work.update(|work| work + choice.shapes.len().pow(2));
                let least_distance = choice.least_distance.saturating_add(least_distance);
                best.offer(Choice { least_distance, ..choice.after(before, distance) }, text);
            }
            places_tried += 1;
        }
        if places_tried == MOST_PLACES
            || best.is_unbeatable(text)
            || text.work.get() > MOST_WORK && best.choice.is_some()
        {
            break;
        }
        let (bytes, widest) = consumed(item);
        let most_bytes = item.max.map_or(usize::MAX, |max| max as usize * widest);
        before = before.union(bytes);
        distance = distance.saturating_add(most_bytes);
        least_distance = least_distance.saturating_add(item.min as usize);
    }
    best
}

/// The choice for a pattern that starts with a lookbehind of a fixed number of bytes.
fn behind(root: &Node, odds: &Odds) -> Option<Choice> {
    let mut row = Vec::new();
    flatten(root, &mut row);
    let Kind::Behind { negated: false, branches } = &row.first()?.kind else { return None };
    let [branch] = &branches[..] else { return None };
    let mut body = Vec::new();
    flatten(&branch.body, &mut body);
    let mut lead = 0;
    for item in &body {
        lead += shapes::fixed_bytes(item)?.len();
    }
    let body_and_rest = [&body, &row[1..]].concat();
    let choice = starting_with(&body_and_rest, odds)?;
    Some(Choice { lead, ..choice })
}

/// The choice for a pattern whose first assertions say something of the byte before a match.
fn in_context(root: &Node, odds: &Odds) -> Option<Choice> {
    let mut row = Vec::new();
    flatten(root, &mut row);
    let assertions = &row[..row.iter().position(|item| item.max != Some(0)).filter(|&n| n > 0)?];
    let mut shapes = starting_with(&row, odds)?.shapes;
    for shape in &mut shapes {
        let context = context::before(assertions, shape.bytes[0]).filter(|_| !shape.is_stray);
        shape.prepend(context.unwrap_or(ByteSet::ALL));
    }
    let rate = total_rate(&shapes, odds);
    let surroundings = Surroundings::of(&row, 0);
    Some(Choice { shapes, surroundings, rate, lead: 1, may_lack_lead: true, ..Choice::default() })
}

/// For a row that starts with a run of one unit: the part that starts with the run's last units.
fn ending_a_run(row: &[&Node], style: ShapeOptions) -> Option<Choice> {
    let (Kind::Repeat(repeat, unit), [_, ..]) = (&row[0].kind, &row[1..]) else { return None };
    if !unit.is_unit() || repeat.min == 0 {
        return None;
    }
    let (bytes, widest) = consumed(unit);
    // Half of a shape is left for what follows the run.
    let kept = repeat.min.min((shapes::LONGEST / 2) as u32);
    let distance = repeat.max.map_or(usize::MAX, |max| (max - kept) as usize * widest);
    if distance == 0 {
        return None;
    }
    let last_units = (**unit).clone().repeated(kept, Some(kept));
    let choice = starting_in_style(&[&[&last_units], &row[1..]].concat(), style)?;
    Some(choice.after(bytes, distance))
}

/// The part with which `row` starts, unless it could fit anywhere.
fn starting_with(row: &[&Node], odds: &Odds) -> Option<Choice> {
    starting_in_style(row, ShapeOptions { odds, has_strays: true })
}

fn starting_in_style(row: &[&Node], style: ShapeOptions) -> Option<Choice> {
    let (shapes, odds) = (shapes::of(row, style), style.odds);
    if shapes.iter().any(|shape| shape.bytes.is_empty()) {
        return None;
    }
    let rate = total_rate(&shapes, odds);
    Some(Choice { shapes, rate, reach: reach(row, odds), ..Choice::default() })
}

/// A choice within one item, of which every match has a part.
fn inside(item: &Node, text: TextFacts, depth: usize) -> Option<Choice> {
    match &item.kind {
        Kind::Repeat(repeat, body) if repeat.min > 0 && !body.is_unit() => {
            best_within(body, text, depth).choice
        }
        Kind::Ahead { negated: false, body } => best_within(body, text, depth).choice,
        Kind::Alternation(branches)
            if branches.len() <= MOST_BRANCHES && !shapes::is_large_class_in_bytes(item) =>
        {
            // A match may take any branch, so each must give a part.
            let mut all = Choice { least_distance: usize::MAX, ..Choice::default() };
            let sample = if branches.len() > MOST_BRANCHES_TRIED { &[] } else { text.sample };
            let text = TextFacts { sample, ..text };
            for branch in branches {
                let of_branch = best_within(branch, text, depth).choice?;
                shapes::add(&mut all.shapes, of_branch.shapes);
                all.before = all.before.union(of_branch.before);
                all.distance = all.distance.max(of_branch.distance);
                all.least_distance = all.least_distance.min(of_branch.least_distance);
            }
            all.rate = total_rate(&all.shapes, text.odds);
            Some(all)
        }
        _ => None,
    }
}

/// Every byte that the node can consume, and the most bytes in one of its units.
pub fn consumed(node: &Node) -> (ByteSet, usize) {
    match &node.kind {
        _ if node.max == Some(0) => (ByteSet::default(), 0),
        Kind::Char(c) => (ByteSet::of(c.encode_utf8(&mut [0; 4]).bytes()), c.len_utf8()),
        Kind::Class(set) if !set.is_ascii() => {
            (ByteSet::leading(set, Encoding::Utf8).union(ByteSet::CONTINUATIONS), WIDEST_UNIT)
        }
        Kind::Class(set) | Kind::Byte(set) => (ByteSet::leading(set, Encoding::Bytes), 1),
        Kind::Backref(_) | Kind::Call { .. } => (ByteSet::ALL, WIDEST_UNIT),
        kind => {
            let mut bytes = ByteSet::default();
            let mut widest = 0;
            kind.for_each_child(|child| {
                let (child_bytes, child_widest) = consumed(child);
                bytes = bytes.union(child_bytes);
                widest = widest.max(child_widest);
            });
            (bytes, widest)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::automata::program::parse;
    use crate::dialect::options::{Dialect, Options};

    fn choose_for(pattern: &str, sample: &str) -> Option<Choice> {
        let hir = parse(pattern, &Options::new(Dialect::Pcre2)).unwrap();
        let (sample, vectors) =
            (sample.as_bytes(), Vectors::up_to(crate::prefilter::Widest::Avx512));
        Choice::best(&hir.root, &Odds::new(sample), sample, Purpose::Skipping, vectors)
    }

    fn choose(pattern: &str) -> Choice {
        choose_for(pattern, "").unwrap()
    }

    /// Each shape as text, with `?` for a set of several bytes.
    fn spelled(choice: &Choice) -> Vec<String> {
        let letter = |set: &ByteSet| match set.iter().collect::<Vec<_>>()[..] {
            [only] => char::from(only),
            _ => '?',
        };
        choice.shapes.iter().map(|shape| shape.bytes.iter().map(letter).collect()).collect()
    }

    #[test]
    fn a_rare_prefix_is_taken_as_it_stands() {
        let choice = choose("Sherlock[a-z]*");
        assert_eq!(spelled(&choice), ["Sherlock?", "Sherlock"]);
        assert_eq!((choice.distance, choice.lead), (0, 0));
    }

    #[test]
    fn a_rare_inner_part_beats_a_common_start() {
        let choice = choose("[a-z]+@example");
        assert_eq!(spelled(&choice), ["?@example"]);
        assert_eq!(choice.before, ByteSet::of(b'a'..=b'z'));
        assert_eq!(choice.distance, usize::MAX);
    }

    #[test]
    fn the_distance_to_a_part_is_in_bytes() {
        assert_eq!(choose("[a-z]{1,3}QZX").distance, 2);
        let hir = parse("é{1,3}", &Options::new(Dialect::Rust)).unwrap();
        assert_eq!(consumed(&hir.root), (ByteSet::of("é".bytes()), 2));
    }

    #[test]
    fn each_branch_gives_a_part() {
        let choice = choose("[a-z]{1,2}QZX|[a-z]{1,5}JVK");
        assert_eq!(spelled(&choice), ["?QZX", "?JVK"]);
        assert_eq!(choice.distance, 4);
    }

    #[test]
    fn a_fixed_lookbehind_leads_the_match() {
        let choice = choose("(?<=QZX)e");
        assert_eq!(spelled(&choice), ["QZXe"]);
        assert_eq!((choice.distance, choice.lead), (0, 3));
    }

    #[test]
    fn the_sample_decides_what_is_rare() {
        let among = |common: &str| spelled(&choose_for("Q[a-z]+Z", &common.repeat(2_000)).unwrap());
        assert_eq!(among("Qa"), ["?Z"]);
        assert_eq!(among("Z"), ["Q?"]);
    }

    #[test]
    fn common_bytes_that_never_meet_make_a_rare_part() {
        assert!(choose_for(" o+", &" ~o~".repeat(1_000)).unwrap().rate < 0.001);
    }

    #[test]
    fn a_text_that_is_one_long_way_back_calls_for_the_start() {
        assert_eq!(choose_for("a[a-z]*b", &"i".repeat(4_000)).unwrap().distance, 0);
    }

    #[test]
    fn a_pattern_that_can_match_nothing_has_no_part() {
        for pattern in ["", "a*", "QZX|", "(?:QZX)?", "(?!QZX)"] {
            assert!(choose_for(pattern, "").is_none(), "{pattern}");
        }
    }
}
