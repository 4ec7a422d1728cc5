//! Holds linear verdicts on random patterns against the model's steps on texts that repeat a word.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use rexam_engine::Dialect;
use rexam_oracle::case::Case;
use rexam_oracle::model::Model;

use super::{Complexity, MOST_PATHS, growth};

const ATOMS: &[&str] = &[
    "a", "a", "b", "ab", "[ab]", ".", " ", r"\w", "", "^", "$", r"\b", r"\1", "(?<=a)", "(?<!ab)",
];
const OPENINGS: &[&str] = &["(", "(?:", "(?:", "(?>", "(?=", "(?!"];
const REPEATS: &[&str] =
    &["", "", "?", "*", "+", "*?", "+?", "++", "{2}", "{0,3}", "{1,9}", "{0,30}", "{14}", "{3,}"];
const WORDS: &[&str] = &["a", "b", " ", "ab", "a ", "b ", "aab", "abb", "ab "];
const ENDS: &[&str] = &["", "a", "b", "!", "\n!"];
/// A path takes a few steps to get from one byte to the next.
const STEPS_PER_PATH: usize = 16;
/// The last is beyond what counts within the limit can reach.
const COPIES: [usize; 3] = [24, 150, 1500];

fn patterns() -> impl Strategy<Value = String> {
    let part = select(ATOMS).prop_map(str::to_owned).prop_recursive(4, 12, 3, |inner| {
        let group = (select(OPENINGS), inner.clone(), select(REPEATS));
        prop_oneof![
            3 => group.prop_map(|(opening, body, repeat)| format!("{opening}{body}){repeat}")),
            2 => prop::collection::vec(inner.clone(), 2..4).prop_map(|items| items.concat()),
            1 => [inner.clone(), inner].prop_map(|[left, right]| format!("(?:{left}|{right})")),
        ]
    });
    let start = select(&["", "^", "(a|b+)"][..]);
    (start, part, select(&["", "$", "b", "c"][..]))
        .prop_map(|(start, part, end)| format!("{start}{part}{end}"))
}

/// Whether the text is crowded, or twice its copies go on taking three times the steps.
fn is_slow(model: &mut Model, [prefix, word, suffix]: [&str; 3]) -> bool {
    for copies in COPIES {
        let texts =
            [copies, 2 * copies].map(|count| format!("{prefix}{}{suffix}", word.repeat(count)));
        let [once, twice] = texts.each_ref().map(|text| model.steps(text.as_bytes()));
        if once > texts[0].len() * MOST_PATHS as usize * STEPS_PER_PATH {
            return true;
        } else if twice <= 3 * once {
            return false;
        }
    }
    true
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_text_is_slow_for_a_linear_pattern(
        pattern in patterns(),
        dialect in select(Dialect::ALL),
    ) {
        let case = Case { budget: 20_000_000, ..Case::new(dialect, &pattern, [""]) };
        let Ok(hir) = case.hir() else { return Ok(()) };
        if growth(&case, &hir).class == Complexity::Linear {
            let mut model = Model::new(&hir, &case);
            for word in WORDS {
                for prefix in &ENDS[..3] {
                    for suffix in ENDS {
                        let text = [*prefix, word, suffix];
                        prop_assert!(!is_slow(&mut model, text), "{:?}", text);
                    }
                }
            }
        }
    }
}
