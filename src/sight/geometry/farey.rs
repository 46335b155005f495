//! The Farey sequence, which lists slopes in order without sorting them.

use super::Fraction;

/// The fractions with a denominator up to `order`, rising, each in lowest terms.
///
/// The cross product of any two neighbours is 1, so each fraction follows from the two before it.
pub(crate) struct Farey {
    order: i32,
    present: Fraction,
    next: Fraction,
}

impl Farey {
    /// From `numerator / order` on.
    pub fn starting_at(numerator: i32, order: i32) -> Self {
        // Euclid's algorithm, in which each remainder is the cross product of a fraction with the
        // start. The last remainder that is not zero is the greatest common divisor, so its
        // fraction is a neighbour of the start in lowest terms.
        let start = Fraction { numerator, denominator: order };
        let remainder = |fraction: Fraction| fraction.cross(start) as i32;
        let mut older = Fraction { numerator: 1, denominator: 0 };
        let mut newer = Fraction { numerator: 0, denominator: -1 };
        while remainder(newer) != 0 {
            let quotient = remainder(older).div_euclid(remainder(newer));
            (older, newer) = (newer, older.plus(-quotient, newer));
        }
        let divisor = remainder(older).abs();
        let present = Fraction { numerator: numerator / divisor, denominator: order / divisor };
        let above = older.scaled(remainder(older).signum());
        // Adding `present` keeps the cross product, and the largest denominator is the nearest.
        let times = (order - above.denominator).div_euclid(present.denominator);
        Self { order, present, next: above.plus(times, present) }
    }

    /// Moves on to the next fraction, and returns it.
    pub fn advance(&mut self) -> Fraction {
        debug_assert_eq!(self.next.cross(self.present), 1);
        let times = (self.order + self.present.denominator) / self.next.denominator;
        let after_next = self.present.scaled(-1).plus(times, self.next);
        self.present = self.next;
        self.next = after_next;
        self.present
    }
}

#[cfg(test)]
mod tests {
    use super::{Farey, Fraction};

    #[test]
    fn each_fraction_is_the_least_above_the_last() {
        for (order, start) in (1..24).flat_map(|order| (-order..order).map(move |n| (order, n))) {
            let (mut farey, (mut p, mut q)) = (Farey::starting_at(start, order), (start, order));
            for _ in 0..12 {
                let above = (1..=order).map(|s: i32| ((p * s).div_euclid(q) + 1, s));
                (p, q) = above.min_by(|(a, b), (c, d)| (a * d).cmp(&(c * b))).unwrap();
                let expected = Fraction { numerator: p, denominator: q };
                assert_eq!(farey.advance(), expected, "from {start}/{order}");
            }
        }
    }
}
