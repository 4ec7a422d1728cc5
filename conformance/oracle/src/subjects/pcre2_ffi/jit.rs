//! PCRE2's fast path, for timing: the JIT's own entry point, which checks nothing.

use std::ptr::null_mut;

use pcre2_sys as sys;

use super::{Pcre2Code, start_of};

const STACK_BYTES: (usize, usize) = (32 << 10, 64 << 20);

/// Bytes that were checked for UTF-8 once, and not in each search.
#[derive(Clone, Copy)]
pub struct Haystack<'h> {
    bytes: &'h [u8],
    is_text: bool,
}

impl<'h> Haystack<'h> {
    pub fn new(bytes: &'h [u8]) -> Self {
        Haystack { bytes, is_text: str::from_utf8(bytes).is_ok() }
    }

    #[inline]
    pub fn bytes(self) -> &'h [u8] {
        self.bytes
    }

    /// Each line without its `\n` or `\r\n`. A cut at ASCII leaves text valid.
    #[inline]
    pub fn lines(self) -> impl Iterator<Item = Haystack<'h>> {
        let mut rest = self.bytes;
        std::iter::from_fn(move || {
            rest.first()?;
            let line = &rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())];
            rest = rest.get(line.len() + 1..).unwrap_or_default();
            let ([bytes @ .., b'\r'] | bytes) = line;
            Some(Haystack { bytes, ..self })
        })
    }
}

pub struct Jit {
    code: Pcre2Code,
    needs_text: bool,
    /// Made when the default stack of 32 KiB first proves too small.
    stack: *mut sys::pcre2_jit_stack_8,
}

impl Jit {
    /// If `sample` is text, the code is the faster kind that can search nothing else.
    pub fn compile(
        pattern: &str,
        unicode: bool,
        caseless: bool,
        sample: Haystack,
        match_limit: u32,
    ) -> Result<Jit, i32> {
        let options = [
            (unicode, sys::PCRE2_UTF | sys::PCRE2_UCP),
            (unicode && !sample.is_text, sys::PCRE2_MATCH_INVALID_UTF),
            (caseless, sys::PCRE2_CASELESS),
        ];
        let options = options.iter().filter(|(is_on, _)| *is_on).fold(0, |all, (_, bit)| all | bit);
        let mut code = Pcre2Code::compile(pattern, options, match_limit)?;
        code.compile_to_machine_code()?;
        let needs_text = code.is_utf() && options & sys::PCRE2_MATCH_INVALID_UTF == 0;
        Ok(Jit { code, needs_text, stack: null_mut() })
    }

    /// The offsets of each group of the first match from `start` on, which may be past the end.
    #[inline]
    pub fn find(&mut self, haystack: Haystack, mut start: usize) -> Result<Option<&[usize]>, i32> {
        let Haystack { bytes, is_text } = haystack;
        while self.needs_text && bytes.get(start).is_some_and(|byte| byte & 0xC0 == 0x80) {
            start += 1;
        }
        if self.needs_text && !is_text {
            return Err(sys::PCRE2_ERROR_UTF8_ERR1);
        } else if start > bytes.len() {
            return Ok(None);
        }
        let Pcre2Code { code, data, context } = self.code;
        // SAFETY: every pointer is live, and `start` is within the subject. Code that takes the
        // subject for valid UTF-8 gets only that, and a start between two characters.
        let count = unsafe {
            sys::pcre2_jit_match_8(
                code.as_ptr(),
                start_of(bytes),
                bytes.len(),
                start,
                0,
                data,
                context,
            )
        };
        if count == sys::PCRE2_ERROR_JIT_STACKLIMIT && self.stack.is_null() && self.grow_stack() {
            return self.find(haystack, start);
        }
        self.code.offsets(count)
    }

    #[cold]
    fn grow_stack(&mut self) -> bool {
        // SAFETY: the context is live, the stack lives as long as it is used, and null means the default.
        unsafe {
            self.stack = sys::pcre2_jit_stack_create_8(STACK_BYTES.0, STACK_BYTES.1, null_mut());
            sys::pcre2_jit_stack_assign_8(self.code.context, None, self.stack.cast());
        }
        !self.stack.is_null()
    }
}

impl Drop for Jit {
    fn drop(&mut self) {
        // SAFETY: it was made by the matching call and is freed once. Null is ignored.
        unsafe { sys::pcre2_jit_stack_free_8(self.stack) };
    }
}
