//! Replaces and splits as the dialect's own engine does, whatever the type of the haystack.

mod choices;
mod extended;
mod forcing;
mod reader;
mod steps;
mod syntaxes;
mod template;

use std::ops::Range;

pub use self::choices::Substitution;
use self::steps::Steps;
use self::template::{Replaceable, Template};
use super::normalizing::{restore, restore_pieces, spell_out_cuts};
use crate::automata::search::{Search, UNSET};
use crate::dialect::options::{Flag, Options};
use crate::dialect::replacing::SplitPoints;
use crate::error::{Error, Result};
use crate::meta::searcher::Searcher;
use crate::unicode::normalized::Normalized;

/// The haystack, with its matches replaced.
pub fn substitute(
    searcher: &mut Searcher,
    options: &Options,
    haystack: &[u8],
    written: &[u8],
    how: Substitution,
) -> Result<Vec<u8>> {
    let syntax = options.rules.semantics().template_syntax;
    if how.extended && !syntax.is_strict() {
        return Err(Error::unsupported("an extended template in this dialect"));
    }
    let template = match Template::read(written, searcher.hir(), options, how) {
        Err(error) if !syntax.is_read_at_first_match() => return Err(error),
        read => read,
    };
    let needs_groups = template.as_ref().is_ok_and(Template::needs_groups);
    let mut slots = vec![UNSET; if needs_groups { 2 * searcher.hir().names.len() } else { 2 }];
    let limit = how.limit.unwrap_or(usize::MAX);
    let text = Normalized::new(options.normalization, haystack);
    let mut steps = Steps::new(text.text(), options);
    if let Some(spelled) =
        spell_out_cuts(&text, limit, &mut slots, |search| steps.next(searcher, search))?
    {
        return substitute(searcher, options, &spelled, written, how);
    }
    let mut steps = Steps::new(text.text(), options);
    let kept = |between: Range<usize>| if how.replacements_only { &[] } else { &haystack[between] };
    let (mut replaced, mut copied) = (Vec::new(), 0);
    for _ in 0..limit {
        if !steps.next(searcher, &mut slots)? {
            break;
        }
        restore(&mut slots, &text, copied);
        let template = template.as_ref().map_err(Error::clone)?;
        replaced.extend_from_slice(kept(copied..slots[0]));
        let found = Replaceable { haystack, slots: &slots, mark: searcher.mark() };
        template.expand(&found, &mut replaced)?;
        copied = slots[1];
    }
    replaced.extend_from_slice(kept(copied..haystack.len()));
    Ok(replaced)
}

/// Where the texts between the matches lie.
pub fn pieces(
    searcher: &mut Searcher,
    options: &Options,
    haystack: &[u8],
) -> Result<Vec<Range<usize>>> {
    let text = Normalized::new(options.normalization, haystack);
    let mut pieces = plain_pieces(searcher, options, text.text())?;
    restore_pieces(&mut pieces, &text);
    Ok(pieces)
}

fn plain_pieces(
    searcher: &mut Searcher,
    options: &Options,
    haystack: &[u8],
) -> Result<Vec<Range<usize>>> {
    let skips_empty_at_start = match options.rules.semantics().split_points {
        SplitPoints::AsReplaced => false,
        SplitPoints::NotEmptyAtStart => true,
        SplitPoints::NotEmptyAtEdges => return pieces_within_edges(searcher, options, haystack),
    };
    let mut steps = Steps::new(haystack, options);
    let (mut pieces, mut from, mut slots) = (Vec::new(), 0, [UNSET; 2]);
    while steps.next(searcher, &mut slots)? {
        if !(skips_empty_at_start && slots[1] == 0) {
            pieces.push(from..slots[0]);
            from = slots[1];
        }
    }
    pieces.push(from..haystack.len());
    Ok(pieces)
}

fn pieces_within_edges(
    searcher: &mut Searcher,
    options: &Options,
    haystack: &[u8],
) -> Result<Vec<Range<usize>>> {
    let whole = Search::new(haystack);
    if haystack.is_empty() && searcher.search(&whole, &mut [])? {
        return Ok(Vec::new());
    }
    let (mut pieces, mut from, mut start, mut slots) = (Vec::new(), 0, 0, [UNSET; 2]);
    while start < haystack.len() {
        let resumes = start > 0 && steps::can_resume(searcher.hir());
        let search = Search { start, origin: start, resumes, ..whole };
        let is_found = searcher.search(&search, &mut slots)?;
        if is_found && slots[0] < haystack.len() && slots[1] > from {
            pieces.push(from..slots[0]);
            (from, start) = (slots[1], slots[1]);
        } else if is_found && slots[1] == from || options.flags.has(Flag::Sticky) {
            // A sticky search has tried only its start, and a split tries every place.
            start = searcher.hir().text.after(haystack, start).1;
        } else {
            break;
        }
    }
    pieces.push(from..haystack.len());
    Ok(pieces)
}
