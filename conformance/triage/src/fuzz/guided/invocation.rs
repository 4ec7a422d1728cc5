//! What a fuzz target was called to do, read from the arguments that libFuzzer also reads.

use std::path::PathBuf;

use rexam_oracle::error::{Error, Result};

use crate::FailOn;

/// The flags that suit our mutator. They come before the user's own, which therefore win.
const LIBFUZZER_FLAGS: [&str; 4] = [
    // Its bookkeeping grows with the corpus, and needs to see the inputs that we reject.
    "-entropic=0",
    // Room for a haystack of 64 KB, with escapes.
    "-max_len=262144",
    // The harness keeps things between inputs, and each would start a search for leaks. The
    // search when the program ends is still made.
    "-detect_leaks=0",
    // Naming each newly reached function stalls the run, and floods the terminal.
    "-print_funcs=0",
];

/// Most of AddressSanitizer's time would go to noting a stack for each allocation, to holding freed
/// memory back, and to checking `memcpy`, which our engine's unsafe code never calls. To name the
/// frames of a stop takes as long as to run the seeds. Replaying an input leaves these options out,
/// and so does all four.
const SANITIZER_OPTIONS: &str = "malloc_context_size=0:max_malloc_fill_size=0:quarantine_size_mb=0:\
    thread_local_quarantine_size_kb=0:replace_intrin=0:intercept_intrin=0:replace_str=0:\
    intercept_strlen=0:intercept_strchr=0:intercept_strndup=0:symbolize=0";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FuzzerMode {
    /// Grows a corpus.
    Fuzz,
    /// Picks the inputs that a corpus needs, as `cargo fuzz cmin` does.
    Merge,
    /// Runs the files that it is given.
    Replay,
    /// Makes one failing input smaller, as `cargo fuzz tmin` does.
    Minimize,
}

#[derive(Clone, Debug)]
pub struct Invocation {
    pub mode: FuzzerMode,
    /// The corpus that new inputs are written to, or the input to replay or to minimize.
    pub first_path: Option<PathBuf>,
    /// What the names of the files that libFuzzer saves begin with.
    pub artifact_prefix: String,
    pub fail_on: Option<FailOn>,
    pub plants_seeds: bool,
}

impl Invocation {
    /// libFuzzer ignores the flags that start with two dashes, so those are ours.
    pub fn read(arguments: &[String]) -> Result<Invocation> {
        let value =
            |prefix| arguments.iter().rev().find_map(|argument| argument.strip_prefix(prefix));
        let is_on = |prefix| value(prefix).is_some_and(|value| value != "0");
        let is_ours = |flag: &str| flag == "--no-seeds" || flag.starts_with("--fail-on=");
        if let Some(flag) = arguments.iter().find(|flag| flag.starts_with("--") && !is_ours(flag)) {
            return Err(Error::usage(format!(
                "there is no flag {flag}: a fuzz target takes --fail-on=VERDICT, --no-seeds, \
                 and libFuzzer's flags, which have one dash"
            )));
        }
        let first_path = arguments.iter().find(|word| !word.starts_with('-')).map(PathBuf::from);
        let mode = if is_on("-minimize_crash_internal_step=") {
            FuzzerMode::Minimize
        } else if is_on("-merge=") || is_on("-merge_inner=") || is_on("-set_cover_merge=") {
            FuzzerMode::Merge
        } else if first_path.as_ref().is_some_and(|path| path.is_file()) {
            FuzzerMode::Replay
        } else {
            FuzzerMode::Fuzz
        };
        Ok(Invocation {
            mode,
            first_path,
            artifact_prefix: value("-artifact_prefix=").unwrap_or_default().to_owned(),
            fail_on: value("--fail-on=").map(str::parse).transpose().map_err(Error::usage)?,
            plants_seeds: !arguments.iter().any(|flag| flag == "--no-seeds"),
        })
    }

    pub fn findings_folder(&self) -> PathBuf {
        PathBuf::from(format!("{}findings", self.artifact_prefix))
    }
}

/// Starts this program over with the flags that suit it, unless it has them. A target has no other
/// way to set them, since the sanitizer has read its own before any code of ours runs.
pub fn restart_tuned(arguments: &[String]) {
    if LIBFUZZER_FLAGS.iter().all(|flag| arguments.iter().any(|given| given == flag)) {
        return;
    }
    let Ok(program) = std::env::current_exe() else { return };
    let users_options = std::env::var("ASAN_OPTIONS").unwrap_or_default();
    let mut command = std::process::Command::new(program);
    command.args(LIBFUZZER_FLAGS).args(arguments);
    command.env("ASAN_OPTIONS", format!("{SANITIZER_OPTIONS}:{users_options}"));
    #[cfg(unix)]
    {
        let cause = std::os::unix::process::CommandExt::exec(&mut command);
        eprintln!("rexam: going on with libFuzzer's own defaults, which are slower: {cause}");
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(line: &str) -> Result<Invocation> {
        Invocation::read(&line.split(' ').map(str::to_owned).collect::<Vec<_>>())
    }

    #[test]
    fn the_mode_follows_from_libfuzzers_arguments() {
        let lines = [
            "-runs=9 src",
            "-merge=0 src",
            "-merge=1 src tests",
            "Cargo.toml",
            "-minimize_crash_internal_step=1 Cargo.toml",
        ];
        let modes = lines.map(|line| read(line).unwrap().mode);
        assert_eq!(
            modes,
            [
                FuzzerMode::Fuzz,
                FuzzerMode::Fuzz,
                FuzzerMode::Merge,
                FuzzerMode::Replay,
                FuzzerMode::Minimize
            ]
        );
    }

    #[test]
    fn our_flags_are_read_and_a_misspelt_one_is_refused() {
        let invocation = read("--fail-on=own-fault --no-seeds -artifact_prefix=out/").unwrap();
        assert_eq!((invocation.fail_on, invocation.plants_seeds), (Some(FailOn::OwnFault), false));
        assert_eq!(invocation.findings_folder(), PathBuf::from("out/findings"));
        for wrong in ["--fail-on own-fault", "--fail-on=never", "--no-seed"] {
            assert!(read(wrong).is_err(), "{wrong}");
        }
    }
}
