//! The calls of our `RegexSet`, for text and for bytes.

use rexam_engine::SetMatches;

use super::from_both_ends;
use crate::case::answer::Matches;

/// Which of a set's `count` patterns matched.
fn members(found: SetMatches, count: usize) -> Matches {
    let members: Vec<usize> = found.iter().collect();
    assert!(
        (0..=count).filter(|&index| found.matched(index)).eq(members.clone()),
        "matched agrees with iter"
    );
    assert_eq!(from_both_ends(found.iter()), from_both_ends(members.iter().copied()));
    assert_eq!((found.len(), found.matched_all()), (count, members.len() == count));
    let is_match = Some(found.matched_any());
    assert!(found.into_iter().eq(members.clone()), "into_iter agrees with iter");
    Matches::new(is_match, None, None).with_set(members)
}

/// The two types have the same methods, and no trait in common.
macro_rules! callee {
    ($module:ident, [$($path:tt)+], $text:ty, $as_text:expr, $text_of:ident) => {
        mod $module {
            use rexam_engine::{Error, Input};
            use $($path)+::{RegexSet, RegexSetBuilder, SetMatch};

            use super::members;
            use crate::case::Case;
            use crate::case::answer::Matches;
            use crate::case::calls::Call;
            use crate::subjects::calls::sequence::Callee;
            use crate::subjects::calls::{AnyBuilder, Settings, claims, input, limits_hold, with_settings};
            use crate::subjects::groups;

            #[derive(Clone)]
            pub struct BuiltSet<'c> {
                set: RegexSet,
                builder: RegexSetBuilder,
                case: &'c Case,
                settings: Settings,
            }

            impl AnyBuilder for RegexSetBuilder {
                type Built<'c> = BuiltSet<'c>;

                fn build_for<'c>(&self, case: &'c Case, settings: Settings) -> Result<BuiltSet<'c>, Error> {
                    let builder = with_settings!(self, settings);
                    Ok(BuiltSet { set: builder.build()?, builder, case, settings })
                }
            }

            fn spans<'h>(all: impl IntoIterator<Item = SetMatch<'h>>, haystack: &$text) -> Matches {
                Matches::of_member_spans(all.into_iter().map(|found| {
                    let range = found.start()..found.end();
                    assert_eq!((found.range(), found.$text_of()), (range.clone(), &haystack[range.clone()]));
                    (found.pattern(), (range.start, range.end))
                }))
            }

            impl BuiltSet<'_> {
                fn result(&self, call: &Call, bytes: &[u8]) -> Result<Matches, Error> {
                    let (set, haystack): (_, &$text) = (&self.set, $as_text(bytes));
                    let from = |start: Option<usize>| Input::new(haystack).range(start.unwrap_or(0)..);
                    Ok(match call {
                        Call::Describe => {
                            let patterns = self.case.patterns().unwrap_or_default();
                            claims([
                                ("patterns lists the patterns", set.patterns() == patterns),
                                ("len counts them", (set.len(), set.is_empty()) == (patterns.len(), patterns.is_empty())),
                            ])
                        }
                        Call::Limits => limits_hold(self.case, self.settings.limits, |limits| self.builder.clone().limits(limits).build().err()),
                        Call::IsMatch(start) => Matches::new(Some(match start.offset(bytes) {
                            None => set.is_match(haystack)?,
                            Some(at) => set.is_match_at(haystack, at)?,
                        }), None, None),
                        Call::Matches(start) => members(match start.offset(bytes) {
                            None => set.matches(haystack)?,
                            Some(at) => set.matches_at(haystack, at)?,
                        }, set.len()),
                        Call::Find(start) => spans(match start.offset(bytes) {
                            None => set.find(haystack)?,
                            at => set.search(from(at))?,
                        }, haystack),
                        Call::ShortestMatch(start) => spans(set.search_earliest(from(start.offset(bytes)))?, haystack),
                        &Call::Search { start, end, anchor } => {
                            let input = input(haystack, start, end, anchor);
                            let set_matches = members(set.search_matches(input)?, set.len()).set;
                            Matches { set: set_matches, ..spans(set.search(input)?, haystack) }
                        }
                        Call::FindIter => spans(set.find_iter(haystack).collect::<Result<Vec<_>, _>>()?, haystack),
                        Call::CapturesIter => self.iterate(bytes, &mut || ())?,
                        _ => Matches::default(),
                    })
                }
            }

            impl Callee for BuiltSet<'_> {
                type Locations = ();
                type Result = Result<Matches, Error>;

                fn locations(&self) {}

                fn call(&self, call: &Call, (): &mut (), haystack: &[u8]) -> Option<Self::Result> {
                    Some(self.result(call, haystack)).filter(|result| *result != Ok(Matches::default()))
                }

                /// The groups are asked for only once the iteration has ended.
                fn iterate(&self, bytes: &[u8], between: &mut dyn FnMut()) -> Self::Result {
                    let haystack: &$text = $as_text(bytes);
                    let all: Vec<_> = self.set.find_iter(haystack).inspect(|_| between()).collect::<Result<_, _>>()?;
                    let with_groups = |found: &SetMatch| Ok((found.pattern(), groups!(self.set.captures_of(found)?)));
                    Ok(Matches::of_members(all.iter().map(with_groups).collect::<Result<_, Error>>()?))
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
