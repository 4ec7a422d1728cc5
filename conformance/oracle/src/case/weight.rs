//! What a case may cost the engines, before any is asked. `docs/fuzzing.md` states these limits.

use rexam_engine::internals::hir::Hir;

use crate::text::thousands;

pub const LONGEST_TEXT: usize = 16 << 20;
/// An NFA keeps every group for each of its states.
const MOST_NODES_TIMES_GROUPS: usize = 5_000_000;
/// And it may have every state alive at each byte.
const MOST_NODES_TIMES_BYTES: usize = 500_000_000;
/// A case is heavy from this part of a limit on.
const HEAVY_PART: usize = 64;
const MOST_LIGHT_NODES: usize = 50_000;
/// The time of shorter haystacks is bounded by their budget of steps.
const SHORT_TEXT: usize = 1 << 10;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Weight {
    Light,
    /// Only one configuration of each engine is asked.
    Heavy,
    /// None is, for this reason.
    TooMuch(String),
}

impl Weight {
    pub fn of<'h>(patterns: impl IntoIterator<Item = &'h Hir>, haystacks: &[Vec<u8>]) -> Weight {
        let (mut nodes, mut groups) = (0, 1);
        for hir in patterns {
            (nodes, groups) = (nodes + hir.root.size as usize, groups.max(hir.names.len()));
        }
        let bytes: usize =
            haystacks.iter().map(Vec::len).filter(|&length| length > SHORT_TEXT).sum();
        let measures = [
            (bytes, LONGEST_TEXT, "the bytes of its text"),
            (
                nodes.saturating_mul(groups),
                MOST_NODES_TIMES_GROUPS,
                "its written-out size times its groups",
            ),
            (
                nodes.saturating_mul(bytes),
                MOST_NODES_TIMES_BYTES,
                "its written-out size times the bytes of its text",
            ),
        ];
        if let Some((_, most, what)) = measures.iter().find(|(amount, most, _)| amount > most) {
            return Weight::TooMuch(format!("{what} would pass {}", thousands(*most as u64)));
        }
        let is_heavy = measures.iter().any(|(amount, most, _)| *amount > most / HEAVY_PART);
        if is_heavy || nodes > MOST_LIGHT_NODES { Weight::Heavy } else { Weight::Light }
    }
}
