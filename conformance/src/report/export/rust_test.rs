//! Writes a finding as a Rust test, which fails until the fault is mended.

use rexam_oracle::case::Case;
use rexam_oracle::case::answer::{Groups, Matches, Replaced, Reply};
use rexam_oracle::judge::Panel;
use rexam_oracle::subjects::main_peer;
use rexam_oracle::text::{capitalized, visible};
use rexam_triage::Finding;

use super::fitness::{must_fail, spell_options};
use super::searches::{self, group_count, groups_differ};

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

/// Each option of a case that is a field of our `Substitution`, with that field.
const CHOICES: [(&str, &str); 4] = [
    ("extended-template", "extended"),
    ("unset-is-empty", "unset_is_empty"),
    ("unknown-is-unset", "unknown_is_unset"),
    ("replacements-only", "replacements_only"),
];

/// The `pcre2` crate has no setters for these.
const NO_OPTIMIZATIONS: &str = "(*NO_START_OPT)(*NO_AUTO_POSSESS)(*NO_DOTSTAR_ANCHOR)";

/// The crate that a test is written for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum TestedCrate {
    Ours,
    Regex,
    FancyRegex,
    Pcre2,
}

/// A test for our own crate if the fault is ours, and otherwise for that of the dialect's main peer.
/// Fails with the reason if the test would pass on the faulty engine.
pub fn rust_test(panel: &mut Panel, finding: &Finding) -> Result<String, String> {
    let dialect = finding.case.rules();
    let library = match main_peer(dialect).map(|peer| peer.family).as_deref() {
        _ if finding.family == "rexam" => TestedCrate::Ours,
        Some("regex") => TestedCrate::Regex,
        Some("fancy-regex") => TestedCrate::FancyRegex,
        Some("pcre2") if finding.case.asks.is_nothing() => TestedCrate::Pcre2,
        Some("pcre2") => {
            return Err("the pcre2 crate has no set, replace or split; try --as pcre2test".into());
        }
        _ => return Err(format!("no Rust crate is known for the {dialect} dialect")),
    };
    let mut case = finding.case.clone();
    let (subject, build) = library.build(&mut case, &finding.subject)?;
    let statements = match (&finding.expected, finding.expected.matches(0)) {
        (Reply::Rejected(_), _) => vec![format!("assert!({build}.is_err());")],
        (_, None) => return Err("the model has no answer to expect".to_owned()),
        (_, Some(expected)) => {
            let haystack =
                format!("let haystack = {};", text_literal(&finding.case, case.haystack()));
            let opening = vec![format!("let regex = {build}.unwrap();"), haystack];
            [opening, library.assertions(finding, expected)?].concat()
        }
    };
    must_fail(panel, finding, (subject, &case), |expected, given| {
        if case.is_set() {
            return expected.set != given.set;
        }
        expected.is_match != given.is_match
            || library != TestedCrate::Pcre2 && expected.find != given.find
            || groups_differ(expected, given)
            || (&expected.replaced, &expected.pieces) != (&given.replaced, &given.pieces)
    })?;
    let body: String = statements.iter().map(|line| format!("    {line}\n")).collect();
    Ok(format!("// {}.\n#[test]\nfn found_by_rexam() {{\n{body}}}\n", finding.headline()))
}

impl TestedCrate {
    /// The subject that makes the same calls as the test, and an expression that compiles the
    /// pattern or the set as `faulty` does. The case becomes the one that the test puts.
    fn build(self, case: &mut Case, faulty: &str) -> Result<(&'static str, String), String> {
        let (pattern, builder) = match case.patterns().as_deref() {
            Some([]) => (r#"[""; 0]"#.to_owned(), "RegexSetBuilder"),
            Some(all) => (list(all.iter().map(|one| pattern_literal(one))), "RegexSetBuilder"),
            None => (pattern_literal(&case.pattern), "RegexBuilder"),
        };
        let (is_text, is_unoptimized) = (case.options.utf8, faulty.ends_with("unoptimized"));
        let start = format!("{}{builder}::new({pattern})", if is_text { "" } else { "bytes::" });
        Ok(match self {
            TestedCrate::Ours if case.rules().is_profile() => {
                return Err("the library has no profiles".to_owned());
            }
            TestedCrate::Ours => {
                let dialect =
                    format!("rexam_engine::Dialect::{}", capitalized(case.dialect.name()));
                let spellings = [&REGEX_SETTERS[..], &CHOICES.map(|(option, _)| (option, ""))];
                let setters = spell_options(case, &spellings.concat())?;
                let subject = if is_text { "library" } else { "library-bytes" };
                (subject, format!("rexam_engine::{start}.dialect({dialect}){setters}.build()"))
            }
            TestedCrate::Regex => {
                let subject = if is_text { "regex" } else { "regex-bytes" };
                (subject, format!("regex::{start}{}.build()", spell_options(case, &REGEX_SETTERS)?))
            }
            TestedCrate::FancyRegex => {
                let mode = if case.options.unicode { "UnicodeBytes" } else { "Ascii" };
                let bytes_mode = format!(".bytes_mode(fancy_regex::BytesMode::{mode})");
                let spellings =
                    [CASE_INSENSITIVE, ("utf8", &bytes_mode), ("unicode", ".unicode_mode(false)")];
                let optimize = if is_unoptimized { ".optimize(false)" } else { "" };
                let setters = spell_options(case, &spellings)? + optimize;
                let build = if case.is_set() {
                    let options = format!("fancy_regex::RegexOptionsBuilder::new(){setters}");
                    format!("fancy_regex::RegexSet::new_with_options({pattern}, &{options})")
                } else {
                    format!("fancy_regex::RegexBuilder::new({pattern}){setters}.build()")
                };
                (if is_unoptimized { "fancy-regex-unoptimized" } else { "fancy-regex" }, build)
            }
            TestedCrate::Pcre2 => {
                let spellings =
                    [("case-insensitive", ".caseless(true)"), ("unicode", ""), ("utf8", "")];
                let caseless = spell_options(case, &spellings)?;
                let (subject, setters) = set_up_pcre2(case, faulty);
                let pattern = pattern_literal(&case.pattern);
                (
                    subject,
                    format!(
                        "pcre2::bytes::RegexBuilder::new(){setters}{caseless}.build({pattern})"
                    ),
                )
            }
        })
    }

    /// What follows a search, to get at its result.
    fn unwrap(self) -> &'static str {
        if self == TestedCrate::Regex { "" } else { ".unwrap()" }
    }

    /// Makes every call, since a fault or a panic may be in any one of them.
    fn assertions(self, finding: &Finding, expected: &Matches) -> Result<Vec<String>, String> {
        let (case, unwrap, width) = (&finding.case, self.unwrap(), group_count(finding));
        if let Some(indexes) = &expected.set {
            return Ok(vec![
                format!(
                    "let which: Vec<usize> = regex.matches(haystack){unwrap}.iter().collect();"
                ),
                assert_list("which", indexes.iter().map(usize::to_string)),
            ]);
        }
        let padded = |groups: &Groups| {
            let mut groups = groups.clone();
            groups.resize(width, None);
            format!("vec!{groups:?}")
        };
        let is_match =
            format!("assert_eq!(regex.is_match(haystack){unwrap}, {});", expected.has_a_match());
        let mut lines = Vec::new();
        if self == TestedCrate::Pcre2 {
            lines.extend(
                case.options.utf8.then(|| "let haystack = haystack.as_bytes();".to_owned()),
            );
            lines.extend([
                is_match,
                "let groups_from = |start: usize| {".to_owned(),
                "    let mut groups = regex.capture_locations();".to_owned(),
                "    regex.captures_read_at(&mut groups, haystack, start).unwrap()?;".to_owned(),
                format!("    Some((0..{width}).map(|i| groups.get(i)).collect::<Vec<_>>())"),
                "};".to_owned(),
            ]);
            for search in searches::of(case)? {
                let first = search.expected.groups().first();
                let groups =
                    first.map_or("None".to_owned(), |all| format!("Some({})", padded(all)));
                lines.push(format!("assert_eq!(groups_from({}), {groups});", search.start));
            }
            return Ok(lines);
        }
        for earlier in &case.warm_up {
            lines.push(format!("let earlier = {};", text_literal(case, earlier)));
            lines.push("let _ = (regex.is_match(earlier), regex.find_iter(earlier).count(), regex.captures_iter(earlier).count());".to_owned());
        }
        let each = self.first_items(expected.spans().len());
        let groups =
            format!("(0..{width}).map(|i| all.get(i).map(|m| (m.start(), m.end()))).collect()");
        lines.extend([
            is_match,
            format!("let spans: Vec<(usize, usize)> = regex.find_iter(haystack){each}.map(|m| (m.start(), m.end())).collect();"),
            format!("assert_eq!(spans, {:?});", expected.spans()),
            format!("let groups: Vec<Vec<_>> = regex.captures_iter(haystack){each}.map(|all| {groups}).collect();"),
            assert_list("groups", expected.groups().iter().map(padded)),
        ]);
        Ok([lines, self.rewritings(case, expected)].concat())
    }

    /// What follows an iterator. One item too many is enough to fail, and a faulty one may never end.
    fn first_items(self, expected: usize) -> String {
        let unwrap = if self == TestedCrate::Regex { "" } else { ".map(Result::unwrap)" };
        format!(".take({}){unwrap}", expected + 1)
    }

    /// The assertions about a replacement and a split.
    fn rewritings(self, case: &Case, expected: &Matches) -> Vec<String> {
        let literal = |text: &[u8]| text_literal(case, text);
        let mut lines = Vec::new();
        if let Some((template, replaced)) = case.template().zip(expected.replaced.as_ref()) {
            let template = literal(template.as_bytes());
            let call = match self {
                TestedCrate::Ours => {
                    let chosen =
                        CHOICES.iter().filter(|(name, _)| case.options.names().contains(name));
                    lines.extend(chosen.map(|(_, field)| format!("how.{field} = true;")));
                    let binding = if lines.is_empty() { "let" } else { "let mut" };
                    lines.insert(
                        0,
                        format!("{binding} how = rexam_engine::Substitution::default();"),
                    );
                    format!("regex.substitute_with(haystack, {template}, how)")
                }
                TestedCrate::Regex => format!("regex.replace_all(haystack, {template})"),
                _ => format!("regex.try_replacen(haystack, 0, {template})"),
            };
            lines.push(match replaced {
                Replaced::Text(text) => {
                    format!("assert_eq!(&*{call}{}, {});", self.unwrap(), literal(text))
                }
                Replaced::Refused => format!("assert!({call}.is_err());"),
            });
        }
        if let Some(pieces) = &expected.pieces {
            let call = match self {
                TestedCrate::Ours => "regex.pieces(haystack).unwrap()".to_owned(),
                _ => format!(
                    "regex.split(haystack){}.collect::<Vec<_>>()",
                    self.first_items(pieces.len())
                ),
            };
            lines.push(assert_list(&call, pieces.iter().map(|piece| literal(piece))));
        }
        lines
    }
}

/// The subject that a test of the `pcre2` crate amounts to, and the builder's calls.
fn set_up_pcre2(case: &mut Case, faulty: &str) -> (&'static str, String) {
    if faulty == "pcre2-crate" {
        return ("pcre2-crate", ".ucp(true).jit(true)".to_owned());
    }
    // The crate's `ucp` also makes PCRE2 expect invalid UTF-8, which changes how it searches.
    if case.options.unicode {
        case.pattern.insert_str(0, "(*UCP)");
        (case.options.unicode, case.options.utf8) = (false, true);
    }
    if faulty == "pcre2-unoptimized" {
        case.pattern.insert_str(0, NO_OPTIMIZATIONS);
    }
    let uses_jit = faulty == "pcre2-jit";
    (
        if uses_jit { "pcre2-jit" } else { "pcre2" },
        format!(".utf({}).jit({uses_jit})", case.options.utf8),
    )
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(", "))
}

/// An empty array would have no type.
fn assert_list(value: &str, items: impl Iterator<Item = String>) -> String {
    match &*list(items) {
        "[]" => format!("assert!({value}.is_empty());"),
        items => format!("assert_eq!({value}, {items});"),
    }
}

fn pattern_literal(text: &str) -> String {
    if !text.contains('\\') || visible(text) != text {
        return format!("{text:?}");
    }
    let mut hashes = String::new();
    while text.contains(&format!("\"{hashes}")) {
        hashes.push('#');
    }
    format!("r{hashes}\"{text}\"{hashes}")
}

/// A `&str`, or a `&[u8]` for a case that searches bytes.
fn text_literal(case: &Case, text: &[u8]) -> String {
    match str::from_utf8(text).ok().filter(|_| case.options.utf8) {
        Some(text) => format!("{text:?}"),
        None => format!("&b\"{}\"[..]", text.escape_ascii()),
    }
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;
    use rexam_oracle::judge::Oracle;

    use super::*;

    /// Runs the statements, and gives their text without its spaces.
    macro_rules! run_and_quote {
        ($($statements:tt)*) => {{
            $($statements)*
            stringify!($($statements)*).replace(char::is_whitespace, "")
        }};
    }

    fn written(library: TestedCrate, dialect: Dialect, utf8: bool) -> String {
        let mut case = Case::new(dialect, "b", ["ab"]);
        (case.asks.replace, case.asks.split) = (Some("<$0>".to_owned()), true);
        (case.options.utf8, case.options.unset_is_empty) = (utf8, library == TestedCrate::Ours);
        let expected = Oracle::new(&case).answer(0).cloned().unwrap();
        library.rewritings(&case, &expected).concat().replace(' ', "")
    }

    #[test]
    fn the_assertions_compile_and_hold() {
        let (regex, haystack) = (rexam_engine::Regex::new("b").unwrap(), "ab");
        let ours = run_and_quote! {
            let mut how = rexam_engine::Substitution::default();
            how.unset_is_empty = true;
            assert_eq!(&*regex.substitute_with(haystack, "<$0>", how).unwrap(), "a<b>");
            assert_eq!(regex.pieces(haystack).unwrap(), ["a", ""]);
        };
        assert_eq!(written(TestedCrate::Ours, Dialect::Rust, true), ours);

        let regex = fancy_regex::Regex::new("b").unwrap();
        let fancy = run_and_quote! {
            assert_eq!(&*regex.try_replacen(haystack, 0, "<$0>").unwrap(), "a<b>");
            assert_eq!(regex.split(haystack).take(3).map(Result::unwrap).collect::<Vec<_>>(), ["a", ""]);
        };
        assert_eq!(written(TestedCrate::FancyRegex, Dialect::Fancy, true), fancy);

        let (regex, haystack) = (regex::bytes::Regex::new("b").unwrap(), &b"ab"[..]);
        let on_bytes = run_and_quote! {
            assert_eq!(&*regex.replace_all(haystack, &b"<$0>"[..]), &b"a<b>"[..]);
            assert_eq!(regex.split(haystack).take(3).collect::<Vec<_>>(), [&b"a"[..], &b""[..]]);
        };
        assert_eq!(written(TestedCrate::Regex, Dialect::Rust, false), on_bytes);
    }
}
