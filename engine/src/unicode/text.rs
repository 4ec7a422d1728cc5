//! Reads a haystack as units: bytes, or code points.
//!
//! A byte that is not part of valid UTF-8 is a unit of its own, [`INVALID`], which no set holds.
//! UTF-8 synchronizes itself, so reading forwards and backwards give the same units.

/// A byte, a code point, or one of the markers below.
pub type Unit = u32;

/// The most bytes that UTF-8 takes for one character.
pub const WIDEST_UNIT: usize = 4;

pub const INVALID: Unit = 0x11_0000;
/// What lies before the haystack's start and after its end.
pub const EDGE: Unit = 0x11_0001;
/// A line feed that ends the haystack, for the assertions that treat it specially.
pub const FINAL_LF: Unit = 0x11_0002;

/// The unit as it is consumed: a line feed that ends the haystack is one like any other.
#[inline(always)]
pub fn plain(unit: Unit) -> Unit {
    if unit == FINAL_LF { b'\n'.into() } else { unit }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Encoding {
    Bytes,
    Utf8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    Forward,
    Backward,
}

impl Direction {
    #[inline(always)]
    pub fn opposite(self) -> Direction {
        if self == Direction::Forward { Direction::Backward } else { Direction::Forward }
    }
}

impl Encoding {
    /// The unit that starts at `at`, and where it ends.
    #[inline(always)]
    pub fn after(self, haystack: &[u8], at: usize) -> (Unit, usize) {
        match haystack.get(at) {
            None => (EDGE, at),
            Some(&byte) if byte < 0x80 || self == Encoding::Bytes => (byte.into(), at + 1),
            Some(_) => decode(haystack, at),
        }
    }

    /// The unit that ends at `at`, and where it starts.
    #[inline(always)]
    pub fn before(self, haystack: &[u8], at: usize) -> (Unit, usize) {
        match haystack.get(at.wrapping_sub(1)) {
            None => (EDGE, at),
            Some(&byte) if byte < 0x80 || self == Encoding::Bytes => (byte.into(), at - 1),
            Some(_) => decode_before(haystack, at),
        }
    }

    #[inline(always)]
    pub fn step(self, direction: Direction, haystack: &[u8], at: usize) -> (Unit, usize) {
        match direction {
            Direction::Forward => self.after(haystack, at),
            Direction::Backward => self.before(haystack, at),
        }
    }

    /// Whether `at` lies between two units, or at an end of the haystack.
    #[inline(always)]
    pub fn is_boundary(self, haystack: &[u8], at: usize) -> bool {
        at <= haystack.len() && self.straddling(haystack, at).is_none()
    }

    /// The start and end of the unit that `at` lies strictly inside, if there is one.
    #[inline(always)]
    pub fn straddling(self, haystack: &[u8], at: usize) -> Option<(usize, usize)> {
        if self == Encoding::Bytes || !is_continuation(*haystack.get(at)?) {
            return None;
        }
        self.straddling_at_continuation(haystack, at)
    }

    fn straddling_at_continuation(self, haystack: &[u8], at: usize) -> Option<(usize, usize)> {
        let start = (at.saturating_sub(3)..at).rfind(|&i| !is_continuation(haystack[i]))?;
        let end = self.after(haystack, start).1;
        (end > at).then_some((start, end))
    }
}

#[inline(always)]
pub fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// Decodes the unit at `at`, whose first byte is not ASCII.
#[inline(always)]
pub fn decode(haystack: &[u8], at: usize) -> (Unit, usize) {
    let tail = |offset: usize| haystack.get(at + offset).map_or(0xFF, |&b| u32::from(b ^ 0x80));
    let lead = u32::from(haystack[at]);
    let second = tail(1);
    if lead < 0xE0 {
        if lead >= 0xC2 && second < 0x40 {
            return ((lead & 0x1F) << 6 | second, at + 2);
        }
    } else if lead < 0xF0 {
        let third = tail(2);
        let unit = (lead & 0x0F) << 12 | second << 6 | third;
        if second | third < 0x40 && unit >= 0x800 && !(0xD800..0xE000).contains(&unit) {
            return (unit, at + 3);
        }
    } else {
        let (third, fourth) = (tail(2), tail(3));
        let unit = (lead & 0x0F) << 18 | second << 12 | third << 6 | fourth;
        if second | third | fourth < 0x40 && (0x1_0000..INVALID).contains(&unit) {
            return (unit, at + 4);
        }
    }
    (INVALID, at + 1)
}

/// Decodes the unit that ends at `at`, whose last byte is not ASCII.
#[inline]
pub fn decode_before(haystack: &[u8], at: usize) -> (Unit, usize) {
    debug_assert!(!haystack[at - 1].is_ascii(), "ASCII is read without decoding");
    for start in (at.saturating_sub(4)..at - 1).rev() {
        if !is_continuation(haystack[start]) {
            return match decode(haystack, start) {
                (unit, end) if end == at => (unit, start),
                _ => (INVALID, at - 1),
            };
        }
    }
    (INVALID, at - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_directions_agree_with_the_standard_library() {
        let bytes =
            [0x41, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC1, 0xC2, 0xE0, 0xED, 0xF0, 0xF4, 0xF8];
        for number in 0..bytes.len().pow(4) {
            let haystack: Vec<u8> =
                (0..4).map(|i| bytes[number / bytes.len().pow(i) % bytes.len()]).collect();
            let mut at = 0;
            for chunk in haystack.utf8_chunks() {
                let valid = chunk.valid().chars().map(|c| (c.into(), c.len_utf8()));
                for (unit, length) in valid.chain(chunk.invalid().iter().map(|_| (INVALID, 1))) {
                    assert_eq!(Encoding::Utf8.after(&haystack, at), (unit, at + length));
                    assert_eq!(Encoding::Utf8.before(&haystack, at + length), (unit, at));
                    at += length;
                }
            }
        }
    }
}
