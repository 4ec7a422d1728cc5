//! A digest of answers that does not depend on how the work was split.
//!
//! Each pattern's answers are hashed with SHA-256, and the hashes are added modulo 2^256. That shows
//! any accidental change. It is no defence against a forger: only doing the work again is.

use std::fmt;
use std::ops::AddAssign;
use std::str::FromStr;

use rexam_oracle::case::answer::{Answer, Matches, Replaced, Reply, Span};
use sha2::{Digest as _, Sha256};

/// The hexadecimal digits in each half of a digest.
const HALF_DIGITS: usize = 32;

/// In LEB128, each byte holds seven bits of a number, and its top bit says that more follow.
const LEB128_BITS: u32 = 7;
const LEB128_MORE: u8 = 0x80;

/// Stands for an `is_match` call that the subject lacks. Its answers are 0 and 1.
const NO_IS_MATCH: usize = 2;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Digest {
    high: u128,
    low: u128,
}

impl AddAssign for Digest {
    fn add_assign(&mut self, other: Digest) {
        let (low, carry) = self.low.overflowing_add(other.low);
        *self = Digest { low, high: self.high.wrapping_add(other.high).wrapping_add(carry.into()) };
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:032x}{:032x}", self.high, self.low)
    }
}

impl FromStr for Digest {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Digest, Self::Err> {
        const MALFORMED: &str = "a digest is 64 hexadecimal digits";
        let (high, low) = text.split_at_checked(HALF_DIGITS).ok_or(MALFORMED)?;
        if low.len() != HALF_DIGITS {
            return Err(MALFORMED);
        }
        let parse_half = |digits| u128::from_str_radix(digits, 16).map_err(|_| MALFORMED);
        Ok(Digest { high: parse_half(high)?, low: parse_half(low)? })
    }
}

/// The bytes that stand for one pattern's answers. Messages are left out, since they may be reworded.
#[derive(Default)]
pub struct Transcript(Vec<u8>);

impl Transcript {
    pub fn number(&mut self, mut number: usize) {
        while number >= usize::from(LEB128_MORE) {
            self.0.push(number as u8 | LEB128_MORE);
            number >>= LEB128_BITS;
        }
        self.0.push(number as u8);
    }

    pub fn text(&mut self, text: &[u8]) {
        self.number(text.len());
        self.0.extend(text);
    }

    fn span(&mut self, span: Option<Span>) {
        self.number(span.is_some().into());
        if let Some((start, end)) = span {
            self.number(start);
            self.number(end);
        }
    }

    /// Zero stands for a call that the subject lacks, so a length is written as one more.
    fn optional_length(&mut self, length: Option<usize>) {
        self.number(length.map_or(0, |length| length + 1));
    }

    fn matches(&mut self, matches: &Matches) {
        self.number(matches.is_match.map_or(NO_IS_MATCH, usize::from));
        self.optional_length(matches.find.as_ref().map(|all| all.len()));
        for &span in matches.spans() {
            self.span(Some(span));
        }
        self.optional_length(matches.captures.as_ref().map(|all| all.len()));
        for groups in matches.groups() {
            self.number(groups.len());
            for &span in groups {
                self.span(span);
            }
        }
        self.further_answers(matches);
    }

    /// Each starts with a letter of its own, and takes no room where the case does not ask for it.
    fn further_answers(&mut self, matches: &Matches) {
        for (letter, indexes) in [(b'm', &matches.members), (b's', &matches.set)] {
            if let Some(indexes) = indexes {
                self.0.push(letter);
                self.number(indexes.len());
                indexes.iter().for_each(|&index| self.number(index));
            }
        }
        match &matches.replaced {
            Some(Replaced::Text(text)) => {
                self.0.push(b'r');
                self.text(text);
            }
            Some(Replaced::Refused) => self.0.push(b't'),
            None => {}
        }
        if let Some(pieces) = &matches.pieces {
            self.0.push(b'p');
            self.number(pieces.len());
            pieces.iter().for_each(|piece| self.text(piece));
        }
    }

    pub fn reply(&mut self, reply: &Reply) {
        let answers = match reply {
            Reply::Results(answers) => answers,
            Reply::Rejected(_) => return self.0.push(b'R'),
            Reply::Unsupported(_) => return self.0.push(b'U'),
            _breakdown => return self.0.push(b'X'),
        };
        for answer in answers {
            match answer {
                Answer::Matches(matches) => self.matches(matches),
                Answer::Declined(_) => self.0.push(b'd'),
                Answer::GaveUp(_) => self.0.push(b'g'),
                _panic => self.0.push(b'x'),
            }
        }
    }

    pub fn finish(self) -> Digest {
        let hash: [u8; 32] = Sha256::digest(self.0).into();
        let halves = hash.as_chunks().0;
        Digest { high: u128::from_be_bytes(halves[0]), low: u128::from_be_bytes(halves[1]) }
    }
}
