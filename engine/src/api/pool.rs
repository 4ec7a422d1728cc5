//! Lends each search a matcher with its scratch space, without a lock.
//!
//! Each thread has a place of its own, so threads that share a regex touch no common memory. If the
//! place is empty, because the search is nested or another thread has the same place, a spare one
//! serves, or a new one.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};

use crossbeam_utils::CachePadded;
use crossbeam_utils::atomic::AtomicCell;

const PLACES: usize = 64;

static THREADS: AtomicUsize = AtomicUsize::new(1);

thread_local! {
    static THREAD: usize = THREADS
        .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |number| number.checked_add(1))
        .expect("each thread needs a number of its own");
}

type Place<T> = AtomicCell<Option<Box<T>>>;

pub struct Pool<T> {
    /// The first thread that asked. Most regexes never see another, and so need no more places.
    owner: OnceLock<usize>,
    /// Only the owner touches this. An atomic swap here would double the time of a short search.
    owned: Cell<Option<Box<T>>>,
    others: OnceLock<Box<[CachePadded<Place<T>>]>>,
    spare: Mutex<Vec<Box<T>>>,
}

#[allow(unsafe_code)]
// SAFETY: `owned` is the one field that is not `Sync`. It is reached only by the thread whose number
// is in `owner`, which is set once, and no two threads ever have the same number.
unsafe impl<T: Send> Sync for Pool<T> {}

impl<T> Pool<T> {
    pub fn new(first: Option<Box<T>>) -> Self {
        Pool {
            owner: OnceLock::new(),
            owned: Cell::new(first),
            others: OnceLock::new(),
            spare: Mutex::default(),
        }
    }

    /// Puts `value` in this thread's place, and returns what was there.
    #[inline(always)]
    fn swap(&self, value: Option<Box<T>>) -> Option<Box<T>> {
        let thread = THREAD.with(|thread| *thread);
        if *self.owner.get_or_init(|| thread) == thread {
            return self.owned.replace(value);
        }
        self.others.get_or_init(|| (0..PLACES).map(|_| CachePadded::default()).collect())
            [thread % PLACES]
            .swap(value)
    }

    #[inline]
    pub fn take(&self) -> Option<Box<T>> {
        self.swap(None).or_else(|| self.spare.try_lock().ok()?.pop())
    }

    #[inline]
    pub fn put(&self, value: Box<T>) {
        if let Some(displaced) = self.swap(Some(value))
            && let Ok(mut spare) = self.spare.try_lock()
        {
            spare.push(displaced);
        }
    }
}
