//! The two types of haystack.

pub mod of_text {
    use crate::error::Result;

    pub type Text = str;
    pub type Owned = String;

    pub const IS_UTF8: bool = true;
    /// What `Debug` calls the text of a match.
    pub const TEXT_FIELD: &str = "string";

    pub fn append(out: &mut Owned, text: &Text) {
        out.push_str(text);
    }

    pub fn owned(bytes: Vec<u8>) -> Result<Owned> {
        String::from_utf8(bytes).map_err(|_| crate::api::half_a_character())
    }

    pub fn quoted(text: &Text) -> impl std::fmt::Debug {
        text
    }
}

pub mod of_bytes {
    use std::fmt;

    use crate::error::Result;

    pub type Text = [u8];
    pub type Owned = Vec<u8>;

    pub const IS_UTF8: bool = false;
    pub const TEXT_FIELD: &str = "bytes";

    pub fn append(out: &mut Owned, text: &Text) {
        out.extend_from_slice(text);
    }

    pub fn owned(bytes: Vec<u8>) -> Result<Owned> {
        Ok(bytes)
    }

    pub fn quoted(text: &Text) -> impl fmt::Debug {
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
}
