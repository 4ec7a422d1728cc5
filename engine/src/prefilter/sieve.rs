//! Scans for a part of each of many patterns at once, and says whose parts a text holds.
//!
//! A few shapes go to a vector scan. Of many, the long ones go to a hash table of their [`Grams`], and
//! the short ones to as many vector scans as they need.

use std::collections::HashMap;
use std::ops::ControlFlow::{self, Break, Continue};

use super::Use;
use super::choose::{Choice, Purpose, consumed};
use super::grams::Grams;
use super::odds::Odds;
use super::shapes::Shape;
use super::teddy::{Teddy, Vectors, Widest};
use crate::automata::search::Span;
use crate::hir::{ByteSet, Features, Hir};
use crate::syntax::deep;

/// With more, a vector scan has too many false alarms.
const SHAPES_PER_TEDDY: usize = 32;
/// The most shapes that vector scans take, although grams could.
const FEW_SHAPES: usize = 64;

/// What every match of a pattern holds.
pub struct Required {
    shapes: Vec<Shape>,
    /// Hits expected for each byte.
    pub rate: f32,
}

/// What is known of the texts to come.
pub struct Outlook<'s> {
    sample: &'s [u8],
    odds: Odds,
    vectors: Vectors,
}

impl<'s> Outlook<'s> {
    pub fn new(sample: &'s [u8], widest: Widest) -> Outlook<'s> {
        Outlook { sample, odds: Odds::new(sample), vectors: Vectors::up_to(widest) }
    }

    /// The part lies in a match, or in a lookahead from it.
    pub fn required(&self, hir: &Hir) -> Option<Required> {
        if hir.root.has(Features::VERB) {
            return None;
        }
        let best =
            || Choice::best(&hir.root, &self.odds, self.sample, Purpose::Waking, self.vectors);
        let Choice { shapes, rate, .. } = deep::run(hir.nesting, best)?;
        Some(Required { shapes, rate })
    }
}

impl Required {
    /// How many of its shapes take room in a vector scan, however many others there are.
    pub fn short_shapes(&self) -> usize {
        self.shapes.iter().filter(|shape| !shape.is_stray && !Grams::takes(shape)).count()
    }
}

/// How far a match can reach from one of its bytes.
#[derive(Clone, Copy)]
pub struct Extent {
    bytes: ByteSet,
    longest: usize,
}

impl Extent {
    pub fn of(hir: &Hir) -> Extent {
        let (bytes, widest) = deep::run(hir.nesting, || consumed(&hir.root));
        Extent {
            bytes,
            longest: hir.root.max.map_or(usize::MAX, |max| (max as usize).saturating_mul(widest)),
        }
    }

    /// A range that holds each match over `place`, unless finding it means reading over `most` bytes a side.
    pub fn around(&self, text: &[u8], place: usize, most: usize) -> Option<Span> {
        let reach = self.longest.min(most);
        let start = self.bytes.span_back(text, place.saturating_sub(reach), place);
        let end = self.bytes.span(&text[..text.len().min(place.saturating_add(reach))], place);
        (reach == self.longest || (place - start).max(end - place) < reach).then_some((start, end))
    }
}

/// A shape, and the patterns whose part it may be.
type Owned = (Shape, Vec<usize>);

pub struct Sieve {
    teddies: Vec<(Teddy, Vec<Owned>)>,
    /// With the owners of each shape.
    grams: Option<(Grams, Vec<Vec<usize>>)>,
}

fn distinct(parts: Vec<(usize, Required)>) -> Vec<Owned> {
    let (mut all, mut numbers) = (Vec::<Owned>::new(), HashMap::new());
    for (owner, part) in parts {
        for shape in part.shapes {
            let number =
                *numbers.entry((shape.bytes.clone(), shape.required())).or_insert(all.len());
            if number == all.len() {
                all.push((shape, Vec::new()));
            }
            all[number].1.push(owner);
        }
    }
    all
}

impl Sieve {
    /// Each part comes with the number of its pattern.
    pub fn new(parts: Vec<(usize, Required)>, outlook: &Outlook, usage: Use) -> Sieve {
        let Outlook { sample, odds, vectors } = outlook;
        let mut shapes = distinct(parts);
        let mut long = Vec::new();
        if shapes.len() > FEW_SHAPES || !vectors.are_ours() || usage == Use::Always {
            long.extend(shapes.extract_if(.., |(shape, _)| Grams::takes_in_strides(shape)));
            if shapes.len() > SHAPES_PER_TEDDY || !vectors.are_ours() {
                long.extend(shapes.extract_if(.., |(shape, _)| Grams::takes(shape)));
            }
        }
        let grams = (!long.is_empty()).then(|| {
            let (shapes, owners) = long.into_iter().unzip();
            (Grams::new(shapes, odds, sample), owners)
        });
        // A short shape leaves the later probes of its bucket useless.
        shapes.sort_by_key(|(shape, _)| shape.required());
        let per_teddy = shapes.len().div_ceil(shapes.len().div_ceil(SHAPES_PER_TEDDY).max(1));
        let teddy = |owned: &[Owned]| {
            let mut teddy =
                Teddy::new(owned.iter().map(|(shape, _)| shape.clone()).collect(), odds, *vectors);
            teddy.practise(sample);
            (teddy, owned.to_vec())
        };
        Sieve { teddies: shapes.chunks(per_teddy.max(1)).map(teddy).collect(), grams }
    }

    /// Gives `wake` each pattern whose part may be in `text`, with a place within that part.
    #[inline(always)]
    pub fn each_hit<T>(
        &mut self,
        text: &[u8],
        mut wake: impl FnMut(usize, usize) -> ControlFlow<T>,
    ) -> ControlFlow<T> {
        for (teddy, shapes) in &mut self.teddies {
            let stopped = teddy.each_hit(text, 0, |place| {
                for (_, owners) in
                    shapes.iter().filter(|(shape, _)| shape.fits_from(0, &text[place..]))
                {
                    owners.iter().try_for_each(|&owner| wake(owner, place))?;
                }
                Continue(place + 1)
            });
            stopped.map_or(Continue(()), Break)?;
        }
        let Some((grams, owners)) = &self.grams else { return Continue(()) };
        grams.each_hit(text, &mut |shape, place| {
            owners[shape].iter().try_for_each(|&owner| wake(owner, place))
        })
    }
}
