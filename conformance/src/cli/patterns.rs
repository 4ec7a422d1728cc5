//! Takes the user's own patterns for a command, and warns of what it will not understand in them.

use std::collections::BTreeSet;
use std::path::PathBuf;

use clap::Args;
use rexam_engine::internals::Rules;
use rexam_oracle::case::listed::Listed;
use rexam_oracle::case::pattern_file;
use rexam_oracle::error::Result;
use rexam_oracle::text::{brief, visible};

use crate::report::output::{DIM, note};

#[derive(Args)]
pub struct FlagsArgument {
    /// The flags of each pattern that has none of its own, as the dialect spells them, such as im [default in ecmascript: u]
    #[arg(long, value_name = "LETTERS")]
    pub flags: Option<String>,
}

fn warn(listed: &Listed, warning: &str) {
    note(format_args!("warning: {}", listed.error(warning)));
}

impl FlagsArgument {
    /// A pattern from the command line.
    pub fn one(&self, pattern: &str) -> Listed {
        let listed = Listed { flags: self.flags.clone(), ..Listed::new(pattern) };
        listed.doubt_about_slashes().inspect(|doubt| warn(&listed, doubt));
        listed
    }

    pub fn read(&self, paths: &[PathBuf]) -> Result<Vec<Listed>> {
        let mut all = pattern_file::read_all(paths)?;
        let mut seen = BTreeSet::new();
        for listed in &mut all {
            listed.flags = listed.flags.take().or_else(|| self.flags.clone());
            listed.doubt_about_slashes().inspect(|doubt| warn(listed, doubt));
            for key in listed.other_keys.iter().filter(|&key| seen.insert(key.clone())) {
                let key = visible(&brief(key));
                warn(listed, &format!("the key \"{key}\" is not understood, and is ignored"));
            }
        }
        Ok(all)
    }
}

/// Warns once of each dialect that entries name, and that they are not read in.
pub fn warn_of_other_dialects<'a>(all: impl IntoIterator<Item = (&'a Listed, Rules)>) {
    let mut seen = BTreeSet::new();
    for (listed, rules) in all {
        let Some(name) = listed.dialect.as_ref().filter(|&name| seen.insert(name)) else {
            continue;
        };
        if !listed.profile().is_ok_and(|named| named.is_some_and(|named| named.rules() == rules)) {
            let name = visible(&brief(name));
            warn(listed, &format!("this names the dialect {name}, and is read as {rules}"));
        }
    }
}

/// What stands after a verdict, to say which pattern it is about.
pub fn label(listed: &Listed) -> String {
    let flags = listed.flags.iter().filter(|flags| !flags.is_empty());
    let flags = flags.map(|flags| format!("flags {}", visible(flags)));
    let parts: Vec<String> = listed.source.in_words().into_iter().chain(flags).collect();
    if parts.is_empty() { String::new() } else { format!("  {DIM}({}){DIM:#}", parts.join(", ")) }
}
