//! Builds any matcher, prepares its searches, and steps from one match to the next.
//!
//! A matcher may assume that both ends of its range lie between units. No match starts or ends
//! inside a unit, so a [`Searcher`] narrows any other range first, for one test of each end.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use super::batch::{Batch, USUAL_WAIT};
use super::{HandOver, Meta, Programs, Tuning};
use crate::automata::program::Program;
use crate::automata::search::{Anchor, Matcher, Search, Slot, Span, UNSET, report_span};
use crate::error::{Error, Result};
use crate::hir::{Features, HALF_A_CHARACTER, Hir, SPLITS_A_PAIR};
use crate::matchers::backtrack::{Backtrack, Style};
use crate::matchers::bounded::Bounded;
use crate::matchers::dfa::{Building, Dfa};
use crate::matchers::onepass::OnePass;
use crate::matchers::pikevm::PikeVm;
use crate::matchers::posix::{Method, PosixGroups};
use crate::matchers::trailing::Trailing;
use crate::prefilter::Screen;
use crate::unicode::code_units::UnitText;
use crate::unicode::text::Encoding;

/// The algorithm that searches. [`Meta`](Self::Meta) takes every pattern, and so does
/// [`Backtrack`](Self::Backtrack) except under lex's rule. A matcher refuses what it cannot do, with
/// an error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MatcherKind {
    /// Picks among the others, and skips ahead with a prefilter.
    #[default]
    Meta,
    /// All threads of an NFA in step. Takes lookaround and backreferences.
    PikeVm,
    /// Depth-first over an NFA. Takes regular patterns and short haystacks.
    Bounded,
    /// Backtracking, with memos where they are sound.
    Backtrack,
    /// A DFA with groups. Takes anchored searches that never have two ways on.
    OnePass,
    /// A minimal DFA, built ahead. Takes regular patterns, and finds no groups.
    Dfa,
    /// A DFA built as it searches. Takes regular patterns, and finds no groups.
    Lazy,
    /// DFAs for `r(?=s)` and lex's `r/s`. Finds no groups.
    Trailing,
}

const NAMES: [(&str, MatcherKind); 8] = [
    ("meta", MatcherKind::Meta),
    ("pikevm", MatcherKind::PikeVm),
    ("bounded", MatcherKind::Bounded),
    ("backtrack", MatcherKind::Backtrack),
    ("onepass", MatcherKind::OnePass),
    ("dfa", MatcherKind::Dfa),
    ("lazy", MatcherKind::Lazy),
    ("trailing", MatcherKind::Trailing),
];

impl fmt::Display for MatcherKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entry = NAMES.iter().find(|(_, kind)| kind == self);
        f.pad(entry.map_or("", |(name, _)| name))
    }
}

impl FromStr for MatcherKind {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        if let Some(&(_, kind)) = NAMES.iter().find(|(known, _)| *known == name) {
            return Ok(kind);
        }
        let known = NAMES.map(|(known, _)| known).join(", ");
        Err(format!("unknown matcher {name:?}: use one of {known}"))
    }
}

/// `meta` stands apart, since it alone has a screen, and its calls are the ones that must be cheap.
enum AnyMatcher {
    Meta(Box<Meta>),
    Other(Box<dyn Matcher>),
}

impl AnyMatcher {
    fn get(&self) -> &dyn Matcher {
        match self {
            AnyMatcher::Meta(meta) => &**meta,
            AnyMatcher::Other(matcher) => &**matcher,
        }
    }

    #[inline(always)]
    fn search(&mut self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        match self {
            AnyMatcher::Meta(meta) => meta.search(search, slots),
            AnyMatcher::Other(matcher) => matcher.search(search, slots),
        }
    }
}

/// A matcher, behind the checks that every search needs.
pub struct Searcher {
    program: Arc<Program>,
    matcher: AnyMatcher,
    /// The matches that an iteration finds one by one, before it tries a batch.
    first_wait: usize,
    /// Whether the last search was settled without the matcher.
    was_spared: bool,
    /// The last haystack with stand-ins for its surrogates, if it had any that the pattern can see.
    units: Option<UnitText>,
    /// Whether an offset between the halves of a pair is an error.
    keeps_pairs_whole: bool,
}

impl Searcher {
    /// Private, so that every matcher's code is compiled in this crate, whose build may have a
    /// sanitizer and coverage counters where the caller's has none.
    fn new(program: &Arc<Program>, matcher: impl Matcher + 'static) -> Searcher {
        let matcher = AnyMatcher::Other(Box::new(matcher));
        Searcher {
            program: program.clone(),
            matcher,
            first_wait: USUAL_WAIT,
            was_spared: false,
            units: None,
            keeps_pairs_whole: false,
        }
    }

    fn meta(programs: &Arc<Programs>, tuning: Tuning) -> Searcher {
        Searcher {
            program: programs.plain.clone(),
            matcher: AnyMatcher::Meta(Box::new(Meta::new(programs, tuning))),
            first_wait: if tuning.cold_start { USUAL_WAIT } else { 0 },
            was_spared: false,
            units: None,
            keeps_pairs_whole: false,
        }
    }

    /// For a caller that slices the haystack, where no offset may lie inside a character.
    pub(crate) fn keeping_pairs_whole(self) -> Searcher {
        Searcher { keeps_pairs_whole: true, ..self }
    }

    /// What can rule out short haystacks in place of this searcher, once it can tell.
    #[cold]
    pub(crate) fn screen(&self) -> Option<Screen> {
        match &self.matcher {
            AnyMatcher::Meta(meta) => meta.screen(),
            AnyMatcher::Other(_) => Some(Screen::open()),
        }
    }

    /// Has the groups follow POSIX's rule, if the pattern's do. `plain` is the pattern as written.
    fn with_groups_of(self, plain: &Arc<Program>, method: Method) -> Searcher {
        if !plain.hir.has_posix_groups() {
            return self;
        }
        let spans = match self.matcher {
            AnyMatcher::Meta(meta) => meta,
            AnyMatcher::Other(matcher) => matcher,
        };
        Searcher::new(&self.program, PosixGroups::new(spans, plain, method))
    }

    pub fn backtrack(program: &Arc<Program>, style: Style) -> Result<Searcher> {
        let searcher = Searcher::new(program, Backtrack::new(program, style)?);
        Ok(searcher.with_groups_of(program, Method::Trial))
    }

    pub fn dfa(program: &Arc<Program>, building: Building) -> Result<Searcher> {
        Ok(Searcher::new(program, Dfa::new(program, building)?))
    }

    /// A lazy DFA with a cache of this size, which hands over to the PikeVM when it thrashes.
    pub fn handing_over(program: &Arc<Program>, cache_size: usize) -> Result<Searcher> {
        Ok(Searcher::new(program, HandOver::new(program, cache_size)?))
    }

    pub fn of_kind(
        kind: MatcherKind,
        programs: &Arc<Programs>,
        tuning: Tuning,
    ) -> Result<Searcher> {
        let program = if tuning.rewrites && kind != MatcherKind::Meta {
            programs.rewritten()
        } else {
            &programs.plain
        };
        let searcher = match kind {
            MatcherKind::Meta => Searcher::meta(programs, tuning),
            MatcherKind::PikeVm => Searcher::new(program, PikeVm::new(program)?),
            MatcherKind::Bounded => Searcher::new(program, Bounded::new(program)?),
            MatcherKind::Backtrack => Searcher::new(program, Backtrack::new(program, Style::Fast)?),
            MatcherKind::OnePass => Searcher::new(program, OnePass::new(program)?),
            MatcherKind::Dfa => Searcher::dfa(program, Building::Eager { minimize: true })?,
            MatcherKind::Lazy => Searcher::handing_over(program, program.limits.cache_size)?,
            MatcherKind::Trailing => Searcher::new(program, Trailing::new(program)?),
        };
        Ok(match kind {
            MatcherKind::Dfa | MatcherKind::Lazy | MatcherKind::Trailing => searcher,
            MatcherKind::Backtrack => searcher.with_groups_of(&programs.plain, Method::Trial),
            _ => searcher.with_groups_of(&programs.plain, Method::Dissection),
        })
    }

    pub fn hir(&self) -> &Hir {
        &self.program.hir
    }

    pub fn mark(&self) -> Option<&str> {
        self.matcher.get().mark().filter(|_| !self.was_spared)
    }

    pub(crate) fn attempt_start(&self) -> Option<usize> {
        self.matcher.get().attempt_start()
    }

    /// The outcome of a [usual](Search::is_usual) search, if it can take the quickest way.
    #[inline(always)]
    pub(crate) fn search_directly(
        &mut self,
        haystack: &[u8],
        start: usize,
        resumes: bool,
        slots: &mut [Slot],
    ) -> Option<bool> {
        let AnyMatcher::Meta(meta) = &mut self.matcher else { return None };
        meta.search_directly(haystack, start, resumes, slots)
    }

    /// As [`Matcher::search`], for a range whose ends may lie inside units.
    #[inline(always)]
    pub fn search(&mut self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        if search.is_usual()
            && let Some(found) =
                self.search_directly(search.haystack, search.start, search.resumes, slots)
        {
            return Ok(found);
        }
        if self.program.hir.splits_pairs {
            return self.search_units(search, slots);
        }
        self.search_as_it_stands(search, slots)
    }

    #[inline(never)]
    fn search_units(&mut self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        if !search.resumes {
            self.units = UnitText::of(search.haystack);
        }
        let Some(units) = self.units.take() else { return self.search_as_it_stands(search, slots) };
        if !self.program.hir.has_halves() {
            return Err(Error::unsupported(SPLITS_A_PAIR));
        }
        let after = |at| if at == UNSET { UNSET } else { units.offsets(at).1 };
        let (start, end) = (after(search.start), units.offsets(search.end).0);
        let in_units =
            Search { haystack: &units.text, start, end, origin: after(search.origin), ..*search };
        self.was_spared = start > end;
        let found = start <= end && self.search_as_it_stands(&in_units, slots)?;
        let mut offsets = slots.iter_mut().filter(|slot| found && **slot != UNSET);
        let outcome = offsets.try_for_each(|slot| {
            *slot = units.original(*slot);
            let is_refused =
                self.keeps_pairs_whole && !Encoding::Utf8.is_boundary(search.haystack, *slot);
            if is_refused { Err(Error::unsupported(HALF_A_CHARACTER)) } else { Ok(()) }
        });
        self.units = Some(units);
        outcome.map(|()| found)
    }

    /// Searches a haystack whose surrogates have their stand-ins already, if the pattern needs that.
    #[inline(always)]
    pub(crate) fn search_as_it_stands(
        &mut self,
        search: &Search,
        slots: &mut [Slot],
    ) -> Result<bool> {
        self.was_spared = false;
        if search.is_well_formed(self.program.encoding) {
            return self.matcher.search(search, slots);
        }
        self.search_narrowed(search, slots)
    }

    #[cold]
    fn search_narrowed(&mut self, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        let narrowed = search.narrowed(self.program.encoding);
        self.was_spared = narrowed.is_none();
        narrowed.map_or(Ok(false), |search| self.matcher.search(&search, slots))
    }
}

/// Where an iteration over all matches stands.
///
/// The next search starts at the end of the last match, or one unit later if that was empty. That
/// step passes all of a `\r\n` that is one newline. An empty match that touches the end of the
/// previous one is dropped.
#[derive(Clone, Debug)]
pub struct Cursor<'h> {
    search: Search<'h>,
    last_end: Slot,
    is_done: bool,
    batch: Batch,
}

impl<'h> Cursor<'h> {
    #[inline]
    pub fn new(search: Search<'h>) -> Self {
        Cursor { search, last_end: UNSET, is_done: false, batch: Batch::starting_at(search.start) }
    }

    #[inline]
    pub(crate) fn search(&self) -> &Search<'h> {
        &self.search
    }

    /// The same state, with another borrow of the haystack.
    pub(crate) fn over<'n>(&mut self, haystack: &'n [u8]) -> Cursor<'n> {
        let batch = std::mem::take(&mut self.batch);
        Cursor { search: Search { haystack, ..self.search }, batch, ..*self }
    }

    /// The next match, if it has been found ahead.
    #[inline(always)]
    pub(crate) fn next_in_batch(&mut self) -> Option<Span> {
        self.batch.pop().inspect(|&(_, end)| self.step_to(end))
    }

    /// Goes on after a match that is not empty, of a pattern without `\G`.
    #[inline(always)]
    pub(crate) fn step_to(&mut self, end: usize) {
        (self.search.start, self.search.origin, self.last_end) = (end, end, end);
    }

    /// `slots` has at least two. After an error there are no more matches.
    #[inline]
    pub fn next(&mut self, searcher: &mut Searcher, slots: &mut [Slot]) -> Result<bool> {
        if slots.len() == 2 && !self.is_done {
            if self.batch.is_empty() && self.batch.is_due(self.search.start, searcher.first_wait) {
                self.find_batch(searcher);
            }
            if let Some((start, end)) = self.next_in_batch() {
                report_span(slots, start, end);
                return Ok(true);
            }
        } else {
            self.batch.clear();
        }
        while !self.is_done {
            self.is_done = true;
            if !searcher.search(&self.search, slots)? {
                break;
            }
            let end = slots[1];
            let is_empty = slots[0] == end;
            let touches_last_match = end == self.last_end;
            self.step_past(searcher.hir(), end, is_empty);
            if !(is_empty && touches_last_match) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline(never)]
    fn find_batch(&mut self, searcher: &mut Searcher) {
        let search = &self.search;
        let is_plain = search.resumes
            && searcher.units.is_none()
            && search.anchor == Anchor::None
            && search.is_well_formed(searcher.program.encoding);
        self.batch.fill(search.start, |gap, spans| match &mut searcher.matcher {
            AnyMatcher::Meta(meta) if is_plain => meta.find_many(search, gap, spans),
            _ => 0,
        });
    }

    /// For a set: the next search. No other follows unless it finds a match for `accepts`.
    #[inline]
    pub(super) fn take_search(&mut self) -> Option<&Search<'h>> {
        (!std::mem::replace(&mut self.is_done, true)).then_some(&self.search)
    }

    /// For a set: steps past a match of this member, and says whether the match is reported.
    #[inline]
    pub(super) fn accepts(&mut self, hir: &Hir, start: usize, end: usize) -> bool {
        let touches_last_match = end == self.last_end;
        self.step_past(hir, end, start == end);
        !(start == end && touches_last_match)
    }

    /// Sets up the search that follows a match which ends at `end`.
    #[inline(always)]
    fn step_past(&mut self, hir: &Hir, end: usize, is_empty: bool) {
        let search = &mut self.search;
        let breaks_continuation =
            is_empty && end == search.start && hir.stepping_breaks_continuation;
        // An anchored search may not skip the rest of a character, so it steps one byte.
        let unit = if search.anchor == Anchor::None { hir.text } else { Encoding::Bytes };
        search.start = if !is_empty {
            end
        } else if hir.crlf_is_one_newline && search.haystack[end..].starts_with(b"\r\n") {
            end + 2
        } else {
            let (_, after_unit) = unit.after(search.haystack, end);
            after_unit.max(end + 1)
        };
        search.origin = if breaks_continuation { UNSET } else { search.start };
        search.resumes = !hir.root.has(Features::SEARCH_START);
        self.is_done = search.start > search.end;
        self.last_end = end;
    }
}
