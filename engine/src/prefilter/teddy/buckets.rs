//! Spreads shapes over Teddy's buckets, so that those which share one are alike.

use crate::prefilter::odds::Odds;
use crate::prefilter::shapes::BUCKETS;
use crate::prefilter::shapes::Shape;

/// False alarms for each byte, with which a scan is hardly worth making.
const RUINOUS: f32 = 0.02;

/// The index and the value of the first of the least values.
pub fn least(values: impl Iterator<Item = f32>) -> Option<(usize, f32)> {
    values.enumerate().min_by(|(_, a), (_, b)| a.total_cmp(b))
}

/// A bucket that is being filled.
struct Bucket {
    /// Fits wherever a member does.
    outline: Shape,
    members: Vec<Shape>,
}

impl Bucket {
    fn of(shape: Shape) -> Bucket {
        Bucket { outline: shape.clone(), members: vec![shape] }
    }

    /// How much more often this would be accepted if `other` joined it.
    fn cost_of_joining(&self, other: &Bucket, odds: &Odds) -> f32 {
        let mut joined = self.outline.clone();
        joined.widen(&other.outline);
        joined.rate(odds) - self.outline.rate(odds)
    }
}

/// Starts with a bucket for each shape. While there are too many, the shortest shape joins the
/// bucket to which it adds the fewest false alarms. A few that would spoil any bucket keep their own.
pub fn assign(mut shapes: Vec<Shape>, odds: &Odds) -> Vec<Vec<Shape>> {
    shapes.sort_by_key(|shape| std::cmp::Reverse(shape.bytes.len()));
    let mut buckets: Vec<Bucket> = shapes.into_iter().map(Bucket::of).collect();
    let mut spared = 0;
    while buckets.len() > BUCKETS
        && let Some(surplus) = buckets.pop()
    {
        let costs = buckets.iter().map(|bucket| bucket.cost_of_joining(&surplus, odds));
        let (cheapest, cost) = least(costs).unwrap_or_default();
        if cost > RUINOUS && spared < BUCKETS / 2 {
            spared += 1;
            buckets.insert(0, surplus);
            continue;
        }
        buckets[cheapest].outline.widen(&surplus.outline);
        buckets[cheapest].members.extend(surplus.members);
    }
    buckets.into_iter().map(|bucket| bucket.members).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hir::ByteSet;

    #[test]
    fn a_short_shape_does_not_spoil_one_that_starts_with_common_bytes() {
        let long = |last| Shape::new(vec![ByteSet::range(b'a', b'z'), ByteSet::of([last])]);
        let short = Shape::new(vec![ByteSet::of([0xC3])]);
        let shapes = b"<>{}[]|#".map(long).into_iter().chain([short.clone()]).collect();
        assert!(assign(shapes, &Odds::new(b"")).contains(&vec![short]));
    }
}
