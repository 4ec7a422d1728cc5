//! What the model carries along a path. Nothing here is ever changed, so nothing needs undoing.

use bumpalo::Bump;
use rexam_engine::internals::hir::Node;

use super::NoAnswer;
use crate::case::answer::{Groups, Span};

/// A list that shares its tail, the latest item first.
#[derive(Clone, Copy)]
pub struct List<'a, T>(Option<&'a (T, List<'a, T>)>);

impl<'a, T: Copy> List<'a, T> {
    pub const EMPTY: Self = List(None);

    pub fn with(self, item: T, arena: &'a Bump) -> Self {
        List(Some(arena.alloc((item, self))))
    }

    pub fn iter(self) -> impl Iterator<Item = T> + use<'a, T> {
        self.since(List::EMPTY)
    }

    /// The items that were added to `older`.
    pub fn since(self, older: Self) -> impl Iterator<Item = T> + use<'a, T> {
        let is_new = move |link: &&(T, Self)| older.0.is_none_or(|old| !std::ptr::eq(old, *link));
        std::iter::successors(self.0, |link| link.1.0).take_while(is_new).map(|link| link.0)
    }
}

/// A choice point: its node, which counted copy of that node, and which of the node's choices.
pub type ChoicePoint = (*const Node, u64, u32);

/// What a path has done so far.
#[derive(Clone, Copy)]
pub struct State<'a> {
    pub at: usize,
    /// Where the match is reported to start.
    pub start: usize,
    pub captures: List<'a, (u32, Span)>,
    pub mark: Option<&'a str>,
    /// The marks that `(*SKIP:name)` can find.
    pub marks: List<'a, (&'a str, usize)>,
    /// The choice points passed under regex's rule, and where.
    pub passed: List<'a, (ChoicePoint, usize)>,
}

impl State<'_> {
    pub fn new(at: usize) -> Self {
        State {
            at,
            start: at,
            captures: List::EMPTY,
            mark: None,
            marks: List::EMPTY,
            passed: List::EMPTY,
        }
    }

    pub fn position(&self) -> usize {
        self.at
    }

    pub fn group(&self, number: u32) -> Option<Span> {
        self.captures.iter().find(|capture| capture.0 == number).map(|capture| capture.1)
    }

    pub fn all_groups(&self, count: usize) -> Groups {
        let mut groups = vec![None; count];
        groups[0] = Some((self.start, self.at));
        for (number, span) in self.captures.iter() {
            groups[number as usize].get_or_insert(span);
        }
        groups
    }
}

/// How trying something, and all that follows it, came out.
#[derive(Clone, Copy)]
pub enum Flow<'a> {
    /// Try the next way.
    Fail,
    /// The pattern, or the innermost atomic group or lookaround, has matched.
    Found(State<'a>),
    /// `Found`, on its way out through an atomic group that `(*ACCEPT)` left without committing.
    Accepted(State<'a>, usize),
    /// A verb was backtracked into. No other way is tried, up to what it is aimed at.
    Cut(Cut),
    Stop(NoAnswer),
}

#[derive(Clone, Copy)]
pub struct Cut {
    /// For `(*THEN)`, the alternative that it is in.
    pub alternative: Option<usize>,
    /// The call that it is in.
    pub call: usize,
    /// Where the search goes on, if that is after the attempt's start.
    pub resume_at: usize,
}

/// What must match after a node.
pub type Next<'a, 'k> = &'k dyn Fn(State<'a>) -> Flow<'a>;

/// What a node's place in the pattern, and in the calls under way, means for it.
#[derive(Clone, Copy)]
pub struct Context<'a, 'k> {
    /// Nothing is consumed beyond this.
    pub limit: usize,
    pub backward: bool,
    pub in_lookaround: bool,
    pub in_rust_loop: bool,
    /// Numbers the combination of counted copies that this is in.
    pub copy: u64,
    /// Identifies the innermost alternative being tried.
    pub alternative: usize,
    /// The calls under way: each one's identity, group and position.
    pub calls: List<'a, (usize, u32, usize)>,
    /// Where `(*ACCEPT)` goes.
    pub accept: Next<'a, 'k>,
}

impl<'a, 'k> Context<'a, 'k> {
    pub fn new(limit: usize, accept: Next<'a, 'k>) -> Self {
        Context {
            limit,
            backward: false,
            in_lookaround: false,
            in_rust_loop: false,
            copy: 0,
            alternative: 0,
            calls: List::EMPTY,
            accept,
        }
    }

    pub fn call(&self) -> usize {
        self.calls.iter().next().map_or(0, |call| call.0)
    }
}
