//! The kinds of text that a question about two patterns can be limited to.

use std::sync::LazyLock;

use rexam_engine::internals::hir::named_sets;
use rexam_engine::internals::{Encoding, Set};

/// The most usual kind comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Texts {
    /// ASCII without control characters, but for the tab, the line feed and the carriage return.
    Plain,
    Ascii,
    /// ASCII, and the letters and decimal digits of every script.
    Letters,
    Any,
}

impl Texts {
    const ALL: [Texts; 4] = [Texts::Plain, Texts::Ascii, Texts::Letters, Texts::Any];

    /// Each kind that this one holds, from the narrowest to itself.
    pub fn and_narrower(self) -> impl Iterator<Item = Texts> {
        Texts::ALL.into_iter().filter(move |&texts| texts <= self)
    }

    /// The narrowest kind that has this text.
    pub fn of(text: &str) -> Texts {
        Texts::ALL.into_iter().find(|texts| texts.has(text)).unwrap_or(Texts::Any)
    }

    pub fn characters(self) -> &'static Set {
        static SETS: LazyLock<[Set; 4]> = LazyLock::new(|| {
            let ascii = named_sets::ascii_posix("ascii");
            [
                named_sets::ascii_posix("print").union(&Set::of(['\t', '\n', '\r'])),
                ascii.clone(),
                named_sets::union("l nd").union(&ascii),
                Set::all(Encoding::Utf8),
            ]
        });
        &SETS[self as usize]
    }

    pub fn has(self, text: &str) -> bool {
        text.chars().all(|c| self.characters().contains(c.into()))
    }

    pub fn is_ascii(self) -> bool {
        self <= Texts::Ascii
    }

    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Texts::Plain => "ascii",
            Texts::Ascii => "ascii-controls",
            Texts::Letters => "letters",
            Texts::Any => "rare",
        }
    }
}
