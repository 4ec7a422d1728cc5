//! The options that an outside engine may offer to take.

use serde::{Deserialize, Serialize};

use super::{Case, CaseOptions, MatchPolicy, surrogates};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Offer {
    /// Haystacks that are any bytes, with Unicode off.
    Bytes,
    Start,
    Longest,
    OwnIteration,
    /// Lone surrogates, in haystacks and in results.
    Surrogates,
    /// It reports only where matches end.
    Ends,
}

impl Offer {
    /// Those that a greeting lists under `options`.
    pub const NAMED: [(&str, Offer); 5] = [
        ("bytes", Offer::Bytes),
        ("start", Offer::Start),
        ("longest", Offer::Longest),
        ("own-iteration", Offer::OwnIteration),
        ("surrogates", Offer::Surrogates),
    ];
}

impl Case {
    /// Whether the haystacks are bytes, each of which is one character.
    pub fn is_on_bytes(&self) -> bool {
        !self.options.utf8 && !self.options.unicode && !self.flag_options().contains(&"unicode")
    }

    /// The options, less those that an engine with these offers can be told.
    pub fn options_beyond(&self, offers: &[Offer]) -> CaseOptions {
        let mut options = self.options;
        let reaches_every_end =
            |(_, end): &mut (usize, usize)| self.haystacks.iter().all(|text| text.len() <= *end);
        // A set is asked only which of its patterns match.
        for offer in offers.iter().filter(|&&offer| offer == Offer::Bytes || !self.is_set()) {
            match offer {
                Offer::Bytes if self.is_on_bytes() => {
                    (options.utf8, options.unicode) = (true, true)
                }
                Offer::Start => drop(options.bounds.take_if(reaches_every_end)),
                Offer::Longest if options.kind == MatchPolicy::LeftmostLongest => {
                    options.kind = MatchPolicy::LeftmostFirst;
                }
                // An engine's own iterator seldom takes a start.
                Offer::OwnIteration if self.options.bounds.is_none() => {
                    options.own_iteration = false
                }
                Offer::Ends => options.ends_only = false,
                _ => {}
            }
        }
        options
    }

    /// Why an engine with these offers cannot be asked about this haystack, if it cannot.
    pub fn objection_to(&self, haystack: &[u8], offers: &[Offer]) -> Option<&'static str> {
        let (start, _) = self.options.range(haystack);
        let is_text = |part: &[u8]| {
            let may_have_halves = offers.contains(&Offer::Surrogates) && self.grammar().code_units;
            str::from_utf8(part).is_ok() || may_have_halves && surrogates::to_utf16(part).is_some()
        };
        match () {
            () if self.is_on_bytes() => None,
            () if !is_text(haystack) => Some("the text is not UTF-8"),
            () if !is_text(&haystack[..start]) => Some("the start lies inside a character"),
            () => None,
        }
    }
}
