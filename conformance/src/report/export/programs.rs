//! Writes a finding as a short program for an engine that rexam has an adapter for.
//!
//! The program makes the adapter's own calls, and asserts the expected answers. Where it could not
//! show the fault, there is no program.

mod java;
mod node;
mod python;
mod script;

use rexam_triage::Finding;

use self::script::{Script, Unit};

pub struct Program {
    /// As a block of Markdown names it.
    pub language: &'static str,
    /// Whole sentences of Markdown.
    pub how_to_run: &'static str,
    pub text: String,
}

/// An engine is known by the name that its adapter greets with.
pub fn of(finding: &Finding) -> Option<Program> {
    finding.command.as_ref()?;
    match finding.subject.as_str() {
        "python-re" => Some(python::for_re(&Script::of(finding, Unit::CodePoints)?)),
        "re2" => python::for_re2(&Script::of(finding, Unit::Bytes)?),
        "node" => Some(node::program(&Script::of(finding, Unit::Utf16)?)),
        "java" => Some(java::program(&Script::of(finding, Unit::Utf16)?)),
        _ => None,
    }
}

/// A string literal in ASCII. `escape` writes each character that has no short escape.
fn literal(text: &str, escape: fn(char) -> String) -> String {
    let one = |c: char| match c {
        '"' | '\\' | '\n' | '\r' | '\t' => c.escape_default().to_string(),
        ' '..='~' => c.to_string(),
        _ => escape(c),
    };
    format!("\"{}\"", text.chars().map(one).collect::<String>())
}

/// A string literal of Java or JavaScript.
fn utf16_literal(text: &str) -> String {
    literal(text, |c| {
        c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")).collect()
    })
}

fn joined<T>(items: &[T], write: impl Fn(&T) -> String) -> String {
    items.iter().map(write).collect::<Vec<_>>().join(", ")
}
