//! Checks that one search takes linear time: ten times the haystack may take 15 times as long.
//!
//! The prefilter and the shortcuts are off, since they would rule most of these haystacks out at once.

mod posix;

use std::process::ExitCode;
use std::time::Instant;

use rexam_engine::{Dialect, MatcherKind, Regex, RegexBuilder};

const MOST_GROWTH: f64 = 15.0;
const ROUNDS: usize = 7;

fn run_of_a(length: usize, end: &str) -> String {
    "a".repeat(length) + end
}

fn coin_flips(length: usize, end: &str) -> String {
    let flips = std::iter::successors(Some(1u64), |state| {
        Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1))
    });
    flips.take(length).map(|state| if state >> 63 == 0 { 'a' } else { 'b' }).collect::<String>()
        + end
}

fn seconds(build: impl Fn() -> Regex, haystack: &str) -> Option<f64> {
    let regex = build();
    let started = Instant::now();
    regex.find(haystack).ok().map(|_| started.elapsed().as_secs_f64())
}

fn main() -> ExitCode {
    let are_met = [searches_are_linear(), posix::groups_are_linear_and_fast()];
    ExitCode::from(u8::from(are_met.contains(&false)))
}

fn searches_are_linear() -> bool {
    let traps = [
        ("(a*)*b", run_of_a as fn(usize, &str) -> String, "!"),
        ("(a|a)*b", run_of_a, "!"),
        ("(a+)+$", run_of_a, "!"),
        ("(?:(?=a*b)a)*c", run_of_a, "b"),
        ("(?<=a+)a*b", run_of_a, "!"),
        ("(?>a|aa)*b", run_of_a, "!"),
        ("[ab]*a[ab]{20}c", coin_flips, "!"),
    ];
    let mut is_linear = true;
    println!("{:<18} {:<10} {:>10} {:>10} {:>7}", "pattern", "matcher", "100 KB", "1 MB", "growth");
    for (pattern, text, end) in traps {
        let haystacks = [text(100_000, end), text(1_000_000, end)];
        for matcher in
            [MatcherKind::Meta, MatcherKind::Backtrack, MatcherKind::PikeVm, MatcherKind::Lazy]
        {
            let build = || {
                RegexBuilder::new(pattern)
                    .dialect(Dialect::Fancy)
                    .matcher(matcher)
                    .prefilter(false)
                    .shortcuts(false)
                    .build()
            };
            if build().is_err() {
                continue;
            }
            let mut best = [f64::INFINITY; 2];
            for index in (0..2 * ROUNDS).map(|round| round % 2) {
                best[index] = best[index].min(
                    seconds(|| build().expect("it was built above"), &haystacks[index])
                        .unwrap_or(f64::INFINITY),
                );
            }
            let growth = best[1] / best[0];
            is_linear &= growth <= MOST_GROWTH;
            println!(
                "{pattern:<18} {matcher:<10} {:>7.2} ms {:>7.2} ms {growth:>7.1}",
                best[0] * 1e3,
                best[1] * 1e3
            );
        }
    }
    is_linear
}
