//! Runs a recursive pass over a deeply nested pattern on a stack that is sized for it.
//!
//! Recursion keeps the passes readable, and a borrowed thread keeps them from overflowing the
//! caller's stack. Only patterns nested deeper than [`SHALLOW`] pay for one.

use std::{panic, thread};

/// Nesting that is safe on any thread, even in a debug build.
pub const SHALLOW: usize = 24;

/// The most nesting that a stack is provided for.
pub const DEEPEST: usize = 10_000;

const BYTES_PER_LEVEL: usize = 48 << 10;

pub fn run<T: Send>(nesting: usize, pass: impl FnOnce() -> T + Send) -> T {
    if nesting <= SHALLOW {
        return pass();
    }
    thread::scope(|scope| {
        thread::Builder::new()
            .stack_size((nesting + SHALLOW) * BYTES_PER_LEVEL)
            .spawn_scoped(scope, pass)
            .expect("a deeply nested pattern needs a thread to be compiled on")
            .join()
            .unwrap_or_else(|cause| panic::resume_unwind(cause))
    })
}
