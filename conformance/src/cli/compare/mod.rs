//! `rexam compare`

mod json;
mod text;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use rexam_analysis::compare::{Comparer, PortOutcome, Portability};
use rexam_analysis::equivalence::referee::Referee;
use rexam_analysis::equivalence::texts::Texts;
use rexam_analysis::side::{Side, UnicodeMode};
use rexam_oracle::case::pattern_file::{self, Listed};
use rexam_oracle::error::Result;
use rexam_oracle::judge::Panel;
use rexam_oracle::subjects::hosted;

pub use self::text::{print_rows, row};
use super::{IsClean, NamedProfile, jobs, threads};
use crate::report::output::Output;

const TIMEOUT: Duration = Duration::from_secs(3);

/// Say whether patterns mean the same in another dialect, and rewrite those that do not
#[derive(Args)]
#[command(after_help = "Examples:
  rexam compare --from pcre2 --to rust 'a$'
  rexam compare --from pcre2 --to fancy --ascii --file patterns.txt
  rexam compare --from pcre2 --from-mode bytes --to rust '\\d+'
  rexam compare --from python --to ecmascript '\\d+'

Where no built-in engine speaks a dialect, our model of it stands in.
The exit status is 0 only if every pattern is the same.")]
pub struct Arguments {
    /// The dialect that the patterns are written in, or a profile
    #[arg(long, value_name = "DIALECT")]
    from: NamedProfile,
    /// The dialect to move them to
    #[arg(long, value_name = "DIALECT")]
    to: NamedProfile,
    /// The pattern, with its flags written in it
    #[arg(allow_hyphen_values = true, required_unless_present = "file", conflicts_with = "file")]
    pattern: Option<String>,
    /// A file with one pattern on each line, or JSON lines with sample haystacks
    #[arg(long, value_name = "FILE")]
    file: Option<PathBuf>,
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
}

/// A pattern, and what is said of it.
struct ComparedPattern<'a> {
    pattern: &'a str,
    /// `None` for a pattern from the command line.
    line: Option<usize>,
    comparison: Portability,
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
pub fn panel() -> Result<Panel> {
    Panel::new(hosted::subjects(TIMEOUT), &[], None)
}

pub fn run(arguments: &Arguments, out: &mut Output) -> anyhow::Result<IsClean> {
    let sides = [(&arguments.from, arguments.from_mode), (&arguments.to, arguments.to_mode)]
        .map(|(named, mode)| Side { name: &named.name, profile: &named.profile, mode });
    let texts = if arguments.ascii { Texts::Ascii } else { Texts::Any };
    let patterns = match &arguments.file {
        Some(path) => pattern_file::read(path)?,
        None => {
            let pattern = arguments.pattern.clone().unwrap_or_default();
            vec![Listed { pattern, haystacks: Vec::new(), line: 0 }]
        }
    };
    let referee = Referee::new(panel()?, &sides.map(|side| side.case("", &[])));
    let peers = [0, 1].map(|side| referee.peer_name(side).map(str::to_owned));
    drop(referee);
    let comparisons = threads::map(&patterns, jobs(arguments.jobs), || {
        let mut comparer = Comparer::new(panel()?, sides, texts);
        Ok(move |listed: &Listed| comparer.compare(&listed.pattern, &listed.haystacks))
    })?;
    let entries = patterns.iter().zip(comparisons).map(|(listed, comparison)| ComparedPattern {
        pattern: &listed.pattern,
        line: arguments.file.is_some().then_some(listed.line),
        comparison,
    });
    let report = CompareReport { sides, texts, peers, entries: entries.collect() };
    text::print(out, &report);
    out.json(|| json::document(&report));
    Ok(report.entries.iter().all(|entry| matches!(entry.comparison.outcome, PortOutcome::Same(_))))
}
