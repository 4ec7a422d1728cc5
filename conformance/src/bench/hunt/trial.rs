//! One trial of the hunt: a pattern, a kind of text that can have any length, and a task.

use std::time::{Duration, Instant};

use rexam_oracle::case::Case;
use rexam_oracle::generate::dice::{self, Dice};
use rexam_triage::shrink::{Edits, ShrinkCache, shrink_until};

use super::pattern::OrdinaryPattern;
use crate::bench::texts::{self, Genre};
use crate::bench::workload::{Task, Workload};

const GENRES: [(Genre, &str); 8] = [
    (Genre::English, "prose"),
    (Genre::Code, "code"),
    (Genre::Log, "a log"),
    (Genre::Markup, "markup"),
    (Genre::Letters, "random letters"),
    (Genre::Genome, "a genome"),
    (Genre::Russian, "Russian"),
    (Genre::Chinese, "Chinese"),
];

const LONGEST_SHORT_TEXT: usize = 100;
/// Each step of shrinking is a benchmark.
const TIME_TO_SHRINK: Duration = Duration::from_secs(3);
/// How many near misses are written before they repeat.
const NEAR_MISSES: usize = 2_000;

/// The texts that patterns are drawn for, each with its name.
pub struct Corpus(Vec<(String, String)>);

impl Corpus {
    /// The user's texts take the place of the generated ones.
    pub fn new(seed: u64, given_texts: Vec<(String, String)>) -> Corpus {
        let generated = |(genre, name): (Genre, &str)| {
            (name.to_owned(), String::from_utf8_lossy(&texts::generate(genre, seed)).into_owned())
        };
        Corpus(if given_texts.is_empty() { GENRES.map(generated).into() } else { given_texts })
    }
}

#[derive(Clone)]
pub struct HuntCase {
    pub pattern: String,
    pub task: Task,
    pub text_name: String,
    /// The text is this, over and over, and then the ending.
    body: String,
    ending: String,
    /// The bytes of its short text, which is like a line, a field or a header.
    pub short_length: usize,
}

impl HuntCase {
    pub fn draw(library: &Corpus, seed: u64, number: u64, with_lookaround: bool) -> HuntCase {
        let bytes = dice::stream(seed, number);
        let mut dice = Dice::new(&bytes);
        let (name, text) = &library.0[dice.below(library.0.len())];
        let mut pattern = OrdinaryPattern::draw(&mut dice, text);
        if with_lookaround {
            pattern.add_lookaround(&mut dice);
        }
        let task = dice.weighted(&[
            (6, Task::Count),
            (1, Task::CountCaptures),
            (2, Task::Grep),
            (1, Task::GrepCaptures),
        ]);
        let samples = pattern.samples();
        let sample = dice.pick(&samples);
        // Lookaround makes most engines backtrack, and a long run is what they then stumble on.
        let kinds = if with_lookaround { 3 } else { 10 };
        let (text_name, body, ending) = match dice.below(kinds) {
            0 => ("a run of one letter", dice.char_of(&sample).into(), sample),
            1 => ("near misses", near_misses(&mut dice, &samples), sample),
            _ => (&**name, text.clone(), String::new()),
        };
        HuntCase {
            pattern: pattern.to_string(),
            task,
            text_name: text_name.to_owned(),
            body,
            ending,
            short_length: dice.between(1, LONGEST_SHORT_TEXT),
        }
    }

    /// Shrinks the pattern for as long as `holds`, which keeps what it needs of the last that did.
    pub fn shrink(&self, mut holds: impl FnMut(HuntCase) -> bool) {
        let case = Case::new(self.workload(0).dialect, &self.pattern, [""]);
        let deadline = Instant::now() + TIME_TO_SHRINK;
        shrink_until(deadline, case, Edits::Conservative, &mut ShrinkCache::new(), |case| {
            let smaller = HuntCase { pattern: case.pattern.clone(), ..self.clone() };
            (case.hir().is_ok() && holds(smaller)).then_some(0)
        });
    }

    /// At most `length` bytes of the text, with its ending if that fits.
    pub fn text(&self, length: usize) -> String {
        let ending = if self.ending.len() <= length { &*self.ending } else { "" };
        let length = length - ending.len();
        let mut text = self.body.repeat(length.div_ceil(self.body.len()));
        text.truncate((0..=length).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0));
        text + ending
    }

    pub fn workload(&self, length: usize) -> Workload {
        let name = format!("{} on {} ({})", self.pattern, self.text_name, self.task);
        Workload::of(name, self.task, &self.pattern, self.text(length).into_bytes())
    }
}

/// The samples, each cut short or with one character changed.
fn near_misses(dice: &mut Dice, samples: &[String]) -> String {
    let mut text = String::new();
    for number in 0..NEAR_MISSES {
        let mut letters: Vec<char> = samples[number % samples.len()].chars().collect();
        match dice.below(letters.len() + 1) {
            place if place < letters.len() => letters[place] = '~',
            _ => drop(letters.pop()),
        }
        text.extend(letters);
        text.push(if number % 8 == 7 { '\n' } else { ' ' });
    }
    text
}
