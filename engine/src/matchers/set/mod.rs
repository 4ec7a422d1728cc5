//! Searches for all regular members of a set at once, on the NFA or on a DFA.
//!
//! One forward scan finds where matches end, and whose they are. Where a match starts is then found
//! by scanning backwards for that member alone.

mod scan;
mod threads;

use std::ops::ControlFlow::{self, Break, Continue};
use std::sync::Arc;

pub use self::scan::SetMachine;
use self::scan::{Entrance, Scanner};
use super::dfa::scan::opening;
use super::dfa::subset::MatchRule;
use crate::automata::search::{Anchor, Search};
use crate::automata::union::{Member, Union};
use crate::dialect::options::MatchKind;
use crate::error::Result;
use crate::prefilter::Prefilter;
use crate::unicode::text::Direction;

/// One match of one member.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SetSpan {
    pub member: usize,
    pub start: usize,
    pub end: usize,
}

#[derive(Clone, Copy)]
enum SetScan {
    /// Forwards, to the ends of the ways that no more preferred way has ended before.
    Preferred,
    /// Forwards, to every end.
    Ends,
    /// Backwards, to every start.
    Starts,
}

struct Scanners {
    union: Arc<Union>,
    machine: SetMachine,
    prefilter: Option<Prefilter>,
    built: [Option<Box<Scanner>>; 3],
}

impl Scanners {
    #[inline]
    fn get(&mut self, scan: SetScan) -> Result<&mut Scanner> {
        Ok(match &mut self.built[scan as usize] {
            Some(scanner) => scanner,
            cell => cell.insert(Scanners::build(&self.union, self.machine, &self.prefilter, scan)?),
        })
    }

    #[cold]
    fn build(
        union: &Union,
        machine: SetMachine,
        prefilter: &Option<Prefilter>,
        scan: SetScan,
    ) -> Result<Box<Scanner>> {
        let (direction, rule) = match scan {
            SetScan::Preferred => (Direction::Forward, MatchRule::Preferred),
            SetScan::Ends => (Direction::Forward, MatchRule::Every),
            SetScan::Starts => (Direction::Backward, MatchRule::Every),
        };
        let mut scanner = Box::new(Scanner::new(union, machine, direction, rule)?);
        if let Some(prefilter) = prefilter {
            scanner.set_prefilter(prefilter.clone());
        }
        Ok(scanner)
    }

    #[inline]
    fn forward(&mut self, scan: SetScan, search: &Search) -> Result<&mut Scanner> {
        debug_assert!(search.is_well_formed(self.union.encoding), "the range lies between units");
        let anchor = if self.union.anchored { Anchor::Start } else { search.anchor };
        let entry = Entrance::All(opening(&Search { anchor, ..*search }));
        let scanner = self.get(scan)?;
        scanner.begin(search.haystack, entry, search.start, search.end);
        Ok(scanner)
    }

    #[inline]
    fn backward(&mut self, search: &Search, member: Member, end: usize) -> Result<&mut Scanner> {
        let scanner = self.get(SetScan::Starts)?;
        scanner.begin(search.haystack, Entrance::Only(member), end, search.start);
        Ok(scanner)
    }

    /// The first way for `member` to end at `end`, which a forward scan has reported.
    #[inline]
    fn first_way(&mut self, search: &Search, member: Member, end: usize) -> Result<SetSpan> {
        let mut start = (search.anchor != Anchor::None).then_some(search.start);
        if start.is_none() {
            self.backward(search, member, end)?.resume(search.haystack, |at, _| {
                start = Some(at);
                Continue(())
            });
        }
        debug_assert!(start.is_some(), "a match that was found forwards is found backwards");
        Ok(SetSpan { member: member as usize, start: start.unwrap_or(end), end })
    }
}

/// Where an overlapping search stands.
#[derive(Default)]
pub struct Overlaps {
    has_begun: bool,
    /// The first way of each member that is yet to be reported at the current end, the next one last.
    waiting: Vec<SetSpan>,
    /// The first way of the member whose starts are being scanned.
    current: Option<SetSpan>,
}

pub struct SetMatcher {
    scanners: Scanners,
    /// The members that match at one end.
    ending: Vec<Member>,
    /// Whether the last leftmost match started where its search did, as a lexer's tokens do.
    is_lexing: bool,
}

impl SetMatcher {
    pub fn new(union: &Arc<Union>, machine: SetMachine) -> SetMatcher {
        let scanners =
            Scanners { union: union.clone(), machine, prefilter: None, built: Default::default() };
        SetMatcher { scanners, ending: Vec::new(), is_lexing: false }
    }

    pub fn union(&self) -> &Union {
        &self.scanners.union
    }

    /// For a lazy DFA. It ends any overlapping search.
    pub fn set_prefilter(&mut self, prefilter: Prefilter) {
        self.scanners.prefilter = Some(prefilter);
        self.scanners.built = Default::default();
    }

    /// Builds all that a search of this kind can need, so that a refusal comes at once.
    pub fn prepare(&mut self, kind: MatchKind) -> Result<()> {
        if kind != MatchKind::All {
            self.scanners.get(SetScan::Preferred)?;
        }
        self.scanners.get(SetScan::Ends)?;
        self.scanners.get(SetScan::Starts).map(drop)
    }

    /// The range, narrowed to whole units, if it can hold a match.
    #[inline]
    fn narrow<'h>(&self, search: &Search<'h>) -> Option<Search<'h>> {
        search.narrowed(self.scanners.union.encoding).filter(|_| self.scanners.union.len() > 0)
    }

    /// Reports each end of a match with its members, until `report` breaks.
    #[inline]
    pub fn each_end(
        &mut self,
        search: &Search,
        mut report: impl FnMut(usize, &[Member]) -> ControlFlow<()>,
    ) -> Result<()> {
        let Some(search) = &self.narrow(search) else { return Ok(()) };
        let first_end = if search.anchor == Anchor::Both { search.end } else { 0 };
        self.scanners.forward(SetScan::Ends, search)?.resume(search.haystack, |end, members| {
            if end < first_end { Continue(()) } else { report(end, members) }
        });
        Ok(())
    }

    /// The first way with the least end if `then` breaks, and else with the greatest.
    fn by_end(&mut self, search: &Search, then: ControlFlow<()>) -> Result<Option<SetSpan>> {
        let Some(search) = &self.narrow(search) else { return Ok(None) };
        let (mut ending, mut end) = (std::mem::take(&mut self.ending), 0);
        ending.clear();
        self.each_end(search, |at, members| {
            members.clone_into(&mut ending);
            end = at;
            then
        })?;
        let mut first: Option<SetSpan> = None;
        for &member in &ending {
            let way = self.scanners.first_way(search, member, end)?;
            if first.is_none_or(|first| way.start < first.start) {
                first = Some(way);
            }
            if way.start == search.start {
                break;
            }
        }
        self.ending = ending;
        Ok(first)
    }

    pub fn earliest(&mut self, search: &Search) -> Result<Option<SetSpan>> {
        self.by_end(search, Break(()))
    }

    #[inline]
    pub fn leftmost(&mut self, search: &Search, kind: MatchKind) -> Result<Option<SetSpan>> {
        // An anchored scan spares the backward one. If it fails, it has read no more than the next will.
        if self.is_lexing
            && search.anchor == Anchor::None
            && let Some(span) = self.pick(&Search { anchor: Anchor::Start, ..*search }, kind)?
        {
            return Ok(Some(span));
        }
        let found = self.pick(search, kind)?;
        self.is_lexing =
            kind != MatchKind::All && found.is_some_and(|found| found.start == search.start);
        Ok(found)
    }

    #[inline]
    fn pick(&mut self, search: &Search, kind: MatchKind) -> Result<Option<SetSpan>> {
        let is_longest = kind == MatchKind::LeftmostLongest;
        if kind == MatchKind::All
            || search.anchor == Anchor::Both
            || is_longest && search.anchor == Anchor::Start
        {
            return self.by_end(search, Continue(()));
        }
        let Some(search) = &self.narrow(search) else { return Ok(None) };
        let mut last = None;
        self.scanners.forward(SetScan::Preferred, search)?.resume(
            search.haystack,
            |end, members| {
                last = Some((members[0], end));
                Continue(())
            },
        );
        let Some((member, end)) = last else { return Ok(None) };
        let first = self.scanners.first_way(search, member, end)?;
        if !is_longest {
            return Ok(Some(first));
        }
        let (start, anchor) = (first.start, Anchor::Start);
        self.by_end(&Search { start, anchor, must_advance: false, ..*search }, Continue(()))
    }

    /// The next overlapping match. No other search may come between two calls with one `overlaps`.
    pub fn next_overlapping(
        &mut self,
        search: &Search,
        kind: MatchKind,
        overlaps: &mut Overlaps,
    ) -> Result<Option<SetSpan>> {
        let Some(search) = &self.narrow(search) else { return Ok(None) };
        if overlaps.current.is_none() {
            if overlaps.waiting.is_empty() {
                self.find_next_end(search, kind, overlaps)?;
            }
            let Some(first) = overlaps.waiting.pop() else { return Ok(None) };
            if search.anchor != Anchor::None {
                return Ok(Some(first));
            }
            self.scanners.backward(search, first.member as Member, first.end)?;
            overlaps.current = Some(first);
        }
        let Some(first) = overlaps.current else { return Ok(None) };
        let mut start = first.start;
        self.scanners.get(SetScan::Starts)?.resume(search.haystack, |at, _| {
            start = at;
            Break(())
        });
        overlaps.current.take_if(|first| first.start == start);
        Ok(Some(SetSpan { start, ..first }))
    }

    /// Puts the members of the next end in line, if there is one.
    fn find_next_end(
        &mut self,
        search: &Search,
        kind: MatchKind,
        overlaps: &mut Overlaps,
    ) -> Result<()> {
        let (is_all, has_one_end) = (kind == MatchKind::All, search.anchor == Anchor::Both);
        let scan = if is_all || has_one_end { SetScan::Ends } else { SetScan::Preferred };
        if !std::mem::replace(&mut overlaps.has_begun, true) {
            self.scanners.forward(scan, search)?;
        }
        let (ending, mut end) = (&mut self.ending, 0);
        ending.clear();
        self.scanners.get(scan)?.resume(search.haystack, |at, members| {
            if has_one_end && at < search.end {
                return Continue(());
            }
            ending.extend(if is_all { members } else { &members[..1] });
            end = at;
            Break(())
        });
        for &member in &self.ending {
            overlaps.waiting.push(self.scanners.first_way(search, member, end)?);
        }
        overlaps.waiting.sort_unstable_by_key(|way| std::cmp::Reverse((way.start, way.member)));
        Ok(())
    }
}
