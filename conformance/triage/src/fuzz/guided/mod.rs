//! What the libFuzzer targets run: those of `fuzz/`, and those that `rexam::fuzz_target!` defines.
//!
//! An input is a case in the readable form, and the mutator changes it by its tree.

mod counters;
mod examiner;
mod input;
mod invocation;
mod parser;
pub mod parser_fault;
#[cfg(address_sanitizer)]
mod recycler;
mod session;
mod triage;

use std::cell::RefCell;
use std::path::Path;
use std::time::Duration;

use rexam_oracle::case::Case;
use rexam_oracle::error::{Error, Result};
use rexam_oracle::generate::Generator;
use rexam_oracle::judge::Panel;
use rexam_oracle::subjects::hosted;
use rexam_oracle::subjects::{self, Role, Subject};
use rexam_oracle::text::{clipped, visible};

use self::examiner::Examiner;
use self::invocation::{FuzzerMode, Invocation};
pub use self::parser::{mutate_pattern, parse};
use self::session::{Guide, Session};
use super::campaign;
use crate::FailOn;
use crate::accept::KnownFaults;
use crate::group::Store;
use crate::investigate::investigator::Investigator;

/// An input as a terminal can show it, with only the start of each long line.
pub fn as_text(input: &[u8]) -> String {
    let text = String::from_utf8_lossy(input);
    text.lines().map(|line| clipped(&visible(line))).collect::<Vec<_>>().join("\n")
}

/// Generous, since a peer is many times slower here than in an ordinary build.
const PEERS_TIMEOUT: Duration = Duration::from_secs(30);

/// Most faults of ours shrink in far less. For the rest, `rexam minimize` is much faster than a target.
const SHRINKING_BEFORE_A_STOP: Duration = Duration::from_secs(1);

thread_local! {
    static SESSION: RefCell<Option<Session>> = const { RefCell::new(None) };
}

/// Sets up `diff_engines`, whose seeds are the cases under `seeds`.
pub fn start_diff_engines(seeds: &str) {
    exit_on_error(start_built_in(Guide::Ours, FailOn::Disputed, Path::new(seeds)));
}

/// Sets up `diff_peers`.
pub fn start_diff_peers(seeds: &str) {
    exit_on_error(start_built_in(Guide::Peers, FailOn::PeerFault, Path::new(seeds)));
}

/// Sets up `parse`.
pub fn start_parse(seeds: &str) {
    let invocation = exit_on_error(Invocation::read(&arguments()));
    plant_seeds(&invocation, Path::new(seeds), |case| case.pattern.clone());
}

/// Sets up a target for someone else's engine.
pub fn start_outside(subject: impl Subject + 'static) {
    let start = || {
        let invocation = Invocation::read(&arguments())?;
        if invocation.mode == FuzzerMode::Fuzz {
            invocation::restart_tuned(&arguments());
        }
        let panel = Panel::new(subjects::built_in(), &[], Some(Box::new(subject)))?;
        let generator = Generator { long_haystacks: true, ..campaign::generator(&panel, None)? };
        let examiner = examiner(panel, &invocation, FailOn::PeerFault)?;
        SESSION.set(Some(Session::new(Guide::Outside, invocation, generator, examiner)));
        Ok(())
    };
    exit_on_error(start());
}

fn start_built_in(guide: Guide, fail_on: FailOn, seeds: &Path) -> Result<()> {
    let arguments = arguments();
    let failed =
        |cause: std::io::Error| Error::process(format!("a second process failed: {cause}"));
    // A replay is there for the sanitizer's full report.
    #[cfg(address_sanitizer)]
    if Invocation::read(&arguments)?.mode != FuzzerMode::Replay {
        recycler::start();
    }
    match arguments.first().map(String::as_str) {
        Some(hosted::COMMAND) => {
            hosted::host().map_err(failed)?;
            std::process::exit(0);
        }
        Some(triage::COMMAND) => {
            let invocation = Invocation::read(&arguments[1..])?;
            // Each peer is one process further out, so that its crash or hang is a finding too.
            let panel = panel_of(hosted::subjects(PEERS_TIMEOUT), &[Role::Peer])?;
            let examiner = examiner(panel, &invocation, fail_on)?;
            let is_clean = triage::serve(examiner, &invocation.artifact_prefix);
            std::process::exit(i32::from(!is_clean));
        }
        _ => {}
    }
    let invocation = Invocation::read(&arguments)?;
    if invocation.mode == FuzzerMode::Fuzz {
        invocation::restart_tuned(&arguments);
        plant_seeds(&invocation, seeds, input::text_of);
        triage::start(&arguments).map_err(failed)?;
    }
    let examined: &[Role] = match (guide, invocation.mode) {
        (Guide::Ours, FuzzerMode::Fuzz | FuzzerMode::Merge) => &[Role::Ours],
        (Guide::Ours, FuzzerMode::Replay | FuzzerMode::Minimize) => &[Role::Ours, Role::Peer],
        (Guide::Peers | Guide::Outside, _) => &[Role::Peer],
    };
    let mut examiner = examiner(panel_of(subjects::built_in(), examined)?, &invocation, fail_on)?;
    if (guide, invocation.mode) == (Guide::Ours, FuzzerMode::Fuzz) {
        examiner.investigator.schedule.untimed_allowance = SHRINKING_BEFORE_A_STOP;
    }
    SESSION.set(Some(Session::new(guide, invocation, Generator::default(), examiner)));
    Ok(())
}

fn arguments() -> Vec<String> {
    std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect()
}

fn exit_on_error<T>(outcome: Result<T>) -> T {
    outcome.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        std::process::exit(2)
    })
}

fn panel_of(built_in: Vec<Box<dyn Subject>>, examined: &[Role]) -> Result<Panel> {
    let infos = built_in.iter().map(|subject| subject.info());
    let names: Vec<String> =
        infos.filter(|info| examined.contains(&info.role)).map(|info| info.name).collect();
    Panel::new(built_in, &names, None)
}

fn examiner(panel: Panel, invocation: &Invocation, usual: FailOn) -> Result<Examiner> {
    let mut investigator = Investigator::new(panel, KnownFaults::load(&[] as &[&str])?);
    investigator.shrinks_known = false;
    let store = Store::new(Some(invocation.findings_folder()));
    Ok(Examiner::new(investigator, store, invocation.fail_on.unwrap_or(usual)))
}

fn plant_seeds(invocation: &Invocation, seeds: &Path, input_of: fn(&Case) -> String) {
    let wants_seeds = invocation.mode == FuzzerMode::Fuzz && invocation.plants_seeds;
    let corpus = invocation.first_path.as_ref().filter(|corpus| wants_seeds && corpus.is_dir());
    if let Some(Err(error)) = corpus.map(|corpus| input::plant_seeds(seeds, corpus, input_of)) {
        eprintln!("rexam: starting without seeds: {error}");
    }
}

fn with_session<T>(work: impl FnOnce(&mut Session) -> T) -> T {
    SESSION.with_borrow_mut(|session| work(session.as_mut().expect("the target was set up")))
}

/// Returns whether the corpus should keep the input. Does not return if it stops the target.
pub fn run(input: &[u8]) -> bool {
    with_session(|session| session.run(input))
}

/// Changes the case in `data[..size]`, and returns its new size.
pub fn mutate(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    let case = with_session(|session| session.mutate(&data[..size], seed.into()));
    let room = max_size.min(data.len());
    input::write(case, &mut data[..room])
}
