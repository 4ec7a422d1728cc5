//! `rexam check`

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::Args;
use rexam_engine::internals::Rules;
use rexam_oracle::case::Case;
use rexam_oracle::case::asks::SetSearch;
use rexam_oracle::case::listed::Listed;
use rexam_oracle::case::profile::Profile;
use rexam_oracle::case::weight::{LONGEST_TEXT, Weight};
use rexam_oracle::error::Error;
use rexam_oracle::judge::{Comparison, Grade, Oracle, Panel, SubjectResult, Verdict};
use rexam_oracle::subjects::{Role, protocol};
use rexam_oracle::text::{clipped, quoted, thousands, unescape, visible};
use rexam_triage::Finding;
use rexam_triage::investigate::Examination;
use serde_json::json;

use super::baseline::BaselineArgument;
use super::long_haystack::limited;
use super::patterns::FlagsArgument;
use super::{IsClean, NamedProfile, SubjectArguments};
use crate::report::answers::AnswerTable;
use crate::report::legend::POINTER;
use crate::report::output::{BAD, GOOD, Output, note};
use crate::workers::Lineup;

/// Every engine's matches are held at once.
const MOST_MATCHES: usize = 200_000;

/// Show what each engine says about one pattern
#[derive(Args)]
#[command(after_help = r"Examples:
  rexam check 'a+b' aab xyz
  rexam check --dialect pcre2 --escapes 'a$' 'a\n'
  rexam check --dialect python --replace - 'x*' abxd
  rexam check --also '[a-z]+' 'if' 'if ifs'
  rexam check '(?m)^ERROR.*' --haystack-file server.log
  rexam check -- '-\d' -1")]
pub struct Arguments {
    /// A dialect (rust, fancy, pcre2, ecmascript, python, re2, posix, posix-basic) or a profile [default: rust, or that of --subject-cmd]
    #[arg(long, short)]
    dialect: Option<NamedProfile>,
    #[command(flatten)]
    reading: InputArguments,
    #[command(flatten)]
    asking: AskArguments,
    /// The pattern
    #[arg(allow_hyphen_values = true)]
    pattern: String,
    /// The texts to search
    #[arg(
        required_unless_present = "haystack_files",
        value_name = "HAYSTACK",
        allow_negative_numbers = true
    )]
    haystacks: Vec<OsString>,
    /// Search the bytes of this file as they are, or with - those of standard input; can be given again
    #[arg(long = "haystack-file", value_name = "FILE")]
    haystack_files: Vec<PathBuf>,
    /// Show each configuration of each engine, and every detail
    #[arg(long)]
    verbose: bool,
    #[command(flatten)]
    subjects: SubjectArguments,
    #[command(flatten)]
    baseline: BaselineArgument,
}

/// How haystacks are typed, and the flags that are not in the pattern.
#[derive(Args)]
pub struct InputArguments {
    /// Read \n, \r, \t, \0, \\, \xFF and \u{1F600} in haystacks
    #[arg(long, short)]
    escapes: bool,
    /// Search bytes, not text. A haystack that is not UTF-8 implies this
    #[arg(long)]
    bytes: bool,
    #[command(flatten)]
    pub flags: FlagsArgument,
}

/// What is asked beyond the matches of one pattern.
#[derive(Args)]
pub struct AskArguments {
    /// Also replace every match, by a template in the dialect's own syntax
    #[arg(long, value_name = "TEMPLATE", allow_hyphen_values = true)]
    replace: Option<String>,
    /// Also split at every match
    #[arg(long)]
    split: bool,
    /// Search a set that has this pattern too. May be repeated
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true, conflicts_with_all = ["replace", "split"])]
    also: Vec<String>,
    /// Search a set, even of one pattern
    #[arg(long, conflicts_with_all = ["replace", "split"])]
    set: bool,
}

impl InputArguments {
    pub fn case(
        &self,
        dialect: Rules,
        pattern: &str,
        haystacks: &[OsString],
    ) -> anyhow::Result<Case> {
        Ok(self.case_of(&self.flags.one(pattern), dialect, haystacks)?.with_flags_inside())
    }

    pub fn case_of(
        &self,
        listed: &Listed,
        dialect: Rules,
        haystacks: &[OsString],
    ) -> anyhow::Result<Case> {
        let bytes = |haystack: &OsString| match haystack.to_str() {
            Some(text) if self.escapes => unescape(text),
            _ => haystack.as_encoded_bytes().to_vec(),
        };
        let mut case = Case::under(dialect, &listed.pattern, haystacks.iter().map(bytes));
        case.options.utf8 =
            !self.bytes && case.haystacks.iter().all(|haystack| str::from_utf8(haystack).is_ok());
        Ok(listed.flagged(case)?)
    }
}

impl AskArguments {
    /// The further patterns of a set are read as the first was.
    pub fn of(&self, mut case: Case, reading: &InputArguments) -> anyhow::Result<Case> {
        if self.set || !self.also.is_empty() {
            let mut patterns = vec![case.pattern.clone()];
            for pattern in &self.also {
                patterns.push(reading.case(case.rules(), pattern, &[])?.pattern);
            }
            return Ok(case.with_set(patterns, SetSearch::Leftmost));
        }
        (case.asks.replace, case.asks.split) = (self.replace.clone(), self.split);
        Ok(case)
    }
}

/// Adds each file as a haystack. Nothing in it is decoded or unescaped.
fn add_haystack_files(case: &mut Case, paths: &[PathBuf]) -> anyhow::Result<()> {
    let is_input = |path: &Path| path == Path::new("-");
    let inputs = paths.iter().filter(|path| is_input(path)).count();
    anyhow::ensure!(inputs <= 1, "standard input can be read only once; give - one time");
    for path in paths {
        let mut bytes = Vec::new();
        let most = LONGEST_TEXT as u64 + 1;
        let read = if is_input(path) {
            std::io::stdin().take(most).read_to_end(&mut bytes)
        } else {
            std::fs::File::open(path).and_then(|file| file.take(most).read_to_end(&mut bytes))
        };
        read.map_err(|cause| Error::io(path, cause))?;
        case.options.utf8 &= str::from_utf8(&bytes).is_ok();
        case.haystacks.push(bytes);
    }
    Ok(())
}

fn has_too_many_matches(case: &Case) -> bool {
    let mut oracle = Oracle::new(&limited(case, MOST_MATCHES + 1));
    let count = |index| Some(oracle.answer(index)?.spans().len());
    (0..case.haystacks.len()).filter_map(count).sum::<usize>() > MOST_MATCHES
}

/// The dialect that was asked for, or else the first that an examined subject speaks.
pub fn choose_dialect(panel: &Panel, asked: Option<&Profile>) -> anyhow::Result<Rules> {
    Ok(rexam_triage::fuzz::campaign::generator(panel, asked)?.dialects[0])
}

pub fn run(arguments: Arguments, out: &mut Output) -> anyhow::Result<IsClean> {
    let lineup = arguments
        .subjects
        .lineup_against(arguments.baseline.baseline_command, arguments.dialect.as_ref())?;
    let mut investigator = lineup.safe_investigator()?;
    let dialect = choose_dialect(
        &investigator.panel,
        arguments.dialect.as_ref().map(|named| &named.profile),
    )?;
    let mut case = arguments.reading.case(dialect, &arguments.pattern, &arguments.haystacks)?;
    add_haystack_files(&mut case, &arguments.haystack_files)?;
    let case = arguments.asking.of(case, &arguments.reading)?;
    let hirs: Vec<_> =
        case.select(&[]).members().iter().filter_map(|member| member.hir().ok()).collect();
    match Weight::of(&hirs, &case.haystacks) {
        Weight::TooMuch(why) => anyhow::bail!("this case is too large to check: {why}"),
        Weight::Heavy if has_too_many_matches(&case) => {
            anyhow::bail!(
                "this case is too large to check: it has over {} matches",
                thousands(MOST_MATCHES as u64)
            )
        }
        Weight::Heavy if lineup.command.is_none() => {
            note(
                "This case is large, so each engine answers in one configuration; --subject chooses it.",
            );
        }
        _ => {}
    }
    let mut examination = investigator.examine(&case);
    let panel = &investigator.panel;
    let by_model = examination.comparison.oracle.reply();
    if let Err(error) = &examination.comparison.oracle.hir {
        note(format_args!("{BAD}error{BAD:#}: {error}\n"));
        if case.flags().is_some() && case.clone().with_leading_flags_outside() != case {
            note("Give the flags with --flags.\n");
        }
    }
    let verdict = examination.verdict();
    let is_clean = examination.findings.iter().all(Finding::is_known);
    // A finding opens with its own verdict.
    if examination.findings.is_empty() {
        let meaning = match (verdict, panel.builds()) {
            (Verdict::Agree, Some(_)) => "the two builds answer alike",
            (Verdict::Agree, None) => "every answer that was checked is right",
            _ => "rexam's model cannot judge this, and no engine contradicts another",
        };
        out.paragraph(format_args!("verdict: {GOOD}{verdict}{GOOD:#}: {meaning}"));
        out.line("");
    }
    examination.findings.iter().for_each(|finding| out.line(finding));
    let results = &examination.comparison.results;
    let answers =
        AnswerTable { panel, results, by_model: &by_model, is_verbose: arguments.verbose };
    let mut legend = BTreeSet::new();
    for (index, haystack) in case.haystacks.iter().enumerate() {
        out.line(format_args!("{}  on  {}", case.printable_pattern(), clipped(&quoted(haystack))));
        legend.extend(answers.print(out, index));
        out.line("");
    }
    legend.into_iter().for_each(|meaning| out.hint(meaning));
    if !arguments.verbose {
        out.hint(POINTER);
    }
    let differences: Vec<String> = examination
        .unicode_differences
        .iter()
        .map(|(_, c)| format!("U+{:04X}", u32::from(*c)))
        .collect();
    if let Some(first) = differences.first() {
        out.line(format_args!("{first} differs between versions of Unicode. That is no fault."));
    }
    out.json(|| {
        let mut answers = serde_json::Map::new();
        answers.insert("model".to_owned(), protocol::response(&by_model));
        for result in &examination.comparison.results {
            answers.insert(panel.label(result.subject), protocol::response(&result.reply));
        }
        json!({
            "verdict": verdict,
            "dialect": dialect.base().name(),
            "answers": answers,
            "findings": examination.findings.iter().map(Finding::json).collect::<Vec<_>>(),
            "unicode_differences": differences,
        })
    });
    if is_clean {
        require_verdict(panel, &lineup, &mut examination)?;
    }
    Ok(is_clean)
}

/// Fails if the examination, having found nothing new, cannot be said to have passed.
pub fn require_verdict(
    panel: &Panel,
    lineup: &Lineup,
    examination: &mut Examination,
) -> anyhow::Result<()> {
    anyhow::ensure!(
        examination.postponed == 0,
        "there is no verdict: a wrong answer was not looked into"
    );
    if examination.slow > 0 {
        return Ok(());
    }
    let Comparison { oracle, results, .. } = &mut examination.comparison;
    if panel.builds().is_some() {
        let mut grades = results.iter().flat_map(|result| &result.grades);
        anyhow::ensure!(
            grades.any(|grade| matches!(grade, Grade::Right | Grade::Wrong(_))),
            "nothing was compared: on no haystack did both builds answer the same operation"
        );
        return Ok(());
    }
    let is_silent = |result: &&SubjectResult| {
        result.grades.iter().all(|grade| matches!(grade, Grade::Declined | Grade::GaveUp))
    };
    let silent: Vec<&SubjectResult> = results.iter().filter(is_silent).collect();
    let has_outside = lineup.command.is_some()
        && silent.iter().any(|result| panel.info(result.subject).role == Role::Outside);
    if let Some(last) = silent.last().filter(|_| has_outside || silent.len() == results.len())
        && oracle.answer(0).is_some()
    {
        let who = if has_outside {
            visible(&panel.label(last.subject)) + " gave no answer"
        } else {
            "no subject answered".to_owned()
        };
        anyhow::bail!("nothing was checked: {who}");
    }
    Ok(())
}
