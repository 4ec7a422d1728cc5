//! Tells whether a stray, a rare character that is sought apart from the shapes, lies near a place.

use super::shapes::Shape;
use crate::hir::ByteSet;

/// The top bit of each of 16 bytes.
const BEYOND_ASCII: u128 = u128::from_ne_bytes([0x80; 16]);

#[derive(Clone, Copy)]
pub enum Strays {
    None,
    /// With the bytes that start none of them.
    BeyondAscii(ByteSet),
    Any(ByteSet),
}

impl Strays {
    /// Each stray's character begins `offset` bytes into its shape.
    pub fn of(shapes: &[Shape], offset: usize) -> Strays {
        let strays = shapes.iter().filter(|shape| shape.is_stray);
        match strays.map(|shape| shape.bytes[offset]).reduce(ByteSet::union) {
            None => Strays::None,
            Some(first) if first.intersects(ByteSet::ASCII) => Strays::Any(first.complement()),
            Some(first) => Strays::BeyondAscii(first.complement()),
        }
    }

    /// Whether one may start in the `length` bytes from `place` on.
    #[inline(always)]
    pub fn are_within(&self, text: &[u8], place: usize, length: usize) -> bool {
        let near = &text[..text.len().min(place + length)];
        let is_ascii = |chunk: &[u8; 16]| u128::from_ne_bytes(*chunk) & BEYOND_ASCII == 0;
        let is_all_ascii = || {
            let (first, last) = (near[place..].first_chunk(), near.last_chunk());
            length <= 32 && first.is_some_and(is_ascii) && last.is_some_and(is_ascii)
        };
        match self {
            Strays::None => false,
            Strays::BeyondAscii(_) if is_all_ascii() => false,
            Strays::BeyondAscii(others) | Strays::Any(others) => {
                others.span(near, place) < near.len()
            }
        }
    }
}
