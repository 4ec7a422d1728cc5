//! Takes a pattern through each stage of compiling, and notes its size and time there.

use std::sync::Arc;
use std::time::Instant;

use rexam_engine::Error;
use rexam_engine::internals::matchers::backtrack::{self, Style, ops::Code};
use rexam_engine::internals::matchers::dfa::{automaton::Automaton, minimize::hopcroft};
use rexam_engine::internals::nfa::Nfa;
use rexam_engine::internals::syntax::{self, ast::Pattern};
use rexam_engine::internals::{Direction, Options, Prefilter, PrefilterUse, Program, Widest, hir};
use rexam_oracle::text::counted;
use serde::Serialize;

#[derive(Serialize)]
pub struct Stage {
    pub name: &'static str,
    /// Or why there is no such stage for this pattern.
    pub size: String,
    pub seconds: f64,
}

pub struct Stages {
    pub tree: Pattern,

    pub program: Arc<Program>,
    pub nfa: Result<Arc<Nfa>, Error>,
    pub dfa: Result<Automaton, Error>,
    pub minimal: Result<Automaton, Error>,
    pub code: Result<Code, Error>,
    pub prefilter: Option<Prefilter>,
    pub list: Vec<Stage>,
}

struct Clock(Vec<Stage>);

impl Clock {
    fn stage<T>(
        &mut self,
        name: &'static str,
        noun: &str,
        size: impl Fn(&T) -> usize,
        build: impl FnOnce() -> Result<T, Error>,
    ) -> Result<T, Error> {
        let started = Instant::now();
        let built = build();
        let seconds = started.elapsed().as_secs_f64();
        let size = built.as_ref().map_or_else(
            |error| error.message().to_owned(),
            |built| counted(size(built) as u64, noun),
        );
        self.0.push(Stage { name, size, seconds });
        built
    }
}

impl Stages {
    /// `sample` tells the prefilter which bytes are rare.
    pub fn of(pattern: &str, options: &Options, sample: &[u8]) -> Result<Stages, Error> {
        let mut clock = Clock(Vec::new());
        let nodes = |program: &Program| program.hir.root.descendants().count();
        let tree = clock.stage(
            "parse",
            "node",
            |tree: &Pattern| tree.root.descendants().count(),
            || syntax::parse(pattern, options),
        )?;
        let plain = clock.stage("hir", "node", nodes, || {
            Program::new(Arc::new(hir::translate(&tree, pattern, options)?), options)
        })?;
        let program = Arc::new(clock.stage("rewrite", "node", nodes, || Ok(plain.rewritten()))?);
        let prefilter = clock.stage(
            "prefilter",
            "scan",
            |prefilter: &Option<_>| prefilter.iter().count(),
            || Ok(Prefilter::new(&program, sample, PrefilterUse::WherePaying, Widest::Avx512)),
        )?;
        let code = clock.stage(
            "backtrack",
            "op",
            |code: &Code| code.ops.len(),
            || backtrack::compile(&program, Style::Fast),
        );
        let nfa = clock.stage(
            "nfa",
            "state",
            |nfa: &Arc<Nfa>| nfa.graph.states.len(),
            || program.nfa_with_groups(),
        );
        let alphabet = clock.stage(
            "alphabet",
            "letter",
            |count| *count,
            || {
                program.require_regular("dfa", hir::Features::NONE)?;
                Ok(program.alphabet()?.class_count())
            },
        );
        let dfa = clock.stage("dfa", "state", Automaton::state_count, || {
            alphabet.and_then(|_| Automaton::of(&program, Direction::Forward))
        });
        let minimal = clock.stage("minimize", "state", Automaton::state_count, || {
            dfa.as_ref().map(hopcroft).map_err(Error::clone)
        });
        Ok(Stages { tree, program, nfa, dfa, minimal, code, prefilter, list: clock.0 })
    }
}
