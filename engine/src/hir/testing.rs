//! Lets the tests of this module write a node as a pattern.

use super::{Node, translate};
use crate::dialect::options::{Dialect, Options};
use crate::error::Result;
use crate::syntax::parse;

pub fn try_node(dialect: Dialect, pattern: &str) -> Result<Node> {
    let options = Options::new(dialect);
    Ok(translate(&parse(pattern, &options)?, pattern, &options)?.root.clone())
}

#[track_caller]
pub fn node(dialect: Dialect, pattern: &str) -> Node {
    try_node(dialect, pattern).unwrap()
}
