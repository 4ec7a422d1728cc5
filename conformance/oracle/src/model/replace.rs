//! What it means to replace and to split.
//!
//! Both cover the whole haystack, whatever the case's bounds and anchors. Its limit on matches holds
//! for a replacement, and not for a split.

use std::ops::Range;

use rexam_engine::Anchor;
use rexam_engine::internals::dialect::replacing::{EmptyMatches, SplitPoints};
use rexam_engine::internals::{Search, UNSET};

use super::silence::STEP_INSIDE_PAIR;
use super::template::{MatchToReplace, TemplateContext, TemplateError};
use super::{Model, NoAnswer, OUT_OF_FUEL, assertions};
use crate::case::answer::{Replaced, Span};

/// The first byte of a character that UTF-16 writes as two units is at least this.
const STARTS_A_PAIR: u8 = 0xF0;

/// The search that starts at `start`, where `\G` holds too.
fn from(haystack: &[u8], start: usize) -> Search<'_> {
    Search { start, origin: start, ..Search::new(haystack) }
}

impl Model<'_> {
    pub(super) fn replaced(
        &mut self,
        haystack: &[u8],
        template: &str,
    ) -> Result<Replaced, NoAnswer> {
        let context =
            TemplateContext { hir: self.hir, semantics: self.semantics, options: self.options };
        let syntax = self.semantics.template_syntax;
        if self.options.extended_template && !syntax.is_strict() {
            return Err(NoAnswer("this dialect has no extended templates"));
        } else if !syntax.is_read_at_first_match() && !context.accepts(template) {
            return Ok(Replaced::Refused);
        }
        let keeps_the_rest = !self.options.replacements_only;
        let (mut text, mut copied) = (Vec::new(), 0);
        for found in self.matches_to_replace(haystack, self.options.most_matches())? {
            let (start, end) = found.span();
            let replacement = match context.expand(template, &found) {
                Ok(replacement) => replacement,
                Err(TemplateError::Invalid) => return Ok(Replaced::Refused),
                Err(TemplateError::Open(why)) => return Err(why),
            };
            // With `$_`, the result grows with the square of the haystack.
            self.fuel.burn_for_reading(replacement.len());
            if self.fuel.is_spent() {
                return Err(OUT_OF_FUEL);
            }
            text.extend(haystack[copied..start].iter().filter(|_| keeps_the_rest));
            text.extend(replacement);
            copied = end;
        }
        text.extend(haystack[copied..].iter().filter(|_| keeps_the_rest));
        Ok(Replaced::Text(text))
    }

    pub(super) fn pieces(&mut self, haystack: &[u8]) -> Result<Vec<Range<usize>>, NoAnswer> {
        let rule = self.semantics.split_points;
        let mut cuts: Vec<Span> = if rule == SplitPoints::NotEmptyAtEdges {
            self.refuel(haystack, 1);
            if haystack.is_empty() && self.first_match(&from(haystack, 0))?.is_some() {
                return Ok(Vec::new());
            }
            self.cuts_within_edges(haystack)?
        } else {
            self.matches_to_replace(haystack, usize::MAX)?
                .iter()
                .map(MatchToReplace::span)
                .collect()
        };
        if rule == SplitPoints::NotEmptyAtStart {
            cuts.retain(|&cut| cut != (0, 0));
        } else if rule == SplitPoints::NotEmptyAtEnds {
            if haystack.is_empty() && self.hir.is_blank {
                return Ok(Vec::new());
            }
            cuts.retain(|&(start, end)| end > 0 && start < haystack.len());
        }
        let starts = [0].into_iter().chain(cuts.iter().map(|&(_, end)| end));
        let ends = cuts.iter().map(|&(start, _)| start).chain([haystack.len()]);
        Ok(starts.zip(ends).map(|(start, end)| start..end).collect())
    }

    /// Tries each place before the end, and cuts at a match unless it ends where the piece starts.
    fn cuts_within_edges(&mut self, haystack: &[u8]) -> Result<Vec<Span>, NoAnswer> {
        let (mut cuts, mut piece_start, mut at) = (Vec::new(), 0, 0);
        while at < haystack.len() {
            let just_here = Search { anchor: Anchor::Start, ..from(haystack, at) };
            match self.first_match(&just_here)?.as_ref().map(MatchToReplace::span) {
                Some((start, end)) if end > piece_start && start < haystack.len() => {
                    cuts.push((start, end));
                    (piece_start, at) = (end, end);
                }
                _ => at = self.step_from(haystack, at)?,
            }
        }
        Ok(cuts)
    }

    fn matches_to_replace<'t>(
        &mut self,
        haystack: &'t [u8],
        most: usize,
    ) -> Result<Vec<MatchToReplace<'t>>, NoAnswer> {
        self.refuel(haystack, 1);
        let rule = self.semantics.empty_matches;
        let mut all: Vec<MatchToReplace> = Vec::new();
        let mut search = from(haystack, 0);
        while all.len() < most && search.start <= haystack.len() {
            let Some(found) = self.first_match(&search)? else {
                if !search.must_advance {
                    break;
                }
                search = from(haystack, self.step_from(haystack, search.start)?);
                continue;
            };
            let ((start, end), previous) = (found.span(), all.last().map(MatchToReplace::span));
            let is_passed_over = match rule {
                EmptyMatches::NotAfterMatch => previous.is_some_and(|(_, last)| last == end),
                _ => previous == Some((start, end)),
            };
            if start < end {
                search = from(haystack, end);
            } else {
                search = self.after_empty_match(&search, end)?;
            }
            all.extend((!is_passed_over).then_some(found));
        }
        Ok(all)
    }

    /// The search that follows `search`, which found an empty match at `at`.
    fn after_empty_match<'t>(
        &self,
        search: &Search<'t>,
        at: usize,
    ) -> Result<Search<'t>, NoAnswer> {
        let (haystack, is_at_start) = (search.haystack, at == search.start);
        let further = || Ok(from(haystack, self.step_from(haystack, at)?));
        Ok(match self.semantics.empty_matches {
            EmptyMatches::EachThenLonger if is_at_start => {
                Search { anchor: Anchor::Start, must_advance: true, ..from(haystack, at) }
            }
            // From its own place, `\G` and `\K` may give another match first.
            EmptyMatches::EachThenLonger => from(haystack, at),
            EmptyMatches::Each if !self.options.sticky => Search { origin: at, ..further()? },
            _ if is_at_start && self.hir.stepping_breaks_continuation => {
                Search { origin: UNSET, ..further()? }
            }
            _ => further()?,
        })
    }

    /// One character or newline after `at`. From the end, that is past the end.
    fn step_from(&self, haystack: &[u8], at: usize) -> Result<usize, NoAnswer> {
        let rest = &haystack[at..];
        let is_before_pair = rest.first().is_some_and(|&byte| byte >= STARTS_A_PAIR);
        if is_before_pair && self.hir.unspecified.step_inside_pair && !self.hir.has_halves() {
            return Err(NoAnswer(STEP_INSIDE_PAIR));
        } else if self.hir.crlf_is_one_newline && rest.starts_with(b"\r\n") {
            return Ok(at + 2);
        }
        let is_boundary = |&next: &usize| assertions::is_boundary(haystack, next, self.hir.text);
        Ok((at + 1..=haystack.len()).find(is_boundary).unwrap_or(at + 1))
    }

    fn first_match<'t>(
        &mut self,
        search: &Search<'t>,
    ) -> Result<Option<MatchToReplace<'t>>, NoAnswer> {
        let (groups, mark) = self.search(search)?;
        Ok(groups.map(|groups| MatchToReplace { haystack: search.haystack, groups, mark }))
    }
}
