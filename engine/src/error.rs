//! Why a pattern did not compile, or a search did not finish.

use std::fmt;
use std::ops::Range;

/// The broad cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The pattern is not valid in its dialect.
    Syntax,
    /// The pattern or haystack is valid, but this engine or the chosen matcher does not take it.
    Unsupported,
    /// One of the [`Limits`](crate::Limits) was passed.
    Limit,
    /// The template is not valid in the dialect, or not for this pattern or match.
    Template,
}

/// A pattern that cannot be compiled, or a search that cannot be finished.
///
/// ```
/// let error = rexam_engine::Regex::new("[z-a]").unwrap_err();
/// assert_eq!(error.span(), Some(1..4));
/// assert_eq!(error.to_string(), "this range runs backwards\n  |\n  | [z-a]\n  |  ^^^ write a-z");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    message: String,
    mend: String,
    span: Option<Range<usize>>,
    excerpt: Option<Excerpt>,
    member: Option<usize>,
    limit: Option<&'static str>,
}

/// The part of the pattern around a fault, made safe to print.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Excerpt {
    before: String,
    marked: String,
    after: String,
}

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Characters of context on each side of the marked place.
const CONTEXT: usize = 30;

impl Error {
    #[cold]
    fn new(kind: ErrorKind, message: String, mend: String) -> Error {
        Error(Box::new(Details {
            kind,
            message,
            mend,
            span: None,
            excerpt: None,
            member: None,
            limit: None,
        }))
    }

    pub(crate) fn syntax(
        span: Range<usize>,
        message: impl Into<String>,
        mend: impl Into<String>,
    ) -> Error {
        Error::new(ErrorKind::Syntax, message.into(), mend.into()).at(span)
    }

    /// `span` is a place in the template.
    pub(crate) fn template(span: Range<usize>, message: &str, mend: &str) -> Error {
        Error::new(ErrorKind::Template, message.to_owned(), mend.to_owned()).at(span)
    }

    pub(crate) fn unsupported(construct: &str) -> Error {
        Error::new(ErrorKind::Unsupported, format!("unsupported: {construct}"), String::new())
    }

    /// `name` is the field of `Limits` that was passed.
    pub(crate) fn limit(name: &'static str, value: usize) -> Error {
        let message = format!("this goes past the `{name}` limit of {value}");
        let mut error = Error::new(ErrorKind::Limit, message, String::new());
        error.0.limit = Some(name);
        error
    }

    /// The field of `Limits` that was passed, if that is the cause.
    pub(crate) fn passed_limit(&self) -> Option<&'static str> {
        self.0.limit
    }

    /// A search that no setting lets finish.
    pub(crate) fn endless(cause: &str) -> Error {
        Error::new(ErrorKind::Limit, cause.to_owned(), String::new())
    }

    pub(crate) fn at(mut self, span: Range<usize>) -> Error {
        self.0.span = Some(span);
        self
    }

    /// Names the pattern of a set that is at fault.
    pub(crate) fn in_member(mut self, member: usize) -> Error {
        self.0.message = format!("pattern {member} of the set: {}", self.0.message);
        self.0.member = Some(member);
        self
    }

    /// Attaches the text that the span points into.
    pub(crate) fn within(mut self, pattern: &str) -> Error {
        let Some(span) = self.0.span.clone() else { return self };
        let (Some(before), Some(marked), Some(after)) =
            (pattern.get(..span.start), pattern.get(span.clone()), pattern.get(span.end..))
        else {
            return self;
        };
        let cut = before.char_indices().rev().nth(CONTEXT).map_or(0, |(at, _)| at);
        self.0.excerpt = Some(Excerpt {
            before: if cut > 0 { "…" } else { "" }.to_owned() + &printable(&before[cut..]),
            marked: printable(marked),
            after: printable(after),
        });
        self
    }

    /// The broad cause.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What is wrong, in one line and without the pattern.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The index of the pattern that is at fault, if it is one of a set.
    pub fn pattern(&self) -> Option<usize> {
        self.0.member
    }

    /// The bytes of the pattern or template that are at fault, if the fault has a place.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.span.clone()
    }
}

fn printable(text: &str) -> String {
    let mut shown = String::new();
    for (count, c) in text.chars().enumerate() {
        match c {
            _ if count > CONTEXT => return shown + "…",
            '\\' | '\'' | '"' => shown.push(c),
            _ => shown.extend(c.escape_debug()),
        }
    }
    shown
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { message, mend, excerpt, .. } = &*self.0;
        f.write_str(message)?;
        let Some(Excerpt { before, marked, after }) = excerpt else { return Ok(()) };
        let indent = " ".repeat(before.chars().count());
        let carets = "^".repeat(marked.chars().count().max(1));
        let pointer = format!("{indent}{carets} {mend}");
        write!(f, "\n  |\n  | {before}{marked}{after}\n  | {}", pointer.trim_end())
    }
}

impl std::error::Error for Error {}
