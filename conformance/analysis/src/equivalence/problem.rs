//! What the two walks are given, and what they come to.

use std::ops::Range;

use rexam_engine::internals::hir::{Look, Node};
use rexam_engine::internals::{Alphabet, Encoding, Set, Unit};

use super::labels::END_SLOT;
use super::texts::Texts;
use crate::proof::letters::{Letter, Letters};
use crate::proof::walk::WalkEnd;

pub const LARGEST_NFA: usize = 50_000;
/// The work that a step counts for beside its threads. It keeps the states within memory.
pub const STEP_COST: usize = 30;

/// Two patterns. They are the same if an attempt at any place of any text gives both one result.
pub struct Problem {
    pub roots: [Node; 2],
    /// The groups that are compared, with group 0. The roots have no others.
    pub group_count: usize,
    pub letters: Letters,
    /// For each letter, the first that no assertion tells from it.
    pub contexts: Vec<Unit>,
}

pub enum Equivalence {
    Same,
    /// An attempt somewhere in this text gives two results, and none does in a shorter one.
    Separated(String),
    TooLarge,
}

/// One letter of each kind that the patterns tell apart, unless there are too many kinds.
pub fn letters_of(roots: [&Node; 2], texts: Texts) -> Option<Letters> {
    let allowed = texts.characters();
    let fence = Node::unit(allowed.clone(), Encoding::Utf8);
    let alphabet = Alphabet::new(roots.into_iter().chain([&fence]), Encoding::Utf8).ok()?;
    let mut letters = Letters::common(&[&alphabet], true);
    letters.0.retain(|letter| *letter == Letter::FinalLf || allowed.contains(letter.unit()));
    Some(letters)
}

impl Problem {
    pub fn new(roots: [Node; 2], group_count: usize, texts: Texts) -> Option<Problem> {
        let letters = letters_of(roots.each_ref(), texts)?;
        let nodes = roots.iter().flat_map(Node::descendants);
        let looks: Vec<Look> = nodes.filter_map(|node| node.kind.as_look()).collect();
        let tested: Vec<Set> = looks.iter().flat_map(Look::sets).collect();
        let are_alike = |a: &Letter, b: &Letter| match (a, b) {
            (Letter::FinalLf, _) | (_, Letter::FinalLf) => a == b,
            _ => tested.iter().all(|set| set.contains(a.unit()) == set.contains(b.unit())),
        };
        let context = |letter: &Letter| {
            letters.0.iter().find(|first| are_alike(first, letter)).unwrap_or(letter).unit()
        };
        let contexts = letters.0.iter().map(context).collect();
        Some(Problem { roots, group_count, letters, contexts })
    }

    /// Both attempts start at one place, so slot 0 needs no look.
    pub fn slots(&self) -> Range<u32> {
        END_SLOT..2 * self.group_count as u32
    }

    pub fn spell(&self, word: &[usize]) -> String {
        String::from_utf8_lossy(&self.letters.spell(word)).into_owned()
    }
}

impl Equivalence {
    /// `spell` is given the index of the walk's start, and its steps.
    pub fn of(
        walk: WalkEnd,
        is_spent: bool,
        spell: impl FnOnce(usize, Vec<usize>) -> String,
    ) -> Equivalence {
        match walk {
            _ if is_spent => Equivalence::TooLarge,
            WalkEnd::TooLarge => Equivalence::TooLarge,
            WalkEnd::Found(start, steps) => Equivalence::Separated(spell(start, steps)),
            WalkEnd::Exhausted => Equivalence::Same,
        }
    }
}
