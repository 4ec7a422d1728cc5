//! Bounds the model's work, so that it gives up on a hard case rather than hang.

use std::cell::Cell;

/// Reading this many units takes about as long as trying one node.
const UNITS_PER_FUEL: usize = 16;

#[derive(Default)]
pub struct Fuel(Cell<usize>);

impl Fuel {
    pub fn fill(&self, amount: usize) {
        self.0.set(amount);
    }

    pub fn left(&self) -> usize {
        self.0.get()
    }

    pub fn is_spent(&self) -> bool {
        self.left() == 0
    }

    pub fn burn(&self, amount: usize) {
        self.0.update(|left| left.saturating_sub(amount));
    }

    /// Without this, one step could read a whole long haystack, and the fuel would bound nothing.
    pub fn burn_for_reading(&self, units: usize) {
        self.burn(units / UNITS_PER_FUEL);
    }
}
