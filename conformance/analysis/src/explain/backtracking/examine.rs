//! Examines a pattern or a lookbehind with ever more exact graphs, until one settles it.

use rexam_engine::internals::hir::Node;

use super::ambiguity::Ambiguity;
use super::bounded::{self, CappedGrowth};
use super::hunt::AttackSearch;
use super::machine::{Lookbehinds, PathMachine};
use super::paths::{Paths, Rivals};
use super::reader::PathReader;
use super::spelling::AttackAlphabet;
use super::{Complexity, Growth, crowds, widen};

pub const TOO_LARGE: &str = "the pattern is too large to analyse";

/// What is known of the pattern, or of one lookbehind.
pub enum Assessment {
    /// It has at most so many paths at one byte: on any text, or on those that a search tried.
    Few {
        paths: u64,
        is_proved: bool,
    },
    Unknown(&'static str),
    Slow(Growth),
}

fn reader<'s>(root: &Node, spelling: &'s AttackAlphabet) -> Option<PathReader<'s>> {
    let with = |lookbehinds| PathReader::new(PathMachine::of(root, lookbehinds)?, spelling);
    with(Lookbehinds::Watched).or_else(|| with(Lookbehinds::InDoubt))
}

fn proof(hunt: &AttackSearch, paths: &Paths, ambiguity: &Ambiguity) -> Option<Assessment> {
    let ceiling = ambiguity.is_absent().then(|| crowds::ceiling(paths, hunt.most_paths))??;
    Some(Assessment::Few { paths: ceiling, is_proved: true })
}

/// For a pattern whose counts cannot be written out.
fn examine_opened(hunt: &mut AttackSearch, root: &Node) -> Option<Assessment> {
    // Open counts match more than the pattern does, so no match may be taken for sure.
    let opened = Node::concat([widen::open_counts(root), widen::doubt()]);
    let reader = reader(&opened, hunt.spelling)?;
    let paths = Paths::of(&reader, Rivals::None)?;
    let ambiguity = Ambiguity::of(&paths);
    if let Some(finding) = proof(hunt, &paths, &ambiguity) {
        return Some(finding);
    }
    let growth =
        hunt.exponential(&paths, &ambiguity).or_else(|| hunt.polynomial(&paths, &ambiguity))?;
    Some(Assessment::Slow(Growth { is_bounded: root.max.is_some(), ..growth }))
}

/// The ambiguity that the pattern would have if its counts were loops.
fn ambiguity_of_counts(root: &Node, spelling: &AttackAlphabet) -> Option<Ambiguity> {
    let opened = widen::open_counts(root);
    if opened == *root {
        return None;
    }
    let reader = reader(&opened, spelling)?;
    let mut ambiguity =
        Paths::with_rivals(&reader).as_ref().map(Ambiguity::at_a_glance).unwrap_or_default();
    // A count that is opened may succeed too soon, and as a rival it then hides what it does.
    let doubtful = Node::concat([opened, widen::doubt()]);
    let reader = self::reader(&doubtful, spelling)?;
    let unblocked = Ambiguity::of(&Paths::of(&reader, Rivals::None)?);
    ambiguity.doubling.extend(unblocked.doubling);
    ambiguity.overlapping.extend(unblocked.overlapping);
    Some(ambiguity)
}

/// For a pattern that the graph without rivals does not prove linear.
fn examine_closely(
    hunt: &mut AttackSearch,
    root: &Node,
    paths: &Paths,
    loops: &Ambiguity,
) -> Assessment {
    if let Some(growth) = hunt.exponential(paths, loops) {
        return Assessment::Slow(growth);
    }
    let polynomial = hunt.polynomial(paths, loops);
    let counts = ambiguity_of_counts(root, hunt.spelling).unwrap_or_default();
    let known_degree =
        polynomial.as_ref().and_then(|assessment| assessment.class.degree()).unwrap_or(1);
    match (bounded::find(hunt, paths, [loops, &counts], known_degree), polynomial) {
        (CappedGrowth::Slow(growth), _) if growth.class == Complexity::Exponential => {
            Assessment::Slow(growth)
        }
        (_, Some(mut growth)) => {
            if !loops.doubling.is_empty() {
                growth.reason += "; it may be exponential, but no haystack showed that";
            }
            Assessment::Slow(growth)
        }
        (CappedGrowth::Slow(growth), None) => Assessment::Slow(growth),
        _ if !loops.doubling.is_empty() => Assessment::Unknown(
            "a loop seems to match one text in two ways, but no slow haystack was found",
        ),
        _ if loops.is_partial => Assessment::Unknown(TOO_LARGE),
        _ if !loops.overlapping.is_empty() => {
            Assessment::Unknown("two loops seem to overlap, but no slow haystack was found")
        }
        (CappedGrowth::Unconfirmed, None) => {
            Assessment::Unknown("counts seem to allow many paths, but no slow haystack was found")
        }
        (CappedGrowth::Unexplored, None) => Assessment::Unknown(TOO_LARGE),
        (CappedGrowth::Small(paths), None) => Assessment::Few { paths, is_proved: false },
    }
}

fn examine_exact(hunt: &mut AttackSearch, root: &Node) -> Option<Assessment> {
    let reader = reader(root, hunt.spelling)?;
    let mut paths = Paths::of(&reader, Rivals::None)?;
    let mut loops = Ambiguity::of(&paths);
    if let Some(finding) = proof(hunt, &paths, &loops) {
        return Some(finding);
    }
    if let Some(exact) = Paths::with_rivals(&reader) {
        let exact_loops = Ambiguity::of(&exact);
        if let Some(finding) = proof(hunt, &exact, &exact_loops) {
            return Some(finding);
        }
        // A search of the larger graph that found nothing in its time is of no use.
        if loops.is_partial || !exact_loops.is_partial || !exact_loops.overlapping.is_empty() {
            (paths, loops) = (exact, exact_loops);
        }
    }
    Some(examine_closely(hunt, root, &paths, &loops))
}

pub fn examine(hunt: &mut AttackSearch, root: &Node) -> Assessment {
    let finding = examine_exact(hunt, root).or_else(|| examine_opened(hunt, root));
    match finding.unwrap_or(Assessment::Unknown(TOO_LARGE)) {
        Assessment::Unknown(reason) => {
            hunt.guess(root).map_or(Assessment::Unknown(reason), Assessment::Slow)
        }
        finding => finding,
    }
}
