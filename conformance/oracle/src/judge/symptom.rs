//! The ways in which a reply can be wrong.

use std::fmt;

use serde::{Deserialize, Serialize};

/// How a reply is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Symptom {
    Panic,
    Crash,
    Hang,
    Accepts,
    Rejects,
    /// One of our matchers declines, or gives up on, what it says that it takes.
    Refuses,
    /// An outside engine gives up on a case that takes the model only a few steps.
    GivesUp,
    /// A match is missing, should not be there, or has the wrong span.
    Span,
    /// The matches are right, and only `captures` is wrong.
    Groups,
    /// The matches are right, and only `is_match` is wrong.
    IsMatch,
    Mark,
    /// A set's matches are right, and one is put down to the wrong pattern.
    Member,
    Set,
    Replace,
    Split,
    /// The matches are right, and one of a sequence of calls is wrong.
    Call,
}

impl Symptom {
    /// Whether the subject gave an answer, and that is wrong.
    pub fn is_wrong_answer(self) -> bool {
        use Symptom::{Accepts, Crash, GivesUp, Hang, Panic, Refuses, Rejects};
        !matches!(self, Panic | Crash | Hang | Accepts | Rejects | Refuses | GivesUp)
    }
}

impl fmt::Display for Symptom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Symptom::Panic => "panics",
            Symptom::Crash => "crashes",
            Symptom::Hang => "hangs",
            Symptom::Accepts => "accepts an invalid pattern",
            Symptom::Rejects => "rejects a valid pattern",
            Symptom::Refuses => "refuses what it says that it takes",
            Symptom::GivesUp => "gives up on a tiny case",
            Symptom::Span => "finds the wrong matches",
            Symptom::Groups => "reports the wrong groups",
            Symptom::IsMatch => "is wrong about whether there is a match",
            Symptom::Mark => "reports the wrong mark",
            Symptom::Member => "puts a match down to the wrong pattern of a set",
            Symptom::Set => "is wrong about which patterns of a set match",
            Symptom::Replace => "replaces wrongly",
            Symptom::Split => "splits wrongly",
            Symptom::Call => "answers a call wrongly",
        })
    }
}
