//! A safe handle on PCRE2's C interface.
//!
//! The `pcre2` crate has no way to read marks or the library's version, to anchor a search, or to
//! forbid an empty match, and pcre2test's cases need them all.

#![allow(unsafe_code)]

pub mod dfa;
pub mod jit;
pub mod substitute;

use std::ffi::CStr;
use std::ptr::{NonNull, null_mut};

use pcre2_sys as sys;

use crate::case::answer::Groups;
use crate::case::stepping::MatchAndMark;

/// The memory that one search of the interpreter may take. PCRE2's own default is 20 GB.
pub const HEAP_LIMIT_IN_KIB: u32 = 64 << 10;

/// An error of our own, below all of PCRE2's.
const SPLITS_CHARACTERS: i32 = i32::MIN;

pub struct Pcre2Code {
    code: NonNull<sys::pcre2_code_8>,
    data: *mut sys::pcre2_match_data_8,
    context: *mut sys::pcre2_match_context_8,
}

/// The version of the library that is linked, such as `10.46`.
pub fn version() -> String {
    let mut buffer = [0u8; 64];
    // SAFETY: the documentation asks for a buffer of 24 code units.
    unsafe { sys::pcre2_config_8(sys::PCRE2_CONFIG_VERSION, buffer.as_mut_ptr().cast()) };
    text(&buffer).split(' ').next().unwrap_or_default().to_owned()
}

fn text(buffer: &[u8]) -> String {
    CStr::from_bytes_until_nul(buffer)
        .map(|text| text.to_string_lossy().into_owned())
        .unwrap_or_default()
}

pub fn message(error: i32) -> String {
    if error == SPLITS_CHARACTERS {
        return r"\C in UTF mode".to_owned();
    }
    let mut buffer = [0u8; 256];
    // SAFETY: the length passed is the buffer's.
    unsafe { sys::pcre2_get_error_message_8(error, buffer.as_mut_ptr(), buffer.len()) };
    text(&buffer)
}

/// An empty slice's pointer dangles, and the JIT may read around it.
#[inline]
fn start_of(haystack: &[u8]) -> *const u8 {
    if haystack.is_empty() { c"".as_ptr().cast() } else { haystack.as_ptr() }
}

/// PCRE2 checks all the rest of the bytes at each search, and is told not to for a text.
#[derive(Clone, Copy)]
pub enum Haystack<'h> {
    Bytes(&'h [u8]),
    Text(&'h str),
}

impl Pcre2Code {
    /// Fails with PCRE2's error number.
    pub fn compile(pattern: &str, options: u32, match_limit: u32) -> Result<Pcre2Code, i32> {
        let (mut error, mut offset) = (0, 0);
        // SAFETY: the length passed is the pattern's, and a null context means the defaults.
        let code = unsafe {
            sys::pcre2_compile_8(
                pattern.as_ptr(),
                pattern.len(),
                options,
                &mut error,
                &mut offset,
                null_mut(),
            )
        };
        let code = NonNull::new(code).ok_or(error)?;
        // SAFETY: `code` is a live pattern, and null contexts mean the default allocator.
        let (data, context) = unsafe {
            (
                sys::pcre2_match_data_create_from_pattern_8(code.as_ptr(), null_mut()),
                sys::pcre2_match_context_create_8(null_mut()),
            )
        };
        let compiled = Pcre2Code { code, data, context };
        if data.is_null() || context.is_null() {
            return Err(sys::PCRE2_ERROR_NOMEMORY);
        }
        // `\C` can leave a search inside a character, where what PCRE2 does is undefined.
        if compiled.is_utf() && compiled.number(sys::PCRE2_INFO_HASBACKSLASHC) != 0 {
            return Err(SPLITS_CHARACTERS);
        }
        // SAFETY: `context` is live and not null.
        unsafe {
            sys::pcre2_set_match_limit_8(context, match_limit);
            sys::pcre2_set_heap_limit_8(context, HEAP_LIMIT_IN_KIB);
        }
        Ok(compiled)
    }

    pub fn compile_to_machine_code(&mut self) -> Result<(), i32> {
        // SAFETY: `code` is live, and `&mut self` keeps any search from running.
        match unsafe { sys::pcre2_jit_compile_8(self.code.as_ptr(), sys::PCRE2_JIT_COMPLETE) } {
            0 => Ok(()),
            error => Err(error),
        }
    }

    /// `request` must be one that is answered with a `uint32_t`.
    fn number(&self, request: u32) -> u32 {
        let mut number = 0u32;
        // SAFETY: `code` is live, and each request that is made below writes one `uint32_t`.
        unsafe { sys::pcre2_pattern_info_8(self.code.as_ptr(), request, (&raw mut number).cast()) };
        number
    }

    pub fn is_utf(&self) -> bool {
        self.number(sys::PCRE2_INFO_ALLOPTIONS) & sys::PCRE2_UTF != 0
    }

    pub fn crlf_is_one_newline(&self) -> bool {
        [sys::PCRE2_NEWLINE_CRLF, sys::PCRE2_NEWLINE_ANYCRLF, sys::PCRE2_NEWLINE_ANY]
            .contains(&self.number(sys::PCRE2_INFO_NEWLINE))
    }

    /// The offsets of each group, if there is a match. PCRE2 checks the text and the offset itself.
    pub fn find(
        &mut self,
        haystack: &[u8],
        start: usize,
        options: u32,
    ) -> Result<Option<&[usize]>, i32> {
        self.find_in(Haystack::Bytes(haystack), start, options)
    }

    fn find_in(
        &mut self,
        haystack: Haystack,
        start: usize,
        options: u32,
    ) -> Result<Option<&[usize]>, i32> {
        let (haystack, options) = match haystack {
            Haystack::Text(text) if text.is_char_boundary(start) => {
                (text.as_bytes(), options | sys::PCRE2_NO_UTF_CHECK)
            }
            Haystack::Text(text) => (text.as_bytes(), options & !sys::PCRE2_NO_UTF_CHECK),
            Haystack::Bytes(bytes) => (bytes, options & !sys::PCRE2_NO_UTF_CHECK),
        };
        let subject = start_of(haystack);
        // SAFETY: every pointer is live, and the length is the subject's. The UTF check is off only
        // for a `str` and a start between its characters.
        let count = unsafe {
            sys::pcre2_match_8(
                self.code.as_ptr(),
                subject,
                haystack.len(),
                start,
                options,
                self.data,
                self.context,
            )
        };
        self.offsets(count)
    }

    /// `count` is what the last search returned.
    #[inline]
    fn offsets(&self, count: i32) -> Result<Option<&[usize]>, i32> {
        match count {
            sys::PCRE2_ERROR_NOMATCH => Ok(None),
            ..=0 => Err(count),
            // SAFETY: a match sets this many pairs, in a vector that lives as long as `data`.
            _ => Ok(Some(unsafe {
                std::slice::from_raw_parts(
                    sys::pcre2_get_ovector_pointer_8(self.data),
                    2 * count as usize,
                )
            })),
        }
    }

    pub fn search(
        &mut self,
        haystack: Haystack,
        start: usize,
        options: u32,
    ) -> Result<MatchAndMark, i32> {
        let span = |&[start, end]: &[usize; 2]| (start != sys::PCRE2_UNSET).then_some((start, end));
        let groups = self
            .find_in(haystack, start, options)?
            .map(|offsets| offsets.as_chunks().0.iter().map(span).collect::<Groups>());
        // SAFETY: a mark is null, or points into the live pattern just after its length in one byte.
        let mark = unsafe {
            let mark = sys::pcre2_get_mark_8(self.data);
            (!mark.is_null()).then(|| std::slice::from_raw_parts(mark, mark.sub(1).read().into()))
        };
        Ok((groups, mark.map(|name| String::from_utf8_lossy(name).into_owned())))
    }
}

impl Drop for Pcre2Code {
    fn drop(&mut self) {
        // SAFETY: each was made by the matching call and is freed once. Null is ignored.
        unsafe {
            sys::pcre2_match_context_free_8(self.context);
            sys::pcre2_match_data_free_8(self.data);
            sys::pcre2_code_free_8(self.code.as_ptr());
        }
    }
}

pub const DIALECT: rexam_engine::Dialect = rexam_engine::Dialect::Pcre2;
