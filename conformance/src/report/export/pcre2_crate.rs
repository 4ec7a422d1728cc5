//! The body of a Rust test for the `pcre2` crate, which sets PCRE2 up as the faulty subject does.

use rexam_oracle::case::Case;
use rexam_oracle::case::answer::Reply;
use rexam_oracle::judge::Panel;
use rexam_triage::Finding;

use super::experiment::Experiment;
use super::literals::{group_count, haystack_literal, padded, rust_string};
use super::{options, searches};

/// The crate has no setters for these.
const NO_OPTIMIZATIONS: &str = "(*NO_START_OPT)(*NO_AUTO_POSSESS)(*NO_DOTSTAR_ANCHOR)";

const SETTERS: [(&str, &str); 3] =
    [("case-insensitive", ".caseless(true)"), ("unicode", ""), ("utf8", "")];

/// The subject that the test amounts to, the case as the test puts it, and the builder's calls.
fn set_up(finding: &Finding) -> (&'static str, Case, String) {
    let mut case = finding.case.clone();
    if finding.subject == "pcre2-crate" {
        return ("pcre2-crate", case, ".ucp(true).jit(true)".to_owned());
    }
    // The crate's `ucp` also makes PCRE2 expect invalid UTF-8, which changes how it searches.
    if case.options.unicode {
        case.pattern.insert_str(0, "(*UCP)");
        (case.options.unicode, case.options.utf8) = (false, true);
    }
    if finding.subject == "pcre2-unoptimized" {
        case.pattern.insert_str(0, NO_OPTIMIZATIONS);
    }
    let uses_jit = finding.subject == "pcre2-jit";
    let setters = format!(".utf({}).jit({uses_jit})", case.options.utf8);
    (if uses_jit { "pcre2-jit" } else { "pcre2" }, case, setters)
}

pub fn statements(panel: &mut Panel, finding: &Finding) -> Result<Vec<String>, String> {
    let (subject, case, setters) = set_up(finding);
    let more_setters = options::spell(&finding.case, &SETTERS)?;
    let pattern = rust_string(&case.pattern);
    let build =
        format!("pcre2::bytes::RegexBuilder::new(){setters}{more_setters}.build({pattern})");
    let statements = match finding.expected {
        Reply::Rejected(_) => vec![format!("assert!({build}.is_err());")],
        _ => assertions(finding, &build)?,
    };
    Experiment { subject, case: &case }.must_fail(panel, finding, |expected, given| {
        expected.is_match != given.is_match || searches::groups_differ(expected, given)
    })?;
    Ok(statements)
}

fn assertions(finding: &Finding, build: &str) -> Result<Vec<String>, String> {
    let case = &finding.case;
    let searches = searches::of(case)?;
    let width = group_count(finding);
    let as_bytes = if case.options.utf8 { ".as_bytes()" } else { "" };
    let is_match = searches.iter().any(|search| !search.expected.spans().is_empty());
    let mut lines = vec![
        format!("let regex = {build}.unwrap();"),
        format!("let haystack = {}{as_bytes};", haystack_literal(case, case.haystack())),
        format!("assert_eq!(regex.is_match(haystack).unwrap(), {is_match});"),
        "let groups_from = |start: usize| {".to_owned(),
        "    let mut groups = regex.capture_locations();".to_owned(),
        "    regex.captures_read_at(&mut groups, haystack, start).unwrap()?;".to_owned(),
        format!("    Some((0..{width}).map(|i| groups.get(i)).collect::<Vec<_>>())"),
        "};".to_owned(),
    ];
    for search in searches {
        let expected = match search.expected.groups().first() {
            Some(groups) => format!("Some({})", padded(groups, width)),
            None => "None".to_owned(),
        };
        lines.push(format!("assert_eq!(groups_from({}), {expected});", search.start));
    }
    Ok(lines)
}
