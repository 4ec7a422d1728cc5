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

/(x)(y)/
    xy\=ovector=2
Matched, but too many substrings
 0: xy
 1: x

/(x)(y)(z)/
    xyz
Matched, but too many substrings
 0: xyz
 1: x
    x
No match

/x/literal,dotall
Failed: error 192 at offset 0: invalid option bits with PCRE2_LITERAL

/x*/g,newline=crlf
    \r\n
 0:
 0:

/q/I
Capture group count = 0
First code unit = 'q'
Subject length lower bound = 1
    q
 0: q
";

/// Each sample, and how many of its cases pass and are unsupported.
const SAMPLES: [(&str, u64, u64); 3] = [(TOML, 4, 0), (ATT, 8, 0), (PCRE2, 11, 3)];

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

/// Results of pcre2test, each with a text in it and a wrong text to put in its place.
const MODIFIED: [(&str, &str, &str); 12] = [
    ("/(x)(y)/\n    xy\\=ovector=2\nMatched, but too many substrings\n 0: xy\n 1: x\n", "=2", "=3"),
    ("/(x)(y)?/\n    x\\=ovector=2\n 0: x\n 1: x\n", " 0", "Matched, but too many substrings\n 0"),
    (
        "/(x+)/\n    xx\\=get=1,copy=0\n 0: xx\n 1: xx\n 0C xx (2)\n 1G xx (2)\n",
        "G xx (2)",
        "G xx (1)",
    ),
    ("/(q)?(x)/\n    x\\=getall\n 0: x\n 1: <unset>\n 2: x\n 0L x\n 1L \n 2L x\n", " 2L x\n", ""),
    (
        "/(?J)(?<n>q)|(?<n>x)/\n    x\\=get=n\n 0: x\n 1: <unset>\n 2: x\n  G x (1) n (non-unique)\n",
        "non-unique",
        "group 2",
    ),
    (
        "/x(q)?/\n    x\\=copy=1\n 0: x\nCopy substring 1 failed (-55): requested value is not set\n",
        "(q)?",
        "",
    ),
    ("/x*/\n    qxx\\=notempty\n 0: xx\n", "notempty", "notempty_atstart,anchored"),
    ("/x./endanchored\n    xyxz\n 0: xz\n", "endanchored", ""),
    ("/x[^]/allow_empty_class\n    xy\n 0: xy\n", "allow_empty_class", ""),
    (
        r"/(q)?x\1/match_unset_backref
    x
 0: x
",
        "match_unset_backref",
        "",
    ),
    ("/x$/dollar_endonly\n    x\\n\nNo match\n", "dollar_endonly", ""),
    ("/[x-z--y]+/alt_extended_class\n    xy\n 0: x\n", "--y", "||y"),
];

#[test]
fn what_a_modifier_of_pcre2test_shows_is_checked() {
    let right = MODIFIED.map(|(sample, ..)| sample.to_owned());
    let wrong = MODIFIED.map(|(sample, text, other)| sample.replacen(text, other, 1));
    let all = MODIFIED.len();
    for (samples, expected) in [(right, [all, 0, 0]), (wrong, [0, all, 0])] {
        let folder = Folder::default();
        folder.write("testoutput", samples.join("\n"));
        let report = folder.rexam(&["conform", "testoutput", "--subject", "meta", "--json"]).json();
        assert_eq!(scores(&report), expected.map(|count| json!(count)).each_ref(), "{report}");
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
        let junit = folder.read("out.xml");
        let failure = junit.lines().find(|line| line.contains("<failure message=")).unwrap();
        assert!(failure.split_once("\">").unwrap().1.contains("expected"), "{failure}");
        let suite = junit.lines().find(|line| line.contains("<testsuite ")).unwrap();
        assert!(suite.contains(" skipped=") && suite.contains(" time="), "{suite}");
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
        (format!("{PCRE2}\n/open\n").into(), "cases:64: this pattern is never closed"),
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
    run("--known", 0);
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

#[test]
fn a_subject_that_answers_nothing_is_an_error() {
    let folder = Folder::default();
    let invalid = "[[test]]\nregex = '('\nhaystack = ''\ncompiles = false\n";
    folder.write("cases", format!("{invalid}[[test]]\nregex = 'a'\nhaystack = 'a'\n"));
    for (reply, reason) in [
        (r#"{"rejected":"no way"}"#, "no way"),
        (r#"{"unsupported":"not today"}"#, "not today"),
        (r#"{"results":[{"gave_up":"too hard"}]}"#, "too hard"),
    ] {
        let subject = always(reply);
        for flags in [&[][..], &["--write-expected-failures=listed"]] {
            let run = folder.rexam(&[&["conform", "cases", &subject], flags].concat()).expect(2);
            let parts = ["nothing was checked", "idle", reason];
            assert!(parts.iter().all(|part| run.stderr.contains(part)), "{}", run.stderr);
        }
    }
    assert!(!folder.path("listed").exists());

    folder.write("lookahead", "[[test]]\ndialect = 'pcre2'\nregex = '(?=a)'\nhaystack = 'a'\n");
    folder.rexam(&["conform", "lookahead"]).expect(0);
    let run = folder.rexam(&["conform", "lookahead", "--subject=regex"]).expect(2);
    assert!(run.stderr.contains("nothing was checked: regex"), "{}", run.stderr);
    folder.write("basic.dat", "K\t@(q)\tq\t(0,1)(0,1)\n");
    assert!(folder.rexam(&["conform", "basic.dat"]).expect(2).stderr.contains("other than POSIX"));
}

#[test]
fn a_rejection_is_a_check_if_the_cases_are_about_it() {
    let (folder, rejects) = (Folder::default(), always(r#"{"rejected":"no way"}"#));
    folder.write("invalid", "[[test]]\nregex = '('\nhaystack = ''\ncompiles = false\n");
    folder.rexam(&["conform", "invalid", &rejects]).expect(0);
    folder.write("finding", "[[test]]\nregex = 'a'\nhaystack = ''\n[test.finding]\n");
    folder.rexam(&["conform", "finding", &rejects]).expect(1);
}

/// An outside subject that has one reply to everything.
fn always(reply: &str) -> String {
    let greeting = r#"{"protocol":1,"name":"idle","version":"1","dialect":"rust"}"#;
    format!("--subject-cmd=echo '{greeting}'; while read -r line; do echo '{reply}'; done")
}

#[test]
fn a_file_that_only_looks_like_a_suite_is_an_error() {
    let case = "regex = 'a'\nhaystack = 'a'\n";
    for (name, text, message) in [
        ("a.toml", format!("\n[[tests]]\n{case}"), "a.toml:2: unknown field `tests`"),
        ("a.txt", format!("[[Test]]\n{case}"), "a.txt:1: unknown field `Test`"),
        ("a.toml", format!("[[case]]\n{case}"), "a.toml:1: unknown field `case`"),
        ("a.toml", format!("[test]\n{case}"), "a.toml:1:"),
        ("a.toml", case.to_owned(), "a.toml:2: unknown field `haystack`"),
        ("a.toml", "[[tset\n".to_owned(), "a.toml:1:"),
        ("a.toml", "format = 1\n# [[test]]\n".to_owned(), "a.toml: found no case"),
        ("a.toml", String::new(), "a.toml: found no case"),
        ("a.dat", "E a a (0,1)\n".to_owned(), "a.dat:1: a case needs four fields"),
        ("a.dat", "NOTE\tnothing\n".to_owned(), "a.dat: found no case"),
        ("testoutput1", "/a/\n    a\n".to_owned(), "testoutput1:2:"),
    ] {
        let folder = Folder::default();
        folder.write("suite/good.toml", TOML).write(&format!("suite/{name}"), &text);
        let run = folder.rexam(&["conform", "suite"]).expect(2);
        assert!(run.stderr.contains(message), "{text}: {}", run.stderr);
    }
}

#[cfg(unix)]
#[test]
fn a_suite_that_cannot_be_read_is_an_error() {
    let folder = Folder::default();
    folder.write("suite/good.toml", TOML);
    std::os::unix::fs::symlink("gone", folder.path("suite/link.toml")).unwrap();
    assert!(folder.rexam(&["conform", "suite"]).expect(2).stderr.contains("link.toml"));
}

#[test]
fn files_that_are_no_suites_are_counted_and_shown() {
    let others = [
        ("suite/.hidden.toml", TOML),
        ("suite/Cargo.toml", "[package]\n[dependencies]\nregex = '1'\n[[test]]\nname = 'a'\n"),
        ("suite/README.md", "Write this:\n\n[[test]]\nregex = 'a'\nhaystack = 'a'\n"),
        ("suite/expected.toml", "format = 1\n[[failure]]\nhaystack = 'a'\n"),
        ("suite/rustfmt.toml", "max_width = 100\n"),
    ];
    let folder = Folder::default();
    for (name, text) in others {
        folder.write(name, text);
    }
    let run = folder.write("suite/good.toml", TOML).rexam(&["conform", "suite"]).expect(0);
    assert!(run.stdout.contains("5 files"), "{}", run.stdout);
    assert!(others.iter().all(|(name, _)| run.stderr.contains(name)), "{}", run.stderr);
    folder.write("prose/README", "No cases.").rexam(&["conform", "suite", "prose"]).expect(2);
}

#[test]
fn a_case_claims_that_its_pattern_compiles() {
    for keys in ["haystack = 'a'", "haystacks = ['a', 'b']", "haystack = 'a'\ncompiles = true"] {
        let folder = Folder::default();
        folder.write("cases", format!("[[test]]\nregex = '(a'\n{keys}\n"));
        let run = folder.rexam(&["conform", "cases", "--subject=regex"]).expect(1);
        assert!(run.stdout.contains("a valid pattern"), "{}", run.stdout);
        // Fuzz inputs were stored in this form.
        folder.rexam(&["minimize", "cases"]).expect(0);
    }
}

#[test]
fn an_outside_engine_is_not_asked_what_its_dialect_lacks_and_the_run_says_which() {
    let folder = Folder::default();
    let test = |name, regex| {
        format!("[[test]]\nname = '{name}'\ndialect = 'pcre2'\nregex = '{regex}'\nhaystack = 'a'\n")
    };
    folder.write("cases.toml", test("plain", "a") + &test("ahead", "(?=a)"));
    let engine = format!("{} serve --dialect go", common::REXAM);
    let run =
        folder.rexam(&["conform", "cases.toml", "--verbose", "--subject-cmd", &engine]).expect(0);
    let (_, listed) = run.stdout.split_once("Never asked").unwrap();
    assert!(listed.contains("cases.toml:6  ahead") && !listed.contains("plain"), "{listed}");
}

#[test]
fn every_code_point_is_asked_for_in_each_dialects_own_notation() {
    let call = ["conform", "--json", "--code-points", "--filter", "Perl", "--subject", "meta"];
    let report = rexam(&call).expect(0).json();
    let topics = report["topics"].as_array().unwrap();
    let basic = topics.iter().find(|topic| topic["dialect"] == "posix-basic").unwrap();
    assert!(basic["same"].as_u64() > Some(0), "{basic}");
}
