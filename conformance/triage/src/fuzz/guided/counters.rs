//! Reads and rewrites libFuzzer's coverage counters, so that only the engine under test guides it.
//!
//! cargo-fuzz counts the branches of every crate that it builds. Left alone, an input would be kept
//! for reaching a new branch of the model or of the TOML reader. So the counters are read right
//! after the subjects have run, and that reading is all that libFuzzer gets to see.

#![allow(unsafe_code)]

/// Counters are passed over this many at a time while none of them is new.
const CHUNK: usize = 256;

/// The branches that the last input reached, and those that any kept input has.
///
/// How often a branch was taken is left out. Over many haystacks those counts vary so much that
/// most inputs would look new.
pub struct Coverage {
    /// For each counter, all ones until a kept input or the harness itself has raised it.
    unseen: Vec<[u8; CHUNK]>,
    /// The counters that the last input raised, and no kept one had.
    new: Vec<usize>,
}

impl Coverage {
    pub fn new(counters: &impl Counters) -> Coverage {
        let unseen = vec![[u8::MAX; CHUNK]; counters.count().div_ceil(CHUNK)];
        Coverage { unseen, new: Vec::new() }
    }

    /// Leaves out, from now on, each counter that has been raised since the input began.
    pub fn ignore_raised(&mut self, counters: &impl Counters) {
        self.read(counters);
        self.keep();
    }

    /// Notes what has been reached since the counters were cleared.
    pub fn read(&mut self, counters: &impl Counters) {
        self.new.clear();
        for (start, unseen) in (0..).step_by(CHUNK).zip(&self.unseen) {
            let chunk = counters.chunk(start);
            let new_hits = || chunk.iter().zip(unseen).map(|(hits, unseen)| hits & unseen);
            // Unlike `any`, this is done with vectors.
            if new_hits().fold(0, |all, hits| all | hits) != 0 {
                let indexed = (start..).zip(new_hits());
                self.new.extend(indexed.filter_map(|(index, hits)| (hits != 0).then_some(index)));
            }
        }
    }

    /// Whether the last reading has anything that no kept input had. In a build without counters
    /// nothing can tell, so every input counts as new.
    pub fn is_new(&self) -> bool {
        self.unseen.is_empty() || !self.new.is_empty()
    }

    /// Leaves in the counters, for libFuzzer, only what is new in the last reading.
    pub fn show(&self, counters: &mut impl Counters) {
        counters.clear();
        self.new.iter().for_each(|&index| counters.raise(index));
    }

    /// Counts the last reading as seen.
    pub fn keep(&mut self) {
        self.new.iter().for_each(|&index| self.unseen.as_flattened_mut()[index] = 0);
    }
}

/// A row of hit counts, one for each branch.
pub trait Counters {
    fn count(&self) -> usize;
    fn clear(&mut self);
    fn raise(&mut self, index: usize);
    /// The counts from `start` on, with zeros past the last.
    fn chunk(&self, start: usize) -> [u8; CHUNK];
}

/// The counters of this program: first those of its C code, then those of its Rust code.
///
/// They are reached through raw pointers only, since this very code may be raising some of them.
pub struct Linked {
    rust: *mut u8,
    rust_count: usize,
    c_count: usize,
}

const C_COUNTERS: usize = 1 << 14;

/// `fuzz/pcre2_coverage.c` raises these. libFuzzer finds them by the name of their section.
#[cfg_attr(
    all(fuzzing, target_os = "linux"),
    unsafe(export_name = "rexam_c_counters"),
    unsafe(link_section = "__libfuzzer_extra_counters")
)]
static mut C_TABLE: [u8; C_COUNTERS] = [0; C_COUNTERS];

impl Linked {
    #[cfg(all(fuzzing, target_os = "linux"))]
    pub fn find() -> Linked {
        // The linker defines these at the two ends of the section that holds LLVM's counters.
        unsafe extern "C" {
            static mut __start___sancov_cntrs: u8;
            static mut __stop___sancov_cntrs: u8;
        }
        let (start, stop) = (&raw mut __start___sancov_cntrs, &raw mut __stop___sancov_cntrs);
        // The section is many objects, so its pointer must not be that of the one at its start.
        let rust = std::ptr::with_exposed_provenance_mut(std::hint::black_box(start.addr()));
        Linked { rust, rust_count: stop.addr() - start.addr(), c_count: C_COUNTERS }
    }

    /// Elsewhere the counters are left as they are, and all the code that has any is the guide.
    #[cfg(not(all(fuzzing, target_os = "linux")))]
    pub fn find() -> Linked {
        Linked { rust: std::ptr::dangling_mut(), rust_count: 0, c_count: 0 }
    }

    /// The counter with this index, and how many lie from there to the end of its table.
    fn place(&self, index: usize) -> (*mut u8, usize) {
        assert!(index < self.count(), "there is no counter {index}");
        match index.checked_sub(self.c_count) {
            None => ((&raw mut C_TABLE).cast::<u8>().wrapping_add(index), self.c_count - index),
            Some(offset) => (self.rust.wrapping_add(offset), self.rust_count - offset),
        }
    }
}

impl Counters for Linked {
    fn count(&self) -> usize {
        self.c_count + self.rust_count
    }

    fn clear(&mut self) {
        // SAFETY: each table is writable for this length, and any value is a valid count. libFuzzer
        // clears them in the same way, on this same thread.
        unsafe {
            (&raw mut C_TABLE).cast::<u8>().write_bytes(0, self.c_count);
            self.rust.write_bytes(0, self.rust_count);
        }
    }

    fn raise(&mut self, index: usize) {
        // SAFETY: `place` gives a byte within one of the tables.
        unsafe { self.place(index).0.write(1) };
    }

    fn chunk(&self, start: usize) -> [u8; CHUNK] {
        let (first, left) = self.place(start);
        let mut chunk = [0; CHUNK];
        // SAFETY: `left` bytes from `first` on are within its table, and no more are read.
        unsafe {
            if left >= CHUNK {
                chunk = first.cast::<[u8; CHUNK]>().read();
            } else {
                first.copy_to_nonoverlapping(chunk.as_mut_ptr(), left);
            }
        }
        chunk
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const COUNT: usize = CHUNK + 6;

    impl Counters for [u8; COUNT] {
        fn count(&self) -> usize {
            COUNT
        }

        fn clear(&mut self) {
            self.fill(0);
        }

        fn raise(&mut self, index: usize) {
            self[index] = 1;
        }

        fn chunk(&self, start: usize) -> [u8; CHUNK] {
            std::array::from_fn(|offset| self.get(start + offset).copied().unwrap_or(0))
        }
    }

    fn raised(hits: &[(usize, u8)]) -> [u8; COUNT] {
        let mut counters = [0; COUNT];
        hits.iter().for_each(|&(index, hits)| counters[index] = hits);
        counters
    }

    #[test]
    fn only_a_branch_that_no_kept_input_reached_is_new() {
        let mut coverage = Coverage::new(&raised(&[]));
        let were_new = [(COUNT - 1, 1), (COUNT - 1, 40), (3, 200), (3, 1)].map(|reading| {
            coverage.read(&raised(&[reading]));
            coverage.keep();
            coverage.is_new()
        });
        assert_eq!(were_new, [true, false, true, false]);
    }

    #[test]
    fn libfuzzer_sees_nothing_that_the_harness_raised() {
        let mut coverage = Coverage::new(&raised(&[]));
        coverage.ignore_raised(&raised(&[(5, 1)]));
        coverage.read(&raised(&[(5, 1), (40, 3)]));
        let mut after_judging = raised(&[(5, 1), (40, 3), (41, 9)]);
        coverage.show(&mut after_judging);
        assert_eq!(after_judging, raised(&[(40, 1)]));
    }
}
