//! A program for Node's `RegExp`.

use rexam_oracle::case::answer::Groups;

use super::script::{Call, Script};
use super::{Program, joined, utf16_literal as string};

pub fn program(script: &Script) -> Program {
    Program {
        language: "js",
        how_to_run: "Save this as `repro.cjs`, and run `node repro.cjs`. Its offsets count UTF-16 code units.",
        text: text(script),
    }
}

fn spans(groups: &Groups) -> String {
    let all = joined(groups, |span| match span {
        Some((start, end)) => format!("[{start}, {end}]"),
        None => "undefined".to_owned(),
    });
    format!("[{all}]")
}

fn statement(call: &Call) -> String {
    let must_equal =
        |call: &str, expected: &str| format!("assert.deepEqual({call}, {expected});\n");
    match call {
        Call::Search { start, expected } => must_equal(
            &format!("spansFrom({start})"),
            &expected.as_ref().map_or("undefined".to_owned(), spans),
        ),
        Call::Replace { template, expected } => {
            let call =
                format!("text.replace(new RegExp(pattern, flags + \"g\"), {})", string(template));
            match expected {
                Some(expected) => must_equal(&call, &string(expected)),
                None => format!("assert.throws(() => {call});\n"),
            }
        }
        Call::Split { expected } => {
            let stride = "// `split` puts each match's groups after the piece before it.\nconst stride = new RegExp(`|${pattern}`, flags).exec(\"\").length;\n";
            let pieces = format!("[{}]", joined(expected, |piece| string(piece)));
            let call = "text.split(regex).filter((_, i) => i % stride === 0)";
            stride.to_owned() + &must_equal(call, &pieces)
        }
    }
}

fn text(script: &Script) -> String {
    let mut text = format!(
        "const assert = require(\"node:assert/strict\");\n\nconst pattern = {};\nconst flags = {};\n",
        string(&script.pattern),
        string(&script.flags)
    );
    if script.must_be_rejected {
        return text + "assert.throws(() => new RegExp(pattern, flags), SyntaxError);\n";
    }
    // Without `g` or `y` a search ignores `lastIndex`, and without `d` it gives no spans.
    let searching = match (script.searches(), script.flags.contains('y')) {
        (false, _) => "",
        (true, true) => " + \"d\"",
        (true, false) => " + \"dg\"",
    };
    text += &format!("const regex = new RegExp(pattern, flags{searching});\n");
    text += &format!("const text = {};\n", string(&script.haystack));
    if script.searches() {
        text += &format!(
            "function spansFrom(start) {{\n  regex.lastIndex = start;\n  return regex.exec(text)?.indices.slice(0, {});\n}}\n",
            script.width
        );
    }
    let statements = match script.calls.is_empty() {
        true => "regex.test(text);\n".to_owned(),
        false => script.calls.iter().map(statement).collect(),
    };
    text += "// V8 interprets a pattern at first and then compiles it. Either can be at fault.\n";
    text += "for (let round = 0; round < 2; round++) {\n";
    text.extend(statements.lines().map(|line| format!("  {line}\n")));
    text + "}\n"
}
