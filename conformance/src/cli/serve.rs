//! `rexam serve`

use std::io::{ErrorKind, Write};

use anyhow::Context;
use clap::Args;
use rexam_oracle::case::Case;
use rexam_oracle::case::answer::{Answer, Reply};
use rexam_oracle::case::asks::SetSearch;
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
    let greeting = Greeting {
        protocol: protocol::VERSION,
        name: format!("rexam-{engine}"),
        version: env!("CARGO_PKG_VERSION").to_owned(),
        dialect: name.clone(),
        flags: dialect.grammar().outside_flags,
        operations: operations.map(|(name, _)| name.to_owned()).collect(),
        offsets: Default::default(),
        matches: Default::default(),
        without: Vec::new(),
    };
    let is_heard = send(&serde_json::to_value(greeting)?)?;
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
        let request: Request = serde_json::from_slice(json.as_bytes()).with_context(place)?;
        let mut case = Case::under(dialect, "", request.haystacks);
        match (request.patterns, request.pattern) {
            (Some(patterns), _) => case = case.with_set(patterns, SetSearch::Leftmost),
            (None, Some(pattern)) => {
                case.pattern = pattern;
                (case.asks.replace, case.asks.split) = (request.replace, request.split);
            }
            (None, None) => anyhow::bail!("{}: missing field `pattern`", place()),
        }
        let flags = request.flags.filter(|_| case.flags().is_some());
        let options =
            flags.map_or(Ok(case.options), |flags| case.options.with_flags(&flags, dialect));
        case.options = options.clone().unwrap_or_default();
        let reply = match (options, &mut matcher) {
            (Err(why), _) => Reply::Rejected(why),
            (_, Some((panel, subject))) => with_all_calls(panel.ask(*subject, &case), &case),
            (_, None) => Oracle::new(&case).reply(),
        };
        let reply = if case.is_set() { only_the_set(reply) } else { reply };
        let is_heard = send(&protocol::response(&reply))?;
        if !is_heard {
            break;
        }
    }
    Ok(true)
}

/// Writes one line of the protocol. Returns `false` if the reader has closed the pipe.
fn send(message: &serde_json::Value) -> std::io::Result<bool> {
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
