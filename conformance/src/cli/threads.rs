//! Works through a list of patterns on several threads.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use rexam_oracle::error::Result;

use crate::report::output::progress;

/// The analyses recurse over a pattern's tree, and the model over its haystack.
const STACK_BYTES: usize = 64 << 20;

pub fn on_deep_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::grow(STACK_BYTES, work)
}

/// The outcome of each item, in their order. Each thread calls `set_up` for a worker of its own.
pub fn map<I: Sync, O: Send + Sync, W: FnMut(&I) -> O>(
    items: &[I],
    jobs: usize,
    set_up: impl Fn() -> Result<W> + Sync,
) -> Result<Vec<O>> {
    let outcomes: Vec<OnceLock<O>> = items.iter().map(|_| OnceLock::new()).collect();
    let (taken, bar) = (AtomicUsize::new(0), progress(items.len() as u64));
    let work = || {
        let mut worker = set_up()?;
        loop {
            let index = taken.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index) else { return Ok(()) };
            outcomes[index].get_or_init(|| worker(item));
            bar.inc(1);
        }
    };
    let ended: Result<()> = std::thread::scope(|scope| {
        let spawn = |_| scope.spawn(|| on_deep_stack(work));
        let threads: Vec<_> = (0..jobs.min(items.len())).map(spawn).collect();
        let mut ends = threads.into_iter().map(|thread| thread.join());
        ends.try_for_each(|end| end.unwrap_or_else(|cause| std::panic::resume_unwind(cause)))
    });
    bar.finish_and_clear();
    ended.map(|()| outcomes.into_iter().filter_map(OnceLock::into_inner).collect())
}
