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

type Text = [u8];
type Owned = Vec<u8>;

/// What `Debug` calls the text of a match.
const TEXT_FIELD: &str = "bytes";

fn append(out: &mut Owned, text: &Text) {
    out.extend_from_slice(text);
}

fn quoted(text: &Text) -> impl fmt::Debug {
    struct Quoted<'t>(&'t Text);

    impl fmt::Debug for Quoted<'_> {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("\"")?;
            for chunk in self.0.utf8_chunks() {
                for c in chunk.valid().chars() {
                    match c {
                        // `regex` writes the last six control characters as `\u{1a}` and so on.
                        '\x01'..='\x19' | ' '..='\x7F' => {
                            write!(f, "{}", (c as u8).escape_ascii())?
                        }
                        _ => write!(f, "{}", c.escape_debug())?,
                    }
                }
                write!(f, "{}", chunk.invalid().escape_ascii())?;
            }
            f.write_str("\"")
        }
    }

    Quoted(text)
}

super::surface::define!(utf8: false);
super::surface::replacers::template_replacer!([const N: usize] [u8; N]);
super::surface::replacers::template_replacer!([const N: usize] &[u8; N]);

impl<'h> Match<'h> {
    /// Its bytes.
    #[inline]
    pub fn as_bytes(&self) -> &'h [u8] {
        self.text()
    }
}
