//! Unicode data, nearly all from ICU4X, as sets. Each set is built once in a process.

pub mod code_units;
pub mod emoji;
pub mod fold;
mod names;
pub mod normal_form;
pub mod normalized;
mod property;
pub mod script_run;
pub mod set;
pub mod text;

pub use names::{character_named, name_of};
pub use property::{BINARY_NAMES, Property, loose, script_names};

/// The version of Unicode that ICU4X 2.4 carries.
pub const VERSION: (u8, u8) = (18, 0);
