//! Tells what the file is that `minimize` was given: a case, or an input of the `parse` target.

use std::path::Path;

use anyhow::bail;
use rexam_oracle::case::case_file::{self, Test};
use rexam_oracle::case::files;
use rexam_triage::fuzz::guided::parser_fault::ParserFault;

use crate::cli::threads::on_deep_stack;
use crate::conform::folder::resembles_case_file;

/// How the names of libFuzzer's artifacts start.
const ARTIFACTS: [&str; 6] =
    ["crash-", "leak-", "oom-", "timeout-", "slow-unit-", "minimized-from-"];
/// libFuzzer makes no longer input unless it is told to.
const LONGEST_RAW_INPUT: usize = 1 << 20;

const WHAT_IT_TAKES: &str = "minimize takes a finding or another TOML file with one [[test]], an artifact of the cargo-fuzz targets diff_engines, diff_peers or parse, or --pattern and --haystack";

pub enum MinimizeInput {
    Case(Box<Test>),
    /// With its fault, unless the parser has none on it.
    OfParseTarget(Option<Box<ParserFault>>),
}

pub fn read(path: &Path) -> anyhow::Result<MinimizeInput> {
    // The target reads the bytes as they are, with no regard to a byte-order mark or line endings.
    let raw = files::read(path)?;
    let text = files::decode(path, &raw);
    let is_meant_as_a_case =
        resembles_case_file(path, text.as_deref().map_or(&raw[..], str::as_bytes));
    let tests = text.and_then(|text| case_file::parse(path, &text));
    let has_tests = tests.as_ref().is_ok_and(|tests| !tests.is_empty());
    let may_be_raw = !has_tests && raw.len() <= LONGEST_RAW_INPUT;
    if may_be_raw && let Some(fault) = on_deep_stack(|| ParserFault::minimized(&raw)) {
        return Ok(MinimizeInput::OfParseTarget(Some(Box::new(fault))));
    }
    if has_tests || is_meant_as_a_case {
        return Ok(MinimizeInput::Case(Box::new(only_test(path, tests?)?)));
    }
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    if may_be_raw && ARTIFACTS.iter().any(|start| name.starts_with(start)) {
        return Ok(MinimizeInput::OfParseTarget(None));
    }
    bail!(
        "{}: this is no case, and no text that our parser fails on; {WHAT_IT_TAKES}",
        path.display()
    )
}

pub fn only_test(path: &Path, mut tests: Vec<Test>) -> anyhow::Result<Test> {
    if tests.len() != 1 {
        bail!("{}: this must hold one [[test]], and holds {}", path.display(), tests.len());
    }
    let test = tests.remove(0);
    if let Some(reason) = &test.unsupported {
        bail!("{}: unsupported: {reason}", path.display());
    }
    Ok(test)
}
