//! `rexam compare`

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use serde_json::{Value, json};

use super::{IsClean, NamedProfile};
use crate::analysis::compare::{Outcome, Side, compare, main_peer};
use crate::case::files;
use crate::judge::Panel;
use crate::report::output::{BAD, DIM, GOOD, Output, progress};
use crate::subjects::hosted;
use crate::text::{counted, quoted, visible};

const TIMEOUT: Duration = Duration::from_secs(3);
const LABEL_WIDTH: usize = 11;

/// Say whether patterns mean the same in another dialect
#[derive(Args)]
#[command(after_help = "Examples:
  rexam compare --from pcre2 --to rust 'a$'
  rexam compare --from pcre2 --to fancy --file patterns.txt
  rexam compare --from python --to ecmascript '\\d+'

Where no built-in engine speaks a dialect, our model of it stands in.
The exit status is 0 only if every pattern is the same.")]
pub struct Arguments {
    /// The dialect that the patterns are written in, or a profile
    #[arg(long, value_name = "DIALECT")]
    from: NamedProfile,
    /// The dialect to move them to
    #[arg(long, value_name = "DIALECT")]
    to: NamedProfile,
    /// The pattern, with its flags written in it
    #[arg(allow_hyphen_values = true, required_unless_present = "file", conflicts_with = "file")]
    pattern: Option<String>,
    /// A file with one pattern on each line
    #[arg(long, value_name = "FILE")]
    file: Option<PathBuf>,
}

/// Who answers for a side: its built-in peer, or else the model.
fn peer_name(side: Side) -> Option<String> {
    main_peer(side.profile.rules()).map(|peer| peer.name)
}

fn name(outcome: &Outcome) -> &'static str {
    match outcome {
        Outcome::Same(_) => "same",
        Outcome::Differs(_) => "differs",
        Outcome::Rejected { .. } => "rejected",
        Outcome::Unknown(_) => "unknown",
    }
}

fn entry(sides: [Side; 2], pattern: &str, line: Option<usize>, outcome: &Outcome) -> Value {
    let mut entry =
        json!({ "pattern": pattern, "line": line, "outcome": name(outcome), "witness": null });
    let details = match outcome {
        Outcome::Same(how) => json!({ "proof": how }),
        Outcome::Differs(own) => json!({
            "witness": own.witness,
            "shortest": own.is_shortest,
            "answers": { "from": own.answers[0], "to": own.answers[1] },
            "cause": own.cause.sentence,
            "rules": own.cause.rules,
        }),
        Outcome::Rejected { side, construct, cause } => {
            let dialect = sides[*side].profile.rules();
            json!({ "rejected_by": dialect.base().name(), "construct": construct, "cause": cause })
        }
        Outcome::Unknown(tried) => json!({ "tried": tried }),
    };
    if let Value::Object(details) = details {
        for (key, value) in details {
            entry[key] = value;
        }
    }
    entry
}

fn print(
    out: &mut Output,
    sides: [Side; 2],
    answerers: &[String; 2],
    pattern: &str,
    line: Option<usize>,
    outcome: &Outcome,
) {
    let style = if matches!(outcome, Outcome::Same(_)) { GOOD } else { BAD };
    let place = line.map_or(String::new(), |line| format!("  {DIM}(line {line}){DIM:#}"));
    out.line(format_args!("{style}{:<8}{style:#}  {}{place}", name(outcome), visible(pattern)));
    let rows = match outcome {
        Outcome::Same(_) if line.is_some() => Vec::new(),
        Outcome::Same(how) => vec![("proof", (*how).to_owned())],
        Outcome::Differs(own) => vec![
            ("cause", own.cause.sentence.clone()),
            ("haystack", quoted(own.witness.as_bytes())),
            (answerers[0].as_str(), own.answers[0].to_string()),
            (answerers[1].as_str(), own.answers[1].to_string()),
        ],
        Outcome::Rejected { side, cause, .. } => {
            vec![("by", sides[*side].name.to_owned()), ("cause", cause.clone())]
        }
        Outcome::Unknown(tried) => vec![("tried", tried.clone())],
    };
    let width = rows.iter().map(|(label, _)| label.chars().count()).fold(LABEL_WIDTH, usize::max);
    for (label, text) in &rows {
        out.line(format_args!("  {:<width$}  {}", visible(label), visible(text)));
    }
}

fn print_stand_ins(out: &mut Output, sides: [Side; 2], peers: &[Option<String>; 2]) {
    let mut names: Vec<&str> =
        (0..2).filter(|&side| peers[side].is_none()).map(|side| sides[side].name).collect();
    names.dedup();
    if !names.is_empty() {
        out.line(format_args!(
            "\nNo built-in engine speaks {}, so our model stood in. To ask a real one, use rexam check --subject-cmd.",
            visible(&names.join(" or "))
        ));
    }
}

/// A pattern to compare, with its line number if it comes from a file.
struct Listed<'a> {
    line: Option<usize>,
    pattern: &'a str,
}

/// The lines of the file that are not blank, and then the pattern on the command line.
fn list_patterns<'a>(file_text: &'a str, argument: Option<&'a str>) -> Vec<Listed<'a>> {
    let mut patterns = Vec::new();
    for (number, pattern) in (1..).zip(file_text.lines()) {
        if !pattern.trim_ascii().is_empty() {
            patterns.push(Listed { line: Some(number), pattern });
        }
    }
    if let Some(pattern) = argument {
        patterns.push(Listed { line: None, pattern });
    }
    patterns
}

pub fn run(
    Arguments { from, to, pattern, file }: &Arguments,
    out: &mut Output,
) -> anyhow::Result<IsClean> {
    let sides = [from, to].map(|own| Side { name: &own.name, profile: &own.profile });
    let peers = sides.map(peer_name);
    let answerers = [0, 1]
        .map(|side| peers[side].clone().unwrap_or_else(|| format!("{} (model)", sides[side].name)));
    let text = file.as_deref().map(files::read_text).transpose()?.unwrap_or_default();
    let patterns = list_patterns(&text, pattern.as_deref());
    if let Some(path) = file.as_deref().filter(|_| patterns.is_empty()) {
        return Err(crate::Error::in_file(path, "this holds no pattern").into());
    }
    let mut panel = Panel::new(hosted::subjects(TIMEOUT), &[], None)?;
    let mut entries = Vec::new();
    let mut counts = BTreeMap::new();
    let bar = progress(patterns.len() as u64);
    for &Listed { line, pattern } in &patterns {
        let outcome = compare(&mut panel, sides, pattern);
        bar.suspend(|| print(out, sides, &answerers, pattern, line, &outcome));
        bar.inc(1);
        *counts.entry(name(&outcome)).or_insert(0) += 1;
        entries.push(entry(sides, pattern, line, &outcome));
    }
    bar.finish_and_clear();
    if file.is_some() {
        let each: Vec<String> =
            counts.iter().map(|(name, count)| format!("{count} {name}")).collect();
        out.line(format_args!(
            "\n{} from {} to {}: {}.",
            counted(patterns.len() as u64, "pattern"),
            visible(&from.name),
            visible(&to.name),
            each.join(", ")
        ));
    }
    print_stand_ins(out, sides, &peers);
    out.json(|| {
        let [from, to] = sides.map(|side| side.profile.rules().base().name());
        let [first, second] = peers.map(|peer| peer.unwrap_or_else(|| "model".to_owned()));
        let answered_by = json!({ "from": first, "to": second });
        json!({ "from": from, "to": to, "answered_by": answered_by, "patterns": entries })
    });
    Ok(counts.get("same") == Some(&patterns.len()))
}
