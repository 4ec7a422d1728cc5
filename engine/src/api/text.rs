//! Searches `&str`.

use crate::api::common::haystacks::of_text::*;

super::surface::define!();

impl<'h> Match<'h> {
    /// Its text.
    pub fn as_str(&self) -> &'h str {
        self.text()
    }
}

impl<'h> SetMatch<'h> {
    /// Its text.
    pub fn as_str(&self) -> &'h str {
        self.text()
    }
}
