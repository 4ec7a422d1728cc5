//! Any program that speaks the subject protocol, as a subject.

use std::time::Duration;

use super::patience::Patience;
use super::process::{Process, Trouble};
use super::protocol;
use super::protocol::{Extent, Greeting, Request, Response};
use super::{Info, Subject};
use crate::case::Case;
use crate::case::answer::Reply;
use crate::error::{Error, Result};
use crate::text::{brief, visible};

/// Timeouts that a program may take to start, since it may have to be compiled first.
const TIMEOUTS_TO_START: u32 = 4;

pub struct Outside {
    command: String,
    greeting: Greeting,
    patience: Patience,
    process: Option<Process>,
}

fn excerpt(line: &[u8]) -> String {
    brief(&String::from_utf8_lossy(&line[..line.len().min(80)]))
}

fn launch(command: &str, timeout: Duration) -> Result<(Process, Greeting), String> {
    let (mut process, timeout) =
        (Process::shell(command).map_err(|cause| cause.to_string())?, timeout * TIMEOUTS_TO_START);
    let line = process.receive(timeout).map_err(|trouble| match trouble {
        Trouble::Died(how) => format!("it ended before its greeting ({how})"),
        Trouble::Silent => format!(
            "it sent no greeting in {:.0} s; it must speak first, and flush its output",
            timeout.as_secs_f64()
        ),
        Trouble::Flooded => "its first line has no end".to_owned(),
    })?;
    let unreadable = |cause| format!("its first line is no greeting ({cause}): {}", excerpt(&line));
    let version =
        serde_json::from_slice::<serde_json::Value>(&line).map_err(unreadable)?["protocol"].take();
    if !version.is_null() && version != protocol::VERSION {
        return Err(format!(
            "it speaks protocol {version}, and this rexam speaks {}",
            protocol::VERSION
        ));
    }
    Ok((process, serde_json::from_slice(&line).map_err(unreadable)?))
}

impl Outside {
    pub fn start(command: &str, timeout: Duration) -> Result<Outside> {
        let fail = |cause: String| {
            Error::process(visible(&format!("the subject `{command}` cannot be used: {cause}")))
        };
        let (process, greeting) = launch(command, timeout).map_err(fail)?;
        let mut outside = Outside {
            command: command.to_owned(),
            greeting,
            patience: Patience::new(timeout),
            process: Some(process),
        };
        // One that cannot get through this would make a finding of every case.
        let trial = |outside: &mut Outside, pattern| {
            outside.run(&Case::new(outside.greeting.dialect, pattern, [pattern]))
        };
        match trial(&mut outside, "q") {
            reply @ (Reply::Crashed(_) | Reply::Hung(_)) => {
                Err(fail(format!("on the pattern q, it {}", reply.show(0))))
            }
            _ => Ok(outside),
        }
    }

    fn exchange(&mut self, mut process: Process, case: &Case) -> Reply {
        let broke = |how: String| Reply::Crashed(format!("it broke the protocol: {how}"));
        if let Some(line) = process.unasked_line() {
            return broke(format!("it wrote a line that answers nothing: {}", excerpt(&line)));
        }
        let haystacks = case
            .haystacks
            .iter()
            .map(|haystack| String::from_utf8_lossy(haystack).into_owned())
            .collect();
        let request = Request { pattern: case.pattern.clone(), haystacks };
        let line = match self.patience.exchange(&mut process, case, &request) {
            Ok(line) => line,
            Err(failure) => return failure,
        };
        let response = serde_json::from_slice::<Response>(&line).map_err(|cause| cause.to_string());
        match response
            .and_then(|response| response.into_reply(&request.haystacks, self.greeting.offsets))
        {
            Ok(reply) => {
                self.process = Some(process);
                reply
            }
            Err(cause) => broke(format!("{cause}: {}", excerpt(&line))),
        }
    }
}

impl Subject for Outside {
    fn info(&self) -> Info {
        let Greeting { name, version, dialect, matches, without, .. } = &self.greeting;
        let info = Info::new(&visible(&brief(name)), &visible(&brief(version)), *dialect);
        Info { first_match_only: *matches == Extent::First, without: without.clone(), ..info }
    }

    fn run(&mut self, case: &Case) -> Reply {
        match self.process.take().map_or_else(
            || launch(&self.command, self.patience.full).map(|launched| launched.0),
            Ok,
        ) {
            Ok(process) => self.exchange(process, case),
            Err(cause) => Reply::Crashed(format!("it cannot be started again: {cause}")),
        }
    }
}
