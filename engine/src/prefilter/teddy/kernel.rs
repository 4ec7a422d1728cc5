//! The loop of a vector scan, which each set of instructions gets its own copy of.
//!
//! It is a macro, and has no closures, since the compiler inlines an instruction only into a function
//! that names its feature. A call for each vector would make the scan fifty times slower.

/// Defines `kernel`, in a module that has these functions on 64 bytes at a time: `splat`, `load`,
/// `load_near_end`, `keep_accepted`, `add_differences` and `zeros`, and the constant `IS_ASCII_CHEAPER`.
macro_rules! kernel {
    ($features:literal) => {
        use super::probe::Probe;
        use super::scan::{Block, Kernel, PLACES, Scan, Test};
        use crate::prefilter::shapes::LONGEST;

        pub fn kernel(probes: usize, test: Test) -> Kernel {
            // With a fixed number of probes, their tables stay in registers.
            fn of<const NARROW: bool, const ASCII: bool>(probes: usize) -> Kernel {
                match probes {
                    1 => next_block::<1, NARROW, ASCII>,
                    2 => next_block::<2, NARROW, ASCII>,
                    3 => next_block::<3, NARROW, ASCII>,
                    4 => next_block::<4, NARROW, ASCII>,
                    _ => next_block::<0, NARROW, ASCII>,
                }
            }
            match test {
                Test::Compare => of::<true, false>(probes),
                Test::LookUpAscii => of::<false, IS_ASCII_CHEAPER>(probes),
                Test::LookUp => of::<false, false>(probes),
            }
        }

        /// The places at which every probe accepts one same bucket.
        macro_rules! places {
            ($probes:ident, |$offset:ident| $load:expr) => {{
                let mut lanes = splat(if NARROW { 0 } else { u8::MAX });
                for probe in $probes {
                    let $offset = probe.offset % LONGEST;
                    lanes = match NARROW {
                        true => add_differences(lanes, probe.narrow.unwrap_or_default(), $load),
                        false => keep_accepted(lanes, probe, $load, ASCII),
                    };
                }
                if NARROW { zeros(lanes) } else { !zeros(lanes) }
            }};
        }

        /// `COUNT` is the number of probes, or 0 for any number.
        #[target_feature(enable = $features)]
        fn next_block<const COUNT: usize, const NARROW: bool, const ASCII: bool>(
            scan: &Scan,
            haystack: &[u8],
            mut at: usize,
        ) -> Block {
            let probes = if COUNT == 0 { &scan.probes[..] } else { &scan.probes[..COUNT] };
            // A hit is often near, so one block comes first.
            if let Some(window) = haystack[at..].first_chunk::<{ PLACES + LONGEST }>() {
                let places = places!(probes, |offset| load(&window[offset..]));
                if places != 0 {
                    return Block { base: at, places };
                }
                // From here on, the first probe's loads cross no line of the cache.
                at += PLACES - (window.as_ptr().addr() + probes[0].offset) % PLACES;
                while let Some(window) = haystack[at..].first_chunk::<{ 2 * PLACES + LONGEST }>() {
                    let first = places!(probes, |offset| load(&window[offset..]));
                    let second = places!(probes, |offset| load(&window[PLACES + offset..]));
                    if first | second != 0 {
                        let (base, places) =
                            if first != 0 { (at, first) } else { (at + PLACES, second) };
                        return Block { base, places };
                    }
                    at += 2 * PLACES;
                }
            }
            loop {
                let rest = haystack.len() - at;
                let within = u64::MAX >> PLACES.saturating_sub(rest);
                let places =
                    within & places!(probes, |offset| load_near_end(haystack, at + offset));
                if places != 0 || rest <= PLACES {
                    return Block { base: at, places };
                }
                at += PLACES;
            }
        }
    };
}

pub(super) use kernel;
