//! `rexam adapter`
//!
//! The sources in `adapters/` are built into the command. A script is handed to its interpreter as
//! an argument, so it leaves no file behind. The others are compiled once, in the user's cache.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, anyhow, ensure};
use clap::{Args, ValueEnum};
use rexam_engine::internals::Rules;
use rexam_oracle::case::profile::Profile;
use rexam_oracle::subjects::outside::Outside;
use rexam_oracle::text::shell_word;
use rexam_triage::finding::saving;
use serde_json::json;

use super::IsClean;
use crate::report::output::{self, Output};

const PYTHON: &str = if cfg!(windows) { "python" } else { "python3" };
/// Runs its argument without the current folder on the path, where a `re.py` would hide the module.
const PYTHON_LAUNCHER: &str =
    "import sys; sys.path = [folder for folder in sys.path if folder]; exec(sys.argv.pop())";
const JAVA_OPTIONS: [&str; 3] = [
    // A killed JVM would leave this data in the temporary folder.
    "-XX:-UsePerfData",
    // An exception would lose its message once it has been thrown often.
    "-XX:-OmitStackTraceInFastThrow",
    "-XX:+UseSerialGC",
];
const DIGEST_BYTES: usize = 8;

/// Run or copy an adapter, which makes another regex engine speak the subject protocol
#[derive(Args)]
#[command(after_help = "Examples:
  rexam adapter                                    list the adapters
  rexam fuzz --subject-cmd 'rexam adapter node'    examine the node on your PATH
  rexam adapter rust --copy mine                   start an adapter of your own
  rexam adapter rust < /dev/null                   compile it ahead of its first use

The java, go, regcomp and rust adapters are compiled once, into $XDG_CACHE_HOME/rexam or
~/.cache/rexam. CC names the C compiler, and so the library: try CC=musl-gcc.")]
pub struct Arguments {
    /// The adapter to run on standard input and output; without one, they are listed
    name: Option<Adapter>,
    /// Write its source into this folder instead
    #[arg(long, value_name = "DIR", requires = "name")]
    copy: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Adapter {
    Node,
    Python,
    Java,
    Re2,
    Go,
    Regcomp,
    RegcompBasic,
    Rust,
}

struct About {
    name: &'static str,
    engine: &'static str,
    needs: &'static str,
    /// The first is the one that a command names.
    files: &'static [SourceFile],
}

struct SourceFile {
    name: &'static str,
    text: &'static str,
}

macro_rules! source {
    ($name:literal) => {
        source!($name, $name)
    };
    ($name:literal, $path:literal) => {
        SourceFile { name: $name, text: include_str!(concat!("../../adapters/", $path)) }
    };
}

/// The dialects and profiles that no built-in engine speaks, each with the adapter of a real one.
const SPEAKERS: [(&str, Adapter); 10] = [
    ("ecmascript", Adapter::Node),
    ("ecmascript-2024", Adapter::Node),
    ("python", Adapter::Python),
    ("java", Adapter::Java),
    ("re2", Adapter::Re2),
    ("go", Adapter::Go),
    ("posix", Adapter::Regcomp),
    ("gnu", Adapter::Regcomp),
    ("posix-basic", Adapter::RegcompBasic),
    ("gnu-basic", Adapter::RegcompBasic),
];

/// The real engine for these rules, if it has an adapter that can run here.
pub fn real_engine(rules: Rules, timeout: Duration) -> Option<Outside> {
    let speaks = |name: &str| name.parse().is_ok_and(|profile: Profile| profile.rules() == rules);
    let (_, adapter) = SPEAKERS.into_iter().find(|(name, _)| speaks(name))?;
    let program = shell_word(std::env::current_exe().ok()?.to_str()?);
    let engine =
        Outside::start(&format!("{program} adapter {}", adapter.about().name), timeout, None)
            .ok()?;
    // A release that asks to be probed may have other rules.
    engine.profile().is_some().then_some(engine)
}

impl Adapter {
    fn about(self) -> About {
        match self {
            Adapter::Node => About {
                name: "node",
                engine: "Node's RegExp",
                needs: "Node 20 or later",
                files: &[source!("node.js")],
            },
            Adapter::Python => About {
                name: "python",
                engine: "Python's re",
                needs: "Python 3.11 or later",
                files: &[source!("python_re.py")],
            },
            Adapter::Java => About {
                name: "java",
                engine: "java.util.regex",
                needs: "JDK 11 or later",
                files: &[source!("Adapter.java")],
            },
            Adapter::Re2 => About {
                name: "re2",
                engine: "RE2",
                needs: "Python with the google-re2 package",
                files: &[source!("google_re2.py")],
            },
            Adapter::Go => About {
                name: "go",
                engine: "Go's regexp",
                needs: "Go 1.19 or later",
                files: &[source!("regexp.go")],
            },
            Adapter::Regcomp => About {
                name: "regcomp",
                engine: "the C library's regcomp, with extended syntax",
                needs: "a C compiler",
                files: &[source!("regcomp.c")],
            },
            Adapter::RegcompBasic => About {
                name: "regcomp-basic",
                engine: "the same, with basic syntax",
                ..Adapter::Regcomp.about()
            },
            Adapter::Rust => About {
                name: "rust",
                engine: "the regex-lite crate, as an example",
                needs: "Cargo",
                // Cargo does not package a folder that has a file named Cargo.toml.
                files: &[
                    source!("Cargo.toml", "rust/Cargo.toml.in"),
                    source!("main.rs", "rust/main.rs"),
                ],
            },
        }
    }

    /// The command that starts the built-in copy, which is compiled first if it must be.
    fn command(self) -> anyhow::Result<Command> {
        let script = self.about().files[0].text;
        Ok(match self {
            Adapter::Node => command("node", &["-e", script]),
            Adapter::Python | Adapter::Re2 => command(PYTHON, &["-c", PYTHON_LAUNCHER, script]),
            Adapter::Java => {
                // The classes must still load when the user changes to an older Java.
                let javac = command("javac", &["--release", "11", "-d", ".", "Adapter.java"]);
                let mut java = command("java", &JAVA_OPTIONS);
                java.arg("-cp").arg(self.compile(javac, "")?).arg("Adapter");
                java
            }
            Adapter::Go => {
                // The engine is linked in, so each release needs its own copy.
                let mut version = command("go", &["version"]);
                let release =
                    version.output().map_err(|cause| self.cannot_start(&version, cause))?;
                let go = command("go", &["build", "-o", "adapter", "regexp.go"]);
                Command::new(
                    self.compile(go, &String::from_utf8_lossy(&release.stdout))?.join("adapter"),
                )
            }
            Adapter::Regcomp | Adapter::RegcompBasic => {
                let cc = std::env::var("CC").unwrap_or_else(|_| "cc".to_owned());
                let folder =
                    self.compile(command(&cc, &["-O", "-o", "adapter", "regcomp.c"]), &cc)?;
                let mut adapter = Command::new(folder.join("adapter"));
                adapter.args(matches!(self, Adapter::RegcompBasic).then_some("basic"));
                adapter
            }
            Adapter::Rust => {
                let cargo = command("cargo", &["build", "--quiet", "--target-dir", "target"]);
                Command::new(self.compile(cargo, "")?.join("target/debug/adapter"))
            }
        })
    }

    /// The shell command that starts a copy in `folder`.
    fn command_line(self, folder: &Path) -> String {
        let word = |name| shell_word(&folder.join(name).to_string_lossy());
        let file = word(self.about().files[0].name);
        match self {
            Adapter::Node => format!("node {file}"),
            Adapter::Python | Adapter::Re2 => format!("{PYTHON} {file}"),
            Adapter::Java => format!("java {file}"),
            Adapter::Go => format!("go run {file}"),
            // Several may start at once, so each compiles under a name of its own.
            Adapter::Regcomp => {
                format!("cc {file} -o {0}.$$ && mv {0}.$$ {0} && {0}", word("adapter"))
            }
            Adapter::RegcompBasic => Adapter::Regcomp.command_line(folder) + " basic",
            Adapter::Rust => format!("cargo run --quiet --manifest-path {file}"),
        }
    }

    /// Runs `compiler` on the sources in the cache, unless that was done. Returns their folder,
    /// of which each `toolchain` has its own.
    ///
    /// One process compiles at a time, and marks the folder as its last step. If it is killed, the
    /// next goes on in the same folder, so nothing piles up and nothing unfinished is run.
    fn compile(self, mut compiler: Command, toolchain: &str) -> anyhow::Result<PathBuf> {
        let About { name, files, .. } = self.about();
        let folder = cache()?.join(format!("{name}-{}", digest(files, toolchain)));
        let mark = folder.join("compiled");
        if mark.exists() {
            return Ok(folder);
        }
        let cannot_write = || format!("cannot write to {}", folder.display());
        fs::create_dir_all(&folder).with_context(cannot_write)?;
        let lock = File::create(folder.join("lock")).with_context(cannot_write)?;
        let mut lock = fd_lock::RwLock::new(lock);
        let _guard = lock.write().with_context(cannot_write)?;
        if mark.exists() {
            return Ok(folder);
        }
        for file in files {
            fs::write(folder.join(file.name), file.text).with_context(cannot_write)?;
        }
        // Standard input and output belong to the protocol.
        compiler.current_dir(&folder).stdin(Stdio::null()).stdout(std::io::stderr());
        let status = compiler.status().map_err(|cause| self.cannot_start(&compiler, cause))?;
        ensure!(status.success(), "cannot compile the {name} adapter in {}", folder.display());
        File::create(mark).with_context(cannot_write)?;
        Ok(folder)
    }

    fn cannot_start(self, command: &Command, cause: std::io::Error) -> anyhow::Error {
        let About { name, needs, .. } = self.about();
        let program = Path::new(command.get_program());
        if cause.kind() == ErrorKind::NotFound && program.is_relative() {
            anyhow!("{} is not on the PATH; the {name} adapter needs {needs}", program.display())
        } else {
            anyhow!("cannot start {}: {cause}", program.display())
        }
    }
}

fn command(program: &str, arguments: &[&str]) -> Command {
    let mut command = Command::new(program);
    command.args(arguments);
    command
}

/// A folder of the user's own. In a shared one, somebody else could plant a program.
fn cache() -> anyhow::Result<PathBuf> {
    let named = |variable| std::env::var_os(variable).map(PathBuf::from);
    let in_home = std::env::home_dir().map(|home| home.join(".cache"));
    let choices = [named("XDG_CACHE_HOME"), named("LOCALAPPDATA"), in_home];
    let cache = choices.into_iter().flatten().find(|folder| folder.is_absolute());
    Ok(cache.context("there is no cache folder; set XDG_CACHE_HOME")?.join("rexam"))
}

fn digest(files: &[SourceFile], toolchain: &str) -> String {
    let texts: String = files.iter().map(|file| file.text).chain([toolchain]).collect();
    saving::digest(&texts, DIGEST_BYTES)
}

pub fn run(Arguments { name, copy }: &Arguments, out: &mut Output) -> anyhow::Result<IsClean> {
    match (*name, copy) {
        (None, _) => list(out),
        (Some(adapter), Some(folder)) => copy_into(folder, adapter, out)?,
        (Some(adapter), None) => {
            let mut command = adapter.command()?;
            let cause = hand_over(&mut command);
            return Err(adapter.cannot_start(&command, cause));
        }
    }
    Ok(true)
}

/// Becomes `command`, so that killing this process kills the engine. Returns only on failure.
#[cfg(unix)]
fn hand_over(command: &mut Command) -> std::io::Error {
    std::os::unix::process::CommandExt::exec(command)
}

/// Runs `command` and exits with its status. Returns only on failure.
#[cfg(not(unix))]
fn hand_over(command: &mut Command) -> std::io::Error {
    match command.status() {
        Ok(status) => std::process::exit(status.code().unwrap_or(2)),
        Err(cause) => cause,
    }
}

fn list(out: &mut Output) {
    let mut rows = vec![output::header(&["name", "engine", "needs"])];
    let mut entries = Vec::new();
    for adapter in Adapter::value_variants() {
        let About { name, engine, needs, files } = adapter.about();
        let files: Vec<_> = files.iter().map(|file| file.name).collect();
        rows.push([name, engine, needs].map(str::to_owned).to_vec());
        entries.push(json!({ "name": name, "engine": engine, "needs": needs, "files": files }));
    }
    out.table(&rows, 3);
    out.line("\nUse one with: rexam fuzz --subject-cmd 'rexam adapter NAME'");
    out.json(|| json!({ "adapters": entries }));
}

fn copy_into(folder: &Path, adapter: Adapter, out: &mut Output) -> anyhow::Result<()> {
    let About { name, files, .. } = adapter.about();
    let cannot_create = || format!("cannot create {}", folder.display());
    let folder = std::path::absolute(folder).with_context(cannot_create)?;
    let paths: Vec<_> = files.iter().map(|file| folder.join(file.name)).collect();
    // All are checked first, so that a refusal leaves no half of a copy.
    for path in &paths {
        let is_free = path.symlink_metadata().is_err();
        ensure!(is_free, "{} exists already; choose another folder", path.display());
    }
    fs::create_dir_all(&folder).with_context(cannot_create)?;
    for (path, file) in paths.iter().zip(files) {
        let written =
            File::create_new(path).and_then(|mut new| new.write_all(file.text.as_bytes()));
        written.with_context(|| format!("cannot write {}", path.display()))?;
        out.line(format_args!("Wrote {}", path.display()));
    }
    let command = adapter.command_line(&folder);
    out.line(format_args!("Use it with: rexam fuzz --subject-cmd {}", shell_word(&command)));
    let paths: Vec<_> = paths.iter().map(|path| path.to_string_lossy()).collect();
    out.json(|| json!({ "name": name, "files": paths, "subject_cmd": command }));
    Ok(())
}
