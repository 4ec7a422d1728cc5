//! Writes a finding's values as Rust expressions.

use rexam_oracle::case::Case;
use rexam_oracle::case::answer::Groups;
use rexam_oracle::text::visible;
use rexam_triage::Finding;

pub fn rust_string(text: &str) -> String {
    if !text.contains('\\') || visible(text) != text {
        return format!("{text:?}");
    }
    let hashes = (0..)
        .map(|count| "#".repeat(count))
        .find(|hashes| !text.contains(&format!("\"{hashes}")))
        .unwrap_or_default();
    format!("r{hashes}\"{text}\"{hashes}")
}

/// A `&str`, or a `&[u8]` for a case that searches bytes.
pub fn haystack_literal(case: &Case, haystack: &[u8]) -> String {
    match str::from_utf8(haystack).ok().filter(|_| case.options.utf8) {
        Some(text) => format!("{text:?}"),
        None => format!("&b\"{}\"[..]", haystack.escape_ascii()),
    }
}

/// How many groups a test must compare to see all that either answer has.
pub fn group_count(finding: &Finding) -> usize {
    let answers = [&finding.expected, &finding.given].into_iter().filter_map(|own| own.matches(0));
    answers.flat_map(|matches| matches.groups()).map(Vec::len).max().unwrap_or(1)
}

/// A `Vec` of the first `width` groups.
pub fn padded(groups: &Groups, width: usize) -> String {
    let mut groups = groups.clone();
    groups.resize(width, None);
    format!("vec!{groups:?}")
}
