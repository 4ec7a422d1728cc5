//! Searches a set: its regular members together, and under `meta` each of the others on its own.
//!
//! `meta` also parts the members that read bytes from those that read characters. Each part gives
//! its own best match, and the best of those is the set's. Asked only which members match, it may
//! leave the work to [`waking`].

mod members;
mod singles;
mod together;
mod waking;

use std::cmp::Reverse;
use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

pub use self::members::{Members, options_of_member};
use self::singles::{LastFound, Singles};
use self::together::{each_member, fastest};
use self::waking::Waking;
use super::Tuning;
use super::searcher::{Cursor, MatcherKind};
use super::warming::{Warming, Warmth};
use crate::automata::search::{Anchor, Search, Slot, UNSET};
use crate::dialect::options::{MatchKind, Options};
use crate::error::{Error, Result};
use crate::matchers::set::{Overlaps, SetMachine, SetMatcher, SetSpan};
use crate::prefilter::{Prefilter, Use};

/// Choosing a prefilter takes about as long, for each member, as scanning this many bytes.
const COLD_BYTES_PER_MEMBER: usize = 8 << 10;

/// Regular members that are searched for in one pass.
struct Part {
    matcher: SetMatcher,
    leftmost: Option<LastFound>,
    earliest: Option<LastFound>,
}

impl Part {
    fn new(matcher: SetMatcher) -> Part {
        Part { matcher, leftmost: None, earliest: None }
    }
}

pub struct SetSearcher {
    members: Arc<Members>,
    /// `meta` builds them in its first search.
    parts: Vec<Part>,
    /// All parts as one, if there are several and an overlapping search has needed that.
    whole: Option<SetMatcher>,
    singles: Singles,
    /// Counts the searches that did not resume the one before.
    round: u64,
    /// The bytes to be searched before `meta` looks for a prefilter, if it has yet to.
    cold_bytes: Option<usize>,
    /// Until `meta` has decided whether members sleep when it is asked which of them match.
    warming: Option<Warming>,
    waking: Option<Waking>,
}

impl SetSearcher {
    pub fn new(patterns: &[String], options: &Options, kind: MatcherKind) -> Result<SetSearcher> {
        SetSearcher::tuned(patterns, options, kind, Tuning::default())
    }

    pub fn tuned(
        patterns: &[String],
        options: &Options,
        kind: MatcherKind,
        tuning: Tuning,
    ) -> Result<SetSearcher> {
        SetSearcher::of(&Arc::new(Members::new(patterns, options, kind, tuning)?))
    }

    pub(crate) fn of(members: &Arc<Members>) -> Result<SetSearcher> {
        let (matcher, kind) = (members.matcher, members.options.kind);
        let machine = match matcher {
            MatcherKind::Meta => None,
            MatcherKind::PikeVm => Some(SetMachine::Nfa),
            MatcherKind::Lazy => Some(SetMachine::HandingOver),
            MatcherKind::Dfa => Some(SetMachine::Eager),
            _ => return Err(Error::unsupported(&format!("a set in the {matcher} matcher"))),
        };
        let mut parts = Vec::new();
        if let Some(machine) = machine {
            members.require_regular(&format!("in a set in the {matcher} matcher"))?;
            let mut matcher = SetMatcher::new(&members.union()?, machine);
            matcher.prepare(kind)?;
            parts.push(Part::new(matcher));
        }
        let singles = Singles::new(members);
        let cold_members = if members.tuning.cold_start { members.programs.len() } else { 0 };
        let cold_bytes =
            machine.is_none().then_some(cold_members.saturating_mul(COLD_BYTES_PER_MEMBER));
        Ok(SetSearcher {
            members: members.clone(),
            parts,
            whole: None,
            singles,
            round: 0,
            cold_bytes,
            warming: (machine.is_none() && members.tuning.prefilter != Use::Never)
                .then(|| Warming::new(members.programs.len().max(1), members.tuning.cold_start)),
            waking: None,
        })
    }

    /// Builds what `meta` has put off, as far as this search makes it worthwhile.
    fn warm_up(&mut self, search: &Search, cold_bytes: usize) -> Result<()> {
        if self.parts.is_empty() {
            let part = |union| Part::new(fastest(union));
            self.parts = self.members.parts()?.iter().map(part).collect();
        }
        let left = cold_bytes.saturating_sub(search.end.saturating_sub(search.start));
        self.cold_bytes = (left > 0).then_some(left);
        if left == 0 {
            let Tuning { prefilter: usage, vectors, .. } = self.members.tuning;
            for Part { matcher, .. } in &mut self.parts {
                if let Some(prefilter) =
                    Prefilter::of_union(matcher.union(), search.haystack, usage, vectors)
                {
                    matcher.set_prefilter(prefilter);
                }
            }
        }
        Ok(())
    }

    /// What every search does first.
    #[inline]
    fn admit(&mut self, search: &Search) -> Result<()> {
        if search.resumes && self.round > 0 {
            return Ok(());
        }
        if let Some(cold_bytes) = self.cold_bytes {
            self.warm_up(search, cold_bytes)?;
        }
        self.round += 1;
        self.members.admit(search.haystack)
    }

    /// Sets the flag of each member that matches. Without flags, it breaks at the first.
    #[inline(always)]
    fn flag(&mut self, search: &Search, flags: &mut [bool]) -> Result<ControlFlow<()>> {
        if self.warming.is_some() && search.is_usual() {
            self.consider_waking(search)?;
        }
        if let Some(waking) = self.waking.as_mut().filter(|_| search.is_usual()) {
            self.members.admit(search.haystack)?;
            return waking.flag(search, &mut self.singles, flags);
        }
        self.admit(search)?;
        for part in &mut self.parts {
            if each_member(&mut part.matcher, search, flags)?.is_break() {
                return Ok(Break(()));
            }
        }
        for &(member, _) in &self.members.apart {
            if self.singles.matches(member, search)? {
                let Some(flag) = flags.get_mut(member) else { return Ok(Break(())) };
                *flag = true;
            }
        }
        Ok(Continue(()))
    }

    #[cold]
    fn consider_waking(&mut self, search: &Search) -> Result<()> {
        let settles = |warming: &mut Warming| {
            warming.count(search);
            warming.stage == Warmth::Settled
        };
        if let Some(warming) = self.warming.take_if(settles) {
            self.waking = Waking::new(&self.members, warming.sample())?;
        }
        Ok(())
    }

    pub fn is_match(&mut self, search: &Search) -> Result<bool> {
        Ok(self.flag(search, &mut [])?.is_break())
    }

    /// For each member, whether it matches.
    pub(crate) fn flags(&mut self, search: &Search) -> Result<Vec<bool>> {
        let mut flags = vec![false; self.members.programs.len()];
        self.flag(search, &mut flags).map(|_| flags)
    }

    /// The members that match, in order.
    pub fn which(&mut self, search: &Search) -> Result<Vec<usize>> {
        let flags = self.flags(search)?;
        Ok((0..flags.len()).filter(|&member| flags[member]).collect())
    }

    /// The match that the set's kind picks.
    #[inline]
    pub fn search(&mut self, search: &Search) -> Result<Option<SetSpan>> {
        self.admit(search)?;
        let kind = self.members.options.kind;
        match &mut self.parts[..] {
            [only] if self.members.apart.is_empty() => only.matcher.leftmost(search, kind),
            _ => self.best_of_each(search, kind),
        }
    }

    fn best_of_each(&mut self, search: &Search, kind: MatchKind) -> Result<Option<SetSpan>> {
        if kind == MatchKind::All {
            self.members.require_regular("under the match kind `All`")?;
        }
        let rank = |&SetSpan { member, start, end }: &SetSpan| match kind {
            MatchKind::All => (Reverse(end), start, Reverse(0), member),
            MatchKind::LeftmostLongest => (Reverse(0), start, Reverse(end), member),
            _ => (Reverse(0), start, Reverse(0), member),
        };
        let (mut best, round) = (None, self.round);
        for part in &mut self.parts {
            let of_part = match part.leftmost.filter(|memo| memo.answers(round, search)) {
                Some(memo) => memo.found,
                None => part.matcher.leftmost(search, kind)?,
            };
            part.leftmost = LastFound::of(round, search, of_part);
            best = best.into_iter().chain(of_part).min_by_key(rank);
        }
        for &(member, _) in &self.members.apart {
            let of_member = self.singles.leftmost(member, round, search)?;
            let by_attempt = |span: &SetSpan| {
                rank(&SetSpan { start: self.singles.attempt_start(span), ..*span })
            };
            best = best.into_iter().chain(of_member).min_by_key(by_attempt);
        }
        Ok(best)
    }

    /// The first way with the least end.
    pub fn search_earliest(&mut self, search: &Search) -> Result<Option<SetSpan>> {
        self.admit(search)?;
        self.members.require_regular("in an earliest search")?;
        let mut best: Option<SetSpan> = None;
        for part in &mut self.parts {
            let of_part = match part.earliest.filter(|memo| memo.answers(self.round, search)) {
                Some(memo) => memo.found,
                None => part.matcher.earliest(search)?,
            };
            part.earliest = LastFound::of(self.round, search, of_part);
            best =
                best.into_iter().chain(of_part).min_by_key(|way| (way.end, way.start, way.member));
        }
        Ok(best)
    }

    /// The next match of an iteration, with the search that found it. The step after an empty match
    /// is that of the member which matched.
    #[inline]
    pub fn next<'h>(
        &mut self,
        cursor: &mut Cursor<'h>,
        earliest: bool,
    ) -> Result<Option<(SetSpan, Search<'h>)>> {
        let mut used = Search::new(&[]);
        Ok(self.advance(cursor, earliest, &mut used)?.map(|span| (span, used)))
    }

    /// As `next`, with the search left in `used`. Returning it takes a third of a lexer's time.
    #[inline]
    pub(crate) fn advance<'h>(
        &mut self,
        cursor: &mut Cursor<'h>,
        earliest: bool,
        used: &mut Search<'h>,
    ) -> Result<Option<SetSpan>> {
        while let Some(search) = cursor.take_search() {
            let found = if earliest { self.search_earliest(search) } else { self.search(search) };
            *used = *search;
            let Some(span) = found? else { break };
            if cursor.accepts(&self.members.programs[span.member].plain.hir, span.start, span.end) {
                return Ok(Some(span));
            }
        }
        Ok(None)
    }

    /// `overlaps` is `None` at first. No other search may come between two calls with it.
    pub(crate) fn next_overlapping(
        &mut self,
        search: &Search,
        overlaps: &mut Option<Overlaps>,
    ) -> Result<Option<SetSpan>> {
        let kind = self.members.options.kind;
        if overlaps.is_none() {
            if kind == MatchKind::LeftmostLongest {
                return Err(Error::unsupported("an overlapping search for the longest match"));
            }
            self.admit(search)?;
            self.members.require_regular("in an overlapping search")?;
        }
        let matcher = match (&mut self.parts[..], &mut self.whole) {
            ([only], _) => &mut only.matcher,
            (_, Some(whole)) => whole,
            (_, cell) => cell.insert(fastest(&self.members.union()?)),
        };
        matcher.next_overlapping(search, kind, overlaps.get_or_insert_default())
    }

    /// The first `most` overlapping matches.
    pub fn overlapping(&mut self, search: &Search, most: usize) -> Result<Vec<SetSpan>> {
        let mut overlaps = None;
        let next = || self.next_overlapping(search, &mut overlaps).transpose();
        std::iter::from_fn(next).take(most).collect()
    }

    /// The slots of the member's groups, in a match that `search` found.
    pub fn groups(&mut self, search: &Search, span: SetSpan) -> Result<Vec<Slot>> {
        let for_groups = self.members.search_for_groups(search, span)?;
        let mut slots = vec![UNSET; 2 * self.members.programs[span.member].plain.group_count()];
        let found = self.singles.search(span.member, &for_groups, &mut slots)?;
        confirm(span, found.then_some(&slots))?;
        Ok(slots)
    }
}

const FOREIGN_MATCH: &str = "the groups of a match that this set did not find";

impl Members {
    /// The search with which a member, on its own, finds again a match that `search` found.
    pub fn search_for_groups<'h>(&self, search: &Search<'h>, span: SetSpan) -> Result<Search<'h>> {
        let SetSpan { member, start, end } = span;
        if member >= self.programs.len() || start > end || end > search.haystack.len() {
            return Err(Error::unsupported(FOREIGN_MATCH));
        }
        let afresh = Search { resumes: false, ..*search };
        Ok(if self.is_apart(member) {
            afresh
        } else {
            Search { start, end, anchor: Anchor::Both, must_advance: false, ..afresh }
        })
    }
}

/// Checks that the search for the groups of `span` found that match.
pub fn confirm(span: SetSpan, slots: Option<&[Slot]>) -> Result<()> {
    match slots {
        Some(slots) if slots.starts_with(&[span.start, span.end]) => Ok(()),
        _ => Err(Error::unsupported(FOREIGN_MATCH)),
    }
}
