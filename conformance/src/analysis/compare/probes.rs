//! Haystacks to try where there is no proof. Each list has the shortest first.

use crate::analysis::proof::letters::{Letter, Letters};
use crate::case::Case;
use crate::case::unicode_versions::is_stable;
use crate::generate::haystacks_for;

const MOST_EXHAUSTIVE: usize = 1_500;
const MOST_VARIED: usize = 3_000;
/// The length, in letters, at which the exhaustive list ends however short it is.
const LONGEST_WORD: usize = 12;
/// The most characters that are cut from a text at once.
const LONGEST_CUT: usize = 16;

fn sorted(mut texts: Vec<String>) -> Vec<Vec<u8>> {
    texts.sort_by_cached_key(|text| (text.chars().count(), text.clone()));
    texts.dedup();
    texts.into_iter().map(String::into_bytes).collect()
}

fn texts(letters: &Letters) -> impl Iterator<Item = &str> {
    letters
        .0
        .iter()
        .filter(|letter| **letter != Letter::FinalLf)
        .filter_map(|letter| str::from_utf8(letter.bytes()).ok())
}

/// Matches and near misses of the pattern, as each dialect reads it.
pub fn derived(cases: &[Case; 2]) -> Vec<Vec<u8>> {
    let all =
        cases.iter().flat_map(haystacks_for).filter_map(|bytes| String::from_utf8(bytes).ok());
    sorted(all.filter(|text| text.chars().all(is_stable)).collect())
}

/// Every word of the letters up to some length, and that length.
pub fn exhaustive(letters: &Letters) -> (Vec<Vec<u8>>, usize) {
    let letter_count = letters.0.len();
    let mut all = vec![String::new()];
    // Where in `all` the words of `length` letters are.
    let mut longest = 0..1;
    let mut length = 0;
    while letter_count > 0
        && length < LONGEST_WORD
        && longest.len() * letter_count <= MOST_EXHAUSTIVE
    {
        let mut longer = Vec::new();
        for word in &all[longest] {
            longer.extend(texts(letters).map(|letter| word.clone() + letter));
        }
        longest = all.len()..all.len() + longer.len();
        length += 1;
        all.extend(longer);
    }
    (all.into_iter().map(String::into_bytes).collect(), length)
}

/// The samples, and each with a letter added at an end, or put in place of one of its characters.
pub fn varied(samples: &[Vec<u8>], letters: &Letters) -> Vec<Vec<u8>> {
    let samples: Vec<String> =
        samples.iter().map(|bytes| String::from_utf8_lossy(bytes).into_owned()).collect();
    let mut all = samples.clone();
    for sample in &samples {
        let mut own = Vec::new();
        for letter in texts(letters) {
            own.extend([format!("{sample}{letter}"), format!("{letter}{sample}")]);
        }
        for c in sample.chars() {
            own.extend(
                texts(letters)
                    .flat_map(|letter| [sample.replace(c, letter), sample.replacen(c, letter, 1)]),
            );
        }
        all.extend(own.into_iter().take(MOST_VARIED / samples.len()));
    }
    sorted(all)
}

/// The text without each of its stretches.
pub fn shorter(text: &str) -> Vec<Vec<u8>> {
    let chars: Vec<char> = text.chars().collect();
    let mut remainders = Vec::new();
    for start in 0..chars.len() {
        let last_end = chars.len().min(start + LONGEST_CUT);
        for end in start + 1..=last_end {
            remainders.push(chars[..start].iter().chain(&chars[end..]).collect());
        }
    }
    sorted(remainders)
}
