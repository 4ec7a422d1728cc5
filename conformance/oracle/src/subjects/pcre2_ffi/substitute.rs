//! `pcre2_substitute`, with a buffer that grows to fit.

use pcre2_sys as sys;

use super::{Pcre2Code, start_of};

/// Most results fit in this many bytes more than twice the haystack.
const SPARE_BYTES: usize = 256;

/// The errors that mean that the template is not valid, or not for this match.
pub const TEMPLATE_ERRORS: [i32; 6] = [
    sys::PCRE2_ERROR_BADREPLACEMENT,
    sys::PCRE2_ERROR_BADREPESCAPE,
    sys::PCRE2_ERROR_BADSUBSTITUTION,
    sys::PCRE2_ERROR_REPMISSINGBRACE,
    sys::PCRE2_ERROR_NOSUBSTRING,
    sys::PCRE2_ERROR_UNSET,
];

impl Pcre2Code {
    /// Fails with PCRE2's error number.
    pub fn substitute(
        &mut self,
        haystack: &[u8],
        template: &str,
        options: u32,
    ) -> Result<Vec<u8>, i32> {
        let options = options & !sys::PCRE2_NO_UTF_CHECK | sys::PCRE2_SUBSTITUTE_OVERFLOW_LENGTH;
        let mut buffer = vec![0; 2 * haystack.len() + SPARE_BYTES];
        loop {
            let mut length = buffer.len();
            // SAFETY: every pointer is live, each length is its buffer's, and the UTF check is on.
            let count = unsafe {
                sys::pcre2_substitute_8(
                    self.code.as_ptr(),
                    start_of(haystack),
                    haystack.len(),
                    0,
                    options,
                    self.data,
                    self.context,
                    start_of(template.as_bytes()),
                    template.len(),
                    buffer.as_mut_ptr(),
                    &raw mut length,
                )
            };
            // A search that runs out of memory has the same error, and leaves the length unset.
            let is_too_small = length > buffer.len() && length != sys::PCRE2_UNSET;
            match count {
                sys::PCRE2_ERROR_NOMEMORY if is_too_small => buffer.resize(length, 0),
                ..0 => return Err(count),
                _ => {
                    buffer.truncate(length);
                    return Ok(buffer);
                }
            }
        }
    }
}
