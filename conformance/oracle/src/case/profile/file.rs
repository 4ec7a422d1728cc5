//! A profile as a file, and the names by which one is asked for.

use std::path::Path;
use std::str::FromStr;

use rexam_engine::Dialect;
use rexam_engine::internals::Rules;
use serde::{Deserialize, Serialize};
use toml::Spanned;

use super::{StoredRules, read_changes, rules_with};
use crate::case::features::Feature;
use crate::case::{files, shape};
use crate::error::{Error, Result};

pub const FORMAT: u32 = 1;

const SHIPPED: [(&str, &str); 7] = [
    ("ecmascript-2024", include_str!("../../../profiles/ecmascript-2024.toml")),
    ("gnu", include_str!("../../../profiles/gnu.toml")),
    ("gnu-basic", include_str!("../../../profiles/gnu-basic.toml")),
    ("go", include_str!("../../../profiles/go.toml")),
    ("java", include_str!("../../../profiles/java.toml")),
    ("oniguruma", include_str!("../../../profiles/oniguruma.toml")),
    ("regex-lite", include_str!("../../../profiles/regex-lite.toml")),
];

/// All that is known of how an engine reads patterns. A dialect is a profile without changes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Profile {
    rules: StoredRules,
    /// The features that the generator leaves out, and the nestings of them, like `lookbehind lookahead`.
    pub without: Vec<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ProfileFile {
    #[serde(rename = "format")]
    _format: Option<u32>,
    #[serde(alias = "base")]
    dialect: Spanned<String>,
    #[serde(default)]
    without: Vec<Spanned<String>>,
    #[serde(default)]
    rules: std::collections::BTreeMap<String, Spanned<toml::Value>>,
}

impl Profile {
    pub fn new(rules: impl Into<Rules>, without: Vec<String>) -> Profile {
        Profile { rules: StoredRules(rules.into()), without }
    }

    pub fn rules(&self) -> Rules {
        self.rules.0
    }

    /// Whether it says no more than the name of a dialect does.
    pub fn is_a_dialect(&self) -> bool {
        !self.rules().is_profile() && self.without.is_empty()
    }

    pub fn parse(path: &Path, text: &str) -> Result<Profile> {
        files::check_toml_format(path, text, FORMAT)?;
        let file: ProfileFile = files::parse_toml(path, text)?;
        let fail =
            |at: usize, cause| Error::on_line(path, files::line_at(text.as_bytes(), at), cause);
        let base = file
            .dialect
            .get_ref()
            .parse()
            .map_err(|cause| fail(file.dialect.span().start, cause))?;
        for name in &file.without {
            shape::check_lack(name.get_ref()).map_err(|cause| {
                let all: Vec<&str> = Feature::ALL.iter().map(|feature| feature.name()).collect();
                fail(name.span().start, format!("{cause}: use one of {}", all.join(", ")))
            })?;
        }
        let table = file.rules.iter().map(|(name, value)| (name.clone(), value.get_ref().clone()));
        let rules = rules_with(base, &read_changes(&table.collect()))
            .map_err(|(name, cause)| fail(file.rules[&name].span().start, cause))?;
        Ok(Profile::new(rules, file.without.into_iter().map(Spanned::into_inner).collect()))
    }
}

impl FromStr for Profile {
    type Err = String;

    fn from_str(name: &str) -> Result<Profile, String> {
        Profile::named(name, Path::new(""))
    }
}

impl Profile {
    /// Takes a dialect's name, a shipped profile's, or the path of a file from `folder`.
    pub fn named(name: &str, folder: &Path) -> Result<Profile, String> {
        let path = &folder.join(name);
        let profile = if let Ok(dialect) = name.parse::<Dialect>() {
            Ok(Profile::new(dialect, Vec::new()))
        } else if let Some((_, text)) = SHIPPED.iter().find(|(shipped, _)| *shipped == name) {
            Profile::parse(path, text)
        } else if path.exists() && !path.is_file() {
            Err(Error::in_file(path, "a profile must be a file"))
        } else if path.exists() || name.contains(['/', '.']) {
            files::read_text(path).and_then(|text| Profile::parse(path, &text))
        } else {
            let dialects = Dialect::ALL.iter().map(|dialect| dialect.name());
            let names: Vec<&str> = dialects.chain(SHIPPED.map(|(shipped, _)| shipped)).collect();
            return Err(format!(
                "unknown dialect {name:?}: use {}, or the path of a profile",
                names.join(", ")
            ));
        };
        profile.map_err(|error| error.to_string())
    }
}
