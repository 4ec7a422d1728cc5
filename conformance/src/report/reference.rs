//! Keeps the tables in the docs true. `UPDATE_DOCS=1 cargo test` rewrites them.

use std::path::Path;

use rexam_oracle::case::answer::show_groups;
use rexam_oracle::case::case_file::{Expected, Test};
use rexam_oracle::case::features::Feature;
use rexam_oracle::judge::{Panel, Verdict};
use rexam_oracle::subjects;
use rexam_oracle::text::{escape, visible};
use rexam_triage::Investigator;
use rexam_triage::accept::BUILT_IN;
use rexam_triage::accept::KnownFaults;

use crate::conform::suites;

const MARK: &str = "<!-- The rest of this page is made by a test. -->\n";

/// Text in a cell of a table, as code.
fn code(text: &str) -> String {
    match text {
        "" => "(empty)".to_owned(),
        _ if text.contains('`') || text.trim() != text => {
            format!("`` \"{}\" ``", text.replace('|', "\\|"))
        }
        _ => format!("`{}`", text.replace('|', "\\|")),
    }
}

/// Text that Markdown leaves as it is.
fn prose(text: &str) -> String {
    text.chars()
        .flat_map(|c| r"\*_[]<>|`".contains(c).then_some('\\').into_iter().chain([c]))
        .collect()
}

fn answer(expected: &Expected) -> String {
    match expected {
        Expected::Spans { matches, .. } => show_groups(matches),
        Expected::Further { matches, stated } => {
            format!("{} ({})", answer(matches), code(&stated.to_string()))
        }
        _ => "rejects".to_owned(),
    }
}

fn check(page: &str, tables: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/reference").join(page);
    let text = std::fs::read_to_string(&path).unwrap();
    let wanted =
        format!("{}{MARK}\n{tables}", text.split_once(MARK).expect("the page has no mark").0);
    if std::env::var_os("UPDATE_DOCS").is_some() {
        rexam_oracle::case::files::write(&path, wanted).unwrap();
    } else {
        assert!(
            text == wanted,
            "docs/reference/{page} is out of date; run UPDATE_DOCS=1 cargo test"
        );
    }
}

fn tests_of(file: &str) -> Vec<Test> {
    let mut all = suites::built_in().unwrap().into_iter();
    all.find(|suite| suite.path.ends_with(file)).unwrap().tests
}

/// A row for each case that the files have in all three dialects, named like "octal (re2)".
fn differences(dialects: [&str; 3], files: [&str; 3]) -> String {
    let [first, second, third] = [0, 1, 2].map(|column| {
        let suffix = format!(" ({})", dialects[column]);
        let named = |test: Test| Some((test.name.strip_suffix(&suffix)?.to_owned(), test));
        tests_of(files[column]).into_iter().filter_map(named).collect::<Vec<_>>()
    });
    assert!(first.len() == second.len() && first.len() == third.len());
    let titles = dialects.join(" | ");
    let mut table = format!(
        "## {}\n\n| what | pattern | haystack | {titles} |\n|---|---|---|---|---|---|\n",
        dialects.join(", ")
    );
    for (index, (name, Test { case, .. })) in third.iter().enumerate() {
        let row = [&first[index], &second[index], &third[index]];
        for (own_name, Test { case: stated, .. }) in row {
            let wanted = case.with_rules(stated.rules()).with_leading_flags_outside();
            assert_eq!((own_name, stated), (name, &wanted));
        }
        let answers = row.map(|(_, test)| answer(&test.expected));
        assert!(answers.iter().any(|other| *other != answers[0]), "{name} is no difference");
        table += &format!(
            "| {name} | {} | {} | {} |\n",
            code(&case.pattern),
            code(&escape(case.haystack())),
            answers.join(" | ")
        );
    }
    table
}

#[test]
fn the_differences_between_dialects() {
    let tables = [
        differences(["rust", "fancy", "pcre2"], ["differences.toml"; 3]),
        differences(
            ["ecmascript", "python", "re2"],
            ["ecmascript.toml", "python.toml", "re2.toml"],
        ),
    ];
    check("differences.md", &tables.join("\n"));
}

#[test]
fn the_known_faults() {
    const OPEN: &str = "## The open disputes\n\n";
    let (_, open_disputes) =
        BUILT_IN.iter().find(|(name, _)| *name == "open-disputes.toml").unwrap();
    let (mut page, mut misfiled) = (String::new(), Vec::new());
    let is_open = |name: &str| open_disputes.contains(&format!("name = \"{name}\""));
    let mut faults = KnownFaults::load(&[] as &[&str]).unwrap().entries;
    faults.sort_by_key(|fault| is_open(&fault.test.name));
    for fault in faults {
        let (test, facts) = (&fault.test, &fault.facts);
        let panel = Panel::new(subjects::built_in(), &facts.subjects, None).unwrap();
        let (subjects, mut investigator) =
            (panel.all_examined(), Investigator::new(panel, KnownFaults::default()));
        let finding = |subject| investigator.finding_as_it_is(subject, test.case.clone());
        let witnessed = subjects
            .into_iter()
            .filter_map(finding)
            .find(|finding| finding.verdict == Verdict::PeerFault);
        let is_open = is_open(&test.name);
        misfiled.extend((witnessed.is_none() != is_open).then(|| test.name.clone()));
        if is_open && !page.contains(OPEN) {
            page += OPEN;
        }
        let mut options: String = test
            .case
            .options
            .non_defaults()
            .iter()
            .map(|option| format!(", with the option `{}`", option.0))
            .collect();
        options.extend(
            test.case.template().map(|template| format!(", replaced by {}", code(template))),
        );
        let (pattern, haystack) = (
            code(&visible(&test.case.pattern)).replace("\\|", "|"),
            code(&escape(test.case.haystack())),
        );
        page += &format!("### {}\n\n{}\n\n", test.name, prose(&facts.cause));
        page += &format!(
            "- Case: {pattern} on {haystack}{options}. Right answer: {}.\n",
            answer(&test.expected)
        );
        page += &format!(
            "- Wrong in: {} ({}).\n",
            facts.subjects.join(", "),
            facts.versions.join(", ")
        );
        page.extend(
            witnessed
                .map(|finding| format!("- Proof: {}.\n", prose(&visible(&finding.evidence[0])))),
        );
        let upstream = if facts.upstream.is_empty() { "not looked up" } else { &facts.upstream };
        page += &format!("- Evidence: {}\n- Upstream: {upstream}\n\n", prose(&facts.evidence));
    }
    assert_eq!(misfiled, [""; 0], "only what is not proved goes in open-disputes.toml");
    check("known-faults.md", &(page.trim_end().to_owned() + "\n"));
}

#[test]
fn the_features() {
    let rows: String = Feature::ALL
        .iter()
        .map(|feature| format!("| `{feature}` | {} |\n", code(feature.examples())))
        .collect();
    check("features.md", &format!("| feature | examples |\n|---|---|\n{rows}"));
}

#[test]
fn the_rules() {
    let mut table = "| rule | value | meaning | in |\n|---|---|---|---|\n".to_owned();
    for rule in rexam_oracle::case::profile::all_rules() {
        for (index, value) in rule.values.iter().enumerate() {
            let has_it = |dialect: &&rexam_engine::Dialect| {
                rule.value_in((**dialect).into())
                    .is_some_and(|in_force| in_force.name == value.name)
            };
            let dialects: Vec<&str> = rexam_engine::Dialect::ALL
                .iter()
                .filter(has_it)
                .map(|dialect| dialect.name())
                .collect();
            let name = if index == 0 { code(&rule.name) } else { String::new() };
            let meaning = value.sentence.replace('|', "\\|");
            table += &format!(
                "| {name} | {} | {meaning} | {} |\n",
                code(&value.name),
                dialects.join(", ")
            );
        }
    }
    check("rules.md", &table);
}
