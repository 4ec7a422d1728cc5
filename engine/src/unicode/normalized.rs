//! A haystack in a normalization form, with the way back to the offsets of the original.
//!
//! Normalization works on short segments that do not affect each other. Each segment that it changes
//! is noted with its place in both texts, and between those the texts are the same. An offset inside
//! a changed segment has no counterpart, so it is moved to one of the segment's ends. A haystack that
//! is in the form already is read once, and not copied.

use std::ops::Range;

use super::normal_form::Normalization;

/// A segment that is spelled differently in the two texts.
#[derive(Debug)]
struct Change {
    original: Range<usize>,
    normal: Range<usize>,
}

#[derive(Debug)]
pub struct Normalized<'h> {
    original: &'h [u8],
    /// Empty if there are no changes.
    normal: Vec<u8>,
    changes: Vec<Change>,
}

/// The nearest offsets in the other text. They differ only for an offset inside a changed segment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    pub before: usize,
    pub after: usize,
}

impl Bounds {
    pub fn exact(self) -> Option<usize> {
        (self.before == self.after).then_some(self.before)
    }
}

impl<'h> Normalized<'h> {
    /// Bytes that are not valid UTF-8 stay as they are, and nothing combines across them. Without a
    /// form, all of the text stays.
    pub fn new(form: impl Into<Option<Normalization>>, original: &'h [u8]) -> Self {
        let mut text = Normalized { original, normal: Vec::new(), changes: Vec::new() };
        let Some(form) = form.into() else { return text };
        match str::from_utf8(original) {
            Ok(valid) => text.read(form, valid, 0),
            Err(_) => {
                let mut offset = 0;
                for chunk in original.utf8_chunks() {
                    text.read(form, chunk.valid(), offset);
                    offset += chunk.valid().len() + chunk.invalid().len();
                }
            }
        }
        if !text.changes.is_empty() {
            text.copy_up_to(original.len());
        }
        text
    }

    /// Notes the changes in `valid`, which starts at `offset` in the original.
    fn read(&mut self, form: Normalization, valid: &str, offset: usize) {
        let mut normal = String::new();
        let mut at = form.settled_length(valid);
        while at < valid.len() {
            let end = at + normalize_segment(form, &valid[at..], &mut normal);
            self.note(offset + at, &valid[at..end], &normal);
            at = end + form.settled_length(&valid[end..]);
        }
    }

    /// What both spellings start and end with is no part of the change.
    fn note(&mut self, start: usize, segment: &str, normal: &str) {
        let head = common_length(segment.chars(), normal.chars());
        let tail = common_length(segment[head..].chars().rev(), normal[head..].chars().rev());
        let original = start + head..start + segment.len() - tail;
        let normal = &normal[head..normal.len() - tail];
        debug_assert_eq!(original.is_empty(), normal.is_empty(), "nothing normalizes to nothing");
        if !original.is_empty() {
            self.copy_up_to(original.start);
            let from = self.normal.len();
            self.normal.extend_from_slice(normal.as_bytes());
            self.changes.push(Change { original, normal: from..self.normal.len() });
        }
    }

    fn copy_up_to(&mut self, end: usize) {
        let copied = self.changes.last().map_or(0, |change| change.original.end);
        self.normal.extend_from_slice(&self.original[copied..end]);
    }

    pub fn is_unchanged(&self) -> bool {
        self.changes.is_empty()
    }

    pub fn text(&self) -> &[u8] {
        if self.is_unchanged() { self.original } else { &self.normal }
    }

    pub fn to_normal(&self, at: usize) -> Bounds {
        self.convert(at, |change| (&change.original, &change.normal))
    }

    pub fn to_original(&self, at: usize) -> Bounds {
        self.convert(at, |change| (&change.normal, &change.original))
    }

    fn convert(
        &self,
        at: usize,
        sides: impl Fn(&Change) -> (&Range<usize>, &Range<usize>),
    ) -> Bounds {
        let begun = self.changes.partition_point(|change| sides(change).0.start < at);
        let exact = match self.changes[..begun].last().map(sides) {
            Some((from, to)) if at < from.end => return Bounds { before: to.start, after: to.end },
            Some((from, to)) => to.end + (at - from.end),
            None => at,
        };
        Bounds { before: exact, after: exact }
    }

    /// The original, with each segment that holds one of these offsets of the normal text in its
    /// normal form. `cuts` is sorted.
    pub fn spell_out(&self, cuts: &[usize]) -> Vec<u8> {
        debug_assert!(cuts.is_sorted());
        let (mut spelled, mut copied) = (Vec::with_capacity(self.original.len()), 0);
        for Change { original, normal } in &self.changes {
            let next_cut = cuts.get(cuts.partition_point(|&cut| cut <= normal.start));
            if next_cut.is_some_and(|&cut| cut < normal.end) {
                spelled.extend_from_slice(&self.original[copied..original.start]);
                spelled.extend_from_slice(&self.normal[normal.clone()]);
                copied = original.end;
            }
        }
        spelled.extend_from_slice(&self.original[copied..]);
        spelled
    }
}

/// Leaves the normal form of the first segment of `text` in `normal`, and returns its length in `text`.
fn normalize_segment(form: Normalization, text: &str, normal: &mut String) -> usize {
    normal.clear();
    let mut end = 0;
    loop {
        let start = end;
        let mut later = text[start..].char_indices().skip(1);
        end = later.find(|&(_, c)| form.is_starter(c)).map_or(text.len(), |(at, _)| start + at);
        // A starter merges with the one character before it, so the earlier ones are final.
        match normal.pop() {
            Some(last) => normal.push_str(&form.apply(&format!("{last}{}", &text[start..end]))),
            None => normal.push_str(&form.apply(&text[start..end])),
        }
        let neighbours = normal.chars().next_back().zip(text[end..].chars().next());
        if !neighbours.is_some_and(|(last, next)| form.composes(last, next)) {
            return end;
        }
    }
}

fn common_length(a: impl Iterator<Item = char>, b: impl Iterator<Item = char>) -> usize {
    a.zip(b).take_while(|(a, b)| a == b).map(|(c, _)| c.len_utf8()).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::unicode::normal_form::Normalization::{Nfc, Nfd, Nfkc, Nfkd};

    #[test]
    fn segments_join_up_to_the_normal_form_of_the_whole() {
        let awkward: Vec<char> =
            "e\u{E9}\u{301}\u{323}\u{344}\u{FB01}\u{1100}\u{1161}\u{11A8}\u{AC00}\
            \u{314F}\u{9C7}\u{9BE}\u{F73}\u{FF76}\u{FF9E}\u{16D67}\u{16D68}"
                .chars()
                .collect();
        let count = awkward.len();
        for number in 0..count.pow(4) {
            let text: String = (0..4).map(|i| awkward[number / count.pow(i) % count]).collect();
            let form = [Nfc, Nfd, Nfkc, Nfkd][(number + number / count) % 4];
            let normalized = Normalized::new(form, text.as_bytes());
            assert_eq!(normalized.text(), form.apply(&text).as_bytes(), "{form:?} {text:?}");
            for Change { original, normal } in &normalized.changes {
                let applied = form.apply(&text[original.clone()]);
                assert_eq!(
                    applied.as_bytes(),
                    &normalized.text()[normal.clone()],
                    "{form:?} {text:?}"
                );
            }
        }
    }

    #[test]
    fn an_offset_inside_a_change_lies_between_its_ends() {
        let text = Normalized::new(Nfkc, "a\u{FB01}b".as_bytes());
        let back = |at| (text.to_original(at).before, text.to_original(at).after);
        assert_eq!([0, 1, 2, 3, 4].map(back), [(0, 0), (1, 1), (1, 4), (4, 4), (5, 5)]);
        assert_eq!(text.to_normal(2), Bounds { before: 1, after: 3 });
    }
}
