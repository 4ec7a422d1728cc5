//! What a search means where the units are UTF-16's: one of a text in which each surrogate is a
//! character of its own, its stand-in.

use rexam_engine::internals::unicode::code_units::stand_ins;
use rexam_engine::internals::{Search, UNSET};

use super::{Model, NoAnswer};
use crate::case::answer::{Groups, Replaced};
use crate::case::surrogates;

pub struct UnitText {
    pub text: Vec<u8>,
    /// Each offset of the original that is not inside a surrogate, and its offset in `text`.
    edges: Vec<(usize, usize)>,
}

fn stand_in(surrogate: u16) -> Vec<u8> {
    String::from_iter(stand_ins(surrogate.into()).into_iter().flatten()).into_bytes()
}

/// The surrogate that a character stands in for.
fn surrogate_of(c: char) -> Option<u16> {
    let surrogate = (u32::from(c) % 0x800) as u16 + 0xD800;
    (stand_in(surrogate) == c.to_string().as_bytes()).then_some(surrogate)
}

/// The text that one with stand-ins stands for.
fn without_stand_ins(text: &[u8]) -> Vec<u8> {
    let units = |c: char| match surrogate_of(c) {
        Some(surrogate) => vec![surrogate],
        None => c.encode_utf16(&mut [0; 2]).to_vec(),
    };
    let restored = |chunk: std::str::Utf8Chunk| {
        [&surrogates::from_utf16(chunk.valid().chars().flat_map(units)), chunk.invalid()].concat()
    };
    text.utf8_chunks().flat_map(restored).collect()
}

impl UnitText {
    fn new(original: &[u8]) -> Option<UnitText> {
        let (mut text, mut edges, mut at) = (Vec::new(), vec![(0, 0)], 0);
        let mut places = surrogates::places(original).into_iter().peekable();
        places.peek()?;
        while at < original.len() {
            if let Some((place, surrogate)) = places.next_if(|(place, _)| place.start == at) {
                text.extend(stand_in(surrogate));
                at = place.end;
            } else {
                text.push(original[at]);
                at += 1;
            }
            edges.push((at, text.len()));
        }
        Some(UnitText { text, edges })
    }

    /// A range that cuts a surrogate shrinks. `None` if nothing is left of it.
    pub fn search(&self, search: &Search) -> Option<Search<'_>> {
        let from = |at| self.edges.get(self.edges.partition_point(|&(edge, _)| edge < at));
        let (_, start) = *from(search.start)?;
        let (_, end) = self.edges[self.edges.partition_point(|&(edge, _)| edge <= search.end) - 1];
        let origin = from(search.origin).map_or(UNSET, |&(_, origin)| origin);
        (start <= end).then_some(Search { haystack: &self.text, start, end, origin, ..*search })
    }

    pub fn restore(&self, groups: &mut Option<Groups>) {
        let original = |at| self.edges[self.edges.partition_point(|&(_, edge)| edge < at)].0;
        for span in groups.iter_mut().flatten().flatten() {
            *span = (original(span.0), original(span.1));
        }
    }
}

impl Model<'_> {
    /// The haystack with stand-ins, if it has surrogates that the pattern can see.
    pub(super) fn units(&self, haystack: &[u8]) -> Option<UnitText> {
        self.hir.has_halves().then(|| UnitText::new(haystack))?
    }

    pub(super) fn replaced_in(
        &mut self,
        units: &UnitText,
        template: &str,
    ) -> Result<Replaced, NoAnswer> {
        if template.chars().any(|c| surrogate_of(c).is_some()) {
            return Err(NoAnswer("the template has a character that stands in for a surrogate"));
        }
        Ok(match self.replaced(&units.text, template)? {
            Replaced::Text(text) => Replaced::Text(without_stand_ins(&text)),
            refused => refused,
        })
    }

    pub(super) fn pieces_in(&mut self, units: &UnitText) -> Result<Vec<Vec<u8>>, NoAnswer> {
        let places = self.pieces(&units.text)?;
        Ok(places.into_iter().map(|place| without_stand_ins(&units.text[place])).collect())
    }
}
