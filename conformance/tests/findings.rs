//! A finding's way from a campaign to a report and into the corpus.

pub mod common;

use common::{Folder, in_checkout, rexam};

const PADDED: [&str; 6] =
    ["minimize", "--json", "--dialect=fancy", "--haystack=baab", "--pattern", "x|(b|c?)(a?)+"];

#[test]
fn the_findings_do_not_depend_on_the_jobs() {
    let [one, three] = ["--jobs=1", "--jobs=3"].map(|jobs| {
        rexam(&[
            "fuzz",
            "--json",
            "--seed=2",
            "--patterns=1000",
            "--dialect=fancy",
            "--subject=fancy-regex",
            jobs,
        ])
        .json()
    });
    assert!(!one["findings"].as_array().unwrap().is_empty());
    assert_eq!((&one["findings"], &one["cases"]), (&three["findings"], &three["cases"]));
}

#[test]
fn a_finding_is_minimized_replayed_exported_and_kept() {
    let folder = Folder::default();
    let finding = folder.rexam(&PADDED).expect(0).json();
    assert_eq!(finding["subject"], "fancy-regex");
    assert!(finding["pattern"].as_str().unwrap().len() <= 5, "{finding}");
    let file = finding["file"].as_str().unwrap();
    let replayed = folder.rexam(&["conform", "--json", file]).expect(0).json();
    assert_eq!(replayed["subjects"]["fancy-regex"]["known"], 1);
    for (form, part) in [("rust-test", "#[test]"), ("report", "fancy-regex 0.21.0")] {
        assert!(folder.rexam(&["minimize", file, "--as", form]).expect(0).stdout.contains(part));
    }
    let text = folder.read(file);
    let kept = folder.rexam(&["keep", "--json", file]).expect(0).json();
    assert_eq!(folder.read(kept["file"].as_str().unwrap()), text);
    assert!(!folder.path(file).exists());
}

#[test]
fn a_command_in_a_file_is_not_run() {
    let folder = Folder::default();
    let finding =
        "[[test]]\nregex = 'a'\nhaystack = ''\n[test.finding]\nsubject-cmd = 'touch ran'\n";
    let run = folder.write("finding.toml", finding).rexam(&["minimize", "finding.toml"]).expect(2);
    assert!(run.stderr.contains("--subject-cmd 'touch ran'"));
    assert!(!folder.path("ran").exists());
}

#[test]
fn files_of_format_1_open() {
    let sample = |name: &str| in_checkout(&format!("conformance/tests/format-1/{name}.toml"));
    let known = ["--json", "--known", &sample("known-faults")];
    for name in ["finding", "fuzz-input", "known-faults"] {
        let report = rexam(&[&["conform", &sample(name)], &known[..]].concat()).expect(0).json();
        assert!(report["passed"].as_u64().unwrap() > 0, "{name}");
    }
}
