//! The `rexam` command.

mod adapter;
mod arguments;
mod baseline;
mod bench;
mod certify;
mod certify_probe;
mod check;
mod code_points;
mod compare;
mod conform;
mod dialect_note;
mod equal;
mod explain;
mod fuzz;
mod gate;
mod long_haystack;
mod minimize;
mod pages;
mod patterns;
mod probe;
mod record;
mod serve;
mod subjects;
mod threads;

use std::hash::{BuildHasher, RandomState};
use std::num::NonZeroUsize;
use std::process::ExitCode;
use std::sync::LazyLock;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use clap::{CommandFactory, Parser, Subcommand};
use rexam_oracle::subjects::closing;
use rexam_oracle::subjects::hosted;
use rexam_oracle::subjects::pcre2_older;
use rexam_oracle::subjects::process;
use rexam_oracle::subjects::reply_keys;

use self::pages::PageArguments;
use self::subjects::{NamedProfile, SubjectArguments};
use crate::report::legend::LEGEND;
use crate::report::output;
use crate::report::output::{BAD, Output};
use crate::workers::pool;

const EXAMPLES: &str = r"Examples:
  rexam fuzz                                  hunt for disagreements for 30 seconds
  rexam check --dialect pcre2 '(a*)*' aa      show each engine's answer
  rexam conform                               run the built-in suite
  rexam compare --from pcre2 --to rust 'a$'   see whether a pattern means the same elsewhere
  rexam equal '(?:a+)+b' 'a+b'                prove that two patterns match the same
  rexam explain '(a+)+b'                      see whether it can be slow, and how it is run

Exit status: 0 nothing wrong, or only known faults; 1 a new finding or a failed case; 2 a wrong
call or unreadable input.";

static VERSIONS: LazyLock<String> = LazyLock::new(|| {
    format!("{}\n{}", env!("CARGO_PKG_VERSION"), rexam_oracle::subjects::versions())
});

/// Examines regex engines: for every disagreement it says who is wrong, on the smallest input.
#[derive(Parser)]
#[command(name = "rexam", version = VERSIONS.as_str(), after_help = EXAMPLES, max_term_width = 100)]
#[command(after_long_help = format!("{LEGEND}\n\n{EXAMPLES}"))]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON document
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    Check(check::Arguments),
    Fuzz(fuzz::Arguments),
    Conform(conform::Arguments),
    Minimize(minimize::Arguments),
    Keep(minimize::KeepArguments),
    Certify(certify::Arguments),
    Probe(probe::Arguments),
    Compare(compare::Arguments),
    Equal(equal::Arguments),
    Explain(explain::Arguments),
    Bench(bench::Arguments),
    Serve(serve::Arguments),
    Adapter(adapter::Arguments),
    /// Print a script that completes rexam's arguments in a shell
    #[command(after_help = "Example:\n  source <(rexam completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
    #[command(hide = true)]
    Record(record::Arguments),
    #[command(name = hosted::COMMAND, hide = true)]
    Host,
    #[command(name = fuzz::WORKER, hide = true)]
    FuzzWorker,
    #[command(name = crate::certify::WORKER, hide = true)]
    CertifyWorker,
    #[command(name = crate::bench::memory::WORKER, hide = true)]
    MemoryWorker,
}

impl Command {
    fn reports_on_peers(&self) -> bool {
        use Command::{Bench, Certify, Check, Compare, Conform, Equal, Fuzz, Minimize};
        matches!(
            self,
            Check(_)
                | Fuzz(_)
                | Conform(_)
                | Minimize(_)
                | Certify(_)
                | Compare(_)
                | Equal(_)
                | Bench(_)
        )
    }
}

fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().filter(|seconds: &f64| *seconds > 0.0 && *seconds < 1e9);
    seconds
        .map(Duration::from_secs_f64)
        .ok_or_else(|| "give a number of seconds above 0".to_owned())
}

fn jobs(asked: Option<NonZeroUsize>) -> usize {
    asked.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get).min(1024)
}

/// The seed that was asked for, or else a random one that is short enough to type.
fn seed(asked: Option<u64>) -> u64 {
    const LIMIT: u64 = 1_000_000_000;
    asked.unwrap_or_else(|| RandomState::new().hash_one(0) % LIMIT)
}

/// Whether nothing new is wrong.
type IsClean = bool;

fn print_completions(shell: clap_complete::Shell, out: &mut Output) -> IsClean {
    // The generator would offer the hidden commands too.
    let all = Cli::command();
    let shown = all.get_subcommands().filter(|command| !command.is_hide_set()).cloned();
    let mut command =
        clap::Command::new("rexam").version("").args(all.get_arguments()).subcommands(shown);
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "rexam", &mut script);
    let script = String::from_utf8_lossy(&script);
    out.line(script.trim_end());
    out.json(|| serde_json::json!({ "script": script }));
    true
}

fn handle_signals(ends_gracefully: bool) {
    /// `timeout` signals a process and then its group, which is no second Ctrl-C.
    const ECHO: Duration = Duration::from_secs(1);
    let mut first: Option<Instant> = None;
    // Without a handler, Ctrl-C still ends the process.
    let _ = ctrlc::set_handler(move || {
        if !ends_gracefully || first.get_or_insert_with(Instant::now).elapsed() > ECHO {
            process::exit_with_children(130);
        }
        closing::begin_at(Instant::now());
        pool::INTERRUPTED.store(true, Ordering::Relaxed);
    });
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let cli: Cli = arguments::parse();
    handle_signals(matches!(cli.command, Command::Fuzz(_) | Command::FuzzWorker));
    let reports_on_peers = cli.command.reports_on_peers();
    if reports_on_peers {
        pcre2_older::notice().into_iter().for_each(output::note);
    }
    let out = &mut Output::new(cli.json);
    let outcome = match cli.command {
        Command::Check(arguments) => check::run(arguments, out),
        Command::Fuzz(arguments) => fuzz::run(arguments, out),
        Command::Conform(arguments) => conform::run(arguments, out),
        Command::Minimize(arguments) => minimize::run(arguments, out),
        Command::Keep(arguments) => minimize::keep(&arguments, out),
        Command::Certify(arguments) => certify::run(arguments, out),
        Command::CertifyWorker => crate::certify::work().map(|()| true).map_err(Into::into),
        Command::Probe(arguments) => probe::run(&arguments, out),
        Command::Compare(arguments) => compare::run(&arguments, out),
        Command::Equal(arguments) => equal::run(&arguments, out),
        Command::Explain(arguments) => explain::run(&arguments, out),
        Command::Bench(arguments) => bench::run(&arguments, out),
        Command::Completions { shell } => Ok(print_completions(shell, out)),
        Command::MemoryWorker => crate::bench::memory::work().map(|()| true).map_err(Into::into),
        Command::Serve(arguments) => serve::run(&arguments),
        Command::Adapter(arguments) => adapter::run(&arguments, out),
        Command::Record(arguments) => record::run(&arguments, out),
        Command::Host => hosted::host().map(|()| true).map_err(Into::into),
        Command::FuzzWorker => fuzz::work().map(|()| true).map_err(Into::into),
    };
    if reports_on_peers {
        reply_keys::warnings().into_iter().for_each(output::note);
    }
    match outcome.and_then(|is_clean| out.finish().map(|()| is_clean)) {
        Ok(is_clean) => ExitCode::from(u8::from(!is_clean)),
        Err(error) => {
            output::note(format_args!("{BAD}error{BAD:#}: {error:#}"));
            ExitCode::from(2)
        }
    }
}
