//! Trailing context, `r(?=s)` and lex's `r/s`, on DFAs alone.
//!
//! Counting accepting states in one forward scan goes wrong when the end of `r` overlaps the start
//! of `s`, as in `zx*/xy*`. So a backward scan first marks where `s` can start, and `r` may then
//! end only at a mark.
//!
//! The marks take one byte for each position. For a lookahead they cover the rest of the haystack,
//! and a search that resumes uses them again.

use std::sync::Arc;

use super::dfa::refuse_groups;
use super::dfa::scan::opening;
use super::dfa::subset::{MATCHED, MatchRule, Opening, Subsets};
use super::dfa::table::{FINAL, Table, Thrashing};
use crate::automata::nfa::GroupRecording;
use crate::automata::program::Program;
use crate::automata::search::{Anchor, Matcher, Search, Slot, report_span};
use crate::dialect::options::MatchKind;
use crate::error::{Error, Result};
use crate::hir::{Features, Kind, Node};
use crate::syntax::deep;
use crate::unicode::text::Direction;
use crate::unicode::text::Direction::{Backward, Forward};

pub struct Trailing {
    /// Finds the end of a match: of `r` at a mark, or under lex's rule of `r` and `s` together.
    forward: Table,
    /// Finds the start of what `forward` found.
    backward: Table,
    /// Finds where `s` can start.
    context: Table,
    lex: Option<Lex>,
    marks: Marks,
}

struct Lex {
    longest: Table,
    token: Table,
}

/// One flag for each position from `base` on.
#[derive(Default)]
struct Marks {
    flags: Vec<bool>,
    base: usize,
}

impl Marks {
    fn find(
        &mut self,
        context: &mut Table,
        haystack: &[u8],
        opening: Opening,
        from: usize,
        to: usize,
    ) -> Result<()> {
        self.flags.clear();
        self.flags.resize(to - from + 1, false);
        self.base = from;
        context
            .each_match(Backward, haystack, opening, (to, from), |at| self.flags[at - from] = true)
    }

    fn has(&self, at: usize) -> bool {
        self.flags[at - self.base]
    }
}

impl Trailing {
    pub fn new(program: &Arc<Program>) -> Result<Trailing> {
        deep::run(program.hir.nesting, || match (program.kind, program.hir.root.items()) {
            (MatchKind::Lex, _) => Self::build(
                program,
                &program.hir.root,
                program.hir.trailing.as_ref().unwrap_or(&Node::empty()),
            ),
            (
                MatchKind::LeftmostFirst,
                [token @ .., Node { kind: Kind::Ahead { negated: false, body }, .. }],
            ) => Self::build(program, &Node::concat(token.iter().cloned()), body),
            _ => Err(Error::unsupported(
                "a pattern that does not end in a lookahead, in the trailing matcher",
            )),
        })
    }

    fn build(program: &Program, token: &Node, context: &Node) -> Result<Trailing> {
        if token.has(Features::IRREGULAR) || context.has(Features::IRREGULAR) {
            return Err(Error::unsupported("an irregular pattern in the trailing matcher"));
        }
        let table = |node: &Node, direction: Direction, rule: MatchRule| -> Result<Table> {
            let subsets = Subsets::new(
                program.compile(node, direction, GroupRecording::Ignored)?,
                program.alphabet()?,
                rule,
            );
            Ok(Table::lazy(subsets, program.limits.cache_size, Thrashing::GoOn))
        };
        let is_lex = program.kind == MatchKind::Lex;
        let sought = if is_lex { &Node::concat([token.clone(), context.clone()]) } else { token };
        let rule = if is_lex { MatchRule::Preferred } else { MatchRule::PreferredWhereMarked };
        let lex = || {
            Ok(Lex {
                longest: table(sought, Forward, MatchRule::Every)?,
                token: table(token, Forward, MatchRule::Every)?,
            })
        };
        Ok(Trailing {
            forward: table(sought, Forward, rule)?,
            backward: table(sought, Backward, MatchRule::Every)?,
            context: table(context, Backward, MatchRule::Every)?,
            lex: is_lex.then(lex).transpose()?,
            marks: Marks::default(),
        })
    }

    fn start_of(backward: &mut Table, search: &Search, end: usize) -> Result<usize> {
        if search.anchor == Anchor::None {
            let start = backward.scan_backward(search, end)?;
            debug_assert!(start.is_some(), "a match that was found forwards is found backwards");
            Ok(start.unwrap_or(end))
        } else {
            Ok(search.start)
        }
    }

    fn find_preferred(&mut self, search: &Search) -> Result<Option<(usize, usize)>> {
        let haystack = search.haystack;
        if !search.resumes || self.marks.flags.is_empty() || search.start < self.marks.base {
            self.marks.find(
                &mut self.context,
                haystack,
                Opening::Anywhere,
                search.start,
                haystack.len(),
            )?;
        }
        debug_assert!(
            self.marks.base + self.marks.flags.len() == haystack.len() + 1,
            "the marks reach the end of this haystack"
        );
        let alphabet = self.forward.alphabet.clone();
        let (mut at, mut end) = (search.start, None);
        let mut state =
            self.forward.start(opening(search), alphabet.step(Backward, haystack, at).0)?;
        while state < FINAL {
            let (class, after) = alphabet.step(Forward, haystack, at);
            let is_marked = self.marks.has(at) && search.may_end_at(at);
            // A row has each class twice: first for a place without a mark, and then with one.
            let column = usize::from(class) + usize::from(is_marked) * alphabet.class_count();
            state = self.forward.next(state, column, haystack, at)?;
            end = if state & MATCHED != 0 { Some(at) } else { end };
            if at == search.end {
                break;
            }
            at = after;
        }
        let Some(end) = end else { return Ok(None) };
        let start = Self::start_of(&mut self.backward, search, end)?;
        Ok(Some((start, end)))
    }

    fn find_token(&mut self, search: &Search) -> Result<Option<(usize, usize)>> {
        let Some(Lex { longest, token }) = &mut self.lex else {
            return self.find_preferred(search);
        };
        if search.must_advance || search.anchor == Anchor::Both {
            return Err(Error::unsupported("a condition on the end of a match, under lex's rule"));
        }
        let Some(first) = self.forward.scan_forward(search, false)? else { return Ok(None) };
        let start = Self::start_of(&mut self.backward, search, first.end)?;
        let whole =
            longest.scan_forward(&Search { start, anchor: Anchor::Start, ..*search }, false)?;
        debug_assert!(
            whole.is_some_and(|whole| whole.end >= first.end),
            "the longest match is no shorter than the preferred one"
        );
        let whole = whole.unwrap_or(first);
        self.marks.find(&mut self.context, search.haystack, Opening::Here, start, whole.end)?;
        let mut end = None;
        let keep_marked = |at| end = if self.marks.has(at) { Some(at) } else { end };
        token.each_match(
            Forward,
            search.haystack,
            Opening::Here,
            (start, whole.end),
            keep_marked,
        )?;
        debug_assert!(end.is_some(), "a match divides into a token and its context");
        Ok(end.map(|end| (start, end)))
    }
}

impl Matcher for Trailing {
    fn search(&mut self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        refuse_groups(slots)?;
        let Some((start, end)) = self.find_token(search)? else { return Ok(false) };
        report_span(slots, start, end);
        Ok(true)
    }
}
