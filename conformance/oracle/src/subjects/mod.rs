//! Everything that answers cases. Adding a subject takes one file and one line in [`built_in`].

pub mod automata;
mod calls;
pub mod closing;
mod drop_in;
mod fancy;
pub mod guard;
pub mod hosted;
mod library;
pub mod our_replies;
pub mod ours;
pub mod outside;
mod patience;
pub mod pcre2;
mod pcre2_dfa;
pub mod pcre2_ffi;
pub mod pcre2_older;
pub mod process;
pub mod protocol;
mod regex;
pub mod releases;
pub mod reply_keys;
pub mod scope;
pub mod sets;
mod unimplemented;
pub mod wire_text;

use std::path::Path;
use std::sync::Arc;

use rexam_engine::Dialect;
use rexam_engine::internals::Rules;
use serde::{Deserialize, Serialize};

use crate::case::answer::{Answer, Matches, Reply};
use crate::case::features::{self, Feature};
use crate::case::offer::Offer;
use crate::case::operation::Operation;
use crate::case::profile::Profile;
use crate::case::unicode_versions::UnicodeVersion;
use crate::case::{Case, StoredRules};
use crate::error::Error;

/// A regex engine that the harness can examine.
pub trait Subject {
    /// Who it is. Asked once.
    fn info(&self) -> Info;

    /// Compiles the case's pattern, and searches each haystack. A panic is caught, and is a finding.
    fn run(&mut self, case: &Case) -> Reply;

    /// The requests that its process has had, or had before it died, if it runs in one of its own.
    #[doc(hidden)]
    fn process_history(&self) -> &[Arc<str>] {
        &[]
    }

    /// Has a new process take the next request.
    #[doc(hidden)]
    fn end_process(&mut self) {}
}

/// What a subject says about itself.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Info {
    #[doc(hidden)]
    pub name: String,
    #[doc(hidden)]
    pub version: String,
    #[doc(hidden)]
    pub dialects: Vec<StoredRules>,
    /// The engine that it is one configuration of.
    #[doc(hidden)]
    pub family: String,
    #[doc(hidden)]
    pub role: Role,
    #[doc(hidden)]
    pub first_match_only: bool,
    #[doc(hidden)]
    pub without: Vec<String>,
    #[serde(default)]
    #[doc(hidden)]
    pub takes_flags: bool,
    /// The optional ones that it has.
    #[serde(default)]
    #[doc(hidden)]
    pub operations: Vec<Operation>,
    /// Whether it takes only cases that ask for the leftmost-longest match.
    #[serde(default)]
    #[doc(hidden)]
    pub longest_only: bool,
    #[serde(default)]
    #[doc(hidden)]
    pub offered_options: Vec<Offer>,
    /// The version of Unicode that it states.
    #[serde(default)]
    #[doc(hidden)]
    pub unicode: Option<UnicodeVersion>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Role {
    Ours,
    Peer,
    /// Not built in. It gets only plain cases, and may lack parts of its dialect.
    Outside,
}

impl Info {
    /// A subject that claims to follow `dialect`.
    pub fn new(name: &str, version: &str, dialect: Dialect) -> Info {
        Info {
            name: name.to_owned(),
            version: version.to_owned(),
            dialects: vec![StoredRules(dialect.into())],
            family: name.to_owned(),
            role: Role::Outside,
            first_match_only: false,
            without: Vec::new(),
            takes_flags: false,
            operations: Vec::new(),
            longest_only: false,
            offered_options: Vec::new(),
            unicode: None,
        }
    }

    /// Says that the subject reports only the first match.
    #[must_use]
    pub fn first_match_only(self) -> Info {
        Info { first_match_only: true, ..self }
    }

    /// Names features that the generator must leave out, such as `"lookbehind"`.
    #[must_use]
    pub fn without(self, features: &[&str]) -> Info {
        Info { without: features.iter().map(|&feature| feature.to_owned()).collect(), ..self }
    }

    /// Says that the subject reads [`Case::flags`], so that it can be asked for others than `u`.
    #[must_use]
    pub fn with_flags(self) -> Info {
        Info { takes_flags: true, ..self }
    }

    /// Says which of `"replace"`, `"split"` and `"set"` the subject has, so that cases may ask for
    /// them. Other names are ignored.
    #[must_use]
    pub fn with_operations(self, names: &[&str]) -> Info {
        let named = Operation::OPTIONAL.into_iter().filter(|(name, _)| names.contains(name));
        Info { operations: named.map(|(_, operation)| operation).collect(), ..self }
    }

    /// Says that the subject follows a profile, given as the text of its file, in place of the dialect.
    pub fn with_profile(mut self, text: &str) -> Result<Info, Error> {
        let profile = Profile::parse(Path::new("the profile"), text)?;
        self.dialects = vec![StoredRules(profile.rules())];
        self.without.extend(profile.without);
        Ok(self)
    }
}

#[doc(hidden)]
impl Info {
    fn with_calls(mut self) -> Info {
        self.operations.push(Operation::Calls);
        self
    }

    pub fn offers(&self, operation: Operation) -> bool {
        self.operations.contains(&operation)
    }

    /// The case without a replacement, a split or calls that the subject lacks, if it asks for one.
    pub fn with_only_offered(&self, case: &Case) -> Option<Case> {
        if case.asks.operations().into_iter().all(|operation| self.offers(operation)) {
            return None;
        }
        let mut case = case.clone();
        case.asks.replace.take_if(|_| !self.offers(Operation::Replace));
        case.asks.split &= self.offers(Operation::Split);
        case.asks.calls.retain(|_| self.offers(Operation::Calls));
        Some(case)
    }

    /// The first entry of `without` that the case has.
    pub fn first_lack_in(&self, case: &Case) -> Option<&str> {
        let is_in_case = |text: &&String| match features::named(text) {
            Some(feature) => features::of_case(case).contains(&feature),
            None => crate::case::shape::Selector::parse(text).is_ok_and(|nesting| {
                let mut trees = case.members().into_iter().filter_map(|member| member.tree().ok());
                trees.any(|tree| nesting.is_in(&tree.root))
            }),
        };
        self.without.iter().find(is_in_case).map(String::as_str)
    }

    /// The features that it is without, as far as their names are known.
    pub fn lacking(&self) -> impl Iterator<Item = Feature> {
        self.without.iter().filter_map(|name| features::named(name))
    }

    pub fn is_ascii_only(&self) -> bool {
        self.lacking().any(|feature| feature == Feature::NonAscii)
    }

    /// The first option of the case that the subject, if it is an outside one, cannot be told.
    pub fn first_option_beyond_it(&self, case: &Case) -> Option<&'static str> {
        let flags = if self.takes_flags { case.flag_options() } else { &[] };
        case.options_beyond(&self.offered_options).first_beyond(flags)
    }

    /// The rules that it follows, or the first of them.
    pub fn rules(&self) -> Rules {
        self.dialects.first().map_or(Dialect::default().into(), |named| named.0)
    }

    fn peer(name: &str, family: &str, version: &str, dialect: Dialect) -> Info {
        Info { family: family.to_owned(), role: Role::Peer, ..Info::new(name, version, dialect) }
    }

    /// Whether it is the configuration of its peer that has the fewest optimizations.
    pub fn is_plainest(&self) -> bool {
        let plainest = ["automata-pikevm", "fancy-regex-unoptimized", "pcre2-unoptimized"];
        self.role == Role::Peer && plainest.contains(&self.name.as_str())
    }

    pub fn speaks(&self, rules: Rules) -> bool {
        self.role == Role::Ours || self.dialects.contains(&StoredRules(rules))
    }
}

pub fn built_in() -> Vec<Box<dyn Subject>> {
    let families = [
        ours::subjects(),
        library::subjects(),
        drop_in::subjects(),
        regex::subjects(),
        automata::subjects(),
        fancy::subjects(),
        pcre2::subjects(),
        pcre2_dfa::subjects(),
    ];
    families.into_iter().flatten().map(sets::add_to).collect()
}

/// The engine that stands for a dialect: the first built-in peer that speaks it.
pub fn main_peer(dialect: Rules) -> Option<Info> {
    let mut infos = built_in().into_iter().map(|subject| subject.info());
    infos.find(|info| info.role == Role::Peer && info.speaks(dialect))
}

/// Whether a built-in peer follows these rules.
pub fn has_peer(rules: Rules) -> bool {
    [Dialect::Rust, Dialect::Fancy, Dialect::Pcre2].map(Rules::from).contains(&rules)
}

/// A line for each peer, and one for our Unicode data.
pub fn versions() -> String {
    let (major, minor) = rexam_engine::internals::unicode::VERSION;
    format!(
        "regex {}\nregex-automata {}\nfancy-regex {}\nPCRE2 {}\nUnicode {major}.{minor}",
        regex::VERSION,
        automata::VERSION,
        fancy::VERSION,
        pcre2_ffi::version()
    )
}

/// The spans of one match's groups. Several engines have this shape of call, and no trait for it.
macro_rules! groups {
    ($captures:expr) => {
        $captures
            .iter()
            .map(|group| group.map(|g| (g.start(), g.end())))
            .collect::<$crate::case::answer::Groups>()
    };
}

use groups;

/// Answers each haystack with `search`.
fn each_haystack(case: &Case, mut search: impl FnMut(&[u8]) -> Result<Matches, Answer>) -> Reply {
    let answer = |haystack: &Vec<u8>| search(haystack).map_or_else(|other| other, Answer::Matches);
    Reply::Results(case.haystacks.iter().map(answer).collect())
}

/// The reply to a case that uses an option not among `taken`.
fn refusal(case: &Case, taken: &[&str]) -> Option<Reply> {
    case.options
        .first_beyond(taken)
        .map(|option| Reply::Unsupported(format!("the option {option}")))
}

fn as_text(haystack: &[u8]) -> Result<&str, Answer> {
    str::from_utf8(haystack).map_err(|_| Answer::Declined("invalid UTF-8".to_owned()))
}

fn gave_up(cause: impl ToString) -> Answer {
    Answer::GaveUp(cause.to_string())
}

/// A faulty iterator may never end. There can be no more matches than this.
fn most_matches(case: &Case, haystack: &[u8]) -> usize {
    case.options.most_matches().min(2 * haystack.len() + 3)
}

/// Likewise for the pieces of a split, which the case's limit does not bound.
fn most_pieces(haystack: &[u8]) -> usize {
    2 * haystack.len() + 4
}

/// The arguments of `replacen`, to which a limit of 0 means none. It has no way to replace nothing.
fn template_and_limit(case: &Case) -> Option<(&str, usize)> {
    let limit = case.options.match_limit;
    Some((case.template()?, limit.unwrap_or(0))).filter(|_| limit != Some(0))
}
