//! The assertions of a Rust test about a replacement and a split.

use rexam_oracle::case::Case;
use rexam_oracle::case::answer::{Matches, Replaced};

use super::literals::haystack_literal;
use super::rust_test::Library;

/// Each option of a case that is a field of our `Substitution`, with that field.
pub const CHOICES: [(&str, &str); 4] = [
    ("extended-template", "extended"),
    ("unset-is-empty", "unset_is_empty"),
    ("unknown-is-unset", "unknown_is_unset"),
    ("replacements-only", "replacements_only"),
];

/// They use the test's `regex` and `haystack`.
pub fn assertions(library: Library, case: &Case, expected: &Matches) -> Vec<String> {
    let literal = |text: &[u8]| haystack_literal(case, text);
    let mut lines = Vec::new();
    if let Some((template, replaced)) = case.template().zip(expected.replaced.as_ref()) {
        let template = literal(template.as_bytes());
        let call = match library {
            Library::Ours => {
                lines.extend(choices(case));
                format!("regex.substitute_with(haystack, {template}, how)")
            }
            Library::Regex => format!("regex.replace_all(haystack, {template})"),
            Library::FancyRegex => format!("regex.try_replacen(haystack, 0, {template})"),
        };
        let unwrap = if library.is_fallible() { ".unwrap()" } else { "" };
        lines.push(match replaced {
            Replaced::Text(text) => format!("assert_eq!(&*{call}{unwrap}, {});", literal(text)),
            Replaced::Refused => format!("assert!({call}.is_err());"),
        });
    }
    if let Some(pieces) = &expected.pieces {
        // One piece too many is enough to fail, and a faulty iterator may never end.
        let listed = format!("regex.split(haystack).take({})", pieces.len() + 1);
        let call = match library {
            Library::Ours => "regex.pieces(haystack).unwrap()".to_owned(),
            Library::Regex => format!("{listed}.collect::<Vec<_>>()"),
            Library::FancyRegex => format!("{listed}.map(Result::unwrap).collect::<Vec<_>>()"),
        };
        let pieces: Vec<String> = pieces.iter().map(|piece| literal(piece)).collect();
        lines.push(match &pieces[..] {
            [] => format!("assert!({call}.is_empty());"),
            all => format!("assert_eq!({call}, [{}]);", all.join(", ")),
        });
    }
    lines
}

/// The statements that make `how`.
fn choices(case: &Case) -> Vec<String> {
    let chosen = CHOICES.iter().filter(|(option, _)| case.options.names().contains(option));
    let mut lines: Vec<String> = chosen.map(|(_, field)| format!("how.{field} = true;")).collect();
    let binding = if lines.is_empty() { "let" } else { "let mut" };
    lines.insert(0, format!("{binding} how = rexam_engine::Substitution::default();"));
    lines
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

    fn written(library: Library, dialect: Dialect, utf8: bool) -> String {
        let mut case = Case::new(dialect, "b", ["ab"]);
        (case.asks.replace, case.asks.split) = (Some("<$0>".to_owned()), true);
        (case.options.utf8, case.options.unset_is_empty) = (utf8, library == Library::Ours);
        let expected = Oracle::new(&case).answer(0).cloned().unwrap();
        assertions(library, &case, &expected).concat().replace(' ', "")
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
        assert_eq!(written(Library::Ours, Dialect::Rust, true), ours);

        let regex = fancy_regex::Regex::new("b").unwrap();
        let fancy = run_and_quote! {
            assert_eq!(&*regex.try_replacen(haystack, 0, "<$0>").unwrap(), "a<b>");
            assert_eq!(regex.split(haystack).take(3).map(Result::unwrap).collect::<Vec<_>>(), ["a", ""]);
        };
        assert_eq!(written(Library::FancyRegex, Dialect::Fancy, true), fancy);

        let (regex, haystack) = (regex::bytes::Regex::new("b").unwrap(), &b"ab"[..]);
        let on_bytes = run_and_quote! {
            assert_eq!(&*regex.replace_all(haystack, &b"<$0>"[..]), &b"a<b>"[..]);
            assert_eq!(regex.split(haystack).take(3).collect::<Vec<_>>(), [&b"a"[..], &b""[..]]);
        };
        assert_eq!(written(Library::Regex, Dialect::Rust, false), on_bytes);
    }
}
