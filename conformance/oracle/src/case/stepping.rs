//! How one search leads to the next, for the model and for subjects without an iterator.

use rexam_engine::Anchor;
use rexam_engine::internals::{Encoding, Search, UNSET};

use super::CaseOptions;
use super::answer::{Groups, Matches, Span};

/// One search's match and mark. A search that fails can leave a mark too.
pub type MatchAndMark = (Option<Groups>, Option<String>);

#[derive(Clone, Copy)]
pub struct Stepper<'h> {
    /// The next search, if there is one.
    pub search: Option<Search<'h>>,
    options: CaseOptions,
    text: Encoding,
    /// Whether `\G` is off after stepping over an empty match.
    stepping_breaks_continuation: bool,
    /// Whether the step after an empty match passes all of a `\r\n`.
    crlf_is_one_step: bool,
    /// Whether the engine's own step stops between the halves of a pair.
    has_halves: bool,
    last_match: Option<Span>,
}

impl<'h> Stepper<'h> {
    pub fn new(
        haystack: &'h [u8],
        options: CaseOptions,
        text: Encoding,
        stepping_breaks_continuation: bool,
    ) -> Self {
        let search = Some(first_search(haystack, &options));
        Stepper {
            search,
            options,
            text,
            stepping_breaks_continuation,
            crlf_is_one_step: false,
            has_halves: false,
            last_match: None,
        }
    }

    /// Says whether `\r\n` is one newline. The subject protocol's rule takes it for two steps.
    pub fn with_crlf_as_one_step(self, crlf_is_one_step: bool) -> Self {
        Stepper { crlf_is_one_step, ..self }
    }

    pub fn with_halves(self, has_halves: bool) -> Self {
        Stepper { has_halves, ..self }
    }

    /// Takes the outcome of `self.search`, and returns whether it counts as a match.
    pub fn step(&mut self, found: Option<Span>) -> bool {
        let Some(search) = self.search.take() else { return false };
        let is_before_crlf = |at| search.haystack.get(at..at + 2) == Some(b"\r\n");
        let is_before_pair = |at| search.haystack.get(at).is_some_and(|&byte: &u8| byte >= 0xF0);
        let beyond = |at: usize| match self.options.anchor() {
            _ if self.has_halves && self.options.own_iteration && is_before_pair(at) => at + 1,
            _ if self.crlf_is_one_step && is_before_crlf(at) => at + 2,
            Anchor::None => self.text.after(search.haystack, at).1.max(at + 1),
            _ => at + 1,
        };
        let from = |start| Search {
            start,
            origin: start,
            anchor: self.options.anchor(),
            must_advance: false,
            ..search
        };
        let (next, counts) = match found {
            None if search.must_advance => (from(beyond(search.start)), false),
            None => return false,
            Some((start, end)) if start != end => {
                let resume_at = if end > search.start { end } else { beyond(search.start) };
                (from(resume_at), true)
            }
            // An empty match further on may not be found again from its own place, because of `\G`.
            Some((_, end)) if self.options.perl_iteration && end > search.start => {
                (from(end), true)
            }
            Some((_, end)) if self.options.perl_iteration => {
                let retry = Search { anchor: Anchor::Start, must_advance: true, ..from(end) };
                let is_repeat = self.last_match == found;
                (retry, !is_repeat)
            }
            Some((_, end)) if self.options.own_iteration => {
                let resume_at = beyond(end);
                let origin = if self.options.sticky { resume_at } else { end };
                (Search { origin, ..from(resume_at) }, self.last_match != found)
            }
            Some((_, end)) => {
                let resume_at = beyond(end);
                let breaks_continuation = self.stepping_breaks_continuation && end == search.start;
                let origin = if breaks_continuation { UNSET } else { resume_at };
                let touches_last = self.last_match.is_some_and(|(_, last_end)| last_end == end);
                (Search { origin, ..from(resume_at) }, !touches_last)
            }
        };
        self.last_match = found;
        let earliest_end = next.start + usize::from(next.must_advance);
        self.search = (earliest_end <= next.end).then_some(next);
        counts
    }

    /// Runs `search` until there are no more matches.
    pub fn collect<E>(
        mut self,
        mut search: impl FnMut(&Search<'h>) -> Result<MatchAndMark, E>,
    ) -> Result<Matches, E> {
        let (mut captures, mut marks) = (Vec::new(), Vec::new());
        while let Some(next) = self.search.filter(|_| captures.len() < self.options.most_matches())
        {
            let (groups, mark) = search(&next)?;
            let counts = self.step(groups.as_ref().and_then(|groups| groups[0]));
            if counts || groups.is_none() && captures.is_empty() {
                marks.push(mark);
            }
            captures.extend(groups.filter(|_| counts));
        }
        Ok(Matches { marks: Some(marks), ..Matches::of(captures) })
    }

    /// Likewise for a set, whose search also gives the index of the pattern that matched. That
    /// pattern's stepper, if it is among `members`, says how to step past the match.
    pub fn collect_members<E>(
        mut self,
        members: &[Stepper<'h>],
        mut search: impl FnMut(&Search<'h>) -> Result<Option<(usize, Groups)>, E>,
    ) -> Result<Matches, E> {
        let mut all = Vec::new();
        while let Some(next) = self.search.filter(|_| all.len() < self.options.most_matches()) {
            let found = search(&next)?;
            if let Some(matched) = found.as_ref().and_then(|(member, _)| members.get(*member)) {
                self = Stepper { search: self.search, last_match: self.last_match, ..*matched };
            }
            let counts = self.step(found.as_ref().and_then(|(_, groups)| groups[0]));
            all.extend(found.filter(|_| counts));
        }
        Ok(Matches::of_members(all))
    }
}

pub fn first_search<'h>(haystack: &'h [u8], options: &CaseOptions) -> Search<'h> {
    let (start, end) = options.range(haystack);
    Search { start, end, origin: start, anchor: options.anchor(), ..Search::new(haystack) }
}
