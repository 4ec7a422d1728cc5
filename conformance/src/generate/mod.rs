//! Makes cases: a pattern that is nearly always valid, and many haystacks that come from it.
//!
//! Compiling costs a peer about a hundred times a short search, and a haystack drawn without regard
//! to the pattern seldom matches. Hence many haystacks, all derived.

mod atoms;
mod dice;
mod haystack;
mod layouts;
mod long;
mod mix;
mod mutate;
mod options;
mod pattern;
pub mod respell;
mod spellings;

use rexam_engine::Dialect;
use rexam_engine::internals::dialect::grammar::Grammar;
use rexam_engine::internals::hir::{Hir, Kind as NodeKind};

use self::atoms::Atoms;
use self::dice::Dice;
use self::haystack::Sampler;
use self::mix::Mix;
use self::options::draw_options;
use self::pattern::Writer;
use crate::case::features;
use crate::case::features::Feature;
use crate::case::{Case, Kind, Options, SMALL_BUDGET};

const HAYSTACKS: usize = 24;
const MUTANTS_HAYSTACKS: usize = 12;
const ATTEMPTS: usize = 20;
/// Larger patterns cost much more time, and find little more.
const LARGEST: u32 = 1_500;
/// Bounds on a mutant's text and on its size with the counts written out, of which one is drawn by
/// its weight. Without the low ones a corpus only grows, and its inputs get ever slower.
const MUTANT_BOUNDS: [(usize, (usize, u32)); 4] =
    [(8, (25, 60)), (5, (50, 150)), (2, (100, 400)), (1, (300, LARGEST))];
/// A case with a long haystack costs as much as some hundreds without.
const LONG_HAYSTACK_EVERY: u64 = 1_000;
/// The time of a search is the pattern's size times the haystack's length.
const LARGEST_FOR_LONG_HAYSTACK: u32 = 100;
/// Some engines go over the whole haystack for each match, as PCRE2 does to check its UTF-8.
const MOST_MATCHES_IN_LONG_HAYSTACK: usize = 500;

/// What may be generated.
#[derive(Clone, Debug)]
pub struct Generator {
    pub dialects: Vec<Dialect>,
    pub without: Vec<Feature>,
    /// Whether cases may have options, which only built-in subjects take.
    pub with_options: bool,
    /// Whether a case may now and then have a haystack of up to 64 KB.
    pub long_haystacks: bool,
}

impl Default for Generator {
    fn default() -> Generator {
        Generator {
            dialects: Dialect::ALL.to_vec(),
            without: Vec::new(),
            with_options: true,
            long_haystacks: true,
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
        let options = if self.with_options && dice.chance(15) {
            draw_options(dice, dialect)
        } else {
            Options::default()
        };
        let mut case = Case { options, budget: SMALL_BUDGET, ..Case::new(dialect, "a", ["a"]) };
        let may_be_invalid = dice.chance(5);
        for _ in 0..ATTEMPTS {
            let mix = Mix::new(dice, dialect, &self.without);
            let mut candidate =
                case.with_pattern(Writer::new(Atoms { dice, mix: &mix }, 0).pattern());
            if options.kind == Kind::Lex {
                candidate.pattern +=
                    &format!("/{}", Writer::new(Atoms { dice, mix: &mix }, 0).alternation(3));
            } else if dice.chance(8)
                && let Ok(tree) = candidate.tree()
            {
                candidate.pattern = mutate::change_subtree(dice, &mix, &candidate.pattern, &tree);
            }
            // A subject that lacks features cannot be expected to read stray syntax as its dialect does.
            if may_be_invalid && self.without.is_empty() && dice.chance(70) {
                candidate.pattern = mutate::garble(dice, &candidate.pattern);
            }
            match candidate.hir() {
                Ok(hir) if hir.root.size <= LARGEST && self.keeps_to_features(&candidate) => {
                    let long_ones = dice.chance(30);
                    candidate.haystacks = Sampler::new(dice, &hir, &mix.alphabet).haystacks(
                        haystack_count,
                        !options.utf8,
                        long_ones,
                    );
                }
                // One that came out invalid unprovoked is a nearer miss than garbled text.
                Err(_) if self.without.is_empty() && (may_be_invalid || dice.chance(20)) => {
                    candidate.haystacks = vec![
                        mix.alphabet.iter().chain(&mix.alphabet).collect::<String>().into_bytes(),
                    ];
                }
                _ => continue,
            }
            case = candidate;
            break;
        }
        self.lengthen_now_and_then(case, dice::mix(seed, number))
    }

    /// A case of a mutant's size that owes nothing to any other.
    pub fn fresh(&self, seed: u64) -> Case {
        self.case_with(MUTANTS_HAYSTACKS, seed, dice::mix(seed, 0))
    }

    /// Puts a long haystack among the short ones, so that searches come both before and after it.
    fn lengthen_now_and_then(&self, mut case: Case, seed: u64) -> Case {
        let is_due = self.long_haystacks && seed.is_multiple_of(LONG_HAYSTACK_EVERY);
        if is_due && case.hir().is_ok_and(|hir| hir.root.size <= LARGEST_FOR_LONG_HAYSTACK) {
            let long_one = long::weave(&case.haystacks, seed);
            case.haystacks.insert(case.haystacks.len() / 2, long_one);
            case.options.match_limit = self.with_options.then_some(MOST_MATCHES_IN_LONG_HAYSTACK);
        }
        case
    }

    /// Whether the case is one that the subjects were promised.
    pub fn allows(&self, case: &Case) -> bool {
        self.dialects.contains(&case.dialect) && self.keeps_to_features(case)
    }

    fn keeps_to_features(&self, case: &Case) -> bool {
        self.without.is_empty()
            || case.tree().is_ok_and(|tree| {
                features::of_pattern(&tree).iter().all(|f| !self.without.contains(f))
            })
    }

    /// A case like `parent`, with new haystacks. Few are invalid, unless their parent is.
    pub fn mutant(&self, parent: &Case, seed: u64) -> Case {
        let bytes = dice::stream(seed, 0);
        let dice = &mut Dice::new(&bytes);
        if dice.chance(20) {
            return self.fresh(seed);
        }
        let (longest, largest) = dice.weighted(&MUTANT_BOUNDS);
        for _ in 0..ATTEMPTS {
            let (mut mutant, may_be_invalid) = self.change(dice, parent);
            if mutant.pattern.len() > longest || !self.keeps_to_features(&mutant) {
                continue;
            }
            match mutant.hir() {
                Ok(hir) if hir.root.size <= largest => {
                    let (raw_bytes, long_ones) = (!mutant.options.utf8, dice.chance(20));
                    let mut sampler = Sampler::new(dice, &hir, &alphabet_of(&hir));
                    mutant.haystacks = sampler.haystacks(MUTANTS_HAYSTACKS, raw_bytes, long_ones);
                    return self.lengthen_now_and_then(mutant, dice::mix(seed, 1));
                }
                Err(_) if may_be_invalid => return mutant.with_haystacks(vec![b"ab".to_vec()]),
                _ => {}
            }
        }
        self.fresh(seed)
    }

    /// Changes one thing, and says whether the result is worth trying even if it is not valid.
    fn change(&self, dice: &mut Dice, parent: &Case) -> (Case, bool) {
        let mut mutant = Case { budget: SMALL_BUDGET, ..parent.with_haystacks(Vec::new()) };
        mutant.options.match_limit = None;
        let tree = parent.tree();
        let change = dice.weighted(&[
            (1, Change::Dialect),
            (usize::from(self.with_options), Change::Options),
            // A subject that lacks features cannot be expected to read stray syntax as its dialect does.
            (if self.without.is_empty() { 3 } else { 0 }, Change::Text),
            (if self.without.is_empty() && tree.is_ok() { 3 } else { 0 }, Change::RareSyntax),
            (1, Change::HaystacksOnly),
            (if tree.is_ok() { 12 } else { 0 }, Change::Tree),
        ]);
        match (change, tree) {
            (Change::Dialect, _) => mutant.dialect = dice.pick(&self.dialects),
            (Change::Options, _) if dice.chance(30) => mutant.options = Options::default(),
            (Change::Options, _) if dice.chance(20) => mutant.options.case_insensitive ^= true,
            (Change::Options, _) => mutant.options = draw_options(dice, parent.dialect),
            (Change::Text, _) => mutant.pattern = mutate::garble(dice, &parent.pattern),
            (Change::Tree, Ok(tree)) => {
                let mix = Mix::new(dice, parent.dialect, &self.without);
                mutant.pattern = mutate::change_subtree(dice, &mix, &parent.pattern, &tree);
            }
            (Change::RareSyntax, Ok(tree)) => {
                let grammar = Grammar::of(parent.dialect);
                mutant.pattern = mutate::add_rare_syntax(dice, grammar, &parent.pattern, &tree);
                return (mutant, true);
            }
            (Change::Tree | Change::RareSyntax | Change::HaystacksOnly, _) => {}
        }
        (mutant, change != Change::HaystacksOnly && self.without.is_empty() && dice.chance(25))
    }
}

/// What a mutation changes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Change {
    Dialect,
    Options,
    /// The pattern, by a slip of the pen.
    Text,
    /// The pattern, by one subtree.
    Tree,
    /// The pattern, by something that the generator never writes.
    RareSyntax,
    HaystacksOnly,
}

fn alphabet_of(hir: &Hir) -> Vec<char> {
    let literals = hir
        .root
        .descendants()
        .filter_map(|node| if let NodeKind::Char(c) = node.kind { Some(c) } else { None });
    literals.take(12).chain(['a', 'b']).collect()
}

/// Short haystacks for a pattern, the same each time. There are none if it is not valid.
pub fn haystacks_for(case: &Case) -> Vec<Vec<u8>> {
    let Ok(hir) = case.hir() else { return Vec::new() };
    let bytes = dice::stream(0, 0);
    Sampler::new(&mut Dice::new(&bytes), &hir, &alphabet_of(&hir)).haystacks(
        HAYSTACKS,
        !case.options.utf8,
        false,
    )
}
