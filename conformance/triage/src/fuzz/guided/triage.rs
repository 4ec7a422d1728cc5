//! A second copy of the target, which holds cases against the peers and shrinks what is wrong.
//!
//! Most wrong answers of a peer are known faults, and it takes experiments to tell. Those can take
//! as long as hundreds of inputs do, so the fuzzer hands the case over and goes on. The queue between
//! the two has a bound: a fuzzer that gets far ahead waits, and no case is dropped.

use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Mutex, PoisonError, mpsc};

use rexam_oracle::case::Case;

use super::examiner::Examiner;
use super::input;
use crate::finding::saving;
use crate::group::file_stem;

/// The first argument of the second copy. The target's own arguments follow it.
pub const COMMAND: &str = "triage";

/// The status with which libFuzzer ends on a finding.
const STOPPED: i32 = 77;

/// Cases between two lines of what each peer answered.
const CASES_PER_REPORT: u64 = 5_000;

/// A new corpus keeps about half of its first inputs, much faster than the peers can follow.
const LONGEST_QUEUE: usize = 1_000;

/// It is static so that it can still be waited for when libFuzzer ends the program.
static TRIAGE: Mutex<Option<Child>> = Mutex::new(None);

#[allow(unsafe_code)]
// SAFETY: these are the C library's signatures, and the safe calls have no precondition.
unsafe extern "C" {
    #[cfg(unix)]
    fn signal(number: std::ffi::c_int, handler: usize) -> usize;
    safe fn atexit(callback: extern "C" fn()) -> std::ffi::c_int;
    safe fn _exit(status: std::ffi::c_int) -> !;
}

/// Under libFuzzer's `main`, a write to a second copy that has just stopped would kill this one.
#[cfg(unix)]
#[allow(unsafe_code)]
fn ignore_broken_pipes() {
    const SIG_IGN: usize = 1;
    // SAFETY: no handler is installed, so no code runs on the signal.
    unsafe { signal(rustix::process::Signal::PIPE.as_raw(), SIG_IGN) };
}

pub fn start(arguments: &[String]) -> std::io::Result<()> {
    #[cfg(unix)]
    ignore_broken_pipes();
    let mut command = Command::new(std::env::current_exe()?);
    command.arg(COMMAND).args(arguments).stdin(Stdio::piped());
    // In a group of its own it outlives Ctrl-C, and finishes the cases that it was given.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    *TRIAGE.lock().unwrap_or_else(PoisonError::into_inner) = Some(command.spawn()?);
    atexit(finish);
    Ok(())
}

fn with_child(work: impl FnOnce(&mut Child)) {
    TRIAGE.lock().unwrap_or_else(PoisonError::into_inner).as_mut().map(work);
}

/// The second copy has said why it failed, and has saved the input. `exit` would have libFuzzer
/// save and blame the input that it happens to be running.
fn stop_unless_clean(status: ExitStatus) {
    if !status.success() {
        eprintln!("rexam: stopping, since the process that examines the peers did ({status})");
        _exit(STOPPED);
    }
}

/// Waits until the cases that were handed over have been examined.
extern "C" fn finish() {
    with_child(|child| child.wait().into_iter().for_each(stop_unless_clean));
}

/// Ends the program if a case that was handed over has proved grave enough.
pub fn stop_if_failed() {
    with_child(|child| child.try_wait().into_iter().flatten().for_each(stop_unless_clean));
}

pub fn hand_over(cases: &[Case]) {
    with_child(|child| {
        let line = serde_json::to_string(cases).expect("a case is plain data") + "\n";
        let sent = child.stdin.as_mut().map(|pipe| pipe.write_all(line.as_bytes()));
        if !matches!(sent, Some(Ok(()))) {
            child.wait().into_iter().for_each(stop_unless_clean);
        }
    });
}

/// The second copy's work. Returns whether nothing stops the target.
pub fn serve(mut examiner: Examiner, artifact_prefix: &str) -> bool {
    let mut examined = 0u64;
    let (sender, queue) = mpsc::sync_channel(LONGEST_QUEUE);
    std::thread::spawn(move || {
        std::io::stdin().lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
    });
    for line in queue {
        // A fuzzer that is killed may leave half a line.
        let Ok(cases) = serde_json::from_slice::<Vec<Case>>(line.as_bytes()) else { break };
        for case in cases {
            let examination = examiner.investigator.examine(&case);
            examiner.count(&examination.comparison);
            if let Some(finding) = examiner.save(examination.findings) {
                examiner.explain_stop(&finding);
                let artifact = format!("{artifact_prefix}crash-{}", file_stem(&finding));
                match saving::save(Path::new(&artifact), &input::text_of(&case)) {
                    Ok(path) => eprintln!("\nTest unit written to {}", path.display()),
                    Err(error) => eprintln!("rexam: {error}"),
                }
                return false;
            }
            examined += 1;
            if examined.is_multiple_of(CASES_PER_REPORT) {
                eprintln!("rexam: answers of the peers: {}", examiner.show_counts());
            }
        }
    }
    if examined > 0 {
        eprintln!("rexam: answers of the peers: {}", examiner.show_counts());
    }
    true
}
