//! The order in which a run takes the combinations.
//!
//! Each shape has its combinations in a seeded order, and repeats none before it has had all. So a
//! run aims at what it has not tried, though no case knows of another. The shapes take turns: there
//! are more pairs than a short run has patterns, and it would otherwise never come to a triple.

use super::combination::{Arrangement, Combination};
use super::repertoire::Repertoire;
use crate::generate::dice::mix;

const TURNS: [Arrangement; 12] = [
    Arrangement::Inside,
    Arrangement::Before,
    Arrangement::Nested,
    Arrangement::BothInside,
    Arrangement::Inside,
    Arrangement::Before,
    Arrangement::InsideThenNext,
    Arrangement::NextThenInside,
    Arrangement::Inside,
    Arrangement::Before,
    Arrangement::Nested,
    Arrangement::Row,
];
const FEISTEL_ROUNDS: u64 = 4;

/// The combination at this step of a seed's tour, unless the repertoire has none of its shape.
pub fn stop(repertoire: &Repertoire, seed: u64, step: u64) -> Option<Combination> {
    let (cycle, turn) = (step / TURNS.len() as u64, (step % TURNS.len() as u64) as usize);
    let shape = TURNS[turn];
    let turns_in =
        |turns: &[Arrangement]| turns.iter().filter(|&&turn| turn == shape).count() as u64;
    let taken = cycle * turns_in(&TURNS) + turns_in(&TURNS[..turn]);
    let count = repertoire.count(shape);
    let lap = taken.checked_div(count)?;
    let key = mix(mix(seed, shape as u64), lap);
    Some(repertoire.combination(shape, shuffled(taken % count, count, key)))
}

/// Where a permutation of `0..count`, chosen by `key`, takes `index`.
///
/// A Feistel network permutes the numbers of so many bits. Applying it until the result is below
/// `count` again permutes just those.
pub fn shuffled(mut index: u64, count: u64, key: u64) -> u64 {
    let half = (u64::BITS - count.leading_zeros()).div_ceil(2);
    let mask = (1 << half) - 1;
    loop {
        let (mut left, mut right) = (index >> half, index & mask);
        for round in 0..FEISTEL_ROUNDS {
            (left, right) = (right, left ^ (mix(key ^ round, right) & mask));
        }
        index = (left << half) | right;
        if index < count {
            return index;
        }
    }
}
