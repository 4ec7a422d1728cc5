//! Writes a finding as a Rust test, which fails until the fault is mended.

use super::options;
use crate::analysis::compare::main_peer;
use crate::case::Case;
use crate::case::answer::{Matches, Reply};
use crate::judge::Symptom;
use crate::text::visible;
use crate::triage::Finding;

const CASE_INSENSITIVE: (&str, &str) = ("case-insensitive", ".case_insensitive(true)");

/// The builder's calls in `regex`, and in our engine, which copies it.
const REGEX_SETTERS: [(&str, &str); 4] = [
    CASE_INSENSITIVE,
    ("utf8", ""),
    ("unicode", ".unicode(false)"),
    ("line-terminator", ".line_terminator(BYTE)"),
];

/// The crate that a test is written for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Library {
    Ours,
    Regex,
    FancyRegex,
    Pcre2,
}

impl Library {
    /// Our own crate for our own faults, and otherwise that of the dialect's main peer.
    fn of(finding: &Finding) -> Result<Library, String> {
        if finding.family == "rexam" {
            return Ok(Library::Ours);
        }
        let dialect = finding.case.dialect;
        match main_peer(dialect).map(|peer| peer.family).as_deref() {
            Some("regex") => Ok(Library::Regex),
            Some("fancy-regex") => Ok(Library::FancyRegex),
            Some("pcre2") => Ok(Library::Pcre2),
            _ => Err(format!("no Rust crate is known for the {dialect} dialect")),
        }
    }

    /// Whether its searches return a `Result`.
    fn is_fallible(self) -> bool {
        self != Library::Regex
    }

    /// An expression that compiles the finding's pattern.
    fn build(self, finding: &Finding) -> Result<String, String> {
        let case = &finding.case;
        let pattern = rust_string(&case.pattern);
        let module = if case.options.utf8 { "" } else { "bytes::" };
        Ok(match self {
            Library::Ours => {
                let name = case.dialect.name();
                let variant = format!("{}{}", name[..1].to_uppercase(), &name[1..]);
                let dialect = format!(".dialect(rexam_engine::Dialect::{variant})");
                let setters = options::spell(case, &REGEX_SETTERS)?;
                format!(
                    "rexam_engine::{module}RegexBuilder::new({pattern}){dialect}{setters}.build()"
                )
            }
            Library::Regex => {
                let setters = options::spell(case, &REGEX_SETTERS)?;
                format!("regex::{module}RegexBuilder::new({pattern}){setters}.build()")
            }
            Library::FancyRegex => {
                let mode = if case.options.unicode { "UnicodeBytes" } else { "Ascii" };
                let bytes_mode = format!(".bytes_mode(fancy_regex::BytesMode::{mode})");
                let spellings =
                    [CASE_INSENSITIVE, ("utf8", &bytes_mode), ("unicode", ".unicode_mode(false)")];
                let setters = options::spell(case, &spellings)?;
                let optimize =
                    if finding.subject.ends_with("unoptimized") { ".optimize(false)" } else { "" };
                format!("fancy_regex::RegexBuilder::new({pattern}){setters}{optimize}.build()")
            }
            Library::Pcre2 => {
                let jit = super::pcre2test::uses_jit(finding);
                let setters = options::spell(case, &[("case-insensitive", ".caseless(true)")])?;
                format!(
                    "pcre2::bytes::RegexBuilder::new().ucp(true).jit({jit}){setters}.build({pattern})"
                )
            }
        })
    }

    /// The haystack as a literal of the type that the crate searches.
    fn literal(self, case: &Case, haystack: &[u8]) -> String {
        match str::from_utf8(haystack).ok().filter(|_| case.options.utf8) {
            Some(text) if self == Library::Pcre2 => format!("{text:?}.as_bytes()"),
            Some(text) => format!("{text:?}"),
            None => format!("&b\"{}\"[..]", haystack.escape_ascii()),
        }
    }
}

fn rust_string(text: &str) -> String {
    if !text.contains('\\') || visible(text) != text {
        return format!("{text:?}");
    }
    let hashes = (0..)
        .map(|count| "#".repeat(count))
        .find(|hashes| !text.contains(&format!("\"{hashes}")))
        .unwrap_or_default();
    format!("r{hashes}\"{text}\"{hashes}")
}

pub fn rust_test(finding: &Finding) -> Result<String, String> {
    let library = Library::of(finding)?;
    let build = library.build(finding)?;
    let body = match (&finding.expected, finding.expected.matches(0)) {
        (Reply::Rejected(_), _) => format!("    assert!({build}.is_err());\n"),
        (_, None) => return Err("the model has no answer to expect".to_owned()),
        (_, Some(expected)) => {
            let assertions = assertions(finding, expected, library);
            format!("    let regex = {build}.unwrap();\n{assertions}")
        }
    };
    Ok(format!("// {}.\n#[test]\nfn found_by_rexam() {{\n{body}}}\n", finding.headline()))
}

fn assertions(finding: &Finding, expected: &Matches, library: Library) -> String {
    let case = &finding.case;
    let unwrap = if library.is_fallible() { ".unwrap()" } else { "" };
    let each = if library.is_fallible() { ".map(Result::unwrap)" } else { "" };
    let mut lines = Vec::new();
    for earlier in &case.warm_up {
        lines.push(format!("regex.captures_iter({}).count();", library.literal(case, earlier)));
    }
    lines.push(format!("let haystack = {};", library.literal(case, case.haystack())));
    let is_match = !expected.spans().is_empty();
    lines.push(format!("assert_eq!(regex.is_match(haystack){unwrap}, {is_match});"));
    // The pcre2 crate's iterators step into the middle of a character, so only these are asked.
    let take = if library == Library::Pcre2 && !case.haystack().is_ascii() {
        format!(".take({})", expected.spans().len().max(1))
    } else {
        String::new()
    };
    if finding.symptom != Symptom::Groups {
        lines.push(format!("let spans: Vec<(usize, usize)> = regex.find_iter(haystack){take}{each}.map(|m| (m.start(), m.end())).collect();"));
        lines.push(format!("assert_eq!(spans, {:?});", expected.spans()));
    }
    if let Some(width @ 2..) = expected.groups().first().map(Vec::len) {
        let groups =
            format!("(0..{width}).map(|i| all.get(i).map(|m| (m.start(), m.end()))).collect()");
        lines.push(format!("let groups: Vec<Vec<_>> = regex.captures_iter(haystack){take}{each}.map(|all| {groups}).collect();"));
        lines.push(format!("assert_eq!(groups, {:?});", expected.groups()));
    }
    lines.iter().map(|line| format!("    {line}\n")).collect()
}
