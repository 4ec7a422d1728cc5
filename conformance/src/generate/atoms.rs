//! Writes the leaves of a pattern: literals, classes, assertions, flags and quantifiers.

use rexam_engine::internals::Flag;
use rexam_engine::internals::dialect::grammar::{Escape, Quoting, SetOperations};
use rexam_engine::internals::dialect::semantics::LookbehindLength;

use super::dice::Dice;
use super::mix::{ENCODING_EDGES, Mix};
use super::spellings::Spellings;
use crate::case::features::Feature;

const DEEPEST_CLASS: usize = 2;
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
enum NamedClass {
    None,
    Perl,
    Extra,
    Property,
}

#[derive(Clone, Copy)]
enum RangeEnd {
    Letter,
    EncodingEdge,
    AsciiEdge,
}

#[derive(Clone, Copy)]
enum ClassItem {
    Letter,
    Range,
    Comb,
    Named,
    Posix,
    Nested,
    Strings,
}

#[derive(Clone, Copy)]
enum Count {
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
    fn varies_spelling(&mut self) -> bool {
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

    /// A class that needs no brackets, or else a letter.
    pub fn named_class(&mut self) -> String {
        let kinds = [
            (1, NamedClass::None),
            (self.mix.weight(Feature::PerlClass, 30), NamedClass::Perl),
            (self.mix.weight(Feature::ExtraClass, 30), NamedClass::Extra),
            (self.mix.weight(Feature::Property, 30), NamedClass::Property),
        ];
        match self.dice.weighted(&kinds) {
            NamedClass::None => self.letter(),
            NamedClass::Perl => self.dice.word(r"\w \w \d \s \W \D \S").to_owned(),
            NamedClass::Extra => {
                let letters: Vec<char> = self.mix.spellings.extra_classes().collect();
                format!("\\{}", self.dice.pick(&letters))
            }
            NamedClass::Property => self.property(),
        }
    }

    fn property(&mut self) -> String {
        let Spellings { vocabulary, grammar, .. } = self.mix.spellings;
        let is_rare = self.dice.chance(20) && !vocabulary.rare_properties.is_empty();
        let letter = self.dice.word("p p P");
        let name = self.dice.pick(if is_rare {
            &vocabulary.rare_properties
        } else {
            &vocabulary.properties
        });
        if name.len() == 1 && grammar.bare_property_letter && self.dice.chance(50) {
            format!("\\{letter}{name}")
        } else {
            format!("\\{letter}{{{name}}}")
        }
    }

    fn range_end(&mut self) -> char {
        let kinds = [
            (6, RangeEnd::Letter),
            (self.mix.weight(Feature::NonAscii, 3), RangeEnd::EncodingEdge),
            (2, RangeEnd::AsciiEdge),
        ];
        match self.dice.weighted(&kinds) {
            RangeEnd::Letter => self.mix.letter(self.dice),
            RangeEnd::EncodingEdge => self.dice.char_of(ENCODING_EDGES),
            RangeEnd::AsciiEdge => self.dice.char_of("az09AZ ~"),
        }
    }

    fn range(&mut self) -> String {
        let (a, b) = (self.range_end(), self.range_end());
        format!("{}-{}", self.literal(a.min(b)), self.literal(a.max(b)))
    }

    /// Many short ranges with gaps between them, which engines store in other ways than a few.
    fn comb(&mut self) -> String {
        let start =
            if self.mix.has(Feature::NonAscii) { self.dice.char_of(ENCODING_EDGES) } else { '0' };
        let mut code = u32::from(start).saturating_sub(self.dice.below(20) as u32);
        let mut text = String::new();
        for _ in 0..self.dice.between(4, 16) {
            let high = code + self.dice.below(3) as u32;
            if let (Some(low), Some(high)) = (char::from_u32(code), char::from_u32(high)) {
                text += &if low == high {
                    self.literal(low)
                } else {
                    format!("{}-{}", self.literal(low), self.literal(high))
                };
            }
            code = high + self.dice.between(2, 3) as u32;
        }
        text + &self.letter()
    }

    fn posix(&mut self) -> String {
        format!(
            "[:{}{}:]",
            self.dice.pick(&["", "", "^"]),
            self.dice.pick(&self.mix.spellings.vocabulary.posix_names)
        )
    }

    fn class_item(&mut self, depth: usize) -> String {
        let can_nest = depth < DEEPEST_CLASS && self.mix.spellings.nests_classes();
        let nested = if can_nest { self.mix.weight(Feature::SetOperation, 6) } else { 0 };
        let kinds = [
            (10, ClassItem::Letter),
            (6, ClassItem::Range),
            (1, ClassItem::Comb),
            (4, ClassItem::Named),
            (self.mix.weight(Feature::PosixClass, 20), ClassItem::Posix),
            (nested, ClassItem::Nested),
            (self.mix.weight(Feature::ClassString, 8), ClassItem::Strings),
        ];
        match self.dice.weighted(&kinds) {
            ClassItem::Letter => self.letter(),
            ClassItem::Range => self.range(),
            ClassItem::Comb => self.comb(),
            ClassItem::Named => self.named_class(),
            ClassItem::Posix => self.posix(),
            ClassItem::Nested => self.bracket(depth + 1),
            ClassItem::Strings => {
                let strings: Vec<String> =
                    (0..self.dice.between(1, 3)).map(|_| self.word(0, 3)).collect();
                format!("\\q{{{}}}", strings.join("|"))
            }
        }
    }

    fn class_items(&mut self, depth: usize) -> String {
        let count = self.dice.between(1, 3);
        (0..count).map(|_| self.class_item(depth)).collect()
    }

    fn bracket(&mut self, depth: usize) -> String {
        let kind = self.mix.spellings.grammar.set_operations;
        let has_operators = self.mix.has(Feature::SetOperation) && kind != SetOperations::None;
        if kind == SetOperations::Strict {
            return self.strict_bracket(depth, has_operators);
        }
        let mut items = self.class_items(depth);
        while has_operators && self.dice.chance(35) {
            items += self.dice.word(if kind == SetOperations::All { "&& -- ~~" } else { "&&" });
            items += &self.class_items(depth);
        }
        if self.varies_spelling() {
            // In these places, the symbols stand for themselves.
            let first = self.dice.pick(&["", "]", "-"]);
            let last = self.dice.pick(&["", "-", "^"]);
            items = format!("{first}{items}{last}");
        }
        let negation = if self.dice.chance(30) { "^" } else { "" };
        format!("[{negation}{items}]")
    }

    /// A union, or single operands that one operator joins.
    fn strict_bracket(&mut self, depth: usize, has_operators: bool) -> String {
        let items = if has_operators && self.dice.chance(45) {
            let operator = self.dice.word("&& --");
            let operands: Vec<String> =
                (0..self.dice.between(2, 3)).map(|_| self.strict_operand(depth)).collect();
            operands.join(operator)
        } else {
            self.class_items(depth)
        };
        let is_negated = !items.contains(r"\q") && self.dice.chance(30);
        format!("[{}{items}]", if is_negated { "^" } else { "" })
    }

    fn strict_operand(&mut self, depth: usize) -> String {
        match self.class_item(depth) {
            item if item.contains('-') || self.dice.chance(30) => {
                format!("[{item}{}]", self.letter())
            }
            item => item,
        }
    }

    pub fn class(&mut self) -> String {
        let may_be_extended =
            self.mix.has(Feature::SetOperation) && self.mix.spellings.has_extended_classes();
        if may_be_extended && self.dice.chance(60) {
            self.extended_class()
        } else {
            self.bracket(0)
        }
    }

    fn extended_class(&mut self) -> String {
        let mut expression = self.bracket(0);
        for _ in 0..self.dice.below(4) {
            let (open, close) = self.dice.pick(&[("", ""), ("", ""), ("(", ")"), ("!(", ")")]);
            let operator = self.dice.word("+ - & ^ |");
            let operand = self.bracket(0);
            expression = format!("{open}{expression}{operator}{operand}{close}");
        }
        format!("(?[{expression}])")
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
            (8, Count::Optional),
            (9 * open, Count::Star),
            (8 * open, Count::Plus),
            (6 * counted, Count::Exactly),
            (6 * counted, Count::Between),
            (3 * counted * open, Count::AtLeast),
            (counted, Count::Wide),
        ];
        match self.dice.weighted(&kinds) {
            Count::Optional => "?".to_owned(),
            Count::Star => "*".to_owned(),
            Count::Plus => "+".to_owned(),
            Count::Exactly => format!("{{{min}}}"),
            Count::Between => self.count_between(min, max),
            Count::AtLeast => format!("{{{min},}}"),
            Count::Wide => {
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
