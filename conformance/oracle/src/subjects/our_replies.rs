//! What our engine returns, as the replies of a subject.

use rexam_engine::{Dialect, Error, ErrorKind};

use super::{Info, Role};
use crate::case::answer::{Answer, Replaced, Reply};

/// The identity of one configuration of our engine.
pub fn info(name: &str) -> Info {
    let dialects =
        Dialect::ALL.iter().map(|&dialect| crate::case::StoredRules(dialect.into())).collect();
    let version = env!("CARGO_PKG_VERSION");
    Info { dialects, role: Role::Ours, ..Info::peer(name, "rexam", version, Dialect::Rust) }
}

/// The reply of a subject whose pattern our parser refuses.
pub fn refusal(error: &Error) -> Reply {
    let why = error.message().trim_start_matches("unsupported: ").to_owned();
    if error.kind() == ErrorKind::Syntax { Reply::Rejected(why) } else { Reply::Unsupported(why) }
}

pub fn unfinished(error: Error) -> Answer {
    let why = error.message().trim_start_matches("unsupported: ").to_owned();
    if error.kind() == ErrorKind::Limit { Answer::GaveUp(why) } else { Answer::Declined(why) }
}

/// A template that is refused is an answer. Any other error ends the search.
pub fn replaced(result: Result<impl Into<Vec<u8>>, Error>) -> Result<Replaced, Error> {
    match result {
        Err(error) if error.kind() == ErrorKind::Template => Ok(Replaced::Refused),
        other => other.map(|text| Replaced::Text(text.into())),
    }
}
