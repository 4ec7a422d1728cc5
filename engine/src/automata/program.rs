//! A pattern made ready for the matchers. Each part is built when a matcher first asks for it.

use std::sync::{Arc, OnceLock};

use super::alphabet::Alphabet;
use super::nfa;
use super::nfa::{GroupRecording, Nfa};
use crate::dialect::options::{Limits, MatchKind, Options};
use crate::error::{Error, Result};
use crate::hir;
use crate::hir::{Features, Hir, Node, lower, origin, regularize, rewrite};
use crate::syntax;
use crate::syntax::deep;
use crate::unicode::text::{Direction, Encoding};

type Lazy<T> = OnceLock<Result<Arc<T>>>;

pub struct Program {
    pub hir: Arc<Hir>,
    /// What the matchers take for one unit.
    pub encoding: Encoding,
    pub kind: MatchKind,
    pub limits: Limits,
    /// Whether every match starts at the start of the haystack.
    pub anchored: bool,
    /// Whether every match starts there, or where `\G` holds.
    pub anchored_at_origin: bool,
    alphabet: Lazy<Alphabet>,
    with_groups: Lazy<Nfa>,
    forward: Lazy<Nfa>,
    backward: Lazy<Nfa>,
}

pub fn parse(pattern: &str, options: &Options) -> Result<Hir> {
    hir::translate(&syntax::parse(pattern, options)?, pattern, options)
}

impl Program {
    pub fn new(mut hir: Arc<Hir>, options: &Options) -> Result<Program> {
        if options.kind == MatchKind::All {
            return Err(Error::unsupported("the match kind `All` in a `Regex`: use a `RegexSet`"));
        }
        let encoding = choose_encoding(&hir);
        if encoding == Encoding::Bytes && hir.features().any(Features::WIDE) {
            let trees = || hir.trailing.iter().chain([&hir.root]);
            let size = deep::run(hir.nesting, || {
                trees().map(lower::lowered_size).fold(0, usize::saturating_add)
            });
            if size > options.limits.compiled_size {
                return Err(Error::limit("compiled_size", options.limits.compiled_size));
            }
            hir = Arc::new(hir.map(lower::to_bytes));
        }
        Ok(Program::of(hir, encoding, options.match_kind(), options.limits))
    }

    /// The pattern on characters, if this is on bytes only because it can match the empty text, and
    /// if a search from between two characters can never find that inside one. `hir` is what this was
    /// made from. Such a program is far smaller, and a DFA can test its word boundaries.
    pub fn on_characters(&self, hir: &Arc<Hir>) -> Option<Program> {
        let (features, root) = (hir.features(), &hir.root);
        let is_lowered = self.encoding == Encoding::Bytes && features.any(Features::WIDE);
        let is_simple = self.kind == MatchKind::LeftmostFirst
            && !features.any(Features::HIGH_BYTE | Features::VERB);
        let stays_between =
            || hir::start::always_matches(root) || hir::start::is_between_characters(root);
        (is_lowered && is_simple && deep::run(hir.nesting, stays_between))
            .then(|| Program::of(hir.clone(), Encoding::Utf8, self.kind, self.limits))
    }

    /// The same pattern after the rewrites, on the same units.
    pub fn rewritten(&self) -> Program {
        self.map(rewrite::simplify)
    }

    /// The same with fewer irregular constructs, for a search that goes on to the haystack's end.
    pub fn regularized(&self) -> Program {
        self.map(|root| rewrite::simplify(&regularize::regularize(root)))
    }

    /// The pattern for attempts that start after the place where `\G` holds, if those can do without it.
    pub fn past_origin(&self) -> Option<Program> {
        let is_wanted = self.kind != MatchKind::Lex && !self.anchored_at_origin;
        (is_wanted && deep::run(self.hir.nesting, || origin::is_left_behind(&self.hir.root)))
            .then(|| self.map(origin::without))
    }

    /// A pattern whose matches start where these do and reach the end, if a last lookahead makes one.
    pub fn to_the_end(&self) -> Option<Program> {
        let (root, consuming) = (&self.hir.root, hir::start::consuming_last_lookahead);
        let is_wanted = root.has(Features::LOOKAROUND) && !self.anchored;
        let reaches =
            || !hir::start::reaches_the_end(root) && hir::start::reaches_the_end(&consuming(root));
        (is_wanted && deep::run(self.hir.nesting, reaches)).then(|| self.map(consuming))
    }

    fn map(&self, pass: impl Fn(&Node) -> Node + Sync) -> Program {
        Program::of(Arc::new(self.hir.map(pass)), self.encoding, self.kind, self.limits)
    }

    fn of(hir: Arc<Hir>, encoding: Encoding, kind: MatchKind, limits: Limits) -> Program {
        debug_assert!(
            encoding == Encoding::Utf8 || lower::is_lowered(&hir.root),
            "a program over bytes consumes no wider unit"
        );
        Program {
            anchored: deep::run(hir.nesting, || hir::start::is_anchored(&hir.root)),
            anchored_at_origin: deep::run(hir.nesting, || {
                hir::start::is_anchored_at_origin(&hir.root)
            }),
            hir,
            encoding,
            kind,
            limits,
            alphabet: Lazy::new(),
            with_groups: Lazy::new(),
            forward: Lazy::new(),
            backward: Lazy::new(),
        }
    }

    /// Groups, with group 0.
    pub fn group_count(&self) -> usize {
        self.hir.names.len()
    }

    /// Whether a DFA can take it.
    pub fn is_regular(&self) -> bool {
        self.require_regular("", Features::NONE).is_ok()
    }

    /// Refuses, in the name of `matcher`, a pattern that is irregular beyond what it `takes`.
    pub fn require_regular(&self, matcher: &str, takes: Features) -> Result<()> {
        let lex = (self.kind == MatchKind::Lex).then_some("lex's rule");
        match lex.or_else(|| self.hir.features().except(takes).irregular_construct()) {
            Some(construct) => {
                Err(Error::unsupported(&format!("{construct} in the {matcher} matcher")))
            }
            None => Ok(()),
        }
    }

    pub fn alphabet(&self) -> Result<Arc<Alphabet>> {
        let build = || {
            let foreign =
                if self.encoding == Encoding::Bytes { Features::WIDE } else { Features::HIGH_BYTE };
            if self.hir.features().any(foreign) {
                return Err(Error::unsupported("an assertion on another kind of unit, in a DFA"));
            }
            Alphabet::new(self.hir.trailing.iter().chain([&self.hir.root]), self.encoding)
                .map(Arc::new)
        };
        self.alphabet.get_or_init(build).clone()
    }

    pub fn nfa_with_groups(&self) -> Result<Arc<Nfa>> {
        if self.group_count() == 1 {
            return self.nfa(Direction::Forward);
        }
        let groups = GroupRecording::Recorded(self.group_count());
        self.with_groups
            .get_or_init(|| self.compile(&self.hir.root, Direction::Forward, groups))
            .clone()
    }

    pub fn nfa(&self, direction: Direction) -> Result<Arc<Nfa>> {
        let cell = if direction == Direction::Forward { &self.forward } else { &self.backward };
        cell.get_or_init(|| self.compile(&self.hir.root, direction, GroupRecording::Ignored))
            .clone()
    }

    /// The NFA of some part of this pattern.
    pub fn compile(
        &self,
        node: &Node,
        direction: Direction,
        groups: GroupRecording,
    ) -> Result<Arc<Nfa>> {
        deep::run(self.hir.nesting, || {
            nfa::compile(node, direction, groups, self.limits.compiled_size)
        })
        .map(Arc::new)
    }
}

/// A match that must consume a whole character cannot start inside one. The encoding then need
/// not be the text's, and the cheaper one is taken.
fn choose_encoding(hir: &Hir) -> Encoding {
    let features = hir.features();
    let consumes = hir.root.min > 0 && !features.any(Features::VERB);
    match (hir.text, features.any(Features::WIDE)) {
        (Encoding::Utf8, false) if consumes => Encoding::Bytes,
        (Encoding::Bytes, true) if consumes && !features.any(Features::HIGH_BYTE) => Encoding::Utf8,
        (text, _) => text,
    }
}
