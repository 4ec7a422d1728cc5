//! Texts that may have half of a character.
//!
//! A lone surrogate has the three bytes that UTF-8 would give it. The offset between the halves of a
//! pair is one byte into their character.

use std::ops::Range;

const LONE_LEAD: u8 = 0xED;

/// Each surrogate of the text, alone or in a pair, with its place.
pub fn places(text: &[u8]) -> Vec<(Range<usize>, u16)> {
    let mut all = Vec::new();
    for at in 0..text.len() {
        let pair = text.get(at..at + 4).filter(|bytes| bytes[0] >= 0xF0);
        if let Some(pair) = pair.and_then(|bytes| str::from_utf8(bytes).ok()) {
            all.extend([at..at + 1, at + 1..at + 4].into_iter().zip(pair.encode_utf16()));
        } else if let [LONE_LEAD, high @ 0xA0..=0xBF, low @ 0x80..=0xBF, ..] = text[at..] {
            all.push((at..at + 3, 0xD000 + u16::from(high - 0x80) * 64 + u16::from(low - 0x80)));
        }
    }
    all
}

pub fn from_utf16(units: impl IntoIterator<Item = u16>) -> Vec<u8> {
    let bytes = |decoded: Result<char, std::char::DecodeUtf16Error>| match decoded {
        Ok(c) => c.to_string().into_bytes(),
        Err(lone) => {
            let [high, low] = [lone.unpaired_surrogate() / 64, lone.unpaired_surrogate()];
            vec![LONE_LEAD, 0x80 + (high % 64) as u8, 0x80 + (low % 64) as u8]
        }
    };
    char::decode_utf16(units).flat_map(bytes).collect()
}

/// `None` for bytes that no units are written as.
pub fn to_utf16(text: &[u8]) -> Option<Vec<u16>> {
    let (mut units, mut copied) = (Vec::new(), 0);
    for (place, surrogate) in places(text) {
        units.extend(str::from_utf8(&text[copied..place.start]).ok()?.encode_utf16());
        units.push(surrogate);
        copied = place.end;
    }
    units.extend(str::from_utf8(&text[copied..]).ok()?.encode_utf16());
    (from_utf16(units.iter().copied()) == text).then_some(units)
}

/// The text with U+FFFD for each lone surrogate.
pub fn well_formed(text: &[u8]) -> Vec<u8> {
    to_utf16(text).map_or_else(|| text.to_vec(), |units| String::from_utf16_lossy(&units).into())
}

/// A part of a text whose units are those of UTF-16. Either end may lie between two halves.
pub fn slice(text: &[u8], part: Range<usize>) -> Vec<u8> {
    let half = |at: usize, index: usize| {
        let pair = places(text.get(at.checked_sub(1)?..at + 3)?);
        (pair.len() == 2 && !part.is_empty()).then(|| from_utf16([pair[index].1]))
    };
    let (low, high) = (half(part.start, 1), half(part.end, 0));
    let whole = part.start + low.as_ref().map_or(0, |_| 3)..part.end - usize::from(high.is_some());
    [&low.unwrap_or_default(), &text[whole], &high.unwrap_or_default()].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_between_halves_leaves_lone_surrogates() {
        let units = |part| to_utf16(&slice("a😀😁".as_bytes(), part)).unwrap();
        assert_eq!(units(0..2), [0x61, 0xD83D]);
        assert_eq!(units(2..6), [0xDE00, 0xD83D]);
        assert_eq!(units(2..2), [0u16; 0]);
        assert_eq!(units(1..5), [0xD83D, 0xDE00]);
    }
}
