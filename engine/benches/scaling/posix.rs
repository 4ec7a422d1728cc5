//! The same for POSIX's groups, which must also take at most half of the C library's time.

use std::time::Instant;

use rexam_engine::{Dialect, RegexBuilder};

use super::{MOST_GROWTH, ROUNDS, coin_flips, run_of_a};

const MOST_OF_THE_C_LIBRARY: f64 = 0.5;

/// The least time of `search`, which gives the end of its match.
fn best_seconds(rounds: usize, haystack: &str, search: impl Fn() -> Option<usize>) -> f64 {
    let time = |_| {
        let started = Instant::now();
        assert_eq!(search(), Some(haystack.len()));
        started.elapsed().as_secs_f64()
    };
    (0..rounds).map(time).fold(f64::INFINITY, f64::min)
}

/// Compiles and searches in the C locale, which is the library's fastest.
#[cfg(unix)]
#[expect(unsafe_code, reason = "regcomp has no safe binding")]
fn c_library_seconds(pattern: &str, haystack: &str) -> Option<f64> {
    let [pattern, text] =
        [pattern, haystack].map(|text| std::ffi::CString::new(text).expect("it has no NUL"));
    let search = || {
        let mut regex = std::mem::MaybeUninit::uninit();
        let mut groups = [libc::regmatch_t { rm_so: -1, rm_eo: -1 }; 8];
        // SAFETY: both texts end in NUL, `groups` has the room stated, and `regex` is used only
        // between a `regcomp` that succeeded and its `regfree`.
        let error = unsafe {
            assert_eq!(libc::regcomp(regex.as_mut_ptr(), pattern.as_ptr(), libc::REG_EXTENDED), 0);
            let error =
                libc::regexec(regex.as_ptr(), text.as_ptr(), groups.len(), groups.as_mut_ptr(), 0);
            libc::regfree(regex.as_mut_ptr());
            error
        };
        usize::try_from(groups[0].rm_eo).ok().filter(|_| error == 0)
    };
    Some(best_seconds(3, haystack, search))
}

#[cfg(not(unix))]
fn c_library_seconds(_pattern: &str, _haystack: &str) -> Option<f64> {
    None
}

fn fields(length: usize, end: &str) -> String {
    "key=value,".repeat(length / 10) + end
}

pub fn groups_are_linear_and_fast() -> bool {
    let workloads = [
        ("(a|aa)*", run_of_a as fn(usize, &str) -> String, ""),
        ("(a*)*(a*)b", run_of_a, "b"),
        ("((a)|(a*b))*", run_of_a, ""),
        ("(.*)(.*)(.*)!", coin_flips, "!"),
        ("(a|ab|b|ba)*(b*)c", coin_flips, "c"),
        ("([ab]*)a([ab]{5})c", coin_flips, "abbbbbc"),
        ("(([a-z]+)=([a-z]*),)+", fields, ""),
    ];
    println!(
        "\n{:<22} {:>10} {:>10} {:>7} {:>11} {:>6}",
        "POSIX's groups", "100 KB", "1 MB", "growth", "C library", "ratio"
    );
    let mut is_met = true;
    for (pattern, text, end) in workloads {
        let haystacks = [text(100_000, end), text(1_000_000, end)];
        let [short, long] = haystacks.each_ref().map(|haystack| {
            best_seconds(ROUNDS, haystack, || {
                let regex = RegexBuilder::new(pattern).dialect(Dialect::Posix).build().ok()?;
                Some(regex.captures(haystack).ok()??.get(0)?.end())
            })
        });
        let theirs = c_library_seconds(pattern, &haystacks[1]);
        is_met &= long / short <= MOST_GROWTH
            && theirs.is_none_or(|theirs| long / theirs <= MOST_OF_THE_C_LIBRARY);
        let theirs = theirs.unwrap_or(f64::NAN);
        println!(
            "{pattern:<22} {:>7.2} ms {:>7.2} ms {:>7.1} {:>8.2} ms {:>6.2}",
            short * 1e3,
            long * 1e3,
            long / short,
            theirs * 1e3,
            long / theirs
        );
    }
    is_met
}
