//! `pcre2_dfa_match`, which follows all paths at once and so finds the longest match.

use std::ffi::c_int;

use pcre2_sys as sys;

use super::{Pcre2Code, start_of};
use crate::case::answer::Span;

/// In `int`s. It holds the paths that are being followed.
const WORKSPACE_SIZE: usize = 20_000;

pub struct Workspace(Vec<c_int>);

impl Default for Workspace {
    fn default() -> Workspace {
        Workspace(vec![0; WORKSPACE_SIZE])
    }
}

impl Pcre2Code {
    /// The longest match at the leftmost start. PCRE2 checks the text and the offset itself.
    pub fn longest(
        &mut self,
        haystack: &[u8],
        start: usize,
        Workspace(workspace): &mut Workspace,
    ) -> Result<Option<Span>, i32> {
        // SAFETY: every pointer is live, each length is that of its slice, and the UTF check is on.
        let count = unsafe {
            sys::pcre2_dfa_match_8(
                self.code.as_ptr(),
                start_of(haystack),
                haystack.len(),
                start,
                0,
                self.data,
                self.context,
                workspace.as_mut_ptr(),
                workspace.len(),
            )
        };
        // It counts the lengths that match, or gives 0 if they do not all fit. The longest is first.
        let offsets = self.offsets(if count < 0 { count } else { 1 })?;
        Ok(offsets.map(|offsets| (offsets[0], offsets[1])))
    }
}
