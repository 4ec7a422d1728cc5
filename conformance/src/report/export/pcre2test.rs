//! Writes a finding as input for PCRE2's own test program, `pcre2test`.

use rexam_oracle::case::answer::Reply;
use rexam_oracle::case::operation::Operation;
use rexam_oracle::judge::{Panel, Symptom};
use rexam_oracle::subjects::pcre2_ffi;
use rexam_oracle::text::visible;
use rexam_triage::Finding;

use super::fitness::{must_fail, spell_options};
use super::searches;

/// What may stand on both sides of a pattern.
const DELIMITERS: &str = "/!%&@~;";

/// pcre2test keeps a template, with the size of its buffer, in 100 bytes.
const LONGEST_TEMPLATE: usize = 90;

/// The modifier for each option. Those without one are written elsewhere, or need nothing.
const MODIFIERS: [(&str, &str); 13] = [
    ("case-insensitive", ",caseless"),
    ("alt-extended-classes", ",alt_extended_class"),
    ("anchored", ",anchored"),
    ("whole", ",anchored,endanchored"),
    ("unicode", ""),
    ("utf8", ""),
    ("bounds", ""),
    ("perl-iteration", ",g"),
    ("match-limit", ""),
    ("extended-template", ",substitute_extended"),
    ("unset-is-empty", ",substitute_unset_empty"),
    ("unknown-is-unset", ",substitute_unknown_unset"),
    ("replacements-only", ",substitute_replacement_only"),
];

/// Input for `pcre2test`, with the right answers in comments. Fails with the reason if the output
/// of the faulty engine would agree with them.
pub fn pcre2test(panel: &mut Panel, finding: &Finding) -> Result<String, String> {
    let case = &finding.case;
    if case.dialect != pcre2_ffi::DIALECT {
        return Err(format!(
            "this finding is in the {} dialect, and pcre2test reads pcre2",
            case.dialect
        ));
    } else if case.is_set() || case.splits() {
        return Err("pcre2test has no sets, and does not split".to_owned());
    }
    let is_utf = case.options.utf8 || case.options.unicode;
    let modifiers = modifiers(finding, is_utf)?;
    let pattern = delimited(&case.pattern);
    let haystack = escaped(case.haystack(), is_utf);
    let mut input = format!("# {}.\n\n{pattern}{modifiers}\n", finding.headline());
    for (own_modifiers, expected) in right_answers(finding)? {
        input += &format!("\\= The right answer, in bytes: {}\n", visible(&expected));
        input += &format!("    {haystack}\\={own_modifiers}\n");
    }
    let subject = if finding.family == "pcre2" { &finding.subject } else { "pcre2" };
    must_fail(panel, finding, (subject, case), |expected, given| {
        if case.template().is_some() {
            return expected.replaced != given.replaced;
        }
        let shows_marks = finding.symptom == Symptom::Mark && given.marks.is_some();
        searches::groups_differ(expected, given) || shows_marks && expected.marks != given.marks
    })?;
    Ok(input)
}

/// The modifiers of each subject line, and what it must give.
fn right_answers(finding: &Finding) -> Result<Vec<(String, String)>, String> {
    let case = &finding.case;
    if let Some(template) = case.template() {
        let expected = finding.expected.matches(0).ok_or("the model has no answer to expect")?;
        let replaced = expected.only(Operation::Replace).to_string();
        return Ok(vec![(replacing(template, case.options.match_limit)?, replaced)]);
    }
    // The modifier `g` iterates as Perl does, so only then can one line ask for every match.
    if case.options.perl_iteration || matches!(finding.expected, Reply::Rejected(_)) {
        let (offset, _) = case.options.range(case.haystack());
        return Ok(vec![(format!("offset={offset}"), finding.expected.show(0))]);
    }
    let searches = searches::of(case)?.into_iter();
    Ok(searches
        .map(|search| (format!("offset={}", search.start), search.expected.to_string()))
        .collect())
}

/// The modifiers that ask for a replacement. They have no escapes.
fn replacing(template: &str, limit: Option<usize>) -> Result<String, String> {
    let is_plain = visible(template) == template && template.trim_end() == template;
    if !is_plain || template.contains(',') || template.len() > LONGEST_TEMPLATE {
        return Err("pcre2test has no way to write this template".to_owned());
    }
    // A first `[` starts the size of the buffer, and an empty template means none.
    let size = if template.is_empty() || template.starts_with('[') { "[100]" } else { "" };
    match limit {
        None => Ok(format!("global,replace={size}{template}")),
        Some(1) => Ok(format!("replace={size}{template}")),
        Some(_) => Err("pcre2test replaces one match, or all".to_owned()),
    }
}

fn uses_jit(finding: &Finding) -> bool {
    finding.subject.ends_with("jit") || finding.subject.ends_with("crate")
}

fn modifiers(finding: &Finding, is_utf: bool) -> Result<String, String> {
    let mut modifiers = spell_options(&finding.case, &MODIFIERS)?;
    let is_unoptimized = finding.subject.ends_with("unoptimized");
    for (applies, modifier) in [
        (is_utf, ",utf"),
        (finding.case.options.unicode, ",ucp"),
        (finding.subject == "pcre2-crate", ",match_invalid_utf"),
        (uses_jit(finding), ",jit"),
        (is_unoptimized, ",no_start_optimize,no_auto_possess,no_dotstar_anchor"),
        (finding.symptom == Symptom::Mark, ",mark"),
    ] {
        if applies {
            modifiers += modifier;
        }
    }
    Ok(modifiers)
}

/// The pattern between delimiters, in hexadecimal if it cannot be written as it is. pcre2test
/// prints no offsets, so the text after each group is asked for.
fn delimited(pattern: &str) -> String {
    let is_plain = visible(pattern) == pattern && !pattern.ends_with('\\');
    let unused = DELIMITERS.chars().find(|&c| !pattern.contains(c));
    if is_plain && let Some(delimiter) = unused {
        return format!("{delimiter}{pattern}{delimiter}allaftertext");
    }
    let bytes: Vec<String> = pattern.bytes().map(|byte| format!("{byte:02x}")).collect();
    format!("/{}/allaftertext,hex", bytes.join(" "))
}

/// The haystack with everything but ASCII letters and digits as an escape.
fn escaped(haystack: &[u8], is_utf: bool) -> String {
    let escape = |c: char| {
        if c.is_ascii_alphanumeric() {
            c.to_string()
        } else {
            format!("\\x{{{:02x}}}", u32::from(c))
        }
    };
    let escape_byte = |byte: u8| {
        if byte.is_ascii() { escape(char::from(byte)) } else { format!("\\x{byte:02x}") }
    };
    match str::from_utf8(haystack) {
        Ok(text) if is_utf => text.chars().map(escape).collect(),
        // Without braces an escape is one byte, even if the pattern turns UTF on.
        _ => haystack.iter().map(|&byte| escape_byte(byte)).collect(),
    }
}
