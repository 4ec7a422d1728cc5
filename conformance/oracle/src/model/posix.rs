//! POSIX's rule for groups, as an order on all the ways to match.
//!
//! A way's rank lists its decisions from left to right, and from the outside in: where each item and
//! each round ends, and which alternative is taken. Of two ways over the same text, the one whose first
//! other decision is the greater wins.

use std::collections::BTreeMap;

use rexam_engine::internals::hir::{Features, Hir, Kind, Node, Repeat};
use rexam_engine::internals::{Encoding, Search};

use super::assertions::{holds, repeats, unit_after};
use super::fuel::Fuel;
use super::walk::{STACK_RESERVE, STACK_SEGMENT};
use super::{NoAnswer, OUT_OF_FUEL};
use crate::case::answer::Groups;

/// What a repeat does next. An empty round is better than none, but worse than stopping after another.
const ROUND: usize = 2;
const STOP: usize = 1;
const NEEDLESS_ROUND: usize = 0;

/// A repeat keeps a rank for each of its ends. So each decision beyond this many costs a whole step,
/// or the fuel of a long haystack would pay for gigabytes of them.
const LONGEST_CHEAP_RANK: usize = 4_096;

#[derive(Clone)]
struct Way {
    end: usize,
    groups: Groups,
    rank: Vec<usize>,
}

type Ways = Result<Vec<Way>, NoAnswer>;
/// By what the rest of the pattern can see of them: the end, and the groups if it reads any.
type BestWays = BTreeMap<(usize, Option<Groups>), Way>;

struct Ranking<'a> {
    search: &'a Search<'a>,
    fuel: &'a Fuel,
    reads_groups: bool,
}

/// For each end that a match from `start` can have, the groups of the best way. The longest is first.
pub fn best_to_each_end(
    hir: &Hir,
    search: &Search,
    start: usize,
    fuel: &Fuel,
) -> Result<Vec<Groups>, NoAnswer> {
    let ranking = Ranking { search, fuel, reads_groups: hir.root.has(Features::BACKREF) };
    let mut ways = ranking.ways(&hir.root, start, &vec![None; hir.names.len()])?;
    ways.retain(|way| search.may_end_at(way.end));
    ways.sort_by(|a, b| (b.end, &b.rank).cmp(&(a.end, &a.rank)));
    ways.dedup_by_key(|way| way.end);
    let with_whole = |way: Way| [&[Some((start, way.end))], &way.groups[1..]].concat();
    Ok(ways.into_iter().map(with_whole).collect())
}

impl Way {
    fn deciding(&self, decision: usize) -> Way {
        let rank = [&self.rank[..], &[decision]].concat();
        Way { end: self.end, groups: self.groups.clone(), rank }
    }
}

impl Ranking<'_> {
    /// The ways in which `node` matches from `start`, when the groups so far are these.
    fn ways(&self, node: &Node, start: usize, groups: &Groups) -> Ways {
        if self.fuel.is_spent() {
            return Err(OUT_OF_FUEL);
        }
        self.fuel.burn(1);
        stacker::maybe_grow(STACK_RESERVE, STACK_SEGMENT, || self.meaning(node, start, groups))
    }

    fn meaning(&self, node: &Node, start: usize, groups: &Groups) -> Ways {
        let haystack = self.search.haystack;
        let mut nothing = Way { end: start, groups: groups.clone(), rank: Vec::new() };
        let unit = |encoding, is_wanted: &dyn Fn(u32) -> bool| {
            let unit = unit_after(haystack, start, encoding).filter(|unit| is_wanted(unit.value));
            unit.map(|unit| unit.beyond)
        };
        let end = match &node.kind {
            Kind::Concat(items) => {
                return items
                    .iter()
                    .try_fold(vec![nothing], |ways, item| self.followed_by(ways, item));
            }
            Kind::Alternation(branches) => {
                let mut all = Vec::new();
                for (earliness, branch) in branches.iter().rev().enumerate() {
                    all.extend(self.followed_by(vec![nothing.deciding(earliness)], branch)?);
                }
                return Ok(all);
            }
            Kind::Repeat(repeat, body) => return self.rounds(*repeat, body, nothing),
            Kind::Capture(group, body) => {
                let mut ways = self.ways(body, start, groups)?;
                ways.iter_mut()
                    .for_each(|way| way.groups[*group as usize] = Some((start, way.end)));
                return Ok(ways);
            }
            &Kind::Forget(first, last) => {
                nothing.groups[first as usize..=last as usize].fill(None);
                Some(start)
            }
            Kind::Char(c) => unit(Encoding::Utf8, &|unit| unit == u32::from(*c)),
            Kind::Class(set) => unit(Encoding::Utf8, &|unit| set.contains(unit)),
            Kind::Byte(set) => unit(Encoding::Bytes, &|unit| set.contains(unit)),
            Kind::Look(look) => holds(look, haystack, start).then_some(start),
            Kind::Backref(backref) => {
                match backref.groups.iter().find_map(|&group| groups[group as usize]) {
                    Some((from, to)) => repeats(backref, &haystack[from..to], haystack, start),
                    None => backref.matches_if_unset.then_some(start),
                }
            }
            Kind::Empty => Some(start),
            _ => return Err(NoAnswer("POSIX's rule has no place for this construct")),
        };
        Ok(Vec::from_iter(
            end.filter(|&end| end <= self.search.end).map(|end| Way { end, ..nothing }),
        ))
    }

    /// Each of `ways`, gone on in each way that `node` matches. Where that ends is decided first.
    fn followed_by(&self, ways: Vec<Way>, node: &Node) -> Ways {
        let mut best = BestWays::new();
        for before in ways {
            for after in self.ways(node, before.end, &before.groups)? {
                let rank = [&before.rank[..], &[after.end], &after.rank].concat();
                self.fuel.burn(1 + rank.len().saturating_sub(LONGEST_CHEAP_RANK));
                self.fuel.burn_for_reading(rank.len() + after.groups.len());
                self.offer(&mut best, Way { rank, ..after });
            }
        }
        Ok(best.into_values().collect())
    }

    /// Of ways that nothing which follows can tell apart, only the best can win.
    fn offer(&self, best: &mut BestWays, way: Way) {
        let key = (way.end, self.reads_groups.then(|| way.groups.clone()));
        if best.get(&key).is_none_or(|rival| way.rank >= rival.rank) {
            best.insert(key, way);
        }
    }

    /// A required round may be empty. A further one may be so only as the last.
    fn rounds(&self, repeat: Repeat, body: &Node, nothing: Way) -> Ways {
        let (mut finished, mut going_on, mut done) = (Vec::new(), vec![nothing], 0);
        while !going_on.is_empty() {
            let mut longer = BestWays::new();
            for way in going_on {
                finished.extend((done >= repeat.min).then(|| way.deciding(STOP)));
                if repeat.max == Some(done) {
                    continue;
                }
                for mut after in self.followed_by(vec![way.deciding(ROUND)], body)? {
                    if after.end > way.end || done < repeat.min {
                        self.offer(&mut longer, after);
                    } else {
                        after.rank[way.rank.len()] = if done == 0 { ROUND } else { NEEDLESS_ROUND };
                        finished.push(after);
                    }
                }
            }
            (going_on, done) = (longer.into_values().collect(), done + 1);
        }
        Ok(finished)
    }
}
