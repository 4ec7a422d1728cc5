//! The flags that a user gives beside a pattern, in a dialect that can also write them in it.
//!
//! Those that every dialect has become options of the case, so that another dialect can take them
//! over. The others are written in front of the pattern.

use rexam_engine::internals::{Flag, Flags};

use super::{Case, CaseOptions};

/// Asks for every match, as a case does anyway.
const GLOBAL: char = 'g';
/// PHP turns Unicode on with it, and a case has that on anyway.
const UNICODE: char = 'u';

/// The option that stands for these flags, if there is one.
fn option_for(options: &mut CaseOptions, flags: Flags) -> Option<&mut bool> {
    let portable = [
        (Flag::CaseInsensitive, &mut options.case_insensitive),
        (Flag::MultiLine, &mut options.multi_line),
        (Flag::DotAll, &mut options.dot_all),
    ];
    portable.into_iter().find_map(|(flag, option)| (Flags::of(&[flag]) == flags).then_some(option))
}

#[doc(hidden)]
impl Case {
    /// The case with these flags, as its dialect spells them.
    pub fn with_flags(&self, letters: &str) -> Result<Case, String> {
        let (rules, mut options) = (self.rules(), self.options);
        if rules.grammar().outside_flags {
            return Ok(Case { options: options.with_flags(letters, rules)?, ..self.clone() });
        }
        let known = rules.grammar().flags;
        let (mut rest, mut written) = (letters, String::new());
        while let Some(letter) = rest.chars().next() {
            let Some(&(name, flags)) = known.iter().find(|(name, _)| rest.starts_with(name)) else {
                if letter != GLOBAL && !(letter == UNICODE && options.unicode) {
                    let names: Vec<&str> = known.iter().map(|&(name, _)| name).collect();
                    let names = names.join(", ");
                    return Err(format!("there is no flag {letter:?}: use one of {names}"));
                }
                rest = &rest[letter.len_utf8()..];
                continue;
            };
            match option_for(&mut options, flags) {
                Some(option) => *option = true,
                None if letter == UNICODE && self.options.unicode => {}
                None => written += name,
            }
            rest = &rest[name.len()..];
        }
        Ok(Case { options, ..self.with_leading_flags(&written) })
    }

    /// The case with its flags written in the pattern, if the dialect writes them there.
    pub fn with_flags_inside(&self) -> Case {
        let (grammar, mut options) = (self.rules().grammar(), self.options);
        let inside = grammar.flags.iter().filter(|_| !grammar.outside_flags);
        let written: String = inside
            .filter(|&&(_, flags)| option_for(&mut options, flags).is_some_and(std::mem::take))
            .map(|&(name, _)| name)
            .collect();
        let leading = self.pattern.strip_prefix("(?").and_then(|rest| rest.split_once(')'));
        let can_join = |letters: &str| {
            letters.chars().all(|letter| letter.is_ascii_lowercase() && !written.contains(letter))
        };
        match leading.filter(|(letters, _)| can_join(letters)) {
            Some((letters, rest)) => {
                Case { options, ..self.with_pattern(format!("(?{written}{letters}){rest}")) }
            }
            None => Case { options, ..self.with_leading_flags(&written) },
        }
    }

    /// The case with those flags of `other` that its own dialect has too.
    pub fn with_flags_of(mut self, other: &Case) -> Case {
        let (outside, theirs) = (self.flag_options(), other.options);
        let inside = self.rules().grammar().flags.iter().map(|&(_, flags)| flags);
        for flags in inside.filter(|_| outside.is_empty()) {
            if let Some(option) = option_for(&mut self.options, flags) {
                *option = option_for(&mut theirs.clone(), flags).is_some_and(|is_on| *is_on);
            }
        }
        let ours = &mut self.options;
        ours.case_insensitive |= theirs.case_insensitive && outside.contains(&"case-insensitive");
        ours.multi_line |= theirs.multi_line && outside.contains(&"multi-line");
        ours.dot_all |= theirs.dot_all && outside.contains(&"dot-all");
        ours.sticky |= theirs.sticky && outside.contains(&"sticky");
        ours.unicode_sets |= theirs.unicode_sets && outside.contains(&"unicode-sets");
        self
    }

    fn with_leading_flags(&self, letters: &str) -> Case {
        let mut pattern = self.pattern.clone();
        if !letters.is_empty() {
            // A setting such as `(*UTF)` must stay first.
            let settings = self.tree().map_or(Vec::new(), |tree| tree.settings.clone());
            let after_settings = settings.iter().map(|name| "(*)".len() + name.len()).sum();
            pattern.insert_str(after_settings, &format!("(?{letters})"));
        }
        self.with_pattern(pattern)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::case::profile::Profile;

    fn inside(dialect: &str, pattern: &str, letters: &str) -> Result<String, String> {
        let case = Case::under(dialect.parse::<Profile>()?.rules(), pattern, [""]);
        Ok(case.with_flags(letters)?.with_flags_inside().pattern)
    }

    #[test]
    fn each_dialect_spells_its_own_flags() {
        for (dialect, pattern, letters, written) in [
            ("rust", "a", "gi", "(?i)a"),
            ("python", "a", "aiu", "(?ia)a"),
            ("oniguruma", "a", "m", "(?m)a"),
            ("pcre2", "(*UTF)(*LIMIT_MATCH=9)a", "iuxx", "(*UTF)(*LIMIT_MATCH=9)(?i)(?xx)a"),
            ("ecmascript", "a", "i", "a"),
        ] {
            assert_eq!(inside(dialect, pattern, letters).as_deref(), Ok(written));
        }
        assert!(inside("re2", "a", "x").unwrap_err().contains("no flag 'x'"));
    }
}
