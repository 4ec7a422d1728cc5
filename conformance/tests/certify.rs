//! Certificates: making, splitting, merging and verifying them.

pub mod common;

use common::{Folder, REXAM, Run, in_checkout};
use serde_json::{Value, json};

fn sample(name: &str) -> String {
    in_checkout(&format!("conformance/tests/format-1/{name}"))
}

fn certify(folder: &Folder, arguments: &[&str]) -> Run {
    let families = sample("families.toml");
    folder.rexam(&[&["certify", "--json", "--families", &families], arguments].concat())
}

fn with_three_shards() -> Folder {
    let folder = Folder::default();
    for index in 1..=3 {
        certify(&folder, &[&format!("--shard={index}/3"), &format!("--out={index}")]).expect(0);
    }
    folder
}

#[test]
fn shards_merge_to_the_unsplit_run() {
    let folder = with_three_shards();
    let whole = certify(&folder, &["--jobs=1"]).expect(0).json();
    assert!(whole["checks"].as_u64() > Some(1_000) && whole["proofs"].as_u64() > Some(30));
    assert_eq!(whole["disagreements"], json!([]));
    let merged = folder.rexam(&["certify", "--json", "--merge", "3", "1", "2"]).expect(0).json();
    assert_eq!(merged, whole);
    assert!(!folder.read("1").contains(whole["digest"].as_str().unwrap()));
}

#[test]
fn merging_refuses_shards_that_do_not_make_one_run() {
    let folder = with_three_shards();
    certify(&folder, &["--shard=3/3", "--level=full", "--out=larger"]).expect(0);
    certify(&folder, &["--shard=3/4", "--out=quarter"]).expect(0);
    folder.write("edited", folder.read("3").replacen("\"checks\": ", "\"checks\": 1", 1));
    for (last, cause) in [
        (&[][..], "shard 3/3 is missing"),
        (&["2", "3"], "shard 2/3 is repeated"),
        (&["larger"], "of another run"),
        (&["quarter"], "of another run"),
        (&["edited"], "does not add up"),
    ] {
        let run = folder.rexam(&[&["certify", "--merge", "1", "2"], last].concat()).expect(2);
        assert!(run.stderr.contains(cause), "{}", run.stderr);
    }
}

#[test]
fn an_edited_certificate_does_not_verify() {
    let folder = Folder::default();
    let certificate = certify(&folder, &["--out=right"]).expect(0).json();
    let verify = |file| folder.rexam(&["certify", "--json", "--verify", file]);
    assert_eq!(verify("right").expect(0).json()["verified"], true);
    for (place, value) in [
        ("/digest", json!("0".repeat(64))),
        ("/checks", json!(1_000_000_000)),
        ("/level", json!("full")),
        ("/versions/regex/version", json!("2.0.0")),
        ("/bounds/0/family/letters", json!("ac")),
        ("/subjects/dfa/declined", json!(7)),
        ("/known_faults", json!([])),
    ] {
        let mut edited = certificate.clone();
        *edited.pointer_mut(place).unwrap() = value;
        folder.write("edited", edited.to_string());
        assert_eq!(verify("edited").expect(1).json()["verified"], false, "{place}");
    }
    folder.rexam(&["certify", "--verify=edited", "--html=page", "--summary=summary"]).expect(1);
    for text in [folder.read("page"), folder.read("summary")] {
        assert!(text.contains("This certificate does not hold"), "{text}");
        assert!(text.contains("known_faults") && !text.contains("declined"), "{text}");
    }
}

#[test]
fn an_outside_engine_is_certified_only_if_it_agrees() {
    let folder = Folder::default();
    let right = format!("--subject-cmd='{REXAM}' serve --dialect rust --engine pikevm");
    certify(&folder, &[&right, "--out=right"]).expect(0);
    folder.rexam(&["certify", "--verify=right", &right]).expect(0);
    assert!(
        folder.rexam(&["certify", "--verify=right"]).expect(2).stderr.contains("--subject-cmd")
    );

    let wrong =
        format!(r#"{right} | while read -r line; do echo "$line" | sed s/true/false/; done"#);
    let certificate = certify(&folder, &[&wrong]).expect(1).json();
    assert_eq!(certificate["disagreements"][0]["pattern"], "");
}

#[test]
fn a_certificate_of_format_1_opens_whole() {
    let path = sample("certificate.json");
    let stored: Value = serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
    let folder = Folder::default();
    assert_eq!(folder.rexam(&["certify", "--json", "--merge", &path]).expect(0).json(), stored);

    folder.write("later", stored.to_string().replacen("\"format\":1", "\"format\":2", 1));
    assert!(folder.rexam(&["certify", "--verify=later"]).expect(2).stderr.contains("format 2"));
}

#[test]
fn a_subject_that_answers_nothing_gets_no_certificate() {
    let folder = Folder::default();
    // One of its patterns is invalid, and rejecting that is right.
    let family = "[[family]]\nname = 'f'\natoms = ['(', '(?=a)']\noperators = []\nletters = 'a'\n\
        quick = { size = 1, length = 0 }\n";
    folder.write("families.toml", family);
    let greeting = r#"{"protocol":1,"name":"idle","version":"1","dialect":"pcre2"}"#;
    let always = |reply: &str| {
        format!("--subject-cmd=echo '{greeting}'; while read -r line; do echo '{reply}'; done")
    };
    for (subject, name, reason) in [
        (always(r#"{"rejected":"no way"}"#), "idle", "no way"),
        (always(r#"{"unsupported":"not today"}"#), "idle", "not today"),
        (always(r#"{"results":[{"gave_up":"too hard"}]}"#), "idle", "too hard"),
        ("--subject=onepass".to_owned(), "onepass", "declines"),
    ] {
        let call = ["certify", "--families=families.toml", "--out=out", "--subject=meta", &subject];
        let run = folder.rexam(&call).expect(2);
        let parts = ["nothing was checked", name, reason];
        assert!(parts.iter().all(|part| run.stderr.contains(part)), "{}", run.stderr);
        assert!(!folder.path("out").exists());
    }
}

#[test]
fn a_level_of_an_earlier_release_still_verifies() {
    let folder = Folder::default();
    let built_in = std::fs::read_to_string(in_checkout("conformance/data/families.toml")).unwrap();
    let tables: Vec<&str> = built_in.split("[[family]]").collect();
    for (families, status) in [(7, 0), (6, 1)] {
        folder.write("earlier.toml", tables[..=families].join("[[family]]"));
        let call = ["certify", "--json", "--families=earlier.toml", "--shard=1/1000"];
        let mut certificate = folder.rexam(&call).expect(0).json();
        certificate["level"] = "quick".into();
        folder.write("earlier.json", certificate.to_string());
        folder.rexam(&["certify", "--verify=earlier.json"]).expect(status);
    }
}

#[test]
fn a_family_may_have_flags() {
    let folder = Folder::default();
    let run = |keys: &str| {
        let rest = "name = 'f'\natoms = ['a']\noperators = []\nletters = 'A'\nquick = { size = 1, length = 1 }";
        folder.write("families.toml", format!("[[family]]\n{keys}\n{rest}"));
        folder.rexam(&["certify", "--json", "--families=families.toml"])
    };
    let [caseless, exact] = ["flags = 'i'", "flags = ''"].map(|keys| run(keys).expect(0).json());
    assert_eq!(caseless["bounds"][0]["family"]["dialects"], json!(["ecmascript"]));
    assert_ne!(caseless["digest"], exact["digest"]);
    assert!(run("flags = 'q'").expect(2).stderr.contains("no flag 'q'"));
    assert!(run("flags = 'i'\ndialects = ['re2']").expect(2).stderr.contains("in the pattern"));
}
