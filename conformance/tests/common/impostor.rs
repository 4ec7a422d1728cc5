//! A faulty engine under any name: ours, which claims one dialect and follows another.

use super::{Folder, REXAM, rexam};

/// The bug report on `case`, which is the arguments that give a pattern and a haystack.
pub fn report(name: &str, claimed: &str, followed: &str, case: &[&str]) -> String {
    let greeting = serde_json::json!({
        "protocol": 1,
        "name": name,
        "version": "1.0",
        "dialect": claimed,
        "operations": ["replace", "split"],
    });
    let command = format!(
        "echo '{greeting}'; '{REXAM}' serve --dialect {followed} --engine meta | {{ read -r own; cat; }}"
    );
    let arguments = ["minimize", "--as=report", "--subject-cmd", &command];
    rexam(&[&arguments[..], case].concat()).expect(1).stdout
}

/// Has a bug report written on a fault that the real engine lacks, and runs its program there.
pub fn passes_its_program(name: &str, dialect: &str, followed: &str, case: &[&str]) {
    let report = report(name, dialect, followed, case);
    let parts = regex::Regex::new(r"(?s)Save this as `(.*?)`, and run `(.*?)`.*?```\w+\n(.*?)```");
    let (_, [file, command, program]) = parts.unwrap().captures(&report).expect(&report).extract();
    let folder = Folder::default();
    folder.write(file, program);
    let mut shell = std::process::Command::new("sh");
    let output = shell.args(["-c", command]).current_dir(folder.path("")).output().unwrap();
    assert!(output.status.success(), "{report}\n{}", String::from_utf8_lossy(&output.stderr));
}
