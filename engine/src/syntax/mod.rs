//! Text to tree and back. One parser serves every dialect; the grammar holds what differs.

pub mod ast;
mod class;
mod cursor;
pub mod deep;
mod escape;
mod group;
mod parse;
mod print;
mod repeat;

pub use parse::parse;
pub use print::print;
