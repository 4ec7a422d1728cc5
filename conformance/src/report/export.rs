//! Writes a finding for the people who can mend it: as a Rust test, pcre2test input, or a report.

use crate::case::Case;
use crate::case::answer::Reply;
use crate::judge::Symptom;
use crate::text::{quoted, visible};
use crate::triage::Finding;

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

/// The options that `builder` has setters for, as calls. Fails with the first that it has none for.
fn setters(case: &Case, setters: &[(&str, &str)]) -> Result<String, String> {
    let call = |(name, _): (&str, _)| {
        let setter = setters
            .iter()
            .find(|setter| setter.0 == name)
            .ok_or(format!("the option {name} cannot be written in this form"))?;
        Ok(setter.1.replace("BYTE", &case.options.line_terminator.to_string()))
    };
    case.options.non_defaults().into_iter().map(call).collect()
}

/// A test that fails until the fault is mended, written for the crate of the finding's dialect.
pub fn rust_test(finding: &Finding) -> Result<String, String> {
    let (case, pattern) = (&finding.case, rust_string(&finding.case.pattern));
    let (module, caseless) = (
        if case.options.utf8 { "" } else { "bytes::" },
        ("case-insensitive", ".case_insensitive(true)"),
    );
    let usual = [
        caseless,
        ("utf8", ""),
        ("unicode", ".unicode(false)"),
        ("line-terminator", ".line_terminator(BYTE)"),
    ];
    let (build, is_fallible) = match (finding.family.as_str(), case.dialect.name()) {
        ("rexam", dialect) => {
            let dialect = format!("{}{}", dialect[..1].to_uppercase(), &dialect[1..]);
            (
                format!(
                    "rexam_engine::{module}RegexBuilder::new({pattern}).dialect(rexam_engine::Dialect::{dialect}){}.build()",
                    setters(case, &usual)?
                ),
                true,
            )
        }
        (_, "rust") => (
            format!(
                "regex::{module}RegexBuilder::new({pattern}){}.build()",
                setters(case, &usual)?
            ),
            false,
        ),
        (_, "fancy") => {
            let mode = format!(
                ".bytes_mode(fancy_regex::BytesMode::{})",
                if case.options.unicode { "UnicodeBytes" } else { "Ascii" }
            );
            let options =
                setters(case, &[caseless, ("utf8", &mode), ("unicode", ".unicode_mode(false)")])?;
            let optimize =
                if finding.subject.ends_with("unoptimized") { ".optimize(false)" } else { "" };
            (format!("fancy_regex::RegexBuilder::new({pattern}){options}{optimize}.build()"), true)
        }
        _ => {
            let jit = finding.subject.ends_with("jit") || finding.subject.ends_with("crate");
            let options = setters(case, &[("case-insensitive", ".caseless(true)")])?;
            (
                format!(
                    "pcre2::bytes::RegexBuilder::new().ucp(true).jit({jit}){options}.build({pattern})"
                ),
                true,
            )
        }
    };
    let body = match (&finding.expected, finding.expected.matches(0)) {
        (Reply::Rejected(_), _) => format!("    assert!({build}.is_err());\n"),
        (_, None) => return Err("the model has no answer to expect".to_owned()),
        (_, Some(expected)) => format!(
            "    let regex = {build}.unwrap();\n{}",
            assertions(finding, expected, is_fallible)
        ),
    };
    Ok(format!("// {}.\n#[test]\nfn found_by_rexam() {{\n{body}}}\n", finding.headline()))
}

fn assertions(
    finding: &Finding,
    expected: &crate::case::answer::Matches,
    is_fallible: bool,
) -> String {
    let (case, unwrap) = (&finding.case, if is_fallible { ".unwrap()" } else { "" });
    let is_pcre2 = case.dialect == rexam_engine::Dialect::Pcre2 && finding.family != "rexam";
    let literal =
        |haystack: &[u8]| match str::from_utf8(haystack).ok().filter(|_| case.options.utf8) {
            Some(text) => format!("{text:?}{}", if is_pcre2 { ".as_bytes()" } else { "" }),
            None => format!("&b\"{}\"[..]", haystack.escape_ascii()),
        };
    let mut lines: Vec<String> = case
        .warm_up
        .iter()
        .map(|earlier| format!("regex.captures_iter({}).count();", literal(earlier)))
        .collect();
    lines.push(format!("let haystack = {};", literal(case.haystack())));
    lines.push(format!(
        "assert_eq!(regex.is_match(haystack){unwrap}, {});",
        !expected.spans().is_empty()
    ));
    let each = if is_fallible { ".map(Result::unwrap)" } else { "" };
    // The pcre2 crate's iterators step into the middle of a character, so only these are asked.
    let take = if is_pcre2 && !case.haystack().is_ascii() {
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

/// Input for `pcre2test`, with the right answer in a comment.
pub fn pcre2test(finding: &Finding) -> Result<String, String> {
    let (case, options) = (&finding.case, finding.case.options);
    if case.dialect != rexam_engine::Dialect::Pcre2 {
        return Err(format!(
            "this finding is in the {} dialect, and pcre2test reads pcre2",
            case.dialect
        ));
    }
    let named = [
        ("case-insensitive", ",caseless"),
        ("anchored", ",anchored"),
        ("whole", ",anchored,endanchored"),
    ];
    let silent =
        ["unicode", "utf8", "bounds", "perl-iteration", "match-limit"].map(|name| (name, ""));
    let is_utf = options.utf8 || options.unicode;
    let more = [
        (is_utf, ",utf"),
        (options.unicode, ",ucp"),
        (finding.subject == "pcre2-crate", ",match_invalid_utf"),
        (finding.subject.ends_with("jit") || finding.subject.ends_with("crate"), ",jit"),
        (
            finding.subject.ends_with("unoptimized"),
            ",no_start_optimize,no_auto_possess,no_dotstar_anchor",
        ),
        (finding.symptom == Symptom::Mark, ",mark"),
    ];
    let modifiers = setters(case, &[&named[..], &silent].concat())?
        + &more.iter().filter(|m| m.0).map(|m| m.1).collect::<String>();
    let is_plain = visible(&case.pattern) == case.pattern && !case.pattern.ends_with('\\');
    let pattern = match "/!%&@~;".chars().find(|&c| is_plain && !case.pattern.contains(c)) {
        Some(delimiter) => format!("{delimiter}{}{delimiter}g,aftertext", case.pattern),
        None => format!(
            "/{}/g,aftertext,hex",
            case.pattern.bytes().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(" ")
        ),
    };
    let unit = |unit: u32| {
        char::from_u32(unit)
            .filter(char::is_ascii_alphanumeric)
            .map_or(format!("\\x{{{unit:02x}}}"), String::from)
    };
    let subject: String = match str::from_utf8(case.haystack()).ok().filter(|_| is_utf) {
        Some(text) => text.chars().map(|c| unit(c.into())).collect(),
        None => case.haystack().iter().map(|&byte| unit(byte.into())).collect(),
    };
    let (headline, expected, offset) =
        (finding.headline(), visible(&finding.expected.show(0)), options.range(case.haystack()).0);
    Ok(format!(
        "# {headline}.\n# The right answer, in bytes: {expected}\n\n{pattern}{modifiers}\n    {subject}\\=offset={offset}\n"
    ))
}

/// Text in Markdown that cannot end its own block.
fn fenced(language: &str, text: &str) -> String {
    let fence = (3..)
        .map(|count| "`".repeat(count))
        .find(|fence| !text.contains(fence))
        .unwrap_or_default();
    format!("{fence}{language}\n{}\n{fence}\n", text.trim_end())
}

/// The text of a bug report, in Markdown.
pub fn report(finding: &Finding) -> String {
    let case = &finding.case;
    let options: Vec<&str> = case.options.non_defaults().iter().map(|option| option.0).collect();
    let wrong_in: Vec<&str> =
        [&finding.subject].into_iter().chain(&finding.also_wrong).map(String::as_str).collect();
    let rows = [
        ("engine", format!("{} {}", wrong_in.join(", "), finding.version)),
        ("pattern", case.pattern.clone()),
        ("haystack", quoted(case.haystack())),
        ("options", options.join(", ")),
        ("expected", finding.expected.show(0)),
        ("given", finding.given.show(0)),
    ];
    let facts: String = rows
        .iter()
        .filter(|row| !row.1.is_empty())
        .map(|(label, text)| format!("{label:<9} {}\n", visible(text)))
        .collect();
    let evidence = match &finding.evidence[..] {
        [] => "Nothing but rexam's model of the dialect gives the expected answer, so the model may be wrong.\n".to_owned(),
        reasons => format!("Why the expected answer is the right one:\n\n{}", fenced("text", &reasons.iter().map(|r| visible(r) + "\n").collect::<String>())),
    };
    let program = pcre2test(finding)
        .map(|input| fenced("text", &input))
        .or_else(|_| rust_test(finding).map(|test| fenced("rust", &test)));
    let program = program
        .ok()
        .filter(|_| finding.command.is_none())
        .unwrap_or_else(|| fenced("sh", &finding.replay()));
    let legend =
        "Spans are bytes; groups follow commas, `-` is an unset group, and `;` parts matches.";
    let version = env!("CARGO_PKG_VERSION");
    format!(
        "# The engine {}\n\n{}\n{legend}\n\n{evidence}\nTo reproduce:\n\n{program}\nFound and minimized by rexam {version}.\n",
        finding.symptom,
        fenced("text", &facts)
    )
}
