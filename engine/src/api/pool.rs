//! Lends each search a matcher with its scratch space, without a lock.
//!
//! Each thread has a place of its own, so threads that share a regex touch no common memory. If the
//! place is empty, because the search is nested or another thread has the same place, a spare one
//! serves, or a new one.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, OnceLock};

use crossbeam_utils::CachePadded;
use crossbeam_utils::atomic::AtomicCell;

const PLACES: usize = 64;

static THREADS: AtomicUsize = AtomicUsize::new(1);

thread_local! {
    static THREAD: usize = THREADS.fetch_add(1, Ordering::Relaxed);
}

type Place<T> = AtomicCell<Option<Box<T>>>;

pub struct Pool<T> {
    /// The first thread that asked. Most regexes never see another, and so need no more places.
    owner: OnceLock<usize>,
    owned: Place<T>,
    others: OnceLock<Box<[CachePadded<Place<T>>]>>,
    spare: Mutex<Vec<Box<T>>>,
}

impl<T> Pool<T> {
    pub fn new(first: Option<Box<T>>) -> Self {
        Pool {
            owner: OnceLock::new(),
            owned: AtomicCell::new(first),
            others: OnceLock::new(),
            spare: Mutex::default(),
        }
    }

    #[inline]
    fn place(&self) -> &Place<T> {
        let thread = THREAD.with(|thread| *thread);
        if *self.owner.get_or_init(|| thread) == thread {
            return &self.owned;
        }
        &self.others.get_or_init(|| (0..PLACES).map(|_| CachePadded::default()).collect())
            [thread % PLACES]
    }

    #[inline]
    pub fn take(&self) -> Option<Box<T>> {
        self.place().take().or_else(|| self.spare.try_lock().ok()?.pop())
    }

    #[inline]
    pub fn put(&self, value: Box<T>) {
        if let Some(displaced) = self.place().swap(Some(value))
            && let Ok(mut spare) = self.spare.try_lock()
        {
            spare.push(displaced);
        }
    }
}
