//! Writes a finding as a Rust test, which fails until the fault is mended.

use rexam_oracle::case::answer::{Matches, Reply};
use rexam_oracle::judge::Panel;
use rexam_oracle::subjects::main_peer;
use rexam_triage::Finding;

use super::experiment::Experiment;
use super::literals::{group_count, haystack_literal, padded, rust_string};
use super::searches::groups_differ;
use super::{options, pcre2_crate, rewriting, rust_set};

const CASE_INSENSITIVE: (&str, &str) = ("case-insensitive", ".case_insensitive(true)");

/// The builder's calls in `regex`, and in our engine, which copies it.
const REGEX_SETTERS: [(&str, &str); 9] = [
    CASE_INSENSITIVE,
    ("multi-line", ".multi_line(true)"),
    ("dot-all", ".dot_matches_new_line(true)"),
    ("unicode-sets", ".unicode_sets(true)"),
    ("sticky", ".sticky(true)"),
    ("alt-extended-classes", ".alt_extended_classes(true)"),
    ("utf8", ""),
    ("unicode", ".unicode(false)"),
    ("line-terminator", ".line_terminator(BYTE)"),
];

/// A crate with `regex`'s iterators, which a test is written for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Library {
    Ours,
    Regex,
    FancyRegex,
}

impl Library {
    /// The subject that makes the same calls as the test.
    fn subject(self, finding: &Finding) -> &'static str {
        match (self, finding.case.options.utf8) {
            (Library::Ours, true) => "library",
            (Library::Ours, false) => "library-bytes",
            (Library::Regex, true) => "regex",
            (Library::Regex, false) => "regex-bytes",
            (Library::FancyRegex, _) if finding.subject.ends_with("unoptimized") => {
                "fancy-regex-unoptimized"
            }
            (Library::FancyRegex, _) => "fancy-regex",
        }
    }

    /// Whether its searches return a `Result`.
    pub fn is_fallible(self) -> bool {
        self != Library::Regex
    }

    /// An expression that compiles the finding's pattern, or its set.
    fn build(self, finding: &Finding) -> Result<String, String> {
        let case = &finding.case;
        let (pattern, builder) = match case.patterns() {
            Some(patterns) => (rust_set::patterns_literal(&patterns), "RegexSetBuilder"),
            None => (rust_string(&case.pattern), "RegexBuilder"),
        };
        let module = if case.options.utf8 { "" } else { "bytes::" };
        Ok(match self {
            Library::Ours => {
                if case.rules().is_profile() {
                    return Err("the library has no profiles".to_owned());
                }
                let name = case.dialect.name();
                let variant = format!("{}{}", name[..1].to_uppercase(), &name[1..]);
                let dialect = format!(".dialect(rexam_engine::Dialect::{variant})");
                let of_replacing = rewriting::CHOICES.map(|(option, _)| (option, ""));
                let setters = options::spell(case, &[&REGEX_SETTERS[..], &of_replacing].concat())?;
                format!("rexam_engine::{module}{builder}::new({pattern}){dialect}{setters}.build()")
            }
            Library::Regex => {
                let setters = options::spell(case, &REGEX_SETTERS)?;
                format!("regex::{module}{builder}::new({pattern}){setters}.build()")
            }
            Library::FancyRegex => {
                let mode = if case.options.unicode { "UnicodeBytes" } else { "Ascii" };
                let bytes_mode = format!(".bytes_mode(fancy_regex::BytesMode::{mode})");
                let spellings =
                    [CASE_INSENSITIVE, ("utf8", &bytes_mode), ("unicode", ".unicode_mode(false)")];
                let setters = options::spell(case, &spellings)?;
                let optimize =
                    if finding.subject.ends_with("unoptimized") { ".optimize(false)" } else { "" };
                if case.is_set() {
                    let options =
                        format!("fancy_regex::RegexOptionsBuilder::new(){setters}{optimize}");
                    return Ok(format!(
                        "fancy_regex::RegexSet::new_with_options({pattern}, &{options})"
                    ));
                }
                format!("fancy_regex::RegexBuilder::new({pattern}){setters}{optimize}.build()")
            }
        })
    }

    fn statements(self, panel: &mut Panel, finding: &Finding) -> Result<Vec<String>, String> {
        let build = self.build(finding)?;
        if finding.case.is_set() {
            let unwrap = if self.is_fallible() { ".unwrap()" } else { "" };
            return rust_set::statements(panel, finding, self.subject(finding), &build, unwrap);
        }
        let statements = match (&finding.expected, finding.expected.matches(0)) {
            (Reply::Rejected(_), _) => vec![format!("assert!({build}.is_err());")],
            (_, None) => return Err("the model has no answer to expect".to_owned()),
            (_, Some(expected)) => self.assertions(finding, expected, &build),
        };
        let experiment = Experiment { subject: self.subject(finding), case: &finding.case };
        experiment.must_fail(panel, finding, |expected, given| {
            expected.is_match != given.is_match
                || expected.find != given.find
                || groups_differ(expected, given)
                || (&expected.replaced, &expected.pieces) != (&given.replaced, &given.pieces)
        })?;
        Ok(statements)
    }

    /// Makes all three calls, since a fault or a panic may be in any one of them.
    fn assertions(self, finding: &Finding, expected: &Matches, build: &str) -> Vec<String> {
        let case = &finding.case;
        let unwrap = if self.is_fallible() { ".unwrap()" } else { "" };
        let each = if self.is_fallible() { ".map(Result::unwrap)" } else { "" };
        let mut lines = vec![format!("let regex = {build}.unwrap();")];
        for earlier in &case.warm_up {
            lines.push(format!("let earlier = {};", haystack_literal(case, earlier)));
            lines.push("let _ = (regex.is_match(earlier), regex.find_iter(earlier).count(), regex.captures_iter(earlier).count());".to_owned());
        }
        // One match too many is enough to fail, and a faulty iterator may never end.
        let take = format!(".take({})", expected.spans().len() + 1);
        let width = group_count(finding);
        let groups =
            format!("(0..{width}).map(|i| all.get(i).map(|m| (m.start(), m.end()))).collect()");
        let expected_groups: Vec<String> =
            expected.groups().iter().map(|groups| padded(groups, width)).collect();
        lines.extend([
            format!("let haystack = {};", haystack_literal(case, case.haystack())),
            format!("assert_eq!(regex.is_match(haystack){unwrap}, {});", !expected.spans().is_empty()),
            format!("let spans: Vec<(usize, usize)> = regex.find_iter(haystack){take}{each}.map(|m| (m.start(), m.end())).collect();"),
            format!("assert_eq!(spans, {:?});", expected.spans()),
            format!("let groups: Vec<Vec<_>> = regex.captures_iter(haystack){take}{each}.map(|all| {groups}).collect();"),
            match &expected_groups[..] {
                [] => "assert!(groups.is_empty());".to_owned(),
                all => format!("assert_eq!(groups, [{}]);", all.join(", ")),
            },
        ]);
        lines.extend(rewriting::assertions(self, case, expected));
        lines
    }
}

/// A test for our own crate if the fault is ours, and otherwise for that of the dialect's main peer.
/// Fails with the reason if the test would pass on the faulty engine.
pub fn rust_test(panel: &mut Panel, finding: &Finding) -> Result<String, String> {
    let dialect = finding.case.rules();
    let statements = match main_peer(dialect).map(|peer| peer.family).as_deref() {
        _ if finding.family == "rexam" => Library::Ours.statements(panel, finding),
        Some("regex") => Library::Regex.statements(panel, finding),
        Some("fancy-regex") => Library::FancyRegex.statements(panel, finding),
        Some("pcre2") if !finding.case.asks.is_nothing() => {
            Err("the pcre2 crate has no set, replace or split; try --as pcre2test".to_owned())
        }
        Some("pcre2") => pcre2_crate::statements(panel, finding),
        _ => Err(format!("no Rust crate is known for the {dialect} dialect")),
    }?;
    let body: String = statements.iter().map(|line| format!("    {line}\n")).collect();
    Ok(format!("// {}.\n#[test]\nfn found_by_rexam() {{\n{body}}}\n", finding.headline()))
}
