//! The lazy DFA as a matcher of its own: it hands a search over to the PikeVM when it thrashes.
//!
//! Both find the same match, so the search is simply run again. That wastes the DFA's work so far,
//! and the next search tries the DFA anew.

use std::sync::Arc;

use crate::automata::program::Program;
use crate::automata::search::{Matcher, Search, Slot};
use crate::error::{ErrorKind, Result};
use crate::matchers::dfa::table::Thrashing;
use crate::matchers::dfa::{Building, Dfa};
use crate::matchers::pikevm::PikeVm;

pub struct HandOver {
    program: Arc<Program>,
    dfa: Dfa,
    pikevm: Option<PikeVm>,
}

impl HandOver {
    pub fn new(program: &Arc<Program>, cache_size: usize) -> Result<HandOver> {
        let building =
            Building::Lazy { cache_size, thrashing: Thrashing::GiveUp, tracks_starts: true };
        let dfa = Dfa::new(program, building)?;
        Ok(HandOver { program: program.clone(), dfa, pikevm: None })
    }
}

impl Matcher for HandOver {
    fn search(&mut self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        match self.dfa.search(search, slots) {
            Err(error) if error.kind() == ErrorKind::Limit => match &mut self.pikevm {
                Some(pikevm) => pikevm.search(search, slots),
                None => self.pikevm.insert(PikeVm::new(&self.program)?).search(search, slots),
            },
            outcome => outcome,
        }
    }
}
