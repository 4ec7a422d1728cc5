//! An engine is blamed only on its own word. These stand-ins have no twin among the built-in ones.
#![cfg(target_os = "linux")]

pub mod common;

use common::{Folder, REXAM};
use serde_json::Value;

/// Our server in the dialect `python`, behind a filter on its requests.
fn planted(plant: &str) -> String {
    format!("sed -uE '{plant}' | '{REXAM}' serve --dialect python --engine model")
}

/// Our server, with `action` in place of each line of its output whose number `n` meets `condition`.
fn spoilt(condition: &str, action: &str) -> String {
    let each =
        format!("n=$((n+1)); if {condition}; then {action}; else printf '%s\\n' \"$line\"; fi");
    format!("{} | while read -r line; do {each}; done", planted(""))
}

fn first_finding(subject: &str, pattern: &str, haystack: &str) -> Value {
    let call = ["check", "--json", "--subject-cmd", subject, pattern, haystack];
    Folder::default().rexam(&call).expect(1).json()["findings"][0].take()
}

fn evidence(finding: &Value) -> &str {
    finding["evidence"][0].as_str().unwrap_or_default()
}

#[test]
fn a_wrong_rule_of_ours_proves_nothing() {
    let folder = Folder::default();
    folder
        .write("wrong.toml", "dialect = 'python'\n[rules]\ndollar-before-final-newline = false\n");
    let subject = ["--subject-cmd", &planted(""), "--profile", "wrong.toml"];
    let report =
        folder.rexam(&[&["check", "--json", "a$", "a\n"][..], &subject].concat()).expect(1).json();
    assert_eq!(report["verdict"], "disputed");
    assert_eq!(report["findings"][0]["difference"], "$");

    let fuzz = [&["fuzz", "--seed=1", "--patterns=400"][..], &subject].concat();
    let text = folder.rexam(&fuzz).expect(1).stdout;
    assert!(text.starts_with("1 new finding (1 in the table of differences)"), "{text}");
    assert!(text.contains("left out") && !text.contains("peer-fault"), "{text}");
    assert!(text.contains("The file for $ is findings/"), "{text}");
    folder.rexam(&[&fuzz[..], &["--proven-only"]].concat()).expect(0);
    let text = folder.rexam(&[&fuzz[..], &["--known", "findings"]].concat()).expect(0).stdout;
    assert!(text.contains("Not checked, since a difference in each is accepted: $ ("), "{text}");
}

#[test]
fn a_fault_of_constructs_that_are_right_alone_breaks_a_law() {
    for (plant, pattern, haystack) in [
        (r"s/a\*b/a+b/", "a*b", "b"),
        (r"s/\(\?=a\)\./(?=b)./", "(?=a).", "a"),
        (r"s/\[ac\]/[a]/", "[ac]", "c"),
    ] {
        let finding = first_finding(&planted(plant), pattern, haystack);
        assert_eq!(finding["verdict"], "peer-fault", "{finding}");
        assert!(evidence(&finding).starts_with("it breaks the law"), "{finding}");
    }
}

#[test]
fn a_law_that_fails_at_its_plainest_is_not_used() {
    // Every plain group changes the answer here, so that law cannot show `a*b` to be a fault.
    let subject = planted(r"s/\(\?:/(?:x/g; s/a\*b/a+b/; s/\(a\*b\)/(a+b)/");
    let finding = first_finding(&subject, "a*b", "b");
    assert!(!evidence(&finding).contains("a group around a part"), "{finding}");
}

#[test]
fn the_laws_need_no_model() {
    let folder = Folder::default();
    folder.write("open.toml", "dialect = 'python'\n[rules]\nopen-atomic-in-lookbehind = true\n");
    let check = |plant: &str, more: &[&str]| {
        let subject = ["--subject-cmd", &planted(plant), "--profile", "open.toml"];
        folder.rexam(&[more, &subject, &["--json"]].concat())
    };
    let (case, plant) = (["check", "(?<=(?>a))", "a"], r"s/\(\?<=\(\?>a\)\)/(?!)/");
    assert_eq!(check("", &case).expect(0).json()["verdict"], "inconclusive");
    assert_eq!(check(plant, &case).expect(1).json()["verdict"], "peer-fault");
    check(plant, &["minimize", "--pattern", case[1], "--haystack", case[2]]).expect(1);
    check(plant, &[&case[..], &["--known", "findings"]].concat()).expect(0);
}

#[test]
fn no_law_takes_a_repeat_for_greedy_that_a_flag_made_lazy() {
    let check = ["check", "--dialect", "pcre2", "--replace", "$", "(?U)()?|((?2))", "", "--json"];
    assert_eq!(Folder::default().rexam(&check).expect(0).json()["verdict"], "inconclusive");
}

#[test]
fn giving_up_on_a_tiny_case_is_a_finding() {
    let gives_up = r#"s/\{"is_match[^}]*null,null,null[^}]*\}/{"gave_up":"time"}/g"#;
    let subject = format!("{} | sed -uE '{gives_up}'", planted(r#"s/"a\+c"/"(x)(x)(x)|"/"#));
    let finding = first_finding(&subject, "a+c", "ac");
    assert_eq!(
        (&finding["verdict"], &finding["symptom"]),
        (&"peer-fault".into(), &"gives-up".into())
    );
}

#[test]
fn a_failure_that_needs_earlier_requests_is_saved_with_them() {
    let sticks = spoilt("[ $n = 20 ]", "sleep 60");
    let wears_out = spoilt("[ $n -gt 20 ]", r#"printf '%s\n' "$line" | sed 's/true/false/'"#);
    for (subject, symptom) in [(sticks, "hang"), (wears_out, "is-match")] {
        let (folder, subject) = (Folder::default(), ["--subject-cmd", &subject, "--timeout=1"]);
        let fuzz = ["fuzz", "--json", "--seed=1", "--patterns=30", "--jobs=1", "--without=replace"];
        let report = folder.rexam(&[&fuzz[..], &subject].concat()).expect(1).json();
        let mut findings = report["findings"].as_array().unwrap().iter();
        let finding = findings.find(|finding| finding["earlier_requests"] != 0).expect("a finding");
        assert_eq!(
            (&finding["verdict"], &finding["symptom"]),
            (&"peer-fault".into(), &symptom.into())
        );
        assert!(evidence(finding).starts_with("a fresh process"), "{finding}");
        let replay = ["conform", finding["file"].as_str().unwrap()];
        folder.rexam(&[&replay[..], &subject].concat()).expect(1);
    }
}

#[test]
fn one_command_lists_a_fault() {
    let (folder, subject) = (Folder::default(), planted(r"s/a\*b/a+b/"));
    let minimize =
        ["minimize", "--json", "--subject-cmd", &subject, "--pattern=a*b", "--haystack=b"];
    let finding = folder.rexam(&minimize).expect(1).json();
    let keep = ["keep", finding["file"].as_str().unwrap(), "--known", "list.toml"];
    folder.rexam(&keep).expect(0);
    folder.rexam(&keep).expect(0);
    assert_eq!(folder.read("list.toml").matches("[[test]]").count(), 1);
    folder.rexam(&[&minimize[..], &["--known", "list.toml"]].concat()).expect(0);
}

#[test]
fn the_probe_claims_only_what_a_case_confirms() {
    let folder = Folder::default();
    // It takes `\O` for the letter, and says only whether there is a match.
    let only_whether = r#"s/,"(find|captures)":[][0-9,nul]*\]//g"#;
    let subject = format!("{} | sed -uE '{only_whether}'", planted(r"s/\\\\O/O/"));
    let report = folder.rexam(&["probe", "--json", "--subject-cmd", &subject]).json();
    assert_eq!(report["rules"]["escape-O"], "letter", "{report}");

    let serve = format!("'{REXAM}' serve --dialect ecmascript --engine model");
    let lacks_lookbehind = format!(r"sed -uE 's/\(\?<[=!]/(?~~/g' | {serve}");
    let text = folder.rexam(&["probe", "--subject-cmd", &lacks_lookbehind]).stdout;
    assert!(text.contains("`(?<=a)b` is an error [departs from ECMAScript]"), "{text}");

    let broken = spoilt("[ $n -gt 1 ]", r#"echo '{"rejected":"no library"}'"#);
    let run = folder.rexam(&["probe", "--subject-cmd", &broken]).expect(2);
    assert!(run.stderr.contains("no library"), "{}", run.stderr);
}

#[test]
fn a_law_that_a_rule_breaks_is_not_used_where_another_rule_is_open() {
    // Java's rule for a repeated group tells `(\b)*` from `(?:(\b))*`, and `ff` may fold to one letter.
    let folder = Folder::default();
    let java = include_str!("../oracle/profiles/java.toml");
    folder.write("open.toml", format!("{java}open-multi-character-folding = true\n"));
    let right = format!("'{REXAM}' serve --dialect java --engine backtrack");
    let check = ["check", "--subject-cmd", &right, "--profile", "open.toml", r"(?i)(\b)*", "ff"];
    let report = folder.rexam(&[&check[..], &["--json"]].concat()).expect(0).json();
    assert_eq!(report["verdict"], "inconclusive");
}
