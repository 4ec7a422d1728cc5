//! Weaves a haystack of thousands of bytes out of a case's short ones.
//!
//! Short haystacks never run a vector loop for long, switch a prefilter off, or fill a DFA's cache.
//! Each kind of stretch here aims at one of those.

use super::dice::{self, Dice};

const LENGTHS: [usize; 8] =
    [2 << 10, 2 << 10, 4 << 10, 4 << 10, 8 << 10, 16 << 10, 32 << 10, LONGEST];
pub const LONGEST: usize = 64 << 10;

#[derive(Clone, Copy)]
enum Stretch {
    /// One unit again and again, which a scan can skip.
    Run,
    /// The start of a short haystack again and again: candidates that mostly lead nowhere.
    NearMisses,
    /// The units of a short haystack in random order, which lead a DFA to ever new states.
    Shuffled,
    /// A short haystack as it is, which often has a match.
    Whole,
    /// That again and again, with blanks between, so that an iteration finds its matches in batches.
    Spaced,
}

const STRETCHES: [Stretch; 5] =
    [Stretch::Run, Stretch::NearMisses, Stretch::Shuffled, Stretch::Whole, Stretch::Spaced];

/// The characters of a haystack, and its stray bytes, each on its own.
fn units(haystack: &[u8]) -> Vec<&[u8]> {
    let mut units = Vec::new();
    for chunk in haystack.utf8_chunks() {
        let text = chunk.valid();
        units.extend(text.char_indices().map(|(at, c)| &text.as_bytes()[at..at + c.len_utf8()]));
        units.extend(chunk.invalid().chunks(1));
    }
    units
}

/// It is valid UTF-8 if all of `short_ones` are.
pub fn weave(short_ones: &[Vec<u8>], seed: u64) -> Vec<u8> {
    let bytes = dice::stream(seed, 0);
    let dice = &mut Dice::new(&bytes);
    let mut sources: Vec<Vec<&[u8]>> = short_ones.iter().map(|short| units(short)).collect();
    sources.retain(|units| !units.is_empty());
    sources.push(vec![b" "]);
    let length = dice.pick(&LENGTHS);
    let mut noise = (1..).flat_map(|number| dice::stream(seed, number));
    let mut haystack = Vec::with_capacity(length);
    loop {
        let source = &sources[dice.below(sources.len())];
        let count = dice.between(length / 32, length / 2);
        let stretch: Vec<&[u8]> = match dice.pick(&STRETCHES) {
            Stretch::Run => vec![dice.pick(source); count],
            Stretch::NearMisses => {
                let start = &source[..dice.between(1, source.len() - 1)];
                start.iter().copied().cycle().take(count).collect()
            }
            Stretch::Shuffled => {
                let draw = |byte: u8| source[usize::from(byte) % source.len()];
                noise.by_ref().take(count).map(draw).collect()
            }
            Stretch::Whole => source.clone(),
            Stretch::Spaced => {
                let period = [source.clone(), vec![&b" "[..]; dice.below(length / 256)]].concat();
                period.into_iter().cycle().take(2 * count).collect()
            }
        };
        for unit in stretch {
            if haystack.len() + unit.len() > length {
                return haystack;
            }
            haystack.extend(unit);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_woven_haystack_is_text_of_up_to_64_kb() {
        let short_ones = ["", "aé", "😀"].map(|text| text.as_bytes().to_vec());
        let lengths: Vec<usize> = (0..60)
            .map(|seed| String::from_utf8(weave(&short_ones, seed)).unwrap().len())
            .collect();
        assert!(lengths.iter().all(|length| (2_000..=LONGEST).contains(length)));
        assert!(lengths.iter().any(|&length| length > LONGEST - 4));
    }
}
