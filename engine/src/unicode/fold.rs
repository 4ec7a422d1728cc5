//! Simple case folding: which characters match each other caselessly.

use std::sync::LazyLock;

use icu_casemap::CaseMapper;
use icu_properties::{CodePointSetData, props::Cased, props::ChangesWhenCasemapped};

use super::set::Set;
use super::text::Unit;

/// Which characters count as the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Folding {
    Exact,
    Ascii,
    Unicode,
    /// As `Unicode`, but ASCII never matches anything beyond it.
    Restricted,
}

/// Every ordered pair of distinct characters that fold alike, sorted.
static PAIRS: LazyLock<Vec<(Unit, Unit)>> = LazyLock::new(|| {
    let cased = CodePointSetData::new::<Cased>().iter_ranges();
    let candidates = cased.chain(CodePointSetData::new::<ChangesWhenCasemapped>().iter_ranges());
    let mut by_fold: Vec<(Unit, Unit)> = candidates.flatten().map(|u| (simple(u), u)).collect();
    by_fold.sort_unstable();
    by_fold.dedup();
    let mut pairs = Vec::new();
    for alike in by_fold.chunk_by(|a, b| a.0 == b.0) {
        for &(_, unit) in alike {
            pairs.extend(alike.iter().filter(|o| o.1 != unit).map(|o| (unit, o.1)));
        }
    }
    pairs.sort_unstable();
    pairs
});

fn simple(unit: Unit) -> Unit {
    char::from_u32(unit).map_or(unit, |c| CaseMapper::new().simple_fold(c).into())
}

impl Folding {
    pub fn equal(self, a: Unit, b: Unit) -> bool {
        match self {
            _ if a == b => true,
            Folding::Exact => false,
            _ if a < 0x80 && b < 0x80 => (a as u8).eq_ignore_ascii_case(&(b as u8)),
            Folding::Ascii => false,
            Folding::Restricted if a < 0x80 || b < 0x80 => false,
            Folding::Unicode | Folding::Restricted => simple(a) == simple(b),
        }
    }

    /// The set with every character that folds like one of its members.
    pub fn close(self, set: Set) -> Set {
        let mut added = Vec::new();
        for &(low, high) in set.ranges() {
            self.each_pair(low, high, |other| {
                if !set.contains(other) {
                    added.push((other, other));
                }
            });
        }
        if added.is_empty() { set } else { Set::new([set.ranges(), &added].concat()) }
    }

    fn each_pair(self, low: Unit, high: Unit, mut visit: impl FnMut(Unit)) {
        match self {
            Folding::Exact => {}
            Folding::Ascii => (low..=high.min(0x7F))
                .filter(|&unit| (unit as u8).is_ascii_alphabetic())
                .for_each(|unit| visit(unit ^ 0x20)),
            Folding::Unicode | Folding::Restricted => {
                let first = PAIRS.partition_point(|pair| pair.0 < low);
                for &(unit, other) in PAIRS[first..].iter().take_while(|pair| pair.0 <= high) {
                    if self == Folding::Unicode || (unit < 0x80) == (other < 0x80) {
                        visit(other);
                    }
                }
            }
        }
    }
}
