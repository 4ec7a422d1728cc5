//! Makes mutants: cases that differ in one thing from a case that coverage has found useful.

use super::asks::suits_its_options;
use super::dice::{self, Dice};
use super::haystack::Sampler;
use super::mix::Mix;
use super::options::draw_options;
use super::{ATTEMPTS, Generator, LARGEST, alphabet_of, calls, mutate, with_changed_subtree};
use crate::case::calls::Call;
use crate::case::{Case, CaseOptions, SMALL_BUDGET};
use crate::model::is_valid_template;

const HAYSTACKS: usize = 12;

/// How much of its parent's cost a mutant may have.
#[derive(Clone, Copy)]
struct MutantLimits {
    /// Of its pattern, in bytes of text.
    length: usize,
    /// With the counts written out.
    size: u32,
    /// The patterns of a set.
    members: usize,
    /// Whether it keeps the calls that start threads, or that make hundreds of searches.
    slow_calls: bool,
}

/// One is drawn by its weight. Without the low ones a corpus only grows, and its inputs get ever
/// slower.
const BOUNDS: [(usize, MutantLimits); 4] = [
    (8, MutantLimits { length: 25, size: 60, members: 4, slow_calls: false }),
    (5, MutantLimits { length: 50, size: 150, members: 7, slow_calls: false }),
    (2, MutantLimits { length: 100, size: 400, members: 13, slow_calls: false }),
    (1, MutantLimits { length: 300, size: LARGEST, members: usize::MAX, slow_calls: true }),
];

/// What a mutation changes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mutation {
    Dialect,
    Options,
    /// The pattern, by a slip of the pen.
    Text,
    /// The pattern, by one subtree.
    Tree,
    /// The pattern, by something that the generator never writes.
    RareSyntax,
    /// What is asked beyond the matches.
    Asks,
    HaystacksOnly,
}

/// A mutant that has no haystacks yet.
struct MutantDraft {
    case: Case,
    /// Whether it is worth trying even if its pattern is not valid.
    may_be_invalid: bool,
}

/// How many times as likely as in a fresh case each further operation is, when that is the change.
const EAGERNESS: usize = 6;

impl Generator {
    /// A case of a mutant's size that owes nothing to any other.
    pub fn fresh(&self, seed: u64) -> Case {
        self.case_with(HAYSTACKS, seed, dice::mix(seed, 0))
    }

    /// A case like `parent`, with new haystacks. Few are invalid, unless their parent is.
    pub fn mutant(&self, parent: &Case, seed: u64) -> Case {
        let bytes = dice::stream(seed, 0);
        let dice = &mut Dice::new(&bytes);
        if dice.chance(20) {
            return self.fresh(seed);
        }
        let bounds = dice.weighted(&BOUNDS);
        let mut parent = parent.with_haystacks(Vec::new());
        if parent.patterns().is_some_and(|patterns| patterns.len() > bounds.members) {
            return self.fresh(seed);
        }
        if !bounds.slow_calls {
            parent.asks.calls.retain(|call| !matches!(call, Call::Threads | Call::Warm));
        }
        let focuses = parent.each_focus();
        for _ in 0..ATTEMPTS {
            let parent = &focuses[dice.below(focuses.len())];
            let MutantDraft { case: mut mutant, may_be_invalid } = self.change(dice, parent);
            let is_fit = self.keeps_to_features(&mutant)
                && suits_its_options(&mutant)
                && (self.with_options || is_valid_template(&mutant));
            if mutant.pattern.len() > bounds.length || !is_fit {
                continue;
            }
            match mutant.hir() {
                Ok(hir) if hir.root.size <= bounds.size => {
                    let raw_bytes = !mutant.options.utf8;
                    let long_ones = dice.chance(20);
                    let mut sampler = Sampler::new(dice, &hir, &alphabet_of(&hir));
                    mutant.haystacks = sampler.haystacks(HAYSTACKS, raw_bytes, long_ones);
                    if !mutant.asks.calls.is_empty() {
                        calls::thin_out(dice, &mut mutant.haystacks);
                    }
                    if mutant.is_set() {
                        mutant = self.with_haystacks_of_all(dice, mutant);
                    }
                    return self.finish(mutant, dice::mix(seed, 1));
                }
                Err(_) if may_be_invalid => return mutant.with_haystacks(vec![b"ab".to_vec()]),
                _ => {}
            }
        }
        self.fresh(seed)
    }

    fn choose_change(&self, dice: &mut Dice, has_tree: bool) -> Mutation {
        let stray = usize::from(self.allows_stray_syntax());
        let parsed = usize::from(has_tree);
        dice.weighted(&[
            (1, Mutation::Dialect),
            (usize::from(self.with_options), Mutation::Options),
            (3 * stray, Mutation::Text),
            (3 * stray * parsed, Mutation::RareSyntax),
            (usize::from(!self.operations.is_empty()), Mutation::Asks),
            (1, Mutation::HaystacksOnly),
            (12 * parsed, Mutation::Tree),
        ])
    }

    /// Changes one thing.
    fn change(&self, dice: &mut Dice, parent: &Case) -> MutantDraft {
        let mut case = Case { budget: SMALL_BUDGET, ..parent.with_haystacks(Vec::new()) };
        case.options.match_limit = None;
        let tree = parent.tree();
        let change = self.choose_change(dice, tree.is_ok());
        match (change, tree) {
            (Mutation::Dialect, _) => {
                let rules = dice.pick(&self.dialects);
                let written = parent.in_perl_notation().unwrap_or_else(|| parent.clone());
                case = case.with_rules(rules).with_perl_pattern(&written.pattern);
                if rules.grammar().outside_flags || parent.rules().grammar().outside_flags {
                    case.options = self.flags_for(dice, rules);
                }
            }
            (Mutation::Options, _) if dice.chance(30) => case.options = CaseOptions::default(),
            (Mutation::Options, _) if dice.chance(20) => case.options.case_insensitive ^= true,
            (Mutation::Options, _) => {
                case.options = self.flags_for(dice, parent.rules());
                case.options = draw_options(dice, &case);
            }
            (Mutation::Asks, _) => {
                let member =
                    case.members().into_iter().find(|member| member.pattern == case.pattern);
                let seed = dice.below(1 << 30) as u64;
                case = member.map_or(case, |member| self.ask_more(member, seed, EAGERNESS));
            }
            (Mutation::Text, _) => case.pattern = mutate::garble(dice, &parent.pattern),
            (Mutation::Tree, Ok(_)) => {
                let mix = Mix::new(dice, parent, &self.without);
                case.pattern = with_changed_subtree(dice, &mix, parent).unwrap_or(case.pattern);
            }
            (Mutation::RareSyntax, Ok(_)) => {
                let written = parent.in_perl_notation().unwrap_or_else(|| parent.clone());
                if let Ok(tree) = written.tree() {
                    let rare =
                        mutate::add_rare_syntax(dice, written.grammar(), &written.pattern, &tree);
                    case.pattern = parent.spelled(&rare);
                }
                return MutantDraft { case, may_be_invalid: true };
            }
            (Mutation::Tree | Mutation::RareSyntax | Mutation::HaystacksOnly, _) => {}
        }
        let may_be_invalid =
            change != Mutation::HaystacksOnly && self.allows_stray_syntax() && dice.chance(25);
        MutantDraft { case, may_be_invalid }
    }
}
