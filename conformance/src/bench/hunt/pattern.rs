//! Writes ordinary patterns, such as people write to find something in a text.
//!
//! A pattern is branches of pieces. Each piece comes with a text that it matches, from which near
//! misses are made.

use std::fmt;

use rexam_oracle::generate::dice::Dice;

/// Each class with some of its members.
const CLASSES: &[(&str, &str)] = &[
    (r"\w", "etaX_7"),
    (r"\w", "abc"),
    (r"\d", "0123456789"),
    (r"\s", " "),
    (r"\S", "ea,T1"),
    (r"\W", " ,.-"),
    (".", "ae t,1"),
    ("[a-z]", "etaoinsz"),
    ("[A-Z]", "TAEMS"),
    ("[0-9]", "0123456789"),
    ("[a-zA-Z]", "etaTA"),
    ("[A-Za-z0-9_]", "eT4_"),
    ("[aeiou]", "aeiou"),
    ("[^aeiou]", "tns "),
    ("[a-f0-9]", "af09c3"),
    ("[^ ]", "ea,T1"),
    (r#"[^"\n]"#, "ea t"),
    ("[.,;:!?]", ".,!?"),
    (r"[\w.-]", "ab.-1"),
    (r"\p{L}", "eaяé"),
    (r"\p{Lu}", "TAЖ"),
    (r"\p{Ll}", "eaя"),
    (r"\p{Cyrillic}", "оеаЖ"),
    (r"\p{Han}", "的我是"),
];
const PUNCTUATION: &str = "    .,:-=\"'(/@_<";
/// Lookaround as tokenizers and grammars have it, to go before a pattern and after it.
const LOOKBEHINDS: &str = r"(?<!\w) (?<=\s) (?<=[.!?]\s) (?<!\.\.) (?!\s*$) (?=\w{3})";
const LOOKAHEADS: &str = r"(?!\S) (?!\w) (?=\s*[.,]) (?!\s+\d) (?=.*\d)";

#[derive(Clone, Debug)]
pub struct SampledPiece {
    text: String,
    sample: String,
}

impl SampledPiece {
    fn assertion(text: &str) -> SampledPiece {
        SampledPiece { text: text.to_owned(), sample: String::new() }
    }

    fn literal(sample: String) -> SampledPiece {
        SampledPiece { text: regex_syntax::escape(&sample).replace(r"\-", "-"), sample }
    }

    fn row(pieces: &[SampledPiece]) -> SampledPiece {
        SampledPiece {
            text: pieces.iter().map(|piece| &*piece.text).collect(),
            sample: pieces.iter().map(|piece| &*piece.sample).collect(),
        }
    }

    fn grouped(self, opening: &str) -> SampledPiece {
        SampledPiece { text: format!("{opening}{})", self.text), ..self }
    }
}

#[derive(Clone, Debug)]
pub struct OrdinaryPattern {
    flags: Vec<char>,
    branches: Vec<Vec<SampledPiece>>,
}

impl fmt::Display for OrdinaryPattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.flags.is_empty() {
            write!(f, "(?{})", String::from_iter(&self.flags))?;
        }
        let branches: Vec<String> =
            self.branches.iter().map(|branch| SampledPiece::row(branch).text).collect();
        f.write_str(&branches.join("|"))
    }
}

impl OrdinaryPattern {
    /// Its literals come from `text`, as they stand or misspelt.
    pub fn draw(dice: &mut Dice, text: &str) -> OrdinaryPattern {
        let mut writer = OrdinaryWriter { dice, text };
        let mut branches: Vec<Vec<SampledPiece>> = match writer.dice.below(10) {
            0 => vec![vec![writer.literal()]],
            1 => {
                let most = writer.dice.pick(&[3, 8, 40]);
                (0..writer.dice.between(2, most)).map(|_| vec![writer.word()]).collect()
            }
            2 => (0..writer.dice.between(2, 4)).map(|_| writer.row(3)).collect(),
            _ => vec![writer.row(6)],
        };
        let mut flags = Vec::from_iter(dice.chance(20).then_some('i'));
        let (opening, closing) = dice.weighted(&[
            (70, ("", "")),
            (12, (r"\b", r"\b")),
            (6, (r"\b", "")),
            (4, ("", r"\b")),
            (4, ("^", "")),
            (3, ("", "$")),
            (1, ("^", "$")),
        ]);
        flags.extend((opening == "^" || closing == "$").then_some('m'));
        for branch in &mut branches {
            branch.splice(..0, (!opening.is_empty()).then(|| SampledPiece::assertion(opening)));
            branch.extend((!closing.is_empty()).then(|| SampledPiece::assertion(closing)));
        }
        OrdinaryPattern { flags, branches }
    }

    pub fn add_lookaround(&mut self, dice: &mut Dice) {
        let index = dice.below(self.branches.len());
        if dice.chance(40) {
            self.branches[index].insert(0, SampledPiece::assertion(dice.word(LOOKBEHINDS)))
        } else {
            self.branches[index].push(SampledPiece::assertion(dice.word(LOOKAHEADS)))
        }
    }

    /// For each branch, a text that it matches if its assertions hold.
    pub fn samples(&self) -> Vec<String> {
        self.branches.iter().map(|branch| SampledPiece::row(branch).sample).collect()
    }
}

struct OrdinaryWriter<'w, 'd> {
    dice: &'w mut Dice<'d>,
    text: &'w str,
}

impl<'w> OrdinaryWriter<'w, '_> {
    /// The text from some character on.
    fn somewhere(&mut self) -> &'w str {
        let start = self.dice.below(self.text.len());
        (start..).find_map(|start| self.text.get(start..)).unwrap_or_default()
    }

    fn perhaps_misspelt(&mut self, mut letters: Vec<char>) -> SampledPiece {
        if letters.is_empty() {
            letters.push('a');
        }
        if self.dice.chance(25) {
            let [first, second] = [(); 2].map(|()| self.dice.below(letters.len()));
            letters.swap(first, second);
        }
        SampledPiece::literal(String::from_iter(letters))
    }

    fn word(&mut self) -> SampledPiece {
        let in_word = |c: &char| c.is_alphanumeric();
        let rest = self.somewhere().chars().skip_while(in_word).skip_while(|c| !in_word(c));
        let letters = rest.take_while(in_word).take(self.dice.between(4, 12)).collect();
        self.perhaps_misspelt(letters)
    }

    fn literal(&mut self) -> SampledPiece {
        let most = self.dice.weighted(&[(5, 0), (3, 4), (2, 12), (1, 50)]);
        if most == 0 {
            return self.word();
        }
        let rest = self.somewhere().chars().filter(|c| !c.is_control());
        let letters = rest.take(self.dice.between(1, most)).collect();
        self.perhaps_misspelt(letters)
    }

    fn class(&mut self) -> SampledPiece {
        let (class, members) = self.dice.pick(CLASSES);
        let (low, spread) = (self.dice.between(1, 8), self.dice.between(1, 20));
        let (repeat, count) = match self.dice.below(20) {
            0..4 => (String::new(), 1),
            4..10 => ("+".to_owned(), low),
            10..12 => ("*".to_owned(), low),
            12 => ("?".to_owned(), 1),
            13 => (self.dice.word("*? +?").to_owned(), low),
            14..17 => (format!("{{{low}}}"), low),
            17..19 => (format!("{{{low},{}}}", low + spread), low),
            _ => (format!("{{{low},}}"), low + 1),
        };
        let sample = (0..count).map(|_| self.dice.char_of(members)).collect();
        SampledPiece { text: format!("{class}{repeat}"), sample }
    }

    fn simple(&mut self) -> SampledPiece {
        match self.dice.below(10) {
            0..5 => self.class(),
            5..8 => self.literal(),
            _ => SampledPiece::literal(self.dice.char_of(PUNCTUATION).into()),
        }
    }

    fn piece(&mut self) -> SampledPiece {
        match self.dice.below(20) {
            0..2 => {
                let words: Vec<SampledPiece> =
                    (0..self.dice.between(2, 5)).map(|_| self.word()).collect();
                let text = words.iter().map(|word| &*word.text).collect::<Vec<_>>().join("|");
                SampledPiece { text, ..words[0].clone() }.grouped(self.dice.word("( (?:"))
            }
            2..4 => self.simple().grouped("("),
            4 => {
                let group = SampledPiece::row(&[self.simple(), self.simple()]).grouped("(?:");
                SampledPiece { text: group.text + self.dice.word("? ? + * {1,3}"), ..group }
            }
            _ => self.simple(),
        }
    }

    fn row(&mut self, most: usize) -> Vec<SampledPiece> {
        (0..self.dice.between(1, most)).map(|_| self.piece()).collect()
    }
}
