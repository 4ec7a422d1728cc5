//! ECMAScript's flags, which stand outside the pattern, and are options of a case.

use super::{Case, CaseOptions};

/// The names of the options that the flags stand for.
const FLAG_OPTIONS: &[&str] =
    &["case-insensitive", "multi-line", "dot-all", "unicode", "unicode-sets", "sticky"];

impl CaseOptions {
    /// These options with just the flags in `letters`.
    pub fn with_flags(self, letters: &str) -> Result<CaseOptions, String> {
        let has = |letter| letters.contains(letter);
        // `d` and `g` change what a call returns, and not what matches.
        if let Some(unknown) = letters.chars().find(|&letter| !"dgimsuvy".contains(letter)) {
            return Err(format!("there is no flag {unknown:?}: use i, m, s, u, v and y"));
        } else if let Some(twice) =
            letters.chars().find(|&letter| letters.matches(letter).count() > 1)
        {
            return Err(format!("the flag {twice} is given twice"));
        } else if has('u') && has('v') {
            return Err("the flags u and v exclude each other".to_owned());
        }
        Ok(CaseOptions {
            case_insensitive: has('i'),
            multi_line: has('m'),
            dot_all: has('s'),
            unicode: has('u') || has('v'),
            unicode_sets: has('v'),
            sticky: has('y'),
            ..self
        })
    }
}

impl Case {
    /// The flags that stand outside the pattern, like `"iu"`, if the dialect has such flags.
    ///
    /// They are `"u"` unless the subject is [`with_flags`](crate::subjects::Info::with_flags).
    pub fn flags(&self) -> Option<String> {
        let CaseOptions {
            case_insensitive,
            multi_line,
            dot_all,
            unicode,
            unicode_sets,
            sticky,
            ..
        } = self.options;
        let letters = [
            ('i', case_insensitive),
            ('m', multi_line),
            ('s', dot_all),
            ('u', unicode && !unicode_sets),
            ('v', unicode_sets),
            ('y', sticky),
        ];
        let given = letters.into_iter().filter_map(|(letter, is_on)| is_on.then_some(letter));
        self.rules().grammar().outside_flags.then(|| given.collect())
    }
}

#[doc(hidden)]
impl Case {
    /// The flags, if they say all that the options do.
    pub fn flags_for_all_options(&self) -> Option<String> {
        self.flags().filter(|_| self.first_option_beyond_flags().is_none())
    }

    /// The first option in use that is not one of the flags outside the pattern.
    pub fn first_option_beyond_flags(&self) -> Option<&'static str> {
        self.options.first_beyond(if self.rules().grammar().outside_flags {
            FLAG_OPTIONS
        } else {
            &[]
        })
    }

    /// The case with a leading `(?im)` or `(?-u)` taken out of the pattern, if its flags stand outside.
    pub fn with_leading_flags_outside(self) -> Case {
        if let Some(rest) = self.pattern.strip_prefix("(?-u)").filter(|_| self.flags().is_some()) {
            let options = CaseOptions { unicode: false, unicode_sets: false, ..self.options };
            return Case { options, ..self.with_pattern(rest.to_owned()) };
        }
        let leading = self.pattern.strip_prefix("(?").and_then(|rest| rest.split_once(')'));
        let is_movable = |letters: &str| {
            !letters.is_empty() && letters.chars().all(|letter| "ims".contains(letter))
        };
        let moved =
            leading.filter(|(letters, _)| is_movable(letters)).and_then(|(letters, rest)| {
                let options = self.options.with_flags(&(self.flags()? + letters)).ok()?;
                Some(Case { options, ..self.with_pattern(rest.to_owned()) })
            });
        moved.unwrap_or(self)
    }
}
