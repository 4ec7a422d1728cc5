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
    /// As `Unicode`, but the dotless and the dotted i match `i` and `I`.
    Dotless,
    /// As `Unicode`, but `i` matches only the dotted `İ`, and `I` only the dotless `ı`.
    Turkish,
    /// Those with the same upper case, if that is one unit of UTF-16 and does not lead into ASCII.
    Uppercase,
    /// Those with the same lower case.
    Lowercase,
}

type Pairs = Vec<(Unit, Unit)>;

/// Every ordered pair of distinct characters that have the same key, sorted.
fn pairs_by(folding: Folding) -> Pairs {
    let cased = CodePointSetData::new::<Cased>().iter_ranges();
    let candidates = cased.chain(CodePointSetData::new::<ChangesWhenCasemapped>().iter_ranges());
    let mut by_key: Pairs = candidates.flatten().map(|unit| (folding.key(unit), unit)).collect();
    by_key.sort_unstable();
    by_key.dedup();
    let mut pairs = Vec::new();
    for alike in by_key.chunk_by(|a, b| a.0 == b.0) {
        for &(_, unit) in alike {
            pairs.extend(alike.iter().filter(|o| o.1 != unit).map(|o| (unit, o.1)));
        }
    }
    pairs.sort_unstable();
    pairs
}

fn upper_case_unit(c: char) -> char {
    let upper = CaseMapper::new().simple_uppercase(c);
    let is_one_unit = c.len_utf16() == 1 && c.to_uppercase().len() == 1;
    if is_one_unit && upper.is_ascii() == c.is_ascii() { upper } else { c }
}

/// Each character that folds to several, with those, such as `ß` with `ss`.
pub fn expansions() -> &'static [(char, String)] {
    static EXPANSIONS: LazyLock<Vec<(char, String)>> = LazyLock::new(|| {
        let changing = CodePointSetData::new::<ChangesWhenCasemapped>().iter_ranges().flatten();
        let with_fold = |c: char| (c, CaseMapper::new().fold_string(&c.to_string()).into_owned());
        let folds = changing.filter_map(char::from_u32).map(with_fold);
        folds.filter(|(_, folded)| folded.chars().count() > 1).collect()
    });
    &EXPANSIONS
}

impl Folding {
    /// What the characters that match each other have in common, beyond ASCII's own folding.
    fn key(self, unit: Unit) -> Unit {
        let Some(c) = char::from_u32(unit) else { return unit };
        Unit::from(match self {
            Folding::Dotless if matches!(c, 'ı' | 'İ') => 'i',
            Folding::Turkish if c == 'İ' => 'i',
            Folding::Turkish if c == 'I' => 'ı',
            Folding::Uppercase => upper_case_unit(c),
            Folding::Lowercase => CaseMapper::new().simple_lowercase(c),
            _ => CaseMapper::new().simple_fold(c),
        })
    }

    fn pairs(self) -> &'static Pairs {
        static SIMPLE: LazyLock<Pairs> = LazyLock::new(|| pairs_by(Folding::Unicode));
        static DOTLESS: LazyLock<Pairs> = LazyLock::new(|| pairs_by(Folding::Dotless));
        static TURKISH: LazyLock<Pairs> = LazyLock::new(|| pairs_by(Folding::Turkish));
        static UPPERCASE: LazyLock<Pairs> = LazyLock::new(|| pairs_by(Folding::Uppercase));
        static LOWERCASE: LazyLock<Pairs> = LazyLock::new(|| pairs_by(Folding::Lowercase));
        match self {
            Folding::Dotless => &DOTLESS,
            Folding::Turkish => &TURKISH,
            Folding::Uppercase => &UPPERCASE,
            Folding::Lowercase => &LOWERCASE,
            _ => &SIMPLE,
        }
    }

    pub fn equal(self, a: Unit, b: Unit) -> bool {
        match self {
            _ if a == b => true,
            Folding::Exact => false,
            Folding::Turkish => self.key(a) == self.key(b),
            _ if a < 0x80 && b < 0x80 => (a as u8).eq_ignore_ascii_case(&(b as u8)),
            Folding::Ascii => false,
            Folding::Restricted if a < 0x80 || b < 0x80 => false,
            _ => self.key(a) == self.key(b),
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
            _ => {
                let pairs = self.pairs();
                let first = pairs.partition_point(|pair| pair.0 < low);
                for &(unit, other) in pairs[first..].iter().take_while(|pair| pair.0 <= high) {
                    if self != Folding::Restricted || (unit < 0x80) == (other < 0x80) {
                        visit(other);
                    }
                }
            }
        }
    }
}
