//! What the same syntax means in each dialect, as data.

use super::options::Dialect;

pub struct Semantics {
    /// Whose definitions of `\w`, the POSIX classes and the property names hold.
    pub sets: Sets,
    /// Whether `$` also matches before a final newline, and `(?m)^` not after one.
    pub perl_anchors: bool,
    /// Whether `a$` matches in `"a\n"`.
    pub dollar_before_final_newline: bool,
    /// Whether the encoding is fixed for the whole pattern, apart from the Unicode flag.
    pub fixed_encoding: bool,
    pub loops: Loops,
    pub references: References,
    /// Whether a lookbehind must have a bounded length, and prefers its longest text.
    pub bounded_lookbehind: bool,
    pub latitude: Latitude,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sets {
    Regex,
    /// `Regex`, and some of Oniguruma's property names.
    Fancy,
    Pcre2,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Loops {
    Perl,
    /// regex's rule, unless a loop holds something irregular or the pattern reads its groups.
    RustWhereRegular,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum References {
    /// A shared name means the first group that captured. A call forgets what it captured.
    Perl,
    /// A shared name means the last group. A call keeps what it captured, and must consume text
    /// before it recurs. A caseless backreference compares text of the same length in bytes.
    Oniguruma,
}

/// What a dialect's own engine does not promise. Our matchers still always give one answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Latitude {
    /// Each loop may follow either [`LoopRule`](super::LoopRule).
    pub loop_rule: bool,
    /// A lookbehind of varying length may report any way in which its body matches.
    pub lookbehind_groups: bool,
    /// An attempt that could consume nothing may be left out, and its verbs with it.
    pub hopeless_attempts: bool,
    /// Calls nested deeper than this may fail.
    pub call_depth: Option<u32>,
}

const EXACT: Latitude = Latitude {
    loop_rule: false,
    lookbehind_groups: false,
    hopeless_attempts: false,
    call_depth: None,
};

const RUST: Semantics = Semantics {
    sets: Sets::Regex,
    perl_anchors: false,
    dollar_before_final_newline: false,
    fixed_encoding: false,
    loops: Loops::RustWhereRegular,
    references: References::Oniguruma,
    bounded_lookbehind: false,
    latitude: EXACT,
};

const FANCY: Semantics = Semantics {
    sets: Sets::Fancy,
    latitude: Latitude { loop_rule: true, lookbehind_groups: true, call_depth: Some(19), ..EXACT },
    ..RUST
};

const PCRE2: Semantics = Semantics {
    sets: Sets::Pcre2,
    perl_anchors: true,
    dollar_before_final_newline: true,
    fixed_encoding: true,
    loops: Loops::Perl,
    references: References::Perl,
    bounded_lookbehind: true,
    latitude: Latitude { hopeless_attempts: true, ..EXACT },
};

impl Semantics {
    pub fn of(dialect: Dialect) -> &'static Semantics {
        match dialect {
            Dialect::Rust => &RUST,
            Dialect::Fancy => &FANCY,
            Dialect::Pcre2 => &PCRE2,
        }
    }
}
