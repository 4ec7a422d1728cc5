//! The statements of a Rust test for a set: which of its patterns match.

use rexam_oracle::case::answer::Reply;
use rexam_oracle::judge::Panel;
use rexam_triage::Finding;

use super::experiment::Experiment;
use super::literals::{haystack_literal, rust_string};

/// The patterns, as an argument of a set's constructor.
pub fn patterns_literal(patterns: &[String]) -> String {
    let each: Vec<String> = patterns.iter().map(|pattern| rust_string(pattern)).collect();
    if each.is_empty() { r#"[""; 0]"#.to_owned() } else { format!("[{}]", each.join(", ")) }
}

/// `build` compiles the set as `subject` does, and `unwrap` follows each search.
pub fn statements(
    panel: &mut Panel,
    finding: &Finding,
    subject: &'static str,
    build: &str,
    unwrap: &str,
) -> Result<Vec<String>, String> {
    let case = &finding.case;
    let expected = finding.expected.matches(0).and_then(|matches| matches.set.as_ref());
    let statements = match (&finding.expected, expected) {
        (Reply::Rejected(_), _) => vec![format!("assert!({build}.is_err());")],
        (_, None) => return Err("the model has no answer to expect".to_owned()),
        (_, Some(indexes)) => vec![
            format!("let set = {build}.unwrap();"),
            format!("let haystack = {};", haystack_literal(case, case.haystack())),
            format!("let which: Vec<usize> = set.matches(haystack){unwrap}.iter().collect();"),
            match &indexes[..] {
                [] => "assert!(which.is_empty());".to_owned(),
                _ => format!("assert_eq!(which, {indexes:?});"),
            },
        ],
    };
    Experiment { subject, case }
        .must_fail(panel, finding, |expected, given| expected.set != given.set)?;
    Ok(statements)
}
