//! Counts the paths that are alive after one text: its crowd.
//!
//! Without ambiguous loops a crowd has a greatest size, but counts and written-out choices can make
//! that size vast. [`ceiling`] proves that it is small, and [`largest`] looks for a text that shows
//! that it is not.

use std::cmp::Reverse;
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::paths::{Paths, PlaceId};
use super::spelling::{LetterId, Word};

const MOST_WORK: usize = 2_000_000;
/// A crowd of this size stalls any backtracker, so no larger one is sought.
pub const STALLING: u64 = 1 << 30;

/// How many paths are at each place, in the order of the places.
#[derive(Clone, PartialEq)]
struct Crowd(Vec<(PlaceId, u64)>);

/// The largest crowd on a text.
#[derive(Clone, Copy, Default)]
pub struct Peak {
    pub size: u64,
    /// Where most of its paths are.
    pub place: PlaceId,
}

impl Crowd {
    fn at_start() -> Crowd {
        Crowd(vec![(0, 1)])
    }

    fn collected(mut counts: Vec<(PlaceId, u64)>, combine: fn(u64, u64) -> u64) -> Crowd {
        counts.sort_unstable();
        counts.dedup_by(|later, kept| {
            let is_same = later.0 == kept.0;
            if is_same {
                kept.1 = combine(kept.1, later.1);
            }
            is_same
        });
        Crowd(counts)
    }

    fn after(&self, letter: LetterId, paths: &Paths, work: &mut usize) -> Crowd {
        let mut counts = Vec::new();
        for &(place, count) in &self.0 {
            for edge in paths.edges(place, letter) {
                counts.push((edge.target, count.saturating_mul(edge.ways.into())));
            }
        }
        *work += self.0.len() + counts.len();
        let mut next = Crowd::collected(counts, u64::saturating_add);
        // The first path that comes to a safe place ends the search.
        for (_, count) in next.0.iter_mut().filter(|(place, _)| paths.places[*place].is_safe) {
            *count = 1;
        }
        next
    }

    fn weighed(&self, paths: &Paths) -> impl Iterator<Item = (PlaceId, u64)> {
        let weight = |place: PlaceId| u64::from(paths.places[place].weight);
        self.0.iter().map(move |&(place, count)| (place, count.saturating_mul(weight(place))))
    }

    fn size(&self, paths: &Paths) -> u64 {
        self.weighed(paths).map(|(_, count)| count).fold(0, u64::saturating_add)
    }

    fn peak(&self, paths: &Paths) -> Peak {
        let fullest = self.weighed(paths).max_by_key(|&(_, count)| count);
        Peak { size: self.size(paths), place: fullest.map_or(0, |(place, _)| place) }
    }
}

pub fn peak(paths: &Paths, text: &[LetterId], work: &mut usize) -> Peak {
    let mut crowd = Crowd::at_start();
    let mut peak = crowd.peak(paths);
    for &letter in text {
        crowd = crowd.after(letter, paths, work);
        if crowd.size(paths) >= peak.size {
            peak = crowd.peak(paths);
        }
    }
    peak
}

/// A size that no crowd exceeds, if one of at most `most_paths` can be proved.
///
/// Crowds that are in the same parts of the pattern are merged, into one that has the most of
/// either at each place. It bounds both, and what comes of it bounds what comes of them.
pub fn ceiling(paths: &Paths, most_paths: u64) -> Option<u64> {
    let source = |place: PlaceId| (paths.source(place), paths.places[place].key.context);
    let mut crowds = vec![Crowd::at_start()];
    let mut numbers = FxHashMap::default();
    let mut pending = VecDeque::from([0]);
    let mut is_pending = vec![true];
    let mut ceiling = 0;
    let mut work = 0;
    while let Some(index) = pending.pop_front() {
        is_pending[index] = false;
        let crowd = crowds[index].clone();
        ceiling = ceiling.max(crowd.size(paths));
        if ceiling > most_paths || work > MOST_WORK {
            return None;
        }
        for letter in paths.reader.spelling.letters() {
            let next = crowd.after(letter, paths, &mut work);
            let mut parts: Vec<_> = next.0.iter().map(|&(place, _)| source(place)).collect();
            parts.sort_unstable();
            parts.dedup();
            let number = *numbers.entry(parts).or_insert_with(|| {
                crowds.push(Crowd(Vec::new()));
                is_pending.push(false);
                crowds.len() - 1
            });
            let merged =
                Crowd::collected([next.0.as_slice(), &crowds[number].0].concat(), u64::max);
            if merged != crowds[number] {
                crowds[number] = merged;
                if !std::mem::replace(&mut is_pending[number], true) {
                    pending.push_back(number);
                }
            }
        }
    }
    Some(ceiling)
}

/// Which text a search extends next.
#[derive(Clone, Copy)]
pub enum Order {
    /// It also keeps a text that only enlarges a crowd, and so fills counts that overlap.
    ShortestFirst,
    /// Each part gets its most paths before the search goes on, so few texts reach the far end.
    AlongThePattern,
}

pub struct Largest {
    pub text: Word,
    /// Whether the search came to every part of the pattern.
    pub is_thorough: bool,
}

/// The text with the largest crowd that a search finds. It extends only a text that holds the record
/// for the paths at some place.
pub fn largest(paths: &Paths, longest: usize, order: Order) -> Largest {
    let mut records = vec![(0, 0); paths.places.len()];
    // Each text is an earlier one and a letter.
    let mut texts: Vec<(usize, LetterId)> = vec![(0, 0)];
    // A later record at a place has the key of the earlier, if it is to replace that.
    let mut queue = BTreeMap::from([((Reverse(0), 0), (0, 0, Rc::new(Crowd::at_start())))]);
    let mut extended = FxHashSet::default();
    let (mut best_text, mut best_size) = (0, Crowd::at_start().size(paths));
    let mut work = 0;
    while let Some((_, (text, length, crowd))) = queue.pop_first() {
        if work > MOST_WORK || best_size >= STALLING {
            break;
        } else if length == longest || !extended.insert(text) {
            continue;
        }
        for letter in paths.reader.spelling.letters() {
            let next = Rc::new(crowd.after(letter, paths, &mut work));
            let (size, number) = (next.size(paths), texts.len());
            let mut is_record = false;
            for &(place, count) in &next.0 {
                let (score, key) = match order {
                    Order::ShortestFirst => ((count, size), (Reverse(0), number)),
                    // The machine is built from its end, so an earlier part has a higher state.
                    Order::AlongThePattern => {
                        ((count, 0), (Reverse(paths.places[place].key.state), place))
                    }
                };
                if score > records[place] {
                    (records[place], is_record) = (score, true);
                    queue.insert(key, (number, length + 1, next.clone()));
                }
            }
            if is_record {
                if size > best_size {
                    (best_text, best_size) = (number, size);
                }
                texts.push((text, letter));
            }
        }
    }
    let mut word = Word::new();
    while best_text > 0 {
        let (earlier, letter) = texts[best_text];
        word.push(letter);
        best_text = earlier;
    }
    word.reverse();
    let reached = (0..records.len()).filter(|&place| place == 0 || records[place].0 > 0);
    let reached: FxHashSet<_> = reached.map(|place| paths.source(place)).collect();
    let is_thorough = (0..records.len()).all(|place| reached.contains(&paths.source(place)));
    Largest { text: word, is_thorough }
}
