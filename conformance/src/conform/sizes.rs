//! The built-in suite of large cases. Their answers are known from how they are built.

use std::path::PathBuf;

use rexam_engine::Dialect;

use super::suites::Suite;
use crate::case::Case;
use crate::case::case_file::{Expected, Test};
use crate::generate::ladder::rungs::LADDERS;

pub const NAME: &str = "sizes";

/// `rexam fuzz` takes every power, and this suite these and the highest.
const POWERS: [u32; 3] = [5, 6, 8];

pub fn suite() -> Suite {
    let mut tests = Vec::new();
    for ladder in &LADDERS {
        let around = |power: u32| [(1 << power) - 1, 1 << power, (1 << power) + 1];
        let lower = POWERS.into_iter().filter(|&power| power < ladder.top).flat_map(around);
        for size in lower.chain([(1 << ladder.top) + 1]) {
            let rung = ladder.rung(size);
            // No match starts in a miss, so those add no match, and move none.
            let haystack = [rung.text].into_iter().chain(rung.misses).collect::<Vec<_>>().join("-");
            let case = Case::new(Dialect::default(), &rung.pattern, [haystack]);
            let expected = Expected::Spans { matches: rung.matches, width: usize::MAX };
            tests.push(Test::new(
                format!("{}-{size}", ladder.name),
                tests.len() + 1,
                case,
                expected,
            ));
        }
    }
    Suite { name: NAME.to_owned(), path: PathBuf::from(NAME), tests }
}
