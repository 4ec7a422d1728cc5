//! The engines that are timed, each through the fastest calls that it offers for a task.

use std::fmt;
use std::str::FromStr;

use regex_automata::util::captures::Captures;
use regex_automata::{Input, meta};
use rexam_engine::{MatcherKind, bytes};
use rexam_oracle::case::answer::Span;
use rexam_oracle::case::by_name;
use rexam_oracle::subjects::pcre2_ffi;
use rexam_oracle::subjects::pcre2_ffi::jit::{Haystack, Jit};
use serde::{Deserialize, Serialize};

use super::set_engines;
use super::timed::{BenchResult, MOST_NFA_BYTES, Timed, meta_builder, text};
use super::workload::{Patterns, Task, TaskResult, Workload};

/// Far above any workload that ends, so that a limit never decides a comparison.
const MOST_STEPS: u32 = 200_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum BenchEngine {
    Ours(#[serde(with = "by_name")] MatcherKind),
    Regex,
    Fancy,
    Jit,
}

impl BenchEngine {
    pub const OURS: BenchEngine = BenchEngine::Ours(MatcherKind::Meta);
    pub const PEERS: [BenchEngine; 3] = [BenchEngine::Regex, BenchEngine::Fancy, BenchEngine::Jit];

    pub fn compile(self, workload: &Workload, haystack: Haystack) -> BenchResult<Box<dyn Timed>> {
        let pattern = match (&workload.patterns, self) {
            (Patterns::One(pattern), _) => pattern,
            (Patterns::Set(set), BenchEngine::Ours(matcher)) => {
                return set_engines::ours(set, workload, matcher);
            }
            (Patterns::Set(set), BenchEngine::Regex) => return set_engines::regex(set, workload),
            (Patterns::Set(_), _) => return Err("it is not timed on sets".to_owned()),
        };
        Ok(match self {
            BenchEngine::Ours(matcher) => Box::new(OurRegex::new(pattern, workload, matcher)?),
            BenchEngine::Regex => Box::new(PeerRegex::new(pattern, workload)?),
            BenchEngine::Fancy => Box::new(fancy(pattern, workload)?),
            BenchEngine::Jit => Box::new(
                Jit::compile(
                    pattern,
                    workload.unicode,
                    workload.case_insensitive,
                    haystack,
                    MOST_STEPS,
                )
                .map_err(pcre2_ffi::message)?,
            ),
        })
    }
}

impl FromStr for BenchEngine {
    type Err = String;

    fn from_str(name: &str) -> Result<BenchEngine, String> {
        let peer = BenchEngine::PEERS.into_iter().find(|peer| peer.to_string() == name);
        peer.ok_or_else(|| "use regex, fancy-regex or pcre2-jit".to_owned())
    }
}

impl fmt::Display for BenchEngine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            BenchEngine::OURS => f.write_str("rexam"),
            BenchEngine::Ours(matcher) => matcher.fmt(f),
            BenchEngine::Regex => f.write_str("regex"),
            BenchEngine::Fancy => f.write_str("fancy-regex"),
            BenchEngine::Jit => f.write_str("pcre2-jit"),
        }
    }
}

trait TimedCalls {
    fn is_match(&mut self, haystack: Haystack) -> BenchResult<bool>;
    fn each_match(&mut self, haystack: Haystack, visit: impl FnMut(Span)) -> BenchResult<()>;
    /// Visits the groups of the first match from `start` on, and returns its span.
    fn groups(
        &mut self,
        haystack: Haystack,
        start: usize,
        visit: impl FnMut(Span),
    ) -> BenchResult<Option<Span>>;

    fn count_groups(&mut self, haystack: Haystack, tally: &mut TaskResult) -> BenchResult<()> {
        let mut at = 0;
        while at <= haystack.bytes().len()
            && let Some((start, end)) = self.groups(haystack, at, |span| tally.add(1, span))?
        {
            at = end + usize::from(start == end);
        }
        Ok(())
    }
}

impl<C: TimedCalls> Timed for C {
    fn perform(&mut self, task: Task, haystack: Haystack) -> BenchResult<TaskResult> {
        let mut tally = TaskResult::default();
        match task {
            Task::Compile | Task::Count => self.each_match(haystack, |span| tally.add(1, span))?,
            Task::CountSpans => {
                self.each_match(haystack, |span| tally.add(span.1 - span.0, span))?
            }
            Task::CountCaptures => self.count_groups(haystack, &mut tally)?,
            Task::Grep => {
                for line in haystack.lines() {
                    let count = self.is_match(line)?.into();
                    tally.add(count, (0, count));
                }
            }
            Task::GrepCaptures => {
                haystack.lines().try_for_each(|line| self.count_groups(line, &mut tally))?
            }
            Task::Which | Task::CompileAndWhich => return Err("this task needs a set".to_owned()),
        }
        Ok(tally)
    }
}

struct OurRegex(bytes::Regex, bytes::CaptureLocations);

impl OurRegex {
    fn new(pattern: &str, workload: &Workload, matcher: MatcherKind) -> BenchResult<OurRegex> {
        let regex = bytes::RegexBuilder::new(pattern)
            .dialect(workload.dialect)
            .unicode(workload.unicode)
            .case_insensitive(workload.case_insensitive)
            .matcher(matcher)
            .build()
            .map_err(text)?;
        let locations = regex.capture_locations();
        Ok(OurRegex(regex, locations))
    }
}

impl TimedCalls for OurRegex {
    fn is_match(&mut self, haystack: Haystack) -> BenchResult<bool> {
        self.0.is_match(haystack.bytes()).map_err(text)
    }

    fn each_match(&mut self, haystack: Haystack, mut visit: impl FnMut(Span)) -> BenchResult<()> {
        let mut all = self.0.find_iter(haystack.bytes());
        all.try_for_each(|found| found.map(|found| visit((found.start(), found.end()))))
            .map_err(text)
    }

    fn groups(
        &mut self,
        haystack: Haystack,
        start: usize,
        visit: impl FnMut(Span),
    ) -> BenchResult<Option<Span>> {
        if self.0.captures_read_at(&mut self.1, haystack.bytes(), start).map_err(text)?.is_some() {
            (0..self.1.len()).filter_map(|group| self.1.get(group)).for_each(visit);
        }
        Ok(self.1.get(0))
    }
}

/// `regex::bytes::Regex` as that crate comes by default. In this build the crate itself has a
/// full DFA besides, which would slow its compiling.
struct PeerRegex(meta::Regex, Captures);

impl PeerRegex {
    fn new(pattern: &str, workload: &Workload) -> BenchResult<PeerRegex> {
        let regex = meta_builder(workload).build(pattern).map_err(text)?;
        let captures = regex.create_captures();
        Ok(PeerRegex(regex, captures))
    }
}

impl TimedCalls for PeerRegex {
    fn is_match(&mut self, haystack: Haystack) -> BenchResult<bool> {
        Ok(self.0.is_match(haystack.bytes()))
    }

    fn each_match(&mut self, haystack: Haystack, mut visit: impl FnMut(Span)) -> BenchResult<()> {
        self.0.find_iter(haystack.bytes()).for_each(|found| visit((found.start(), found.end())));
        Ok(())
    }

    fn groups(
        &mut self,
        haystack: Haystack,
        start: usize,
        mut visit: impl FnMut(Span),
    ) -> BenchResult<Option<Span>> {
        self.0.search_captures(&Input::new(haystack.bytes()).range(start..), &mut self.1);
        let Some(found) = self.1.get_match() else { return Ok(None) };
        let groups = (0..self.1.group_len()).filter_map(|group| self.1.get_group(group));
        groups.for_each(|span| visit((span.start, span.end)));
        Ok(Some((found.start(), found.end())))
    }
}

fn fancy(pattern: &str, workload: &Workload) -> BenchResult<fancy_regex::Regex> {
    use fancy_regex::BytesMode;
    fancy_regex::RegexBuilder::new(pattern)
        .unicode_mode(workload.unicode)
        .bytes_mode(if workload.unicode { BytesMode::UnicodeBytes } else { BytesMode::Ascii })
        .case_insensitive(workload.case_insensitive)
        .backtrack_limit(MOST_STEPS as usize)
        .delegate_size_limit(MOST_NFA_BYTES)
        .build()
        .map_err(text)
}

impl TimedCalls for fancy_regex::Regex {
    fn is_match(&mut self, haystack: Haystack) -> BenchResult<bool> {
        fancy_regex::Regex::is_match(self, haystack.bytes()).map_err(text)
    }

    fn each_match(&mut self, haystack: Haystack, mut visit: impl FnMut(Span)) -> BenchResult<()> {
        let mut all = self.find_iter(haystack.bytes());
        all.try_for_each(|found| found.map(|found| visit((found.start(), found.end()))))
            .map_err(text)
    }

    fn groups(
        &mut self,
        haystack: Haystack,
        start: usize,
        visit: impl FnMut(Span),
    ) -> BenchResult<Option<Span>> {
        let Some(all) = self.captures_from_pos(haystack.bytes(), start).map_err(text)? else {
            return Ok(None);
        };
        all.iter().flatten().map(|group| (group.start(), group.end())).for_each(visit);
        Ok(all.get(0).map(|whole| (whole.start(), whole.end())))
    }
}

impl TimedCalls for Jit {
    fn is_match(&mut self, haystack: Haystack) -> BenchResult<bool> {
        Ok(self.find(haystack, 0).map_err(pcre2_ffi::message)?.is_some())
    }

    fn each_match(&mut self, haystack: Haystack, mut visit: impl FnMut(Span)) -> BenchResult<()> {
        let (mut at, mut last_end) = (0, None);
        while let Some(&[start, end, ..]) = self.find(haystack, at).map_err(pcre2_ffi::message)? {
            if start < end || last_end != Some(end) {
                visit((start, end));
            }
            (at, last_end) = (end + usize::from(start == end), Some(end));
        }
        Ok(())
    }

    fn groups(
        &mut self,
        haystack: Haystack,
        start: usize,
        visit: impl FnMut(Span),
    ) -> BenchResult<Option<Span>> {
        let Some(offsets) = self.find(haystack, start).map_err(pcre2_ffi::message)? else {
            return Ok(None);
        };
        let spans = offsets.as_chunks().0.iter().map(|&[start, end]| (start, end));
        spans.filter(|span| span.0 != usize::MAX).for_each(visit);
        Ok(Some((offsets[0], offsets[1])))
    }
}
