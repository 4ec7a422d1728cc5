//! The interface of `regex::bytes`, for haystacks that need not be valid UTF-8.
//!
//! ```
//! use rexam_engine::regex::bytes::regex;
//!
//! assert_eq!(regex!(r"(?-u)\xFF+").find(b"a\xFF\xFFb").unwrap().range(), 1..3);
//! ```

pub use super::set_matches::{SetMatchesIntoIter, SetMatchesIter};
#[doc(inline)]
pub use crate::__bytes_regex as regex;
use crate::api::common::haystacks::of_bytes::*;

super::surface::define!();
super::surface::replacers::template_replacer!([const N: usize] [u8; N]);
super::surface::replacers::template_replacer!([const N: usize] &[u8; N]);

impl<'h> Match<'h> {
    /// Its bytes.
    #[inline]
    pub fn as_bytes(&self) -> &'h [u8] {
        self.text()
    }
}
