//! One of a user's own patterns, with all that the user says of it.

use std::path::{Path, PathBuf};

use rexam_engine::internals::Rules;
use serde::Serialize;
use serde_json::Value;

use super::Case;
use super::profile::Profile;
use crate::error::{Error, Result};
use crate::text::{brief, visible};

/// The letters that may follow the closing slash of a literal in JavaScript, PHP, Perl or Ruby.
const LITERAL_FLAGS: &str = "dgimsuvxy";

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Listed {
    pub pattern: String,
    /// As the dialect spells them.
    pub flags: Option<String>,
    /// The name of the dialect or profile that it is written in.
    pub dialect: Option<String>,
    /// Whether it is matched at one position, as in a lexer, and not searched for.
    pub is_anchored: bool,
    /// Samples of the text that it is meant for.
    pub haystacks: Vec<String>,
    pub source: Source,
    /// The file and the line that it was read from. A pattern from the command line has none.
    pub listed_at: Option<(PathBuf, usize)>,
    /// The keys of its entry that rexam does not know.
    pub other_keys: Vec<String>,
}

/// Where results are to point: at the place that the entry names, or else at the entry.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Source {
    pub id: Option<Value>,
    pub file: Option<String>,
    pub line: Option<usize>,
    /// Whether the entry named the file.
    #[serde(skip)]
    pub is_named: bool,
}

impl Source {
    pub fn id_in_words(&self) -> Option<String> {
        self.id.as_ref().map(|id| id.as_str().map_or_else(|| id.to_string(), str::to_owned))
    }

    /// Like `no-secrets, src/rules.js:12`, or `line 3`.
    pub fn in_words(&self) -> Option<String> {
        let place = match (self.file.as_ref().filter(|_| self.is_named), self.line) {
            (Some(file), Some(line)) => format!("{file}:{line}"),
            (Some(file), None) => file.clone(),
            (None, line) => format!("line {}", line?),
        };
        Some(visible(&self.id_in_words().map_or(place.clone(), |id| format!("{id}, {place}"))))
    }
}

impl Listed {
    pub fn new(pattern: &str) -> Listed {
        Listed { pattern: pattern.to_owned(), ..Listed::default() }
    }

    pub fn on_line(pattern: &str, path: &Path, line: usize) -> Listed {
        let file = Some(path.to_string_lossy().into_owned());
        Listed {
            source: Source { file, line: Some(line), ..Source::default() },
            listed_at: Some((path.to_owned(), line)),
            ..Listed::new(pattern)
        }
    }

    pub fn error(&self, cause: impl AsRef<str>) -> Error {
        match &self.listed_at {
            Some((path, line)) => Error::on_line(path, *line, cause.as_ref()),
            None => Error::usage(cause.as_ref()),
        }
    }

    /// The dialect that the entry names. A profile's path counts from the folder of the list.
    pub fn profile(&self) -> Result<Option<Profile>> {
        let folder = self.listed_at.as_ref().and_then(|(path, _)| path.parent());
        let named = |name: &String| Profile::named(name, folder.unwrap_or(Path::new("")));
        self.dialect.as_ref().map(named).transpose().map_err(|cause| self.error(cause))
    }

    /// `case`, which has this pattern, with its flags.
    pub fn flagged(&self, case: Case) -> Result<Case> {
        match &self.flags {
            Some(flags) => case.with_flags(flags).map_err(|cause| self.error(cause)),
            None => Ok(case),
        }
    }

    /// The pattern as these rules read it, with its flags written in it where they can be.
    pub fn case(&self, rules: Rules) -> Result<Case> {
        Ok(self.flagged(Case::under(rules, &self.pattern, [""; 0]))?.with_flags_inside())
    }

    /// A warning, if the pattern seems to have been pasted with the slashes of a literal.
    pub fn doubt_about_slashes(&self) -> Option<String> {
        let (body, flags) = self.pattern.strip_prefix('/')?.rsplit_once('/')?;
        // A path such as `/usr/` has nothing that a regex needs.
        let has_syntax = body.contains(|c| r"\^$.|?*+([{".contains(c));
        let are_flags = flags.chars().all(|letter| LITERAL_FLAGS.contains(letter));
        (has_syntax && are_flags && !body.ends_with('\\')).then(|| {
            format!(
                "`{}` looks like a pasted literal, and its slashes are taken as text; give just \
                 what is between them, and the flags apart",
                visible(&brief(&self.pattern))
            )
        })
    }
}
