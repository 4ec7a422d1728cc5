//! `rexam equal`

use anyhow::bail;
use clap::Args;
use rexam_analysis::equal::{equal, group_count};
use rexam_analysis::equivalence::Settled;
use rexam_analysis::equivalence::referee::Referee;
use rexam_analysis::equivalence::texts::Texts;
use rexam_analysis::side::{NoAnswers, Side, UnicodeMode};
use rexam_oracle::case::Case;
use rexam_oracle::text::{counted, quoted, visible};
use serde_json::json;

use super::compare::{print_rows, referee, row, standing_row};
use super::patterns::FlagsArgument;
use super::threads::on_deep_stack;
use super::{IsClean, NamedProfile, dialect_note};
use crate::report::output::{BAD, GOOD, Output};

const ORDINALS: [&str; 2] = ["first", "second"];

/// Say whether two patterns match the same, with a proof or a shortest witness
#[derive(Args)]
#[command(after_help = r"Examples:
  rexam equal '(?:a+)+b' 'a+b'
  rexam equal --dialect pcre2 '\s+(?!\S)|\s+' '\s++$|\s+(?!\S)|\s'
  rexam equal 'a|ab' 'ab|a'

The exit status is 0 only if the two are proved the same.")]
pub struct Arguments {
    /// A dialect (rust, fancy, pcre2, ecmascript, python, re2, posix, posix-basic) or a profile
    #[arg(long, short, default_value = "rust")]
    dialect: NamedProfile,
    /// A pattern
    #[arg(allow_hyphen_values = true, value_name = "PATTERN")]
    first: String,
    /// The other
    #[arg(allow_hyphen_values = true, value_name = "PATTERN")]
    second: String,
    #[command(flatten)]
    flags: FlagsArgument,
    /// Compare only where each match starts and ends, even if both have as many groups
    #[arg(long)]
    ignore_groups: bool,
    /// Take all text to be ASCII
    #[arg(long)]
    ascii: bool,
    /// What the engine is told about Unicode
    #[arg(long, default_value = "unicode")]
    mode: UnicodeMode,
}

/// Why nobody can answer for the patterns, if that is so. An invalid pattern is an error.
fn unanswerable(
    referee: &mut Referee,
    side: Side,
    cases: &[Case; 2],
) -> anyhow::Result<Option<String>> {
    let mut reason = None;
    for (index, case) in cases.iter().enumerate() {
        match (side.refusal(referee, index, case), case.hir()) {
            (Some(NoAnswers::Rejected(why)), parsed) => {
                let why = parsed.err().map_or_else(|| visible(&why), |error| error.to_string());
                bail!("the {} pattern is not valid in {}: {why}", ORDINALS[index], side.name);
            }
            (Some(NoAnswers::Unknown(why)), _) => reason = Some(why),
            (None, _) => {}
        }
    }
    Ok(reason)
}

/// Whether the groups are compared, and a sentence that says what is.
fn what_is_compared(arguments: &Arguments, cases: &[Case; 2]) -> (bool, String) {
    match cases.each_ref().map(group_count) {
        _ if arguments.ignore_groups => (false, "the span of each match".to_owned()),
        [Some(first), Some(second)] if first != second => {
            let first = counted(first as u64, "group");
            let why = format!("the first has {first} and the second has {second}");
            (false, format!("the span of each match, and no groups, since {why}"))
        }
        _ => (true, "the span of each match, and of each of its groups".to_owned()),
    }
}

pub fn run(arguments: &Arguments, out: &mut Output) -> anyhow::Result<IsClean> {
    let NamedProfile { name, profile } = &arguments.dialect;
    let side = Side { name, profile, mode: arguments.mode };
    let [first, second] = [&arguments.first, &arguments.second]
        .map(|pattern| arguments.flags.one(pattern).flagged(side.case(pattern, &[])));
    let cases = [first?, second?];
    let texts = if arguments.ascii { Texts::Ascii } else { Texts::Any };
    let mut referee = referee(&cases)?;
    let (has_groups, compared) = what_is_compared(arguments, &cases);
    let (settled, confirmed_by) = match unanswerable(&mut referee, side, &cases)? {
        Some(why) => (Settled::Unknown(why), None),
        None => on_deep_stack(|| equal(&mut referee, &cases, texts, has_groups)),
    };
    let answerer = referee.peer_name(0).unwrap_or("model");
    let mut document = json!({
        "dialect": profile.rules().base().name(),
        "patterns": [arguments.first, arguments.second],
        "groups": has_groups,
        "ascii": arguments.ascii,
        "answered_by": answerer,
        "confirmed_by": confirmed_by,
        "witness": null,
    });
    let (outcome, mut rows) = match &settled {
        Settled::Same(how) => {
            document["proof"] = json!(how);
            ("same", vec![row("proof", how)])
        }
        Settled::Differs { witness, is_shortest } => {
            document["witness"] = json!(witness.haystack);
            document["shortest"] = json!(is_shortest);
            document["answers"] = json!(witness.answers);
            let claim = if *is_shortest { "none is shorter" } else { "a shorter one may exist" };
            let haystack = format!("{}  ({claim})", quoted(witness.haystack.as_bytes()));
            let mut rows = vec![row("haystack", haystack)];
            rows.extend([0, 1].map(|index| row(ORDINALS[index], &witness.answers[index])));
            rows.push(row("answered by", answerer));
            ("differs", rows)
        }
        Settled::Unknown(tried) => {
            document["tried"] = json!(tried);
            ("unknown", vec![row("tried", tried)])
        }
    };
    document["outcome"] = json!(outcome);
    let is_same = matches!(settled, Settled::Same(_));
    let style = if is_same { GOOD } else { BAD };
    out.line(format_args!("{style}{outcome}{style:#}"));
    let text = if arguments.ascii { "ASCII text" } else { "any text" };
    rows.push(row("compared", format!("on {text}: {compared}")));
    if referee.peer_name(0).is_none() && !matches!(settled, Settled::Unknown(_)) {
        rows.push(standing_row(name, confirmed_by.as_deref()));
    }
    print_rows(out, &rows);
    dialect_note::print(out, &cases);
    out.json(|| document);
    Ok(is_same)
}
