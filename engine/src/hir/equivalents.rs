//! Under normalization, makes literals and classes match the normal form of what they spell.
//!
//! A member of a class whose normal form is one other character just joins the set. One whose normal
//! form is several becomes an alternative, or is ruled out by a lookaround if the class excludes it.
//! Only members that are written out are treated so: `\w` and `\p{L}` test one character of the
//! normalized text.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::classes::Mode;
use super::node::Node;
use crate::dialect::options::Normalization;
use crate::error::Result;
use crate::syntax::ast::{Class, ClassKind, Literal, PatternSpan};
use crate::unicode::set::{Set, UnitRange};
use crate::unicode::text::{Encoding, Unit};

/// What one changed member costs to compile, counted in ranges.
const WORK_PER_MEMBER: usize = 8;

/// The characters that may stand at each place of a string.
type EquivalentRun = Vec<Vec<Unit>>;

impl Mode {
    /// The form for classes. With Unicode off they hold bytes, which no form changes.
    fn form_of_classes(self) -> Option<Normalization> {
        self.normalization.filter(|_| self.encoding() == Encoding::Utf8)
    }

    /// Literals that follow each other. They are normalized together, since they may combine.
    pub fn literals(self, literals: &[Literal], span: &PatternSpan) -> Result<Node> {
        let character = |literal: &Literal| {
            let is_byte = literal.byte && self.encoding() == Encoding::Bytes;
            char::from_u32(literal.value).filter(|_| !is_byte)
        };
        let mut nodes = Vec::with_capacity(literals.len());
        for run in literals.chunk_by(|a, b| character(a).and(character(b)).is_some()) {
            let text: Option<String> = run.iter().map(character).collect();
            let normal = match self.normalization.zip(text) {
                Some((form, text)) => form.apply(&text).chars().map(Literal::of).collect(),
                None => run.to_vec(),
            };
            for literal in normal {
                nodes.push(self.literal(literal, span)?);
            }
        }
        Ok(Node::concat(nodes))
    }

    /// `written`, with the normal form of each member for which that is one character. `work` is as
    /// for [`Mode::outer_class`], and is also charged for what [`Mode::class_node`] does later.
    pub fn with_normal_forms(
        self,
        written: Set,
        work: &mut impl FnMut(usize) -> Result<()>,
    ) -> Result<Set> {
        let Some(form) = self.form_of_classes() else { return Ok(written) };
        let mappings = || written.ranges().iter().flat_map(|&range| form.mappings(range));
        work(WORK_PER_MEMBER * mappings().count())?;
        let singles = mappings().filter(|(_, normal)| normal.len() == 1);
        Ok(written.union(&Set::of(singles.map(|(_, normal)| normal[0]))))
    }

    /// The node for `class`, whose members are `set`.
    pub fn class_node(self, class: &Class, set: Set, span: &PatternSpan) -> Result<Node> {
        let Some(form) = self.form_of_classes() else { return self.unit(set, span) };
        let (mut included, mut excluded) = (Vec::new(), Vec::new());
        for &range in written_members(class).ranges() {
            for (member, normal) in
                form.mappings(range).iter().filter(|(_, normal)| normal.len() > 1)
            {
                let side = if set.contains(*member) { &mut included } else { &mut excluded };
                side.push(normal.iter().map(|&unit| vec![unit]).collect());
            }
        }
        let mut single = self.unit(set, span)?;
        if !excluded.is_empty() {
            single = Node::concat([self.outside_of(&merged(excluded)), single]);
        }
        let strings = merged(included).into_iter().map(|run| self.run(&run));
        Ok(Node::alternation(strings.chain([single])))
    }

    fn run(self, places: &[Vec<Unit>]) -> Node {
        let folded = |units: &Vec<Unit>| self.folding().close(Set::of(units.iter().copied()));
        Node::concat(places.iter().map(|units| Node::unit(folded(units), Encoding::Utf8)))
    }

    /// Asserts that the next character is no part of any of these runs.
    fn outside_of(self, runs: &[EquivalentRun]) -> Node {
        let standing_at = |run: &EquivalentRun, place: usize| match run.split_at(place) {
            ([], rest) => self.run(rest),
            (passed, rest) => Node::concat([self.run(passed).behind(false), self.run(rest)]),
        };
        let places = runs.iter().flat_map(|run| (0..run.len()).map(move |at| standing_at(run, at)));
        Node::alternation(places).ahead(true)
    }
}

/// The characters that the class spells out, whether it takes them in or leaves them out.
fn written_members(class: &Class) -> Set {
    let (mut ranges, mut pending) = (Vec::<UnitRange>::new(), vec![class]);
    while let Some(class) = pending.pop() {
        match &class.kind {
            ClassKind::Range(low, high) => ranges.push((low.value, high.value)),
            ClassKind::Strings(strings) => {
                let singles = strings.iter().filter(|string| string.len() == 1);
                ranges.extend(singles.map(|string| (string[0].value, string[0].value)));
            }
            _ => pending.extend(class.children()),
        }
    }
    Set::new(ranges)
}

/// Joins the runs that differ in one place, which makes two of all Hangul. The longest come first.
fn merged(mut runs: Vec<EquivalentRun>) -> Vec<EquivalentRun> {
    let longest = runs.iter().map(Vec::len).max().unwrap_or(0);
    for place in (0..longest).rev() {
        let mut by_other_places = BTreeMap::<EquivalentRun, Vec<Unit>>::new();
        for mut run in runs {
            let units = run.get_mut(place).map(std::mem::take).unwrap_or_default();
            by_other_places.entry(run).or_default().extend(units);
        }
        let rejoin = |(mut run, mut units): (EquivalentRun, Vec<Unit>)| {
            units.sort_unstable();
            if let Some(emptied) = run.get_mut(place) {
                *emptied = units;
            }
            run
        };
        runs = by_other_places.into_iter().map(rejoin).collect();
    }
    runs.sort_by_key(|run| Reverse(run.len()));
    runs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_hangul_syllables_make_two_runs() {
        let syllables = Normalization::Nfd.mappings((0xAC00, 0xD7A3)).iter();
        let runs = syllables.map(|(_, jamo)| jamo.iter().map(|&unit| vec![unit]).collect());
        let sizes = |run: &EquivalentRun| run.iter().map(Vec::len).collect::<Vec<_>>();
        let merged: Vec<_> = merged(runs.collect()).iter().map(sizes).collect();
        assert_eq!(merged, [vec![19, 21, 27], vec![19, 21]]);
    }
}
