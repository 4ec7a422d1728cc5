//! Haystacks to try where there is no proof. Each list has the shortest first.

use crate::analysis::proof::letters::{Letter, Letters};
use crate::case::Case;
use crate::case::unicode_versions::is_stable;
use crate::generate::haystacks_for;

const MOST_EXHAUSTIVE: usize = 1_500;
const MOST_VARIED: usize = 3_000;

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
    let (mut all, mut longest, mut length) = (vec![String::new()], 0..1, 0);
    while !letters.0.is_empty() && length < 12 && longest.len() * letters.0.len() <= MOST_EXHAUSTIVE
    {
        let longer = all[longest]
            .iter()
            .flat_map(|word| texts(letters).map(move |letter| word.clone() + letter));
        let longer: Vec<String> = longer.collect();
        (longest, length) = (all.len()..all.len() + longer.len(), length + 1);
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
    let stretches = (0..chars.len())
        .flat_map(|start| (start + 1..=chars.len().min(start + 16)).map(move |end| (start, end)));
    sorted(
        stretches
            .map(|(start, end)| chars[..start].iter().chain(&chars[end..]).collect())
            .collect(),
    )
}
