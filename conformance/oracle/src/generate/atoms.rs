//! Writes the leaves of a pattern: literals, assertions, flags and quantifiers.

use rexam_engine::internals::Flag;
use rexam_engine::internals::dialect::grammar::{Escape, Quoting, SetOperations};
use rexam_engine::internals::dialect::semantics::LookbehindLength;
use rexam_engine::internals::unicode::name_of;

use super::dice::Dice;
use super::mix::Mix;
use crate::case::features::Feature;
use crate::case::unicode_versions::is_stable;

/// Below this, three octal digits start with a zero, and so cannot be read as a backreference.
const BARE_OCTAL_LIMIT: u32 = 0o100;

/// A way to write a character by other means than itself.
#[derive(Clone, Copy)]
enum Notation {
    TwoHexDigits,
    QuotedOrFourHexDigits,
    OctalOrEightHexDigits,
    CodePoint,
    BracedHex,
}

#[derive(Clone, Copy)]
enum Quantifier {
    Optional,
    Star,
    Plus,
    Exactly,
    Between,
    AtLeast,
    Wide,
}

pub struct Atoms<'a, 'd> {
    pub dice: &'a mut Dice<'d>,
    pub mix: &'a Mix,
}

impl Atoms<'_, '_> {
    pub fn varies_spelling(&mut self) -> bool {
        self.mix.has(Feature::Spelling) && self.dice.chance(40)
    }

    pub fn letter(&mut self) -> String {
        let c = self.mix.letter(self.dice);
        self.literal(c)
    }

    /// Safe inside and outside of a class, and under the `x` flag.
    pub fn literal(&mut self, c: char) -> String {
        let code = u32::from(c);
        if self.varies_spelling() {
            return self.escaped(c);
        }
        let grammar = self.mix.spellings.grammar;
        let is_reserved =
            grammar.set_operations == SetOperations::Strict && c.is_ascii_punctuation();
        match c {
            '\n' | '\r' | '\t' => c.escape_default().to_string(),
            ' ' | '#' if self.mix.has(Feature::Extended) => format!("\\x{code:02X}"),
            _ if r"\.+*?()|[]{}^$-&~".contains(c) || is_reserved => grammar.symbol(c, false),
            _ if c.is_ascii_control() => format!("\\x{code:02X}"),
            _ if self.mix.has(Feature::Extended) && c.is_whitespace() => grammar.code_point(code),
            _ => c.into(),
        }
    }

    /// A character in some notation. The plainest escape serves where the one drawn cannot.
    fn escaped(&mut self, c: char) -> String {
        use Notation::*;
        let spellings = self.mix.spellings;
        let code = u32::from(c);
        let short_u =
            spellings.grammar.escape('u').filter(|escape| !matches!(escape, Escape::Char(_)));
        let last_short_code =
            if spellings.has_escape('x', Escape::ShortHexByte) { 0x7F } else { 0xFF };
        let notations =
            [TwoHexDigits, QuotedOrFourHexDigits, OctalOrEightHexDigits, CodePoint, BracedHex];
        match self.dice.pick(&notations) {
            TwoHexDigits if code <= last_short_code => format!("\\x{code:02x}"),
            QuotedOrFourHexDigits if spellings.grammar.quoting != Quoting::Nowhere => {
                format!("\\Q{c}\\E")
            }
            QuotedOrFourHexDigits
                if short_u.is_some() && code <= 0xFFFF
                    || matches!(short_u, Some(Escape::Utf16(_))) =>
            {
                c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04X}")).collect()
            }
            OctalOrEightHexDigits
                if spellings.has_escape('c', Escape::ControlLetter) && (1..=26).contains(&code) =>
            {
                format!("\\c{}", char::from(b'@' + code as u8))
            }
            OctalOrEightHexDigits if spellings.has_escape('o', Escape::BracedOctal) => {
                format!("\\o{{{code:o}}}")
            }
            OctalOrEightHexDigits if spellings.has_escape('U', Escape::Hex(8)) => {
                format!("\\U{code:08x}")
            }
            BracedHex
                if spellings.has_escape('N', Escape::CharacterName)
                    && is_stable(c)
                    && let Some(name) = name_of(c) =>
            {
                format!("\\N{{{name}}}")
            }
            CodePoint if spellings.has_bare_octal() && code < BARE_OCTAL_LIMIT => {
                format!("\\{code:03o}")
            }
            CodePoint if spellings.has_escape('N', Escape::NotNewlineOrCodePoint) => {
                format!("\\N{{U+{code:X}}}")
            }
            CodePoint if matches!(short_u, Some(Escape::Hex(_) | Escape::Utf16(true))) => {
                format!("\\u{{{code:x}}}")
            }
            _ => spellings.grammar.code_point(code),
        }
    }

    pub fn word(&mut self, shortest: usize, longest: usize) -> String {
        (0..self.dice.between(shortest, longest)).map(|_| self.letter()).collect()
    }

    pub fn dot(&mut self) -> &'static str {
        if !self.varies_spelling() {
            return ".";
        }
        let escapes = self.mix.spellings.dot_escapes();
        if escapes.is_empty() { "." } else { self.dice.pick(&escapes) }
    }

    pub fn anchor(&mut self) -> &'static str {
        self.dice.pick(&self.mix.spellings.anchors())
    }

    pub fn word_boundary(&mut self) -> &'static str {
        let is_edge = self.mix.has(Feature::WordEdge) && self.dice.chance(60);
        if is_edge {
            self.dice.pick(&self.mix.spellings.word_edges())
        } else {
            self.dice.word(r"\b \b \B")
        }
    }

    pub fn verb(&mut self) -> String {
        let spellings = self.mix.spellings;
        let verb = self.dice.pick(&spellings.verbs());
        let is_named = verb == "MARK" || spellings.grammar.named_verbs && self.dice.chance(20);
        if is_named { format!("(*{verb}:{})", self.dice.word("m n")) } else { format!("(*{verb})") }
    }

    /// Some of the mix's flags, such as `i-s`. Empty if it has none.
    pub fn flags(&mut self, may_turn_off: bool) -> String {
        let (spellings, others) = (self.mix.spellings, self.mix.spellings.other_flags());
        let letters = [
            (Feature::CaseInsensitive, spellings.letter_of(Flag::CaseInsensitive)),
            (Feature::MultiLine, spellings.letter_of(Flag::MultiLine)),
            (Feature::DotAll, spellings.letter_of(Flag::DotAll)),
            (Feature::Extended, spellings.letter_of(Flag::Extended)),
            (Feature::SwapGreed, spellings.letter_of(Flag::SwapGreed)),
            (Feature::Crlf, spellings.letter_of(Flag::Crlf)),
            (Feature::OtherFlag, others.get(self.dice.below(others.len().max(1))).copied()),
            (Feature::UnicodeFlag, spellings.letter_of(Flag::Unicode)),
        ];
        let (mut on, mut off) = (String::new(), String::new());
        for (feature, letter) in letters {
            if let Some(letter) = letter
                && self.mix.has(feature)
                && self.dice.chance(80)
            {
                let is_on_by_default = feature == Feature::UnicodeFlag;
                let restates_default = may_turn_off && self.dice.chance(25);
                let turns_on = if restates_default { is_on_by_default } else { !is_on_by_default };
                if turns_on {
                    on += letter;
                } else {
                    off += letter;
                }
            }
        }
        if off.is_empty() { on } else { format!("{on}-{off}") }
    }

    /// With `bounded`, one that a lookbehind of limited length can take.
    pub fn quantifier(&mut self, bounded: bool) -> String {
        let count = self.count(bounded);
        let stacked = self.mix.weight(Feature::StackedRepeat, 1);
        let suffixes = [
            (6, ""),
            (self.mix.weight(Feature::Lazy, 4), "?"),
            (self.mix.weight(Feature::Possessive, 3), "+"),
            (stacked, "*"),
            (stacked, "+"),
            (stacked, "{2}"),
        ];
        count + self.dice.weighted(&suffixes)
    }

    fn count(&mut self, bounded: bool) -> String {
        let min = self.dice.pick(&[0, 1, 1, 2, 2, 3]);
        let max = min + self.dice.pick(&[1, 1, 2, 3]);
        let lengths = self.mix.spellings.semantics.lookbehind_length;
        if bounded && lengths != LookbehindLength::Bounded && self.dice.chance(80) {
            return format!("{{{min}}}");
        }
        let open = usize::from(!bounded);
        let counted = self.mix.weight(Feature::Counted, 1);
        let kinds = [
            (8, Quantifier::Optional),
            (9 * open, Quantifier::Star),
            (8 * open, Quantifier::Plus),
            (6 * counted, Quantifier::Exactly),
            (6 * counted, Quantifier::Between),
            (3 * counted * open, Quantifier::AtLeast),
            (counted, Quantifier::Wide),
        ];
        match self.dice.weighted(&kinds) {
            Quantifier::Optional => "?".to_owned(),
            Quantifier::Star => "*".to_owned(),
            Quantifier::Plus => "+".to_owned(),
            Quantifier::Exactly => format!("{{{min}}}"),
            Quantifier::Between => self.count_between(min, max),
            Quantifier::AtLeast => format!("{{{min},}}"),
            Quantifier::Wide => {
                format!("{{{},{}}}", self.dice.between(0, 12), self.dice.between(12, 20))
            }
        }
    }

    fn count_between(&mut self, min: usize, max: usize) -> String {
        let grammar = self.mix.spellings.grammar;
        if min == 0 && grammar.count_without_minimum && self.varies_spelling() {
            format!("{{,{max}}}")
        } else if grammar.blanks_in_counts && self.varies_spelling() {
            format!("{{ {min}, {max} }}")
        } else {
            format!("{{{min},{max}}}")
        }
    }

    /// Text that means nothing, to stand between tokens.
    pub fn filler(&mut self) -> &'static str {
        let spellings = self.mix.spellings;
        let varied = self.mix.weight(Feature::Spelling, 1);
        let comments = if spellings.has_comments() { 2 * varied } else { 0 };
        let quotes = if spellings.grammar.quoting != Quoting::Nowhere { varied } else { 0 };
        let spaces = self.mix.weight(Feature::Extended, 1);
        if comments + quotes + spaces == 0 {
            return "";
        }
        self.dice.weighted(&[
            (20, ""),
            (comments, "(?#c)"),
            (quotes, r"\Q\E"),
            (6 * spaces, " "),
            (spaces, "#c\n"),
        ])
    }
}
