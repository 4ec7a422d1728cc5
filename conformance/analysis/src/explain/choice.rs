//! Which matcher `meta` picks for a pattern, and why.

use rexam_engine::internals::hir::Features;
use rexam_engine::internals::{Plan, Program};

/// The matcher's name, and the reason.
pub fn of(program: &Program, is_sticky: bool) -> (&'static str, String) {
    let regularized = program.regularized();
    match Plan::warm(&regularized) {
        Plan::Trailing => ("trailing", "only it follows lex's rule".to_owned()),
        Plan::Backtrack if is_sticky => {
            ("backtrack", "the flag y acts as a leading \\G, which a DFA cannot do".to_owned())
        }
        Plan::Backtrack => {
            let features = regularized.hir.root.features.except(Features::LOOKAROUND);
            let construct = features.irregular_construct().unwrap_or("a part");
            ("backtrack", format!("the pattern has {construct}, which a DFA cannot do"))
        }
        Plan::Dfa => {
            let groups = "; onepass or backtrack then finds the groups within the span";
            let groups = if program.group_count() > 1 { groups } else { "" };
            let reason = if program.is_regular() {
                "the pattern is regular"
            } else if regularized.is_regular() {
                "the pattern can be rewritten as a regular one"
            } else {
                "each lookaround has a DFA of its own"
            };
            ("lazy", format!("{reason}{groups}"))
        }
    }
}
