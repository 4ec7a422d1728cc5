//! The `parse` target, whose inputs are bare patterns.

use rexam_engine::Dialect;
use rexam_engine::internals::syntax::print;

use crate::case::Case;
use crate::generate::Generator;

/// One mutation in this many changes the tree. The others are libFuzzer's own.
const BY_TREE_EVERY: u32 = 4;

/// Panics unless the text parses without a panic, and printing then parsing gives the same tree.
pub fn parse(input: &[u8]) {
    let text = String::from_utf8_lossy(input);
    for &dialect in Dialect::ALL {
        for (unicode, unicode_sets) in [(true, false), (false, false), (true, true)] {
            let mut case = Case::new(dialect, &text, [""]);
            (case.options.unicode, case.options.utf8) = (unicode, unicode);
            case.options.unicode_sets = unicode_sets;
            if unicode_sets && case.flags().is_none() {
                continue;
            }
            drop(case.hir().map_err(|error| error.to_string()));
            let Ok(tree) = case.tree() else { continue };
            let printed = case.with_pattern(print(&tree, case.grammar()));
            let again = printed.tree().map_err(|error| error.to_string());
            assert!(
                again.as_ref() == Ok(&tree),
                "in {dialect}, unicode {unicode}: {text:?} prints as {:?}\n{tree:?}\n{again:?}",
                printed.pattern
            );
        }
    }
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
