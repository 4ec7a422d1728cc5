//! What only the library shows of replacing: its errors, and templates that are no text.

use rexam_engine::{Dialect, Error, ErrorKind, RegexBuilder, Substitution, bytes};

fn extended() -> Substitution {
    let mut how = Substitution::default();
    how.extended = true;
    how
}

fn substitute(dialect: Dialect, template: &str, how: Substitution) -> Result<String, Error> {
    RegexBuilder::new("(a)(b)?").dialect(dialect).build()?.substitute_with("a", template, how)
}

#[test]
fn an_error_points_into_the_template() {
    for (dialect, template, how, at_fault) in [
        (Dialect::Python, r"é\3x", Substitution::default(), r"\3"),
        (Dialect::Re2, r"-\é-", Substitution::default(), r"\é"),
        (Dialect::Pcre2, "$1$2$1", Substitution::default(), "$2"),
        (Dialect::Pcre2, "${1:+<$x>}", extended(), "$x"),
    ] {
        let error = substitute(dialect, template, how).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Template);
        assert_eq!(&template[error.span().unwrap()], at_fault);
        assert!(error.to_string().contains(template), "{error}");
    }
}

#[test]
fn only_pcre2_has_extended_templates() {
    let error = substitute(Dialect::Rust, "-", extended()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Unsupported);
}

#[test]
fn choices_nest_ten_deep_and_no_depth_overflows_the_stack() {
    let nested = |depth| format!("{}x{}", "${1:+".repeat(depth), "}".repeat(depth));
    assert_eq!(substitute(Dialect::Pcre2, &nested(10), extended()).unwrap(), "x");
    for depth in [11, 50_000] {
        let error = substitute(Dialect::Pcre2, &nested(depth), extended()).unwrap_err();
        assert!(error.message().contains("ten deep"));
    }
}

#[test]
fn a_template_of_bytes_need_not_be_text() {
    let regex =
        bytes::RegexBuilder::new("a").dialect(Dialect::Python).unicode(false).build().unwrap();
    assert_eq!(regex.substitute(b"a\xFE", b"\xFF\\351").unwrap(), b"\xFF\xE9\xFE");
    assert_eq!(regex.substitute(b"a", b"\xFF\\1").unwrap_err().span(), Some(1..3));
}

#[test]
fn under_ucp_bytes_have_the_cases_of_latin_1() {
    let regex = bytes::RegexBuilder::new("(*UCP).+").dialect(Dialect::Pcre2).unicode(false).build();
    let lowered = regex.unwrap().substitute_with(b"\xC3A\xD7", br"\L$0", extended());
    assert_eq!(lowered.unwrap(), b"\xE3a\xD7");
}
