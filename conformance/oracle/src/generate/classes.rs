//! Writes classes: the named ones, and those in brackets.

use rexam_engine::internals::dialect::grammar::SetOperations;

use super::atoms::Atoms;
use super::mix::ENCODING_EDGES;
use super::spellings::Spellings;
use crate::case::features::Feature;

const DEEPEST_CLASS: usize = 2;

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

impl Atoms<'_, '_> {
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
        if grammar.set_operations == SetOperations::Strict && self.dice.chance(15) {
            // The others are too large, and grow with each version of Unicode.
            let name = self.dice.word("Emoji_Keycap_Sequence RGI_Emoji_Tag_Sequence");
            return format!("\\p{{{name}}}");
        }
        let letter = self.dice.word("p p P");
        if self.dice.chance(25)
            && let Some(name) = vocabulary.any_property(self.dice)
        {
            return format!("\\{letter}{{{name}}}");
        }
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
        let has_operators =
            self.mix.has(Feature::SetOperation) && self.mix.spellings.nests_classes();
        if kind == SetOperations::Strict {
            return self.strict_bracket(depth, has_operators);
        }
        let mut items = self.class_items(depth);
        let operators = match kind {
            // These have no precedence, so one class can have only one of them.
            _ if self.mix.spellings.alt_classes => self.dice.word("|| && -- ~~"),
            SetOperations::All => "&& -- ~~",
            _ => "&&",
        };
        while has_operators && self.dice.chance(35) {
            items += self.dice.word(operators);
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
        let percent = if self.mix.spellings.alt_classes { 10 } else { 60 };
        if may_be_extended && self.dice.chance(percent) {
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
}
