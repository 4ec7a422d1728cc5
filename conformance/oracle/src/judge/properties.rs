//! Properties over generated cases.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rexam_engine::Dialect;
use rexam_engine::internals::syntax::print;

use super::{Comparison, Grade, Oracle, Panel};
use crate::case::Case;
use crate::case::features::Feature;
use crate::generate::Generator;
use crate::generate::respell::respell;
use crate::judge;
use crate::subjects;

fn cases() -> impl Strategy<Value = Case> {
    any::<(u64, u16)>().prop_map(|(seed, number)| Generator::default().case(seed, number.into()))
}

/// Any dialect, with any values for some of its rules.
fn profiles() -> impl Strategy<Value = rexam_engine::internals::Rules> {
    use prop::sample::Index;

    use crate::case::profile::{all_rules, with_change};

    let changes = prop::collection::vec(any::<(Index, Index)>(), 1..120);
    (prop::sample::select(Dialect::ALL), changes).prop_map(|(base, changes)| {
        changes.iter().fold(base.into(), |rules, (rule, value)| {
            let rule = rule.get(all_rules());
            with_change(rules, &rule.name, &value.get(&rule.values).name)
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::with_cases(100) })]

    #[test]
    fn every_matcher_equals_the_model_under_any_profile(rules in profiles(), seed: u64) {
        let generator = Generator { dialects: vec![rules], long_haystacks: false, ..Generator::default() };
        let mut panel = our_matchers();
        for case in (0..25).map(|number| generator.case(seed, number)) {
            for result in &compare(&mut panel, &case).results {
                prop_assert_eq!(result.wrong().next(), None, "{} on {:?}", panel.label(result.subject), case);
            }
        }
    }
}

fn our_matchers() -> Panel {
    let with_sets = subjects::ours::subjects().into_iter().map(subjects::sets::add_to);
    Panel::new(with_sets.collect(), &[], None).unwrap()
}

fn compare(panel: &mut Panel, case: &Case) -> Comparison {
    let mut oracle = Oracle::new(case);
    let subjects = panel.examined(case.rules()).into_iter();
    let ask = |subject| (subject, judge::ask(panel, subject, case, &mut oracle));
    let replies = subjects.map(ask).collect();
    judge::grade_all(panel, case, oracle, replies)
}

fn answers(case: &Case) -> Vec<Option<crate::case::answer::Matches>> {
    let mut oracle = Oracle::new(case);
    (0..case.haystacks.len()).map(|index| oracle.answer(index).cloned()).collect()
}

/// Pairs that mean the same in every dialect, where `X` is one character.
const EQUIVALENT: &[(&str, &str)] = &[
    ("XX*", "X+"),
    ("X{2,3}", "XXX?"),
    ("X{0,}?", "X*?"),
    ("(?:X|)", "X?"),
    ("(?:|X)", "X??"),
    ("(?:Xb|Xa)", "X[ab]"),
    ("(?U:X+)", "X+?"),
];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(600) })]

    #[test]
    fn every_matcher_equals_the_model(case in cases()) {
        let mut panel = our_matchers();
        let comparison = compare(&mut panel, &case);
        prop_assert!(comparison.contradictions.is_empty());
        for result in &comparison.results {
            prop_assert_eq!(result.wrong().next(), None, "{}", panel.label(result.subject));
        }
    }

    #[test]
    fn printing_then_parsing_gives_the_same_tree(mut case in cases()) {
        // Under normalization it matters whether a mark is escaped, which printing does not keep.
        case.options.normalization = None;
        if let Ok(tree) = case.tree() {
            prop_assert_eq!(case.with_pattern(print(&tree, case.grammar())).tree(), Ok(tree));
        }
    }

    #[test]
    fn another_spelling_answers_alike(case in cases(), choice: u64) {
        if let Some(other) = respell(&case, choice) {
            for (answer, other) in answers(&case).into_iter().zip(answers(&other)).filter_map(|(a, b)| a.zip(b)) {
                prop_assert_eq!(answer, other);
            }
        }
    }

    #[test]
    fn equivalent_patterns_answer_alike(
        (left, right) in prop::sample::select(EQUIVALENT),
        atom in prop::sample::select(&["a", "[ab]", ".", r"\w", "é"][..]),
        (before, after) in ("[ab^]{0,2}", "[ab$]{0,2}"),
        dialect in prop::sample::select(Dialect::ALL),
        haystack in "[abé\n]{0,8}",
    ) {
        let grammar = rexam_engine::internals::Rules::from(dialect).grammar();
        let flags = grammar.flags;
        // The pairs are in Perl's notation.
        prop_assume!(!grammar.notation.is_posix());
        prop_assume!(!left.contains('U') || flags.iter().any(|&(letter, _)| letter == "U"));
        let [left, right] = [left, right].map(|middle| {
            let pattern = format!("{before}({}){after}", middle.replace('X', atom));
            let regex = rexam_engine::RegexBuilder::new(&pattern).dialect(dialect).build().unwrap();
            format!("{:?}", regex.captures_iter(&haystack).collect::<Vec<_>>())
        });
        prop_assert_eq!(left, right);
    }
}

#[test]
fn a_mutant_keeps_to_what_the_subject_takes() {
    let generator = Generator {
        longest_only: false,
        offers: Vec::new(),
        dialects: vec![Dialect::Pcre2.into()],
        without: vec![Feature::Backref, Feature::Lookaround],
        without_nestings: Vec::new(),
        with_options: false,
        with_flags: false,
        long_haystacks: false,
        operations: Vec::new(),
    };
    let mut case = generator.fresh(0);
    for seed in 0..500 {
        case = generator.mutant(&case, seed);
        assert!(generator.allows(&case) && case.options == Default::default(), "{case:?}");
    }
}

#[test]
fn a_long_haystack_comes_now_and_then_and_our_engine_answers_it() {
    let is_long = |haystack: &Vec<u8>| haystack.len() > 2_000;
    let cases = (0..4_000).map(|number| Generator::default().case(3, number));
    let long_ones: Vec<Case> = cases.filter(|case| case.options.match_limit.is_some()).collect();
    assert!((1..20).contains(&long_ones.len()), "{} are long", long_ones.len());
    let names = ["library".to_owned(), "library-bytes".to_owned()];
    let mut panel = Panel::new(subjects::built_in(), &names, None).unwrap();
    let mut agreed = 0;
    for case in &long_ones {
        let (comparison, index) =
            (compare(&mut panel, case), case.haystacks.iter().position(is_long));
        assert!(comparison.is_unanimous(), "{}", case.pattern);
        let grades = comparison.results.iter().map(|result| result.grades[index.unwrap()]);
        agreed += grades.filter(|&grade| grade == Grade::Right).count();
    }
    assert!(agreed > 0);
}

#[test]
fn generated_cases_compile_and_match() {
    let cases: Vec<Case> = (0..900).map(|number| Generator::default().case(5, number)).collect();
    let compiled = cases.iter().filter(|case| case.hir().is_ok()).count();
    let all: Vec<_> = cases.iter().flat_map(answers).collect();
    let matching = all
        .iter()
        .flatten()
        .filter(|matches| matches.spans().iter().any(|span| span.0 < span.1))
        .count();
    assert!(compiled * 100 >= cases.len() * 95, "{compiled} compile");
    assert!(matching * 100 >= all.len() * 40, "{matching} of {} match", all.len());
}
