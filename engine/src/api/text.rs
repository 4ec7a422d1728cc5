//! Searches `&str`.

type Text = str;
type Owned = String;

fn append(out: &mut Owned, text: &Text) {
    out.push_str(text);
}

fn owned(bytes: Vec<u8>) -> Result<Owned, Error> {
    String::from_utf8(bytes).map_err(|_| super::half_a_character())
}

fn as_text(bytes: &[u8]) -> &Text {
    str::from_utf8(bytes).expect("text is cut only between characters")
}

super::surface::define!(utf8: true);

impl<'h> Match<'h> {
    /// Its text.
    pub fn as_str(&self) -> &'h str {
        self.text()
    }
}

impl<'h> SetMatch<'h> {
    /// Its text.
    pub fn as_str(&self) -> &'h str {
        self.text()
    }
}
