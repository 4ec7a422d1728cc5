//! The matchers. Each implements [`Matcher`](crate::automata::search::Matcher) over one shared program.

pub mod backtrack;
pub mod bounded;
pub mod dfa;
pub mod onepass;
pub mod pikevm;
pub mod posix;
pub mod set;
pub mod trailing;

mod backref;
