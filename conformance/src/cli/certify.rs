//! `rexam certify`

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{bail, ensure};
use clap::Args;
use rexam_oracle::case::files;
use rexam_oracle::subjects;
use rexam_oracle::text::{counted, visible};
use serde_json::json;

use super::certify_probe::require_answers;
use super::{IsClean, PageArguments, SubjectArguments, jobs};
use crate::certify::CertifyPlan;
use crate::certify::certificate::{Certificate, Shard, differences};
use crate::certify::family::{self, Family, Level};
use crate::certify::results::Met;
use crate::report::output::{BAD, GOOD, Output, note, progress};
use crate::report::{self, certify_page};
use crate::workers::Lineup;

const MOST_DIFFERENCES_SHOWN: usize = 20;
/// The first two releases share one.
const EARLIER_VERSIONS: [&str; 1] = ["0.1.0"];

/// Check every small pattern on every short haystack, prove DFAs equivalent, and write it down
#[derive(Args)]
#[command(after_help = "Examples:
  rexam certify --out certificate.json
  rexam certify --verify certificate.json
  rexam certify --level full --shard 1/3 --out 1.json
  rexam certify --merge 1.json 2.json 3.json --out certificate.json")]
pub struct Arguments {
    /// How far the families reach
    #[arg(long, default_value = "quick")]
    level: Level,
    /// Do only this part of the work, from 1/N to N/N
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Take the families from this file, not the built-in ones
    #[arg(long, value_name = "FILE")]
    families: Option<PathBuf>,
    /// Write the certificate here
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    /// Show each configuration of each engine, and every detail
    #[arg(long)]
    verbose: bool,
    #[command(flatten)]
    pages: PageArguments,
    /// Join the certificates of all shards into that of the unsplit run
    #[arg(long, value_name = "FILE", num_args = 1.., conflicts_with_all = ["level", "shard", "families", "verify", "names", "command"])]
    merge: Vec<PathBuf>,
    /// Do a certificate's work again, and compare
    #[arg(long, value_name = "FILE", conflicts_with_all = ["level", "shard", "families", "names"])]
    verify: Option<PathBuf>,
    /// Processes to run at once [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    #[command(flatten)]
    subjects: SubjectArguments,
}

/// Fails if the outside subject, or one of the `chosen` built-in ones, would answer nothing.
fn plan(
    lineup: &Lineup,
    chosen: &[String],
    families: Vec<Family>,
    shard: Shard,
) -> anyhow::Result<CertifyPlan> {
    let panel = &mut lineup.safe_investigator()?.panel;
    let plan = CertifyPlan::new(panel, families, shard)?;
    require_answers(panel, chosen, &plan.scope)?;
    Ok(plan)
}

fn carry_out(
    plan: CertifyPlan,
    shard: Shard,
    lineup: &Lineup,
    jobs: usize,
) -> anyhow::Result<Certificate> {
    let started = Instant::now();
    let bar = progress(plan.size());
    note(format_args!(
        "Checking {} with {}",
        counted(plan.size(), "pattern"),
        counted(jobs as u64, "job")
    ));
    let results = plan.run(lineup, jobs, |results| {
        bar.set_position(results.patterns);
        bar.set_message(counted(results.disagreements.len() as u64, "disagreement"));
    });
    bar.finish_and_clear();
    let results = results?;
    note(format_args!("That took {:.1} s", started.elapsed().as_secs_f64()));
    Ok(Certificate { shard, scope: plan.scope, results })
}

/// Fails if a whole run holds no check, or none of its outside subject. A shard may be empty.
fn require_checks(Certificate { shard, scope, results }: &Certificate) -> anyhow::Result<()> {
    if *shard != Shard::WHOLE {
        return Ok(());
    }
    let counts = results.by_subject();
    for (name, _) in scope.versions.iter().filter(|(_, version)| version.outside) {
        let has_checks = counts.get(name).is_some_and(|count| count.agreed + count.differed > 0);
        ensure!(has_checks, "nothing was checked: {} answered no case", visible(name));
    }
    ensure!(results.checks() > 0, "nothing was checked: no case was answered");
    Ok(())
}

/// What doing a certificate's work again has shown.
struct Verification {
    found: Certificate,
    /// Where the file cannot be right.
    differences: Vec<String>,
    /// The release that wrote it, if that is an earlier one, and the keys that differ for that reason.
    earlier: Option<(String, Vec<String>)>,
}

fn verify(path: &Path, mut lineup: Lineup, jobs: usize) -> anyhow::Result<Verification> {
    let (stated, written) = Certificate::read(path)?;
    let is_earlier = EARLIER_VERSIONS.contains(&&*stated.scope.rexam);
    let built_in: Vec<String> =
        subjects::built_in().iter().map(|subject| subject.info().name).collect();
    for (name, version) in &stated.scope.versions {
        match (version.outside, &lineup.command) {
            (true, None) => {
                bail!("{}: this is about {}; add its --subject-cmd", path.display(), visible(name))
            }
            (true, Some(_)) => {}
            (false, _) if is_earlier && !built_in.contains(name) => {}
            (false, _) => lineup.names.push(name.clone()),
        }
    }
    let families = stated.scope.bounds.iter().map(|bounds| bounds.family.clone()).collect();
    let mut plan = plan(&lineup, &[], families, stated.shard)?;
    plan.keep_earlier_level(&stated.scope.level)?;
    plan.checks_front_end = stated.results.front_end.is_some();
    // What is wrong on the face of it needs no long run.
    let mut on_paper = Certificate { scope: plan.scope.clone(), ..stated.clone() };
    if is_earlier {
        on_paper.scope.take_release_of(&stated.scope);
    }
    let on_its_face = differences(&written, &on_paper.document());
    if !on_its_face.is_empty() {
        return Ok(Verification { found: on_paper, differences: on_its_face, earlier: None });
    }
    let found = carry_out(plan, stated.shard, &lineup, jobs)?;
    let document = found.document();
    if !is_earlier {
        return Ok(Verification {
            differences: differences(&written, &document),
            found,
            earlier: None,
        });
    }
    let mut differences = differences(
        &json!({ "patterns": written["patterns"] }),
        &json!({ "patterns": document["patterns"] }),
    );
    let is_new =
        |met: &&Met| !stated.results.disagreements.iter().any(|old| old.cause == met.cause);
    let new = found.results.disagreements.iter().filter(is_new);
    differences.extend(
        new.map(|Met { exhibit, .. }| format!("today {} on {}", exhibit.headline, exhibit.pattern)),
    );
    let keys = written.as_object().into_iter().flat_map(|all| all.keys());
    let changed =
        keys.filter(|&key| key != "rexam" && written[key] != document[key]).cloned().collect();
    Ok(Verification { found, differences, earlier: Some((stated.scope.rexam, changed)) })
}

fn print_differences(out: &mut Output, path: &Path, differences: &[String]) {
    out.line(format_args!("{BAD}This certificate does not hold.{BAD:#} In {}:", path.display()));
    for difference in differences.iter().take(MOST_DIFFERENCES_SHOWN) {
        out.line(format_args!("  {}", visible(difference)));
    }
    out.json(|| json!({ "verified": false, "differences": differences }));
}

pub fn run(arguments: Arguments, out: &mut Output) -> anyhow::Result<IsClean> {
    let lineup = arguments.subjects.lineup(None)?;
    let jobs = jobs(arguments.jobs);
    arguments.out.iter().try_for_each(|path| files::check_writable(path))?;
    arguments.pages.check_writable()?;
    let mut earlier_release = None;
    let certificate = if let Some(path) = &arguments.verify {
        let Verification { found, differences, earlier } = verify(path, lineup, jobs)?;
        earlier_release = earlier;
        if !differences.is_empty() {
            arguments.pages.write(|| certify_page::not_verified(&differences))?;
            print_differences(out, path, &differences);
            return Ok(false);
        }
        found
    } else if arguments.merge.is_empty() {
        let families = family::load(arguments.families.as_deref(), arguments.level)?;
        let shard = arguments.shard.unwrap_or(Shard::WHOLE);
        let mut plan = plan(&lineup, &lineup.names, families, shard)?;
        let has_choice = !lineup.names.is_empty() || lineup.command.is_some();
        plan.checks_front_end = plan.has_built_in_level() && !has_choice && shard.index == 1;
        carry_out(plan, shard, &lineup, jobs)?
    } else {
        Certificate::merge(&arguments.merge)?
    };
    require_checks(&certificate)?;
    let mut document = certificate.document();
    if let Some(path) = &arguments.out {
        files::write(path, format!("{document:#}\n"))?;
    }
    arguments.pages.write(|| certify_page::of(&certificate))?;
    report::certificate::print(out, &certificate, arguments.verbose);
    if let Some((release, changed)) = earlier_release {
        out.paragraph(format_args!(
            "{GOOD}It still holds{GOOD:#}: rexam {release} wrote this certificate, and its families show no other \
            disagreement today. Only that release can verify its own figures. The keys that cannot be compared: {}.",
            changed.join(", ")
        ));
        document["verified"] = changed.iter().all(|key| key == "versions").into();
        document["earlier_release"] =
            json!({ "rexam": release, "still_holds": true, "not_compared": changed });
    } else if arguments.verify.is_some() {
        out.line(format_args!(
            "{GOOD}Verified{GOOD:#}: the work gives the same certificate again."
        ));
        document["verified"] = true.into();
    }
    out.json(|| document);
    Ok(certificate.results.disagreements.is_empty())
}
