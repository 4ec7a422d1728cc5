//! What pcre2test prints about a match beside its groups: that it had no room for them all, and the
//! answers to `copy`, `get` and `getall`.
//!
//! These lines follow from the groups, so they are worked out from a subject's answer and compared
//! with the printed ones as text.

use rexam_oracle::case::answer::Groups;
use rexam_oracle::case::case_file::{GroupRequest, PrintedMatches};

use super::printed;

/// This comes before a match of which only the first groups are printed.
pub const CUT_SHORT: &str = "Matched, but too many substrings";

const UNKNOWN: &str = "(-49): unknown substring";
const NO_ROOM: &str = "(-54): requested value is not available";
const UNSET: &str = "(-55): requested value is not set";

/// Whether the line is one that answers a request.
pub fn is_answer(line: &str) -> bool {
    let after_number =
        line.get(2..).filter(|_| line[..2].trim_start().bytes().all(|b| b.is_ascii_digit()));
    after_number.is_some_and(|rest| ["C ", "G ", "L "].iter().any(|tag| rest.starts_with(tag)))
        || ["Copy substring ", "Get substring ", "Number not found for group "]
            .iter()
            .any(|start| line.starts_with(start))
}

/// The remarks that a match with these groups gets.
pub fn of(stated: &PrintedMatches, groups: &Groups, haystack: &[u8]) -> Vec<String> {
    let room = stated.room.unwrap_or(usize::MAX);
    let count = groups.iter().rposition(Option::is_some).map_or(0, |last| last + 1);
    let mut found = StatedMatch { stated, groups, haystack, room, lines: Vec::new() };
    if count > room {
        found.lines.push(CUT_SHORT.to_owned());
    }
    for request in &stated.requests {
        match request {
            GroupRequest::Copy(group) => found.answer("Copy", group),
            GroupRequest::Get(group) => found.answer("Get", group),
            GroupRequest::GetAll => (0..count.min(room)).for_each(|number| found.list(number)),
        }
    }
    found.lines
}

struct StatedMatch<'a> {
    stated: &'a PrintedMatches,
    groups: &'a Groups,
    haystack: &'a [u8],
    room: usize,
    lines: Vec<String>,
}

impl StatedMatch<'_> {
    fn text(&self, number: usize) -> Option<&[u8]> {
        let (start, end) = (*self.groups.get(number)?)?;
        self.haystack.get(start..end)
    }

    fn list(&mut self, number: usize) {
        let text = printed(self.text(number).unwrap_or_default(), self.stated.is_utf);
        self.lines.push(format!("{number:2}L {text}"));
    }

    /// The text and length of the first of these groups that is set, or why there is none.
    fn first_set(&self, numbers: &[usize]) -> Result<String, &'static str> {
        let mut with_room = numbers.iter().filter(|&&number| number < self.room).peekable();
        let failure = match with_room.peek() {
            _ if numbers.is_empty() => UNKNOWN,
            None => NO_ROOM,
            Some(_) => UNSET,
        };
        let text = with_room.find_map(|&number| self.text(number)).ok_or(failure)?;
        Ok(format!("{} ({})", printed(text, self.stated.is_utf), text.len()))
    }

    fn answer(&mut self, verb: &str, group: &str) {
        let (names, tag) = (&self.stated.names, &verb[..1]);
        let wanted = group.parse::<usize>().ok();
        let is_meant =
            |&number: &usize| wanted == Some(number) || names[number].as_deref() == Some(group);
        let numbers: Vec<usize> = (0..names.len()).filter(is_meant).collect();
        if wanted.is_none() && numbers.is_empty() {
            self.lines.push(format!("Number not found for group \"{group}\""));
        }
        self.lines.push(match (self.first_set(&numbers), wanted, &numbers[..]) {
            (Ok(text), Some(number), _) => format!("{number:2}{tag} {text}"),
            (Ok(text), None, [number]) => format!("  {tag} {text} {group} (group {number})"),
            (Ok(text), None, _) => format!("  {tag} {text} {group} (non-unique)"),
            (Err(why), Some(number), _) => format!("{verb} substring {number} failed {why}"),
            (Err(why), None, _) => format!("{verb} substring \"{group}\" failed {why}"),
        });
    }
}
