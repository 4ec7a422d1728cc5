//! `conform`: its readers, its reports, and files as people save them.

pub mod common;

use common::{Folder, rexam};
use serde_json::{Value, json};

const TOML: &str = r#"[[test]]
name = "spans"
regex = 'é+'
haystack = "aéé"
matches = [[1, 5]]

[[test]]
name = "groups"
regex = ['(x)|(y)']
haystack = '\xFFy'
matches = [{ id = 0, spans = [[1, 2], [], [1, 2]] }]
bounds = { start = 1, end = 2 }
anchored = true
unescape = true
utf8 = false

[[test]]
name = "invalid"
regex = '('
haystack = ""
matches = []
compiles = false

[[test]]
name = "set"
regex = ['x', 'y']
haystack = "y"
matches = [{ id = 1, span = [0, 1] }]
"#;

const ATT: &str = "NOTE\tmade up\nE\t(x|y)*z\t\txyz\t(0,3)(1,2)\nE\tSAME\tz\t(0,1)(?,?)\n:label:Ei1\t(X)y\txY\t(0,2)\n\
    BE$\t[\\\\].\t\\\\\\n\t(0,2)\nE\tq\tNULL\tNOMATCH\nE\t(q\tNULL\tEPAREN\nB\t\\(q\\)\tq\t(0,1)(0,1)\n";

const PCRE2: &str = r"# Made up.
#subject mark

/(x)?
 (y) /xi
    zY\x{41}
 0: Y
 1: <unset>
 2: Y
\= Expect no match
    \[z]{3}
No match

/\x{100}?/g,utf,aftertext
    é\x{100}
 0:
 0+ \x{e9}\x{100}
 0: \x{100}
 0+
 0:
 0+

!/(*:m)\xff!
    //\377\=offset=1
 0: /\xff
MK: m
    /x\xff
No match, mark = m
    /\=ph
Partial match: /

/(/
Failed: error 114 at offset 1: missing closing parenthesis

/q/I
Capture group count = 0
First code unit = 'q'
Subject length lower bound = 1
    q
 0: q
";

/// Each sample, and how many of its cases pass and are unsupported.
const SAMPLES: [(&str, u64, u64); 3] = [(TOML, 3, 1), (ATT, 6, 1), (PCRE2, 7, 2)];

fn scores(report: &Value) -> [&Value; 3] {
    [&report["passed"], &report["failed"], &report["unsupported"]]
}

#[test]
fn each_format_is_chosen_by_content_however_it_was_saved() {
    for (text, passed, unsupported) in SAMPLES {
        let crlf = text.replace('\n', "\r\n");
        let utf16 = |bytes: fn(u16) -> [u8; 2]| {
            format!("\u{FEFF}{crlf}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
        };
        let variants = [
            text.into(),
            format!("\u{FEFF}{text}").into(),
            crlf.clone().into(),
            text.trim_end().into(),
            format!("\n\n{text}\n\n").into(),
            utf16(u16::to_le_bytes),
            utf16(u16::to_be_bytes),
        ];
        let folder = Folder::default();
        for (number, bytes) in variants.iter().enumerate() {
            folder.write(&format!("suite/-odd 'näme' {number}.txt"), bytes);
        }
        let report = folder
            .write("suite/LICENSE", "No cases here.\n")
            .rexam(&["conform", "--json", "suite"])
            .expect(0)
            .json();
        assert_eq!(
            scores(&report),
            [&json!(7 * passed), &json!(0), &json!(7 * unsupported)],
            "{text}"
        );
    }
}

#[test]
fn a_failure_has_its_file_its_line_and_both_answers() {
    let changes = [
        (TOML, "[[1, 5]]", "[[1, 3]]", 1),
        (ATT, "(0,1)(?,?)", "(0,1)(0,0)", 3),
        (PCRE2, "MK: m", "MK: n", 24),
    ];
    for (text, right, wrong, line) in changes {
        let folder = Folder::default();
        let report = folder
            .write("cases", text.replace(right, wrong))
            .rexam(&["conform", "--json", "--junit", "out.xml", "cases"])
            .expect(1)
            .json();
        assert_eq!((&report["failed"], &report["failures"][0]["line"]), (&json!(1), &json!(line)));
        assert!(folder.read("out.xml").contains("<failure message="));
        let shown = folder.rexam(&["conform", "cases"]).stdout;
        assert!(
            [&format!("cases:{line}"), "expected", "given"].iter().all(|part| shown.contains(part)),
            "{shown}"
        );
    }
}

#[test]
fn a_malformed_file_gets_its_line_and_the_cause() {
    let broken = [
        (TOML.replace("anchored", "ankered").into_bytes(), "cases:13: unknown field `ankered`"),
        (TOML.replace("[[1, 5]]", "[[1]]").into(), "cases:1: [1] is no match"),
        (format!("format = 9\n{TOML}").into(), "has format 9"),
        (
            TOML.bytes().map(|byte| if byte == 0xC3 { b'e' } else { byte }).collect(),
            "cases:3: this is not UTF-8",
        ),
        (ATT.replace("(0,2)\nBE", "(0,\nBE").into(), "cases:4: the result must be"),
        (format!("{PCRE2}\n/open\n").into(), "cases:42: this pattern is never closed"),
        (PCRE2.replace("No match\n\n/", "\n/").into(), "cases:11: this subject line has no result"),
        (Vec::new(), "found no case"),
    ];
    for (bytes, message) in broken {
        let run = Folder::default().write("cases", bytes).rexam(&["conform", "cases"]).expect(2);
        assert!(run.stderr.contains(message), "{}", run.stderr);
    }
    assert!(rexam(&["conform", "."]).expect(2).stderr.contains("found no case"));
    assert!(
        rexam(&["conform", "--filter", "no such name"]).expect(2).stderr.contains("found no case")
    );
}

#[test]
fn expected_failures_fail_only_on_a_change() {
    let folder = Folder::default();
    let run = |flag, status| {
        folder
            .rexam(&["conform", "--subject", "regex", flag, "listed.toml", "cases"])
            .expect(status)
            .stdout
    };
    folder.write("cases", TOML.replace("[[1, 5]]", "[[1, 3]]"));
    run("--write-expected-failures", 0);
    folder.write("cases", format!("\n\n{}", folder.read("cases")));
    run("--expected-failures", 0);
    let listed = folder.read("listed.toml");
    folder.write("listed.toml", listed.replace("1..5", "0..0"));
    assert!(run("--expected-failures", 1).contains("the listed failure: 0..0"));
    folder.write("listed.toml", listed).write("cases", TOML);
    assert!(run("--expected-failures", 1).contains("out of date"));
}

#[test]
fn a_known_fault_that_no_longer_reproduces_fails() {
    let entry = "[[test]]\nregex = 'a'\nhaystack = 'a'\nmatches = [[0, 1]]\n[test.fault]\nsubjects = ['regex']\n\
        versions = ['1.13.2']\ncause = 'None.'\nevidence = 'None.'\nsymptoms = ['span']\n";
    assert!(
        Folder::default()
            .write("list.toml", entry)
            .rexam(&["conform", "list.toml"])
            .expect(1)
            .stdout
            .contains("out of date")
    );
}

#[test]
fn a_difference_of_unicode_version_is_reported_as_that() {
    let report =
        rexam(&["conform", "--json", "--code-points", "--filter", "Perl", "--subject", "regex"])
            .expect(0)
            .json();
    let topic = &report["topics"][0];
    assert_eq!(
        (&topic["unicode"], &topic["different"], &topic["by_version"]),
        (&json!(16), &json!(0), &json!(4))
    );
    let report = rexam(&["check", "--json", r"\w", "\u{A7CE}"]).expect(0).json();
    assert_eq!(
        (&report["verdict"], &report["unicode_differences"][0]),
        (&json!("agree"), &json!("U+A7CE"))
    );
}
