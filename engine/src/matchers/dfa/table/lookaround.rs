//! Lookaround in a lazy DFA.
//!
//! Where a transition depends on a lookaround, its cell holds a question, with a cell for each answer.
//! A DFA of the lookaround's own gives the answer, from the current position on. Most transitions need
//! none, since the next unit or the last one already rules the lookaround out, or what follows it.
//!
//! The answers at many positions can take quadratic time. So the units read for them are counted, and
//! the search is declined once they outnumber the haystack's by too much.

use super::{FINAL, Table, UNKNOWN};
use crate::error::{Error, Result};
use crate::matchers::dfa::subset::{LookaroundAnswer, MATCHED, Opening};
use crate::unicode::text::Direction::{self, Backward, Forward};

/// With the number of a question in its low bits. Only `UNKNOWN` lies above these cells.
pub const ASKS: u32 = FINAL | 1 << 29;

const MOST_QUESTIONS: usize = 1 << 16;
/// Units that may be read for answers: for each byte of the haystack, and besides.
const READS_PER_BYTE: usize = 64;
const READS_BORNE: usize = 4096;

/// A question by its number, and one answer to it.
pub type Link = (usize, bool);

struct Asked {
    around: u32,
    /// For no and for yes.
    cells: [u32; 2],
    /// How this question is reached, unless it is the transition's first.
    after: Option<Link>,
}

struct Bodies {
    negated: bool,
    direction: Direction,
    tables: Vec<Table>,
}

#[derive(Default)]
pub struct Lookarounds {
    questions: Vec<Asked>,
    /// For each lookaround that has been asked about.
    bodies: Vec<Option<Bodies>>,
    /// Units read for answers since the last search that did not resume.
    pub reads: usize,
}

impl Lookarounds {
    pub fn add_question(&mut self, around: u32, after: Option<Link>) -> Result<u32> {
        if self.questions.len() == MOST_QUESTIONS {
            return Err(Error::unsupported("this many ways for lookarounds to turn out, in a DFA"));
        }
        self.questions.push(Asked { around, cells: [UNKNOWN; 2], after });
        Ok(ASKS + (self.questions.len() - 1) as u32)
    }

    pub fn forget_questions(&mut self) {
        self.questions.clear();
    }

    /// The answers that lead to the link's cell.
    pub fn answers(&self, link: Option<Link>) -> Vec<LookaroundAnswer> {
        let links = std::iter::successors(link, |&(number, _)| self.questions[number].after);
        links.map(|(number, holds)| (self.questions[number].around, holds)).collect()
    }

    pub fn cell(&mut self, (number, holds): Link) -> &mut u32 {
        &mut self.questions[number].cells[usize::from(holds)]
    }

    pub fn cells(&mut self) -> impl Iterator<Item = &mut u32> {
        self.questions.iter_mut().flat_map(|question| &mut question.cells)
    }
}

impl Table {
    /// Answers the question in `cell`, and gives the cell for that answer.
    #[inline]
    pub(in crate::matchers::dfa) fn answer(
        &mut self,
        cell: u32,
        haystack: &[u8],
        at: usize,
    ) -> Result<(Link, u32)> {
        let number = (cell - ASKS) as usize;
        let around = self.lookarounds.questions[number].around as usize;
        if self.lookarounds.bodies.get(around).is_none_or(Option::is_none) {
            self.build_bodies(around);
        }
        let Lookarounds { questions, bodies, reads } = &mut self.lookarounds;
        let Some(Bodies { negated, direction, tables }) = &mut bodies[around] else {
            return Err(Error::unsupported("lookaround in a DFA that is built ahead"));
        };
        let mut has_match = false;
        for table in tables {
            table.lookarounds.reads = *reads;
            has_match = match direction {
                Forward => table.matches_after(haystack, at)?,
                Backward => table.matches_before(haystack, at)?,
            };
            *reads = table.lookarounds.reads;
            if has_match {
                break;
            }
        }
        if *reads > READS_PER_BYTE * haystack.len() + READS_BORNE {
            return Err(Error::unsupported("lookaround that reads this much, in a DFA"));
        }
        let holds = has_match != *negated;
        Ok(((number, holds), questions[number].cells[usize::from(holds)]))
    }

    #[cold]
    fn build_bodies(&mut self, index: usize) {
        let Some(nfa) = self.nfa() else { return };
        let (around, count) = (&nfa.arounds[index], nfa.arounds.len());
        let bodies = Bodies {
            negated: around.negated,
            direction: around.bodies[0].graph.direction,
            tables: (0..around.bodies.len()).filter_map(|body| self.of_body(index, body)).collect(),
        };
        self.lookarounds.bodies.resize_with(count, || None);
        self.lookarounds.bodies[index] = Some(bodies);
    }

    #[inline(always)]
    fn matches_after(&mut self, haystack: &[u8], at: usize) -> Result<bool> {
        let (end, reached) = self.attempt(haystack, (at, haystack.len()), Opening::Here, true)?;
        self.lookarounds.reads += reached - at;
        Ok(end.is_some())
    }

    #[inline(always)]
    fn matches_before(&mut self, haystack: &[u8], from: usize) -> Result<bool> {
        let mut state = self.start(Opening::Here, self.alphabet.step(Forward, haystack, from).0)?;
        let mut at = from;
        while state < FINAL && state & MATCHED == 0 {
            let (class, beyond) = self.alphabet.step(Backward, haystack, at);
            (state, at) = (self.next(state, class.into(), haystack, at)?, beyond);
        }
        self.scanned += from - at + 1;
        self.lookarounds.reads += from - at;
        Ok(state & MATCHED != 0)
    }
}
