//! Bounds the model's work, so that it gives up on a hard case rather than hang.

use std::cell::Cell;

/// Reading this many units takes about as long as trying one node.
const UNITS_PER_FUEL: usize = 16;

#[derive(Default)]
pub struct Fuel {
    left: Cell<usize>,
    /// All that it has been filled with, less what was thrown away at a filling.
    filled: Cell<usize>,
}

impl Fuel {
    pub fn fill(&self, amount: usize) {
        self.filled.set(self.burnt() + amount);
        self.left.set(amount);
    }

    pub fn burnt(&self) -> usize {
        self.filled.get() - self.left()
    }

    pub fn left(&self) -> usize {
        self.left.get()
    }

    pub fn is_spent(&self) -> bool {
        self.left() == 0
    }

    pub fn burn(&self, amount: usize) {
        self.left.update(|left| left.saturating_sub(amount));
    }

    /// Without this, one step could read a whole long haystack, and the fuel would bound nothing.
    pub fn burn_for_reading(&self, units: usize) {
        self.burn(units / UNITS_PER_FUEL);
    }
}
