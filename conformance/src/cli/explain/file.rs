//! `rexam explain --file`: the slow patterns of a file, the gravest first.

use std::cmp::Reverse;
use std::path::Path;
use std::sync::Arc;

use rexam_analysis::explain::backtracking::{self, Complexity, Growth};
use rexam_analysis::explain::choice;
use rexam_engine::Error;
use rexam_engine::internals::Program;
use rexam_oracle::case::Case;
use rexam_oracle::case::pattern_file::{self, Listed};
use rexam_oracle::text::{counted, thousands, visible};
use serde_json::{Value, json};

use super::{Arguments, engine_options, verdict};
use crate::cli::{IsClean, dialect_note, jobs, threads};
use crate::report::output::{BAD, DIM, Output};

/// The label of a pattern that does not parse.
const REJECTED: &str = "rejected";

struct Explained {
    matcher: &'static str,
    growth: Growth,
}

struct ExplainedPattern<'a> {
    listed: &'a Listed,
    case: &'a Case,
    outcome: Result<Explained, Error>,
}

impl ExplainedPattern<'_> {
    fn growth(&self) -> Option<&Growth> {
        self.outcome.as_ref().ok().map(|explained| &explained.growth)
    }

    fn label(&self) -> &'static str {
        self.growth().map_or(REJECTED, |growth| growth.class.name())
    }

    fn print(&self, out: &mut Output) {
        let (headline, details) = match &self.outcome {
            Ok(explained) => {
                (verdict::headline(&explained.growth), verdict::details(&explained.growth))
            }
            Err(error) => (format!("{BAD}{REJECTED}{BAD:#}"), vec![error.message().to_owned()]),
        };
        out.line(format_args!("{headline}  {DIM}(line {}){DIM:#}", self.listed.line));
        for line in [&self.case.printable_pattern()].into_iter().chain(&details) {
            out.line(format_args!("  {}", visible(line)));
        }
    }

    fn json(&self) -> Value {
        let mut entry = json!({ "pattern": self.listed.pattern, "line": self.listed.line });
        match &self.outcome {
            Ok(Explained { matcher, growth }) => {
                entry["matcher"] = json!(matcher);
                verdict::add_json(&mut entry, growth);
                entry["rejected"] = Value::Null;
            }
            Err(error) => {
                for key in ["matcher", "backtracking", "degree", "backtracking_reason", "attack"] {
                    entry[key] = Value::Null;
                }
                entry["bounded"] = json!(false);
                entry["rejected"] = json!(error.message());
            }
        }
        entry
    }
}

fn explain(case: &Case) -> Result<Explained, Error> {
    let options = engine_options(case);
    let hir = Arc::new(rexam_engine::internals::parse(&case.pattern, &options)?);
    let program = Program::new(hir.clone(), &options)?.rewritten();
    let (matcher, _) = choice::of(&program, case.options.sticky);
    Ok(Explained { matcher, growth: backtracking::growth(case, &hir) })
}

/// How many entries have each label, the gravest first.
fn counts(entries: &[ExplainedPattern]) -> [(&'static str, usize); 5] {
    let [exponential, polynomial, unknown, linear] = [
        Complexity::Exponential,
        Complexity::Polynomial { degree: 2 },
        Complexity::Unknown,
        Complexity::Linear,
    ]
    .map(Complexity::name);
    let count = |label| entries.iter().filter(|entry| entry.label() == label).count();
    [exponential, polynomial, unknown, REJECTED, linear].map(|label| (label, count(label)))
}

fn print(out: &mut Output, entries: &[ExplainedPattern]) {
    let present = counts(entries).into_iter().filter(|&(_, count)| count > 0);
    let each: Vec<String> =
        present.map(|(label, count)| format!("{} {label}", thousands(count as u64))).collect();
    out.line(format_args!(
        "{} in a plain backtracking engine: {}.",
        counted(entries.len() as u64, "pattern"),
        each.join(", ")
    ));
    let mut listed: Vec<&ExplainedPattern> =
        entries.iter().filter(|entry| entry.label() != Complexity::Linear.name()).collect();
    listed.sort_by_key(|entry| Reverse(entry.growth().map(Growth::gravity)));
    for entry in listed {
        out.line("");
        entry.print(out);
    }
}

pub fn run(arguments: &Arguments, path: &Path, out: &mut Output) -> anyhow::Result<IsClean> {
    let patterns = pattern_file::read(path)?;
    let mut cases = Vec::new();
    for listed in &patterns {
        cases.push(arguments.reading.case(arguments.dialect.rules(), &listed.pattern, &[])?);
    }
    let outcomes =
        patterns.iter().zip(&cases).zip(threads::map(&cases, jobs(None), || Ok(explain))?);
    let entries: Vec<ExplainedPattern> = outcomes
        .map(|((listed, case), outcome)| ExplainedPattern { listed, case, outcome })
        .collect();
    print(out, &entries);
    out.line("");
    dialect_note::print(out, &cases);
    out.json(|| {
        let counts = counts(&entries).map(|(label, count)| (label.to_owned(), json!(count)));
        let patterns: Vec<Value> = entries.iter().map(ExplainedPattern::json).collect();
        json!({ "counts": Value::Object(counts.into_iter().collect()), "patterns": patterns })
    });
    // A pattern that was not read must not pass a gate.
    let fails = |entry: &ExplainedPattern| match (arguments.fail_on, entry.growth()) {
        (Some(least), Some(growth)) => least.is_met_by(growth.class),
        (fail_on, _) => fail_on.is_some(),
    };
    Ok(!entries.iter().any(fails))
}
