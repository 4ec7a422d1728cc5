//! Holds the proofs against the model, on random pairs of small patterns.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use rexam_engine::Dialect;
use rexam_engine::internals::hir::Hir;
use rexam_oracle::case::answer::Groups;
use rexam_oracle::case::{Case, CaseOptions};
use rexam_oracle::model::Model;

use super::Sameness;
use super::proof::{Proof, prove, prove_through_the_text};
use super::referee::differ;
use super::texts::Texts;

const CASES: u32 = 600;
const LONGEST: usize = 4;
const ATOMS: &[&str] = &[
    "a",
    "b",
    "[ab]",
    ".",
    r"\n",
    "",
    "^",
    "$",
    r"\b",
    r"\B",
    "(?m:$)",
    r"\G",
    "(?<=ab)",
    "(?<!a|bb)",
];
const AROUND: &[(&str, &str)] = &[
    ("(?:", ")*"),
    ("(?:", ")+?"),
    ("(?:", ")?"),
    ("(?:", ")*+"),
    ("(?:", "){1,2}"),
    ("(", ")"),
    ("(?>", ")"),
    ("(?=", ")"),
    ("(?!", ")"),
    ("(?<=", ")"),
];

fn patterns() -> impl Strategy<Value = String> {
    let atoms = prop::sample::select(ATOMS).prop_map(str::to_owned);
    atoms.prop_recursive(3, 8, 2, |inner| {
        prop_oneof![
            (inner.clone(), inner.clone()).prop_map(|(a, b)| a + &b),
            (inner.clone(), inner.clone()).prop_map(|(a, b)| format!("(?:{a}|{b})")),
            (prop::sample::select(AROUND), inner)
                .prop_map(|((opening, closing), body)| format!("{opening}{body}{closing}")),
        ]
    })
}

/// Two patterns that differ in one part, so that many pairs are the same or nearly so.
fn pairs() -> impl Strategy<Value = [String; 2]> {
    let arounds = [prop::sample::select(AROUND), prop::sample::select(AROUND)];
    (patterns(), patterns(), arounds, patterns()).prop_map(|(before, part, arounds, after)| {
        arounds.map(|(opening, closing)| format!("{before}{opening}{part}{closing}{after}"))
    })
}

fn words(letters: [char; 3]) -> Vec<String> {
    let mut words = vec![String::new()];
    for index in 0.. {
        if words[index].chars().count() == LONGEST {
            break;
        }
        words.extend(letters.map(|letter| format!("{}{letter}", words[index])));
    }
    words
}

/// The first match of a search from each start, without the unset groups at its end.
fn searches(case: &Case, hir: &Hir, text: &str) -> Vec<Option<Groups>> {
    let from = |start| {
        let bounds = Some((start, text.len()));
        let options = CaseOptions { bounds, match_limit: Some(1), ..case.options };
        let answer = Model::new(hir, &Case { options, ..case.clone() }).answer(text.as_bytes());
        let mut groups = answer.unwrap().groups().first().cloned()?;
        while groups.pop_if(|last| last.is_none()).is_some() {}
        Some(groups)
    };
    (0..=text.len()).map(from).collect()
}

fn dialect(name: &str) -> Dialect {
    name.parse().unwrap()
}

fn runner() -> TestRunner {
    let config = Config { cases: CASES, failure_persistence: None, ..Config::default() };
    TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha))
}

#[test]
fn a_proof_holds_on_every_short_text_and_no_witness_is_shorter() {
    let words = words(['a', 'b', '\n']);
    let (proved, separated) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    let dialects = prop::sample::select(["pcre2", "fancy", "python"].map(dialect).to_vec());
    let check = |(pair, dialect): ([String; 2], Dialect)| {
        let cases = pair.each_ref().map(|pattern| Case::new(dialect, pattern, [""]));
        let [Ok(a), Ok(b)] = cases.each_ref().map(Case::hir) else { return Ok(()) };
        let differ_on = |text: &str| searches(&cases[0], &a, text) != searches(&cases[1], &b, text);
        let shortest = words.iter().find(|word| differ_on(word));
        let scope = Sameness { texts: Texts::Any, has_groups: true };
        let all_differ_on = |text: &&String| {
            let answer = |case, hir| Model::new(hir, case).answer(text.as_bytes()).unwrap();
            differ(&answer(&cases[0], &a), &answer(&cases[1], &b), true)
        };
        match (prove_through_the_text([&a, &b], scope, 1_000_000), words.iter().find(all_differ_on))
        {
            (Proof::Same(_), witness) => prop_assert_eq!(witness, None),
            (Proof::Separated(text), Some(witness)) => prop_assert!(text.len() <= witness.len()),
            _ => {}
        }
        match prove([&a, &b], scope, 1_000_000) {
            Proof::Same(_) => {
                prop_assert_eq!(shortest, None);
                proved.set(proved.get() + 1);
            }
            Proof::Separated(text) => {
                prop_assert!(shortest.is_none_or(|word| word.len() >= text.len()), "{text:?}");
                // The text may instead show a choice that the dialect leaves open, or an attempt
                // away from `\G` that no search from its own start makes.
                let may_be_hidden = a.unspecified.loop_rule || pair[0].contains(r"\G");
                prop_assert!(may_be_hidden || differ_on(&text), "{text:?}");
                separated.set(separated.get() + 1);
            }
            Proof::TooLarge | Proof::Open(_) => {}
        }
        Ok(())
    };
    runner().run(&(pairs(), dialects), check).unwrap();
    assert!(proved.get() > 50 && separated.get() > 50, "{proved:?} {separated:?}");
}

#[test]
fn what_is_proved_of_bytes_holds_on_wide_characters() {
    let words = words(['a', 'b', 'é']);
    let parts = prop::sample::select(
        &[".*", ".+", ".*?", "(.*)", "[^a]+?", "(?:a.*)*", "(.+|b)?", "a", "b", "$", r"\B"][..],
    );
    let proved = std::cell::Cell::new(0);
    let check = |parts: Vec<&str>| {
        let plain = Case::new(dialect("pcre2"), &parts.concat(), [""]);
        let in_mode = |utf8| Case {
            options: CaseOptions { unicode: false, utf8, ..plain.options },
            ..plain.clone()
        };
        let cases = [false, true].map(in_mode);
        let [a, b] = cases.each_ref().map(|case| case.hir().unwrap());
        let scope = Sameness { texts: Texts::Any, has_groups: true };
        if let Proof::Same(_) = prove([&a, &b], scope, 1_000_000) {
            proved.set(proved.get() + usize::from(plain.pattern.contains('.')));
            for word in &words {
                let answer = |case, hir| Model::new(hir, case).answer(word.as_bytes());
                prop_assert_eq!(answer(&cases[0], &a), answer(&cases[1], &b), "{:?}", word);
            }
        }
        Ok(())
    };
    runner().run(&prop::collection::vec(parts, 2..5), check).unwrap();
    assert!(proved.get() > 10, "{proved:?}");
}
