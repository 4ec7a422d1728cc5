//! Makes cases: a pattern that is nearly always valid, and many haystacks that come from it.
//!
//! Compiling costs a peer about a hundred times a short search, and a haystack drawn without regard
//! to the pattern seldom matches. Hence many haystacks, all derived.

mod atoms;
mod dice;
mod haystack;
mod layouts;
mod mix;
mod mutate;
mod pattern;
pub mod respell;

use rexam_engine::Dialect;
use rexam_engine::internals::hir::{Hir, Kind as NodeKind};

use self::atoms::Atoms;
use self::dice::Dice;
use self::haystack::Sampler;
use self::mix::Mix;
use self::pattern::Writer;
use crate::case::{Case, Kind, Options, SMALL_BUDGET};
use crate::features::{self, Feature};

const HAYSTACKS: usize = 24;
const ATTEMPTS: usize = 20;
/// Larger patterns cost much more time, and find little more.
const LARGEST: u32 = 1_500;
const LONGEST_MUTANT: usize = 300;

/// What may be generated.
#[derive(Clone, Debug)]
pub struct Generator {
    pub dialects: Vec<Dialect>,
    pub without: Vec<Feature>,
    /// Whether cases may have options, which only built-in subjects take.
    pub with_options: bool,
}

impl Default for Generator {
    fn default() -> Generator {
        Generator { dialects: Dialect::ALL.to_vec(), without: Vec::new(), with_options: true }
    }
}

impl Generator {
    /// The case with this number among those of a seed.
    pub fn case(&self, seed: u64, number: u64) -> Case {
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
                        HAYSTACKS,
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
        case
    }

    pub fn keeps_to_features(&self, case: &Case) -> bool {
        self.without.is_empty()
            || case.tree().is_ok_and(|tree| {
                features::of_pattern(&tree).iter().all(|f| !self.without.contains(f))
            })
    }

    /// A valid case like `case`, with new haystacks.
    pub fn mutant(&self, case: &Case, seed: u64) -> Case {
        let bytes = dice::stream(seed, 0);
        let dice = &mut Dice::new(&bytes);
        let Some(tree) = case.tree().ok().filter(|_| !dice.chance(25)) else {
            return self.case(seed, seed / 7);
        };
        for _ in 0..ATTEMPTS {
            let mut mutant = Case { budget: SMALL_BUDGET, ..case.clone() };
            let mix = Mix::new(dice, case.dialect, &self.without);
            match dice.below(16) {
                0 => mutant.dialect = dice.pick(&self.dialects),
                1 => {
                    mutant.options = if dice.chance(50) {
                        draw_options(dice, case.dialect)
                    } else {
                        Options::default()
                    }
                }
                2 => mutant.pattern = mutate::garble(dice, &case.pattern),
                3 => {}
                _ => mutant.pattern = mutate::change_subtree(dice, &mix, &case.pattern, &tree),
            }
            if let Some(hir) = mutant
                .hir()
                .ok()
                .filter(|hir| hir.root.size <= LARGEST && mutant.pattern.len() <= LONGEST_MUTANT)
            {
                let long_ones = dice.chance(30);
                mutant.haystacks = Sampler::new(dice, &hir, &alphabet_of(&hir)).haystacks(
                    HAYSTACKS / 2,
                    !mutant.options.utf8,
                    long_ones,
                );
                return mutant;
            }
        }
        self.case(seed, seed / 7)
    }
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

fn draw_options(dice: &mut Dice, dialect: Dialect) -> Options {
    let mut options = Options::default();
    for _ in 0..dice.pick(&[1, 1, 2]) {
        match dice.below(12) {
            0 | 1 => options.utf8 = false,
            2 | 3 => (options.utf8, options.unicode) = (false, false),
            4 => options.unicode = dialect == Dialect::Fancy,
            5 | 6 => options.anchored = true,
            7 => options.whole = options.kind != Kind::Lex,
            8 => options.bounds = Some((dice.below(4), dice.pick(&[2, 3, 5, 8, 1000]))),
            9 => options.kind = Kind::LeftmostLongest,
            10 if dialect == Dialect::Pcre2 => options.perl_iteration = true,
            10 => options.line_terminator = dice.pick(b"\0\ra "),
            _ => (options.kind, options.whole) = (Kind::Lex, false),
        }
    }
    options
}
