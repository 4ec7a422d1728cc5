//! The command that shows a finding again.

use std::path::Path;

use rexam_oracle::case::Case;
use rexam_oracle::case::asks::SetSearch;
use rexam_oracle::text::{escape, shell_word};

use super::Finding;

/// A command with more of a haystack than this would flood a terminal.
const LONGEST_TYPED_HAYSTACK: usize = 4096;

impl Finding {
    pub(super) fn has_long_haystack(&self) -> bool {
        self.case.haystack().len() > LONGEST_TYPED_HAYSTACK
    }

    /// Whether the case has something that the command line of `rexam check` cannot carry.
    fn needs_file_to_replay(&self) -> bool {
        self.case.first_option_beyond_flags().is_some()
            || self.case.rules().is_profile() && self.command.is_none()
            || !self.case.asks.calls.is_empty()
            || !self.case.warm_up.is_empty()
            || !self.case.earlier_requests.is_empty()
            || self.has_long_haystack()
            || self.case.shown_pattern().contains('\0')
            || self.case.template().is_some_and(|template| template.contains('\0'))
            || self.case.set_search() != SetSearch::Leftmost
            || self.case.patterns().is_some_and(|patterns| patterns.is_empty())
    }

    /// A command that shows the disagreement again.
    pub fn replay(&self) -> String {
        let mut subject = String::new();
        // Without the flag, only the built-in engines would be asked, and all would seem well.
        let stand_in = self.is_linked_in.then(|| format!("<a command that runs {}>", self.subject));
        let command = self.command.clone().or(stand_in);
        let baseline =
            self.between_builds.as_ref().and_then(|builds| builds.baseline_command.clone());
        for (flag, value) in [
            ("--subject-cmd", &command),
            ("--baseline-cmd", &baseline),
            ("--profile", &self.profile),
        ] {
            subject.extend(value.iter().map(|value| format!(" {flag} {}", shell_word(value))));
        }
        match &self.file {
            Some(file) if self.needs_file_to_replay() => {
                let path = Path::new(".").join(file);
                let command = if baseline.is_some() { "minimize" } else { "conform" };
                format!("rexam {command}{subject} {}", shell_word(&path.to_string_lossy()))
            }
            _ => check_command(&self.case, &subject),
        }
    }
}

/// `rexam check`, for the first haystack of a case without options.
pub fn check_command(case: &Case, more_flags: &str) -> String {
    let haystack = escape(case.haystack());
    let escapes = if haystack.contains('\\') { " --escapes" } else { "" };
    let patterns = case.patterns().unwrap_or_else(|| vec![case.pattern.clone()]);
    let pattern = patterns.first().map_or("", String::as_str);
    let dashes = if pattern.starts_with('-') || haystack.starts_with('-') { " --" } else { "" };
    let (pattern, haystack) = (shell_word(pattern), shell_word(&haystack));
    let mut asks = String::new();
    asks.extend(case.template().map(|template| format!(" --replace {}", shell_word(template))));
    asks.extend(case.splits().then_some(" --split"));
    asks.extend((case.is_set() && patterns.len() == 1).then_some(" --set"));
    asks.extend(patterns.iter().skip(1).map(|other| format!(" --also {}", shell_word(other))));
    let own_flags = case.flags().filter(|_| case.options != Default::default());
    let flags = own_flags.map_or(String::new(), |flags| format!(" --flags {}", shell_word(&flags)));
    format!(
        "rexam check --dialect {}{flags}{asks}{more_flags}{escapes}{dashes} {pattern} {haystack}",
        case.dialect
    )
}

#[cfg(all(test, unix))]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use rexam_engine::Dialect;
    use rexam_oracle::text::{unescape, visible};

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(150) })]

        #[test]
        fn each_shell_reads_back_the_pattern_and_the_haystack(
            pattern in r#"([-a0'"`$\\()!%*;&~ \t\r\n\x01\x1B\x7F\x{85}\x{200D}é😀]|`echo x`|\$\(echo x\)){0,8}"#,
            haystack in prop::collection::vec(prop::sample::select(b"-an'`$\\\t\n\0\x81\xC3\xA9".to_vec()), 0..6),
        ) {
            let command = visible(&check_command(&Case::new(Dialect::default(), &pattern, [haystack.clone()]), ""));
            let script = format!("rexam() {{ for word; do printf '%s\\0' \"$word\"; done; }}; {command}");
            for shell in ["sh", "dash", "bash"] {
                // Not every system has each of the other two.
                let output = match std::process::Command::new(shell).args(["-c", &script]).output() {
                    Err(_) if shell != "sh" => continue,
                    output => String::from_utf8(output?.stdout)?,
                };
                let words: Vec<&str> = output.split_terminator('\0').collect();
                let [.., given_pattern, given] = words[..] else { panic!("{shell}: {command}") };
                let given = if words.contains(&"--escapes") { unescape(given) } else { given.into() };
                prop_assert_eq!((given_pattern, &given), (&*pattern, &haystack), "{}: {}", shell, command);
            }
        }
    }
}
