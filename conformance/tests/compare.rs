//! `rexam compare`

pub mod common;

use common::{Folder, rexam};
use serde_json::{Value, json};

fn to_rust(pattern: &str, status: i32) -> Value {
    let run = rexam(&["compare", "--json", "--from=pcre2", "--to=rust", pattern]).expect(status);
    run.json()["patterns"][0].take()
}

#[test]
fn a_witness_separates_the_real_peers() {
    for (pattern, length) in [("a$", 2), ("(a*)*", 1), (r"\w+", 1), ("a++a", 2)] {
        let entry = to_rust(pattern, 1);
        assert_eq!(entry["outcome"], "differs", "{entry}");
        let witness = entry["witness"].as_str().unwrap();
        assert_eq!(witness.chars().count(), length, "{entry}");
        let [from, to] = [("pcre2", "pcre2"), ("rust", "regex")].map(|(dialect, peer)| {
            let run = rexam(&["check", "--json", "--dialect", dialect, pattern, witness]);
            run.json()["answers"][peer]["results"][0]["captures"].take()
        });
        assert!(from.is_array() && to.is_array() && from != to, "{entry}");
    }
    assert!(to_rust("a$", 1)["cause"].as_str().unwrap().contains("before a final newline"));
}

#[test]
fn what_is_the_same_is_proved() {
    for pattern in ["[a-z]+@[a-z]+", "-?([0-9]+)$\\z", "-x"] {
        let entry = to_rust(pattern, 0);
        assert_eq!((&entry["outcome"], &entry["witness"]), (&json!("same"), &Value::Null));
    }
}

#[test]
fn a_rejection_names_the_construct() {
    let entry = to_rust("(?<=a)b", 1);
    assert_eq!((&entry["outcome"], &entry["rejected_by"]), (&json!("rejected"), &json!("rust")));
    assert!(entry["cause"].as_str().unwrap().contains("lookbehind"), "{entry}");
}

#[test]
fn a_file_reads_alike_however_it_was_saved() {
    let folder = Folder::default();
    let read = |contents: &[u8]| {
        let arguments = ["compare", "--json", "--from=pcre2", "--to=rust", "--file=list"];
        folder.write("list", contents).rexam(&arguments)
    };
    let clean = read("é+\n\na$\n".as_bytes()).expect(1).json();
    assert_eq!(
        (&clean["patterns"][1]["pattern"], &clean["patterns"][1]["line"]),
        (&json!("a$"), &json!(3))
    );

    let windows = "\u{FEFF}é+\r\n\r\na$";
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for contents in [windows.as_bytes(), &utf16] {
        assert_eq!(read(contents).json(), clean);
    }
    assert!(read(b"\n").expect(2).stderr.contains("list: this holds no pattern"));
}
