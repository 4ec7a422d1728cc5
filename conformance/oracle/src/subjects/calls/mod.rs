//! Holds a case's calls of our library against the model.
//!
//! Each call is some search that the model can make: of a range, for one match, or for all. So a
//! call's result is a [`Matches`], and [`expected`] gets the right one from the model.

mod expected;
mod regex;
pub mod sequence;
mod set;

use std::ops::{Bound, Range};

use rexam_engine::{Anchor, Error, ErrorKind, Input, Limits, MatcherKind};

use self::expected::Reference;
use self::sequence::Callee;
use super::scope::Scope;
use crate::case::Case;
use crate::case::answer::{Answer, Matches, Reply};
use crate::case::calls::{Anchoring, Call};

/// A builder of a pattern or of a set, for text or for bytes.
pub trait AnyBuilder {
    type Built<'c>: Callee<Result = Result<Matches, Error>>;

    fn build_for<'c>(&self, case: &'c Case, settings: Settings) -> Result<Self::Built<'c>, Error>;
}

/// What the calls of a case set in a builder, beyond the case's options.
#[derive(Clone, Copy)]
pub struct Settings {
    matcher: MatcherKind,
    limits: Limits,
    rewrites: bool,
    shortcuts: bool,
    prefilter: bool,
}

impl Settings {
    fn new(calls: &[Call], limits: Limits) -> Settings {
        let mut settings = Settings {
            matcher: MatcherKind::Meta,
            limits,
            rewrites: true,
            shortcuts: true,
            prefilter: true,
        };
        for call in calls {
            match *call {
                Call::Matcher(matcher) => settings.matcher = matcher,
                Call::WithoutRewrites => settings.rewrites = false,
                Call::WithoutShortcuts => settings.shortcuts = false,
                Call::WithoutPrefilter => settings.prefilter = false,
                Call::CacheSize(bytes) => settings.limits.cache_size = bytes as usize,
                Call::BacktrackDepth(entries) => settings.limits.backtrack_depth = entries as usize,
                _ => {}
            }
        }
        settings
    }
}

/// The builders have the same methods, and no trait in common.
macro_rules! with_settings {
    ($builder:expr, $settings:expr) => {{
        let (mut builder, settings) = ($builder.clone(), $settings);
        builder.matcher(settings.matcher).limits(settings.limits);
        builder
            .rewrites(settings.rewrites)
            .shortcuts(settings.shortcuts)
            .prefilter(settings.prefilter);
        builder
    }};
}
use with_settings;

/// The reply, in which each answer now also names the first call that is wrong on its haystack.
pub fn check(builder: &impl AnyBuilder, case: &Case, limits: Limits, reply: Reply) -> Reply {
    if case.asks.calls.is_empty() {
        return reply;
    }
    let settings = Settings::new(&case.asks.calls, limits);
    let built = match builder.build_for(case, settings) {
        Ok(built) => built,
        Err(error) => return Scope::new(settings.matcher, case, settings.limits).refusal(&error),
    };
    let Some(reference) = Reference::new(case, settings) else { return reply };
    let mut locations = built.locations();
    with_wrong_calls(case, reply, |haystack| {
        let log = sequence::run(&built, &mut locations, &case.asks.calls, haystack);
        log.into_iter().find_map(|(call, result)| {
            Some(format!("{call} {}", reference.complaint(call, haystack, result)?))
        })
    })
}

/// Adds what `first_wrong` says of each haystack that has been answered.
pub fn with_wrong_calls(
    case: &Case,
    mut reply: Reply,
    mut first_wrong: impl FnMut(&[u8]) -> Option<String>,
) -> Reply {
    if let Reply::Results(answers) = &mut reply {
        for (answer, haystack) in answers.iter_mut().zip(&case.haystacks) {
            if let Answer::Matches(matches) = answer {
                matches.wrong_call = first_wrong(haystack);
            }
        }
    }
    reply
}

/// A text haystack is one only if it is UTF-8, and the calls are made only on those that are.
pub fn as_str(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).expect("the haystack has been answered as text")
}

/// What the iterator gives from its back and its front in turn, and a few calls beyond that.
pub fn from_both_ends<T>(mut all: impl DoubleEndedIterator<Item = T> + Clone) -> Vec<Option<T>> {
    let turns = 0..all.clone().count() + 3;
    turns.map(|turn| if turn % 2 == 0 { all.next_back() } else { all.next() }).collect()
}

/// The bytes that a [`Call::Search`] covers.
fn range_of(start: u32, end: u32, haystack: &[u8]) -> Range<usize> {
    haystack.len().min(start as usize)..haystack.len().min(start.max(end) as usize)
}

/// Each kind of bound gets its turn, by the parity of the offset.
fn input<H: AsRef<[u8]> + ?Sized>(
    haystack: &H,
    start: u32,
    end: u32,
    anchor: Anchoring,
) -> Input<'_, H> {
    let Range { start, end } = range_of(start, end, haystack.as_ref());
    let from = match start {
        0 => Bound::Unbounded,
        _ if start % 2 == 0 => Bound::Excluded(start - 1),
        _ => Bound::Included(start),
    };
    let to = match end {
        _ if end % 2 == 1 => Bound::Included(end - 1),
        _ if end == haystack.as_ref().len() => Bound::Unbounded,
        _ => Bound::Excluded(end),
    };
    Input::new(haystack).range((from, to)).anchor(match anchor {
        Anchoring::None => Anchor::None,
        Anchoring::Start => Anchor::Start,
        Anchoring::Both => Anchor::Both,
    })
}

/// The result of a call that checks its own parts, each of which is a claim and whether it holds.
fn claims<const N: usize>(parts: [(&str, bool); N]) -> Matches {
    let broken = parts.into_iter().find(|(_, holds)| !holds);
    Matches { wrong_call: broken.map(|(claim, _)| claim.to_owned()), ..Matches::default() }
}

/// Holds a builder to its limits. `build` builds the case's patterns under those that it is given.
fn limits_hold(case: &Case, usual: Limits, build: impl Fn(Limits) -> Option<Error>) -> Matches {
    let members = case.members();
    let is_exact = |least: usize, set: fn(&mut Limits, usize)| {
        let error_under = |value| {
            let mut limits = usual;
            set(&mut limits, value);
            build(limits).map(|error| error.kind())
        };
        error_under(least).is_none()
            && least.checked_sub(1).is_none_or(|less| error_under(less) == Some(ErrorKind::Limit))
    };
    let length = members.iter().map(|member| member.pattern.len()).sum();
    let nesting = members.iter().map(expected::nesting).collect::<Option<Vec<_>>>();
    claims([
        (
            "`pattern_length` bounds the bytes",
            is_exact(length, |limits, most| limits.pattern_length = most),
        ),
        (
            "`set_members` bounds the patterns",
            !case.is_set() || is_exact(members.len(), |limits, most| limits.set_members = most),
        ),
        (
            "`nesting` bounds the depth of groups",
            nesting
                .and_then(|each| each.into_iter().max())
                .is_none_or(|depth| is_exact(depth, |limits, most| limits.nesting = most)),
        ),
    ])
}
