//! A release of `regex`, `fancy-regex` or `pcre2` as a subject, for `scripts/past-faults`.
//!
//! It is built with one feature, such as `rust-dialect`. Its arguments are a name and a version.

use std::io::BufRead;
use std::panic::{AssertUnwindSafe, catch_unwind};

use serde_json::{Value, json};

type Failure = Box<dyn std::error::Error>;

macro_rules! span {
    ($found:expr) => {
        [$found.start(), $found.end()]
    };
}

#[cfg(feature = "rust-dialect")]
mod engine {
    use super::*;

    pub const DIALECT: &str = "rust";

    pub fn compile(pattern: &str, _name: &str) -> Result<regex::Regex, Failure> {
        Ok(regex::Regex::new(pattern)?)
    }

    pub fn search(regex: &regex::Regex, text: &str, most: usize) -> Result<Value, Failure> {
        let groups = |all: regex::Captures| all.iter().map(|g| g.map(|g| span!(g))).collect();
        let find: Vec<_> = regex.find_iter(text).take(most).map(|found| span!(found)).collect();
        let captures: Vec<Vec<_>> = regex.captures_iter(text).take(most).map(groups).collect();
        Ok(json!({ "is_match": regex.is_match(text), "find": find, "captures": captures }))
    }
}

#[cfg(feature = "fancy-dialect")]
mod engine {
    use super::*;

    pub const DIALECT: &str = "fancy";

    pub fn compile(pattern: &str, _name: &str) -> Result<fancy_regex::Regex, Failure> {
        Ok(fancy_regex::RegexBuilder::new(pattern).backtrack_limit(50_000).build()?)
    }

    pub fn search(regex: &fancy_regex::Regex, text: &str, most: usize) -> Result<Value, Failure> {
        let (mut find, mut captures) = (Vec::new(), Vec::new());
        for found in regex.find_iter(text).take(most) {
            find.push(found.map(|found| span!(found))?);
        }
        for all in regex.captures_iter(text).take(most) {
            captures.push(all?.iter().map(|g| g.map(|g| span!(g))).collect::<Vec<_>>());
        }
        Ok(json!({ "is_match": regex.is_match(text)?, "find": find, "captures": captures }))
    }
}

#[cfg(feature = "pcre2-dialect")]
mod engine {
    use pcre2::bytes::{Regex, RegexBuilder};

    use super::*;

    pub const DIALECT: &str = "pcre2";

    pub fn compile(pattern: &str, name: &str) -> Result<Regex, Failure> {
        let pattern = format!("(*UTF)(*UCP)(*LIMIT_MATCH=50000){pattern}");
        Ok(RegexBuilder::new().jit(name.ends_with("jit")).build(&pattern)?)
    }

    /// The crate's own iterators step into the middle of a character.
    pub fn search(regex: &Regex, text: &str, most: usize) -> Result<Value, Failure> {
        let (mut locations, mut captures) = (regex.capture_locations(), Vec::new());
        let (mut start, mut last_end) = (0, None);
        while start <= text.len() && captures.len() < most {
            let Some(found) = regex.captures_read_at(&mut locations, text.as_bytes(), start)?
            else {
                break;
            };
            let [first, end] = span!(found);
            if first != end || last_end != Some(end) {
                captures.push((0..locations.len()).map(|g| locations.get(g)).collect::<Vec<_>>());
            }
            let next = text.get(end..).and_then(|rest| rest.chars().next());
            (start, last_end) =
                (end + usize::from(first == end) * next.map_or(1, char::len_utf8), Some(end));
        }
        Ok(json!({ "captures": captures }))
    }
}

fn guarded(work: impl FnOnce() -> Value) -> Value {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        json!({ "panic": text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message") })
    })
}

fn reply(name: &str, pattern: &str, haystacks: &[Value]) -> Value {
    let regex = match engine::compile(pattern, name) {
        Ok(regex) => regex,
        Err(error) => return json!({ "rejected": error.to_string() }),
    };
    // A faulty iterator may never end.
    let search = |text: &str| engine::search(&regex, text, 2 * text.len() + 3);
    let result = |text| {
        guarded(|| search(text).unwrap_or_else(|error| json!({ "gave_up": error.to_string() })))
    };
    json!({ "results": haystacks.iter().filter_map(Value::as_str).map(result).collect::<Vec<_>>() })
}

fn main() -> Result<(), Failure> {
    std::panic::set_hook(Box::new(|_| {}));
    let [_, name, version] = &std::env::args().collect::<Vec<_>>()[..] else {
        return Err("give a name and a version".into());
    };
    println!(
        "{}",
        json!({ "protocol": 1, "name": name, "version": version, "dialect": engine::DIALECT })
    );
    for line in std::io::stdin().lock().lines() {
        let request: Value = serde_json::from_str(&line?)?;
        let (pattern, haystacks) = request["pattern"]
            .as_str()
            .zip(request["haystacks"].as_array())
            .ok_or("bad request")?;
        println!("{}", guarded(|| reply(name, pattern, haystacks)));
    }
    Ok(())
}
