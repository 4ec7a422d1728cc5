//! Runs single members of a set, each on a matcher of its own that is built on first use.

use std::sync::Arc;

use super::members::Members;
use crate::automata::search::{Anchor, Search, Slot, UNSET};
use crate::error::Result;
use crate::hir::Features;
use crate::matchers::set::SetSpan;
use crate::meta::searcher::{MatcherKind, Searcher};

/// What a search found. Each part of a set keeps one, so that an iteration does not search
/// again for a match that lies further on.
#[derive(Clone, Copy)]
pub struct LastFound {
    /// Counts the searches that did not resume the one before.
    round: u64,
    range: (usize, usize),
    pub found: Option<SetSpan>,
}

impl LastFound {
    pub fn of(round: u64, search: &Search, found: Option<SetSpan>) -> Option<LastFound> {
        LastFound::suits(search).then_some(LastFound {
            round,
            range: (search.start, search.end),
            found,
        })
    }

    fn suits(search: &Search) -> bool {
        search.anchor == Anchor::None && !search.must_advance
    }

    pub fn answers(&self, round: u64, search: &Search) -> bool {
        self.round == round
            && LastFound::suits(search)
            && self.range.0 <= search.start
            && self.range.1 == search.end
            && self.found.is_none_or(|found| found.start >= search.start)
    }
}

struct Single {
    searcher: Searcher,
    /// The round of its last search, if that was a leftmost one.
    round: Option<u64>,
    memo: Option<LastFound>,
}

pub struct Singles {
    members: Arc<Members>,
    built: Vec<Option<Box<Single>>>,
}

impl Singles {
    pub fn new(members: &Arc<Members>) -> Singles {
        Singles { members: members.clone(), built: members.programs.iter().map(|_| None).collect() }
    }

    fn get(&mut self, member: usize) -> Result<&mut Single> {
        Ok(match &mut self.built[member] {
            Some(single) => single,
            cell => {
                let (programs, tuning) = (&self.members.programs[member], self.members.tuning);
                let has_keep = programs.plain.hir.root.has(Features::KEEP);
                let matcher = if has_keep { MatcherKind::Backtrack } else { MatcherKind::Meta };
                let searcher = Searcher::of_kind(matcher, programs, tuning)?;
                cell.insert(Box::new(Single { searcher, round: None, memo: None }))
            }
        })
    }

    pub fn search(&mut self, member: usize, search: &Search, slots: &mut [Slot]) -> Result<bool> {
        let single = self.get(member)?;
        single.round = None;
        let found = single.searcher.search(&Search { resumes: false, ..*search }, slots);
        found.map_err(|error| error.in_member(member))
    }

    #[inline(never)]
    pub fn matches(&mut self, member: usize, search: &Search) -> Result<bool> {
        self.search(member, search, &mut [])
    }

    /// Where the attempt began that gave the member's last leftmost match.
    pub fn attempt_start(&self, span: &SetSpan) -> usize {
        let searcher = self.built[span.member].as_ref().map(|single| &single.searcher);
        let with_keep = searcher.filter(|searcher| searcher.hir().root.has(Features::KEEP));
        with_keep.and_then(Searcher::attempt_start).unwrap_or(span.start)
    }

    pub fn leftmost(
        &mut self,
        member: usize,
        round: u64,
        search: &Search,
    ) -> Result<Option<SetSpan>> {
        let single = self.get(member)?;
        if let Some(memo) = single.memo.filter(|memo| memo.answers(round, search)) {
            return Ok(memo.found);
        }
        let features = single.searcher.hir().features();
        let resumes =
            single.round.replace(round) == Some(round) && !features.any(Features::SEARCH_START);
        let mut slots = [UNSET; 2];
        let found = single.searcher.search(&Search { resumes, ..*search }, &mut slots);
        let found = found.map_err(|error| error.in_member(member))?;
        let found = found.then_some(SetSpan { member, start: slots[0], end: slots[1] });
        // With these, a search from a later start can find what one from an earlier start did not.
        let depends_on_start = Features::SEARCH_START | Features::KEEP | Features::VERB;
        single.memo =
            LastFound::of(round, search, found).filter(|_| !features.any(depends_on_start));
        Ok(found)
    }
}
