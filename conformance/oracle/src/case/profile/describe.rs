//! Puts a profile into words, and writes its file.

use super::file::{FORMAT, Profile};
use super::table_rules::NONE;
use super::{all_rules, changes_of, write_change};
use crate::case::toml_text::{list, string};

impl Profile {
    /// Each change, with what it means in words: the rules in their own order, and then the sets.
    pub fn described_changes(&self) -> Vec<Described> {
        let mut changes = changes_of(self.rules());
        let mut described = Vec::new();
        for rule in all_rules() {
            if let Some((name, value)) = changes.remove_entry(&rule.name) {
                let sentence = rule
                    .value_in(self.rules())
                    .map(|value| value.sentence.clone())
                    .unwrap_or_default();
                described.push(Described { name, value, sentence, is_set: false });
            }
        }
        for (name, value) in changes {
            let sentence = match (&*name, &*value) {
                (_, NONE) => format!("`{name}` is an error"),
                (r"\b", _) => format!(r"the words of `\b` are made of {value}"),
                _ => format!("`{name}` has {value}"),
            };
            described.push(Described { is_set: value != NONE, name, value, sentence });
        }
        described
    }

    /// `title` is one line.
    pub fn to_toml(&self, title: &str) -> String {
        let (base, without) = (self.rules().base(), list(&self.without, |name| string(name)));
        let mut text = format!(
            "# {title}\nformat = {FORMAT}\ndialect = \"{base}\"\nwithout = {without}\n\n[rules]\n"
        );
        for Described { name, value, sentence, is_set } in self.described_changes() {
            let comment = if is_set { String::new() } else { format!("  # {sentence}") };
            text += &format!("{}{comment}\n", write_change(&name, &value));
        }
        text
    }
}

pub struct Described {
    pub name: String,
    pub value: String,
    pub sentence: String,
    pub is_set: bool,
}
