//! Translates `^` and `$` where several characters end a line and no setting says which.
//!
//! Each is a choice among tests of one neighbour, so the DFAs take it.

use super::derived::{Newline, char, look};
use super::look::Look;
use super::node::Node;
use crate::dialect::semantics::LineStartAtEnd;

impl Newline {
    /// `test`, but never between `\r` and `\n` if those are one line end.
    fn outside_pair(&self, test: Node) -> Node {
        if !self.crlf {
            return test;
        }
        let after_lone_cr = Node::concat([char('\r').behind(false), char('\n').ahead(true)]);
        Node::concat([test, Node::alternation([char('\r').behind(true), after_lone_cr])])
    }

    pub fn start_of_line(&self, at_end: LineStartAtEnd) -> Node {
        let after_line_end = self.outside_pair(self.single().behind(false));
        let before_more = |test| Node::concat([test, look(Look::End).ahead(true)]);
        Node::alternation(match at_end {
            LineStartAtEnd::Always => [look(Look::Start), after_line_end],
            LineStartAtEnd::InEmptyText => [look(Look::Start), before_more(after_line_end)],
            LineStartAtEnd::Never => [look(Look::Start), after_line_end].map(before_more),
        })
    }

    pub fn end_of_line(&self) -> Node {
        Node::alternation([look(Look::End), self.outside_pair(self.single().ahead(false))])
    }

    /// The end, or before a line end that reaches it.
    pub fn end_of_last_line(&self) -> Node {
        self.outside_pair(self.soft_end(Some(1)))
    }
}
