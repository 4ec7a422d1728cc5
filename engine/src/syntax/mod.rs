//! Text to tree and back. One parser serves every dialect of Perl's kind, and the grammar holds what
//! differs. POSIX's notations are in `posix`.

mod alt_class;
pub mod ast;
mod census;
mod class;
mod combining;
mod condition;
mod cursor;
pub mod deep;
mod escape;
mod group;
mod name;
mod numbers;
mod parse;
mod posix;
mod print;
mod repeat;
mod set_class;
mod unimplemented;

pub use parse::parse;
pub(crate) use posix::escape as escape_in_posix;
pub use print::print;
