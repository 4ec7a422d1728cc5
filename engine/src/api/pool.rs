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

const UNNUMBERED: usize = 0;

thread_local! {
    static THREAD: Cell<usize> = const { Cell::new(UNNUMBERED) };
}

#[cold]
fn number_this_thread() -> usize {
    let next =
        THREADS.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |number| number.checked_add(1));
    THREAD.set(next.expect("each thread needs a number of its own"));
    THREAD.get()
}

type Shared<T> = AtomicCell<Option<Box<T>>>;

pub struct Pool<T> {
    /// The first thread that asked. Most regexes never see another, and so need no more places.
    owner: OnceLock<usize>,
    /// Only the owner touches this. An atomic swap here would double the time of a short search.
    owned: Cell<Option<Box<T>>>,
    others: OnceLock<Box<[CachePadded<Shared<T>>]>>,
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

    /// This thread's place.
    #[inline(always)]
    pub fn place(&self) -> PoolSlot<'_, T> {
        let thread = match THREAD.get() {
            UNNUMBERED => number_this_thread(),
            number => number,
        };
        let is_owner = *self.owner.get_or_init(|| thread) == thread;
        PoolSlot { pool: self, thread, owned: is_owner.then_some(&self.owned) }
    }

    #[inline]
    pub fn take(&self) -> Option<Box<T>> {
        self.place().take()
    }

    #[inline]
    pub fn put(&self, value: Box<T>) {
        self.place().put(value);
    }

    #[inline(never)]
    fn swap_shared(&self, thread: usize, value: Option<Box<T>>) -> Option<Box<T>> {
        let all = self.others.get_or_init(|| (0..PLACES).map(|_| CachePadded::default()).collect());
        all[thread % PLACES].swap(value)
    }

    #[cold]
    fn take_spare(&self) -> Option<Box<T>> {
        self.spare.try_lock().ok()?.pop()
    }

    #[cold]
    fn put_spare(&self, value: Box<T>) {
        if let Ok(mut spare) = self.spare.try_lock() {
            spare.push(value);
        }
    }
}

/// It cannot leave its thread, since it refers to a `Cell`.
pub struct PoolSlot<'p, T> {
    pool: &'p Pool<T>,
    thread: usize,
    owned: Option<&'p Cell<Option<Box<T>>>>,
}

impl<T> PoolSlot<'_, T> {
    /// Puts `value` here, and returns what was here.
    #[inline(always)]
    fn swap(&self, value: Option<Box<T>>) -> Option<Box<T>> {
        match self.owned {
            Some(owned) => owned.replace(value),
            None => self.pool.swap_shared(self.thread, value),
        }
    }

    #[inline(always)]
    pub fn take(&self) -> Option<Box<T>> {
        self.swap(None).or_else(|| self.pool.take_spare())
    }

    #[inline(always)]
    pub fn put(&self, value: Box<T>) {
        if let Some(displaced) = self.swap(Some(value)) {
            self.pool.put_spare(displaced);
        }
    }
}
