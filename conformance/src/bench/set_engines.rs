//! The engines that are timed on sets. Their tallies also cover which pattern matched.

use regex_automata::meta;
use rexam_engine::{Limits, MatcherKind, bytes};
use rexam_oracle::case::answer::Span;
use rexam_oracle::subjects::pcre2_ffi::jit::Haystack;

use super::timed::{BenchResult, MOST_NFA_BYTES, Timed, meta_builder, text};
use super::workload::{Task, TaskResult, Workload};

enum TimedSet {
    Ours(bytes::RegexSet),
    Regex(regex::bytes::RegexSet),
    /// The `regex` crate's sets give no spans, so rebar times the engine beneath them.
    Automata(meta::Regex),
}

pub fn ours(
    patterns: &[String],
    workload: &Workload,
    matcher: MatcherKind,
) -> BenchResult<Box<dyn Timed>> {
    let set = bytes::RegexSetBuilder::new(patterns)
        .dialect(workload.dialect)
        .unicode(workload.unicode)
        .case_insensitive(workload.case_insensitive)
        .matcher(matcher)
        .build();
    Ok(Box::new(TimedSet::Ours(set.map_err(text)?)))
}

pub fn regex(patterns: &[String], workload: &Workload) -> BenchResult<Box<dyn Timed>> {
    if !matches!(workload.task, Task::Which | Task::CompileAndWhich) {
        let regex = meta_builder(workload).build_many(patterns).map_err(text)?;
        return Ok(Box::new(TimedSet::Automata(regex)));
    }
    // With its own smaller cache, a large set would leave its lazy DFA sooner than ours.
    let set = regex::bytes::RegexSetBuilder::new(patterns)
        .unicode(workload.unicode)
        .case_insensitive(workload.case_insensitive)
        .size_limit(MOST_NFA_BYTES)
        .dfa_size_limit(Limits::default().cache_size)
        .build();
    Ok(Box::new(TimedSet::Regex(set.map_err(text)?)))
}

impl TimedSet {
    fn is_match(&self, haystack: &[u8]) -> BenchResult<bool> {
        match self {
            TimedSet::Ours(set) => set.is_match(haystack).map_err(text),
            TimedSet::Regex(set) => Ok(set.is_match(haystack)),
            TimedSet::Automata(set) => Ok(set.is_match(haystack)),
        }
    }

    fn each_member(&self, haystack: &[u8], visit: impl FnMut(usize)) -> BenchResult<()> {
        match self {
            TimedSet::Ours(set) => set.matches(haystack).map_err(text)?.iter().for_each(visit),
            TimedSet::Regex(set) => set.matches(haystack).iter().for_each(visit),
            TimedSet::Automata(_) => return Err("it was built to find spans".to_owned()),
        }
        Ok(())
    }

    fn each_match(&self, haystack: &[u8], mut visit: impl FnMut(usize, Span)) -> BenchResult<()> {
        match self {
            TimedSet::Ours(set) => {
                for found in set.find_iter(haystack) {
                    let found = found.map_err(text)?;
                    visit(found.pattern(), (found.start(), found.end()));
                }
            }
            TimedSet::Automata(set) => {
                for found in set.find_iter(haystack) {
                    visit(found.pattern().as_usize(), (found.start(), found.end()));
                }
            }
            TimedSet::Regex(_) => return Err("it gives no spans".to_owned()),
        }
        Ok(())
    }
}

impl Timed for TimedSet {
    fn perform(&mut self, task: Task, haystack: Haystack) -> BenchResult<TaskResult> {
        let mut tally = TaskResult::default();
        match task {
            Task::Compile | Task::Count | Task::CountSpans => {
                self.each_match(haystack.bytes(), |member, (start, end)| {
                    tally.add(if task == Task::CountSpans { end - start } else { 1 }, (start, end));
                    tally.add_member(member);
                })?
            }
            Task::Grep => {
                for line in haystack.lines() {
                    let count = self.is_match(line.bytes())?.into();
                    tally.add(count, (0, count));
                }
            }
            Task::Which | Task::CompileAndWhich => {
                for (number, line) in haystack.lines().enumerate() {
                    self.each_member(line.bytes(), |member| tally.add(1, (member, number)))?;
                }
            }
            Task::CountCaptures | Task::GrepCaptures => {
                return Err("the groups of a set are not timed".to_owned());
            }
        }
        Ok(tally)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bench::workload::Patterns;

    #[test]
    fn a_tally_tells_which_pattern_matched() {
        for task in [Task::Count, Task::Which] {
            let tallies = |patterns: [&str; 2]| {
                let patterns = patterns.map(str::to_owned);
                let workload = Workload {
                    name: String::new(),
                    task,
                    patterns: Patterns::Set(patterns.to_vec()),
                    unicode: true,
                    case_insensitive: false,
                    dialect: rexam_engine::Dialect::Rust,
                    is_portable: false,
                    haystack: Vec::new(),
                    count: None,
                };
                [ours(&patterns, &workload, MatcherKind::Meta), regex(&patterns, &workload)]
                    .map(|set| set.unwrap().perform(task, Haystack::new(b"a\nb")).unwrap())
            };
            let ([ours, peer], [swapped, _]) = (tallies(["a", "b"]), tallies(["b", "a"]));
            assert_eq!((ours, ours.count, swapped.count), (peer, 2, 2));
            assert_ne!(ours, swapped);
        }
    }
}
