//! Shorter and plainer texts to try, whatever they mean.

/// The most candidates of one kind, since each costs a search of the whole haystack.
const MOST: usize = 256;

/// The candidates of one kind are held at once, so a long haystack gets only as many as fit in this.
const MOST_BYTES: usize = 2 << 20;

/// A cut of up to this many units is tried at every place, and a wider one only end to end.
const NARROW_CUT: usize = 4;

/// Shrinking must stop here.
pub struct Enough;

/// Orders texts: the shorter first, then the one with earlier letters.
pub fn weight(text: &[u8]) -> (usize, Vec<u32>) {
    const LETTERS: u32 = 26;
    const FIRST_NON_ASCII_RANK: u32 = 0x100;
    let rank = |c: char| match c {
        'a'..='z' => u32::from(c) - u32::from('a'),
        'é' => FIRST_NON_ASCII_RANK,
        _ if c.is_ascii() => LETTERS + u32::from(c),
        _ => FIRST_NON_ASCII_RANK + u32::from(c),
    };
    let ranks: Vec<u32> = String::from_utf8_lossy(text).chars().map(rank).collect();
    (ranks.len(), ranks)
}

/// At least the first, a middle and the last place are tried.
fn most_copies(text: &[u8]) -> usize {
    (MOST_BYTES / text.len().max(1)).max(3)
}

/// What no cut may split.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Units {
    Bytes,
    Characters,
}

impl Units {
    /// Where each unit begins, and then the end.
    fn starts(self, text: &[u8]) -> Vec<usize> {
        let is_inside = |at: usize| text.get(at).is_some_and(|byte| byte & 0xC0 == 0x80);
        (0..=text.len()).filter(|&at| self == Units::Bytes || !is_inside(at)).collect()
    }
}

/// Removes ever narrower stretches. Given some shorter texts, `try_texts` returns a text that still
/// shows the fault, and keeps it as its best so far.
pub fn shorten(
    mut text: Vec<u8>,
    units: Units,
    mut try_texts: impl FnMut(Vec<Vec<u8>>) -> Result<Option<Vec<u8>>, Enough>,
) -> Result<(), Enough> {
    let mut width = text.len();
    while width > 0 {
        match try_texts(cuts(&text, units, width))? {
            Some(shorter) => text = shorter,
            None => width = if width > NARROW_CUT { width / 2 } else { width - 1 },
        }
        width = width.min(text.len());
    }
    Ok(())
}

/// What a smaller pattern may need of the haystack: a short piece, or all but a unit or two.
pub fn parts(haystack: &[u8], units: Units) -> Vec<Vec<u8>> {
    let starts = units.starts(haystack);
    let pieces = (1..=3).flat_map(|width| {
        starts.windows(width + 1).map(move |ends| haystack[ends[0]..ends[width]].to_vec())
    });
    let all_but_a_few = [2, 1].into_iter().flat_map(|width| cuts(haystack, units, width));
    let mut parts: Vec<Vec<u8>> = pieces.chain(all_but_a_few).collect();
    parts.sort_by_cached_key(|part| weight(part));
    parts.dedup();
    parts
}

/// The text without each stretch of `width` units in turn, or without some of them if it is long.
fn cuts(text: &[u8], units: Units, width: usize) -> Vec<Vec<u8>> {
    let starts = units.starts(text);
    let length = starts.len() - 1;
    let stride = if starts.len() > MOST || width > NARROW_CUT { width } else { 1 };
    let cut = |first: usize| {
        let end = (first + width).min(length);
        [&text[..starts[first]], &text[starts[end]..]].concat()
    };
    let places = length.div_ceil(stride);
    let kept = places.min(most_copies(text));
    // These are spread evenly from the first place to the last.
    let place = |index: usize| index * (places - 1) / (kept - 1).max(1);
    let mut cuts: Vec<Vec<u8>> = (0..kept).map(|index| cut(place(index) * stride)).collect();
    cuts.dedup();
    cuts
}

/// The haystack with one character made plainer.
pub fn plainer(haystack: &[u8]) -> Vec<Vec<u8>> {
    let Ok(text) = str::from_utf8(haystack) else { return Vec::new() };
    let replace = |(at, c): (usize, char)| {
        let end = at + c.len_utf8();
        let present_weight = weight(&haystack[at..end]);
        let plainer = ["a", "b", "c", " ", "é"]
            .into_iter()
            .filter(move |plain| weight(plain.as_bytes()) < present_weight);
        plainer.map(move |plain| [&text[..at], plain, &text[end..]].concat().into_bytes())
    };
    text.char_indices().flat_map(replace).take(MOST.min(most_copies(haystack))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_haystack_gets_few_candidates_and_both_ends_are_cut() {
        let text = format!("<{}>", "x".repeat(100_000));
        let cuts = cuts(text.as_bytes(), Units::Characters, 1);
        assert_eq!(cuts.first().unwrap(), &text.as_bytes()[1..]);
        assert_eq!(cuts.last().unwrap(), &text.as_bytes()[..text.len() - 1]);
        assert!(plainer(text.as_bytes()).concat().len() <= MOST_BYTES);
    }
}
