//! Writes a finding as input for PCRE2's own test program, `pcre2test`.

use super::options;
use crate::judge::Symptom;
use crate::subjects::pcre2_ffi;
use crate::text::visible;
use crate::triage::Finding;

/// What may stand on both sides of a pattern.
const DELIMITERS: &str = "/!%&@~;";

/// The modifier for each option. Those without one are written elsewhere, or need nothing.
const MODIFIERS: [(&str, &str); 8] = [
    ("case-insensitive", ",caseless"),
    ("anchored", ",anchored"),
    ("whole", ",anchored,endanchored"),
    ("unicode", ""),
    ("utf8", ""),
    ("bounds", ""),
    ("perl-iteration", ""),
    ("match-limit", ""),
];

/// Input for `pcre2test`, with the right answer in a comment.
pub fn pcre2test(finding: &Finding) -> Result<String, String> {
    let case = &finding.case;
    if case.dialect != pcre2_ffi::DIALECT {
        return Err(format!(
            "this finding is in the {} dialect, and pcre2test reads pcre2",
            case.dialect
        ));
    }
    let is_utf = case.options.utf8 || case.options.unicode;
    let modifiers = modifiers(finding, is_utf)?;
    let pattern = delimited(&case.pattern);
    let subject = escaped(case.haystack(), is_utf);
    let headline = finding.headline();
    let expected = visible(&finding.expected.show(0));
    let (offset, _) = case.options.range(case.haystack());
    Ok(format!(
        "# {headline}.\n# The right answer, in bytes: {expected}\n\n{pattern}{modifiers}\n    {subject}\\=offset={offset}\n"
    ))
}

pub(super) fn uses_jit(finding: &Finding) -> bool {
    finding.subject.ends_with("jit") || finding.subject.ends_with("crate")
}

fn modifiers(finding: &Finding, is_utf: bool) -> Result<String, String> {
    let mut modifiers = options::spell(&finding.case, &MODIFIERS)?;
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

/// The pattern between delimiters, in hexadecimal if it cannot be written as it is.
fn delimited(pattern: &str) -> String {
    let is_plain = visible(pattern) == pattern && !pattern.ends_with('\\');
    let unused = DELIMITERS.chars().find(|&c| !pattern.contains(c));
    if is_plain && let Some(delimiter) = unused {
        return format!("{delimiter}{pattern}{delimiter}g,aftertext");
    }
    let bytes: Vec<String> = pattern.bytes().map(|byte| format!("{byte:02x}")).collect();
    format!("/{}/g,aftertext,hex", bytes.join(" "))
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
    match str::from_utf8(haystack) {
        Ok(text) if is_utf => text.chars().map(escape).collect(),
        _ => haystack.iter().copied().map(char::from).map(escape).collect(),
    }
}
