//! A program written against what the second release, 92e9950, added, and the files that it stored.
//! It must go on compiling and passing as it is.

pub mod common;

use common::{Folder, REXAM, in_checkout};
use rexam::{Answer, Campaign, Case, Dialect, ErrorKind, Info, Matches, Reply, Subject};
use rexam_engine::{
    Error, Input, MatchKind, Normalization, RegexBuilder, RegexSet, RegexSetBuilder, SetMatch,
    SetMatchIter, SetMatches, SetMatchesIter, Substitution, bytes, regex,
};

#[test]
fn the_engines_sets() -> Result<(), Error> {
    let set = RegexSet::new(["a(b)?", "b", "c"])?;
    assert_eq!((set.patterns().len(), set.len(), set.is_empty()), (3, 3, false));
    assert!(set.is_match("ab")? && !set.is_match_at("ab", 2)?);
    let matches: SetMatches = set.matches("ab")?;
    assert!(matches.matched_any() && !matches.matched_all() && matches.matched(1));
    assert_eq!(matches, set.search_matches(Input::new("ab"))?);
    let indexes: SetMatchesIter<'static> = set.matches_at("ab", 1)?.into_iter();
    assert_eq!(indexes.collect::<Vec<_>>(), [1]);

    let found: SetMatch<'_> = set.find("ab")?.unwrap();
    assert_eq!((found.pattern(), found.range(), found.as_str()), (0, 0..2, "ab"));
    assert_eq!(&set.captures_of(&found)?[1], "b");
    let input = || Input::new("ab");
    assert_eq!(set.search(input())?.unwrap().end(), 2);
    assert_eq!(set.search_earliest(input())?.unwrap().start(), 0);
    let walks: [SetMatchIter<'_, '_>; 3] =
        [set.find_iter("ab"), set.search_iter(input()), set.search_earliest_iter(input())];
    assert_eq!(walks.map(Iterator::count), [1, 1, 2]);
    let all = RegexSetBuilder::new(["a(b)?", "b"]).match_kind(MatchKind::All).build()?;
    assert_eq!(all.search_overlapping_iter(input()).count(), 3);
    assert!(bytes::RegexSetBuilder::new([r"\xFF"]).unicode(false).build()?.is_match(b"\xFF")?);
    Ok(())
}

#[test]
fn the_new_dialects_their_replacements_and_normalization() -> Result<(), Error> {
    let comma = |dialect| RegexBuilder::new("(,)").dialect(dialect).build();
    assert_eq!(comma(Dialect::Python)?.substitute("a,b", r"\1\1")?, "a,,b");
    assert_eq!(comma(Dialect::Re2)?.pieces("a,b")?, ["a", "b"]);
    let mut how = Substitution::default();
    (how.limit, how.replacements_only, how.extended) = (Some(1), false, false);
    (how.unset_is_empty, how.unknown_is_unset) = (false, false);
    assert_eq!(comma(Dialect::Ecmascript)?.substitute_with("a,b,", "$&$1", how)?, "a,,b,");
    let composed = RegexBuilder::new("é").normalization(Some(Normalization::Nfc)).build()?;
    assert_eq!(composed.find("e\u{301}")?.unwrap().range(), 0..3);
    assert_eq!(Dialect::Python.escape("a.b"), r"a\.b");
    Ok(())
}

/// Types that were distinct stay so, since a program may implement one trait for them all.
trait Distinct {}
impl Distinct for SetMatches {}
impl Distinct for SetMatchesIter<'_> {}
impl Distinct for regex::SetMatches {}
impl Distinct for regex::SetMatchesIter<'_> {}
impl Distinct for regex::SetMatchesIntoIter {}

#[test]
fn the_drop_in() -> Result<(), regex::Error> {
    let pair = regex::RegexBuilder::new(r"(?<key>\w)=(\d)").size_limit(1 << 20).build()?;
    let (whole, [key, value]) = pair.captures("a=1").unwrap().extract();
    assert_eq!((whole, key, value), ("a=1", "a", "1"));
    assert_eq!(pair.replace_all("a=1 b=2", "$2$key"), "1a 2b");
    assert_eq!((pair.shortest_match("a=1"), pair.static_captures_len()), (Some(3), Some(3)));
    let pieces: regex::SplitN<'_, '_> = pair.splitn("-a=1-b=2", 2);
    assert_eq!(pieces.collect::<Vec<_>>(), ["-", "-b=2"]);
    fn last(mut indexes: impl Distinct + DoubleEndedIterator<Item = usize>) -> Option<usize> {
        indexes.next_back()
    }
    assert_eq!(last(regex::bytes::RegexSet::new(["a", "b"])?.matches(b"ab").into_iter()), Some(1));
    assert!(matches!(regex::Regex::new("("), Err(regex::Error::Syntax(_))));
    Ok(())
}

/// Our engine behind the public interface, with every operation.
struct Wrapped;

impl Wrapped {
    fn answer(case: &Case, text: &str) -> Result<Matches, Error> {
        let matches = Matches::new(None, None, None);
        if let Some(patterns) = case.patterns() {
            return Ok(matches.with_set(RegexSet::new(patterns)?.matches(text)?));
        }
        let regex = RegexBuilder::new(&case.pattern).build()?;
        Ok(match case.template() {
            Some(template) => matches.with_replaced(regex.substitute(text, template)?),
            None if case.splits() => matches.with_pieces(regex.pieces(text)?),
            None => Matches::new(Some(regex.is_match(text)?), None, None),
        })
    }
}

impl Subject for Wrapped {
    fn info(&self) -> Info {
        let info = Info::new("wrapped", "1", Dialect::Rust);
        let profile = "format = 1\ndialect = \"rust\"\n";
        info.with_operations(&["replace", "split", "set"]).with_profile(profile).unwrap()
    }

    fn run(&mut self, case: &Case) -> Reply {
        assert_eq!(case.flags(), None);
        let answer = |text: &Vec<u8>| Wrapped::answer(case, str::from_utf8(text).unwrap());
        let answers = case.haystacks.iter().map(|text| answer(text).map(Answer::Matches));
        answers
            .collect::<Result<_, _>>()
            .map_or_else(|e| Reply::Rejected(e.to_string()), Reply::Results)
    }
}

#[test]
fn a_campaign_with_operations_and_a_profile() {
    let report = Campaign::new(Wrapped).seed(1).patterns(40).run().unwrap();
    assert!(report.findings.is_empty() && report.agreed > 100, "{report:?}");
    let info = Info::new("flagged", "1", Dialect::Ecmascript).with_flags();
    let error = info.with_profile("dialect = 1").unwrap_err();
    assert_eq!(
        (error.kind(), error.line(), error.file().is_some()),
        (ErrorKind::Malformed, Some(1), true)
    );
}

fn stored(name: &str) -> String {
    in_checkout(&format!("conformance/tests/format-1/92e9950/{name}"))
}

fn serve(dialect: &str) -> String {
    format!("'{REXAM}' serve --dialect {dialect} --engine model")
}

#[test]
fn the_commands_keep_their_flags_and_keys() {
    let folder = Folder::default();
    folder.write("patterns.txt", "a{2,9}b\n");
    let (python, profile) = (serve("python"), stored("profile.toml"));
    let calls: [(&str, &[&str], &str); 8] = [
        ("check --dialect ecmascript --flags iu --replace x --split a A", &[], "verdict answers"),
        ("check --dialect re2 --escapes --set --also b a a", &[], "verdict answers"),
        ("probe --out learnt.toml", &["--subject-cmd", &python], "dialect rules without"),
        (
            "fuzz --patterns 3 --seed 1 --fail-on disputed --without split --summary o.md",
            &["--subject-cmd", &python, "--baseline-cmd", &python, "--profile", &profile],
            "patterns cases findings",
        ),
        ("fuzz --file patterns.txt --patterns 1 --dialect rust", &[], "patterns findings"),
        (
            "compare --from python --to re2 --ascii --file patterns.txt",
            &[],
            "patterns/0/causes patterns/0/rewrite",
        ),
        ("equal --dialect rust --ignore-groups (a) a", &[], "outcome witness"),
        ("explain --dialect pcre2 --fail-on exponential a*b", &[], "backtracking degree bounded"),
    ];
    for (line, further, keys) in calls {
        let words: Vec<&str> = line.split(' ').chain(["--json"]).collect();
        let document = folder.rexam(&[&words, further].concat()).expect(0).json();
        for key in keys.split(' ') {
            assert!(document.pointer(&format!("/{key}")).is_some(), "{line}: {key}");
        }
    }
}

#[test]
fn what_it_stored_opens_whole() {
    let folder = Folder::default();
    let known = folder.rexam(&["minimize", "--json", &stored("known-finding.toml")]).expect(0);
    assert_eq!(known.json()["pattern"], "(a?)+");

    // Each finding fails its engine, and then accepts that failure.
    let impostor = ["--subject-cmd", &serve("pcre2"), "--profile", &stored("profile.toml")];
    for finding in ["finding.toml", "finding-of-a-replacement.toml"].map(stored) {
        folder.rexam(&[&["conform", &finding], &impostor[..]].concat()).expect(1);
        folder
            .rexam(&[&["conform", &finding, "--known", &finding], &impostor[..]].concat())
            .expect(0);
    }

    let conform = ["conform", &stored("cases.toml"), "--subject", "regex"];
    folder.rexam(&conform).expect(1);
    let expected = ["--expected-failures", &stored("expected-failures.toml")];
    folder.rexam(&[&conform[..], &expected].concat()).expect(0);

    let merged = folder.rexam(&["certify", "--json", "--merge", &stored("certificate.json")]);
    let digest = "22796cc1b076be688ea6b9464e6583382a5e29c358389636fe363361d08923fc";
    assert_eq!(merged.expect(0).json()["digest"], digest);
}
