//! How the time of one search can grow in a plain backtracking engine.
//!
//! The pattern is [`widen`]ed and compiled to a [`machine`], whose [`paths`] form a graph. Loops of
//! the graph with an [`ambiguity`] make the paths grow without end. Where there is none, counts
//! may still gather vast [`crowds`] of paths. Either suggests a [`text`], and a pattern is called
//! slow only if the [`hunt`], or that for [`bounded`] growth, finds one on which a [`trial`] of the
//! model is that slow.

mod ambiguity;
mod bounded;
mod crowds;
mod examine;
mod hunt;
mod idle;
mod machine;
pub mod mend;
mod paths;
#[cfg(test)]
mod properties;
mod reader;
pub mod slow_parts;
mod spelling;
pub mod text;
mod trial;
mod widen;

use rexam_engine::internals::hir::{Features, Hir, Kind, LoopRule, Node, Preference};
use rexam_oracle::case::Case;
use rexam_oracle::text::counted;

use self::examine::{Assessment, TOO_LARGE, examine};
use self::hunt::{AttackSearch, Examined};
use self::spelling::AttackAlphabet;
use self::text::Attack;
use self::trial::AttackRunner;

/// The most paths that a linear pattern may have at one byte. At 10 ns a path, 100 KB of the worst
/// text then takes about a second.
const MOST_PATHS: u64 = 1024;

/// A long list of words has a path for each that begins alike, which is its length and no ambiguity.
const PATHS_PER_BRANCH: u64 = 8;
/// After so many lookbehinds that are not proved harmless, the rest are not examined.
const MOST_HARD_LOOKBEHINDS: usize = 4;

/// From the least grave to the gravest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Complexity {
    Linear,
    Unknown,
    Polynomial { degree: u32 },
    Exponential,
}

impl Complexity {
    pub fn name(self) -> &'static str {
        match self {
            Complexity::Linear => "linear",
            Complexity::Unknown => "unknown",
            Complexity::Polynomial { .. } => "polynomial",
            Complexity::Exponential => "exponential",
        }
    }

    pub fn degree(self) -> Option<u32> {
        if let Complexity::Polynomial { degree } = self { Some(degree) } else { None }
    }
}

pub struct Growth {
    pub class: Complexity,
    /// Whether counts, or the length of the pattern, cap the growth.
    pub is_bounded: bool,
    pub reason: String,
    /// Every slow verdict has one.
    pub attack: Option<Attack>,
}

impl Growth {
    fn slow(class: Complexity, reason: &str, attack: Attack) -> Growth {
        Growth { attack: Some(attack.simplified()), ..Growth::without_attack(class, reason) }
    }

    fn without_attack(class: Complexity, reason: &str) -> Growth {
        Growth { class, is_bounded: false, reason: reason.to_owned(), attack: None }
    }

    /// Greater for a graver verdict. Of two polynomials, one that never levels off is the graver.
    pub fn gravity(&self) -> impl Ord + use<> {
        let is_endless = self.attack.is_some() && !self.is_bounded;
        (self.class == Complexity::Exponential, is_endless, self.class)
    }
}

/// regex's rule for empty loops prunes paths, which no plain backtracker does. The other rules are
/// those of backtrackers, and each tries paths of its own.
fn with_perl_loops(node: &Node) -> Node {
    let mut node = node.map_children(with_perl_loops);
    if let Kind::Repeat(repeat, _) = &mut node.kind
        && repeat.rule == LoopRule::Rust
    {
        repeat.rule = LoopRule::Perl;
    }
    node
}

fn most_paths(root: &Node) -> u64 {
    let branches = |node: &Node| match &node.kind {
        Kind::Alternation(branches) => branches.len() as u64,
        _ => 0,
    };
    root.descendants().map(|node| PATHS_PER_BRANCH * branches(node)).fold(MOST_PATHS, u64::max)
}

fn examine_lookbehinds(
    hunt: &mut AttackSearch,
    lookbehinds: &[widen::Lookbehind],
) -> Vec<Assessment> {
    let mut findings = Vec::new();
    let mut hard = 0;
    for lookbehind in lookbehinds {
        if hard == MOST_HARD_LOOKBEHINDS {
            findings.push(Assessment::Unknown(TOO_LARGE));
            break;
        }
        hunt.part = Examined::Lookbehind { is_backward: lookbehind.is_backward };
        let finding = examine(hunt, &lookbehind.root);
        hard += usize::from(!matches!(finding, Assessment::Few { is_proved: true, .. }));
        findings.push(finding);
    }
    findings
}

/// The verdict on a pattern, from the finding on it and those on its lookbehinds.
fn verdict(findings: Vec<Assessment>, most_paths: u64) -> Growth {
    let mut others = Vec::new();
    let mut crowds = Vec::new();
    let mut is_all_proved = true;
    for finding in findings {
        match finding {
            Assessment::Slow(growth) => others.push(growth),
            Assessment::Unknown(reason) => {
                others.push(Growth::without_attack(Complexity::Unknown, reason))
            }
            Assessment::Few { paths, is_proved } => {
                crowds.push(paths);
                is_all_proved &= is_proved;
            }
        }
    }
    if let Some(gravest) = others.into_iter().rev().max_by_key(Growth::gravity) {
        return gravest;
    }
    // Each path of the pattern may run a lookbehind.
    let paths = crowds[0] * crowds[1..].iter().max().unwrap_or(&1);
    if paths > most_paths {
        let reason = "many paths may each run a lookbehind that has many paths";
        return Growth::without_attack(Complexity::Unknown, reason);
    }
    let paths = counted(paths, "path");
    let reason = if is_all_proved {
        format!("no text has more than {paths} at one byte")
    } else {
        format!("no loop is ambiguous, and no text tried had more than {paths} at one byte")
    };
    Growth::without_attack(Complexity::Linear, &reason)
}

/// The pattern as a backtracker without optimizations runs it.
fn as_plainly_run(hir: &Hir) -> Hir {
    let mut hir = hir.map(with_perl_loops);
    (hir.shortcuts, hir.preference) = (None, Preference::First);
    hir
}

pub fn growth(case: &Case, hir: &Hir) -> Growth {
    let unknown = |reason| Growth::without_attack(Complexity::Unknown, reason);
    if hir.root.has(Features::HIGH_BYTE) {
        return unknown("patterns with raw bytes are not analysed");
    } else if hir.root.has(Features::DETOUR | Features::SCRIPT_RUN) {
        return unknown("non-atomic lookaround, scans and script runs are not analysed");
    }
    let hir = as_plainly_run(hir);
    let widen::Widened { root, is_partial } = widen::widen(&hir);
    let Some(spelling) = AttackAlphabet::of(&root) else { return unknown(TOO_LARGE) };
    let lookbehinds = widen::lookbehinds(&root);
    let has_endless_lookbehind = lookbehinds.iter().any(|lookbehind| lookbehind.root.max.is_none());
    let mut hunt = AttackSearch {
        trial: &mut AttackRunner::new(&hir, case),
        spelling: &spelling,
        sample: &spelling.sample(&root),
        part: Examined::Pattern,
        most_paths: most_paths(&root),
        hidden_degrees: has_endless_lookbehind.into(),
    };
    let mut findings = vec![examine(&mut hunt, &root)];
    findings.extend(examine_lookbehinds(&mut hunt, &lookbehinds));
    if is_partial {
        findings.push(Assessment::Unknown("recursion is followed only a few calls deep"));
    }
    if case.tree().is_ok_and(|tree| idle::has_idle_choices(&tree.root)) {
        findings.push(Assessment::Unknown("a count repeats a choice that consumes nothing"));
    }
    verdict(findings, hunt.most_paths)
}
