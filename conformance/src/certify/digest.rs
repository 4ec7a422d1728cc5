//! A digest of answers that does not depend on how the work was split.
//!
//! Each pattern's answers are hashed with SHA-256, and the hashes are added modulo 2^256. That shows
//! any accidental change. It is no defence against a forger: only doing the work again is.

use std::fmt;
use std::ops::AddAssign;
use std::str::FromStr;

use sha2::{Digest as _, Sha256};

use crate::case::answer::{Answer, Matches, Reply, Span};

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
        let half = |digits| u128::from_str_radix(digits, 16).ok();
        let halves = text.split_at_checked(32).filter(|halves| halves.1.len() == 32);
        let digest =
            halves.and_then(|(high, low)| Some(Digest { high: half(high)?, low: half(low)? }));
        digest.ok_or("a digest is 64 hexadecimal digits")
    }
}

/// The bytes that stand for one pattern's answers. Messages are left out, since they may be reworded.
#[derive(Default)]
pub struct Transcript(Vec<u8>);

impl Transcript {
    pub fn number(&mut self, mut number: usize) {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    pub fn text(&mut self, text: &[u8]) {
        self.number(text.len());
        self.0.extend(text);
    }

    fn span(&mut self, span: Option<Span>) {
        self.number(span.is_some().into());
        span.into_iter().flat_map(<[usize; 2]>::from).for_each(|at| self.number(at));
    }

    fn matches(&mut self, matches: &Matches) {
        self.number(matches.is_match.map_or(2, usize::from));
        self.number(matches.find.as_ref().map_or(0, |all| all.len() + 1));
        matches.spans().iter().for_each(|&span| self.span(Some(span)));
        self.number(matches.captures.as_ref().map_or(0, |all| all.len() + 1));
        for groups in matches.groups() {
            self.number(groups.len());
            groups.iter().for_each(|&span| self.span(span));
        }
    }

    pub fn reply(&mut self, reply: &Reply) {
        let answers = match reply {
            Reply::Results(answers) => answers,
            Reply::Rejected(_) => return self.0.push(b'R'),
            Reply::Unsupported(_) => return self.0.push(b'U'),
            Reply::Panicked(_) | Reply::Crashed(_) | Reply::Hung(_) => return self.0.push(b'X'),
        };
        for answer in answers {
            match answer {
                Answer::Matches(matches) => self.matches(matches),
                Answer::Declined(_) => self.0.push(b'd'),
                Answer::GaveUp(_) => self.0.push(b'g'),
                Answer::Panicked(_) => self.0.push(b'x'),
            }
        }
    }

    pub fn finish(self) -> Digest {
        let hash: [u8; 32] = Sha256::digest(self.0).into();
        let halves = hash.as_chunks().0;
        Digest { high: u128::from_be_bytes(halves[0]), low: u128::from_be_bytes(halves[1]) }
    }
}
