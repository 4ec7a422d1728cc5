//! `rexam serve`

use std::io::{ErrorKind, Write};

use anyhow::{Context, ensure};
use clap::Args;
use rexam_oracle::case::Case;
use rexam_oracle::case::answer::{Answer, Reply};
use rexam_oracle::case::offer::Offer;
use rexam_oracle::case::operation::Operation;
use rexam_oracle::judge::{Oracle, Panel};
use rexam_oracle::subjects;
use rexam_oracle::subjects::protocol;
use rexam_oracle::subjects::protocol::{Greeting, Request};

use super::{IsClean, NamedProfile};
use crate::conform::MODEL;

const BYTE_ORDER_MARK: char = '\u{FEFF}';

/// Answer the subject protocol on standard input and output, as one of our matchers or the model
#[derive(Args)]
#[command(after_help = r#"Example:
  echo '{"pattern":"a(b)?","haystacks":["ab a"]}' | rexam serve --dialect rust --engine pikevm"#)]
pub struct Arguments {
    /// A dialect (rust, fancy, pcre2, ecmascript, python, re2, posix, posix-basic) or a profile
    #[arg(long, short, default_value = "rust")]
    dialect: NamedProfile,
    /// model, or the name of a built-in subject
    #[arg(long, value_name = "MATCHER", default_value = "meta")]
    engine: String,
}

pub fn run(Arguments { dialect, engine }: &Arguments) -> anyhow::Result<IsClean> {
    let (name, dialect) = (&dialect.name, dialect.profile.rules());
    let mut matcher = None;
    if engine != MODEL {
        let panel = Panel::new(subjects::built_in(), std::slice::from_ref(engine), None)?;
        let subject = panel.examined(dialect).pop();
        let subject = subject.with_context(|| format!("{engine} does not speak {dialect}"))?;
        matcher = Some((panel, subject));
    }
    let has = |operation| {
        matcher.as_ref().is_none_or(|(panel, subject)| panel.info(*subject).offers(operation))
    };
    let operations = Operation::OPTIONAL.into_iter().filter(|&(_, operation)| has(operation));
    // A peer declines what it does not take.
    let offered = Offer::NAMED
        .into_iter()
        .filter(|&(_, offer)| offer != Offer::OwnIteration || matcher.is_none());
    let greeting = Greeting {
        protocol: protocol::VERSION,
        name: format!("rexam-{engine}"),
        version: env!("CARGO_PKG_VERSION").to_owned(),
        dialect: name.clone(),
        flags: dialect.grammar().outside_flags,
        operations: operations.map(|(name, _)| name.to_owned()).collect(),
        options: offered.map(|(name, _)| name.to_owned()).collect(),
        unicode: None,
        offsets: Default::default(),
        matches: Default::default(),
        without: Vec::new(),
    };
    let is_heard = send(&serde_json::to_string(&greeting)?)?;
    if !is_heard {
        return Ok(true);
    }
    for (index, line) in std::io::stdin().lines().enumerate() {
        let place = || format!("standard input, line {}", index + 1);
        let line = line.with_context(place)?;
        if line.trim().is_empty() {
            continue;
        }
        let json = line.trim_start_matches(BYTE_ORDER_MARK);
        let request: Request = match serde_json::from_slice(json.as_bytes()) {
            // JSON allows half of a surrogate pair in any string, and a pattern here cannot hold one.
            Err(_) if has_lone_surrogate(json) => {
                let refusal = Reply::Unsupported("a lone surrogate outside a haystack".to_owned());
                send(&protocol::response_line(&refusal, false))?;
                continue;
            }
            request => request.with_context(place)?,
        };
        let mut case = request
            .case(dialect)
            .with_context(|| format!("{}: missing field `pattern`", place()))?;
        let flags = request.flags.filter(|_| case.flags().is_some());
        let options =
            flags.map_or(Ok(case.options), |flags| case.options.with_flags(&flags, dialect));
        case.options = options.clone().unwrap_or_default();
        let mut answer = |case: &Case| match &mut matcher {
            Some((panel, subject)) => with_all_calls(panel.ask(*subject, case), case),
            None => Oracle::new(case).reply(),
        };
        let reply = match (options, request.starts) {
            (Err(why), _) => Reply::Rejected(why),
            (_, Some(starts)) => {
                let count = case.haystacks.len();
                ensure!(
                    starts.len() == count,
                    "{}: {} starts for {count} haystacks",
                    place(),
                    starts.len()
                );
                from_each_start(&case, &starts, answer)
            }
            (_, None) => answer(&case),
        };
        let reply = if case.is_set() { only_the_set(reply) } else { reply };
        let is_heard = send(&protocol::response_line(&reply, request.bytes))?;
        if !is_heard {
            break;
        }
    }
    Ok(true)
}

fn has_lone_surrogate(json: &str) -> bool {
    serde_json::from_str::<serde::de::IgnoredAny>(json).is_ok()
        && json.parse::<serde_json::Value>().is_err()
}

/// A case has one start for all of its haystacks, so each is asked about alone.
fn from_each_start(case: &Case, starts: &[usize], mut answer: impl FnMut(&Case) -> Reply) -> Reply {
    let mut answers = Vec::new();
    for (index, &start) in starts.iter().enumerate() {
        let mut alone = case.select(&[index]);
        alone.options.bounds = Some((start, usize::MAX));
        match answer(&alone) {
            Reply::Results(one) => answers.extend(one),
            refusal => return refusal,
        }
    }
    Reply::Results(answers)
}

/// Writes one line of the protocol. Returns `false` if the reader has closed the pipe.
fn send(message: &str) -> std::io::Result<bool> {
    match writeln!(std::io::stdout(), "{message}") {
        Ok(()) => Ok(true),
        Err(cause) if cause.kind() == ErrorKind::BrokenPipe => Ok(false),
        Err(cause) => Err(cause),
    }
}

/// A matcher is not asked for the groups of a pattern that has none, since they are its matches.
fn with_all_calls(mut reply: Reply, case: &Case) -> Reply {
    if let Reply::Results(answers) = &mut reply
        && case.tree().is_ok_and(|tree| tree.names.len() == 1)
    {
        for answer in answers {
            if let Answer::Matches(matches) = answer {
                matches.captures =
                    Some(matches.spans().iter().map(|&span| vec![Some(span)]).collect());
            }
        }
    }
    reply
}

/// The protocol asks of a set only which of its patterns match.
fn only_the_set(mut reply: Reply) -> Reply {
    if let Reply::Results(answers) = &mut reply {
        for answer in answers {
            if let Answer::Matches(matches) = answer {
                *matches = matches.only(Operation::Set);
            }
        }
    }
    reply
}
