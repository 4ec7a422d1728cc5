//! A program written against the first release, f91cfc8. It must go on compiling and passing as it
//! is, so add a file for what a later release offers, and leave this one alone.

pub mod common;

use std::borrow::Cow;

use common::{Folder, REXAM, in_checkout};
use rexam::{
    Answer, Campaign, Case, Dialect, Finding, Groups, Info, Matches, Reply, Report, Span, Subject,
    Verdict,
};
use rexam_engine::{
    Anchor, CaptureLocations, CaptureMatches, Captures, Error, ErrorKind, Input, Limits, Match,
    MatchKind, MatcherKind, NoExpand, Regex, RegexBuilder, Replacer, Split, bytes, escape,
};

struct Length;

impl Replacer for Length {
    fn replace_append(&mut self, captures: &Captures<'_>, out: &mut String) {
        out.push_str(&captures.get_match().len().to_string());
    }

    fn needs_groups(&self) -> bool {
        false
    }
}

#[test]
fn the_engines_searches() -> Result<(), Error> {
    let regex: Regex = r"(?<letter>[a-z])(\d)?".parse()?;
    let text = "a1 b";
    assert_eq!((regex.to_string().as_str(), regex.captures_len()), (regex.as_str(), 3));
    assert_eq!(regex.capture_names().collect::<Vec<_>>(), [None, Some("letter"), None]);
    assert!(regex.is_match(text)? && !regex.is_match_at(text, 4)?);
    let found: Match<'_> = regex.find(text)?.unwrap();
    assert_eq!((found.start(), found.end(), found.range(), found.is_empty()), (0, 2, 0..2, false));
    assert_eq!(regex.find_at(text, 1)?.unwrap().as_str(), "b");
    assert!(regex.search(Input::new(text).range(1..).anchor(Anchor::Start))?.is_none());
    assert!(regex.search_captures(Input::new(text).anchor(Anchor::Both))?.is_none());
    let all: rexam_engine::Matches<'_, '_> = regex.find_iter(text);
    let with_groups: CaptureMatches<'_, '_> = regex.captures_iter(text);
    assert_eq!((all.count(), with_groups.count()), (2, 2));

    let captures = regex.captures(text)?.unwrap();
    assert_eq!((&captures["letter"], &captures[2], captures.len()), ("a", "1", 3));
    assert_eq!((captures.name("letter"), captures.iter().len()), (captures.get(1), 3));
    let mut expanded = String::new();
    regex.captures_at(text, 2)?.unwrap().expand("<$letter>", &mut expanded);
    assert_eq!(expanded, "<b>");
    let mut locations: CaptureLocations = regex.capture_locations();
    assert!(regex.captures_read(&mut locations, text)?.is_some());
    assert!(regex.captures_read_at(&mut locations, text, 2)?.is_some());
    assert_eq!((locations.len(), locations.get(1), locations.get(2)), (3, Some((3, 4)), None));

    let pieces: Split<'_, '_> = regex.split(text);
    assert_eq!(pieces.collect::<Result<Vec<_>, _>>()?, ["", " ", ""]);
    assert_eq!(regex.splitn(text, 2).count(), 2);
    let replaced: Cow<'_, str> = regex.replace(text, NoExpand("$"))?;
    assert_eq!(replaced, "$ b");
    assert_eq!(regex.replace_all(text, Length)?, "2 1");
    assert_eq!(regex.replacen(text, 1, |all: &Captures| all[2].to_owned())?, "1 b");

    let on_bytes = bytes::RegexBuilder::new(r"\xFF").unicode(false).build()?;
    assert_eq!(on_bytes.find(b"a\xFF")?.unwrap().as_bytes(), b"\xFF");
    assert_eq!(&*bytes::Regex::new(&escape("."))?.replace_all(b"a.", b"$0$0")?, b"a..");
    Ok(())
}

#[test]
fn the_engines_builder() -> Result<(), Error> {
    let mut limits = Limits::default();
    (limits.pattern_length, limits.nesting, limits.compiled_size) = (100, 5, 1_000);
    (limits.dfa_states, limits.cache_size) = (100, 1 << 16);
    (limits.backtrack_steps, limits.backtrack_depth) = (1_000, 1_000);
    let mut builder = RegexBuilder::new("a | ab");
    builder.dialect(Dialect::Pcre2).match_kind(MatchKind::LeftmostLongest).limits(limits);
    builder.case_insensitive(true).multi_line(true).dot_matches_new_line(true).swap_greed(true);
    builder.ignore_whitespace(true).unicode(true).crlf(false).line_terminator(b'\n');
    builder.rewrites(false).shortcuts(false).prefilter(false);
    for matcher in [MatcherKind::Meta, MatcherKind::PikeVm, MatcherKind::Dfa, MatcherKind::Lazy] {
        assert_eq!(builder.matcher(matcher).build()?.find("AB")?.unwrap().len(), 2);
    }
    let others =
        [MatcherKind::Bounded, MatcherKind::Backtrack, MatcherKind::OnePass, MatcherKind::Trailing];
    assert!(others.iter().all(|kind| kind.to_string().parse() == Ok(*kind)));
    assert_eq!((MatchKind::default(), Anchor::default()), (MatchKind::LeftmostFirst, Anchor::None));
    assert_eq!(("fancy".parse(), Dialect::Rust.name()), (Ok(Dialect::Fancy), "rust"));
    assert!(Dialect::ALL.contains(&Dialect::Pcre2));
    let error = Regex::new("a(").unwrap_err();
    assert_eq!((error.kind(), error.message()), (ErrorKind::Syntax, "this group is never closed"));
    Ok(())
}

/// Finds an empty match at the start of every haystack.
struct Eager;

impl Subject for Eager {
    fn info(&self) -> Info {
        Info::new("eager", "1", Dialect::Rust).first_match_only().without(&["property"])
    }

    fn run(&mut self, case: &Case) -> Reply {
        let span: Span = (0, 0);
        let groups: Groups = vec![Some(span)];
        let matches = Matches::new(Some(true), Some(vec![span]), Some(vec![groups]));
        Reply::Results(vec![Answer::Matches(matches); case.haystacks.len()])
    }
}

#[test]
fn a_campaign_on_a_subject_of_ones_own() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    let outcome: Result<Report, rexam::Error> = Campaign::new(Eager).seed(1).patterns(2).run();
    let Report { findings, agreed, unchecked, .. } = outcome?;
    let finding: &Finding = &findings[0];
    assert_eq!((finding.verdict(), finding.subject()), (Verdict::PeerFault, "eager"));
    assert!(finding.to_string().contains("eager") && agreed + unchecked < 50);
    let Case { dialect, pattern, haystacks, .. } = finding.case().clone();
    let reply = Eager.run(&Case::new(dialect, &pattern, haystacks));
    let Reply::Results(answers) = reply else { panic!("{reply:?}") };
    let [Answer::Matches(Matches { is_match, find, captures, .. })] = &answers[..] else {
        panic!("{answers:?}")
    };
    assert!(*is_match == Some(true) && find.is_some() && captures.is_some());
    Ok(())
}

#[test]
fn the_commands_keep_their_flags_and_keys() {
    let folder = Folder::default();
    let sample = |name: &str| in_checkout(&format!("conformance/tests/format-1/{name}"));
    let serve = format!("'{REXAM}' serve --dialect rust --engine model");
    let calls: [(&str, &[&str], &str); 7] = [
        ("check --dialect pcre2 --timeout 60 a a", &[], "verdict answers"),
        (
            "fuzz --seconds 60 --patterns 3 --seed 1 --jobs 1 --dialect rust --subject meta --out o",
            &["--html", "o.html", "--subject-cmd", &serve],
            "patterns cases nonempty_matches seconds/peers seconds/total findings",
        ),
        (
            "conform --subject meta --junit o.xml",
            &[&sample("fuzz-input.toml"), "--known", &sample("known-faults.toml")],
            "passed failed unsupported subjects/meta/known",
        ),
        (
            "minimize --dialect fancy --pattern (a?)+ --haystack aa",
            &[],
            "verdict subject dialect pattern haystack known file",
        ),
        (
            "certify --level quick --shard 1/2 --out o.json",
            &["--families", &sample("families.toml")],
            "checks proofs disagreements digest",
        ),
        (
            "compare --from pcre2 --to rust a",
            &[],
            "patterns/0/pattern patterns/0/outcome patterns/0/witness",
        ),
        ("explain --dialect rust a a", &[], "matcher backtracking"),
    ];
    for (line, further, keys) in calls {
        let words: Vec<&str> = line.split(' ').chain(["--json"]).collect();
        let document = folder.rexam(&[&words, further].concat()).expect(0).json();
        for key in keys.split(' ') {
            assert!(document.pointer(&format!("/{key}")).is_some(), "{line}: {key}");
        }
    }
}
