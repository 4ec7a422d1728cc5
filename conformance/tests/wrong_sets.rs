//! Subjects whose sets are wrong on purpose are caught, blamed and minimized.

use rexam::{Answer, Campaign, Case, Dialect, Finding, Info, Matches, Reply, Subject, Verdict};
use rexam_engine::RegexSet;

/// Our set, with `spoil` applied to the indexes of the patterns that match.
struct Spoiled(fn(&mut Vec<usize>));

impl Subject for Spoiled {
    fn info(&self) -> Info {
        Info::new("spoiled", "1", Dialect::Rust).with_operations(&["set"])
    }

    fn run(&mut self, case: &Case) -> Reply {
        let patterns = case.patterns().unwrap_or_else(|| vec![case.pattern.clone()]);
        let set = match RegexSet::new(patterns) {
            Ok(set) => set,
            Err(error) => return Reply::Rejected(error.to_string()),
        };
        let answer = |haystack: &Vec<u8>| {
            let which = set.matches(str::from_utf8(haystack).unwrap()).unwrap();
            let matches = Matches::new(Some(which.matched_any()), None, None);
            let mut indexes = which.iter().collect();
            self.0(&mut indexes);
            Answer::Matches(if case.patterns().is_some() {
                matches.with_set(indexes)
            } else {
                matches
            })
        };
        Reply::Results(case.haystacks.iter().map(answer).collect())
    }
}

fn findings(spoil: fn(&mut Vec<usize>)) -> Vec<Finding> {
    Campaign::new(Spoiled(spoil)).seed(1).patterns(300).run().unwrap().findings
}

/// The patterns and the haystack of the one finding.
fn smallest(findings: &[Finding]) -> (Vec<String>, &[u8]) {
    let [finding] = findings else { panic!("{findings:#?}") };
    assert_eq!((finding.verdict(), finding.subject()), (Verdict::PeerFault, "spoiled"));
    assert!(finding.to_string().contains("which patterns of a set match"), "{finding}");
    (finding.case().patterns().unwrap(), &finding.case().haystacks[0])
}

#[test]
fn a_right_set_raises_no_alarm() {
    assert!(findings(|_| {}).is_empty());
}

#[test]
fn a_set_that_stops_at_its_first_match() {
    let findings = findings(|indexes| indexes.truncate(1));
    assert_eq!(smallest(&findings), (vec![String::new(); 2], &b""[..]));
}

#[test]
fn a_set_that_loses_its_third_pattern() {
    let findings = findings(|indexes| indexes.retain(|&index| index != 2));
    assert_eq!(smallest(&findings), (vec![String::new(); 3], &b""[..]));
}
