//! The drop-in's types for `&str`.

type Text = str;
type Owned = String;

/// What `Debug` calls the text of a match.
const TEXT_FIELD: &str = "string";

fn append(out: &mut Owned, text: &Text) {
    out.push_str(text);
}

fn quoted(text: &Text) -> impl fmt::Debug {
    text
}

super::surface::define!(utf8: true);

impl<'h> Match<'h> {
    /// Its text.
    #[inline]
    pub fn as_str(&self) -> &'h str {
        self.text()
    }
}
