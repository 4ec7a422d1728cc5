//! Tells whether a failure comes of spaces that an editor took from the ends of lines, or left there.
//!
//! pcre2test prints a match as it is, so a space at the end of a result is data, and so is one at
//! the end of a line of a pattern. An engine can be wrong by just such a space, so the file is
//! doubted only if the model disagrees with it too, and in nothing else.

use rexam_oracle::case::Case;
use rexam_oracle::case::answer::{Matches, Replaced, Reply};
use rexam_oracle::case::case_file::{Expected, PrintedMatches, Substituted};
use rexam_oracle::judge::Oracle;

use super::{printed, remarks};

const IN_A_RESULT: &str = "hint: this differs only in spaces at the end of a result line, which count; an editor may have stripped or added them";
const IN_THE_PATTERN: &str = "hint: this passes with other spaces at the end of a line of the pattern, which count; an editor may have stripped or added them";

/// Each line costs a run of the model.
const MOST_LINES: usize = 100;

/// The hint for a reply that has failed. `meets` says whether a reply is what is expected.
pub fn hint(
    case: &Case,
    expected: &Expected,
    reply: &Reply,
    meets: impl Fn(&Expected, &Reply) -> bool,
) -> Option<&'static str> {
    if !matches!(expected, Expected::Texts(_) | Expected::Substituted(_)) {
        return None;
    }
    let by_model = Oracle::new(case).reply();
    if meets(expected, &by_model) {
        return None;
    }
    let mended = by_model.matches(0).map(|right| respaced(expected, right, case.haystack()));
    if mended.is_some_and(|mended| meets(&mended, &by_model) && meets(&mended, reply)) {
        return Some(IN_A_RESULT);
    }
    let passes = |pattern| meets(expected, &Oracle::new(&case.with_pattern(pattern)).reply());
    let is_in_pattern =
        reply.is_like(&by_model, 0) && respaced_patterns(&case.pattern).into_iter().any(passes);
    is_in_pattern.then_some(IN_THE_PATTERN)
}

fn trimmed(text: &str) -> &str {
    text.trim_end_matches([' ', '\t'])
}

/// Gives `stated` the trailing spaces of `right`, if they differ in nothing else.
fn respace(stated: &mut String, right: &str) {
    if trimmed(stated) == trimmed(right) {
        right.clone_into(stated);
    }
}

/// What the file would expect, if each of its results ended in the right spaces.
fn respaced(expected: &Expected, right: &Matches, haystack: &[u8]) -> Expected {
    let mut expected = expected.clone();
    match (&mut expected, &right.replaced) {
        (Expected::Texts(stated), _) => respace_texts(stated, right, haystack),
        (
            Expected::Substituted(Substituted::Printed { text, is_utf }),
            Some(Replaced::Text(replaced)),
        ) => respace(text, &printed(replaced, *is_utf)),
        _ => {}
    }
    expected
}

fn respace_texts(stated: &mut PrintedMatches, right: &Matches, haystack: &[u8]) {
    let is_utf = stated.is_utf;
    let text = |start, end| printed(haystack.get(start..end).unwrap_or_default(), is_utf);
    for (index, groups) in right.groups().iter().enumerate().take(stated.matches.len()) {
        for (stated_group, span) in stated.matches[index].iter_mut().zip(groups) {
            match (stated_group.as_mut(), *span) {
                (Some(stated_group), Some((start, end))) => {
                    respace(stated_group, &text(start, end))
                }
                (Some(written), None) if trimmed(written) == "<unset>" => *stated_group = None,
                _ => {}
            }
        }
        if let (Some(rest), Some(&Some((_, end)))) = (stated.rests.get_mut(index), groups.first()) {
            respace(rest, &text(end, haystack.len()));
        }
        let right_remarks = remarks::of(stated, groups, haystack);
        for (stated_remark, remark) in stated.remarks[index].iter_mut().zip(&right_remarks) {
            respace(stated_remark, remark);
        }
    }
    for marks in stated.marks.iter_mut().flatten().zip(right.marks.iter().flatten()) {
        if let (Some(stated_mark), Some(mark)) = marks {
            respace(stated_mark, &printed(mark.as_bytes(), is_utf));
        }
    }
}

/// A pattern of several lines without its trailing spaces, and with one more on each line in turn.
fn respaced_patterns(pattern: &str) -> Vec<String> {
    let Some((lines, last)) = pattern.rsplit_once('\n') else { return Vec::new() };
    let stripped: Vec<&str> = lines.split('\n').map(trimmed).chain([last]).collect();
    let padded = |(end, _)| format!("{} {}", &pattern[..end], &pattern[end..]);
    let each_padded = pattern.match_indices('\n').take(MOST_LINES).map(padded);
    [stripped.join("\n")].into_iter().chain(each_padded).collect()
}
