//! What each of our matchers says that it takes. To refuse that is a fault, as a wrong answer is.
//!
//! These are the statements of `docs/architecture.md` and `docs/library.md`, written again so that they owe
//! nothing to the engine's own tests for what it declines. Where only the matcher can count exactly,
//! as with a DFA's states, the statement is a bound that a refusal must pass.

use std::cell::OnceCell;

use rexam_engine::internals::hir::{
    Features, HALF_A_CHARACTER, Hir, Kind as NodeKind, Look, LoopRule, Node, Preference, Scan,
};
use rexam_engine::internals::{Encoding, Set};
use rexam_engine::{Anchor, Error, ErrorKind, Limits, MatcherKind};

use super::our_replies::{refusal, unfinished};
use super::unimplemented;
use crate::case::answer::{Answer, Reply};
use crate::case::asks::SetSearch;
use crate::case::surrogates;
use crate::case::{Case, CaseOptions, MatchPolicy};
use crate::model::Model;

/// How the reason starts for a refusal that the matcher's statement does not cover.
const UNSTATED: &str = "though it takes such cases";

/// A matcher takes no more steps than this for each node that the model tries.
const STEPS_PER_NODE: usize = 16;
/// The most states of an NFA for one node, and for one whose characters are written out as bytes.
const STATES_PER_NODE: usize = 3;
const STATES_PER_LOWERED_NODE: usize = 8_000;
/// A DFA has this many copies of a state for the kinds of character that assertions tell apart.
const CONTEXTS: usize = 32;
const MOST_CLASSES_IN_A_DFA: u32 = 30_000;
const DEEPEST_LOOKAROUND_IN_AN_NFA: usize = 32;

/// Whether this reason for not answering is that of a refusal which is a fault.
pub fn is_unstated(reason: &str) -> bool {
    reason.starts_with(UNSTATED)
}

/// One of our matchers, facing one case.
pub struct Scope<'c> {
    matcher: MatcherKind,
    case: &'c Case,
    limits: Limits,
    /// Whether it has the memos that make backtracking linear.
    memoizes: bool,
    /// The meaning of the pattern, or of each in a set. `None` if the front end refuses one.
    hirs: OnceCell<Option<Vec<Hir>>>,
}

impl<'c> Scope<'c> {
    pub fn new(matcher: MatcherKind, case: &'c Case, limits: Limits) -> Scope<'c> {
        Scope { matcher, case, limits, memoizes: true, hirs: OnceCell::new() }
    }

    pub fn without_memos(self) -> Scope<'c> {
        Scope { memoizes: false, ..self }
    }

    /// The reply of a matcher that could not be built.
    pub fn refusal(&self, error: &Error) -> Reply {
        match refusal(error) {
            Reply::Unsupported(why) if !self.covers(error, None) => {
                Reply::Unsupported(format!("{UNSTATED}: {why}"))
            }
            reply => reply,
        }
    }

    /// The answer of a search that ended in an error.
    pub fn unfinished(&self, error: Error, haystack: &[u8]) -> Answer {
        let is_covered = self.covers(&error, Some(haystack));
        let mut answer = unfinished(error);
        if let (Answer::Declined(why) | Answer::GaveUp(why), false) = (&mut answer, is_covered) {
            *why = format!("{UNSTATED}: {why}");
        }
        answer
    }

    /// Whether the matcher may give this error: when it is built, or else in a search of `haystack`.
    pub fn covers(&self, error: &Error, haystack: Option<&[u8]>) -> bool {
        let members = || self.case.members();
        let hirs =
            self.hirs.get_or_init(|| members().iter().map(|member| member.hir().ok()).collect());
        let is_the_front_ends =
            || members().iter().any(|member| unimplemented::covers(member, error));
        let Some(hirs) = hirs else {
            return is_the_front_ends() || self.case.is_set() && self.may_decline_set(&[]);
        };
        if error.kind() == ErrorKind::Limit {
            return hirs.iter().any(|hir| self.may_give_up(hir, hirs, haystack));
        }
        let may_decline = |hir: &Hir| {
            haystack.is_some_and(|text| self.may_split_a_character(hir, text, error))
                || self.may_decline(hir, haystack.is_some())
        };
        hirs.iter().any(may_decline)
            || self.case.is_set() && self.may_decline_set(hirs)
            || haystack.is_some() && self.has_foreign_template()
    }

    fn has_foreign_template(&self) -> bool {
        let syntax = self.case.rules().semantics().template_syntax;
        self.case.options.extended_template && !syntax.is_strict()
    }

    /// Sets and searches of bytes take no text with surrogates, and the library returns no half of a character.
    fn may_split_a_character(&self, hir: &Hir, haystack: &[u8], error: &Error) -> bool {
        let takes_none = self.case.is_set() || hir.text == Encoding::Bytes;
        self.case.grammar().code_units
            && hir.splits_pairs
            && !surrogates::places(haystack).is_empty()
            && (takes_none
                || error.message().ends_with(HALF_A_CHARACTER) && self.has_a_half(hir, haystack))
    }

    /// Whether the model's answer has an offset or a text that is cut between two halves, or may have.
    fn has_a_half(&self, hir: &Hir, haystack: &[u8]) -> bool {
        // Other calls search from other starts, and a replacement steps by halves.
        if !self.case.asks.is_nothing() || hir.root.min == 0 {
            return true;
        }
        let Ok(answer) = Model::new(hir, self.case).answer(haystack) else { return true };
        let is_inside = |at| !Encoding::Utf8.is_boundary(haystack, at);
        let mut spans = answer.groups().iter().flatten().flatten();
        spans.any(|&(start, end)| is_inside(start) || is_inside(end))
    }

    fn may_decline(&self, hir: &Hir, is_searching: bool) -> bool {
        let (options, root) = (self.case.options_in_effect(), &hir.root);
        let is_lex = options.kind == MatchPolicy::Lex;
        let is_beyond =
            |takes: Features| is_lex || features(hir).any(Features::IRREGULAR.except(takes));
        // After an empty match, a replacement or a split may look for a longer one, as Perl does.
        let ends_by_condition = options.whole
            || options.perl_iteration
            || self.case.template().is_some()
            || self.case.splits();
        match self.matcher {
            MatcherKind::Meta => {
                is_lex && (self.is_beyond_a_dfa(hir) || is_searching && ends_by_condition)
            }
            MatcherKind::Backtrack => is_lex,
            MatcherKind::PikeVm => {
                is_beyond(Features::LOOKAROUND | Features::BACKREF | Features::SEARCH_START)
                    || is_beyond_an_nfa(root)
            }
            MatcherKind::Bounded => is_beyond(Features::SEARCH_START),
            MatcherKind::Dfa | MatcherKind::Lazy => {
                is_beyond(Features::NONE) || self.is_beyond_a_dfa(hir)
            }
            MatcherKind::OnePass => {
                is_beyond(Features::NONE)
                    || options.kind != MatchPolicy::LeftmostFirst
                    || self.is_beyond_a_dfa(hir)
                    || is_searching && !self.is_one_pass(hir)
            }
            _ if is_lex => self.is_beyond_a_dfa(hir) || is_searching && ends_by_condition,
            _ => {
                options.kind != MatchPolicy::LeftmostFirst
                    || !ends_in_lookahead(root)
                    || is_lowered(hir) && has_wide_lookaround(root)
                    || self.is_beyond_a_dfa(hir)
            }
        }
    }

    /// What only `meta` takes of a set, and only in a search for the leftmost match.
    fn may_decline_set(&self, hirs: &[Hir]) -> bool {
        let (kind, search) = (self.case.options_in_effect().kind, self.case.set_search());
        let has_sets = matches!(
            self.matcher,
            MatcherKind::Meta | MatcherKind::PikeVm | MatcherKind::Dfa | MatcherKind::Lazy
        );
        let needs_union = self.matcher != MatcherKind::Meta
            || kind == MatchPolicy::All
            || search != SetSearch::Leftmost;
        let has_bytes =
            !self.case.options.utf8 || hirs.iter().any(|hir| hir.text == Encoding::Bytes);
        let stays_apart = |hir: &Hir| {
            hir.root.has(Features::IRREGULAR)
                || has_one_way_count(&hir.root)
                || has_bytes && hir.root.has(Features::WIDE) && hir.root.has(Features::LOOK)
        };
        !has_sets
            || kind == MatchPolicy::Lex
            || search == SetSearch::Overlapping && kind == MatchPolicy::LeftmostLongest
            || needs_union && hirs.iter().any(stays_apart)
    }

    fn is_beyond_a_dfa(&self, hir: &Hir) -> bool {
        let foreign =
            if hir.text == Encoding::Bytes { Features::WIDE } else { Features::HIGH_BYTE };
        let tests_other_units = |node: &Node| node.has(foreign) && node.has(Features::LOOK);
        let trees = || hir.trailing.iter().chain([&hir.root]);
        trees().any(|root| {
            root.descendants().any(|node| node.max == Some(0) && tests_other_units(node))
                || has_one_way_count(root)
                || root.size >= MOST_CLASSES_IN_A_DFA
        })
    }

    /// Whether each search is anchored at just its start, and the next character decides each choice.
    fn is_one_pass(&self, hir: &Hir) -> bool {
        let starts_anchored =
            matches!(hir.root.items(), [Node { kind: NodeKind::Look(Look::Start), .. }, ..]);
        let is_anchored = match self.case.options.anchor() {
            Anchor::None => starts_anchored,
            anchor => anchor == Anchor::Start,
        };
        is_anchored
            && !self.case.options.perl_iteration
            && self.case.asks.operations().is_empty()
            && !is_lowered(hir)
            && first_units(&hir.root, &Set::empty()).is_some()
    }

    fn may_give_up(&self, hir: &Hir, all: &[Hir], haystack: Option<&[u8]>) -> bool {
        let states = all.iter().map(most_states).fold(0, usize::saturating_add);
        let Some(haystack) = haystack else {
            let may_have_many_states = || {
                let positions = all.iter().map(most_positions).fold(0, u32::saturating_add);
                let most_states = match all {
                    [only] if is_literal(only) => CONTEXTS + 2 * positions as usize,
                    _ => CONTEXTS.saturating_mul(2usize.saturating_pow(positions)),
                };
                most_states > self.limits.dfa_states
            };
            return states > self.limits.compiled_size
                || self.matcher == MatcherKind::Dfa && may_have_many_states();
        };
        let pairs = states.saturating_mul(haystack.len() + 1);
        let is_too_deep = pairs.saturating_mul(hir.names.len()) > self.limits.backtrack_depth;
        match self.matcher {
            _ if states > self.limits.compiled_size => true,
            _ if hir.has_posix_groups()
                && (is_too_deep || self.is_hard_by_trial(hir, pairs, haystack)) =>
            {
                true
            }
            MatcherKind::Bounded => pairs / 8 > self.limits.cache_size,
            MatcherKind::OnePass => {
                states.saturating_mul(states + CONTEXTS) * CONTEXTS > self.limits.cache_size
            }
            // It keeps a thread for each text that the groups can hold.
            MatcherKind::PikeVm if hir.root.has(Features::BACKREF) => {
                let texts = (haystack.len() + 1).saturating_pow(3 * hir.names.len() as u32 - 3);
                is_too_deep || pairs.saturating_mul(texts) > self.limits.backtrack_steps
            }
            MatcherKind::Meta if !hir.root.has(NEEDS_A_STACK) && is_linear(hir) => false,
            MatcherKind::Meta | MatcherKind::Backtrack => {
                is_too_deep || !(self.memoizes && is_linear(hir)) && self.is_hard(hir, haystack)
            }
            // These build a further table, at the first search that needs it.
            MatcherKind::Dfa
                if self.case.is_set()
                    || self.case.options.whole
                    || self.case.options_in_effect().kind == MatchPolicy::LeftmostLongest =>
            {
                self.may_give_up(hir, all, None)
            }
            _ => false,
        }
    }

    /// Whether POSIX's groups are found by trial, which may try each cut of each span of each part.
    fn is_hard_by_trial(&self, hir: &Hir, pairs: usize, haystack: &[u8]) -> bool {
        let has_backref = hir.root.has(Features::BACKREF);
        // With backreferences, it may do so for each way to have cut what came before.
        let power = if has_backref { 2 + hir.root.size } else { 2 };
        let steps = pairs.saturating_mul((haystack.len() + 1).saturating_pow(power));
        (has_backref || self.matcher == MatcherKind::Backtrack)
            && steps > self.limits.backtrack_steps.min(self.limits.backtrack_depth)
    }

    /// Whether a plain backtracker may need the whole budget, as far as the model's own work shows.
    fn is_hard(&self, hir: &Hir, haystack: &[u8]) -> bool {
        // The model orders POSIX's ways without trying each, which a backtracker must do for the span.
        if hir.has_posix_groups() {
            let mut only_longest = hir.map(Node::clone);
            only_longest.preference = Preference::Longest;
            return self.is_hard(&only_longest, haystack);
        }
        // The model makes no attempt inside a character, and that one may call itself without end.
        if self.case.options.bounds.is_some() && hir.root.has(Features::CALL) {
            return true;
        }
        // On bytes, a class beyond ASCII is a choice among all the ways to encode its members.
        let in_one_node = if is_lowered(hir) { STATES_PER_LOWERED_NODE } else { STEPS_PER_NODE };
        let steps_per_node = in_one_node + haystack.len() + hir.names.len();
        let is_hard_for = |case: &Case| {
            let work = Model::new(hir, case).work(haystack);
            work.is_none_or(|nodes| {
                nodes.saturating_mul(steps_per_node) > self.limits.backtrack_steps
            })
        };
        // A pattern of a set is searched from wherever another's match ends.
        let (start, end) = self.case.options.range(haystack);
        let is_hard_from = |start| {
            let options = CaseOptions { bounds: Some((start, end)), ..self.case.options };
            is_hard_for(&Case { options, ..self.case.with_haystacks(Vec::new()) })
        };
        is_hard_for(self.case) || self.case.is_set() && (start + 1..=end).any(is_hard_from)
    }
}

/// What the PikeVM cannot finish for a backtracker that has gone too deep.
const NEEDS_A_STACK: Features = Features::STATEFUL.union(Features::ATOMIC).union(Features::KEEP);

fn is_linear(hir: &Hir) -> bool {
    let is_rare_lookbehind = |node: &Node| {
        matches!(node.kind, NodeKind::Behind { .. })
            && node.has(Features::ATOMIC | Features::CAPTURE)
    };
    !hir.root.has(Features::STATEFUL) && !hir.root.descendants().any(is_rare_lookbehind)
}

fn is_lowered(hir: &Hir) -> bool {
    hir.text == Encoding::Bytes && hir.features().any(Features::WIDE)
}

/// On bytes, a lookaround of one character beyond ASCII is one of several units.
fn features(hir: &Hir) -> Features {
    let gains_lookaround = is_lowered(hir) && has_wide_lookaround(&hir.root);
    hir.features() | if gains_lookaround { Features::LOOKAROUND } else { Features::NONE }
}

fn has_wide_lookaround(root: &Node) -> bool {
    root.descendants().filter(is_lookaround).any(|node| node.has(Features::WIDE))
}

fn is_lookaround(node: &&Node) -> bool {
    matches!(node.kind, NodeKind::Ahead { .. } | NodeKind::Behind { .. })
}

fn written_out_size(hir: &Hir) -> usize {
    hir.trailing.iter().chain([&hir.root]).map(|root| root.size as usize).sum()
}

fn most_states(hir: &Hir) -> usize {
    let per_node = if is_lowered(hir) { STATES_PER_LOWERED_NODE } else { STATES_PER_NODE };
    // Each loop whose body can be empty has a copy of the empty paths inside it.
    let may_go_round_empty =
        |node: &&Node| matches!(&node.kind, NodeKind::Repeat(_, body) if body.min == 0);
    let copies = 1 + hir.root.descendants().filter(may_go_round_empty).count();
    (written_out_size(hir) + 1).saturating_mul(per_node).saturating_mul(copies)
}

/// The places in the pattern at which a thread can wait. A DFA's state is an ordered set of them.
fn most_positions(hir: &Hir) -> u32 {
    if is_lowered(hir) { u32::MAX } else { hir.root.size }
}

/// The longest start of a literal that has been read tells which shorter ones have.
fn is_literal(hir: &Hir) -> bool {
    let is_char = |node: &Node| matches!(node.kind, NodeKind::Char(_));
    hir.trailing.is_none() && hir.root.items().iter().all(is_char)
}

/// Such a count matches other texts when it is read backwards, as a DFA does to find the start.
fn has_one_way_count(root: &Node) -> bool {
    root.descendants().any(|node| {
        matches!(&node.kind, NodeKind::Repeat(repeat, body)
            if repeat.rule == LoopRule::Java && repeat.min > 1 && body.min == 0)
    })
}

fn is_beyond_an_nfa(root: &Node) -> bool {
    let reads_backwards = |node: &Node| match &node.kind {
        NodeKind::Behind { branches, .. } => branches.iter().any(|branch| {
            let is_backward = matches!(branch.scan, Scan::Backward | Scan::Mirrored);
            is_backward && branch.body.has(Features::BACKREF) || has_one_way_count(&branch.body)
        }),
        NodeKind::Ahead { body, .. } => has_one_way_count(body),
        _ => false,
    };
    root.descendants().any(reads_backwards)
        || root.descendants().filter(is_lookaround).count() > DEEPEST_LOOKAROUND_IN_AN_NFA
}

/// Whether it is `r(?=s)`, with regular parts. A lookahead of one character is a plain assertion.
fn ends_in_lookahead(root: &Node) -> bool {
    let [token @ .., Node { kind: NodeKind::Ahead { negated: false, body }, .. }] = root.items()
    else {
        return false;
    };
    body.max.is_none_or(|most| most > 1)
        && !token.iter().chain([&**body]).any(|part| part.has(Features::IRREGULAR))
}

/// The units that can come first in `node` and what follows it, which starts with one of `next`.
/// `None` unless that unit alone decides each choice in `node`.
fn first_units(node: &Node, next: &Set) -> Option<Set> {
    let joined = |a: Set, b: &Set| (!a.intersects(b)).then(|| a.union(b));
    match &node.kind {
        NodeKind::Char(c) => Some(Set::of([*c])),
        NodeKind::Class(set) | NodeKind::Byte(set) => Some(set.clone()),
        NodeKind::Empty | NodeKind::Look(_) | NodeKind::Forget(..) => Some(next.clone()),
        NodeKind::Capture(_, body) => first_units(body, next),
        NodeKind::Concat(items) => {
            items.iter().try_rfold(next.clone(), |next, item| first_units(item, &next))
        }
        NodeKind::Alternation(branches) if node.min > 0 => branches
            .iter()
            .try_fold(Set::empty(), |all, branch| joined(all, &first_units(branch, next)?)),
        NodeKind::Repeat(_, body) if body.min > 0 => {
            let again_or_on = joined(first_units(body, &Set::empty())?, next)?;
            first_units(body, &again_or_on).map(|_| again_or_on)
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use rexam_engine::{Dialect, RegexBuilder};

    use super::*;

    fn covers(matcher: MatcherKind, kind: ErrorKind, pattern: &str, haystack: &str) -> bool {
        let mut limits = Limits::default();
        limits.pattern_length = 0;
        let error = match kind {
            ErrorKind::Limit => RegexBuilder::new("a").limits(limits).build(),
            _ => RegexBuilder::new("a").matcher(MatcherKind::Trailing).build(),
        };
        let case = Case::new(Dialect::Pcre2, pattern, [haystack]);
        let scope = Scope::new(matcher, &case, case.engine_options().limits);
        scope.covers(&error.unwrap_err(), Some(haystack.as_bytes()))
    }

    #[test]
    fn a_matcher_may_decline_only_what_it_does_not_take() {
        for (matcher, taken, beyond) in [
            (MatcherKind::OnePass, "^(a)(b|c)*d", "^(a|ab)c"),
            (MatcherKind::OnePass, "^a", "a"),
            (MatcherKind::Lazy, r"a\b(?=b)", "a(?=bc)"),
            (MatcherKind::PikeVm, r"(a)\1(?<!bc)", "(?>a)"),
            (MatcherKind::Trailing, "a+(?=bc)", "a+(?!bc)"),
        ] {
            let may_decline = |pattern| covers(matcher, ErrorKind::Unsupported, pattern, "a");
            assert_eq!([taken, beyond].map(may_decline), [false, true], "{matcher}");
        }
    }

    #[test]
    fn the_table_for_the_longest_match_has_the_limit_on_states_too() {
        let case = Case::new(Dialect::Posix, "a*(.{2,4}a){0,3}", [""]);
        let case = Case { budget: crate::case::SMALL_BUDGET, ..case };
        let reply = crate::subjects::ours::configuration("dfa").run(&case);
        assert!(
            matches!(reply.answer(0), Some(Answer::GaveUp(why)) if !is_unstated(why)),
            "{reply:?}"
        );
    }

    #[test]
    fn a_search_may_give_up_only_if_it_is_hard() {
        let long = "a".repeat(40);
        let may_give_up =
            |pattern, text| covers(MatcherKind::Meta, ErrorKind::Limit, pattern, text);
        assert!(!may_give_up("(a+)+b", &long));
        assert!(!may_give_up(r"(a+)+\1b", "aaaaaaa"));
        assert!(may_give_up(r"(a+)+\1b", &long));
    }
}
