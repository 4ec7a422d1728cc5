//! Which matcher `meta` picks for a pattern, and why.

use rexam_engine::internals::{Plan, Program};

/// The matcher's name, and the reason.
pub fn of(program: &Program, is_sticky: bool) -> (&'static str, String) {
    match Plan::warm(program) {
        Plan::Trailing => ("trailing", "only it follows lex's rule".to_owned()),
        Plan::Backtrack if is_sticky => {
            ("backtrack", "the flag y acts as a leading \\G, which a DFA cannot do".to_owned())
        }
        Plan::Backtrack => {
            let construct = program.hir.root.features.irregular_construct().unwrap_or("a part");
            ("backtrack", format!("the pattern has {construct}, which a DFA cannot do"))
        }
        Plan::Dfa => {
            let groups = "; onepass or backtrack then finds the groups within the span";
            let groups = if program.group_count() > 1 { groups } else { "" };
            ("lazy", format!("the pattern is regular{groups}"))
        }
    }
}
