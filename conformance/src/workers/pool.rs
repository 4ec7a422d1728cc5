//! Spreads batches of work over worker processes, and survives their deaths.
//!
//! A worker runs the built-in subjects in its own process, which is fast. If one of them kills or
//! stalls the worker, a new worker does that batch again with the subjects hosted in a further
//! process, where the failure becomes an ordinary reply.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Lineup;
use crate::case::Case;
use crate::case::answer::Reply;
use crate::error::{Error, Result};
use crate::subjects;
use crate::subjects::process;
use crate::subjects::process::{Process, Trouble};
use crate::subjects::{Info, Subject};
use crate::triage::investigate::Investigator;

const POLL: Duration = Duration::from_millis(100);

/// Set by Ctrl-C. Batches under way are then dropped.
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
    Done,
    Failed(String),
}

/// Has the hidden `command` do each batch, and gives `report` each outcome, or `None` now and then.
pub fn run<B: Serialize, R: DeserializeOwned + Send>(
    command: &str,
    lineup: &Lineup,
    jobs: usize,
    batches: impl Iterator<Item = B> + Send,
    mut report: impl FnMut(Option<R>) -> Result<()>,
) -> Result<()> {
    let (batches, is_over) = (Mutex::new(batches), AtomicBool::new(false));
    let (sender, outcomes) = mpsc::sync_channel(2 * jobs);
    thread::scope(|scope| {
        for _ in 0..jobs {
            let next = || batches.lock().ok()?.next().filter(|_| !is_over.load(Ordering::Relaxed));
            let sender = sender.clone();
            scope.spawn(move || supervise(command, lineup, std::iter::from_fn(next), &sender));
        }
        drop(sender);
        let collect = move || loop {
            match outcomes.recv_timeout(POLL) {
                Ok(outcome) => report(Some(outcome?))?,
                Err(RecvTimeoutError::Timeout) => report(None)?,
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
        };
        let outcome: Result<()> = { collect }();
        outcome.inspect_err(|_| is_over.store(true, Ordering::Relaxed))
    })
}

fn supervise<B: Serialize, R: DeserializeOwned>(
    command: &str,
    lineup: &Lineup,
    batches: impl Iterator<Item = B>,
    outcomes: &SyncSender<Result<R>>,
) {
    let mut worker = None;
    for batch in batches {
        let mut reported = 0;
        let mut attempt = |is_careful| -> Result<bool, String> {
            let mut process = worker
                .take()
                .map_or_else(|| Process::own(command), Ok)
                .map_err(|cause| cause.to_string())?;
            process.send(&Order {
                lineup: lineup.clone(),
                batch: &batch,
                is_careful,
                skip: reported,
            });
            while !INTERRUPTED.load(Ordering::Relaxed) {
                let outcome = match process.receive(POLL).map(|line| serde_json::from_slice(&line))
                {
                    Ok(Ok(Message::Outcome(items, outcome))) => {
                        reported += items;
                        Ok(outcome)
                    }
                    Ok(Ok(Message::Failed(cause))) => Err(Error::process(cause)),
                    Ok(Ok(Message::Done)) => return Ok(worker.replace(process).is_none()),
                    Ok(Err(cause)) => return Err(cause.to_string()),
                    Err(Trouble::Silent) => continue,
                    Err(trouble) => return Err(trouble.into_reply(POLL).show(0)),
                };
                if outcome.is_err() | outcomes.send(outcome).is_err() {
                    break;
                }
            }
            Ok(false)
        };
        match attempt(false).or_else(|_| attempt(true)) {
            Ok(true) => {}
            Ok(false) => return,
            Err(cause) => {
                return drop(outcomes.send(Err(Error::process(format!(
                    "a worker failed twice, outside any subject: {cause}"
                )))));
            }
        }
    }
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
            if before % 2 == 1 && SUBJECT_CALLS.load(Ordering::Relaxed) == before {
                process::exit_with_children(3);
            }
        }
    });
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
        let investigator = careful.as_mut().unwrap_or_else(|| {
            fast.get_or_insert_with(|| {
                watch(lineup.timeout);
                lineup.investigator(
                    subjects::built_in()
                        .into_iter()
                        .map(|subject| Box::new(Watched(subject)) as _)
                        .collect(),
                )
            })
        });
        let last: Message<R> = loop {
            match investigator
                .as_mut()
                .map_err(|error| error.clone())
                .and_then(|investigator| advance(investigator, &batch, skip))
            {
                Ok(Some((items, outcome))) => {
                    process::reply_to_parent(&Message::Outcome(items, outcome))?;
                    skip += items;
                }
                Ok(None) => break Message::Done,
                Err(error) => break Message::Failed(error.to_string()),
            }
        };
        process::reply_to_parent(&last)?;
    }
    Ok(())
}
