//! `rexam adapter`, and the adapters that it carries.
//!
//! The tests that need a real engine are ignored. Run them with `--include-ignored`.

pub mod common;

use common::{Folder, rexam};
use serde_json::{Value, json};

#[test]
fn every_adapter_is_listed_and_can_be_copied() {
    let text = rexam(&["adapter"]).expect(0).stdout;
    let list = rexam(&["adapter", "--json"]).expect(0).json();
    let adapters = list["adapters"].as_array().unwrap();
    assert_eq!(adapters.len(), 8);
    for adapter in adapters {
        let name = adapter["name"].as_str().unwrap();
        assert!(text.contains(&format!("  {name} ")), "{text}");
        let folder = Folder::default();
        let copy = folder.rexam(&["adapter", name, "--copy", "a/b", "--json"]).expect(0).json();
        assert!(copy["subject_cmd"].as_str().unwrap().contains(copy["files"][0].as_str().unwrap()));
        for file in adapter["files"].as_array().unwrap() {
            assert!(!folder.read(&format!("a/b/{}", file.as_str().unwrap())).is_empty());
        }
    }
}

#[test]
fn a_copy_overwrites_nothing() {
    let folder = Folder::default();
    folder.write("main.rs", "mine");
    let run = folder.rexam(&["adapter", "rust", "--copy", "."]).expect(2);
    assert!(run.stderr.contains("main.rs exists already"), "{}", run.stderr);
    assert_eq!(folder.read("main.rs"), "mine");
    assert!(!folder.path("Cargo.toml").exists());
}

#[test]
fn a_copy_needs_a_known_name() {
    rexam(&["adapter", "--copy", "here"]).expect(2);
    rexam(&["adapter", "cobol", "--copy", "here"]).expect(2);
}

/// The real tools are out of reach here, and shell scripts stand in for them.
#[cfg(unix)]
mod with_stand_ins {
    use std::os::unix::fs::PermissionsExt;
    use std::process::{Command, Stdio};

    use super::*;

    fn adapter(folder: &Folder, name: &str) -> Command {
        let mut command = Command::new(common::REXAM);
        command.args(["adapter", name]).stdout(Stdio::piped()).stderr(Stdio::piped());
        command.env("PATH", folder.path("bin")).env("XDG_CACHE_HOME", folder.path("cache"));
        command
    }

    fn install(folder: &Folder, program: &str, script: &str) {
        let path = format!("bin/{program}");
        folder.write(&path, format!("#!/bin/sh\nPATH=/bin:/usr/bin\n{script}\n"));
        std::fs::set_permissions(folder.path(&path), PermissionsExt::from_mode(0o755)).unwrap();
    }

    #[test]
    fn a_missing_tool_is_named() {
        for (name, tool) in
            [("node", "node"), ("python", "python3"), ("java", "javac"), ("rust", "cargo")]
        {
            let output = adapter(&Folder::default(), name).output().unwrap();
            let message = String::from_utf8(output.stderr).unwrap();
            assert_eq!(output.status.code(), Some(2));
            assert!(message.contains(&format!("{tool} is not on the PATH")), "{message}");
        }
    }

    #[test]
    fn the_engine_takes_over_the_process() {
        let folder = Folder::default();
        install(&folder, "node", "echo $$");
        let child = adapter(&folder, "node").spawn().unwrap();
        let id = format!("{}\n", child.id());
        assert_eq!(child.wait_with_output().unwrap().stdout, id.as_bytes());
    }

    #[test]
    fn a_failed_compilation_is_done_again_and_only_once() {
        let folder = Folder::default();
        install(&folder, "java", "echo started");
        install(&folder, "javac", "exit 1");
        assert_eq!(adapter(&folder, "java").output().unwrap().status.code(), Some(2));
        install(&folder, "javac", "echo noise; sleep 0.2; echo compiled >> ../../log");
        for child in [(); 3].map(|()| adapter(&folder, "java").spawn().unwrap()) {
            assert_eq!(child.wait_with_output().unwrap().stdout, b"started\n");
        }
        assert_eq!(folder.read("cache/log"), "compiled\n");
        assert_eq!(folder.path("cache/rexam").read_dir().unwrap().count(), 1);
    }
}

/// The adapter's greeting, and its reply to `request`.
fn ask(name: &str, request: Value) -> (Value, Value) {
    let folder = Folder::default();
    folder.write("json.py", "raise SystemExit('the current folder hid a module')");
    let run = folder.with_input(&["adapter", name], &format!("{request}\n")).expect(0);
    let mut lines = run.stdout.lines().map(|line| serde_json::from_str(line).unwrap());
    (lines.next().unwrap(), lines.next().unwrap())
}

/// `emoji` is the length of U+1F600 in the adapter's offsets.
fn follows_the_protocol(name: &str, emoji: usize, too_large: &str) {
    let (greeting, reply) = ask(name, json!({ "pattern": "a(b)?", "haystacks": ["ab a", ""] }));
    assert_eq!((&greeting["protocol"], &greeting["without"]), (&json!(1), &Value::Null));
    let captures = json!([[[0, 2], [1, 2]], [[3, 4], null]]);
    let found = json!({ "is_match": true, "find": [[0, 2], [3, 4]], "captures": captures });
    let not_found = json!({ "is_match": false, "find": [], "captures": [] });
    assert_eq!(reply, json!({ "results": [found, not_found] }));

    for (pattern, haystack, spans) in [
        ("a*", "aab", json!([[0, 2], [3, 3]])),
        ("|a", "a", json!([[0, 0], [1, 1]])),
        ("", "\u{1F600}", json!([[0, 0], [emoji, emoji]])),
        (r"^a|\bb", "aab", json!([[0, 1]])),
        ("\"\n", "\"\n\r\0\u{85}\u{2028}", json!([[0, 2]])),
    ] {
        let (_, reply) = ask(name, json!({ "pattern": pattern, "haystacks": [haystack] }));
        assert_eq!(reply["results"][0]["find"], spans, "{pattern}");
    }

    let (_, reply) = ask(name, json!({ "pattern": "a(", "haystacks": [""] }));
    assert!(reply["rejected"].is_string(), "{reply}");
    let (_, reply) = ask(name, json!({ "pattern": too_large, "haystacks": [""] }));
    assert!(reply["unsupported"].is_string(), "{reply}");
}

#[test]
#[ignore = "needs python3"]
fn python_follows_the_protocol() {
    follows_the_protocol("python", 1, "a{99999999999}");
}

#[test]
#[ignore = "needs python3 with google-re2"]
fn re2_follows_the_protocol() {
    follows_the_protocol("re2", 4, r"\pL{1000}");
    let (_, inside) = ask("re2", json!({ "pattern": r"\B", "haystacks": ["aéa"] }));
    assert_eq!(inside["results"][0]["find"], json!([[2, 2]]));
}

#[test]
#[ignore = "needs a JDK"]
fn java_follows_the_protocol() {
    follows_the_protocol("java", 2, &"(".repeat(2_000_000));
}

#[test]
#[ignore = "downloads and builds regex-lite"]
fn rust_follows_the_protocol() {
    follows_the_protocol("rust", 4, "((a{1000}){1000}){1000}");
}

#[test]
#[ignore = "needs node"]
fn node_follows_the_protocol() {
    follows_the_protocol("node", 2, &"()".repeat(70_000));
    for (flags, pattern, haystack, spans) in [
        ("", ".", "\u{1F600}", json!([[0, 1], [1, 2]])),
        ("v", ".", "\u{1F600}", json!([[0, 2]])),
        ("iy", "a", "aAba", json!([[0, 1], [1, 2]])),
    ] {
        let request = json!({ "pattern": pattern, "flags": flags, "haystacks": [haystack] });
        assert_eq!(ask("node", request).1["results"][0]["find"], spans, "{flags}");
    }
}

#[test]
#[ignore = "needs a C compiler and glibc"]
fn regcomp_follows_the_protocol() {
    for (adapter, request, spans) in [
        (
            "regcomp",
            json!({ "pattern": "é|\"\t", "haystacks": ["é\"\t"] }),
            json!([[0, 2], [2, 4]]),
        ),
        (
            "regcomp",
            json!({ "pattern": "^a", "flags": "im", "haystacks": ["aa\nA"], "starts": [1] }),
            json!([[3, 4]]),
        ),
        (
            "regcomp",
            json!({ "pattern": ".", "haystacks": [[255, 97]], "bytes": true }),
            json!([[0, 1], [1, 2]]),
        ),
        ("regcomp-basic", json!({ "pattern": "a+", "haystacks": ["aa+"] }), json!([[1, 3]])),
    ] {
        assert_eq!(ask(adapter, request).1["results"][0]["find"], spans);
    }
}
