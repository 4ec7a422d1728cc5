//! What the model carries along a path. Nothing here is ever changed, so nothing needs undoing.

use bumpalo::Bump;
use rexam_engine::internals::hir::Node;

use super::NoAnswer;
use crate::case::answer::{Groups, Span};

/// A list that shares its tail, the latest item first.
#[derive(Clone, Copy)]
pub struct SharedList<'a, T>(Option<&'a (T, SharedList<'a, T>)>);

impl<'a, T: Copy> SharedList<'a, T> {
    pub const EMPTY: Self = SharedList(None);

    pub fn with(self, item: T, arena: &'a Bump) -> Self {
        SharedList(Some(arena.alloc((item, self))))
    }

    pub fn iter(self) -> impl Iterator<Item = T> + use<'a, T> {
        self.since(SharedList::EMPTY)
    }

    /// The items that were added to `older`.
    pub fn since(self, older: Self) -> impl Iterator<Item = T> + use<'a, T> {
        let is_new = move |link: &&(T, Self)| older.0.is_none_or(|old| !std::ptr::eq(old, *link));
        std::iter::successors(self.0, |link| link.1.0).take_while(is_new).map(|link| link.0)
    }
}

/// The choices that a node can have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fork {
    Branches,
    OptionalCopy,
    LoopEnd,
}

/// A choice point, and the position at which a path passed it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Passage {
    pub node: *const Node,
    /// Which counted copy of the node.
    pub copy: u64,
    pub fork: Fork,
    pub at: usize,
}

#[derive(Clone, Copy)]
pub struct Capture {
    pub group: u32,
    /// `None` unsets the group.
    pub span: Option<Span>,
}

#[derive(Clone, Copy)]
pub struct Mark<'a> {
    pub name: &'a str,
    pub at: usize,
}

/// A call that is under way.
#[derive(Clone, Copy)]
pub struct ActiveCall {
    pub identity: usize,
    pub group: u32,
    pub at: usize,
}

/// Stands for a call's identity outside of all calls.
pub const NO_CALL: usize = 0;

/// What a path has done so far.
#[derive(Clone, Copy)]
pub struct PathState<'a> {
    pub at: usize,
    /// Where the match is reported to start.
    pub start: usize,
    pub captures: SharedList<'a, Capture>,
    pub mark: Option<&'a str>,
    /// The marks that `(*SKIP:name)` can find.
    pub marks: SharedList<'a, Mark<'a>>,
    /// The choice points passed under regex's rule.
    pub passed: SharedList<'a, Passage>,
}

impl PathState<'_> {
    pub fn new(at: usize) -> Self {
        PathState {
            at,
            start: at,
            captures: SharedList::EMPTY,
            mark: None,
            marks: SharedList::EMPTY,
            passed: SharedList::EMPTY,
        }
    }

    pub fn position(&self) -> usize {
        self.at
    }

    pub fn group(&self, number: u32) -> Option<Span> {
        let latest = self.captures.iter().find(|capture| capture.group == number)?;
        latest.span
    }

    pub fn all_groups(&self, count: usize) -> Groups {
        let mut latest = vec![None; count];
        latest[0] = Some(Some((self.start, self.at)));
        for Capture { group, span } in self.captures.iter() {
            latest[group as usize].get_or_insert(span);
        }
        latest.into_iter().map(Option::flatten).collect()
    }
}

/// How trying something, and all that follows it, came out.
#[derive(Clone, Copy)]
pub enum Flow<'a> {
    /// Try the next way.
    Fail,
    /// The pattern, or the innermost atomic group or lookaround, has matched.
    Found(PathState<'a>),
    /// `Found`, on its way out through an atomic group that `(*ACCEPT)` left without committing,
    /// or out to the detour that it ends.
    Accepted(PathState<'a>, usize),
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

impl Cut {
    /// Makes a call fail, or with [`NO_CALL`] the whole attempt.
    pub fn out_of(call: usize) -> Cut {
        Cut { alternative: None, call, resume_at: 0 }
    }
}

/// What must match after a node.
pub type Next<'a, 'k> = &'k dyn Fn(PathState<'a>) -> Flow<'a>;

/// What a node's place in the pattern, and in the calls under way, means for it.
#[derive(Clone, Copy)]
pub struct NodeContext<'a, 'k> {
    /// Nothing is consumed beyond this.
    pub limit: usize,
    /// Where the haystack ends, or in a substring scan, the text of its group.
    pub text_end: usize,
    pub backward: bool,
    pub in_lookaround: bool,
    pub in_rust_loop: bool,
    /// Whether this is the test of a conditional, and may forget the mark that it sets.
    pub may_drop_mark: bool,
    /// Numbers the combination of counted copies that this is in.
    pub copy: u64,
    /// Identifies the innermost alternative being tried.
    pub alternative: usize,
    /// The calls under way, the innermost first.
    pub calls: SharedList<'a, ActiveCall>,
    /// Where `(*ACCEPT)` goes.
    pub accept: Next<'a, 'k>,
}

impl<'a, 'k> NodeContext<'a, 'k> {
    pub fn new(limit: usize, text_end: usize, accept: Next<'a, 'k>) -> Self {
        NodeContext {
            limit,
            text_end,
            backward: false,
            in_lookaround: false,
            in_rust_loop: false,
            may_drop_mark: false,
            copy: 0,
            alternative: 0,
            calls: SharedList::EMPTY,
            accept,
        }
    }

    pub fn call(&self) -> usize {
        self.calls.iter().next().map_or(NO_CALL, |call| call.identity)
    }
}
