//! How much a pattern may cost.

/// Bounds on the work and memory that one pattern may take.
///
/// ```
/// use rexam_engine::{Limits, RegexBuilder};
///
/// let mut limits = Limits::default();
/// limits.nesting = 2;
/// let error = RegexBuilder::new("(((a)))").limits(limits).build().unwrap_err();
/// assert!(error.to_string().contains("`nesting` limit of 2"));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes in the pattern.
    pub pattern_length: usize,
    /// Depth of groups, classes and stacked repeats. Values over 10,000 count as 10,000.
    pub nesting: usize,
    /// Nodes in the pattern once its counted repeats are written out. In a set, the ranges of all
    /// classes are bounded too, with eight for a node. A set's default matcher builds its automata in
    /// the first search that needs them, which then gives the error.
    pub compiled_size: usize,
    /// States in a DFA that is built ahead of the search.
    pub dfa_states: usize,
    /// Bytes in each lazy DFA's cache, and in the bounded matcher's visited set. A set has up to three
    /// such DFAs for each pass, and each keeps about 4 MiB more on how matches begin.
    pub cache_size: usize,
    /// Steps in one search that cannot be made linear. Each 200,000 bytes passed allow as many again.
    pub backtrack_steps: usize,
    /// Entries that one backtracking search may hold at once.
    pub backtrack_depth: usize,
    /// Patterns in a set. `pattern_length` and `compiled_size` bound all of them together.
    pub set_members: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            pattern_length: 2 << 20,
            nesting: 500,
            compiled_size: 2_000_000,
            dfa_states: 10_000,
            cache_size: 8 << 20,
            backtrack_steps: 50_000_000,
            backtrack_depth: 20_000_000,
            set_members: 100_000,
        }
    }
}

impl Limits {
    /// The steps that a search may have taken once it has passed this many bytes.
    pub(crate) fn steps_allowed(&self, passed: usize) -> usize {
        let further = (self.backtrack_steps as u64).saturating_mul(passed as u64) / 200_000;
        self.backtrack_steps.saturating_add(usize::try_from(further).unwrap_or(usize::MAX))
    }
}
