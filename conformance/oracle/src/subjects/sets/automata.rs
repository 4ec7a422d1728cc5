//! The engines of regex-automata on several patterns at once.
//!
//! Each is asked only for the searches whose result its documentation fixes. What `meta` calls the
//! earliest match depends on the engine that it picks, and only a DFA says where the matches of the
//! kind `All` start. Every one says which patterns match.

use std::cmp::Reverse;

use regex_automata::hybrid::dfa::{Cache, DFA, OverlappingState};
use regex_automata::nfa::thompson::{NFA, pikevm::PikeVM};
use regex_automata::util::captures::Captures;
use regex_automata::util::iter::Searcher;
use regex_automata::util::syntax;
use regex_automata::{Anchored, Input, Match, MatchError, MatchKind, PatternSet, meta};
use regex_syntax::hir::Hir;

use crate::case::answer::{Matches, Reply};
use crate::case::asks::SetSearch;
use crate::case::{Case, MatchPolicy};
use crate::subjects::automata::{RunResult, TAKEN, compile_nfa, groups_of, input_of};
use crate::subjects::automata::{syntax_config, unfinished};
use crate::subjects::regex::syntax_error;
use crate::subjects::{each_haystack, most_matches, refusal};

pub fn meta(case: &Case) -> Reply {
    with_trees(case, run_meta)
}

pub fn pikevm(case: &Case) -> Reply {
    with_trees(case, run_pikevm)
}

pub fn lazy(case: &Case) -> Reply {
    with_trees(case, run_lazy)
}

fn with_trees(case: &Case, run: fn(&Case, &[Hir]) -> RunResult) -> Reply {
    if let Some(refusal) = refusal(case, &[&TAKEN[..], &["match-kind"]].concat()) {
        return refusal;
    }
    match syntax::parse_many_with(&super::patterns(case), &syntax_config(case)) {
        Ok(trees) => run(case, &trees).unwrap_or_else(|why| Reply::Unsupported(why.to_string())),
        Err(invalid) => syntax_error(&invalid.to_string()),
    }
}

/// Answers each haystack with the matches that `search` lists, and the patterns that it marks.
fn answer(
    case: &Case,
    pattern_count: usize,
    mut search: impl FnMut(&Input, &mut PatternSet) -> Result<Matches, MatchError>,
) -> RunResult {
    Ok(each_haystack(case, |haystack| {
        let mut marked = PatternSet::new(pattern_count);
        let matches = search(&input_of(case, haystack)?, &mut marked).map_err(unfinished)?;
        Ok(matches.with_set(marked.iter().map(|pattern| pattern.as_usize())))
    }))
}

fn with_groups(case: &Case, input: &Input, all: impl Iterator<Item = Captures>) -> Matches {
    let all = all.take(most_matches(case, input.haystack()));
    let member = |found: Captures| Some((found.pattern()?.as_usize(), groups_of(&found)));
    Matches::of_members(all.filter_map(member).collect())
}

fn run_meta(case: &Case, trees: &[Hir]) -> RunResult {
    let build = |kind| {
        let config = meta::Config::new().match_kind(kind).dfa(false);
        let options = &case.options;
        let config = config.utf8_empty(options.utf8).line_terminator(options.line_terminator);
        meta::Regex::builder().configure(config).build_many_from_hir(trees).map_err(Box::new)
    };
    let is_listed =
        (case.set_search(), case.options.kind) == (SetSearch::Leftmost, MatchPolicy::LeftmostFirst);
    let every = build(MatchKind::All)?;
    let first = is_listed.then(|| build(MatchKind::LeftmostFirst)).transpose()?;
    answer(case, trees.len(), |input, marked| {
        every.which_overlapping_matches(input, marked);
        let Some(first) = &first else { return Ok(Matches::default()) };
        let matches = with_groups(case, input, first.captures_iter(input.clone()));
        let all = first.find_iter(input.clone()).take(most_matches(case, input.haystack()));
        let find = Some(all.map(|found| (found.start(), found.end())).collect());
        Ok(Matches { is_match: Some(first.is_match(input.clone())), find, ..matches })
    })
}

fn run_pikevm(case: &Case, trees: &[Hir]) -> RunResult {
    let nfa = compile_nfa(trees, &case.options, false)?;
    let config = PikeVM::config().match_kind(MatchKind::All);
    let every = PikeVM::builder().configure(config).build_from_nfa(nfa.clone())?;
    let first = PikeVM::new_from_nfa(nfa)?;
    let (mut every_cache, mut first_cache) = (every.create_cache(), first.create_cache());
    answer(case, trees.len(), |input, marked| {
        every.which_overlapping_matches(&mut every_cache, input, marked);
        if case.options.kind != MatchPolicy::LeftmostFirst
            || case.set_search() == SetSearch::Overlapping
        {
            return Ok(Matches::default());
        }
        let input = input.clone().earliest(case.set_search() == SetSearch::Earliest);
        Ok(with_groups(case, &input, first.captures_iter(&mut first_cache, input.clone())))
    })
}

struct LazyDfa {
    dfa: DFA,
    cache: Cache,
}

impl LazyDfa {
    fn new(nfa: NFA, kind: MatchKind) -> Result<LazyDfa, Box<dyn std::error::Error>> {
        let config = DFA::config().match_kind(kind).unicode_word_boundary(true);
        let config = config.starts_for_each_pattern(nfa.is_reverse());
        let dfa = DFA::builder().configure(config).build_from_nfa(nfa)?;
        Ok(LazyDfa { cache: dfa.create_cache(), dfa })
    }
}

/// One DFA finds where a match ends, and the other where that pattern's match starts.
struct DfaPair {
    forward: LazyDfa,
    backward: LazyDfa,
}

impl DfaPair {
    fn find(&mut self, input: &Input) -> Result<Option<Match>, MatchError> {
        let DfaPair { forward, backward } = self;
        let Some(end) = forward.dfa.try_search_fwd(&mut forward.cache, input)? else {
            return Ok(None);
        };
        let before = input.clone().range(input.start()..end.offset()).earliest(false);
        let before = before.anchored(Anchored::Pattern(end.pattern()));
        let start = backward.dfa.try_search_rev(&mut backward.cache, &before)?;
        let start = start.expect("a match that is found forwards is found backwards");
        Ok(Some(Match::new(end.pattern(), start.offset()..end.offset())))
    }

    /// The order at one end is not documented, so they are put in the model's.
    fn overlapping(&mut self, input: &Input) -> Result<Vec<Match>, MatchError> {
        let DfaPair { forward, backward } = self;
        let (mut ends, mut runs) = (OverlappingState::start(), Vec::<Vec<Match>>::new());
        loop {
            forward.dfa.try_search_overlapping_fwd(&mut forward.cache, input, &mut ends)?;
            let Some(end) = ends.get_match() else { break };
            let before = input.clone().range(input.start()..end.offset());
            let before = before.anchored(Anchored::Pattern(end.pattern()));
            let (mut starts, mut run) = (OverlappingState::start(), Vec::new());
            loop {
                backward.dfa.try_search_overlapping_rev(
                    &mut backward.cache,
                    &before,
                    &mut starts,
                )?;
                let Some(start) = starts.get_match() else { break };
                run.push(Match::new(end.pattern(), start.offset()..end.offset()));
            }
            run.retain(|found| {
                !input.get_anchored().is_anchored() || found.start() == input.start()
            });
            run.sort_by_key(|found| Reverse(found.start()));
            runs.push(run);
        }
        runs.sort_by_key(|run| run.last().map(|way| (way.end(), way.start(), way.pattern())));
        Ok(runs.concat())
    }
}

fn run_lazy(case: &Case, trees: &[Hir]) -> RunResult {
    let nfa = compile_nfa(trees, &case.options, false)?;
    let kind = match case.options.kind {
        MatchPolicy::LeftmostFirst => Some(MatchKind::LeftmostFirst),
        MatchPolicy::All => Some(MatchKind::All),
        MatchPolicy::LeftmostLongest | MatchPolicy::Lex => None,
    };
    let pair = |kind| -> Result<_, Box<dyn std::error::Error>> {
        let backward = LazyDfa::new(compile_nfa(trees, &case.options, true)?, MatchKind::All)?;
        Ok(DfaPair { forward: LazyDfa::new(nfa.clone(), kind)?, backward })
    };
    let mut pair = kind.map(pair).transpose()?;
    let mut every = LazyDfa::new(nfa, MatchKind::All)?;
    answer(case, trees.len(), |input, marked| {
        every.dfa.try_which_overlapping_matches(&mut every.cache, input, marked)?;
        let Some(pair) = &mut pair else { return Ok(Matches::default()) };
        let mut found = if case.set_search() == SetSearch::Overlapping {
            pair.overlapping(input)?
        } else {
            let input = input.clone().earliest(case.set_search() == SetSearch::Earliest);
            let most = most_matches(case, input.haystack());
            let all = Searcher::new(input).into_matches_iter(|input| pair.find(input));
            all.take(most).collect::<Result<_, _>>()?
        };
        found.truncate(case.options.most_matches());
        let member = |found: &Match| (found.pattern().as_usize(), (found.start(), found.end()));
        Ok(Matches::of_member_spans(found.iter().map(member)))
    })
}
