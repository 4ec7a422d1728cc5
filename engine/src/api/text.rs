//! Searches `&str`.

type Text = str;
type Owned = String;

fn append(out: &mut Owned, text: &Text) {
    out.push_str(text);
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
