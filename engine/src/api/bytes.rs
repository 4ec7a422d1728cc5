//! Searches `&[u8]`, which need not be valid UTF-8.
//!
//! With Unicode on, a class matches only whole code points, and no invalid byte. With it off, as in
//! `(?-u:.)`, a class matches one byte.
//!
//! ```
//! use rexam_engine::bytes::Regex;
//!
//! let regex = Regex::new(r"(?-u:[\x80-\xFF])+\w")?;
//! assert_eq!(regex.find(b"a\xFF\xFEb")?.unwrap().as_bytes(), b"\xFF\xFEb");
//! # Ok::<(), rexam_engine::Error>(())
//! ```

use crate::api::common::haystacks::of_bytes::*;

super::surface::define!();
super::surface::replacers::template_replacer!([const N: usize] &[u8; N]);

impl<'h> Match<'h> {
    /// Its bytes.
    pub fn as_bytes(&self) -> &'h [u8] {
        self.text()
    }
}

impl<'h> SetMatch<'h> {
    /// Its bytes.
    pub fn as_bytes(&self) -> &'h [u8] {
        self.text()
    }
}
