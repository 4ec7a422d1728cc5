//! Replacing and splitting: wrong answers are caught and shrunk, read from pcre2test, and exported.

pub mod common;

use common::{Folder, REXAM};
use rexam::{Answer, Campaign, Case, Dialect, Info, Matches, Reply, Subject};
use rexam_engine::{Error, ErrorKind, Limits, Regex, RegexBuilder};
use serde_json::json;

/// Our engine, with its own way to replace and to split. It answers nothing else.
struct StandIn {
    dialect: Dialect,
    replace: fn(&Regex, &str, &str) -> Result<String, Error>,
    split: fn(&Regex, &str) -> Result<Vec<String>, Error>,
}

impl StandIn {
    fn right(dialect: Dialect) -> StandIn {
        let split = |regex: &Regex, text: &str| {
            Ok(regex.pieces(text)?.into_iter().map(str::to_owned).collect())
        };
        StandIn { dialect, replace: Regex::substitute, split }
    }

    fn answer(&self, regex: &Regex, case: &Case, text: &str) -> Result<Matches, Error> {
        let mut matches = Matches::new(Some(regex.is_match(text)?), None, None);
        if let Some(template) = case.template() {
            matches = matches.with_replaced((self.replace)(regex, text, template)?);
        }
        if case.splits() {
            matches = matches.with_pieces((self.split)(regex, text)?);
        }
        Ok(matches)
    }

    /// The smallest case that its wrong answers shrink to.
    fn smallest_finding(self, complaint: &str) -> Case {
        let report = Campaign::new(self).seed(1).patterns(150).run().unwrap();
        assert!(report.findings.iter().all(|finding| finding.to_string().contains(complaint)));
        let cases = report.findings.iter().map(|finding| finding.case());
        let size = |case: &&Case| case.pattern.len() + case.haystacks[0].len();
        cases.min_by_key(size).expect("no finding").clone()
    }
}

impl Subject for StandIn {
    fn info(&self) -> Info {
        Info::new("stand-in", "1", self.dialect).with_operations(&["replace", "split"])
    }

    fn run(&mut self, case: &Case) -> Reply {
        let mut limits = Limits::default();
        limits.backtrack_steps = 100_000;
        let built = RegexBuilder::new(&case.pattern).dialect(self.dialect).limits(limits).build();
        let regex = match built {
            Ok(regex) => regex,
            Err(error) if error.kind() == ErrorKind::Syntax => {
                return Reply::Rejected(error.to_string());
            }
            Err(error) => return Reply::Unsupported(error.to_string()),
        };
        let answer = |haystack: &Vec<u8>| {
            let answer = self.answer(&regex, case, str::from_utf8(haystack).unwrap());
            answer.map_or_else(|error| Answer::GaveUp(error.to_string()), Answer::Matches)
        };
        Reply::Results(case.haystacks.iter().map(answer).collect())
    }
}

#[test]
fn a_right_stand_in_raises_no_alarm() {
    for &dialect in Dialect::ALL {
        let report = Campaign::new(StandIn::right(dialect)).patterns(200).run().unwrap();
        assert!(report.findings.is_empty(), "{}", report.findings[0]);
    }
}

#[test]
fn the_rule_of_another_dialect_for_empty_matches() {
    // `replace_all` follows regex in every dialect. It is used where it picks other matches.
    let replace = |regex: &Regex, text: &str, template: &str| {
        if regex.replace_all(text, "-")? == regex.substitute(text, "-")? {
            return regex.substitute(text, template);
        }
        Ok(regex.replace_all(text, rexam_engine::NoExpand(template))?.into_owned())
    };
    let stand_in = StandIn { replace, ..StandIn::right(Dialect::Python) };
    let case = stand_in.smallest_finding("replaces wrongly");
    assert!(case.pattern.len() <= 2 && case.haystacks[0].len() == 1, "{case:?}");
    assert_eq!((case.template(), case.splits()), (Some("-"), false));
}

#[test]
fn a_template_shrinks_to_the_reference_that_is_misread() {
    let replace = |regex: &Regex, text: &str, template: &str| {
        regex.substitute(text, &template.replace("$&", "$`"))
    };
    let stand_in = StandIn { replace, ..StandIn::right(Dialect::Ecmascript) };
    let case = stand_in.smallest_finding("replaces wrongly");
    assert_eq!((&*case.pattern, &*case.haystacks[0], case.template()), ("", &b"a"[..], Some("$&")));
}

#[test]
fn a_split_that_drops_an_empty_last_piece() {
    let split = |regex: &Regex, text: &str| {
        let mut pieces = (StandIn::right(Dialect::Rust).split)(regex, text)?;
        pieces.pop_if(|last| last.is_empty());
        Ok(pieces)
    };
    let case =
        StandIn { split, ..StandIn::right(Dialect::Rust) }.smallest_finding("splits wrongly");
    assert_eq!((&*case.pattern, &*case.haystacks[0], case.template()), ("", &b""[..], None));
}

#[test]
fn the_probe_learns_these_rules_only_from_an_engine_that_has_the_operations() {
    let folder = Folder::default();
    let rules = json!({
        "empty-matches": "each",
        "split-points": "not-empty-at-start",
        "template-syntax": "backslash-digit",
    });
    let lines: String = rules
        .as_object()
        .unwrap()
        .iter()
        .map(|(name, value)| format!("{name} = {value}\n"))
        .collect();
    folder.write("own.toml", format!("dialect = 'rust'\n[rules]\n{lines}"));
    let learnt = |engine: &str| {
        let command = format!("{REXAM} serve --dialect own.toml --engine {engine}");
        folder.rexam(&["probe", "--json", "--subject-cmd", &command]).expect(0).json()["rules"]
            .take()
    };
    assert_eq!(learnt("model"), rules);
    // This matcher splits, and does not replace.
    let of_splitting = learnt("lazy");
    assert_eq!(of_splitting["split-points"], rules["split-points"]);
    assert!(of_splitting["template-syntax"].is_null(), "{of_splitting}");
}

const PCRE2TEST: &str = r"/(q)|r/g,replace=[20]<$1>
    q\tq
 2: <q>\x09<q>
    r
Failed: error -55 at offset 3 in replacement: requested value is not set
    rq\=substitute_unset_empty,substitute_replacement_only
 2: <><q>
    q\=replace=\U$1,substitute_extended
 1: Q
    q\=replace=$1,substitute_literal
 1: $1
    qq\=replace=[3]--,substitute_overflow_length
Failed: error -48: no more memory: 5 code units are needed
    qq\=replace=[3]--
Failed: error -48: no more memory
    q\=substitute_callout
 1(2) Old 0 1 'q' New 0 3 '<q>'
 1: <q>
    q\=replace=
 0: q
 1: q
";

#[test]
fn the_substitutions_of_pcre2test() {
    let scores = |text: &str| {
        let report =
            Folder::default().write("cases", text).rexam(&["conform", "--json", "cases"]).json();
        ["passed", "failed", "unsupported"].map(|key| report[key].as_u64().unwrap())
    };
    assert_eq!(scores(PCRE2TEST), [7, 0, 2]);
    for (right, wrong) in [("<><q>", "<q>"), (": 5 code", ": 6 code"), ("    r\n", "    q\n")] {
        assert_eq!(scores(&PCRE2TEST.replace(right, wrong)), [6, 1, 2], "{wrong}");
    }
}

fn export(form: &str, keys: &str) -> common::Run {
    let folder = Folder::default();
    folder.write("case", format!("[[test]]\n{keys}")).rexam(&["minimize", "case", "--as", form])
}

#[test]
fn a_wrong_substitution_is_exported_for_pcre2test() {
    let case =
        "dialect = 'pcre2'\nregex = ''\nhaystack = 'a'\nextended-template = true\nreplace = '\\Q'";
    let input = export("pcre2test", case).expect(0).stdout;
    for part in [",substitute_extended", "replaced \"a\"\n    a\\=global,replace=\\Q\n"] {
        assert!(input.contains(part), "{input}");
    }
    assert!(export("rust-test", case).expect(2).stderr.contains("--as pcre2test"));
}
