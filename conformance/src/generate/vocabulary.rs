//! The names of properties and POSIX classes that the generator draws on.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use rexam_engine::internals::Rules;
use rexam_engine::internals::dialect::grammar::POSIX_NAMES;

use crate::case::Case;

const PROPERTIES: &str = "L Lu Ll Lt M Mn N Nd P S Z Zs C Cc Cn Any ASCII Greek Latin Han Cyrillic Common Alphabetic Uppercase \
    Lowercase White_Space Emoji Extended_Pictographic Cased sc=Greek sc=Latin scx=Greek scx=Han Script=Inherited";

/// Only what the rules take.
pub struct Vocabulary {
    pub properties: Vec<&'static str>,
    /// The properties that are peculiar to the dialect.
    pub rare_properties: Vec<&'static str>,
    pub posix_names: Vec<&'static str>,
}

impl Vocabulary {
    pub fn of(rules: Rules) -> &'static Vocabulary {
        static KNOWN: Mutex<BTreeMap<Rules, &'static Vocabulary>> = Mutex::new(BTreeMap::new());
        let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry(rules).or_insert_with(|| Box::leak(Box::new(Vocabulary::new(rules))))
    }

    fn new(rules: Rules) -> Vocabulary {
        let is_valid = |pattern: String| Case::under(rules, &pattern, [""]).hir().is_ok();
        let valid = |names: &'static str| {
            names.split_whitespace().filter(|name| is_valid(format!(r"\p{{{name}}}"))).collect()
        };
        Vocabulary {
            properties: valid(PROPERTIES),
            rare_properties: valid(rules.grammar().sample_properties),
            posix_names: POSIX_NAMES
                .iter()
                .copied()
                .filter(|name| is_valid(format!("[[:{name}:]]")))
                .collect(),
        }
    }
}
