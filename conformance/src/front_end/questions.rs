//! The questions of `questions.toml`, as cases.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use rexam_engine::internals::Rules;
use rexam_oracle::case::{Case, CaseOptions, MEDIUM_BUDGET};
use serde::Deserialize;
use sha2::{Digest, Sha256};

use super::sets::Universe;
use super::words::{self, Lists};

/// Among a topic's haystacks, the text of each pattern.
const OWN_TEXT: &str = "«own»";
/// Among a topic's haystacks, one of every byte.
const EVERY_BYTE: &str = "«bytes»";
const DIGEST_BYTES: usize = 8;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct QuestionFile {
    modes: BTreeMap<String, Vec<DialectMode>>,
    lists: Lists,
    topic: Vec<QuestionTopic>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct DialectMode {
    dialects: String,
    #[serde(default)]
    prefix: String,
    #[serde(default)]
    options: CaseOptions,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct QuestionTopic {
    name: String,
    modes: String,
    dialects: Option<String>,
    patterns: String,
    #[serde(default)]
    haystacks: String,
    over: Option<Universe>,
    #[serde(skip)]
    expanded: Vec<String>,
}

static FILE: LazyLock<QuestionFile> = LazyLock::new(|| {
    let text = include_str!("../../data/real-engines/questions.toml");
    let mut file: QuestionFile = toml::from_str(text).expect("the built-in questions can be read");
    for topic in &mut file.topic {
        topic.expanded = words::expand(&topic.patterns, &file.lists);
    }
    file
});

pub struct Question {
    pub case: Case,
    /// If the pattern stands for a set, the characters that it is tried on, in place of haystacks.
    pub over: Option<Universe>,
}

/// The questions of one topic, in one mode of one dialect.
pub struct QuestionGroup {
    topic: &'static QuestionTopic,
    prefix: &'static str,
    blank: Case,
}

pub fn batches(rules: Rules) -> Vec<QuestionGroup> {
    let has_dialect = |names: &String| names.split(' ').any(|name| name == rules.base().name());
    let mut batches = Vec::new();
    for topic in FILE.topic.iter().filter(|topic| topic.dialects.as_ref().is_none_or(has_dialect)) {
        let modes = topic.modes.split(' ').flat_map(|name| &FILE.modes[name]);
        for mode in modes.filter(|mode| has_dialect(&mode.dialects)) {
            let case = Case::under(rules, "", topic.fixed_haystacks());
            let blank = Case { options: mode.options, budget: MEDIUM_BUDGET, ..case };
            batches.push(QuestionGroup { topic, prefix: &mode.prefix, blank });
        }
    }
    batches
}

impl QuestionTopic {
    fn fixed_haystacks(&self) -> Vec<Vec<u8>> {
        if self.haystacks == EVERY_BYTE {
            return vec![(0..=u8::MAX).collect()];
        }
        let texts = words::expand(&self.haystacks.replace(OWN_TEXT, ""), &FILE.lists);
        texts.into_iter().map(String::into_bytes).collect()
    }
}

impl QuestionGroup {
    pub fn topic(&self) -> &'static str {
        &self.topic.name
    }

    pub fn size(&self) -> usize {
        self.topic.expanded.len()
    }

    pub fn questions(&self) -> impl Iterator<Item = Question> {
        self.topic.expanded.iter().map(|text| {
            let (pattern, template) =
                text.split_once('⇒').map_or((&**text, None), |(left, right)| (left, Some(right)));
            let mut case = self.blank.with_pattern(format!("{}{pattern}", self.prefix));
            case.asks.replace = template.map(str::to_owned);
            case.asks.split = template.is_some();
            if self.topic.haystacks.contains(OWN_TEXT) {
                case.haystacks.push(pattern.into());
            }
            Question { case: case.with_leading_flags_outside(), over: self.topic.over }
        })
    }
}

/// Changes with any question, so that no answer is taken for that of another.
pub fn digest(batches: &[QuestionGroup]) -> String {
    let mut hasher = Sha256::new();
    for QuestionGroup { topic, prefix, blank } in batches {
        let over = topic.over.map(|universe| universe.characters().len());
        let (options, haystacks) = (blank.options.names(), &blank.haystacks);
        let asked = (prefix, options, haystacks, topic.haystacks.contains(OWN_TEXT), over);
        hasher.update(serde_json::json!(asked).to_string());
        for text in &topic.expanded {
            hasher.update(text);
            hasher.update([0xFF]);
        }
    }
    hasher.finalize()[..DIGEST_BYTES].iter().map(|byte| format!("{byte:02x}")).collect()
}
