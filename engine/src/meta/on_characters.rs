//! Gives a search of bytes to the pattern's form on characters, where that finds the same.

use std::sync::Arc;

use super::{Meta, Programs, Tuning};
use crate::automata::search::{Anchor, Matcher, Search, Slot};
use crate::error::Result;
use crate::hir::start;
use crate::syntax::deep;
use crate::unicode::text::Encoding;

pub struct OnCharacters {
    pub meta: Meta,
    /// Whether the pattern matches wherever a search starts. If not, it never matches inside a character.
    always_matches: bool,
}

pub enum Handling {
    Done(Result<bool>),
    /// The search is left to the pattern's form on bytes, with this anchor.
    OnBytes(Anchor),
}

impl OnCharacters {
    /// See [`Program::on_characters`](crate::automata::program::Program::on_characters).
    pub fn new(programs: &Arc<Programs>, tuning: Tuning) -> OnCharacters {
        let hir = &programs.plain.hir;
        let always_matches = deep::run(hir.nesting, || start::always_matches(&hir.root));
        OnCharacters { meta: Meta::new(programs, tuning), always_matches }
    }

    #[inline(never)]
    pub fn search(&mut self, search: &Search, slots: &mut [Slot]) -> Handling {
        if !self.always_matches {
            let narrowed = search.narrowed(Encoding::Utf8);
            Handling::Done(narrowed.map_or(Ok(false), |search| self.meta.search(&search, slots)))
        } else if search.must_advance {
            Handling::OnBytes(search.anchor)
        } else if search.is_well_formed(Encoding::Utf8) {
            Handling::Done(self.meta.search(search, slots))
        } else {
            Handling::OnBytes(if search.anchor == Anchor::None {
                Anchor::Start
            } else {
                search.anchor
            })
        }
    }
}
