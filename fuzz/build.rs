//! Builds the harness for the fuzz targets, with instrumentation only where it is of use.
//!
//! cargo-fuzz gives one set of flags to every crate, and stable Cargo cannot vary them. Counters and
//! a sanitizer in the harness make a target some twenty times slower, and guide it by the wrong code.
//! So under cargo-fuzz the harness is no dependency: this script has a second Cargo build it, with
//! flags for each crate. Nothing else in the checkout needs a wrapper or a nightly feature.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

const ENGINE: &str = "rexam-engine";
const RUST_PEERS: [&str; 5] =
    ["regex", "regex-automata", "regex-syntax", "aho-corasick", "fancy-regex"];

/// Counters on the edges between blocks, and no tracing: our mutator has no use for comparisons.
const COUNTERS: [&str; 4] = [
    "-Cpasses=sancov-module",
    "-Cllvm-args=-sanitizer-coverage-level=3",
    "-Cllvm-args=-sanitizer-coverage-inline-8bit-counters",
    "-Cllvm-args=-sanitizer-coverage-pc-table",
];

/// Checks that would cost much of the run. The sanitizer sees what the first would, and the others
/// concern pointers to locals, of which the engine has none.
const COSTLY_CHECKS_OFF: [&str; 3] = [
    "-Zub-checks=no",
    "-Cllvm-args=-asan-use-after-return=never",
    "-Cllvm-args=-asan-use-after-scope=0",
];

/// cargo-fuzz's flags, by what they are for.
#[derive(Default)]
struct Flags<'a> {
    sanitizer: Vec<&'a str>,
    /// What every crate with counters gets besides them.
    checks: Vec<&'a str>,
    for_all: Vec<&'a str>,
}

impl<'a> Flags<'a> {
    fn sort(encoded: &'a str) -> Flags<'a> {
        let mut flags = Flags::default();
        for flag in encoded.split('\x1f').filter(|flag| !flag.is_empty()) {
            let has = |words: &[&str]| words.iter().any(|word| flag.contains(word));
            if has(&["sancov", "sanitizer-coverage", "codegen-units="]) {
                // `COUNTERS` and the profile stand for these.
            } else if has(&["sanitizer"]) {
                flags.sanitizer.push(flag);
            } else if has(&["debug-assertions", "simplifycfg"]) {
                flags.checks.push(flag);
            } else {
                flags.for_all.push(flag);
            }
        }
        flags
    }
}

fn variable(name: &str) -> Result<String, String> {
    env::var(name).map_err(|cause| format!("{name}: {cause}"))
}

/// Has PCRE2's C code call `pcre2_coverage.c` in each block, and returns the flag that does it.
fn count_in_pcre2() -> Result<&'static str, String> {
    // ClusterFuzzLite's own flags for C already give it counters.
    let has_counters = variable("CFLAGS").is_ok_and(|flags| flags.contains("fuzzer-no-link"));
    if has_counters || variable("CARGO_CFG_TARGET_OS")? != "linux" {
        return Ok("");
    }
    let mut callback = cc::Build::new();
    callback.file("pcre2_coverage.c").link_lib_modifier("+whole-archive");
    callback.try_compile("pcre2_coverage").map_err(|cause| cause.to_string())?;
    // libFuzzer has a function of this name, which only says that it is no longer supported.
    println!("cargo::rustc-link-arg=-Wl,--wrap=__sanitizer_cov_trace_pc");
    Ok("-fsanitize-coverage=trace-pc")
}

/// The sanitizer hands each comparison of two slices to libFuzzer, for a mutator that only `parse`
/// has. The other targets get a plain comparison.
fn compare_without_tracing() -> Result<(), String> {
    if variable("CARGO_CFG_TARGET_OS")? == "linux" {
        let mut plain = cc::Build::new();
        plain.file("plain_bcmp.c").link_lib_modifier("+whole-archive");
        plain.try_compile("plain_bcmp").map_err(|cause| cause.to_string())?;
        for target in ["diff_engines", "diff_peers"] {
            println!("cargo::rustc-link-arg-bin={target}=-Wl,--wrap=bcmp");
        }
    }
    Ok(())
}

fn build_harness(checkout: &Path) -> Result<(), String> {
    let encoded = variable("CARGO_ENCODED_RUSTFLAGS")?;
    let flags = Flags::sort(&encoded);
    if flags.sanitizer.iter().any(|flag| flag.ends_with("memory") || flag.ends_with("thread")) {
        return Err("the sanitizer must be address, leak or none".to_owned());
    }
    let (target, folder) =
        (variable("TARGET")?, PathBuf::from(variable("OUT_DIR")?).join("harness"));
    let mut cargo = Command::new(variable("CARGO")?);
    cargo.current_dir(checkout).args(["build", "--locked", "--profile=fuzz", "--target", &target]);
    cargo.args(["--package=rexam", "--lib", "--no-default-features", "--target-dir"]).arg(&folder);
    cargo.env("RUSTC_BOOTSTRAP", "1").arg("-Zprofile-rustflags");
    cargo.env("CARGO_ENCODED_RUSTFLAGS", flags.for_all.join("\x1f"));
    compare_without_tracing()?;
    let users_c_flags = variable("TARGET_CFLAGS").unwrap_or_default();
    let c_flags = format!("{users_c_flags} {}", count_in_pcre2()?);
    cargo.env(format!("CFLAGS_{}", target.replace(['-', '.'], "_")), c_flags);

    let mut set_flags = |package: &str, own: &[&str]| {
        cargo.arg(format!("--config=profile.fuzz.package.{package}.rustflags={own:?}"));
    };
    let guiding = [&COUNTERS[..], &flags.checks, &COSTLY_CHECKS_OFF].concat();
    set_flags(ENGINE, &[&guiding[..], &flags.sanitizer].concat());
    RUST_PEERS.iter().for_each(|peer| set_flags(peer, &guiding));
    if flags.sanitizer.iter().any(|flag| flag.ends_with("address")) {
        set_flags("rexam-triage", &["--cfg=address_sanitizer"]);
    }

    let status = cargo.status().map_err(|cause| format!("Cargo cannot be started: {cause}"))?;
    if !status.success() {
        return Err("the harness did not build".to_owned());
    }
    let built = folder.join(target).join("fuzz");
    println!("cargo::rustc-link-search=crate={}", built.display());
    for dependencies in [built.join("deps"), folder.join("fuzz/deps")] {
        println!("cargo::rustc-link-search=dependency={}", dependencies.display());
    }
    Ok(())
}

fn main() -> ExitCode {
    println!("cargo::rerun-if-changed=build.rs");
    if env::var_os("CARGO_CFG_FUZZING").is_none() {
        return ExitCode::SUCCESS;
    }
    for source in [
        "pcre2_coverage.c",
        "plain_bcmp.c",
        "../Cargo.toml",
        "../Cargo.lock",
        "../engine",
        "../conformance",
    ] {
        println!("cargo::rerun-if-changed={source}");
    }
    let fuzz_folder = PathBuf::from(env!("CARGO_MANIFEST_DIR"));
    match build_harness(fuzz_folder.parent().unwrap_or(&fuzz_folder)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(cause) => {
            eprintln!("error: {cause}");
            ExitCode::FAILURE
        }
    }
}
