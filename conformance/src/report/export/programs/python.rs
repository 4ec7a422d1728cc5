//! Programs in Python: for its own `re`, and for RE2 through that engine's binding.

use rexam_oracle::case::answer::Groups;

use super::script::{Call, Script};
use super::{Program, joined, literal};

pub fn for_re(script: &Script) -> Program {
    Program {
        language: "python",
        how_to_run: "Save this as `repro.py`, and run `python3 repro.py`. Its offsets count characters.",
        text: text(script, "re", ""),
    }
}

/// The binding replaces and splits by Python's rules, so it can show only a fault in a search.
pub fn for_re2(script: &Script) -> Option<Program> {
    script.calls.iter().all(|call| matches!(call, Call::Search { .. })).then(|| Program {
        language: "python",
        how_to_run: "Save this as `repro.py`, and run `python3 repro.py` with the package `google-re2` installed. Its offsets count bytes.",
        // For a `str`, the binding rounds an offset that is inside a character.
        text: text(script, "re2", ".encode()"),
    })
}

fn string(text: &str) -> String {
    let can_be_raw = text.chars().all(|c| matches!(c, ' '..='~') && c != '"');
    if text.contains('\\') && can_be_raw && !text.ends_with('\\') {
        return format!("r\"{text}\"");
    }
    literal(text, |c| match u32::from(c) {
        code @ ..=0xFFFF => format!("\\u{code:04x}"),
        code => format!("\\U{code:08x}"),
    })
}

fn spans(groups: &Groups) -> String {
    let all = joined(groups, |span| span.map_or("(-1, -1)".to_owned(), |span| format!("{span:?}")));
    format!("[{all}]")
}

fn must_equal(call: &str, expected: &str) -> String {
    format!("actual = {call}\nassert actual == {expected}, actual\n")
}

fn must_raise(call: &str, errors: &str, what: &str) -> String {
    format!(
        "try:\n    {call}\nexcept {errors}:\n    pass\nelse:\n    raise AssertionError(\"the {what} was accepted\")\n"
    )
}

fn statement(call: &Call) -> String {
    match call {
        Call::Search { start, expected } => must_equal(
            &format!("spans(regex.search(text, {start}))"),
            &expected.as_ref().map_or("[]".to_owned(), spans),
        ),
        Call::Replace { template, expected } => {
            let call = format!("regex.sub({}, text)", string(template));
            match expected {
                Some(expected) => must_equal(&call, &string(expected)),
                None => must_raise(&call, "(re.error, IndexError)", "template"),
            }
        }
        Call::Split { expected } => must_equal(
            "regex.split(text)[:: regex.groups + 1]  # without the groups",
            &format!("[{}]", joined(expected, |piece| string(piece))),
        ),
    }
}

fn text(script: &Script, module: &str, encode: &str) -> String {
    let compile = format!("{module}.compile({}{encode})", string(&script.pattern));
    let mut text = format!("import {module}\n\n");
    if script.must_be_rejected {
        return text + &must_raise(&compile, &format!("({module}.error, ValueError)"), "pattern");
    }
    if script.searches() {
        text += &format!(
            "def spans(found):\n    return [found.span(group) for group in range({})] if found else []\n\n",
            script.width
        );
    }
    text += &format!("regex = {compile}\n");
    if !script.calls.is_empty() {
        text += &format!("text = {}{encode}\n", string(&script.haystack));
    }
    text.extend(script.calls.iter().map(statement));
    text
}
