//! The loop of a vector scan, which each set of instructions gets its own copy of.
//!
//! It is a macro, and has no closures, since the compiler inlines an instruction only into a function
//! that names its feature. A call for each vector would make the scan fifty times slower.

/// Defines `kernel`, in a module that has these functions on 64 bytes at a time: `splat`, `load`,
/// `load_ending`, `part_of`, `keep_accepted`, `add_differences`, `least`, `either` and `zeros`. It also
/// has the constants `IS_ASCII_CHEAPER`, `IS_A_BRANCH_DEARER` than a block that was not needed, and
/// `BLOCKS`, the number of blocks that are tested together.
macro_rules! kernel {
    ($features:literal) => {
        use super::probe::Probe;
        use super::scan::{ByteTest, Hits, Kernel, PLACES, VectorScan};
        use crate::prefilter::shapes::LONGEST;

        pub fn kernel(probes: usize, test: ByteTest) -> Kernel {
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
                ByteTest::Compare => of::<true, false>(probes),
                ByteTest::LookUpAscii => of::<false, IS_ASCII_CHEAPER>(probes),
                ByteTest::LookUp => of::<false, false>(probes),
            }
        }

        /// For each place, the differences from narrow probes, or else the buckets that all accept.
        macro_rules! lanes {
            ($probes:ident, |$offset:ident| $load:expr) => {{
                let mut lanes = splat(if NARROW { 0 } else { u8::MAX });
                for probe in $probes {
                    let $offset = probe.offset % LONGEST;
                    lanes = match NARROW {
                        true => add_differences(lanes, probe.comparison, $load),
                        false => keep_accepted(lanes, probe, $load, ASCII),
                    };
                }
                lanes
            }};
        }

        macro_rules! places {
            ($lanes:expr) => {
                if NARROW { zeros($lanes) } else { !zeros($lanes) }
            };
        }

        /// `COUNT` is the number of probes, or 0 for any number.
        #[target_feature(enable = $features)]
        pub fn next_block<const COUNT: usize, const NARROW: bool, const ASCII: bool>(
            scan: &VectorScan,
            haystack: &[u8],
            at: usize,
        ) -> Hits {
            let rest = haystack.len() - at;
            if rest > 2 * PLACES {
                return far_from_the_end::<COUNT, NARROW, ASCII>(scan, haystack, at);
            }
            let probes = if COUNT == 0 { &scan.probes[..] } else { &scan.probes[..COUNT] };
            let ending = load_ending(haystack, at);
            let first = places!(lanes!(probes, |offset| part_of(ending, 0, offset)));
            let second = match IS_A_BRANCH_DEARER || rest > PLACES {
                true => places!(lanes!(probes, |offset| part_of(ending, 1, offset))),
                false => 0,
            };
            let within = u128::MAX >> (2 * PLACES - rest);
            let (first, second) = (first & within as u64, second & (within >> PLACES) as u64);
            if first != 0 {
                Hits { base: at, places: first }
            } else {
                Hits { base: at + PLACES, places: second }
            }
        }

        /// It stands apart, so that a short haystack does not pay for the registers that this needs.
        #[target_feature(enable = $features)]
        #[inline(never)]
        fn far_from_the_end<const COUNT: usize, const NARROW: bool, const ASCII: bool>(
            scan: &VectorScan,
            haystack: &[u8],
            mut at: usize,
        ) -> Hits {
            let probes = if COUNT == 0 { &scan.probes[..] } else { &scan.probes[..COUNT] };
            // A hit is often near, so one block comes first.
            while haystack.len() - at > 2 * PLACES {
                let window = &haystack[at..][..PLACES + LONGEST];
                let places = places!(lanes!(probes, |offset| load(&window[offset..])));
                if places != 0 {
                    return Hits { base: at, places };
                }
                // From here on, the first probe's loads cross no line of the cache.
                at += PLACES - (window.as_ptr().addr() + probes[0].offset) % PLACES;
                while let Some(window) =
                    haystack[at..].first_chunk::<{ BLOCKS * PLACES + LONGEST }>()
                {
                    let mut blocks = [splat(0); BLOCKS];
                    let mut any = splat(if NARROW { u8::MAX } else { 0 });
                    for (number, block) in blocks.iter_mut().enumerate() {
                        *block = lanes!(probes, |offset| load(&window[number * PLACES + offset..]));
                        any = if NARROW { least(any, *block) } else { either(any, *block) };
                    }
                    if places!(any) != 0 {
                        for (number, block) in blocks.into_iter().enumerate() {
                            if places!(block) != 0 {
                                return Hits { base: at + number * PLACES, places: places!(block) };
                            }
                        }
                    }
                    at += BLOCKS * PLACES;
                }
            }
            next_block::<COUNT, NARROW, ASCII>(scan, haystack, at)
        }
    };
}

pub(super) use kernel;
