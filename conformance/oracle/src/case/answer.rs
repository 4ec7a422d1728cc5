//! What a subject says about a case.

use std::fmt;
use std::mem::discriminant;

use serde::{Deserialize, Serialize};

use crate::text::quoted;

/// The offsets of a first byte, and of the byte after the last.
pub type Span = (usize, usize);

/// The span of each group of one match, from group 0 on. Unset groups at the end may be left out.
pub type Groups = Vec<Option<Span>>;

/// A subject's reply to a whole case.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reply {
    /// One answer for each haystack, in order.
    Results(Vec<Answer>),
    /// The pattern is not valid.
    Rejected(String),
    /// The case is valid, but not for this subject.
    Unsupported(String),
    /// The subject panicked.
    Panicked(String),
    /// The subject's process died, or broke the protocol.
    Crashed(String),
    /// The subject did not reply in time.
    Hung(String),
}

/// A subject's answer for one haystack.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Answer {
    /// The search ran to its end.
    Matches(Matches),
    /// The subject does not take this haystack.
    Declined(String),
    /// The search hit a limit.
    GaveUp(String),
    /// The search panicked.
    Panicked(String),
}

/// What each of a subject's calls found. A call that the subject lacks is `None`.
///
/// The next search starts at the end of the last match, or one code point later if that was empty.
/// An empty match that touches the end of the previous one is dropped.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Matches {
    /// Whether there is a match.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub is_match: Option<bool>,
    /// Every match, from left to right.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub find: Option<Vec<Span>>,
    /// Every match with its groups, from left to right.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub captures: Option<Vec<Groups>>,
    /// The name that verbs left on each match, and then on the search that failed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub marks: Option<Vec<Option<String>>>,
    /// In a set, the index of each match's pattern.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub members: Option<Vec<usize>>,
    /// The indexes of a set's patterns that match anywhere, in ascending order.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub set: Option<Vec<usize>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub replaced: Option<Replaced>,
    /// The texts between the matches.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub pieces: Option<Vec<Vec<u8>>>,
    /// The first of the case's calls that gave a wrong result, and what it should have given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[doc(hidden)]
    pub wrong_call: Option<String>,
}

/// What came of replacing every match.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Replaced {
    Text(Vec<u8>),
    /// The template is not valid, or not for these matches.
    Refused,
}

impl Matches {
    /// Answers with whichever calls the subject has.
    pub fn new(
        is_match: Option<bool>,
        find: Option<Vec<Span>>,
        captures: Option<Vec<Groups>>,
    ) -> Matches {
        Matches { is_match, find, captures, ..Matches::default() }
    }

    /// Adds the haystack with every match replaced, for a case that has a [template](super::Case::template).
    #[must_use]
    pub fn with_replaced(self, text: impl Into<Vec<u8>>) -> Matches {
        Matches { replaced: Some(Replaced::Text(text.into())), ..self }
    }

    /// Adds the texts between the matches, for a case that [splits](super::Case::splits).
    #[must_use]
    pub fn with_pieces<P: Into<Vec<u8>>>(self, pieces: impl IntoIterator<Item = P>) -> Matches {
        Matches { pieces: Some(pieces.into_iter().map(Into::into).collect()), ..self }
    }

    /// Adds the indexes of the [patterns of a set](super::Case::patterns) that match, in any order.
    #[must_use]
    pub fn with_set(self, indexes: impl IntoIterator<Item = usize>) -> Matches {
        let mut set: Vec<usize> = indexes.into_iter().collect();
        set.sort_unstable();
        Matches { set: Some(set), ..self }
    }
}

#[doc(hidden)]
impl Matches {
    /// Whether any of the subject's calls found a match.
    pub fn has_a_match(&self) -> bool {
        self.is_match == Some(true)
            || !self.spans().is_empty()
            || !self.groups().is_empty()
            || self.set.as_ref().is_some_and(|set| !set.is_empty())
    }

    /// The matches of a set, each with the index of its pattern.
    pub fn of_members(found: Vec<(usize, Groups)>) -> Matches {
        let (members, captures) = found.into_iter().unzip();
        Matches { members: Some(members), ..Matches::of(captures) }
    }

    /// Likewise, from a search that finds no groups.
    pub fn of_member_spans(found: impl Iterator<Item = (usize, Span)>) -> Matches {
        let (members, spans) = found.unzip();
        Matches { members: Some(members), ..Matches::new(None, Some(spans), None) }
    }

    /// All three calls, as they follow from the groups.
    pub fn of(captures: Vec<Groups>) -> Matches {
        let find = captures.iter().filter_map(|groups| *groups.first()?).collect();
        Matches::new(Some(!captures.is_empty()), Some(find), Some(captures))
    }

    pub fn spans(&self) -> &[Span] {
        self.find.as_deref().unwrap_or_default()
    }

    pub fn groups(&self) -> &[Groups] {
        self.captures.as_deref().unwrap_or_default()
    }

    pub fn is_like(&self, other: &Matches) -> bool {
        fn agree<T>(a: &Option<T>, b: &Option<T>, same: impl Fn(&T, &T) -> bool) -> bool {
            a.iter().zip(b).all(|(a, b)| same(a, b))
        }
        let same_captures = |a: &Vec<Groups>, b: &Vec<Groups>| {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same_groups(a, b))
        };
        agree(&self.is_match, &other.is_match, PartialEq::eq)
            && agree(&self.find, &other.find, PartialEq::eq)
            && agree(&self.marks, &other.marks, PartialEq::eq)
            && agree(&self.members, &other.members, PartialEq::eq)
            && agree(&self.set, &other.set, PartialEq::eq)
            && agree(&self.replaced, &other.replaced, PartialEq::eq)
            && agree(&self.pieces, &other.pieces, PartialEq::eq)
            && self.wrong_call.is_some() == other.wrong_call.is_some()
            && agree(&self.captures, &other.captures, same_captures)
    }

    /// What it says of a set, a replacement and a split, a phrase each.
    pub fn further_answers(&self) -> Vec<String> {
        let numbers = |all: &[usize], between: &str| {
            all.iter().map(usize::to_string).collect::<Vec<_>>().join(between)
        };
        let members = self.members.as_deref().filter(|all| !all.is_empty());
        let shown = |all: &[usize]| numbers(&all[..all.len().min(MOST_SHOWN)], " ; ");
        let pieces = |all: &Vec<Vec<u8>>| all.iter().map(|piece| quoted(piece)).collect::<Vec<_>>();
        let phrases = [
            members.map(|all| format!("of the patterns {}", shown(all))),
            self.set.as_deref().map(|set| format!("set [{}]", numbers(set, ", "))),
            self.replaced.as_ref().map(|replaced| match replaced {
                Replaced::Text(text) => format!("replaced {}", quoted(text)),
                Replaced::Refused => "refuses the template".to_owned(),
            }),
            self.pieces.as_ref().map(|all| format!("pieces [{}]", pieces(all).join(", "))),
            self.wrong_call.clone(),
        ];
        phrases.into_iter().flatten().collect()
    }

    /// With the keys of the subject protocol, in which texts are strings.
    pub fn json(&self) -> serde_json::Value {
        let mut json = serde_json::json!(Matches { replaced: None, pieces: None, ..self.clone() });
        let text = |bytes: &Vec<u8>| serde_json::Value::from(String::from_utf8_lossy(bytes));
        match &self.replaced {
            Some(Replaced::Text(replaced)) => json["replaced"] = text(replaced),
            Some(Replaced::Refused) => json["bad_template"] = "it is not valid".into(),
            None => {}
        }
        if let Some(pieces) = &self.pieces {
            json["pieces"] = pieces.iter().map(text).collect();
        }
        json
    }

    /// Whether no call contradicts another.
    pub fn is_consistent(&self) -> bool {
        let captured: Option<Vec<Option<Span>>> = self
            .captures
            .as_ref()
            .map(|all| all.iter().map(|groups| groups.first().copied().flatten()).collect());
        let found: Option<Vec<Option<Span>>> =
            self.find.as_ref().map(|all| all.iter().copied().map(Some).collect());
        if captured.is_some() && found.is_some() && captured != found {
            return false;
        }
        let has_spans = captured.or(found).map(|spans| !spans.is_empty());
        let has_members = self.set.as_ref().map(|members| !members.is_empty());
        let claims = [self.is_match, has_spans, has_members];
        !(claims.contains(&Some(true)) && claims.contains(&Some(false)))
    }
}

pub fn same_groups(a: &[Option<Span>], b: &[Option<Span>]) -> bool {
    let shared = a.len().min(b.len());
    a[..shared] == b[..shared] && a[shared..].iter().chain(&b[shared..]).all(Option::is_none)
}

/// Matches shown in one line.
const MOST_SHOWN: usize = 12;

/// `0..2,-,1..2 ; 3..4`: groups follow commas, `-` is an unset group, and `;` parts matches.
pub fn show_groups(matches: &[Groups]) -> String {
    let group =
        |span: &Option<Span>| span.map_or("-".to_owned(), |(start, end)| format!("{start}..{end}"));
    let one = |groups: &Groups| groups.iter().map(group).collect::<Vec<_>>().join(",");
    let shown = matches.iter().take(MOST_SHOWN).map(one).collect::<Vec<_>>().join(" ; ");
    match matches.len() {
        0 => "no match".to_owned(),
        count if count > MOST_SHOWN => format!("{shown} ; and {} more", count - MOST_SHOWN),
        _ => shown,
    }
}

impl fmt::Display for Matches {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let find = self
            .find
            .as_ref()
            .map(|all| show_groups(&all.iter().map(|&span| vec![Some(span)]).collect::<Vec<_>>()));
        let is_match =
            self.is_match.map(|is_match| if is_match { "a match" } else { "no match" }.to_owned());
        let calls = [
            ("captures", self.captures.as_deref().map(show_groups)),
            ("find", find),
            ("is_match", is_match),
        ];
        let mut answered = calls.into_iter().filter_map(|(call, shown)| Some((call, shown?)));
        let further = self.further_answers().join(", ");
        if self.is_match.is_none() && self.find.is_none() && self.captures.is_none() {
            return f.write_str(if further.is_empty() { "nothing" } else { &further });
        } else if self.is_consistent() {
            f.write_str(&answered.next().map(|call| call.1).unwrap_or_default())?;
        } else {
            f.write_str(
                &answered
                    .map(|(call, shown)| format!("{call}: {shown}"))
                    .collect::<Vec<_>>()
                    .join("; "),
            )?;
        }
        if !further.is_empty() {
            write!(f, " ({further})")?;
        }
        match &self.marks {
            Some(marks) if marks.iter().any(Option::is_some) => {
                let names: Vec<&str> =
                    marks.iter().map(|mark| mark.as_deref().unwrap_or("-")).collect();
                write!(f, " (marks {})", names.join(" ; "))
            }
            _ => Ok(()),
        }
    }
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Answer::Matches(matches) => matches.fmt(f),
            Answer::Declined(why) => write!(f, "declines ({why})"),
            Answer::GaveUp(why) => write!(f, "gives up ({why})"),
            Answer::Panicked(text) => write!(f, "panics ({text})"),
        }
    }
}

#[doc(hidden)]
impl Reply {
    /// Why the subject did not take the pattern, if it did not.
    pub fn refusal(&self) -> Option<&str> {
        match self {
            Reply::Rejected(why) | Reply::Unsupported(why) => Some(why),
            _ => None,
        }
    }

    pub fn answer(&self, haystack: usize) -> Option<&Answer> {
        if let Reply::Results(answers) = self { answers.get(haystack) } else { None }
    }

    pub fn matches(&self, haystack: usize) -> Option<&Matches> {
        if let Answer::Matches(matches) = self.answer(haystack)? { Some(matches) } else { None }
    }

    /// The reply to a case with just this haystack.
    pub fn only(&self, haystack: usize) -> Reply {
        self.answer(haystack)
            .map_or_else(|| self.clone(), |answer| Reply::Results(vec![answer.clone()]))
    }

    /// Whether two replies say the same of one haystack, in every call that both have.
    pub fn is_like(&self, other: &Reply, haystack: usize) -> bool {
        match (self.answer(haystack), other.answer(haystack)) {
            (Some(Answer::Matches(matches)), Some(Answer::Matches(other))) => {
                matches.is_like(other)
            }
            (Some(answer), Some(other)) => discriminant(answer) == discriminant(other),
            _ => discriminant(self) == discriminant(other),
        }
    }

    /// The start of the first panic's message, without the numbers and the quoted text that vary
    /// with the input. It is empty if nothing panicked.
    pub fn panic_message(&self) -> String {
        const MOST_WORDS: usize = 5;
        let text = match self {
            Reply::Panicked(text) => Some(text),
            Reply::Results(answers) => answers.iter().find_map(|answer| match answer {
                Answer::Panicked(text) => Some(text),
                _ => None,
            }),
            _ => None,
        };
        let unquoted = text.and_then(|text| text.split(['`', '"', '\'', '{', '[']).next());
        let words = unquoted.unwrap_or_default().split_whitespace();
        let fixed_words = words.filter(|word| !word.contains(|c: char| c.is_ascii_digit()));
        fixed_words.take(MOST_WORDS).collect::<Vec<_>>().join(" ")
    }

    /// What this says about one haystack, in a line.
    pub fn show(&self, haystack: usize) -> String {
        match self {
            Reply::Results(answers) => {
                answers.get(haystack).map_or("accepts the pattern".to_owned(), Answer::to_string)
            }
            Reply::Rejected(why) => format!("rejects the pattern ({why})"),
            Reply::Unsupported(why) => format!("declines ({why})"),
            Reply::Panicked(text) => format!("panics ({text})"),
            Reply::Crashed(how) => format!("crashes ({how})"),
            Reply::Hung(how) => format!("hangs ({how})"),
        }
    }

    /// What this says about one haystack, as the keys of the subject protocol.
    pub fn json(&self, haystack: usize) -> serde_json::Value {
        let one = |key: &str, text: &String| serde_json::json!({ key: text });
        match (self, self.answer(haystack)) {
            (_, Some(Answer::Matches(matches))) => matches.json(),
            (_, Some(Answer::GaveUp(why))) => one("gave_up", why),
            (Reply::Unsupported(why), _) | (_, Some(Answer::Declined(why))) => {
                one("unsupported", why)
            }
            (Reply::Panicked(text), _) | (_, Some(Answer::Panicked(text))) => one("panic", text),
            (Reply::Rejected(why), _) => one("rejected", why),
            (Reply::Crashed(how), _) => one("crash", how),
            (Reply::Hung(how), _) => one("hang", how),
            (Reply::Results(_), None) => serde_json::json!({}),
        }
    }
}
