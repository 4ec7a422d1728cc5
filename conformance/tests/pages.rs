//! The HTML page and the Markdown summary of `fuzz`, `conform` and `certify`.
//!
//! After a change that is meant, `INSTA_UPDATE=always cargo test --test pages` writes the snapshots.

pub mod common;

use common::{Folder, REXAM};
use regex::Regex;

const SUITE: &str = r#"
[[test]]
name = "lazy"
regex = '(a+?)'
haystack = "aa"
matches = [[[0, 1], [0, 1]], [[1, 2], [1, 2]]]

[[test]]
name = "class"
regex = '[ab]'
haystack = "b"
matches = [[0, 1]]
"#;

const FAMILIES: &str = r#"
[[family]]
name = "lazy"
dialects = ["rust"]
atoms = ["a"]
operators = ["%+?"]
letters = "a"
quick = { size = 2, length = 2 }

[[family]]
name = "plain"
dialects = ["rust"]
atoms = ["a", "b"]
operators = ["%%"]
letters = "ab"
quick = { size = 3, length = 2 }
"#;

const PATTERNS: &str = r#"{"pattern": "^([ab]+?)", "haystacks": ["aa"]}"#;

const FUZZ: [&str; 5] = ["fuzz", "--file=patterns.jsonl", "--dialect=rust", "--seed=1", "--jobs=1"];
const CONFORM: [&str; 2] = ["conform", "suite.toml"];
const CERTIFY: [&str; 3] = ["certify", "--families=families.toml", "--jobs=1"];

const RIGHT: &str = "--subject-cmd=bash right.sh";
/// This engine reads `+?` as `+`.
const GREEDY: &str = "--subject-cmd=bash greedy.sh";

/// The model under another name, with each `+?` of a request replaced by `lazy_plus`.
fn adapter(name: &str, lazy_plus: &str) -> String {
    let greeting =
        serde_json::json!({ "protocol": 1, "name": name, "version": "1", "dialect": "rust" });
    format!(
        r#"echo '{greeting}'
while IFS= read -r line; do printf '%s\n' "${{line//+\?/{lazy_plus}}}"; done |
  '{REXAM}' serve --engine model | {{ read -r greeting; cat; }}"#
    )
}

fn folder() -> Folder {
    let folder = Folder::default();
    folder.write("suite.toml", SUITE).write("families.toml", FAMILIES);
    folder.write("patterns.jsonl", PATTERNS);
    folder.write("right.sh", adapter("mine", "+?")).write("greedy.sh", adapter("mine", "+"));
    folder
}

/// The page and the summary of a run that ends with `status`.
#[track_caller]
fn reports(folder: &Folder, command: &[&str], more: &[&str], status: i32) -> (String, String) {
    folder.rexam(&[command, more, &["--html=page", "--summary=summary"]].concat()).expect(status);
    (folder.read("page"), folder.read("summary"))
}

fn replace(text: &str, pattern: &str, replacement: &str) -> String {
    Regex::new(pattern).unwrap().replace_all(text, replacement).into_owned()
}

/// Without the style sheet and the witnesses, and with a line for each block.
fn outline(page: &str) -> String {
    let page = replace(page, "(?s)<style>.*</style>", "");
    let page = replace(&page, "(<dt>evidence</dt><dd>).*?(</dd>)", "$1[witnesses]$2");
    replace(&page, "</(head|h[123]|p|dd|tr|li|summary|section)>", "$0\n")
}

fn assert_snapshots(name: &str, command: &[&str], engine: &str, status: i32) {
    let steady = |text: &str| {
        let text = text.replace(env!("CARGO_PKG_VERSION"), "[version]");
        let text = replace(&text, "digest [0-9a-f]+", "digest [digest]");
        // How many haystacks `fuzz` derives is up to the generator.
        let counts = r#"(in |"(?:cases|agreed|differed)">|<td>)\d+( cases|</td>)"#;
        let cells = r"(?m)\| \d+ \| \d+ \| \d+( \| \d+ \| \d+ \| \d+ \|)$";
        if command == FUZZ {
            replace(&replace(&text, counts, "$1[n]$2"), cells, "| [n] | [n] | [n]$1")
        } else {
            text
        }
    };
    let (page, summary) = reports(&folder(), command, &[engine], status);
    insta::assert_snapshot!(format!("{name}_page"), steady(&outline(&page)));
    insta::assert_snapshot!(format!("{name}_summary"), steady(&summary));
}

#[test]
fn fuzz_with_and_without_findings() {
    assert_snapshots("fuzz_clean", &FUZZ, RIGHT, 0);
    assert_snapshots("fuzz_faulty", &FUZZ, GREEDY, 1);
}

#[test]
fn conform_with_and_without_findings() {
    assert_snapshots("conform_clean", &CONFORM, RIGHT, 0);
    assert_snapshots("conform_faulty", &CONFORM, GREEDY, 1);
}

#[test]
fn certify_with_and_without_findings() {
    assert_snapshots("certify_clean", &CERTIFY, RIGHT, 0);
    assert_snapshots("certify_faulty", &CERTIFY, GREEDY, 1);
}

/// The rows of the matrix that have a cell of this class.
fn coloured(page: &str, class: &str) -> Vec<String> {
    let row = Regex::new(&format!(r#"<th scope="row">([^<]*)</th><td class="{class}">"#)).unwrap();
    row.captures_iter(page).map(|found| found[1].to_owned()).collect()
}

#[test]
fn only_the_features_of_a_minimized_case_have_a_colour() {
    let folder = folder();
    let (page, _) = reports(&folder, &FUZZ, &[GREEDY, "--out=accepted"], 1);
    assert_eq!(coloured(&page, "wrong"), ["lazy", "loop", "repeat"]);
    let (page, _) = reports(&folder, &FUZZ, &[GREEDY, "--known=accepted"], 0);
    assert_eq!(coloured(&page, "wrong"), [""; 0]);
    assert_eq!(coloured(&page, "listed"), ["lazy", "loop", "repeat"]);
}

#[test]
fn an_engine_has_one_row_for_all_its_configurations() {
    let subjects = ["--subject=pikevm", "--subject=meta", "--subject=regex"];
    let (page, summary) = reports(&folder(), &CONFORM, &subjects, 0);
    assert!(page.contains("<h1>No new failures</h1>"), "{page}");
    let rows: Vec<&str> = summary.lines().filter(|line| line.starts_with("| `")).collect();
    let ours = "| `rexam's own` (2 configurations) | 0 | 0 | 4 | 4 | 0 | 0 | 0 |";
    assert_eq!(rows, ["| `regex` | 0 | 0 | 2 | 2 | 0 | 0 | 0 |", ours]);
}

#[test]
fn an_outside_engine_is_not_taken_for_its_namesake() {
    let folder = folder();
    folder.write("greedy.sh", adapter("pikevm", "+"));
    for command in [&FUZZ[..], &CONFORM, &CERTIFY] {
        let (_, summary) = reports(&folder, command, &[GREEDY, "--subject=pikevm"], 1);
        assert!(summary.starts_with("## ❌ `pikevm 1 (outside)`: 1 "), "{summary}");
    }
}

#[test]
fn a_run_that_checks_nothing_is_no_success() {
    let folder = folder();
    folder.write(
        "suite.toml",
        "[[test]]\nname = 'a'\nregex = 'a++a'\ndialect = 'pcre2'\nhaystack = 'aa'\nmatches = []\n",
    );
    let (page, summary) = reports(&folder, &CONFORM, &[RIGHT], 2);
    assert!(
        page.contains("<h1>mine: nothing was checked</h1>") && !page.contains("\"clean\""),
        "{page}"
    );
    assert!(summary.starts_with("## ❌ `mine`: nothing was checked"), "{summary}");
}

#[test]
fn a_case_stays_text() {
    let suite = "[[test]]\nname = \"<b> @me ``\\n# x\"\nregex = '<script>|a|```'\nhaystack = \"<img>\\u202Ea\"\nmatches = []\n";
    let folder = folder();
    folder.write("suite.toml", suite).write("right.sh", adapter("<i>|`", "+?"));
    let (page, summary) = reports(&folder, &CONFORM, &[RIGHT], 1);
    assert!(
        page.contains("&lt;script&gt;") && page.contains("&lt;img&gt;") && page.contains("<mark")
    );
    for raw in ["<script", "<img", "<b> @", "<i>", "\u{202E}"] {
        assert!(!page.contains(raw), "{raw:?}");
    }
    for quoted in [
        "\n**```failed: <b> @me ``\\n# x (suite.toml:1)```**\n",
        "\n````text\npattern   <script>|a|```\n",
        "\n| `` <i>\\|` `` | 1 |",
    ] {
        assert!(summary.contains(quoted), "{summary}");
    }
}

#[test]
fn a_pattern_is_shown_in_a_form_that_means_the_same() {
    for (pattern, shown) in [("", "(the empty pattern)"), (r"(?x)a\u0085", "(as a string)")] {
        let suite =
            format!("[[test]]\nname = 'a'\nregex = \"{pattern}\"\nhaystack = 'a'\nmatches = []\n");
        let (page, summary) = reports(folder().write("suite.toml", suite), &CONFORM, &[RIGHT], 1);
        assert!(page.contains(shown) && summary.contains(shown), "{summary}");
    }
}

#[test]
fn only_the_summary_of_a_step_is_added_to_and_never_beyond_its_limit() {
    const LIMIT: usize = 1 << 20;
    let folder = folder();
    let after = |name: &str, before: &str| {
        folder.write(name, before);
        let mut command = assert_cmd::Command::new(REXAM);
        command.current_dir(folder.path("")).env("GITHUB_STEP_SUMMARY", "step");
        command.args(CONFORM).args([RIGHT, "--summary", name]).assert().success();
        folder.read(name)
    };
    let alone = after("other", "earlier");
    assert!(alone.starts_with("## ✅"), "{alone}");
    assert_eq!(after("step", ""), alone);
    assert_eq!(after("step", "earlier"), format!("earlier\n\n{alone}"));
    let nearly_full = after("step", &"a".repeat(LIMIT - 100));
    assert!(nearly_full.len() <= LIMIT && nearly_full.ends_with("(rexam conform)\n"));
    assert_eq!(after("step", &"a".repeat(LIMIT)).len(), LIMIT);
}

#[test]
fn a_summary_of_many_long_failures_stays_short() {
    let haystack = "b".repeat(5_000) + "a";
    let test = |number| {
        format!(
            "[[test]]\nname = 't{number}'\nregex = 'a'\nhaystack = '{haystack}'\nmatches = []\n"
        )
    };
    let suite: String = (0..30).map(test).collect();
    let (_, summary) = reports(folder().write("suite.toml", suite), &CONFORM, &[RIGHT], 1);
    assert!(summary.len() < 20_000 && summary.contains("has 20 more"), "{summary}");
}
