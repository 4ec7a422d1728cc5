//! Walks the pattern, and writes a text that it is likely to match.

use rexam_engine::internals::Set;
use rexam_engine::internals::hir::{Backref, ConditionTest, Kind, LegStart, Look, Node, Repeat};

use super::{BYTE, Sampler, TextUnits};
use crate::case::unicode_versions::is_stable;
use crate::generate::mix::Mix;

const LONGEST_SAMPLE: usize = 60;
/// A search of this text with a pattern that needs it takes the square of its length.
const LONGEST_AIMED_SAMPLE: usize = 5_000;
const STEPS_PER_UNIT: usize = 20;
/// A symbol, a letter and a digit of four bytes, and then a letter and a space of three.
const WIDE_CHARACTERS: &str = "😀𐐨𝟘中\u{2003}";
const DEEPEST_CALL: usize = 3;
/// A user's pattern may nest deeply. With less stack left than this, the walk gets a new segment.
const STACK_RESERVE: usize = 64 << 10;
const STACK_SEGMENT: usize = 1 << 20;

impl<'a> Sampler<'a, '_> {
    /// Text that the pattern is likely to match. Assertions are helped, not enforced.
    pub(super) fn sample(&mut self) -> TextUnits {
        (self.at, self.steps) = (0, 0);
        let hir = self.hir;
        self.write(&hir.root);
        if let Some(trailing) = &hir.trailing {
            self.write(trailing);
        }
        std::mem::take(&mut self.text)
    }

    /// Writes a unit, over any that a lookahead has left here.
    fn put(&mut self, unit: u32) {
        self.text.resize(self.text.len().max(self.at + 1), 0);
        self.text[self.at] = unit;
        self.at += 1;
    }

    /// Writes a member of a class, unless a lookahead has left one here.
    fn write_class(&mut self, set: &Set) {
        let unit = match self.text.get(self.at) {
            Some(&unit) if set.contains(unit) => unit,
            _ => self.member(set),
        };
        self.put(unit);
    }

    fn write_byte(&mut self, set: &Set) {
        let member = self.member(set);
        let is_ascii = member <= 0x7F;
        self.put(if is_ascii { b'a'.into() } else { BYTE + member % 256 });
    }

    /// Writes the group's text again, perhaps in another case if the backreference allows it.
    fn write_backref(&mut self, backref: &Backref) {
        for unit in self.groups[backref.groups[0] as usize].clone() {
            let alike = backref.folding.close(Set::of([unit % BYTE]));
            let copy = if alike.len() > 1 { self.member(&alike) } else { unit };
            self.put(copy);
        }
    }

    fn member(&mut self, set: &Set) -> u32 {
        if self.takes_the_most
            && let Some(unit) =
                WIDE_CHARACTERS.chars().map(u32::from).find(|&unit| set.contains(unit))
        {
            return unit;
        }
        for _ in 0..2 {
            let letter = self.dice.pick(&self.alphabet);
            if set.contains(letter) && self.dice.chance(85) {
                return letter;
            }
        }
        let stranger = Mix::stranger(self.dice).into();
        if set.is_empty() || set.contains(stranger) && self.dice.chance(60) {
            return stranger;
        }
        self.edge(set)
    }

    /// The first or last unit of one of a set's ranges. The unit beyond it becomes a neighbour.
    fn edge(&mut self, set: &Set) -> u32 {
        // What changed between versions of Unicode would only show that, so it is drawn less often.
        let is_plain = |unit: u32| char::from_u32(unit).is_some_and(is_stable);
        let mut edge = 0;
        for _ in 0..4 {
            let (low, high) = self.dice.pick(set.ranges());
            let outside;
            (edge, outside) =
                if self.dice.chance(50) { (low, low.saturating_sub(1)) } else { (high, high + 1) };
            self.neighbours.extend(is_plain(outside).then_some(outside));
            if is_plain(edge) {
                break;
            }
        }
        edge
    }

    fn longest(&self) -> usize {
        if self.aim.is_some() { LONGEST_AIMED_SAMPLE } else { LONGEST_SAMPLE }
    }

    fn choose_branch(&mut self, branches: &'a [Node]) -> &'a Node {
        let aimed = self.aim.and_then(|aim| branches.iter().find(|branch| aim.passes(branch)));
        aimed.unwrap_or_else(|| &branches[self.dice.below(branches.len())])
    }

    /// How often to write the body of `node`.
    fn choose_count(&mut self, node: &Node, repeat: &Repeat, body: &Node) -> u32 {
        let mut extra = self.dice.pick(&[1, 0, 0, 1, 1, 2, 2, 3, 6]);
        if let Some(most) = repeat.max.filter(|_| self.takes_the_most) {
            return most;
        }
        if let Some(aim) = self.aim {
            if let Some(count) = aim.count_of(node) {
                return count;
            }
            // To run over what a lookahead has left keeps what follows from overwriting it.
            let left_ahead = self.text.len().saturating_sub(self.at) as u32;
            if left_ahead > 0 && self.dice.chance(70) {
                extra = left_ahead.saturating_sub(repeat.min);
            }
            extra = extra.max(u32::from(repeat.min == 0 && aim.passes(body)));
        }
        repeat.min.saturating_add(extra).min(repeat.max.unwrap_or(u32::MAX))
    }

    /// Whether to write what a negative lookaround forbids, which gives a near miss.
    fn spoils(&mut self) -> bool {
        self.aim.is_none() && self.dice.chance(25)
    }

    fn write(&mut self, node: &'a Node) {
        self.steps += 1;
        if self.at < self.longest() && self.steps <= STEPS_PER_UNIT * self.longest() {
            stacker::maybe_grow(STACK_RESERVE, STACK_SEGMENT, || self.write_by_kind(node));
        }
    }

    fn write_by_kind(&mut self, node: &'a Node) {
        match &node.kind {
            Kind::Char(c) => self.put((*c).into()),
            Kind::Class(set) => self.write_class(set),
            Kind::Byte(set) => self.write_byte(set),
            Kind::Look(Look::Unit { behind, negated: false, set, .. }) if self.aim.is_some() => {
                self.at = self.at.saturating_sub(usize::from(*behind));
                self.write_class(set);
                self.at -= usize::from(!behind);
            }
            Kind::Look(_) if self.aim.is_some_and(|aim| !aim.helps_anchors) => {}
            Kind::Look(look) => self.help(look),
            Kind::Concat(items) => items.iter().for_each(|item| self.write(item)),
            Kind::Alternation(branches) => {
                let branch = self.choose_branch(branches);
                self.write(branch);
            }
            Kind::Repeat(repeat, body) => {
                for _ in 0..self.choose_count(node, repeat, body).min(self.longest() as u32) {
                    self.write(body);
                }
            }
            Kind::Capture(group, body) => {
                let start = self.at;
                self.write(body);
                self.group_starts[*group as usize] = start;
                self.groups[*group as usize] = self.text[start.min(self.at)..self.at].to_vec();
            }
            Kind::Atomic(body) | Kind::ScriptRun(_, body) => self.write(body),
            Kind::Detour(legs) => {
                let (leg, origin) = (&legs[self.dice.below(legs.len())], self.at);
                self.at = match &leg.start {
                    LegStart::Here => origin,
                    LegStart::Back { min, .. } => origin.saturating_sub(*min as usize),
                    LegStart::Group(groups) => self.group_starts[groups[0] as usize].min(origin),
                };
                self.write(&leg.body);
                self.at = origin;
            }
            Kind::Ahead { negated, body } if !negated || self.spoils() => {
                let start = self.at;
                self.write(body);
                self.at = start;
            }
            Kind::Behind { negated, branches } if !negated || self.spoils() => {
                let body = &branches[self.dice.below(branches.len())].body;
                self.at = self.at.saturating_sub(body.min as usize);
                self.write(body);
            }
            Kind::Backref(backref) => self.write_backref(backref),
            Kind::Conditional(conditional) if self.dice.chance(50) => self.write(&conditional.no),
            Kind::Conditional(conditional) => {
                if let ConditionTest::Matches(test) = &conditional.test {
                    self.write(test);
                }
                self.write(&conditional.yes);
            }
            Kind::Call { group, .. } if self.calls < DEEPEST_CALL => {
                self.calls += 1;
                if let Some(body) = self.subroutines[*group as usize] {
                    self.write(body);
                }
                self.calls -= 1;
            }
            _ => {}
        }
    }

    /// Sometimes writes what makes an assertion hold, or nearly hold.
    fn help(&mut self, look: &Look) {
        let (unit, is_behind) = match look {
            Look::LineStart(terminator) => (*terminator, true),
            Look::LineEnd(terminator) => (*terminator, false),
            Look::InnerLineStart | Look::CrlfStart => (b'\n', true),
            Look::EndOrFinalLf | Look::End => (b'\n', false),
            Look::CrlfEnd => (b'\r', false),
            Look::Word(..) => (b' ', self.at == 0),
            _ => return,
        };
        if self.dice.chance(30) {
            self.put(if unit.is_ascii() { unit.into() } else { BYTE + u32::from(unit) });
            if !is_behind {
                self.at -= 1;
            }
        }
    }
}
