//! What to leave unasked when the system's PCRE2 is linked, and is older than the bundled one.
//!
//! The model follows the bundled release. An older one is not at fault for what was added or changed
//! on purpose since, so it declines those cases. The rules read the pattern as text, and may decline
//! a little more than they need to.

use std::sync::LazyLock;

use rexam_engine::bytes::Regex;

use super::pcre2_ffi;
use crate::case::Case;
use crate::case::answer::{Answer, Reply};

pub const BUNDLED: &str = "10.46";
/// The first release whose syntax and rules are those of the bundled one.
const OLDEST_ALIKE: &str = "10.45";

/// The compile errors that an older release has for newer syntax.
const LACKING: [(i32, &str); 7] = [
    (107, "this escape in a class"),
    (111, "this flag or extended class"),
    (117, "this option"),
    (125, "a lookbehind of varying length"),
    (147, "this property"),
    (160, "this setting"),
    (195, "substring scans"),
];

/// What changed, a regex for the patterns that have it, and one for the haystacks that it affects.
const CHANGED: [(&str, &str, &str); 7] = [
    ("{,n} and spaces in braces", r"\{,[0-9]|\{[^}]*[ \t]", ""),
    (r"\x without digits", r"\\x(?:[^0-9A-Fa-f{]|$)", ""),
    ("caseless properties", r"(?s)\(\?[\^A-Za-z]*i.*\\[pP]\{", ""),
    (r"marks and connectors in \w", r"\\[wWbB]|word:|:[<>]:|(?i)xwd", r"[\p{Mn}\p{Pc}--_]"),
    ("full-width hex digits", "xdigit:", r"[\p{Hex_Digit}--\p{ASCII}]"),
    (r"the rules of \X", r"\\X", r"\P{ASCII}"),
    ("properties of unassigned code points", r"\\[pP]", r"\p{Cn}"),
];

const NEWER_IN_TEMPLATES: [&str; 5] = ["$&", "$`", "$'", "$_", "$<"];

pub static IS_LINKED: LazyLock<bool> = LazyLock::new(|| *pcre2_ffi::version() < *OLDEST_ALIKE);

static RULES: LazyLock<[(&str, Regex, Option<Regex>); CHANGED.len()]> = LazyLock::new(|| {
    let compile = |text| Regex::new(text).expect("a test compiles each rule");
    CHANGED.map(|(what, pattern, haystack)| {
        (what, compile(pattern), (!haystack.is_empty()).then(|| compile(haystack)))
    })
});

fn reason(what: &str) -> String {
    format!("this PCRE2 differs from {BUNDLED} in {what}")
}

/// Why the case cannot be judged, if it asks for the version of a release other than the bundled one.
pub fn other_version(case: &Case) -> Option<String> {
    let differs = case.pattern.contains("(?(VERSION") && pcre2_ffi::version() != BUNDLED;
    differs.then(|| reason("its version"))
}

/// An older release's `reply`, without what it is not to be judged on.
pub fn excuse(case: &Case, mut reply: Reply) -> Reply {
    if let Reply::Rejected(why) = &reply
        && let Some((_, what)) = LACKING.iter().find(|&&(code, _)| pcre2_ffi::message(code) == *why)
        && case.hir().is_ok()
    {
        return Reply::Unsupported(reason(what));
    }
    let has_newer_item = |template: &str| {
        case.options.extended_template
            || NEWER_IN_TEMPLATES.iter().any(|newer| template.contains(newer))
    };
    if case.template().is_some_and(has_newer_item) {
        return Reply::Unsupported(reason("what a template may have"));
    }
    let flags = if case.options.case_insensitive { "(?i)" } else { "" };
    let pattern = format!("{flags}{}", case.pattern);
    let has = |regex: &Regex, text: &[u8]| regex.is_match(text) == Ok(true);
    for (what, _, affected) in RULES.iter().filter(|(_, signs, _)| has(signs, pattern.as_bytes())) {
        match (affected, &mut reply) {
            (None, _) => return Reply::Unsupported(reason(what)),
            (Some(affected), Reply::Results(answers)) => {
                for (answer, _) in answers
                    .iter_mut()
                    .zip(&case.haystacks)
                    .filter(|(_, haystack)| has(affected, haystack))
                {
                    *answer = Answer::Declined(reason(what));
                }
            }
            _ => {}
        }
    }
    reply
}

/// What to tell the user, if the linked release is not the bundled one.
pub fn notice() -> Option<String> {
    let version = pcre2_ffi::version();
    let declines = if *IS_LINKED { " It declines what has changed since." } else { "" };
    (version != BUNDLED).then(|| {
        format!(
            "note: the system's PCRE2 {version} is linked, and the model follows {BUNDLED}.{declines}\n      \
             To link {BUNDLED}, install rexam again with PCRE2_SYS_STATIC=1 set."
        )
    })
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;

    use super::*;
    use crate::case::answer::Matches;

    #[test]
    fn only_what_has_changed_is_excused() {
        let excused = |pattern, haystack: &str, reply: Reply| {
            excuse(&Case::new(Dialect::Pcre2, pattern, [haystack]), reply.clone()) != reply
        };
        let no_match = || Reply::Results(vec![Answer::Matches(Matches::of(Vec::new()))]);
        for (pattern, haystack, is_excused) in [
            ("a{,2}", "a", true),
            ("a{1,2}", "a", false),
            (r"\w", "\u{301}", true),
            (r"\w", "é_", false),
            (".", "\u{301}", false),
            (r"(?i)\p{Lu}", "a", true),
            (r"\p{Lu}", "A", false),
        ] {
            assert_eq!(excused(pattern, haystack, no_match()), is_excused, "{pattern}");
        }
        let rejection = |error| Reply::Rejected(pcre2_ffi::message(error));
        assert!(excused("(?<=a?)", "", rejection(125)));
        assert!(!excused("(?<=a*)", "", rejection(125)));
        assert!(!excused("(a)", "", rejection(114)));
    }
}
