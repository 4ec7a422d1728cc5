//! Derives haystacks for a pattern that a user wrote.
//!
//! A generated pattern is small, and text written by chance mostly matches it. A real one has large
//! counts, long literals and many branches. So each text here is aimed at one part of the pattern,
//! and is written again until the model finds a match in it.

use std::collections::HashSet;

use rexam_engine::internals::hir::{Hir, Kind, Node};

use super::alphabet_of;
use super::dice::{self, Dice};
use super::haystack::{Aim, Sampler};
use crate::case::{Case, CaseOptions};
use crate::model::Model;

const PLAIN_MATCHES: usize = 3;
const MOST_COUNTS: usize = 16;
const MOST_RUNS: usize = 3;
const MOST_BRANCHES: usize = 64;
/// Of the derived texts, and as many again of the user's samples.
const VARIATIONS: usize = 12;
/// These are longer than the vectors that a scan uses.
const RUN_LENGTHS: [u32; 3] = [70, 140, 300];
const TRIES_FOR_FIRST_MATCH: usize = 200;
const TRIES: usize = 6;
/// Classes are filled from these too, since a pattern's own literals are often what it excludes.
const FILLERS: &str = "aexAZ019_ -./é";
/// A search may cost the pattern's size times the haystack's length. The derived haystacks of a case
/// stay below this in all, so that no subject is taken to hang on them.
const MOST_WORK: usize = 10_000_000;

/// The haystacks of `case`, which are the user's samples, and then others derived with `seed`.
pub fn haystacks(case: &Case, seed: u64) -> Vec<Vec<u8>> {
    let samples = &case.haystacks;
    let Ok(hir) = case.hir() else {
        // The subjects are still asked, and the pattern's own text has its literals.
        return samples.iter().cloned().chain([case.pattern.clone().into_bytes()]).collect();
    };
    let first_only =
        Case { options: CaseOptions { match_limit: Some(1), ..case.options }, ..case.clone() };
    let model = Model::new(&hir, &first_only);
    let mut writer = SampleWriter {
        hir: &hir,
        model,
        alphabet: alphabet_of(&hir),
        seed,
        streams: 0,
        has_run_dry: false,
    };

    let mut derived = vec![writer.matching(&hir.root, None, TRIES_FOR_FIRST_MATCH)];
    let bytes = writer.next_stream();
    let dice = &mut Dice::new(&bytes);
    for (node, count) in targets(&hir.root, dice) {
        derived.push(writer.matching(node, count, TRIES));
    }
    let mut sampler = Sampler::new(dice, &hir, &writer.alphabet);
    let mut varied = sampler.variations(&derived, VARIATIONS);
    if !samples.is_empty() {
        varied.extend(sampler.variations(samples, VARIATIONS));
    }
    // Engines differ most at the ends of a text.
    varied.extend([[&derived[0][..], b"\n"].concat(), Vec::new()]);

    derived.append(&mut varied);
    let mut all = [samples.clone(), affordable(derived, &hir)].concat();
    let mut seen = HashSet::new();
    all.retain(|haystack| seen.insert(haystack.clone()));
    all
}

/// The first text, which is the surest match, and the others for as long as the work allows.
fn affordable(mut texts: Vec<Vec<u8>>, hir: &Hir) -> Vec<Vec<u8>> {
    let mut bytes_left = MOST_WORK / hir.root.size.max(1) as usize;
    let mut others = texts.split_off(1);
    others.retain(|text| {
        let fits = text.len() <= bytes_left;
        bytes_left -= if fits { text.len() } else { 0 };
        fits
    });
    texts.append(&mut others);
    texts
}

/// The nodes to aim at, and for a repeat how often to write it.
fn targets<'a>(root: &'a Node, dice: &mut Dice) -> Vec<(&'a Node, Option<u32>)> {
    let (mut counts, mut runs, mut branches) = (Vec::new(), Vec::new(), Vec::new());
    for node in root.descendants() {
        match &node.kind {
            Kind::Alternation(all) => branches.extend(all.iter().map(|branch| (branch, None))),
            Kind::Repeat(repeat, _) => {
                match repeat.max {
                    Some(0 | 1) => {}
                    Some(max) => {
                        counts.extend([max, max.saturating_add(1)].map(|n| (node, Some(n))))
                    }
                    None => runs.push((node, repeat.min.checked_add(dice.pick(&RUN_LENGTHS)))),
                }
                if repeat.min > 1 {
                    counts.push((node, Some(repeat.min - 1)));
                }
            }
            _ => {}
        }
    }
    let mut targets = vec![(root, None); PLAIN_MATCHES - 1];
    for (mut all, most) in [(counts, MOST_COUNTS), (runs, MOST_RUNS), (branches, MOST_BRANCHES)] {
        for _ in 0..most.min(all.len()) {
            targets.push(all.swap_remove(dice.below(all.len())));
        }
    }
    targets
}

struct SampleWriter<'h> {
    hir: &'h Hir,
    model: Model<'h>,
    alphabet: Vec<char>,
    seed: u64,
    streams: u64,
    /// Whether a text was too hard for the model. It is then asked no more, since each would be as slow.
    has_run_dry: bool,
}

impl<'h> SampleWriter<'h> {
    /// Each text has dice of its own, since a long one uses them up.
    fn next_stream(&mut self) -> Vec<u8> {
        self.streams += 1;
        dice::stream(self.seed, self.streams)
    }

    /// A text through `target` that has a match, or else the first try, which is a near miss.
    fn matching(&mut self, target: &'h Node, count: Option<u32>, tries: usize) -> Vec<u8> {
        let mut aim = Aim::new(&self.hir.root, target, count);
        let mut first_miss = None;
        for attempt in 0..tries {
            aim.helps_anchors = attempt % 3 == 2;
            let text = self.write(&aim, attempt);
            let answer = (!self.has_run_dry).then(|| self.model.answer(&text).ok()).flatten();
            self.has_run_dry = answer.is_none();
            if answer.is_none_or(|matches| matches.has_a_match()) {
                return text;
            }
            first_miss.get_or_insert(text);
        }
        first_miss.unwrap_or_default()
    }

    fn write(&mut self, aim: &Aim, attempt: usize) -> Vec<u8> {
        let bytes = self.next_stream();
        let dice = &mut Dice::new(&bytes);
        let has_own_literals = attempt.is_multiple_of(2);
        let mut alphabet = if has_own_literals { self.alphabet.clone() } else { Vec::new() };
        alphabet.extend([dice.char_of(FILLERS), dice.char_of(FILLERS)]);
        Sampler::new(dice, self.hir, &alphabet).aimed(aim)
    }
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;

    use super::*;

    fn derived(pattern: &str, samples: &[&str], seed: u64) -> Vec<String> {
        let case = Case::new(Dialect::Pcre2, pattern, samples.iter().copied());
        haystacks(&case, seed).into_iter().map(|text| String::from_utf8(text).unwrap()).collect()
    }

    #[test]
    fn a_demanding_pattern_gets_a_match_and_a_miss() {
        let long_literal = "0123456789".repeat(30);
        for pattern in [
            "k[a-z]{200}$",
            "^(?:[0-9a-f]{2}:){100}x$",
            &long_literal,
            r"^(?=.*[A-Z])(?=.*\d)(?=.*[!#])(?!.*\s).{12,64}$",
            "^(?=.*red)(?=.*green)(?=.*blue).*$",
            r"(?<=\$)\d{80}(?=%)",
            r"<(?:(?!-->).){150}>",
            r#"^(["'])\w{90}\1$"#,
            r"(?m)a$\s+^b",
            r"\b\+\b",
        ] {
            let peer =
                pcre2::bytes::RegexBuilder::new().utf(true).ucp(true).build(pattern).unwrap();
            for seed in 0..5 {
                let is_match = |text: &String| peer.is_match(text.as_bytes()).unwrap();
                let outcomes: HashSet<bool> =
                    derived(pattern, &[], seed).iter().map(is_match).collect();
                assert_eq!(outcomes.len(), 2, "{pattern} with the seed {seed}");
            }
        }
    }

    #[test]
    fn each_limit_of_a_count_and_each_branch_is_written() {
        let texts = derived("^(?:one|two|(?:<x{5,300}>)?|three)$", &[], 1);
        let run = |count| format!("<{}>", "x".repeat(count));
        for part in [&run(4), &run(300), &run(301), "one", "two", "three"] {
            assert!(texts.iter().any(|text| text.contains(part)), "{part}");
        }
    }

    #[test]
    fn samples_come_first_and_are_varied() {
        let texts = derived("q", &["The lazy dog"], 1);
        assert_eq!(texts[0], "The lazy dog");
        assert!(texts[1..].iter().any(|text| text.contains("lazy")), "{texts:?}");
    }
}
