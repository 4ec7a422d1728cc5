//! Makes a sequence of calls on one compiled pattern or set, and lists what each gave.

use std::thread;

use crate::case::calls::{Call, Start};
use crate::subjects::guard;

const FURTHER_THREADS: usize = 2;
/// On a few short haystacks, these pass both amounts of text at which `meta` builds more.
const SEARCHES_TO_WARM: usize = 600;

/// A compiled pattern or set, of one of the libraries.
pub trait Callee: Clone + Sync {
    /// What the caller keeps from one call to the next.
    type Locations;
    type Result: PartialEq + Send;

    fn locations(&self) -> Self::Locations;

    /// `None` for a call that has no result, or that this type lacks.
    fn call(
        &self,
        call: &Call,
        locations: &mut Self::Locations,
        haystack: &[u8],
    ) -> Option<Self::Result>;

    /// Iterates over the matches, and runs `between` after each.
    fn iterate(&self, haystack: &[u8], between: &mut dyn FnMut()) -> Self::Result;

    fn is_error(result: &Self::Result) -> bool;
}

/// Each call that was made, and its result.
pub type Log<'c, R> = Vec<(&'c Call, R)>;

pub fn run<'c, C: Callee>(
    callee: &C,
    locations: &mut C::Locations,
    calls: &'c [Call],
    haystack: &[u8],
) -> Log<'c, C::Result> {
    let mut sequence = Sequence { haystack, log: Vec::new(), has_threads: false };
    sequence.run(callee, locations, calls);
    sequence.log
}

struct Sequence<'c, 'h, R> {
    haystack: &'h [u8],
    log: Log<'c, R>,
    /// Threads start only once, or their number would multiply.
    has_threads: bool,
}

impl<'c, R: PartialEq + Send> Sequence<'c, '_, R> {
    fn run<C: Callee<Result = R>>(
        &mut self,
        callee: &C,
        locations: &mut C::Locations,
        calls: &'c [Call],
    ) {
        let Some((call, rest)) = calls.split_first() else { return };
        match call {
            Call::Clone => return self.run(&callee.clone(), locations, rest),
            Call::Nest => {
                let (mut rest, haystack) = (rest, self.haystack);
                let mut run_the_rest = || self.run(callee, locations, std::mem::take(&mut rest));
                let outer = callee.iterate(haystack, &mut run_the_rest);
                run_the_rest();
                return self.log.push((call, outer));
            }
            Call::Threads if !self.has_threads => {
                return self.run_on_threads(callee, locations, rest);
            }
            Call::Warm if !self.has_threads => self.warm(callee, locations),
            _ => self
                .log
                .extend(callee.call(call, locations, self.haystack).map(|result| (call, result))),
        }
        self.run(callee, locations, rest);
    }

    fn run_on_threads<C: Callee<Result = R>>(
        &mut self,
        callee: &C,
        locations: &mut C::Locations,
        calls: &'c [Call],
    ) {
        self.has_threads = true;
        let haystack = self.haystack;
        let work = || {
            let mut sequence = Sequence { haystack, log: Vec::new(), has_threads: true };
            guard::catch(|| sequence.run(callee, &mut callee.locations(), calls))
                .map(|()| sequence.log)
        };
        thread::scope(|scope| {
            let others = [(); FURTHER_THREADS].map(|()| scope.spawn(work));
            self.run(callee, locations, calls);
            for other in others {
                let log = other.join().expect("its panics are caught");
                self.log.extend(log.unwrap_or_else(|message| panic!("{message}")));
            }
        });
    }

    /// Keeps the first result, and each that differs from the one before it.
    fn warm<C: Callee<Result = R>>(&mut self, callee: &C, locations: &mut C::Locations) {
        const FIND: &Call = &Call::Find(Start::Whole);
        for _ in 0..SEARCHES_TO_WARM {
            let Some(result) = callee.call(FIND, locations, self.haystack) else { return };
            // A search that runs out of budget is too slow to repeat.
            let is_last = C::is_error(&result);
            if self.log.last().is_none_or(|(call, last)| *call != FIND || *last != result) {
                self.log.push((FIND, result));
            }
            if is_last {
                return;
            }
        }
    }
}
