//! A rule as data: its name, its values with a sentence each, and the cases that tell them apart.

use std::fmt::Debug;

use rexam_engine::internals::Rules;
use rexam_engine::internals::dialect::grammar::Grammar;
use rexam_engine::internals::dialect::semantics::Semantics;

/// Rules that are being changed.
#[derive(Clone, Copy)]
pub struct RuleDraft {
    pub grammar: Grammar,
    pub semantics: Semantics,
}

impl RuleDraft {
    pub fn of(rules: Rules) -> RuleDraft {
        RuleDraft { grammar: *rules.grammar(), semantics: *rules.semantics() }
    }
}

/// A pattern and a haystack.
pub type TinyCase = (&'static str, &'static str);

/// What a tiny case is asked for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Ask {
    Matches,
    /// With this template.
    Replace(&'static str),
    Split,
}

/// One question that helps to tell a rule's values apart.
pub type RuleQuestion = (TinyCase, Ask);

pub fn case_of(((pattern, haystack), ask): RuleQuestion, rules: Rules) -> crate::case::Case {
    let mut case = crate::case::Case::under(rules, pattern, [haystack]);
    case.asks.split = ask == Ask::Split;
    if let Ask::Replace(template) = ask {
        case.asks.replace = Some(template.to_owned());
    }
    case
}

/// How to read a field, and how to write it.
type Field<T> = (fn(&RuleDraft) -> T, fn(&mut RuleDraft, T));

pub struct Rule {
    pub name: String,
    pub values: Vec<Value>,
    cases: &'static [TinyCase],
    asks: &'static [Ask],
}

pub struct Value {
    pub name: String,
    /// What holds under it, as a sentence without its full stop.
    pub sentence: String,
    is_in: Box<dyn Fn(&RuleDraft) -> bool + Send + Sync>,
    put_in: Box<dyn Fn(&mut RuleDraft) + Send + Sync>,
}

impl Value {
    pub fn new(
        name: &str,
        sentence: &str,
        is_in: impl Fn(&RuleDraft) -> bool + Send + Sync + 'static,
        put_in: impl Fn(&mut RuleDraft) + Send + Sync + 'static,
    ) -> Value {
        debug_assert!(!sentence.is_empty(), "every value says what it means");
        Value {
            name: name.to_owned(),
            sentence: sentence.to_owned(),
            is_in: Box::new(is_in),
            put_in: Box::new(put_in),
        }
    }

    pub fn put_in(&self, draft: &mut RuleDraft) {
        (self.put_in)(draft);
    }
}

impl Rule {
    pub fn new(name: &str, cases: &'static [TinyCase], values: Vec<Value>) -> Rule {
        debug_assert!(
            !cases.is_empty() && values.len() > 1,
            "a rule is a choice that a case shows"
        );
        Rule { name: name.to_owned(), values, cases, asks: &[Ask::Matches] }
    }

    /// The rule, with each of its cases asked for each of these in place of its matches.
    pub fn asking(self, asks: &'static [Ask]) -> Rule {
        debug_assert!(!asks.is_empty());
        Rule { asks, ..self }
    }

    pub fn trials(&self) -> impl Iterator<Item = RuleQuestion> {
        self.cases.iter().flat_map(|&tiny| self.asks.iter().map(move |&ask| (tiny, ask)))
    }

    /// A rule that is one field. `path` ends in the field's name.
    pub fn of_field<T: Copy + Debug + PartialEq + Send + Sync + 'static>(
        path: &str,
        (get, set): Field<T>,
        cases: &'static [TinyCase],
        values: &[(T, &str)],
    ) -> Rule {
        let name = match path.rsplit_once('.') {
            Some((owner, field)) if owner.trim().ends_with("unspecified") => {
                format!("open-{}", field.trim())
            }
            Some((_, field)) => field.trim().to_owned(),
            None => path.to_owned(),
        };
        let value = |&(setting, sentence): &(T, &str)| {
            Value::new(
                &name_of(setting),
                sentence,
                move |draft| get(draft) == setting,
                move |draft| set(draft, setting),
            )
        };
        Rule::new(&name.replace('_', "-"), cases, values.iter().map(value).collect())
    }

    pub fn value_in(&self, rules: Rules) -> Option<&Value> {
        let draft = RuleDraft::of(rules);
        self.values.iter().find(|value| (value.is_in)(&draft))
    }
}

/// `AsciiSymbols` is `ascii-symbols`, `Some(8)` is `8`, and a string is itself.
fn name_of(value: impl Debug) -> String {
    let shown = format!("{value:?}");
    if let Some(quoted) = shown.strip_prefix('"') {
        return quoted.trim_end_matches('"').to_owned();
    }
    let mut name = String::new();
    for c in shown.trim_start_matches("Some(").trim_end_matches(')').chars() {
        if c.is_ascii_uppercase() && !name.is_empty() {
            name.push('-');
        }
        name.push(c.to_ascii_lowercase());
    }
    name
}

/// Defines a list of rules, each by its field, its cases, and its values with their sentences.
macro_rules! field_rules {
    ($($($field:ident).+: $cases:tt { $($value:expr => $sentence:expr,)+ })*) => {
        vec![$($crate::case::profile::rule::Rule::of_field(
            stringify!($($field).+),
            (|draft| draft.$($field).+, |draft, value| draft.$($field).+ = value),
            &$cases,
            &[$(($value, $sentence)),+],
        )),*]
    };
}

/// Defines rules that say whether the pattern of their one case is valid.
macro_rules! validity_rules {
    ($($($field:ident).+ = $valid:literal for ($pattern:literal, $haystack:literal);)*) => {
        $crate::case::profile::rule::field_rules! {$(
            $($field).+: [($pattern, $haystack)] {
                $valid => concat!("`", $pattern, "` is valid"),
                !$valid => concat!("`", $pattern, "` is an error"),
            }
        )*}
    };
}

pub(super) use {field_rules, validity_rules};
