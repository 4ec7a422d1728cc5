//! What a search under normalization means: one of the haystack's normal form, with its spans
//! carried back by the rules in the reference of `Normalization`.

use std::ops::Range;

use rexam_engine::Anchor;
use rexam_engine::internals::hir::Features;

use super::{Model, NoAnswer};
use crate::case::CaseOptions;
use crate::case::answer::{Groups, Matches, Span};
use crate::case::normal_form::NormalForm;

const ORIGINAL: usize = 0;
const NORMAL: usize = 1;

/// A haystack's normal form, and the segments that differ in it.
pub struct Segments {
    pub normal: Vec<u8>,
    /// Each one's place in the original, and in the normal form.
    changed: Vec<[Range<usize>; 2]>,
}

impl Segments {
    pub fn new(form: NormalForm, haystack: &[u8]) -> Segments {
        let mut segments = Segments { normal: Vec::new(), changed: Vec::new() };
        let mut at = 0;
        for chunk in haystack.utf8_chunks() {
            let mut rest = chunk.valid();
            while !rest.is_empty() {
                let (segment, after) = rest.split_at(first_segment(form, rest));
                segments.add(at, segment, &form.of_text(segment));
                (at, rest) = (at + segment.len(), after);
            }
            segments.normal.extend(chunk.invalid());
            at += chunk.invalid().len();
        }
        debug_assert_eq!(segments.normal, form.of_bytes(haystack));
        segments
    }

    /// What both spellings start or end with is no part of the change.
    fn add(&mut self, at: usize, original: &str, normal: &str) {
        fn shared(pairs: impl Iterator<Item = (char, char)>) -> usize {
            pairs.take_while(|(a, b)| a == b).map(|(c, _)| c.len_utf8()).sum()
        }
        if original != normal {
            let head = shared(original.chars().zip(normal.chars()));
            let tail = shared(original[head..].chars().rev().zip(normal[head..].chars().rev()));
            let place = |start: usize, text: &str| start + head..start + text.len() - tail;
            self.changed.push([place(at, original), place(self.normal.len(), normal)]);
        }
        self.normal.extend(normal.bytes());
    }

    /// The nearest offsets in the other text, which differ for an offset inside a changed segment.
    fn across(&self, from: usize, at: usize) -> Range<usize> {
        let Some(segment) = self.changed.iter().rfind(|segment| segment[from].start < at) else {
            return at..at;
        };
        let (start, other) = (&segment[from], &segment[1 - from]);
        match at.checked_sub(start.end) {
            Some(beyond) => other.end + beyond..other.end + beyond,
            None => other.clone(),
        }
    }

    /// Whether a group of these matches in the normal form starts or ends inside a changed segment.
    pub fn are_cut_by(&self, matches: &[Groups]) -> bool {
        let spans = matches.iter().flatten().flatten();
        spans.flat_map(|&(start, end)| [start, end]).any(|at| !self.across(NORMAL, at).is_empty())
    }

    /// A span grows to whole segments, but gets nothing of what was `taken` by an earlier match.
    fn restored(&self, (start, end): Span, taken: usize) -> Span {
        let first = self.across(NORMAL, start).start.max(taken);
        (first, if start == end { first } else { self.across(NORMAL, end).end })
    }
}

/// The length of the shortest start of `text` that is normalized without regard to the rest.
fn first_segment(form: NormalForm, text: &str) -> usize {
    let stands_apart = |&(at, c): &(usize, char)| {
        let (before, next) = text[..at + c.len_utf8()].split_at(at);
        form.is_starter(c)
            && form.of_text(&[before, next].concat()) == form.of_text(before) + &form.of_text(next)
    };
    text.char_indices().skip(1).find(stands_apart).map_or(text.len(), |(at, _)| at)
}

impl Model<'_> {
    pub(super) fn answer_in(
        &mut self,
        form: NormalForm,
        haystack: &[u8],
    ) -> Result<Matches, NoAnswer> {
        if self.template.is_some() {
            return Err(NoAnswer("a replacement under normalization has several right spellings"));
        }
        let (segments, options) = (Segments::new(form, haystack), self.options);
        let (start, end) = options.range(haystack);
        let (start, end) = (segments.across(ORIGINAL, start), segments.across(ORIGINAL, end));
        let is_anchored_inside = !start.is_empty() && options.anchor() != Anchor::None
            || !end.is_empty() && options.anchor() == Anchor::Both;
        if start.end > end.start || is_anchored_inside {
            return Ok(Matches::of(Vec::new()));
        } else if !start.is_empty() && self.hir.root.has(Features::SEARCH_START) {
            return Err(NoAnswer(r"\G lies inside a segment"));
        }
        self.options =
            CaseOptions { normalization: None, bounds: Some((start.end, end.start)), ..options };
        let in_normal_form = self.answer(&segments.normal);
        let places = self.splits.then(|| self.pieces(&segments.normal)).transpose();
        self.options = options;

        let mut taken = 0;
        let restore = |groups: &Groups| -> Groups {
            let (first, _) = groups[0].expect("a match has group 0");
            // A lookbehind may capture what an earlier match has taken.
            let restored =
                |span: Span| segments.restored(span, if span.0 < first { 0 } else { taken });
            let groups: Groups = groups.iter().map(|group| group.map(restored)).collect();
            (_, taken) = groups[0].expect("a match has group 0");
            groups
        };
        let matches = Matches::of(in_normal_form?.groups().iter().map(restore).collect());
        let Some(places) = places? else { return Ok(matches) };
        let (mut pieces, mut piece_start) = (Vec::new(), 0);
        for pair in places.windows(2) {
            let (start, end) = segments.restored((pair[0].end, pair[1].start), piece_start);
            pieces.push(&haystack[piece_start..start]);
            piece_start = end;
        }
        pieces.extend(places.last().map(|_| &haystack[piece_start..]));
        Ok(matches.with_pieces(pieces))
    }
}
