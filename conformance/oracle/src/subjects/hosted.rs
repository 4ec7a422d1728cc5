//! The built-in subjects, run in a second copy of this program that is started again when it dies.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use super::patience::Patience;
use super::process;
use super::process::Process;
use super::{Info, Subject, guard};
use crate::case::Case;
use crate::case::answer::Reply;
use crate::subjects;

pub const COMMAND: &str = "host";

/// A built-in subject stops at its budget, so only a true hang takes this many timeouts.
const TIMEOUTS_TO_HANG: u32 = 4;

struct Host {
    process: Option<Process>,
    patience: Patience,
}

struct Hosted {
    index: usize,
    info: Info,
    host: Rc<RefCell<Host>>,
}

pub fn subjects(timeout: Duration) -> Vec<Box<dyn Subject>> {
    let patience = Patience::new(timeout * TIMEOUTS_TO_HANG);
    let host = Rc::new(RefCell::new(Host { process: None, patience }));
    let hosted = |(index, subject): (usize, Box<dyn Subject>)| {
        Box::new(Hosted { index, info: subject.info(), host: host.clone() }) as _
    };
    subjects::built_in().into_iter().enumerate().map(hosted).collect()
}

impl Subject for Hosted {
    fn info(&self) -> Info {
        self.info.clone()
    }

    fn run(&mut self, case: &Case) -> Reply {
        let host = &mut *self.host.borrow_mut();
        let mut process = match host.process.take().map_or_else(|| Process::own(COMMAND), Ok) {
            Ok(process) => process,
            Err(cause) => {
                return Reply::Unsupported(format!("its process cannot be started: {cause}"));
            }
        };
        let line = match host.patience.exchange(&mut process, case, &(self.index, case)) {
            Ok(line) => line,
            Err(failure) => return failure,
        };
        match serde_json::from_slice(&line) {
            Ok(reply) => {
                host.process = Some(process);
                reply
            }
            Err(cause) => Reply::Crashed(format!("its reply cannot be read: {cause}")),
        }
    }
}

/// The hidden command: answers cases until its parent goes.
pub fn host() -> std::io::Result<()> {
    let mut subjects = subjects::built_in();
    for line in process::lines_from_parent() {
        let (index, case): (usize, Case) = serde_json::from_slice(line.as_bytes())?;
        process::reply_to_parent(
            &guard::catch(|| subjects[index].run(&case)).unwrap_or_else(Reply::Panicked),
        )?;
    }
    Ok(())
}
