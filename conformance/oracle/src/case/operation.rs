//! The things that a subject can be asked about one haystack.

use serde::{Deserialize, Serialize};

use super::answer::{Groups, Matches, Replaced, Span};

/// One question about a haystack. Each is put to the engine's own call for it, since each call can
/// be wrong alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Operation {
    IsMatch,
    Find,
    Captures,
    /// The names that verbs leave, which come with the matches and have no call of their own.
    Marks,
    /// Which of a set's patterns each match is of. That comes with the matches too.
    Members,
    /// Which of a set's patterns match anywhere.
    Set,
    Replace,
    Split,
    /// A sequence of calls of our library, which no outside subject is asked for.
    Calls,
}

/// What one call gave.
pub enum OperationResult {
    IsMatch(bool),
    Find(Vec<Span>),
    Captures(Vec<Groups>),
    Replace(Replaced),
    Split(Vec<Vec<u8>>),
}

impl Operation {
    /// The operations that have a call of their own, in the order in which a subject makes them.
    pub const CALLS: [Operation; 6] = [
        Operation::IsMatch,
        Operation::Find,
        Operation::Captures,
        Operation::Set,
        Operation::Replace,
        Operation::Split,
    ];

    /// Those that only some cases ask for, by their names in a greeting.
    pub const OPTIONAL: [(&str, Operation); 3] =
        [("replace", Operation::Replace), ("split", Operation::Split), ("set", Operation::Set)];

    pub fn optional() -> Vec<Operation> {
        Operation::OPTIONAL.map(|(_, operation)| operation).into()
    }
}

#[doc(hidden)]
impl Matches {
    /// Makes each call. A subject gives `None` for an operation that it lacks, and so needs no change
    /// when one is added.
    pub fn from_calls<E>(
        mut call: impl FnMut(Operation) -> Result<Option<OperationResult>, E>,
    ) -> Result<Matches, E> {
        let mut matches = Matches::default();
        for operation in Operation::CALLS {
            match call(operation)? {
                Some(OperationResult::IsMatch(is_match)) => matches.is_match = Some(is_match),
                Some(OperationResult::Find(spans)) => matches.find = Some(spans),
                Some(OperationResult::Captures(groups)) => matches.captures = Some(groups),
                Some(OperationResult::Replace(replaced)) => matches.replaced = Some(replaced),
                Some(OperationResult::Split(pieces)) => matches.pieces = Some(pieces),
                None => {}
            }
        }
        Ok(matches)
    }

    /// What this says about one operation, without the others.
    pub fn only(&self, operation: Operation) -> Matches {
        let nothing = Matches::default();
        match operation {
            Operation::IsMatch => Matches { is_match: self.is_match, ..nothing },
            Operation::Find => Matches { find: self.find.clone(), ..nothing },
            Operation::Captures => Matches { captures: self.captures.clone(), ..nothing },
            Operation::Marks => Matches { marks: self.marks.clone(), ..nothing },
            Operation::Members => Matches { members: self.members.clone(), ..nothing },
            Operation::Set => Matches { set: self.set.clone(), ..nothing },
            Operation::Replace => Matches { replaced: self.replaced.clone(), ..nothing },
            Operation::Split => Matches { pieces: self.pieces.clone(), ..nothing },
            Operation::Calls => Matches { wrong_call: self.wrong_call.clone(), ..nothing },
        }
    }

    pub fn answers(&self, operation: Operation) -> bool {
        match operation {
            Operation::IsMatch => self.is_match.is_some(),
            Operation::Find => self.find.is_some(),
            Operation::Captures => self.captures.is_some(),
            Operation::Marks => self.marks.is_some(),
            Operation::Members => self.members.is_some(),
            Operation::Set => self.set.is_some(),
            Operation::Replace => self.replaced.is_some(),
            Operation::Split => self.pieces.is_some(),
            Operation::Calls => self.wrong_call.is_some(),
        }
    }
}
