//! Draws what surrounds a combination, and what fills its other holes.
//!
//! Most of the filling is the shared literal, so the pattern stays small and its parts compete.
//! With dice that have no bytes, the pattern is the plainest that has the combination.

use super::combination::{Arrangement, Combination};
use super::constructs::{Construct, HOLE, READINGS};
use super::letters::LetterPair;
use super::repertoire::Repertoire;
use super::write::{Spelled, SpelledRow, write};
use crate::generate::dice::Dice;

/// Below this many levels of filling, it is only literals.
const DEEPEST_FILLING: usize = 2;

#[derive(Clone, Copy)]
enum Filling {
    Literal,
    TwoLiterals,
    RepeatedLiteral,
    AnyConstruct,
    Nothing,
}

const FILLINGS: &[(usize, Filling)] = &[
    (9, Filling::Literal),
    (2, Filling::TwoLiterals),
    (5, Filling::RepeatedLiteral),
    (4, Filling::AnyConstruct),
    (1, Filling::Nothing),
];

pub struct Planner<'a, 'd> {
    dice: &'a mut Dice<'d>,
    repertoire: &'a Repertoire,
    /// Every construct so far.
    used: Vec<Construct>,
    depth: usize,
}

impl<'a, 'd> Planner<'a, 'd> {
    pub fn new(dice: &'a mut Dice<'d>, repertoire: &'a Repertoire) -> Self {
        Planner { dice, repertoire, used: Vec::new(), depth: 0 }
    }

    /// A pattern that is meant to have the combination. It may not be valid.
    pub fn pattern(mut self, combination: Combination, letters: LetterPair) -> String {
        let core = self.core(combination);
        let mut row = self.pad(core, 40);
        if self.dice.chance(15) {
            let container = self.any_of(&self.repertoire.containers);
            row = self.around(container, row);
            row = self.pad(row, 40);
        }
        row = self.complete_readings(row);
        row = self.with_flags(row);
        write(self.dice, &row, letters)
    }

    fn core(&mut self, combination: Combination) -> SpelledRow {
        let [a, b, c] = combination.slots;
        match combination.shape {
            Arrangement::Inside => self.holding(a, &[b]),
            Arrangement::Before => self.row_of(&[a, b]),
            Arrangement::Nested => {
                let inner = self.holding(b, &[c]);
                let inner = self.pad(inner, 15);
                self.around(a, inner)
            }
            Arrangement::BothInside => self.holding(a, &[b, c]),
            Arrangement::InsideThenNext => join(self.holding(a, &[b]), self.row_of(&[c])),
            Arrangement::NextThenInside => join(self.row_of(&[a]), self.holding(b, &[c])),
            Arrangement::Row => self.row_of(&[a, b, c]),
        }
    }

    fn row_of(&mut self, constructs: &[Construct]) -> SpelledRow {
        constructs.iter().flat_map(|&construct| self.part(construct, None)).collect()
    }

    fn holding(&mut self, container: Construct, contents: &[Construct]) -> SpelledRow {
        let contents = self.row_of(contents);
        let contents = self.pad(contents, 20);
        self.around(container, contents)
    }

    fn around(&mut self, container: Construct, contents: SpelledRow) -> SpelledRow {
        self.part(container, Some(contents)).into_iter().collect()
    }

    /// A construct with `contents` in one hole and filling in the others, if it has a spelling.
    fn part(&mut self, construct: Construct, mut contents: Option<SpelledRow>) -> Option<Spelled> {
        let spellings = self.repertoire.spellings(construct);
        let spelling = *spellings.get(self.dice.below(spellings.len()))?;
        self.used.push(construct);
        let count = spelling.text.matches(HOLE).count();
        let chosen = self.dice.below(count);
        let holes = (0..count)
            .map(|hole| contents.take_if(|_| hole == chosen).unwrap_or_else(|| self.filling()))
            .collect();
        Some(Spelled { construct, spelling, holes })
    }

    fn any_of(&mut self, constructs: &[Construct]) -> Construct {
        let index = self.dice.below(constructs.len());
        constructs.get(index).copied().unwrap_or(Construct::Group)
    }

    fn filling(&mut self) -> SpelledRow {
        let is_deep = self.depth >= DEEPEST_FILLING;
        self.depth += 1;
        let row = match if is_deep { Filling::Literal } else { self.dice.roll(FILLINGS) } {
            Filling::Literal => self.row_of(&[Construct::Literal]),
            Filling::TwoLiterals => self.row_of(&[Construct::Literal; 2]),
            Filling::RepeatedLiteral => {
                let common =
                    self.dice.pick(&[Construct::Optional, Construct::Star, Construct::Plus]);
                let is_common = self.dice.chance(60);
                let any = self.any_of(&self.repertoire.quantifiers);
                let literal = self.row_of(&[Construct::Literal]);
                self.around(if is_common { common } else { any }, literal)
            }
            Filling::AnyConstruct => {
                let construct = self.any_of(&self.repertoire.constructs);
                self.row_of(&[construct])
            }
            Filling::Nothing => Vec::new(),
        };
        self.depth -= 1;
        row
    }

    /// Puts filling on each side of a row, `percent` times in a hundred.
    fn pad(&mut self, mut row: SpelledRow, percent: usize) -> SpelledRow {
        if self.dice.chance(percent) {
            row = join(self.filling(), row);
        }
        if self.dice.chance(percent) {
            row.extend(self.filling());
        }
        row
    }

    /// Gives each reader a group to read, and each group that is to be read a reader.
    fn complete_readings(&mut self, mut row: SpelledRow) -> SpelledRow {
        // What is added here must not bring readers of its own.
        self.depth = DEEPEST_FILLING;
        for (reader, group) in READINGS {
            match (self.used.contains(&reader), self.used.contains(&group)) {
                (false, true) => row.extend(self.row_of(&[reader])),
                (true, false) if self.dice.chance(12) => row = self.around(group, row),
                (true, false) if self.dice.chance(12) => row.extend(self.group_to_read(group)),
                (true, false) => row = join(self.group_to_read(group), row),
                _ => {}
            }
        }
        row
    }

    /// A group that may be unset, empty or of several lengths when it is read.
    fn group_to_read(&mut self, group: Construct) -> SpelledRow {
        let literal = self.row_of(&[Construct::Literal]);
        let body = self.maybe_loosened(literal, 45);
        let group = self.around(group, body);
        self.maybe_loosened(group, 35)
    }

    fn maybe_loosened(&mut self, row: SpelledRow, percent: usize) -> SpelledRow {
        use Construct::{Alternation, Optional, Plus, Star};
        let container = self.dice.pick(&[Optional, Star, Plus, Alternation]);
        let is_loosened = self.dice.chance(percent) && self.repertoire.has(container);
        if is_loosened { self.around(container, row) } else { row }
    }

    /// Now and then starts with flags, which change what every construct means.
    fn with_flags(&mut self, row: SpelledRow) -> SpelledRow {
        let has_line_anchor =
            self.used.contains(&Construct::Caret) || self.used.contains(&Construct::Dollar);
        let flags = [
            (if has_line_anchor { 35 } else { 3 }, Construct::SetLines),
            (8, Construct::SetCaseless),
            (4, Construct::SetOtherFlag),
        ];
        match flags.into_iter().find(|&(percent, _)| self.dice.chance(percent)) {
            Some((_, flags)) => join(self.row_of(&[flags]), row),
            None => row,
        }
    }
}

fn join(mut first: SpelledRow, second: SpelledRow) -> SpelledRow {
    first.extend(second);
    first
}
