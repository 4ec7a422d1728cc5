//! Lets `meta` hold a matcher that it may never need, or that may turn out not to take the pattern.

use crate::error::Result;

/// A matcher that is built on first use, and dropped for good if it declines.
pub enum Optional<M> {
    Unbuilt,
    Built(Box<M>),
    Declined,
}

impl<M> Optional<M> {
    /// The outcome of `search`, or `None` if the matcher declines now or has declined before.
    #[inline(always)]
    pub fn run<T>(
        &mut self,
        build: impl FnOnce() -> Result<M>,
        search: impl FnOnce(&mut M) -> Result<T>,
    ) -> Option<T> {
        if let Optional::Unbuilt = self {
            *self = match build() {
                Ok(matcher) => Optional::Built(Box::new(matcher)),
                Err(_) => Optional::Declined,
            };
        }
        let Optional::Built(matcher) = self else { return None };
        match search(matcher) {
            Ok(outcome) => Some(outcome),
            Err(_) => {
                *self = Optional::Declined;
                None
            }
        }
    }
}
