//! The harness can fail: subjects that are wrong on purpose are caught, blamed and minimized.

use rexam::{
    Answer, Campaign, Case, Dialect, Groups, Info, Matches, Reply, Report, Subject, Verdict,
};
use rexam_engine::RegexBuilder;

/// Our engine, with `spoil` applied to each answer. It is given the haystack and its index.
struct Spoiled {
    dialect: Dialect,
    spoil: fn(&mut Matches, &str, usize),
}

impl Subject for Spoiled {
    fn info(&self) -> Info {
        Info::new("spoiled", "1", self.dialect)
    }

    fn run(&mut self, case: &Case) -> Reply {
        let mut limits = rexam_engine::Limits::default();
        limits.backtrack_steps = 100_000;
        let regex =
            match RegexBuilder::new(&case.pattern).dialect(self.dialect).limits(limits).build() {
                Ok(regex) => regex,
                Err(error) => return Reply::Rejected(error.to_string()),
            };
        let answer = |(index, haystack): (usize, &Vec<u8>)| {
            let haystack = str::from_utf8(haystack).unwrap();
            let groups = |found: rexam_engine::Captures| {
                found.iter().map(|g| g.map(|g| (g.start(), g.end()))).collect()
            };
            let captures: Vec<Groups> =
                match regex.captures_iter(haystack).map(|found| found.map(groups)).collect() {
                    Ok(captures) => captures,
                    Err(error) => return Answer::GaveUp(error.to_string()),
                };
            let find = captures.iter().map(|groups| groups[0].unwrap()).collect();
            let mut matches = Matches::new(Some(!captures.is_empty()), Some(find), Some(captures));
            (self.spoil)(&mut matches, haystack, index);
            Answer::Matches(matches)
        };
        Reply::Results(case.haystacks.iter().enumerate().map(answer).collect())
    }
}

fn fuzz(dialect: Dialect, spoil: fn(&mut Matches, &str, usize)) -> Report {
    Campaign::new(Spoiled { dialect, spoil }).seed(1).patterns(30).run().unwrap()
}

/// Checks that the subject is blamed, and returns the smallest pattern and haystack.
fn smallest(report: &Report) -> (&str, &str) {
    for finding in &report.findings {
        assert_eq!(
            (finding.verdict(), finding.subject()),
            (Verdict::PeerFault, "spoiled"),
            "{finding}"
        );
    }
    let case = report
        .findings
        .iter()
        .map(|finding| finding.case())
        .min_by_key(|case| case.pattern.len())
        .expect("no finding");
    (&case.pattern, str::from_utf8(&case.haystacks[0]).unwrap())
}

#[test]
fn a_right_subject_raises_no_alarm() {
    for &dialect in Dialect::ALL {
        let report =
            Campaign::new(Spoiled { dialect, spoil: |_, _, _| {} }).patterns(300).run().unwrap();
        assert!(report.findings.is_empty(), "{}", report.findings[0]);
        assert!(report.agreed > 5_000, "{report:?}");
    }
}

#[test]
fn a_span_that_is_off_by_one() {
    let report = fuzz(Dialect::Rust, |matches, _, _| {
        matches
            .find
            .iter_mut()
            .flatten()
            .filter(|span| span.1 - span.0 > 1)
            .for_each(|span| span.1 -= 1);
    });
    assert!(matches!(smallest(&report), ("." | "é", "é")), "{}", report.findings[0]);
}

#[test]
fn a_lost_group() {
    let report = fuzz(Dialect::Pcre2, |matches, _, _| {
        matches.captures.iter_mut().flatten().for_each(|groups| groups.truncate(1))
    });
    assert_eq!(smallest(&report), ("()", ""));
    assert!(report.findings[0].to_string().contains("reports the wrong groups"));
}

#[test]
fn only_is_match_is_wrong() {
    let report = fuzz(Dialect::Fancy, |matches, haystack, _| {
        matches.is_match = matches.is_match.map(|found| found && !haystack.contains('b'))
    });
    assert_eq!(smallest(&report), ("", "b"));
    assert!(report.findings[0].to_string().contains("whether there is a match"));
}

#[test]
fn a_panic() {
    let report = fuzz(Dialect::Rust, |_, haystack, _| {
        assert!(!haystack.contains("ab"), "the engine is on fire")
    });
    assert_eq!(smallest(&report), ("", "ab"));
    assert_eq!(report.findings.len(), 1);
    assert!(report.findings[0].to_string().contains("on fire"));
}

#[test]
fn a_fault_that_needs_an_earlier_search() {
    let report = fuzz(Dialect::Rust, |matches, _, index| {
        matches.is_match = matches.is_match.map(|found| found && index == 0)
    });
    assert_eq!(smallest(&report), ("", ""));
    assert!(report.findings[0].to_string().contains("after"));
}

/// Panics in the same words on any backreference, whether or not its group is there.
struct Brittle;

impl Subject for Brittle {
    fn info(&self) -> Info {
        Info::new("spoiled", "1", Dialect::Pcre2)
    }

    fn run(&mut self, case: &Case) -> Reply {
        assert!(!case.pattern.contains(r"\1"), "the engine is on fire");
        Reply::Unsupported("anything else".to_owned())
    }
}

#[test]
fn a_panic_on_a_valid_pattern_does_not_shrink_to_an_invalid_one() {
    let report = Campaign::new(Brittle).seed(1).patterns(150).run().unwrap();
    let is_valid = |pattern| RegexBuilder::new(pattern).dialect(Dialect::Pcre2).build().is_ok();
    let mut patterns = report.findings.iter().map(|finding| finding.case().pattern.as_str());
    assert!(patterns.any(is_valid));
}
