//! The `parse` target, whose inputs are bare patterns.

use rexam_engine::Dialect;
use rexam_engine::internals::syntax::print;
use rexam_oracle::case::Case;
use rexam_oracle::generate::Generator;

/// One mutation in this many changes the tree. The others are libFuzzer's own.
const BY_TREE_EVERY: u32 = 4;

/// Panics unless the text parses without a panic, and printing then parsing gives the same tree.
pub fn parse(input: &[u8]) {
    for case in readings(input) {
        if let Err(difference) = round_trip(&case) {
            panic!("in {}, unicode {}: {difference}", case.dialect, case.options.unicode);
        }
    }
}

/// The input as a pattern of each dialect, in each of its modes.
pub(super) fn readings(input: &[u8]) -> Vec<Case> {
    let text = String::from_utf8_lossy(input);
    let mut cases = Vec::new();
    for &dialect in Dialect::ALL {
        for (unicode, unicode_sets) in [(true, false), (false, false), (true, true)] {
            let mut case = Case::new(dialect, &text, [""]);
            (case.options.unicode, case.options.utf8) = (unicode, unicode);
            case.options.unicode_sets = unicode_sets;
            if !unicode_sets || case.flags().is_some() {
                cases.push(case);
            }
        }
    }
    cases
}

/// Fails with both trees if printing then parsing changes the tree. An invalid pattern passes.
pub(super) fn round_trip(case: &Case) -> Result<(), String> {
    drop(case.hir().map_err(|error| error.to_string()));
    let Ok(tree) = case.tree() else { return Ok(()) };
    let printed = case.with_pattern(print(&tree, case.grammar()));
    let again = printed.tree().map_err(|error| error.to_string());
    if again.as_ref() == Ok(&tree) {
        return Ok(());
    }
    Err(format!("{:?} prints as {:?}\n{tree:?}\n{again:?}", case.pattern, printed.pattern))
}

/// Now and then changes the pattern in `data[..size]` by its tree, and returns its new size.
pub fn mutate_pattern(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> Option<usize> {
    let text = str::from_utf8(&data[..size]).ok().filter(|_| seed.is_multiple_of(BY_TREE_EVERY))?;
    let case = Case::new(Dialect::ALL[seed as usize % Dialect::ALL.len()], text, [""]);
    let pattern = Generator::default().mutant(&case, seed.into()).pattern;
    let room = data.get_mut(..pattern.len()).filter(|_| pattern.len() <= max_size)?;
    room.copy_from_slice(pattern.as_bytes());
    Some(pattern.len())
}
