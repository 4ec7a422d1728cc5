//! An allocator that hands out freed blocks again, without going through AddressSanitizer's own.
//!
//! That one would take a third of a run, even with its quarantine off. The checks stay: a block is
//! reused only for the very same size, so it keeps the sanitizer's red zones, and it is poisoned
//! while it waits. `fuzz/build.rs` sets `address_sanitizer`, so no other build has this allocator.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::ptr;

/// A prime, so that sizes which are powers of two get different shelves.
const SHELVES: usize = 509;
const BLOCKS_PER_SHELF: usize = 62;
const BYTES_PER_SHELF: usize = 1 << 20;
/// The sanitizer aligns every block to at least this.
const LARGEST_ALIGNMENT: usize = 8;

// SAFETY: these are the signatures of `sanitizer/asan_interface.h`.
unsafe extern "C" {
    fn __asan_poison_memory_region(block: *const u8, size: usize);
    fn __asan_unpoison_memory_region(block: *const u8, size: usize);
    fn __asan_address_is_poisoned(byte: *const u8) -> std::ffi::c_int;
}

/// Freed blocks of one size. They are listed here, since the search for leaks skips poisoned memory.
struct Shelf {
    size: Cell<usize>,
    count: Cell<usize>,
    blocks: [Cell<*mut u8>; BLOCKS_PER_SHELF],
}

thread_local! {
    static SHELVES_OF_THREAD: Cell<Option<&'static [Shelf; SHELVES]>> = const { Cell::new(None) };
}

/// Has this thread reuse its blocks from now on. It must last as long as the program.
pub fn start() {
    let empty = |_| Shelf {
        size: Cell::new(0),
        count: Cell::new(0),
        blocks: [const { Cell::new(ptr::null_mut()) }; BLOCKS_PER_SHELF],
    };
    SHELVES_OF_THREAD.set(Some(Box::leak(Box::new(std::array::from_fn(empty)))));
}

impl Shelf {
    fn of(layout: Layout) -> Option<&'static Shelf> {
        let fits = layout.size() <= BYTES_PER_SHELF && layout.align() <= LARGEST_ALIGNMENT;
        Some(&SHELVES_OF_THREAD.get().filter(|_| fits)?[layout.size() % SHELVES])
    }

    fn take(&self) -> Option<*mut u8> {
        self.count.set(self.count.get().checked_sub(1)?);
        // A pointer that stayed behind would hide a leak of its block.
        let block = self.blocks[self.count.get()].replace(ptr::null_mut());
        // SAFETY: the block is live, and has the shelf's size.
        unsafe { __asan_unpoison_memory_region(block, self.size.get()) };
        Some(block)
    }

    /// Frees the blocks that it has, if they are of another size.
    fn switch_to(&self, size: usize) {
        while self.size.get() != size
            && let Some(block) = self.take()
        {
            // SAFETY: `System` allocated the block with this size, and its `free` ignores alignment.
            unsafe { System.dealloc(block, Layout::from_size_align_unchecked(self.size.get(), 1)) };
        }
        self.size.set(size);
    }
}

struct Recycler;

#[global_allocator]
static RECYCLER: Recycler = Recycler;

// SAFETY: each block comes from `System`, and has one owner at a time: a caller or a shelf.
unsafe impl GlobalAlloc for Recycler {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let shelf = Shelf::of(layout).filter(|shelf| shelf.size.get() == layout.size());
        // SAFETY: the caller's promises about the layout are those that `System` asks for.
        shelf.and_then(Shelf::take).unwrap_or_else(|| unsafe { System.alloc(layout) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller gives up a block of this layout, which `System` allocated.
        unsafe {
            let Some(shelf) = Shelf::of(layout) else { return System.dealloc(block, layout) };
            if __asan_address_is_poisoned(block) != 0 {
                eprintln!("rexam: a block is freed twice");
                std::process::abort();
            }
            shelf.switch_to(layout.size());
            let count = shelf.count.get();
            if count == BLOCKS_PER_SHELF || count * layout.size() >= BYTES_PER_SHELF {
                return System.dealloc(block, layout);
            }
            __asan_poison_memory_region(block, layout.size());
            shelf.blocks[count].set(block);
            shelf.count.set(count + 1);
        }
    }
}
