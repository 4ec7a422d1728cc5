//! Steers a sample to one part of a pattern, which chance would seldom reach.

use std::ptr;

use rexam_engine::internals::hir::Node;

/// A node that a sample is to pass through.
pub struct Aim<'a> {
    target: &'a Node,
    /// The target, and every node around it.
    way: Vec<&'a Node>,
    /// How often the target is written, if it is a repeat.
    count: Option<u32>,
    /// Whether a newline or a space is now and then written for an anchor. Few patterns need that,
    /// and it spoils the match of most.
    pub helps_anchors: bool,
}

impl<'a> Aim<'a> {
    pub fn new(root: &'a Node, target: &'a Node, count: Option<u32>) -> Aim<'a> {
        let holds_target = |node: &&Node| node.descendants().any(|inner| ptr::eq(inner, target));
        let way = root.descendants().filter(holds_target).collect();
        Aim { target, way, count, helps_anchors: false }
    }

    pub fn passes(&self, node: &Node) -> bool {
        self.way.iter().any(|&passed| ptr::eq(passed, node))
    }

    pub fn count_of(&self, node: &Node) -> Option<u32> {
        self.count.filter(|_| ptr::eq(self.target, node))
    }
}
