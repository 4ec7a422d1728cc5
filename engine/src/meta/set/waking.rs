//! Says which members of a set match, by running only those whose required part the text holds.
//!
//! One scan seeks a rare part of each member, and a hit wakes that member's own matcher. Small members
//! without a rare part stay together in one automaton, and large ones are searched for singly, since
//! it is they that make such an automaton overflow.

use std::ops::ControlFlow::{self, Break, Continue};

use super::members::Members;
use super::singles::Singles;
use super::together::{each_member, fastest};
use crate::automata::search::Search;
use crate::error::Result;
use crate::matchers::set::SetMatcher;
use crate::prefilter::{Extent, Outlook, Sieve, Use};

/// A part that is expected more often than this for each byte is no help to a small member.
const COMMON: f32 = 0.001;
/// In nodes, with the counts written out.
const SMALL_MEMBER: u32 = 64;
const SMALL_SET: usize = 30_000;
/// With more hits of all parts for each byte, waking takes longer than an automaton that fits its cache.
const RESTLESS: f32 = 0.01;
/// Past so many, the vector scans for them take as long as an automaton.
const MOST_SHORT_SHAPES: usize = 192;
/// A search for a member takes about as long as reading so many bytes closely, before it reads any.
const BYTES_PER_WAKING: usize = 64;
/// A member's own scan of a whole text is about so many times as fast as a close reading.
const SPEED_OF_A_SCAN: usize = 16;

/// If no more members of an automaton fail in the head of a long text, each searches the text alone.
const MOST_STRAGGLERS: usize = 6;
const HEAD: usize = 4 << 10;
const TESTED_HEAD: usize = 8;

#[derive(Clone, Copy, Default)]
struct Sleeper {
    /// `None` if a part of the text is not enough for it.
    extent: Option<Extent>,
    /// The last search that woke it.
    round: u64,
    /// The bytes that it may still read around hits in that search. At 0, its answer is known.
    allowance: usize,
}

pub struct Waking {
    sieve: Sieve,
    /// By member.
    sleepers: Vec<Sleeper>,
    together: Vec<SetMatcher>,
    alone: Vec<usize>,
    /// Added to each allowance, so that short texts can test the searches around hits.
    bonus: usize,
    head: usize,
    /// Counts the searches.
    round: u64,
}

fn may_join(members: &Members, member: usize) -> bool {
    let program = members.program(member);
    !members.is_apart(member) && (program.hir.root.size <= SMALL_MEMBER || program.anchored)
}

fn fit_one_automaton(members: &Members) -> bool {
    let mut all = 0..members.programs.len();
    let size: usize =
        all.clone().map(|member| members.program(member).hir.root.size as usize).sum();
    size <= SMALL_SET && all.all(|member| may_join(members, member))
}

impl Waking {
    /// `None` if one automaton for all is likely to be faster.
    pub fn new(members: &Members, sample: &[u8]) -> Result<Option<Waking>> {
        let usage = members.tuning.prefilter;
        let outlook = Outlook::new(sample, members.tuning.vectors);
        let mut sleepers = vec![Sleeper::default(); members.programs.len()];
        let (mut parts, mut together, mut alone) = (Vec::new(), Vec::new(), Vec::new());
        let mut short_shapes = 0;
        for (member, sleeper) in sleepers.iter_mut().enumerate() {
            let program = members.program(member);
            let hir = &program.hir;
            let may_join = may_join(members, member);
            let part = outlook.required(hir).filter(|part| {
                let has_room = part.short_shapes() == 0 || short_shapes < MOST_SHORT_SHAPES;
                let pays = part.rate < COMMON && has_room && !program.anchored;
                pays || !may_join || usage == Use::Always
            });
            match part {
                Some(part) => {
                    let is_local =
                        !members.is_apart(member) && program.is_regular() && !hir.splits_pairs;
                    sleeper.extent = is_local.then(|| Extent::of(hir));
                    short_shapes += part.short_shapes();
                    parts.push((member, part));
                }
                None if may_join => together.push(member),
                None => alone.push(member),
            }
        }
        let rate: f32 = parts.iter().map(|(_, part)| part.rate).sum();
        if parts.is_empty() || rate > RESTLESS && usage != Use::Always && fit_one_automaton(members)
        {
            return Ok(None);
        }
        Ok(Some(Waking {
            sieve: Sieve::new(parts, &outlook, usage),
            sleepers,
            together: members.parts_of(&together)?.iter().map(fastest).collect(),
            alone,
            bonus: if usage == Use::Always { 4 * BYTES_PER_WAKING } else { 0 },
            head: if usage == Use::Always { TESTED_HEAD } else { HEAD },
            round: 0,
        }))
    }

    /// Sets the flag of each member that matches in a [usual](Search::is_usual) search. Without flags,
    /// it breaks at the first.
    #[inline(always)]
    pub fn flag(
        &mut self,
        search: &Search,
        singles: &mut Singles,
        flags: &mut [bool],
    ) -> Result<ControlFlow<()>> {
        let Waking { sieve, sleepers, together, alone, bonus, head, round } = self;
        *round += 1;
        let mut stragglers = Vec::new();
        for matcher in together {
            if search.end - search.start > *head {
                let flow =
                    each_member(matcher, &Search { end: search.start + *head, ..*search }, flags)?;
                let missing =
                    matcher.union().members().filter(|&member| flags.get(member) != Some(&true));
                if flow.is_break() {
                    return Ok(flow);
                } else if missing.clone().count() <= MOST_STRAGGLERS {
                    stragglers.extend(missing);
                    continue;
                }
            }
            if each_member(matcher, search, flags)?.is_break() {
                return Ok(Break(()));
            }
        }
        let mut answer = |member: usize, search: &Search| match singles.matches(member, search) {
            Ok(false) => Continue(false),
            Ok(true) => flags.get_mut(member).map_or(Break(Ok(())), |flag| {
                *flag = true;
                Continue(true)
            }),
            Err(error) => Break(Err(error)),
        };
        let text = &search.haystack[search.start..];
        let mut flow = sieve.each_hit(text, |member, place| {
            let sleeper = &mut sleepers[member];
            if std::mem::replace(&mut sleeper.round, *round) != *round {
                sleeper.allowance = text.len() / SPEED_OF_A_SCAN + *bonus;
            } else if sleeper.allowance == 0 {
                return Continue(());
            }
            let most = sleeper.allowance.checked_sub(BYTES_PER_WAKING);
            let around = most.and_then(|most| sleeper.extent?.around(text, place, most));
            let Some((start, end)) = around else {
                sleeper.allowance = 0;
                return answer(member, search).map_continue(drop);
            };
            let near = Search { start: search.start + start, end: search.start + end, ..*search };
            let left = sleeper.allowance.saturating_sub(end - start + BYTES_PER_WAKING);
            sleeper.allowance = if answer(member, &near)? { 0 } else { left.max(1) };
            Continue(())
        });
        if flow.is_continue() {
            flow = alone
                .iter()
                .chain(&stragglers)
                .try_for_each(|&member| answer(member, search).map_continue(drop));
        }
        flow.break_value().map_or(Ok(Continue(())), |outcome| outcome.map(Break))
    }
}
