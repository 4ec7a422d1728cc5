//! Takes "find every match" apart into single searches, each from a stated offset.
//!
//! PCRE2 has no iterator, and those of pcre2test and of the `pcre2` crate each step over an empty
//! match in their own way. An engine whose list of matches is wrong is wrong in one of these
//! searches: the first that differs starts where the right one does.

use std::collections::BTreeSet;

use rexam_oracle::case::Case;
use rexam_oracle::case::answer::{Matches, same_groups};
use rexam_oracle::judge::Oracle;
use rexam_triage::Finding;

/// More than this would be no test for a person to read.
const MOST_SEARCHES: usize = 1_000;

pub struct SingleSearch {
    pub start: usize,
    /// The model's answer, which has one match or none.
    pub expected: Matches,
}

pub fn of(case: &Case) -> Result<Vec<SingleSearch>, String> {
    let haystack = case.haystack();
    let (first, limit) = case.options.range(haystack);
    let mut pending = BTreeSet::from([first]);
    let mut searches = Vec::new();
    while let Some(start) = pending.pop_first().filter(|&start| start <= limit) {
        if searches.len() == MOST_SEARCHES {
            return Err(format!("this form would need more than {MOST_SEARCHES} searches"));
        }
        let mut single = case.clone();
        single.options.bounds = Some((start, limit));
        single.options.match_limit = Some(1);
        let expected = Oracle::new(&single).answer(0).cloned();
        let expected = expected.ok_or("the model has no answer to expect")?;
        match expected.spans().first() {
            Some(&(from, to)) if from != to && to > start => pending.extend([to]),
            Some(&(_, to)) => pending.extend(steps_over(case, to.max(start))),
            None => {}
        }
        searches.push(SingleSearch { start, expected });
    }
    Ok(searches)
}

/// Where the search after an empty match may start: a character on, or after a CRLF.
fn steps_over(case: &Case, at: usize) -> Vec<usize> {
    let rest = case.haystack().get(at..).unwrap_or_default();
    let is_utf = case.options.utf8 || case.options.unicode;
    let continuations = rest.iter().skip(1).take_while(|&&byte| is_utf && byte & 0xC0 == 0x80);
    let next = at + 1 + continuations.count();
    if rest.starts_with(b"\r\n") { vec![next, next + 1] } else { vec![next] }
}

/// Whether the two differ in a match or in one of its groups.
pub fn groups_differ(expected: &Matches, given: &Matches) -> bool {
    let (expected, given) = (expected.groups(), given.groups());
    expected.len() != given.len() || expected.iter().zip(given).any(|(a, b)| !same_groups(a, b))
}

/// How many groups a test must compare to see all that either answer has.
pub fn group_count(finding: &Finding) -> usize {
    let answers =
        [&finding.expected, &finding.given].into_iter().filter_map(|reply| reply.matches(0));
    answers.flat_map(|matches| matches.groups()).map(Vec::len).max().unwrap_or(1)
}
