//! Text to tree and back. One parser serves every dialect; [`grammar`] holds what differs.

pub mod ast;
mod class;
mod cursor;
mod escape;
pub mod grammar;
mod group;
mod parse;
mod print;
mod repeat;

pub use parse::parse;
pub use print::print;
