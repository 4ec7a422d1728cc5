//! Parses the arguments, and tells a pattern that starts with a hyphen from an option.

use std::ffi::{OsStr, OsString};

use clap::builder::ValueParser;
use clap::error::{ContextKind, ContextValue};
use clap::{Arg, ArgMatches, Command, Parser};

/// Whether it reads as `--name`, `--name=value`, `-x` or `-xword`, or as a short option with its value.
fn is_like_an_option(argument: &OsStr, command: &Command) -> bool {
    let text = argument.to_string_lossy();
    let Some(name) = text.strip_prefix("--").or(text.strip_prefix('-')) else { return false };
    let (name, _value) = name.split_once('=').unwrap_or((name, ""));
    let is_word = name.chars().all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
    let is_a_path = name.contains('/') || name.ends_with(".toml");
    let mut shorts =
        command.get_subcommands().flat_map(Command::get_arguments).filter_map(Arg::get_short);
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && (is_word || is_a_path && shorts.any(|short| text[1..].starts_with(short)))
}

fn with_each_argument(command: Command, change: impl Fn(Arg) -> Arg + Copy) -> Command {
    command.mut_subcommands(|subcommand| subcommand.mut_args(change))
}

/// Whether something like an option was taken for a pattern, though no `--` came before it.
fn has_option_as_pattern(command: &Command, matches: &ArgMatches, arguments: &[OsString]) -> bool {
    let Some((name, matches)) = matches.subcommand() else { return false };
    let before_dashes = arguments.split(|argument| argument == "--").next().unwrap_or_default();
    let positionals = command.find_subcommand(name).into_iter().flat_map(Command::get_positionals);
    let mut values = positionals.filter_map(|arg| matches.get_raw(arg.get_id().as_str())).flatten();
    let is_after_dashes =
        |value: &OsStr| arguments[before_dashes.len()..].iter().any(|later| later == value);
    values.any(|value| is_like_an_option(value, command) && !is_after_dashes(value))
}

/// Ends the process on a wrong call.
pub fn parse<P: Parser>() -> P {
    let arguments: Vec<OsString> = std::env::args_os().collect();
    let strict = |command| {
        with_each_argument(command, |arg| {
            if arg.is_positional() { arg.allow_hyphen_values(false) } else { arg }
        })
    };
    // A trial must not read a file, which may be a pipe.
    let trial = with_each_argument(P::command(), |arg| {
        if arg.get_action().takes_values() {
            arg.value_parser(ValueParser::os_string())
        } else {
            arg
        }
    });
    let needs_strictness = match trial.clone().try_get_matches_from(&arguments) {
        Ok(matches) => has_option_as_pattern(&trial, &matches, &arguments),
        Err(_) => {
            strict(trial.clone()).try_get_matches_from(&arguments).err().is_none_or(|error| {
                matches!(error.get(ContextKind::InvalidArg),
                Some(ContextValue::String(name)) if is_like_an_option(name.as_ref(), &trial))
            })
        }
    };
    let mut command = if needs_strictness { strict(P::command()) } else { P::command() };
    let matches = command.clone().get_matches_from(arguments);
    P::from_arg_matches(&matches).unwrap_or_else(|error| error.format(&mut command).exit())
}
