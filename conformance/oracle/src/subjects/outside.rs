//! Any program that speaks the subject protocol, as a subject.

use std::sync::Arc;
use std::time::Duration;

use rexam_engine::Dialect;
use serde::Serialize;
use serde_json::value::RawValue;

use super::patience::Patience;
use super::process::{Process, Trouble};
use super::protocol;
use super::protocol::{Extent, Greeting, Request, Response};
use super::{Info, Subject};
use crate::case::answer::Reply;
use crate::case::profile::Profile;
use crate::case::{Case, StoredRules};
use crate::error::{Error, Result};
use crate::text::{brief, visible};

/// Timeouts that a program may take to start, since it may have to be compiled first.
const TIMEOUTS_TO_START: u32 = 4;

/// A process is replaced after this many bytes of requests, so that all it has had can be sent again.
const MOST_HISTORY: usize = 8 << 20;

/// Every subject must get through this pattern.
const TRIAL: &str = "q";

pub struct Outside {
    command: String,
    greeting: Greeting,
    /// `None` until a subject that asks to be probed has been.
    profile: Option<Profile>,
    patience: Patience,
    process: Option<Process>,
    /// Once the subject has failed, its next process starts ahead of need, and warms up on [`TRIAL`].
    spare: Option<Process>,
    /// The requests since [`TRIAL`], and their bytes.
    history: Vec<Arc<str>>,
    history_bytes: usize,
}

fn excerpt(line: &[u8]) -> String {
    brief(&String::from_utf8_lossy(&line[..line.len().min(80)]))
}

fn launch(command: &str, timeout: Duration) -> Result<(Process, Greeting), String> {
    await_greeting(Process::shell(command).map_err(|cause| cause.to_string())?, timeout)
}

fn await_greeting(mut process: Process, timeout: Duration) -> Result<(Process, Greeting), String> {
    let timeout = timeout * TIMEOUTS_TO_START;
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
    /// `profile` holds in place of the dialect that it greets with.
    pub fn start(command: &str, timeout: Duration, profile: Option<Profile>) -> Result<Outside> {
        let fail = |cause: String| {
            Error::process(visible(&format!("the subject `{command}` cannot be used: {cause}")))
        };
        let (process, greeting) = launch(command, timeout).map_err(fail)?;
        greeting.unicode_version().map_err(fail)?;
        let profile = match profile {
            None if greeting.dialect != protocol::AUTO => Some(
                greeting
                    .dialect
                    .parse()
                    .map_err(|cause| fail(format!("in its greeting: {cause}")))?,
            ),
            profile => profile,
        };
        let mut outside = Outside {
            profile,
            command: command.to_owned(),
            greeting,
            patience: Patience::new(timeout),
            process: Some(process),
            spare: None,
            history: Vec::new(),
            history_bytes: 0,
        };
        // One that cannot get through this would make a finding of every case.
        match outside.run(&Case::new(Dialect::default(), TRIAL, [TRIAL])) {
            reply @ (Reply::Crashed(_) | Reply::Hung(_)) => {
                Err(fail(format!("on the pattern {TRIAL}, it {}", reply.show(0))))
            }
            _ => Ok(Outside { history: Vec::new(), ..outside }),
        }
    }

    pub fn profile(&self) -> Option<&Profile> {
        self.profile.as_ref()
    }

    fn start_spare(&self) -> Result<Process, String> {
        let mut process = Process::shell(&self.command).map_err(|cause| cause.to_string())?;
        process.send(&Request::of(
            &Case::new(Dialect::default(), TRIAL, [TRIAL]),
            self.greeting.offsets,
        ));
        Ok(process)
    }

    fn restart(&mut self) -> Result<Process, String> {
        (self.history, self.history_bytes) = (Vec::new(), 0);
        let spare = self.spare.take().map_or_else(|| self.start_spare(), Ok)?;
        let (mut process, _) = await_greeting(spare, self.patience.full)?;
        let warmed_up = process.receive(self.patience.full);
        warmed_up.map_err(|trouble| trouble.into_reply(self.patience.full).show(0))?;
        self.spare = self.start_spare().ok();
        Ok(process)
    }

    fn send(
        &mut self,
        process: &mut Process,
        case: &Case,
        request: &impl Serialize,
    ) -> Result<Vec<u8>, Reply> {
        let line = serde_json::value::to_raw_value(request).expect("a request is plain data");
        self.history_bytes += line.get().len();
        self.history.push(line.get().into());
        self.patience.exchange(process, case, &line)
    }

    fn exchange(&mut self, mut process: Process, case: &Case) -> Reply {
        let broke = |how: String| Reply::Crashed(format!("it broke the protocol: {how}"));
        if let Some(line) = process.unasked_line() {
            return broke(format!("it wrote a line that answers nothing: {}", excerpt(&line)));
        }
        for earlier in
            case.earlier_requests.iter().flat_map(|line| serde_json::from_str::<&RawValue>(line))
        {
            if let Err(failure) = self.send(&mut process, case, &earlier) {
                return failure;
            }
        }
        let flags = case.flags().filter(|_| self.greeting.flags);
        let request = Request { flags, ..Request::of(case, self.greeting.offsets) };
        super::reply_keys::note_asked(&case.asks.operations());
        let line = match self.send(&mut process, case, &request) {
            Ok(line) => line,
            Err(failure) => return failure,
        };
        let response = serde_json::from_slice::<Response>(&line).map_err(|cause| cause.to_string());
        response.iter().flat_map(Response::keys).for_each(super::reply_keys::note);
        match response.and_then(|response| response.into_reply(case, self.greeting.offsets)) {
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
        let Greeting { name, version, flags, matches, without, operations, .. } = &self.greeting;
        let operations: Vec<&str> = operations.iter().map(String::as_str).collect();
        let profile = self.profile.clone().unwrap_or(Profile::new(Dialect::default(), Vec::new()));
        Info {
            dialects: vec![StoredRules(profile.rules())],
            first_match_only: *matches == Extent::First,
            without: [&without[..], &profile.without].concat(),
            takes_flags: *flags,
            offered_options: self.greeting.offers(),
            unicode: self.greeting.unicode_version().ok().flatten(),
            ..Info::new(&visible(&brief(name)), &visible(&brief(version)), Dialect::default())
                .with_operations(&operations)
        }
    }

    fn run(&mut self, case: &Case) -> Reply {
        if !case.earlier_requests.is_empty() || self.history_bytes > MOST_HISTORY {
            self.end_process();
        }
        match self.process.take().map_or_else(|| self.restart(), Ok) {
            Ok(process) => self.exchange(process, case),
            Err(cause) => Reply::Crashed(format!("it cannot be started again: {cause}")),
        }
    }

    fn process_history(&self) -> &[Arc<str>] {
        &self.history
    }

    fn end_process(&mut self) {
        self.process = None;
    }
}
