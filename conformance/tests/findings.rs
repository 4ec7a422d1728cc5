//! A finding's way from a campaign to a report and into the corpus.

pub mod common;

use common::{Folder, REXAM, Run, in_checkout, rexam};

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
fn an_edited_finding_outlasts_minimize() {
    let folder = Folder::default();
    let minimize = |arguments: &[&str]| {
        folder.rexam(arguments).expect(0).json()["file"].as_str().unwrap().to_owned()
    };
    let file = minimize(&PADDED);
    let noted = format!("# Sent upstream.\n{}", folder.read(&file));
    folder.write(&file, &noted);
    assert_eq!([minimize(&PADDED), minimize(&["minimize", "--json", &file])], [&*file; 2]);
    assert_eq!(folder.read(&file), noted);

    let longer = noted.replacen("regex = \"", "regex = \"x|", 1);
    folder.write(&file, &longer);
    let beside = file.replace(".toml", "-2.toml");
    assert_eq!([minimize(&PADDED), minimize(&["minimize", "--json", &file])], [&*beside; 2]);
    assert_eq!(folder.read(&file), longer);
}

#[test]
fn raw_bytes_are_an_input_of_the_parse_target_or_are_told_what_is_taken() {
    let folder = Folder::default();
    let minimize = |name, bytes: &[u8]| folder.write(name, bytes).rexam(&["minimize", name]);
    for bytes in [&b"(a\xFF"[..], b"\xFF\xFE[", b"a+", b""] {
        assert!(minimize("crash-0a", bytes).expect(0).stdout.contains("the parse target"));
        let refusal = minimize("photo", bytes).expect(2).stderr;
        assert!(refusal.contains("minimize takes") && !refusal.contains("UTF-8"), "{refusal}");
    }
    let refusal = minimize("crash-0b", b"[[test]]\nregex = 'a'\nhaystack = \n").expect(2).stderr;
    assert!(refusal.contains("crash-0b:3"), "{refusal}");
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
    for name in ["finding", "fuzz-input", "known-faults", "cases-with-operations", "calls"] {
        let report = rexam(&[&["conform", &sample(name)], &known[..]].concat()).expect(0).json();
        assert!(report["passed"].as_u64().unwrap() > 0, "{name}");
    }
}

fn export(form: &str, dialect: &str, pattern: &str, haystack: &str, more: &[&str]) -> Run {
    let case = ["minimize", "--as", form, "-d", dialect, "--pattern", pattern, "--haystack"];
    rexam(&[&case[..], &[haystack], more].concat())
}

#[test]
fn an_export_asks_for_the_search_that_is_wrong() {
    // The fault is a second match, at offset 1.
    let text = |form| export(form, "pcre2", "(?a)[[:<:]]", "aé", &[]).expect(0).stdout;
    assert!(text("rust-test").contains("assert_eq!(groups_from(1), None);"));
    for form in ["pcre2test", "report"] {
        assert!(text(form).contains("no match\n    a\\x{e9}\\=offset=1"), "{form}");
    }
}

#[test]
fn an_export_of_a_set_asks_which_patterns_match() {
    let test = export("rust-test", "fancy", r"\Z\n", "\n", &["--set"]).expect(0).stdout;
    assert!(test.contains("RegexSet::new_with_options(["), "{test}");
    assert!(test.contains("assert_eq!(which, [0]);"), "{test}");
}

#[test]
fn an_export_that_would_pass_is_refused() {
    let subject = format!(
        r#"--subject-cmd='{REXAM}' serve --dialect rust --engine meta |
            while read -r line; do echo "$line" | sed s/true/false/; done"#
    );
    let run = export("rust-test", "rust", "", "", &[&subject]).expect(2);
    assert!(run.stderr.contains("outside subject"), "{}", run.stderr);
    let report = export("report", "rust", "", "", &[&subject]).expect(1).stdout;
    assert!(report.contains("1. Compile the pattern") && !report.contains("#[test]"), "{report}");
}

fn minimize_long(dialect: &str, pattern: &str, haystack: &str, subject: &str) -> Run {
    let case =
        format!("[[test]]\ndialect = '{dialect}'\nregex = '{pattern}'\nhaystack = '{haystack}'");
    Folder::default().write("case", case).rexam(&["minimize", "--json", "case", subject])
}

#[test]
fn a_long_haystack_is_cut_down_wherever_the_fault_is() {
    let filler = "é".repeat(20_000);
    // In the second, the fault comes after more matches than the first look takes in.
    for haystack in [format!("{filler}aa{filler}"), format!("{}aa", "b".repeat(70_000))] {
        let run = minimize_long("fancy", "(a?)+", &haystack, "--subject=fancy-regex").expect(0);
        assert!(run.stderr.contains("Cutting down"), "{}", run.stderr);
        assert!(run.json()["haystack"].as_str().unwrap().len() <= 2, "{}", run.stdout);
    }
    let run = minimize_long("rust", "a", &filler.repeat(2), "--subject=regex").expect(0);
    assert_eq!(run.json()["verdict"], "agree");
}
