//! The faults that are already understood: the built-in lists, and what the user adds.
//!
//! An [`entry`] of a list has a [`cure`] and controls, with which [`explain`] tests whether a failure
//! has its cause. A finding that the user has [`accepted`] has a cause to compare with instead.

mod accepted;
mod cure;
mod entry;
mod explain;

use std::collections::HashMap;
use std::path::Path;

use rexam_oracle::case::case_file::{self, Test};
use rexam_oracle::case::files;
use rexam_oracle::error::{Error, Result};
use rexam_oracle::judge::SubjectId;
use rexam_oracle::subjects::{pcre2_ffi, pcre2_older};
use serde::{Deserialize, Serialize};

use self::accepted::Accepted;
#[cfg(test)]
pub use self::cure::{Cure, WrittenCure};
pub use self::entry::KnownFault;
pub use self::explain::Standing;

/// The name and the text of each built-in list. The last is that of the PCRE2 which many systems
/// have, and the others are those of the pinned peers. Of two entries that both explain a failure, the
/// earlier names it.
pub const BUILT_IN: [(&str, &str); 4] = [
    ("open-disputes.toml", include_str!("../../data/open-disputes.toml")),
    ("known-faults.toml", include_str!("../../data/known-faults.toml")),
    ("kept-findings.toml", include_str!("../../data/kept-findings.toml")),
    ("older-pcre2-faults.toml", include_str!("../../data/older-pcre2-faults.toml")),
];

/// A list or a finding. It is read only once, since it may be a pipe.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ListFile {
    pub path: String,
    pub text: String,
}

impl ListFile {
    /// A folder stands for the TOML files in it.
    pub fn read_all(paths: &[impl AsRef<Path>]) -> Result<Vec<ListFile>> {
        let mut lists = Vec::new();
        for path in paths.iter().map(AsRef::as_ref) {
            for path in if path.is_dir() { files::toml_files(path)? } else { vec![path.to_owned()] }
            {
                lists.push(ListFile {
                    text: files::read_text(&path)?,
                    path: path.to_string_lossy().into(),
                });
            }
        }
        Ok(lists)
    }
}

#[derive(Default)]
pub struct KnownFaults {
    /// The entries that have cures.
    pub entries: Vec<KnownFault>,
    accepted: Vec<Accepted>,
    /// By entry and subject, whether the entry's case is still wrong and its controls still right.
    confirmed: HashMap<(usize, SubjectId), bool>,
}

impl KnownFaults {
    /// The built-in entries, and what is in the given lists, findings and folders of findings.
    pub fn load(more: &[impl AsRef<Path>]) -> Result<KnownFaults> {
        KnownFaults::of(&ListFile::read_all(more)?)
    }

    /// The same, from files that have been read.
    pub fn of(lists: &[ListFile]) -> Result<KnownFaults> {
        let mut known = KnownFaults::default();
        for ListFile { path, text } in lists {
            let path = Path::new(path);
            case_file::parse(path, text)?.iter().try_for_each(|test| known.add(path, test))?;
        }
        let linked = Some(pcre2_ffi::version()).filter(|version| version != pcre2_older::BUNDLED);
        for (name, text) in &BUILT_IN[..BUILT_IN.len() - usize::from(linked.is_none())] {
            let path = Path::new(name);
            for test in case_file::parse(path, text)? {
                known.entries.extend(KnownFault::built_in(path, &test, linked.clone())?);
                known.add_finding(path, &test, true)?;
            }
        }
        Ok(known)
    }

    /// Only what the user has added.
    pub fn without_built_in(mut self) -> KnownFaults {
        self.entries.retain(|entry| !entry.is_built_in);
        self.accepted.retain(|accepted| !accepted.is_built_in);
        self
    }

    fn add_finding(&mut self, path: &Path, test: &Test, is_built_in: bool) -> Result<()> {
        let Some(table) = &test.finding else { return Ok(()) };
        let accepted = Accepted::finding(test, table, is_built_in);
        self.accepted.extend(accepted.map_err(|cause| Error::on_line(path, test.line, cause))?);
        Ok(())
    }

    fn add(&mut self, path: &Path, test: &Test) -> Result<()> {
        match (KnownFault::of(path, test)?, &test.finding) {
            (Some(fault), _) if fault.cures.is_empty() => {
                self.accepted.push(Accepted::entry(fault))
            }
            (Some(fault), _) => self.entries.push(fault),
            (None, Some(_)) => self.add_finding(path, test, false)?,
            (None, None) => {
                let cause = "this is neither a known fault, which has a [test.fault] table, nor a \
                             finding, which has a [test.finding] table";
                return Err(Error::on_line(path, test.line, cause));
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use rexam_oracle::judge::Panel;
    use rexam_oracle::subjects;

    use super::*;
    use crate::experiment::Observation;

    #[test]
    fn every_built_in_entry_is_well_formed() {
        for (name, text) in BUILT_IN {
            let path = Path::new(name);
            for test in case_file::parse(path, text).unwrap() {
                let Some(fault) = KnownFault::of(path, &test).unwrap() else {
                    assert_eq!(test.finding.unwrap()["verdict"].as_str(), Some("peer-fault"));
                    continue;
                };
                assert!(!fault.cures.is_empty() && fault.controls().count() > 1, "{}", test.name);
            }
        }
    }

    #[test]
    fn each_entry_passes_its_controls_and_alone_explains_its_case() {
        let mut panel = Panel::new(subjects::built_in(), &[], None).unwrap();
        let entries = KnownFaults::load(&[] as &[&str]).unwrap().entries;
        let mut complaints = Vec::new();
        for (index, entry) in entries.iter().enumerate() {
            let (name, case) = (&entry.test.name, &entry.test.case);
            let mut known = KnownFaults { entries: entries.clone(), ..KnownFaults::default() };
            for subject in panel.speaking(case.rules()) {
                if !entry.names(panel.info(subject)) {
                    continue;
                }
                let label = panel.label(subject);
                for control in entry.controls() {
                    let seen = Observation::new(&mut panel, subject, control);
                    if seen.symptom(0).is_some() {
                        complaints.push(format!("{name}: {label} fails {}", seen.case.pattern));
                    }
                }
                let seen = Observation::new(&mut panel, subject, case.clone());
                let wrong: Vec<_> = seen.result.wrong().collect();
                match known.standings(&mut panel, subject, case, &wrong)[..] {
                    [] => {}
                    [Standing::Known(entry_index) | Standing::Likely(entry_index)]
                        if entry_index == index => {}
                    [Standing::Known(entry_index) | Standing::Likely(entry_index)] => {
                        complaints.push(format!(
                            "{name}: for {label} it is {}",
                            entries[entry_index].test.name
                        ));
                    }
                    ref other => complaints.push(format!("{name}: for {label} it is {other:?}")),
                }
            }
        }
        assert!(complaints.is_empty(), "{complaints:#?}");
    }
}
