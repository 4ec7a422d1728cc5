//! What the timed engines share, for one pattern and for sets.

use regex_automata::{meta, util::syntax};
use rexam_oracle::subjects::pcre2_ffi::jit::Haystack;

use super::workload::{Task, TaskResult, Workload};

pub(super) const MOST_NFA_BYTES: usize = 100 << 20;

pub(super) type BenchResult<T> = Result<T, String>;

pub trait Timed {
    fn perform(&mut self, task: Task, haystack: Haystack) -> BenchResult<TaskResult>;
}

pub(super) fn text(error: impl ToString) -> String {
    error.to_string().lines().next().unwrap_or_default().to_owned()
}

pub(super) fn meta_builder(workload: &Workload) -> meta::Builder {
    let syntax = syntax::Config::new().utf8(false).unicode(workload.unicode);
    let config =
        meta::Config::new().dfa(false).utf8_empty(false).nfa_size_limit(Some(MOST_NFA_BYTES));
    let mut builder = meta::Regex::builder();
    builder.syntax(syntax.case_insensitive(workload.case_insensitive)).configure(config);
    builder
}
