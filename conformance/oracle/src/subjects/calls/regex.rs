//! The calls of our `Regex`, for text and for bytes.

/// The two types have the same methods, and no trait in common.
macro_rules! callee {
    ($module:ident, [$($path:tt)+], $text:ty, $as_text:expr, $text_of:ident) => {
        mod $module {
            use std::borrow::Cow;

            use rexam_engine::Error;
            use $($path)+::{CaptureLocations, Captures, Match, NoExpand, Regex, RegexBuilder};

            use crate::case::Case;
            use crate::case::answer::{Groups, Matches, Span};
            use crate::case::calls::{Call, Replacer};
            use crate::subjects::calls::sequence::Callee;
            use crate::subjects::calls::{AnyBuilder, Settings, claims, expected, input, limits_hold, with_settings};
            use crate::subjects::our_replies;

            #[derive(Clone)]
            pub struct BuiltRegex<'c> {
                regex: Regex,
                builder: RegexBuilder,
                case: &'c Case,
                settings: Settings,
                /// Those of the groups, by the front end.
                names: Vec<Option<String>>,
            }

            impl AnyBuilder for RegexBuilder {
                type Built<'c> = BuiltRegex<'c>;

                fn build_for<'c>(&self, case: &'c Case, settings: Settings) -> Result<BuiltRegex<'c>, Error> {
                    let (builder, names) = (with_settings!(self, settings), case.hir()?.names.clone());
                    Ok(BuiltRegex { regex: builder.build()?, builder, case, settings, names })
                }
            }

            fn span(found: Match, haystack: &$text) -> Span {
                let range = found.start()..found.end();
                assert_eq!(
                    (found.range(), found.len(), found.is_empty(), found.$text_of()),
                    (range.clone(), range.len(), range.is_empty(), &haystack[range.clone()]),
                    "a match's methods agree"
                );
                (range.start, range.end)
            }

            fn spans<'h>(all: impl IntoIterator<Item = Match<'h>>, haystack: &$text) -> Matches {
                Matches::new(None, Some(all.into_iter().map(|found| span(found, haystack)).collect()), None)
            }

            impl BuiltRegex<'_> {
                fn groups(&self, found: &Captures, haystack: &$text) -> Groups {
                    let span = |group: Option<Match>| group.map(|found| span(found, haystack));
                    let groups: Groups = found.iter().map(span).collect();
                    let by_number: Groups = (0..=found.len()).map(|number| span(found.get(number))).collect();
                    assert_eq!(by_number, [&groups[..], &[None]].concat(), "get agrees with iter");
                    assert_eq!((span(Some(found.get_match())), groups.len()), (groups[0], self.names.len()));
                    for (number, name) in self.names.iter().enumerate() {
                        let text = |(start, end): Span| &haystack[start..end];
                        assert!(groups[number].is_none_or(|span| *text(span) == found[number]), "an index gives the text");
                        let Some(name) = name.as_deref() else { continue };
                        let named = expected::group_named(name, &self.names, &groups);
                        assert_eq!(span(found.name(name)), named, "a name gives its first group");
                        assert!(named.is_none_or(|span| *text(span) == found[name]), "a name gives the text");
                    }
                    groups
                }

                fn captures<'h>(&self, all: impl IntoIterator<Item = Captures<'h>>, haystack: &$text) -> Matches {
                    let groups = all.into_iter().map(|found| self.groups(&found, haystack));
                    Matches::new(None, None, Some(groups.collect()))
                }

                fn describe(&self) -> Matches {
                    let (regex, pattern) = (&self.regex, self.case.pattern.as_str());
                    claims([
                        ("as_str gives the pattern", regex.as_str() == pattern && regex.to_string() == pattern),
                        ("captures_len counts the groups", regex.captures_len() == self.names.len()),
                        ("locations have room for each group", regex.capture_locations().len() == self.names.len()),
                        ("capture_names lists the names", regex.capture_names().eq(self.names.iter().map(Option::as_deref))),
                    ])
                }

                fn escape(&self, haystack: &[u8]) -> Result<Matches, Error> {
                    let (text, dialect) = (String::from_utf8_lossy(haystack), self.case.dialect);
                    let mut is_whole = true;
                    for ignores_whitespace in [false, true] {
                        let mut builder = RegexBuilder::new(&dialect.escape(&text));
                        let regex = builder.dialect(dialect).ignore_whitespace(ignores_whitespace).build()?;
                        let haystack: &$text = (*text).as_ref();
                        is_whole &= regex.find(haystack)?.is_some_and(|found| found.len() == text.len());
                    }
                    Ok(claims([("an escaped text matches itself", is_whole)]))
                }

                fn replace(&self, haystack: &$text, limit: usize, with: impl $($path)+::Replacer) -> Result<Matches, Error> {
                    let replaced = match limit {
                        0 => self.regex.replace_all(haystack, with),
                        1 => self.regex.replace(haystack, with),
                        _ => self.regex.replacen(haystack, limit, with),
                    };
                    Ok(Matches::default().with_replaced(replaced?.into_owned()))
                }

                fn result(&self, call: &Call, locations: &mut CaptureLocations, bytes: &[u8]) -> Result<Matches, Error> {
                    let (regex, haystack): (_, &$text) = (&self.regex, $as_text(bytes));
                    let nothing = Matches::default();
                    Ok(match call {
                        Call::Describe => self.describe(),
                        Call::Limits => limits_hold(self.case, self.settings.limits, |limits| self.builder.clone().limits(limits).build().err()),
                        Call::Escape => self.escape(bytes)?,
                        Call::OtherLocations => {
                            let other = Regex::new("()()")?;
                            *locations = other.capture_locations();
                            other.captures_read(locations, haystack)?;
                            nothing
                        }
                        Call::IsMatch(start) => Matches::new(Some(match start.offset(bytes) {
                            None => regex.is_match(haystack)?,
                            Some(at) => regex.is_match_at(haystack, at)?,
                        }), None, None),
                        Call::Find(start) => spans(match start.offset(bytes) {
                            None => regex.find(haystack)?,
                            Some(at) => regex.find_at(haystack, at)?,
                        }, haystack),
                        Call::Captures(start) => self.captures(match start.offset(bytes) {
                            None => regex.captures(haystack)?,
                            Some(at) => regex.captures_at(haystack, at)?,
                        }, haystack),
                        Call::CapturesRead(start) => {
                            let found = match start.offset(bytes) {
                                None => regex.captures_read(locations, haystack)?,
                                Some(at) => regex.captures_read_at(locations, haystack, at)?,
                            };
                            let groups: Groups = (0..locations.len()).map(|group| locations.get(group)).collect();
                            let is_any_set = groups.iter().any(Option::is_some);
                            Matches { captures: Some(is_any_set.then_some(groups).into_iter().collect()), ..spans(found, haystack) }
                        }
                        &Call::Search { start, end, anchor } => {
                            let input = input(haystack, start, end, anchor);
                            let find = spans(regex.search(input)?, haystack).find;
                            Matches { find, ..self.captures(regex.search_captures(input)?, haystack) }
                        }
                        Call::FindIter => spans(regex.find_iter(haystack).collect::<Result<Vec<_>, _>>()?, haystack),
                        Call::CapturesIter => self.iterate(bytes, &mut || ())?,
                        Call::Split => nothing.with_pieces(regex.split(haystack).collect::<Result<Vec<_>, _>>()?),
                        &Call::Splitn(most) => nothing.with_pieces(regex.splitn(haystack, most as usize).collect::<Result<Vec<_>, _>>()?),
                        Call::Replace { limit, with, text } => {
                            let (limit, template): (_, &$text) = (*limit as usize, text.as_ref());
                            let expand = |found: &Captures| {
                                let mut expanded = Default::default();
                                found.expand(template, &mut expanded);
                                expanded
                            };
                            match with {
                                Replacer::Template if limit == 1 => self.replace(haystack, limit, Cow::Borrowed(template))?,
                                Replacer::Template => self.replace(haystack, limit, template)?,
                                Replacer::NoExpand => self.replace(haystack, limit, NoExpand(template))?,
                                Replacer::Function => self.replace(haystack, limit, expand)?,
                            }
                        }
                        Call::Substitute(template) => {
                            let replaced = our_replies::replaced(regex.substitute(haystack, template.as_ref()))?;
                            Matches { replaced: Some(replaced), ..nothing }
                        }
                        Call::Pieces => nothing.with_pieces(regex.pieces(haystack)?),
                        _ => nothing,
                    })
                }
            }

            impl Callee for BuiltRegex<'_> {
                type Locations = CaptureLocations;
                type Result = Result<Matches, Error>;

                fn locations(&self) -> CaptureLocations {
                    self.regex.capture_locations()
                }

                fn call(&self, call: &Call, locations: &mut CaptureLocations, haystack: &[u8]) -> Option<Self::Result> {
                    Some(self.result(call, locations, haystack)).filter(|result| *result != Ok(Matches::default()))
                }

                fn iterate(&self, bytes: &[u8], between: &mut dyn FnMut()) -> Self::Result {
                    let haystack: &$text = $as_text(bytes);
                    let all = self.regex.captures_iter(haystack).inspect(|_| between());
                    Ok(self.captures(all.collect::<Result<Vec<_>, _>>()?, haystack))
                }

                fn is_error(result: &Self::Result) -> bool {
                    result.is_err()
                }
            }
        }
    };
}

callee!(text, [rexam_engine], str, crate::subjects::calls::as_str, as_str);
callee!(bytes, [rexam_engine::bytes], [u8], std::convert::identity, as_bytes);
