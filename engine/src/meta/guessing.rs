//! Keeps score of a guess: that a match starts at the first place where it can.
//!
//! If it does, one anchored pass finds the match with its groups, and the DFA's pass is saved. That
//! holds for a lexer, and for lines that a screen has let through. A wrong guess wastes its pass.

const MOST_CREDIT: i32 = 32;
/// After a pause, a few guesses may fail before the next.
const FRESH_CREDIT: i32 = 6;
const GAIN_OF_A_HIT: i32 = 2;
const COST_OF_A_MISS: i32 = 2;
/// The searches that go without a guess once the credit is spent. They double while guesses fail.
const SHORTEST_PAUSE: i32 = 16;
const LONGEST_PAUSE: i32 = 4096;

#[derive(Default)]
pub struct Guessing {
    credit: i32,
    pause: i32,
}

impl Guessing {
    #[inline]
    pub fn is_worth_a_try(&mut self) -> bool {
        if self.credit < 0 {
            self.credit = if self.credit == -1 { FRESH_CREDIT } else { self.credit + 1 };
        }
        self.credit >= 0
    }

    #[inline]
    pub fn note(&mut self, was_right: bool) {
        if was_right {
            self.credit = MOST_CREDIT.min(self.credit + GAIN_OF_A_HIT);
            self.pause -= self.pause / 8;
        } else if self.credit >= COST_OF_A_MISS {
            self.credit -= COST_OF_A_MISS;
        } else {
            self.pause = (2 * self.pause).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
            self.credit = -self.pause;
        }
    }
}
