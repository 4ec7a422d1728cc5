//! The alerts of a gate as SARIF 2.1.0, which code hosts show on the line of each pattern.

use std::collections::BTreeMap;
use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use rexam_oracle::case::listed::Source;
use serde_json::{Value, json};

use super::{Alert, Gate};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const ESCAPED_IN_PATHS: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// Braces would be placeholders in a message, and square brackets a link.
fn plain_text(text: &str) -> Value {
    let escaped = text.replace('\\', r"\\").replace('[', r"\[").replace(']', r"\]");
    json!({ "text": escaped.replace('{', "{{").replace('}', "}}") })
}

/// Code hosts want a path from the root of the repository, which is where a gate runs.
fn uri(file: &str) -> String {
    let (path, here) = (Path::new(file), std::env::current_dir().unwrap_or_default());
    let path = path.strip_prefix(here).or_else(|_| path.strip_prefix(".")).unwrap_or(path);
    let with_slashes = path.to_string_lossy().replace('\\', "/");
    let scheme = if with_slashes.starts_with('/') { "file://" } else { "" };
    format!("{scheme}{}", utf8_percent_encode(&with_slashes, ESCAPED_IN_PATHS))
}

fn location(source: &Source) -> Option<Value> {
    let mut place = json!({ "artifactLocation": { "uri": uri(source.file.as_ref()?) } });
    if let Some(line) = source.line {
        place["region"] = json!({ "startLine": line });
    }
    Some(json!({ "physicalLocation": place }))
}

fn rule_id(gate: &Gate, alert: &Alert) -> String {
    format!("{}/{}", gate.command, alert.verdict)
}

fn result(gate: &Gate, alert: &Alert) -> Value {
    let listed = alert.listed;
    let id = listed.source.id_in_words().map_or(String::new(), |id| id + ": ");
    let mut result = json!({
        "ruleId": rule_id(gate, alert),
        "level": if alert.fails() { "error" } else { "warning" },
        "message": plain_text(&(id + &alert.message)),
        "locations": location(&listed.source).as_slice(),
        "partialFingerprints": { "pattern/v1": gate.fingerprint(alert) },
        "properties": { "id": listed.source.id, "pattern": listed.pattern, "flags": listed.flags },
    });
    if !gate.arguments.known.is_empty() {
        result["baselineState"] = json!(if alert.is_known { "unchanged" } else { "new" });
        let accepted = alert.is_known.then(|| json!({ "kind": "external", "status": "accepted" }));
        result["suppressions"] = json!(accepted.as_slice());
    }
    result
}

pub fn log(gate: &Gate, alerts: &[&Alert]) -> Value {
    let meanings: BTreeMap<String, &str> =
        alerts.iter().map(|alert| (rule_id(gate, alert), alert.meaning)).collect();
    let rule = |(id, meaning)| {
        let text = plain_text(meaning);
        json!({ "id": id, "shortDescription": text, "fullDescription": text, "help": text })
    };
    let rules: Vec<Value> = meanings.into_iter().map(rule).collect();
    let results: Vec<Value> = alerts.iter().map(|alert| result(gate, alert)).collect();
    json!({
        "$schema": SCHEMA,
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": { "name": "rexam", "version": env!("CARGO_PKG_VERSION"), "rules": rules } },
            "results": results,
        }],
    })
}
