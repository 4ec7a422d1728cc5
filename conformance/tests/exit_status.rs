//! Nothing passes by accident, and no result is lost.
#![cfg(unix)]

pub mod common;

use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use common::{Folder, REXAM, in_checkout, rexam};

const GREETING: &str = r#"{"protocol":1,"name":"mine","version":"1","dialect":"rust"}"#;

/// Runs a script in which `$REXAM` is the command.
fn bash(folder: &Folder, script: &str) -> Child {
    let mut bash = Command::new("bash");
    bash.args(["-c", script]).env("REXAM", REXAM).current_dir(folder.path(""));
    bash.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// The exit status, and all that was printed.
fn outcome(child: Child) -> (Option<i32>, String) {
    let output = child.wait_with_output().unwrap();
    (output.status.code(), String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into())
}

fn wait_until(condition: impl Fn() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(20);
    while !condition() {
        assert!(Instant::now() < deadline);
        std::thread::sleep(Duration::from_millis(20));
    }
}

fn signal(name: &str, process: &str) -> bool {
    let kill = format!("kill -s {name} {process} 2>/dev/null");
    Command::new("sh").args(["-c", &kill]).status().unwrap().success()
}

/// An adapter that answers 20 requests, and then notes its child's number and never answers again.
fn write_sticking_adapter(folder: &Folder) {
    let gate = r#"n=0; while read -r line; do n=$((n + 1))
        if [ $n -gt 20 ]; then sleep 100 & echo $! > stuck; wait; fi; printf '%s\n' "$line"; done"#;
    folder.write("adapter", format!("{{ {gate}; }} | \"$REXAM\" serve"));
}

fn start_stuck_run(folder: &Folder, more: &str) -> Child {
    write_sticking_adapter(folder);
    let call = format!("exec $REXAM fuzz --jobs 1 --timeout 300 --subject-cmd 'sh adapter' {more}");
    let run = bash(folder, &call);
    wait_until(|| folder.path("stuck").exists() && folder.read("stuck").ends_with('\n'));
    run
}

/// An adapter that never finds `b`.
fn blind() -> String {
    format!(r#"sed -u -E 's/"pattern":"b"/"pattern":"c"/' | '{REXAM}' serve"#)
}

#[test]
fn an_unknown_option_is_no_pattern() {
    let explained = rexam(&["explain", "--fail-on", "exponential", "-dpcre2", "(a+)+b"]);
    explained.expect(1);
    for call in [
        &["check", "--dialekt", "pcre2", "a", "a"][..],
        &["compare", "--from=rust", "--to=pcre2", "--files=p.txt"],
        &["equal", "--asci", "--asci"],
        &["explain", "-x"],
    ] {
        assert!(rexam(call).expect(2).stderr.contains("unexpected argument '-"), "{call:?}");
    }
    for call in [
        &["check", r"-?\d+", "-1"][..],
        &["check", "--", "-x", "-x"],
        &["equal", "-a+", "-aa*"],
        &["check", "--replace", "-x", "-?1", "1"],
    ] {
        rexam(call).expect(0);
    }
}

#[test]
fn a_run_that_ends_while_its_adapter_is_stuck_counts_its_answers_and_has_no_verdict() {
    let folder = Folder::default();
    let run = start_stuck_run(&folder, "--seconds 100");
    signal("INT", &run.id().to_string());
    let (status, text) = outcome(run);
    assert!(
        status == Some(2) && text.contains("no verdict") && !text.contains(" 0 cases"),
        "{text}"
    );
}

#[test]
fn a_missing_answer_that_there_is_no_time_for_fails_a_timed_run() {
    let folder = Folder::default();
    write_sticking_adapter(&folder);
    let call = "$REXAM fuzz --jobs 1 --seconds 1 --timeout 24 --subject-cmd 'sh adapter'";
    let (status, text) = outcome(bash(&folder, call));
    assert!(status == Some(2) && text.contains("no verdict"), "{text}");
}

#[test]
fn a_hang_that_a_timed_run_cannot_minimize_blames_nobody() {
    let folder = Folder::default();
    // Trying to do without each letter takes this adapter longer than a failure may, on any machine.
    let pattern: String = ('\u{4E00}'..).take(600).collect();
    // The first patterns show how long a reply takes.
    let short: String = (10..50).map(|number| format!("{number}\n")).collect();
    folder.write("long.txt", short + &pattern);
    let gate = r#"while read -r line; do pattern=${line%%haystacks*}
        [ ${#pattern} -gt 500 ] && sleep 100; sleep 0.05; printf '%s\n' "$line"; done"#;
    folder.write("adapter", format!("{{ {gate}; }} | \"$REXAM\" serve"));
    let call = "$REXAM fuzz -j1 --seconds 30 --patterns 41 --timeout 1 --file long.txt --subject-cmd 'sh adapter'";
    let (status, text) = outcome(bash(&folder, call));
    assert!(
        status == Some(1) && text.contains("disputed") && !text.contains("peer-fault"),
        "{text}"
    );
}

#[test]
fn two_signals_at_once_are_one() {
    let folder = Folder::default();
    let run = start_stuck_run(&folder, "--seconds 100 --summary page.md");
    signal("TERM", &run.id().to_string());
    signal("TERM", &run.id().to_string());
    let (_, text) = outcome(run);
    assert!(text.starts_with("Interrupted") && folder.path("page.md").exists(), "{text}");
}

#[test]
fn a_killed_command_takes_its_adapters_children_along() {
    let folder = Folder::default();
    folder.write("adapter", format!("echo '{GREETING}'; sleep 100 & echo $! > stuck; wait"));
    let mut run = bash(&folder, "exec $REXAM check --timeout 300 --subject-cmd 'sh adapter' a a");
    wait_until(|| folder.path("stuck").exists() && folder.read("stuck").ends_with('\n'));
    run.kill().and_then(|()| run.wait()).unwrap();
    // An orphan may stay a zombie, where nothing reaps it.
    let state = || {
        Command::new("ps")
            .args(["-o", "stat=", "-p", folder.read("stuck").trim()])
            .output()
            .unwrap()
            .stdout
    };
    wait_until(|| matches!(state().trim_ascii(), [] | [b'Z', ..]));
}

#[test]
fn an_adapter_that_gives_up_on_everything_passes_nothing() {
    let adapter = format!(
        r#"echo '{GREETING}'; while read -r _; do echo '{{"results":[{{"gave_up":"no"}}]}}'; done"#
    );
    for call in
        [&["minimize", "--pattern=a", "--haystack=a"][..], &["check", "--subject=regex", "a", "a"]]
    {
        let run = rexam(&[call, &["--subject-cmd", &adapter]].concat()).expect(2);
        assert!(run.stderr.contains("nothing was checked"), "{}", run.stderr);
    }
}

#[test]
fn a_finding_that_cannot_be_saved_is_printed() {
    let folder = Folder::default();
    folder.write("file", "").write("patterns", "b\n");
    for call in [&["minimize", "--pattern=b", "--haystack=b"][..], &["fuzz", "--file=patterns"]] {
        let run = folder.rexam(&[call, &["--out=file/below", "--subject-cmd", &blind()]].concat());
        let run = run.expect(2);
        assert!(
            run.stdout.contains("pattern   b") && run.stderr.contains("file/below"),
            "{}",
            run.stdout
        );
    }
}

#[test]
fn a_known_list_may_be_a_pipe() {
    let folder = Folder::default();
    folder.write("patterns", "b\n").write("adapter", blind());
    let fuzz = "timeout 20 $REXAM fuzz --file patterns --subject-cmd 'sh adapter'";
    assert_eq!(outcome(bash(&folder, fuzz)).0, Some(1));
    for call in [
        format!("{fuzz} --known <(cat findings/*.toml)"),
        format!("cat findings/*.toml | {fuzz} --known /dev/stdin"),
    ] {
        let (status, text) = outcome(bash(&folder, &call));
        assert_eq!(status, Some(0), "{call}: {text}");
    }
}

#[test]
fn a_lone_surrogate_does_not_end_serve() {
    let requests = [
        r#"{"pattern":"\ud800","haystacks":["a"]}"#,
        r#"{"pattern":"a","haystacks":["\ud800"]}"#,
        r#"{"pattern":"a","haystacks":["a"]}"#,
    ];
    let run = Folder::default().with_input(&["serve"], &requests.join("\n")).expect(0);
    assert_eq!(run.stdout.lines().count(), 4);
    assert!(run.stdout.lines().nth(1).unwrap().contains("unsupported"));
}

#[test]
fn a_pattern_that_our_engine_refuses_is_no_disagreement_in_a_benchmark() {
    let folder = Folder::default();
    folder.write("patterns", "a(?C1)\n").write("text", "ab\n");
    let run =
        folder.rexam(&["bench", "--file=patterns", "--text=text", "--dialect=pcre2"]).expect(0);
    assert!(run.stderr.contains("no result") && !run.stderr.contains("disagree"), "{}", run.stderr);
}

#[test]
fn an_error_of_pcre2s_options_or_limits_is_not_one_of_syntax() {
    let folder = Folder::default();
    let clash =
        "/i/utf,caseless_restrict,turkish_casing\nFailed: error 206 at offset 0: not compatible\n";
    folder.write("testoutput", format!("{clash}\n/a/\n    a\n 0: a\n"));
    folder.write(
        "groups.toml",
        format!("[[test]]\ndialect = 'pcre2'\nregex = '{}'\nhaystack = ''\n", "()".repeat(65_536)),
    );
    assert_eq!(
        folder.rexam(&["conform", "--json", "testoutput"]).expect(0).json()["unsupported"],
        1
    );
    let report =
        folder.rexam(&["conform", "--json", "--subject=pcre2", "groups.toml", "testoutput"]).json();
    assert_eq!(report["subjects"]["pcre2"]["failed"], 0, "{}", report["subjects"]);
}

#[test]
fn a_case_past_a_stated_limit_is_refused() {
    let folder = Folder::default();
    folder.write("letters", "a".repeat(100_000));
    let groups = "(a?)".repeat(4_000);
    for call in [
        &["check", &groups, "a"][..],
        &["check", "-d", "python", ".{65535}", "--haystack-file=letters"],
        &[
            "check",
            "a",
            "--haystack-file=letters",
            "--haystack-file=letters",
            "--haystack-file=letters",
        ],
    ] {
        assert!(folder.rexam(call).expect(2).stderr.contains("too large"), "{}", call[0]);
    }
}

#[test]
fn on_a_long_text_or_a_large_pattern_each_engine_answers_once() {
    let folder = Folder::default();
    folder.write("text", "-".repeat(300_000) + "a 1");
    for case in [[r"(\w+) (\d+)", "--haystack-file=text"], ["(?:a{300}){300}|b", "b"]] {
        let report = folder.rexam(&[&["check", "--json"], &case[..]].concat()).expect(0).json();
        let answers = report["answers"].as_object().unwrap();
        let has_results = |name: &&String| answers[*name].get("results").is_some();
        let answered: Vec<&String> = answers.keys().filter(has_results).collect();
        assert_eq!(answered, ["model", "meta", "regex"], "{}", case[0]);
    }
}

#[test]
fn a_certificate_of_an_earlier_release_still_holds_and_an_edited_one_does_not() {
    let folder = Folder::default();
    for stored in ["certificate.json", "92e9950/certificate.json"] {
        let path = in_checkout(&format!("conformance/tests/format-1/{stored}"));
        let report = folder.rexam(&["certify", "--json", "--verify", &path]).expect(0).json();
        assert_ne!(report["rexam"], report["earlier_release"]["rexam"]);
        assert_eq!(report["earlier_release"]["still_holds"], true);

        let mut edited: serde_json::Value = std::fs::read_to_string(path).unwrap().parse().unwrap();
        edited["bounds"][0]["family"]["length"] = 1.into();
        folder.write("edited.json", edited.to_string());
        folder.rexam(&["certify", "--verify", "edited.json"]).expect(1);
    }
}
