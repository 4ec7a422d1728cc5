//! The answer to one question, and its form in the record.
//!
//! Messages are left out, and positions are written as steps, so that many answers are the same word.

use std::vec::IntoIter;

use rexam_engine::internals::{Set, Unit};
use rexam_oracle::case::answer::{Answer, Groups, Matches, Replaced, Reply};

use super::packing::{pack, unpack};
use super::questions::Question;
use super::sets::Universe;

pub enum RecordedResponse {
    Reply(Reply),
    /// The characters that a class matched.
    Members(Set),
}

const REJECTED: usize = 0;
const DECLINED: usize = 1;
const CRASHED: usize = 2;
const RESULTS: usize = 3;
const MEMBERS: usize = 4;

const CODE_POINTS: Unit = 0x11_0000;
const NO_MESSAGE: &str = "as recorded";

/// Where a set's steps start. Most letters are the same step away from their other case.
fn origin(question: &Question) -> Unit {
    let letter = question.case.pattern.chars().next_back();
    letter.filter(|_| question.over == Some(Universe::Cased)).map_or(0, Unit::from)
}

impl RecordedResponse {
    pub fn to_word(&self, question: &Question) -> String {
        let mut writer = NumberWriter(Vec::new());
        match self {
            RecordedResponse::Members(set) => writer.members(set, origin(question)),
            RecordedResponse::Reply(Reply::Rejected(_)) => writer.0.push(REJECTED),
            RecordedResponse::Reply(Reply::Unsupported(_)) => writer.0.push(DECLINED),
            RecordedResponse::Reply(reply @ Reply::Results(answers)) => {
                writer.0.push(RESULTS);
                // Only a verb leaves a mark, and without marks more dialects share an answer.
                let has_marks = question.case.pattern.contains("(*");
                for haystack in 0..answers.len() {
                    writer.optional(reply.matches(haystack), |writer, matches| {
                        writer.matches(matches, has_marks);
                    });
                }
            }
            RecordedResponse::Reply(_) => writer.0.push(CRASHED),
        }
        pack(&writer.0)
    }

    pub fn from_word(word: &str, question: &Question) -> Option<RecordedResponse> {
        let mut reader = NumberReader(unpack(word)?.into_iter());
        Some(RecordedResponse::Reply(match reader.0.next()? {
            MEMBERS => return reader.members(origin(question)).map(RecordedResponse::Members),
            REJECTED => Reply::Rejected(NO_MESSAGE.to_owned()),
            DECLINED => Reply::Unsupported(NO_MESSAGE.to_owned()),
            CRASHED => Reply::Crashed(NO_MESSAGE.to_owned()),
            _ => {
                let gave_up = || Answer::GaveUp(NO_MESSAGE.to_owned());
                let answer = |_| {
                    Some(
                        reader
                            .optional(NumberReader::matches)?
                            .map_or_else(gave_up, Answer::Matches),
                    )
                };
                Reply::Results(question.case.haystacks.iter().map(answer).collect::<Option<_>>()?)
            }
        }))
    }
}

struct NumberWriter(Vec<usize>);

impl NumberWriter {
    fn optional<T>(&mut self, value: Option<T>, write: impl FnOnce(&mut Self, T)) {
        self.0.push(value.is_some().into());
        if let Some(value) = value {
            write(self, value);
        }
    }

    fn list<T>(&mut self, items: &[T], write: impl Fn(&mut Self, &T)) {
        self.0.push(items.len());
        items.iter().for_each(|item| write(self, item));
    }

    fn text(&mut self, text: impl AsRef<[u8]>) {
        self.list(text.as_ref(), |writer, &byte| writer.0.push(byte.into()));
    }

    fn members(&mut self, set: &Set, mut last: Unit) {
        self.0.push(MEMBERS);
        for edge in set.ranges().iter().flat_map(|&(low, high)| [low, high]) {
            self.0.push(((edge + CODE_POINTS - last) % CODE_POINTS) as usize);
            last = edge;
        }
    }

    fn matches(&mut self, matches: &Matches, has_marks: bool) {
        self.groups(matches.groups());
        self.optional(matches.marks.as_ref().filter(|_| has_marks), |writer, marks| {
            writer.list(marks, |writer, mark| writer.optional(mark.as_ref(), NumberWriter::text));
        });
        self.optional(matches.replaced.as_ref(), |writer, replaced| {
            let text = if let Replaced::Text(text) = replaced { Some(text) } else { None };
            writer.optional(text, NumberWriter::text);
        });
        self.optional(matches.pieces.as_ref(), |writer, pieces| {
            writer.list(pieces, |writer, piece| writer.text(piece));
        });
    }

    /// For each group, its length plus 1 in each match, or 0 if unset, and then the steps between starts.
    fn groups(&mut self, matches: &[Groups]) {
        let last_set = matches.iter().filter_map(|groups| groups.iter().rposition(Option::is_some));
        let width = last_set.max().map_or(0, |last| last + 1);
        self.0.extend([matches.len(), width]);
        for group in 0..width {
            let spans = matches.iter().map(|groups| groups.get(group).copied().flatten());
            self.0.extend(spans.clone().map(|span| span.map_or(0, |(from, to)| to + 1 - from)));
            let mut last = 0;
            for (start, _) in spans.flatten() {
                self.0.push(2 * start.abs_diff(last) + usize::from(start < last));
                last = start;
            }
        }
    }
}

struct NumberReader(IntoIter<usize>);

impl NumberReader {
    fn optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<Option<T>> {
        if self.0.next()? == 0 { Some(None) } else { read(self).map(Some) }
    }

    fn list<T>(&mut self, read: impl Fn(&mut Self) -> Option<T>) -> Option<Vec<T>> {
        (0..self.0.next()?).map(|_| read(self)).collect()
    }

    fn text(&mut self) -> Option<Vec<u8>> {
        self.list(|reader| reader.0.next()?.try_into().ok())
    }

    fn members(&mut self, mut last: Unit) -> Option<Set> {
        let mut ranges = Vec::new();
        while let Some(step) = self.0.next() {
            let low = (last + step as Unit) % CODE_POINTS;
            last = low + self.0.next()? as Unit;
            ranges.push((low, last));
        }
        Some(Set::new(ranges))
    }

    fn matches(&mut self) -> Option<Matches> {
        let mut matches = Matches::of(self.groups()?);
        let mark = |reader: &mut Self| String::from_utf8(reader.text()?).ok();
        matches.marks = self.optional(|reader| reader.list(|reader| reader.optional(mark)))?;
        let replaced = self.optional(|reader| reader.optional(NumberReader::text))?;
        matches.replaced = replaced.map(|text| text.map_or(Replaced::Refused, Replaced::Text));
        matches.pieces = self.optional(|reader| reader.list(NumberReader::text))?;
        Some(matches)
    }

    fn groups(&mut self) -> Option<Vec<Groups>> {
        let (count, width) = (self.0.next()?, self.0.next()?);
        let mut matches = vec![vec![None; width]; count];
        for group in 0..width {
            let lengths: Vec<usize> = self.0.by_ref().take(count).collect();
            let mut start = 0usize;
            for (groups, length) in
                matches.iter_mut().zip(lengths).filter(|&(_, length)| length > 0)
            {
                let step = self.0.next()?;
                start =
                    if step % 2 == 0 { start + step / 2 } else { start.checked_sub(step / 2)? };
                groups[group] = Some((start, start + length - 1));
            }
        }
        Some(matches)
    }
}
