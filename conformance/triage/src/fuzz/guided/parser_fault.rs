//! Reproduces what the `parse` target checks of one input, and shrinks an input that fails.
//!
//! The parser is what is at fault, so the text is cut as characters and not by its tree.

use rexam_oracle::case::Case;
use rexam_oracle::subjects::guard;

use super::parser::{readings, round_trip};
use crate::shrink::{Units, shorten};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParserSymptom {
    Panic,
    /// Printing its tree and parsing that gives another tree.
    RoundTrip,
}

pub struct ParserFault {
    /// The text, with the dialect and the options in which it fails.
    pub case: Case,
    pub symptom: ParserSymptom,
    pub message: String,
}

type ParserCheck = fn(&Case) -> Result<(), String>;

impl ParserFault {
    /// The first fault that the target would stop on, with a text from which nothing can be cut.
    pub fn minimized(input: &[u8]) -> Option<ParserFault> {
        minimized_by(round_trip, input)
    }
}

fn fault_in(check: ParserCheck, case: Case) -> Option<ParserFault> {
    let (symptom, message) = match guard::catch(|| check(&case)) {
        Ok(Ok(())) => return None,
        Ok(Err(message)) => (ParserSymptom::RoundTrip, message),
        Err(message) => (ParserSymptom::Panic, message),
    };
    Some(ParserFault { case, symptom, message })
}

fn minimized_by(check: ParserCheck, input: &[u8]) -> Option<ParserFault> {
    let mut fault = readings(input).into_iter().find_map(|case| fault_in(check, case))?;
    loop {
        let before = fault.case.pattern.clone();
        let _never_stopped = shorten(before.clone().into(), Units::Characters, |texts| {
            let mut faults = texts.iter().filter_map(|text| {
                fault_in(check, fault.case.with_pattern(String::from_utf8_lossy(text).into()))
            });
            let Some(smaller) = faults.find(|smaller| smaller.symptom == fault.symptom) else {
                return Ok(None);
            };
            fault = smaller;
            Ok(Some(fault.case.pattern.clone().into()))
        });
        // No cut takes away an empty group that a quantifier needs.
        let plainer =
            fault_in(check, fault.case.with_pattern(fault.case.pattern.replace("()", "a")));
        fault = plainer.filter(|plainer| plainer.symptom == fault.symptom).unwrap_or(fault);
        if fault.case.pattern == before {
            return Some(fault);
        }
    }
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;

    use super::*;

    /// In one dialect, it panics on a valid pattern with `{2}`, and misprints one with `é`.
    fn faulty(case: &Case) -> Result<(), String> {
        if case.dialect != Dialect::Pcre2 || case.tree().is_err() {
            return Ok(());
        }
        assert!(!case.pattern.contains("{2}"), "planted");
        if case.pattern.contains('é') { Err("misprinted".to_owned()) } else { Ok(()) }
    }

    #[test]
    fn raw_bytes_shrink_to_a_text_with_the_same_symptom() {
        let shrunk = |input: &[u8]| {
            let fault = minimized_by(faulty, input)?;
            assert_eq!(fault.case.dialect, Dialect::Pcre2);
            Some((fault.case.pattern, fault.symptom))
        };
        let (pattern, symptom) = shrunk(b"\xFF(?:x|\xC3\xA9)+a{2}[b-d]\0").unwrap();
        assert!(pattern.ends_with("{2}") && pattern.chars().count() == 4, "{pattern}");
        assert_eq!(symptom, ParserSymptom::Panic);
        assert_eq!(shrunk(b"\xFF(?:x)\xC3\xA9+"), Some(("é".to_owned(), ParserSymptom::RoundTrip)));
        assert_eq!(shrunk(b"\xFFa"), None);
    }
}
