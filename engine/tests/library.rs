//! The public interface, as a program uses it.

use rexam_engine::{
    Anchor, Captures, Dialect, ErrorKind, Input, MatchKind, MatcherKind, NoExpand, Regex,
    RegexBuilder, bytes,
};

const MATCHERS: [MatcherKind; 6] = [
    MatcherKind::Meta,
    MatcherKind::PikeVm,
    MatcherKind::Bounded,
    MatcherKind::Backtrack,
    MatcherKind::Dfa,
    MatcherKind::Lazy,
];

fn texts<'h>(regex: &Regex, haystack: &'h str) -> Vec<&'h str> {
    regex.find_iter(haystack).map(|found| found.unwrap().as_str()).collect()
}

#[test]
fn threads_share_a_regex() {
    let regex = Regex::new(r"(\w+)-(\d+)").unwrap();
    std::thread::scope(|scope| {
        for thread in 0..8 {
            let regex = regex.clone();
            scope.spawn(move || {
                for round in 0..200 {
                    assert_eq!(
                        regex.captures(&format!("é t{thread}-{round}")).unwrap().unwrap()[2],
                        round.to_string()
                    );
                }
            });
        }
    });
}

#[test]
fn a_search_can_run_inside_an_iteration() {
    let regex = Regex::new("a+").unwrap();
    let lengths: Vec<usize> = regex
        .find_iter("a aa")
        .map(|found| regex.find(found.unwrap().as_str()).unwrap().unwrap().len())
        .collect();
    assert_eq!(lengths, [1, 2]);
}

#[test]
fn groups_by_name_and_number() {
    let regex =
        RegexBuilder::new("(?J)(?<n>a)|(?<n>b)(c)?").dialect(Dialect::Pcre2).build().unwrap();
    assert_eq!(regex.capture_names().collect::<Vec<_>>(), [None, Some("n"), Some("n"), None]);
    let captures = regex.captures("xb").unwrap().unwrap();
    assert_eq!(
        (&captures["n"], captures.get(1), captures.get(9), captures.len()),
        ("b", None, None, 4)
    );
    let mut locations = regex.capture_locations();
    regex.captures_read_at(&mut locations, "abc", 1).unwrap().unwrap();
    assert_eq!(
        [0, 1, 2, 3].map(|group| locations.get(group)),
        [Some((1, 3)), None, Some((1, 2)), Some((2, 3))]
    );
    assert_eq!((regex.captures_read(&mut locations, "x").unwrap(), locations.get(0)), (None, None));
}

#[test]
fn replacing() {
    let regex = Regex::new(r"(?<word>[a-z]+)(\d)?").unwrap();
    assert_eq!(regex.replace_all("ab1 c", "$2${word}_$$ $1x$").unwrap(), "1ab_$ $ c_$ $");
    assert_eq!(regex.replace("ab1 c", NoExpand("$1")).unwrap(), "$1 c");
    assert_eq!(
        regex.replacen("a b c", 2, |found: &Captures| found[0].to_uppercase()).unwrap(),
        "A B c"
    );
    assert!(matches!(regex.replace_all("123", "x").unwrap(), std::borrow::Cow::Borrowed("123")));
    assert_eq!(Regex::new("x*").unwrap().replace_all("éx", "-").unwrap(), "-é-");
    assert_eq!(
        *bytes::Regex::new(r"(?-u)(\xFF)").unwrap().replace_all(b"a\xFF", b"$1$1").unwrap(),
        *b"a\xFF\xFF"
    );
}

#[test]
fn splitting() {
    let pieces = |pattern, haystack, limit| {
        Regex::new(pattern).unwrap().splitn(haystack, limit).map(Result::unwrap).collect::<Vec<_>>()
    };
    assert_eq!(pieces(",", ",a,,b,", usize::MAX), ["", "a", "", "b", ""]);
    assert_eq!(pieces("", "aé", usize::MAX), ["", "a", "é", ""]);
    assert_eq!(pieces(",", "a,b,c", 2), ["a", "b,c"]);
    assert!(pieces(",", "a,b", 0).is_empty());
}

#[test]
fn escaped_text_matches_itself() {
    let text: String = ('\0'..='\u{FF}').chain(['\u{200E}', '\u{2028}', '\u{3000}']).collect();
    for &dialect in Dialect::ALL {
        for extended in [false, true] {
            let regex = RegexBuilder::new(&dialect.escape(&text))
                .dialect(dialect)
                .ignore_whitespace(extended)
                .build()
                .unwrap();
            assert_eq!(texts(&regex, &text), [&text], "{dialect}");
        }
    }
}

#[test]
fn every_kind_of_search_in_every_matcher() {
    for matcher in MATCHERS {
        let build = |pattern, kind| {
            RegexBuilder::new(pattern).matcher(matcher).match_kind(kind).build().unwrap()
        };
        let (first, longest) = (
            build(r"a|ab|\bbcd", MatchKind::LeftmostFirst),
            build(r"a|ab|\bbcd", MatchKind::LeftmostLongest),
        );
        assert_eq!(
            (texts(&first, "abcd bcd"), texts(&longest, "abcd bcd")),
            (vec!["a", "bcd"], vec!["ab", "bcd"]),
            "{matcher}"
        );
        let span = |input| first.search(input).unwrap().map(|found| found.range());
        assert_eq!(span(Input::new("xa").anchor(Anchor::Start)), None);
        assert_eq!(span(Input::new("ab").anchor(Anchor::Both)), Some(0..2));
        assert_eq!(span(Input::new("xbcd bcd").range(1..)), Some(5..8));
        assert_eq!(span(Input::new(" bcd").range(..3)), None);
        assert_eq!(first.find_at("éa", 1).unwrap().unwrap().start(), 2);
    }
    assert!(Regex::new("a").unwrap().find_at("a", 2).unwrap_err().to_string().contains("2..1"));
}

#[test]
fn trailing_context_under_lex_rule() {
    let cases = [
        ("a/a+", "aaaa", "a"),
        ("a+/a", "aaaa", "aaa"),
        ("a/a*", "aaa", "a"),
        ("a+/aap", "aaaaap", "aaa"),
        ("(a|ab)/b+", "abbb", "ab"),
        ("zx*/xy*", "zxxxyy", "zxx"),
        ("zx*/xy*", "zx", "z"),
        (r"a\/[/]|a", "a//", "a//"),
    ];
    for (pattern, haystack, token) in cases {
        for matcher in [MatcherKind::Meta, MatcherKind::Trailing] {
            let regex = RegexBuilder::new(pattern)
                .match_kind(MatchKind::Lex)
                .matcher(matcher)
                .build()
                .unwrap();
            assert_eq!(regex.find(haystack).unwrap().unwrap().as_str(), token, "{pattern}");
        }
    }
    let lookahead = RegexBuilder::new("zx*(?=xy*)")
        .dialect(Dialect::Fancy)
        .matcher(MatcherKind::Trailing)
        .build()
        .unwrap();
    assert_eq!(texts(&lookahead, "zxxxyy z zx"), ["zxx", "z"]);
}

#[test]
fn an_absent_expression_is_unsupported_and_not_invalid() {
    // fancy-regex parses it, and takes it where it never has to compile it.
    let built = RegexBuilder::new("(?(DEFINE)(?~|))").dialect(Dialect::Fancy).build();
    assert_eq!(built.unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn what_is_left_out_is_named() {
    let error = |pattern, matcher| {
        RegexBuilder::new(pattern).dialect(Dialect::Pcre2).matcher(matcher).build().unwrap_err()
    };
    let cases = [
        ("(?C1)a", MatcherKind::Meta, "callouts"),
        ("(*sr:a)", MatcherKind::Lazy, "script runs"),
        (r"\C", MatcherKind::Meta, r"\C"),
        (r"(a)\1", MatcherKind::Lazy, "backreferences"),
    ];
    for (pattern, matcher, construct) in cases {
        let error = error(pattern, matcher);
        assert!(
            error.kind() == ErrorKind::Unsupported && error.message().contains(construct),
            "{error}"
        );
    }
}

#[test]
fn a_hint_shows_only_what_its_dialect_takes() {
    let faulty = [
        r"\x{41",
        r"\x{41}",
        r"\xZ",
        r"\u12",
        r"\p{Nope}",
        r"\p",
        r"\c1",
        r"\o1",
        r"\N",
        r"\N{U+ 1}",
        "(?i)a",
        "a(?i)",
        r"\g",
        r"\B{start}",
        "[:alpha:]",
    ];
    let example = Regex::new(r"(?:like|write|or) (\\N\{.*\}|\\\S*[^,\s]|[\[(]\S+[\])])").unwrap();
    let mut checked = 0;
    for (&dialect, pattern) in
        Dialect::ALL.iter().flat_map(|dialect| faulty.map(|pattern| (dialect, pattern)))
    {
        let build = |pattern: &str| RegexBuilder::new(pattern).dialect(dialect).build();
        let Err(error) = build(pattern) else { continue };
        let shown = error.to_string();
        for found in example.captures_iter(shown.trim_end().lines().last().unwrap()) {
            // The group is there for a reference to read.
            let hinted = format!("(?<name>a){}", &found.unwrap()[1]);
            assert!(build(&hinted).or(build(&hinted[10..])).is_ok(), "{dialect}: {shown}");
            checked += 1;
        }
    }
    assert!(checked > 30, "{checked}");
}

#[test]
fn half_of_a_character_is_an_error_and_a_whole_one_a_match() {
    let build = |pattern| {
        RegexBuilder::new(pattern).dialect(Dialect::Ecmascript).unicode(false).build().unwrap()
    };
    assert_eq!(texts(&build(".."), "😀😁"), ["😀", "😁"]);
    assert!(build(".").is_match("😀").unwrap() && build(".").find("😀").is_err());
    assert_eq!(build("(.)(.)").substitute("😀", "$1$2\u{100000}").unwrap(), "😀\u{100000}");
    assert!(build("(.)(.)").substitute("😀", "$2").is_err());
}
