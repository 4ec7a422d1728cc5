//! How one side of a comparison reads its patterns: its dialect, and its mode.

use clap::ValueEnum;
use rexam_engine::ErrorKind;
use rexam_oracle::case::answer::Reply;
use rexam_oracle::case::profile::Profile;
use rexam_oracle::case::{Case, CaseOptions, features};

use super::equivalence::BUDGET;
use super::equivalence::referee::Referee;

/// What an engine is told about Unicode.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum UnicodeMode {
    /// Text, with Unicode on. For PCRE2 that is UTF and UCP
    Unicode,
    /// Text, with Unicode off. For PCRE2 that is UTF without UCP
    Utf,
    /// Bytes, with Unicode off. That is PCRE2's default
    Bytes,
}

impl UnicodeMode {
    pub fn of(options: CaseOptions) -> UnicodeMode {
        match (options.unicode, options.utf8) {
            (true, _) => UnicodeMode::Unicode,
            (false, true) => UnicodeMode::Utf,
            (false, false) => UnicodeMode::Bytes,
        }
    }

    pub fn applied_to(self, case: &Case) -> Case {
        let (unicode, utf8) = (self == UnicodeMode::Unicode, self != UnicodeMode::Bytes);
        Case { options: CaseOptions { unicode, utf8, ..case.options }, ..case.clone() }
    }

    pub fn name(self) -> &'static str {
        match self {
            UnicodeMode::Unicode => "unicode",
            UnicodeMode::Utf => "utf",
            UnicodeMode::Bytes => "bytes",
        }
    }

    /// What holds in it, as a sentence without its full stop.
    pub fn sentence(self) -> &'static str {
        match self {
            UnicodeMode::Unicode => "Unicode is on",
            UnicodeMode::Utf => r"Unicode is off, so `\w`, `\d`, `\s` and `\b` know only ASCII",
            UnicodeMode::Bytes => "the units are bytes, and Unicode is off",
        }
    }
}

#[derive(Clone, Copy)]
pub struct Side<'a> {
    /// What the user called it.
    pub name: &'a str,
    pub profile: &'a Profile,
    pub mode: UnicodeMode,
}

/// Why a side has no answers for a pattern.
pub enum NoAnswers {
    /// Its engine refuses the pattern, in these words.
    Rejected(String),
    /// Nobody here can say what its engine does, for this reason.
    Unknown(String),
}

impl Side<'_> {
    /// The pattern as this side reads it. The haystacks are samples of its text.
    pub fn case(&self, pattern: &str, samples: &[String]) -> Case {
        let haystacks = [""].into_iter().chain(samples.iter().map(String::as_str));
        let case = Case { budget: BUDGET, ..Case::under(self.profile.rules(), pattern, haystacks) };
        self.mode.applied_to(&case)
    }

    /// `index` says which of the referee's two sides this is.
    pub fn refusal(&self, referee: &mut Referee, index: usize, case: &Case) -> Option<NoAnswers> {
        let (name, reply) = (self.name, referee.ask(index, &case.select(&[0])));
        let is_lenient = case.rules().semantics().unspecified.invalid_patterns;
        Some(match (reply, referee.peer_name(index)) {
            (Reply::Results(_), Some(_)) => return None,
            (Reply::Results(_), None) => {
                let used = features::names_in(case);
                let feature =
                    self.profile.without.iter().find(|lacking| used.contains(&lacking.as_str()))?;
                NoAnswers::Unknown(format!(
                    "{name} is without {feature}, so the model cannot stand in for it"
                ))
            }
            (Reply::Rejected(why), None) if is_lenient => NoAnswers::Unknown(format!(
                "{name} takes some patterns that the model does not: {why}"
            )),
            (Reply::Rejected(why), _) | (Reply::Unsupported(why), Some(_)) => {
                let ours = case.hir().err().filter(|error| error.kind() == ErrorKind::Syntax);
                NoAnswers::Rejected(ours.map_or(why, |error| error.message().to_owned()))
            }
            (other, peer) => {
                NoAnswers::Unknown(format!("{} {}", peer.unwrap_or("the model"), other.show(0)))
            }
        })
    }
}
