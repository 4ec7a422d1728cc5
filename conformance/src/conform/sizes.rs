//! The built-in suite of large cases. Their answers are known from how they are built.

use std::collections::BTreeSet;

use rexam_engine::Dialect;
use rexam_oracle::case::Case;
use rexam_oracle::case::case_file::{Expected, Test};
use rexam_oracle::generate::ladder::rungs::LADDERS;

pub const NAME: &str = "sizes";

/// `rexam fuzz` takes every power, and this suite these and the highest.
const POWERS: [u32; 3] = [5, 6, 8];

pub fn tests() -> Vec<Test> {
    let mut tests = Vec::new();
    for ladder in &LADDERS {
        let around = |power: u32| [(1 << power) - 1, 1 << power, (1 << power) + 1];
        let lower = POWERS.into_iter().filter(|&power| power <= ladder.top).flat_map(around);
        for size in lower.chain([(1 << ladder.top) + 1]).collect::<BTreeSet<usize>>() {
            let rung = ladder.rung(size);
            // No match starts in a miss, so those add no match. At the top they would take too long.
            let misses = rung.misses.into_iter().filter(|_| size < 1 << ladder.top);
            let haystack = [rung.text].into_iter().chain(misses).collect::<Vec<_>>().join("-");
            // Some matchers take only anchored patterns.
            let is_anchored = size.is_power_of_two()
                && matches!(&rung.matches[..], [only] if matches!(only[0], Some((0, _))));
            let pattern = if is_anchored { format!("^(?:{})", rung.pattern) } else { rung.pattern };
            let case = Case::new(Dialect::default(), &pattern, [haystack]);
            let expected = Expected::Spans { matches: rung.matches, width: usize::MAX };
            tests.push(Test::new(
                format!("{}-{size}", ladder.name),
                tests.len() + 1,
                case,
                expected,
            ));
        }
    }
    tests
}
