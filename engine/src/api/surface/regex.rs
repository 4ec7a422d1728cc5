//! Defines the methods of `Regex` and `Captures` that the drop-in lacks, or has in another form.

macro_rules! regex {
    () => {
        impl Regex {
            /// The name of each group, from group 0 on.
            pub fn capture_names(&self) -> impl ExactSizeIterator<Item = Option<&str>> {
                self.0.names().iter().map(Option::as_deref)
            }

            /// The first match that `input` allows.
            #[inline(always)]
            pub fn search<'h>(&self, input: Input<'h, Text>) -> Result<Option<Match<'h>>, Error> {
                let mut slots = [UNSET; 2];
                Ok(self
                    .0
                    .search(&input.search()?, &mut slots)?
                    .then(|| Match::of(input.haystack, &slots, 0))
                    .flatten())
            }

            /// The first match that `input` allows, with its groups.
            pub fn search_captures<'h>(
                &self,
                input: Input<'h, Text>,
            ) -> Result<Option<Captures<'h>>, Error> {
                let mut slots = self.0.empty_slots();
                let found = self.0.search(&input.search()?, &mut slots)?;
                Ok(found.then(|| Captures { regex: self.clone(), haystack: input.haystack, slots }))
            }

            /// At most `limit` pieces, the last of which is all the rest.
            pub fn splitn<'r, 'h>(&'r self, haystack: &'h Text, limit: usize) -> Split<'r, 'h> {
                Split { left: limit, ..self.split(haystack) }
            }

            /// Replaces the first `limit` matches, or all of them if `limit` is 0.
            pub fn replacen<'h>(
                &self,
                haystack: &'h Text,
                limit: usize,
                mut with: impl Replacer,
            ) -> Result<Cow<'h, Text>, Error> {
                let slot_count = if with.needs_groups() { self.0.slot_count } else { 2 };
                let most = if limit == 0 { usize::MAX } else { limit };
                // A match of half a ligature must leave the other half, which the haystack lacks.
                if let Some(normalizing) = &self.0.normalizing
                    && let Some(spelled) =
                        normalizing.spell_out_cuts(haystack.as_ref(), most, slot_count)?
                {
                    let replaced = self.replacen(&owned(spelled)?, limit, with)?.into_owned();
                    return Ok(Cow::Owned(replaced));
                }
                self.splice(haystack, limit, slot_count, |all, out| with.replace_append(all, out))
            }
        }

        impl<'h> Captures<'h> {
            /// Each group, from group 0 on.
            pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<Match<'h>>> {
                (0..self.len()).map(|group| self.get(group))
            }
        }
    };
}

pub(in crate::api) use regex;
