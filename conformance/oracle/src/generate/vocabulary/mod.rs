//! The names of properties and POSIX classes that the generator draws on.

pub mod properties;

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use rexam_engine::internals::Rules;
use rexam_engine::internals::dialect::grammar::POSIX_NAMES;

use self::properties::PROPERTY_VALUES;
use super::dice::Dice;
use crate::case::Case;
use crate::case::unicode_versions::{Earlier, OLDEST};

/// The properties that patterns often have.
const PROPERTIES: &str = "L Lu Ll Lt M Mn N Nd P S Z Zs C Cc Cn Any ASCII Greek Latin Han Cyrillic Common Alphabetic Uppercase \
    Lowercase White_Space Emoji Extended_Pictographic Cased sc=Greek sc=Latin scx=Greek scx=Han Script=Inherited";

/// Only what the rules take.
pub struct Vocabulary {
    rules: Rules,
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

    /// A name of any of Unicode's properties, unless the rules lack the one that is drawn.
    ///
    /// What an engine with older data would seem to get wrong is left to the record of real engines.
    /// A profile is probed only for the usual properties, so it gets no others.
    pub fn any_property(&self, dice: &mut Dice) -> Option<String> {
        let value = &PROPERTY_VALUES[dice.below(PROPERTY_VALUES.len())];
        if self.rules.is_profile() || !value.has_history() {
            return None;
        }
        let mut names = value.names();
        let first = dice.below(names.len());
        names.rotate_left(first);
        names.into_iter().find(|name| {
            let hir = Case::under(self.rules, &format!(r"\p{{{name}}}"), [""]).hir();
            let members = hir.ok().and_then(|hir| hir.root.as_set());
            let members = members.zip(Earlier::of(OLDEST));
            members.is_some_and(|((set, _), oldest)| !oldest.named_class(&set).is_empty())
        })
    }

    fn new(rules: Rules) -> Vocabulary {
        let is_valid = |pattern: String| Case::under(rules, &pattern, [""]).hir().is_ok();
        let valid = |names: &'static str| {
            names.split_whitespace().filter(|name| is_valid(format!(r"\p{{{name}}}"))).collect()
        };
        Vocabulary {
            rules,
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
