//! Searches for all regular members of a set at once.

mod subset;
mod table;
mod threads;
