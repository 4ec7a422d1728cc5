//! Measures a text on the model, which is itself a plain backtracker.

use rexam_engine::internals::hir::{Hir, Kind, Node};
use rexam_oracle::case::Case;
use rexam_oracle::model::Model;

use super::MOST_PATHS;
use super::text::Attack;

/// This many copies of a word that doubles the paths use up the fuel.
const DOUBLINGS: usize = 20;
const FUEL: usize = 1 << DOUBLINGS;
/// For one round of texts, and for all the rounds of one pattern.
const STEPS_PER_ROUND: usize = 10 * FUEL;
const MOST_STEPS: usize = 8 * STEPS_PER_ROUND;
/// Once a text takes this many steps, lower powers no longer hide that it is quadratic.
const TELLING_STEPS: usize = FUEL / 16;
/// With this many copies, a text that is slow at all has begun to be.
const TELLING_COPIES: usize = 32;
/// The steps that an attack on a polynomial is sized for.
const SECONDS_OF_STEPS: f64 = 4e9;
const MOST_COPIES: usize = 100_000;
const HIGHEST_DEGREE: u32 = 64;
/// A crowd takes time to gather, so the mean over a text is well below its peak.
const CROWDED_STEPS_PER_BYTE: usize = MOST_PATHS as usize / 8;
/// One step may leave this many groups and loops, and the fuel does not bound that work.
const DEEPEST: usize = 40;

pub struct AttackRunner<'h> {
    model: Model<'h>,
    spent: usize,
    allowed: usize,
    is_too_deep: bool,
}

/// How the steps grew when the copies were doubled.
#[derive(Clone, Copy)]
struct Doubling {
    copies: usize,
    steps: usize,
    steps_at_twice: usize,
}

impl Doubling {
    /// The most loops that can share out the copies and grow no faster than this, give or take.
    ///
    /// `d` loops share out `n` copies in `(n + d choose d)` ways. A plain power would underrate a
    /// high degree, which can be measured only with few copies.
    fn degree(self) -> u32 {
        const TOLERANCE: f64 = 0.8;
        let ratio = self.steps_at_twice as f64 / self.steps as f64;
        let copies = self.copies as f64;
        let mut expected = TOLERANCE;
        for loops in 1..=HIGHEST_DEGREE {
            expected *= (2.0 * copies + f64::from(loops)) / (copies + f64::from(loops));
            if expected > ratio {
                return loops - 1;
            }
        }
        HIGHEST_DEGREE
    }
}

/// The growth that an attack has shown.
pub struct ShownGrowth {
    pub degree: u32,
    /// Enough to be slow.
    pub copies: usize,
}

fn depth(node: &Node) -> usize {
    let mut deepest = 0;
    node.kind.for_each_child(|child| deepest = deepest.max(depth(child)));
    deepest + usize::from(matches!(node.kind, Kind::Capture(..) | Kind::Repeat(..)))
}

impl<'h> AttackRunner<'h> {
    pub fn new(hir: &'h Hir, case: &Case) -> Self {
        let model = Model::new(hir, &Case { budget: FUEL, ..case.clone() });
        AttackRunner { model, spent: 0, allowed: 0, is_too_deep: depth(&hir.root) > DEEPEST }
    }

    /// So that one kind of text cannot use up the steps of the others.
    pub fn begin_round(&mut self) {
        self.allowed = MOST_STEPS.min(self.spent + STEPS_PER_ROUND);
    }

    /// At least `FUEL` if the model gave up, and 0 if the round has no steps left.
    fn steps(&mut self, attack: &Attack, copies: usize) -> usize {
        if self.spent >= self.allowed || self.is_too_deep {
            return 0;
        }
        let haystack = attack.haystack(copies);
        let steps = self.model.steps(haystack.as_bytes());
        self.spent += steps + haystack.len();
        steps
    }

    /// A polynomial with a large factor uses up the fuel too, so what a copy adds must also double.
    pub fn is_exponential(&mut self, attack: &Attack) -> bool {
        if self.steps(attack, DOUBLINGS) < FUEL {
            return false;
        }
        let each = (0..DOUBLINGS).map(|copies| self.steps(attack, copies));
        let steps: Vec<usize> = each.take_while(|&steps| steps < FUEL).collect();
        match steps[..] {
            [.., a, b, c, d] => d.saturating_sub(c) > 3 * b.saturating_sub(a),
            [without_copies, ..] => without_copies < TELLING_STEPS,
            [] => false,
        }
    }

    /// The growth of the attack, if it is faster than linear. Its loops allow `most_degree`.
    pub fn polynomial(&mut self, attack: &Attack, most_degree: u32) -> Option<ShownGrowth> {
        let mut last = Doubling { copies: 1, steps: 0, steps_at_twice: self.steps(attack, 2) };
        let mut last_bend = 0;
        let mut is_bending = false;
        // A higher degree is told from its neighbours only with all the copies that the fuel allows.
        while last.steps_at_twice < TELLING_STEPS || !is_bending || last.degree() > 2 {
            let copies = 2 * last.copies;
            let steps_at_twice = self.steps(attack, 2 * copies);
            if steps_at_twice >= FUEL {
                // Only a text that outgrows its length is slow.
                is_bending |= steps_at_twice > 3 * last.steps_at_twice;
                if last.steps == 0 {
                    last = Doubling { copies, steps: last.steps_at_twice, steps_at_twice };
                }
                break;
            }
            // What is constant or linear cancels out here, and a square leaves four times the last.
            let bend = (steps_at_twice + 2 * last.steps).saturating_sub(3 * last.steps_at_twice);
            if copies >= TELLING_COPIES && bend <= last_bend {
                return None;
            }
            is_bending = last_bend > 0 && bend >= 3 * last_bend;
            last_bend = if last.steps == 0 { 0 } else { bend };
            last = Doubling { copies, steps: last.steps_at_twice, steps_at_twice };
        }
        if !is_bending {
            return None;
        }
        let degree = last.degree().min(most_degree).max(2);
        let factor = (SECONDS_OF_STEPS / last.steps_at_twice as f64).powf(1.0 / f64::from(degree));
        let copies = (2.0 * last.copies as f64 * factor) as usize;
        Some(ShownGrowth { degree, copies: rounded(copies).min(MOST_COPIES) })
    }

    fn is_crowded(attack: &Attack, copies: usize, steps: usize) -> bool {
        let length = attack.haystack(copies).len();
        steps >= FUEL || steps > MOST_PATHS as usize && steps > CROWDED_STEPS_PER_BYTE * length
    }

    /// The slowest of `attacks` with at most `most_copies`, if it is crowded. A later attack must be
    /// much slower to win.
    pub fn most_crowded(&mut self, attacks: Vec<Attack>, most_copies: usize) -> Option<Attack> {
        let mut slowest = None;
        let mut most_steps = 0;
        for attack in attacks {
            // With too many copies, a text may match at once.
            let fewer =
                |&copies: &usize| Some(copies * 3 / 4).filter(|&fewer| fewer > most_copies / 4);
            for copies in std::iter::successors(Some(most_copies), fewer) {
                let steps = self.steps(&attack, copies);
                let is_crowded = Self::is_crowded(&attack, copies, steps);
                if steps >= FUEL {
                    return Some(Attack { copies, ..attack });
                } else if is_crowded && steps > 2 * most_steps {
                    (slowest, most_steps) = (Some(Attack { copies, ..attack.clone() }), steps);
                } else if is_crowded {
                    break;
                }
            }
        }
        slowest
    }

    /// The highest degree that a crowded attack shows on the way to its copies. An exponential
    /// seems to have a very high one.
    pub fn bounded_degree(&mut self, attack: &Attack) -> u32 {
        self.allowed = self.spent + STEPS_PER_ROUND;
        let copies = attack.copies;
        let mut degree = None;
        let mut steps = self.steps(attack, 1);
        for halvings in (0..copies.ilog2()).rev() {
            if steps >= FUEL || steps == 0 {
                break;
            }
            let twice = copies >> halvings;
            let steps_at_twice = self.steps(attack, twice);
            if Self::is_crowded(attack, twice, steps_at_twice) {
                let doubling = Doubling { copies: twice / 2, steps, steps_at_twice };
                degree = degree.max(Some(doubling.degree()));
            }
            steps = steps_at_twice;
        }
        degree.unwrap_or(HIGHEST_DEGREE)
    }
}

/// The next number that is one digit and zeros.
fn rounded(number: usize) -> usize {
    number.next_multiple_of(10usize.pow(number.max(1).ilog10()))
}
