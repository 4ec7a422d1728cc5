//! Makes cases: a pattern that is nearly always valid, and many haystacks that come from it.
//!
//! Compiling costs a peer about a hundred times a short search, and a haystack drawn without regard
//! to the pattern seldom matches. Hence many haystacks, all derived.

mod asks;
mod atoms;
mod calls;
pub mod characters;
mod classes;
pub mod compose;
pub mod dice;
mod haystack;
pub mod ladder;
mod layouts;
pub mod listed;
mod long;
mod mix;
mod mutant;
mod mutate;
mod options;
mod pattern;
pub mod respell;
mod spellings;
mod template;
pub mod vocabulary;

use rexam_engine::Dialect;
use rexam_engine::internals::Rules;
use rexam_engine::internals::hir::{Hir, Kind as NodeKind};

use self::atoms::Atoms;
use self::dice::Dice;
use self::haystack::Sampler;
use self::mix::Mix;
use self::options::{draw_flags, draw_offered, draw_options};
use self::pattern::PatternWriter;
use crate::case::calls::Call;
use crate::case::features;
use crate::case::features::Feature;
use crate::case::offer::Offer;
use crate::case::operation::Operation;
use crate::case::profile::has_plain_syntax;
use crate::case::shape::Selector;
use crate::case::surrogates;
use crate::case::{Case, CaseOptions, MatchPolicy, SMALL_BUDGET};

const HAYSTACKS: usize = 24;
const ATTEMPTS: usize = 20;
/// Larger patterns cost much more time, and find little more.
const LARGEST: u32 = 1_500;
const PERCENT_WITH_OPTIONS: usize = 24;
/// Of the cases that are not composed.
const PERCENT_ON_A_LADDER: usize = 4;
/// A case with a long haystack costs as much as some hundreds without.
const LONG_HAYSTACK_EVERY: u64 = 1_000;
/// The time of a search is the pattern's size times the haystack's length.
const LARGEST_FOR_LONG_HAYSTACK: u32 = 100;
/// Some engines go over the whole haystack for each match, as PCRE2 does to check its UTF-8.
const MOST_MATCHES_IN_LONG_HAYSTACK: usize = 500;
/// The size of the trailing context in a case under lex's rule.
const TRAILING_CONTEXT_SIZE: usize = 3;
/// How many of a pattern's own characters its haystacks are mostly made of.
const MOST_LITERALS_IN_ALPHABET: usize = 12;

/// What may be generated.
#[derive(Clone, Debug)]
pub struct Generator {
    pub dialects: Vec<Rules>,
    pub without: Vec<Feature>,
    /// Features that may not stand inside certain others.
    pub without_nestings: Vec<Selector>,
    /// Whether cases may have options, which only built-in subjects take.
    pub with_options: bool,
    /// Whether they may have flags outside the pattern, in a dialect that has those.
    pub with_flags: bool,
    /// Whether a case may now and then have a haystack of up to 64 KB.
    pub long_haystacks: bool,
    /// The optional ones that a case may ask for.
    pub operations: Vec<Operation>,
    /// Whether every case starts out asking for the leftmost-longest match.
    pub longest_only: bool,
    /// The options that an outside subject takes.
    pub offers: Vec<Offer>,
}

impl Default for Generator {
    fn default() -> Generator {
        Generator {
            dialects: Dialect::ALL.iter().map(|&dialect| dialect.into()).collect(),
            without: Vec::new(),
            without_nestings: Vec::new(),
            with_options: true,
            with_flags: true,
            long_haystacks: true,
            operations: [Operation::optional(), vec![Operation::Calls]].concat(),
            longest_only: false,
            offers: Vec::new(),
        }
    }
}

impl Generator {
    /// The case with this number among those of a seed.
    pub fn case(&self, seed: u64, number: u64) -> Case {
        self.case_with(HAYSTACKS, seed, number)
    }

    fn case_with(&self, haystack_count: usize, seed: u64, number: u64) -> Case {
        let bytes = dice::stream(seed, number);
        let dice = &mut Dice::new(&bytes);
        let dialect = self.dialects[(number % self.dialects.len() as u64) as usize];
        let mut plain = Case { budget: SMALL_BUDGET, ..Case::under(dialect, "a", ["a"]) };
        plain.options = self.flags_for(dice, dialect);
        if self.longest_only {
            plain.options.kind = MatchPolicy::LeftmostLongest;
        }
        if self.with_options && dice.chance(PERCENT_WITH_OPTIONS) {
            plain.options = draw_options(dice, &plain);
        }
        if !self.offers.is_empty() {
            plain.options = draw_offered(dice, &plain, &self.offers);
        }
        let own_seed = dice::mix(seed, number);
        let may_be_invalid = dice.chance(5);
        let step = compose::step_of(number / self.dialects.len() as u64);
        if step.is_none()
            && dice.chance(PERCENT_ON_A_LADDER)
            && let Some(large) = self.on_a_ladder(dice, &plain)
        {
            return if large.is_set() { large } else { self.ask_more_of_one(large, own_seed) };
        }
        let composed =
            step.and_then(|step| self.composed(dice, &plain, haystack_count, seed, step));
        let drawn = composed.or_else(|| {
            (0..ATTEMPTS).find_map(|_| self.attempt(dice, &plain, haystack_count, may_be_invalid))
        });
        self.finish(self.ask_more(drawn.unwrap_or(plain), own_seed, 1), own_seed)
    }

    fn flags_for(&self, dice: &mut Dice, rules: Rules) -> CaseOptions {
        let has_flags = self.with_flags && rules.grammar().outside_flags;
        if has_flags { draw_flags(dice, rules, &self.without) } else { CaseOptions::default() }
    }

    /// Fits the haystacks to what the subjects take.
    fn finish(&self, mut case: Case, seed: u64) -> Case {
        if let Some(form) = case.options.normalization {
            let bytes = dice::stream(seed, 0);
            let dice = &mut Dice::new(&bytes);
            case.haystacks
                .iter_mut()
                .for_each(|haystack| characters::respell(dice, form, haystack));
            return case;
        }
        let takes_halves = self.with_options || self.offers.contains(&Offer::Surrogates);
        if takes_halves && case.grammar().code_units {
            case.haystacks.iter_mut().step_by(3).for_each(|haystack| halve_a_pair(haystack, seed));
        }
        if self.without.contains(&Feature::NonAscii) {
            case.haystacks.iter_mut().for_each(|haystack| *haystack = in_ascii(haystack));
        }
        self.lengthen_now_and_then(case, seed)
    }

    /// Gives `plain` a pattern and haystacks, unless the pattern drawn is of no use.
    fn attempt(
        &self,
        dice: &mut Dice,
        plain: &Case,
        haystack_count: usize,
        may_be_invalid: bool,
    ) -> Option<Case> {
        let mix = Mix::new(dice, plain, &self.without);
        let mut case = with_drawn_pattern(dice, &mix, plain);
        if may_be_invalid && self.allows_stray_syntax() && dice.chance(70) {
            case.pattern = mutate::garble(dice, &case.pattern);
        }
        case.haystacks = match case.hir() {
            Ok(hir) if hir.root.size <= LARGEST && self.keeps_to_features(&case) => {
                let raw_bytes = !plain.options.utf8;
                let long_ones = dice.chance(30);
                let mut sampler = Sampler::new(dice, &hir, &mix.alphabet);
                sampler.haystacks(haystack_count, raw_bytes, long_ones)
            }
            // One that came out invalid unprovoked is a nearer miss than garbled text.
            Err(_) if self.allows_stray_syntax() && (may_be_invalid || dice.chance(20)) => {
                let letters: String = mix.alphabet.iter().collect();
                vec![letters.repeat(2).into_bytes()]
            }
            _ => return None,
        };
        Some(case)
    }

    /// Puts a long haystack among the short ones, so that searches come both before and after it.
    fn lengthen_now_and_then(&self, mut case: Case, seed: u64) -> Case {
        let is_due = self.long_haystacks && seed.is_multiple_of(LONG_HAYSTACK_EVERY);
        if is_due && case.hir().is_ok_and(|hir| hir.root.size <= LARGEST_FOR_LONG_HAYSTACK) {
            let long_one = long::weave(&case.haystacks, seed);
            case.haystacks.insert(case.haystacks.len() / 2, long_one);
            case.asks.calls.retain(|call| *call != Call::Warm);
            case.options.match_limit = self.with_options.then_some(MOST_MATCHES_IN_LONG_HAYSTACK);
            return case;
        }
        self.shift_now_and_then(case, seed)
    }

    /// Whether the case is one that the subjects were promised.
    pub fn allows(&self, case: &Case) -> bool {
        self.dialects.contains(&case.rules())
            && case.members().iter().all(|member| self.keeps_to_features(member))
    }

    /// A subject whose syntax is not just its dialect's cannot be expected to read stray text as
    /// that does.
    pub fn allows_stray_syntax(&self) -> bool {
        self.lacks_nothing() && self.dialects.iter().copied().all(has_plain_syntax)
    }

    fn lacks_nothing(&self) -> bool {
        self.without.is_empty() && self.without_nestings.is_empty()
    }

    fn keeps_to_features(&self, case: &Case) -> bool {
        if self.lacks_nothing() {
            return true;
        }
        let Ok(tree) = case.tree() else { return false };
        let used = features::of_pattern(&tree);
        used.iter().all(|feature| !self.without.contains(feature))
            && !self.without_nestings.iter().any(|nesting| nesting.is_in(&tree.root))
    }
}

/// Leaves only one half of the first surrogate pair.
fn halve_a_pair(haystack: &mut Vec<u8>, seed: u64) {
    if let [(high, first), (low, second), ..] = &surrogates::places(haystack)[..]
        && high.len() == 1
    {
        let kept = if seed.is_multiple_of(2) { first } else { second };
        haystack.splice(high.start..low.end, surrogates::from_utf16([*kept]));
    }
}

/// The text with a tilde for each character beyond ASCII.
fn in_ascii(haystack: &[u8]) -> Vec<u8> {
    let narrow = |c: char| if c.is_ascii() { c as u8 } else { b'~' };
    String::from_utf8_lossy(haystack).chars().map(narrow).collect()
}

fn with_drawn_pattern(dice: &mut Dice, mix: &Mix, plain: &Case) -> Case {
    let pattern = PatternWriter::new(Atoms { dice, mix }, 0).pattern();
    let mut case = plain.with_perl_pattern(&pattern);
    if plain.options.kind == MatchPolicy::Lex {
        let trailing =
            PatternWriter::new(Atoms { dice, mix }, 0).alternation(TRAILING_CONTEXT_SIZE);
        case.pattern += &format!("/{trailing}");
    } else if dice.chance(8) {
        case.pattern = with_changed_subtree(dice, mix, &case).unwrap_or(case.pattern);
    }
    case
}

/// The case's pattern with one subtree changed, if it is valid.
fn with_changed_subtree(dice: &mut Dice, mix: &Mix, case: &Case) -> Option<String> {
    let in_perl_notation = case.in_perl_notation();
    let written = in_perl_notation.as_ref().unwrap_or(case);
    let changed = mutate::change_subtree(dice, mix, &written.pattern, &written.tree().ok()?);
    Some(case.spelled(&changed))
}

fn alphabet_of(hir: &Hir) -> Vec<char> {
    let literals = hir.root.descendants().filter_map(|node| match node.kind {
        NodeKind::Char(c) => Some(c),
        _ => None,
    });
    literals.take(MOST_LITERALS_IN_ALPHABET).chain(['a', 'b']).collect()
}

/// Short haystacks for a pattern, the same each time. There are none if it is not valid.
pub fn haystacks_for(case: &Case) -> Vec<Vec<u8>> {
    let Ok(hir) = case.hir() else { return Vec::new() };
    let bytes = dice::stream(0, 0);
    let dice = &mut Dice::new(&bytes);
    let (raw_bytes, long_ones) = (!case.options.utf8, false);
    Sampler::new(dice, &hir, &alphabet_of(&hir)).haystacks(HAYSTACKS, raw_bytes, long_ones)
}
