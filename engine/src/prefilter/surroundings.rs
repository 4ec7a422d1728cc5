//! The long literal that a shape is a part of. Comparing it is far cheaper than a matcher's attempt.

use super::shapes::LONGEST;
use crate::hir::{Kind, Node};

/// So many characters on each side of a part are compared at most, which bounds the cost of a hit.
const MOST_CHARACTERS: usize = 64;

#[derive(Clone, Default)]
pub struct Surroundings {
    /// Empty if the shape says all that is known.
    literal: Vec<u8>,
    /// Where in it the part begins.
    offset: usize,
}

impl Surroundings {
    /// Those of the part that begins with the item of this index.
    pub fn of(row: &[&Node], index: usize) -> Surroundings {
        let as_char = |item: &&Node| if let Kind::Char(c) = item.kind { Some(c) } else { None };
        let consuming = row[index..].iter().skip_while(|item| item.max == Some(0));
        let after: String = consuming.map_while(as_char).take(MOST_CHARACTERS).collect();
        let before: Vec<char> =
            row[..index].iter().rev().map_while(as_char).take(MOST_CHARACTERS).collect();
        let before: String = before.into_iter().rev().collect();
        if before.is_empty() && after.len() <= LONGEST {
            return Surroundings::default();
        }
        Surroundings { offset: before.len(), literal: (before + &after).into_bytes() }
    }

    /// Whether the literal is there, for a part that begins at `place`.
    #[inline(always)]
    pub fn fit(&self, text: &[u8], place: usize) -> bool {
        self.literal.is_empty()
            || place
                .checked_sub(self.offset)
                .is_some_and(|start| text[start..].starts_with(&self.literal))
    }
}
