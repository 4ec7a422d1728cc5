//! Leaves some texts out of a proof: those with certain characters, or with a final newline.
//!
//! Each character that is left out is made to act as an ordinary one. That changes nothing on the
//! other texts, so two patterns that are then the same were the same on those.

use rexam_engine::internals::hir::{Hir, Kind, Look, Node};
use rexam_engine::internals::{Encoding, Set};

use super::assertions;
use super::normal_form::map_sets;

#[derive(Clone, PartialEq)]
pub struct Restriction {
    pub avoided: Set,
    pub avoids_final_newline: bool,
}

pub fn astral() -> Set {
    Set::new([(0x1_0000, char::MAX.into())])
}

impl Restriction {
    pub fn without(avoided: Set) -> Restriction {
        Restriction { avoided, avoids_final_newline: false }
    }

    pub fn all_of<'r>(parts: impl IntoIterator<Item = &'r Restriction>) -> Restriction {
        parts.into_iter().fold(Restriction::without(Set::empty()), |all, part| Restriction {
            avoided: all.avoided.union(&part.avoided),
            avoids_final_newline: all.avoids_final_newline || part.avoids_final_newline,
        })
    }

    pub fn admits(&self, text: &str) -> bool {
        !(self.avoids_final_newline && text.ends_with('\n')
            || text.chars().any(|c| self.avoided.contains(c.into())))
    }

    /// The character that the avoided ones act as.
    fn ordinary(&self) -> char {
        let candidates = ('!'..=char::MAX).filter(|&c| !self.avoided.contains(c.into()));
        candidates.chain(['!']).next().unwrap_or_default()
    }

    /// A text on which the patterns act as the restricted ones do on this.
    pub fn admitted(&self, text: &str) -> String {
        text.chars()
            .map(|c| if self.avoided.contains(c.into()) { self.ordinary() } else { c })
            .collect()
    }

    /// An assertion that has a line end built in must name it in a set, if that is avoided.
    fn with_open_assertions(&self, node: &Node) -> Node {
        match &node.kind {
            Kind::Look(Look::EndOrFinalLf) if self.avoids_final_newline => {
                Node::new(Kind::Look(Look::End))
            }
            Kind::Look(Look::Word(..) | Look::Unit { .. }) => node.clone(),
            Kind::Look(look) if look.sets().iter().any(|set| set.intersects(&self.avoided)) => {
                assertions::as_lookaround(look).unwrap_or_else(|| node.clone())
            }
            _ => node.map_children(|child| self.with_open_assertions(child)),
        }
    }

    pub fn applied_to(&self, hir: &Hir) -> Hir {
        let ordinary = self.ordinary().into();
        // The stand-ins of halves are no characters of a text, so they go only all together.
        let is_without_astral = astral().difference(&self.avoided).is_empty();
        let keeps_halves = hir.has_halves() && !is_without_astral;
        let avoided =
            if keeps_halves { self.avoided.difference(&astral()) } else { self.avoided.clone() };
        let change = |set: &Set, encoding| match encoding {
            Encoding::Bytes if !set.is_ascii() || hir.text == Encoding::Bytes => {
                (set.clone(), encoding)
            }
            _ if set.contains(ordinary) => (set.union(&avoided), Encoding::Utf8),
            _ => (set.difference(&avoided), encoding),
        };
        let mut restricted = hir.map(|root| map_sets(&self.with_open_assertions(root), &change));
        restricted.splits_pairs &= !is_without_astral;
        restricted
    }
}
