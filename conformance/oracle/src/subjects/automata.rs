//! The engines inside `regex`, each on its own, from regex-automata.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use regex_automata::dfa::{Automaton, StartKind, dense, onepass};
use regex_automata::nfa::thompson::{self, NFA, backtrack::BoundedBacktracker, pikevm::PikeVM};
use regex_automata::util::captures::Captures;
use regex_automata::util::iter::Searcher;
use regex_automata::util::look::LookMatcher;
use regex_automata::util::syntax;
use regex_automata::{Anchored, Input, Match, MatchError, MatchErrorKind, hybrid, meta};
use regex_syntax::hir::Hir;
use rexam_engine::Dialect;

use super::regex::syntax_error;
use super::{Info, Subject, as_text, each_haystack, gave_up, most_matches, most_pieces, refusal};
use crate::case::answer::{Answer, Groups, Matches, Reply};
use crate::case::operation::{Operation, OperationResult};
use crate::case::{Case, CaseOptions, FULL_BUDGET};

pub const VERSION: &str = "0.4.19";

/// A dense DFA of a larger NFA would take most of a run's time. Unicode's `\w` takes a second.
const MOST_NFA_STATES: usize = 300;
const MOST_NFA_STATES_ON_A_SMALL_BUDGET: usize = 60;
const NFA_BYTES: usize = 10 << 20;

pub const TAKEN: [&str; 7] =
    ["case-insensitive", "unicode", "utf8", "line-terminator", "anchored", "bounds", "match-limit"];

pub type RunResult = Result<Reply, Box<dyn std::error::Error>>;

type RunEngine = fn(&Case, &SharedNfas) -> RunResult;

struct AutomataEngine {
    name: &'static str,
    run: RunEngine,
    /// The last pattern that any of the engines compiled, which the others share.
    last: Rc<RefCell<Option<Rc<SharedNfas>>>>,
}

/// A pattern's tree and NFAs, which are most of the cost of building each engine.
struct SharedNfas {
    pattern: String,
    options: CaseOptions,
    hir: Result<Hir, String>,
    forward: OnceCell<Result<NFA, String>>,
    reverse: OnceCell<Result<NFA, String>>,
}

pub fn subjects() -> Vec<Box<dyn Subject>> {
    let engines: [(&str, RunEngine); 6] = [
        ("automata-meta", run_meta),
        ("automata-pikevm", run_pikevm),
        ("automata-backtrack", run_backtrack),
        ("automata-onepass", run_onepass),
        ("automata-lazy", run_lazy),
        ("automata-dense", run_dense),
    ];
    let last = Rc::default();
    let subject = |(name, run)| Box::new(AutomataEngine { name, run, last: Rc::clone(&last) }) as _;
    engines.into_iter().map(subject).collect()
}

impl AutomataEngine {
    fn compile(&self, case: &Case) -> Rc<SharedNfas> {
        let is_same =
            |last: &Rc<SharedNfas>| last.pattern == case.pattern && last.options == case.options;
        let compiled =
            self.last.take().filter(is_same).unwrap_or_else(|| SharedNfas::new(case).into());
        self.last.replace(Some(compiled.clone()));
        compiled
    }
}

impl Subject for AutomataEngine {
    fn info(&self) -> Info {
        let info = Info::peer(self.name, "regex", VERSION, Dialect::Rust);
        if self.name == "automata-meta" { info.with_operations(&["split"]) } else { info }
    }

    fn run(&mut self, case: &Case) -> Reply {
        if let Some(refusal) = refusal(case, &TAKEN) {
            return refusal;
        }
        let compiled = self.compile(case);
        match &compiled.hir {
            Err(invalid) => syntax_error(invalid),
            Ok(_) => (self.run)(case, &compiled)
                .unwrap_or_else(|error| Reply::Unsupported(error.to_string())),
        }
    }
}

pub fn syntax_config(case: &Case) -> syntax::Config {
    let options = &case.options;
    let config =
        syntax::Config::new().case_insensitive(options.case_insensitive).unicode(options.unicode);
    config.utf8(options.utf8).line_terminator(options.line_terminator)
}

impl SharedNfas {
    fn new(case: &Case) -> SharedNfas {
        let hir = syntax::parse_with(&case.pattern, &syntax_config(case));
        SharedNfas {
            pattern: case.pattern.clone(),
            options: case.options,
            hir: hir.map_err(|error| error.to_string()),
            forward: OnceCell::new(),
            reverse: OnceCell::new(),
        }
    }

    fn hir(&self) -> Result<&Hir, String> {
        self.hir.as_ref().map_err(String::clone)
    }

    /// An NFA is cheap to clone.
    fn nfa(&self, reverse: bool) -> Result<NFA, String> {
        let build = || compile_nfa(std::slice::from_ref(self.hir()?), &self.options, reverse);
        let cell = if reverse { &self.reverse } else { &self.forward };
        cell.get_or_init(build).clone()
    }
}

pub fn compile_nfa(trees: &[Hir], options: &CaseOptions, reverse: bool) -> Result<NFA, String> {
    let mut looks = LookMatcher::new();
    looks.set_line_terminator(options.line_terminator);
    let captures =
        if reverse { thompson::WhichCaptures::None } else { thompson::WhichCaptures::All };
    let config = thompson::Config::new()
        .utf8(options.utf8)
        .look_matcher(looks)
        .nfa_size_limit(Some(NFA_BYTES))
        .reverse(reverse)
        .which_captures(captures);
    NFA::compiler().configure(config).build_many_from_hir(trees).map_err(|error| error.to_string())
}

pub fn input_of<'h>(case: &Case, haystack: &'h [u8]) -> Result<Input<'h>, Answer> {
    if case.options.utf8 {
        as_text(haystack)?;
    }
    let (start, end) = case.options.range(haystack);
    let anchored = if case.options.anchored { Anchored::Yes } else { Anchored::No };
    Ok(Input::new(haystack).span(start..end).anchored(anchored))
}

pub fn unfinished(error: MatchError) -> Answer {
    match error.kind() {
        MatchErrorKind::GaveUp { .. } => gave_up(error),
        MatchErrorKind::Quit { .. } => {
            Answer::Declined("a Unicode word boundary next to text beyond ASCII".to_owned())
        }
        _ => Answer::Declined(error.to_string()),
    }
}

pub fn groups_of(captures: &Captures) -> Groups {
    captures.iter().map(|span| span.map(|span| (span.start, span.end))).collect()
}

/// What a call gives, or `None` if the engine lacks it.
type Called = Result<Option<OperationResult>, MatchError>;

fn spans(all: impl Iterator<Item = Result<Match, MatchError>>, most: usize) -> Called {
    let spans = all.take(most).map(|found| found.map(|m| (m.start(), m.end())));
    Ok(Some(OperationResult::Find(spans.collect::<Result<_, _>>()?)))
}

fn groups(all: impl Iterator<Item = Result<Captures, MatchError>>, most: usize) -> Called {
    let groups = all.take(most).map(|found| found.map(|found| groups_of(&found)));
    Ok(Some(OperationResult::Captures(groups.collect::<Result<_, _>>()?)))
}

/// Whether a DFA may quit. Its own iterator then panics, as it is documented to.
fn may_quit(nfa: &NFA, input: &Input) -> bool {
    nfa.look_set_any().contains_word_unicode() && !input.haystack().is_ascii()
}

/// `call` is also given the most matches that are to be listed.
fn answer(case: &Case, mut call: impl FnMut(Operation, Input, usize) -> Called) -> RunResult {
    Ok(each_haystack(case, |haystack| {
        let (input, most) = (input_of(case, haystack)?, most_matches(case, haystack));
        Matches::from_calls(|operation| call(operation, input.clone(), most)).map_err(unfinished)
    }))
}

/// `regex` without the full DFA, which is how that crate comes by default.
fn run_meta(case: &Case, compiled: &SharedNfas) -> RunResult {
    let config = meta::Config::new()
        .dfa(false)
        .utf8_empty(case.options.utf8)
        .line_terminator(case.options.line_terminator);
    let regex = meta::Regex::builder().configure(config).build_from_hir(compiled.hir()?)?;
    answer(case, |operation, input, most| match operation {
        Operation::IsMatch => Ok(Some(OperationResult::IsMatch(regex.is_match(input)))),
        Operation::Find => spans(regex.find_iter(input).map(Ok), most),
        Operation::Captures => groups(regex.captures_iter(input).map(Ok), most),
        Operation::Split if case.splits() => {
            let haystack = input.haystack();
            let all = regex.split(haystack).take(most_pieces(haystack));
            Ok(Some(OperationResult::Split(all.map(|span| haystack[span].to_vec()).collect())))
        }
        _ => Ok(None),
    })
}

fn run_pikevm(case: &Case, compiled: &SharedNfas) -> RunResult {
    let vm = PikeVM::new_from_nfa(compiled.nfa(false)?)?;
    let cache = &mut vm.create_cache();
    answer(case, |operation, input, most| match operation {
        Operation::IsMatch => Ok(Some(OperationResult::IsMatch(vm.is_match(cache, input)))),
        Operation::Find => spans(vm.find_iter(cache, input).map(Ok), most),
        Operation::Captures => groups(vm.captures_iter(cache, input).map(Ok), most),
        _ => Ok(None),
    })
}

fn run_backtrack(case: &Case, compiled: &SharedNfas) -> RunResult {
    let engine = BoundedBacktracker::new_from_nfa(compiled.nfa(false)?)?;
    let cache = &mut engine.create_cache();
    answer(case, |operation, input, most| match operation {
        Operation::IsMatch => {
            Ok(Some(OperationResult::IsMatch(engine.try_is_match(cache, input)?)))
        }
        Operation::Find => spans(engine.try_find_iter(cache, input), most),
        Operation::Captures => groups(engine.try_captures_iter(cache, input), most),
        _ => Ok(None),
    })
}

/// The one-pass DFA has no iterators, so the crate's general one drives it.
fn run_onepass(case: &Case, compiled: &SharedNfas) -> RunResult {
    let nfa = compiled.nfa(false)?;
    if !case.options.anchored && !nfa.is_always_start_anchored() {
        return Err("a search that is not anchored".into());
    }
    let dfa = onepass::DFA::new_from_nfa(nfa)?;
    let cache = &mut dfa.create_cache();
    answer(case, |operation, input, most| match operation {
        Operation::IsMatch => Ok(Some(OperationResult::IsMatch(dfa.is_match(cache, input)))),
        Operation::Find => {
            let find = |input: &Input| Ok(dfa.find(cache, input.clone()));
            spans(Searcher::new(input).into_matches_iter(find), most)
        }
        Operation::Captures => {
            let search = |input: &Input, found: &mut Captures| dfa.try_search(cache, input, found);
            groups(Searcher::new(input).into_captures_iter(dfa.create_captures(), search), most)
        }
        _ => Ok(None),
    })
}

fn run_lazy(case: &Case, compiled: &SharedNfas) -> RunResult {
    let config = hybrid::dfa::Config::new().unicode_word_boundary(true);
    let build = |config, reverse| -> Result<_, Box<dyn std::error::Error>> {
        Ok(hybrid::dfa::Builder::new().configure(config).build_from_nfa(compiled.nfa(reverse)?)?)
    };
    let backward = build(config.clone().match_kind(regex_automata::MatchKind::All), true)?;
    let regex = hybrid::regex::Builder::new().build_from_dfas(build(config, false)?, backward);
    let (nfa, cache) = (compiled.nfa(false)?, &mut regex.create_cache());
    answer(case, |operation, input, most| match operation {
        Operation::IsMatch => {
            let end = regex.forward().try_search_fwd(cache.as_parts_mut().0, &input.earliest(true));
            Ok(Some(OperationResult::IsMatch(end?.is_some())))
        }
        Operation::Find if may_quit(&nfa, &input) => {
            let search = |input: &Input| regex.try_search(cache, input);
            spans(Searcher::new(input).into_matches_iter(search), most)
        }
        Operation::Find => spans(regex.find_iter(cache, input).map(Ok), most),
        _ => Ok(None),
    })
}

pub fn dense_dfa(
    case: &Case,
    reverse: bool,
) -> Result<dense::DFA<Vec<u32>>, Box<dyn std::error::Error>> {
    determinize(case, &SharedNfas::new(case), reverse)
}

fn determinize(
    case: &Case,
    compiled: &SharedNfas,
    reverse: bool,
) -> Result<dense::DFA<Vec<u32>>, Box<dyn std::error::Error>> {
    let (nfa, is_frugal) = (compiled.nfa(reverse)?, case.budget < FULL_BUDGET);
    if nfa.states().len()
        > if is_frugal { MOST_NFA_STATES_ON_A_SMALL_BUDGET } else { MOST_NFA_STATES }
    {
        return Err("a pattern too large to be worth a dense DFA".into());
    }
    let kind = if reverse {
        regex_automata::MatchKind::All
    } else {
        regex_automata::MatchKind::LeftmostFirst
    };
    let bytes = Some(if is_frugal { 32 << 10 } else { 2 << 20 });
    let config = dense::Config::new()
        .match_kind(kind)
        .start_kind(if reverse { StartKind::Anchored } else { StartKind::Both })
        .unicode_word_boundary(true)
        .dfa_size_limit(bytes)
        .determinize_size_limit(bytes);
    Ok(dense::Builder::new().configure(config).build_from_nfa(&nfa)?)
}

fn run_dense(case: &Case, compiled: &SharedNfas) -> RunResult {
    let regex = regex_automata::dfa::regex::Builder::new()
        .build_from_dfas(determinize(case, compiled, false)?, determinize(case, compiled, true)?);
    let nfa = compiled.nfa(false)?;
    answer(case, |operation, input, most| match operation {
        Operation::IsMatch => {
            let end = regex.forward().try_search_fwd(&input.earliest(true))?;
            Ok(Some(OperationResult::IsMatch(end.is_some())))
        }
        Operation::Find if may_quit(&nfa, &input) => {
            spans(Searcher::new(input).into_matches_iter(|input| regex.try_search(input)), most)
        }
        Operation::Find => spans(regex.find_iter(input).map(Ok), most),
        _ => Ok(None),
    })
}

pub const DIALECT: rexam_engine::Dialect = rexam_engine::Dialect::Rust;
