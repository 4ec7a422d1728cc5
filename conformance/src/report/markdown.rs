//! A short summary of a run in GitHub's Markdown, for the page of a CI job.
//!
//! All text of the user's is in code spans or code blocks. Escapes would not do: GitHub finds
//! mentions, links and emoji in text after it has read the escapes.

use std::path::Path;

use rexam_oracle::case::files;
use rexam_oracle::error::{Error, Result};
use rexam_oracle::text::{clipped, counted, first_few, quoted, thousands, unescape, visible};

use super::findings::SPAN_NOTATION;
use super::html::content::{DISPUTED, Page, PageEntry};
use super::markdown_text;

/// GitHub drops the whole summary of a step that has more bytes.
const STEP_LIMIT: usize = 1 << 20;
/// With each line clipped, these keep a summary well within that limit.
const MOST_ENTRIES: usize = 10;
const MOST_REMARKS: usize = 20;

fn code_span(text: &str) -> String {
    markdown_text::code(&clipped(text))
}

fn code_block(lines: &[String]) -> String {
    let lines: Vec<String> = lines.iter().map(|line| clipped(&visible(line))).collect();
    markdown_text::fenced("text", &lines.join("\n")).trim_end().to_owned()
}

fn heading(page: &Page) -> String {
    let sign = if page.is_clean() { "✅" } else { "❌" };
    format!("## {sign} {} (rexam {})", page.verdict(code_span), page.command)
}

fn entry(page: &Page, entry: &PageEntry) -> String {
    let exhibit = &entry.exhibit;
    let is_replay_whole = clipped(&exhibit.replay) == exhibit.replay;
    let rows = [
        ("pattern", entry.pattern.as_str()),
        ("in", &entry.setting()),
        ("haystack", &quoted(&unescape(&exhibit.haystack))),
        ("expected", &exhibit.expected.text),
        ("given", &exhibit.given.text),
        ("engine", &page.culprits(entry)),
        ("replay", if is_replay_whole { &exhibit.replay } else { "(too long for a summary)" }),
    ];
    let filled = rows.iter().filter(|(_, text)| !text.is_empty());
    let lines: Vec<String> = filled.map(|(label, text)| format!("{label:<9} {text}")).collect();
    let title = code_span(&format!("{}: {}", entry.tag(), exhibit.headline));
    format!("**{title}**\n\n{}", code_block(&lines))
}

fn new_entries(page: &Page) -> Vec<String> {
    let all = page.new_entries();
    let rest = |hidden| format!("The command's own output has {} more.", thousands(hidden as u64));
    let mut blocks = first_few(all.iter().map(|shown| entry(page, shown)), MOST_ENTRIES, rest);
    let shows_a_dispute = all.iter().take(MOST_ENTRIES).any(|shown| shown.is_disputed());
    blocks.extend((!all.is_empty()).then(|| SPAN_NOTATION.to_owned()));
    blocks.extend(shows_a_dispute.then(|| DISPUTED.to_owned()));
    blocks
}

fn engine_table(page: &Page) -> String {
    let headings = page.score_headings();
    let mut lines = vec![
        format!("| engine | {} |", headings.join(" | ")),
        format!("|---|{}", "--:|".repeat(headings.len())),
    ];
    for engine in &page.engines {
        // A table is cut into cells before its code spans are read.
        let mut name = code_span(&engine.title()).replace('|', "\\|");
        if engine.subjects.len() > 1 {
            name += &format!(" ({})", counted(engine.subjects.len() as u64, "configuration"));
        }
        let numbers: Vec<String> = page.score(engine).into_iter().map(thousands).collect();
        lines.push(format!("| {name} | {} |", numbers.join(" | ")));
    }
    lines.join("\n")
}

fn remarks(page: &Page) -> Option<String> {
    let lines = first_few(page.remarks.iter().cloned(), MOST_REMARKS, |_| "…".to_owned());
    (!lines.is_empty()).then(|| code_block(&lines))
}

fn explanations(page: &Page) -> String {
    let columns = page.scores.columns.iter();
    let meanings: Vec<String> =
        columns.map(|(heading, meaning)| format!("- **{heading}**: {meaning}")).collect();
    let mut blocks = vec![page.score_note(), meanings.join("\n")];
    blocks.extend(remarks(page));
    let blocks = blocks.join("\n\n");
    format!("<details><summary>What the numbers mean</summary>\n\n{blocks}\n\n</details>")
}

fn summary(page: &Page) -> String {
    let mut blocks = vec![heading(page), page.facts.join(" ")];
    blocks.extend(new_entries(page));
    if page.engines.is_empty() {
        blocks.extend(remarks(page));
    } else {
        blocks.extend([engine_table(page), explanations(page)]);
    }
    blocks.join("\n\n") + "\n"
}

/// Replaces the file.
pub fn write(path: &Path, page: &Page) -> Result<()> {
    files::write(path, summary(page))
}

/// Adds to what the other commands of a step wrote. If that leaves too little room, only the
/// verdict is added, or nothing.
pub fn add_to_step(path: &Path, page: &Page) -> Result<()> {
    let mut contents = if path.is_file() {
        std::fs::read(path).map_err(|cause| Error::io(path, cause))?
    } else {
        Vec::new()
    };
    let gap = if contents.is_empty() { "" } else { "\n\n" };
    let choices = [summary(page), heading(page) + "\n"].map(|text| format!("{gap}{text}"));
    let fitting = choices.into_iter().find(|text| contents.len() + text.len() <= STEP_LIMIT);
    contents.extend(fitting.unwrap_or_default().bytes());
    files::write(path, contents)
}
