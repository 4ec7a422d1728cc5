//! What each call should give, by the model.

use rexam_engine::internals::hir::Hir;
use rexam_engine::internals::syntax::ast::{Ast, AstKind};
use rexam_engine::{Error, ErrorKind, MatcherKind};

use super::{Settings, range_of};
use crate::case::Case;
use crate::case::answer::{Groups, Matches, Replaced};
use crate::case::asks::SetSearch;
use crate::case::calls::{Anchoring, Call, Replacer};
use crate::case::operation::Operation;
use crate::model::{Model, Segments, SetModel};
use crate::subjects::scope::Scope;

pub struct Reference<'c> {
    case: &'c Case,
    /// The meaning of the pattern, or of each in a set.
    hirs: Vec<Hir>,
    settings: Settings,
}

impl<'c> Reference<'c> {
    pub fn new(case: &'c Case, settings: Settings) -> Option<Reference<'c>> {
        let hirs = case.members().iter().map(|member| member.hir().ok()).collect::<Option<_>>()?;
        Some(Reference { case, hirs, settings })
    }

    /// What is wrong with the result, if anything is.
    pub fn complaint(
        &self,
        call: &Call,
        haystack: &[u8],
        result: Result<Matches, Error>,
    ) -> Option<String> {
        let Settings { matcher, limits, .. } = self.settings;
        let has_groups = self.hirs.iter().any(|hir| hir.names.len() > 1) && !self.case.is_set();
        let lacks_groups = has_groups
            && matches!(matcher, MatcherKind::Dfa | MatcherKind::Lazy | MatcherKind::Trailing);
        match (self.as_a_case(call, haystack), result) {
            (_, Ok(Matches { wrong_call: Some(claim), .. })) => {
                Some(format!("breaks this: {claim}"))
            }
            (None, Ok(given)) => Some(format!("gives {given}, and should be an error")),
            (None, Err(_)) => None,
            (Some(_), Err(error))
                if lacks_groups
                    && may_need_groups(call)
                    && error.kind() == ErrorKind::Unsupported =>
            {
                None
            }
            (Some(asked), Err(error)) => {
                let is_covered = Scope::new(matcher, &asked, limits).covers(&error, Some(haystack));
                (!is_covered).then(|| format!("fails: {}", error.message()))
            }
            (Some(asked), Ok(given)) => {
                let expected = self.expected(call, &asked, haystack, &given)?;
                (!given.is_like(&expected))
                    .then(|| format!("gives {given}, and should give {expected}"))
            }
        }
    }

    /// The case that asks what the call does. `None` if the call starts outside the haystack.
    fn as_a_case(&self, call: &Call, haystack: &[u8]) -> Option<Case> {
        let mut case = self.case.with_haystacks(Vec::new());
        (case.asks.replace, case.asks.split, case.asks.calls) = (None, false, Vec::new());
        let options = &mut case.options;
        (options.bounds, options.anchored, options.whole, options.match_limit) =
            (None, false, false, None);
        match call {
            Call::IsMatch(start)
            | Call::Find(start)
            | Call::Captures(start)
            | Call::CapturesRead(start)
            | Call::ShortestMatch(start)
            | Call::Matches(start) => {
                let start = Some(start.offset(haystack).unwrap_or(0))
                    .filter(|&start| start <= haystack.len())?;
                (options.bounds, options.match_limit) = (Some((start, haystack.len())), Some(1));
            }
            &Call::Search { start, end, anchor } => {
                let range = range_of(start, end, haystack);
                (options.bounds, options.match_limit) = (Some((range.start, range.end)), Some(1));
                (options.anchored, options.whole) =
                    (anchor == Anchoring::Start, anchor == Anchoring::Both);
            }
            Call::Substitute(template) => {
                (options.extended_template, options.unset_is_empty) = (false, false);
                (options.unknown_is_unset, options.replacements_only) = (false, false);
                case.asks.replace = Some(template.clone());
            }
            Call::Pieces => case.asks.split = true,
            _ => {}
        }
        let search = if let Call::ShortestMatch(_) = call {
            SetSearch::Earliest
        } else {
            SetSearch::Leftmost
        };
        Some(
            case.patterns()
                .map_or_else(|| case.clone(), |patterns| case.with_set(patterns, search)),
        )
    }

    fn by_model(&self, asked: &Case, haystack: &[u8]) -> Option<Matches> {
        if asked.is_set() {
            SetModel::new(&self.hirs, asked).answer(haystack).ok()
        } else {
            Model::new(&self.hirs[0], asked).answer(haystack).ok()
        }
    }

    fn expected(
        &self,
        call: &Call,
        asked: &Case,
        haystack: &[u8],
        given: &Matches,
    ) -> Option<Matches> {
        if let (Some(form), Some(Replaced::Text(given_text))) =
            (asked.options.normalization, &given.replaced)
        {
            // Only the text that no match cuts must keep its spelling.
            let (segments, mut plain) = (Segments::new(form, haystack), asked.clone());
            plain.options.normalization = None;
            let is_cut = segments.are_cut_by(self.by_model(&plain, &segments.normal)?.groups());
            if is_cut || asked.template().is_some() {
                let expected = self.expected(call, &plain, &segments.normal, given)?;
                let is_equivalent = matches!(&expected.replaced, Some(Replaced::Text(text)) if form.of_bytes(text) == form.of_bytes(given_text));
                return Some(if is_equivalent { given.clone() } else { expected });
            }
        }
        let found = self.by_model(asked, haystack)?;
        Some(match call {
            Call::Split => pieces(haystack, &found, usize::MAX),
            Call::Splitn(most) => pieces(haystack, &found, *most as usize),
            Call::Replace { limit, with, text } => {
                let most = if *limit == 0 { usize::MAX } else { *limit as usize };
                let (mut replaced, mut copied) = (Vec::new(), 0);
                for (groups, &(start, end)) in found.groups().iter().zip(found.spans()).take(most) {
                    replaced.extend(&haystack[copied..start]);
                    match with {
                        Replacer::NoExpand => replaced.extend(text.bytes()),
                        _ => replaced.extend(expand(text, &self.hirs[0].names, groups, haystack)),
                    }
                    copied = end;
                }
                Matches::default().with_replaced([&replaced, &haystack[copied..]].concat())
            }
            Call::Substitute(_) => found.only(Operation::Replace),
            Call::Pieces => found.only(Operation::Split),
            _ => Matches { marks: None, ..found },
        })
    }
}

fn may_need_groups(call: &Call) -> bool {
    !matches!(
        call,
        Call::IsMatch(_)
            | Call::Find(_)
            | Call::FindIter
            | Call::Split
            | Call::Splitn(_)
            | Call::Pieces
    )
}

/// At most `most` pieces, the last of which is all the rest.
fn pieces(haystack: &[u8], found: &Matches, most: usize) -> Matches {
    let cuts = &found.spans()[..found.spans().len().min(most.saturating_sub(1))];
    let starts = [0].into_iter().chain(cuts.iter().map(|&(_, end)| end));
    let ends = cuts.iter().map(|&(start, _)| start).chain([haystack.len()]);
    Matches::default()
        .with_pieces(starts.zip(ends).map(|(start, end)| &haystack[start..end]).take(most))
}

/// The first group of this name that took part in the match.
pub fn group_named(
    name: &str,
    names: &[Option<String>],
    groups: &Groups,
) -> Option<(usize, usize)> {
    let namesakes = names.iter().zip(groups).filter(|(given, _)| given.as_deref() == Some(name));
    namesakes.filter_map(|(_, span)| *span).next()
}

/// The template with `$1`, `$name` and `${name}` filled in, and `$$` as a dollar sign.
fn expand(template: &str, names: &[Option<String>], groups: &Groups, haystack: &[u8]) -> Vec<u8> {
    let (mut expanded, mut rest) = (Vec::new(), template);
    while let Some((before, after)) = rest.split_once('$') {
        expanded.extend(before.bytes());
        let beyond_word = after.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
        let reference = match after.strip_prefix('{') {
            Some(braced) => braced.split_once('}'),
            None => Some(after.split_at(after.len() - beyond_word.len()))
                .filter(|(word, _)| !word.is_empty()),
        };
        let Some((name, beyond)) = reference else {
            expanded.push(b'$');
            rest = after.strip_prefix('$').unwrap_or(after);
            continue;
        };
        let span = match name.parse::<usize>() {
            Ok(number) => groups.get(number).copied().flatten(),
            Err(_) => group_named(name, names, groups),
        };
        expanded.extend(span.map_or(&[][..], |(start, end)| &haystack[start..end]));
        rest = beyond;
    }
    [&expanded, rest.as_bytes()].concat()
}

/// How deep the pattern's groups nest, if it has nothing else that counts as a level.
pub fn nesting(case: &Case) -> Option<usize> {
    fn depth(ast: &Ast) -> Option<usize> {
        let deepest =
            || ast.children().into_iter().try_fold(0, |most, child| Some(depth(child)?.max(most)));
        match &ast.kind {
            AstKind::Empty | AstKind::Literal(_) | AstKind::Dot => Some(0),
            AstKind::Group(..) => Some(1 + deepest()?),
            AstKind::Repeat(_, body) if matches!(body.kind, AstKind::Repeat(..)) => None,
            AstKind::Repeat(..) | AstKind::Concat(_) | AstKind::Alternation(_) => deepest(),
            _ => None,
        }
    }
    let tree = case.tree().ok()?;
    tree.trailing.is_none().then(|| depth(&tree.root))?
}

#[cfg(test)]
mod tests {
    use rexam_engine::{Dialect, Limits};

    use super::*;
    use crate::case::calls::Start;

    fn complaint(call: Call, given: Matches) -> Option<String> {
        let case = Case::new(Dialect::Rust, "(a)", [""]);
        let reference = Reference::new(&case, Settings::new(&[], Limits::default())).unwrap();
        reference.complaint(&call, b"a-a", Ok(given))
    }

    #[test]
    fn a_call_is_held_to_its_own_answer() {
        let found = |start| Matches::new(None, Some(vec![(start, start + 1)]), None);
        assert_eq!(complaint(Call::Find(Start::At(1)), found(2)), None);
        assert!(complaint(Call::Find(Start::At(1)), found(0)).is_some());
        assert!(complaint(Call::Find(Start::PastTheEnd), found(2)).is_some());

        let pieces = |all: &[&str]| Matches::default().with_pieces(all.iter().copied());
        assert_eq!(complaint(Call::Splitn(2), pieces(&["", "-a"])), None);
        assert!(complaint(Call::Splitn(2), pieces(&["a-a"])).is_some());
    }
}
