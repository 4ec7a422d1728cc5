//! Stand-ins for positions in the text. Two labels are equal exactly when their positions are.

pub type Label = u32;

/// The slot that holds the end of the whole match. Group `n` has the slots `2n` and `2n + 1`.
pub const END_SLOT: u32 = 1;

/// The slot holds no position.
pub const UNSET: Label = 0;
/// The rest of a path leaves the slot as it is.
pub const UNTOUCHED: Label = 1;
/// The current position, until the labels are renumbered.
pub const HERE: Label = Label::MAX;

/// Numbers the labels in the order in which they come, so that like states become equal.
pub fn renumber<'l>(labels: impl Iterator<Item = &'l mut Label>) {
    let mut seen = vec![UNSET, UNTOUCHED];
    for label in labels {
        let number = seen.iter().position(|known| known == label).unwrap_or_else(|| {
            seen.push(*label);
            seen.len() - 1
        });
        *label = number as Label;
    }
}
