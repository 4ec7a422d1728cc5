//! `rexam explain`

use std::ffi::OsString;

use anyhow::anyhow;
use clap::{Args, ValueEnum};
use rexam_engine::{Dialect, Error};
use serde_json::json;

use super::IsClean;
use super::check::Reading;
use crate::analysis::explain::backtracking;
use crate::analysis::explain::backtracking::Growth;
use crate::analysis::explain::diagram::Diagram;
use crate::analysis::explain::{choice, listing, trace};
use crate::analysis::stages::Stages;
use crate::case::Case;
use crate::case::answer::Reply;
use crate::report::output::{BAD, BOLD, DIM, GOOD, Output};
use crate::subjects::ours;
use crate::text::{duration, quoted, thousands, visible};

const MOST_LINES: usize = 40;
/// The listings recurse, and nobody reads one this deep.
const DEEPEST: usize = 250;

/// Show each stage of a pattern, and whether backtracking on it can be slow
#[derive(Args)]
#[command(after_help = "Examples:
  rexam explain '(a+)+b'
  rexam explain --dialect pcre2 '(\\w)\\1' 'a bb'
  rexam explain --dot minimal 'ab*|ac' | dot -Tsvg > dfa.svg")]
pub struct Arguments {
    /// rust, fancy or pcre2
    #[arg(long, short, default_value = "rust")]
    dialect: Dialect,
    #[command(flatten)]
    reading: Reading,
    /// The pattern, with its flags written in it
    #[arg(allow_hyphen_values = true)]
    pattern: String,
    /// A text to trace the first search of
    #[arg(allow_negative_numbers = true)]
    haystack: Option<OsString>,
    /// The matcher to trace [default: dfa, if it takes the pattern]
    #[arg(long, value_name = "MATCHER", requires = "haystack")]
    trace: Option<Traced>,
    /// Print only this automaton, in Graphviz's DOT
    #[arg(long, value_name = "AUTOMATON")]
    dot: Option<Drawn>,
    /// Do not cut long listings short
    #[arg(long)]
    full: bool,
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

/// Its key in the JSON document, its title, and its lines or why there are none.
type Section = (&'static str, &'static str, Result<Vec<String>, Error>);

fn sections(stages: &Stages, pattern: &str) -> Vec<Section> {
    let tokens = listing::tokens(pattern, &stages.tree.root);
    let width = tokens.iter().map(|token| token[0].chars().count()).max().unwrap_or(0).min(24);
    let lines = |drawn| diagram(stages, drawn).map(|own| own.lines());
    let prefilter =
        stages.prefilter.as_ref().map_or("none would pay".to_owned(), ToString::to_string);
    vec![
        (
            "tokens",
            "Tokens",
            Ok(tokens.iter().map(|[text, meaning]| format!("{text:<width$}  {meaning}")).collect()),
        ),
        ("tree", "Tree", Ok(listing::tree(&stages.tree.root))),
        ("hir", "Hir, after the rewrites", Ok(listing::hir(&stages.program.hir.root))),
        ("nfa", "NFA, from its start", lines(Drawn::Nfa)),
        ("dfa", "DFA, from its start", lines(Drawn::Dfa)),
        ("minimal_dfa", "Minimal DFA", lines(Drawn::Minimal)),
        ("ops", "Backtracking ops", stages.code.as_ref().map(listing::ops).map_err(Error::clone)),
        ("prefilter", "Prefilter", Ok(vec![prefilter])),
    ]
}

fn trace_section(stages: &Stages, traced: Option<Traced>, haystack: &[u8]) -> Section {
    match (traced, &stages.minimal) {
        (Some(Traced::Dfa), dfa) | (None, dfa @ Ok(_)) => (
            "trace",
            "Trace of the minimal DFA",
            dfa.as_ref().map(|dfa| trace::dfa(dfa, haystack)).map_err(Error::clone),
        ),
        _ => ("trace", "Trace of the backtracker", trace::backtrack(stages, haystack)),
    }
}

fn print_growth(out: &mut Output, Growth { class, reason, attack }: &Growth) {
    let style = if *class == "linear" { GOOD } else { BAD };
    out.line(format_args!(
        "{BOLD}Time in a plain backtracking engine{BOLD:#}\n  {style}{class}{style:#}: {reason}"
    ));
    if let Some(attack) = attack {
        let part = |text: &String| (!text.is_empty()).then(|| quoted(text.as_bytes()));
        let middle = part(&attack.word)
            .map(|word| format!("{word} {} times", thousands(attack.copies as u64)));
        let parts: Vec<String> =
            [part(&attack.prefix), middle, part(&attack.suffix)].into_iter().flatten().collect();
        out.line(format_args!("  a slow haystack: {}", parts.join(", then ")));
    }
}

fn answer(case: &Case) -> Reply {
    let main = ours::subjects().into_iter().find(|subject| subject.info().name == ours::MAIN);
    main.map_or(Reply::Results(Vec::new()), |mut subject| subject.run(case))
}

pub fn run(arguments: &Arguments, out: &mut Output) -> anyhow::Result<IsClean> {
    let case = arguments.reading.case(
        arguments.dialect,
        &arguments.pattern,
        arguments.haystack.as_slice(),
    );
    let mut options = case.engine_options();
    options.limits.nesting = DEEPEST;
    let stages = Stages::of(&case.pattern, &options, case.haystack())?;
    if let Some(drawn) = arguments.dot {
        let dot = diagram(&stages, drawn)
            .map_err(|error| anyhow!("there is no such automaton: {error}"))?
            .dot(&case.pattern);
        out.line(&dot);
        out.json(|| json!({ "dot": dot }));
        return Ok(true);
    }
    let mut sections = sections(&stages, &case.pattern);
    sections.extend(
        case.haystacks.first().map(|haystack| trace_section(&stages, arguments.trace, haystack)),
    );
    for (_, title, lines) in &sections {
        let lines =
            lines.clone().unwrap_or_else(|error| vec![format!("none ({})", error.message())]);
        let shown = if arguments.full { lines.len() } else { MOST_LINES.min(lines.len()) };
        out.line(format_args!("{BOLD}{title}{BOLD:#}"));
        lines[..shown].iter().for_each(|line| out.line(format_args!("  {}", visible(line))));
        if shown < lines.len() {
            out.line(format_args!(
                "  {DIM}and {} more; --full shows them{DIM:#}",
                thousands((lines.len() - shown) as u64)
            ));
        }
        out.line("");
    }
    let reply = arguments.haystack.as_ref().map(|_| answer(&case));
    reply.iter().for_each(|reply| {
        out.line(format_args!("{BOLD}Matches{BOLD:#}\n  {}\n", visible(&reply.show(0))))
    });
    out.line(format_args!("{BOLD}Stages{BOLD:#}"));
    let rows = stages.list.iter().map(|stage| {
        vec![stage.name.to_owned(), format!("{:>8}", duration(stage.seconds)), visible(&stage.size)]
    });
    out.table(&rows.collect::<Vec<_>>(), 3);
    let (matcher, reason) = choice::of(&stages.program);
    out.line(format_args!("\n{BOLD}The matcher that meta picks{BOLD:#}\n  {matcher}: {reason}\n"));
    let growth = backtracking::growth(&case, &case.hir()?);
    print_growth(out, &growth);
    out.json(|| {
        let attack = growth.attack.as_ref().map(|own| {
            json!({ "prefix": own.prefix, "pump": own.word, "suffix": own.suffix, "copies": own.copies, "haystack": own.haystack(own.copies) })
        });
        let mut document = json!({
            "matcher": matcher,
            "matcher_reason": reason,
            "backtracking": growth.class,
            "backtracking_reason": growth.reason,
            "attack": attack,
            "stages": stages.list,
            "answer": reply.map(|reply| reply.json(0)),
        });
        sections.into_iter().for_each(|(key, _, lines)| document[key] = json!(lines.ok()));
        document
    });
    Ok(true)
}
