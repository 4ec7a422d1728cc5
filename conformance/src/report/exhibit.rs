//! A finding that a certificate or the check of the front end holds, as text.

use rexam_oracle::text::visible;
use rexam_triage::finding::exhibit::Exhibit;

use super::output::Output;

pub fn print_exhibit(out: &mut Output, exhibit: &Exhibit) {
    out.line(format_args!("{}: {}", visible(&exhibit.verdict), visible(&exhibit.headline)));
    let mut setting = vec![exhibit.dialect.0.to_string()];
    setting.extend(exhibit.options.iter().cloned());
    let rows = [
        ("pattern", &format!("{}  ({})", exhibit.printable(&exhibit.pattern), setting.join(", "))),
        ("haystack", &format!("\"{}\"", exhibit.haystack)),
        ("expected", &exhibit.expected.text),
        ("given", &exhibit.given.text),
        ("replay", &exhibit.replay),
    ];
    out.table(&rows.map(|(label, text)| vec![label.to_owned(), visible(text)]), 2);
    out.line("");
}
