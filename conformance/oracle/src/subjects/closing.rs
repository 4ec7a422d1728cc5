//! The end of this process's run, by its clock or by a signal, after which no wait may go on for long.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// How long after the end a subject may still be asked, so that the last failure can be looked into.
pub const TIME_TO_FINISH: Duration = Duration::from_secs(2);

static END: Mutex<Option<Instant>> = Mutex::new(None);

fn end() -> MutexGuard<'static, Option<Instant>> {
    END.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The earliest time given holds.
pub fn begin_at(time: Instant) {
    let mut end = end();
    *end = Some(end.map_or(time, |earlier| earlier.min(time)));
}

/// Whether the run ended at least this long ago.
pub fn began(ago: Duration) -> bool {
    end().is_some_and(|end| Instant::now() >= end + ago)
}
