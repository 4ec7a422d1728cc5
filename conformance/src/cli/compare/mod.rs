//! `rexam compare`

mod json;
mod text;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use rexam_analysis::compare::{self, Comparer, PortOutcome, Portability};
use rexam_analysis::equivalence::referee::Referee;
use rexam_analysis::equivalence::second_opinion::SecondOpinion;
use rexam_analysis::equivalence::texts::Texts;
use rexam_analysis::side::{Side, UnicodeMode};
use rexam_oracle::case::Case;
use rexam_oracle::case::listed::Listed;
use rexam_oracle::error::Result;
use rexam_oracle::judge::Panel;
use rexam_oracle::subjects::hosted;

pub use self::text::{print_rows, row, standing_row};
use super::adapter::real_engine;
use super::gate::{Alert, GateArguments};
use super::patterns::{FlagsArgument, warn_of_other_dialects};
use super::{IsClean, NamedProfile, jobs, threads};
use crate::report::output::Output;

const TIMEOUT: Duration = Duration::from_secs(3);

/// Say whether patterns mean the same in another dialect, and rewrite those that do not
#[derive(Args)]
#[command(after_help = "Examples:
  rexam compare --from pcre2 --to rust 'a$'
  rexam compare --from pcre2 --to fancy --ascii --file patterns.txt
  rexam compare --from pcre2 --from-mode bytes --to rust '\\d+'
  rexam compare --from ecmascript --flags i --to python '\\d+px'

Where no built-in engine speaks a dialect, our model of it stands in, and the real engine confirms
the results if its adapter can run. The exit status is 0 only if every pattern is the same or accepted.")]
pub struct Arguments {
    /// The dialect that the patterns are written in, or a profile
    #[arg(long, value_name = "DIALECT")]
    from: NamedProfile,
    /// The dialect to move them to
    #[arg(long, value_name = "DIALECT")]
    to: NamedProfile,
    /// The pattern
    #[arg(allow_hyphen_values = true, required_unless_present = "file", conflicts_with = "file")]
    pattern: Option<String>,
    /// A file with one pattern on each line, or JSON lines with sample haystacks
    #[arg(long, value_name = "FILE")]
    file: Option<PathBuf>,
    #[command(flatten)]
    flags: FlagsArgument,
    /// Take all text to be ASCII
    #[arg(long)]
    ascii: bool,
    /// What the first engine is told about Unicode
    #[arg(long, value_name = "MODE", default_value = "unicode")]
    from_mode: UnicodeMode,
    /// What the second is told
    #[arg(long, value_name = "MODE", default_value = "unicode", hide_possible_values = true)]
    to_mode: UnicodeMode,
    /// Patterns to work on at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    gate: GateArguments,
}

/// A pattern, and what is said of it.
struct ComparedPattern<'a> {
    listed: &'a Listed,
    comparison: Portability,
    is_known: bool,
}

struct CompareReport<'a> {
    sides: [Side<'a>; 2],
    texts: Texts,
    /// The engine that answers for each side. `None` where the model stands in.
    peers: [Option<String>; 2],
    entries: Vec<ComparedPattern<'a>>,
}

fn name(outcome: &PortOutcome) -> &'static str {
    match outcome {
        PortOutcome::Same(_) => "same",
        PortOutcome::Differs { .. } => "differs",
        PortOutcome::Rejected { .. } => "rejected",
        PortOutcome::Unknown(_) => "unknown",
    }
}

/// The built-in subjects, in a process of their own.
fn panel() -> Result<Panel> {
    Panel::new(hosted::subjects(TIMEOUT), &[], None)
}

/// With a real engine, if one can run, for each side on which the model stands in.
pub fn referee(sides: &[Case; 2]) -> Result<Referee> {
    let mut referee = Referee::new(panel()?, sides);
    referee.second_opinions = [0, 1].map(|side| {
        let engine = referee
            .peer_name(side)
            .is_none()
            .then(|| real_engine(sides[side].rules(), TIMEOUT))??;
        SecondOpinion::of(Box::new(engine))
    });
    Ok(referee)
}

/// `None` for a pattern that is the same.
fn alert<'a>(report: &CompareReport, entry: &ComparedPattern<'a>) -> Option<Alert<'a>> {
    let meaning = match entry.comparison.outcome {
        PortOutcome::Same(_) => return None,
        PortOutcome::Differs { .. } => "The pattern means something else in the other dialect.",
        PortOutcome::Rejected { .. } => "One of the two dialects refuses the pattern.",
        PortOutcome::Unknown(_) => {
            "The pattern is not shown to mean the same in the other dialect."
        }
    };
    let verdict = name(&entry.comparison.outcome);
    let [from, to] = report.sides.map(|side| side.name);
    let rows = text::rows(report, &entry.comparison)
        .into_iter()
        .map(|(label, text)| format!("{}: {text}", label.trim()));
    let lines: Vec<String> =
        [format!("{verdict}, from {from} to {to}")].into_iter().chain(rows).collect();
    Some(Alert {
        listed: entry.listed,
        case: entry.comparison.cases[0].clone(),
        verdict,
        meaning,
        message: lines.join("\n"),
        is_grave: true,
        is_known: false,
    })
}

pub fn run(arguments: &Arguments, out: &mut Output) -> anyhow::Result<IsClean> {
    let sides = [(&arguments.from, arguments.from_mode), (&arguments.to, arguments.to_mode)]
        .map(|(named, mode)| Side { name: &named.name, profile: &named.profile, mode });
    let texts = if arguments.ascii { Texts::Ascii } else { Texts::Any };
    let gate = arguments.gate.open("compare", format!("a port to {}", arguments.to.name))?;
    let all = match &arguments.file {
        Some(path) => arguments.flags.read(std::slice::from_ref(path))?,
        None => vec![arguments.flags.one(arguments.pattern.as_deref().unwrap_or_default())],
    };
    warn_of_other_dialects(all.iter().map(|listed| (listed, sides[0].profile.rules())));
    let cases: Vec<[Case; 2]> =
        all.iter().map(|listed| compare::cases(listed, sides)).collect::<Result<_>>()?;
    let blanks = sides.map(|side| side.case("", &[]));
    let built_in = Referee::new(panel()?, &blanks);
    let peers = [0, 1].map(|side| built_in.peer_name(side).map(str::to_owned));
    drop(built_in);
    let comparisons = threads::map(&cases, jobs(arguments.jobs), || {
        let mut comparer = Comparer::new(referee(&blanks)?, sides, texts);
        Ok(move |cases: &[Case; 2]| comparer.compare(cases))
    })?;
    let entries = all.iter().zip(comparisons).map(|(listed, comparison)| ComparedPattern {
        listed,
        comparison,
        is_known: false,
    });
    let mut report = CompareReport { sides, texts, peers, entries: entries.collect() };
    let mut alerts = Vec::new();
    for index in 0..report.entries.len() {
        if let Some(alert) = alert(&report, &report.entries[index]).map(|alert| gate.accept(alert))
        {
            report.entries[index].is_known = alert.is_known;
            alerts.push(alert);
        }
    }
    text::print(out, &report);
    out.json(|| json::document(&report));
    Ok(gate.close(&alerts.iter().collect::<Vec<_>>(), out)?)
}
