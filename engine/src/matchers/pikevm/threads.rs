//! The lists of threads, and the stack that walks the edges between them.
//!
//! One set of slots serves the whole walk from a thread: each write pushes the old value, which is
//! put back before the next postponed state. So slots are copied for each thread, not for each edge.

use crate::automata::interner::Interner;
use crate::automata::nfa::{StateId, Visited};
use crate::automata::search::Slot;

#[derive(Clone, Copy)]
pub struct Thread {
    pub state: StateId,
    /// A thread in the middle of a backreference sleeps until this position, keeping its rank.
    pub wakes_at: usize,
}

/// Threads in order of preference, each with its slots.
#[derive(Default)]
pub struct Threads {
    threads: Vec<Thread>,
    slots: Vec<Slot>,
    width: usize,
}

impl Threads {
    pub fn len(&self) -> usize {
        self.threads.len()
    }

    pub fn is_empty(&self) -> bool {
        self.threads.is_empty()
    }

    pub fn get(&self, index: usize) -> (Thread, &[Slot]) {
        (self.threads[index], &self.slots[index * self.width..][..self.width])
    }

    /// Where the least preferred thread's match would start.
    fn last_start(&self) -> Option<Slot> {
        self.len().checked_sub(1).map(|last| self.slots[last * self.width])
    }

    fn clear(&mut self, width: usize) {
        self.threads.clear();
        self.slots.clear();
        self.width = width;
    }
}

enum Pending {
    Visit(StateId),
    Restore(u32, Slot),
}

#[derive(Default)]
pub struct Scratch {
    pub current: Threads,
    pub next: Threads,
    /// The slots of the thread being followed.
    pub slots: Vec<Slot>,
    initial: Vec<Slot>,
    pending: Vec<Pending>,
    visited: Visited,
    /// Each visit's groups and state, and room to put one together.
    visited_with_groups: Interner<Slot>,
    visit: Vec<Slot>,
}

impl Scratch {
    pub fn begin(&mut self, initial: &[Slot], states: usize) {
        initial.clone_into(&mut self.initial);
        initial.clone_into(&mut self.slots);
        self.pending.clear();
        self.advance(states);
    }

    /// Makes the next threads the current ones.
    pub fn advance(&mut self, states: usize) {
        std::mem::swap(&mut self.current, &mut self.next);
        self.next.clear(self.initial.len());
        self.visited.reset(states);
        self.visited_with_groups.clear();
    }

    pub fn start_thread(&mut self, at: usize) {
        self.slots.copy_from_slice(&self.initial);
        self.slots[0] = at;
    }

    pub fn load(&mut self, index: usize) {
        debug_assert!(self.pending.is_empty(), "one thread is followed to its end before the next");
        self.slots.copy_from_slice(self.current.get(index).1);
    }

    pub fn park(&mut self, thread: Thread) {
        debug_assert!(
            self.slots.len() == self.next.width,
            "all threads have the same number of slots"
        );
        debug_assert!(
            self.next.last_start() <= Some(self.slots[0]),
            "threads are in the order of their starts"
        );
        self.next.threads.push(thread);
        self.next.slots.extend_from_slice(&self.slots);
    }

    #[inline]
    pub fn is_first_visit(&mut self, state: StateId, read_slots: &[usize]) -> bool {
        if read_slots.is_empty() {
            return self.visited.insert(state);
        }
        self.visit.clear();
        self.visit.extend(read_slots.iter().map(|&slot| self.slots[slot]));
        self.visit.push(state as usize);
        let is_first = self.visited_with_groups.find(&self.visit).is_none();
        if is_first {
            self.visited_with_groups.add(&self.visit);
        }
        is_first
    }

    pub fn postpone(&mut self, state: StateId) {
        self.pending.push(Pending::Visit(state));
    }

    /// Slots that this search does not track are left alone.
    pub fn write(&mut self, slot: u32, value: Slot) {
        if let Some(old) = self.slots.get_mut(slot as usize) {
            self.pending.push(Pending::Restore(slot, std::mem::replace(old, value)));
        }
    }

    /// Goes back to the latest postponed state, and to the slots as they were there.
    pub fn resume(&mut self) -> Option<StateId> {
        loop {
            match self.pending.pop()? {
                Pending::Visit(state) => return Some(state),
                Pending::Restore(slot, value) => self.slots[slot as usize] = value,
            }
        }
    }
}
