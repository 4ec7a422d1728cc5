//! A program for `java.util.regex`.

use rexam_oracle::case::answer::Groups;

use super::script::{Call, Script};
use super::{Program, joined, utf16_literal as string};

const CHECK: &str = "
    static void check(Object actual, Object expected) {
        if (!actual.equals(expected)) throw new AssertionError(actual + \" is not \" + expected);
    }
";

pub fn program(script: &Script) -> Program {
    Program {
        language: "java",
        how_to_run: "Save this as `Repro.java`, and run `java Repro.java`. Its offsets count UTF-16 code units.",
        text: text(script),
    }
}

fn spans(groups: &Groups) -> String {
    joined(groups, |span| match span {
        Some((start, end)) => format!("\"{start}..{end}\""),
        None => "\"-1..-1\"".to_owned(),
    })
}

fn must_throw(call: &str, errors: &str, what: &str) -> String {
    format!(
        "try {{\n    {call};\n    throw new AssertionError(\"the {what} was accepted\");\n}} catch ({errors} expected) {{\n}}\n"
    )
}

fn statement(call: &Call) -> String {
    match call {
        Call::Search { start, expected } => format!(
            "check(spansFrom(regex.matcher(text), {start}), List.of({}));\n",
            expected.as_ref().map(spans).unwrap_or_default()
        ),
        Call::Replace { template, expected } => {
            let call = format!("regex.matcher(text).replaceAll({})", string(template));
            let errors = "IllegalArgumentException | IndexOutOfBoundsException";
            match expected {
                Some(expected) => format!("check({call}, {});\n", string(expected)),
                None => must_throw(&call, errors, "template"),
            }
        }
        Call::Split { expected } => format!(
            "check(List.of(regex.split(text, -1)), List.of({}));\n",
            joined(expected, |piece| string(piece))
        ),
    }
}

fn body(script: &Script) -> String {
    let pattern = string(&script.pattern);
    let compile = format!("Pattern.compile({pattern}, Pattern.UNICODE_CHARACTER_CLASS)");
    if script.must_be_rejected {
        return must_throw(&compile, "PatternSyntaxException", "pattern");
    }
    let mut body = format!("Pattern regex = {compile};\n");
    if !script.calls.is_empty() {
        body += &format!("String text = {};\n", string(&script.haystack));
    }
    body.extend(script.calls.iter().map(statement));
    body
}

fn text(script: &Script) -> String {
    let mut text =
        "import java.util.*;\nimport java.util.regex.*;\n\npublic class Repro {\n".to_owned();
    text += "    public static void main(String[] arguments) {\n";
    text.extend(body(script).lines().map(|line| format!("        {line}\n")));
    text += "    }\n";
    if script.searches() {
        text += &format!(
            "
    static List<String> spansFrom(Matcher found, int start) {{
        var spans = new ArrayList<String>();
        if (!found.find(start)) return spans;
        for (int i = 0; i < {}; i++) spans.add(found.start(i) + \"..\" + found.end(i));
        return spans;
    }}
",
            script.width
        );
    }
    if !script.calls.is_empty() {
        text += CHECK;
    }
    text + "}\n"
}
