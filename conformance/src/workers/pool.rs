//! Spreads batches of work over worker processes, and survives their deaths.
//!
//! A worker runs the built-in subjects in its own process, which is fast. If one of them kills or
//! stalls the worker, a new worker does that batch again with the subjects hosted in a further
//! process, where the failure becomes an ordinary reply.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::Duration;

use rexam_oracle::case::Case;
use rexam_oracle::case::answer::Reply;
use rexam_oracle::error::{Error, Result};
use rexam_oracle::subjects;
use rexam_oracle::subjects::process;
use rexam_oracle::subjects::process::{Process, Trouble};
use rexam_oracle::subjects::{Info, Subject, closing, reply_keys};
use rexam_triage::Investigator;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Lineup;

const POLL: Duration = Duration::from_millis(100);

/// The exit status of a worker in which a subject stalled.
const EXIT_STALLED: i32 = 3;

/// A worker that is still busy this long after the end of the run is killed.
const TIME_TO_REPORT: Duration = closing::TIME_TO_FINISH.saturating_add(Duration::from_millis(500));

/// Set by Ctrl-C. Workers then finish the case that they are at.
pub static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Odd while a subject is running in this process.
static SUBJECT_CALLS: AtomicU64 = AtomicU64::new(0);

#[derive(Serialize, Deserialize)]
struct Order<B> {
    lineup: Lineup,
    batch: B,
    is_careful: bool,
    /// Items at the start of the batch that an earlier worker has reported.
    skip: u64,
}

#[derive(Serialize, Deserialize)]
enum Message<R> {
    /// What came of this many further items of the batch.
    Outcome(u64, R),
    /// With the keys that the outside subject has used.
    Done(Vec<String>),
    Failed(String),
}

/// Has the hidden `command` do each batch, and gives `report` each outcome, or `None` now and then.
/// If that breaks off, the batches under way are dropped. Returns how many workers had to be killed
/// at the end of the run, with a case unfinished.
pub fn run<B: Serialize, R: DeserializeOwned + Send>(
    command: &str,
    lineup: &Lineup,
    jobs: usize,
    batches: impl Iterator<Item = B> + Send,
    mut report: impl FnMut(Option<R>) -> Result<ControlFlow<()>>,
) -> Result<u64> {
    let (batches, is_over, killed) =
        (Mutex::new(batches), AtomicBool::new(false), AtomicU64::new(0));
    let (sender, outcomes) = mpsc::sync_channel(2 * jobs);
    thread::scope(|scope| {
        for _ in 0..jobs {
            let goes_on =
                || !is_over.load(Ordering::Relaxed) && !INTERRUPTED.load(Ordering::Relaxed);
            let batches = &batches;
            let next = move || batches.lock().ok()?.next().filter(|_| goes_on());
            let run = Supervision {
                command,
                outcomes: sender.clone(),
                is_over: &is_over,
                killed: &killed,
            };
            scope.spawn(move || supervise(&run, lineup, std::iter::from_fn(next)));
        }
        drop(sender);
        let collect = move || loop {
            let outcome = match outcomes.recv_timeout(POLL) {
                Ok(outcome) => Some(outcome?),
                Err(RecvTimeoutError::Timeout) => None,
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            };
            if report(outcome)?.is_break() {
                return Ok(());
            }
        };
        let outcome: Result<()> = { collect }();
        is_over.store(true, Ordering::Relaxed);
        outcome
    })?;
    Ok(killed.into_inner())
}

/// What the supervisor of each worker knows of the run.
struct Supervision<'r, R> {
    command: &'r str,
    outcomes: SyncSender<Result<R>>,
    is_over: &'r AtomicBool,
    killed: &'r AtomicU64,
}

fn supervise<B: Serialize, R: DeserializeOwned>(
    run: &Supervision<R>,
    lineup: &Lineup,
    batches: impl Iterator<Item = B>,
) {
    let mut worker = None;
    for batch in batches {
        let mut order = Order { lineup: lineup.clone(), batch, is_careful: false, skip: 0 };
        let mut result = run_order(run, &mut worker, &mut order);
        if result.is_err() && closing::began(Duration::ZERO) {
            // There is no time to find what killed or stalled it.
            run.killed.fetch_add(1, Ordering::Relaxed);
            return;
        } else if result.is_err() {
            order.is_careful = true;
            result = run_order(run, &mut worker, &mut order);
        }
        match result {
            Ok(ControlFlow::Continue(())) => {}
            Ok(ControlFlow::Break(())) => return,
            Err(cause) => {
                let message = format!("a worker failed twice, outside any subject: {cause}");
                let _ = run.outcomes.send(Err(Error::process(message)));
                return;
            }
        }
    }
}

/// Has the idle worker, or else a new one, carry out the order, and passes its outcomes on.
///
/// `Break` means that the run is over. `Err` says why the worker was lost, and `order.skip` then
/// counts the items that it had reported.
fn run_order<B: Serialize, R: DeserializeOwned>(
    Supervision { command, outcomes, is_over, killed }: &Supervision<R>,
    idle_worker: &mut Option<Process>,
    order: &mut Order<B>,
) -> Result<ControlFlow<()>, String> {
    let mut worker = match idle_worker.take() {
        Some(worker) => worker,
        None => Process::own(command).map_err(|cause| cause.to_string())?,
    };
    worker.send(&*order);
    let mut is_told = false;
    while !is_over.load(Ordering::Relaxed) {
        if INTERRUPTED.load(Ordering::Relaxed) && !std::mem::replace(&mut is_told, true) {
            worker.interrupt();
        }
        let line = match worker.receive(POLL) {
            Ok(line) => line,
            Err(Trouble::Silent) if closing::began(TIME_TO_REPORT) => {
                killed.fetch_add(1, Ordering::Relaxed);
                break;
            }
            Err(Trouble::Silent) => continue,
            Err(trouble) => return Err(trouble.into_reply(POLL).show(0)),
        };
        let message: Message<R> =
            serde_json::from_slice(&line).map_err(|cause| cause.to_string())?;
        match message {
            Message::Outcome(items, outcome) => {
                order.skip += items;
                if outcomes.send(Ok(outcome)).is_err() {
                    break;
                }
            }
            Message::Failed(cause) => {
                let _ = outcomes.send(Err(Error::process(cause)));
                break;
            }
            Message::Done(keys) => {
                keys.iter().for_each(|key| reply_keys::note(key));
                *idle_worker = Some(worker);
                return Ok(ControlFlow::Continue(()));
            }
        }
    }
    Ok(ControlFlow::Break(()))
}

struct Watched(Box<dyn Subject>);

impl Subject for Watched {
    fn info(&self) -> Info {
        self.0.info()
    }

    fn run(&mut self, case: &Case) -> Reply {
        SUBJECT_CALLS.fetch_add(1, Ordering::Relaxed);
        let reply = subjects::guard::catch(|| self.0.run(case)).unwrap_or_else(Reply::Panicked);
        SUBJECT_CALLS.fetch_add(1, Ordering::Relaxed);
        reply
    }
}

/// Ends the process if one call of a subject outlasts `timeout`.
fn watch(timeout: Duration) {
    thread::spawn(move || {
        loop {
            let before = SUBJECT_CALLS.load(Ordering::Relaxed);
            thread::sleep(timeout);
            let was_in_a_call = before % 2 == 1;
            if was_in_a_call && SUBJECT_CALLS.load(Ordering::Relaxed) == before {
                process::exit_with_children(EXIT_STALLED);
            }
        }
    });
}

/// An investigator whose subjects run in this process, which ends if one of them stalls.
fn watched_investigator(lineup: &Lineup) -> Result<Investigator> {
    watch(lineup.timeout);
    let watched = |subject| Box::new(Watched(subject)) as Box<dyn Subject>;
    lineup.investigator(subjects::built_in().into_iter().map(watched).collect())
}

/// The body of a hidden command: does batches until its parent goes.
///
/// `advance` is told how many of the batch's items are done. It does some more, and says how many,
/// or gives `None` at the end.
pub fn work<B: DeserializeOwned, R: Serialize>(
    advance: impl Fn(&mut Investigator, &B, u64) -> Result<Option<(u64, R)>>,
) -> std::io::Result<()> {
    let mut fast: Option<Result<Investigator>> = None;
    for line in process::lines_from_parent() {
        let Order { lineup, batch, is_careful, mut skip } =
            serde_json::from_slice(line.as_bytes())?;
        let mut careful = is_careful.then(|| lineup.safe_investigator());
        let investigator = match &mut careful {
            Some(careful) => careful,
            None => fast.get_or_insert_with(|| watched_investigator(&lineup)),
        };
        let last: Message<R> = loop {
            let progress = match investigator {
                Ok(investigator) => advance(investigator, &batch, skip),
                Err(error) => Err(error.clone()),
            };
            match progress {
                Ok(Some((items, outcome))) => {
                    process::reply_to_parent(&Message::Outcome(items, outcome))?;
                    skip += items;
                }
                Ok(None) => break Message::Done(reply_keys::seen()),
                Err(error) => break Message::Failed(error.to_string()),
            }
        };
        process::reply_to_parent(&last)?;
    }
    Ok(())
}
