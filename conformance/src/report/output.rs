//! Standard output, as text or as one JSON document, and progress on standard error.

use std::fmt::Display;
use std::io::{ErrorKind, Write};

use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressStyle};

pub const GOOD: Style = AnsiColor::Green.on_default();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const DIM: Style = Style::new().dimmed();
pub const BOLD: Style = Style::new().bold();

const WIDTH: usize = 80;

pub struct Output {
    is_json: bool,
    /// After this, nothing more is written, and the command still ends with its own status.
    failure: Option<std::io::Error>,
}

impl Output {
    pub fn new(is_json: bool) -> Output {
        Output { is_json, failure: None }
    }

    /// Writes a line, unless the output is JSON. Colour is dropped where it is not wanted.
    pub fn line(&mut self, text: impl Display) {
        if !self.is_json && self.failure.is_none() {
            self.failure = writeln!(anstream::stdout(), "{text}").err();
        }
    }

    /// Writes prose in lines that fit a narrow terminal.
    pub fn paragraph(&mut self, text: impl Display) {
        self.hanging("", text);
    }

    /// The same after `label`, with the further lines indented as far.
    pub fn hanging(&mut self, label: &str, text: impl Display) {
        let indent = " ".repeat(textwrap::core::display_width(label));
        let options = textwrap::Options::new(WIDTH)
            .initial_indent(label)
            .subsequent_indent(&indent)
            .word_splitter(textwrap::WordSplitter::NoHyphenation)
            .break_words(false);
        self.line(textwrap::fill(&text.to_string(), options));
    }

    /// Says how to see more.
    pub fn hint(&mut self, text: &str) {
        self.paragraph(format_args!("{DIM}{text}{DIM:#}"));
    }

    pub fn json(&mut self, document: impl FnOnce() -> serde_json::Value) {
        if self.is_json {
            self.failure = writeln!(std::io::stdout(), "{:#}", document()).err();
        }
    }

    /// Writes rows in columns: the first `left` of them flush left, and the others flush right.
    pub fn table(&mut self, rows: &[Vec<String>], left: usize) {
        let width = |cell: &String| anstream::adapter::strip_str(cell).flat_map(str::chars).count();
        let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
        let widths: Vec<usize> = (0..columns)
            .map(|column| {
                rows.iter().filter_map(|row| row.get(column)).map(width).max().unwrap_or(0)
            })
            .collect();
        for row in rows {
            let cell = |(column, cell): (usize, &String)| {
                let padding = " ".repeat(widths[column] - width(cell));
                if column < left {
                    format!("  {cell}{padding}")
                } else {
                    format!("  {padding}{cell}")
                }
            };
            self.line(row.iter().enumerate().map(cell).collect::<String>().trim_end());
        }
    }

    /// A reader that has gone away is no error.
    pub fn finish(&mut self) -> anyhow::Result<()> {
        match self.failure.take() {
            Some(cause) if cause.kind() != ErrorKind::BrokenPipe => {
                anyhow::bail!("cannot write the output: {cause}")
            }
            _ => Ok(()),
        }
    }
}

pub fn note(text: impl Display) {
    // There is nowhere left to report that this failed.
    let _ = writeln!(anstream::stderr(), "{text}");
}

/// A bar that shows only on a terminal.
pub fn progress(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:24} {elapsed:>3} {wide_msg}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style)
}

pub fn header(cells: &[&str]) -> Vec<String> {
    cells.iter().map(|cell| format!("{BOLD}{cell}{BOLD:#}")).collect()
}
