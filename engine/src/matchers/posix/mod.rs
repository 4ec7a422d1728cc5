//! Finds the groups of a match by POSIX's rule, once a matcher has found its span.
//!
//! From left to right, and from the outside in, each part takes the longest text that lets the rest
//! match. Of alternatives that match one text, the first is taken. An iteration is empty only if the
//! count requires it, if it is the only one, or if a backreference needs it. A group reports its last
//! iteration, and is unset if it took no part in that.

mod dissect;
mod layout;
mod trial;

use std::sync::Arc;

use self::dissect::Dissection;
use crate::automata::program::Program;
use crate::automata::search::{Matcher, Search, Slot, UNSET};
use crate::error::Result;
use crate::hir::Features;

/// How the groups are found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Method {
    /// By automata, in time linear in the match. Backreferences still need trial.
    Dissection,
    /// By trying the ways in the order of the rule.
    Trial,
}

pub struct PosixGroups {
    spans: Box<dyn Matcher>,
    /// As it was written, since a rewrite may change what the parts are.
    program: Arc<Program>,
    method: Method,
    dissection: Option<Dissection>,
}

impl PosixGroups {
    pub fn new(spans: Box<dyn Matcher>, program: &Arc<Program>, method: Method) -> PosixGroups {
        let method = if program.hir.root.has(Features::BACKREF) { Method::Trial } else { method };
        PosixGroups { spans, program: program.clone(), method, dissection: None }
    }
}

impl Matcher for PosixGroups {
    fn search(&mut self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        let (whole, groups) = slots.split_at_mut(slots.len().min(2));
        let found = self.spans.search(search, whole)?;
        if !found || groups.is_empty() {
            return Ok(found);
        }
        groups.fill(UNSET);
        match self.method {
            Method::Trial => trial::find_groups(&self.program, search.haystack, slots)?,
            Method::Dissection => self
                .dissection
                .get_or_insert_with(|| Dissection::new(&self.program))
                .find_groups(search.haystack, slots)?,
        }
        Ok(true)
    }
}
