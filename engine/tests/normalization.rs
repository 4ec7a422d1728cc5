//! Matching by equivalence. No peer has it, so it is held to properties and to worked cases.

use std::ops::Range;

use icu_normalizer::{ComposingNormalizer, DecomposingNormalizer};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};
use rexam_engine::Normalization::{self, Nfc, Nfd, Nfkc, Nfkd};
use rexam_engine::{Anchor, Dialect, ErrorKind, Input, MatcherKind, Regex, RegexBuilder, bytes};

const FORMS: [Normalization; 4] = [Nfc, Nfd, Nfkc, Nfkd];

/// Each row has canonically equivalent spellings of one letter.
const LETTERS: &[&[&str]] = &[
    &["e"],
    &["f"],
    &["i"],
    &[" "],
    &["\u{E9}", "e\u{301}", "e\u{341}"],
    &["\u{1EC7}", "e\u{323}\u{302}", "e\u{302}\u{323}", "\u{EA}\u{323}", "\u{1EB9}\u{302}"],
    &["\u{AC00}", "\u{1100}\u{1161}"],
    &["\u{AC01}", "\u{AC00}\u{11A8}", "\u{1100}\u{1161}\u{11A8}"],
    &["\u{30AC}", "\u{30AB}\u{3099}"],
    &["\u{FB01}"],
    &["\u{FF0A}"],
    // A range goes by code points, so it does not end alike at these.
    &["K", "\u{212A}"],
    &["\u{C5}", "\u{212B}", "A\u{30A}"],
    // These have no composed form, so a class cannot hold them as one member.
    &["q\u{323}\u{307}", "q\u{307}\u{323}"],
    &["\u{F43}", "\u{F42}\u{FB7}"],
];
const COMPOSED_LETTERS: usize = LETTERS.len() - 2;
const RANGE_ENDS: usize = COMPOSED_LETTERS - 2;

/// Marks and jamo that combine with whatever comes before them.
const LOOSE: &[&[&str]] = &[&["\u{301}", "\u{341}"], &["\u{323}"], &["\u{11A8}"]];

/// Rows that are equivalent only by compatibility.
const COMPATIBLE: &[&[&str]] = &[
    &["fi", "\u{FB01}", "\u{FF46}i"],
    &["*", "\u{FF0A}"],
    &["\u{30AC}", "\u{FF76}\u{FF9E}"],
    &["\u{AC00}", "\u{3131}\u{314F}", "\u{326E}"],
];

fn normal(form: Normalization, text: &str) -> String {
    match form {
        Nfc => ComposingNormalizer::new_nfc().normalize(text).into(),
        Nfd => DecomposingNormalizer::new_nfd().normalize(text).into(),
        Nfkc => ComposingNormalizer::new_nfkc().normalize(text).into(),
        _ => DecomposingNormalizer::new_nfkd().normalize(text).into(),
    }
}

fn compile(form: Normalization, pattern: &str) -> Regex {
    RegexBuilder::new(pattern).dialect(Dialect::Fancy).normalization(form).build().unwrap()
}

fn spans(regex: &Regex, haystack: &str) -> Vec<Range<usize>> {
    regex.find_iter(haystack).map(|found| found.unwrap().range()).collect()
}

fn texts<'h>(form: Normalization, pattern: &str, haystack: &'h str) -> Vec<&'h str> {
    spans(&compile(form, pattern), haystack).into_iter().map(|span| &haystack[span]).collect()
}

/// Every match with its groups in brackets, so that equal results mean equal matches.
fn marked(form: Normalization, regex: &Regex, haystack: &str) -> String {
    normal(form, &regex.replace_all(haystack, "{$0|$1|$2}").unwrap())
}

/// Two spellings of one text.
type Spellings = [String; 2];

fn one_of(rows: Vec<&'static [&'static str]>) -> impl Strategy<Value = Spellings> + Clone {
    (select(rows), any::<[Index; 2]>())
        .prop_map(|(row, picks)| picks.map(|pick| (*pick.get(row)).to_owned()))
}

fn joined(parts: Vec<Spellings>) -> Spellings {
    [0, 1].map(|side| parts.iter().map(|part| &*part[side]).collect())
}

fn haystacks(form: Normalization) -> impl Strategy<Value = Spellings> {
    let compatible = if matches!(form, Nfkc | Nfkd) { COMPATIBLE } else { &[] };
    prop::collection::vec(one_of([LETTERS, LOOSE, compatible].concat()), 0..8).prop_map(joined)
}

/// `shape`, with each `@` filled by the next part.
fn filled(shape: &str, parts: &[Spellings]) -> Spellings {
    let fill = |side: usize| {
        parts.iter().fold(shape.to_owned(), |text, part| text.replacen('@', &part[side], 1))
    };
    [0, 1].map(fill)
}

fn compounds(atom: BoxedStrategy<Spellings>) -> impl Strategy<Value = Spellings> {
    let shapes =
        ["@@", "@@", "@|@", "(@)@", "(?:@|@)+", "(@)?@", "(?:@)(?=@)", "(?!@)(?:@)", "(@|@)*?"];
    atom.prop_recursive(2, 6, 2, move |inner| {
        (select(shapes.to_vec()), [inner.clone(), inner])
            .prop_map(|(shape, parts)| filled(shape, &parts))
    })
}

/// What means the same with and without the option, on normalized text.
const PLAIN_ATOMS: &[&str] = &[
    ".", r"\w", r"\w+", r"\b", r"\p{M}", r"\P{M}*", "e", "f", "i?", "[a-z]", "[^e]", "(?<=e)", "",
];

fn plain_atom() -> BoxedStrategy<Spellings> {
    select(PLAIN_ATOMS).prop_map(|atom| [atom, atom].map(|atom| format!("(?:{atom})"))).boxed()
}

fn spelled_atom() -> BoxedStrategy<Spellings> {
    let letter = one_of(LETTERS.to_vec());
    let member = one_of(LETTERS[..COMPOSED_LETTERS].to_vec());
    let literals =
        (select(vec!["@", "@+", "@?", "@{2}", "@@", "(?i:@)", "(?<=@)"]), [letter.clone(), letter]);
    let classes = (select(vec!["[@]", "[@@]+", "[^@]", r"[\w--@]"]), [member.clone(), member]);
    prop_oneof![
        literals.prop_map(|(shape, parts)| filled(shape, &parts)),
        classes.prop_map(|(shape, parts)| filled(shape, &parts)),
        one_of(LETTERS[..RANGE_ENDS].to_vec()).prop_map(|end| filled(r"[\t-@]", &[end])),
        plain_atom(),
    ]
    .boxed()
}

fn form_and_haystacks() -> impl Strategy<Value = (Normalization, Spellings)> {
    select(&FORMS[..]).prop_flat_map(|form| (Just(form), haystacks(form)))
}

proptest! {
    #![proptest_config(Config {
        cases: 600,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn equivalent_spellings_give_corresponding_matches(
        patterns in compounds(spelled_atom()),
        (form, texts) in form_and_haystacks(),
    ) {
        let [first, second] = [0, 1].map(|side| {
            let (regex, text) = (compile(form, &patterns[side]), &texts[side]);
            (regex.is_match(text).unwrap(), spans(&regex, text).len(), marked(form, &regex, text))
        });
        prop_assert_eq!(first, second);
    }

    #[test]
    fn matches_are_those_of_a_plain_search_of_the_normal_text(
        [pattern, _] in compounds(plain_atom()),
        (form, [text, _]) in form_and_haystacks(),
    ) {
        let regex = compile(form, &pattern);
        let plain = RegexBuilder::new(&pattern).dialect(Dialect::Fancy).build().unwrap();
        let normal_text = normal(form, &text);
        prop_assert_eq!(marked(form, &regex, &text), marked(form, &plain, &normal_text));

        let (ours, expected) = (spans(&regex, &text), spans(&plain, &normal_text));
        prop_assert_eq!(ours.len(), expected.len());
        prop_assert_eq!(regex.find(&text).unwrap().map(|found| found.range()), ours.first().cloned());
        prop_assert!(ours.iter().flat_map(|span| [span.start, span.end]).is_sorted());
        // An offset at which the text can be cut without changing its normal form, and its place there.
        let counterpart = |at: usize| {
            let (head, tail) = (normal(form, &text[..at]), normal(form, &text[at..]));
            (head.clone() + &tail == normal_text).then_some(head.len())
        };
        let mut taken = 0;
        for (span, expected) in ours.iter().zip(expected) {
            let (start, end) = (counterpart(span.start), counterpart(span.end));
            let (start, end) = start.zip(end).expect("a span ends where the text can be cut");
            prop_assert!(start <= expected.start.max(taken));
            prop_assert!(expected.is_empty() || end >= expected.end);
            taken = end;
        }
    }

    #[test]
    fn a_match_of_whole_letters_has_just_their_span(
        [word, other] in prop::collection::vec(one_of(LETTERS.to_vec()), 1..4).prop_map(joined),
        (form, [around, _]) in form_and_haystacks(),
    ) {
        let text = format!("{around}#{other}#{around}");
        let found = compile(form, &format!("#({word})#")).captures(&text).unwrap().unwrap();
        let start = around.len() + 1;
        prop_assert_eq!(found.get(1).unwrap().range(), start..start + other.len());
    }

    #[test]
    fn the_other_calls_and_matchers_agree_with_iteration(
        [pattern, _] in compounds(spelled_atom()),
        (form, [text, _]) in form_and_haystacks(),
    ) {
        // It must consume, since a search of bytes also finds empty matches inside characters.
        let pattern = format!("(?:{pattern}).");
        let regex = compile(form, &pattern);
        let expected = spans(&regex, &text);

        let mut matches = expected.iter().map(|span| &text[span.clone()]);
        let rejoin = |piece: Result<&str, _>| piece.unwrap().to_owned() + matches.next().unwrap_or("");
        prop_assert_eq!(&regex.split(&text).map(rejoin).collect::<String>(), &text);

        let pieces: Vec<&str> = regex.split(&text).map(Result::unwrap).collect();
        prop_assert_eq!(regex.pieces(&text).unwrap(), pieces);
        let template = "{$0|${1}}";
        prop_assert_eq!(regex.substitute(&text, template).unwrap(), regex.replace_all(&text, template).unwrap());
        prop_assert_eq!(regex.is_match(&text).unwrap(), !expected.is_empty());

        let mut builder = bytes::RegexBuilder::new(&pattern);
        builder.dialect(Dialect::Fancy).normalization(form);
        for matcher in [MatcherKind::Meta, MatcherKind::PikeVm] {
            let regex = builder.matcher(matcher).build().unwrap();
            let found = regex.find_iter(text.as_bytes()).map(|found| found.unwrap().range());
            prop_assert_eq!(&found.collect::<Vec<_>>(), &expected);
        }
    }
}

#[test]
fn a_literal_or_a_class_matches_each_character_that_the_form_changes() {
    let everything = r"[\x{80}-\x{10FFFF}]";
    for form in FORMS {
        let [inside, outside] = [format!("^{everything}$"), everything.replace('[', "[^")]
            .map(|pattern| compile(form, &pattern));
        let all = ('\u{80}'..'\u{30000}').map(String::from);
        for (index, c) in all.filter(|c| normal(form, c) != *c).enumerate() {
            assert!(inside.is_match(&c).unwrap() && !outside.is_match(&c).unwrap(), "{c:?}");
            if index % 23 == 0 {
                let regex = compile(form, &format!("^{c}{{2}}[{c}][^{c}]$"));
                let text = format!("{c}{}{c}~", normal(form, &c));
                let combines = normal(form, &c.repeat(2)) != normal(form, &c).repeat(2);
                let is_tilde = normal(form, &c) == "~";
                assert_eq!(
                    regex.is_match(&text).unwrap(),
                    !combines && !is_tilde,
                    "{form:?} {c:?}"
                );
            }
        }
    }
}

#[test]
fn the_form_decides_what_one_character_is() {
    for text in ["\u{E9}", "e\u{301}"] {
        assert_eq!(texts(Nfc, "^.$", text), [text]);
        assert_eq!(texts(Nfc, "e", text), [""; 0]);
        assert_eq!(texts(Nfd, "^..$", text), [text]);
        assert_eq!(texts(Nfd, r"e\p{M}*", text), [text]);
    }
    assert_eq!(texts(Nfc, "fi", "\u{FB01}"), [""; 0]);
    assert_eq!(texts(Nfkc, "fi", "\u{FB01}"), ["\u{FB01}"]);
}

#[test]
fn a_quantifier_takes_a_letter_with_its_marks_but_an_escape_alone() {
    for form in FORMS {
        assert_eq!(texts(form, "e\u{301}+", "\u{E9}e\u{301}e"), ["\u{E9}e\u{301}"]);
        assert_eq!(texts(form, r"\xE9{2}", "\u{E9}e\u{301}e"), ["\u{E9}e\u{301}"]);
        assert_eq!(texts(form, r"e\u{301}", "e \u{E9}"), ["\u{E9}"]);
    }
    assert_eq!(texts(Nfd, r"e\u{301}?", "e \u{E9}"), ["e", "\u{E9}"]);
    assert_eq!(texts(Nfkc, "\u{FB01}+", "fifii"), ["fifi"]);
}

#[test]
fn classes_take_or_leave_whole_members() {
    for form in FORMS {
        assert_eq!(texts(form, "[a\u{300}-y\u{308}]", "e \u{E9} o\u{302}"), ["\u{E9}", "o\u{302}"]);
        assert_eq!(texts(form, "[^\u{E9}]+", "be\u{301}e\u{E9}"), ["b", "e"]);
        assert_eq!(texts(form, "(?i)[\u{E9}]", "E E\u{301}"), ["E\u{301}"]);
        assert_eq!(
            texts(form, "[\u{AC00}-\u{D7A3}]", "\u{D55C}\u{AE00}"),
            ["\u{D55C}", "\u{AE00}"]
        );
        // Its ends are equivalent to U+8C48 and U+66F4, but a range goes by what is written.
        assert_eq!(texts(form, "[\u{F900}-\u{F901}]", "\u{7000}\u{66F4}"), ["\u{66F4}"]);
        // A mark that composes with nothing is a member of its own, and can start a range.
        assert_eq!(texts(form, "[\u{E40}-\u{E44}\u{E48}-\u{E4B}]", "\u{E49}"), ["\u{E49}"]);
    }
    assert_eq!(texts(Nfkc, "[\u{FF10}-\u{FF19}]+", "a1\u{FF12}\u{B3}"), ["1\u{FF12}\u{B3}"]);
}

#[test]
fn what_looks_like_an_operator_stays_a_literal() {
    assert_eq!(texts(Nfkc, "\u{FF08}a\u{FF0A}\u{FF0E}", "aab (a*."), ["(a*."]);
    assert_eq!(texts(Nfkc, "[\u{FF3E}a\u{FF0D}c]+", "b^-ac"), ["^-ac"]);
    assert_eq!(texts(Nfkc, "(?x)a\u{A8}", "a \u{308}"), ["a \u{308}"]);
    assert_eq!(texts(Nfc, "\\d\u{307}", "\u{1E0B} 1\u{307}"), ["1\u{307}"]);
    let error = RegexBuilder::new("e\u{301}\u{FB01})").normalization(Nfkc).build().unwrap_err();
    assert_eq!(error.span(), Some(6..7));
}

#[test]
fn a_match_inside_a_segment_takes_all_of_it_once() {
    assert_eq!(texts(Nfkc, "i", "a\u{FB01}b"), ["\u{FB01}"]);
    assert_eq!(spans(&compile(Nfkc, "."), "\u{FB01}b"), [0..3, 3..3, 3..4]);
    assert_eq!(texts(Nfc, "q", "q\u{307}\u{323}"), ["q"]);
    let groups = compile(Nfkc, "(f)(i)").captures("\u{FB01}").unwrap().unwrap();
    assert_eq!([&groups[1], &groups[2]], ["\u{FB01}"; 2]);
}

#[test]
fn a_replacement_keeps_the_rest_of_a_segment_and_the_spelling_of_all_others() {
    let text = "\u{FB01} \u{FB02} \u{B2}";
    assert_eq!(compile(Nfkc, "f").replace(text, "F").unwrap(), "Fi \u{FB02} \u{B2}");
    assert_eq!(compile(Nfkc, "f").replace_all(text, "F").unwrap(), "Fi Fl \u{B2}");
    assert_eq!(
        compile(Nfkc, r"\d").replace_all(text, "<$0>").unwrap(),
        "\u{FB01} \u{FB02} <\u{B2}>"
    );
    assert_eq!(compile(Nfd, r"(\w)\p{M}+").replace_all("\u{1EC7}t\u{E9}", "$1").unwrap(), "ete");
}

#[test]
fn a_dialects_own_replace_and_split_keep_its_rule_for_empty_matches() {
    let regex =
        RegexBuilder::new("i*").dialect(Dialect::Python).normalization(Nfkc).build().unwrap();
    assert_eq!(regex.substitute("\u{FB01}\u{B2}", "-").unwrap(), "-f--\u{B2}-");
    assert_eq!(regex.pieces("\u{FB02}\u{B2}").unwrap(), ["", "", "\u{FB02}", "\u{B2}", ""]);
}

#[test]
fn a_range_is_given_in_the_original_and_shrinks_to_whole_segments() {
    let (regex, text) = (compile(Nfc, r"\w+"), "e\u{301}xe\u{301}");
    let find = |range: Range<usize>, anchor| {
        regex
            .search(Input::new(text).range(range).anchor(anchor))
            .unwrap()
            .map(|found| found.range())
    };
    assert_eq!(find(3..7, Anchor::Both), Some(3..7));
    assert_eq!(find(1..5, Anchor::None), Some(3..4));
    assert_eq!(find(3..5, Anchor::Start), Some(3..4));
    assert_eq!(find(1..7, Anchor::Start), None);
    assert_eq!(find(3..5, Anchor::Both), None);
    assert_eq!(find(1..1, Anchor::None), None);
    let continued = compile(Nfc, "(?<=\u{E9})\\Gx").find_at(text, 3).unwrap();
    assert_eq!(continued.map(|found| found.range()), Some(3..4));
}

#[test]
fn invalid_bytes_stay_and_nothing_combines_across_them() {
    let regex = bytes::RegexBuilder::new(r"\xE9(?-u:\xFF)|e").normalization(Nfc).build().unwrap();
    let found = regex.find_iter(b"e\xFF\xCC\x81e\xCC\x81\xFF").map(|found| found.unwrap().range());
    assert_eq!(found.collect::<Vec<_>>(), [0..1, 4..8]);
}

#[test]
fn every_dialect_takes_it() {
    for &dialect in Dialect::ALL {
        for form in FORMS {
            let build =
                |pattern| RegexBuilder::new(pattern).dialect(dialect).normalization(form).build();
            let text = "\u{E9}e\u{301}\u{E9}x";
            let is_basic = dialect == Dialect::PosixBasic;
            let counted =
                if is_basic { "e\u{301}\\{2\\}[e\u{301}]x" } else { "e\u{301}{2}[e\u{301}]x" };
            assert_eq!(spans(&build(counted).unwrap(), text), vec![0..8]);
            if !is_basic && !matches!(dialect, Dialect::Rust | Dialect::Re2 | Dialect::Posix) {
                let behind = build("(\u{E9})\\1.+(?<=[\u{E9}a]\u{E9})x").unwrap();
                assert_eq!(spans(&behind, text), vec![0..8], "{dialect} {form:?}");
            }
        }
    }
    let mut sets = RegexBuilder::new("[e\u{301}\\q{\u{E9}x}]");
    sets.dialect(Dialect::Ecmascript).unicode_sets(true).normalization(Nfd);
    assert_eq!(spans(&sets.build().unwrap(), "e\u{E9}x\u{E9}"), [1..4, 4..6]);
}

#[test]
fn it_needs_unicode_and_keeps_to_the_limits() {
    let refusal =
        |builder: &mut RegexBuilder| builder.normalization(Nfkd).build().unwrap_err().kind();
    assert_eq!(refusal(RegexBuilder::new("a").unicode(false)), ErrorKind::Unsupported);
    let wide = format!("[{}]", r"[\x80-\x{10FFFF}]".repeat(10_000));
    assert_eq!(refusal(&mut RegexBuilder::new(&wide)), ErrorKind::Limit);
}

/// Work that grew with the square of the haystack would take hours here.
#[test]
fn long_haystacks_are_normalized_once() {
    let count = 200_000;
    let text = "e\u{301} ".repeat(count);
    assert_eq!(compile(Nfc, r"\w").find_iter(&text).count(), count);
    let composed = normal(Nfc, &text);
    assert_eq!(compile(Nfd, r"\p{M}").replace_all(&composed, "").unwrap(), "e ".repeat(count));
    // Each of these composes with the one before it, and each of those marks is out of order.
    for long_segment in ["\u{16D68}".repeat(count), "\u{301}\u{323}".repeat(count)] {
        let text = format!("\u{16D67}{long_segment}!");
        assert_eq!(texts(Nfc, "!", &text), ["!"]);
    }
}
