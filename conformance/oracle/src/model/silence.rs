//! The cases on which the model says nothing, since the rules do not fix an answer that it can give.

use rexam_engine::internals::hir::{Features, Hir, Kind, Node};
use rexam_engine::internals::unicode::code_units::has_surrogates;
use rexam_engine::internals::unicode::fold::expansions;

use crate::case::CaseOptions;

pub const STEP_INSIDE_PAIR: &str = "the step after an empty match may split a surrogate pair";

pub fn reason(hir: &Hir, haystack: &[u8], options: CaseOptions) -> Option<&'static str> {
    let (open, root) = (hir.unspecified, &hir.root);
    let may_step_inside_pair = options.own_iteration && open.step_inside_pair && root.min == 0;
    if may_step_inside_pair && !hir.has_halves() && has_surrogates(haystack) {
        Some(STEP_INSIDE_PAIR)
    } else if open.multi_character_folding
        && hir.has_caseless_part
        && has_multi_character_fold(haystack)
    {
        Some("one character may match several in this text")
    } else if open.atomic_in_lookbehind && root.descendants().any(is_lookbehind_with_atomic) {
        Some("an atomic group stands in a lookbehind")
    } else if open.empty_iterations_that_capture
        && root.has(Features::BACKREF | Features::CONDITIONAL)
        && root.descendants().any(may_capture_in_empty_iteration)
    {
        Some("an empty iteration may set a group that is read")
    } else {
        None
    }
}

fn is_lookbehind_with_atomic(node: &Node) -> bool {
    matches!(node.kind, Kind::Behind { .. }) && node.has(Features::ATOMIC)
}

fn may_capture_in_empty_iteration(node: &Node) -> bool {
    let Kind::Repeat(repeat, body) = &node.kind else { return false };
    // A loop of something that is always empty has been cut to one round.
    let may_go_round = repeat.max.is_none_or(|max| max > 1) || body.max == Some(0);
    may_go_round && body.min == 0 && body.has(Features::CAPTURE | Features::CALL)
}

/// Whether folding to several characters can bear on a match: the text has a character that folds
/// so, or what one folds to.
pub fn has_multi_character_fold(haystack: &[u8]) -> bool {
    let text = String::from_utf8_lossy(haystack);
    let folded = text.to_uppercase().to_lowercase();
    expansions().iter().any(|(c, several)| text.contains(*c) || folded.contains(several))
}
