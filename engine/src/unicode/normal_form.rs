//! Unicode's four normalization forms, and what each does to single characters.

use std::borrow::Cow;
use std::sync::OnceLock;

use icu_normalizer::properties::{CanonicalCombiningClassMap, CanonicalComposition};
use icu_normalizer::{ComposingNormalizer, DecomposingNormalizer};
use icu_properties::CodePointMapData;
use icu_properties::props::{GeneralCategory, GeneralCategoryGroup};

use super::set::UnitRange;
use super::text::Unit;

/// No form changes a character beyond this one.
const LAST_CHANGED: char = '\u{2FFFF}';

/// The form that the pattern and the haystack are brought into before they are matched.
///
/// The form decides which spellings are equivalent, and what `.` and `\w` take for one character.
/// Spans always refer to the haystack as it was given.
///
/// ```
/// use rexam_engine::{Normalization, RegexBuilder};
///
/// let cafe = RegexBuilder::new("caf\u{E9}").normalization(Normalization::Nfc).build()?;
/// assert_eq!(cafe.find("un cafe\u{301}")?.unwrap().range(), 3..9);
///
/// let marks = RegexBuilder::new(r"\p{M}").normalization(Normalization::Nfd).build()?;
/// assert_eq!(marks.replace_all("d\u{E9}j\u{E0} vu", "")?, "deja vu");
/// # Ok::<(), rexam_engine::Error>(())
/// ```
///
#[doc = include_str!("normalization.md")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Normalization {
    /// Canonical equivalence, with `é` as one character.
    Nfc,
    /// Canonical equivalence, with `é` as a letter and a mark.
    Nfd,
    /// As `Nfc`, and compatibility characters such as `ﬁ` and `²` stand for their plain forms.
    Nfkc,
    /// As `Nfd`, and compatibility characters such as `ﬁ` and `²` stand for their plain forms.
    Nfkd,
}

/// A character, and what a form makes of it.
pub type Mapping = (Unit, Box<[Unit]>);

/// Evaluates `call` with ICU4X's normalizer for `form`. The four have no trait in common.
macro_rules! with_normalizer {
    ($form:expr, |$normalizer:ident| $call:expr) => {
        match $form {
            Normalization::Nfc => with_normalizer!(@ ComposingNormalizer::new_nfc(), $normalizer, $call),
            Normalization::Nfd => with_normalizer!(@ DecomposingNormalizer::new_nfd(), $normalizer, $call),
            Normalization::Nfkc => with_normalizer!(@ ComposingNormalizer::new_nfkc(), $normalizer, $call),
            Normalization::Nfkd => with_normalizer!(@ DecomposingNormalizer::new_nfkd(), $normalizer, $call),
        }
    };
    (@ $new:expr, $normalizer:ident, $call:expr) => {{
        let $normalizer = const { &$new };
        $call
    }};
}

impl Normalization {
    pub(crate) fn apply(self, text: &str) -> Cow<'_, str> {
        with_normalizer!(self, |normalizer| normalizer.normalize(text))
    }

    /// The length of a start of `text` that is in this form, and that the rest cannot change.
    pub(crate) fn settled_length(self, text: &str) -> usize {
        with_normalizer!(self, |normalizer| normalizer.split_normalized(text).0.len())
    }

    fn composing(self) -> Normalization {
        match self {
            Normalization::Nfc | Normalization::Nfd => Normalization::Nfc,
            Normalization::Nfkc | Normalization::Nfkd => Normalization::Nfkc,
        }
    }

    /// The first character of the full decomposition of `c`.
    fn lead(self, c: char) -> char {
        let decomposer = match self.composing() {
            _ if c.is_ascii() => return c,
            Normalization::Nfc => const { &DecomposingNormalizer::new_nfd() },
            _ => const { &DecomposingNormalizer::new_nfkd() },
        };
        decomposer.normalize_iter([c].into_iter()).next().unwrap_or(c)
    }

    /// Whether no mark is ever reordered across the start of `c`.
    pub(crate) fn is_starter(self, c: char) -> bool {
        CanonicalCombiningClassMap::new().get_u8(self.lead(c)) == 0
    }

    /// Whether `next` merges into `last`, which ends a text in this form.
    pub(crate) fn composes(self, last: char, next: char) -> bool {
        self == self.composing()
            && CanonicalComposition::new().compose(last, self.lead(next)).is_some()
    }

    /// The length of the first character of `text`, with its marks and all that composes with it.
    pub(crate) fn combining_sequence_length(self, text: &str) -> usize {
        let composing = self.composing();
        let mut last = None;
        for (at, next) in text.char_indices() {
            if last.is_some_and(|last| !is_mark(self.lead(next)) && !composing.composes(last, next))
            {
                return at;
            }
            let pair: String = last.into_iter().chain([next]).collect();
            last = composing.apply(&pair).chars().next_back();
        }
        text.len()
    }

    /// The characters in the range that this form changes, in order.
    pub(crate) fn mappings(self, (low, high): UnitRange) -> &'static [Mapping] {
        static TABLES: [OnceLock<Vec<Mapping>>; 4] = [const { OnceLock::new() }; 4];
        if high < 0x80 {
            return &[];
        }
        let table = TABLES[self as usize]
            .get_or_init(|| ('\0'..=LAST_CHANGED).filter_map(|c| self.mapping(c)).collect());
        let from = table.partition_point(|mapping| mapping.0 < low);
        &table[from..table.partition_point(|mapping| mapping.0 <= high)]
    }

    fn mapping(self, c: char) -> Option<Mapping> {
        let mut buffer = [0; 4];
        let text = &*c.encode_utf8(&mut buffer);
        let normal = self.apply(text);
        (normal != text).then(|| (c.into(), normal.chars().map(Unit::from).collect()))
    }
}

fn is_mark(c: char) -> bool {
    GeneralCategoryGroup::Mark.contains(CodePointMapData::<GeneralCategory>::new().get(c))
}

#[cfg(test)]
mod tests {
    use super::Normalization::{Nfc, Nfd, Nfkd};
    use super::*;

    #[test]
    fn the_tables_reach_far_enough() {
        assert_eq!((LAST_CHANGED..=char::MAX).find_map(|c| Nfkd.mapping(c)), None);
    }

    #[test]
    fn a_combining_sequence_takes_marks_and_what_composes() {
        let first =
            |form: Normalization, text: &'static str| &text[..form.combining_sequence_length(text)];
        assert_eq!(first(Nfd, "q\u{307}\u{323}x"), "q\u{307}\u{323}");
        assert_eq!(first(Nfd, "\u{1100}\u{1161}\u{11A8}\u{11A8}"), "\u{1100}\u{1161}\u{11A8}");
        assert_eq!(first(Nfc, "\u{FF76}\u{FF9E}"), "\u{FF76}");
        assert_eq!(first(Nfkd, "\u{FF76}\u{FF9E}"), "\u{FF76}\u{FF9E}");
    }
}
