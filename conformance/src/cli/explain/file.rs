//! `rexam explain --file`: the slow patterns of a file, the gravest first.

use std::cmp::Reverse;
use std::path::Path;
use std::sync::Arc;

use rexam_analysis::explain::backtracking::{Complexity, Growth};
use rexam_analysis::explain::choice;
use rexam_engine::Error;
use rexam_engine::internals::Program;
use rexam_oracle::case::Case;
use rexam_oracle::case::listed::Listed;
use rexam_oracle::text::{counted, thousands, visible};
use serde_json::{Value, json};

use super::verdict::Speed;
use super::{Arguments, engine_options};
use crate::cli::gate::{self, Alert, Gate};
use crate::cli::{IsClean, dialect_note, jobs, patterns, threads};
use crate::report::output::{BAD, Output};

/// The label of a pattern that does not parse.
const REJECTED: &str = "rejected";

struct Explained {
    matcher: &'static str,
    speed: Speed,
}

struct ExplainedPattern<'a> {
    listed: &'a Listed,
    case: &'a Case,
    outcome: Result<Explained, Error>,
    alert: Option<Alert<'a>>,
}

impl ExplainedPattern<'_> {
    fn growth(&self) -> Option<&Growth> {
        self.outcome.as_ref().ok().map(|explained| &explained.speed.growth)
    }

    fn label(&self) -> &'static str {
        self.growth().map_or(REJECTED, |growth| growth.class.name())
    }

    fn is_known(&self) -> bool {
        self.alert.as_ref().is_some_and(|alert| alert.is_known)
    }

    fn print(&self, out: &mut Output) {
        let pattern = &self.listed.pattern;
        let shown = self.case.with_pattern(pattern.clone()).printable_pattern();
        let (headline, marks, details) = match &self.outcome {
            Ok(Explained { speed, .. }) => {
                (speed.headline(), speed.marks(pattern, &shown), speed.details())
            }
            Err(error) => {
                (format!("{BAD}{REJECTED}{BAD:#}"), None, vec![error.message().to_owned()])
            }
        };
        out.line(format_args!("{headline}{}", patterns::label(self.listed)));
        for line in [shown].into_iter().chain(marks).chain(details) {
            out.line(format_args!("  {}", visible(&line)));
        }
    }

    fn json(&self) -> Value {
        let mut entry = json!({});
        gate::add_source(&mut entry, self.listed, self.is_known());
        match &self.outcome {
            Ok(Explained { matcher, speed }) => {
                entry["matcher"] = json!(matcher);
                speed.add_json(&mut entry, &self.listed.pattern);
                entry["rejected"] = Value::Null;
            }
            Err(error) => {
                for key in
                    ["matcher", "backtracking", "degree", "backtracking_reason", "attack", "mend"]
                {
                    entry[key] = Value::Null;
                }
                entry["bounded"] = json!(false);
                entry["slow_parts"] = json!([]);
                entry["rejected"] = json!(error.message());
            }
        }
        entry
    }
}

fn explain(&(listed, case): &(&Listed, &Case)) -> Result<Explained, Error> {
    let options = engine_options(case);
    let hir = Arc::new(rexam_engine::internals::parse(&case.pattern, &options)?);
    let program = Program::new(hir.clone(), &options)?.rewritten();
    let (matcher, _) = choice::of(&program, case.options.sticky);
    Ok(Explained { matcher, speed: Speed::of(listed, case, &hir) })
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
        entries.iter().filter(|entry| entry.alert.is_some() && !entry.is_known()).collect();
    listed.sort_by_key(|entry| Reverse(entry.growth().map(Growth::gravity)));
    for entry in listed {
        out.line("");
        entry.print(out);
    }
}

pub fn run(
    arguments: &Arguments,
    path: &Path,
    gate: &Gate,
    out: &mut Output,
) -> anyhow::Result<IsClean> {
    let all = arguments.reading.flags.read(&[path.to_owned()])?;
    let cases: Vec<Case> =
        all.iter().map(|listed| arguments.case(listed)).collect::<Result<_, _>>()?;
    let pairs: Vec<(&Listed, &Case)> = all.iter().zip(&cases).collect();
    patterns::warn_of_other_dialects(pairs.iter().map(|&(listed, case)| (listed, case.rules())));
    let outcomes = threads::map(&pairs, jobs(None), || Ok(explain))?;
    let mut entries = Vec::new();
    for (&(listed, case), outcome) in pairs.iter().zip(outcomes) {
        let alert = match &outcome {
            Ok(explained) => explained.speed.alert(listed, case, arguments.fail_on),
            Err(error) => Some(Alert {
                listed,
                case: case.clone(),
                verdict: REJECTED,
                meaning: "The pattern is not valid in its dialect.",
                message: error.message().to_owned(),
                // A pattern that was not read must not pass a gate.
                is_grave: arguments.fail_on.is_some(),
                is_known: false,
            }),
        };
        entries.push(ExplainedPattern {
            listed,
            case,
            outcome,
            alert: alert.map(|alert| gate.accept(alert)),
        });
    }
    print(out, &entries);
    out.line("");
    dialect_note::print(out, &cases);
    out.json(|| {
        let counts = counts(&entries).map(|(label, count)| (label.to_owned(), json!(count)));
        let patterns: Vec<Value> = entries.iter().map(ExplainedPattern::json).collect();
        json!({ "counts": Value::Object(counts.into_iter().collect()), "patterns": patterns })
    });
    let alerts: Vec<&Alert> = entries.iter().flat_map(|entry| &entry.alert).collect();
    Ok(gate.close(&alerts, out)?)
}
