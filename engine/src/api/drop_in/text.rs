//! The drop-in's types for `&str`.

use crate::api::common::haystacks::of_text::*;

super::surface::define!();

impl<'h> Match<'h> {
    /// Its text.
    #[inline]
    pub fn as_str(&self) -> &'h str {
        self.text()
    }
}
