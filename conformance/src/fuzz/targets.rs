//! What the libFuzzer targets run. Their inputs are cases in the readable form.
//!
//! This serves the `fuzz/` folder of the same checkout, and may change in any release.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use rexam_engine::Dialect;
use rexam_engine::internals::syntax::print;

use crate::case::{Case, SMALL_BUDGET};
use crate::case_file::{self, Expected};
use crate::error::Result;
use crate::files;
use crate::findings::Finding;
use crate::findings::investigate::{Examination, Investigator};
use crate::findings::known::KnownFaults;
use crate::findings::store::{Store, file_stem};
use crate::generate::Generator;
use crate::judge::tally::Counts;
use crate::judge::{Panel, Verdict};
use crate::subjects::{self, Role};
use crate::text::{thousands, visible};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    /// Stops on a fault of ours, or on a dispute that is not listed. Saves a peer's fault, and goes on.
    DiffEngines,
    /// Stops on any peer's fault that is not listed.
    DiffPeers,
}

/// Inputs between two tables of what each subject answered.
const INPUTS_PER_TABLE: u64 = 20_000;

struct Session {
    investigator: Investigator,
    store: Store,
    counts: std::collections::BTreeMap<String, Counts>,
    inputs: u64,
}

thread_local! {
    static SESSION: RefCell<Option<Session>> = const { RefCell::new(None) };
}

fn argument(prefix: &str) -> Option<String> {
    std::env::args().find_map(|argument| Some(argument.strip_prefix(prefix)?.to_owned()))
}

/// Writes each case under `seeds` into the folder that libFuzzer is about to read as its corpus.
pub fn plant_seeds(seeds: &str, as_bare_patterns: bool) {
    let corpus =
        std::env::args().skip(1).find(|argument| !argument.starts_with('-')).map(PathBuf::from);
    let plant = |corpus: &Path| -> Result<()> {
        for path in files::walk(Path::new(seeds))?
            .iter()
            .filter(|path| path.extension().is_some_and(|e| e == "toml"))
        {
            for (number, test) in case_file::read(path)?.iter().enumerate() {
                let name =
                    format!("seed-{}-{number}", path.file_stem().unwrap_or_default().display());
                let input =
                    if as_bare_patterns { test.case.pattern.clone() } else { text_of(&test.case) };
                files::write(&corpus.join(name), input)?;
            }
        }
        Ok(())
    };
    if let Some(Err(error)) = corpus
        .filter(|corpus| corpus.is_dir() && argument("-merge").is_none())
        .as_deref()
        .map(plant)
    {
        eprintln!("rexam: starting without seeds: {error}");
    }
}

fn text_of(case: &Case) -> String {
    case_file::write("", case, &Expected::Unstated)
}

fn case_of(input: &[u8]) -> Option<Case> {
    let test = case_file::parse(Path::new("input"), str::from_utf8(input).ok()?)
        .ok()?
        .into_iter()
        .next()?;
    test.unsupported.is_none().then_some(Case { budget: SMALL_BUDGET, ..test.case })
}

fn with_session<T>(target: Target, work: impl FnOnce(&mut Session) -> T) -> T {
    let start = || -> Result<Session> {
        let built_in = subjects::built_in();
        let is_examined = |role| target == Target::DiffEngines || role == Role::Peer;
        let names: Vec<String> = built_in
            .iter()
            .map(|s| s.info())
            .filter(|info| is_examined(info.role))
            .map(|info| info.name)
            .collect();
        let investigator = Investigator::new(
            Panel::new(built_in, &names, None)?,
            KnownFaults::load(&[] as &[&str])?,
        );
        let folder = PathBuf::from(argument("-artifact_prefix=").unwrap_or_default() + "findings");
        Ok(Session {
            investigator,
            store: Store::new(Some(folder)),
            counts: Default::default(),
            inputs: 0,
        })
    };
    SESSION.with_borrow_mut(|session| {
        work(session.get_or_insert_with(|| start().expect("the built-in lists are valid")))
    })
}

fn stops(target: Target, finding: &Finding) -> bool {
    !finding.is_known() && (target == Target::DiffPeers || finding.verdict != Verdict::PeerFault)
}

/// Returns whether the input is worth keeping. Aborts the process on a finding that stops the target.
pub fn run(target: Target, input: &[u8]) -> bool {
    let Some(case) = case_of(input) else { return false };
    with_session(target, |session| {
        let examination = session.investigator.examine(&case);
        session.count(&examination);
        for finding in &examination.findings {
            match session.store.add(finding.clone()) {
                Ok(saved) if stops(target, finding) => {
                    let saved = saved.unwrap_or(finding).clone();
                    stop(&mut session.investigator, &saved);
                }
                Ok(Some(saved)) if !saved.is_known() => eprintln!("\n{saved}"),
                Ok(_) => {}
                Err(error) if stops(target, finding) => panic!("{error}\n{finding}"),
                Err(error) => eprintln!("rexam: {error}\n{finding}"),
            }
        }
        // Mutants of a case with a fault in it would mostly find that fault again.
        examination.findings.is_empty()
    })
}

impl Session {
    fn count(&mut self, examination: &Examination) {
        for testimony in &examination.hearing.testimonies {
            *self.counts.entry(self.investigator.panel.label(testimony.subject)).or_default() +=
                Counts::of(&testimony.standings);
        }
        self.inputs += 1;
        if self.inputs.is_multiple_of(INPUTS_PER_TABLE)
            || self.inputs.is_power_of_two() && (1024..INPUTS_PER_TABLE).contains(&self.inputs)
        {
            let row = |(name, counts): (&String, &Counts)| {
                format!(
                    "{name} {} ({} not)",
                    thousands(counts.answered()),
                    thousands(counts.declined + counts.gave_up)
                )
            };
            eprintln!(
                "rexam: cases answered: {}",
                self.counts.iter().map(row).collect::<Vec<_>>().join(", ")
            );
        }
    }
}

fn stop(investigator: &mut Investigator, finding: &Finding) -> ! {
    eprintln!(
        "\n{finding}\n{}",
        case_file::write(
            &file_stem(finding),
            &finding.case,
            &Expected::from_model(&finding.expected)
        )
    );
    eprintln!("  {:<24} {}", "model", finding.expected.show(0));
    for subject in investigator.panel.speaking(finding.case.dialect) {
        let answer = investigator.panel.ask(subject, &finding.case).show(0);
        eprintln!("  {:<24} {}", investigator.panel.label(subject), visible(&answer));
    }
    eprintln!(
        "\nReplay it with: cargo run --release --{}\n",
        finding.replay().trim_start_matches("rexam")
    );
    std::process::abort()
}

/// Changes the case in `data[..size]`, and returns its new size.
pub fn mutate(target: Target, data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    let (generator, seed) = (Generator::default(), u64::from(seed));
    let mut case =
        match case_of(&data[..size]).or_else(|| case_of(&std::fs::read(minimized_file()?).ok()?)) {
            // Under `cargo fuzz tmin`, the best mutation is our own shrinker's result.
            Some(case) if minimized_file().is_some() => {
                let findings =
                    with_session(target, |session| session.investigator.examine(&case).findings);
                findings
                    .into_iter()
                    .find(|finding| stops(target, finding))
                    .map_or(case, |finding| finding.case)
            }
            Some(case) => generator.mutant(&case, seed),
            None => generator.case(seed, seed / 7),
        };
    let room = max_size.min(data.len());
    let mut text = text_of(&case);
    while text.len() > room && case.haystacks.len() > 1 {
        case.haystacks.pop();
        text = text_of(&case);
    }
    if text.len() > room {
        // An input that is no case is ignored.
        data[..1].fill(b'#');
        return 1;
    }
    data[..text.len()].copy_from_slice(text.as_bytes());
    text.len()
}

/// The input that libFuzzer was asked to make smaller.
fn minimized_file() -> Option<String> {
    argument("-minimize_crash_internal_step=")
        .and_then(|_| std::env::args().skip(1).find(|argument| !argument.starts_with('-')))
}

/// Panics unless the text parses without a panic, and printing then parsing gives the same tree.
pub fn parse(input: &[u8]) {
    let text = String::from_utf8_lossy(input);
    for (&dialect, unicode) in
        Dialect::ALL.iter().flat_map(|dialect| [(dialect, true), (dialect, false)])
    {
        let mut case = Case::new(dialect, &text, [""]);
        (case.options.unicode, case.options.utf8) = (unicode, unicode);
        drop(case.hir().map_err(|error| error.to_string()));
        let Ok(tree) = case.tree() else { continue };
        let printed = case.with_pattern(print(&tree, dialect));
        let again = printed.tree().map_err(|error| error.to_string());
        assert!(
            again.as_ref() == Ok(&tree),
            "in {dialect}, unicode {unicode}: {text:?} prints as {:?}\n{tree:?}\n{again:?}",
            printed.pattern
        );
    }
}

/// Now and then changes the pattern in `data[..size]` by its tree, and returns its new size.
pub fn mutate_pattern(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> Option<usize> {
    let text = str::from_utf8(&data[..size]).ok().filter(|_| seed.is_multiple_of(4))?;
    let case = Case::new(Dialect::ALL[seed as usize % Dialect::ALL.len()], text, [""]);
    let pattern = Generator::default().mutant(&case, seed.into()).pattern;
    data.get_mut(..pattern.len())
        .filter(|_| pattern.len() <= max_size)?
        .copy_from_slice(pattern.as_bytes());
    Some(pattern.len())
}
