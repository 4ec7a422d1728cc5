//! Proves that two meanings give the same answers, or finds a shortest text on which they need not.

use rexam_engine::internals::hir::Preference;
use rexam_engine::internals::hir::regularize::regularize;
use rexam_engine::internals::hir::{Features, Hir, Kind, LoopRule, Node};
use rexam_engine::internals::syntax::ast::Openness;

use super::backward::SearchKinds;
use super::problem::{Equivalence, LARGEST_NFA, Problem};
use super::restriction::{Restriction, astral};
use super::texts::Texts;
use super::{Sameness, assertions, backward, bytes, fates, forward, halves, normal_form, sketch};

/// Deeper patterns are beyond every peer.
pub const DEEPEST: usize = 250;
/// Each loop whose rule is left open doubles the meanings that must be compared.
const MOST_OPEN_LOOPS: u32 = 4;

/// Why there is no proof, if the automata differ on a text and the engines do not.
pub const HIDDEN: &str =
    "one attempt to match can differ, but no text was found on which that changes the matches";

pub enum Proof {
    /// How that was shown.
    Same(&'static str),
    /// An attempt in this text gives two results, and none does in a shorter one.
    Separated(String),
    /// More work might settle it.
    TooLarge,
    /// Why no proof can be had.
    Open(String),
}

fn holds_at_origin(node: &Node) -> bool {
    match &node.kind {
        Kind::Alternation(branches) => branches.iter().any(holds_at_origin),
        kind => *kind == Kind::SearchStart,
    }
}

/// Whether the node may match the empty text where `\G` holds.
fn may_be_empty_at_origin(node: &Node) -> bool {
    match &node.kind {
        Kind::Ahead { negated: true, body } => !holds_at_origin(body),
        Kind::Behind { negated: true, branches } => {
            !branches.iter().any(|branch| holds_at_origin(&branch.body))
        }
        Kind::Concat(items) => items.iter().all(may_be_empty_at_origin),
        Kind::Alternation(branches) => branches.iter().any(may_be_empty_at_origin),
        Kind::Capture(_, body) => may_be_empty_at_origin(body),
        _ => node.min == 0,
    }
}

/// Whether the two go on from one match to the next alike.
fn step_alike([a, b]: [&Hir; 2], texts: Texts) -> bool {
    let may_end_early = a.root.has(Features::KEEP | Features::VERB);
    let is_never_empty = a.root.min > 0 && !may_end_early;
    let tests_origin = (a.features() | b.features()).any(Features::SEARCH_START)
        && (may_end_early || may_be_empty_at_origin(&a.root));
    let continue_alike =
        a.stepping_breaks_continuation == b.stepping_breaks_continuation || !tests_origin;
    let start_alike = a.text == b.text || texts.is_ascii();
    let has_bytes = (a.features() | b.features()).any(Features::HIGH_BYTE);
    let after_empty_alike =
        continue_alike && start_alike && a.crlf_is_one_newline == b.crlf_is_one_newline;
    after_empty_alike || is_never_empty && (start_alike || !has_bytes)
}

fn is_open_loop(node: &Node) -> bool {
    matches!(&node.kind, Kind::Repeat(repeat, body) if repeat.max.is_none() && body.min == 0)
}

fn open_loops(hir: &Hir) -> u32 {
    let loops = hir.root.descendants().filter(|node| is_open_loop(node));
    if hir.unspecified.loop_rule { loops.count() as u32 } else { 0 }
}

/// Whether the dialect's own engine may answer otherwise than the tree says, apart from the choice
/// of a rule for each loop.
fn is_left_open(hir: &Hir, scope: Sameness) -> bool {
    let may_fold_to_several = hir.unspecified.multi_character_folding && hir.has_caseless_part;
    let is_open_beyond_ascii = hir.splits_pairs && !hir.has_halves()
        || may_fold_to_several
        || hir.openness == Openness::BeyondAscii;
    let goes_beyond_ascii = !scope.texts.is_ascii() || hir.root.has(Features::WIDE);
    is_open_beyond_ascii && goes_beyond_ascii
        || hir.openness == Openness::Everywhere
        || hir.root.descendants().any(|node| match &node.kind {
            Kind::Repeat(repeat, body) => {
                let may_end_early =
                    hir.unspecified.end_of_empty_repeats && repeat.max.is_none_or(|max| max > 1);
                may_end_early && body.min == 0
            }
            Kind::Behind { branches, .. } => {
                let varies = branches.iter().any(|branch| {
                    branch.body.max != Some(branches[0].body.min)
                        || branch.body.max != Some(branch.body.min)
                });
                hir.unspecified.lookbehind_groups && varies && node.has(Features::CAPTURE)
            }
            Kind::Verb(..) => hir.unspecified.hopeless_attempts,
            Kind::Call { .. } => hir.unspecified.call_depth.is_some(),
            _ => false,
        })
}

/// The node with Perl's or regex's rule in each open loop, as the low bits of `choices` say.
fn with_loop_rules(node: &Node, choices: &mut u32) -> Node {
    let mut node = node.map_children(|child| with_loop_rules(child, choices));
    if is_open_loop(&node)
        && let Kind::Repeat(repeat, _) = &mut node.kind
    {
        repeat.rule = if *choices & 1 == 0 { LoopRule::Perl } else { LoopRule::Rust };
        *choices >>= 1;
    }
    node
}

/// The root without the groups that are not compared, unless the pattern reads them.
fn compared_part(hir: &Hir, scope: Sameness) -> Node {
    if scope.has_groups || hir.root.has(Features::STATEFUL) {
        hir.root.clone()
    } else {
        normal_form::without_groups(&hir.root)
    }
}

fn have_one_tree(hirs: [&Hir; 2], scope: Sameness) -> bool {
    let roots = hirs.map(|hir| compared_part(hir, scope));
    let are_equal =
        |[a, b]: &[Node; 2]| normal_form::of(a, scope.texts) == normal_form::of(b, scope.texts);
    are_equal(&roots)
        || are_equal(&roots.each_ref().map(|root| assertions::within_neighbours(root, None, None)))
}

/// Whether nothing at all tells the two apart: no part of the tree, and nothing that is left open.
pub fn are_read_alike(hirs: [&Hir; 2], scope: Sameness) -> bool {
    let [a, b] = hirs;
    a.nesting.max(b.nesting) <= DEEPEST
        && (a.has_halves() == b.has_halves() || scope.texts.is_ascii())
        && step_alike(hirs, scope.texts)
        && (is_left_open(a, scope), open_loops(a)) == (is_left_open(b, scope), open_loops(b))
        && have_one_tree(hirs, scope)
}

/// What a group in a negative lookaround captures is never seen.
fn without_unseen_groups(node: &Node) -> Node {
    match &node.kind {
        _ if node.has(Features::STATEFUL) => node.clone(),
        Kind::Ahead { negated: true, .. } | Kind::Behind { negated: true, .. } => {
            normal_form::without_groups(node)
        }
        _ => node.map_children(without_unseen_groups),
    }
}

/// The root as the automata take it, or the construct that they do not take.
fn for_automata(root: &Node, scope: Sameness) -> Result<Node, &'static str> {
    let root = normal_form::within(root, scope.texts);
    let mut root = if root.has(Features::BACKREF) { regularize(&root) } else { root };
    if !root.has(Features::STATEFUL) {
        let erase =
            if scope.has_groups { without_unseen_groups } else { normal_form::without_groups };
        root = erase(&root);
    }
    match fates::obstacle(&root) {
        Some(construct) => Err(construct),
        None if root.has(Features::HIGH_BYTE) => Err("raw bytes"),
        None => Ok(root),
    }
}

fn by_automata(
    roots: [&Node; 2],
    group_count: usize,
    scope: Sameness,
    searches: SearchKinds,
    most_work: usize,
) -> Proof {
    let roots = match roots.map(|root| for_automata(root, scope)) {
        [Ok(a), Ok(b)] => [a, b],
        [Err(construct), _] | [_, Err(construct)] => {
            return Proof::Open(format!("no automaton can prove this of {construct}"));
        }
    };
    if roots.iter().any(|root| root.size as usize > LARGEST_NFA) {
        return Proof::Open("the automata are too large for a proof".to_owned());
    }
    let is_regular = !roots.iter().any(|root| root.has(Features::IRREGULAR));
    let can_go_forward = is_regular && searches == SearchKinds::FromAnyPlace;
    let Some(problem) = Problem::new(roots, group_count, scope.texts) else {
        return Proof::Open("it tells too many characters apart for a proof".to_owned());
    };
    // Counts that need many states in one direction often need few in the other.
    let outcome = match can_go_forward.then(|| forward::compare(&problem, most_work)) {
        None | Some(Equivalence::TooLarge) => backward::compare(&problem, searches, most_work),
        Some(outcome) => outcome,
    };
    match outcome {
        Equivalence::Same => Proof::Same("their automata are equivalent"),
        Equivalence::Separated(text) => Proof::Separated(text),
        Equivalence::TooLarge => Proof::TooLarge,
    }
}

/// Texts on which the two may well differ.
pub fn guesses(roots: [&Node; 2], texts: Texts, most_work: usize) -> Vec<String> {
    let scope = Sameness { texts, has_groups: false };
    let [a, b] = roots.map(|root| normal_form::within(&sketch::of(root), texts));
    let separate = |[a, b]: [Node; 2]| match by_automata(
        [&a, &b],
        1,
        scope,
        SearchKinds::FromAnyPlace,
        most_work,
    ) {
        Proof::Separated(text) => Some(text),
        _ => None,
    };
    let pairs = sketch::close_ups(&a, &b).into_iter().chain([[a, b]]);
    let mut all: Vec<String> = pairs.filter_map(separate).collect();
    for text in all.clone() {
        all.extend(roots.into_iter().flat_map(|root| bytes::overflowing(&text, root)));
    }
    all.sort_by_key(String::len);
    all
}

/// Every tree that the dialect's engine may follow, besides the one that the model does.
fn other_readings(hir: &Hir) -> Vec<Node> {
    let choices = 0..1 << open_loops(hir);
    let readings = choices.map(|mut choices| with_loop_rules(&hir.root, &mut choices));
    readings.filter(|root| open_loops(hir) > 0 && *root != hir.root).collect()
}

/// For a search that starts anywhere in a text.
pub fn prove(hirs: [&Hir; 2], scope: Sameness, most_work: usize) -> Proof {
    prove_for(hirs, scope, SearchKinds::FromAnyPlace, most_work)
}

/// For the searches that go through all matches of a text. Those never start within a match, which
/// is the only place where `\s+$` and `(?<!\s)\s+$` differ.
pub fn prove_through_the_text(hirs: [&Hir; 2], scope: Sameness, most_work: usize) -> Proof {
    if hirs.iter().any(|hir| hir.root.has(Features::SEARCH_START) || hir.crlf_is_one_newline) {
        return Proof::Open(HIDDEN.to_owned());
    }
    match prove_for(hirs, scope, SearchKinds::ThroughTheText, most_work) {
        Proof::Same(_) => Proof::Same(
            "their automata find the same matches in every text, though a search that starts in the \
            middle of one can differ",
        ),
        other => other,
    }
}

fn prove_for(hirs: [&Hir; 2], scope: Sameness, searches: SearchKinds, most_work: usize) -> Proof {
    if hirs.iter().any(|hir| hir.nesting > DEEPEST) {
        return Proof::Open("it is nested too deep for a proof".to_owned());
    }
    if hirs.iter().any(|hir| hir.has_halves()) && !scope.texts.is_ascii() {
        return prove_with_halves(hirs, scope, searches, most_work);
    }
    prove_over_one_alphabet(hirs, scope, searches, most_work)
}

/// For two patterns of which one or both can match half a character.
fn prove_with_halves(
    hirs: [&Hir; 2],
    scope: Sameness,
    searches: SearchKinds,
    most_work: usize,
) -> Proof {
    let narrow = Restriction::without(astral());
    let restricted = hirs.map(|hir| narrow.applied_to(hir));
    match prove_over_one_alphabet(restricted.each_ref(), scope, searches, most_work) {
        Proof::Same(_) => {}
        Proof::Separated(text) => return Proof::Separated(narrow.admitted(&text)),
        unsettled => return unsettled,
    }
    let on_units = Sameness { texts: Texts::Any, ..scope };
    let both_have_halves = hirs.iter().all(|hir| hir.has_halves());
    if both_have_halves
        && let same @ Proof::Same(_) = prove_over_one_alphabet(hirs, on_units, searches, most_work)
    {
        return same;
    }
    let group_count = group_count(hirs, scope);
    for roots in halves::questions(hirs) {
        match by_automata(
            roots.each_ref(),
            group_count,
            on_units,
            SearchKinds::FromAnyPlace,
            most_work,
        ) {
            Proof::Same(_) => {}
            Proof::Separated(units) if scope.texts.has(&halves::as_text(&units)) => {
                return Proof::Separated(halves::as_text(&units));
            }
            Proof::Separated(_) => return Proof::Open("they differ on other text".to_owned()),
            unsettled => return unsettled,
        }
    }
    if both_have_halves {
        // A match may end inside a character, and the next search starts there.
        return Proof::Open("they can differ inside a character".to_owned());
    }
    Proof::Same("their automata are equivalent, also on the halves of a character in UTF-16")
}

fn group_count(hirs: [&Hir; 2], scope: Sameness) -> usize {
    if scope.has_groups { hirs[0].names.len().max(hirs[1].names.len()) } else { 1 }
}

fn prove_over_one_alphabet(
    hirs: [&Hir; 2],
    scope: Sameness,
    searches: SearchKinds,
    most_work: usize,
) -> Proof {
    let [a, b] = hirs;
    let takes_longest = hirs.iter().any(|hir| hir.preference != Preference::First);
    if takes_longest && (a.preference, &a.root) != (b.preference, &b.root) {
        return Proof::Open("the proofs do not cover the longest match".to_owned());
    }
    let as_characters = |hir: &Hir| {
        let root = hir.root.has(Features::HIGH_BYTE).then(|| bytes::as_characters(&hir.root))??;
        Some(hir.map(|_| root.clone()))
    };
    let converted = hirs.map(as_characters);
    let hirs = [0, 1].map(|side| converted[side].as_ref().unwrap_or(hirs[side]));
    let group_count = group_count(hirs, scope);
    let compare = |roots: [&Node; 2]| by_automata(roots, group_count, scope, searches, most_work);
    let how = if have_one_tree(hirs, scope) {
        "both have the same tree"
    } else {
        match compare(hirs.map(|hir| &hir.root)) {
            Proof::Same(how) => how,
            other => return other,
        }
    };
    let left_open = || Proof::Open("the dialect leaves the answer open".to_owned());
    if hirs.iter().any(|hir| is_left_open(hir, scope) || open_loops(hir) > MOST_OPEN_LOOPS) {
        return left_open();
    }
    for hir in hirs {
        for reading in other_readings(hir) {
            match compare([&hir.root, &reading]) {
                Proof::Same(_) => {}
                Proof::Open(_) => return left_open(),
                other => return other,
            }
        }
    }
    if step_alike(hirs, scope.texts) {
        Proof::Same(how)
    } else {
        Proof::Open("they go on from an empty match in different ways".to_owned())
    }
}
