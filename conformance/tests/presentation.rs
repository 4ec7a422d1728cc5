//! What people see: help, and the terminal.

pub mod common;

use std::process::{Command, Stdio};

use common::{REXAM, rexam};

#[test]
fn every_command_has_examples_and_is_completed() {
    let completions = rexam(&["completions", "bash"]).expect(0).stdout;
    for command in [
        "check", "fuzz", "conform", "minimize", "keep", "certify", "compare", "explain", "bench",
        "serve", "adapter",
    ] {
        assert!(rexam(&[command, "--help"]).expect(0).stdout.contains("Example"), "{command}");
        assert!(completions.contains(command), "{command}");
    }
    assert!(!completions.contains("worker"));
}

#[test]
fn the_version_names_the_peers() {
    let version = rexam(&["--version"]).expect(0).stdout;
    for peer in ["\nregex 1.", "\nfancy-regex 0.", "\nPCRE2 10."] {
        assert!(version.contains(peer), "{version}");
    }
}

#[test]
fn no_escape_code_reaches_a_pipe() {
    for command in ["check", "explain"] {
        let run = rexam(&[command, "-\x1B\\[31m", "a-\x1B[31m"]).expect(0);
        assert!(run.stdout.contains("1..7") && !run.stdout.contains('\x1B'), "{:?}", run.stdout);
    }
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = Command::new(REXAM);
    let output =
        command.args(["explain", "a+"]).stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert_eq!(
        (output.status.code(), String::from_utf8_lossy(&output.stderr)),
        (Some(0), "".into())
    );
}
