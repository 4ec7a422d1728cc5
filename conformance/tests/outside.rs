//! Outside subjects that misbehave, played by shell scripts.
#![cfg(unix)]

pub mod common;

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use common::{Folder, REXAM, Run};

const GREETING: &str = r#"{"protocol":1,"name":"script","version":"1","dialect":"rust"}"#;

/// Does `trouble` for each pattern that has an anchor `^`, and declines the others.
fn minimize_with(trouble: &str) -> Run {
    let script = format!(
        r#"echo '{GREETING}'
        while read -r line; do
          case "$line" in *^*) {trouble};; *) echo '{{"unsupported":"no"}}';; esac
        done"#
    );
    // Only a hang is waited out. On a busy machine, a short wait would take a flood for one.
    let timeout = if trouble.starts_with("sleep") { "0.5" } else { "60" };
    let subject = ["--subject-cmd", "sh subject.sh", "--timeout", timeout];
    let case = ["minimize", "--json", "--pattern", "a|^b", "--haystack", "xy"];
    Folder::default().write("subject.sh", script).rexam(&[&case[..], &subject].concat())
}

#[test]
fn a_subject_that_fails_gives_a_minimized_finding() {
    let troubles = [
        ("kill -9 $$", "crash"),
        ("sleep 600", "hang"),
        (r#"echo '{"panic":"oh"}'"#, "panic"),
        ("cat /dev/zero", "crash"),
        ("echo nonsense", "crash"),
    ];
    for (trouble, symptom) in troubles {
        let finding = minimize_with(trouble).expect(1).json();
        let seen =
            ["verdict", "subject", "symptom", "pattern", "haystack"].map(|key| &finding[key]);
        assert_eq!(seen, ["peer-fault", "script", symptom, "^", ""], "{trouble}");
    }
}

#[test]
fn a_subject_without_a_greeting_is_a_clear_error() {
    for command in ["true", "echo hello", r#"echo '{"protocol":9}'"#] {
        let run = common::rexam(&["fuzz", "--subject-cmd", command]).expect(2);
        assert!(
            run.stderr.contains("greeting") || run.stderr.contains("protocol"),
            "{}",
            run.stderr
        );
    }
}

#[test]
fn our_own_server_raises_no_alarm() {
    let serve = format!("'{REXAM}' serve --dialect pcre2 --engine meta");
    let arguments = ["fuzz", "--json", "--seed=1", "--patterns=100", "--subject-cmd", &serve];
    let report = common::rexam(&arguments).expect(0).json();
    assert_eq!(report["findings"], serde_json::json!([]));
    assert!(report["nonempty_matches"].as_u64().unwrap() > 100);
}

#[test]
fn an_interrupt_prints_the_summary() {
    let folder = Folder::default();
    let mut command = Command::new(REXAM);
    command.args(["fuzz", "--seconds=600", "--jobs=1", "--out"]).arg(folder.path("out"));
    command.arg("--summary").arg(folder.path("summary.md"));
    let subject = format!("'{REXAM}' serve --dialect rust --engine meta");
    // By so many requests, some answers have been checked.
    let started = folder.path("started").display().to_string();
    command.arg("--subject-cmd").arg(format!("tee -a '{started}' | {subject}"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut progress = BufReader::new(child.stderr.take().unwrap());
    progress.read_line(&mut String::new()).unwrap();
    while folder.read("started").lines().count() < 30 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    Command::new("sh").arg("-c").arg(format!("kill -INT {}", child.id())).status().unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(0));
    let (text, summary) = (String::from_utf8_lossy(&output.stdout), folder.read("summary.md"));
    assert!(text.starts_with("Interrupted.") && text.contains("seed"), "{text}");
    assert!(summary.starts_with("## ❌") && summary.contains("interrupted"), "{summary}");
}

#[test]
fn only_a_finding_as_grave_as_asked_fails_a_run() {
    let script = format!(
        r#"echo '{GREETING}'
        while read -r line; do
          case "$line" in *^*) echo '{{"panic":"oh"}}';; *) echo '{{"unsupported":"no"}}';; esac
        done"#
    );
    let folder = Folder::default();
    folder.write("subject.sh", script);
    for (verdict, status) in [("peer-fault", 1), ("disputed", 0), ("own-fault", 0)] {
        let run = ["fuzz", "--json", "--seed=1", "--patterns=20", "--fail-on", verdict];
        let report = folder.rexam(&[&run[..], &["--subject-cmd", "sh subject.sh"]].concat());
        assert_eq!(report.expect(status).json()["findings"][0]["verdict"], "peer-fault");
    }
}
