//! Runs the probes over a haystack, with the widest vectors that the processor has.

use std::sync::LazyLock;

use super::library::Library;
use super::probe::Probe;
use crate::prefilter::shapes::Shape;

/// The places that one block has.
pub const PLACES: usize = 64;
/// The time of a scan that reads byte by byte, over the time that a DFA takes.
const COST_WITHOUT_VECTORS: f32 = 0.7;

/// Places where a shape may fit: one bit for each from `base` on. There is none before them.
#[derive(Clone, Copy)]
pub struct Hits {
    pub base: usize,
    /// If this is 0, there is none in the rest of the haystack either.
    pub places: u64,
}

impl Hits {
    pub const NONE: Hits = Hits { base: 0, places: 0 };
}

/// The instructions to scan with. Only those that the processor has can be named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Vectors(Width);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Width {
    /// None of our own. The libraries bring theirs.
    None,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

/// The widest instructions that a scan may use, if the processor has them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Widest {
    Scalar,
    Avx2,
    Avx512,
}

impl Vectors {
    /// From the narrowest to the widest.
    pub fn available() -> Vec<Vectors> {
        let mut all = vec![Vectors(Width::None)];
        #[cfg(target_arch = "x86_64")]
        {
            use std::is_x86_feature_detected as has;
            all.extend(has!("avx2").then_some(Vectors(Width::Avx2)));
            let has_avx512 = has!("avx512bw") && has!("avx512vbmi") && has!("bmi2");
            all.extend(has_avx512.then_some(Vectors(Width::Avx512)));
        }
        all
    }

    /// The variable `REXAM_VECTORS` lowers `widest` if it names `avx2` or `none`.
    pub fn up_to(widest: Widest) -> Vectors {
        static USABLE: LazyLock<Vec<Vectors>> = LazyLock::new(|| {
            let widest = match std::env::var("REXAM_VECTORS").as_deref() {
                Ok("none") => Widest::Scalar,
                Ok("avx2") => Widest::Avx2,
                _ => Widest::Avx512,
            };
            Vectors::available().into_iter().take(widest as usize + 1).collect()
        });
        USABLE[(widest as usize).min(USABLE.len() - 1)]
    }

    pub fn are_ours(self) -> bool {
        self.0 != Width::None
    }
}

/// How a probe tests a byte, from the cheapest way to the most exact.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ByteTest {
    /// One comparison, for narrow probes.
    Compare,
    /// A table that may take all bytes beyond ASCII for one.
    LookUpAscii,
    LookUp,
}

impl ByteTest {
    pub fn cheapest(are_narrow: bool, is_mostly_ascii: bool) -> ByteTest {
        match (are_narrow, is_mostly_ascii) {
            (true, _) => ByteTest::Compare,
            (false, true) => ByteTest::LookUpAscii,
            (false, false) => ByteTest::LookUp,
        }
    }

    /// The time for one probe, over the time that a DFA takes for the same text.
    pub fn cost(self) -> f32 {
        match self {
            ByteTest::Compare => 0.004,
            ByteTest::LookUpAscii => 0.008,
            ByteTest::LookUp => 0.013,
        }
    }
}

/// Finds the first block from a place within the haystack on. It needs its [`Width`]'s instructions.
pub type Kernel = unsafe fn(&VectorScan, &[u8], usize) -> Hits;

#[derive(Clone)]
pub struct VectorScan {
    kernel: Kernel,
    pub probes: Vec<Probe>,
    library: Option<Box<Library>>,
    vectors: Vectors,
    is_mostly_ascii: bool,
    /// What the scan accepts, if it has one probe and `memchr` can seek that.
    few_bytes: Option<Vec<u8>>,
}

impl VectorScan {
    pub fn new(
        probes: Vec<Probe>,
        shapes: &[Shape],
        vectors: Vectors,
        is_mostly_ascii: bool,
    ) -> VectorScan {
        let library = if vectors.are_ours() { None } else { Library::new(shapes).map(Box::new) };
        let mut scan = VectorScan {
            kernel: without_vectors,
            probes,
            library,
            vectors,
            is_mostly_ascii,
            few_bytes: None,
        };
        scan.choose_kernel();
        scan
    }

    fn test(&self) -> ByteTest {
        ByteTest::cheapest(self.probes.iter().all(|probe| probe.is_narrow), self.is_mostly_ascii)
    }

    pub fn cost(&self) -> f32 {
        match &self.library {
            _ if self.vectors.are_ours() => self.test().cost() * self.probes.len() as f32,
            _ if self.few_bytes.is_some() => ByteTest::Compare.cost(),
            Some(library) => library.cost(),
            None => COST_WITHOUT_VECTORS,
        }
    }

    /// One probe that is not narrow makes all the others look up their bytes too.
    pub fn cost_of_adding(&self, probe: &Probe) -> f32 {
        let are_narrow = self.test() == ByteTest::Compare && probe.is_narrow;
        let test = ByteTest::cheapest(are_narrow, self.is_mostly_ascii);
        if self.vectors.are_ours() {
            test.cost() * (self.probes.len() + 1) as f32 - self.cost()
        } else {
            0.0
        }
    }

    fn choose_kernel(&mut self) {
        debug_assert!(!self.probes.is_empty(), "a scan has a probe");
        self.few_bytes = match &self.probes[..] {
            [only] => {
                let accepted = (0..=u8::MAX).filter(|&byte| only.by_byte[usize::from(byte)] != 0);
                Some(accepted.take(4).collect::<Vec<u8>>())
                    .filter(|bytes| (1..=3).contains(&bytes.len()) && bytes[0] != 0)
            }
            _ => None,
        };
        self.kernel = match self.vectors.0 {
            Width::None => without_vectors,
            #[cfg(target_arch = "x86_64")]
            Width::Avx2 if self.few_bytes.is_some() => with_memchr,
            #[cfg(target_arch = "x86_64")]
            Width::Avx2 => super::avx2::kernel(self.probes.len(), self.test()),
            #[cfg(target_arch = "x86_64")]
            Width::Avx512 => super::avx512::kernel(self.probes.len(), self.test()),
        };
    }

    /// Makes the scan test this probe, or else test it more exactly. Says whether that is a change.
    pub fn add(&mut self, probe: &Probe) -> bool {
        if self.probes.iter().all(|taken| taken.offset != probe.offset) {
            self.probes.push(probe.clone());
        } else if !std::mem::take(&mut self.is_mostly_ascii) {
            return false;
        }
        self.choose_kernel();
        true
    }

    /// How many places after its base a block has ruled on.
    #[inline]
    pub fn places_per_block(&self) -> usize {
        if self.vectors.are_ours() { PLACES } else { 1 }
    }

    #[inline(always)]
    pub fn next_block(&self, haystack: &[u8], at: usize) -> Hits {
        debug_assert!(at < haystack.len(), "a scan starts within the haystack");
        #[allow(unsafe_code)]
        // SAFETY: a kernel's only demand is the instructions of `self.vectors`, and such a value is
        // made only after the processor was seen to have them.
        unsafe {
            (self.kernel)(self, haystack, at)
        }
    }
}

/// No byte is 0, so none stands for what lies past the haystack.
fn first_of_few_bytes(scan: &VectorScan, haystack: &[u8], at: usize) -> Option<usize> {
    let rest = haystack.get(at + scan.probes[0].offset..)?;
    let distance = match *scan.few_bytes.as_deref()? {
        [only] => memchr::memchr(only, rest),
        [first, second] => memchr::memchr2(first, second, rest),
        [first, second, third] => memchr::memchr3(first, second, third, rest),
        _ => None,
    };
    Some(at + distance?)
}

/// With AVX2, `memchr` is faster than we are over a long way, and we then give the hits of one block.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn with_memchr(scan: &VectorScan, haystack: &[u8], at: usize) -> Hits {
    let is_long = haystack.len() - at > 4 * PLACES;
    let from = if is_long { first_of_few_bytes(scan, haystack, at) } else { Some(at) };
    from.map_or(Hits::NONE, |from| super::avx2::next_block::<1, false, false>(scan, haystack, from))
}

fn without_vectors(scan: &VectorScan, haystack: &[u8], at: usize) -> Hits {
    let is_accepted = |&place: &usize| {
        let accept = |buckets: u8, probe: &Probe| {
            let byte = haystack.get(place + probe.offset).copied().unwrap_or(0);
            Some(buckets & probe.by_byte[usize::from(byte)]).filter(|&left| left != 0)
        };
        scan.probes.iter().try_fold(u8::MAX, accept).is_some()
    };
    let place = match &scan.library {
        _ if scan.few_bytes.is_some() => first_of_few_bytes(scan, haystack, at),
        Some(library) => library.find(haystack, at),
        None => (at..haystack.len()).find(is_accepted),
    };
    place.map_or(Hits::NONE, |base| Hits { base, places: 1 })
}
