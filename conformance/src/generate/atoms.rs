//! Writes the leaves of a pattern: literals, classes, assertions, flags and quantifiers.

use rexam_engine::Dialect::{Fancy, Pcre2, Rust};
use rexam_engine::internals::dialect::grammar::POSIX_NAMES;

use super::dice::Dice;
use super::mix::{ENCODING_EDGES, Mix};
use crate::case::features::Feature;

const PROPERTIES: &str = "L Lu Ll Lt M Mn N Nd P S Z Zs C Cc Cn Any ASCII Greek Latin Han Cyrillic Common Alphabetic Uppercase \
    Lowercase White_Space Emoji Extended_Pictographic Cased sc=Greek sc=Latin scx=Greek scx=Han Script=Inherited";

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
            return match (self.dice.below(5), self.mix.dialect) {
                (0, _) if code <= 0xFF => format!("\\x{code:02x}"),
                (1, Pcre2) => format!("\\Q{c}\\E"),
                (2, Pcre2) => format!("\\o{{{code:o}}}"),
                (3, Pcre2) if code < 0x40 => format!("\\{code:03o}"),
                (3, Pcre2) => format!("\\N{{U+{code:X}}}"),
                (1, _) if code <= 0xFFFF => format!("\\u{code:04X}"),
                (2, _) => format!("\\U{code:08x}"),
                (3, _) => format!("\\u{{{code:x}}}"),
                _ => format!("\\x{{{code:X}}}"),
            };
        }
        match c {
            '\n' | '\r' | '\t' => c.escape_default().to_string(),
            ' ' | '#' if self.mix.has(Feature::Extended) => format!("\\x{code:02X}"),
            _ if r"\.+*?()|[]{}^$-&~".contains(c) => format!("\\{c}"),
            _ if c.is_ascii_control() => format!("\\x{code:02X}"),
            _ if self.mix.has(Feature::Extended) && c.is_whitespace() => format!("\\x{{{code:X}}}"),
            _ => c.into(),
        }
    }

    pub fn word(&mut self, shortest: usize, longest: usize) -> String {
        (0..self.dice.between(shortest, longest)).map(|_| self.letter()).collect()
    }

    pub fn dot(&mut self) -> &'static str {
        match (self.varies_spelling(), self.mix.dialect) {
            (true, Fancy) => self.dice.word(r"\N \O"),
            (true, Pcre2) => r"\N",
            _ => ".",
        }
    }

    /// A class that needs no brackets, if the mix has any.
    pub fn named_class(&mut self) -> Option<String> {
        let kinds = [
            (1, 0),
            (self.mix.weight(Feature::PerlClass, 30), 1),
            (self.mix.weight(Feature::ExtraClass, 30), 2),
            (self.mix.weight(Feature::Property, 30), 3),
        ];
        Some(match self.dice.weighted(&kinds) {
            1 => self.dice.word(r"\w \w \d \s \W \D \S").to_owned(),
            2 => self
                .dice
                .word(if self.mix.is(Pcre2) { r"\h \H \v \V" } else { r"\h \H" })
                .to_owned(),
            3 => {
                let own = match self.mix.dialect {
                    Pcre2 => "L& Xan Xsp Xwd Xuc ^L ^Lu bc=L bc=AL",
                    Fancy => "alnum blank cntrl word graph print ^L Letter",
                    _ => "Letter gc=Lu sc!=Greek IsGreek Assigned gcb=Extend wb=Numeric sb=Upper",
                };
                let names = if self.dice.chance(20) { own } else { PROPERTIES };
                let (letter, name) = (self.dice.word("p p P"), self.dice.word(names));
                if name.len() == 1 && self.dice.chance(50) {
                    format!("\\{letter}{name}")
                } else {
                    format!("\\{letter}{{{name}}}")
                }
            }
            _ => return None,
        })
    }

    fn range(&mut self) -> String {
        let mut end = || match self.dice.weighted(&[
            (6, 0),
            (self.mix.weight(Feature::NonAscii, 3), 1),
            (2, 2),
        ]) {
            0 => self.mix.letter(self.dice),
            1 => self.dice.char_of(ENCODING_EDGES),
            _ => self.dice.char_of("az09AZ ~"),
        };
        let (a, b) = (end(), end());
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
        format!("[:{}{}:]", self.dice.pick(&["", "", "^"]), self.dice.pick(POSIX_NAMES))
    }

    fn class_items(&mut self, depth: usize) -> String {
        let nests = usize::from(depth < 2 && !self.mix.is(Pcre2));
        let kinds = [
            (10, 0),
            (6, 1),
            (1, 2),
            (4, 3),
            (self.mix.weight(Feature::PosixClass, 20), 4),
            (self.mix.weight(Feature::SetOperation, 6) * nests, 5),
        ];
        let item = |atoms: &mut Self| match atoms.dice.weighted(&kinds) {
            0 => atoms.letter(),
            1 => atoms.range(),
            2 => atoms.comb(),
            3 => atoms.named_class().unwrap_or_else(|| atoms.letter()),
            4 => atoms.posix(),
            _ => atoms.bracket(depth + 1),
        };
        (0..self.dice.between(1, 3)).map(|_| item(self)).collect()
    }

    fn bracket(&mut self, depth: usize) -> String {
        let mut items = self.class_items(depth);
        while self.mix.has(Feature::SetOperation) && !self.mix.is(Pcre2) && self.dice.chance(35) {
            items = format!("{items}{}{}", self.dice.word("&& -- ~~"), self.class_items(depth));
        }
        if self.varies_spelling() {
            items = format!(
                "{}{items}{}",
                self.dice.pick(&["", "]", "-"]),
                self.dice.pick(&["", "-", "^"])
            );
        }
        format!("[{}{items}]", if self.dice.chance(30) { "^" } else { "" })
    }

    pub fn class(&mut self) -> String {
        if !(self.mix.is(Pcre2) && self.mix.has(Feature::SetOperation) && self.dice.chance(60)) {
            return self.bracket(0);
        }
        let mut expression = self.bracket(0);
        for _ in 0..self.dice.below(4) {
            let (left, operator) =
                (self.dice.pick(&["", "", "(", "!("]), self.dice.word("+ - & ^ |"));
            expression = format!(
                "{left}{expression}{operator}{}{}",
                self.bracket(0),
                if left.is_empty() { "" } else { ")" }
            );
        }
        format!("(?[{expression}])")
    }

    pub fn anchor(&mut self) -> &'static str {
        self.dice.word(if self.mix.is(Rust) {
            r"^ $ ^ $ ^ $ \A \z"
        } else {
            r"^ $ ^ $ ^ $ \A \z \Z"
        })
    }

    pub fn word_boundary(&mut self) -> &'static str {
        let has_edges = self.mix.has(Feature::WordEdge) && self.dice.chance(60);
        self.dice.word(match (has_edges, self.mix.dialect) {
            (false, _) => r"\b \b \B",
            (true, Pcre2) => "[[:<:]] [[:>:]]",
            (true, _) => r"\< \> \b{start} \b{end} \b{start-half} \b{end-half}",
        })
    }

    pub fn verb(&mut self) -> String {
        let verb = self.dice.word("PRUNE SKIP COMMIT THEN ACCEPT FAIL MARK");
        if verb == "MARK" || self.dice.chance(20) {
            format!("(*{verb}:{})", self.dice.word("m n"))
        } else {
            format!("(*{verb})")
        }
    }

    /// Some of the mix's flags, such as `i-s`. Empty if it has none.
    pub fn flags(&mut self, may_turn_off: bool) -> String {
        let other = self.dice.word("n J r a aD aS aW aP aT xx");
        let letters = [
            (Feature::CaseInsensitive, "i"),
            (Feature::MultiLine, "m"),
            (Feature::DotAll, "s"),
            (Feature::Extended, "x"),
            (Feature::SwapGreed, "U"),
            (Feature::Crlf, "R"),
        ];
        let (mut on, mut off) = (String::new(), String::new());
        for (feature, letter) in
            letters.into_iter().chain([(Feature::OtherFlag, other), (Feature::UnicodeFlag, "u")])
        {
            if self.mix.has(feature) && self.dice.chance(80) {
                let departs_from_default = !(may_turn_off && self.dice.chance(25));
                (if departs_from_default == (letter == "u") { &mut off } else { &mut on })
                    .push_str(letter);
            }
        }
        if off.is_empty() { on } else { format!("{on}-{off}") }
    }

    /// With `bounded`, one that a lookbehind of limited length can take.
    pub fn quantifier(&mut self, bounded: bool) -> String {
        let (min, more) = (self.dice.pick(&[0, 1, 1, 2, 2, 3]), self.dice.pick(&[1, 1, 2, 3]));
        let (open, counted) = (usize::from(!bounded), self.mix.weight(Feature::Counted, 1));
        let count = match self.dice.weighted(&[
            (8, 0),
            (9 * open, 1),
            (8 * open, 2),
            (6 * counted, 3),
            (6 * counted, 4),
            (3 * counted * open, 5),
            (counted, 6),
        ]) {
            0 => "?".to_owned(),
            1 => "*".to_owned(),
            2 => "+".to_owned(),
            3 => format!("{{{min}}}"),
            4 if min == 0 && !self.mix.is(Rust) && self.varies_spelling() => format!("{{,{more}}}"),
            4 if !self.mix.is(Fancy) && self.varies_spelling() => {
                format!("{{ {min}, {} }}", min + more)
            }
            4 => format!("{{{min},{}}}", min + more),
            5 => format!("{{{min},}}"),
            _ => format!("{{{},{}}}", self.dice.between(0, 12), self.dice.between(12, 20)),
        };
        let stacked = self.mix.weight(Feature::StackedRepeat, 1);
        count
            + self.dice.weighted(&[
                (6, ""),
                (self.mix.weight(Feature::Lazy, 4), "?"),
                (self.mix.weight(Feature::Possessive, 3), "+"),
                (stacked, "*"),
                (stacked, "+"),
                (stacked, "{2}"),
            ])
    }

    /// Text that means nothing, to stand between tokens.
    pub fn filler(&mut self) -> &'static str {
        let comments = if self.mix.is(Rust) { 0 } else { self.mix.weight(Feature::Spelling, 2) };
        let quotes = if self.mix.is(Pcre2) { comments / 2 } else { 0 };
        let spaces = self.mix.weight(Feature::Extended, 1);
        if comments + spaces == 0 {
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
