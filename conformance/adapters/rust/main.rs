//! The `regex-lite` crate as a subject of rexam: `rexam fuzz --subject-cmd 'cargo run --quiet'`
//!
//! For another crate, change the greeting, `reply` and `result`.

use std::error::Error;
use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

use regex_lite::{Match, Regex};
use serde_json::{Value, json};

/// The start and the end, in UTF-8 bytes.
type Span = (usize, usize);

/// How `regex-lite` words its limits.
const LIMITS: [&str; 3] = ["exceeded size limit", "too much nesting", "too many"];

fn reply(pattern: &str, haystacks: &[String], request: &Value) -> Value {
    let regex = match Regex::new(pattern).map_err(|error| error.to_string()) {
        Ok(regex) => regex,
        Err(why) if LIMITS.iter().any(|limit| why.contains(limit)) => {
            return json!({ "unsupported": why });
        }
        Err(why) => return json!({ "rejected": why }),
    };
    let results = haystacks.iter().map(|text| or_panic(|| result(&regex, text, request)));
    json!({ "results": results.collect::<Vec<_>>() })
}

/// Each operation has its own call, since each can be wrong alone.
fn result(regex: &Regex, text: &str, request: &Value) -> Value {
    let span = |found: Match| (found.start(), found.end());
    let find = matches(text, |start| {
        let whole = span(regex.find_at(text, start)?);
        Some((whole, json!(whole)))
    });
    let captures = matches(text, |start| {
        let groups = regex.captures_at(text, start)?;
        let spans: Vec<_> = groups.iter().map(|group| group.map(span)).collect();
        Some((spans[0]?, json!(spans)))
    });
    let mut result =
        json!({ "is_match": regex.is_match(text), "find": find, "captures": captures });
    if let Some(template) = request["replace"].as_str() {
        result["replaced"] = json!(regex.replace_all(text, template));
    }
    if request["split"] == true {
        result["pieces"] = regex.split(text).collect();
    }
    result
}

/// Iterates by the protocol's rule. `search` gives the next match, and what to report of it.
fn matches(text: &str, search: impl Fn(usize) -> Option<(Span, Value)>) -> Vec<Value> {
    let mut reports = Vec::new();
    let mut next_start = Some(0);
    let mut last_end = None;
    while let Some(((start, end), report)) = next_start.and_then(&search) {
        let is_empty = start == end;
        if !is_empty || last_end != Some(end) {
            reports.push(report);
        }
        last_end = Some(end);
        next_start = if is_empty { next_code_point(text, end) } else { Some(end) };
    }
    reports
}

fn next_code_point(text: &str, at: usize) -> Option<usize> {
    (at + 1..=text.len()).find(|&next| text.is_char_boundary(next))
}

fn or_panic(answer: impl FnOnce() -> Value) -> Value {
    catch_unwind(AssertUnwindSafe(answer)).unwrap_or_else(|payload| {
        let formatted = payload.downcast_ref::<String>().map(String::as_str);
        let message = formatted.or(payload.downcast_ref::<&str>().copied());
        json!({ "panic": message.unwrap_or("a panic without a message") })
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    // Rust flushes standard output at the end of each line.
    let mut out = std::io::stdout().lock();
    let greeting = json!({
        "protocol": 1,
        "name": "regex-lite",
        "version": "0.1.9",
        "dialect": "auto",
        "operations": ["replace", "split"],
    });
    writeln!(out, "{greeting}")?;
    for line in std::io::stdin().lines() {
        let mut request: Value = serde_json::from_str(&line?)?;
        let pattern: String = serde_json::from_value(request["pattern"].take())?;
        let haystacks: Vec<String> = serde_json::from_value(request["haystacks"].take())?;
        writeln!(out, "{}", or_panic(|| reply(&pattern, &haystacks, &request)))?;
    }
    Ok(())
}
