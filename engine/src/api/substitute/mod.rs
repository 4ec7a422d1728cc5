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
use crate::hir::SPLITS_A_PAIR;
use crate::meta::searcher::Searcher;
use crate::unicode::code_units::{self, UnitText};
use crate::unicode::normalized::Normalized;

/// The haystack, with its matches replaced.
pub fn substitute(
    searcher: &mut Searcher,
    options: &Options,
    haystack: &[u8],
    written: &[u8],
    how: Substitution,
) -> Result<Vec<u8>> {
    let Some(units) = in_units(searcher, haystack)? else {
        return substitute_as_it_stands(searcher, options, haystack, written, how);
    };
    let template = code_units::shielded(written);
    Ok(code_units::joined(&substitute_as_it_stands(
        searcher,
        options,
        &units.text,
        &template,
        how,
    )?))
}

/// The haystack with stand-ins for its surrogates, if it has any that the pattern can see.
fn in_units(searcher: &Searcher, haystack: &[u8]) -> Result<Option<UnitText>> {
    match searcher.hir() {
        hir if hir.has_halves() => Ok(UnitText::of(haystack)),
        hir if hir.declines(haystack) => Err(Error::unsupported(SPLITS_A_PAIR)),
        _ => Ok(None),
    }
}

fn substitute_as_it_stands(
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
    if let Some(units) = in_units(searcher, haystack)? {
        let original = |piece: Range<usize>| units.original(piece.start)..units.original(piece.end);
        return Ok(plain_pieces(searcher, options, &units.text)?
            .into_iter()
            .map(original)
            .collect());
    }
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
    let (skips_empty_at_start, skips_empty_at_end) = match options.rules.semantics().split_points {
        SplitPoints::AsReplaced => (false, false),
        SplitPoints::NotEmptyAtStart => (true, false),
        SplitPoints::NotEmptyAtEnds if haystack.is_empty() && searcher.hir().is_blank => {
            return Ok(Vec::new());
        }
        SplitPoints::NotEmptyAtEnds => (true, true),
        SplitPoints::NotEmptyAtEdges => return pieces_within_edges(searcher, options, haystack),
    };
    let mut steps = Steps::new(haystack, options);
    let (mut pieces, mut from, mut slots) = (Vec::new(), 0, [UNSET; 2]);
    while steps.next(searcher, &mut slots)? {
        if !(skips_empty_at_start && slots[1] == 0
            || skips_empty_at_end && slots[0] == haystack.len())
        {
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
    if haystack.is_empty() && searcher.search_as_it_stands(&whole, &mut [])? {
        return Ok(Vec::new());
    }
    let (mut pieces, mut from, mut start, mut slots) = (Vec::new(), 0, 0, [UNSET; 2]);
    while start < haystack.len() {
        let resumes = start > 0 && steps::can_resume(searcher.hir());
        let search = Search { start, origin: start, resumes, ..whole };
        let is_found = searcher.search_as_it_stands(&search, &mut slots)?;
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
