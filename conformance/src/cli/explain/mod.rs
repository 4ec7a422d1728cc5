//! `rexam explain`

mod file;
mod verdict;

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::anyhow;
use clap::{Args, ValueEnum};
use rexam_analysis::explain::diagram::Diagram;
use rexam_analysis::explain::{choice, listing, trace};
use rexam_analysis::stages::Stages;
use rexam_engine::internals::Options;
use rexam_engine::internals::hir::SPLITS_A_PAIR;
use rexam_engine::{Dialect, Error};
use rexam_oracle::case::Case;
use rexam_oracle::case::listed::Listed;
use rexam_oracle::case::profile::Profile;
use rexam_oracle::subjects::ours;
use rexam_oracle::text::{duration, thousands, visible};
use serde_json::json;

use self::verdict::{FailOnGrowth, Speed};
use super::check::InputArguments;
use super::gate::GateArguments;
use super::threads::on_deep_stack;
use super::{IsClean, dialect_note};
use crate::report::output::{BOLD, DIM, Output};

const MOST_LINES: usize = 40;
/// A longer token does not widen the column of tokens.
const WIDEST_TOKEN: usize = 24;
/// The listings recurse, and nobody reads one this deep.
const DEEPEST: usize = 250;

/// Say whether backtracking on a pattern can be slow, and show each of its stages
#[derive(Args)]
#[command(after_help = "Examples:
  rexam explain '(a+)+b'
  rexam explain --dialect pcre2 '(\\w)\\1' 'a bb'
  rexam explain --file patterns.txt --fail-on exponential
  rexam explain --file patterns.jsonl --fail-on polynomial --known accepted --sarif slow.sarif
  rexam explain --dot minimal 'ab*|ac' | dot -Tsvg > dfa.svg")]
pub struct Arguments {
    /// A dialect (rust, fancy, pcre2, ecmascript, python, re2, posix, posix-basic) or a profile [default: the one that an entry of the file names, or rust]
    #[arg(long, short)]
    dialect: Option<Profile>,
    #[command(flatten)]
    reading: InputArguments,
    /// The pattern
    #[arg(allow_hyphen_values = true, required_unless_present = "file")]
    pattern: Option<String>,
    /// A text to trace the first search of
    #[arg(allow_negative_numbers = true)]
    haystack: Option<OsString>,
    /// List the slow patterns of a file, which has one on each line, or JSON lines
    #[arg(long, value_name = "FILE", conflicts_with_all = ["pattern", "haystack", "trace", "dot", "full"])]
    file: Option<PathBuf>,
    /// Match at one position only, as a lexer does, and do not search
    #[arg(long)]
    anchored: bool,
    /// Exit with 1 on this verdict or a graver one, and if a pattern of the file is rejected
    #[arg(long, value_name = "VERDICT", conflicts_with = "dot")]
    fail_on: Option<FailOnGrowth>,
    /// The matcher to trace [default: dfa, if it takes the pattern]
    #[arg(long, value_name = "MATCHER", requires = "haystack")]
    trace: Option<Traced>,
    /// Print only this automaton, in Graphviz's DOT
    #[arg(long, value_name = "AUTOMATON", conflicts_with = "GateArguments")]
    dot: Option<Drawn>,
    /// Do not cut long listings short
    #[arg(long)]
    full: bool,
    #[command(flatten)]
    gate: GateArguments,
}

impl Arguments {
    fn case(&self, listed: &Listed) -> anyhow::Result<Case> {
        let profile =
            if self.dialect.is_some() { self.dialect.clone() } else { listed.profile()? };
        let rules = profile.map_or(Dialect::default().into(), |profile| profile.rules());
        let mut case = self.reading.case_of(listed, rules, self.haystack.as_slice())?;
        case.options.sticky |= self.anchored || listed.is_anchored;
        Ok(case)
    }
}

#[derive(Clone, Copy, ValueEnum)]
enum Traced {
    Dfa,
    Backtrack,
}

#[derive(Clone, Copy, ValueEnum)]
enum Drawn {
    Nfa,
    Dfa,
    Minimal,
}

fn diagram(stages: &Stages, drawn: Drawn) -> Result<Diagram, Error> {
    match drawn {
        Drawn::Nfa => stages.nfa.as_deref().map(Diagram::of_nfa),
        Drawn::Dfa => stages.dfa.as_ref().map(Diagram::of_dfa),
        Drawn::Minimal => stages.minimal.as_ref().map(Diagram::of_dfa),
    }
    .map_err(Error::clone)
}

/// A listing under a title.
struct Listing {
    /// Its key in the JSON document.
    key: &'static str,
    title: &'static str,
    /// Its lines, or why there are none.
    lines: Result<Vec<String>, Error>,
}

impl Listing {
    fn print(&self, out: &mut Output, in_full: bool) {
        let lines = match &self.lines {
            Ok(lines) => lines,
            Err(error) => &vec![format!("none ({})", error.message())],
        };
        let shown = if in_full { lines.len() } else { MOST_LINES.min(lines.len()) };
        out.line(format_args!("{BOLD}{}{BOLD:#}", self.title));
        for line in &lines[..shown] {
            out.line(format_args!("  {}", visible(line)));
        }
        if shown < lines.len() {
            let hidden = thousands((lines.len() - shown) as u64);
            out.line(format_args!("  {DIM}and {hidden} more; --full shows them{DIM:#}"));
        }
        out.line("");
    }
}

fn token_lines(stages: &Stages, pattern: &str) -> Vec<String> {
    let tokens = listing::tokens(pattern, &stages.tree.root);
    let widest = tokens.iter().map(|[text, _]| text.chars().count()).max().unwrap_or(0);
    let width = widest.min(WIDEST_TOKEN);
    tokens.iter().map(|[text, meaning]| format!("{text:<width$}  {meaning}")).collect()
}

fn sections(stages: &Stages, pattern: &str) -> Vec<Listing> {
    let section = |key, title, lines| Listing { key, title, lines };
    let lines = |drawn| diagram(stages, drawn).map(|graph| graph.lines());
    let ops = stages.code.as_ref().map(listing::ops).map_err(Error::clone);
    let prefilter =
        stages.prefilter.as_ref().map_or("none would pay".to_owned(), ToString::to_string);
    vec![
        section("tokens", "Tokens", Ok(token_lines(stages, pattern))),
        section("tree", "Tree", Ok(listing::tree(&stages.tree.root))),
        section("hir", "Hir, after the rewrites", Ok(listing::hir(&stages.program.hir.root))),
        section("nfa", "NFA, from its start", lines(Drawn::Nfa)),
        section("dfa", "DFA, from its start", lines(Drawn::Dfa)),
        section("minimal_dfa", "Minimal DFA", lines(Drawn::Minimal)),
        section("ops", "Backtracking ops", ops),
        section("prefilter", "Prefilter", Ok(vec![prefilter])),
    ]
}

fn trace_section(stages: &Stages, traced: Option<Traced>, haystack: &[u8]) -> Listing {
    if stages.program.hir.declines(haystack) {
        let lines = Ok(vec![format!("none (the search is declined: {SPLITS_A_PAIR})")]);
        return Listing { key: "trace", title: "Trace", lines };
    }
    let default = if stages.minimal.is_ok() { Traced::Dfa } else { Traced::Backtrack };
    match traced.unwrap_or(default) {
        Traced::Dfa => {
            let dfa = stages.minimal.as_ref().map_err(Error::clone);
            let lines = dfa.map(|dfa| trace::dfa(dfa, haystack));
            Listing { key: "trace", title: "Trace of the minimal DFA", lines }
        }
        Traced::Backtrack => {
            let lines = trace::backtrack(stages, haystack);
            Listing { key: "trace", title: "Trace of the backtracker", lines }
        }
    }
}

fn engine_options(case: &Case) -> Options {
    let mut options = case.engine_options();
    options.limits.nesting = DEEPEST;
    options
}

pub fn run(arguments: &Arguments, out: &mut Output) -> anyhow::Result<IsClean> {
    let gate = arguments.gate.open("explain", "backtracking".to_owned())?;
    if let Some(path) = &arguments.file {
        return file::run(arguments, path, &gate, out);
    }
    let listed = arguments.reading.flags.one(arguments.pattern.as_deref().unwrap_or_default());
    let case = arguments.case(&listed)?;
    let stages = Stages::of(&case.pattern, &engine_options(&case), case.haystack())?;
    if let Some(drawn) = arguments.dot {
        let dot = diagram(&stages, drawn)
            .map_err(|error| anyhow!("there is no such automaton: {error}"))?
            .dot(&case.pattern);
        out.line(&dot);
        out.json(|| json!({ "dot": dot }));
        return Ok(true);
    }
    let hir = case.hir()?;
    let speed = on_deep_stack(|| Speed::of(&listed, &case, &hir));
    out.line(format_args!("{} in a plain backtracking engine", speed.headline()));
    let shown = case.with_pattern(listed.pattern.clone()).printable_pattern();
    let marked = speed.marks(&listed.pattern, &shown).map(|marks| [shown, marks]);
    for line in marked.into_iter().flatten().chain(speed.details()) {
        out.line(format_args!("  {}", visible(&line)));
    }
    let alert = speed.alert(&listed, &case, arguments.fail_on).map(|alert| gate.accept(alert));
    dialect_note::print(out, std::slice::from_ref(&case));
    out.line("");
    let mut sections = sections(&stages, &case.pattern);
    if let Some(haystack) = case.haystacks.first() {
        sections.push(trace_section(&stages, arguments.trace, haystack));
    }
    for section in &sections {
        section.print(out, arguments.full);
    }
    let reply = arguments.haystack.as_ref().map(|_| ours::answer(&case));
    if let Some(reply) = &reply {
        out.line(format_args!("{BOLD}Matches{BOLD:#}\n  {}\n", visible(&reply.show(0))));
    }
    out.line(format_args!("{BOLD}Stages{BOLD:#}"));
    let rows = stages.list.iter().map(|stage| {
        vec![stage.name.to_owned(), format!("{:>8}", duration(stage.seconds)), visible(&stage.size)]
    });
    out.table(&rows.collect::<Vec<_>>(), 3);
    let (matcher, reason) = choice::of(&stages.program, case.options.sticky);
    out.line(format_args!("\n{BOLD}The matcher that meta picks{BOLD:#}\n  {matcher}: {reason}"));
    out.json(|| {
        let mut document = json!({ "matcher": matcher, "matcher_reason": reason });
        speed.add_json(&mut document, &listed.pattern);
        document["known"] = json!(alert.as_ref().is_some_and(|alert| alert.is_known));
        document["stages"] = json!(stages.list);
        document["answer"] = json!(reply.map(|reply| reply.json(0)));
        for section in sections {
            document[section.key] = json!(section.lines.ok());
        }
        document
    });
    Ok(gate.close(alert.as_ref().as_slice(), out)?)
}
