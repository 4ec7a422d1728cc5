//! The text form of cases: rust-lang/regex's `[[test]]` TOML, and some keys of our own.
//!
//! Suites, findings, fuzz inputs and the known faults are all written in it.

use std::path::Path;

use rexam_engine::internals::Rules;
use rexam_engine::{Dialect, ErrorKind};
use serde::Deserialize;
use toml::{Spanned, Value};

use super::answer::{Groups, Matches, Reply};
use super::calls::{Call, MOST_CALLS};
use super::files;
use super::normal_form::NormalForm;
use super::profile::{self, Profile};
use super::stated::{self, Keys};
use super::toml_text::{list, string};
use super::{Case, CaseOptions, MatchPolicy};
use crate::error::{Error, Result};
use crate::text;

pub const FORMAT: u32 = 1;

/// A case with a name and an expected answer.
#[derive(Clone, Debug)]
pub struct Test {
    pub name: String,
    pub line: usize,
    pub case: Case,
    pub expected: Expected,
    /// What it needs that the harness lacks.
    pub unsupported: Option<String>,
    /// The `fault` table of a known fault, and the `finding` table of a finding.
    pub fault: Option<toml::Table>,
    pub finding: Option<toml::Table>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Expected {
    /// The file states only that the pattern compiles, so the model's matches hold.
    Unstated,
    Invalid,
    /// The pattern compiles, and no more is said.
    Valid,
    /// Only the first `width` groups of each match count.
    Spans {
        matches: Vec<Groups>,
        width: usize,
    },
    /// The first match has other groups than these.
    Unlike(Groups),
    Texts(PrintedMatches),
    Substituted(Substituted),
    /// Answers about a set, a replacement or a split. The `matches` may be unstated.
    Further {
        matches: Box<Expected>,
        stated: Box<Matches>,
    },
}

/// What pcre2test prints: the text of each group, without its place.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PrintedMatches {
    pub matches: Vec<Vec<Option<String>>>,
    /// The text after each match, where that was printed.
    pub rests: Vec<String>,
    pub is_utf: bool,
    pub marks: Option<Vec<Option<String>>>,
    /// How many groups pcre2test had room for, if not for all.
    pub room: Option<usize>,
    /// The groups that it was asked to copy out of each match.
    pub requests: Vec<GroupRequest>,
    /// For each match, the lines that say that room ran out, and that answer the requests.
    pub remarks: Vec<Vec<String>>,
    /// The name of each group, as our parser has it.
    pub names: Vec<Option<String>>,
}

/// A modifier such as `copy=1`, `get=name` or `getall`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum GroupRequest {
    Copy(String),
    Get(String),
    GetAll,
}

/// What pcre2test prints of the haystack with its matches replaced.
#[derive(Clone, Debug, PartialEq)]
pub enum Substituted {
    Printed {
        text: String,
        is_utf: bool,
    },
    /// Its bytes, which is all that is told of a result that did not fit the buffer.
    Length(usize),
}

impl Test {
    pub fn new(name: String, line: usize, case: Case, expected: Expected) -> Test {
        Test { name, line, case, expected, unsupported: None, fault: None, finding: None }
    }
}

impl Expected {
    /// What the model's reply to one haystack says.
    pub fn from_model(reply: &Reply) -> Expected {
        match (reply, reply.matches(0)) {
            (Reply::Rejected(_), _) => Expected::Invalid,
            (_, Some(matches)) => {
                let (is_match, find, captures, marks) = Default::default();
                Expected::Spans { matches: matches.groups().to_vec(), width: usize::MAX }
                    .with_further(Matches { is_match, find, captures, marks, ..matches.clone() })
            }
            _ => Expected::Unstated,
        }
    }

    pub fn with_further(self, stated: Matches) -> Expected {
        if self == Expected::Invalid || stated == Matches::default() {
            return self;
        }
        Expected::Further { matches: Box::new(self), stated: Box::new(stated) }
    }

    /// What it says of the matches alone.
    pub fn of_matches(&self) -> &Expected {
        if let Expected::Further { matches, .. } = self { matches } else { self }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct CaseFile {
    format: Option<u32>,
    #[serde(default)]
    test: Vec<Spanned<TestEntry>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct TestEntry {
    #[serde(default)]
    name: String,
    regex: Value,
    haystack: Option<String>,
    matches: Option<Vec<Value>>,
    bounds: Option<Value>,
    match_limit: Option<usize>,
    compiles: Option<bool>,
    anchored: Option<bool>,
    case_insensitive: Option<bool>,
    unescape: Option<bool>,
    unicode: Option<bool>,
    utf8: Option<bool>,
    line_terminator: Option<String>,
    match_kind: Option<String>,
    search_kind: Option<String>,
    dialect: Option<String>,
    rules: Option<toml::Table>,
    flags: Option<String>,
    multi_line: Option<bool>,
    dot_all: Option<bool>,
    unicode_sets: Option<bool>,
    sticky: Option<bool>,
    alt_extended_classes: Option<bool>,
    swap_greed: Option<bool>,
    ignore_whitespace: Option<bool>,
    crlf: Option<bool>,
    normalization: Option<NormalForm>,
    calls: Option<Vec<Call>>,
    haystacks: Option<Vec<String>>,
    warm_up: Option<Vec<String>>,
    earlier_requests: Option<Vec<String>>,
    whole: Option<bool>,
    perl_iteration: Option<bool>,
    own_iteration: Option<bool>,
    ends_only: Option<bool>,
    extended_template: Option<bool>,
    unset_is_empty: Option<bool>,
    unknown_is_unset: Option<bool>,
    replacements_only: Option<bool>,
    set: Option<Vec<usize>>,
    replace: Option<String>,
    replaced: Option<String>,
    template_is_valid: Option<bool>,
    split: Option<bool>,
    pieces: Option<Vec<String>>,
    fault: Option<toml::Table>,
    finding: Option<toml::Table>,
}

pub fn read(path: &Path) -> Result<Vec<Test>> {
    parse(path, &files::read_text(path)?)
}

pub fn parse(path: &Path, text: &str) -> Result<Vec<Test>> {
    // A later format is the better reason to give for a key that is unknown here.
    let CaseFile { test: entries, format } = files::parse_toml(path, text)
        .or_else(|error| files::check_toml_format(path, text, FORMAT).and(Err(error)))?;
    files::check_format(path, format, FORMAT)?;
    let mut tests = Vec::new();
    // `line` is that of the offset `counted_to`, so that each newline is counted once.
    let mut line = 1;
    let mut counted_to = 0;
    for entry in entries {
        let start = entry.span().start.max(counted_to);
        line += files::line_at(&text.as_bytes()[counted_to..], start - counted_to) - 1;
        counted_to = start;
        let test = entry.into_inner().into_test(path, line);
        tests.push(test.map_err(|cause| Error::on_line(path, line, cause))?);
    }
    Ok(tests)
}

/// `[start, end]` or `{ start, end }`.
fn span(value: &Value) -> Option<(usize, usize)> {
    let number = |index: usize, key: &str| {
        usize::try_from(value.get(index).or(value.get(key))?.as_integer()?).ok()
    };
    let start = number(0, "start")?;
    let end = number(1, "end")?;
    let has_more = value.get(2).is_some();
    (start <= end && !has_more).then_some((start, end))
}

/// One match, and whether it lists its groups.
fn groups(value: &Value) -> Option<(Groups, bool)> {
    let value = value.get("span").or(value.get("spans")).unwrap_or(value);
    if let Some(span) = span(value) {
        return Some((vec![Some(span)], false));
    }
    let group = |value: &Value| {
        if value.as_array().is_some_and(Vec::is_empty) { Some(None) } else { span(value).map(Some) }
    };
    let groups: Groups = value.as_array()?.iter().map(group).collect::<Option<_>>()?;
    groups.first()?.is_some().then_some((groups, true))
}

impl TestEntry {
    fn options(&self, rules: Rules) -> Result<CaseOptions, String> {
        let kind = match self.match_kind.as_deref() {
            None | Some("leftmost-first") => MatchPolicy::LeftmostFirst,
            Some("leftmost-longest") => MatchPolicy::LeftmostLongest,
            Some("lex") => MatchPolicy::Lex,
            Some("all") => MatchPolicy::All,
            Some(other) => {
                return Err(format!(
                    "unknown match-kind {other:?}: use leftmost-first, leftmost-longest, lex or all"
                ));
            }
        };
        let line_terminator = match self.line_terminator.as_deref().map(text::unescape).as_deref() {
            None => b'\n',
            Some(&[byte]) => byte,
            Some(_) => return Err("line-terminator must be one byte".to_owned()),
        };
        let bounds = self
            .bounds
            .as_ref()
            .map(|bounds| span(bounds).ok_or("bounds must be [start, end], in that order"));
        let plain = CaseOptions::default();
        let flags =
            self.flags.as_ref().map_or(Ok(plain), |flags| plain.with_flags(flags, rules))?;
        Ok(CaseOptions {
            case_insensitive: self.case_insensitive.unwrap_or(flags.case_insensitive),
            multi_line: self.multi_line.unwrap_or(flags.multi_line),
            dot_all: self.dot_all.unwrap_or(flags.dot_all),
            unicode_sets: self.unicode_sets.unwrap_or(flags.unicode_sets),
            sticky: self.sticky.unwrap_or(flags.sticky),
            alt_extended_classes: self.alt_extended_classes.unwrap_or(false),
            swap_greed: self.swap_greed.unwrap_or(false),
            ignore_whitespace: self.ignore_whitespace.unwrap_or(false),
            crlf: self.crlf.unwrap_or(false),
            normalization: self.normalization,
            unicode: self.unicode.unwrap_or(flags.unicode),
            utf8: self.utf8.unwrap_or(true),
            line_terminator,
            anchored: self.anchored.unwrap_or(false),
            whole: self.whole.unwrap_or(false),
            kind,
            bounds: bounds.transpose()?,
            match_limit: self.match_limit,
            perl_iteration: self.perl_iteration.unwrap_or(false),
            own_iteration: self.own_iteration.unwrap_or(false),
            ends_only: self.ends_only.unwrap_or(false),
            extended_template: self.extended_template.unwrap_or(false),
            unset_is_empty: self.unset_is_empty.unwrap_or(false),
            unknown_is_unset: self.unknown_is_unset.unwrap_or(false),
            replacements_only: self.replacements_only.unwrap_or(false),
        })
    }

    /// A profile's path counts from the folder of the file at `path`.
    fn rules(&self, path: &Path) -> Result<Rules, String> {
        let named =
            self.dialect.as_deref().map(|name| Profile::named(name, path.parent().unwrap_or(path)));
        let base = named.transpose()?.map_or(Dialect::default().into(), |profile| profile.rules());
        let mut changes = profile::changes_of(base);
        changes.extend(self.rules.iter().flat_map(profile::read_changes));
        let rules = profile::rules_with(base.base(), &changes).map_err(|(_, cause)| cause)?;
        if self.flags.is_some() && !rules.grammar().outside_flags {
            Err(format!("in {rules}, flags are written in the pattern"))
        } else {
            Ok(rules)
        }
    }

    fn expected(&self) -> Result<Expected, String> {
        let Some(matches) = &self.matches else {
            return Ok(if self.compiles == Some(false) {
                Expected::Invalid
            } else {
                Expected::Unstated
            });
        };
        let read = |value| {
            groups(value).ok_or_else(|| {
                format!("{value} is no match: write [start, end], or a list of those")
            })
        };
        let (matches, listed): (Vec<Groups>, Vec<bool>) =
            matches.iter().map(read).collect::<Result<_, _>>()?;
        Ok(match self.compiles {
            Some(false) => Expected::Invalid,
            _ if self.haystacks.is_some() => {
                return Err("matches goes with one haystack, not with haystacks".to_owned());
            }
            _ => Expected::Spans {
                matches,
                width: if listed.contains(&false) { 1 } else { usize::MAX },
            },
        })
    }

    fn into_test(self, path: &Path, line: usize) -> Result<Test, String> {
        let rules = self.rules(path)?;
        let options = self.options(rules)?;
        let patterns =
            self.regex.as_array().map_or(std::slice::from_ref(&self.regex), Vec::as_slice);
        let patterns: Vec<&str> = patterns
            .iter()
            .map(Value::as_str)
            .collect::<Option<_>>()
            .ok_or("regex must be a string")?;
        let bytes = |text: &String| {
            if self.unescape == Some(true) {
                text::unescape(text)
            } else {
                text.clone().into_bytes()
            }
        };
        let haystacks: Vec<Vec<u8>> =
            self.haystack.iter().chain(self.haystacks.iter().flatten()).map(bytes).collect();
        if haystacks.is_empty() {
            return Err("this test has no haystack".to_owned());
        }
        let warm_up = self.warm_up.iter().flatten().map(bytes).collect();
        let earlier_requests = self.earlier_requests.clone().unwrap_or_default();
        for request in &earlier_requests {
            let parsed = serde_json::from_str::<&serde_json::value::RawValue>(request);
            parsed.map_err(|cause| format!("an earlier request is not JSON: {cause}"))?;
        }
        let case = Case {
            options,
            warm_up,
            earlier_requests,
            ..Case::under(rules, patterns.first().unwrap_or(&""), haystacks)
        };
        let id = |found: &Value| match found.get("id") {
            Some(id) => id.clone().try_into().map_err(|_| format!("{id} is no index of a pattern")),
            None => Ok(0),
        };
        let keys = Keys {
            patterns: self
                .regex
                .is_array()
                .then(|| patterns.iter().map(|&pattern| pattern.into()).collect()),
            search_kind: self.search_kind.clone(),
            ids: self.matches.as_ref().map(|all| all.iter().map(id).collect()).transpose()?,
            set: self.set.clone(),
            replace: self.replace.clone(),
            replaced: self.replaced.as_ref().map(bytes),
            template_is_valid: self.template_is_valid,
            split: self.split,
            pieces: self.pieces.as_ref().map(|all| all.iter().map(bytes).collect()),
        };
        let (mut case, stated) = keys.apply(case)?;
        case.asks.calls = self.calls.clone().unwrap_or_default();
        if case.asks.calls.len() > MOST_CALLS {
            return Err(format!("a test can have at most {MOST_CALLS} calls"));
        }
        if self.haystacks.is_some() && stated != Matches::default() {
            return Err("an answer goes with one haystack, not with haystacks".to_owned());
        }
        let expected = self.expected()?.with_further(stated);
        Ok(Test {
            name: self.name,
            line,
            case,
            expected,
            unsupported: None,
            fault: self.fault,
            finding: self.finding,
        })
    }
}

fn write_span((start, end): (usize, usize)) -> String {
    format!("[{start}, {end}]")
}

/// A match without groups is its span. Any other is a list, with `[]` for a group that is unset.
fn write_match(groups: &[Option<(usize, usize)>]) -> String {
    match *groups {
        [Some(whole)] => write_span(whole),
        _ => list(groups, |group| group.map_or("[]".to_owned(), write_span)),
    }
}

/// The TOML value of an option that differs from its default.
fn option_value(options: &CaseOptions, key: &str) -> String {
    match key {
        "unicode" | "utf8" => "false".to_owned(),
        "line-terminator" => string(&text::escape(&[options.line_terminator])),
        "match-kind" if options.kind == MatchPolicy::Lex => string("lex"),
        "match-kind" if options.kind == MatchPolicy::All => string("all"),
        "match-kind" => string("leftmost-longest"),
        "bounds" => match options.bounds {
            Some((start, end)) => write_span((start, end.max(start))),
            None => String::new(),
        },
        "normalization" => serde_json::json!(options.normalization).to_string(),
        "match-limit" => options.most_matches().to_string(),
        _ => "true".to_owned(),
    }
}

/// One `[[test]]` table.
pub fn write(name: &str, case: &Case, expected: &Expected) -> String {
    let mut out = String::from("[[test]]\n");
    let mut put = |key: &str, value: String| out.push_str(&format!("{key} = {value}\n"));
    if !name.is_empty() {
        put("name", string(name));
    }
    put("dialect", string(case.dialect.name()));
    if case.rules().is_profile() {
        let changes = profile::changes_of(case.rules());
        let each: Vec<String> =
            changes.iter().map(|(name, value)| profile::write_change(name, value)).collect();
        put("rules", format!("{{ {} }}", each.join(", ")));
    }
    match case.patterns() {
        Some(patterns) => put("regex", list(&patterns, |pattern| string(pattern))),
        None => put("regex", string(&case.pattern)),
    }
    let stated = match expected {
        Expected::Further { stated, .. } => stated,
        _ => &Matches::default(),
    };
    let is_escaped = case
        .haystacks
        .iter()
        .chain(&case.warm_up)
        .chain(stated::texts(stated))
        .any(|haystack| str::from_utf8(haystack).is_err());
    let haystack = |bytes: &Vec<u8>| {
        string(&if is_escaped {
            text::escape(bytes)
        } else {
            String::from_utf8_lossy(bytes).into_owned()
        })
    };
    match &case.haystacks[..] {
        [only] => put("haystack", haystack(only)),
        all => put("haystacks", list(all, haystack)),
    }
    if !case.warm_up.is_empty() {
        put("warm-up", list(&case.warm_up, haystack));
    }
    if !case.earlier_requests.is_empty() {
        let lines = case.earlier_requests.iter().map(|request| format!("  {},\n", string(request)));
        put("earlier-requests", format!("[\n{}]", lines.collect::<String>()));
    }
    if is_escaped {
        put("unescape", "true".to_owned());
    }
    for (key, _) in case.options.non_defaults() {
        put(key, option_value(&case.options, key));
    }
    for (key, value) in stated::asking(case) {
        put(key, value);
    }
    let is_invalid =
        |member: &Case| member.hir().is_err_and(|error| error.kind() == ErrorKind::Syntax);
    let is_invalid = || case.members().iter().any(is_invalid);
    let write_nth = |(index, groups): (usize, &Groups)| match &stated.members {
        Some(members) => {
            let key = if groups.len() == 1 { "span" } else { "spans" };
            format!("{{ id = {}, {key} = {} }}", members[index], write_match(groups))
        }
        None => write_match(groups),
    };
    match expected.of_matches() {
        Expected::Invalid => put("compiles", "false".to_owned()),
        // Without the key, the file would claim that the pattern compiles.
        Expected::Unstated if is_invalid() => put("compiles", "false".to_owned()),
        Expected::Spans { matches, .. } => {
            put("matches", list(matches.iter().enumerate(), write_nth))
        }
        _ => {}
    }
    for (key, value) in stated::answering(stated, haystack) {
        put(key, value);
    }
    out
}
