//! Writes a row of parts as a pattern: adds the brackets that it needs, and numbers its groups.

use super::constructs::{Construct, GROUP_READ, HOLE, OTHER, OWN_GROUP, READINGS, SHARED};
use super::letters::LetterPair;
use super::repertoire::Spelling;
use crate::generate::dice::Dice;

/// These stand for the numbers of the groups that the [`READINGS`] read, until those are known.
const STAND_INS: [char; READINGS.len()] = ['\u{F0000}', '\u{F0001}', '\u{F0002}', '\u{F0003}'];

/// A construct in one spelling, with a row of parts for each hole.
pub struct Spelled {
    pub construct: Construct,
    pub spelling: &'static Spelling,
    pub holes: Vec<SpelledRow>,
}

pub type SpelledRow = Vec<Spelled>;

struct OutlineWriter {
    letters: LetterPair,
    text: String,
    /// The number of the last group that was opened.
    last_group: usize,
    /// Each group, with the construct that opened it.
    groups: Vec<(Construct, usize)>,
}

pub fn write(dice: &mut Dice, row: &[Spelled], letters: LetterPair) -> String {
    let mut writer =
        OutlineWriter { letters, text: String::new(), last_group: 0, groups: Vec::new() };
    writer.enclosed_row(row);
    let OutlineWriter { mut text, groups, .. } = writer;
    for ((_, kind), stand_in) in READINGS.into_iter().zip(STAND_INS) {
        while text.contains(stand_in) {
            // Now and then any group will do, so that one is read in two ways.
            let takes_any = dice.chance(15);
            let fitting: Vec<_> =
                groups.iter().filter(|(group_kind, _)| takes_any || *group_kind == kind).collect();
            let number = fitting.get(dice.below(fitting.len())).map_or(1, |(_, number)| *number);
            text = text.replacen(stand_in, &number.to_string(), 1);
        }
    }
    text
}

impl OutlineWriter {
    /// A row that has brackets around it already, so that a lone alternation needs none.
    fn enclosed_row(&mut self, row: &[Spelled]) {
        match row {
            [only] => self.part(only),
            _ => self.row(row),
        }
    }

    fn row(&mut self, row: &[Spelled]) {
        for part in row {
            if part.construct.is_alternation() {
                self.bracketed(std::slice::from_ref(part));
            } else {
                self.part(part);
            }
        }
    }

    fn bracketed(&mut self, row: &[Spelled]) {
        self.text += "(?:";
        self.enclosed_row(row);
        self.text += ")";
    }

    fn hole(&mut self, container: &Spelled, row: &[Spelled]) {
        let Spelled { construct, spelling, .. } = container;
        let is_one_atom = matches!(row, [only] if only.spelling.is_repeatable && !only.construct.is_alternation());
        // In these, a bare `|` would be read as the container's own.
        let owns_bars = spelling.text.contains('|')
            || spelling.text.starts_with("(?(")
            || *construct == Construct::Group;
        if construct.is_quantifier() && !is_one_atom {
            self.bracketed(row);
        } else if owns_bars {
            self.row(row);
        } else {
            self.enclosed_row(row);
        }
    }

    fn part(&mut self, part: &Spelled) {
        let text = part.spelling.text;
        let mut holes = part.holes.iter();
        let (group_before, mut highest_group) = (self.last_group, self.last_group);
        for (at, symbol) in text.char_indices() {
            match symbol {
                HOLE => self.hole(part, holes.next().map_or(&[], Vec::as_slice)),
                SHARED => self.literal(self.letters.shared),
                OTHER => self.literal(self.letters.other),
                OWN_GROUP => self.text += &self.last_group.to_string(),
                GROUP_READ => {
                    let reading = READINGS.iter().position(|(reader, _)| *reader == part.construct);
                    self.text.extend(reading.map(|index| STAND_INS[index]));
                }
                _ => self.text.push(symbol),
            }
            if opens_capture(text, at) {
                self.last_group += 1;
                self.groups.push((part.construct, self.last_group));
            } else if symbol == '|' && part.construct == Construct::BranchReset {
                highest_group = highest_group.max(self.last_group);
                self.last_group = group_before;
            }
        }
        self.last_group = self.last_group.max(highest_group);
    }

    fn literal(&mut self, c: char) {
        match c {
            '\n' | '\r' => self.text.extend(c.escape_default()),
            // It would lengthen the number of a backreference.
            '0'..='9' if self.text.ends_with(STAND_INS) => self.text += &format!("(?:{c})"),
            _ => self.text.push(c),
        }
    }
}

fn opens_capture(spelling: &str, at: usize) -> bool {
    let (before, rest) = spelling.split_at(at);
    let is_bare = rest.strip_prefix('(').is_some_and(|inside| !inside.starts_with(['?', '*']));
    let is_condition = before == "(?";
    is_bare && !is_condition || rest.starts_with("(?P<")
}
