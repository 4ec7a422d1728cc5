//! Numbers slices in the order that they are first seen, and keeps them all in one buffer.

use std::hash::{BuildHasher, Hash};

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

#[derive(Default)]
pub struct Interner<T> {
    items: Vec<T>,
    /// Where each slice ends in `items`.
    ends: Vec<usize>,
    numbers: HashTable<u32>,
}

fn slice<'a, T>(items: &'a [T], ends: &[usize], number: u32) -> &'a [T] {
    let start = number.checked_sub(1).map_or(0, |before| ends[before as usize]);
    &items[start..ends[number as usize]]
}

impl<T: Copy + Eq + Hash> Interner<T> {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, number: u32) -> &[T] {
        slice(&self.items, &self.ends, number)
    }

    #[inline]
    pub fn find(&self, wanted: &[T]) -> Option<u32> {
        self.numbers
            .find(FxBuildHasher.hash_one(wanted), |&number| self.get(number) == wanted)
            .copied()
    }

    /// Adds a slice that is not there yet, and returns its number.
    #[inline]
    pub fn add(&mut self, new: &[T]) -> u32 {
        debug_assert!(self.find(new).is_none(), "a slice has only one number");
        let Interner { items, ends, numbers } = self;
        let number = ends.len() as u32;
        items.extend_from_slice(new);
        ends.push(items.len());
        let hash = |&number: &u32| FxBuildHasher.hash_one(slice(items, ends, number));
        numbers.insert_unique(hash(&number), number, hash);
        number
    }

    #[inline]
    pub fn clear(&mut self) {
        if !self.ends.is_empty() {
            self.items.clear();
            self.ends.clear();
            self.numbers.clear();
        }
    }
}
