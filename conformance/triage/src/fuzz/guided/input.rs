//! A fuzz input, which is one case in the readable form, and how one leads to the next.

use std::path::Path;

use rexam_oracle::case::case_file;
use rexam_oracle::case::case_file::Expected;
use rexam_oracle::case::files;
use rexam_oracle::case::{Case, SMALL_BUDGET};
use rexam_oracle::error::{Error, Result};

/// A comment, which holds no case. libFuzzer takes no empty input.
const NO_CASE: &[u8] = b"#";

pub fn text_of(case: &Case) -> String {
    case_file::write("", case, &Expected::Unstated)
}

pub fn case_of(input: &[u8]) -> Option<Case> {
    let text = str::from_utf8(input).ok()?;
    let test = case_file::parse(Path::new("input"), text).ok()?.into_iter().next()?;
    test.unsupported.is_none().then_some(Case { budget: SMALL_BUDGET, ..test.case })
}

/// Writes the case into `room`, without the longest haystacks if need be, and returns its size.
pub fn write(mut case: Case, room: &mut [u8]) -> usize {
    let mut text = text_of(&case);
    while text.len() > room.len() && case.haystacks.len() > 1 {
        let longest = (0..case.haystacks.len()).max_by_key(|&index| case.haystacks[index].len());
        case.haystacks.remove(longest.unwrap_or(0));
        text = text_of(&case);
    }
    let input = if text.len() <= room.len() { text.as_bytes() } else { NO_CASE };
    room[..input.len()].copy_from_slice(input);
    input.len()
}

/// Writes each case of the files under `seeds` into `corpus`, in the form that `input_of` gives.
pub fn plant_seeds(seeds: &Path, corpus: &Path, input_of: fn(&Case) -> String) -> Result<()> {
    for path in &files::toml_files(seeds)? {
        let stem = path.file_stem().unwrap_or_default().display();
        for (number, test) in case_file::read(path)?.iter().enumerate() {
            let (seed, input) =
                (corpus.join(format!("seed-{stem}-{number}")), input_of(&test.case));
            // `files::write` would wait for the disk, and each start writes the seeds anew.
            std::fs::write(&seed, input).map_err(|cause| Error::io(&seed, cause))?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use rexam_engine::Dialect;

    use super::*;

    #[test]
    fn a_case_loses_its_longest_haystacks_to_fit() {
        let case = Case::new(Dialect::Pcre2, "a", ["a", &"b".repeat(500), "c"]);
        let haystacks_in = |size: usize| {
            let mut room = vec![0; size];
            let written = write(case.clone(), &mut room);
            case_of(&room[..written]).map(|case| case.haystacks.concat().len())
        };
        assert_eq!([1000, 100, 10].map(haystacks_in), [Some(502), Some(2), None]);
    }
}
