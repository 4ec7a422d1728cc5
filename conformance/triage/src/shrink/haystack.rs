//! Simpler haystacks to try.

use rexam_oracle::case::Case;

use super::weight;

/// The most candidates of one kind, since each costs a search of the whole haystack.
const MOST: usize = 256;

/// The candidates of one kind are held at once, so a long haystack gets only as many as fit in this.
const MOST_BYTES: usize = 2 << 20;

/// A cut of up to this many units is tried at every place, and a wider one only end to end.
pub const NARROW_CUT: usize = 4;

fn most_copies(haystack: &[u8]) -> usize {
    (MOST_BYTES / haystack.len().max(1)).max(2)
}

fn is_continuation_byte(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// Where each character begins, or each byte if the haystack is not text, and then the end.
fn unit_starts(case: &Case) -> Vec<usize> {
    let haystack = case.haystack();
    let is_text = case.options.utf8 || case.options.unicode && str::from_utf8(haystack).is_ok();
    (0..=haystack.len())
        .filter(|&at| !is_text || haystack.get(at).is_none_or(|&byte| !is_continuation_byte(byte)))
        .collect()
}

/// What a smaller pattern may need of the haystack: a short piece, or all but a unit or two.
pub fn parts(case: &Case) -> Vec<Vec<u8>> {
    let (haystack, starts) = (case.haystack(), unit_starts(case));
    let pieces = (1..=3).flat_map(|width| {
        starts.windows(width + 1).map(move |ends| haystack[ends[0]..ends[width]].to_vec())
    });
    let mut parts: Vec<Vec<u8>> = pieces.chain(cuts(case, 2)).chain(cuts(case, 1)).collect();
    parts.sort_by_cached_key(|part| weight(part));
    parts.dedup();
    parts
}

/// The haystack without each stretch of `width` units in turn, or without some of them if it is long.
pub fn cuts(case: &Case, width: usize) -> Vec<Vec<u8>> {
    let (haystack, starts) = (case.haystack(), unit_starts(case));
    let units = starts.len() - 1;
    let stride = if starts.len() > MOST || width > NARROW_CUT { width } else { 1 };
    let cut = |first: usize| {
        let end = (first + width).min(units);
        let before = &haystack[..starts[first]];
        let after = &haystack[starts[end]..];
        [before, after].concat()
    };
    let places = units.div_ceil(stride);
    let kept = places.min(most_copies(haystack));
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
        let own = weight(&haystack[at..end]);
        let plainer = ["a", "b", "c", " ", "é"]
            .into_iter()
            .filter(move |plain| weight(plain.as_bytes()) < own);
        plainer.map(move |plain| [&text[..at], plain, &text[end..]].concat().into_bytes())
    };
    text.char_indices().flat_map(replace).take(MOST.min(most_copies(haystack))).collect()
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;

    use super::*;

    #[test]
    fn a_long_haystack_gets_few_candidates_and_both_ends_are_cut() {
        let text = format!("<{}>", "x".repeat(100_000));
        let cuts = cuts(&Case::new(Dialect::Rust, "a", [text.as_str()]), 1);
        assert_eq!(cuts.first().unwrap(), &text.as_bytes()[1..]);
        assert_eq!(cuts.last().unwrap(), &text.as_bytes()[..text.len() - 1]);
        assert!(plainer(text.as_bytes()).concat().len() <= MOST_BYTES);
    }
}
