//! The calls that show a fault, with their right answers in the engine's own offsets.

use rexam_oracle::case::answer::{Groups, Matches, Replaced, Reply, same_groups};
use rexam_oracle::judge::{Oracle, Symptom};
use rexam_triage::Finding;

use super::searches::{self, SingleSearch, group_count};

/// With more, plain steps are easier to read.
const MOST_SEARCHES: usize = 12;

/// What an engine's offsets count.
#[derive(Clone, Copy)]
pub enum OffsetUnit {
    Bytes,
    CodePoints,
    Utf16,
}

impl OffsetUnit {
    /// `None` for an offset inside a character, which only bytes can count.
    fn offset(self, text: &str, bytes: usize) -> Option<usize> {
        match self {
            OffsetUnit::Bytes => Some(bytes),
            OffsetUnit::CodePoints => Some(text.get(..bytes)?.chars().count()),
            OffsetUnit::Utf16 => Some(text.get(..bytes)?.encode_utf16().count()),
        }
    }
}

pub enum ScriptCall {
    /// The groups of the first match from `start` on, or none.
    Search {
        start: usize,
        expected: Groups,
    },
    /// The text with every match replaced, unless the template must be refused.
    Replace {
        template: String,
        expected: Option<String>,
    },
    Split {
        expected: Vec<String>,
    },
}

pub struct Script {
    pub pattern: String,
    /// Those that stand outside the pattern.
    pub flags: String,
    pub haystack: String,
    pub must_be_rejected: bool,
    /// How many groups each search compares, with group 0.
    pub width: usize,
    pub calls: Vec<ScriptCall>,
}

impl Script {
    pub fn of(finding: &Finding, unit: OffsetUnit) -> Option<Script> {
        let case = &finding.case;
        if case.is_set() || !case.warm_up.is_empty() || case.first_option_beyond_flags().is_some() {
            return None;
        }
        let mut script = Script {
            pattern: case.pattern.clone(),
            flags: case.flags().unwrap_or_default(),
            haystack: String::from_utf8(case.haystack().to_vec()).ok()?,
            must_be_rejected: matches!(finding.expected, Reply::Rejected(_)),
            width: group_count(finding),
            calls: Vec::new(),
        };
        if script.must_be_rejected {
            return Some(script);
        }
        if !matches!(finding.symptom, Symptom::Replace | Symptom::Split) {
            for search in telling_searches(finding)? {
                script.calls.push(script.search(&search, unit)?);
            }
        }
        if !matches!(finding.symptom, Symptom::Span | Symptom::Groups) {
            script.calls.extend(rewritings(finding)?);
        }
        Some(script)
    }

    fn search(&self, search: &SingleSearch, unit: OffsetUnit) -> Option<ScriptCall> {
        let offset = |bytes| unit.offset(&self.haystack, bytes);
        let start = offset(search.start)?;
        let Some(groups) = search.expected.groups().first() else {
            return Some(ScriptCall::Search { start, expected: Vec::new() });
        };
        let mut expected = vec![None; self.width];
        for (converted, span) in expected.iter_mut().zip(groups) {
            if let Some((from, to)) = *span {
                *converted = Some((offset(from)?, offset(to)?));
            }
        }
        Some(ScriptCall::Search { start, expected })
    }
}

/// The searches in which the first wrong match lies, or all of them if the engine gave no answer.
fn telling_searches(finding: &Finding) -> Option<Vec<SingleSearch>> {
    let all = searches::of(&finding.case).ok()?;
    let expected = finding.expected.matches(0)?;
    // The searches have the model's answers, and another build's may be the ones expected.
    let by_model = Oracle::new(&finding.case).reply();
    if !by_model.is_like(&finding.expected, 0) {
        return None;
    }
    let Some(given) = finding.given.matches(0) else {
        return Some(all).filter(|all| all.len() <= MOST_SEARCHES);
    };
    // The program asks for groups, and the fault may be in another call.
    if !given.is_consistent() || !searches::groups_differ(expected, given) {
        return None;
    }
    Some(match end_of_right_matches(expected, given) {
        None => all.into_iter().take(1).collect(),
        // The search from there may find an empty match that is dropped, and the next one counts.
        Some(end) => all.into_iter().filter(|search| search.start >= end).take(2).collect(),
    })
}

/// Where the last match ends that comes before the first wrong one.
fn end_of_right_matches(expected: &Matches, given: &Matches) -> Option<usize> {
    let pairs = expected.groups().iter().zip(given.groups());
    let (last, _) = pairs.take_while(|(groups, other)| same_groups(groups, other)).last()?;
    last.first()?.map(|(_, end)| end)
}

fn rewritings(finding: &Finding) -> Option<Vec<ScriptCall>> {
    let (case, expected) = (&finding.case, finding.expected.matches(0)?);
    let text = |bytes: &Vec<u8>| String::from_utf8(bytes.clone()).ok();
    let mut calls = Vec::new();
    if let Some(template) = case.template() {
        let expected = match expected.replaced.as_ref()? {
            Replaced::Text(replaced) => Some(text(replaced)?),
            Replaced::Refused => None,
        };
        calls.push(ScriptCall::Replace { template: template.to_owned(), expected });
    }
    if case.splits() {
        let expected = expected.pieces.as_ref()?.iter().map(text).collect::<Option<_>>()?;
        calls.push(ScriptCall::Split { expected });
    }
    Some(calls)
}
