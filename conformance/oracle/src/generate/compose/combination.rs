//! Pairs and triples of constructs, and which of them a pattern has.
//!
//! "Inside" means directly in a hole, and "before" means with nothing between. "After" is "before"
//! seen from the other construct, so it needs no shape of its own.

use rexam_engine::internals::syntax::ast::Pattern;

use super::constructs::Construct;
use super::outline::{OutlineItem, Outliner};

/// How the constructs A, B and C stand to each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrangement {
    /// `A(B)`
    Inside,
    /// `A B`
    Before,
    /// `A(B(C))`
    Nested,
    /// `A(B C)`
    BothInside,
    /// `A(B) C`
    InsideThenNext,
    /// `A B(C)`
    NextThenInside,
    /// `A B C`
    Row,
}

impl Arrangement {
    /// For each of its constructs, whether that one must have a hole.
    pub fn needs_holes(self) -> &'static [bool] {
        match self {
            Arrangement::Inside => &[true, false],
            Arrangement::Before => &[false, false],
            Arrangement::Nested => &[true, true, false],
            Arrangement::BothInside | Arrangement::InsideThenNext => &[true, false, false],
            Arrangement::NextThenInside => &[false, true, false],
            Arrangement::Row => &[false, false, false],
        }
    }
}

/// A pair or a triple.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Combination {
    pub shape: Arrangement,
    /// In a pair the last is a literal, and means nothing.
    pub slots: [Construct; 3],
}

impl Combination {
    pub fn new(shape: Arrangement, constructs: &[Construct]) -> Combination {
        let slot = |index: usize| constructs.get(index).copied().unwrap_or(Construct::Literal);
        Combination { shape, slots: std::array::from_fn(slot) }
    }

    pub fn constructs(&self) -> &[Construct] {
        &self.slots[..self.shape.needs_holes().len()]
    }

    /// A number that no other combination has, to pass between processes of one build.
    pub fn code(self) -> u32 {
        let [a, b, c] = self.slots.map(|construct| construct as u8);
        u32::from_be_bytes([self.shape as u8, a, b, c])
    }
}

/// Every pair and triple of a pattern, some more than once. Their number is linear in its size.
pub fn combinations_in(pattern: &Pattern) -> Vec<Combination> {
    let mut found = Vec::new();
    collect(&Outliner::new(pattern).row(&pattern.root), &mut found);
    found
}

/// Adds the combinations whose first construct is in `row`, or further in.
fn collect(row: &[OutlineItem], found: &mut Vec<Combination>) {
    for (index, first) in row.iter().enumerate() {
        let mut add = |shape, others: &[&OutlineItem]| {
            let mut combination = Combination::new(shape, &[first.construct]);
            for (slot, other) in combination.slots[1..].iter_mut().zip(others) {
                *slot = other.construct;
            }
            found.push(combination);
        };
        for inner in contents(first) {
            add(Arrangement::Inside, &[inner]);
            contents(inner).for_each(|innermost| add(Arrangement::Nested, &[inner, innermost]));
        }
        for neighbours in first.holes.iter().flat_map(|hole| hole.windows(2)) {
            add(Arrangement::BothInside, &[&neighbours[0], &neighbours[1]]);
        }
        if let Some(next) = row.get(index + 1) {
            add(Arrangement::Before, &[next]);
            contents(first).for_each(|inner| add(Arrangement::InsideThenNext, &[inner, next]));
            contents(next).for_each(|inner| add(Arrangement::NextThenInside, &[next, inner]));
            if let Some(last) = row.get(index + 2) {
                add(Arrangement::Row, &[next, last]);
            }
        }
        for hole in &first.holes {
            collect(hole, found);
        }
    }
}

fn contents(item: &OutlineItem) -> impl Iterator<Item = &OutlineItem> {
    item.holes.iter().flatten()
}
