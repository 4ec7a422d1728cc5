//! The case that `\U`, `\l` and their like force on the text of a replacement.

use std::sync::LazyLock;

use crate::unicode::Property;
use crate::unicode::set::Set;

static LETTERS: LazyLock<Set> =
    LazyLock::new(|| Property::find("gc", "l").expect("letters are a category").set());

#[derive(Clone, Copy, Default, PartialEq)]
pub enum LetterCase {
    #[default]
    Kept,
    Upper,
    Lower,
}

/// The case that is given to the next character, and to those after it.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Forcing {
    pub next: LetterCase,
    pub later: LetterCase,
}

impl Forcing {
    /// A letter whose other case is no byte, like `ÿ`, stays.
    pub fn append_latin1(&mut self, text: &[u8], out: &mut Vec<u8>) {
        for &byte in text {
            out.push(u8::try_from(self.next.applied_to(byte.into())).unwrap_or(byte));
            self.next = self.later;
        }
    }

    pub fn append(&mut self, text: &[u8], is_unicode: bool, out: &mut Vec<u8>) {
        if *self == Forcing::default() {
            return out.extend_from_slice(text);
        }
        for chunk in text.utf8_chunks() {
            for c in chunk.valid().chars() {
                let forced = if is_unicode || c.is_ascii() { self.next.applied_to(c) } else { c };
                out.extend_from_slice(forced.encode_utf8(&mut [0; 4]).as_bytes());
                self.next = self.later;
            }
            if !chunk.invalid().is_empty() {
                out.extend_from_slice(chunk.invalid());
                self.next = self.later;
            }
        }
    }
}

impl LetterCase {
    /// Only letters change, and not `Ⓐ`. One whose other case is several, like `ß`, stays too.
    fn applied_to(self, c: char) -> char {
        fn single(mut all: impl ExactSizeIterator<Item = char>) -> Option<char> {
            if all.len() == 1 { all.next() } else { None }
        }
        match self {
            LetterCase::Kept => c,
            _ if !c.is_ascii() && !LETTERS.contains(c.into()) => c,
            LetterCase::Upper => single(c.to_uppercase()).unwrap_or(c),
            LetterCase::Lower => single(c.to_lowercase()).unwrap_or(c),
        }
    }
}
