//! The flags of ECMAScript and POSIX, which stand outside the pattern, and are options of a case.

use rexam_engine::internals::Rules;

use super::{Case, CaseOptions};

/// The names of the options that the flags stand for.
const FLAG_OPTIONS: &[&str] =
    &["case-insensitive", "multi-line", "dot-all", "unicode", "unicode-sets", "sticky"];
/// POSIX has only the first two.
const POSIX_FLAGS: usize = 2;

impl CaseOptions {
    /// These options with just the flags in `letters`.
    pub fn with_flags(self, letters: &str, rules: Rules) -> Result<CaseOptions, String> {
        let has = |letter| letters.contains(letter);
        if rules.grammar().notation.is_posix() {
            // AT&T's files and Tcl write `n` for `REG_NEWLINE`.
            return match letters.chars().find(|&letter| !"imn".contains(letter)) {
                Some(unknown) => Err(format!(
                    "there is no flag {unknown:?}: use i for REG_ICASE, and m for REG_NEWLINE"
                )),
                None => Ok(CaseOptions {
                    case_insensitive: has('i'),
                    multi_line: has('m') || has('n'),
                    ..self
                }),
            };
        }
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
    /// In ECMAScript, they are `"u"` unless the subject is [`with_flags`](crate::subjects::Info::with_flags).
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
        let of_dialect = letters.into_iter().take(self.flag_options().len());
        let given = of_dialect.filter_map(|(letter, is_on)| is_on.then_some(letter));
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
        self.options.first_beyond(self.flag_options())
    }

    /// The names of the options that the dialect has flags for, outside the pattern.
    pub fn flag_options(&self) -> &'static [&'static str] {
        match self.rules().grammar() {
            grammar if !grammar.outside_flags => &[],
            grammar if grammar.notation.is_posix() => &FLAG_OPTIONS[..POSIX_FLAGS],
            _ => FLAG_OPTIONS,
        }
    }

    /// The case with a leading `(?im)` or `(?-u)` taken out of the pattern, if its flags stand outside.
    pub fn with_leading_flags_outside(self) -> Case {
        if let Some(rest) =
            self.pattern.strip_prefix("(?-u)").filter(|_| self.flag_options().contains(&"unicode"))
        {
            let options = CaseOptions { unicode: false, unicode_sets: false, ..self.options };
            return Case { options, ..self.with_pattern(rest.to_owned()) };
        }
        let leading = self.pattern.strip_prefix("(?").and_then(|rest| rest.split_once(')'));
        let is_movable = |letters: &str| {
            !letters.is_empty() && letters.chars().all(|letter| "ims".contains(letter))
        };
        let moved =
            leading.filter(|(letters, _)| is_movable(letters)).and_then(|(letters, rest)| {
                let options =
                    self.options.with_flags(&(self.flags()? + letters), self.rules()).ok()?;
                Some(Case { options, ..self.with_pattern(rest.to_owned()) })
            });
        moved.unwrap_or(self)
    }
}
