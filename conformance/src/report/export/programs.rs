//! Writes a finding as a short program for an engine that rexam has an adapter for.
//!
//! The program makes the adapter's own calls, and asserts the expected answers. Where it could not
//! show the fault, there is no program.

use rexam_triage::Finding;

use super::script::{OffsetUnit, Script, ScriptCall};

/// How one engine is called. In each text, `@name@` stands for a value.
pub struct Language {
    /// As a block of Markdown names it.
    pub name: &'static str,
    /// Whole sentences of Markdown.
    pub how_to_run: &'static str,
    unit: OffsetUnit,
    string: fn(&str) -> String,
    /// The whole program for a pattern that is not valid, and for one that is.
    rejection: &'static str,
    program: &'static str,
    indent: &'static str,
    span: &'static str,
    unset: &'static str,
    search: &'static str,
    /// A replacement, one whose template is not valid, and a split.
    rewritings: Option<[&'static str; 3]>,
}

const PYTHON: Language = Language {
    name: "python",
    how_to_run: "Save this as `repro.py`, and run `python3 repro.py`. Its offsets count characters.",
    unit: OffsetUnit::CodePoints,
    string: python_string,
    rejection: r#"import @module@

try:
    @module@.compile(@pattern@)
except (@module@.error, ValueError):
    pass
else:
    raise AssertionError("the pattern was accepted")
"#,
    program: "import @module@

regex = @module@.compile(@pattern@)
text = @text@
@calls@",
    indent: "",
    span: "(@start@, @end@)",
    unset: "(-1, -1)",
    search: "found = regex.search(text, @start@)
actual = [found.span(group) for group in range(@width@)] if found else []
assert actual == [@expected@], actual",
    rewritings: Some([
        "actual = regex.sub(@template@, text)\nassert actual == @expected@, actual",
        r#"try:
    regex.sub(@template@, text)
except (re.error, IndexError):
    pass
else:
    raise AssertionError("the template was accepted")"#,
        "actual = regex.split(text)[:: regex.groups + 1]  # without the groups
assert actual == [@expected@], actual",
    ]),
};

const RE2: Language = Language {
    how_to_run: "Save this as `repro.py`, and run `python3 repro.py` with the package `google-re2` installed. Its offsets count bytes.",
    unit: OffsetUnit::Bytes,
    // For a `str`, the binding rounds an offset that is inside a character.
    string: |text| python_string(text) + ".encode()",
    // It replaces and splits by Python's rules.
    rewritings: None,
    ..PYTHON
};

const NODE: Language = Language {
    name: "js",
    how_to_run: "Save this as `repro.cjs`, and run `node repro.cjs`. Its offsets count UTF-16 code units.",
    unit: OffsetUnit::Utf16,
    string: utf16_string,
    rejection: r#"const assert = require("node:assert/strict");

assert.throws(() => new RegExp(@pattern@, @flags@), SyntaxError);
"#,
    program: r#"const assert = require("node:assert/strict");

const pattern = @pattern@;
const flags = @flags@;
const regex = new RegExp(pattern, flags + (flags.includes("y") ? "d" : "dg"));
const text = @text@;
function spansFrom(start) {
  regex.lastIndex = start;
  return regex.exec(text)?.indices.slice(0, @width@) ?? [];
}
// V8 interprets a pattern at first and then compiles it. Either can be at fault.
for (let round = 0; round < 2; round++) {
@calls@}
"#,
    indent: "  ",
    span: "[@start@, @end@]",
    unset: "undefined",
    search: "assert.deepEqual(spansFrom(@start@), [@expected@]);",
    rewritings: Some([
        r#"assert.deepEqual(text.replace(new RegExp(pattern, flags + "g"), @template@), @expected@);"#,
        r#"assert.throws(() => text.replace(new RegExp(pattern, flags + "g"), @template@));"#,
        r#"// `split` puts each match's groups after the piece before it.
const stride = new RegExp(`|${pattern}`, flags).exec("").length;
assert.deepEqual(text.split(new RegExp(pattern, flags)).filter((_, i) => i % stride === 0), [@expected@]);"#,
    ]),
};

const JAVA: Language = Language {
    name: "java",
    how_to_run: "Save this as `Repro.java`, and run `java Repro.java`. Its offsets count UTF-16 code units.",
    unit: OffsetUnit::Utf16,
    string: utf16_string,
    rejection: r#"import java.util.regex.*;

public class Repro {
    public static void main(String[] arguments) {
        try {
            Pattern.compile(@pattern@, Pattern.UNICODE_CHARACTER_CLASS);
            throw new AssertionError("the pattern was accepted");
        } catch (PatternSyntaxException expected) {
        }
    }
}
"#,
    program: r#"import java.util.*;
import java.util.regex.*;

public class Repro {
    public static void main(String[] arguments) {
        Pattern regex = Pattern.compile(@pattern@, Pattern.UNICODE_CHARACTER_CLASS);
        String text = @text@;
@calls@    }

    static List<String> spansFrom(Matcher found, int start) {
        var spans = new ArrayList<String>();
        if (!found.find(start)) return spans;
        for (int i = 0; i < @width@; i++) spans.add(found.start(i) + ".." + found.end(i));
        return spans;
    }

    static void check(Object actual, Object expected) {
        if (!actual.equals(expected)) throw new AssertionError(actual + " is not " + expected);
    }
}
"#,
    indent: "        ",
    span: r#""@start@..@end@""#,
    unset: r#""-1..-1""#,
    search: "check(spansFrom(regex.matcher(text), @start@), List.of(@expected@));",
    rewritings: Some([
        "check(regex.matcher(text).replaceAll(@template@), @expected@);",
        r#"try {
    regex.matcher(text).replaceAll(@template@);
    throw new AssertionError("the template was accepted");
} catch (IllegalArgumentException | IndexOutOfBoundsException expected) {
}"#,
        "check(List.of(regex.split(text, -1)), List.of(@expected@));",
    ]),
};

/// The program and its language. An engine is known by the name that its adapter greets with.
pub fn of(finding: &Finding) -> Option<(&'static Language, String)> {
    finding.command.as_ref()?;
    let (language, module) = match finding.subject.as_str() {
        "python-re" => (&PYTHON, "re"),
        "re2" => (&RE2, "re2"),
        "node" => (&NODE, ""),
        "java" => (&JAVA, ""),
        _ => return None,
    };
    let script = Script::of(finding, language.unit)?;
    let mut calls = String::new();
    for call in &script.calls {
        let statement = language.statement(call, script.width)?;
        calls.extend(statement.lines().map(|line| format!("{}{line}\n", language.indent)));
    }
    let values = [
        ("module", module.to_owned()),
        ("pattern", (language.string)(&script.pattern)),
        ("flags", (language.string)(&script.flags)),
        ("text", (language.string)(&script.haystack)),
        ("width", script.width.to_string()),
        ("calls", calls),
    ];
    let whole = if script.must_be_rejected { language.rejection } else { language.program };
    Some((language, fill(whole, &values)))
}

impl Language {
    fn statement(&self, call: &ScriptCall, width: usize) -> Option<String> {
        let span = |span: &Option<(usize, usize)>| match span {
            Some((start, end)) => fill(self.span, &[("start", start), ("end", end)]),
            None => self.unset.to_owned(),
        };
        Some(match (call, self.rewritings) {
            (ScriptCall::Search { start, expected }, _) => {
                let spans = expected.iter().map(span).collect::<Vec<_>>().join(", ");
                let [start, width] = [*start, width].map(|number| number.to_string());
                fill(self.search, &[("start", start), ("width", width), ("expected", spans)])
            }
            (_, None) => return None,
            (ScriptCall::Replace { template, expected }, Some([replace, refuse, _])) => {
                let text = (self.string)(expected.as_deref().unwrap_or_default());
                let values = [("template", (self.string)(template)), ("expected", text)];
                fill(if expected.is_some() { replace } else { refuse }, &values)
            }
            (ScriptCall::Split { expected }, Some([.., split])) => {
                let pieces: Vec<String> =
                    expected.iter().map(|piece| (self.string)(piece)).collect();
                fill(split, &[("expected", pieces.join(", "))])
            }
        })
    }
}

/// One pass, so that a user's `@` stays as it is.
fn fill(text: &str, values: &[(&str, impl ToString)]) -> String {
    let value = |name| values.iter().find(|(key, _)| *key == name).expect("each name has a value");
    let piece = |(index, piece)| {
        if index % 2 == 0 { String::from(piece) } else { value(piece).1.to_string() }
    };
    text.split('@').enumerate().map(piece).collect()
}

/// A string literal in ASCII. `escape` writes each character that has no short escape.
fn ascii_string(text: &str, escape: fn(char) -> String) -> String {
    let one = |c: char| match c {
        '"' | '\\' | '\n' | '\r' | '\t' => c.escape_default().to_string(),
        ' '..='~' => c.to_string(),
        _ => escape(c),
    };
    format!("\"{}\"", text.chars().map(one).collect::<String>())
}

fn utf16_string(text: &str) -> String {
    ascii_string(text, |c| {
        c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")).collect()
    })
}

fn python_string(text: &str) -> String {
    let can_be_raw = text.chars().all(|c| matches!(c, ' '..='~') && c != '"');
    if text.contains('\\') && can_be_raw && !text.ends_with('\\') {
        return format!("r\"{text}\"");
    }
    ascii_string(text, |c| match u32::from(c) {
        code @ ..=0xFFFF => format!("\\u{code:04x}"),
        code => format!("\\U{code:08x}"),
    })
}
