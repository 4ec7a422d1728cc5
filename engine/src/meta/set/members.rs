//! The compiled members of a set, which all of its searchers share.

use std::sync::{Arc, OnceLock};

use crate::automata::program::Program;
use crate::automata::union::{self, Member, Union};
use crate::dialect::options::{MatchKind, Options};
use crate::error::{Error, Result};
use crate::hir::{self, Features, Kind, LoopRule, Node, SPLITS_A_PAIR};
use crate::meta::searcher::MatcherKind;
use crate::meta::{Programs, Tuning};
use crate::syntax;
use crate::unicode::text::Encoding;

pub struct Members {
    pub programs: Vec<Arc<Programs>>,
    pub options: Options,
    pub matcher: MatcherKind,
    pub tuning: Tuning,
    /// The members that the union cannot hold, in order, each with what it has that keeps it out.
    pub apart: Vec<(usize, &'static str)>,
    /// One member that declines a haystack if any does.
    wariest: Option<usize>,
    encoding: Encoding,
    union: OnceLock<Result<Arc<Union>>>,
    parts: OnceLock<Result<Vec<Arc<Union>>>>,
}

/// The options that a member has as a pattern of its own.
pub fn options_of_member(options: &Options) -> Options {
    match options.kind {
        MatchKind::All => Options { kind: MatchKind::LeftmostFirst, ..*options },
        _ => *options,
    }
}

fn compile(patterns: &[String], options: &Options) -> Result<Vec<Arc<Programs>>> {
    let (limits, options) = (options.limits, options_of_member(options));
    let most_members = limits.set_members.min(Member::MAX as usize);
    if patterns.len() > most_members {
        return Err(Error::limit("set_members", most_members));
    }
    if patterns.iter().map(String::len).sum::<usize>() > limits.pattern_length {
        return Err(Error::limit("pattern_length", limits.pattern_length));
    }
    let compile_one = |pattern: &str| -> Result<(Programs, usize)> {
        let tree = syntax::parse(pattern, &options)?;
        let (hir, class_weight) = hir::translate_weighing(&tree, pattern, &options)?;
        Ok((Programs::new(Arc::new(hir), &options)?, class_weight))
    };
    let (mut all, mut size, mut class_weight) =
        (Vec::with_capacity(patterns.len()), 0usize, 0usize);
    for (member, pattern) in patterns.iter().enumerate() {
        let (programs, own_weight) =
            compile_one(pattern).map_err(|error| error.in_member(member))?;
        size = size.saturating_add(programs.plain.hir.root.size as usize);
        class_weight = class_weight.saturating_add(own_weight);
        if size.max(class_weight) > limits.compiled_size {
            return Err(Error::limit("compiled_size", limits.compiled_size));
        }
        all.push(Arc::new(programs));
    }
    Ok(all)
}

/// What keeps a pattern out of a union over these units.
fn obstacle(program: &Program, encoding: Encoding) -> Option<&'static str> {
    let root = &program.hir.root;
    let is_one_way = |node: &Node| {
        matches!(&node.kind, Kind::Repeat(repeat, body)
            if repeat.rule == LoopRule::Java && repeat.min > 1 && repeat.checks_iterations(body))
    };
    if let Some(construct) = root.features.irregular_construct() {
        Some(construct)
    } else if encoding == Encoding::Bytes && program.encoding == Encoding::Utf8 && root.min == 0 {
        Some("an empty match between characters, beside patterns over bytes,")
    } else {
        root.descendants().any(is_one_way).then_some("a count that an empty iteration ends")
    }
}

/// How a regular pattern is best read, in a set that needs both bytes and characters.
#[derive(Clone, Copy, PartialEq, Eq)]
enum BestEncoding {
    Characters,
    Bytes,
    /// With assertions on characters, which a DFA over bytes cannot test.
    Both,
}

impl BestEncoding {
    fn of(program: &Program) -> BestEncoding {
        match (union::needs_bytes(program), program.hir.root.has(Features::WIDE)) {
            (false, _) => BestEncoding::Characters,
            (true, false) => BestEncoding::Bytes,
            (true, true) => BestEncoding::Both,
        }
    }
}

impl Members {
    pub fn new(
        patterns: &[String],
        options: &Options,
        matcher: MatcherKind,
        tuning: Tuning,
    ) -> Result<Members> {
        if options.kind == MatchKind::Lex {
            return Err(Error::unsupported("lex's rule in a set"));
        }
        let programs = compile(patterns, options)?;
        let plain = || programs.iter().map(|programs| &*programs.plain);
        let encoding = union::common_encoding(plain().filter(|program| program.is_regular()));
        let apart = plain()
            .enumerate()
            .filter_map(|(member, program)| Some((member, obstacle(program, encoding)?)))
            .collect();
        let wariest = plain().position(|program| program.hir.splits_pairs);
        let options = Options { kind: options.match_kind(), ..*options };
        let (union, parts) = (OnceLock::new(), OnceLock::new());
        Ok(Members { programs, options, matcher, tuning, apart, wariest, encoding, union, parts })
    }

    #[inline]
    pub fn admit(&self, haystack: &[u8]) -> Result<()> {
        match self.wariest {
            Some(member) if self.programs[member].plain.hir.declines(haystack) => {
                Err(Error::unsupported(SPLITS_A_PAIR).in_member(member))
            }
            _ => Ok(()),
        }
    }

    pub fn is_apart(&self, member: usize) -> bool {
        self.apart.binary_search_by_key(&member, |&(apart, _)| apart).is_ok()
    }

    /// Refuses a set with a member that the union cannot hold. `place` ends the message.
    pub fn require_regular(&self, place: &str) -> Result<()> {
        let Some(&(member, construct)) = self.apart.first() else { return Ok(()) };
        Err(Error::unsupported(&format!("{construct} {place}")).in_member(member))
    }

    /// The form of a member that automata are built from.
    pub fn program(&self, member: usize) -> &Arc<Program> {
        let programs = &self.programs[member];
        if self.tuning.rewrites { programs.rewritten() } else { &programs.plain }
    }

    fn regular(&self) -> Vec<usize> {
        (0..self.programs.len()).filter(|&member| !self.is_apart(member)).collect()
    }

    fn join(&self, encoding: Encoding, joined: &[usize]) -> Result<Arc<Union>> {
        let trees =
            joined.iter().map(|&member| (member as Member, self.program(member).hir.clone()));
        Union::new(trees.collect(), encoding, self.options.limits).map(Arc::new)
    }

    /// All members but those apart.
    pub fn union(&self) -> Result<Arc<Union>> {
        self.union.get_or_init(|| self.join(self.encoding, &self.regular())).clone()
    }

    fn have_one_reading(&self) -> bool {
        let is_wide = |programs: &Arc<Programs>| programs.plain.hir.root.has(Features::WIDE);
        self.encoding == Encoding::Utf8 || !self.programs.iter().any(is_wide)
    }

    /// The same members, in one union for each reading if they need several. Otherwise one pattern
    /// over bytes would have all others lowered, and one `\b` among those would rule out the DFA.
    pub fn parts(&self) -> Result<Vec<Arc<Union>>> {
        if self.have_one_reading() {
            return Ok(vec![self.union()?]);
        }
        self.parts.get_or_init(|| self.parts_of(&self.regular())).clone()
    }

    /// As `parts`, for some of those members. No union is empty.
    pub fn parts_of(&self, some: &[usize]) -> Result<Vec<Arc<Union>>> {
        let best_in = |best: BestEncoding| {
            let is_best = |&member: &usize| BestEncoding::of(&self.programs[member].plain) == best;
            some.iter().copied().filter(is_best).collect()
        };
        let parts = match self.have_one_reading() {
            true => vec![(self.encoding, some.to_vec())],
            false => vec![
                (Encoding::Utf8, best_in(BestEncoding::Characters)),
                (Encoding::Bytes, best_in(BestEncoding::Bytes)),
                (Encoding::Bytes, best_in(BestEncoding::Both)),
            ],
        };
        let parts = parts.into_iter().filter(|(_, joined)| !joined.is_empty());
        parts.map(|(encoding, joined)| self.join(encoding, &joined)).collect()
    }
}
