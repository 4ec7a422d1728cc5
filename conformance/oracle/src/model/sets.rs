//! What the searches of a set mean.
//!
//! A *way* is one pattern of the set and one path by which it matches. Ways are ranked by their
//! start, then by the pattern's index, and then as the pattern itself prefers them. Each kind of
//! search picks from that list.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};

use rexam_engine::internals::hir::{Features, Hir, SPLITS_A_PAIR};
use rexam_engine::internals::{Encoding, Search};

use super::choice::Choices;
use super::state::{Flow, NodeContext, PathState};
use super::walk::TreeWalk;
use super::{Model, NoAnswer, OUT_OF_FUEL, posix, silence};
use crate::case::answer::{Groups, Matches, Span};
use crate::case::asks::SetSearch;
use crate::case::stepping::{Stepper, first_search};
use crate::case::{Case, CaseOptions, MatchPolicy};

#[derive(Clone)]
struct Way {
    member: usize,
    /// Where its attempt began, which is before the match if `\K` moved that on.
    start: usize,
    end: usize,
    groups: Groups,
}

impl Way {
    fn new(member: usize, start: usize, groups: Groups) -> Way {
        let (_, end): Span = groups[0].expect("a match has group 0");
        Way { member, start, end, groups }
    }
}

pub struct SetModel<'h> {
    members: Vec<Model<'h>>,
    options: CaseOptions,
    search: SetSearch,
}

impl<'h> SetModel<'h> {
    pub fn new(members: &'h [Hir], case: &Case) -> Self {
        let (options, search) = (case.options_in_effect(), case.set_search());
        let members = members.iter().map(|hir| Model::new(hir, case)).collect();
        SetModel { members, options, search }
    }

    pub fn answer(&mut self, haystack: &[u8]) -> Result<Matches, NoAnswer> {
        let reason = |member: &Model| match member.hir {
            hir if hir.declines(haystack) => Some(SPLITS_A_PAIR),
            hir => silence::reason(hir, haystack, self.options),
        };
        let mut reasons = self.members.iter().filter_map(reason);
        if let Some(why) = reasons.next() {
            return Err(NoAnswer(why));
        } else if self.options.kind == MatchPolicy::Lex {
            return Err(NoAnswer("a set has no trailing context"));
        } else if self.options.normalization.is_some() {
            return Err(NoAnswer("a set has no normalization"));
        }
        // This fills each one's fuel too.
        let steppers: Vec<_> =
            self.members.iter().map(|member| member.stepper(haystack, 1)).collect();
        let stepper = Stepper::new(haystack, self.options, Encoding::Bytes, false);

        let first = first_search(haystack, &self.options);
        let set: Vec<usize> = self.best_of_each(&first)?.iter().map(|way| way.member).collect();
        let with_index = |way: Way| (way.member, way.groups);
        let matches = if self.search == SetSearch::Overlapping {
            let all = self.overlapping(&first)?.into_iter().take(self.options.most_matches());
            Matches::of_members(all.map(with_index).collect())
        } else {
            stepper.collect_members(&steppers, |search| Ok(self.pick(search)?.map(with_index)))?
        };
        Ok(Matches { is_match: Some(!set.is_empty()), set: Some(set), ..matches })
    }

    /// What each pattern's own search finds.
    fn best_of_each(&mut self, search: &Search) -> Result<Vec<Way>, NoAnswer> {
        let mut ways = Vec::new();
        for (member, model) in self.members.iter_mut().enumerate() {
            let ((groups, _mark), start) = model.search_with_start(search)?;
            ways.extend(groups.map(|groups| Way::new(member, start, groups)));
        }
        Ok(ways)
    }

    /// Of ways that are equally good, `min_by_key` takes the first.
    fn pick(&mut self, search: &Search) -> Result<Option<Way>, NoAnswer> {
        Ok(match (self.search, self.options.kind) {
            (SetSearch::Earliest, _) => self.ways(search)?.into_iter().min_by_key(|way| way.end),
            (_, MatchPolicy::All) => {
                self.ways(search)?.into_iter().min_by_key(|way| Reverse(way.end))
            }
            (_, MatchPolicy::LeftmostLongest) => {
                let ways = self.best_of_each(search)?.into_iter();
                ways.min_by_key(|way| (way.start, Reverse(way.end)))
            }
            _ => self.best_of_each(search)?.into_iter().min_by_key(|way| way.start),
        })
    }

    /// By their ends, the first way of each pattern to each end, and with it the others of that
    /// pattern and end, the shortest first.
    fn overlapping(&mut self, search: &Search) -> Result<Vec<Way>, NoAnswer> {
        let ways = self.ways(search)?;
        let mut leaders: Vec<&Way> = Vec::new();
        let mut by_ending: HashMap<(usize, usize), Vec<&Way>> = HashMap::new();
        for way in &ways {
            let ending_alike = by_ending.entry((way.member, way.end)).or_default();
            ending_alike.push(way);
            let is_leader = match self.options.kind {
                MatchPolicy::All => ending_alike.len() == 1,
                // Once a way has matched, those that rank below it are given up.
                MatchPolicy::LeftmostFirst => leaders.last().is_none_or(|last| way.end < last.end),
                _ => return Err(NoAnswer("this kind of match has no overlapping search")),
            };
            leaders.extend(is_leader.then_some(way));
        }
        leaders.sort_by_key(|way| way.end);
        let with_its_starts = |leader: &Way| {
            by_ending[&(leader.member, leader.end)].iter().rev().map(|&way| way.clone())
        };
        Ok(leaders.into_iter().flat_map(with_its_starts).collect())
    }

    /// In the order of their rank, the first way of each pattern over each span.
    fn ways(&mut self, search: &Search) -> Result<Vec<Way>, NoAnswer> {
        let mut ways = Vec::new();
        for (member, model) in self.members.iter_mut().enumerate() {
            if model.hir.root.has(Features::VERB | Features::KEEP) {
                return Err(NoAnswer(
                    r"with a verb or \K, only the first way to match has a meaning",
                ));
            }
            for start in model.starts(search) {
                let from_here = model.ways_from(search, start)?;
                ways.extend(from_here.into_iter().map(|groups| Way::new(member, start, groups)));
            }
        }
        ways.sort_by_key(|way| (way.start, way.member));
        Ok(ways)
    }
}

impl Model<'_> {
    /// The groups of the first way to each end, the preferred first.
    fn ways_from(&mut self, search: &Search, start: usize) -> Result<Vec<Groups>, NoAnswer> {
        if self.fuel.is_spent() {
            return Err(OUT_OF_FUEL);
        }
        if self.hir.has_posix_groups() {
            return posix::best_to_each_end(self.hir, search, start, &self.fuel);
        }
        self.arena.reset();
        let (hir, choices) = (self.hir, Choices::ours());
        let walk = TreeWalk::new(hir, &self.subroutines, search, &self.arena, &self.fuel, &choices);
        let ways: RefCell<Vec<Groups>> = RefCell::default();
        let ends = RefCell::new(HashSet::new());
        let note = |state| {
            let state: PathState = state;
            if search.may_end_at(state.at) && ends.borrow_mut().insert(state.at) {
                ways.borrow_mut().push(state.all_groups(hir.names.len()));
            }
            Flow::Fail
        };
        let context = NodeContext::new(search.end, search.haystack.len(), &note);
        match walk.sequence(hir.root.items(), PathState::new(start), context, &note) {
            Flow::Stop(why) => Err(why),
            _ => Ok(ways.take()),
        }
    }
}
