//! Profiles: a base dialect, the rules in which an engine differs from it, and the features it lacks.

mod changes;
pub mod describe;
mod file;
mod meaning_rules;
mod replacing_rules;
pub mod rule;
pub mod sets;
mod syntax_rules;
pub mod table_rules;

use rexam_engine::internals::Rules;
use serde::{Deserialize, Serialize};

pub use self::changes::{Changes, changes_of, rules_with};
pub use self::changes::{all_rules, with_change};
pub use self::file::Profile;
use super::toml_text::string;

/// Rules that are stored as a dialect's name, or as that with the changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "Stored", into = "Stored")]
pub struct StoredRules(pub Rules);

#[derive(Serialize, Deserialize)]
#[serde(untagged)]
enum Stored {
    Dialect(String),
    Profile { dialect: String, rules: Changes },
}

impl From<StoredRules> for Stored {
    fn from(StoredRules(rules): StoredRules) -> Stored {
        let dialect = rules.base().to_string();
        if rules.is_profile() {
            Stored::Profile { dialect, rules: changes_of(rules) }
        } else {
            Stored::Dialect(dialect)
        }
    }
}

impl TryFrom<Stored> for StoredRules {
    type Error = String;

    fn try_from(stored: Stored) -> Result<StoredRules, String> {
        match stored {
            Stored::Dialect(name) => Ok(StoredRules(name.parse::<Profile>()?.rules())),
            Stored::Profile { dialect, rules } => {
                rules_with(dialect.parse()?, &rules).map(StoredRules).map_err(|(_, cause)| cause)
            }
        }
    }
}

/// Whether the syntax is just that of the base. A profile that changes it says what the engine's
/// usual patterns mean, and not how it reads every odd one.
pub fn has_plain_syntax(rules: Rules) -> bool {
    let is_lenient = rules.semantics().unspecified.invalid_patterns;
    !rules.is_profile() || !is_lenient && rules.grammar() == Rules::from(rules.base()).grammar()
}

/// The changes in a TOML table, where a value may also be a boolean or a number.
pub fn read_changes(table: &toml::Table) -> Changes {
    let text =
        |value: &toml::Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    table.iter().map(|(name, value)| (name.clone(), text(value))).collect()
}

/// One change as a key and a value of TOML.
pub fn write_change(name: &str, value: &str) -> String {
    let is_bare_key = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-');
    let is_bare_value = value.parse::<bool>().is_ok() || value.parse::<u32>().is_ok();
    let bare_if = |is_bare, text: &str| if is_bare { text.to_owned() } else { string(text) };
    format!("{} = {}", bare_if(is_bare_key, name), bare_if(is_bare_value, value))
}
