//! Runs regular members of a set in one pass.

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

use crate::automata::search::Search;
use crate::automata::union::Union;
use crate::error::Result;
use crate::matchers::set::{SetMachine, SetMatcher};

/// The fastest matcher that takes these members.
pub fn fastest(union: &Arc<Union>) -> SetMatcher {
    SetMatcher::new(union, union.alphabet().map_or(SetMachine::Nfa, |_| SetMachine::Evicting))
}

/// Sets the flag of each member that matches. Without flags, it breaks at the first.
#[inline(always)]
pub fn each_member(
    matcher: &mut SetMatcher,
    search: &Search,
    flags: &mut [bool],
) -> Result<ControlFlow<()>> {
    let (mut missing, mut flow) = (matcher.union().len(), Continue(()));
    matcher.each_end(search, |_, members| {
        if flags.is_empty() {
            flow = Break(());
            return flow;
        }
        for &member in members {
            missing -= usize::from(!std::mem::replace(&mut flags[member as usize], true));
        }
        if missing == 0 { Break(()) } else { Continue(()) }
    })?;
    Ok(flow)
}
