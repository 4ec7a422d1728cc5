//! The steps of the first search of a haystack.

use rexam_engine::Error;
use rexam_engine::internals::matchers::backtrack::{Backtrack, Style};
use rexam_engine::internals::matchers::dfa::automaton::Automaton;
use rexam_engine::internals::matchers::dfa::subset::Opening;
use rexam_engine::internals::{Direction, Search};
use rexam_oracle::text::quoted;

use super::listing;
use crate::stages::Stages;

/// A longer trace ends here.
pub const MOST_STEPS: usize = 100_000;

/// The DFA state from which nothing can match.
pub(super) const DEAD: u32 = 0;

pub fn dfa(dfa: &Automaton, haystack: &[u8]) -> Vec<String> {
    let mut state = dfa.start(Opening::Anywhere, dfa.alphabet.edge);
    let mut at = 0;
    let mut lines = Vec::new();
    while lines.len() < MOST_STEPS {
        let (class, after) = dfa.alphabet.step(Direction::Forward, haystack, at);
        let next = dfa.row(state)[usize::from(class)];
        let read = if after == at { "the end".to_owned() } else { quoted(&haystack[at..after]) };
        let remark = if dfa.matched[next as usize] {
            format!(", a match ends at {at}")
        } else {
            String::new()
        };
        lines.push(format!("at {at:<3} state {state} reads {read} -> {next}{remark}"));
        if after == at || dfa.row(next).iter().all(|&target| target == DEAD) {
            break;
        }
        (state, at) = (next, after);
    }
    lines
}

pub fn backtrack(stages: &Stages, haystack: &[u8]) -> Result<Vec<String>, Error> {
    let code = stages.code.as_ref().map_err(Error::clone)?;
    let steps =
        Backtrack::new(&stages.program, Style::Fast)?.trace(&Search::new(haystack), MOST_STEPS);
    let line = |&(pc, at): &(u32, usize)| {
        let next = &haystack[at..stages.program.hir.text.after(haystack, at).1];
        format!(
            "at {at:<3} {:<7} op {pc:<3} {}",
            if next.is_empty() { "the end".to_owned() } else { quoted(next) },
            listing::op(&code.ops[pc as usize])
        )
    };
    Ok(steps.iter().map(line).collect())
}
